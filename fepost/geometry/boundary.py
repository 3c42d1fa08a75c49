"""Which side of each shell of a hull or a tank is the outside, whatever way its normal points."""

from dataclasses import dataclass

import numpy as np

from fepost.arrays import Floats, Ints, dot, length
from fepost.errors import InputError, listed
from fepost.geometry.near import pieces
from fepost.model.mesh import Mesh


@dataclass(frozen=True, eq=False)
class Boundary:
    shells: Ints
    outward: Floats
    """1 where the shell's normal points out, and -1 where it points in."""
    areas: Floats
    """(n, 3): each shell's area, as a vector that points out."""
    centroids: Floats
    """Like the areas, they are stored by column, since the rules' formulas take x, y and z apart."""

    def gap(self) -> Floats:
        """Along each axis, the share of the projected area that is not matched by an opposite face. 0 if closed."""
        return np.abs(self.areas.sum(axis=0)) / np.maximum(np.abs(self.areas).sum(axis=0) / 2, 1e-12)

    def triangles(self, mesh: Mesh, xyz: Floats) -> Floats:
        """(2n, 3, 3): the shells as triangles that face outward."""
        nodes = np.where(self.outward[:, None] > 0, *(mesh.shells.nodes[self.shells][:, ::way] for way in (1, -1)))
        return xyz[np.concatenate([nodes[:, :3], nodes[:, [0, 2, 3]]])]


def _sheets(mesh: Mesh, shells: Ints) -> tuple[Ints, Floats]:
    """For each shell, its connected sheet, and whether it is wound as that sheet's first side is (1) or not (-1)."""
    count, start = len(shells), mesh.shells.nodes[shells].astype(np.int64)
    start, end = start.ravel(), np.roll(start, -1, axis=1).ravel()
    sides = np.flatnonzero(start != end)
    keys = (np.minimum(start, end) * len(mesh.nodes) + np.maximum(start, end))[sides]
    order = np.argsort(keys)
    sides, keys = sides[order], keys[order]
    if (three_on_edge := keys[2:] == keys[:-2]).any():
        first = int(np.argmax(three_on_edge))
        labels = listed(map(mesh.shells.numbers.label, shells[sides[first : first + 3] // 4]))
        remedy = "Name only the plating that bounds it, without the floors, webs and brackets within."
        raise InputError("", f"shells {labels} share one edge, so there is no telling inside from outside.", remedy)
    shared = np.flatnonzero(keys[1:] == keys[:-1])
    side_a, side_b = sides[shared], sides[shared + 1]
    # Each shell has two faces. Neighbours that run along their edge the same way join opposite faces.
    faces = np.column_stack([side_a // 4, side_b // 4 + count * (start[side_a] == start[side_b])])
    side = pieces(2 * count, faces, (faces + count) % (2 * count))
    if (side[:count] == side[count:]).any():
        raise InputError("", "this surface is twisted, so it has no inside.", "Name only the plating that bounds it.")
    return np.minimum(side[:count], side[count:]), np.where(side[:count] < side[count:], 1.0, -1.0)


def boundary(mesh: Mesh, xyz: Floats, shells: Ints, inside: Floats | None = None) -> Boundary:
    """The shells, with their nodes at `xyz`. An open surface faces away from `inside`, or else from its own middle."""
    a, b, c, d = (xyz[nodes] for nodes in mesh.shells.nodes[shells].T)
    halves = np.cross(b - a, c - a) / 2, np.cross(c - a, d - a) / 2
    first, second = (length(half)[:, None] for half in halves)
    centroids = (a + c + (first * b + second * d) / np.maximum(first + second, 1e-30)) / 3
    sheet, winding = _sheets(mesh, shells)
    areas = (halves[0] + halves[1]) * winding[:, None]
    middle = np.average(centroids, axis=0, weights=(first + second)[:, 0]) if inside is None else inside
    volumes = np.bincount(sheet, dot(centroids - middle, areas))
    sign = np.where(volumes[sheet] < 0, -1.0, 1.0)
    return Boundary(shells, sign * winding, np.asfortranarray(areas * sign[:, None]), np.asfortranarray(centroids))
