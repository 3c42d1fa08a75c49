"""Stress ranges and mean stresses of a pair of load cases."""

from dataclasses import dataclass

import numpy as np

from fepost.arrays import Floats, principal, turned


@dataclass(frozen=True)
class Cycle:
    """The principal range within 45° of the weld's normal, and the other; each with the mean in its direction."""

    across: Floats
    across_mean: Floats
    along: Floats
    along_mean: Floats
    angle: Floats
    """Of the first from the weld's normal, in degrees."""


def cycle(one: Floats, other: Floats) -> Cycle:
    """From two stresses (..., 3). Components are subtracted first, and principal values taken last."""
    across, along, angle = principal(one - other)
    mean = turned((one + other) / 2, np.cos(angle), np.sin(angle))
    return Cycle(np.abs(across), mean[..., 0], np.abs(along), mean[..., 1], np.degrees(angle))
