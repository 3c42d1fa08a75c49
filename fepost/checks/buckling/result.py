"""The findings of the buckling check."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fepost.arrays import Floats, Ints
from fepost.records.values import BY_NAME, NOT_IN_JSON, Label, Vector

if TYPE_CHECKING:
    from fepost.checks.buckling.reassessment import Reassessment


@dataclass(frozen=True)
class PanelPlace:
    name: str
    group: str | None
    """The group, set or property that holds most of it."""
    shape: str
    centre: Vector
    area: float
    shells: Ints = field(metadata=NOT_IN_JSON, repr=False, compare=False)
    """Indices into the mesh's shells."""
    outline: Ints = field(metadata=NOT_IN_JSON, repr=False, compare=False)
    """Indices into the mesh's nodes, in order round its outer edge."""


@dataclass(frozen=True)
class PanelLeftOut(PanelPlace):
    reason: str


@dataclass(frozen=True)
class PanelResult(PanelPlace):
    corners: list[Label]
    edges: list[str]
    """What supports sides 1-2, 2-3, 3-4 and 4-1."""
    stiffeners: list[Label | None]
    """A line element on each of those sides."""
    a: float
    b: float
    thickness: float
    case: str
    """The one that governs."""
    mode: str
    utilisation: float
    passed: bool
    factors: Mapping[str, Any]
    """Empty unless the panel is named, fails, or is among the worst."""
    cases: Mapping[str, Mapping[str, Any]]
    rules: str = ""
    part: str | None = None
    """The strip or the section that governs, if that is not the whole panel. `a`, `b` and `thickness` are its own."""
    by_corners: float | None = None
    """The largest utilisation with the stresses from each source, where both were worked out."""
    by_elements: float | None = None
    warnings: Sequence[str] = ()
    """Empty unless it has `factors`."""


@dataclass(frozen=True)
class MemberResult:
    """A pillar, a girder, or a unit of a corrugated bulkhead."""

    name: str
    kind: str
    elements: list[Label]
    case: str | None
    mode: str
    utilisation: float
    passed: bool
    factors: Mapping[str, Any]
    centre: Vector | None = field(default=None, metadata=NOT_IN_JSON)
    shells: Ints | tuple[()] = field(default=(), metadata=NOT_IN_JSON, repr=False, compare=False)
    rules: str = ""


@dataclass(frozen=True)
class PanelGroup:
    name: str
    panels: int
    failed: int
    worst: str
    utilisation: float


@dataclass(frozen=True)
class BucklingResult:
    """The check as a whole. Its panels stand beside it, in `Outcome.panels`."""

    cases: list[str]
    panels: int
    failed: int
    """Panels and members."""
    area: float
    assessed_share: float
    groups: list[PanelGroup]
    members: list[MemberResult]
    left_out: list[PanelLeftOut]
    utilisation: Floats = field(metadata=NOT_IN_JSON, repr=False)
    """(panels, cases), in the order of `Outcome.panels`."""
    shell_utilisation: Floats = field(metadata=NOT_IN_JSON, repr=False)
    """For each shell of the mesh, its panel's; NaN where it has none."""
    reassessment: "Reassessment" = field(metadata=NOT_IN_JSON, repr=False, compare=False)

    def check_again(
        self,
        panels: str | Sequence[str] | None = None,
        thickness: ArrayLike | None = None,
        yield_stress: ArrayLike | None = None,
        keep_forces: bool = False,
    ) -> Floats:
        """The utilisation (panels, cases) with another thickness or steel, and all other inputs as they were.

        `panels` are names, by default all of `Outcome.panels`. A name may come more than once, and a single name is
        checked with each of the values. `thickness`, in mm as it is modelled, and `yield_stress`, in MPa, are one value
        or one for each panel. Stiffeners stay as they are. So do the stresses, unless `keep_forces` scales them by the
        old thickness over the new.

        >>> outcome.buckling.check_again("web, bay 2", thickness=[8, 10, 12]).shape
        (3, 2)
        """
        if isinstance(panels, str):
            panels = [panels] * max(np.asarray(value, object).size for value in (thickness, yield_stress))
        names = list(self.reassessment.rows if panels is None else panels)
        return self.reassessment.utilisation(names, thickness, yield_stress, keep_forces)


@dataclass(frozen=True)
class Values:
    buckling: BucklingResult | None = None
    panels: Mapping[str, PanelResult] = field(default_factory=dict, metadata=BY_NAME)
