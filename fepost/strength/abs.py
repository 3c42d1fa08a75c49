"""ABS, Guidance Notes on cargo tank structures beyond 0.4L, 2004, updated 2018: net scantlings and yielding."""

from collections.abc import Mapping, Sequence

import numpy as np

from fepost.arrays import Bools, Floats
from fepost.strength.inputs import Members
from fepost.strength.protocol import Limits
from fepost.text import choose

KGF_PER_CM2 = 0.0980665
GROSS_MODEL_FACTOR = 1.05

# Mild steel, H32, H36 and H40: S_m of 1/7, and f_u of 5/Table 1, which has none for H40. Last: any stronger steel.
GRADE_YIELD = np.array([235.0, 315.0, 355.0, 390.0])
GRADE_REDUCTION = np.array([1.0, 0.95, 0.908, 0.875, np.nan])
GRADE_HOT_SPOT_LIMIT = np.array([4100.0, 4500.0, 4903.0, np.nan, np.nan]) * KGF_PER_CM2
MESH_SIZES = np.array([0.0, 1 / 5, 1 / 4, 1 / 3, 1 / 2, 1.0])
MESH_FACTORS = np.array([1.50, 1.25, 1.18, 1.12, 1.06, 1.00])
_GRADE_SLACK = 1.01
"""The grades' 2400, 3200, 3600 and 4000 kgf/cm² and their values in MPa differ by less than this."""

# Section 4, Table 1 and its note 3, in mm.
NOMINAL_CORROSION = {
    "deck/cargo": 1.0,
    "deck/ballast": 2.0,
    "side-shell": 1.5,
    "bottom": 1.0,
    "inner-bottom": 1.5,
    "bulkhead/between-cargo-tanks": 1.0,
    "bulkhead/other": 1.5,
    "deck-member/cargo": 1.5,
    "deck-member/ballast": 2.0,
    "double-bottom-member": 2.0,
    "vertical-member": 1.0,
    "other-member/cargo": 1.5,
    "other-member/ballast": 2.0,
    "forepeak": 1.5,
}

SYMBOLS = {
    "stress": ("membrane von Mises or axial stress, times stress_factor, in MPa", "5/3.7"),
    "yield_stress": ("f_y, in MPa", "5/3.7"),
    "strength_reduction": ("S_m", "1/7"),
    "mesh_factor": ("the limit over S_m·f_y, by mesh size", "5/Table 1"),
    "tensile_strength": ("f_u, in MPa; only on a mesh of the plate's thickness", "5/Table 1"),
    "fatigue_satisfactory": ("whether the job says that the detail passes its fatigue check", "5/Table 1"),
    "allowable": (
        "mesh_factor·S_m·f_y, in MPa. Where f_u is listed: at most f_u, and f_u itself if fatigue is satisfactory",
        "5/Table 1",
    ),
    "stress_factor": ("1 for a net model; for a gross one 1.05·t_g/t_n, or 1.05·SM_g/SM_n", "4/1"),
    "utilisation": ("stress/allowable", "5/3.7"),
}


def nominal_corrosion(place: str) -> float:
    """ABS's nominal design corrosion value in mm, for a `place` of its 4/Table 1.

    >>> strength.nominal_corrosion("deck/ballast")
    2.0
    """
    return NOMINAL_CORROSION[choose("place of ABS 4/Table 1", place, NOMINAL_CORROSION)]


def _grade(yield_stress: Floats) -> np.ndarray:
    """The weakest listed grade that is not weaker than the steel; one past the last if there is none."""
    return np.searchsorted(GRADE_YIELD * _GRADE_SLACK, yield_stress)


def _is_listed(yield_stress: Floats) -> Bools:
    return np.abs(yield_stress / GRADE_YIELD.take(_grade(yield_stress), mode="clip") - 1) < _GRADE_SLACK - 1


def steel(members: Members) -> tuple[Floats, dict[str, Bools], dict[str, Bools]]:
    """S_m, with its remarks and gaps."""
    yield_stress, given = np.asarray(members.yield_stress, float), np.asarray(members.strength_reduction, float)
    grade = _grade(yield_stress)
    between = np.isnan(given) & (grade < len(GRADE_YIELD)) & ~_is_listed(yield_stress)
    reduction = np.where(np.isnan(given), GRADE_REDUCTION[grade], given)
    gaps = {
        "no yield_stress is given": np.isnan(yield_stress),
        "1/7 has no S_m above 390 MPa: give strength_reduction": np.isnan(reduction) & ~np.isnan(yield_stress),
    }
    return reduction, {"1/7 does not list this steel, so the next stronger grade's S_m is used": between}, gaps


def net_scantlings(members: Members) -> tuple[Floats, Floats, dict[str, Bools]]:
    """The net thickness, and the factor on the model's stress (4/1), with their gaps."""
    thickness = np.asarray(members.thickness, float)
    if not members.gross:
        return thickness, np.ones(()), {}
    if members.is_line:
        ratio = np.asarray(members.section_modulus_ratio, float)
        gap = "a gross model's line elements need a section_modulus_ratio (4/1)"
        return thickness, GROSS_MODEL_FACTOR * ratio, {gap: np.isnan(ratio)}
    net = thickness - np.asarray(members.corrosion_addition, float)
    net = np.where(net > 0, net, np.nan)
    gap = "a gross model's plates need a corrosion_addition less than their thickness (4/1)"
    return net, GROSS_MODEL_FACTOR * thickness / net, {gap: np.isnan(net)}


class Abs2018:
    name = "abs-2018"
    title = "ABS Guidance Notes on cargo tank structures beyond 0.4L, 2004, updated 2018"
    scantlings = "net"
    sources: Sequence[str] = ()
    tells_static = False

    def needs(self, ship_type: str | None) -> Mapping[str, str]:
        return {}

    def out_of_scope(self, ship_type: str | None, length: float | None) -> list[str]:
        other, short = ship_type not in (None, "oil-tanker"), length is not None and length < 150
        reason = "its scope (clause 1/1) is oil carriers of 150 m or more, and this ship is not one"
        return [reason] if other or short else []


class AbsYielding(Abs2018):
    symbols: Mapping[str, tuple[str, str]] = SYMBOLS
    fine_size: float | None = None

    def limits(self, members: Members, static: bool = False) -> Limits:
        yield_stress, size = np.asarray(members.yield_stress, float), np.asarray(members.mesh_size, float)
        reduction, remarks, gaps = steel(members)
        _, factor, net_gaps = net_scantlings(members)
        # A size between two rows takes the coarser row's limit.
        mesh_factor = MESH_FACTORS[np.searchsorted(MESH_SIZES[:-1] * 1.005, size)]
        allowable = mesh_factor * reduction * yield_stress
        given = np.asarray(members.tensile_strength, float)
        tabled = GRADE_HOT_SPOT_LIMIT[_grade(yield_stress)]
        tensile = np.where(np.isnan(given) & _is_listed(yield_stress), tabled, given)
        raised = np.asarray(members.fatigue_satisfactory) & ~np.isnan(tensile)
        allowable = np.where(size == 0, np.where(raised, tensile, np.fmin(allowable, tensile)), allowable)
        working = {"yield_stress": yield_stress, "strength_reduction": reduction, "mesh_factor": mesh_factor}
        if (size == 0).any():
            working["tensile_strength"] = np.where(size == 0, tensile, np.nan)
            working["fatigue_satisfactory"] = np.asarray(members.fatigue_satisfactory)
        return Limits(
            np.where(np.isnan(reduction * yield_stress), np.nan, allowable), factor, working, remarks, gaps | net_gaps
        )
