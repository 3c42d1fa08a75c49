"""Plate panels as rectangles, and the in-plane movement of their corners."""

from dataclasses import dataclass

import numpy as np

from fepost.arrays import Floats, Ints, dot, length, unit
from fepost.geometry.topology import Topology

_CORNER_SIGNS = np.array([[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]])
SQUARE = 1e-3
"""Sides that differ by less than this share are equal, so that rounded coordinates do not say which is the longer."""


@dataclass(frozen=True, eq=False)
class Quadrilaterals:
    """Four corners each, in order round the panel. x runs along `a`, from corner 1 towards corner 2."""

    centre: Floats
    frame: Floats
    """(n, 3, 3): x, y and the normal, as rows."""
    corners: Floats
    """(n, 4, 3), from the centre, in `frame`."""
    a: Floats
    b: Floats

    @classmethod
    def through(cls, xyz: Floats) -> "Quadrilaterals":
        """From (n, 4, 3) global points."""
        p1, p2, p3, p4 = np.moveaxis(xyz, 1, 0)
        along, across = (p2 - p1 + p3 - p4) / 2, (p4 - p1 + p3 - p2) / 2
        x, normal = unit(along), unit(np.cross(along, across))
        frame, centre = np.stack([x, np.cross(normal, x), normal], axis=1), xyz.mean(axis=1)
        a, b = length(along), length(across)
        a, b = np.where(np.abs(a - b) <= SQUARE * np.maximum(a, b), (a + b) / 2, [a, b])
        return cls(centre, frame, np.einsum("ncj,nij->nci", xyz - centre[:, None], frame), a, b)

    def stress_axes(self) -> Floats:
        """Like `frame`, but where a skewed panel's `b` is the longer side, y runs along that."""
        across = unit(np.einsum("ni,nij->nj", self.corners[:, 2:, :2].sum(axis=1), self.frame[:, :2]))
        y, normal = np.where((self.b > self.a)[:, None], across, self.frame[:, 1]), self.frame[:, 2]
        return np.stack([np.cross(y, normal), y, normal], axis=1)

    def area(self) -> Floats:
        return length(np.cross(self.corners[:, 2] - self.corners[:, 0], self.corners[:, 3] - self.corners[:, 1])) / 2

    def skew(self) -> Floats:
        """How far the worst corner is from a right angle, in degrees. 90 or more if the corners are out of order."""
        sides = unit(np.roll(self.corners, -1, axis=1) - self.corners)
        before = np.roll(sides, 1, axis=1)
        turn = np.degrees(np.arctan2(np.cross(before, sides)[..., 2], dot(before, sides)))
        return np.nan_to_num(np.abs(turn - 90).max(axis=1), nan=90.0)

    def corner_movement(self, displacement: Floats) -> Floats:
        """(..., n, 4, 2): u and v at the corners of the a × b rectangle, from global displacements (..., n, 4, 3).

        The rigid motion is taken out, and a bilinear field through the real corners is read at the rectangle's.
        So a skewed or warped panel has no stress from rigid motion, and a rectangle's stresses are unchanged.
        """
        moved = np.einsum("...ncj,nij->...nci", displacement, self.frame)
        moved = moved - moved.mean(axis=-2, keepdims=True)
        inertia = np.einsum("nck,nck,ij->nij", self.corners, self.corners, np.eye(3))
        inertia -= np.einsum("nci,ncj->nij", self.corners, self.corners)
        spin = np.einsum("nij,...nj->...ni", np.linalg.inv(inertia), np.cross(self.corners, moved).sum(axis=-2))
        moved = moved - np.cross(spin[..., None, :], self.corners)
        real = self.corners[..., :2] / (np.stack([self.a, self.b], axis=-1)[:, None] / 2)
        return _bilinear(_CORNER_SIGNS) @ np.linalg.inv(_bilinear(real)) @ moved[..., :2]


def _bilinear(points: Floats) -> Floats:
    x, y = points[..., 0], points[..., 1]
    return np.stack([np.ones_like(x), x, y, x * y], axis=-1)


def plating(topology: Topology, outline: Quadrilaterals) -> Ints:
    """The shells inside a single outline."""
    centre, frame, corners = outline.centre[0], outline.frame[0], outline.corners[0]
    shells = topology.coplanar(topology.shells_within(centre, float(length(corners).max())), frame[2])
    at = (topology.mesh.centres[shells] - centre) @ frame.T
    sides = np.roll(corners, -1, axis=0) - corners
    inside = (np.cross(sides, at[:, None] - corners)[..., 2] > 0).all(axis=1)
    return shells[inside & (np.abs(at[:, 2]) < 0.1 * min(outline.a[0], outline.b[0]))]
