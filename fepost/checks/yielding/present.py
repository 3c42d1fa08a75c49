"""How the results of the yielding check are shown."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from fepost.arrays import length
from fepost.checks.refining.present import WORKBOOK_ONLY, mesh_words, submodel_columns
from fepost.checks.yielding.detail_working import detail_item, detail_place, detail_working
from fepost.checks.yielding.result import (
    DetailResult,
    ElementWorking,
    ToeResult,
    Values,
    YieldElement,
    YieldingResult,
    elements_over,
)
from fepost.checks.yielding.working import element_working
from fepost.records.blocks import Block, Paragraph
from fepost.records.places import Field, Item, Mark, Place, ring
from fepost.records.result import Context, Coverage, Result
from fepost.records.tables import Table, TextTable, ranked
from fepost.records.values import json_fields
from fepost.records.words import REFINE, number, rounded, verdict
from fepost.records.working import working
from fepost.study.cases import Combination

TERMINAL_ROWS = 30


def _toe_item(toe: ToeResult) -> Item:
    word = REFINE if toe.refine else verdict(toe.utilisation <= 1, toe.utilisation)
    return Item(toe.name, word, toe.utilisation, f"bracket toe, in case {toe.case}", record=toe)


class YieldingReport(Result):
    title = "Yielding"

    def __init__(
        self, context: Context, result: YieldingResult, coverage: Coverage, worked: Mapping[int, ElementWorking]
    ) -> None:
        super().__init__(context, Values(result), coverage)
        self._result, self._worked = result, worked

    def _item(self, point: YieldElement) -> Item:
        text = f"{rounded(point.stress, 1)} of {rounded(point.allowable, 1)} MPa allowed, in case {point.case}"
        line, word = point.index - len(self.mesh.shells), verdict(point.utilisation <= 1, point.utilisation)
        shells, lines = ([point.index], []) if line < 0 else ([], [line])
        return Item(f"element {point.element}", word, point.utilisation, text, tuple(point.at), shells, lines, point)

    def _worst_elements(self) -> list[Item]:
        """Of the whole scope, and of each group."""
        result = self._result
        points = {point.index: point for point in (*result.groups, result.worst) if point}
        return [self._item(point) for point in ranked(points.values())]

    def items(self) -> Sequence[Item]:
        checked = ranked([*self._worst_elements(), *map(detail_item, self._result.details)], lambda item: item.ratio)
        return [*checked, *map(_toe_item, ranked(self._result.bracket_toes))]

    def failed(self) -> int:
        return self._result.failed + sum(detail.passed is False for detail in self._result.details)

    def headline(self) -> str:
        result = self._result
        words = f"{result.failed} of {result.elements} elements fail."
        if result.details:
            words += f" On a fine mesh, {self.failed() - result.failed} of {len(result.details)} details fail."
        return words

    def cases(self) -> Sequence[str]:
        worst = self._result.worst
        return [worst.case, *self._result.cases] if worst else self._result.cases

    def terminal(self) -> Iterable[TextTable]:
        result = self._result
        title = (
            f"Yielding: {self.context.basis('yielding')}, {result.failed} of {result.elements} elements over the limit"
        )
        if result.threshold != 1:
            title += f", {result.over_count} over {result.threshold:g} of it"
        named = [("all", result.worst), *((group.name, group) for group in ranked(result.groups))]
        rows = [
            [
                *(name, point.element, point.case, rounded(point.stress, 1), rounded(point.allowable, 1)),
                *(rounded(point.utilisation, 3, 1), verdict(point.passed, point.utilisation)),
            ]
            for name, point in named
            if point
        ]
        heads = ["Worst of", ">Element", "Case", ">Stress MPa", ">Allowed", ">Utilisation", "Verdict"]
        yield TextTable(title, heads, rows[:TERMINAL_ROWS], len(rows))
        details = [
            [
                *(detail.name, detail.case, rounded(detail.stress, 1), rounded(detail.allowable, 1)),
                *(rounded(detail.utilisation, 3, 1), detail_item(detail).verdict, mesh_words(detail.submodel)),
            ]
            for detail in result.details[:TERMINAL_ROWS]
        ]
        yield TextTable("Yielding on a fine mesh", ["Detail", *heads[2:], "Read on"], details, len(result.details))
        toes = [
            [toe.name, toe.element, toe.case, rounded(toe.utilisation, 3, 1), "needed" if toe.refine else "not needed"]
            for toe in result.bracket_toes
        ]
        yield TextTable("Screening of bracket toes", ["Toe", ">Element", "Case", ">Utilisation", "Fine mesh"], toes)

    def tables(self) -> Iterable[Table]:
        result, limit = self._result, min(self._result.threshold, 1.0)
        yield Table("yielding worst", [result.worst] if result.worst else [], self._item, in_report="no")
        yield Table("yielding groups", ranked(result.groups), self._item, "Yielding: the worst element of each group")
        is_whole = limit == result.threshold and len(result.over) == result.over_count
        over = result.over if is_whole else elements_over(limit, result.checked, self.mesh, result.cases)
        yield Table(
            "yielding over", over, self._item, f"Yielding: elements with a utilisation over {limit:g}", "folded"
        )
        details = {detail.name: detail for detail in result.details}
        yield Table(
            "yielding details",
            [dict(json_fields(detail)) | submodel_columns(detail.submodel) for detail in result.details],
            lambda row: detail_item(details[row["name"]]),
            "Yielding: details on a fine mesh",
            workbook_only=("element_centre", *WORKBOOK_ONLY),
        )
        yield Table("yielding bracket toes", ranked(result.bracket_toes), _toe_item)

    def fields(self) -> Mapping[str, Field]:
        values = np.concatenate([family.utilisation for family in self._result.checked])
        cases, stress = (np.concatenate([getattr(f, key) for f in self._result.checked]) for key in ("case", "stress"))
        field = Field("Utilisation", "1 = limit", values, 1.0, governing=(self._result.cases, cases), stress=stress)
        titled = replace(field, title="Yielding utilisation", array="yielding_utilisation", plotted=True)
        return {"yielding": titled, "utilisation": field}

    def place(self, item: Item, case: Combination | None = None) -> Place:
        if isinstance(item.record, DetailResult):
            return detail_place(item, item.record)
        nodes = self.mesh.shells.nodes[item.shells[0]] if len(item.shells) else self.mesh.lines.nodes[item.lines[0]]
        corners = self.mesh.xyz[nodes]
        radius = 4 * max(self.context.element_size(nodes), float(length(np.ptp(corners, axis=0))))
        marks = [Mark("outline", ring(corners)), Mark("place", np.array([item.at]), item.name)]
        return Place(item, radius, marks, case or item.record.case, margin=0.6)

    def overview(self) -> Iterable[Block]:
        shown = sum(worked.element.utilisation > 1 for worked in self._worked.values())
        if shown < self._result.failed:
            text = f"The worst {shown} of the {self._result.failed} elements that fail are shown in full."
            yield Paragraph(f"{text} results.xlsx lists all.", "note")

    def in_full(self) -> Sequence[Item]:
        elements = map(self._item, ranked(worked.element for worked in self._worked.values()))
        details = [detail for detail in self._result.details if detail.submodel]
        shown = [detail for rank, detail in enumerate(details) if rank < self.context.details or not detail.passed]
        return [
            *elements,
            *map(detail_item, shown),
            *map(_toe_item, ranked(self._result.bracket_toes)[: self.context.details]),
        ]

    def working(self, item: Item) -> Iterable[Block]:
        point: YieldElement | ToeResult | DetailResult = item.record
        symbols = self.context.rules["yielding"]["symbols"]
        yield Paragraph(f"Utilisation {number(point.utilisation, 4)}: {item.text}.", "lead")
        if isinstance(point, DetailResult):
            yield from detail_working(item, point, symbols)
        elif isinstance(point, ToeResult):
            yield from working("", point.factors, symbols)
        else:
            yield from element_working(item, self._worked[point.index], symbols)
