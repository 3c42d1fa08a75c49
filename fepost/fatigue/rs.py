"""Russian Maritime Register of Shipping, Guidelines on Fatigue Assessment of Ships, 2020: from 3.3.2 on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fepost.arrays import Bools, Floats, column, given_or
from fepost.errors import InputError, Note, listed
from fepost.fatigue import rs_tables as tables
from fepost.fatigue.categories import Categories
from fepost.fatigue.common import EDGES, Rule, condition_kind, detail_names, total, years
from fepost.fatigue.curves import Curve, thickness_factor
from fepost.fatigue.endurance import Endurance, FactoredCurve
from fepost.fatigue.protocol import Assessment, Details, FineZone
from fepost.fatigue.ranges import cycle, governed
from fepost.fatigue.weibull import miner
from fepost.ship.condition import Condition
from fepost.ship.particulars import Ship
from fepost.text import choose, keyword

REFERENCE_CYCLES = 1e5


@dataclass(frozen=True, kw_only=True)
class RsDetails(Details):
    """The inputs that only RS uses."""

    corrosion_factor: ArrayLike = np.nan
    """RS: K_C of the space."""
    toe_angle: ArrayLike = np.nan
    """RS: θ of the weld toe, in degrees."""


def notch_factor(weld_coefficient: Floats, toe_angle: Floats) -> Floats:
    """K_F (3.3.2-3)."""
    return weld_coefficient * np.sqrt(toe_angle / 30)


def plasticity_factor(elastic_range: Floats, yield_stress: Floats) -> Floats:
    """K_C (3.3.2)."""
    with np.errstate(divide="ignore", over="ignore"):
        return np.clip(0.4 * yield_stress / elastic_range + 0.6, 0.8, 1.0)


def weibull_shape(length: float, height: Floats, depth: float | None, draught: float | None) -> Floats:
    """ξ (4.1.1-3 and 4.1.1-4). Where the place is not known, that of the waterline, which does the most damage."""
    basic = max((73 - 0.07 * length) / 60, 0.85)
    if depth is None or draught is None:
        return np.full((1, 1), 1.04 * basic)
    if draught >= depth:
        raise InputError("draught", f"{draught:g} m leaves no freeboard at a depth of {depth:g} m.", "Give less.")
    return basic * np.maximum(1.04 - 0.14 * np.nan_to_num(np.abs(height - draught)) / (depth - draught), 0.9)


def curve(thickness: Floats) -> Curve:
    """K_p and S_q (4.1.1-6 and 4.1.1-7)."""
    constant = 5.802e12 / thickness_factor(thickness, 22.0, 0.9)
    return Curve(constant, 3.0, np.cbrt(constant * 1e-7))


def yearly_cycles(length: float) -> float:
    """N_t (4.1.1)."""
    return float(31.55e6 * 0.85 / (4 * np.log10(length)))


def _partial_factor(name: str, details: Details) -> Floats:
    general, at_end = tables.PARTIAL_FACTORS[name]
    return np.where(details.at_longitudinal_end, at_end, general)


def _shares(condition: Condition) -> dict[str, float] | None:
    """Each pair's share of the time, if the condition and its pairs have the names of 4.2."""
    shares = tables.SHARES.get(condition_kind(condition.name))
    names = sorted(map(keyword, condition.pairs))
    if shares is None or names not in (list(shares), list("abcd")):
        return None
    return {name: shares.get(keyword(name), 0.0) for name in condition.pairs}


class Rs2020(Rule):
    name = "rs-2020"
    title = "Russian Maritime Register of Shipping, Guidelines on Fatigue Assessment of Ships, 2020"
    fraction_hint = 'Or give [ship] type, and name it "full load" or "ballast" (Table 5.1.1).'
    direct_factors = (
        "The S-N curve with its thickness effect, the notch stress 0.7·K_F, γ_R and the corrosion factor apply, and so "
        "do γ_w1 and γ_w2 on the global and local part of a load case. Left out are the plasticity factor, which is "
        "never over 1; the notch stress along the weld; and the number of cycles, the Weibull distribution and the "
        "shares of the load cases, which belong to the rule's own loads."
    )
    splits_cases = True
    inputs = frozenset({"detail", "corrosion_factor", "toe_angle", "baseline", "thickness"})
    hand_check_notes = (
        "The range is the notch stress range, and the damage is that of one year (4.1.1). The life includes γ_R.",
        "Unless given, the corrosion factor is 1, the plate is at most 22 mm thick, and it lies at the waterline.",
    )
    fine_zone = FineZone(10, (60.0, 120.0), "the read-out's demands")
    not_covered = (
        "temperatures over 100 °C (1.3.2)",
        "the concentration factors of Appendix 2, unless the job gives them",
    )
    symbols: Mapping[str, tuple[str, str]] = tables.SYMBOLS

    def scope(self, ship: Ship, design_life: float) -> list[Note]:
        inside = 150 <= self.length(ship, "1.1.1") <= 350
        return [] if inside else [Note("ship", f"{self.name} is written for ships of 150 to 350 m (1.2.1).")]

    def fractions(self, ship: Ship, conditions: Sequence[str]) -> list[float | None]:
        """Table 5.1.1."""
        if ship.type is None:
            return super().fractions(ship, conditions)
        kind = choose("ship type", ship.type, tables.LIQUID_AND_BULK + tables.OTHERS)
        full = 0.6 if kind in tables.LIQUID_AND_BULK else 0.75
        return [{"full load": full, "ballast": 1 - full}.get(condition_kind(name)) for name in conditions]

    def part_factors(self, ship: Ship, details: Details) -> tuple[Floats, Floats]:
        """γ_w1 and γ_w2. Static loads have 1, but drop out of a range."""
        return _partial_factor("global", details), _partial_factor("local", details)

    def endurance(
        self, details: Details, ship: Ship, design_life: float, as_welded_life: Floats | None = None
    ) -> Endurance:
        method, scf, thickness = Categories.of(details.method), column(details.scf), column(details.thickness)
        self.refuse_tubular(method)
        yield_stress = column(details.yield_stress)
        remedy = "Give 1.5 in a cargo oil tank, 1.1 in a ballast tank with an effective coating, and 1 elsewhere."
        corrosion = self.required(
            "corrosion_factor", RsDetails.of(details).corrosion_factor, "K_C of the space (5.1.1)", remedy
        )
        notches, resistance = _notches(details), column(_partial_factor("resistance", details))
        working = {
            "scf": scf,
            "toe_angle": notches["toe_angle"],
            "notch_factor": notches["notch_factor"],
            "thickness": thickness,
            **curve(thickness).working,
            "resistance_factor": resistance,
            "corrosion_factor": corrosion,
        }
        remarks = {
            "the guidelines are for steel that yields at 390 MPa at most (1.3.1)": yield_stress > 390,
            "no detail is given, so the edge is taken as free from cracks and severe notches (Table 3.3.2-2)": (
                method.among("free-edge") & Categories.of(details.detail).among("")
            ),
        }
        notch = scf * 0.7 * notches["notch_factor"]
        return Endurance(FactoredCurve(curve(thickness), notch, resistance * corrosion), working, remarks)

    def assess(self, details: Details, conditions: Sequence[Condition], ship: Ship, design_life: float) -> Assessment:
        method, scf, height = Categories.of(details.method), column(details.scf), column(details.height)
        meaning = "R_eH, for the plasticity factor K_C (3.3.2)"
        yield_stress = self.required("yield_stress", details.yield_stress, meaning, "Give [material] yield_stress.")
        endurance, notches = self.endurance(details, ship, design_life), _notches(details)
        resistance, corrosion = (endurance.working[key] for key in ("resistance_factor", "corrosion_factor"))
        length, own_curve = self.length(ship, "1.1.1"), curve(column(details.thickness))
        remarks: dict[str, Bools] = {
            **endurance.remarks,
            "the height above the waterline is not known, so the waterline's Weibull shape is used, the most severe "
            "(4.1.1); give [fatigue] baseline, [ship] depth and each condition's draught": (
                np.isnan(height) | (ship.depth is None or any(condition.draught is None for condition in conditions))
            ),
        }
        if unnamed := listed(f'"{condition.name}"' for condition in conditions if _shares(condition) is None):
            text = "4.2 needs full load with the pairs a to d, and ballast with a to c"
            remarks[f"{text}, so the worst pair has all of the time in {unnamed}"] = np.array(True)
        steps = []
        for condition in conditions:
            shape = weibull_shape(length, height, ship.depth, condition.draught)
            pairs = {}
            for name, pair in condition.pairs.items():
                both = cycle(*pair, scf, method.among("cruciform-web"))
                elastic = 0.7 * np.maximum(
                    notches["notch_factor"] * both.across, notches["other_notch_factor"] * both.along
                )
                pairs[name] = {"stresses": list(pair), **both.working, **_notch_range(elastic, yield_stress)}
            step = governed(condition, pairs) | {"weibull_shape": shape}
            step |= _cumulative(condition, step, yearly_cycles(length), own_curve, yield_stress)
            step["damage"] = design_life * condition.fraction * resistance * corrosion * step["cumulative_damage"]
            steps.append(step)
        damage = total(steps)
        working = {
            "scf": scf,
            **notches,
            "yield_stress": yield_stress,
            "thickness": column(details.thickness),
            "height": height,
            **own_curve.working,
            "cycles": yearly_cycles(length),
            "resistance_factor": resistance,
            "corrosion_factor": corrosion,
            "conditions": steps,
        }
        return Assessment(damage, years(design_life, damage), damage <= 1, 1.0, working, remarks)

    def _hand_check(
        self, design_range: Floats, ship: Ship, details: Details, condition: Condition, design_life: float | None
    ) -> tuple[Floats, Floats]:
        length = self.length(ship, "1.1.1")
        shape = weibull_shape(length, column(details.height), ship.depth, condition.draught)
        cycles = yearly_cycles(length) * condition.fraction
        damage = miner(design_range, cycles, curve(column(details.thickness)), REFERENCE_CYCLES, shape)["damage"]
        factor = column(_partial_factor("resistance", details)) * given_or(RsDetails.of(details).corrosion_factor, 1.0)
        return damage, years(1.0, factor * damage)


def _notches(details: Details) -> dict[str, Floats]:
    named, free_edge = detail_names(details, "transverse-t"), Categories.of(details.method).among("free-edge")
    across, along, angle, edge = named.looked_up("detail", tables.DETAILS)
    if (free_edge != named.among(*EDGES)).any():
        raise InputError("", "an edge's finish does not go with a weld.", 'Keep it for the method "free-edge".')
    angle = np.where(free_edge, np.nan, np.maximum(given_or(RsDetails.of(details).toe_angle, angle), 30.0))
    return {
        "toe_angle": angle,
        "notch_factor": np.where(free_edge, edge, notch_factor(across, angle)),
        "other_notch_factor": np.where(free_edge, edge, notch_factor(along, angle)),
    }


def _notch_range(elastic: Floats, yield_stress: Floats) -> dict[str, Any]:
    factor = plasticity_factor(elastic, yield_stress)
    return {"elastic_range": elastic, "plasticity_factor": factor, "design_range": factor * elastic}


def _cumulative(
    condition: Condition, step: Mapping[str, Any], cycles: float, own_curve: Curve, yield_stress: Floats
) -> dict[str, Any]:
    """D_F or D_B (4.2), from the pairs' D_ij (4.1.1)."""

    def elementary(ranges: Mapping[str, Any]) -> dict[str, Floats]:
        shape = step["weibull_shape"]
        found = miner(ranges["design_range"], cycles, own_curve, REFERENCE_CYCLES, shape, ranges["elastic_range"])
        return {"nu": found["nu"], "mu": found["mu"], "elementary_damage": found["damage"]}

    shares = _shares(condition)
    if shares is None:
        worst = _notch_range(np.max([pair["elastic_range"] for pair in step["pairs"].values()], axis=0), yield_stress)
        found = elementary(worst)
        return found | {"cumulative_damage": found["elementary_damage"]}
    pairs = {name: pair | elementary(pair) | {"share": shares[name]} for name, pair in step["pairs"].items()}
    return {"pairs": pairs, "cumulative_damage": sum(p["share"] * p["elementary_damage"] for p in pairs.values())}
