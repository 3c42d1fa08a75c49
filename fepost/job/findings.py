"""What a run finds. The fields are those of results.json, in N, mm, MPa and years."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from fepost.arrays import Floats
from fepost.errors import Note
from fepost.model.model import Model

Label = int | str
Vector = list[float]

NOT_IN_JSON = {"json": False}


@dataclass(frozen=True)
class FatigueResult:
    damage: float
    life: float
    passed: bool
    allowable_damage: float
    surface: str
    """The one that governs."""
    global_factor: float
    local_factor: float
    surfaces: Mapping[str, Mapping[str, Any]]
    """For top and bottom: damage, life and every step that leads to them."""


@dataclass(frozen=True)
class StencilTerm:
    element: Label
    distance: float
    weight: float
    bending_weight: float
    thickness_ratio: float
    angle: float
    """From the element's x to the read-out direction, in degrees about the element's normal."""
    flipped: bool
    """Whether the element's top is the spot's bottom."""
    cases: Mapping[str, Mapping[str, Vector]]
    """The element's own stress in the read-out axes, on the spot's top and bottom."""


@dataclass(frozen=True)
class HotSpotResult:
    name: str
    method: str
    node: Label | None
    element: Label | None
    at: Vector
    direction: Vector
    normal: Vector
    thickness: float
    mesh_ok: bool
    read_out: Mapping[str, Any]
    stencil: list[StencilTerm]
    cases: Mapping[str, Mapping[str, Vector]]
    fatigue: FatigueResult


@dataclass(frozen=True)
class YieldPoint:
    element: Label
    type: str
    at: Vector
    case: str
    stress: float
    allowable: float
    utilisation: float
    passed: bool
    factors: Mapping[str, Any]


@dataclass(frozen=True)
class YieldGroup(YieldPoint):
    """A group's worst element."""

    name: str
    elements: int
    failed: int


@dataclass(frozen=True)
class YieldingResult:
    worst: YieldPoint | None
    groups: list[YieldGroup]
    cases: list[str]
    elements: int
    failed: int
    shell_utilisation: Floats = field(metadata=NOT_IN_JSON, repr=False)
    """For each shell of the mesh; NaN where it was not assessed."""
    line_utilisation: Floats = field(metadata=NOT_IN_JSON, repr=False)


@dataclass(frozen=True)
class PanelResult:
    name: str
    corners: list[Label]
    centre: Vector
    a: float
    b: float
    thickness: float
    case: str
    """The one that governs."""
    utilisation: float
    passed: bool
    factors: Mapping[str, Any]
    cases: Mapping[str, Mapping[str, Any]]


@dataclass(frozen=True)
class Findings:
    inputs: list[dict[str, Any]]
    units: str
    rules: Mapping[str, Mapping[str, Any]]
    load_cases: list[dict[str, str]]
    combinations: Mapping[str, Mapping[str, Mapping[str, float]]]
    warnings: list[Note]
    not_assessed: list[Note]
    model: Model = field(metadata=NOT_IN_JSON, repr=False)
    hot_spots: Mapping[str, HotSpotResult] = field(default_factory=dict)
    yielding: YieldingResult | None = None
    panels: Mapping[str, PanelResult] = field(default_factory=dict)

    @property
    def status(self) -> str:
        """One of "passed", "failed" and "incomplete". What has no figure makes a run incomplete, not failed."""
        spots = [(spot.fatigue.passed, spot.fatigue.damage) for spot in self.hot_spots.values()]
        panels = [(panel.passed, panel.utilisation) for panel in self.panels.values()]
        missed = [figure for passed, figure in spots + panels if not passed]
        if (self.yielding and self.yielding.failed) or not all(map(math.isnan, missed)):
            return "failed"
        return "incomplete" if missed or self.not_assessed else "passed"
