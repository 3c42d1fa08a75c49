"""ISC's pressures of dry bulk cargo (2.7) and of liquids (2.8), from the acceleration at the space's centroid."""

from math import radians, sqrt, tan

import numpy as np

from fepost.arrays import Floats
from fepost.errors import InputError
from fepost.loads.isc_tables import DENSITIES
from fepost.loads.protocol import GRAVITY
from fepost.loads.spaces import Hold, Tank

REPOSE = radians(35)


def liquid_pressure(tank: Tank, points: Floats, acceleration: Floats, pitch: float, roll: float) -> Floats:
    """p_L = p_LS + p_LW (2.8.1 to 2.8.3)."""
    shape, (a_x, a_y, a_z), (x, y, z) = tank.shape, acceleration, np.moveaxis(points, -1, 0)
    x_b, y_b, z_b = shape.furthest([a_x, a_y, a_z + GRAVITY])
    if tank.contents != "ballast":
        a_x = a_x * np.minimum(0.5 + np.abs(z_b - z) / (shape.top_length * pitch), 1.0)
        a_y = a_y * np.minimum(0.5 + np.abs(z_b - z) / (shape.top_breadth * roll), 1.0)
    static = GRAVITY * np.maximum(shape.high[2] - z, 0.0)
    inertia = a_z * (z_b - z) + a_y * (y_b - y) + a_x * (x_b - x)
    return (tank.density or DENSITIES[tank.contents]) * np.maximum(static + inertia, 0.0)


def cargo_height(hold: Hold, y: Floats) -> Floats:
    """h_C: the cargo's surface above the inner bottom (2.7.1)."""
    length, breadth, _ = hold.shape.high - hold.shape.low
    if hold.mass is None:
        height, area, coaming = hold.need("topside_height", "topside_area", "coaming_volume")
        return np.full(np.shape(y), height + (area + coaming / length) / breadth)
    (hopper,) = hold.need("hopper_height")
    floor = hold.need("inner_bottom_breadth")[0] if hopper else breadth
    if floor > breadth:
        remedy = f"Give a value from 0 to {breadth:g} m."
        raise InputError("inner_bottom_breadth", f"{floor:g} m is wider than the hold.", remedy)
    if hold.mass / hold.density > hold.shape.volume:
        cause = f"{hold.mass:g} t takes {hold.mass / hold.density:.0f} m³, and the hold has {hold.shape.volume:.0f}."
        raise InputError("mass", cause, "Check it and the density. For a full hold, leave the mass out.")
    section, slope = (hold.mass / hold.density + hold.stool_volume) / length, tan(REPOSE)
    h_2 = section / breadth - (breadth + floor) / (2 * breadth) * hopper - breadth / 6 * slope
    base = h_2 + hopper
    if h_2 < 0:
        rise = hopper / (breadth - floor) if floor < breadth else 0.0
        breadth = sqrt((6 * section + 3 * floor**2 * rise) / (slope + 3 * rise))
        if breadth < floor:  # the heap does not reach the hoppers, where the rule's B_2 would put its foot underground
            breadth = sqrt(6 * section / slope)
        base = rise * max(breadth - floor, 0.0)
    across = 2 * (y - (hold.shape.high[1] + hold.shape.low[1]) / 2) / breadth
    heap = base + breadth / 4 * slope * np.maximum(1 - across**2, 0.0)
    return heap if h_2 >= 0 else np.where(np.abs(across) <= 1, heap, 0.0)


def cargo_depth(hold: Hold, points: Floats) -> Floats:
    """z_c (2.7.2)."""
    return cargo_height(hold, points[..., 1]) + hold.shape.low[2] - points[..., 2]


def bulk_pressure(hold: Hold, points: Floats, upward: Floats, acceleration: Floats) -> Floats:
    """p_C = p_CS + p_CW (2.7.2 to 2.7.4). K_C is zero on plating that overhangs the cargo."""
    (a_x, a_y, a_z), (x_g, y_g, _), depth = acceleration, hold.shape.centroid, cargo_depth(hold, points)
    k_c = np.where(upward < -0.02, 0.0, upward**2 + tan(np.pi / 4 - REPOSE / 2) ** 2 * (1 - upward**2))
    static = GRAVITY * k_c * depth
    inertia = 0.25 * a_x * (x_g - points[..., 0]) + 0.25 * a_y * (y_g - points[..., 1]) + 0.5 * k_c * a_z * depth
    return np.where(depth >= 0, hold.density * np.maximum(static + inertia, 0.0), 0.0)
