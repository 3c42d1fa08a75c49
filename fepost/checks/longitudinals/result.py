"""The findings of the ends of longitudinals."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from fepost.arrays import Floats, Ints
from fepost.records.values import Vector

MAX_WORKED = 1000
"""Failing connections that get their working. Each adds about 20 kB to results.json."""


@dataclass(frozen=True)
class Connection:
    name: str
    at: Vector
    """In ship axes, in mm."""
    point: str
    """The one that governs: A or B."""
    damage: float
    life: float
    life_a: float
    life_b: float
    """NaN where the connection has no point B."""
    passed: bool
    profile: str
    web_height: float
    """In mm, without the flange; a bulb's whole height."""
    spacing: float
    """In mm."""
    span: float
    """In m."""
    connection: int | None
    """The rule's type. None where the list gives the factors themselves."""


@dataclass(frozen=True)
class LongitudinalsResult:
    design_life: float
    allowable_damage: float
    failed: int
    connections: list[Connection]
    """Worst first."""
    working: Mapping[str, Mapping[str, Any]]
    """For those that fail, the worst few and those that the job asks for: every step to the stresses and lives."""
    stresses: str
    """Where the nominal stresses come from: "rule", "model" or "none"."""


@dataclass(frozen=True, eq=False)
class Extent:
    """What the connections are of the model, for the outputs. Arrays are in the order of `names`."""

    names: list[str]
    in_model: int | None = None
    """How many the model has, if they were counted."""
    limited_to: str = ""
    listing: str = ""
    """The connections that were found, as a CSV file that `table` reads."""
    at: Floats | None = None
    """In the mesh's axes, in mm. The other arrays are there only if this one is."""
    outward: Floats | None = None
    lines: Ints | None = None
    """(n, 2): the beam on each side; -1 for none."""
    shells: Ints | None = None
    """(n, 6): a web of shells on each side, then the plating beside them."""


@dataclass(frozen=True)
class Values:
    longitudinals: LongitudinalsResult | None = None
