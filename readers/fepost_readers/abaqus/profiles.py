"""The library of beam sections: areas, centroids and section points, along the section's axes 1 and 2.

A section's height is along Abaqus's axis 2 and along our y. So y is axis 2, and z is against axis 1.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import pi, sqrt

import numpy as np

from fepost.arrays import Floats, length
from fepost.errors import InputError
from fepost.model.mesh import Section
from fepost_readers.abaqus.facts import SectionPoints
from fepost_readers.abaqus.keywords import Keyword

Part = tuple[float, float, float]
"""An area, and its centre."""


def _i_beam(origin: float, height: float, b1: float, b2: float, t1: float, t2: float, web: float) -> list[Part]:
    clear = height - t1 - t2
    parts = [(b1 * t1, t1 / 2), (clear * web, t1 + clear / 2), (b2 * t2, height - t2 / 2)]
    return [(area, 0, level - origin) for area, level in parts]


def _box(a: float, b: float, t1: float, t2: float, t3: float, t4: float) -> list[Part]:
    return [(a * b, 0, 0), (-(a - t1 - t3) * (b - t2 - t4), (t3 - t1) / 2, (t4 - t2) / 2)]


def _trapezoid(a: float, b: float, c: float, origin: float) -> list[Part]:
    return [(a * b / 2, 0, b / 3 - origin), (c * b / 2, 0, 2 * b / 3 - origin)]


_SHAPES: dict[str, tuple[int, Callable[..., list[Part]]]] = {
    "RECT": (2, lambda a, b: [(a * b, 0, 0)]),
    "CIRC": (2, lambda r, other: [(pi * r * (other / 4 or r), 0, 0)]),  # CalculiX gives the two axes of an ellipse
    "PIPE": (2, lambda r, t: [(pi * t * (2 * r - t), 0, 0)]),
    "THICKPIPE": (2, lambda r, t: [(pi * t * (2 * r - t), 0, 0)]),
    "HEX": (2, lambda d, t: [(6 * t * (d - t / sqrt(3)), 0, 0)]),
    "BOX": (6, _box),
    "I": (7, _i_beam),
    "L": (4, lambda a, b, t1, t2: [(a * t1, a / 2, t1 / 2), ((b - t1) * t2, t2 / 2, (b + t1) / 2)]),
    "TRAPEZOID": (4, _trapezoid),
}

_OURS: dict[str, Callable[..., tuple[str, tuple[float, ...]]]] = {
    "RECT": lambda a, b: ("BAR", (a, b)),
    "CIRC": lambda r, other: ("ELLIPSE", (r, other)) if other else ("ROD", (r,)),
    "PIPE": lambda r, t: ("TUBE", (r, r - t)),
    "THICKPIPE": lambda r, t: ("TUBE", (r, r - t)),
    "BOX": lambda a, b, t1, t2, t3, t4: ("BOX", (a, b, (t2 + t4) / 2, (t1 + t3) / 2)),
    "I": lambda _, height, b1, b2, t1, t2, web: ("I", (height, b1, b2, web, t1, t2)),
}
"""The shapes that `Section` names or measures otherwise."""
_TO_OURS = np.array([[0.0, -1.0], [1.0, 0.0]])


@dataclass(frozen=True, eq=False)
class Profile:
    section: Section
    points: SectionPoints
    centroid: Floats
    """From the nodes, as y and z."""
    direction: Floats
    """Roughly that of axis 1."""
    moduli: Floats
    """E and G, where the section has its own."""


def _segments(keyword: Keyword) -> tuple[list[Part], int]:
    """The walls of an ARBITRARY section, and how many lines they take."""
    count, *first = keyword.numbers(0, 6, 0.0)
    lines = int(np.clip(count, 1, len(keyword.table()) or 1))
    rows = np.array([[*first[:2], 0], first[2:], *(keyword.numbers(line, 3, 0.0) for line in range(1, lines))])
    areas, centres = length(np.diff(rows[:, :2], axis=0)) * rows[1:, 2], (rows[1:, :2] + rows[:-1, :2]) / 2
    return [(area, *centre) for area, centre in zip(areas, centres, strict=True)], lines


def _library_points(shape: str, size: tuple[float, ...], counts: Floats, planar: bool) -> SectionPoints:
    """Only a rectangle's points are placed. Of a symmetric shape's, it is enough to know which ones balance."""
    if shape == "RECT":
        wide, high = np.where((counts > 0) & (counts < 100), counts, 5).astype(int).tolist()
        wide, high = (1, wide) if planar else (wide, high)
        x1, x2 = ((np.arange(n) - (n - 1) / 2) / max(n - 1, 1) * d for n, d in zip((wide, high), size, strict=True))
        return SectionPoints(across={1 + i + wide * j: (x2[j], -x1[i]) for i in range(wide) for j in range(high)})
    symmetric = shape in ("CIRC", "PIPE")
    symmetric |= shape == "BOX" and size[2:4] == size[4:6]
    symmetric |= shape == "I" and size[2] == size[3] > 0 and size[4] == size[5]
    if not symmetric or counts.any():
        return SectionPoints()
    in_space = {"CIRC": (3, 7, 11, 15), "PIPE": (1, 3, 5, 7)}.get(shape, (1, 5, 9, 13))
    return SectionPoints(balanced=(1, 5) if planar else in_space)


def read_profile(keyword: Keyword, options: dict[str, Keyword], planar: bool) -> Profile:
    """Of a *BEAM SECTION or *BEAM GENERAL SECTION, with the keywords that follow it."""
    general = keyword.name == "BEAMGENERALSECTION"
    shape = keyword.get("SECTION", "GENERAL").replace(" ", "")
    size: tuple[float, ...] = ()
    parts: list[Part] = [(np.nan, 0, 0)]
    lines = 1
    if shape in _SHAPES:
        count, outline = _SHAPES[shape]
        size = tuple(keyword.numbers(0, count, 0.0).tolist())
        parts = outline(*size)
    elif shape == "ARBITRARY":
        parts, lines = _segments(keyword)
    elif shape in ("GENERAL", "NONLINEARGENERAL"):
        y, z = options["CENTROID"].numbers(0, 2, 0.0) if "CENTROID" in options else (0, 0)
        parts = [(keyword.numbers(0, 1, 0.0)[0], y, z)]
    table = np.array(parts, float)
    area = float(table[:, 0].sum())
    if area <= 0:
        raise InputError(keyword.place, f"this {shape} section has no area above zero.", "Correct its dimensions.")
    centroid = np.nan_to_num(table[:, 0] @ table[:, 1:] / area)
    # The line of the direction may be blank, and a blank line is not counted.
    after = keyword.numbers(lines, 3, 0.0)
    blank = len(keyword.table()) == lines + 1 and (general or (after[0] in range(3, 100, 2) and not after[2]))
    direction, last = (np.zeros(3), lines) if blank else (after, lines + 1)
    if not general:
        points = _library_points(shape, size, keyword.numbers(last, 2, 0.0), planar)
    elif "SECTIONPOINTS" in options:
        pairs = options["SECTIONPOINTS"].table().columns(8).reshape(-1, 2)
        pairs = (np.nan_to_num(pairs[np.isfinite(pairs).any(axis=1)]) - centroid) @ _TO_OURS
        points = SectionPoints(across={number: (y, z) for number, (y, z) in enumerate(pairs.tolist(), 1)})
    else:
        points = SectionPoints()
    placed = np.array(list(points.across.values())).reshape(-1, 2)
    if not general and len(placed):
        placed = placed[(np.abs(placed) == np.abs(placed).max(axis=0)).all(axis=1)]
    if planar or not direction.any():
        direction = np.array([0.0, 0.0, -1.0])
    moduli = keyword.numbers(last, 2) if general and shape != "NONLINEARGENERAL" else np.full(2, np.nan)
    if "BEAMSECTIONOFFSET" in options:
        centroid = centroid - options["BEAMSECTIONOFFSET"].numbers(0, 2, 0.0)
    shape, size = _OURS[shape](*size) if shape in _OURS else (shape if size else "", size)
    return Profile(Section(area, placed, shape, size), points, centroid @ _TO_OURS, direction, moduli)
