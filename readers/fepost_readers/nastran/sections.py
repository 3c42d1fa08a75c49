"""The section library of PBARL and PBEAML: areas, and the stress points C, D, E and F."""

from collections.abc import Callable, Sequence
from math import pi

import numpy as np

from fepost.model.mesh import Section

Part = tuple[float, float, float, float]
"""A rectangle: height along y, width along z, and its centre's y and z."""
Outline = tuple[list[Part], list[tuple[float, float]]]

DIMENSIONS = {"ROD": 1, "TUBE": 2, "TUBE2": 2, "BAR": 2, "HEXA": 3, "HAT1": 5, "I": 6, "BOX1": 6, "DBOX": 10}
DIMENSIONS |= dict.fromkeys(("L", "T", "T1", "T2", "Z", "H", "I1", "BOX", "CHAN", "CHAN1", "CHAN2", "CROSS", "HAT"), 4)

SYMMETRIC = frozenset({"ROD", "TUBE", "TUBE2", "BAR", "BOX"})
"""Shapes whose axial stress is the mean of their four points, in whatever order those are."""


def _corners(height: float, top: float, bottom: float) -> list[tuple[float, float]]:
    return [(height, top / 2), (0, bottom / 2), (0, -bottom / 2), (height, -top / 2)]


def _beam(height: float, bottom: float, top: float, web: float, low: float, high: float) -> Outline:
    clear = height - low - high
    parts = [(low, bottom, low / 2, 0.0), (clear, web, low + clear / 2, 0.0), (high, top, height - high / 2, 0.0)]
    return parts, _corners(height, top, bottom)


def _tee(width: float, height: float, flange: float, web: float) -> Outline:
    parts, _ = _beam(height, 0, width, web, 0, flange)
    return parts, [(height, 0), (height, width / 2), (0, 0), (height, -width / 2)]


def _angle(width: float, height: float, flange: float, web: float) -> Outline:
    parts = [(flange, width, flange / 2, width / 2), (height - flange, web, (height + flange) / 2, web / 2)]
    return parts, [(height, web), (0, width), (0, 0), (height, 0)]


def _channel(width: float, height: float, web: float, flange: float) -> Outline:
    parts = [(2 * flange, width, height / 2, width / 2), (height - 2 * flange, web, height / 2, web / 2)]
    return parts, [(height, width), (0, width), (0, 0), (height, 0)]


_OUTLINES: dict[str, Callable[..., Outline]] = {
    "BAR": lambda width, height: _beam(height, width, width, width, 0, 0),
    "BOX": lambda width, height, flange, side: _beam(height, width, width, 2 * side, flange, flange),
    "I": _beam,
    "T": _tee,
    "T2": lambda width, height, flange, web: _beam(height, width, web, web, flange, 0),
    "L": _angle,
    "CHAN": _channel,
    "CHAN1": lambda reach, web, clear, height: _channel(reach + web, height, web, (height - clear) / 2),
}

_AREAS: dict[str, Callable[..., float]] = {
    "I1": lambda a, b, c, d: b * c + (d - c) * (a + b),
    "Z": lambda a, b, c, d: b * c + (d - c) * (a + b),
    "T1": lambda a, b, c, d: a * c + b * d,
    "H": lambda a, b, c, d: b * c + a * d,
    "CROSS": lambda a, b, c, d: b * c + a * d,
    "CHAN2": lambda a, b, c, d: 2 * a * c + (d - 2 * a) * b,
    "HEXA": lambda a, b, c: (b - a) * c,
    "HAT": lambda a, b, c, d: b * (c + 2 * (a - b) + 2 * d),
    "BOX1": lambda a, b, c, d, e, f: a * (c + d) + (b - c - d) * (e + f),
}


def library_section(shape: str, dimensions: Sequence[float]) -> Section:
    """The section. Its points are left out, or its area is NaN too, for shapes that ships seldom have."""
    size = tuple(dimensions)
    if shape in ("ROD", "TUBE", "TUBE2"):
        outer = size[0]
        inner = {"ROD": 0.0, "TUBE": size[-1], "TUBE2": outer - size[-1]}[shape]
        return Section(pi * (outer**2 - inner**2), outer * np.array([[1.0, 0], [0, 1], [-1, 0], [0, -1]]), shape, size)
    if shape not in _OUTLINES:
        return Section(_AREAS[shape](*size) if shape in _AREAS else np.nan, shape=shape, dimensions=size)
    parts, points = (np.array(table, float) for table in _OUTLINES[shape](*size))
    areas = parts[:, 0] * parts[:, 1]
    if not areas.sum() > 0:
        return Section(np.nan, shape=shape, dimensions=size)
    return Section(areas.sum(), points - areas @ parts[:, 2:] / areas.sum(), shape, size)
