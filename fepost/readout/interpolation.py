"""Weighted sums of stresses interpolated along read-out lines."""

from collections.abc import Sequence

import numpy as np

from fepost.arrays import Bools, Floats
from fepost.readout.lines import ReadOutLines
from fepost.readout.stencil import Stencils

Terms = Sequence[tuple[Floats, Floats | float]]


def lagrange(points: Floats, at: Floats) -> Floats:
    """(n, k): the weights of the polynomial through k points, at one place for each row."""
    weights = np.ones(points.shape)
    with np.errstate(invalid="ignore", divide="ignore"):
        for point in range(points.shape[1]):
            for other in range(points.shape[1]):
                if other != point:
                    weights[:, point] *= (at - points[:, other]) / (points[:, point] - points[:, other])
    return weights


def nominal(lines: ReadOutLines, offset: float = 0.0) -> Stencils:
    """The plain stress of the first row of elements beyond `offset`. It never exceeds that of its elements."""
    last = np.max(lines.distance, axis=1, where=np.isfinite(lines.distance), initial=-np.inf)
    window, _ = lines.window(np.minimum(offset, last), 1)
    used = (np.arange(lines.distance.shape[1]) == window) & (lines.count > 0)[:, None]
    return lines.stencils(1.0 * used, used)


def interpolated(
    lines: ReadOutLines, terms: Terms, points: int, bending_share: Floats | float = 1.0
) -> tuple[Stencils, Bools]:
    """Σ factor·σ(distance) over the (distance, factor) terms, each interpolated through so many points.

    Also which lines are long enough. The others get no terms.
    """
    weights, used = np.zeros(lines.distance.shape), np.zeros(lines.distance.shape, bool)
    enough, rows = np.ones(len(weights), bool), np.arange(len(weights))[:, None]
    for at, factor in terms:
        window, reached = lines.window(at, points)
        weights[rows, window] += np.reshape(factor, (-1, 1)) * lagrange(lines.distance[rows, window], at)
        used[rows, window] = True
        enough &= reached
    # Rounding leaves a trace of weight on points that have none, where a missing stress would spoil the sum.
    weights[np.abs(weights) < 1e-9] = 0.0
    return lines.stencils(weights, used & enough[:, None], bending_share), enough
