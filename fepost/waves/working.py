"""The working of one stress in a seaway or in a history, as plain numbers and lists for results.json."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from fepost.arrays import Floats
from fepost.fatigue.curves import Curve
from fepost.waves import long_term
from fepost.waves.history import History
from fepost.waves.rainflow import Cycles, rainflow
from fepost.waves.spectra import YEAR
from fepost.waves.spectral import SeaStates, Seaway

PROBABILITIES = 10.0 ** -np.arange(0.5, 8.1, 0.5)
"""Of exceedance, at which the long-term distribution is listed."""
BINS = 20
ENVELOPE_STEPS = 300
LARGEST_CYCLES = 5

_KR = "KR Pt 3 Annex 3-3, "
SYMBOLS = {
    "design_fatigue_factor": ("the job's factor on the damage; damage and life include it", ""),
    "plane": ("the angle from the weld's own plane to the one with the most damage, in degrees", ""),
    "fraction": ("the share of the design life", ""),
    "damage": ("Miner's sum in the design life", ""),
    "life": ("the years until the damage is 1", ""),
    "m0": ("the area of the stress spectrum, in MPa²", _KR + "6(4)(C)"),
    "m2": ("its second moment in the encounter frequency", _KR + "6(4)(C)"),
    "m4": ("its fourth moment", _KR + "6(5)(B)"),
    "crossing_rate": ("f = √(m2/m0)/2π, in 1/s", _KR + "6(5)(A)"),
    "heading_share": ("p_k, the share of time at this main heading", _KR + "6(6)(A)"),
    "sea_state_share": ("p_ij, the share of time in this sea state", _KR + "6(5)(A)"),
    "years": ("T, the part of the design life on this curve", ""),
    "sea_state_cycles": ("n = T·31,557,600 s·fraction·p_k·p_ij·f", _KR + "6(5)(A)"),
    "range_factor": ("k, the product of the factors on the stress range above", ""),
    "damage_factor": ("c, the product of the factors on the damage above", ""),
    "rayleigh_nu": ("ν = S_q²/(8·k²·m0)", _KR + "6(5)(B)"),
    "rayleigh_mu": (
        "μ = 1 − [γ(1 + m/2, ν) − ν^((m − m′)/2)·γ(1 + m′/2, ν)]/Γ(1 + m/2), with the second slope m′",
        _KR + "6(5)(B)",
    ),
    "wirsching_factor": (
        "λ = a + (1 − a)·(1 − ε)^b, with a = 0.926 − 0.033·m, b = 1.587·m − 2.323 and ε² = 1 − m2²/(m0·m4); "
        "1 without wirsching",
        _KR + "6(5)(B)",
    ),
    "sea_state_damage": ("D = c·n/K·(8·k²·m0)^(m/2)·Γ(1 + m/2)·μ·λ", _KR + "6(5)(B)"),
}
"""The meaning and the clause of each key, besides those of the rule."""


@dataclass(frozen=True)
class Period:
    """A part of the design life with one S-N curve, at one place."""

    name: str
    curve: Curve
    range_factor: float
    damage_factor: float
    years: float


def distribution(states: Sequence[tuple[SeaStates, float]]) -> dict[str, Any]:
    """The long-term distribution of stress ranges, from sea states and the years that are spent in them."""
    m0 = np.concatenate([each.moments[0] for each, _ in states], axis=None)
    cycles = np.concatenate([each.yearly_cycles * years for each, years in states], axis=None)
    ranges = long_term.exceeded_ranges(m0, cycles, PROBABILITIES)
    fitted = long_term.FIT_PROBABILITIES
    shape, scale = long_term.weibull_fit(long_term.exceeded_ranges(m0, cycles, fitted), fitted)
    return {
        "cycles": float(cycles.sum()),
        "probabilities": PROBABILITIES.tolist(),
        "ranges": ranges.tolist(),
        "weibull_shape": shape,
        "weibull_scale": scale,
    }


def seaway_working(
    seaway: Seaway, stress: Floats, periods: Sequence[Period], fraction: float, probability: float
) -> dict[str, Any]:
    """From the stress in each of the seaway's cases. The design wave gives the range with this `probability`."""
    loads, scatter, states = seaway.loads, seaway.scatter, seaway.sea_states(stress)
    steps = [states.scaled(period.range_factor).working(period.curve) for period in periods]
    for period, step in zip(periods, steps, strict=True):
        step["damage"] *= period.years * fraction * period.damage_factor
    damage, transfer = np.sum([step["damage"] for step in steps], axis=0), seaway.transfer_function(stress)
    worst = tuple(map(int, np.unravel_index(np.argmax(damage), damage.shape)))
    by_period = [
        {
            "name": period.name,
            "years": period.years,
            "sea_state_cycles": float(states.yearly_cycles[worst] * period.years * fraction),
            "range_factor": period.range_factor,
            "damage_factor": period.damage_factor,
            "curve_constant": float(period.curve.constant),
            "slope": float(period.curve.slope),
            **{f"rayleigh_{key}": float(step[key][worst]) for key in ("nu", "mu")},
            "wirsching_factor": float(step["lambda"][worst]),
            "sea_state_damage": float(step["damage"][worst]),
        }
        for period, step in zip(periods, steps, strict=True)
    ]
    wave = long_term.design_wave(seaway, stress, probability)
    return {
        "headings": loads.headings.tolist(),
        "frequencies": loads.frequencies.tolist(),
        "heights": scatter.heights.tolist(),
        "periods": scatter.periods.tolist(),
        "period": scatter.period,
        "damage_by_heading": damage.sum(axis=(1, 2)).tolist(),
        "damage_by_sea_state": damage.sum(axis=0).tolist(),
        "transfer_function": {"amplitude": np.abs(transfer).tolist(), "phase": np.angle(transfer, True).tolist()},
        "long_term": distribution([(states, fraction * sum(period.years for period in periods))]),
        "design_wave": asdict(wave),
        "sea_state": _sea_state(seaway, states, transfer, *worst) | {"periods": by_period},
    }


def _sea_state(
    seaway: Seaway, states: SeaStates, transfer: np.ndarray, heading: int, height: int, period: int
) -> dict[str, Any]:
    """The terms of one sea state's moments."""
    scatter, spreading, at = seaway.scatter, seaway.spreading[heading], (heading, height, period)
    orders = (0, 2, 4) if seaway.wirsching else (0, 2)
    return {
        "heading": float(seaway.loads.headings[heading]),
        "height": float(scatter.heights[height]),
        "period": float(scatter.periods[period]),
        "spreading": spreading.tolist(),
        "widths": seaway.widths.tolist(),
        "spectrum": (seaway.spectrum[period] * scatter.heights[height] ** 2).tolist(),
        "response": [(spreading @ (np.abs(transfer) ** 2 * seaway.encounter**n)).tolist() for n in orders],
        "heading_share": float(seaway.heading_shares[heading]),
        "sea_state_share": float(scatter.shares[height, period]),
        **{f"m{n}": float(states.moments[n // 2][at]) for n in orders},
        "crossing_rate": float(states.rate[at]),
    }


def history_working(history: History, stress: Floats, periods: Sequence[Period], fraction: float) -> dict[str, Any]:
    """From the stress in each of the history's cases. Counts are of one record, and damage is of the design life."""
    series = stress @ history.factors
    cycles = rainflow(series)
    repeats = [period.years * fraction * YEAR / history.duration for period in periods]
    damage = cycles.counts * np.sum(
        [
            times * period.damage_factor * period.curve.cycle_damage(period.range_factor * cycles.ranges)
            for period, times in zip(periods, repeats, strict=True)
        ],
        axis=0,
    )
    largest = float(cycles.ranges.max(initial=0.0))
    counts, edges = np.histogram(cycles.ranges, BINS, (0.0, largest or 1.0), weights=cycles.counts)
    return {
        "duration": history.duration,
        "repeats": sum(repeats),
        "cycles": float(cycles.counts.sum()),
        "largest_range": largest,
        "histogram": {
            "edges": edges.tolist(),
            "cycles": counts.tolist(),
            "damage": np.histogram(cycles.ranges, edges, weights=damage)[0].tolist(),
        },
        "envelope": _envelope(history.time, series),
        "periods": [
            {"name": p.name, "years": p.years, "repeats": times}
            | {"range_factor": p.range_factor, "damage_factor": p.damage_factor}
            for p, times in zip(periods, repeats, strict=True)
        ],
        "largest_cycles": _largest(cycles, damage, periods),
    }


def _largest(cycles: Cycles, damage: Floats, periods: Sequence[Period]) -> list[dict[str, Any]]:
    return [
        {
            "range": float(cycles.ranges[at]),
            "mean": float(cycles.means[at]),
            "count": float(cycles.counts[at]),
            "endurance": [float(1 / p.curve.cycle_damage(p.range_factor * cycles.ranges[at])) for p in periods],
            "damage": float(damage[at]),
        }
        for at in np.argsort(-cycles.ranges, kind="stable")[:LARGEST_CYCLES]
    ]


def _envelope(time: Floats, series: Floats) -> dict[str, list[float]]:
    """The record for a plot: all of a short one, or else the lowest and the highest value of each stretch."""
    rows = np.arange(len(time))
    if len(time) > 2 * ENVELOPE_STEPS:
        stretches = np.array_split(rows, ENVELOPE_STEPS)
        rows = np.unique([part[pick(series[part])] for part in stretches for pick in (np.argmin, np.argmax)])
    return {"time": time[rows].tolist(), "stress": series[rows].tolist()}
