"""The damage of the normal stress on planes through a weld, for any number of places in bounded memory."""

from collections.abc import Sequence

import numpy as np

from fepost.arrays import Floats
from fepost.fatigue.curves import Curve
from fepost.waves.history import History
from fepost.waves.spectral import Seaway
from fepost.work import chunks

WELD_PLANES = np.arange(-45.0, 46.0, 15.0)
"""Degrees from the weld's own plane."""
BLOCK = 100_000
"""Values that are worked on at one time, so that they stay in the processor's cache."""

Source = Seaway | History
"""What makes stress cycles from the stress in each of its `cases`. `values_per_stress` is the size of its arrays."""


def normal_stress(stress: Floats, angles: Floats) -> Floats:
    """(..., planes) from stresses (..., 3) across the weld, along it and shear. Angles (planes,) are in degrees."""
    radians = np.radians(angles)
    return stress @ np.array([np.cos(radians) ** 2, np.sin(radians) ** 2, np.sin(2 * radians)])


def yearly_damage(source: Source, stress: Floats, curves: Sequence[Curve], angles: Floats = WELD_PLANES) -> Floats:
    """Miner's sum of a year, (curves, places, surfaces, planes), from stresses (cases, places, surfaces, 3) in MPa.

    Each field of a curve is one value, or a column (places, 1).
    """
    cases, places, surfaces, _ = stress.shape
    fields = [[np.broadcast_to(field, (places, 1))[:, 0] for field in curve] for curve in curves]
    per_place, size = surfaces * len(angles), max(BLOCK // source.values_per_stress, 1)
    damage = np.empty((len(curves), places * per_place))
    for part in chunks(places, max(size // per_place, 1)):
        normal = normal_stress(stress[:, part], angles).reshape(cases, -1)
        into, place = damage[:, part.start * per_place :], np.arange(part.start, part.stop).repeat(per_place)
        for block in chunks(len(place), size):  # more than one only where a record is very long
            block_curves = [Curve(*(field[place[block]] for field in curve)) for curve in fields]
            into[:, block] = source.yearly_damage(normal[:, block], block_curves)
    return damage.reshape(len(curves), places, surfaces, len(angles))
