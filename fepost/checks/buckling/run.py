"""The buckling check of panels, named or found, and of whole members."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, reduce

import numpy as np

from fepost import strength
from fepost.arrays import Bools, Floats, column
from fepost.checks.buckling import corrugations, limits, members, panels
from fepost.checks.buckling.inputs import PanelInputs
from fepost.checks.buckling.panel_run import Method, PanelRun
from fepost.checks.buckling.parts import Division
from fepost.checks.buckling.pressures import try_pressures
from fepost.checks.buckling.reassessment import Reassessment
from fepost.checks.buckling.result import BucklingResult, MemberResult, PanelGroup, PanelLeftOut, PanelResult, Values
from fepost.checks.buckling.schema import Buckling, Panel
from fepost.checks.protocol import limited_to
from fepost.checks.strength import settle
from fepost.errors import InputError, in_table, located
from fepost.geometry.panel_corrugations import Corrugated, corrugated
from fepost.geometry.panel_cylinders import cylinders
from fepost.geometry.panel_finding import SUPPORTS
from fepost.geometry.quality import areas
from fepost.records.result import Coverage
from fepost.strength.protocol import ColumnRule
from fepost.study.study import Study

MAX_BRIEF_CASES = 250_000
"""Panels times cases. Beyond this, a panel that is not among the worst lists only its governing case."""
FALLBACK = "buckling_fallback"
"""The key of the second rule in `rules`."""


def _method(study: Study, table: Buckling, rule: strength.BucklingRule, route: str) -> Method:
    setting = settle(study, "buckling", rule, table, scope=rule.scope, stresses=route, not_covered=[])
    return Method(rule, setting, route == "corners")


def _unfit(rule: strength.BucklingRule, division: Division) -> Bools:
    return reduce(np.logical_or, (column(holds, bool)[:, 0] for holds in rule.unfit(division.panels).values()))


class BucklingCheck:
    def __init__(self, study: Study, table: Buckling, named: Sequence[Panel]) -> None:
        self._study, self._table, self._fallback = study, table, None
        with in_table("[buckling]"):
            rule = strength.buckling_rule(table.rules)
            if (route := table.stresses or rule.routes[0]) not in rule.routes:
                raise InputError("stresses", f"{rule.name} does not take them from {route}.", "Leave this key out.")
            if table.fallback_rules:
                with located("fallback_rules"):
                    if (other := strength.buckling_rule(table.fallback_rules)) is rule:
                        raise InputError("", "this is the rule of the check itself.", "Name another, or leave it out.")
                self._fallback = _method(study, table, other, "elements")
                record = study.rules.pop("buckling")
            self._method = _method(study, table, rule, route)
            if self._fallback:
                study.rules[FALLBACK] = record
        self._setting = self._method.setting
        try_pressures(study, self._setting)
        self._named = panels.named(study, named, self._setting.scope.shells) if named else None
        self._finds = not named

    def coverage(self, values: Values) -> Coverage:
        area = areas(self._study.mesh, np.arange(len(self._study.mesh.shells))) / 1e6
        scope, limits = self._setting.scope.shells, [limited_to(self._table)]
        assert values.buckling
        assessed = ~np.isnan(values.buckling.shell_utilisation)
        if not self._finds:
            scope = np.zeros(len(area), bool)
            for panel in (*values.panels.values(), *values.buckling.left_out):
                scope[panel.shells] = True
            limits.append("named panels only")
        amounts = float(area.sum()), float(area[scope].sum()), float(area[scope & assessed].sum())
        return Coverage("m2", *amounts, "; ".join(filter(None, limits)))

    @cached_property
    def _corrugated(self) -> Corrugated | None:
        return corrugated(self._study.topology)

    def _runs(self, placed: panels.JobPanels) -> list[PanelRun]:
        """One for each rule that takes any panels."""
        study, geometry, method = self._study, placed.geometry, self._method
        curved, runs = cylinders(study.topology, geometry), []
        every_case = len(geometry) * len(self._setting.names) <= MAX_BRIEF_CASES
        folded = np.zeros(len(geometry), bool)
        if self._corrugated:
            folded = geometry.over_shells(np.logical_and, self._corrugated.shells[geometry.plating.elements])

        def divided(way: Method) -> tuple[PanelInputs, Division]:
            inputs = PanelInputs(study, self._table, way.setting, placed, way.rule, curved)
            return inputs, Division(study.mesh, geometry, inputs.panels, curved)

        inputs, division = divided(method)
        shares, unfit = [(method, inputs, division, np.ones(len(geometry), bool))], _unfit(method.rule, division)
        no_method = f"{method.rule.name} has no method for its shape"
        if self._fallback and unfit.any():
            other = divided(self._fallback)
            handed = unfit & ~_unfit(self._fallback.rule, other[1])
            shares = [(method, inputs, division, ~handed), (self._fallback, *other, handed)]
            for what, names in placed.spelled(np.flatnonzero(handed)).items():
                study.warn(what, f"{no_method}, so it is checked by {self._fallback.rule.name}", names)
        elif not self._fallback:
            would_fit = unfit & ~_unfit(strength.buckling_rule("csr-2024"), division)
            for what in placed.spelled(np.flatnonzero(would_fit)):
                study.warn(what, f'{no_method}. Give fallback_rules = "csr-2024" to use that rule')
        for way, inputs, division, selected in shares:
            if selected.any():
                by_sections = isinstance(way.rule, ColumnRule)
                parts = division.parts(
                    np.flatnonzero(selected), folded & by_sections, by_sections and self._finds, inputs.side_stiffeners
                )
                runs.append(PanelRun(study, way, placed, inputs, parts, every_case))
                entry = study.rules["buckling" if way is method else FALLBACK]
                limits.record(entry, way.rule, geometry, selected, inputs.panels)
        worst = np.full(len(geometry), -np.inf)
        for run in runs:
            worst[run.rows] = np.nan_to_num(run.worst)
            worst[run.rows[list(run.reasons)]] = -np.inf
        in_full, order = np.zeros(len(geometry), bool), placed.order
        in_full[order[np.argsort(-worst[order], kind="stable")][: None if placed.tables else self._table.top]] = True
        for run in runs:
            run.work_out((in_full & (worst > -np.inf))[run.rows])
        if not every_case:
            reason = f"over {MAX_BRIEF_CASES} panels times cases, so each panel lists only its worst cases"
            study.warn("buckling", f"there are {reason}. In Python, outcome.buckling.utilisation has them all")
        return runs

    def _assessed(self, placed: panels.JobPanels) -> tuple[list[PanelResult], list[PanelLeftOut], Floats, Reassessment]:
        mesh, geometry, runs = self._study.mesh, placed.geometry, self._runs(placed)
        where = {
            row: (index, position) for index, run in enumerate(runs) for position, row in enumerate(run.rows.tolist())
        }
        groups, found, left_out = panels.member_groups(self._study, geometry, self._table), [], []
        kept: dict[str, tuple[int, int]] = {}
        for row in placed.order.tolist():
            (index, position), name = where[row], placed.names[row]
            shells = geometry.plating.elements[geometry.entries(row)]
            outline = geometry.outline.elements[geometry.outline.start[row] : geometry.outline.start[row + 1]]
            shape, centre, area = str(geometry.shape[row]), geometry.centre[row].tolist(), float(geometry.area[row])
            place = name, groups[row], shape, centre, area, shells, outline
            if reason := runs[index].reasons.get(position):
                left_out.append(PanelLeftOut(*place, f"{reason.rstrip('.')}."))
                continue
            kept[name] = index, position
            corners = [mesh.nodes.label(node) for node in geometry.corners[row].tolist()]
            edges = [SUPPORTS[support] for support in geometry.supports[row].tolist()]
            lines = [mesh.lines.numbers.label(line) if line >= 0 else None for line in geometry.lines[row].tolist()]
            found.append(PanelResult(*place, corners, edges, lines, **runs[index].values(position)))
        cases = len(self._setting.names)
        utilisation = np.array([runs[index].summary.utilisation[position] for index, position in kept.values()])
        reassessment = Reassessment([run.assessment for run in runs], kept, cases)
        return found, left_out, utilisation.reshape(-1, cases), reassessment

    def _members(self, placed: panels.JobPanels | None) -> list[MemberResult]:
        """Columns go to the second rule if the first has no check of them."""
        study, method, key = self._study, self._method, "buckling"
        if self._fallback and not isinstance(method.rule, ColumnRule):
            method, key = self._fallback, FALLBACK
        found, checked = members.pillars(study, method.rule, method.setting), np.zeros(len(study.mesh.shells), bool)
        if found:
            study.rules[key]["not_covered"].append(method.rule.not_covered["pillars"])
        if placed:
            checked[placed.geometry.plating.elements] = True
            corrugations.note_unchecked(study, self._corrugated, checked, method.rule)
            if self._corrugated and isinstance(method.rule, ColumnRule):
                found += corrugations.columns(study, method.rule, method.setting, self._corrugated, checked)
        if found and key == FALLBACK:
            reason = f"{self._method.rule.name} has no check of them, so they are checked by {method.rule.name}"
            study.warn("pillars and corrugations as columns", reason)
        found = [replace(member, rules=method.rule.name) for member in found]
        girders = members.girders(study, self._method.rule, self._table.girder)
        return found + [replace(member, rules=self._method.rule.name) for member in girders]

    def run(self) -> Values:
        study, setting = self._study, self._setting
        placed = panels.found(study, setting.scope.shells) if self._finds else self._named
        cases = len(setting.names)
        found, left_out, utilisation, reassessment = (
            self._assessed(placed) if placed else ([], [], np.zeros((0, cases)), Reassessment([], {}, cases))
        )
        others = self._members(placed)
        if self._finds:
            members.note_loose_lines(study, setting)
        if self._finds and not placed and not others:
            study.skip("buckling", "there is no plating to find panels in")
        by_shell, by_group = np.full(len(study.mesh.shells), np.nan), dict[str, list[PanelResult]]()
        assessed = [panel for panel in found if not np.isnan(panel.utilisation)]
        for panel in sorted(assessed, key=lambda panel: panel.utilisation):
            by_shell[panel.shells] = panel.utilisation
            if panel.group is not None:
                by_group.setdefault(panel.group, []).append(panel)
        groups = []
        for name, in_group in by_group.items():
            worst, failed = in_group[-1], sum(not panel.passed for panel in in_group)
            groups.append(PanelGroup(name, len(in_group), failed, worst.name, worst.utilisation))
        area = sum(panel.area for panel in found) + sum(panel.area for panel in left_out)
        whole = BucklingResult(
            cases=setting.names,
            panels=len(found) + len(left_out),
            failed=sum(not result.passed for result in assessed) + sum(result.utilisation > 1 for result in others),
            area=area,
            assessed_share=sum(result.area for result in assessed) / area if area else np.nan,
            groups=sorted(groups, key=lambda group: -group.utilisation),
            members=others,
            left_out=left_out,
            utilisation=utilisation,
            shell_utilisation=by_shell,
            reassessment=reassessment,
        )
        return Values(whole, {panel.name: panel for panel in found})
