"""Load combinations: every case that a job names, as factors on the solver's cases."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import partial
from pathlib import Path

from fepost.arrays import Floats
from fepost.errors import InputError, JobError, Note, listed, located, suggestion
from fepost.model.model import SolvedModel
from fepost.schema.cases import PARTS, Case
from fepost.text import folded, matching

MAX_DEPTH = 50


@dataclass(frozen=True)
class Combination:
    name: str
    parts: Mapping[str, Mapping[int, float]]
    """For those of PARTS that it has, the factor on each of the model's cases."""

    def applied(
        self, values: Mapping[int, Floats], on_global: Floats | float = 1.0, on_local: Floats | float = 1.0
    ) -> Floats:
        """Σ factor·values. A case that is not part of it cannot spoil it with a NaN."""
        scale = {"sum": 1.0, "global": on_global, "local": on_local}
        terms = [(scale[part] * f, values[case]) for part, factors in self.parts.items() for case, f in factors.items()]
        first, *rest = (
            values if isinstance(factor, float) and factor == 1 else factor * values for factor, values in terms
        )
        return sum(rest, first)


def cases_in(combinations: Iterable[Combination]) -> list[int]:
    """The model's cases that these combinations use."""
    return sorted({case for combination in combinations for factors in combination.parts.values() for case in factors})


def flattened(
    name: str, *signed: tuple[float, Combination], on_global: float = 1.0, on_local: float = 1.0
) -> Combination:
    """Σ sign·combination as plain factors on the solver's cases."""
    scale, factors = {"sum": 1.0, "global": on_global, "local": on_local}, dict[int, float]()
    for sign, combination in signed:
        for part, terms in combination.parts.items():
            for case, factor in terms.items():
                factors[case] = factors.get(case, 0.0) + sign * scale[part] * factor
    return Combination(name, {"sum": factors})


class Cases:
    def __init__(self, model: SolvedModel, tables: Mapping[str, Case], spreadsheet: Path | None = None) -> None:
        self._model, self._tables = model, dict(tables)
        self._places = {name: f"[case.{name}]" for name in tables}
        self._in_job = set(tables)
        self.warnings: list[Note] = []
        if spreadsheet:
            from fepost.study.case_table import CaseTable

            rows = CaseTable(spreadsheet, model, tables)
            self._tables |= rows.cases
            self._places |= rows.places
            self.warnings += rows.warnings
        self._known: dict[str, Combination] = {}
        self._meant: dict[str, Combination] = {}
        self.combinations = [self._combination(name, ()) for name in self._tables]
        self._check_steps()

    def _check_steps(self) -> None:
        """Warn of sums that may count a load twice."""
        cases = self._model.cases
        for index in (index for index, case in enumerate(cases) if case.carries_earlier):
            sums = [
                combination.name
                for combination in self.combinations
                if index in (used := cases_in([combination])) and len(used) > 1
            ]
            if sums:
                reason = (
                    f"it is a general step, which still carries the loads of the steps before it, so {listed(sums)} "
                    "may count them twice. Solve each load as a case of its own, with none left from the one before."
                )
                self.warnings.append(Note(f"load case {cases[index].id}", reason))

    def named(self, name: str, chain: tuple[str, ...] = ()) -> Combination:
        """One of the job's combinations, or a solver's case by number or label."""
        if name not in self._meant:
            self._meant[name] = self._looked_up(name, chain)
        return self._meant[name]

    def _looked_up(self, name: str, chain: tuple[str, ...]) -> Combination:
        model, in_job, solved = self._model, matching(name, self._tables), self._model.cases_named(name)
        if len(in_job) + bool(solved) > 1:
            meanings = [self._places[key] for key in in_job] + [
                f"the solver's case {model.cases[i].id}" for i in solved
            ]
            raise InputError("", f'"{name}" could mean {" or ".join(meanings)}.', "Rename the job's case.")
        if in_job:
            return self._combination(in_job[0], chain)
        if not solved and self._tables:
            known = [*self._tables, *(word for case in model.cases for word in (case.id, case.label) if word)]
            raise InputError("", f'there is no load case "{name}".', suggestion(name, known))
        index = model.case(name)
        case = model.cases[index]
        return Combination(case.label if folded(name) == folded(case.label) else case.id, {"sum": {index: 1.0}})

    def _combination(self, name: str, chain: tuple[str, ...]) -> Combination:
        if name in chain or len(chain) > MAX_DEPTH:
            cause = f"the cases {listed((*chain, name))} are made of one another, or nest over {MAX_DEPTH} deep."
            raise InputError("", cause, "Build each from the solver's cases.")
        if name not in self._known:
            table = self._tables[name]
            parts: dict[str, dict[int, float]] = {}
            for part, factors in zip(PARTS, (table.sum, table.global_, table.local), strict=True):
                for member, factor in (factors or {}).items():
                    with located(
                        "" if chain else self._places[name],
                        JobError if name in self._in_job and not chain else InputError,
                    ):
                        inner = self.named(member, (*chain, name))
                    for inner_part, inner_factors in inner.parts.items():
                        into = parts.setdefault(inner_part if part == "sum" else part, {})
                        for case, inner_factor in inner_factors.items():
                            into[case] = into.get(case, 0.0) + factor * inner_factor
            self._known[name] = Combination(name, parts)
        return self._known[name]

    def listed(self, names: Sequence[str] | None) -> list[Combination]:
        """The cases of a list that may hold patterns. Without one: the job's combinations, or else the solver's."""
        model = self._model
        if names is None and self.combinations:
            return self.combinations
        found = []
        for name in names or ["*"]:
            if not set("*?") & set(name) or matching(name, self._tables) or model.cases_named(name):
                found.append(self.named(name))
                continue
            fits = partial(_fits, name)
            hits = [combination for combination in self.combinations if fits(combination.name)]
            hits += [
                Combination(c.id, {"sum": {i: 1.0}}) for i, c in enumerate(model.cases) if fits(c.id) or fits(c.label)
            ]
            found += hits or [self.named(name)]
        return list({combination.name: combination for combination in found}.values())


def _fits(pattern: str, name: str) -> bool:
    return bool(name) and fnmatchcase(folded(name), folded(pattern).replace("[", "[[]"))
