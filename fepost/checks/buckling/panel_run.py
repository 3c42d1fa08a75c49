"""Some of a job's panels under one rule: their results, and what there is to say of them."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from fepost import strength
from fepost.arrays import Bools, Ints
from fepost.checks.buckling import comparison, reduction
from fepost.checks.buckling.assessment import Assessment
from fepost.checks.buckling.inputs import PanelInputs
from fepost.checks.buckling.panels import JobPanels
from fepost.checks.buckling.parts import Parts
from fepost.checks.buckling.summary import NO_DISPLACEMENT, NO_STRESS, Steps, summary, workings
from fepost.checks.strength import Setting
from fepost.errors import InputError, in_table, listed
from fepost.records.words import rounded
from fepost.study.study import Study

MAX_FULL_CASES = 24
"""Where the results are cut short, the worst panels keep every step of so many cases."""
_ONLY = {
    "by_corners": (
        "it fails only by the stresses from its corners' displacements",
        'Give stresses = "elements" to judge it by its elements',
    ),
    "by_elements": ("it fails by its elements' stresses, though it passes by its corners' displacements", ""),
}


@dataclass(frozen=True, eq=False)
class Method:
    """A rule, as the job applies it."""

    rule: strength.BucklingRule
    setting: Setting
    from_corners: bool


class PanelRun:
    """Its own rows count the panels that it was given; `rows` has their rows among the job's panels."""

    def __init__(
        self, study: Study, method: Method, placed: JobPanels, inputs: PanelInputs, parts: Parts, every_case: bool
    ) -> None:
        self._study, self._method, self._placed, self._every_case = study, method, placed, every_case
        setting, geometry, shells = method.setting, placed.geometry, parts.shells.elements
        self.rows, self._names = parts.panel[parts.start[:-1]], setting.names
        mixture, cases = reduction.Mixture.of(setting.combinations, setting.cases), setting.cases
        corners = (parts.names == "") & geometry.four_sided[parts.panel] & method.from_corners
        self.assessment = Assessment(
            rule=method.rule,
            parts=parts,
            shell_thickness=study.mesh.shells.thickness[shells],
            shell_yield_stress=study.groups.values("yield_stress", shells),
            fit=reduction.stress_fit(study.model, geometry, parts, cases),
            movement=reduction.corner_movement(study.model, geometry, parts, corners, cases) if corners.any() else None,
            has_corners=corners,
            pressures=inputs.pressures(mixture),
            mixture=mixture,
            static=setting.static,
        )
        self.summary = summary(self.assessment, every_case)
        self._remarks = {text: holds[self.rows] for text, holds in inputs.remarks.items()} | self.summary.remarks
        self._unchecked = {text: holds[self.rows] for text, holds in inputs.unchecked.items()}
        self._full: dict[int, tuple[Steps, dict[int, Steps]]] = {}
        self._causes: dict[int, str] = {}
        self._warnings: dict[int, str] = {}
        self.reasons = self._gaps()
        """Why some panels have no utilisation in any case."""
        self.worst = self.summary.utilisation[np.arange(len(self.rows)), self.summary.case]

    def _require_results(self) -> None:
        """Refuse a load case that has none of what the panels need."""
        model = self._study.model
        with in_table("[buckling]"):
            for case in self._method.setting.cases:
                if not self._method.from_corners:
                    self._study.require_stress(case)
                elif np.isnan(model.displacement(case, np.arange(len(model.mesh.nodes)))).all():
                    remedy = f'{model.source(case).displacement_request} Or give stresses = "elements".'
                    raise InputError("", f"load case {model.cases[case].id} has no displacements.", remedy)

    def _spelled(self, holds: Bools) -> dict[str, list[str]]:
        return self._placed.spelled(self.rows[holds])

    def _gaps(self) -> dict[int, str]:
        covered, utilisation = self._placed.geometry.covered[self.rows], self.summary.utilisation
        gaps: dict[str, Bools] = defaultdict(lambda: np.zeros(len(covered), bool))
        for row in np.flatnonzero((covered < 0.97) | (covered > 1.1)) if self._placed.tables else ():
            gap = f"plating covers {covered[row]:.0%} of it, and the rule's formulas are for one whole plate"
            gaps[gap][row] = True
            utilisation[row] = np.nan
        if {NO_STRESS, NO_DISPLACEMENT} & set(self.summary.gaps):
            self._require_results()
        source = self._study.model.source(self._method.setting.cases[0])
        remedies = {NO_STRESS: source.stress_request, NO_DISPLACEMENT: source.displacement_request}
        unsaid, blank = np.isnan(utilisation.max(axis=1)), np.isnan(np.fmax.reduce(utilisation, axis=1))
        reasons: dict[int, str] = {}
        for gap, holds in (gaps | self.summary.gaps | {"its plating has no thickness or no shape": unsaid}).items():
            text = f"{gap}. {remedies[gap]}" if gap in remedies else gap
            reasons |= dict.fromkeys(np.flatnonzero(holds & unsaid & blank).tolist(), text)
            for what, names in self._spelled(holds & unsaid).items():
                self._study.skip(what, text, names)
            unsaid = unsaid & ~holds
        for text, holds in self._unchecked.items():
            for what, names in self._spelled(holds & ~blank).items():
                self._study.skip(f"a stiffener of {what}", text, names)
        for text, holds in self._remarks.items():
            for what, names in self._spelled(holds & ~blank).items():
                self._study.warn(what, text, names)
        return reasons

    def work_out(self, in_full: Bools) -> None:
        """Keep every step of these panels, and of the governing case of any other that fails."""
        found, assessment = self.summary, self.assessment
        rows = np.flatnonzero(in_full | (self.worst > 1))
        limit = None if self._every_case else MAX_FULL_CASES
        for some in (rows[chunk] for chunk in assessment.chunks(rows)):
            answer, ranked = assessment.answer(some), np.argsort(-found.utilisation[some], axis=1, kind="stable")
            cases = [
                np.union1d(order[:limit] if in_full[row] else order[:0], [found.case[row]])
                for row, order in zip(some, ranked, strict=True)
            ]
            self._full |= zip(some.tolist(), workings(assessment, answer, cases, found.case[some]), strict=True)
            if found.routes:
                self._causes |= zip(some.tolist(), comparison.causes(assessment, answer, found.case[some]), strict=True)
        self._compare()

    def _fails_only(self, route: str) -> Bools:
        (other,) = (values for key, values in self.summary.routes.items() if key != route)
        return (self.summary.routes[route] > 1) & (other <= 1)

    def _difference(self, row: int) -> str:
        corners, elements = (rounded(values[row], 3, 1) for values in self.summary.routes.values())
        return f"{corners} by its corners and {elements} by its elements. {self._causes[row]}"

    def _compare(self) -> None:
        study, cases = self._study, self._method.setting.cases
        if off := comparison.misfits(self.assessment):
            ratios = listed(f"{ratio:.3g} in case {study.model.cases[cases[case]].id}" for case, ratio in off.items())
            fact = (
                "the displacements do not fit the stresses: over the panels, the two disagree by more than half. In "
                f"size, the corners' stresses over the elements' are {ratios}"
            )
            study.warn("buckling", f"{fact}. {comparison.MISFIT_CAUSES}")
        for route, (fact, remedy) in _ONLY.items() if self.summary.routes else ():
            rows = np.flatnonzero(holds := self._fails_only(route))
            texts = {row: f"{fact}: {self._difference(row)}. {remedy}".strip() for row in rows.tolist()}
            self._warnings |= texts
            if self._placed.tables or len(rows) < 2:
                for what, text in zip(self._spelled(holds), texts.values(), strict=True):
                    study.warn(what, text)
                continue
            row = int(rows[np.argmax(self.worst[rows])])
            worst = f'The worst, "{self._placed.names[self.rows[row]]}", has {self._difference(row)}'
            ((what, names),) = self._spelled(holds).items()
            study.warn(what, f"{fact}. {worst}. Each panel's working has its own values. {remedy}".strip(), names)

    def values(self, row: int) -> dict[str, Any]:
        """The fields of `PanelResult` that come from the rule."""
        found, names = self.summary, self._names
        listed_cases: Ints | range = range(len(names)) if self._every_case else found.case[row : row + 1]
        columns = zip(*(values[row].tolist() for values in found.chief.values()), strict=True)
        cases: dict[int, Mapping[str, Any]] = {
            case: dict(zip(found.chief, values, strict=True))
            for case, values in zip(listed_cases, columns, strict=True)
        }
        factors, steps = self._full.get(row, ({}, {}))
        cases |= {case: {**cases.get(case, {}), **in_full} for case, in_full in steps.items()}
        warnings = []
        if row in self._full:
            warnings = [text for text, holds in self._remarks.items() if holds[row]]
            warnings += [
                f"a stiffener is not assessed: {text}" for text, holds in self._unchecked.items() if holds[row]
            ]
            warnings += [self._warnings[row]] if row in self._warnings else []
        return {
            **dict(zip(("a", "b", "thickness"), found.sizes[row].tolist(), strict=True)),
            **{route: float(values[row]) for route, values in found.routes.items() if not np.isnan(values[row])},
            "case": names[found.case[row]],
            "mode": str(found.mode[row]),
            "utilisation": float(self.worst[row]),
            "passed": bool(self.worst[row] <= 1),
            "factors": factors,
            "cases": {names[case]: cases[case] for case in sorted(cases)},
            "rules": self._method.rule.name,
            "part": found.part[row] or None,
            "warnings": [f"{text[0].upper()}{text[1:].rstrip('.')}." for text in warnings],
        }
