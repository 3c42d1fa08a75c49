"""What a yielding or buckling rule set does, and what it gives back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, reduce
from typing import Any, Protocol, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike

from fepost.arrays import Bools, Floats
from fepost.strength.inputs import BracketToes, Corrugations, Girders, Members, Panels, PanelStresses, Pillars, Plating
from fepost.strength.stress_fit import StressFit


@dataclass(frozen=True)
class Limits:
    """What `YieldingRule.limits` returns. Utilisation is `stress_factor` × the model's stress / `allowable`.

    Each is one value, or an array (members,), and is NaN where `gaps` says so. `allowable` is in MPa. A gross model
    under ABS has 1.05·t/(t − t_c):

    >>> members = strength.Members(yield_stress=235, thickness=12, corrosion_addition=2, gross=True)
    >>> round(float(strength.yielding_rule("abs-2018").limits(members).stress_factor), 6)
    1.26
    """

    allowable: Floats
    stress_factor: Floats
    working: Mapping[str, Any]
    """The steps to the limits, with keys from the rule's `symbols`."""
    remarks: Mapping[str, Bools] = field(default_factory=dict)
    """Warnings, each with a mask of the members that it holds for."""
    gaps: Mapping[str, Bools] = field(default_factory=dict)
    """Why some cannot be assessed, and which."""


@dataclass(frozen=True)
class Checked:
    """The utilisations of a strength check, with its working. Every array broadcasts over (places, cases).

    >>> modes = {"plate": np.array([[0.6, 0.9]]), "stiffener": np.array([[0.7, 0.4]])}
    >>> strength.Checked(modes, working={}).utilisation.tolist()
    [[0.7, 0.9]]
    """

    modes: Mapping[str, Floats]
    """The utilisation in each way of failing, where 1 is the limit; NaN where there is a gap."""
    working: Mapping[str, Any]
    """The steps that do not depend on the load."""
    case_working: Mapping[str, Any] = field(default_factory=dict)
    """Those that do. The arrays at its top are the values that even a brief result shows."""
    remarks: Mapping[str, Bools] = field(default_factory=dict)
    """Warnings, each with a mask of the places that it holds for."""
    gaps: Mapping[str, Bools] = field(default_factory=dict)
    """Why some places cannot be assessed, each with its mask."""

    @cached_property
    def utilisation(self) -> Floats:
        """(places, cases): the largest of the modes."""
        return reduce(np.maximum, self.modes.values())


@dataclass(frozen=True, kw_only=True)
class Buckling(Checked):
    """What `BucklingRule.buckling` returns: a `Checked`, with the sizes in mm of what was checked.

    The working of the panels' nth stiffeners stands under "stiffener_n".

    >>> panel = strength.Panels(a=2400, b=800, thickness=14, corrosion_addition=2, gross=True, yield_stress=315)
    >>> strength.buckling_rule("abs-2018").buckling(panel, strength.PanelStresses(along=-100)).thickness.item()
    12.0
    """

    a: Floats
    """The rectangle that was checked, with its net thickness."""
    b: Floats
    thickness: Floats


class StrengthRule(Protocol):
    name: str
    title: str
    scantlings: str
    """What the rule wants the model to have: net or gross."""
    symbols: Mapping[str, tuple[str, str]]
    """For each key of the working: what it is, and its clause."""
    sources: Sequence[str]
    """Where the check rests on anything but the rule's own text."""
    tells_static: bool
    """Whether a case without dynamic loads has limits of its own."""

    def needs(self, ship_type: str | None) -> Mapping[str, str]:
        """The keys that a job must give for this `ship_type`, each with what it means and where the rule gives it.

        >>> "safety_factor" in strength.buckling_rule("csr-2024").needs("bulk-carrier")
        True
        """

    def out_of_scope(self, ship_type: str | None, length: float | None) -> list[str]:
        """Why the rule is not meant for a ship of this `ship_type` and `length` in m; empty if it is.

        >>> strength.yielding_rule("abs-2018").out_of_scope("oil-tanker", 234)
        []
        """


class YieldingRule(StrengthRule, Protocol):
    """What `yielding_rule` returns: one rule's allowable stresses.

    >>> strength.yielding_rule("abs-2018").scantlings
    'net'
    """

    fine_size: float | None
    """The side of the square, in mm, over which a fine mesh's stress is averaged, if the rule has one."""

    def limits(self, members: Members, static: bool = False) -> Limits:
        """The limits of `members`: on the membrane von Mises stress of shells, and the axial stress of line elements.

        `static` is true for a load case without dynamic loads. ABS allows S_m·f_y, and S_m is 0.95 at 315 MPa:

        >>> members = strength.Members(yield_stress=[235, 315])
        >>> strength.yielding_rule("abs-2018").limits(members).allowable.round(2).tolist()
        [235.0, 299.25]
        """


class BucklingRule(StrengthRule, Protocol):
    """What `buckling_rule` returns: one rule's buckling check of plate panels and their stiffeners.

    >>> strength.buckling_rule("abs-2018").scantlings
    'net'
    """

    scope: str
    """What the check is meant for."""
    not_covered: Mapping[str, str]
    """What this check leaves out, by what a model must have for that to matter.

    That is one of "panels", "stiffeners", "face plates", "shell profiles" and "pillars".
    """
    checks_stiffeners: bool
    """Whether a job checks them unless it is told not to."""
    uses_pressure: bool
    edge_cases: bool
    """Whether it allows for clamped edges and for side frames."""
    routes: Sequence[str]
    """Where a panel's stresses may come from: "elements", and "corners" for a `CornerRule`. The first is usual."""

    def unfit(self, panels: Panels) -> dict[str, Bools]:
        """Why the rule has no method for the shapes of some `panels`: each reason, with a mask of those panels.

        >>> panel = strength.Panels(a=2400, b=800, thickness=14, yield_stress=315)
        >>> [reason for reason, mask in strength.buckling_rule("abs-2018").unfit(panel).items() if mask.any()]
        []
        """

    def from_elements(self, panels: Panels, plating: Plating) -> PanelStresses:
        """The rule's reference stresses (panels, cases) in `panels`, from the stresses of their `plating`.

        A uniform stress stays as it is:

        >>> panel = strength.Panels(a=2400, b=800, thickness=14, yield_stress=315)
        >>> at, stress = np.array([[-800.0, 0], [0, 0], [800, 0]]), np.full((3, 1, 3), [-100.0, 0, 0])
        >>> plating = strength.Plating(np.array([0]), at, np.full(3, 640e3), stress)
        >>> strength.buckling_rule("csr-2024").from_elements(panel, plating).along.round(6).tolist()
        [[-100.0]]
        """
        return self.from_fit(panels, StressFit.of(panels, plating))

    def from_fit(self, panels: Panels, fit: StressFit) -> PanelStresses:
        """The same, from stresses that are already reduced."""

    def buckling(self, panels: Panels, stresses: PanelStresses) -> Buckling:
        """Check `panels` under these `stresses`. The utilisation is (panels, cases), and 1 is the limit.

        >>> panels = strength.Panels(a=2400, b=800, thickness=[12, 14], yield_stress=315, corrosion_addition=0)
        >>> stresses = strength.PanelStresses(along=-150, across=-30, shear=40)
        >>> strength.buckling_rule("csr-2024").buckling(panels, stresses).utilisation.shape
        (2, 1)
        """


@runtime_checkable
class CornerRule(Protocol):
    def from_corners(self, panels: Panels, movement: Floats) -> PanelStresses:
        """The stresses (panels, cases) in `panels` from the displacements of their corners. Only "abs-2018" has this.

        `movement` (panels, cases, 4, 2) is u and v, in mm, at the corners from (0, 0) round to (0, b).

        >>> panel = strength.Panels(a=2400, b=800, thickness=14, yield_stress=315)
        >>> shortened = np.array([[[[0.0, 0], [-1, 0], [-1, 0], [0, 0]]]])
        >>> strength.buckling_rule("abs-2018").from_corners(panel, shortened).along.shape
        (1, 1)
        """


@runtime_checkable
class ColumnRule(Protocol):
    def deduction(self, corrosion_addition: Floats, gross: bool) -> Floats:
        """What to take off a column's modelled thickness to get the net one."""

    def pillars(self, pillars: Pillars, stress: ArrayLike, static: ArrayLike = False) -> Checked:
        """Check `pillars` under a mean axial `stress` (pillars, cases) in MPa. Only the two CSRs have this.

        Tension is positive. `static` is true in a load case without dynamic loads.

        >>> tube = dict(area=6000, inertia_y=27e6, inertia_z=27e6, torsion_constant=54e6)
        >>> pillar = strength.Pillars(yield_stress=315, length=3000, **tube)
        >>> strength.buckling_rule("csr-2024").pillars(pillar, [[-100, -150]]).utilisation.shape
        (1, 2)
        """

    def corrugations(self, units: Corrugations, stress: ArrayLike, static: ArrayLike = False) -> Checked:
        """Likewise."""


@runtime_checkable
class GirderRule(Protocol):
    def girders(self, girders: Girders) -> Checked:
        """Check the proportions and the stiffness of `girders`, with a row for each. Only "abs-2018" has this.

        >>> sizes = dict(web_height=1200, web_thickness=12, flange_width=[300, 400], flange_thickness=20)
        >>> len(strength.buckling_rule("abs-2018").girders(strength.Girders(yield_stress=315, **sizes)).utilisation)
        2
        """


@runtime_checkable
class BracketToeRule(Protocol):
    def bracket_toes(self, toes: BracketToes, plate: ArrayLike, bar: ArrayLike, static: ArrayLike = False) -> Checked:
        """Screen bracket `toes`: one with a utilisation over 1 needs a fine mesh. Only "csr-ot" has this.

        `plate` is the plate's von Mises stress and `bar` the bar's axial stress, each (toes, cases) in MPa. `static` is
        true in a load case without dynamic loads.

        >>> toe = strength.BracketToes(yield_stress=315, thickness=14, b1=300, b2=500, leg_length=1500)
        >>> strength.yielding_rule("csr-ot").bracket_toes(toe, plate=[[150, 180]], bar=0).utilisation.shape
        (1, 2)
        """
