"""How a detail that was checked on a submodel is shown."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from fepost.arrays import spelled
from fepost.checks.refining.present import SHOWN_ROWS, WHOLE, submodel_working, whole_place
from fepost.checks.yielding.result import DetailResult
from fepost.records.blocks import Beside, Block, CloseUp, Facts, grid
from fepost.records.places import Item, Mark, Place, ring
from fepost.records.words import rounded, verdict
from fepost.records.working import working


def detail_item(detail: DetailResult) -> Item:
    text = f"{rounded(detail.stress, 1)} of {rounded(detail.allowable, 1)} MPa allowed, in case {detail.case}"
    text = f"{text}, on a submodel" if detail.case else ""
    word = verdict(detail.passed, detail.utilisation)
    return Item(detail.name, word, detail.utilisation, text, tuple(detail.at), record=detail)


def detail_place(item: Item, detail: DetailResult) -> Place:
    marks = [Mark("spot", np.array([detail.at]))]
    if not (detail.drawn and detail.submodel):
        return Place(item, 2000.0, marks)
    (mesh, field, shell), radius = detail.drawn, SHOWN_ROWS * detail.submodel.element_size
    marks.insert(0, Mark("outline", ring(mesh.corners(np.array([shell]))[0])))
    place = Place(item, radius, marks, detail.case, margin=0.6, shells=[shell], submodel=(mesh, field))
    return whole_place(place, mesh) if item.alias == WHOLE else place


def detail_working(item: Item, detail: DetailResult, symbols: Mapping[str, Any]) -> Iterator[Block]:
    assert detail.submodel and detail.element_centre
    yield from submodel_working(item, detail.submodel)
    element = f"centre at {spelled(detail.element_centre, 1)} mm, {detail.thickness:g} mm thick"
    facts = [
        ("Place", f"node {detail.node}, at {spelled(detail.at, 1)} mm"),
        ("Worst element", f"{element}, {'at a weld' if detail.at_weld else 'clear of the welds'}"),
    ]
    yield Beside([Facts(facts), CloseUp(item)])
    yield grid(
        "Its membrane stress in each of the solver's cases (MPa)",
        ["Case", "xx", "yy", "xy"],
        ([case, *stress] for case, stress in detail.cases.items()),
        note="The load combination adds these up, and the von Mises stress of the sum is checked. Where elements are "
        "smaller than the rule's square, it is the mean over that square.",
    )
    steps = {key: getattr(detail, key) for key in ("stress", "allowable", "utilisation")}
    yield from working("From stress to utilisation", {**detail.factors, **steps}, symbols)
