"""Miner's sum of a Weibull distribution of stress ranges on an S-N curve with two slopes."""

import numpy as np
from scipy import special

from fepost.arrays import Floats


def knee_ratio(reference_range: Floats, knee: Floats | float, reference_cycles: float, shape: float) -> Floats:
    """ν = (S_q/S)^ξ·ln N: the knee of the curve, on the distribution's own scale."""
    with np.errstate(divide="ignore", over="ignore"):
        return (knee / reference_range) ** shape * np.log(reference_cycles)


def slope_correction(nu: Floats, slope: float, slope_change: float, shape: float) -> Floats:
    """μ = 1 − [γ(1 + m/ξ, ν) − ν^(−Δm/ξ)·γ(1 + (m + Δm)/ξ, ν)] / Γ(1 + m/ξ).

    It is summed from the upper incomplete function, which keeps its digits where the range is small.
    """
    upper, lower = 1 + slope / shape, 1 + (slope + slope_change) / shape
    below_knee = special.gammainc(lower, nu) * special.gamma(lower) / special.gamma(upper)
    return special.gammaincc(upper, nu) + nu ** (-slope_change / shape) * below_knee


def one_slope_damage(
    reference_range: Floats,
    cycles: float,
    constant: Floats | float,
    slope: float,
    reference_cycles: float,
    shape: float,
) -> Floats:
    """N/K · S^m / (ln N_L)^(m/ξ) · Γ(1 + m/ξ), where S is exceeded once in N_L cycles."""
    spectrum = special.gamma(1 + slope / shape) / np.log(reference_cycles) ** (slope / shape)
    return cycles / constant * reference_range**slope * spectrum
