"""ISC 6.5.2: the loads on a pump tower, from given motions of the liquid and of the ship. In N, m, kg and s."""

import numpy as np
from numpy.typing import ArrayLike

from fepost.arrays import Floats, dot, length, unit
from fepost.loads.protocol import GRAVITY


def morison_load(
    velocity: ArrayLike,
    acceleration: ArrayLike,
    axis: ArrayLike,
    diameter: ArrayLike,
    density: float,
    drag: float = 1.2,
    inertia: float = 2.0,
) -> Floats:
    """(..., 3): F_M in N/m on a pipe along `axis`. Only the liquid's motion across the pipe counts."""
    along, size = unit(np.asarray(axis, float)), np.asarray(diameter, float)[..., None]
    u, a = (np.asarray(one, float) - dot(np.asarray(one), along)[..., None] * along for one in (velocity, acceleration))
    return density * (drag / 2 * u * length(u)[..., None] * size + np.pi / 4 * inertia * a * size**2)


def member_force(points: ArrayLike, loads: ArrayLike) -> Floats:
    """F_l in N: the loads (n, 3) in N/m at a member's points (n, 3), taken as linear between them."""
    at, load = np.asarray(points, float), np.asarray(loads, float)
    return length(np.diff(at, axis=0)) @ (load[1:] + load[:-1]) / 2


def tower_acceleration(
    points: ArrayLike, centre: ArrayLike, linear: ArrayLike, angular: ArrayLike, roll: float, pitch: float
) -> Floats:
    """(..., 3): a_x, a_y and a_z with gravity, signed as the rule prints them.

    `linear` and `angular` are the ship's accelerations at its centre of gravity. Angles are in radians.
    """
    turning = np.cross(np.asarray(angular, float), np.asarray(points, float) - np.asarray(centre, float))
    return np.asarray(linear, float) + turning + GRAVITY * np.array([-pitch, roll, -1.0])
