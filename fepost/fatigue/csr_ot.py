"""IACS Common Structural Rules for Double Hull Oil Tankers: the fatigue damage of Appendix C."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fepost.arrays import Bools, Floats, column, given_or
from fepost.errors import InputError, Note
from fepost.fatigue import common, csr, csr_tables
from fepost.fatigue.categories import Categories, CategoriesLike
from fepost.fatigue.common import Rule, condition_kind, detail_names, total, weld_curve_remark
from fepost.fatigue.csr_ot_tables import IN_AIR, REFERENCE_CYCLES
from fepost.fatigue.curves import thickness_factor
from fepost.fatigue.endurance import Endurance, FactoredCurve
from fepost.fatigue.protocol import Assessment, Details
from fepost.fatigue.ranges import cycle, governed
from fepost.ship.condition import Condition
from fepost.ship.particulars import Ship
from fepost.text import choose, keyword

PLATINGS = ("bottom", "side", "bilge", "deck", "inner-bottom", "bulkhead")
KNUCKLE = {"full load": {"e1": 0.85, "e2": 0.85 * 0.25, "i": -0.3}, "ballast": {"e1": 0.85, "e2": -0.85 * 0.2}}
"""C/2.4.2.7: the factors on the ranges from sea pressure on its own side, on the other, and from tank pressure."""

CURVES = {name: (m, k, knee, k / 2) for name, (m, k, knee) in IN_AIR.items()} | csr_tables.CURVES
"""With K in a corrosive environment: that of csr-2024, which is half of K in air."""

SOURCES = (
    "The hopper knuckle's range (C/2.4.2.7), the Weibull distribution (C/1.4.1.5) and its factors (Table C.1.1) are "
    "from Corrigenda 3. The S-N curves in air (Table C.1.6), and curve D and N_R = 10,000 where the job gives none, "
    "are those of Korean Register Rules 2025, Pt 12. The cycles and the basic Weibull shape are the job's. The "
    "thickness factor, and the corrosive period with half of K and one slope, are borrowed from csr-2024 by way of "
    "Korean Register Rules 2025, Pt 14. No credit is taken for mean stress or grinding.",
)
SYMBOLS = (
    common.symbols("C/2.4.2.7", "KR Pt 12, Table C.1.6")
    | {
        key: (csr_tables.SYMBOLS[key][0], f"csr-2024 {csr_tables.SYMBOLS[key][1]}")
        for key in ("corrosive_constant", "corrosive_damage", "damage", "life", "allowable_damage")
    }
    | {
        "range": ("scf × the principal range within 45° of the weld's normal, in MPa", "csr-2024 Sec 3 3.1"),
        "normal_range": ("scf × (first case − second case) across the weld, with its sign, in MPa", "C/2.4.2.7"),
        "weight": ("full load: 0.85 on S_e1, 0.85·0.25 on S_e2, −0.3 on S_i; ballast: 0.85, −0.85·0.2", "C/2.4.2.7"),
        "model_factor": ("f_model", "C/2.4.2.7"),
        "knuckle_range": ("S = f_model·|Σ weight·normal_range|, in MPa", "C/2.4.2.7"),
        "thickness": ("t_net50, in mm", "B/4.2.1.2"),
        "thickness_exponent": ("n", "csr-2024 Sec 3 3.3"),
        "thickness_factor": ("(max(t, 22)/22)^n", "csr-2024 Sec 3 3.3"),
        "design_range": ("S_R: the range times the thickness factor, in MPa", "C/1.4.1.5"),
        "fraction": ("α, the share of time", "C/1.4.1"),
        "cycles": ("in the design life", "C/1.4.1"),
        "reference_cycles": ("N_R: S_R is exceeded once in so many", "C/1.4.1.5"),
        "weibull_factor": ("f_Weibull", "Table C.1.1"),
        "weibull_shape": ("ξ = f_Weibull × the job's weibull_shape", "C/1.4.1.6"),
        "nu": ("ν = (S_q/S_R)^ξ·ln N_R", "C/1.4.1"),
        "mu": ("μ = 1 − [γ(1 + m/ξ, ν) − ν^(−2/ξ)·γ(1 + (m + 2)/ξ, ν)]/Γ(1 + m/ξ)", "C/1.4.1"),
        "air_damage": ("D_air = α·cycles/K·S_R^m/(ln N_R)^(m/ξ)·μ·Γ(1 + m/ξ)", "C/1.4.1"),
        "corrosive_years": ("T_C, the last years of the design life", "csr-2024 Sec 3 5.3"),
    }
)


@dataclass(frozen=True, kw_only=True)
class CsrOtDetails(Details):
    """The inputs that only CSR-OT uses."""

    half_breadth: ArrayLike = np.nan
    """From the centreline, in m."""
    plating: CategoriesLike = ""
    """CSR-OT: bottom, bilge, side, deck, inner-bottom or bulkhead."""
    model_factor: ArrayLike = np.nan
    """CSR-OT: f_model of the hopper knuckle."""


def weibull_factor(
    plating: Categories, height: Floats, half_breadth: Floats, ship: Ship, draught: float | None
) -> Floats:
    """f_Weibull (Table C.1.1). Where the place is not known, the plating's largest; where that is not, 1.1."""
    for name in filter(None, plating.used().values()):
        choose("plating", name, PLATINGS)
    breadth, depth, waterline = (np.nan if value is None else value for value in (ship.breadth, ship.depth, draught))
    start = np.where(plating.among("side", "bilge"), waterline, depth / 2)
    with np.errstate(divide="ignore", invalid="ignore"):
        upward = 1.1 - 0.1 * np.fmin(np.fmax((height - start) / (depth - start), 0.0), 1.0)
    outward = 0.9 + 0.05 * np.fmin(2 * half_breadth / breadth, 1.0)
    flat = np.where(plating.among("deck", "inner-bottom"), 1.0, 1.1)
    return np.where(
        plating.among("bottom"), outward, np.where(plating.among("side", "bilge", "bulkhead"), upward, flat)
    )


class CsrOilTankers(Rule):
    name = "csr-ot"
    title = "IACS Common Structural Rules for Double Hull Oil Tankers, Corrigenda 3, Appendix C"
    inputs = frozenset(
        {"detail", "curve", "thickness_exponent", "corrosive_years", "model_factor", "plating", "baseline"}
        | {"weibull_shape", "cycles", "reference_cycles"}
    )
    fraction_hint = "Appendix C/1.4.1.4 has 0.5 for full load and 0.5 for ballast."
    sources = SOURCES
    direct_factors = (
        "The S-N curves, the thickness factor and the corrosive period apply. Left out are f_model, the hopper "
        "knuckle's weights and the Weibull distribution with its factors, which belong to the rule's own loads."
    )
    not_covered = ("the rule's own read-out, mean stress credit and corrosion model",)
    symbols: Mapping[str, tuple[str, str]] = SYMBOLS

    def scope(self, ship: Ship, design_life: float) -> list[Note]:
        notes = []
        if ship.type and keyword(ship.type) != "oil-tanker":
            notes.append(Note("ship", f"{self.name} is written for double hull oil tankers (Section 1)."))
        if design_life < csr.SERVICE_YEARS:
            reason = f"{design_life:g} years is under the 25 that {self.name} asks for (C/1.4.1.3)"
            notes.append(Note("design_life", f"{reason}, so a pass does not meet the rule."))
        return notes

    def _exposure(self, details: Details, design_life: float | None) -> csr.Exposure:
        self.required("design_life", design_life, "the years that the cycles take", "Give it from Section 9/3.")
        meaning = "the years at the end of the design life in which the detail corrodes"
        corrosive = self.required("corrosive_years", details.corrosive_years, meaning, "Give it from Appendix C, or 0.")
        return csr.Exposure.of(Categories.of(details.curve).otherwise("D"), design_life or 0.0, corrosive, CURVES)

    def _elementary(
        self, design_range: Floats, details: Details, condition: Condition, ship: Ship, exposure: csr.Exposure
    ) -> dict[str, Any]:
        remedy = "Give it from Appendix C/1.4.1."
        cycles, reference = self.cycles(details, remedy), details.reference_cycles or REFERENCE_CYCLES
        meaning = "the Weibull shape of C/1.4.1.6 for this ship's length, before the factor of Table C.1.1"
        basic = self.required("weibull_shape", condition.weibull_shape or details.weibull_shape, meaning, remedy)
        place = column(details.height), column(CsrOtDetails.of(details).half_breadth)
        factor = weibull_factor(Categories.of(CsrOtDetails.of(details).plating), *place, ship, condition.draught)
        found = exposure.elementary(design_range, cycles * condition.fraction, reference, factor * basic)
        return {"weibull_factor": factor, "weibull_shape": factor * basic, **found}

    def _knuckle(self, condition: Condition, details: Details, factor: Floats) -> dict[str, Any]:
        """C/2.4.2.7."""
        weights = KNUCKLE.get(condition_kind(condition.name), {})
        if sorted(map(keyword, condition.pairs)) != list(weights):
            cause = f'condition "{condition.name}" does not have the pairs of the hopper knuckle (C/2.4.2.7).'
            raise InputError("", cause, 'Give "full load" the pairs e1, e2 and i, and "ballast" the pairs e1 and e2.')
        meaning = "f_model of C/2.4.2.7, which depends on the corrosion addition taken off the hold model"
        remedy = "Give 1.0 for the fatigue model (a quarter of it), or 0.95 for the strength model (half of it)."
        model = self.required("model_factor", CsrOtDetails.of(details).model_factor, meaning, remedy)
        pairs: dict[str, dict[str, Any]] = {
            name: {
                "stresses": [first, second],
                "normal_range": column(details.scf) * (first - second)[..., 0],
                "weight": weights[keyword(name)],
            }
            for name, (first, second) in condition.pairs.items()
        }
        total = model * np.abs(sum(pair["weight"] * pair["normal_range"] for pair in pairs.values()))
        step = {"name": condition.name, "fraction": condition.fraction, "pairs": pairs, "model_factor": model}
        return step | {"knuckle_range": total, "design_range": factor * total}

    def endurance(
        self, details: Details, ship: Ship, design_life: float, as_welded_life: Floats | None = None
    ) -> Endurance:
        method, scf, thickness = Categories.of(details.method), column(details.scf), column(details.thickness)
        self.refuse_tubular(method)
        exposure = self._exposure(details, design_life)
        exponent = given_or(
            details.thickness_exponent, detail_names(details).looked_up("detail", csr_tables.DETAILS)[0]
        )
        factor = thickness_factor(thickness, csr.REFERENCE_THICKNESS, exponent)
        working = {"scf": scf, "thickness": thickness, "thickness_exponent": exponent, "thickness_factor": factor}
        remarks = csr.steel_remark(details) | weld_curve_remark(details, "C/2.4.3.1")
        protected, corrosive = (FactoredCurve(curve, scf * factor) for curve in (exposure.air, exposure.corrosive))
        return Endurance(protected, working | exposure.working, remarks, corrosive, exposure.corrosive_years)

    def assess(self, details: Details, conditions: Sequence[Condition], ship: Ship, design_life: float) -> Assessment:
        endurance, exposure = self.endurance(details, ship, design_life), self._exposure(details, design_life)
        method, scf, factor = Categories.of(details.method), column(details.scf), endurance.working["thickness_factor"]
        knuckle = any(keyword(name) in KNUCKLE["full load"] for condition in conditions for name in condition.pairs)
        steps = []
        for condition in conditions:
            if knuckle:
                step = self._knuckle(condition, details, factor)
            else:
                pairs = {}
                for name, pair in condition.pairs.items():
                    size = cycle(*pair, scf, method.among("cruciform-web")).across
                    pairs[name] = {"stresses": list(pair), "range": size, "design_range": factor * size}
                step = governed(condition, pairs)
            steps.append(step | self._elementary(step["design_range"], details, condition, ship, exposure))
        air, corrosive = total(steps, "air_damage"), total(steps, "corrosive_damage")
        working = {
            **endurance.working,
            "cycles": details.cycles,
            "reference_cycles": details.reference_cycles or REFERENCE_CYCLES,
            "conditions": steps,
            "air_damage": air,
            "corrosive_damage": corrosive,
        }
        own = CsrOtDetails.of(details)
        no_plating = Categories.of(own.plating).among("")
        remarks: dict[str, Bools] = {
            **endurance.remarks,
            "no plating is given, so Table C.1.1's largest Weibull factor is used": no_plating,
            "model_factor is not used: it belongs to the hopper knuckle's pairs e1, e2 and i (C/2.4.2.7)": (
                np.isfinite(column(own.model_factor)) & (not knuckle)
            ),
        }
        life = exposure.life(air, corrosive)
        return Assessment(exposure.damage(air, corrosive), life, life >= design_life, 1.0, working, remarks)

    hand_check_notes = (
        "The Weibull shape is the one given times Table C.1.1's factor: 1.1 unless a plating is given.",
    )

    def _hand_check(
        self, design_range: Floats, ship: Ship, details: Details, condition: Condition, design_life: float | None
    ) -> tuple[Floats, Floats]:
        exposure = self._exposure(details, design_life)
        found = self._elementary(design_range, details, condition, ship, exposure)
        return found["damage"], exposure.life(found["air_damage"], found["corrosive_damage"])
