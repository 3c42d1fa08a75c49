"""Miner's sum of a Weibull distribution of stress ranges on an S-N curve."""

import numpy as np
from scipy import special

from fepost.arrays import Floats
from fepost.fatigue.curves import Curve


def _cubic_correction(nu: Floats) -> Floats:
    """μ for slopes 3 and 5 and shape 1, where the gamma functions are polynomials times e^−ν."""
    nu = np.maximum(nu, 0.01)  # below this μ is 1 to ten digits, and the difference loses its own
    near = np.minimum(nu, 200.0)
    decay = np.exp(-near)
    return 20 / nu / nu * (1 - decay * (1 + near * (1 + near * (0.5 + near / 6)))) + decay * (1 + near * (1 - near / 3))


def _any_correction(nu: Floats, upper: Floats, lower: Floats, scale: Floats) -> Floats:
    return special.gammaincc(upper, nu) + nu ** (upper - lower) * special.gammainc(lower, nu) * scale


def slope_correction(nu: Floats, slope: Floats | float, second_slope: Floats | float, shape: Floats | float) -> Floats:
    """μ = 1 − [γ(1 + m/ξ, ν) − ν^(−Δm/ξ)·γ(1 + (m + Δm)/ξ, ν)] / Γ(1 + m/ξ).

    It is summed from the upper incomplete function, which keeps its digits where the range is small.
    """
    cubic = np.asarray((slope == 3) & (second_slope == 5) & (shape == 1))
    if cubic.all():
        return _cubic_correction(nu)
    upper, lower = np.asarray(1 + slope / shape), np.asarray(1 + second_slope / shape)
    terms = np.maximum(nu, 1e-12), upper, lower, special.gamma(lower) / special.gamma(upper)
    if not cubic.any():
        return _any_correction(*terms)
    other, *terms_of_all = np.broadcast_arrays(~cubic, *terms)
    mu = _cubic_correction(terms_of_all[0])
    mu[other] = _any_correction(*(term[other] for term in terms_of_all))
    return mu


def miner(
    reference_range: Floats,
    cycles: float,
    curve: Curve,
    reference_cycles: float,
    shape: Floats | float,
    range_at_knee: Floats | None = None,
) -> dict[str, Floats]:
    """D = N/K · S^m/(ln N_R)^(m/ξ) · μ · Γ(1 + m/ξ), with its ν and μ. S is exceeded once in N_R cycles.

    ν = (S_q/S)^ξ·ln N_R is the knee on the distribution's own scale; `range_at_knee` stands for S there if given.
    """
    logarithm = np.log(reference_cycles)
    spectrum = cycles / curve.constant * special.gamma(1 + curve.slope / shape) / logarithm ** (curve.slope / shape)
    cubed = np.all(curve.slope == 3)
    straight = spectrum * (reference_range * reference_range**2 if cubed else reference_range**curve.slope)
    if not np.any(curve.knee):
        return {"damage": straight}
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        ratio = np.fmax(curve.knee / (reference_range if range_at_knee is None else range_at_knee), 0.0)
        nu = logarithm * (ratio if np.all(shape == 1) else ratio**shape)
    mu = slope_correction(nu, curve.slope, curve.second_slope, shape)
    return {"nu": nu, "mu": mu, "damage": mu * straight}
