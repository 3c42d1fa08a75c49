"""A job's loading conditions, joined to its fatigue rule. Whatever is read out is assessed through here."""

from dataclasses import dataclass

import numpy as np

from fepost import fatigue
from fepost.arrays import Floats, Ints
from fepost.errors import InputError, listed, located
from fepost.job.cases import Combination, cases_in
from fepost.job.schema.fatigue import Fatigue
from fepost.job.schema.ship import Condition
from fepost.job.study import Study
from fepost.text import folded

TIME_AT_SEA = 0.85
"""What each ship type's default time fractions add up to."""


@dataclass(frozen=True)
class _Condition:
    name: str
    fraction: float
    pairs: dict[str, tuple[Combination, Combination]]


class FatigueCheck:
    def __init__(self, study: Study, table: Fatigue) -> None:
        self._study = study
        self.ship = fatigue.Ship(length=study.job.ship.length, type=study.job.ship.type)
        with located("[fatigue]"):
            self.rule = fatigue.rule(table.rules)
            self.design_life = table.design_life or self.rule.design_life
            study.warnings += self.rule.scope(self.ship, self.design_life)
            defaults = self.rule.fractions(self.ship, [one.name for one in table.condition])
            self._conditions = [
                self._condition(one, default) for one, default in zip(table.condition, defaults, strict=True)
            ]
            self._check_time()
        combinations = {one.name: one for c in self._conditions for pair in c.pairs.values() for one in pair}
        self.cases = cases_in(combinations.values())
        if whole := [name for name, one in combinations.items() if "sum" in one.parts]:
            reason = f"{listed(whole)}: not split into global and local, so the rule's factors on those are left out"
            study.warn("fatigue load cases", reason)
        conditions = [
            {
                "name": c.name,
                "fraction": c.fraction,
                "pairs": {name: [one.name for one in p] for name, p in c.pairs.items()},
            }
            for c in self._conditions
        ]
        ship = {"type": self.ship.type, "length": self.ship.length}
        self._scantlings = study.use(
            "fatigue", self.rule, design_life=self.design_life, ship=ship, conditions=conditions
        )
        if self._scantlings != self.rule.scantlings:
            reason = (
                f"{self.rule.name} wants {self.rule.scantlings} scantlings and the model has {self._scantlings}. "
                "Stresses are used as they are; the thickness factor allows for any corrosion_addition"
            )
            study.warn("scantlings", reason)

    def _condition(self, table: Condition, default: float | None) -> _Condition:
        with located(f'condition "{table.name}"'):
            fraction = table.fraction or default
            if fraction is None:
                cause = f"{self.rule.name} has no share of time for a condition of this name on this ship."
                raise InputError(
                    "", cause, 'Give fraction, or a name of the rule\'s, such as "full load" or "ballast".'
                )
            named = self._study.cases.named
            pairs = {name: (named(one), named(other)) for name, (one, other) in table.pairs.items()}
            for name in (name for name, (one, other) in pairs.items() if one.parts == other.parts):
                raise InputError(
                    f"pair {name}", "its two cases are the same, so it has no range.", "Name two that differ."
                )
            return _Condition(table.name, fraction, pairs)

    def _check_time(self) -> None:
        if len({folded(one.name) for one in self._conditions}) < len(self._conditions):
            raise InputError("", "two conditions have the same name.", "Give each a name of its own.")
        total = sum(one.fraction for one in self._conditions)
        if total > 1.005:
            raise InputError("", f"the conditions' fractions add up to {total:g}.", "Make them add up to 1 at most.")
        if total < TIME_AT_SEA - 0.005:
            self._study.warn(
                "fatigue conditions", f"they cover only {total:.1%} of the time, and the rest does no damage"
            )

    def rule_thickness(self, shells: Ints, modelled: Floats) -> Floats:
        """The plates' thickness in the scantlings that the rule's factors are for."""
        if self._scantlings == self.rule.scantlings:
            return modelled
        addition = self._study.groups.values("corrosion_addition", shells, default=0.0)
        return modelled + (addition if self.rule.scantlings == "gross" else 0.0)

    def assess(self, stress: Floats, details: fatigue.Details) -> fatigue.Assessment:
        """From the read-outs (self.cases, places, surfaces, 3)."""
        by_case = dict(zip(self.cases, stress, strict=True))
        factors = [np.reshape(factor, (-1, 1, 1)) for factor in self.rule.part_factors(self.ship, details)]
        conditions = [
            fatigue.Condition(
                one.name,
                one.fraction,
                {
                    name: (a.applied(by_case, *factors), b.applied(by_case, *factors))
                    for name, (a, b) in one.pairs.items()
                },
            )
            for one in self._conditions
        ]
        return self.rule.assess(details, conditions, self.ship, self.design_life)
