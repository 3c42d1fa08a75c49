"""CSR for double hull oil tankers, Section 10/3.2 to 3.5: the prescriptive buckling checks. Compression is positive."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np

from fepost.arrays import Bools, Floats, column, given_or
from fepost.strength import csr_edges, csr_plate, csr_stiffener, slenderness
from fepost.strength.columns import Columns
from fepost.strength.csr_buckling import CORROSION_ADDITION, NOT_COVERED
from fepost.strength.csr_symbols import TANKER_SYMBOLS
from fepost.strength.csr_yielding import CsrTankers
from fepost.strength.inputs import Panels, PanelStresses, Stiffeners
from fepost.strength.net_panel import (
    MAX_OPENING,
    NetPanel,
    allowed_utilisation,
    at_openings,
    opening_factor,
    opening_working,
    stretched_corrugations,
    unfit_shapes,
)
from fepost.strength.protocol import Buckling, BucklingRule
from fepost.strength.sections import Profile
from fepost.strength.stress_fit import StressFit

SLENDERNESS = slenderness.Coefficients(
    bulb_web=41, flange_breadth=0.25, longitudinal_inertia=1.43, exempt=("curved", "holed")
)


def factor_across(alpha: Floats, psi: Floats) -> Floats:
    """K of Table 10.3.1, case 2."""
    even, beta = (1 + 1 / alpha**2) ** 2, (1 - psi) / alpha
    bent = np.where(alpha <= 1.5, 13.9, 5.87 + 1.87 * alpha**2 + 8.6 / alpha**2) - 10 * psi
    return np.select(
        [psi >= 0, psi > -1, alpha <= 3 * (1 - psi) / 4],
        [even * 2.1 / (np.abs(psi) + 1.1), even * 2.1 * (1 + psi) / 1.1 - psi / alpha**2 * bent, 5.975 * beta**2],
        3.9675 * beta**2 + 0.5375 * beta**4 + 1.87,
    )


def _shear_factor(panels: Panels, p: NetPanel) -> tuple[Floats, Bools]:
    """K_τ on σ_E of the shorter side (cases 5 and 6; Table 10.3.3), and where the table has no case."""
    web_a, web_b = column(panels.web_a), column(panels.web_b)
    shares = column(panels.opening_a) / web_a, column(panels.opening_b) / web_b
    longer, shorter = np.maximum(web_a, web_b), np.minimum(web_a, web_b)
    common = np.sqrt(3) * (5.34 + 4 * (shorter / longer) ** 2) * opening_factor(*shares) * (p.b / shorter) ** 2
    case_6 = p.free & (column(panels.shape, str) == "strip") & (np.maximum(*shares) <= MAX_OPENING)
    supported = np.sqrt(3) * (5.34 + 4 / p.alpha**2) * at_openings(panels, p)[0]
    k = np.select([case_6, p.free], [common, csr_edges.free_edge_shear_factor(p.alpha, p.free_long)], supported)
    return k, p.free & ~case_6


def _stiffener(
    stiffeners: Stiffeners, net: Profile, p: csr_stiffener.Plate
) -> tuple[dict[str, Floats], dict[str, Floats]]:
    """η of the column mode (3.3.2) and of the torsional mode (3.3.3), and the working."""
    kind, sniped = column(stiffeners.kind, str), column(stiffeners.sniped_ends)
    span, s, t = given_or(stiffeners.span, p.a), p.s, p.t
    yield_stress = np.minimum(given_or(stiffeners.yield_stress, p.yield_stress), p.yield_stress)
    sx, sy, pressure = np.maximum(p.sx, 0), np.maximum(p.sy, 0), np.abs(p.pressure)
    chi = csr_stiffener.shear_lag(np.where(sniped == 0, 0.6, 1) * span / s)
    breadth = np.minimum(np.where(p.sx > 0, p.cx, 1), chi) * s
    inertia, axis = net.with_plate(breadth, t)
    at_flange, at_plate = inertia / (t + net.hw + net.tf - axis), inertia / axis
    least = p.either_side | (pressure == 0)
    modulus = np.where(least, np.minimum(at_flange, at_plate), np.where(p.pressure > 0, at_plate, at_flange))
    euler = np.pi**2 * p.modulus * inertia / span**2
    m1, m2 = np.where(span >= 2 * s, 1.47, 1.96), np.where(span >= 2 * s, 0.49, 0.37)
    tau_1 = np.maximum(p.tau - t * np.sqrt(yield_stress * p.modulus * (m1 / span**2 + m2 / s**2)), 0)
    along = sx * (1 + net.area / (s * t)) * (np.pi * s / span) ** 2
    lateral = t / s * (along + 2 * csr_stiffener.transverse_share(p.psi) * sy + np.sqrt(2) * tau_1)
    c_a = np.where(span >= 2 * s, span / (2 * s) + 2 * s / span, 1 + (span / (2 * s)) ** 2) ** 2
    c_p = 1 / (1 + 0.91 / c_a * (12 * inertia / (s * t**3) - 1))
    support = euler * np.pi**2 / span**2 * (1 + c_p)
    w0 = np.maximum(np.minimum(np.minimum(span, s) / 250, 10), np.where(sniped == 2, axis - t / 2, 0))
    deflection = w0 + pressure * s * span**4 / (384 * p.modulus * inertia)
    m0 = euler * lateral * deflection / np.where(support > lateral, support - lateral, np.nan)
    bending = (m0 + pressure * s * span**2 / 24) / modulus
    elastic, _, _ = csr_stiffener.torsion(kind, net, p, given_or(stiffeners.tripping_spacing, span))
    slender = np.sqrt(yield_stress / elastic)
    phi = 0.5 * (1 + 0.21 * (slender - 0.2) + slender**2)
    c_t = np.minimum(1, 1 / (phi + np.sqrt(phi**2 - slender**2)))
    modes = {
        "stiffener column": np.where(support <= lateral, csr_stiffener.NO_CAPACITY, (sx + bending) / yield_stress),
        "stiffener torsion": sx / (c_t * yield_stress),
        "stiffener stiffness": csr_stiffener.lack_of_stiffness(inertia, s, t),
    }
    working = {"axial_stress": sx, **p.loads(), "effective_breadth": breadth, "inertia": inertia}
    working |= {"section_modulus": modulus, "lateral_load": lateral, "elastic_support": support}
    working |= {"deflection": deflection, "bending_stress": bending, "torsional_stress": elastic, "c_torsion": c_t}
    return {name: np.where(kind == "", 0, eta) for name, eta in modes.items()}, working


class TankerBuckling(CsrTankers, Columns, BucklingRule):
    scope = (
        "Section 10/3 is prescriptive, and checks each stress of a plate alone. For panels of a finite-element model "
        "the rule asks for the advanced method of Appendix D, which this does not replace."
    )
    symbols: Mapping[str, tuple[str, str]] = TANKER_SYMBOLS
    sources: Sequence[str] = (
        "Tables 10.3.1 and 10.3.3, 3.3.2.3, 3.5.1.5 and 3.5.2 are from Corrigenda 3. Tables 9.2.2 and 10.2.1 and the "
        "order of the checks were seen as the Korean Register prints them, in its Pt 12.",
        "Not verified against the rule text: σ_E = 0.9·E·(t/l_a)², the sum in 3.3.2.2, the √2 in P_z, C_T of 3.3.3.1, "
        "and the exponents of 3.4.1.1.",
        "χ_s, σ_ET of stiffeners, the formulas of columns and of slenderness, and the equivalent rectangles are those "
        "of IACS UR S35 (2023) and of the Korean Register's Pt 15.",
    )
    not_covered: Mapping[str, str] = NOT_COVERED | {
        "panels": "a plate under its stresses together, for which the rule asks for the advanced method of Appendix D"
    }
    routes: Sequence[str] = ("elements",)
    checks_stiffeners = True
    uses_pressure = True
    edge_cases = False

    def needs(self, ship_type: str | None) -> Mapping[str, str]:
        return {"corrosion_addition": CORROSION_ADDITION.format("Appendix B/2.7.3.3")}

    def deduction(self, corrosion_addition: Floats, gross: bool) -> Floats:
        """Columns are checked at t_net50 (3.5.1.3)."""
        return corrosion_addition * (0.5 if gross else 0.0)

    def unfit(self, panels: Panels) -> dict[str, Bools]:
        curved = column(panels.shape, str) == "curved"
        return {"it is curved, and Table 10.3.1 is for plane panels": curved} | unfit_shapes(panels)

    def from_fit(self, panels: Panels, fit: StressFit) -> PanelStresses:
        """A rectangle's stresses at the middles of its sides, and any other panel's means."""
        return fit.on_sides(column(panels.shape, str) == "rectangular")

    def buckling(self, panels: Panels, stresses: PanelStresses) -> Buckling:
        panels = stretched_corrugations(panels)
        p, unfit = NetPanel.of(panels, stresses), self.unfit(panels)
        structure, strip = column(panels.structure, str), column(panels.shape, str) == "strip"
        p = replace(p, psi_x=np.where(np.char.startswith(structure, "corrugation"), 1, p.psi_x))
        plate_stress = 0.9 * p.modulus * (p.t / p.b) ** 2
        straight = strip | (
            column(panels.straight_edges, bool) & np.isin(panels.outer_shape, ("rectangular", "corrugation"))
        )
        c1 = np.where(straight, 1 - 1 / p.alpha, 1)

        def slender(k: Floats) -> Floats:
            return np.sqrt(p.yield_stress / (k * plate_stress))

        k_x, k_y = csr_plate.factor_along(p.psi_x), factor_across(p.alpha, p.psi_y)
        c_x = case_1 = csr_plate.reduction_along(slender(k_x), p.psi_x)
        c_y = csr_plate.reduction_across(slender(k_y), p.psi_y, k_y, c1)
        if p.free.any():
            k_free = csr_edges.free_edge_factor(p, clamped=column(False, bool))
            c_free = csr_edges.free_edge_reduction(slender(k_free), straight_edges=column(False, bool))
            k_x, c_x = np.where(p.free_long, k_free, k_x), np.where(p.free_long, c_free, c_x)
            k_y, c_y = np.where(p.free_short, k_free, k_y), np.where(p.free_short, c_free, c_y)
        k_shear, borrowed = _shear_factor(panels, p)
        c_shear = np.minimum(1, 0.84 / slender(k_shear))
        x, y = (np.maximum(stress, 0) / (c * p.yield_stress) for stress, c in ((p.sx, c_x), (p.sy, c_y)))
        z = np.sqrt(3) * p.tau / (c_shear * p.yield_stress)
        etas = {"eta_x": x, "eta_y": y, "eta_shear": z}
        only_strips = at_openings(panels, p)[1]
        left_out = only_strips | (column(panels.shape, str) == "stiffener")
        eta = np.where(left_out, 0, 1) * reduce(np.maximum, etas.values())
        if strip.any():
            c = np.where(p.sides[0] >= p.sides[1], c_x, c_y)
            etas["eta_opening"] = np.where(strip, np.maximum(x, y) ** (1 + c**4) + z ** (1 + c * c_shear**2), np.nan)
            # 3.4.1.1 replaces 3.2.1.1 only at an opening. Under 1, its powers are less than the ratios themselves.
            at_bracket = np.where(np.isnan(column(panels.web_a)), eta, 0)
            eta = np.where(strip, np.maximum(etas["eta_opening"], at_bracket), eta)
        allowed = allowed_utilisation(structure, column(stresses.static, bool))
        modes = {"plate": np.where(reduce(np.logical_or, unfit.values()), np.nan, eta)}
        working: dict[str, Any] = p.working() | {"plate_stress": plate_stress, "c1": c1}
        working |= {**opening_working(panels), "only_strips": np.where(only_strips, "yes", "")}
        factors = {"k_x": k_x, "k_y": k_y, "k_shear": k_shear, "c_x": c_x, "c_y": c_y, "c_shear": c_shear}
        steps: dict[str, Any] = {"sx": p.sx, "sy": p.sy, "shear": p.tau}
        steps["plate"] = {**p.edge_ratios(), **factors, **etas, "allowed": allowed}
        gaps = unfit | p.gaps
        if panels.check_stiffeners and panels.has_stiffeners:
            plate = csr_stiffener.Plate.of(p, case_1, c_y, stresses)
            for side, (stiffeners, net) in enumerate(zip(panels.stiffeners, p.profiles, strict=True), 1):
                found, steps[f"stiffener_{side}"] = _stiffener(stiffeners, net, plate)
                working[f"stiffener_{side}"] = csr_stiffener.described(stiffeners, net, plate)
                modes |= {mode: np.maximum(modes.get(mode, 0), value) for mode, value in found.items()}
            gaps["corrosion leaves nothing of its stiffener"] = np.isnan(modes["stiffener torsion"]) & ~np.isnan(eta)
        proportions = slenderness.ratios(panels, p, SLENDERNESS)
        too_slender, remarks = slenderness.verdict(proportions, panels.check_slenderness)
        remarks["Table 10.3.1 has no case for shear at its free edge, so that of csr-2024 is used"] = borrowed
        remarks["the squares of its three ratios add up to over the limit, which 10/3.2 does not check"] = (
            ~strip & (eta > 0) & (eta <= allowed) & (x**2 + y**2 + z**2 > allowed**2)
        )
        modes = {mode: value / allowed for mode, value in modes.items()} | too_slender
        return Buckling(
            modes, working | proportions, steps, p.remarks | remarks, gaps, a=p.sides[0], b=p.sides[1], thickness=p.t
        )
