"""How a submodel is shown in tables and in the report."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from fepost.arrays import length, spelled
from fepost.checks.refining.result import ParentCheck, SubmodelResult
from fepost.model.mesh import Mesh
from fepost.records.blocks import Beside, Block, CloseUp, Facts, Paragraph
from fepost.records.places import Field, Item, Mark, Place
from fepost.records.words import counted

SHOWN_ROWS = 10
"""The close-up shows so many elements from the spot. A submodel keeps the stresses of at least as many."""
WHOLE = "whole submodel"
"""The alias of an item that stands for the submodel of a detail."""
WORKBOOK_ONLY = ("cut", "submodel_shells", "membrane_check", "displacement_check", "submodel_remarks")


def mesh_words(submodel: SubmodelResult | None) -> str:
    """What a result was read on, for one cell of a table."""
    if submodel is None:
        return "model"
    insert = f", insert {submodel.insert_thickness:g} mm" if submodel.insert_thickness else ""
    return f"submodel {submodel.element_size:.3g} mm{insert}"


def submodel_columns(submodel: SubmodelResult | None) -> dict[str, Any]:
    if submodel is None:
        return {}
    return {
        "read_on": mesh_words(submodel),
        "cut": _box(submodel),
        "submodel_shells": submodel.shells,
        "membrane_check": submodel.membrane_check.difference,
        "displacement_check": submodel.displacement_check.difference,
        "submodel_remarks": "; ".join(submodel.remarks) or None,
    }


def _box(submodel: SubmodelResult) -> str:
    return f"{spelled(submodel.cut.low, 0)} to {spelled(submodel.cut.high, 0)} mm"


def _check_words(check: ParentCheck) -> str:
    return f"off by {check.difference:.1%} in load case {check.case}, the worst; {check.tolerance:.0%} is allowed"


def submodel_working(item: Item, submodel: SubmodelResult) -> Iterator[Block]:
    cut, size = submodel.cut, f"{submodel.element_size:.4g}"
    facts = [
        ("Cut", f"{_box(submodel)}: {counted(cut.shells, 'shell')} and {counted(cut.lines, 'line element')}"),
        (
            "Submodel",
            f"{counted(submodel.shells, 'shell')} and {counted(submodel.lines, 'line element')}, with elements of "
            f"{size} × {size} mm at the spot",
        ),
        ("Check of membrane stress", _check_words(submodel.membrane_check)),
        ("Check of displacement", _check_words(submodel.displacement_check)),
    ]
    if submodel.insert_thickness:
        side = f"{submodel.insert_size:g}"
        facts.append(("Insert", f"{submodel.insert_thickness:g} mm thick, {side} × {side} mm"))
    if submodel.same_mesh_as is not None:
        facts.append(("Mesh", f"that of node {submodel.same_mesh_as}, whose cut has the same shape"))
    yield Paragraph(
        "This result comes from a submodel, which has the model's displacements and rotations on its cut and the "
        "model's loads inside. For the checks, the cut was solved with the model's own elements and compared with the "
        "model. Element numbers below are the submodel's.",
        "note",
    )
    yield Beside([Facts(facts), CloseUp(replace(item, name=f"{item.name}: submodel", alias=WHOLE))])
    for sentence in (*(f"{remark[0].upper()}{remark[1:]}." for remark in submodel.remarks), *submodel.limits):
        yield Paragraph(sentence, "caution")


def whole_place(place: Place, mesh: Mesh) -> Place:
    """All of a close-up's submodel."""
    radius = float(length(mesh.xyz - place.at).max())
    field = Field("Plate thickness", "mm", mesh.shells.thickness, note="on the mesh of the submodel")
    marks = [Mark("spot", np.array([place.at]))]
    return replace(place, radius=radius, marks=marks, colour="thickness", margin=0.8, submodel=(mesh, field))
