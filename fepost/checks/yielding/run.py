"""The yielding check, streamed over the model a chunk of elements at a time."""

from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from fepost import strength
from fepost.arrays import Bools, Floats, Ints, length, von_mises
from fepost.checks.protocol import limited_to
from fepost.checks.strength import named_parts, settle
from fepost.checks.yielding.bracket_toes import placed_toe, screened
from fepost.checks.yielding.details import Details
from fepost.checks.yielding.members import members_of
from fepost.checks.yielding.result import (
    CheckedElements,
    ElementWorking,
    YieldElement,
    YieldGroup,
    YieldingResult,
    YieldPoint,
    elements_over,
)
from fepost.checks.yielding.schema import Yielding
from fepost.checks.yielding.stresses import Stresses
from fepost.errors import in_table
from fepost.records.result import Coverage
from fepost.records.words import counted
from fepost.study.cases import flattened
from fepost.study.study import Study, picked
from fepost.work import chunks, threaded

if TYPE_CHECKING:
    from fepost.geometry.fine_mesh import Squares

CHUNK_ROWS = 600_000
"""Elements times load cases that a thread holds at once."""
FINE_CHUNK = 1500
MAX_LISTED = 50_000
MAX_WORKED = 2000
"""So many of the elements that fail have their working in the report."""
MAX_THICKNESSES = 5
MIN_RAISED = 0.5
"""Below this utilisation an element would pass without its zone's higher limit."""

Remark = tuple[bool, str, Ints]
"""Whether it is a gap, its text, and the elements."""


class YieldingCheck:
    def __init__(self, study: Study, table: Yielding) -> None:
        self._study, self._table = study, table
        with in_table("[yielding]"):
            self.rule = strength.yielding_rule(table.rules)
            self._setting = settle(study, "yielding", self.rule, table)
            self._toes = [placed_toe(study, toe) for toe in table.bracket_toe]
        self._stresses = Stresses(study, self._setting.cases)
        self._details = Details(study, self.rule, self._setting, table.detail)
        self._has_fine = bool(self.rule.fine_size and study.groups.gives("fine_mesh"))

    @cached_property
    def _welded(self) -> Bools:
        from fepost.geometry.fine_mesh import weld_nodes

        return weld_nodes(self._study.topology)

    def _fine(self, elements: Ints, is_line: bool) -> tuple[Bools, Bools]:
        """Those of a fine zone that are as small as the rule asks, and those that are not."""
        if not (self._has_fine and self.rule.fine_size):
            return np.zeros(len(elements), bool), np.zeros(len(elements), bool)
        from fepost.geometry.quality import SIZE_SLACK

        zone = self._study.groups.values("fine_mesh", elements, is_line, 0.0) > 0
        fine = zone.copy()
        fine[zone] = self._longest_side(elements[zone], is_line) <= SIZE_SLACK * self.rule.fine_size
        return fine, zone & ~fine

    def _longest_side(self, elements: Ints, is_line: bool) -> Floats:
        mesh = self._study.mesh
        corners = mesh.xyz[(mesh.lines if is_line else mesh.shells).nodes[elements]]
        return length(corners - np.roll(corners, 1, axis=1)).max(axis=1)

    def _note_coarse_zones(self, found: CheckedElements) -> None:
        """Say where the job claims a mesh of the plate's thickness that the model does not have."""
        study = self._study
        if self.rule.fine_size or not study.groups.gives("mesh_size"):
            return
        shells = np.flatnonzero(found.utilisation > MIN_RAISED)
        shells = shells[study.groups.values("mesh_size", shells) == 0]
        shells = shells[self._longest_side(shells, False) > MAX_THICKNESSES * study.mesh.shells.thickness[shells]]
        if len(shells):
            study.warn(
                f"yielding of {study.some(study.mesh.shells, shells)}",
                f'it has the limit of mesh_size = "thickness", but is over {MAX_THICKNESSES} times its thickness long',
            )

    def members(self, elements: Ints, is_line: bool = False) -> strength.Members:
        members = members_of(self._study, elements, is_line, self._setting.gross)
        if self._has_fine:
            nodes = (self._study.mesh.lines if is_line else self._study.mesh.shells).nodes[elements]
            members = replace(
                members, fine_mesh=self._fine(elements, is_line)[0], at_weld=self._welded[nodes].any(axis=1)
            )
        return members

    def _limits(self, elements: Ints, is_line: bool, static: bool) -> strength.Limits:
        return self.rule.limits(self.members(elements, is_line), static)

    def _chunk(self, found: CheckedElements, here: Ints, squares: "Squares | None") -> list[Remark]:
        is_line, count, total = found.is_line, len(here), np.zeros(len(here))
        averages = squares.around(here) if squares else None
        values, lacking = self._stresses.of(averages.members if averages else here, is_line)
        gaps, remarks = {}, {}
        for static in np.unique(self._setting.static).tolist():
            worst, which = np.full(count, -1.0), np.zeros(count, np.int32)
            for index in np.flatnonzero(self._setting.static == static):
                combined = self._setting.combinations[index].applied(values)
                stress = np.abs(combined).max(axis=1) if is_line else von_mises(combined)
                stress = averages.of(stress) if averages else stress
                np.putmask(which, stress > worst, index)
                np.fmax(worst, stress, out=worst)
                total += stress
            limits = self._limits(here, is_line, static)
            stress = np.where(worst < 0, np.nan, worst) * limits.stress_factor
            allowable = np.broadcast_to(limits.allowable, count)
            worse = ~(stress / allowable <= found.utilisation[here]) & (worst >= 0)
            at = here[worse]
            found.stress[at], found.case[at], found.allowable[at] = stress[worse], which[worse], allowable[worse]
            found.utilisation[at] = stress[worse] / allowable[worse]
            gaps, remarks = {**limits.gaps, lacking: np.isnan(total)}, {**limits.remarks}
        # A failure stands whatever is missing; a pass needs every case.
        found.utilisation[here[np.isnan(total) & (found.utilisation[here] <= 1)]] = np.nan
        notes = [(True, gaps), (False, remarks)]
        return [(gap, text, here[np.broadcast_to(at, count)]) for gap, reasons in notes for text, at in reasons.items()]

    def _check(self, is_line: bool) -> CheckedElements:
        study, scope, size = self._study, self._setting.scope.of(is_line), self.rule.fine_size
        family, elements = study.mesh.lines if is_line else study.mesh.shells, np.flatnonzero(scope)
        stress, allowable, utilisation = (np.full(len(scope), np.nan) for _ in range(3))
        found = CheckedElements(is_line, stress, np.zeros(len(scope), np.int32), allowable, utilisation)
        fine, coarse = self._fine(elements, is_line)
        too_coarse = f"fine_mesh is for elements of up to {size or 0:g} mm, so the coarse limit holds"
        notes: dict[tuple[bool, str], list[Ints]] = {(False, too_coarse): [elements[coarse]]}
        parts: list[tuple[Ints, Squares | None]] = []
        if size and not is_line and fine.any():
            from fepost.geometry import fine_mesh

            zone, elements = elements[fine], elements[~fine]
            squares = fine_mesh.Squares(study.topology, zone, size)
            parts += [(zone[part], squares) for part in chunks(len(zone), FINE_CHUNK)]
        rows = int(np.clip(CHUNK_ROWS // len(self._setting.cases), 1000, 30_000))
        parts += [(elements[part], None) for part in chunks(len(elements), rows)]
        for chunk_notes in threaded("Checking yielding", lambda part: self._chunk(found, *part), parts):
            for gap, text, where in chunk_notes:
                notes.setdefault((gap, text), []).append(where)
        for (gap, text), pieces in notes.items():
            if len(where := np.concatenate(pieces)):
                (study.skip if gap else study.warn)(f"yielding of {study.some(family, where)}", text)
        return found

    def _worst(self, both: list[CheckedElements], *among: Ints) -> tuple[dict[str, Any], int, int]:
        """The fields of the worst element's `YieldPoint`, and how many elements were assessed and failed."""
        values = [
            np.nan_to_num(family.utilisation[selected], nan=-1.0) for family, selected in zip(both, among, strict=True)
        ]
        assessed, failed = sum(np.count_nonzero(v >= 0) for v in values), sum(np.count_nonzero(v > 1) for v in values)
        if not assessed:
            return {}, 0, 0
        side = int(np.argmax([of_family.max(initial=-1) for of_family in values]))
        family, element = both[side], among[side][[np.argmax(values[side])]]
        limits = self._limits(element, family.is_line, bool(self._setting.static[family.case[element[0]]]))
        (point,) = family.rows(element, self._study.mesh, self._setting.names)
        factors = picked({**limits.working, "stress_factor": limits.stress_factor}, 0)
        return point | {"passed": point["utilisation"] <= 1, "factors": factors}, int(assessed), int(failed)

    def _over(self, both: list[CheckedElements]) -> tuple[int, list[YieldElement]]:
        threshold = self._table.threshold
        count = sum(int(np.count_nonzero(family.utilisation > threshold)) for family in both)
        if count > MAX_LISTED:
            reason = f"results.json lists the worst {MAX_LISTED} of {count} elements over the threshold"
            self._study.warn("yielding", f"{reason}. The workbook lists all")
        return count, elements_over(threshold, both, self._study.mesh, self._setting.names, MAX_LISTED)

    def worked(self, result: YieldingResult) -> dict[int, ElementWorking]:
        """By `YieldElement.index`: the worst element, the worst of each group that fails, and those that fail."""
        study, setting, found = self._study, self._setting, {}
        failing = elements_over(1.0, result.checked, study.mesh, result.cases, MAX_WORKED)
        points = [*filter(None, [result.worst]), *(group for group in result.groups if not group.passed), *failing]
        for family, first in zip(result.checked, (0, len(study.mesh.shells)), strict=True):
            by_row = {point.index - first: point for point in points if 0 <= point.index - first < len(family.stress)}
            if not len(elements := np.array(sorted(by_row), int)):
                continue
            values = self._stresses.of(elements, family.is_line)[0]
            limits = {static: self._limits(elements, family.is_line, static) for static in set(setting.static.tolist())}
            is_fine = self._fine(elements, family.is_line)[0] & (not family.is_line)
            for row, element in enumerate(elements.tolist()):
                case = family.case[element]
                factors, limit = flattened("", (1, setting.combinations[case])), limits[setting.static[case]]
                terms = [(study.model.cases[c].id, f, values[c][row]) for c, f in factors.parts["sum"].items()]
                steps = {**limit.working, "stress_factor": limit.stress_factor}
                found[first + element] = ElementWorking(by_row[element], terms, picked(steps, row), bool(is_fine[row]))
        return found

    def _note_beams(self) -> None:
        groups, lines = self._study.groups, np.flatnonzero(self._setting.scope.lines)
        beams = lines[self._study.mesh.lines.orientation[lines].any(axis=1)]
        if count := int(np.count_nonzero(groups.values("bending", beams, True, 0.0) == 0)):
            self._study.rules["yielding"].setdefault("not_covered", []).append(
                f"the bending of {counted(count, 'beam')}, whose axial stress alone is checked. Give bending = true in "
                "a group of those that stand for primary members or side frames"
            )

    def coverage(self, result: YieldingResult) -> Coverage:
        mesh, scope = self._study.mesh, self._setting.scope
        unread = sum(mesh.skipped[kind] for kind in mesh.unread)
        in_scope = int(scope.shells.sum() + scope.lines.sum()) + (0 if self._table.within else unread)
        in_model = len(mesh.shells) + len(mesh.lines) + unread
        return Coverage("elements", in_model, in_scope, result.elements, limited_to(self._table))

    def run(self) -> YieldingResult:
        study, mesh, scope = self._study, self._study.mesh, self._setting.scope
        gaps = len(study.not_assessed)
        both = [self._check(False), self._check(True)]
        self._note_coarse_zones(both[0])
        self._note_beams()
        if len(study.not_assessed) > gaps:
            with in_table("[yielding]"):
                for case in self._setting.cases:
                    study.require_stress(case)
        if mesh.unread:
            kinds = ", ".join(f"{mesh.skipped[kind]} {kind}" for kind in sorted(mesh.unread))
            say = study.warn if self._table.within else study.skip
            say(f"yielding of {kinds}", "fepost reads only shells, rods and beams")
        groups = []
        for name, shells, lines in named_parts(study):
            point, assessed, failed = self._worst(both, shells, lines)
            if assessed:
                groups.append(YieldGroup(**point, name=name, elements=assessed, failed=failed))
        point, assessed, failed = self._worst(both, np.flatnonzero(scope.shells), np.flatnonzero(scope.lines))
        return YieldingResult(
            YieldPoint(**point) if point else None,
            groups,
            self._setting.names,
            assessed,
            failed,
            self._table.threshold,
            *self._over(both),
            [found for toe in self._toes for found in screened(study, self.rule, self._setting, toe)],
            both,
            self._details.run(),
        )
