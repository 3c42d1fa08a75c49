"""CSR Pt 1 Ch 8: the buckling of panels, their stiffeners and columns, from finite-element stresses."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np

from fepost.arrays import Bools, Floats, column, given_or
from fepost.strength import csr_curved, csr_edges, csr_plate, csr_stiffener, slenderness
from fepost.strength.columns import Columns
from fepost.strength.csr_symbols import CSR_SYMBOLS
from fepost.strength.csr_yielding import Csr2024
from fepost.strength.inputs import Panels, PanelStresses, of_edges
from fepost.strength.net_panel import (
    NetPanel,
    allowed_utilisation,
    at_openings,
    deduction,
    opening_working,
    stretched_corrugations,
    unfit_shapes,
)
from fepost.strength.protocol import Buckling, BucklingRule
from fepost.strength.stress_fit import StressFit

SIDE_FRAME_FACTORS = np.array([1.15, 1.25, 1.33])
"""F_tran beside side frames with no, one and two tripping brackets (Sec 5 2.2.5)."""
SLENDERNESS = slenderness.Coefficients(
    bulb_web=45, flange_breadth=0.2, longitudinal_inertia=0.81, exempt=("curved", "holed", "corrugation")
)
CORROSION_ADDITION = (
    "t_c in mm. Buckling is checked without all of it ({}), so half of it comes off a net model, which has t_n50. "
    "Give 0 to check the thickness as modelled"
)
NOT_COVERED = {
    "face plates": "the overall buckling, stiffness and tripping of primary supporting members, and the proportions of "
    "face plates, brackets, edge stiffeners and web stiffeners that stand across the span",
    "shell profiles": "the overall buckling of stiffeners and face plates that are modelled as shells",
    "pillars": "the proportions of the walls of pillars",
}


def _plane(panels: Panels, p: NetPanel) -> tuple[dict[str, Floats], dict[str, Floats], Floats]:
    """Table 3: the working that does not depend on the load; each K and C; and C_x of case 1, for the stiffeners."""
    held = [csr_stiffener.edge_factor(*pair, p.t) for pair in zip(panels.stiffeners, p.profiles, strict=True)]
    f_long = given_or(panels.long_edge_factor, sum(held) / len(held) if held else 1)
    side_frames = column(panels.side_frames, bool)
    f_tran = np.where(side_frames, SIDE_FRAME_FACTORS[column(panels.tripping_brackets, int)], 1)
    f_tran = f_tran * column(panels.short_edge_factor)
    straight = column(panels.straight_edges, bool) | side_frames
    straight = straight & np.isin(panels.outer_shape, ("rectangular", "curved", "strip", "corrugation"))
    c1 = np.where(straight, 1 - 1 / p.alpha, 1)
    plate_stress = np.pi**2 * p.modulus / (12 * (1 - p.nu**2)) * (p.t / p.b) ** 2

    def slender(k: Floats) -> Floats:
        return np.sqrt(p.yield_stress / (k * plate_stress))

    k_x, k_y = f_long * csr_plate.factor_along(p.psi_x), f_tran * csr_plate.factor_across(p.alpha, p.psi_y)
    k_shear = np.sqrt(3) * (5.34 + 4 / p.alpha**2)
    c_x = case_1 = csr_plate.reduction_along(slender(k_x), p.psi_x)
    c_y = csr_plate.reduction_across(slender(k_y), p.psi_y, k_y, c1)
    working = {"plate_stress": plate_stress, "long_edge_factor": f_long, "short_edge_factor": f_tran, "c1": c1}
    working |= {"method": np.where(straight, "A", "B"), "clamped_edges": column(panels.clamped_edges, str)}
    working |= {"side_frames": np.where(side_frames, "yes", ""), **opening_working(panels)}
    long, short = (np.isin(column(panels.clamped_edges, str), (pair, "all")) for pair in ("long", "short"))
    if (long | short).any():
        # The table's clamped cases are for even stress. Under a steep gradient the supported case is the stronger.
        clamped_x, clamped_y, clamped_shear = csr_edges.clamped_factors(p.alpha, long, short)
        c_x = np.where(clamped_x > k_x, csr_edges.clamped_reduction(slender(np.maximum(clamped_x, k_x))), c_x)
        c_y = np.where(short, np.minimum(1, csr_edges.short_edges_gain(p.alpha) * c_y), c_y)
        c_y = np.where(clamped_y > k_y, csr_edges.clamped_reduction(slender(np.maximum(clamped_y, k_y))), c_y)
        k_x, k_y, k_shear = np.maximum(k_x, clamped_x), np.maximum(k_y, clamped_y), np.maximum(k_shear, clamped_shear)
    if p.free.any():
        k_free = csr_edges.free_edge_factor(p, np.where(p.free_long, long, short))
        c_free = csr_edges.free_edge_reduction(slender(k_free), straight)
        k_x, c_x = np.where(p.free_long, k_free, k_x), np.where(p.free_long, c_free, c_x)
        k_y, c_y = np.where(p.free_short, k_free, k_y), np.where(p.free_short, c_free, c_y)
        k_shear = np.where(p.free, csr_edges.free_edge_shear_factor(p.alpha, p.free_long), k_shear)
    opening, _ = at_openings(panels, p)
    working["opening_factor"], k_shear = np.where(opening < 1, opening, np.nan), opening * k_shear
    factors = {"k_x": k_x, "k_y": k_y, "k_shear": k_shear, "c_x": np.where(p.sx <= 0, 1, c_x)}
    factors |= {"c_y": np.where(p.sy <= 0, 1, c_y), "c_shear": np.minimum(1, 0.84 / slender(k_shear))}
    return working, factors, case_1


def _cylinder(panels: Panels, p: NetPanel, curved: Bools) -> tuple[dict[str, Floats], Floats]:
    """The working and η of Sec 5 2.2.6; NaN where a panel is not `curved`."""
    d, radius, long = p.sides[0], np.where(curved, column(panels.radius), np.nan), p.sides[0] >= p.sides[1]
    reference = np.where(curved, np.pi**2 * p.modulus / (12 * (1 - p.nu**2)) * (p.t / d) ** 2, np.nan)
    k = csr_curved.buckling_factors(d, radius, p.t)
    axial, tangential, shear = (np.sqrt(p.yield_stress / (factor * reference)) for factor in k.values())
    c = csr_curved.reduction_factors(axial, tangential, shear, column(panels.single_field, bool))
    stresses = np.maximum(np.where(long, p.sx, p.sy), 0), np.maximum(np.where(long, p.sy, p.sx), 0), np.sqrt(3) * p.tau
    x, y, z = (
        p.safety * stress / (factor * p.yield_stress) for stress, factor in zip(stresses, c.values(), strict=True)
    )
    working = {"radius": radius, "axial_length": np.where(curved, d, np.nan), "cylinder_stress": reference, **k, **c}
    working["single_field"] = np.where(curved, np.where(column(panels.single_field, bool), "yes", "no"), "")
    return working, np.where(curved, csr_curved.limit_state(x, y, z), np.nan)


class CsrBuckling(Csr2024, Columns, BucklingRule):
    scope = "Plane and cylindrical panels, webs at openings, stiffeners that are line elements, pillars, corrugations."
    symbols: Mapping[str, tuple[str, str]] = CSR_SYMBOLS
    sources: Sequence[str] = (
        "The buckling formulas are those of the Korean Register's Rules of 2025, Pt 14 and Pt 15, and of IACS UR S35 "
        "(2023), whose clause numbers are cited. They are not verified against the CSR's own text.",
        "The sizes of the strips beside an opening, and which edges each case of Table 3 clamps, are not verified "
        "against the rule's drawings.",
        "The allowed utilisation of cross ties, and the slenderness limit of plates, are those of "
        "the older CSR for oil tankers, Tables 9.2.2 and 10.2.1.",
    )
    not_covered: Mapping[str, str] = NOT_COVERED
    routes: Sequence[str] = ("elements",)
    checks_stiffeners = True
    uses_pressure = True
    edge_cases = True

    def needs(self, ship_type: str | None) -> Mapping[str, str]:
        needed = {"corrosion_addition": CORROSION_ADDITION.format("Pt 1 Ch 8 Sec 1 1.1")}
        if ship_type == "bulk-carrier":
            needed["safety_factor"] = "S, which is over 1 for some members of a bulk carrier (Pt 1 Ch 8 Sec 5, symbols)"
        return needed

    def deduction(self, corrosion_addition: Floats, gross: bool) -> Floats:
        return deduction(corrosion_addition, gross)

    def unfit(self, panels: Panels) -> dict[str, Bools]:
        unknown = (column(panels.shape, str) == "curved") & np.isnan(column(panels.radius))
        reason = "it is curved, and is not a four-sided piece of less than half a cylinder"
        return {reason: unknown} | unfit_shapes(panels)

    def from_fit(self, panels: Panels, fit: StressFit) -> PanelStresses:
        """App 1: a regular panel's fitted stresses, and any other's means. A free-edged one keeps its gradient."""
        a, b, shape = column(panels.a), column(panels.b), column(panels.shape, str)
        long, free = a >= b, (column(panels.free_edges) == 1) & (shape != "strip")
        regular = fit.regular & (shape == "rectangular") & ~free
        peak = reduce(np.minimum, csr_plate.window_means(fit.parabola, np.minimum(a, b) / np.maximum(a, b)))
        ends = fit.line[0] + fit.line[1], fit.line[0] - fit.line[1]
        fitted = [
            np.where(long, *pair) for pair in ((peak, ends[1]), (peak, ends[0]), (ends[0], peak), (ends[1], peak))
        ]
        *plain, shear = fit.on_sides(free).edges()
        sides = [np.where(regular, *pair) for pair in zip(fitted, plain, strict=True)]
        return replace(of_edges([*sides, shear]), at_stiffeners=np.where(long, fit.mean[0], fit.mean[1]))

    def buckling(self, panels: Panels, stresses: PanelStresses) -> Buckling:
        panels = stretched_corrugations(panels)
        p, unfit = NetPanel.of(panels, stresses), self.unfit(panels)
        plane, factors, case_1 = _plane(panels, p)
        beta = p.b / p.t * np.sqrt(p.yield_stress / p.modulus)
        e0, interaction = 2 / beta**0.25, 0.7 - 0.3 * beta / p.alpha**2
        loads = tuple(p.safety / p.yield_stress * stress for stress in (p.sx, p.sy, p.tau))
        etas = csr_plate.limit_state(loads, (factors["c_x"], factors["c_y"], factors["c_shear"]), e0, interaction)
        eta = reduce(np.maximum, etas.values())
        working: dict[str, Any] = (
            p.working() | {"safety_factor": p.safety, "e0": e0, "interaction": interaction} | plane
        )
        curved = (column(panels.shape, str) == "curved") & (column(panels.radius) <= csr_curved.MAX_RADIUS * p.t)
        if curved.any():
            cylinder, etas["eta_curved"] = _cylinder(panels, p, curved)
            working |= cylinder
            eta = np.where(curved, np.minimum(eta, etas["eta_curved"]), eta)
        only_strips = at_openings(panels, p)[1]
        working["only_strips"] = np.where(only_strips, "yes", "")
        eta = np.where(only_strips | (column(panels.shape, str) == "stiffener"), 0 * eta, eta)
        allowed = allowed_utilisation(column(panels.structure, str), column(stresses.static, bool))
        modes = {"plate": np.where(reduce(np.logical_or, unfit.values()), np.nan, eta)}
        steps: dict[str, Any] = {"sx": p.sx, "sy": p.sy, "shear": p.tau}
        steps["plate"] = {**p.edge_ratios(), **factors, **etas, "allowed": allowed}
        gaps = unfit | p.gaps
        if panels.check_stiffeners and panels.has_stiffeners:
            plate = csr_stiffener.Plate.of(p, case_1, factors["c_y"], stresses)
            side_frames = column(panels.side_frames, bool)
            for side, (stiffeners, net) in enumerate(zip(panels.stiffeners, p.profiles, strict=True), 1):
                found, steps[f"stiffener_{side}"] = csr_stiffener.stiffener(stiffeners, net, plate, side_frames)
                working[f"stiffener_{side}"] = csr_stiffener.described(stiffeners, net, plate)
                modes |= {mode: np.maximum(modes.get(mode, 0), value) for mode, value in found.items()}
            gone = np.isnan(modes["overall"]) & ~np.isnan(modes["plate"])
            gaps["corrosion, or the reduction of a flat bar, leaves nothing of its stiffener"] = gone
        proportions = slenderness.ratios(panels, p, SLENDERNESS)
        too_slender, remarks = slenderness.verdict(proportions, panels.check_slenderness)
        remarks["no steel above 390 MPa is in the rule's table of k (Pt 1 Ch 3 Sec 1)"] = p.yield_stress > 394
        modes = {mode: value / allowed for mode, value in modes.items()} | too_slender
        return Buckling(
            modes, working | proportions, steps, p.remarks | remarks, gaps, a=p.sides[0], b=p.sides[1], thickness=p.t
        )
