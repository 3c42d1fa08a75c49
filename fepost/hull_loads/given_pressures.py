"""The pressures of a strength case whose draught, wave pressure and accelerations the user gives. In kN, t and m."""

from math import radians, sin, tan

import numpy as np

from fepost.arrays import Floats, dot, length, unit
from fepost.geometry.boundary import Boundary
from fepost.hull_loads.schema import WavePressure
from fepost.loads.protocol import GRAVITY, SEA_DENSITY

WALL_SHARE = 0.25
"""Of a bulk cargo's horizontal inertia, that presses on the walls. Friction on the floor takes the rest."""


def sea_pressure(points: Floats, half_breadth: float, draught: float, wave: WavePressure) -> Floats:
    """The wave's pressure is linear between its five points. The head runs on above the waterline, down to zero."""
    _, y, z = points.T
    starboard, starboard_bilge, keel, port_bilge, port = wave.round_girth()
    bottom = np.interp(y, [-half_breadth, 0, half_breadth], [starboard_bilge, keel, port_bilge])
    waterline = np.interp(y, [-half_breadth, half_breadth], [starboard, port])
    dynamic = bottom + (waterline - bottom) * np.clip(z / draught, 0, 1)
    return np.maximum(SEA_DENSITY * GRAVITY * (draught - z) + dynamic, 0.0)


def _level(plan: Floats, heights: Floats, volume: float, top: float) -> float:
    """The level, `top` at most, that leaves this volume over walls with these plan areas and heights."""
    from scipy.optimize import brentq

    def excess(level: float) -> float:
        return float(plan @ np.maximum(level - heights, 0)) - volume

    return top if excess(top) <= 0 else brentq(excess, float(heights.min()), top, xtol=1e-7)


def liquid_pressure(walls: Boundary, corners: Floats, volume: float | None, density: float, lift: Floats) -> Floats:
    """The surface is square to `lift`, the sum of g upward and the acceleration. None for a volume fills the tank."""
    up = unit(lift)
    heights, level = walls.centroids @ up, float((corners @ up).max())
    if volume is not None:
        level = _level(-walls.areas[:, 2] / up[2], heights, volume, level)
    return density * float(length(lift)) * np.maximum(level - heights, 0.0)


def bulk_loads(
    walls: Boundary, volume: float, density: float, acceleration: Floats, repose: float, is_heaped: bool
) -> tuple[Floats, Floats]:
    """The pressure on each wall, and (n, 3) the force of friction on it. Together they are the cargo's whole load.

    The surface is level, or a parabola across the hold whose edges slope at half the angle of repose.
    """
    (_, y, z), normals = walls.centroids.T, np.nan_to_num(unit(walls.areas))
    upward, plan, angle = -normals[:, 2], np.maximum(-walls.areas[:, 2], 0), radians(repose)
    heights, breadth = z, float(np.ptp(y))
    if is_heaped:
        heights = z - breadth / 4 * tan(angle) * (1 - ((2 * y - y.min() - y.max()) / breadth) ** 2)
    level = _level(plan, heights, volume, float(heights.max() + volume / plan.sum()))
    depth = np.maximum(level - heights, 0.0)
    column = density * (GRAVITY + acceleration[2]) * depth
    k_c = np.where(upward < -0.02, 0.0, upward**2 + (1 - sin(angle)) * (1 - upward**2))
    shares = plan * depth / (plan @ depth)
    inertia = WALL_SHARE * density * (shares @ walls.centroids - walls.centroids)[:, :2] @ acceleration[:2]
    pressure = np.where(depth > 0, np.maximum(k_c * column + inertia, 0.0), 0.0)
    # Down the slope, just enough to carry the part of the column that the pressure does not.
    downhill = [0, 0, -1] - upward[:, None] * normals
    friction = (column * (1 - k_c) * plan / np.maximum(dot(downhill, downhill), 1e-9))[:, None] * downhill
    friction[:, :2] -= (1 - WALL_SHARE) * density * volume * np.outer(shares, acceleration[:2])
    return pressure, friction
