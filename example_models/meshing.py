"""Local refinement of coarse shell cells, conforming across every plate that meets them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.spatial import Delaunay

Points = NDArray[np.float64]


@dataclass(frozen=True)
class Cell:
    """A quad or a triangle. `measured` is where it counts as lying when it is refined, if not at `corners`."""

    corners: Points
    member: str
    panel: tuple[object, ...]
    measured: Points | None = None
    insert: bool = False
    """Whether it is part of a thicker insert plate."""


def _key(point: Points) -> tuple[float, ...]:
    return tuple(np.round(point, 3).tolist())


def _quartered(corners: Points) -> list[Points]:
    middle = (corners + np.roll(corners, -1, axis=0)) / 2
    if len(corners) == 3:
        return [*(np.array([corners[i], middle[i], middle[i - 1]]) for i in range(3)), middle]
    return [np.array([corners[i], middle[i], corners.mean(axis=0), middle[i - 1]]) for i in range(4)]


class Refined:
    """Cells are quartered `levels` times within `reach` of each spot, and once less for each step outwards."""

    def __init__(self, cells: Sequence[Cell], spots: ArrayLike, levels: int, size: float, reach: float) -> None:
        self._spots, self._levels, self._size, self._reach = np.asarray(spots, float), levels, size, reach
        leaves = [leaf for cell in cells for leaf in self._leaves(cell, 0)]
        self._nodes = {_key(point) for leaf in leaves for point in leaf.corners}
        self.cells = [replace(leaf, corners=part) for leaf in leaves for part in self._closed(leaf.corners)]

    def _leaves(self, cell: Cell, level: int) -> Iterator[Cell]:
        at = cell.corners if cell.measured is None else cell.measured
        distance = np.abs(at[:, None] - self._spots).max(axis=2).min()
        if (
            level == self._levels
            or distance >= self._reach + self._size * (2.0**-level - 2.0 ** (1 - self._levels)) / 2
        ):
            yield cell
            return
        for corners, measured in zip(_quartered(cell.corners), _quartered(at), strict=True):
            yield from self._leaves(replace(cell, corners=corners, measured=measured), level + 1)

    def along(self, one: Points, other: Points) -> list[Points]:
        """The nodes from one end of a coarse side up to the other, which is left out."""
        middle = (one + other) / 2
        return [*self.along(one, middle), *self.along(middle, other)] if _key(middle) in self._nodes else [one]

    def _closed(self, corners: Points) -> list[Points]:
        """A cell with nodes on its sides, as elements that use them all."""
        sides = [self.along(one, other) for one, other in zip(corners, np.roll(corners, -1, axis=0), strict=True)]
        ring = [point for side in sides for point in side]
        if len(ring) == len(corners):
            return [corners]
        if len(ring) == len(corners) + 1:
            first = next(index for index, side in enumerate(sides) if len(side) == 2) + 1
            ring = ring[first:] + ring[:first]
            return [np.array([ring[0], ring[i], ring[i + 1]]) for i in range(1, len(ring) - 1)]
        centre = corners.mean(axis=0)
        return [np.array([one, other, centre]) for one, other in zip(ring, ring[1:] + ring[:1], strict=True)]


def _squareness(corners: Points) -> float:
    """The largest cosine of a corner; 2 if the quad is not convex."""
    sides = np.roll(corners, -1, axis=0) - corners
    sides /= np.linalg.norm(sides, axis=1, keepdims=True)
    after = np.roll(sides, -1, axis=0)
    turns = sides[:, 0] * after[:, 1] - sides[:, 1] * after[:, 0]
    return float(np.abs((sides * after).sum(axis=1)).max()) if abs(np.sign(turns).sum()) == 4 else 2.0


def filled(points: Points, given: Sequence[Points]) -> list[Points]:
    """Cells over a convex set of points in a plane: the given quads, and round them as many quads as pair up well."""
    taken = [{_key(point) for point in quad} for quad in given]
    triangles = [
        corners.tolist()
        for corners in Delaunay(points).simplices
        if abs(np.linalg.det(points[corners[1:]] - points[corners[0]])) > 1
        and not any({_key(point) for point in points[corners]} <= quad for quad in taken)
    ]
    pairs = []
    for (i, one), (j, other) in combinations(enumerate(triangles), 2):
        if len(shared := sorted(set(one) & set(other))) == 2:
            quad = points[[shared[0], *set(one) - set(other), shared[1], *set(other) - set(one)]]
            pairs.append((_squareness(quad), i, j, quad))
    cells, used = list(given), set[int]()
    for squareness, i, j, quad in sorted(pairs, key=lambda pair: pair[:3]):
        if squareness < 0.75 and not {i, j} & used:
            cells.append(quad)
            used |= {i, j}
    return cells + [points[corners] for index, corners in enumerate(triangles) if index not in used]


def round_hole(outline: Points, radii: Sequence[float]) -> tuple[list[Points], Points]:
    """Rings of cells from eight points of a square, in a plane round the origin, in to a hole; and the hole's edge.

    The first three rings each double the count of nodes.
    """
    cells, outer = [], outline
    for ring, radius in enumerate(radii):
        count = len(outer) * (2 if ring < 3 else 1)
        angles = np.arctan2(*outline[0, ::-1]) + 2 * np.pi * np.arange(count) / count
        inner = np.round(radius * np.column_stack([np.cos(angles), np.sin(angles)]), 2)
        for i, (one, other) in enumerate(zip(outer, np.roll(outer, -1, axis=0), strict=True)):
            if count == len(outer):
                cells.append(np.array([one, other, inner[(i + 1) % count], inner[i]]))
            else:
                near, middle, far = inner[[2 * i, 2 * i + 1, (2 * i + 2) % count]]
                cells += [np.array([one, middle, near]), np.array([one, other, middle]), np.array([other, far, middle])]
        outer = inner
    return cells, outer
