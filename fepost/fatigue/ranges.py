"""Stress ranges and mean stresses of a pair of load cases."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from fepost.arrays import Bools, Floats
from fepost.fatigue.categories import Categories
from fepost.ship.condition import Condition

_TIE = 1e-5
"""Solvers write single precision. Within this share of the range, rounding must not choose the direction."""


@dataclass(frozen=True)
class Cycle:
    """The principal range within 45° of the weld's normal, and the other; each with the mean in its direction."""

    across: Floats
    across_mean: Floats
    along: Floats
    along_mean: Floats
    angle: Floats
    """Of the first from the weld's normal, in degrees."""

    @property
    def working(self) -> dict[str, Floats]:
        return {"range": self.across, "other_range": self.along, "angle": self.angle}


def cycle(first: Floats, second: Floats, scf: Floats | float = 1.0, larger_first: Bools | bool = False) -> Cycle:
    """From two stresses (..., 3). Components are subtracted first, and principal values taken last.

    Where `larger_first`, the larger range stands first whatever its direction.
    """
    (x1, y1, shear1), (x2, y2, shear2) = np.moveaxis(first, -1, 0), np.moveaxis(second, -1, 0)
    sum1, sum2, gap1, gap2 = x1 + y1, x2 + y2, x1 - y1, x2 - y2
    # Mohr's circle of the difference, at twice its size; and the mean's lean towards the algebraically larger value.
    centre, half, shear = sum1 - sum2, gap1 - gap2, 2 * (shear1 - shear2)
    radius = np.sqrt(half * half + shear * shear)
    still = radius == 0
    lean = ((gap1 + gap2) * (half + still) + 2 * (shear1 + shear2) * shear) / (radius + still)
    # At 45° both qualify, and the larger is taken; of two alike, the one with the larger mean.
    larger = np.where(np.abs(centre) < _TIE * radius, lean, centre)
    sign = np.copysign(1.0, np.where((np.abs(half) < _TIE * radius) | larger_first, larger, half))
    radius, lean, mean = sign * radius, sign * lean, sum1 + sum2
    return Cycle(
        scf / 2 * np.abs(centre + radius),
        scf / 4 * (mean + lean),
        scf / 2 * np.abs(centre - radius),
        scf / 4 * (mean - lean),
        np.arctan2(sign * shear, sign * half + 0.0) * (90 / np.pi),
    )


def governed(condition: Condition, pairs: Mapping[str, Mapping[str, Any]]) -> dict[str, Any]:
    """A condition's working, as far as its largest design range."""
    ranges = [pair["design_range"] for pair in pairs.values()]
    largest = reduce(np.maximum, ranges)
    index = np.zeros(largest.shape, np.int32)
    for row in reversed(range(len(ranges))):
        np.copyto(index, row, where=ranges[row] == largest)
    return {
        "name": condition.name,
        "fraction": condition.fraction,
        "pairs": pairs,
        "governing_pair": Categories(tuple(pairs), index),
        "design_range": largest,
    }
