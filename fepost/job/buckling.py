"""The buckling check of panels, named or found, a chunk of them at a time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, is_dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from fepost import strength
from fepost.arrays import Bools, Floats, Ints, dot, spans, turned, unit
from fepost.errors import InputError, located
from fepost.geometry.panel_finding import SUPPORTS
from fepost.job import members, panels
from fepost.job.findings.buckling import BucklingResult, PanelGroup, PanelLeftOut, PanelResult
from fepost.job.panel_inputs import PanelInputs, try_pressures
from fepost.job.schema.buckling import Buckling, Panel
from fepost.job.strength import Setting, governing, settle
from fepost.job.study import Study, picked
from fepost.strength.inputs import column
from fepost.strength.protocol import CornerRule
from fepost.work import threaded

CHUNK_ROWS = 300_000
"""Stresses times load cases that a thread holds at once. A panel's own working counts as ten."""
MOST_BRIEF_CASES = 50_000
"""Panels times cases. Beyond this, a panel that is not among the worst lists only its governing case."""


def _taken(whole: Any, rows: Ints) -> Any:
    """Some rows of every array in a dataclass."""
    if is_dataclass(whole) and not isinstance(whole, type):
        return replace(whole, **{one.name: _taken(getattr(whole, one.name), rows) for one in fields(whole)})
    if isinstance(whole, tuple):
        return tuple(_taken(one, rows) for one in whole)
    return whole[rows] if isinstance(whole, np.ndarray) else whole


@dataclass(frozen=True, eq=False)
class _Figures:
    """What is kept of every panel."""

    by_case: dict[str, Floats]
    """The utilisation and the rule's chief figures, (panels, cases)."""
    sizes: Floats
    """(panels, 3): a, b and the net thickness."""
    mode: np.ndarray
    remarks: dict[str, Bools]
    gaps: dict[str, Bools]
    lacks_results: bool


class _Panels:
    """One set of panels under one rule."""

    def __init__(
        self,
        study: Study,
        table: Buckling,
        setting: Setting,
        rule: strength.BucklingRule,
        placed: panels.JobPanels,
        route: str,
    ) -> None:
        self._study, self._setting, self._rule, self._route = study, setting, rule, route
        self._set, self.inputs = placed.geometry, PanelInputs(study, table, setting, placed, rule)

    def _movement(self, rows: Ints) -> Floats:
        whole, model = self._set.four_sided[rows], self._study.model
        movement = np.full((len(rows), len(self._setting.combinations), 4, 2), np.nan)
        nodes, back = np.unique(self._set.corners[rows[whole]].ravel(), return_inverse=True)
        moved = self._setting.combined({case: model.displacement(case, nodes) for case in self._setting.cases})
        at_corners = np.moveaxis(moved[back.reshape(-1, 4)], 2, 0)
        movement[whole] = np.moveaxis(_taken(self._set.quads, rows[whole]).corner_movement(at_corners), 0, 1)
        return movement

    def _plating(self, rows: Ints) -> strength.Plating:
        mesh, model, geometry = self._study.mesh, self._study.model, self._set
        sizes = np.diff(geometry.plating.start)[rows]
        entries = spans(geometry.plating.start[rows], sizes)
        shells, owner = geometry.plating.elements[entries], geometry.owner[entries]
        axes, frame = mesh.frames(shells), geometry.quads.frame[owner]
        cos, sin = unit(np.einsum("nij,nj->ni", axes[:, :2], frame[:, 0])).T
        stress = self._setting.combined({case: model.shell_stress(case, shells)[:, 0] for case in self._setting.cases})
        stress = turned(stress, cos[:, None], sin[:, None])
        stress[..., 2] *= np.sign(dot(axes[:, 2], frame[:, 2]))[:, None]
        at = np.einsum("nij,nj->ni", frame[:, :2], mesh.centres[shells] - geometry.quads.centre[owner])
        return strength.Plating(np.cumsum(sizes) - sizes, at, geometry.shell_area[entries], stress)

    def checked(self, rows: Ints) -> tuple[strength.Buckling, dict[str, Floats], Bools]:
        """The rule's answer, what else went into it, and the panels that lack results."""
        own, more = _taken(self.inputs.panels, rows), {}
        with np.errstate(invalid="ignore", divide="ignore"):
            if self._route == "corners" and isinstance(self._rule, CornerRule):
                more["displacements"] = movement = self._movement(rows)
                stresses = self._rule.from_corners(own, movement)
                lacking = np.isnan(movement).any(axis=(1, 2, 3)) & self._set.four_sided[rows]
            else:
                plating = self._plating(rows)
                stresses = self._rule.from_elements(own, plating)
                lacking = np.logical_or.reduceat(np.isnan(plating.stress).any(axis=(1, 2)), plating.start)
            loaded = replace(stresses, pressure=self.inputs.pressure[rows], static=self._setting.static[None])
            checked = self._rule.buckling(own, loaded)
        return replace(checked, remarks={**checked.remarks, **stresses.remarks}), more, lacking

    def _chunk(self, rows: Ints) -> _Figures:
        checked, _, lacking = self.checked(rows)
        shape, source = (len(rows), len(self._setting.combinations)), self._study.model.source(self._setting.cases[0])
        chief = {"utilisation": checked.utilisation, **checked.case_working}
        by_case = {key: np.broadcast_to(one, shape) for key, one in chief.items() if isinstance(one, np.ndarray)}
        at = np.arange(len(rows)), governing(by_case["utilisation"])
        mode = np.argmax([np.broadcast_to(one, shape)[at] for one in checked.modes.values()], axis=0)
        missing = f"a corner has no displacement in one or more load cases. {source.displacement_request}"
        if self._route == "elements":
            missing = f"a shell has no stress in one or more load cases. {source.stress_request}"
        remarks, gaps = (
            {text: np.broadcast_to(column(holds, bool).any(axis=1), len(rows)) for text, holds in notes.items()}
            for notes in (checked.remarks, {**checked.gaps, missing: lacking})
        )
        sizes = np.hstack([checked.a, checked.b, checked.thickness])
        return _Figures(by_case, sizes, np.array(list(checked.modes))[mode], remarks, gaps, bool(lacking.any()))

    def parts(self, rows: Ints) -> list[Ints]:
        shells = np.diff(self._set.plating.start)[rows] * (self._route == "elements")
        cost = np.cumsum(shells + 10) * len(self._setting.combinations)
        return np.split(rows, np.flatnonzero(np.diff(cost // CHUNK_ROWS)) + 1) if len(rows) else []

    def figures(self) -> _Figures:
        done = list(threaded("Checking buckling", self._chunk, self.parts(np.arange(len(self._set)))))

        def joined(name: str) -> dict[str, Any]:
            pieces = [(getattr(one, name), np.zeros(len(one.mode), bool)) for one in done]
            keys = dict.fromkeys(key for piece, _ in pieces for key in piece)
            return {key: np.concatenate([piece.get(key, none) for piece, none in pieces]) for key in keys}

        sizes, mode = np.concatenate([one.sizes for one in done]), np.concatenate([one.mode for one in done])
        lacks_results = any(one.lacks_results for one in done)
        return _Figures(joined("by_case"), sizes, mode, joined("remarks"), joined("gaps"), lacks_results)

    def working(self, rows: Ints) -> dict[int, tuple[Mapping[str, Any], Mapping[str, Any]]]:
        """The `factors` and the `cases` of these panels, in full."""
        found: dict[int, tuple[Mapping[str, Any], Mapping[str, Any]]] = {}
        for part in self.parts(rows):
            checked, more, _ = self.checked(part)
            steps = {"utilisation": checked.utilisation, **checked.case_working, **more, "modes": checked.modes}
            for index, row in enumerate(part.tolist()):
                cases = {name: picked(steps, index, at) for at, name in enumerate(self._setting.names)}
                factors = picked(checked.working, index, 0)
                for side, one in enumerate(self.inputs.panels.stiffeners, 1):
                    for steps_of in (factors, *cases.values()) if not np.asarray(one.kind)[row] else ():
                        steps_of.pop(f"stiffener_{side}", None)
                for case in cases.values():
                    case["modes"] = {mode: used for mode, used in case["modes"].items() if used != 0}
                found[row] = factors, cases
        return found


class BucklingCheck:
    def __init__(self, study: Study, table: Buckling, named: Sequence[Panel]) -> None:
        self._study, self._table = study, table
        with located("[buckling]"):
            self._rule = rule = strength.buckling_rule(table.rules)
            self._route = table.stresses or rule.routes[0]
            if self._route not in rule.routes:
                raise InputError(
                    "stresses", f"{rule.name} does not take them from {self._route}.", "Leave this key out."
                )
            self._setting = settle(study, "buckling", rule, table, scope=rule.scope, stresses=self._route)
        try_pressures(study, self._setting)
        self._named = panels.named(study, named, self._setting.scope.shells) if named else None
        self._finds = not named

    def run(self) -> dict[str, PanelResult]:
        return self._results[0]

    def summary(self) -> BucklingResult:
        return self._results[1]

    def _require_results(self) -> None:
        """Refuse a load case that has none of what the panels need."""
        model = self._study.model
        with located("[buckling]"):
            for case in self._setting.cases:
                if self._route == "elements":
                    self._study.require_stress(case)
                elif np.isnan(model.displacement(case, np.arange(len(model.mesh.nodes)))).all():
                    remedy = f'{model.source(case).displacement_request} Or give stresses = "elements".'
                    raise InputError("", f"load case {model.cases[case].id} has no displacements.", remedy)

    def _noted(self, placed: panels.JobPanels, inputs: PanelInputs, figures: _Figures) -> dict[int, str]:
        """Say what there is to say, and return the reason for each panel that has no figure."""
        study, geometry, utilisation = self._study, placed.geometry, figures.by_case["utilisation"]
        gaps: dict[str, Bools] = {}
        for row in np.flatnonzero((geometry.covered < 0.97) | (geometry.covered > 1.1)) if placed.tables else ():
            gap = f"plating covers {geometry.covered[row]:.0%} of it, and the rule's formulas are for one whole plate"
            gaps[gap] = gaps.get(gap, False) | (np.arange(len(geometry)) == row)
            utilisation[row] = np.nan
        unsaid, none = np.isnan(utilisation.max(axis=1)), np.isnan(np.fmax.reduce(utilisation, axis=1))
        if figures.lacks_results:
            self._require_results()
        reasons: dict[int, str] = {}
        for text, holds in (gaps | figures.gaps | {"its plating has no thickness or no shape": unsaid.copy()}).items():
            rows = np.flatnonzero(holds & unsaid)
            unsaid[rows] = False
            reasons |= dict.fromkeys(rows[none[rows]].tolist(), text)
            for what in placed.spelled(rows):
                study.skip(what, text)
        for say, notes in ((study.skip, inputs.unchecked), (study.warn, inputs.remarks | figures.remarks)):
            for text, holds in notes.items():
                for what in placed.spelled(np.flatnonzero(holds & ~none)):
                    say(f"a stiffener of {what}" if notes is inputs.unchecked else what, text)
        return reasons

    def _assessed(self, placed: panels.JobPanels) -> tuple[list[PanelResult], list[PanelLeftOut], Floats]:
        mesh, geometry, names = self._study.mesh, placed.geometry, self._setting.names
        work = _Panels(self._study, self._table, self._setting, self._rule, placed, self._route)
        figures = work.figures()
        reasons, utilisation = self._noted(placed, work.inputs, figures), figures.by_case["utilisation"]
        case = governing(utilisation)
        worst = utilisation[np.arange(len(case)), case]
        order = np.arange(len(case)) if placed.tables else np.lexsort(np.round(geometry.centre + 0.03).T[::-1])
        kept = np.array([row for row in order.tolist() if row not in reasons], int)
        ranked = kept[np.argsort(-np.nan_to_num(worst[kept]), kind="stable")]
        full = work.working(np.sort(ranked if placed.tables else ranked[: self._table.top]))
        every = utilisation.size <= MOST_BRIEF_CASES
        chief = np.stack(list(figures.by_case.values()), axis=-1)
        groups, found, left_out = panels.member_groups(self._study, geometry, self._table), [], []
        for row in order.tolist():
            shells, outline = (
                one.elements[one.start[row] : one.start[row + 1]] for one in (geometry.plating, geometry.outline)
            )
            place = (
                placed.names[row],
                groups[row],
                str(geometry.shape[row]),
                geometry.centre[row].tolist(),
                float(geometry.area[row]),
            )
            if row in reasons:
                left_out.append(PanelLeftOut(*place, shells, outline, f"{reasons[row].rstrip('.')}."))
                continue
            factors, cases = full.get(row) or (
                {},
                {
                    names[at]: dict(zip(figures.by_case, chief[row, at].tolist(), strict=True))
                    for at in (range(len(names)) if every else [case[row]])
                },
            )
            a, b, thickness = figures.sizes[row].tolist()
            found.append(
                PanelResult(
                    *place,
                    shells,
                    outline,
                    corners=[mesh.nodes.label(node) for node in geometry.corners[row].tolist()],
                    edges=[SUPPORTS[support] for support in geometry.supports[row].tolist()],
                    stiffeners=[
                        mesh.lines.numbers.label(line) if line >= 0 else None for line in geometry.lines[row].tolist()
                    ],
                    a=a,
                    b=b,
                    thickness=thickness,
                    case=names[case[row]],
                    mode=str(figures.mode[row]),
                    utilisation=float(worst[row]),
                    passed=bool(worst[row] <= 1),
                    factors=factors,
                    cases=cases,
                )
            )
        return found, left_out, utilisation[kept]

    @cached_property
    def _results(self) -> tuple[dict[str, PanelResult], BucklingResult]:
        study, setting = self._study, self._setting
        placed = panels.found(study, setting.scope.shells) if self._finds else self._named
        found, left_out, utilisation = self._assessed(placed) if placed else ([], [], np.zeros((0, len(setting.names))))
        others = members.pillars(study, self._rule, setting) + members.girders(study, self._rule, self._table.girder)
        if self._finds and not placed and not others:
            study.skip("buckling", "there is no plating to find panels in")
        by_shell, by_group = np.full(len(study.mesh.shells), np.nan), dict[str, list[PanelResult]]()
        assessed = [one for one in found if not np.isnan(one.utilisation)]
        for one in sorted(assessed, key=lambda one: one.utilisation):
            by_shell[one.shells] = one.utilisation
            if one.group is not None:
                by_group.setdefault(one.group, []).append(one)
        groups = [
            PanelGroup(name, len(own), sum(not one.passed for one in own), own[-1].name, own[-1].utilisation)
            for name, own in by_group.items()
        ]
        area = sum(one.area for one in found) + sum(one.area for one in left_out)
        return {one.name: one for one in found}, BucklingResult(
            cases=setting.names,
            panels=len(found) + len(left_out),
            failed=sum(not one.passed for one in assessed) + sum(one.utilisation > 1 for one in others),
            area=area,
            assessed_share=sum(one.area for one in assessed) / area if area else np.nan,
            groups=sorted(groups, key=lambda one: -one.utilisation),
            members=others,
            left_out=left_out,
            utilisation=utilisation,
            shell_utilisation=by_shell,
        )
