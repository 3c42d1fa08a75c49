"""[fatigue] and [[hot_spot]]."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from fepost.job.schema.ship import Condition
from fepost.job.schema.values import (
    AS_KEYWORD,
    AS_LIST,
    Direction,
    Keyword,
    Millimetres,
    Name,
    Number,
    Point,
    Table,
    Years,
)
from fepost.text import keyword

Exponent = Annotated[Number, Field(ge=0, le=0.5)]


class FatigueKeys(Table):
    """What a group may say of fatigue."""


class Fatigue(Table):
    rules: Keyword
    design_life: Annotated[Years, Field(gt=0)] | None = None
    condition: Annotated[tuple[Condition, ...], Field(min_length=1), AS_LIST]


def _treatment(value: Any) -> Any:
    word = keyword(value) if isinstance(value, str) else value
    if word in ("ground", "grinding", "burr-ground", "toe-grinding", "toe-ground"):
        return "burr-grinding"
    return "as-welded" if word == "none" else word


_METHOD_KEYS = {
    "extrapolation": ({"direction"}, {"node", "at", "toe_offset"}),
    "cruciform": ({"direction", "weld_leg"}, {"node", "at", "toe_offset", "angle", "lateral_load"}),
    "cruciform-web": ({"direction", "weld_leg"}, {"node", "at"}),
    "free-edge": ({"element"}, set()),
}
"""The keys that each method needs, and those that it may have, among the ones that depend on the method."""


class HotSpot(Table):
    name: Name
    method: Annotated[Literal["extrapolation", "cruciform", "cruciform-web", "free-edge"], AS_KEYWORD] = "extrapolation"
    node: Name | None = None
    at: Point | None = None
    element: Name | None = None
    direction: Direction | None = None
    normal: Direction | None = None
    toe_offset: Millimetres | None = None
    weld_leg: Annotated[tuple[Millimetres, ...], Field(min_length=1, max_length=2), AS_LIST] | None = None
    angle: Annotated[Number, Field(ge=10, lt=180)] | None = None
    lateral_load: bool | None = None
    detail: Keyword | None = None
    thickness_exponent: Exponent | None = None
    curve: Name | None = None
    surface: Annotated[Literal["top", "bottom"], AS_KEYWORD] | None = None
    scf: Annotated[Number, Field(gt=0, le=20)] = 1.0
    weld_treatment: Annotated[Literal["as-welded", "burr-grinding"], BeforeValidator(_treatment)] = "as-welded"
    in_cargo_hold: bool = True
    at_lower_stool: bool = False
    corrosive_years: Years | None = None

    @model_validator(mode="after")
    def _fits_method(self) -> Self:
        needed, allowed = _METHOD_KEYS[self.method]
        every = {key for keys in _METHOD_KEYS.values() for key in keys[0] | keys[1]}
        given = {key for key in every if getattr(self, key) is not None}
        for key in sorted(needed - given):
            raise ValueError(f'the method "{self.method}" needs {key}.\nAdd it, or choose another method.')
        for key in sorted(given - needed - allowed):
            raise ValueError(f'the method "{self.method}" does not use {key}.\nRemove it, or choose another method.')
        if "node" in allowed and len(given & {"node", "at"}) != 1:
            raise ValueError("a hot spot has one place.\nGive node = NUMBER or at = [x, y, z].")
        if self.method == "cruciform" and len(self.weld_leg or ()) > 1:
            raise ValueError("this method takes one weld_leg.\nGive the leg on the assessed plate.")
        return self
