"""How the results of the buckling check are shown."""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

import numpy as np

from fepost.checks.buckling.result import MemberResult, PanelLeftOut, PanelResult, Values
from fepost.checks.buckling.working import member_working, panel_working
from fepost.records.blocks import Block
from fepost.records.places import Field, Item, Mark, Place, ring
from fepost.records.result import TERMINAL_ROWS, Context, Coverage, Result
from fepost.records.tables import Table, TextTable, ranked
from fepost.records.words import FAIL, NOT_ASSESSED, counted, rounded, verdict
from fepost.study.cases import Combination


def _panel_item(panel: PanelResult) -> Item:
    text = f"{panel.a:.0f} × {panel.b:.0f} × {panel.thickness:g} mm, case {panel.case}"
    corners, elements = panel.by_corners, panel.by_elements
    if corners is not None and elements is not None and (corners > 1) != (elements > 1):
        text += f"; {rounded(corners, 3, 1)} by its corners, {rounded(elements, 3, 1)} by its elements"
    word = verdict(panel.passed, panel.utilisation)
    return Item(panel.name, word, panel.utilisation, text, tuple(panel.centre), panel.shells, record=panel)


def _left_out_item(panel: PanelLeftOut) -> Item:
    return Item(panel.name, NOT_ASSESSED, math.nan, panel.reason, tuple(panel.centre), panel.shells, record=panel)


def _member_item(member: MemberResult) -> Item:
    word = verdict(member.passed, member.utilisation)
    text, at = f"{member.kind}, {member.mode}", tuple(member.centre) if member.centre else None
    return Item(member.name, word, member.utilisation, text, at, member.shells, record=member)


class BucklingReport(Result):
    title = "Buckling"

    def __init__(self, context: Context, values: Values, coverage: Coverage) -> None:
        super().__init__(context, values, coverage)
        assert values.buckling is not None
        self._whole, self._panels = values.buckling, values.panels

    @cached_property
    def _ranked(self) -> list[PanelResult]:
        return ranked(self._panels.values())

    def items(self) -> Sequence[Item]:
        return ranked(
            [*map(_panel_item, self._ranked), *map(_member_item, self._whole.members)], lambda item: item.ratio
        )

    def failed(self) -> int:
        return self._whole.failed

    def undecided(self) -> int:
        return sum(math.isnan(panel.utilisation) for panel in self._panels.values())

    def headline(self) -> str:
        what = counted(len(self._panels) - self.undecided(), "panel")
        if self._whole.members:
            what += f" and {counted(len(self._whole.members), 'member')}"
        return f"{self._whole.failed} of {what} fail."

    def cases(self) -> Sequence[str]:
        return self._whole.cases

    def terminal(self) -> Iterable[TextTable]:
        whole, count = self._whole, len(self._panels)
        failed = sum(panel.utilisation > 1 for panel in self._ranked)
        rows = [
            [
                *(panel.name, panel.group, rounded(panel.a, 0), rounded(panel.b, 0), rounded(panel.thickness, 1)),
                *(panel.case, panel.mode, rounded(panel.utilisation, 3, 1), verdict(panel.passed, panel.utilisation)),
            ]
            for panel in self._ranked[:TERMINAL_ROWS]
        ]
        heads = ["Panel", "Group", ">a mm", ">b mm", ">t mm", "Case", "Mode", ">Utilisation", "Verdict"]
        yield TextTable(
            f"Buckling: {self.context.basis('buckling')}, {failed} of {count} panels fail", heads, rows, count
        )
        if count > TERMINAL_ROWS:
            groups = [[g.name, g.panels, g.failed, g.worst, rounded(g.utilisation, 3, 1)] for g in whole.groups]
            yield TextTable("Buckling by group", ["Group", ">Panels", ">Failed", "Worst", ">Utilisation"], groups)
        members = [
            [member.name, member.case, member.mode, rounded(member.utilisation, 3, 1), _member_item(member).verdict]
            for member in ranked(whole.members)[:TERMINAL_ROWS]
        ]
        yield TextTable(
            "Columns and girders", ["Member", "Case", "Mode", ">Utilisation", "Verdict"], members, len(whole.members)
        )

    def tables(self) -> Iterable[Table]:
        whole = self._whole
        title = "Buckling: the worst panel of each group"
        yield Table("buckling groups", whole.groups, lambda group: _panel_item(self._panels[group.worst]), title)
        yield Table("buckling members", ranked(whole.members), _member_item)
        title = "Buckling: panels that were not assessed"
        yield Table("buckling left out", whole.left_out, _left_out_item, title, "folded", ("area",))
        yield Table(
            "panels", self._ranked, _panel_item, workbook_only=("corners", "edges", "stiffeners", "area", "warnings")
        )
        cases = [
            {"name": panel.name, "case": case, **steps}
            for panel in self._panels.values()
            for case, steps in panel.cases.items()
        ]
        yield Table("panel cases", cases, in_report="no")

    def fields(self) -> Mapping[str, Field]:
        values = np.append(self._whole.shell_utilisation, np.full(len(self.mesh.lines), np.nan))
        return {
            "buckling": Field(
                "Buckling utilisation", "1 = limit", values, 1.0, array="buckling_utilisation", plotted=True
            ),
            "utilisation": Field("Utilisation", "1 = limit", values, 1.0),
        }

    def place(self, item: Item, case: Combination | None = None) -> Place:
        panel, mesh = item.record, self.mesh
        if isinstance(panel, MemberResult):
            return super().place(item, case)
        if isinstance(panel, PanelLeftOut):
            marks = [Mark("outline", ring(mesh.xyz[panel.outline]))] if len(panel.outline) else []
            marks.append(Mark("place", np.array([item.at]), item.name))
            return Place(item, 1.5 * math.sqrt(panel.area), marks, case or "", margin=0.15, uncovered=True)
        corners = mesh.xyz[np.array([mesh.nodes.named(corner) for corner in panel.corners])]
        marks = [Mark("outline", ring(mesh.xyz[panel.outline] if len(panel.outline) else corners))]
        marks += [Mark("corner", corners[[i]], f"{i + 1}: node {node}") for i, node in enumerate(panel.corners)]
        radius = 0.8 * float(np.linalg.norm(np.ptp(mesh.xyz[mesh.shells.nodes[panel.shells].ravel()], axis=0)))
        return Place(item, radius, marks, case or panel.case, margin=0.15, uncovered=True)

    def in_full(self) -> Sequence[Item]:
        worked = [item for item in self.items() if item.record.factors and item.verdict != NOT_ASSESSED]
        return [item for rank, item in enumerate(worked) if rank < self.context.details or item.verdict == FAIL]

    def working(self, item: Item) -> Iterable[Block]:
        entries = (entry for key, entry in self.context.rules.items() if key.startswith("buckling"))
        symbols = next(entry["symbols"] for entry in entries if entry["name"] == item.record.rules)
        return (panel_working if isinstance(item.record, PanelResult) else member_working)(item, symbols)
