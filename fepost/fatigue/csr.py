"""IACS Common Structural Rules for Bulk Carriers and Oil Tankers, 2024: Pt 1 Ch 9."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fepost.arrays import Bools, Floats, column, given_or
from fepost.errors import InputError, Note
from fepost.fatigue import csr_tables as tables
from fepost.fatigue.categories import Categories
from fepost.fatigue.common import Rule, detail_names, grinding, total, weld_curve_remark, years
from fepost.fatigue.csr_read_outs import READ_OUTS
from fepost.fatigue.curves import Curve, thickness_factor
from fepost.fatigue.endurance import Endurance, FactoredCurve
from fepost.fatigue.isc import material_factor
from fepost.fatigue.protocol import Assessment, Details, FineZone
from fepost.fatigue.ranges import Cycle, cycle, governed
from fepost.fatigue.weibull import miner
from fepost.ship.condition import Condition
from fepost.ship.particulars import Ship
from fepost.text import keyword

SERVICE_YEARS = 25.0
REFERENCE_CYCLES, WEIBULL_SHAPE = 100.0, 1.0
REFERENCE_THICKNESS = 22.0
CORRECTION_FACTOR = 0.95
HATCH_CORNER_WARPING = 1.07
"""The largest f_warp (Sec 3 3.1.2)."""
ALONG_FACTOR, ALONG_EXPONENT = 0.9, 0.1
GRINDING_GAIN = 2.2


@dataclass(frozen=True, kw_only=True)
class CsrDetails(Details):
    """The inputs that only the CSR uses."""

    simplified: bool = False
    """Whether the stresses are from the simplified stress analysis, and so hold f_c already."""
    f_warp: ArrayLike = 1.0
    """The factor for the warping of the hull. NaN takes the largest, where an OST load case governs."""
    attachment_width: ArrayLike = np.nan
    """CSR: the thickness of an attachment at 90°, plus both weld legs, in mm."""


def service_cycles(length: float, design_life: float) -> float:
    """N_D (Sec 3 5.2.1)."""
    return float(31.557e6 * 0.85 * design_life / (4 * np.log10(length)))


def mean_stress_factor(stress_range: Floats, corrected_mean: Floats, free_edge: Bools) -> Floats:
    """f_mean (Sec 3 3.2)."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        ratio = np.where(stress_range == 0, 0.0, corrected_mean / (2 * stress_range))
        neutral, rising, falling = (np.where(free_edge, *both) for both in ((0.8, 0.9), (0.4, 0.2), (1.0, 0.8)))
        return np.clip(neutral + np.minimum(rising * ratio, falling * ratio), 0.3, 1.0)


@dataclass(frozen=True)
class Exposure:
    """A design life that starts in air and ends corroding, with the curve of each period."""

    name: Categories
    air: Curve
    corrosive: Curve
    design_life: float
    corrosive_years: Floats

    @classmethod
    def of(
        cls, name: Categories, design_life: float, corrosive_years: Floats, curves: Mapping[str, tuple[float, ...]]
    ) -> "Exposure":
        slope, constant, knee, corrosive = name.looked_up("curve", curves)
        if (corrosive_years > design_life).any():
            raise InputError("corrosive_years", "the corrosive period is longer than the life.", "Give fewer years.")
        return cls(name, Curve(constant, slope, knee, slope + 2), Curve(corrosive, slope), design_life, corrosive_years)

    def elementary(
        self, design_range: Floats, cycles: float, reference_cycles: float, shape: Floats | float
    ) -> dict[str, Floats]:
        """D_E of a whole life in air, of one corroding, and their combination (Sec 3 5.2 and 5.3)."""
        steps = miner(design_range, cycles, self.air, reference_cycles, shape)
        air = steps.pop("damage")
        corrosive = miner(design_range, cycles, self.corrosive, reference_cycles, shape)["damage"]
        return steps | {"air_damage": air, "corrosive_damage": corrosive, "damage": self.damage(air, corrosive)}

    def damage(self, air: Floats, corrosive: Floats) -> Floats:
        return air + (corrosive - air) * (self.corrosive_years / self.design_life)

    def life(self, air: Floats, corrosive: Floats) -> Floats:
        """T_F (Sec 3 5.5)."""
        protected, in_air = self.design_life - self.corrosive_years, years(self.design_life, air)
        with np.errstate(divide="ignore", over="ignore"):
            return np.where(in_air <= protected, in_air, protected + (self.design_life - protected * air) / corrosive)

    @property
    def working(self) -> dict[str, Any]:
        corroding = {"corrosive_constant": self.corrosive.constant, "corrosive_years": self.corrosive_years}
        return {"curve": self.name, **self.air.working, **corroding}


def steel_remark(details: Details) -> dict[str, Bools]:
    text = "the CSR's curves are for steel that yields at 390 MPa at most (Pt 1 Ch 9 Sec 1 1.1)"
    return {text: column(details.yield_stress) > 390}


class Csr2024(Rule):
    name = "csr-2024"
    title = "IACS Common Structural Rules for Bulk Carriers and Oil Tankers, 2024, Pt 1 Ch 9"
    design_life: float | None = SERVICE_YEARS
    read_outs = READ_OUTS
    inputs = frozenset(
        {"detail", "curve", "thickness_exponent", "weld_treatment", "corrosive_years", "attachment_width"}
        | {"screening_factor"}
    )
    fraction_hint = "Pt 1 Ch 9 Sec 1 has it as α for each type of ship; the fractions add up to 1."
    sources = tables.SOURCES
    fine_zone = FineZone(10, (60.0, 120.0), "the zone of Ch 9 Sec 5 2.1")
    plain_joint_method = "plain-cruciform"
    direct_factors = (
        "The S-N curves, f_thick, f_material, K_sf, the corrosive period and the credit for grinding apply. Left out "
        "are f_mean, since the cycles have no still-water stress; f_c, f_warp, N_D and the Weibull distribution, "
        "which belong to the rule's own loads; and FS2, the range along the weld."
    )
    not_covered = (
        "cracks from weld roots",
        "the choice of details (Sec 2)",
        "the design standards of Sec 6",
    )
    symbols: Mapping[str, tuple[str, str]] = tables.SYMBOLS

    def scope(self, ship: Ship, design_life: float) -> list[Note]:
        if design_life < SERVICE_YEARS:
            cause = f"{design_life:g} years is under the rule's least (Ch 9 Sec 3 2.1.1)."
            raise InputError("design_life", cause, "Give 25 or more.")
        notes = []
        if not 150 <= self.length(ship, "Ch 9 Sec 3 5.2.1") <= 500:
            notes.append(Note("ship", f"{self.name} is written for ships of 150 to 500 m (Pt 1 Ch 9 Sec 1 1.1)."))
        if ship.type and keyword(ship.type) not in ("oil-tanker", "bulk-carrier"):
            notes.append(Note("ship", f"{self.name} is written for bulk carriers and oil tankers (Pt 1 Ch 1 Sec 1)."))
        return notes

    def _exposure(self, details: Details, design_life: float) -> Exposure:
        meaning = "T_C, the years of the 25 that the detail spends unprotected, which depend on the space it lies in"
        remedy = (
            "Give the value of CSR Pt 1 Ch 9 Sec 3 Table 5: in [fatigue], a group or a spot, or as --corrosive-years."
        )
        corrosive = self.required("corrosive_years", details.corrosive_years, meaning, remedy)
        free_edge = Categories.of(details.method).among("free-edge")
        on_b = free_edge & detail_names(details).among(*tables.CURVE_B_EDGES)
        name = Categories.of(details.curve).otherwise("B", on_b).otherwise("C", free_edge).otherwise("D")
        return Exposure.of(name, design_life, corrosive + design_life - SERVICE_YEARS, tables.CURVES)

    def _detail(self, details: Details) -> tuple[Floats, Floats, Floats]:
        """n as welded, n with the toe treated, and K_sf."""
        method, named = Categories.of(details.method), detail_names(details)
        free_edge = method.among("free-edge")
        self.refuse_tubular(method)
        as_welded, treated, finish = named.looked_up("detail", tables.DETAILS)
        as_welded, treated = (given_or(details.thickness_exponent, n) for n in (as_welded, treated))
        if (free_edge != named.among(*tables.EDGES)).any() or (free_edge & column(details.ground)).any():
            cause = "a free edge has a finish and no weld, and a weld has no finish."
            raise InputError(
                "", cause, f"Give a free edge, and only it, one of these details: {', '.join(tables.EDGES)}."
            )
        return as_welded, treated, finish

    def endurance(
        self, details: Details, ship: Ship, design_life: float, as_welded_life: Floats | None = None
    ) -> Endurance:
        (as_welded, treated, finish), exposure = self._detail(details), self._exposure(details, design_life)
        scf, free_edge = column(details.scf), Categories.of(details.method).among("free-edge")
        meaning, remedy = "R_eH, for f_material of a free edge (Ch 9 Sec 3 3.1)", "Give [material] yield_stress."
        yield_stress = self.required("yield_stress", details.yield_stress, meaning, remedy, free_edge)
        material, thickness = material_factor(yield_stress, free_edge), _effective_thickness(details)
        credited, remarks = np.array(False), _remarks(details)
        if as_welded_life is not None:
            credited, of_grinding = _grinding(details, as_welded_life, design_life)
            remarks |= of_grinding
        exponent, improvement = np.where(credited, treated, as_welded), np.where(credited, GRINDING_GAIN, 1.0)
        in_air, corroding = (thickness_factor(thickness, REFERENCE_THICKNESS, n) for n in (exponent, as_welded))
        working = {
            "scf": scf,
            "thickness": thickness,
            "thickness_exponent": exponent,
            "thickness_factor": in_air,
            "material_factor": material,
            "finish_factor": finish,
            **exposure.working,
            "improvement": improvement,
        }
        protected = FactoredCurve(exposure.air, scf * finish * material * in_air, 1 / improvement)
        corrosive = FactoredCurve(exposure.corrosive, scf * finish * material * corroding)
        return Endurance(protected, working, remarks, corrosive, exposure.corrosive_years)

    def assess(self, details: Details, conditions: Sequence[Condition], ship: Ship, design_life: float) -> Assessment:
        method, scf = Categories.of(details.method), column(details.scf)
        free_edge, (as_welded, treated, finish) = method.among("free-edge"), self._detail(details)
        meaning = "R_eH, which limits the mean stress (Ch 9 Sec 3 3.2)"
        yield_stress = self.required("yield_stress", details.yield_stress, meaning, "Give [material] yield_stress.")
        exposure = self._exposure(details, design_life)
        count = service_cycles(self.length(ship, "Ch 9 Sec 3 5.2.1"), design_life)
        thickness = _effective_thickness(details)
        material = material_factor(yield_stress, free_edge)
        along_thickness = thickness_factor(column(details.thickness), REFERENCE_THICKNESS, ALONG_EXPONENT)
        web = method.among("cruciform-web")
        cycles = [{name: cycle(*pair, scf, web) for name, pair in loading.pairs.items()} for loading in conditions]
        relief = _mean_relief(
            [ranges for by_pair in cycles for ranges in by_pair.values()], np.maximum(yield_stress, 315.0)
        )

        own = CsrDetails.of(details)
        correction = 1.0 if own.simplified else CORRECTION_FACTOR
        along = correction * along_thickness

        def summed(exponent: Floats, warping: Floats) -> tuple[Floats, Floats, list[dict[str, Any]]]:
            across = (
                correction * warping * finish * material * thickness_factor(thickness, REFERENCE_THICKNESS, exponent)
            )
            steps = []
            for condition, by_pair in zip(conditions, cycles, strict=True):
                pairs = {
                    name: {"stresses": list(condition.pairs[name]), **_pair(ranges, relief, across, along, free_edge)}
                    for name, ranges in by_pair.items()
                }
                step = governed(condition, pairs)
                share = count * condition.fraction
                steps.append(step | exposure.elementary(step["design_range"], share, REFERENCE_CYCLES, WEIBULL_SHAPE))
            return total(steps, "air_damage"), total(steps, "corrosive_damage"), steps

        warping, unknown = given_or(own.f_warp, 1.0), np.isnan(column(own.f_warp))
        air, corrosive, steps = summed(as_welded, warping)
        assumed = unknown & _oblique_sea_governs(steps) if unknown.any() else unknown
        if assumed.any():
            warping = np.where(assumed, HATCH_CORNER_WARPING, warping)
            air, corrosive, steps = summed(as_welded, warping)
        life = as_welded_life = exposure.life(air, corrosive)
        credited, remarks = _grinding(details, as_welded_life, design_life)
        exponent, improvement = as_welded, np.ones(())
        if credited.any():
            exponent, improvement = np.where(credited, treated, as_welded), np.where(credited, GRINDING_GAIN, 1.0)
            air, _, ground = summed(exponent, warping)
            air = air / improvement
            for step, if_ground in zip(steps, ground, strict=True):
                damage = exposure.damage(if_ground["air_damage"] / improvement, step["corrosive_damage"])
                step |= if_ground | {"corrosive_damage": step["corrosive_damage"], "damage": damage}
            life = exposure.life(air, corrosive)
        working = {
            "scf": scf,
            "thickness": thickness,
            "thickness_exponent": exponent,
            "thickness_factor": thickness_factor(thickness, REFERENCE_THICKNESS, exponent),
            "other_thickness_factor": along_thickness,
            "yield_stress": yield_stress,
            "material_factor": material,
            "finish_factor": finish,
            "correction_factor": correction,
            **({"f_warp": warping} if own.simplified else {}),
            **relief,
            **exposure.working,
            "cycles": count,
            "conditions": steps,
            "as_welded_life": as_welded_life,
            "improvement": improvement,
            "air_damage": air,
            "corrosive_damage": corrosive,
        }
        remarks |= _remarks(details) | {
            "no f_warp is given and an OST load case governs, so the 1.07 of a hatch corner is used "
            "(Sec 3 3.1.2)": assumed,
            "no f_warp is given, and 1 is used since no load case named OST governs. Where one does, it is 1.07 or "
            "1.04 near a hatch corner (Sec 3 3.1.2)": unknown & ~assumed.any(axis=1, keepdims=True),
        }
        return Assessment(exposure.damage(air, corrosive), life, life >= design_life, 1.0, working, remarks)

    def _hand_check(
        self, design_range: Floats, ship: Ship, details: Details, condition: Condition, design_life: float | None
    ) -> tuple[Floats, Floats]:
        exposure = self._exposure(details, design_life or SERVICE_YEARS)
        cycles = service_cycles(self.length(ship, "Ch 9 Sec 3 5.2.1"), exposure.design_life) * condition.fraction
        found = exposure.elementary(design_range, cycles, REFERENCE_CYCLES, WEIBULL_SHAPE)
        return found["damage"], exposure.life(found["air_damage"], found["corrosive_damage"])


def _effective_thickness(details: Details) -> Floats:
    return np.minimum(column(details.thickness), given_or(CsrDetails.of(details).attachment_width, np.inf) / 2)


def _remarks(details: Details) -> dict[str, Bools]:
    unnamed = Categories.of(details.method).among("free-edge") & Categories.of(details.detail).among("")
    edge = {"no detail is given, so the edge is taken as machine cut, untreated": unnamed}
    return steel_remark(details) | weld_curve_remark(details, "Ch 9 Sec 3") | edge


def _oblique_sea_governs(steps: Sequence[Mapping[str, Any]]) -> Bools:
    """Whether an OST load case has the largest range in some loading condition."""
    governing = [step["governing_pair"] for step in steps]
    oblique = [np.array([keyword(name).startswith("ost") for name in pair.names])[pair.index] for pair in governing]
    return np.asarray(reduce(np.logical_or, oblique))


def _mean_relief(cycles: Sequence[Cycle], equivalent: Floats) -> dict[str, Floats]:
    """What yielding under the largest stress of all pairs and conditions takes off every mean (Sec 3 3.2)."""
    across = reduce(np.maximum, (ranges.across + ranges.across_mean for ranges in cycles))
    along = reduce(np.maximum, (ranges.along + ranges.along_mean for ranges in cycles))
    return {
        "equivalent_yield_stress": equivalent,
        "mean_relief": np.maximum(across - equivalent, 0.0),
        "other_mean_relief": np.maximum(along - equivalent, 0.0),
    }


def _pair(
    ranges: Cycle, relief: Mapping[str, Floats], across: Floats, along: Floats, free_edge: Bools
) -> dict[str, Any]:
    """FS (Sec 3 3.1), given the other factors on each principal range."""
    first_factor = mean_stress_factor(ranges.across, ranges.across_mean - relief["mean_relief"], free_edge)
    other_factor = mean_stress_factor(ranges.along, ranges.along_mean - relief["other_mean_relief"], free_edge)
    first = across * first_factor * ranges.across
    other = ALONG_FACTOR * along * other_factor * ranges.along
    return {
        **ranges.working,
        "mean": ranges.across_mean,
        "other_mean": ranges.along_mean,
        "mean_stress_factor": first_factor,
        "other_mean_stress_factor": other_factor,
        "first_design_range": first,
        "other_design_range": other,
        "design_range": np.maximum(first, other),
    }


def _grinding(details: Details, as_welded_life: Floats, design_life: float) -> tuple[Bools, dict[str, Bools]]:
    thickness, least = column(details.thickness), design_life / 1.47
    faults = {
        "the plate is not 6 to 50 mm thick (KR Pt 14 Ch 9 Sec 3 [6])": (thickness < 6) | (thickness > 50),
        "it is the end connection of a longitudinal (KR Pt 14 Ch 9 Sec 3 [6])": column(details.at_longitudinal_end),
        f"the life without it is under {least:.1f} years (KR Pt 14 Ch 9 Sec 3 6.1.2)": as_welded_life < least,
    }
    return grinding(column(details.ground), faults, "a weld that meets Ch 9 Sec 3 [6], and is not a longitudinal's end")
