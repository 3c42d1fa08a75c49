"""ABS 2018: the buckling of panels (5/5), and Appendix 1."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np

from fepost.arrays import Bools, Floats, column, given_or
from fepost.strength.abs import Abs2018, net_scantlings, steel
from fepost.strength.abs_symbols import ABS_SYMBOLS
from fepost.strength.csr_edges import free_edge_shear_factor
from fepost.strength.inputs import Girders, Panels, PanelStresses, Stiffeners
from fepost.strength.protocol import Buckling, BucklingRule, Checked
from fepost.strength.sections import Profile
from fepost.strength.stress_fit import StressFit

PROPORTIONAL_LIMIT = 0.6
OUTSTAND = 0.44
"""K_i of a strip with one edge free (A1/Table 1, III)."""
TRIPPING_SPACING = 3000.0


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


def _stiffener(
    stiffeners: Stiffeners, panels: Panels, t: Floats, stiffness: Floats, compression: Floats
) -> tuple[dict[str, Floats], dict[str, Floats]]:
    """The interaction sums of its web and flange, its lack of stiffness, and the working."""
    kind, yield_stress = column(stiffeners.kind, str), given_or(stiffeners.yield_stress, panels.yield_stress)
    net = Profile.of(
        stiffeners, given_or(stiffeners.corrosion_addition, panels.corrosion_addition) if panels.gross else column(0)
    )
    s = np.minimum(column(panels.a), column(panels.b))
    span = given_or(stiffeners.span, np.maximum(column(panels.a), column(panels.b)))
    c = np.select([kind == "flat-bar", kind == "bulb"], [0.11, 0.33], 1.0)
    depth = net.hw + np.where(kind == "bulb", net.tf, 0)
    web, bending = (critical_stress(k * c * stiffness * (net.tw / depth) ** 2, yield_stress) for k in (4, 24))
    outstand = np.select([kind == "tee", kind == "angle"], [net.bf / 2, net.bf], np.nan)
    flange = critical_stress(OUTSTAND * stiffness * (net.tf / outstand) ** 2, yield_stress)
    inertia, _ = net.with_plate(np.minimum(s, 0.33 * span), t)
    required = span * t**3 * np.where(span <= 2 * s, 0.17 * (span / s) ** 3, 0.34 * (span / s) ** 2)
    top = column(stiffeners.stress_ratio) * compression
    modes = {
        "stiffener web": (np.maximum(compression + top, 0) / 2 / web) ** 2 + ((compression - top) / 2 / bending) ** 2,
        "stiffener flange": np.where(np.isnan(outstand), 0, (np.maximum(top, 0) / flange) ** 2),
        "stiffener stiffness": required / inertia,
    }
    working = {"kind": kind, **net.sizes(), "yield_stress": yield_stress, "span": span}
    working |= {"web_critical": web, "web_critical_bending": bending, "flange_critical": flange, "inertia": inertia}
    modes = {name: np.where(kind == "", 0, value) for name, value in modes.items()}
    return modes, working | {"required_inertia": required}


def _has_face_plate(panels: Panels, t: Floats) -> Bools:
    """Whether the openings have one of 8·t² (A1/5.3.2). In a gross model it is taken to lose the web's share."""
    return column(panels.face_plate_area) * t / column(panels.thickness) >= 8 * t**2


def _is_deep(panels: Panels) -> Bools:
    """Whether the openings span more than a third of a side (A1/5.3)."""
    shares = column(panels.opening_a) / column(panels.a), column(panels.opening_b) / column(panels.b)
    return (column(panels.shape, str) == "holed") & ~(np.maximum(*shares) <= 1.001 / 3)


class AbsBuckling(Abs2018, BucklingRule):
    scope = (
        "5/5 is meant for the webs of main supporting members; on other plating it is an extension. The notes are "
        "meant for structure beyond 0.4L amidships, which is not tested."
    )
    symbols: Mapping[str, tuple[str, str]] = ABS_SYMBOLS
    not_covered: Mapping[str, str] = {
        "stiffeners": "the column buckling of stiffeners, and lateral pressure on them",
        "face plates": "the stiffness, tripping and flanges of main supporting members (5/5.1), except for those that "
        "[[buckling.girder]] gives",
        "shell profiles": "the overall buckling of stiffeners and face plates that are modelled as shells",
    }
    routes: Sequence[str] = ("corners", "elements")
    checks_stiffeners = False
    uses_pressure = False
    edge_cases = False

    def unfit(self, panels: Panels) -> dict[str, Bools]:
        shape, t = column(panels.shape, str), column(net_scantlings(panels)[0])
        holed, faced = shape == "holed", _has_face_plate(panels, t)
        gaps = {
            f"it is {kind}, and Appendix 1 is for flat rectangles": shape == kind
            for kind in ("triangular", "irregular", "curved", "formless")
        }
        return gaps | {
            "it has an opening, and is not a rectangle": holed
            & ~np.isin(panels.outer_shape, ("rectangular", "skewed")),
            "it has an opening without a face plate of 8·t² (A1/5.3.2), and the strips beside that are not known": holed
            & ~faced
            & (column(panels.openings) == 0),
            "its opening has a face plate, but spans more than a third of its side (A1/5.3.2)": faced
            & _is_deep(panels),
            "it has more than one free edge, and A1/Table 1 has no coefficient for that": column(panels.free_edges) > 1,
        }

    def from_corners(self, panels: Panels, movement: Floats) -> PanelStresses:
        a, b, modulus, nu = map(column, (panels.a, panels.b, panels.youngs_modulus, panels.poissons_ratio))
        u, v, turn = movement[..., 0], movement[..., 1], [1, 2, 3, 0]
        f1, f2, shear = edge_stresses(u, v, a, b, modulus, nu)
        g1, g2, _ = edge_stresses(v[..., turn], -u[..., turn], b, a, modulus, nu)
        return PanelStresses(along=f1, along_opposite=f2, across=g1, across_opposite=g2, shear=shear)

    def from_fit(self, panels: Panels, fit: StressFit) -> PanelStresses:
        """The plane of least squares through each normal stress, read at the middles of the sides (5/5).

        A strip takes its means.
        """
        whole = column(panels.shape, str) != "strip"
        remarks = {"it is one element wide, so its element stresses show no in-plane bending": fit.narrow & whole}
        return replace(fit.on_sides(whole), remarks=remarks)

    def buckling(self, panels: Panels, stresses: PanelStresses) -> Buckling:
        a, b, modulus, nu, yield_stress = map(
            column, (panels.a, panels.b, panels.youngs_modulus, panels.poissons_ratio, panels.yield_stress)
        )
        (reduction, remarks, gaps), (t, factor, net_gaps) = steel(panels), net_scantlings(panels)
        reduction, t, factor = map(column, (reduction, t, factor))
        alpha = np.maximum(a, b) / np.minimum(a, b)
        c1 = 1.0 + 0.1 * column(panels.flanged_stiffeners)
        c2 = c1 + 0.1 + 0.1 * column(panels.double_hull)
        stiffness = np.pi**2 * modulus / (12 * (1 - nu**2))
        plate_stress = stiffness * (t / np.minimum(a, b)) ** 2
        working: dict[str, Any] = {
            "yield_stress": yield_stress,
            "strength_reduction": reduction,
            "stress_factor": factor,
        }
        working |= {"youngs_modulus": modulus, "poissons_ratio": nu, "c1": c1, "c2": c2, "plate_stress": plate_stress}
        working |= {"net_thickness": t, "spacing": np.minimum(a, b), "aspect_ratio": alpha}
        working |= {"side_a": a, "side_b": b, "shear_yield_stress": yield_stress / np.sqrt(3)}
        *normal, shear = (factor * stress for stress in stresses.edges())
        loads: dict[str, dict[str, Floats]] = {}
        ratios, peaks = [], []
        for name, along, across, (f1, f2) in (("along_a", a, b, normal[:2]), ("along_b", b, a, normal[2:])):
            working[name] = {}
            for mode, k in coefficients(along, across, c1, c2).items():
                critical = critical_stress(k * plate_stress, yield_stress / (np.sqrt(3) if mode == "shear" else 1))
                working[name][mode] = {"coefficient": k, "elastic": k * plate_stress, "critical": critical}
            load = {"compression": np.minimum((f1 + f2) / 2, 0), "bending": (f1 - f2) / 2, "shear": shear}
            used = {mode: stress / working[name][mode]["critical"] for mode, stress in load.items()}
            loads[name] = {"f1": f1, "f2": f2, **load, "interaction": reduce(np.add, map(np.square, used.values()))}
            ratios.append(-used["compression"])
            peaks.append(np.maximum(-np.minimum(f1, f2), 0))
        unfit, strip, faced = self.unfit(panels), column(panels.shape, str) == "strip", _has_face_plate(panels, t)
        plate = np.where(strip, 0, 1) * np.maximum(*(load["interaction"] for load in loads.values())) / reduction
        modes = {"plate": np.where(reduce(np.logical_or, unfit.values()), np.nan, plate)}
        steps: dict[str, Any] = {key: loads["along_a"][key] for key in ("f1", "f2", "shear")} | loads
        free, bare = np.where(strip, ~faced, column(panels.free_edges) == 1), column(panels.bare_edges) == 1
        if (free | bare).any():
            along_a = column(panels.free_along_a, bool)
            length, breadth = np.where(along_a, a, b), np.where(along_a, b, a)
            in_compression = critical_stress(OUTSTAND * stiffness * (t / breadth) ** 2, yield_stress)
            k = free_edge_shear_factor(alpha, length >= breadth) / np.sqrt(3)
            in_shear = critical_stress(k * plate_stress, working["shear_yield_stress"])
            in_shear = np.where(strip, in_shear, working["along_a"]["shear"]["critical"])
            working["free_edge"] = np.where(free | bare, np.where(along_a, "along a", "along b"), "")
            working["flange_critical"] = np.where(free | bare, in_compression, np.nan)
            working["free_shear_critical"] = np.where(free | bare, in_shear, np.nan)
            compression = np.where(free | bare, np.where(along_a, *peaks), np.nan)
            interaction = (compression / in_compression) ** 2 + (shear / in_shear) ** 2
            steps["at_free_edge"] = {"edge_compression": compression, "free_edge_interaction": interaction}
            modes["free edge"] = np.where(free, interaction / reduction, 0)
            remarks[
                "A1/Table 1 has no shear coefficient for a panel with a free edge. That of a supported panel is used, "
                "so under shear the true utilisation is higher"
            ] = free & ~strip
            remarks[
                "it is checked as a strip with one edge free (A1/5.3.3). A1/Table 1 has no shear coefficient for that, "
                "so that of csr-2024 is used"
            ] = free & strip
            remarks["it fails if the edge with nothing on it is really free"] = bare & (interaction > reduction)
        deep = _is_deep(panels)
        remarks["its opening spans more than a third of its side, which A1/5.3 in general does not allow"] = deep
        for side, stiffeners in enumerate(panels.stiffeners if panels.check_stiffeners else (), 1):
            found, working[f"stiffener_{side}"] = _stiffener(stiffeners, panels, t, stiffness, np.where(a >= b, *peaks))
            steps[f"stiffener_{side}"] = {"edge_compression": np.where(a >= b, *peaks)}
            for mode, value in found.items():
                modes[mode] = np.maximum(modes.get(mode, 0), value / (1 if mode.endswith("stiffness") else reduction))
            gaps["corrosion leaves nothing of its stiffener"] = np.isnan(modes["stiffener stiffness"]) & ~np.isnan(t)
        biaxial = (ratios[0] + ratios[1] > 1) & (np.minimum(*ratios) > 0) & (modes["plate"] <= 1) & ~strip
        remarks["its compression ratios in the two directions add up to over 1, which 5/5.3 does not check"] = biaxial
        varies = column(panels.mean_thickness) > 1.001 * column(panels.thickness)
        remarks["its plating varies in thickness, and the thinnest is used"] = varies
        steps["biaxial_ratio"] = ratios[0] + ratios[1]
        gaps["its material is not isotropic"] = np.isnan(modulus * nu)
        return Buckling(modes, working, steps, remarks, unfit | gaps | net_gaps, a=a, b=b, thickness=t)

    def girders(self, girders: Girders) -> Checked:
        """Cut-outs, tripping, stiffness and proportions of main supporting members (A1/5.3, 5.5, 7.3 and 7.5)."""
        dw, tw, bf, tf = map(
            column, (girders.web_height, girders.web_thickness, girders.flange_width, girders.flange_thickness)
        )
        modulus, yield_stress, span = map(column, (girders.youngs_modulus, girders.yield_stress, girders.span))
        elastic = 0.6 * modulus * np.sqrt(bf / tf * (tw / dw) ** 3)
        critical = critical_stress(elastic, yield_stress)
        limit = 0.4 * np.sqrt(modulus / yield_stress)
        spans = (span / column(girders.longitudinal_span)) ** 3 * span / column(girders.longitudinal_spacing)
        required = 0.2 * spans * column(girders.longitudinal_inertia)
        optional = {
            "tripping spacing": column(girders.tripping_spacing) / TRIPPING_SPACING,
            "cut-out depth": column(girders.cut_out_depth) / (dw / 3),
            "stiffness": required / column(girders.inertia),
        }
        modes = {"flange proportion": given_or(girders.outstand, bf / 2) / tf / limit}
        modes |= {mode: np.nan_to_num(value) for mode, value in optional.items() if not np.isnan(value).all()}
        working = {"lateral_elastic": elastic, "lateral_critical": critical, "flange_limit": limit}
        working |= {"tripping_force": 0.02 * critical * (bf * tf + dw * tw / 3), "required_inertia": required}
        return Checked(modes, working)
