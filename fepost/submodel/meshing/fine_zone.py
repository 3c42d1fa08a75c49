"""The regular quads at the spot: a block of parallelograms in each corner of each plate there."""

import math
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from fepost.arrays import Floats, Ints, spans
from fepost.submodel.meshing.layout import Layout, Sector, cross

READ_ROWS = 4
"""The rows that a read-out uses. They keep their size as long as the others can give way."""
MIN_ROW = 0.4
"""How narrow the other rows may become, as a share of those."""


@dataclass(eq=False)
class _Ray:
    """A line from the spot between blocks: along a segment to the vertex `end`, or across a face."""

    direction: Floats
    end: int = -1
    room: float = math.inf
    """How far the blocks may reach along it before they meet something."""
    vertices: list[int] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class FineZone:
    blocks: list[tuple[int, Ints]]
    """A face, and a grid of vertices whose two axes turn anticlockwise in it."""
    size: float
    """The smallest side at the spot."""
    corner: float
    """The smallest angle at the spot, in degrees."""


def lay_blocks(layout: Layout, spot: int, size: float, rows: int, all_rows: bool) -> FineZone:
    """Add the blocks' vertices to the layout.

    Where an edge or another joint is nearer than `rows` elements, the rows are made narrower if `all_rows`, and
    otherwise fewer.
    """
    on_segments = {
        end: _Ray(layout.direction(spot, end), end, layout.distance(spot, end)) for end in layout.neighbours[spot]
    }
    rays, corners = list(on_segments.values()), []
    sectors = layout.sectors(spot)
    for sector in sectors:
        between = _dividers(layout, spot, sector)
        rays += between
        fan = [on_segments[sector.first], *between, on_segments[sector.last]]
        corners += [(sector.face, first, second) for first, second in pairwise(fan)]
    faces = {sector.face for sector in sectors}
    obstacles = {face: _obstacles(layout, face, spot, size, 2.5 * (rows + 1) * size) for face in faces}
    for face, first, second in corners:
        _make_room(obstacles[face], first, second, (rows + 1) * size)

    smallest = size
    for ray in rays:
        steps, ray.vertices = _steps(ray.room, size, rows, all_rows), [spot]
        smallest = min(smallest, steps[0])
        for step in steps:
            last = ray.vertices[-1]
            if ray.end >= 0:
                ray.vertices.append(layout.split(last, ray.end, step))
            else:
                ray.vertices.append(layout.vertex(layout.points[last] + step * ray.direction))
    blocks = [(face, _block(layout, first.vertices, second.vertices)) for face, first, second in corners]
    return FineZone(blocks, smallest, math.degrees(min(sector.angle for sector in sectors)))


def _dividers(layout: Layout, spot: int, sector: Sector) -> list[_Ray]:
    """The rays that divide a sector into equal corners, each as near to a right angle as can be."""
    count = min(range(1, 5), key=lambda parts: round(abs(sector.angle / parts - math.pi / 2), 3))
    start = layout.direction(spot, sector.first)
    left = cross(layout.faces[sector.face].axes[2], start)
    angles = sector.angle * np.arange(1, count) / count
    return [_Ray(math.cos(angle) * start + math.sin(angle) * left) for angle in angles]


def _obstacles(layout: Layout, face: int, spot: int, size: float, radius: float) -> Floats:
    """Points, from the spot, closely spaced along those sides of a face that do not end at it."""
    sides = [side for side in layout.faces[face].sides if spot not in side]
    ends = np.array([[layout.points[a], layout.points[b]] for a, b in sides]) - layout.points[spot]
    along = ends[:, 1] - ends[:, 0]
    counts = np.ceil(np.linalg.norm(along, axis=1) / (size / 4)).astype(int) + 1
    side = np.repeat(np.arange(len(sides)), counts)
    points: Floats = ends[side, 0] + (spans(0 * counts, counts) / (counts[side] - 1))[:, None] * along[side]
    return points[np.einsum("ij,ij->i", points, points) < radius**2]


def _make_room(obstacles: Floats, first: _Ray, second: _Ray, reach: float) -> None:
    """Shorten the two rays of a block until no obstacle lies in it."""
    basis = np.array([first.direction, second.direction])
    at = obstacles @ basis.T @ np.linalg.inv(basis @ basis.T)
    at = at[(at > -1e-3).all(axis=1)]
    while len(at := at[(at < np.minimum([first.room, second.room], reach) - 1e-3).all(axis=1)]):
        a, b = at[np.argmin(np.round(at.max(axis=1), 3) + 1e-6 * at.min(axis=1))]
        if a >= b:
            first.room = a
        else:
            second.room = b


def _steps(room: float, size: float, rows: int, all_rows: bool) -> list[float]:
    """The widths of the rows along a ray. They leave about one more row free before `room` ends."""
    if room >= (rows + 0.7) * size:
        return [size] * rows
    if not all_rows:
        count = max(math.ceil(room / size - 0.02), 2)
        return [room / count] * (count - 1)
    near = min(READ_ROWS, rows)
    width = min(size, room / (near + MIN_ROW * (rows - near) + 0.7))
    return [width] * near + [min((room - (near + 0.7) * width) / max(rows - near, 1), width)] * (rows - near)


def _block(layout: Layout, first: list[int], second: list[int]) -> Ints:
    grid = np.empty((len(first), len(second)), np.int64)
    grid[:, 0], grid[0] = first, second
    along, across = (np.array([layout.points[vertex] for vertex in ray]) for ray in (first, second))
    points = (along[1:, None] + across[1:] - along[0]).reshape(-1, 3)
    grid[1:, 1:] = np.reshape([layout.vertex(point) for point in points], grid[1:, 1:].shape)
    return grid
