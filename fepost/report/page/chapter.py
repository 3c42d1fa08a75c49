"""The parts of the report that one run fills."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from fepost.job.findings.run import Findings
from fepost.job.schema.report import View
from fepost.report.console import figure
from fepost.report.page import details
from fepost.report.page.basis import basis
from fepost.report.page.blocks import Block, Cell, Fold, Grid, Part, Words, attempted, badge, cell, grid, number
from fepost.report.page.space import Space
from fepost.report.scene.compose import Scenes
from fepost.report.scene.marks import Mark
from fepost.report.scene.places import Place
from fepost.report.tables import Table, tables

MOST_ROWS, MOST_NOTES, MOST_SPOTS, MOST_CASES, WORST = 50, 200, 100, 4, 3
_XYZ = ("x (mm)", "y (mm)", "z (mm)")
_ELSEWHERE = ("hot spot stresses", "panel cases", "warnings", "not assessed", "yielding worst")
"""Tables that the report gives in another form."""
_FOR_THE_WORKBOOK = ("direction", "normal", "global factor", "local factor", "corners", "edges", "stiffeners")
_MARKED = {"damage": ("Hot spot", "Screening"), "yielding": ("Yielding",), "buckling": ("Buckling",)}
_LIMITS = {"utilisation": 1.0, "damage": None, "allowable damage": None}


class Chapter:
    def __init__(self, found: Findings, number: int, name: str, count: int) -> None:
        self.found, self.name, self._key = found, name, f"m{number}"
        self._scenes = Scenes(found) if found.study else None
        self.space = self._scenes and Space(self._scenes, number, name, count)
        self._places = self._scenes.places.by_check if self._scenes else {}
        self._tables = tables(found)
        most = {"Hot spot": MOST_SPOTS, "Yielding": 1}
        self._full = {check: own[: most.get(check, found.job.report.details)] for check, own in self._places.items()}
        if "Screening" in self._full:
            judged = [one for one in self._places["Screening"] if one.verdict != "refine the mesh"]
            self._full["Screening"] = (judged or self._full["Screening"])[: found.job.report.details]
        shown = (one for own in self._full.values() for one in own)
        self._anchors = {one: f"{self._key}-d{index}" for index, one in enumerate(shown)}
        self._in_full = list(self._details())

    def _flight(self, place: Place) -> str:
        assert self.space is not None
        return self.space.to_place(place, place in self._anchors)

    def worst(self) -> Iterator[tuple[list[Cell], str]]:
        """Rows for the summary, each with its flight."""
        for check, own in self._places.items():
            judged = [one for one in own if one.verdict in ("pass", "FAIL")]
            for one in judged[:WORST] + [one for one in own if one not in judged][:1]:
                ratio = Cell(figure(one.ratio, 3, 1), cell(one.ratio).order, "figure")
                name = Cell(one.name, link=self._anchors.get(one, ""))
                yield [Cell(check), name, Cell(one.figures), ratio, badge(one.verdict)], self._flight(one)
        for title, table in self._tables.items():
            if "verdict" in table and _XYZ[0] not in table:
                for row in range(min(WORST, len(table["verdict"]))):
                    own_row = {head: values[row] for head, values in table.items()}
                    said = (
                        f"{h} {number(own_row[h], 4)}" for h in ("damage", "life (years)", "case") if own_row.get(h)
                    )
                    allowed = own_row.get("allowable damage") or math.nan
                    value = own_row.get("utilisation", (own_row.get("damage") or 0.0) / allowed)
                    ratio = Cell(figure(value, 3, 1), cell(value).order, "figure")
                    first = [Cell(title.capitalize()), cell(own_row.get("name")), Cell(", ".join(said))]
                    yield [*first, ratio, badge(own_row["verdict"])], ""

    def coverage(self) -> Iterator[str]:
        """How much each check covered."""
        found = self.found
        if spots := found.hot_spots.values():
            failed = sum(not one.fatigue.passed and not math.isnan(one.fatigue.damage) for one in spots)
            yield f"Hot spots: {failed} of {len(spots)} fail."
        if own := found.screening:
            coarse = f" At {own.coarse} more the mesh is too coarse for a verdict." * bool(own.coarse)
            yield f"Screening: {own.failed} of {own.points - own.coarse} weld and edge points fail.{coarse}"
        if found.yielding:
            yield f"Yielding: {found.yielding.failed} of {found.yielding.elements} elements fail."
        if found.panels:
            yield f"Buckling: {sum(one.utilisation > 1 for one in found.panels.values())} of {len(found.panels)} panels fail."

    def cautions(self) -> Iterator[Block]:
        found = self.found
        for title, notes in (("Warnings", found.warnings), ("Not assessed", found.not_assessed)):
            more = f"The first {MOST_NOTES} of {len(notes)}; results.xlsx has all." * (len(notes) > MOST_NOTES)
            rows = ([note.what, note.reason] for note in notes[:MOST_NOTES])
            yield grid(title, ["What", "Why"], rows, note=more, look="notes") if notes else Words(f"{title}: none.")
        for check, rule in found.rules.items():
            for sentence in rule.get("sources", ()):
                yield Words(f"{check.capitalize()}, {rule['name']}: {sentence}", "caution")

    def _table(self, title: str, table: Table) -> Block:
        heads = [head for head in table if head not in (*_XYZ, *_FOR_THE_WORKBOOK)]
        count, rows, flights = len(table[heads[0]]), [], []
        by_spot = {(one.check, *one.at.tolist()): one for own in self._places.values() for one in reversed(own)}
        by_name = {(one.name, *one.at.tolist()): one for one in by_spot.values()}
        by_name |= {(one.name, *one.at.tolist()): one for own in self._places.values() for one in own}
        for index in range(min(count, MOST_ROWS)):
            row: dict[str, Any] = {head: values[index] for head, values in table.items()}
            at, name = [row.get(axis) for axis in _XYZ], str(row.get("name") or f"element {row.get('element')}")
            place = by_name.get((name, *at)) or by_name.get((f"element {row.get('element')}", *at))
            rows.append([self._cell(head, row, self._anchors.get(place, "") if place else "") for head in heads])
            if self.space and None not in at:
                field = "damage" if "damage" in row else "yielding" if "stress (MPa)" in row else "buckling"
                flights.append(self._flight(place) if place else self.space.to_point(name, np.array(at), field))
                rows[-1].insert(
                    len(heads) - ("verdict" in heads), Cell(", ".join(f"{round(v):d}" for v in at), look="at")
                )
        if flights:
            heads.insert(len(heads) - ("verdict" in heads), "x, y, z (mm)")
        note = f"The first {MOST_ROWS} of {count} rows; results.xlsx has all." * (count > MOST_ROWS)
        own = Grid(title.capitalize(), [head[0].upper() + head[1:] for head in heads], rows, note, flights)
        brief = len(rows) <= 12 or title in ("hot spots", "panels", "screening details") or " " not in title
        return own if brief else Fold(f"{own.title}: {count} rows", [Grid(**vars(own) | {"title": ""})])

    def _cell(self, head: str, row: dict[str, Any], anchor: str) -> Cell:
        value = row[head]
        if head == "verdict":
            return badge(value)
        if not isinstance(value, float):
            return Cell(**vars(cell(value)) | {"link": anchor * (head == next(iter(row)))})
        if head in _LIMITS:
            text = figure(value, 3, _LIMITS[head] or (row.get("allowable damage") if head == "damage" else None))
        else:
            text = figure(value, 1) if head.endswith(("(years)", "(MPa)")) else number(value, 4)
        return Cell(text, cell(value).order, "figure")

    def _details(self) -> Iterator[Part]:
        titles = {"Hot spot": "Hot spots", "Screening": "Screened details", "Yielding": "Yielding"}
        for check, own in self._full.items():
            assert self._scenes is not None
            blocks: list[Block] = []
            if len(own) < len(self._places[check]) and check != "Yielding":
                blocks.append(Words(f"The worst {len(own)} are shown in full.", "note"))
            for one in own:
                inner = details.in_full(self._scenes, one)
                blocks.append(Part(one.name, inner, self._anchors[one], badge(one.verdict), self._flight(one)))
            if own:
                yield Part(f"{titles.get(check, 'Panels')} in full", blocks, f"{self._key}-{check[0]}")

    def _overview(self, view: View, inside: bool) -> Block:
        assert self._scenes is not None
        scenes, checks = self._scenes, _MARKED.get(view.colour or "", ())
        places = [one for check in checks for one in self._full.get(check, [])[:WORST]]
        marks = [Mark("place", one.at[None], f"{one.name[:30]}: {one.verdict}") for one in places]
        scene = scenes.overview(view, inside, marks)
        return details.drawn(scene, "Cut open." * inside)

    def _pictures(self) -> Iterator[Block]:
        assert self._scenes is not None
        found, scenes = self.found, self._scenes
        for view in found.job.report.view:
            caption = f"{view.name}." * bool(view.name)
            yield attempted(f"The view {view.name}", lambda v=view, c=caption: details.drawn(scenes.compose(v), c))  # type: ignore[misc]
        views = [View(colour=name) for name in _MARKED if name in scenes.figures.checks] + [View(colour="thickness")]  # type: ignore[arg-type]
        cases = list(dict.fromkeys([scenes.cases[0], *(found.yielding.cases if found.yielding else [])]))
        for case in cases[:MOST_CASES]:
            views.append(View(colour="von-mises", case=(case,), surface="middle", deformed=scenes.moves(case)))
        for view in views:
            for inside in (False, True) if scenes.is_closed and not view.case else (scenes.is_closed,):
                yield attempted(f"The plot of {view.colour}", partial(self._overview, view, inside))
        if len(cases) > MOST_CASES:
            yield Words(
                f"Stress is plotted for {MOST_CASES} of {len(cases)} cases; [[report.view]] adds others.", "note"
            )

    def parts(self) -> Iterator[Part]:
        results = [self._table(title, table) for title, table in self._tables.items() if title not in _ELSEWHERE]
        yield Part("Results", results, f"{self._key}-results")
        if self._scenes:
            yield Part("Plots", list(self._pictures()), f"{self._key}-plots")
        yield from self._in_full
        yield Part("Basis", list(basis(self.found)), f"{self._key}-basis")
