"""ISC, Guidelines for Fatigue Strength of Ship Structure, 2021: chapter 3, and the read-outs of 5.5."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fepost.arrays import Bools, Floats
from fepost.errors import InputError, Note
from fepost.fatigue import isc_tables as tables
from fepost.fatigue import weibull
from fepost.fatigue.protocol import Assessment, Condition, Details, FineZone, Joints, Reading, Ship
from fepost.fatigue.ranges import cycle
from fepost.text import choose, keyword

SERVICE_YEARS = 20.0
SERVICE_CYCLES = 0.65e8
REFERENCE_CYCLES = 100.0
SLOPE, SLOPE_CHANGE, WEIBULL_SHAPE = 3.0, 2.0, 1.0
REFERENCE_THICKNESS = 22.0
GRINDING_GAIN = 2.2


def mean_stress_factor(stress_range: Floats, mean: Floats, length_coefficient: float, free_edge: Bools) -> Floats:
    """f_m (3.3.2)."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        ratio = np.where(stress_range == 0, 0.0, mean / (length_coefficient * stress_range))
    return np.where(free_edge, np.clip(0.8 + 0.4 * ratio, 0.6, 1.0), np.clip(0.85 + 0.3 * ratio, 0.7, 1.0))


def thickness_factor(thickness: Floats, exponent: Floats) -> Floats:
    """f_t: the penalty on the stress range for plates over 22 mm (3.3.3)."""
    return np.maximum(thickness / REFERENCE_THICKNESS, 1.0) ** exponent


def material_factor(yield_stress: Floats, free_edge: Bools) -> Floats:
    """f_material (3.3.4)."""
    return np.where(free_edge, 1200 / (965 + yield_stress), 1.0)


def condition_damage(design_range: Floats, fraction: float, constant: Floats, knee: Floats) -> dict[str, Floats]:
    """D_k, with its ν and μ (3.5.1)."""
    nu = weibull.knee_ratio(design_range, knee, REFERENCE_CYCLES, WEIBULL_SHAPE)
    mu = weibull.slope_correction(nu, SLOPE, SLOPE_CHANGE, WEIBULL_SHAPE)
    cycles = SERVICE_CYCLES * fraction
    straight = weibull.one_slope_damage(design_range, cycles, constant, SLOPE, REFERENCE_CYCLES, WEIBULL_SHAPE)
    return {"nu": nu, "mu": mu, "damage": mu * straight}


def life(damage: Floats) -> Floats:
    """T_F (3.6.1)."""
    with np.errstate(divide="ignore", over="ignore"):
        return SERVICE_YEARS / damage


def beta(leg_ratio: Floats, angle: Floats) -> Floats:
    """The plate angle correction, linear between the three angles and constant beyond them (5.5.3(2))."""
    constant, linear, square = (np.interp(angle, list(tables.BETA), row) for row in np.array([*tables.BETA.values()]).T)
    return constant + linear * leg_ratio + square * leg_ratio**2


def _looked_up(what: str, words: np.ndarray, table: Mapping[str, tuple[float, float]]) -> tuple[Floats, Floats]:
    distinct, which = np.unique(words, return_inverse=True)
    rows = np.array([table[choose(what, word, table)] for word in distinct.tolist()])[which.reshape(words.shape)]
    return rows[..., 0], rows[..., 1]


def _column(values: ArrayLike) -> np.ndarray:
    """One value for each place, to go with arrays over (places, surfaces)."""
    return np.reshape(values, (-1, 1))


class Isc2021:
    name = "isc-2021"
    title = "ISC Guidelines for Fatigue Strength of Ship Structure, 2021"
    scantlings = "gross"
    design_life = SERVICE_YEARS
    fine_zone = FineZone(10, (60.0, 120.0), "5.2.4 and 5.2.5")
    symbols: Mapping[str, tuple[str, str]] = tables.SYMBOLS

    def scope(self, ship: Ship, design_life: float) -> list[Note]:
        if design_life < SERVICE_YEARS:
            raise InputError(
                "design_life", f"{design_life:g} years is under the rule's least (3.1.3).", "Give 20 or more."
            )
        notes = []
        if _length(ship) < 150 and _type(ship) != "vehicle-carrier":
            notes.append(Note("ship", f"{self.name} is written for ships of 150 m and over (1.1.1 and 1.1.2)."))
        if _type(ship) == "other":
            notes.append(Note("ship", f"{self.name} gives no C_VT for this type (5.3.1), so 1 is used."))
        return notes

    def fractions(self, ship: Ship, conditions: Sequence[str]) -> list[float | None]:
        kind = tables.SHIP_TYPES[_type(ship)]
        names = [tables.CONDITION_NAMES.get(keyword(name), "") for name in conditions]
        shares = {"full load": kind.full_load, "ballast": kind.ballast}
        usual, extra = tables.SHARED_TIME.get(_type(ship), ("", None))
        if extra in names:
            shares[usual] = shares[str(extra)] = (shares[usual] or 0) / 2
        return [shares.get(name) for name in names]

    def part_factors(self, ship: Ship, details: Details) -> tuple[Floats, Floats]:
        """f_ch, and C_VT·f_cl (5.3.1)."""
        at_stool = np.asarray(details.at_lower_stool) & (_type(ship) == "ore-carrier")
        ship_factor = np.where(at_stool, tables.ORE_CARRIER_STOOL_FACTOR, tables.SHIP_TYPES[_type(ship)].local_factor)
        return np.full(ship_factor.shape, tables.GLOBAL_CORROSION_FACTOR), ship_factor * tables.LOCAL_CORROSION_FACTOR

    def reading(self, method: str, joints: Joints) -> Reading:
        t = joints.thickness
        if method == "free-edge":
            return Reading([], 1, "5.5.4")
        if method == "extrapolation":
            return Reading([(t / 2, 1.5), (1.5 * t, -0.5)], 4, "5.5.2")
        leg = np.minimum(joints.weld_leg, t / 2) if method == "cruciform" else joints.weld_leg
        figures = {"x_wt": leg, "x_shift": t / 2 + leg}
        if method == "cruciform-web":
            return Reading([(t / 2 + leg, 1.0)], 4, "5.5.3(3)", figures=figures)
        factor, lateral = beta(leg / t, joints.angle), 1.0 * joints.lateral_load
        figures |= {"plate_angle": joints.angle, "beta": factor, "lateral_load_factor": lateral}
        outside = (joints.angle < 89.5) | (joints.angle > 135.5)
        remarks = {"the plate angle lies outside 90° to 135° (5.5.3), so the nearest β is used": outside}
        return Reading([(t / 2 + leg, factor)], 2, "5.5.3", 0.6 * lateral, figures, remarks)

    def assess(self, details: Details, conditions: Sequence[Condition], ship: Ship, design_life: float) -> Assessment:
        method, thickness, yield_stress = map(_column, (details.method, details.thickness, details.yield_stress))
        free_edge, ground, scf = method == "free-edge", _column(details.ground), _column(details.scf)
        _refuse_corrosive(details.corrosive_years)
        if (free_edge & np.isnan(yield_stress)).any():
            raise InputError("", "a free edge needs its steel's yield stress (3.3.4).", "Give [material] yield_stress.")
        if (free_edge & ground).any():
            raise InputError("", "a free edge has no weld toe to grind (3.7.4).", "Leave out weld_treatment.")
        detail, given, curve = map(_column, (details.detail, details.thickness_exponent, details.curve))
        row = np.where(detail == "", np.where(free_edge, "cut-edge", "cruciform"), detail)
        as_welded, treated = (np.where(np.isnan(given), n, given) for n in _looked_up("detail", row, tables.EXPONENTS))
        curve = np.strings.upper(np.where(curve == "", np.where(free_edge, "C", "D"), curve))
        constant, knee = _looked_up("curve", curve, tables.CURVES)
        length_coefficient, material = 1.6 + 0.0025 * _length(ship), material_factor(yield_stress, free_edge)
        cycles = [
            {name: _cycle(*pair, scf, method, length_coefficient) for name, pair in condition.pairs.items()}
            for condition in conditions
        ]

        def summed(exponent: Floats) -> tuple[Floats, list[dict[str, Any]]]:
            factor = thickness_factor(thickness, exponent) * material
            steps = [
                _condition(one, pairs, factor, constant, knee) for one, pairs in zip(conditions, cycles, strict=True)
            ]
            return np.sum([step["damage"] for step in steps], axis=0), steps

        damage, steps = summed(as_welded)
        as_welded_life = life(damage)
        credited, remarks = _grinding(details, as_welded_life, design_life)
        exponent, improvement = np.where(credited, treated, as_welded), np.where(credited, GRINDING_GAIN, 1.0)
        if credited.any():
            damage, steps = summed(exponent)
            damage = damage / improvement
        used, other = (np.max([p[key] for c in cycles for p in c.values()], axis=0) for key in ("range", "other_range"))
        unnamed = (detail == "") & np.isnan(given) & (method == "extrapolation") & (thickness > REFERENCE_THICKNESS)
        remarks |= {
            "the principal range along the weld is over 1.5 times the one across it that 5.5.1 takes": other
            > 1.5 * used,
            "no detail or thickness_exponent is given, so Table 3.3.3's largest is used": unnamed,
            "the S-N curves are for steel that yields below 400 MPa (1.5.4)": yield_stress >= 400,
        }
        working = {
            "scf": scf,
            "length_coefficient": length_coefficient,
            "thickness": thickness,
            "thickness_exponent": exponent,
            "thickness_factor": thickness_factor(thickness, exponent),
            "material_factor": material,
            "curve": curve,
            "curve_constant": constant,
            "knee": knee,
            "cycles": SERVICE_CYCLES,
            "conditions": steps,
            "as_welded_life": as_welded_life,
            "improvement": improvement,
        }
        return Assessment(
            damage, life(damage), life(damage) >= design_life, SERVICE_YEARS / design_life, working, remarks
        )

    def damage(
        self, design_range: ArrayLike, ship: Ship, curve: str | None, fraction: float, corrosive_years: float | None
    ) -> tuple[Floats, Floats]:
        _refuse_corrosive(corrosive_years or 0.0)
        constant, knee = _looked_up("curve", np.array(curve or "D"), tables.CURVES)
        damage = condition_damage(np.asarray(design_range, float), fraction, constant, knee)["damage"]
        return damage, life(damage)


def _cycle(one: Floats, other: Floats, scf: Floats, method: np.ndarray, length_coefficient: float) -> dict[str, Any]:
    """A pair's range and mean (5.5.1). A web takes the larger principal range, whatever its direction (5.5.3(3))."""
    both = cycle(one, other)
    swap = (method == "cruciform-web") & (both.along > both.across)
    stress_range, mean = (
        scf * np.where(swap, both.along, both.across),
        scf * np.where(swap, both.along_mean, both.across_mean),
    )
    return {
        "stresses": [one, other],
        "range": stress_range,
        "other_range": scf * np.where(swap, both.across, both.along),
        "angle": both.angle + 90 * swap,
        "mean": mean,
        "mean_stress_factor": mean_stress_factor(stress_range, mean, length_coefficient, method == "free-edge"),
    }


def _condition(
    condition: Condition, cycles: Mapping[str, dict[str, Any]], factor: Floats, constant: Floats, knee: Floats
) -> dict[str, Any]:
    """The largest design range of the pairs governs (3.3.1)."""
    pairs = {
        name: one | {"design_range": one["mean_stress_factor"] * factor * one["range"]} for name, one in cycles.items()
    }
    ranges = np.array([pair["design_range"] for pair in pairs.values()])
    return {
        "name": condition.name,
        "fraction": condition.fraction,
        "pairs": pairs,
        "governing_pair": np.array(list(pairs))[ranges.argmax(axis=0)],
        "design_range": ranges.max(axis=0),
        **condition_damage(ranges.max(axis=0), condition.fraction, constant, knee),
    }


def _grinding(details: Details, as_welded_life: Floats, design_life: float) -> tuple[Bools, dict[str, Bools]]:
    """Where burr grinding counts (3.7.2 and 3.7.9), and why not elsewhere."""
    ground, thickness, in_hold = map(_column, (details.ground, details.thickness, details.in_cargo_hold))
    faults = {
        "the plate is not 6 to 50 mm thick (3.7.9(3))": (thickness < 6) | (thickness > 50),
        f"the life without it is under {design_life / 1.47:.1f} years (3.7.2)": as_welded_life < design_life / 1.47,
        "in a cargo hold the life without it must reach 20 years (3.7.2); elsewhere, give in_cargo_hold = false": (
            in_hold & (as_welded_life < SERVICE_YEARS) & (as_welded_life >= design_life / 1.47)
        ),
    }
    credited = ground & ~np.any(np.broadcast_arrays(*faults.values()), axis=0)
    remarks = {f"burr grinding is not credited: {fault}": ground & where for fault, where in faults.items()}
    duty = (
        "burr grinding is credited, which needs a full or partial penetration weld, protected from damage, "
        "that is not the end connection of a longitudinal (3.7.5 and 3.7.9)"
    )
    return credited, remarks | {duty: credited}


def _refuse_corrosive(years: ArrayLike) -> None:
    if (np.asarray(years) > 0).any():
        cause = "isc-2021 has no corrosive period: its factors on the stress allow for corrosion (1.6.1)."
        raise InputError("corrosive_years", cause, "Leave it out.")


def _length(ship: Ship) -> float:
    if ship.length is None:
        raise InputError("", "isc-2021 needs the ship's rule length (1.2.1).", "Give [ship] length, in m.")
    return ship.length


def _type(ship: Ship) -> str:
    if ship.type is None:
        remedy = f"Give [ship] type, one of: {', '.join(tables.SHIP_TYPES)}."
        raise InputError("", "isc-2021 needs the ship's type (5.3.1).", remedy)
    return choose("ship type", ship.type, tables.SHIP_TYPES)
