"""[yielding]."""

from typing import Annotated

from pydantic import Field

from fepost.job.schema.values import (
    Keyword,
    MeshSize,
    Names,
    Number,
    Scope,
    Table,
    YieldStress,
)


class Steel(Table):
    """What may vary over a ship: `[material]` gives it for the whole model, and a group for its own elements."""

    yield_stress: YieldStress | None = None
    tensile_strength: YieldStress | None = None
    strength_reduction: Annotated[Number, Field(ge=0.5, le=1)] | None = None
    corrosion_addition: Annotated[Number, Field(ge=0, le=20)] | None = None
    section_modulus_ratio: Annotated[Number, Field(ge=1, le=3)] | None = None


class YieldingKeys(Table):
    """What a group may say of yielding."""

    mesh_size: MeshSize | None = None
    fatigue_satisfactory: bool | None = None


class Yielding(Scope):
    rules: Keyword
    cases: Annotated[Names, Field(min_length=1)] | None = None
