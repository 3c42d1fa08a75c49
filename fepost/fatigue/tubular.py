"""Tubular joints: hot-spot stresses at eight points round a section (ISC 6.6.3)."""

import numpy as np
from numpy.typing import ArrayLike

from fepost.arrays import Floats

_ROOT = np.sqrt(0.5)
IN_PLANE = np.array([-1, -_ROOT, 0, _ROOT, 1, _ROOT, 0, -_ROOT])
OUT_OF_PLANE = np.roll(IN_PLANE, -2)


def eight_points(nominal: ArrayLike, scf: ArrayLike) -> Floats:
    """(..., 8, 3): points 1 to 8 as the surfaces of a checker, each with its stress first and two zeros.

    Both arguments are (..., 3): for axial stress, in-plane bending and out-of-plane bending.
    """
    stress = np.multiply(nominal, scf) @ np.array([np.ones(8), IN_PLANE, OUT_OF_PLANE])
    return stress[..., None] * np.array([1.0, 0.0, 0.0])
