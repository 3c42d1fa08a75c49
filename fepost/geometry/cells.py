"""The closed cells into which the plating divides a hull.

Each shell has two faces. Round each edge, the two faces that look at each other lie in one cell. The model's cut ends
and its hatches are closed by leaving the faces there unjoined. Coordinates have x along the ship and z up, in any unit.
"""

import numpy as np

from fepost.arrays import Bools, Floats, Ints, dot, length, unit
from fepost.geometry.edges import INTERIOR, UNUSED
from fepost.geometry.near import components
from fepost.geometry.topology import Topology
from fepost.work import kernel

OUTSIDE, NOWHERE = 0, -1
"""The cell of the sea and the weather; and that of a face which looks beyond a cut end."""
TOLERANCE = 1e-4
"""Of the model's size: nodes that are closer than this to a plane lie in it."""
HATCH_LEVEL = 0.85
"""Of the depth: only an opening above this level is a hatch."""
_TURN = 2 * np.pi
_SKEW = np.array([0.8017837, 0.5345225, 0.2672612])
"""A direction that no plate or edge of a ship is likely to have."""


@kernel
def _sheets(nodes: Ints, across: Ints, of_shell: Ints, kind: Ints) -> tuple[Ints, Ints]:
    """Each shell's sheet, and whether it is wound as the sheet's first shell is (1) or not (-1)."""
    sheet, winding = np.full(len(nodes), -1, np.int32), np.ones(len(nodes), np.int8)
    waiting, count = np.empty(len(nodes), np.int32), 0
    for seed in range(len(nodes)):
        if sheet[seed] >= 0:
            continue
        sheet[seed], waiting[0], size = count, seed, 1
        while size:
            size -= 1
            shell = waiting[size]
            for side in range(4):
                other, edge = across[shell, side], of_shell[shell, side]
                if other < 0 or sheet[other] >= 0 or kind[edge] != INTERIOR:
                    continue
                for far in range(4):
                    if of_shell[other, far] == edge:
                        winding[other] = -winding[shell] if nodes[other, far] == nodes[shell, side] else winding[shell]
                sheet[other], waiting[size] = count, other
                size += 1
        count += 1
    return sheet, winding


@kernel
def _measure(xyz: Floats, nodes: Ints, sheet: Ints, winding: Ints, sums: Floats, box: Floats) -> tuple[Floats, Floats]:
    """Each shell's area along its normal, and its centroid. Adds each sheet's integrals to `sums`, and fills `box`."""
    areas, centroids = np.zeros((len(nodes), 3)), np.zeros((len(nodes), 3))
    for shell in range(len(nodes)):
        at, a, whole = sheet[shell], nodes[shell, 0], 1e-300
        for half in range(2):
            b, c = nodes[shell, half + 1], nodes[shell, half + 2]
            ux, uy, uz = xyz[b, 0] - xyz[a, 0], xyz[b, 1] - xyz[a, 1], xyz[b, 2] - xyz[a, 2]
            vx, vy, vz = xyz[c, 0] - xyz[a, 0], xyz[c, 1] - xyz[a, 1], xyz[c, 2] - xyz[a, 2]
            x, y, z = (uy * vz - uz * vy) / 2, (uz * vx - ux * vz) / 2, (ux * vy - uy * vx) / 2
            size, across = np.sqrt(x * x + y * y + z * z), xyz[a, 1] + xyz[b, 1] + xyz[c, 1]
            areas[shell, 0] += x
            areas[shell, 1] += y
            areas[shell, 2] += z
            whole += size
            for axis in range(3):
                p, q, r = xyz[a, axis], xyz[b, axis], xyz[c, axis]
                centroids[shell, axis] += size * (p + q + r) / 3
                products = p * xyz[a, 1] + q * xyz[b, 1] + r * xyz[c, 1] + (p + q + r) * across
                sums[at, axis] += winding[shell] * y * products / (24 if axis == 1 else 12)
                box[at, 0, axis], box[at, 1, axis] = min(box[at, 0, axis], p, q, r), max(box[at, 1, axis], p, q, r)
            sums[at, 3] += winding[shell] * y * across / 3
            sums[at, 4] += winding[shell] * z
            sums[at, 5] += size
            sums[at, 6] += abs(x)
        for axis in range(3):
            centroids[shell, axis] /= whole
    return areas, centroids


class Cells:
    """A sheet is a piece of plating between joints, so it has one cell on each side. Side 0 is where it faces."""

    def __init__(self, topology: Topology, xyz: Floats) -> None:
        self.topology, edges, nodes = topology, topology.edges, topology.shape[1]
        self.xyz = xyz = np.ascontiguousarray(xyz, float)
        self.sheet, self.winding = _sheets(nodes, edges.across, edges.of_shell, edges.kind)
        count = int(self.sheet.max()) + 1
        sums, self.sheet_box = np.zeros((count, 7)), np.tile([[np.inf], [-np.inf]], (count, 1, 3))
        self.areas, self.centroids = _measure(xyz, nodes, self.sheet, self.winding, sums, self.sheet_box)
        self.sheet_area, self.sheet_end_area = sums[:, 5], sums[:, 6]
        """The second is projected along the ship."""
        self.low, self.high = self.sheet_box[:, 0].min(axis=0), self.sheet_box[:, 1].max(axis=0)
        self.tolerance = TOLERANCE * float(np.max(self.high - self.low))
        self._least_volume = (10 * self.tolerance) ** 3
        middle, half = (self.high[1] + self.low[1]) / 2, (self.high[1] - self.low[1]) / 2
        at_side = (np.diff(topology.shells.start) > 0) & (np.abs(xyz[:, 1] - middle) >= 0.97 * half)
        self.depth = float(xyz[at_side, 2].max() - self.low[2])
        """To the deck at side."""
        # A cell's outward normal is opposite to that of the face which looks into it.
        self._face_sums = np.stack([-sums[:, :5], sums[:, :5]], axis=1).reshape(-1, 5)
        self.of_sheet = self._numbered(self._pieces(*self._gaps())).reshape(-1, 2)
        """(sheets, 2): the cell on each side."""
        known = self.of_sheet.ravel() >= 0
        totals = np.stack([np.bincount(self.of_sheet.ravel()[known], v, 1) for v in self._face_sums[known, :4].T], 1)
        self.volumes, self.moments = totals[:, 3], totals[:, :3]
        """Of each cell; the moments are the volume times the centre."""

    def at_end(self, nodes: Ints) -> Floats:
        """For rows of nodes: -1 if all lie in the aft end plane, 1 if in the fore one, and else 0."""
        x = self.xyz[nodes, 0]
        return 1.0 * (x.min(axis=-1) > self.high[0] - self.tolerance) - (x.max(axis=-1) < self.low[0] + self.tolerance)

    def _gaps(self) -> tuple[Ints, Bools]:
        """The wedges of air between neighbouring shells round an edge, without those that look beyond a cut end.

        For each: the two faces that look at each other, as 2·sheet + side; and whether it may be the rim of a hatch,
        near the deck and passed by a vertical line.
        """
        edges = self.topology.edges
        joints = np.flatnonzero((edges.kind != INTERIOR) & (edges.kind != UNUSED))
        row, shell = edges.shells.each(joints)
        ends = edges.nodes[joints]
        axis = unit(self.xyz[ends[:, 1]] - self.xyz[ends[:, 0]])
        first = unit(np.cross(axis, _SKEW))
        second = np.cross(axis, first)

        def angle_of(directions: Floats) -> Floats:
            return np.arctan2(dot(directions, second[row]), dot(directions, first[row]))

        side = np.argmax(edges.of_shell[shell] == joints[row, None], axis=1)
        is_forward = self.topology.shape[1][shell, side] == ends[row, 0]
        angle = angle_of(self.centroids[shell] - self.xyz[ends[row, 0]])
        # Shells that lie on each other must be in the same order round all of their edges.
        angle += 1e-11 * shell * np.where(is_forward == (self.areas[shell] @ _SKEW > 0), 1, -1)
        order = np.lexsort((angle, row))
        shell, angle, is_forward = shell[order], angle[order], is_forward[order]
        following = np.arange(1, len(row) + 1)
        last = np.flatnonzero(np.diff(row, append=len(joints)))
        following[last] = np.append(0, last[:-1] + 1)[: len(last)]
        width = angle[following] - angle
        width[last] += _TURN
        leading = 2 * self.sheet[shell] + (is_forward != (self.winding[shell] > 0))

        def holds(direction: tuple[int, int, int], sign: Floats | float, margin: float) -> Bools:
            turn = (angle_of(np.multiply.outer(sign * np.ones(len(row)), direction)) - angle - margin) % _TURN
            return turn < width - 2 * margin

        end, height = self.at_end(ends)[row], self.xyz[ends, 2].min(axis=1)[row] - self.low[2]
        is_rim = (np.abs(axis[row, 2]) < 0.9) & holds((0, 0, 1), 1.0, 0.05) & holds((0, 0, 1), -1.0, -0.35)
        is_rim |= (width > 0.99 * _TURN) & (height > self.depth - self.tolerance)
        faces = np.stack([leading, leading[following] ^ 1], axis=1)
        is_cut = (end != 0) & holds((1, 0, 0), end, 0.0)
        return faces[~is_cut], (is_rim & (height > HATCH_LEVEL * self.depth))[~is_cut]

    def _pieces(self, gaps: Ints, is_rim: Bools) -> Ints:
        """For each face, a number that the faces of one cell share."""
        count, volume, upward = len(self._face_sums), self._face_sums[:, 3], -self._face_sums[:, 4]
        whole = components(count, gaps)
        is_outside = whole == np.argmin(np.bincount(whole, volume))
        parted = components(count, gaps[~is_rim])
        volumes, floors = np.bincount(parted, volume), np.full(parted.max() + 1, np.inf)
        np.minimum.at(floors, parted, np.repeat(self.sheet_box[:, 0, 2], 2))
        is_hold = (volumes > self._least_volume) & (floors < self.low[2] + 0.75 * self.depth)
        hold = np.where(is_hold, np.arange(len(volumes)), -1)
        # The rims also cut off the underside of each flange near the deck.
        is_underside = (np.bincount(parted, upward) < 0) & (volumes > -self._least_volume) & ~is_hold
        rims = parted[gaps[is_rim]]
        for near, far in (rims.T, rims.T[::-1]):
            is_joined = is_underside[near] & is_hold[far]
            hold[near[is_joined]] = far[is_joined]
        return np.where(is_outside & (hold[parted] >= 0), count + hold[parted], whole)

    def _numbered(self, piece: Ints) -> Ints:
        """Each face's cell. A body that stands free within a cell belongs to that cell's boundary."""
        volumes = np.bincount(piece, self._face_sums[:, 3])
        cell = np.full(len(volumes), NOWHERE)
        is_closed = volumes > self._least_volume
        cell[is_closed] = np.arange(1, is_closed.sum() + 1)
        bodies = np.flatnonzero(volumes < -self._least_volume)
        for body in bodies[np.argsort(volumes[bodies])]:
            face = -1
            if body != np.argmin(volumes):
                shells = np.flatnonzero((piece.reshape(-1, 2)[self.sheet] == body).any(axis=1))
                outermost = self.centroids[shells[np.argmax(self.centroids[shells, 1])]]
                face = self.face_seen_from(outermost + self.tolerance * _SKEW)
            cell[body] = OUTSIDE if face < 0 else cell[piece[face]]
        return cell[piece]

    def face_seen_from(self, point: Floats) -> int:
        """The first face to port of the point, as 2·sheet + side; -1 if there is none."""
        low, high = self.sheet_box[:, 0], self.sheet_box[:, 1]
        is_ahead = np.all(low[:, ::2] <= point[::2], axis=1) & np.all(high >= point, axis=1)
        shells = np.flatnonzero(is_ahead[self.sheet])
        nodes = self.topology.shape[1][shells]
        x = self.xyz[nodes, 0]
        is_near = (x.min(axis=1) <= point[0]) & (x.max(axis=1) >= point[0])
        shells, nodes = np.tile(shells[is_near], 2), nodes[is_near]
        corners = self.xyz[np.concatenate([nodes[:, :3], nodes[:, [0, 2, 3]]])] - point
        weights = np.cross(np.roll(corners, -1, axis=1), np.roll(corners, -2, axis=1))[..., 1]
        total = weights.sum(axis=1)
        hits = np.flatnonzero((weights * total[:, None] >= 0).all(axis=1) & (np.abs(total) > 1e-6 * self.tolerance**2))
        distance = dot(weights[hits], corners[hits, :, 1]) / total[hits]
        if not (distance > 0).any():
            return -1
        hit = hits[np.argmin(np.where(distance > 0, distance, np.inf))]
        return 2 * int(self.sheet[shells[hit]]) + int(total[hit] * self.winding[shells[hit]] > 0)

    def round_point(self, point: Floats) -> tuple[int, int]:
        """The cells a little to either side of the point. They differ if it lies on plating."""
        faces = (self.face_seen_from(point + way * self.tolerance * _SKEW) for way in (1, -1))
        cell_a, cell_b = (OUTSIDE if face < 0 else int(self.of_sheet.flat[face]) for face in faces)
        return cell_a, cell_b

    def share_of_sheets(self, shells: Ints) -> Floats:
        """The share of each sheet's area that these shells make up."""
        named = np.bincount(self.sheet[shells], length(self.areas[shells]), len(self.sheet_area))
        return named / np.maximum(self.sheet_area, 1e-300)
