"""What a strength rule is given. A field is one value for all, or an array with one for each; NaN if not given.

Lengths are in mm and stresses in MPa, with tension positive.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from fepost.arrays import Bools, Floats, Ints, column, dot


@dataclass(frozen=True, kw_only=True)
class Members:
    """Elements or panels. A field is one value for all, or an array (members,); NaN if it is not given.

    Lengths are in mm and stresses in MPa.

    >>> members = strength.Members(yield_stress=[235, 315, 355], thickness=14)
    >>> strength.yielding_rule("abs-2018").limits(members).allowable.shape
    (3,)
    """

    yield_stress: ArrayLike
    """The specified minimum."""
    thickness: ArrayLike = np.nan
    """As modelled."""
    is_line: bool = False
    """True for rods and beams."""
    gross: bool = False
    """Whether the model has gross scantlings."""
    corrosion_addition: ArrayLike = np.nan
    """Gross less net thickness."""
    section_modulus_ratio: ArrayLike = np.nan
    """Gross over net, of the member whose flange a line element is."""
    strength_reduction: ArrayLike = np.nan
    """S_m, for a steel that the rule does not list."""
    material_factor: ArrayLike = np.nan
    """k, likewise."""
    tensile_strength: ArrayLike = np.nan
    """ABS: f_u."""
    mesh_size: ArrayLike = 1.0
    """As a fraction of the stiffener spacing; 0 for a mesh of the plate's thickness."""
    fatigue_satisfactory: ArrayLike = False
    """Whether the detail passes its fatigue check, which raises a fine mesh's limit."""
    structure: ArrayLike = ""
    """non-tight, tight, bottom, transverse-bulkhead, corrugation or corrugation-without-stool."""
    fine_mesh: ArrayLike = False
    """CSR: whether the limits of a 50 × 50 mm mesh hold."""
    at_weld: ArrayLike = True
    """CSR: whether an element of a fine mesh lies at a weld."""
    stress_concentration: ArrayLike = False
    """CSR-OT: caps the yield stress at 315 MPa under dynamic loads."""


@dataclass(frozen=True, kw_only=True)
class Stiffeners:
    """The stiffener on one of each panel's longer sides, as modelled. A field is one value, or an array (panels,).

    Lengths are in mm and stresses in MPa.

    >>> tee = strength.Stiffeners(kind="tee", web_height=300, web_thickness=10, flange_width=120, flange_thickness=14)
    >>> strength.Panels(a=4000, b=800, thickness=14, yield_stress=315, stiffeners=(tee,)).has_stiffeners
    True
    """

    kind: ArrayLike
    """flat-bar, bulb, angle or tee; "" where there is none. A bulb is given as its equivalent angle."""
    web_height: ArrayLike
    """Without the flange."""
    web_thickness: ArrayLike
    flange_width: ArrayLike = 0.0
    flange_thickness: ArrayLike = 0.0
    yield_stress: ArrayLike = np.nan
    """Default: the panel's, as for the corrosion addition."""
    corrosion_addition: ArrayLike = np.nan
    span: ArrayLike = np.nan
    """Default: the panel's longer side."""
    tripping_spacing: ArrayLike = np.nan
    """Default: the span."""
    sniped_ends: ArrayLike = 0
    """0, 1 or 2."""
    stress_ratio: ArrayLike = 1.0
    """The axial stress at the top of the web over that at the plate."""


@dataclass(frozen=True, kw_only=True)
class Panels(Members):
    """Plate panels, with x along `a`. A field is one value for all, or an array (panels,); NaN if it is not given.

    Lengths are in mm and stresses in MPa. `thickness` is the least in each panel.

    >>> panels = strength.Panels(a=2400, b=800, thickness=[12, 14], yield_stress=315)
    >>> strength.buckling_rule("abs-2018").buckling(panels, strength.PanelStresses(along=-100)).utilisation.shape
    (2, 1)
    """

    a: ArrayLike
    """The side along x."""
    b: ArrayLike
    """The side across it."""
    shape: ArrayLike = "rectangular"
    """Or skewed, irregular, triangular, curved, holed, strip, corrugation, stiffener or formless.

    A triangle's `a` is its longest median, and a curved panel's runs along its axis. A strip lies beside an opening or
    a bracket's free edge, with `a` along that: only its stress along `a` and its shear count. A corrugation is
    a flange or a web, with its stresses at one section. Under the CSR, `stiffener` is the plating of stiffeners that
    run along `a`, even where `b` is longer: only their modes count.
    """
    area: ArrayLike = np.nan
    """With any openings. Default: a·b."""
    mean_thickness: ArrayLike = np.nan
    youngs_modulus: ArrayLike = 206000.0
    poissons_ratio: ArrayLike = 0.3
    free_edges: ArrayLike = 0
    """How many sides have no support."""
    bare_edges: ArrayLike = 0
    """How many have none in the model, though they may be taken as supported."""
    free_along_a: ArrayLike = True
    """Whether a free edge runs along `a`."""
    opening_a: ArrayLike = np.nan
    """The extent of a holed panel's openings along `a`."""
    opening_b: ArrayLike = np.nan
    """The same along `b`."""
    face_plate_area: ArrayLike = 0.0
    """The least section round those openings."""
    flanged_stiffeners: ArrayLike = False
    """True between angles or tees, false between flat bars or bulbs."""
    double_hull: ArrayLike = False
    """ABS: whether it lies in a double bottom or side."""
    straight_edges: ArrayLike = False
    """Whether the structure round it keeps its edges straight: method A, and not B."""
    safety_factor: ArrayLike = 1.0
    """CSR: S."""
    long_edge_factor: ArrayLike = np.nan
    """F_long. Default: from the stiffeners."""
    short_edge_factor: ArrayLike = 1.0
    """F_tran."""
    stiffeners: tuple[Stiffeners, ...] = ()
    """One for each of the two longer sides, or one that stands for both."""
    check_stiffeners: bool = True
    check_slenderness: bool = False
    """Whether a slenderness limit that is not met counts in the utilisation, besides giving a remark."""
    free_opposite: ArrayLike = np.nan
    """1 if the free edge is side 4-3 or 4-1, and 0 if it is 1-2 or 2-3. Default: the one with more compression."""
    clamped_edges: ArrayLike = ""
    """long, short or all."""
    radius: ArrayLike = np.nan
    """Of a curved panel. Infinite for one that is to be checked as if it were rolled flat."""
    single_field: ArrayLike = False
    """Whether a curved panel lies between plane ones, as a bilge strake does."""
    outline: ArrayLike = "rectangular"
    """The shape that a holed panel would have without its openings."""
    openings: ArrayLike = 0
    """How many a holed panel has. Give it only if you check the strips beside them too, as panels of their own."""
    reinforced: ArrayLike = False
    """Whether line elements or plates ring those openings."""
    web_a: ArrayLike = np.nan
    """For a strip: the side of the holed panel along which `opening_a` is measured."""
    web_b: ArrayLike = np.nan
    side_frames: ArrayLike = False
    """Whether it lies between the side frames of a single-skin bulk carrier."""
    tripping_brackets: ArrayLike = 0
    """0, 1 or 2, on each of those frames."""

    @property
    def has_stiffeners(self) -> bool:
        return any((np.asarray(side.kind) != "").any() for side in self.stiffeners)

    @property
    def outer_shape(self) -> np.ndarray:
        """A column of each panel's `shape`, or its `outline` if it is holed."""
        shape = column(self.shape, str)
        return np.where(shape == "holed", column(self.outline, str), shape)


@dataclass(frozen=True, kw_only=True)
class PanelStresses:
    """The stresses in panels and the pressure on them, in MPa. Tension is positive.

    A field is one value, one for each panel, or an array (panels, cases).

    >>> stresses = strength.PanelStresses(along=[[-100, -120, 40]], shear=30)
    >>> panel = strength.Panels(a=2400, b=800, thickness=14, yield_stress=315)
    >>> strength.buckling_rule("abs-2018").buckling(panel, stresses).utilisation.shape
    (1, 3)
    """

    along: ArrayLike = 0.0
    """Along `a`, on side 1-2."""
    along_opposite: ArrayLike | None = None
    """On side 4-3. Default: the same."""
    across: ArrayLike = 0.0
    """Along `b`, on side 2-3."""
    across_opposite: ArrayLike | None = None
    """On side 4-1. Default: the same."""
    shear: ArrayLike = 0.0
    at_stiffeners: ArrayLike | None = None
    """The mean stress along the longer sides. Default: the mean of the two there."""
    pressure: ArrayLike = 0.0
    """Positive on the plate's side, negative on the stiffeners'."""
    static: ArrayLike = False
    """True in a case without dynamic loads."""
    remarks: Mapping[str, Bools] = field(default_factory=dict)
    """From the rule that derived them."""
    either_side: ArrayLike = False
    """True where it is not known on which side the pressure acts, so that each mode takes the worse."""

    def edges(self) -> tuple[Floats, Floats, Floats, Floats, Floats]:
        """The first five fields, as arrays (panels or 1, cases or 1)."""
        along = self.along if self.along_opposite is None else self.along_opposite
        across = self.across if self.across_opposite is None else self.across_opposite
        return column(self.along), column(along), column(self.across), column(across), column(self.shear)


def of_edges(stresses: Iterable[Floats]) -> PanelStresses:
    """The reverse of `PanelStresses.edges`."""
    f1, f2, g1, g2, shear = stresses
    return PanelStresses(along=f1, along_opposite=f2, across=g1, across_opposite=g2, shear=shear)


@dataclass(frozen=True)
class Plating:
    """The elements of panels, one panel after the other. Lengths are in mm, areas in mm² and stresses in MPa.

    One panel of two equal elements, at −90 and −110 MPa:

    >>> at, stress = np.array([[-600.0, 0], [600, 0]]), np.array([[[-90.0, 0, 0]], [[-110, 0, 0]]])
    >>> plating = strength.Plating(start=np.array([0]), at=at, area=np.full(2, 960e3), stress=stress)
    >>> plating.mean(plating.stress).tolist()
    [[[-100.0, 0.0, 0.0]]]
    """

    start: Ints
    """Each panel's first element."""
    at: Floats
    """(elements, 2): the centres, from the panel's centre, along `a` and `b`."""
    area: Floats
    stress: Floats
    """(elements, cases, 3): membrane stress along `a`, along `b`, and shear."""

    @property
    def panel(self) -> Ints:
        return np.repeat(np.arange(len(self.start)), np.diff(self.start, append=len(self.area)))

    def mean(self, values: Floats) -> Floats:
        """Each panel's mean of (elements, ...), weighted by area."""
        area = self.area.reshape(-1, *[1] * (values.ndim - 1))
        return np.add.reduceat(area * values, self.start) / np.add.reduceat(area, self.start)

    def fit(self, terms: Floats, values: Floats) -> Floats:
        """(panels, terms, cases): the factors of `fit_weights` for values (elements, cases). Kept for scripts."""
        return np.add.reduceat(self.fit_weights(terms)[:, :, None] * values[:, None], self.start)

    def fit_weights(self, terms: Floats) -> Floats:
        """(elements, terms): the share of each element's value in each factor of its panel's fit by least squares.

        The `terms` (elements, terms) are of order 1, and the first is the constant. Another that a panel's elements do
        not tell apart from it gets zero.
        """
        panel = self.panel
        share = (self.area / np.add.reduceat(self.area, self.start)[panel])[:, None]
        middle = self.mean(terms[:, 1:])[panel]
        spread = terms[:, 1:] - middle
        sizes, axes = np.linalg.eigh(np.nan_to_num(self.mean(spread[:, :, None] * spread[:, None, :])))
        inverse = (axes / np.where(sizes > 1e-4, sizes, np.inf)[:, None, :]) @ axes.mT
        slopes = share * np.einsum("nij,nj->ni", inverse[panel], spread)
        return np.hstack([share - dot(middle, slopes)[:, None], slopes])


@dataclass(frozen=True, kw_only=True)
class Pillars:
    """Pillars, struts and cross ties, with their net sections. A field is one value, or an array (pillars,).

    Lengths are in mm, section properties in powers of mm, and stresses in MPa.

    >>> tube = dict(area=6000, inertia_y=27e6, inertia_z=27e6, torsion_constant=54e6)
    >>> pillars = strength.Pillars(yield_stress=315, length=[3000, 6000], **tube)
    >>> strength.buckling_rule("csr-2024").pillars(pillars, -100).utilisation.shape
    (2, 1)
    """

    yield_stress: ArrayLike
    length: ArrayLike
    area: ArrayLike
    inertia_y: ArrayLike
    inertia_z: ArrayLike
    torsion_constant: ArrayLike
    warping_constant: ArrayLike = 0.0
    shear_centre: ArrayLike = 0.0
    """Its distance from the centroid."""
    fixed_ends: ArrayLike = 0
    """0, 1 or 2; the others are pinned."""
    youngs_modulus: ArrayLike = 206000.0
    poissons_ratio: ArrayLike = 0.3


@dataclass(frozen=True, kw_only=True)
class Corrugations:
    """Units of a corrugated bulkhead, each a web with half a flange on either side, with their net sections."""

    yield_stress: ArrayLike
    length: ArrayLike
    area: ArrayLike
    inertia: ArrayLike
    """For bending out of the bulkhead's plane."""
    fixed_ends: ArrayLike = 0
    """0, 1 or 2; the others are pinned."""
    without_stool: ArrayLike = False
    youngs_modulus: ArrayLike = 206000.0


@dataclass(frozen=True, kw_only=True)
class Girders:
    """Main supporting members, with their net scantlings. A field is one value, or an array (girders,).

    Lengths are in mm, moments of inertia in mm⁴ and stresses in MPa. A demand whose inputs are not given is left out.

    >>> sizes = dict(web_height=1200, web_thickness=12, flange_width=[300, 400], flange_thickness=20)
    >>> len(strength.buckling_rule("abs-2018").girders(strength.Girders(yield_stress=315, **sizes)).utilisation)
    2
    """

    yield_stress: ArrayLike
    web_height: ArrayLike
    web_thickness: ArrayLike
    flange_width: ArrayLike
    flange_thickness: ArrayLike
    outstand: ArrayLike = np.nan
    """The flange's larger reach from the web. Default: half its width."""
    tripping_spacing: ArrayLike = np.nan
    cut_out_depth: ArrayLike = np.nan
    span: ArrayLike = np.nan
    inertia: ArrayLike = np.nan
    """With its effective plating, as for the longitudinals that it carries."""
    longitudinal_span: ArrayLike = np.nan
    longitudinal_spacing: ArrayLike = np.nan
    longitudinal_inertia: ArrayLike = np.nan
    youngs_modulus: ArrayLike = 206000.0


@dataclass(frozen=True, kw_only=True)
class BracketToes:
    """The plate element and the face plate's bar at bracket toes of a coarse model (CSR-OT, Table B.3.2).

    A field is one value, or an array (toes,). Lengths are in mm, areas in mm² and stresses in MPa. `b1` and `b2` are
    the element's two heights, as that table marks them.

    >>> toes = strength.BracketToes(yield_stress=315, thickness=[14, 16], b1=300, b2=500, leg_length=1500)
    >>> len(strength.yielding_rule("csr-ot").bracket_toes(toes, plate=150, bar=0).utilisation)
    2
    """

    yield_stress: ArrayLike
    material_factor: ArrayLike = np.nan
    thickness: ArrayLike
    b1: ArrayLike
    b2: ArrayLike
    leg_length: ArrayLike
    """R_a."""
    bar_area: ArrayLike = 0.0
    """The section of the face plate's bar."""
