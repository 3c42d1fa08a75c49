"""CSR Pt 1 Ch 8: the buckling of panels, their stiffeners and pillars, from finite-element stresses."""

from collections.abc import Mapping, Sequence
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fepost.arrays import Bools, Floats, column, given_or
from fepost.strength import csr_plate, csr_stiffener
from fepost.strength.csr_yielding import Csr2024, to_half_net
from fepost.strength.inputs import Panels, PanelStresses, Pillars, Plating
from fepost.strength.protocol import Buckling, Checked
from fepost.strength.sections import Profile

SYMBOLS = {
    "yield_stress": ("R_eH, the lowest in the panel, in MPa", "Sec 4 2"),
    "stress_factor": ("1 for a t_n50 model; t_gross/t_n50 for a gross one", "none"),
    "safety_factor": ("S", "Sec 5"),
    "plate_stress": ("σ_E = π²E/(12(1 − ν²))·(t/b)², in MPa", "Sec 5 Table 3"),
    "long_edge_factor": ("F_long", "Sec 5 2.2.4"),
    "c1": ("1 − b/a by method A, 1 by method B", "Sec 5 Table 3"),
    "e0": ("2/β_p^0.25", "Sec 5 2.2.1"),
    "interaction": ("B = 0.7 − 0.3·β_p·(b/a)²", "Sec 5 2.2.1"),
    "sx": ("the reference stress along the longer side, compression positive, in MPa", "App 1"),
    "sy": ("that along the shorter side, in MPa", "App 1"),
    "shear": ("τ, in MPa", "App 1"),
    "psi_x": ("ψ of σ_x", "App 1"),
    "psi_y": ("ψ of σ_y", "App 1"),
    **{f"k_{axis}": (f"K of case {case}", "Sec 5 Table 3") for axis, case in (("x", 1), ("y", 2), ("shear", 15))},
    **{f"c_{axis}": (f"C of case {case}", "Sec 5 Table 3") for axis, case in (("x", 1), ("y", 2), ("shear", 15))},
    **{f"eta{number}": (f"1/γ of the plate's equation {number}", "Sec 5 2.2.1") for number in range(1, 5)},
    "allowed": ("η_all", "Sec 1 Table 1"),
    "utilisation": ("the largest η over η_all", "Sec 1 3.2"),
    "pressure": ("P, positive on the plate's side, in MPa", "Sec 5 2.3.4"),
    "span": ("l, in mm", "Sec 5 2.3"),
    "area": ("the net section, in mm²", "Sec 5 2.3, 3.1"),
    "effective_breadth": ("b_eff, in mm", "Sec 5 2.3"),
    "inertia": ("I, with b_eff, in mm⁴", "Sec 5 2.3"),
    "overall_waves": ("n, of the overall panel", "Sec 5 2.1"),
    "axial_stress": ("σ_a, or a pillar's mean compression, in MPa", "Sec 5 2.3, 3.1"),
    "torsional_stress": ("σ_ET, in MPa", "Sec 5 2.3, 3.1"),
    "torsional_waves": ("m, of σ_ET", "Sec 5 2.3"),
    "column_stress": ("σ_EC, in MPa", "Sec 5 3.1"),
    "elastic": ("σ_E of a pillar: the lowest of σ_EC, σ_ET and σ_ETF, in MPa", "Sec 5 3.1"),
    "critical": ("σ_cr, in MPa", "Sec 5 3.1"),
}


def rectangle(panels: Panels) -> tuple[Floats, Floats]:
    """The sides of the equivalent rectangle, along the panel's own `a` and `b` (Sec 4 2.3)."""
    a, b, shape = column(panels.a), column(panels.b), column(panels.shape, str)
    share = np.where(shape == "rectangular", 1, given_or(panels.area, a * b) / (a * b))
    long = (a >= b) | (shape == "triangular")
    a, b = np.where(long, a, a * share), np.where(long, b * share, b)
    shrink = np.where(shape == "triangular", 0.4 * b / a + 0.6, 1)
    return a * shrink, b / shrink


def _shapes(panels: Panels) -> dict[str, Bools]:
    shape = column(panels.shape, str)
    return {
        "it is curved, and fepost does not cover the rule's curved panels": shape == "curved",
        "it is formless: its corners give no equivalent rectangle": shape == "formless",
        "it has an opening, and fepost does not cover the rule's webs at openings": shape == "holed",
        "it has a free edge, and fepost covers only plates that are supported all round": column(panels.free_edges) > 0,
    }


class CsrBuckling(Csr2024):
    scope = "Flat panels that are supported all round, with stiffeners that are line elements, and pillars."
    symbols: Mapping[str, tuple[str, str]] = {
        key: (meaning, clause if clause == "none" else f"Pt 1 Ch 8 {clause}")
        for key, (meaning, clause) in SYMBOLS.items()
    }
    sources: Sequence[str] = (
        "The buckling formulas are those of the Korean Register's Rules of 2025, Pt 15, and of IACS UR S35 (2023), "
        "whose clause numbers are cited. That the CSR says the same is recalled, not confirmed.",
        "For a sniped stiffener, w_na is taken from the plate's mid-thickness to the neutral axis, as recalled.",
        "The allowed utilisation of corrugations and cross ties is that of the older CSR for oil tankers, Table 9.2.2.",
    )
    routes: Sequence[str] = ("elements",)
    checks_stiffeners = True
    uses_pressure = True

    def needs(self, ship_type: str | None) -> Mapping[str, str]:
        needed = {
            "corrosion_addition": "t_c in mm. Buckling is checked without all of it (Pt 1 Ch 8 Sec 1 1.1), so half of "
            "it comes off a net model, which has t_n50. Give 0 to check the thickness as modelled"
        }
        if ship_type == "bulk-carrier":
            needed["safety_factor"] = "S, which is over 1 for some members of a bulk carrier (Pt 1 Ch 8 Sec 5, symbols)"
        return needed

    def deduction(self, corrosion_addition: Floats, gross: bool) -> Floats:
        return corrosion_addition * (1.0 if gross else 0.5)

    def from_elements(self, panels: Panels, plating: Plating) -> PanelStresses:
        """App 1: a regular panel's fitted stresses, and any other's means."""
        a, b = (np.broadcast_to(column(side), (len(plating.start), 1)) for side in (panels.a, panels.b))
        long = a >= b
        own = long[plating.panel]
        x = np.where(own, plating.at[:, :1], plating.at[:, 1:]) / np.maximum(a, b)[plating.panel] * 2
        sx, sy = (-np.where(own, plating.stress[..., i], plating.stress[..., 1 - i]) for i in (0, 1))
        regular = csr_plate.is_regular(plating, x[:, 0])[:, None] & (column(panels.shape, str) == "rectangular")
        terms, mean_x, mean_y = x ** np.arange(3), plating.mean(sx), plating.mean(sy)
        windows = csr_plate.window_means(plating.fit(terms, sx), np.minimum(a, b) / np.maximum(a, b))
        line = plating.fit(terms[:, :2], sy)
        peak = -np.where(regular, reduce(np.maximum, windows), mean_x)
        ends = [-np.where(regular, line[:, 0] + end * line[:, 1], mean_y) for end in (1, -1)]
        return PanelStresses(
            along=np.where(long, peak, ends[1]),
            along_opposite=np.where(long, peak, ends[0]),
            across=np.where(long, ends[0], peak),
            across_opposite=np.where(long, ends[1], peak),
            shear=plating.mean(plating.stress[..., 2]),
            at_stiffeners=-mean_x,
        )

    def buckling(self, panels: Panels, stresses: PanelStresses) -> Buckling:
        sides = rectangle(panels)
        a, b, long = np.maximum(*sides), np.minimum(*sides), sides[0] >= sides[1]
        modulus, nu, yield_stress, safety = map(
            column, (panels.youngs_modulus, panels.poissons_ratio, panels.yield_stress, panels.safety_factor)
        )
        t = given_or(panels.mean_thickness, panels.thickness) - self.deduction(
            column(panels.corrosion_addition), panels.gross
        )
        t, alpha = np.where(t > 0, t, np.nan), a / b
        factor, remarks, _ = to_half_net(panels)
        *normal, shear = (-column(factor) * stress for stress in stresses.edges())
        along = [np.where(long, normal[i], normal[i + 2]) for i in (0, 1)]
        sx, psi_x = csr_plate.edge_ratio(*along)
        sy, psi_y = csr_plate.edge_ratio(*(np.where(long, normal[i + 2], normal[i]) for i in (0, 1)))
        tau = np.abs(shear)

        profiles = [
            Profile.of(one, self.deduction(given_or(one.corrosion_addition, panels.corrosion_addition), panels.gross))
            for one in panels.stiffeners
        ]
        held = [csr_stiffener.edge_factor(*pair, t) for pair in zip(panels.stiffeners, profiles, strict=True)]
        f_long = given_or(panels.long_edge_factor, sum(held) / len(held) if held else 1)
        straight = column(panels.straight_edges, bool) & (column(panels.shape, str) == "rectangular")
        c1, plate_stress = np.where(straight, 1 - 1 / alpha, 1), np.pi**2 * modulus / (12 * (1 - nu**2)) * (t / b) ** 2
        k = {
            "k_x": f_long * csr_plate.factor_along(psi_x),
            "k_y": column(panels.short_edge_factor) * csr_plate.factor_across(alpha, psi_y),
            "k_shear": np.sqrt(3) * (5.34 + 4 / alpha**2),
        }
        slender = [np.sqrt(yield_stress / (one * plate_stress)) for one in k.values()]
        cx = csr_plate.reduction_along(slender[0], psi_x)
        c = {
            "c_x": np.where(sx <= 0, 1, cx),
            "c_y": np.where(sy <= 0, 1, csr_plate.reduction_across(slender[1], psi_y, k["k_y"], c1)),
            "c_shear": np.minimum(1, 0.84 / slender[2]),
        }
        beta = b / t * np.sqrt(yield_stress / modulus)
        e0, interaction = 2 / beta**0.25, 0.7 - 0.3 * beta / alpha**2
        loads = tuple(safety / yield_stress * stress for stress in (sx, sy, tau))
        etas = csr_plate.limit_state(loads, tuple(c.values()), e0, interaction)

        structure, unfit = column(panels.structure, str), _shapes(panels)
        allowed = np.select([structure == "corrugation", structure == "corrugation-without-stool"], [0.9, 0.81], 1.0)
        allowed = allowed * np.where(column(stresses.static, bool), 0.8, 1.0)
        modes = {"plate": np.where(reduce(np.logical_or, unfit.values()), np.nan, reduce(np.maximum, etas.values()))}
        steps: dict[str, Any] = {"sx": sx, "sy": sy, "shear": tau}
        steps["plate"] = {"psi_x": psi_x, "psi_y": psi_y, **k, **c, **etas, "allowed": allowed}
        gaps = {
            "no yield_stress is given": np.isnan(yield_stress),
            "no safety_factor is given": np.isnan(safety),
            "it needs a corrosion_addition less than its thickness": np.isnan(t),
            "its material is not isotropic": np.isnan(modulus * nu),
        }
        if panels.stiffeners and panels.check_stiffeners:
            mean = (along[0] + along[1]) / 2
            if stresses.at_stiffeners is not None:
                mean = -column(factor) * column(stresses.at_stiffeners)
            pressure = column(stresses.pressure)
            plate = csr_stiffener.Plate(a, b, t, modulus, nu, yield_stress, safety, cx, mean, sy, psi_y, tau, pressure)
            for side, (one, net) in enumerate(zip(panels.stiffeners, profiles, strict=True), 1):
                own, working = csr_stiffener.stiffener(one, net, plate)
                steps[f"stiffener_{side}"] = working | {"pressure": pressure}
                modes |= {mode: np.maximum(modes.get(mode, 0), eta) for mode, eta in own.items()}
            gaps["corrosion, or the reduction of a flat bar, leaves nothing of its stiffener"] = np.isnan(
                modes["overall"]
            ) & ~np.isnan(modes["plate"])
        remarks["no steel above 390 MPa is in the rule's table of k (Pt 1 Ch 3 Sec 1)"] = yield_stress > 394
        working = {"yield_stress": yield_stress, "stress_factor": factor, "safety_factor": safety, "c1": c1, "e0": e0}
        working |= {"plate_stress": plate_stress, "long_edge_factor": f_long, "interaction": interaction}
        modes = {mode: eta / allowed for mode, eta in modes.items()}
        return Buckling(modes, working, steps, remarks, unfit | gaps, a=sides[0], b=sides[1], thickness=t)

    def pillars(self, pillars: Pillars, stress: ArrayLike, static: ArrayLike = False) -> Checked:
        """Sec 5 3.1."""
        area, about_y, about_z, modulus, yield_stress = map(
            column, (pillars.area, pillars.inertia_y, pillars.inertia_z, pillars.youngs_modulus, pillars.yield_stress)
        )
        euler = np.pi**2 * modulus * 2 ** column(pillars.fixed_ends) / column(pillars.length) ** 2
        polar = about_y + about_z + area * column(pillars.shear_centre) ** 2
        shear_modulus, zeta = modulus / (2 * (1 + column(pillars.poissons_ratio))), (about_y + about_z) / polar
        bent = euler * np.minimum(about_y, about_z) / area
        twisted = (shear_modulus * column(pillars.torsion_constant) + euler * column(pillars.warping_constant)) / polar
        # With the shear centre at the centroid, σ_ETF is the lower of the other two.
        elastic = (bent + twisted - np.sqrt((bent - twisted) ** 2 + 4 * (1 - zeta) * bent * twisted)) / (2 * zeta)
        critical = np.where(elastic <= yield_stress / 2, elastic, yield_stress * (1 - yield_stress / (4 * elastic)))
        compression, allowed = np.maximum(-column(stress), 0), np.where(column(static, bool), 0.65, 0.75)
        working = {"area": area, "column_stress": bent, "torsional_stress": twisted, "elastic": elastic}
        steps = {"axial_stress": compression, "allowed": allowed}
        return Checked({"pillar": compression / critical / allowed}, working | {"critical": critical}, steps)
