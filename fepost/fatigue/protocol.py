"""What a fatigue rule set is given, and what it gives back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from fepost.arrays import Bools, Floats
from fepost.errors import Note


@dataclass(frozen=True, kw_only=True)
class Ship:
    length: float | None = None
    """The rule length, in m."""
    type: str | None = None


@dataclass(frozen=True, kw_only=True)
class Details:
    """The places to assess. Each field is one value for all, or an array with one for each."""

    thickness: ArrayLike
    method: ArrayLike = "extrapolation"
    """How the stress was read: "extrapolation", "cruciform", "cruciform-web" or "free-edge"."""
    detail: ArrayLike = ""
    """A row of the rule's table of details."""
    thickness_exponent: ArrayLike = np.nan
    """NaN takes that of `detail`."""
    curve: ArrayLike = ""
    """Empty takes the rule's."""
    yield_stress: ArrayLike = np.nan
    scf: ArrayLike = 1.0
    """A further factor on the stress."""
    ground: ArrayLike = False
    """Whether the weld toe is burr-ground."""
    in_cargo_hold: ArrayLike = True
    at_lower_stool: ArrayLike = False
    corrosive_years: ArrayLike = np.nan


@dataclass(frozen=True)
class Condition:
    """A loading condition.

    Each pair holds two arrays (places, surfaces, 3): the stress across the weld, along it, and the shear.
    """

    name: str
    fraction: float
    pairs: Mapping[str, tuple[Floats, Floats]]


@dataclass(frozen=True)
class Assessment:
    """Arrays over (places, surfaces). Where a stress is NaN, so are damage and life, and `passed` is false."""

    damage: Floats
    life: Floats
    """In years."""
    passed: Bools
    allowable_damage: float
    working: Mapping[str, Any]
    """Every step from stress to damage: nested mappings and lists of arrays, with keys from the rule's `symbols`."""
    remarks: Mapping[str, Bools] = field(default_factory=dict)
    """Warnings, each with the places and surfaces that it holds for."""


@dataclass(frozen=True)
class Reading:
    """Where and how a rule reads a hot spot on a line: Σ factor·σ(distance)."""

    terms: Sequence[tuple[Floats, Floats | float]]
    """(distance from the hot spot, factor)."""
    points: int
    """How many points each stress is interpolated through."""
    clause: str
    bending_share: Floats | float = 1.0
    figures: Mapping[str, Floats] = field(default_factory=dict)
    remarks: Mapping[str, Bools] = field(default_factory=dict)


@dataclass(frozen=True)
class Joints:
    """What a rule may need to know to read hot spots. Lengths in mm and the angle in degrees; NaN if unknown."""

    thickness: Floats
    weld_leg: Floats
    angle: Floats
    lateral_load: Bools


@dataclass(frozen=True)
class FineZone:
    """A rule's demands on the mesh round a hot spot."""

    rings: int
    angles: tuple[float, float]
    clause: str


class FatigueRule(Protocol):
    name: str
    title: str
    scantlings: str
    """What the rule wants the model to have: net or gross."""
    design_life: float
    """The default, in years."""
    fine_zone: FineZone
    symbols: Mapping[str, tuple[str, str]]
    """For each key of the working: what it is, and its clause."""

    def scope(self, ship: Ship, design_life: float) -> list[Note]:
        """Refuse what the rule cannot do without, and warn of what lies outside it."""

    def fractions(self, ship: Ship, conditions: Sequence[str]) -> list[float | None]:
        """The default share of time in each of the named conditions."""

    def part_factors(self, ship: Ship, details: Details) -> tuple[Floats, Floats]:
        """The factors on a load case's global part and on its local part."""

    def reading(self, method: str, joints: Joints) -> Reading:
        """A "cruciform-web" has one term, with its offset from both lines. A "free-edge" has none."""

    def assess(self, details: Details, conditions: Sequence[Condition], ship: Ship, design_life: float) -> Assessment:
        """From hot-spot stresses to damage and life."""

    def damage(
        self, design_range: ArrayLike, ship: Ship, curve: str | None, fraction: float, corrosive_years: float | None
    ) -> tuple[Floats, Floats]:
        """The damage and life of design stress ranges that have all their factors."""
