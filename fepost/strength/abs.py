"""ABS, Guidance Notes on cargo tank structures beyond 0.4L, 2004, updated 2018: 4/1, 5/3, 5/5 and Appendix 1."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from fepost.arrays import Bools, Floats
from fepost.strength.protocol import Buckling, Limits, Members, Panels

KGF_PER_CM2 = 0.0980665
PROPORTIONAL_LIMIT = 0.6
GROSS_MODEL_FACTOR = 1.05

# Section 5, Table 1. The grades are mild steel, HT32 and HT36.
GRADE_YIELD = np.array([235.0, 315.0, 355.0])
GRADE_REDUCTION = np.array([1.0, 0.95, 0.908, np.nan])
GRADE_HOT_SPOT_LIMIT = np.array([4100.0, 4500.0, 4903.0, np.nan]) * KGF_PER_CM2
MESH_SIZES = np.array([0.0, 1 / 5, 1 / 4, 1 / 3, 1 / 2, 1.0])
MESH_FACTORS = np.array([1.50, 1.25, 1.18, 1.12, 1.06, 1.00])
_GRADE_SLACK = 1.01
"""The grades' 2400, 3200 and 3600 kgf/cm² and their values in MPa differ by less than this."""

SYMBOLS = {
    "stress": ("membrane von Mises or axial stress, times stress_factor, in MPa", "5/3.7"),
    "yield_stress": ("f_y, in MPa", "5/3.7"),
    "strength_reduction": ("S_m", "5/Table 1"),
    "mesh_factor": ("the limit over S_m·f_y, by mesh size", "5/Table 1"),
    "allowable": ("mesh_factor·S_m·f_y, or f_u on a mesh of the plate's thickness, in MPa", "5/Table 1"),
    "stress_factor": ("1 for a net model; for a gross one 1.05·t_g/t_n, or 1.05·SM_g/SM_n", "4/1"),
    "youngs_modulus": ("E, in MPa", "A1/3"),
    "poissons_ratio": ("ν", "A1/3"),
    "c1": ("C_1", "A1/Table 1, I.D"),
    "c2": ("C_2", "A1/Table 1, I.D"),
    "plate_stress": ("π²E/(12(1 − ν²))·(t_n/s)², in MPa", "A1/3"),
    "coefficient": ("K_i", "A1/Table 1"),
    "elastic": ("f_Ei = K_i × plate_stress, in MPa", "A1/3"),
    "critical": ("f_ci = f_Ei up to 0.6·f_yi, and f_yi·(1 − 0.24·f_yi/f_Ei) above, in MPa", "A1/3"),
    "displacements": ("u and v at the four corners, less their rigid motion, in mm", "5/5"),
    "f1": ("the stress on the first edge of this direction, tension positive, in MPa", "5/5"),
    "f2": ("the stress on the opposite edge, in MPa", "5/5"),
    "shear": ("f_LT, in MPa", "5/5"),
    "compression": ("f_Lb = (f1 + f2)/2, or 0 in tension, in MPa", "5/5"),
    "bending": ("f_b = (f1 − f2)/2, in MPa", "5/5"),
    "interaction": ("(f_Lb/f_cLb)² + (f_b/f_cb)² + (f_LT/f_cLT)²", "5/5.3"),
    "utilisation": ("stress/allowable; for a panel, the larger interaction over S_m", "5/3.7, 5/5.3"),
    "biaxial_ratio": ("the sum of both directions' f_Lb/f_cLb, which the rule does not check", "none"),
}


def _grade(yield_stress: Floats) -> np.ndarray:
    """The weakest listed grade that is not weaker than the steel; 3 if there is none."""
    return np.searchsorted(GRADE_YIELD * _GRADE_SLACK, yield_stress)


def _steel(members: Members) -> tuple[Floats, dict[str, Bools], dict[str, Bools]]:
    """S_m, with its remarks and gaps."""
    yield_stress, given = np.asarray(members.yield_stress, float), np.asarray(members.strength_reduction, float)
    grade = _grade(yield_stress)
    between = np.isnan(given) & (grade < 3) & (yield_stress < GRADE_YIELD[np.minimum(grade, 2)] / _GRADE_SLACK)
    reduction = np.where(np.isnan(given), GRADE_REDUCTION[grade], given)
    gaps = {
        "no yield_stress is given": np.isnan(yield_stress),
        "5/Table 1 has no S_m above 355 MPa: give strength_reduction": np.isnan(reduction) & ~np.isnan(yield_stress),
    }
    return reduction, {"5/Table 1 does not list this steel, so the next stronger grade's S_m is used": between}, gaps


def _net(members: Members) -> tuple[Floats, Floats, dict[str, Bools]]:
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


def edge_stresses(
    u: Floats, v: Floats, a: Floats, b: Floats, modulus: Floats, nu: Floats
) -> tuple[Floats, Floats, Floats]:
    """f_1, f_2 and f_LT from the displacements (..., 4) of the corners (5/5)."""
    (u1, u2, u3, u4), (v1, v2, v3, v4) = np.moveaxis(u, -1, 0), np.moveaxis(v, -1, 0)
    bending, lateral = nu**2 * (u1 - u2 + u3 - u4) / (2 * a), nu * (-v1 - v2 + v3 + v4) / (2 * b)
    f1 = modulus / (1 - nu**2) * ((u2 - u1) / a + bending + lateral)
    f2 = modulus / (1 - nu**2) * ((u3 - u4) / a - bending + lateral)
    return f1, f2, modulus / (4 * (1 + nu)) * ((-u1 - u2 + u3 + u4) / b + (-v1 + v2 + v3 - v4) / a)


def coefficients(along: Floats, across: Floats, c1: Floats, c2: Floats) -> dict[str, Floats]:
    """K_i for stress that acts along the side `along` (A1/Table 1, I.A to I.C)."""
    ratio = np.minimum(along, across) / np.maximum(along, across)
    long = along >= across * (1 - 1e-5)
    return {
        "compression": np.where(long, 4 * c1, (1 + ratio**2) ** 2 * c2),
        "bending": np.where(long, 24 * c1, np.where(ratio >= 0.5, 24 * ratio**2, 12 * ratio) * c2),
        "shear": (5.34 + 4 * ratio**2) * c1,
    }


def critical_stress(elastic: Floats, yield_stress: Floats) -> Floats:
    """f_ci (A1/3)."""
    plastic = yield_stress * (1 - PROPORTIONAL_LIMIT * (1 - PROPORTIONAL_LIMIT) * yield_stress / elastic)
    return np.where(elastic <= PROPORTIONAL_LIMIT * yield_stress, elastic, plastic)


class Abs2018:
    name = "abs-2018"
    title = "ABS Guidance Notes on cargo tank structures beyond 0.4L, 2004, updated 2018"
    scantlings = "net"
    buckling_scope = "5/5 is meant for the webs of main supporting members; on other plating it is an extension."
    symbols: Mapping[str, tuple[str, str]] = SYMBOLS

    def limits(self, members: Members) -> Limits:
        yield_stress, size = np.asarray(members.yield_stress, float), np.asarray(members.mesh_size, float)
        reduction, remarks, gaps = _steel(members)
        _, factor, net_gaps = _net(members)
        # A size between two rows takes the coarser row's limit.
        mesh_factor = MESH_FACTORS[np.searchsorted(MESH_SIZES[:-1] * 1.005, size)]
        allowable = mesh_factor * reduction * yield_stress
        given = np.asarray(members.tensile_strength, float)
        grade = _grade(yield_stress)
        listed = np.abs(yield_stress / GRADE_YIELD[np.minimum(grade, 2)] - 1) < _GRADE_SLACK - 1
        tensile = np.where(np.isnan(given) & listed, GRADE_HOT_SPOT_LIMIT[grade], given)
        raised = np.asarray(members.fatigue_satisfactory) & ~np.isnan(tensile)
        allowable = np.where(size == 0, np.where(raised, tensile, np.fmin(allowable, tensile)), allowable)
        working = {"yield_stress": yield_stress, "strength_reduction": reduction, "mesh_factor": mesh_factor}
        return Limits(
            np.where(np.isnan(reduction * yield_stress), np.nan, allowable), factor, working, remarks, gaps | net_gaps
        )

    def buckling(self, panels: Panels, movement: Floats) -> Buckling:
        def each(values: Any) -> Floats:
            return np.broadcast_to(np.asarray(values, float), len(movement))

        a, b, modulus, nu, yield_stress = map(
            each, (panels.a, panels.b, panels.youngs_modulus, panels.poissons_ratio, panels.yield_stress)
        )
        reduction, remarks, gaps = _steel(panels)
        thickness, factor, net_gaps = _net(panels)
        c1 = 1.0 + 0.1 * each(panels.flanged_stiffeners)
        c2 = c1 + 0.1 + 0.1 * each(panels.double_hull)
        plate_stress = np.pi**2 * modulus / (12 * (1 - nu**2)) * (thickness / np.minimum(a, b)) ** 2
        working: dict[str, Any] = {
            "yield_stress": yield_stress,
            "strength_reduction": reduction,
            "stress_factor": factor,
        }
        working |= {"youngs_modulus": modulus, "poissons_ratio": nu, "c1": c1, "c2": c2, "plate_stress": plate_stress}
        u, v = (movement[..., axis] for axis in (0, 1))
        turn = [1, 2, 3, 0]
        loads: dict[str, dict[str, Floats]] = {}
        ratios = []
        for name, along, across, first, second in (
            ("along_a", a, b, u, v),
            ("along_b", b, a, v[..., turn], -u[..., turn]),
        ):
            working[name] = {}
            for mode, k in coefficients(along, across, c1, c2).items():
                critical = critical_stress(k * plate_stress, yield_stress / (np.sqrt(3) if mode == "shear" else 1))
                working[name][mode] = {"coefficient": k, "elastic": k * plate_stress, "critical": critical}
            stresses = edge_stresses(first, second, *(values[:, None] for values in (along, across, modulus, nu)))
            f1, f2, shear = (each(factor)[:, None] * stress for stress in stresses)
            load = {"compression": np.minimum((f1 + f2) / 2, 0), "bending": (f1 - f2) / 2, "shear": shear}
            used = {mode: stress / working[name][mode]["critical"][:, None] for mode, stress in load.items()}
            loads[name] = {"f1": f1, "f2": f2, **load, "interaction": np.sum(np.square(list(used.values())), axis=0)}
            ratios.append(-used["compression"])
        utilisation = np.maximum(*(load["interaction"] for load in loads.values())) / each(reduction)[:, None]
        case_working = {key: loads["along_a"][key] for key in ("f1", "f2", "shear")}
        biaxial = (ratios[0] + ratios[1] > 1) & (np.minimum(*ratios) > 0) & (utilisation <= 1)
        remarks["its compression ratios in the two directions add up to over 1, which 5/5.3 does not check"] = (
            biaxial.any(axis=1)
        )
        steps = {**case_working, "displacements": movement, **loads, "biaxial_ratio": ratios[0] + ratios[1]}
        gaps["its material is not isotropic"] = np.isnan(modulus * nu)
        return Buckling(utilisation, each(thickness), working, steps, remarks, gaps | net_gaps)
