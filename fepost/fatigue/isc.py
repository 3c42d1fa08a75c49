"""ISC, Guidelines for Fatigue Strength of Ship Structure, 2021: chapter 3."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fepost.arrays import Bools, Floats, column, given_or
from fepost.errors import InputError, Note
from fepost.fatigue import isc_tables as tables
from fepost.fatigue import tubular
from fepost.fatigue.categories import Categories
from fepost.fatigue.common import Rule, condition_kind, detail_names, grinding, total, weld_curve_remark, years
from fepost.fatigue.curves import Curve, thickness_factor
from fepost.fatigue.endurance import Endurance, FactoredCurve
from fepost.fatigue.isc_read_outs import READ_OUTS
from fepost.fatigue.protocol import Assessment, Details, FineZone
from fepost.fatigue.ranges import cycle, governed
from fepost.fatigue.weibull import miner
from fepost.ship.condition import Condition
from fepost.ship.particulars import Ship
from fepost.text import choose

SERVICE_YEARS = 20.0
REFERENCE_CYCLES, WEIBULL_SHAPE = 100.0, 1.0
REFERENCE_THICKNESS = 22.0
GRINDING_GAIN = 2.2


@dataclass(frozen=True, kw_only=True)
class IscDetails(Details):
    """The inputs that only ISC uses."""

    in_cargo_hold: ArrayLike = True
    """ISC: sets which condition on grinding applies."""
    at_lower_stool: ArrayLike = False
    """ISC: whether it is on an ore carrier's inner bottom at the lower stool."""


def mean_stress_factor(stress_range: Floats, mean: Floats, length_coefficient: float, free_edge: Bools) -> Floats:
    """f_m (3.3.2)."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        ratio = np.where(stress_range == 0, 0.0, mean / (length_coefficient * stress_range))
    neutral, rate, least = (np.where(free_edge, *both) for both in ((0.8, 0.85), (0.4, 0.3), (0.6, 0.7)))
    return np.clip(neutral + rate * ratio, least, 1.0)


def material_factor(yield_stress: Floats, free_edge: Bools) -> Floats:
    """f_material (3.3.4)."""
    return np.where(free_edge, 1200 / (965 + yield_stress), 1.0)


def condition_damage(design_range: Floats, fraction: float, curve: Curve) -> dict[str, Floats]:
    """D_k, with its ν and μ (3.5.1)."""
    return miner(design_range, tables.SERVICE_CYCLES * fraction, curve, REFERENCE_CYCLES, WEIBULL_SHAPE)


def life(damage: Floats) -> Floats:
    """T_F (3.6.1 and 6.6.7)."""
    return years(SERVICE_YEARS, damage)


class Isc2021(Rule):
    name = "isc-2021"
    title = "ISC Guidelines for Fatigue Strength of Ship Structure, 2021"
    scantlings = "gross"
    design_life: float | None = SERVICE_YEARS
    time_at_sea = 0.85
    fraction_hint = 'Or use a name of 1.7, such as "full load" or "ballast".'
    direct_factors = (
        "The S-N curves, f_t, f_material and the credit for grinding apply, and so do the corrosion factors f_ch and "
        "f_cl on the global and local part of a load case. Left out are f_m, since the cycles have no still-water "
        "stress; and C_VT, the number of cycles and the Weibull distribution, which belong to the rule's own loads. "
        "The damage is that of the design life, and not that of 20 years."
    )
    splits_cases = True
    read_outs = READ_OUTS
    inputs = frozenset(
        {"detail", "curve", "thickness_exponent", "weld_treatment", "corrosive_years", "weibull_shape", "thickness"}
    )
    fine_zone = FineZone(10, (60.0, 120.0), "5.2.4 and 5.2.5")
    not_covered = (
        "the model's extent (5.2.2, 5.2.3)",
        "the modelling of typical details (5.6)",
    )
    symbols: Mapping[str, tuple[str, str]] = tables.SYMBOLS

    def scope(self, ship: Ship, design_life: float) -> list[Note]:
        if design_life < SERVICE_YEARS:
            raise InputError(
                "design_life", f"{design_life:g} years is under the rule's least (3.1.3).", "Give 20 or more."
            )
        notes, kind = [], _type(ship) if ship.type else None
        if ship.length and ship.length < 150 and kind != "vehicle-carrier":
            notes.append(Note("ship", f"{self.name} is written for ships of 150 m and over (1.1.1 and 1.1.2)."))
        if kind == "other":
            notes.append(Note("ship", f"{self.name} gives no C_VT for this type (5.3.1), so 1 is used."))
        return notes

    def fractions(self, ship: Ship, conditions: Sequence[str]) -> list[float | None]:
        kind = tables.SHIP_TYPES[_type(ship)]
        names = [condition_kind(name) for name in conditions]
        shares = {"full load": kind.full_load, "ballast": kind.ballast}
        usual, extra = tables.SHARED_TIME.get(_type(ship), ("", None))
        if extra in names:
            shares[usual] = shares[str(extra)] = (shares[usual] or 0) / 2
        return [shares.get(name) for name in names]

    def part_factors(self, ship: Ship, details: Details) -> tuple[Floats, Floats]:
        """f_ch, and C_VT·f_cl (5.3.1). Chapter 6 has neither."""
        if _tubular(details):
            return super().part_factors(ship, details)
        at_stool = np.asarray(IscDetails.of(details).at_lower_stool) & (_type(ship) == "ore-carrier")
        ship_factor = np.where(at_stool, tables.ORE_CARRIER_STOOL_FACTOR, tables.SHIP_TYPES[_type(ship)].local_factor)
        return np.full(ship_factor.shape, tables.GLOBAL_CORROSION_FACTOR), ship_factor * tables.LOCAL_CORROSION_FACTOR

    def direct_part_factors(self, ship: Ship, details: Details) -> tuple[Floats, Floats]:
        """f_ch and f_cl."""
        if _tubular(details):
            return super().part_factors(ship, details)
        return np.array(tables.GLOBAL_CORROSION_FACTOR), np.array(tables.LOCAL_CORROSION_FACTOR)

    def endurance(
        self, details: Details, ship: Ship, design_life: float, as_welded_life: Floats | None = None
    ) -> Endurance:
        _refuse_corrosive(details)
        if _tubular(details):
            return tubular.endurance(details)
        (as_welded, treated, material), (name, curve) = _plate_factors(details), _curve(details)
        credited, remarks = np.array(False), _plate_remarks(details) | _steel_remark(details)
        if as_welded_life is not None:
            credited, of_grinding = _grinding(details, as_welded_life, design_life)
            remarks |= of_grinding
        exponent, improvement = np.where(credited, treated, as_welded), np.where(credited, GRINDING_GAIN, 1.0)
        scf, thickness = column(details.scf), column(details.thickness)
        factor = thickness_factor(thickness, REFERENCE_THICKNESS, exponent)
        working = {
            "scf": scf,
            "thickness": thickness,
            "thickness_exponent": exponent,
            "thickness_factor": factor,
            "material_factor": material,
            "curve": name,
            **curve.working,
            "improvement": improvement,
        }
        return Endurance(FactoredCurve(curve, scf * factor * material, 1 / improvement), working, remarks)

    def assess(self, details: Details, conditions: Sequence[Condition], ship: Ship, design_life: float) -> Assessment:
        _refuse_corrosive(details)
        damage, working, remarks = (
            tubular.assess(self, details, conditions, _type(ship))
            if _tubular(details)
            else self._plates(details, conditions, ship, design_life)
        )
        remarks |= _steel_remark(details)
        found = life(damage)
        return Assessment(damage, found, found >= design_life, SERVICE_YEARS / design_life, working, remarks)

    def _plates(
        self, details: Details, conditions: Sequence[Condition], ship: Ship, design_life: float
    ) -> tuple[Floats, dict[str, Any], dict[str, Bools]]:
        method, thickness, scf = Categories.of(details.method), column(details.thickness), column(details.scf)
        (as_welded, treated, material), (name, curve) = _plate_factors(details), _curve(details)
        length_coefficient = 1.6 + 0.0025 * self.length(ship, "1.2.1")
        cycles = [
            {name: _cycle(*pair, scf, method, length_coefficient) for name, pair in condition.pairs.items()}
            for condition in conditions
        ]

        def summed(exponent: Floats) -> tuple[Floats, list[dict[str, Any]]]:
            factor = thickness_factor(thickness, REFERENCE_THICKNESS, exponent) * material
            steps = [
                _condition(condition, pairs, factor, curve) for condition, pairs in zip(conditions, cycles, strict=True)
            ]
            return total(steps), steps

        damage, steps = summed(as_welded)
        as_welded_life = life(damage)
        credited, remarks = _grinding(details, as_welded_life, design_life)
        exponent, improvement = as_welded, np.ones(())
        if credited.any():
            exponent, improvement = np.where(credited, treated, as_welded), np.where(credited, GRINDING_GAIN, 1.0)
            damage, steps = summed(exponent)
            damage = damage / improvement
        used, other = (reduce(np.maximum, (p[k] for c in cycles for p in c.values())) for k in ("range", "other_range"))
        remarks |= _plate_remarks(details) | {
            "the principal range along the weld is over 1.5 times the one across it that 5.5.1 takes": (
                other > 1.5 * used
            ),
            "weibull_shape is not used: it is 1 except at tubular joints (3.5.1)": np.isfinite(
                column(details.weibull_shape)
            ),
        }
        working = {
            "scf": scf,
            "length_coefficient": length_coefficient,
            "thickness": thickness,
            "thickness_exponent": exponent,
            "thickness_factor": thickness_factor(thickness, REFERENCE_THICKNESS, exponent),
            "yield_stress": column(details.yield_stress),
            "material_factor": material,
            "curve": name,
            **curve.working,
            "cycles": tables.SERVICE_CYCLES,
            "conditions": steps,
            "as_welded_life": as_welded_life,
            "improvement": improvement,
        }
        return damage, working, remarks

    def _hand_check(
        self, design_range: Floats, ship: Ship, details: Details, condition: Condition, design_life: float | None
    ) -> tuple[Floats, Floats]:
        _refuse_corrosive(details)
        if _tubular(details) or Categories.of(details.curve).among("t").all():
            damage = tubular.sloshing_damage(self, design_range, details, condition)["damage"]
        elif np.isfinite(column(details.weibull_shape)).any():
            raise InputError(
                "weibull_shape", "it is 1 except at tubular joints (3.5.1).", "Leave it out, or take curve T."
            )
        elif (column(details.thickness) > REFERENCE_THICKNESS).any():
            raise InputError("thickness", "a design range holds its thickness factor already (3.3.1).", "Leave it out.")
        else:
            damage = condition_damage(design_range, condition.fraction, _curve(details)[1])["damage"]
        return damage, life(damage)


def _plate_factors(details: Details) -> tuple[Floats, Floats, Floats]:
    """n as welded, n with the toe treated, and f_material."""
    free_edge, yield_stress = Categories.of(details.method).among("free-edge"), column(details.yield_stress)
    if (free_edge & np.isnan(yield_stress)).any():
        raise InputError("", "a free edge needs its steel's yield stress (3.3.4).", "Give [material] yield_stress.")
    if (free_edge & column(details.ground)).any():
        raise InputError("", "a free edge has no weld toe to grind (3.7.4).", "Leave out weld_treatment.")
    exponents = detail_names(details).looked_up("detail", tables.EXPONENTS)
    as_welded, treated = (given_or(details.thickness_exponent, n) for n in exponents)
    return as_welded, treated, material_factor(yield_stress, free_edge)


def _plate_remarks(details: Details) -> dict[str, Bools]:
    unnamed = Categories.of(details.detail).among("") & np.isnan(column(details.thickness_exponent))
    thick = Categories.of(details.method).among("extrapolation") & (column(details.thickness) > REFERENCE_THICKNESS)
    text = "no detail or thickness_exponent is given, so Table 3.3.3's largest is used"
    return weld_curve_remark(details, "3.4.1") | {text: unnamed & thick}


def _steel_remark(details: Details) -> dict[str, Bools]:
    return {"the S-N curves are for steel that yields below 400 MPa (1.5.4)": column(details.yield_stress) >= 400}


def _curve(details: Details) -> tuple[Categories, Curve]:
    name = Categories.of(details.curve).otherwise("C", Categories.of(details.method).among("free-edge")).otherwise("D")
    constant, knee = name.looked_up("curve", tables.CURVES)
    return name, Curve(constant, tables.SLOPE, knee)


def _tubular(details: Details) -> bool:
    joints = Categories.of(details.method).among("tubular")
    if joints.any() and not joints.all():
        raise InputError("method", "tubular joints have eight points, and plates two.", "Assess them in two calls.")
    return bool(joints.any())


def _cycle(first: Floats, second: Floats, scf: Floats, method: Categories, length_coefficient: float) -> dict[str, Any]:
    """A pair's range and mean (5.5.1). A web takes the larger principal range, whatever its direction (5.5.3(3))."""
    both = cycle(first, second, scf, method.among("cruciform-web"))
    factor = mean_stress_factor(both.across, both.across_mean, length_coefficient, method.among("free-edge"))
    return {"stresses": [first, second], **both.working, "mean": both.across_mean, "mean_stress_factor": factor}


def _condition(
    condition: Condition, cycles: Mapping[str, dict[str, Any]], factor: Floats, curve: Curve
) -> dict[str, Any]:
    """The largest design range of the pairs governs (3.3.1)."""
    pairs = {
        name: pair | {"design_range": pair["mean_stress_factor"] * factor * pair["range"]}
        for name, pair in cycles.items()
    }
    step = governed(condition, pairs)
    return step | condition_damage(step["design_range"], condition.fraction, curve)


def _grinding(details: Details, as_welded_life: Floats, design_life: float) -> tuple[Bools, dict[str, Bools]]:
    """Where burr grinding counts (3.7.2 and 3.7.9), and why not elsewhere."""
    ground, thickness, in_hold = map(column, (details.ground, details.thickness, IscDetails.of(details).in_cargo_hold))
    faults = {
        "the plate is not 6 to 50 mm thick (3.7.9(3))": (thickness < 6) | (thickness > 50),
        "it is the end connection of a longitudinal (3.7.9)": column(details.at_longitudinal_end),
        f"the life without it is under {design_life / 1.47:.1f} years (3.7.2)": as_welded_life < design_life / 1.47,
        "in a cargo hold the life without it must reach 20 years (3.7.2); elsewhere, give in_cargo_hold = false": (
            in_hold & (as_welded_life < SERVICE_YEARS) & (as_welded_life >= design_life / 1.47)
        ),
    }
    duty = (
        "a full or partial penetration weld, protected from damage, "
        "that is not the end connection of a longitudinal (3.7.5 and 3.7.9)"
    )
    return grinding(ground, faults, duty)


def _refuse_corrosive(details: Details) -> None:
    if (column(details.corrosive_years) > 0).any():
        cause = "isc-2021 has no corrosive period: its factors on the stress allow for corrosion (1.6.1)."
        raise InputError("corrosive_years", cause, "Leave it out.")


def _type(ship: Ship) -> str:
    if ship.type is None:
        remedy = f"Give [ship] type, one of: {', '.join(tables.SHIP_TYPES)}."
        raise InputError("", "isc-2021 needs the ship's type (5.3.1).", remedy)
    return choose("ship type", ship.type, tables.SHIP_TYPES)
