"""Fatigue from pairs of load cases, with the rule's own distribution of ranges."""

from dataclasses import replace

import numpy as np

from fepost import fatigue
from fepost.arrays import Floats, principal
from fepost.checks.fatigue.basis import FatigueBasis
from fepost.checks.fatigue.protocol import Loading
from fepost.errors import InputError, in_table, located
from fepost.schema.ship import Condition
from fepost.study.cases import Cases, Combination, cases_in, flattened

CHUNK = 200_000
"""Places times load cases, solved or combined, that are worked on at one time."""


class PairLoading(Loading):
    def __init__(self, basis: FatigueBasis, cases: Cases) -> None:
        self._rule, self._ship, self._design_life = basis.rule, basis.ship, basis.design_life
        with in_table("[fatigue]"):
            self._pairs = [_named_pairs(cases, table) for table in basis.table.condition]
        self._conditions = [basis.condition(index, {}) for index in range(len(self._pairs))]
        self.combinations = [case for pairs in self._pairs for pair in pairs.values() for case in pair]
        self.cases = cases_in(self.combinations)
        self.chunk_size = min(max(CHUNK // max(len(self.cases), len(self.combinations)), 64), 16_000)
        conditions = [
            {
                "name": condition.name,
                "fraction": condition.fraction,
                "pairs": {name: [first.name, second.name] for name, (first, second) in pairs.items()},
            }
            for condition, pairs in zip(self._conditions, self._pairs, strict=True)
        ]
        self.record, self.symbols = {"conditions": conditions}, {}

    def part_factors(self, details: fatigue.Details) -> tuple[Floats, Floats]:
        return self._rule.part_factors(self._ship, details)

    def assess(self, stress: Floats, details: fatigue.Details) -> fatigue.Assessment:
        by_case = dict(zip(self.cases, stress, strict=True))
        factors = [f.item() if f.size == 1 else np.reshape(f, (-1, 1, 1)) for f in self.part_factors(details)]

        def applied(pair: tuple[Combination, Combination]) -> tuple[Floats, Floats]:
            return pair[0].applied(by_case, *factors), pair[1].applied(by_case, *factors)

        conditions = [
            replace(condition, pairs={name: applied(pair) for name, pair in pairs.items()})
            for condition, pairs in zip(self._conditions, self._pairs, strict=True)
        ]
        return self._rule.assess(details, conditions, self._ship, self._design_life)

    def widest_case(self, stress: Floats, on_global: float, on_local: float) -> Combination:
        """The difference of the pair with the largest principal range."""
        by_case = dict(zip(self.cases, stress, strict=True))
        ends = np.array([case.applied(by_case, on_global, on_local) for case in self.combinations]).reshape(-1, 2, 3)
        widest = int(np.argmax(principal((ends - ends[:, ::-1]).reshape(-1, 3))[0]))
        first, second = self.combinations[widest], self.combinations[widest ^ 1]
        name = f"{first.name} − {second.name}"
        return flattened(name, (1, first), (-1, second), on_global=on_global, on_local=on_local)


def _named_pairs(cases: Cases, table: Condition) -> dict[str, tuple[Combination, Combination]]:
    with located(f'condition "{table.name}"'):
        if not table.pairs:
            raise InputError("", "it has no pairs of load cases.", 'Give pairs = { H = ["H1", "H2"] }.')
        pairs = {name: (cases.named(first), cases.named(second)) for name, (first, second) in table.pairs.items()}
        for name, (first, second) in pairs.items():
            if first.parts == second.parts:
                cause = "its two cases are the same, so it has no range."
                raise InputError(f"pair {name}", cause, "Name two that differ.")
        return pairs
