"""[material] and [group]: the parts of the model, and what varies over them."""

from typing import Annotated, Literal

from pydantic import Field

from fepost.job.schema.values import (
    AS_KEYWORD,
    MeshSize,
    Names,
    Number,
    Point,
    Table,
    YieldStress,
)

Stiffeners = Annotated[Literal["flat-bar", "bulb", "angle", "tee"], AS_KEYWORD]


class Steel(Table):
    """What may vary over a ship: `[material]` gives it for the whole model, and a group for its own elements."""

    yield_stress: YieldStress | None = None
    tensile_strength: YieldStress | None = None
    strength_reduction: Annotated[Number, Field(ge=0.5, le=1)] | None = None
    corrosion_addition: Annotated[Number, Field(ge=0, le=20)] | None = None
    section_modulus_ratio: Annotated[Number, Field(ge=1, le=3)] | None = None


class Group(Steel):
    sets: Names = ()
    properties: Names = ()
    materials: Names = ()
    elements: Names = ()
    box: tuple[Point, Point] | None = None
    stiffeners: Stiffeners | None = None
    double_hull: bool | None = None
    mesh_size: MeshSize | None = None
    fatigue_satisfactory: bool | None = None


class Scope(Table):
    within: Names = ()
    exclude: Names = ()
