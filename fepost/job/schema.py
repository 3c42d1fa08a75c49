"""What a job may say. docs/job.md describes every key."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PrivateAttr, field_validator, model_validator

from fepost.job.values import (
    AS_KEYWORD,
    AS_LIST,
    Direction,
    Keyword,
    MeshSize,
    Millimetres,
    Name,
    Names,
    Number,
    Point,
    Table,
    Years,
    YieldStress,
)
from fepost.text import folded, keyword

Stiffeners = Annotated[Literal["flat-bar", "bulb", "angle", "tee"], AS_KEYWORD]
Factors = Annotated[dict[Name, Annotated[Number, Field(ge=-1e6, le=1e6)]], Field(min_length=1)]
Exponent = Annotated[Number, Field(ge=0, le=0.5)]


class ModelFiles(Table):
    mesh: Path | None = None
    results: Annotated[tuple[Path, ...], AS_LIST] = ()
    units: str
    scantlings: Annotated[Literal["net", "gross"], AS_KEYWORD] | None = None


class Ship(Table):
    type: Keyword | None = None
    length: Annotated[Number, Field(ge=10, le=600)] | None = None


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


class Case(Table):
    sum: Factors | None = None
    global_: Factors | None = Field(None, alias="global")
    local: Factors | None = None

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if bool(self.sum) == bool(self.global_ or self.local):
            raise ValueError("a case is either a sum, or split in two parts.\nGive sum, or else global and local.")
        return self


class Condition(Table):
    name: Name
    fraction: Annotated[Number, Field(gt=0, le=1)] | None = None
    pairs: Annotated[dict[Name, tuple[Name, Name]], Field(min_length=1)]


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


class Scope(Table):
    within: Names = ()
    exclude: Names = ()


class Yielding(Scope):
    rules: Keyword
    cases: Annotated[Names, Field(min_length=1)] | None = None


class Buckling(Yielding):
    stiffeners: Stiffeners = "flat-bar"
    double_hull: bool = False


class Panel(Table):
    name: Name
    corners: Annotated[tuple[Point | Name, ...], Field(min_length=4, max_length=4)]
    stiffeners: Stiffeners | None = None
    double_hull: bool | None = None


class Job(Table):
    """A job, with the tables of a job file as its arguments: `Job(model={...}, yielding={...})`.

    Its paths are relative to the current folder. `fepost.load_job` makes one from a file.
    """

    model: ModelFiles
    ship: Ship = Field(default_factory=Ship)
    material: Steel = Field(default_factory=Steel)
    group: dict[Name, Group] = Field(default_factory=dict)
    case: dict[Name, Case] = Field(default_factory=dict)
    fatigue: Fatigue | None = None
    hot_spot: Annotated[tuple[HotSpot, ...], AS_LIST] = ()
    yielding: Yielding | None = None
    buckling: Buckling | None = None
    panel: Annotated[tuple[Panel, ...], AS_LIST] = ()

    _files: tuple[Path, ...] = PrivateAttr(default=())
    """The job file and those that it includes."""

    @field_validator("hot_spot", "panel")
    @classmethod
    def _distinct(cls, entries: tuple[HotSpot | Panel, ...]) -> tuple[HotSpot | Panel, ...]:
        seen: set[str] = set()
        for entry in entries:
            if folded(entry.name) in seen:
                raise ValueError(f'two are named "{entry.name}".\nGive each a name of its own.')
            seen.add(folded(entry.name))
        return entries

    @model_validator(mode="after")
    def _has_checks(self) -> Self:
        if self.hot_spot and not self.fatigue:
            raise ValueError("hot spots need loading conditions.\nAdd [fatigue] with a [[fatigue.condition]].")
        if self.panel and not self.buckling:
            raise ValueError("panels need a rule and load cases.\nAdd [buckling].")
        if self.buckling and not self.panel:
            raise ValueError("[buckling] has no panel to check.\nAdd a [[panel]].")
        if not (self.hot_spot or self.yielding or self.buckling):
            raise ValueError("the job asks for no check.\nAdd a [[hot_spot]], [yielding] or [buckling].")
        return self
