"""How the results of the ends of longitudinals are shown."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from fepost.checks.fatigue.present import cycle_tables, fatigue_working
from fepost.checks.longitudinals.result import MAX_WORKED, Connection, Extent, LongitudinalsResult, Values
from fepost.records.blocks import Block, Chart, CloseUp, Facts, Fold, Paragraph, Series, grid
from fepost.records.places import Field, Item, Mark, Place
from fepost.records.result import TERMINAL_ROWS, Context, Coverage, Result
from fepost.records.tables import Table, TextTable
from fepost.records.words import damage_words, number, rounded, verdict
from fepost.records.working import working
from fepost.report.files import CONNECTIONS
from fepost.study.cases import Combination

_BANDS = (0, 0.5, 1, 1.5, 2, 4, math.inf)
"""Of the design life."""
_COLOURS = ("#a50026", "#f46d43", "#e6b800", "#abd9e9", "#74add1", "#4575b4")
_POINTS = (
    "Points A and B are the two weld toes on a longitudinal's flange, one at each end of what is attached to it at the "
    "frame. The rule's sketch of each type shows them. Usually A is at the toe of the web stiffener or bracket, and "
    "B at its heel or at the toe of a backing bracket. Type 32 has only A, where the longitudinal's web meets the "
    "frame. Where a step has two values, the first is for A and the second for B."
)
_SOURCES = {"rule": "the rule's stresses", "model": "the model's stresses"}


def _profile(steps: Mapping[str, Any]) -> str:
    web = "{profile}, web {web_height:.4g} × {web_thickness:.4g}".format(**steps)
    flange = ", flange {flange_breadth:.4g} × {flange_thickness:.4g}".format(**steps) if steps["flange_breadth"] else ""
    return f"{web}{flange}, on plating of {steps['plate_thickness']:g} mm"


class LongitudinalsReport(Result):
    title = "Longitudinals"
    others_in_full = f"They are the worst {MAX_WORKED}. Name any other in [longitudinals] explain to get its working."

    def __init__(self, context: Context, result: LongitudinalsResult, extent: Extent) -> None:
        assessed = sum(not math.isnan(end.damage) for end in result.connections)
        coverage = Coverage("connections", extent.in_model, len(result.connections), assessed, extent.limited_to)
        super().__init__(context, Values(result), coverage)
        self._result, self._extent, self._rows = result, extent, {name: row for row, name in enumerate(extent.names)}

    def _item(self, end: Connection) -> Item:
        allowed, extent, row = self._result.allowable_damage, self._extent, self._rows[end.name]
        text = damage_words(end.damage, end.life, allowed)
        known = end.name, verdict(end.passed, end.damage), end.damage / allowed, text
        if extent.at is None or extent.lines is None or extent.shells is None:
            return Item(*known, record=end)
        lines, webs = (sorted(set(both.tolist()) - {-1}) for both in (extent.lines[row], extent.shells[row, :2]))
        return Item(*known, tuple(extent.at[row].tolist()), webs, lines, record=end)

    def items(self) -> Sequence[Item]:
        return [self._item(end) for end in self._result.connections]

    def failed(self) -> int:
        return self._result.failed

    def undecided(self) -> int:
        return int(self.coverage.scope - self.coverage.assessed)

    def headline(self) -> str:
        return f"{self.failed()} of {self.coverage.assessed} connections fail."

    def terminal(self) -> Iterable[TextTable]:
        result, life, count = self._result, self._result.design_life, len(self._result.connections)
        rows = [
            [
                *(end.name, *(f"{value / 1000:.2f}" for value in end.at)),
                *(rounded(end.damage, 3, result.allowable_damage), rounded(result.allowable_damage)),
                *(rounded(end.life_a, 1, life), rounded(end.life_b, 1, life), verdict(end.passed, end.damage)),
            ]
            for end in result.connections[:TERMINAL_ROWS]
        ]
        basis = "not assessed"
        if "longitudinals" in self.context.rules:
            basis = f"{self.context.basis('longitudinals')}, {_SOURCES[result.stresses]}, design life {life:g} years"
        heads = ["Connection", ">x m", ">y m", ">z m", ">Damage", ">Allowed", ">Life at A", ">Life at B", "Verdict"]
        yield TextTable(f"Longitudinals: {basis}; {result.failed} of {count} fail", heads, rows, count)

    def tables(self) -> Iterable[Table]:
        result, title = self._result, "End connections of longitudinals"
        yield Table(
            "longitudinals connections", result.connections, self._item, title, units={"span": "m", "web_height": "mm"}
        )
        governing = {
            end.name: result.working[end.name][end.point] for end in result.connections if end.name in result.working
        }
        yield from (table for table in cycle_tables(governing, "ends ") if table.records)

    def files(self) -> Mapping[str, str]:
        return {CONNECTIONS: self._extent.listing} if self._extent.listing else {}

    def fields(self) -> Mapping[str, Field]:
        """Each element shows the worst connection that it touches."""
        result, extent = self._result, self._extent
        if extent.lines is None or extent.shells is None or not self.coverage.assessed:
            return {}
        ends = [end for end in reversed(result.connections) if not math.isnan(end.damage)]
        rows, count = [self._rows[end.name] for end in ends], len(self.mesh.shells)
        elements = np.column_stack([np.where(extent.lines < 0, -1, extent.lines + count), extent.shells])[rows]

        def shown(key: str, columns: int) -> Any:
            values = np.full(count + len(self.mesh.lines) + 1, np.nan)
            values[elements[:, :columns].ravel()] = np.repeat([getattr(end, key) for end in ends], columns)
            return values[:-1]

        allowed, note = result.allowable_damage, "on the plating beside each end"
        title = "Fatigue damage at the ends of longitudinals"
        return {
            "longitudinals": Field(title, "Miner's sum", shown("damage", 8), allowed, note=note, plotted=True),
            "damage": Field("Fatigue damage", "Miner's sum", shown("damage", 4), allowed),
            "life": Field("Fatigue life", "years", shown("life", 4), result.design_life, low_is_bad=True),
        }

    def place(self, item: Item, case: Combination | None = None) -> Place:
        extent, row = self._extent, self._rows[item.name]
        assert extent.shells is not None and extent.outward is not None
        lines = [Mark("line", self.mesh.xyz[self.mesh.lines.nodes[line]]) for line in item.lines]
        marks = [*lines, Mark("spot", np.array([item.at]), item.name)]
        radius = 1500 * item.record.span if item.record.span > 1 else 1500
        shells = extent.shells[row][extent.shells[row] >= 0]
        colour = "longitudinals" if self.coverage.assessed else "thickness"
        return Place(item, radius, marks, case or "", colour, side=extent.outward[row], shells=np.unique(shells))

    def overview(self) -> Iterable[Block]:
        if not self.coverage.assessed:
            return
        yield Paragraph(_POINTS, "note")
        yield self._section()
        if combinations := self.context.rules["longitudinals"].get("combinations"):
            rows = [
                (name, part, case, factor)
                for name, parts in combinations.items()
                for part, terms in parts.items()
                for case, factor in terms.items()
            ]
            note = "A pair's stresses are Σ factor × the solver case's stress, times the global or the local factor."
            table = grid("", ["Combination", "Part", "Solver case", "Factor"], rows, note=note)
            yield Fold("The load cases of the pairs", [table])

    def _section(self) -> Chart:
        """The cross-section seen from aft, with the shortest lives drawn last."""
        ends, bounds = self._result.connections, [share * self._result.design_life for share in _BANDS]
        y, z = np.array([end.at[1:] for end in ends]).T / 1000
        band = np.searchsorted(bounds[1:-1], [end.life for end in ends], "right")
        band[np.isnan([end.damage for end in ends])] = -1
        worst = int(np.argmax(band >= 0))
        series = [Series(y[band < 0], z[band < 0], "not assessed", "crosses", "#8894a0")] if (band < 0).any() else []
        for index in np.unique(band[band >= 0])[::-1]:
            low, high = bounds[index : index + 2]
            label = f"over {low:g} years" if math.isinf(high) else f"{low:g} to {high:g} years"
            notes = [f"{ends[worst].name[:40]}: {ends[worst].life:.1f} years"] if index == band[worst] else []
            series.append(Series(y[band == index], z[band == index], label, "dots", _COLOURS[index], notes))
        caption = "The shortest life of each longitudinal, seen from aft."
        return Chart(caption, "y (m), port to the left", "z (m)", series, to_scale=True, reversed_x=True)

    def in_full(self) -> Sequence[Item]:
        return [self._item(end) for end in self._result.connections if end.name in self._result.working]

    def working(self, item: Item) -> Iterable[Block]:
        end, steps, rule = item.record, self._result.working[item.name], self.context.rules["longitudinals"]
        inputs = steps["stresses"]
        yield Paragraph(f"{item.text}, at point {end.point}.", "lead")
        yield Facts(
            [
                ("Profile", _profile(inputs)),
                ("Span and spacing", f"{number(end.span)} m and {number(end.spacing)} mm"),
                ("Connection", f"type {end.connection}" if end.connection else "with the factors that were given"),
                ("Stresses", _SOURCES[self._result.stresses]),
                ("Governing case", steps["governing_case"]),
            ]
        )
        if item.at:
            yield CloseUp(item)
        yield Fold("The stresses, step by step", working("", inputs, rule["stress_symbols"]))
        totals = {"damage": end.damage, "life": end.life, "allowable_damage": self._result.allowable_damage}
        title = f"From stress to life at point {end.point}"
        yield from fatigue_working(title, {**steps[end.point], **totals}, rule["symbols"])
