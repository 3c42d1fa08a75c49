"""The findings of the buckling check."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from fepost.job.findings.values import Label, Vector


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
