"""The findings of the yielding check."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from fepost.arrays import Floats
from fepost.job.findings.values import NOT_IN_JSON, Label, Vector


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
