"""The geometry of a submodel without its mesh: flat faces, and the straight segments that bound and join them."""

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from fepost.arrays import Floats, Ints

IN_LINE = math.cos(math.radians(2.0))
"""Directions whose cosine is above this are the same."""
IN_PLANE = math.sin(math.radians(6.0))
"""A direction lies in a face if its cosine with the normal is below this."""

Side = tuple[int, int]


@dataclass(eq=False)
class Segment:
    """A straight piece of a joint, a fold, a free edge, a change of thickness, a stiffener or the cut."""

    faces: list[int] = field(default_factory=list)
    lines: tuple[int, ...] = ()
    """The parent's line elements that may lie on it."""
    driven: bool = False
    follows: int = -1
    """The vertex that its nodes follow rigidly, if it is the end of a stiffener's shells."""
    max_size: float = math.inf


@dataclass(eq=False)
class Face:
    """A piece of plating of one thickness that is flat, or nearly so."""

    axes: Floats
    """(3, 3): two directions in the face and its normal, as rows."""
    shells: Ints
    """The parent's shells. A stiffener's web or flange has none."""
    sides: list[Side] = field(default_factory=list)
    """Pairs of vertices that have the face on their left. A segment within the face is here both ways."""
    lines: tuple[int, ...] = ()
    """The parent's line elements that a web or a flange stands for, from the spot outward."""
    thickness: float = math.nan
    """Of a web or a flange."""


class Sector(NamedTuple):
    """The corner of a face at a vertex, anticlockwise from the segment to `first` to the segment to `last`."""

    face: int
    first: int
    last: int
    angle: float


def plane_axes(normal: Floats, along: Floats) -> Floats:
    """A face's axes, whose first is as near to `along` as the plane allows."""
    x = normalised(along - (along @ normal) * normal)
    return np.array([x, cross(normal, x), normal])


def normalised(vector: Floats) -> Floats:
    return vector / math.hypot(*vector.tolist())


def cross(a: Floats, b: Floats) -> Floats:
    """Of two single vectors, for which NumPy's own is slow."""
    (ax, ay, az), (bx, by, bz) = a.tolist(), b.tolist()
    return np.array([ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx])


class Layout:
    """Faces share their segments, so whatever divides a segment divides it for every face on it.

    Points are in mm from the spot. Two that are within `snap` of each other are taken as one.
    """

    def __init__(self, snap: float) -> None:
        self.snap = snap
        self.points: list[Floats] = []
        self.neighbours: list[dict[int, Segment]] = []
        self.faces: list[Face] = []

    def vertex(self, point: Floats) -> int:
        self.points.append(point)
        self.neighbours.append({})
        return len(self.points) - 1

    def segments(self) -> list[tuple[int, int, Segment]]:
        """Each segment once, after its two vertices."""
        return [(a, b, segment) for a, around in enumerate(self.neighbours) for b, segment in around.items() if a < b]

    def join(self, a: int, b: int) -> Segment:
        """The segment between two vertices, which is made if there is none."""
        if b not in self.neighbours[a]:
            self.neighbours[a][b] = self.neighbours[b][a] = Segment()
        return self.neighbours[a][b]

    def add_side(self, face: int, a: int, b: int) -> None:
        self.faces[face].sides.append((a, b))
        if face not in (segment := self.join(a, b)).faces:
            segment.faces.append(face)

    def direction(self, a: int, b: int) -> Floats:
        return normalised(self.points[b] - self.points[a])

    def distance(self, a: int, b: int) -> float:
        return math.dist(self.points[a].tolist(), self.points[b].tolist())

    def split(self, a: int, b: int, distance: float) -> int:
        """Divide a segment at a distance from `a`, and return the new vertex."""
        middle = self.vertex(self.points[a] + distance * self.direction(a, b))
        segment = self.neighbours[a].pop(b)
        del self.neighbours[b][a]
        for end in (a, b):
            self.neighbours[end][middle] = self.neighbours[middle][end] = replace(segment, faces=list(segment.faces))
        for face in segment.faces:
            sides = self.faces[face].sides
            for start, end in ((a, b), (b, a)):
                if (start, end) in sides:
                    sides[sides.index((start, end))] = (start, middle)
                    sides.append((middle, end))
        return middle

    def vertex_on(self, a: int, b: int, distance: float) -> int:
        """The vertex at a distance from `a` on a segment: one of its ends, if that is near enough."""
        rest = self.distance(a, b) - distance
        if min(distance, rest) <= self.snap:
            return a if distance < rest else b
        return self.split(a, b, distance)

    def turn(self, face: int, start: Floats, end: Floats) -> float:
        """The anticlockwise angle in a face between two directions, from 0 to 2π."""
        (ax, ay), (bx, by) = self.faces[face].axes[:2] @ start, self.faces[face].axes[:2] @ end
        return math.atan2(ax * by - ay * bx, ax * bx + ay * by) % math.tau

    def sectors(self, vertex: int) -> list[Sector]:
        found = []
        for first, segment in self.neighbours[vertex].items():
            for face in segment.faces:
                sides, start = self.faces[face].sides, self.direction(vertex, first)
                if (vertex, first) in sides:
                    angle, last = min(
                        (math.tau if a == first else self.turn(face, start, self.direction(vertex, a)), a)
                        for a, b in sides
                        if b == vertex
                    )
                    found.append(Sector(face, first, last, angle))
        return found

    def holds(self, vertex: int, sector: Sector, direction: Floats) -> bool:
        """Whether a direction leads from the vertex into the sector."""
        in_plane = abs(direction @ self.faces[sector.face].axes[2]) < IN_PLANE
        return in_plane and self.turn(sector.face, self.direction(vertex, sector.first), direction) < sector.angle

    def along(self, vertex: int, direction: Floats) -> int:
        """The far end of the segment that leaves a vertex in this direction, or -1."""
        cosines = [(float(self.direction(vertex, end) @ direction), end) for end in self.neighbours[vertex]]
        cosine, end = max(cosines, default=(0.0, -1))
        return end if cosine > IN_LINE else -1

    def imprint(self, start: int, target: Floats, free: bool = True) -> list[int]:
        """Draw a line from a vertex to a point, over the segments and faces on its way, and return its vertices.

        Where it leaves the plating, it goes on as a segment of no face; or it stops, unless `free`.
        """
        chain = [start]
        while (rest := math.dist(self.points[here := chain[-1]], target)) > self.snap:
            direction = (target - self.points[here]) / rest
            end, faces = self.along(here, direction), []
            if end < 0:
                faces = [sector.face for sector in self.sectors(here) if self.holds(here, sector, direction)]
            if faces:  # on a tilted face, a segment may run the same way already
                end = self.along(here, plane_axes(self.faces[faces[0]].axes[2], direction)[0])
            if end >= 0:
                end = self.vertex_on(here, end, rest)
            elif faces:
                end = self._across(faces[0], here, direction, rest)
            elif free:
                self.join(here, end := self.vertex(target))
            if end < 0 or end in chain:
                break
            chain.append(end)
            if self.distance(here, end) >= rest - self.snap:
                break
        return chain

    def _across(self, face: int, start: int, direction: Floats, distance: float) -> int:
        """Add a segment within a face, as far as `distance` or the first side on the way. Return its far end."""
        axes = plane_axes(self.faces[face].axes[2], direction)
        sides = [side for side in self.faces[face].sides if start not in side]
        ends = (np.array([[self.points[a], self.points[b]] for a, b in sides]) - self.points[start]) @ axes[:2].T
        (xa, ya), (xb, yb) = ends[:, 0].T, ends[:, 1].T
        crosses = (np.minimum(ya, yb) <= 1e-6) & (np.maximum(ya, yb) >= -1e-6) & (np.abs(ya - yb) > 1e-6)
        share = ya / np.where(crosses, ya - yb, 1.0)
        ahead = xa + share * (xb - xa)
        ahead[~crosses | (ahead <= 0)] = np.inf
        first = int(np.argmin(ahead))
        if ahead[first] > distance + self.snap:
            end = self.vertex(self.points[start] + distance * axes[0])
        else:
            end = self.vertex_on(*sides[first], share[first] * self.distance(*sides[first]))
        if end not in self.neighbours[start]:
            self.add_side(face, start, end)
            self.add_side(face, end, start)
        return end
