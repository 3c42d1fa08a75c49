"""What a yielding or buckling rule set is given, and what it gives back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from fepost.arrays import Bools, Floats


@dataclass(frozen=True, kw_only=True)
class Members:
    """Elements or panels. Each field is one value for all, or an array with one for each; NaN if not given."""

    yield_stress: ArrayLike
    thickness: ArrayLike = np.nan
    """As modelled."""
    is_line: bool = False
    gross: bool = False
    """Whether the model has gross scantlings."""
    corrosion_addition: ArrayLike = np.nan
    section_modulus_ratio: ArrayLike = np.nan
    """Gross over net, of the member whose flange a line element is."""
    strength_reduction: ArrayLike = np.nan
    """S_m, for a steel that the rule does not list."""
    tensile_strength: ArrayLike = np.nan
    mesh_size: ArrayLike = 1.0
    """As a fraction of the stiffener spacing; 0 for a mesh of the plate's thickness."""
    fatigue_satisfactory: ArrayLike = False


@dataclass(frozen=True, kw_only=True)
class Panels(Members):
    """Rectangular plate panels, with x along `a`."""

    a: ArrayLike
    b: ArrayLike
    youngs_modulus: ArrayLike = 206000.0
    poissons_ratio: ArrayLike = 0.3
    flanged_stiffeners: ArrayLike = False
    """True between angles or tees, false between flat bars or bulbs."""
    double_hull: ArrayLike = False


@dataclass(frozen=True)
class Limits:
    """Utilisation is stress_factor × the model's stress / allowable. Both are NaN where there is a gap."""

    allowable: Floats
    stress_factor: Floats
    working: Mapping[str, Any]
    remarks: Mapping[str, Bools] = field(default_factory=dict)
    gaps: Mapping[str, Bools] = field(default_factory=dict)
    """Why some cannot be assessed, and which."""


@dataclass(frozen=True)
class Buckling:
    utilisation: Floats
    """(panels, cases); NaN where there is a gap."""
    thickness: Floats
    """The one that was used."""
    working: Mapping[str, Any]
    """The steps that do not depend on the load, as arrays over the panels."""
    case_working: Mapping[str, Any]
    """Those that do, as arrays over (panels, cases)."""
    remarks: Mapping[str, Bools] = field(default_factory=dict)
    gaps: Mapping[str, Bools] = field(default_factory=dict)


class StrengthRule(Protocol):
    name: str
    title: str
    scantlings: str
    """What the rule wants the model to have: net or gross."""
    symbols: Mapping[str, tuple[str, str]]
    """For each key of the working: what it is, and its clause."""


class YieldingRule(StrengthRule, Protocol):
    def limits(self, members: Members) -> Limits:
        """For the membrane von Mises stress of shells, and the axial stress of line elements."""


class BucklingRule(StrengthRule, Protocol):
    buckling_scope: str
    """What the rule's buckling check is meant for."""

    def buckling(self, panels: Panels, movement: Floats) -> Buckling:
        """`movement` (panels, cases, 4, 2) is u and v, in mm, at the corners from (0, 0) round to (0, b)."""
