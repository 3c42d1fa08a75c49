"""A panel as both Common Structural Rules see it: a net rectangle with x along its longer side.

Compression is positive here.
"""

from dataclasses import dataclass, replace

import numpy as np

from fepost.arrays import Bools, Floats, column, given_or
from fepost.strength.csr_yielding import to_half_net
from fepost.strength.inputs import Panels, PanelStresses
from fepost.strength.sections import Profile

MAX_OPENING = 0.7
"""Of a side, up to which the tables reduce a panel's shear strength for an opening."""
RING_FRAME = 1 / 3
"""Of each side. Round a reinforced opening that is larger, the plating is the web of a ring frame."""


def deduction(corrosion_addition: Floats, gross: bool) -> Floats:
    """What comes off a modelled thickness, so that it lacks the whole corrosion addition."""
    return corrosion_addition * (1.0 if gross else 0.5)


def rectangle(panels: Panels) -> tuple[Floats, Floats]:
    """The sides of the equivalent rectangle, along the panel's own `a` and `b` (CSR Pt 1 Ch 8 Sec 4 2.3)."""
    a, b, shape = column(panels.a), column(panels.b), panels.outer_shape
    share = np.where(shape == "rectangular", 1, given_or(panels.area, a * b) / (a * b))
    long = (a >= b) | (shape == "triangular")
    a, b = np.where(long, a, a * share), np.where(long, b * share, b)
    shrink = np.where(shape == "triangular", 0.4 * b / a + 0.6, 1)
    return a * shrink, b / shrink


def stretched_corrugations(panels: Panels) -> Panels:
    """With α = 2 for each section of a corrugation (CSR Pt 1 Ch 8 Sec 5 3.2.1)."""
    corrugation = column(panels.shape, str) == "corrugation"
    if not corrugation.any():
        return panels
    return replace(panels, a=np.where(corrugation, 2 * column(panels.b), column(panels.a)))


def edge_ratio(first: Floats, second: Floats) -> tuple[Floats, Floats]:
    """The larger of two edge stresses, and ψ."""
    larger = np.maximum(first, second)
    # Beyond this ratio the larger stress is nothing beside the other, and no factor changes.
    psi = np.maximum(np.minimum(first, second) / np.where(larger > 0, larger, 1), -1e4)
    return larger, np.where(larger > 0, psi, 1)


def opening_factor(share_a: Floats, share_b: Floats) -> Floats:
    """r, from the opening's extent over each of the panel's sides."""
    return (1 - np.minimum(share_a, MAX_OPENING)) * (1 - np.minimum(share_b, MAX_OPENING))


def allowed_utilisation(structure: np.ndarray, static: Bools) -> Floats:
    """η_all of plating and corrugations."""
    dynamic = np.select([structure == "corrugation", structure == "corrugation-without-stool"], [0.9, 0.81], 1.0)
    return dynamic * np.where(static, 0.8, 1.0)


def unfit_shapes(panels: Panels) -> dict[str, Bools]:
    """The shapes for which neither rule has a method."""
    shape, free = column(panels.shape, str), column(panels.free_edges)
    return {
        "its corners give no equivalent rectangle": panels.outer_shape == "formless",
        "it has an opening, and the strips beside that are not known": (shape == "holed")
        & (column(panels.openings) == 0),
        "it has more than one free edge, and the rule has no buckling factor for that": free > 1,
        "it has a free edge, and is neither a rectangle nor a strip": (free == 1)
        & ~np.isin(panels.outer_shape, ("rectangular", "skewed", "strip")),
    }


@dataclass(frozen=True)
class NetPanel:
    """Columns (panels, 1), and stresses (panels, cases). Lengths are in mm and stresses in MPa."""

    sides: tuple[Floats, Floats]
    """Along the `a` and `b` of `Panels`."""
    a: Floats
    b: Floats
    t: Floats
    modulus: Floats
    nu: Floats
    yield_stress: Floats
    safety: Floats
    stress_factor: Floats
    profiles: list[Profile]
    free_long: Bools
    """Whether one of the longer sides is free."""
    free_short: Bools
    stiffened_across: Bools
    """Whether its stiffeners lie on the shorter sides."""
    sx: Floats
    psi_x: Floats
    sy: Floats
    psi_y: Floats
    tau: Floats
    mean_sx: Floats
    """For the stiffeners."""
    peak_at_support: Bools
    """With a free edge: whether the compression along it is known to be larger on the opposite side."""
    remarks: dict[str, Bools]
    gaps: dict[str, Bools]

    @classmethod
    def of(cls, panels: Panels, stresses: PanelStresses) -> "NetPanel":
        sides, addition = rectangle(panels), column(panels.corrosion_addition)
        long = sides[0] >= sides[1]
        modulus, nu, yield_stress, safety = map(
            column, (panels.youngs_modulus, panels.poissons_ratio, panels.yield_stress, panels.safety_factor)
        )
        t = given_or(panels.mean_thickness, panels.thickness) - deduction(addition, panels.gross)
        t = np.where(t > 0, t, np.nan)
        factor, remarks, _ = to_half_net(panels)
        *normal, shear = (-column(factor) * stress for stress in stresses.edges())
        free, free_along_a = column(panels.free_edges) == 1, column(panels.free_along_a, bool)
        strip = column(panels.shape, str) == "strip"
        if (free | strip).any():
            # Only the stress along a strip or a free edge counts.
            along, across = (np.where(free_along_a, normal[i], normal[2 - i]) for i in (0, 2))
            remarks["it is compressed across its free edge, and the rule's buckling factors leave that out"] = (
                free & ~strip & (across > 10) & (across > np.maximum(along, np.abs(shear)) / 4)
            )
            ignored = [free & ~free_along_a] * 2 + [strip | (free & free_along_a)] * 2
            normal = [np.where(zero, 0, stress) for zero, stress in zip(ignored, normal, strict=True)]
        rise = np.where(free_along_a, normal[0] - normal[1], normal[2] - normal[3]) if free.any() else column(0)
        x = [np.where(long, normal[i], normal[i + 2]) for i in (0, 1)]
        y = [np.where(long, normal[i + 2], normal[i]) for i in (0, 1)]
        given = stresses.at_stiffeners
        return cls(
            sides,
            np.maximum(*sides),
            np.minimum(*sides),
            t,
            modulus,
            nu,
            yield_stress,
            safety,
            column(factor),
            [
                Profile.of(stiffeners, deduction(given_or(stiffeners.corrosion_addition, addition), panels.gross))
                for stiffeners in panels.stiffeners
            ],
            free & (free_along_a == long),
            free & (free_along_a != long),
            (column(panels.shape, str) == "stiffener") & ~long,
            *edge_ratio(*x),
            *edge_ratio(*y),
            tau=np.abs(shear),
            mean_sx=(x[0] + x[1]) / 2 if given is None else -column(factor) * column(given),
            peak_at_support=rise * (column(panels.free_opposite) - 0.5) > 0,
            remarks=remarks,
            gaps={
                "no yield_stress is given": np.isnan(yield_stress),
                "no safety_factor is given": np.isnan(safety),
                "it needs a corrosion_addition less than its thickness": np.isnan(t),
                "its material is not isotropic": np.isnan(modulus * nu),
            },
        )

    @property
    def alpha(self) -> Floats:
        return self.a / self.b

    @property
    def spacing(self) -> Floats:
        return np.where(self.stiffened_across, self.a, self.b)

    @property
    def span(self) -> Floats:
        return np.where(self.stiffened_across, self.b, self.a)

    @property
    def free(self) -> Bools:
        return self.free_long | self.free_short

    def edge_ratios(self) -> dict[str, np.ndarray]:
        """For the working."""
        ratios: dict[str, np.ndarray] = {"psi_x": self.psi_x, "psi_y": self.psi_y}
        if self.free.any():
            side = np.where(self.peak_at_support, "opposite side", "free edge")
            ratios["larger_stress_at"] = np.where(self.free, side, "")
        return ratios

    def working(self) -> dict[str, np.ndarray]:
        return {
            "longer_side": self.a,
            "shorter_side": self.b,
            "net_thickness": self.t,
            "yield_stress": self.yield_stress,
            "youngs_modulus": self.modulus,
            "poissons_ratio": self.nu,
            "stress_factor": self.stress_factor,
            "free_edge": np.select([self.free_long, self.free_short], ["longer side", "shorter side"], ""),
        }


def at_openings(panels: Panels, net: NetPanel) -> tuple[Floats, Bools]:
    """r of holed panels, and which of them are so open that only their strips are checked.

    The strips alone would pass a large panel with a small opening, so the whole panel is checked as well.
    """
    holed = column(panels.shape, str) == "holed"
    shares = column(panels.opening_a) / net.sides[0], column(panels.opening_b) / net.sides[1]
    reinforced = column(panels.reinforced, bool)
    large = (np.maximum(*shares) > MAX_OPENING) | (reinforced & (np.minimum(*shares) > RING_FRAME))
    only_strips = holed & (column(panels.openings) == 1) & large
    return np.where(holed & ~reinforced, opening_factor(*shares), 1), only_strips


def opening_working(panels: Panels) -> dict[str, Floats]:
    """The sizes that r follows from; NaN where there is no bare opening."""
    bare = np.isin(column(panels.shape, str), ("holed", "strip")) & ~column(panels.reinforced, bool)
    sizes = {key: getattr(panels, key) for key in ("opening_a", "opening_b", "web_a", "web_b")}
    return {key: np.where(bare, column(size), np.nan) for key, size in sizes.items()}
