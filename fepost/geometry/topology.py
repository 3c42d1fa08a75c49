"""Which elements meet where."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from fepost.arrays import Bools, Floats, Ints, length, spelled
from fepost.errors import InputError
from fepost.geometry.edges import SAME_PLATE, Adjacency, Edges, edge_table
from fepost.model.mesh import Mesh
from fepost.work import kernel

if TYPE_CHECKING:
    from scipy.spatial import KDTree

NO_AREA = 1e-5
"""A shell whose area is under about this share of its length squared has no plane."""


@kernel
def _by_node(nodes: Ints, start: Ints, elements: Ints) -> None:
    for element in range(len(nodes)):
        for corner in range(nodes.shape[1]):
            if corner == 0 or nodes[element, corner] != nodes[element, corner - 1]:
                start[nodes[element, corner] + 2] += 1
    for node in range(1, len(start)):
        start[node] += start[node - 1]
    for element in range(len(nodes)):
        for corner in range(nodes.shape[1]):
            if corner == 0 or nodes[element, corner] != nodes[element, corner - 1]:
                slot = nodes[element, corner] + 1
                elements[start[slot]] = element
                start[slot] += 1


def by_node(nodes: Ints, count: int) -> Adjacency:
    """The rows of `nodes` that hold each of so many nodes."""
    start, elements = np.zeros(count + 2, np.int64), np.empty(nodes.size, np.int32)
    _by_node(np.ascontiguousarray(nodes, np.int32), start, elements)
    return Adjacency(start[:-1], elements[: start[-1]])


@kernel
def _normals(xyz: Floats, nodes: Ints, normals: Floats) -> None:
    for shell in range(len(nodes)):
        a, b, c, d = nodes[shell, 0], nodes[shell, 1], nodes[shell, 2], nodes[shell, 3]
        ux, uy, uz = xyz[c, 0] - xyz[a, 0], xyz[c, 1] - xyz[a, 1], xyz[c, 2] - xyz[a, 2]
        vx, vy, vz = xyz[d, 0] - xyz[b, 0], xyz[d, 1] - xyz[b, 1], xyz[d, 2] - xyz[b, 2]
        x, y, z = uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx
        size = np.sqrt(x * x + y * y + z * z)
        scale = 1 / size if size > NO_AREA * (ux * ux + uy * uy + uz * uz + vx * vx + vy * vy + vz * vz) else np.nan
        normals[shell, 0], normals[shell, 1], normals[shell, 2] = x * scale, y * scale, z * scale


@kernel
def _rings(nodes: Ints, start: Ints, at_node: Ints, node: int, taken: Bools, found: Ints, ends: Ints) -> None:
    count = done = 0
    for ring in range(len(ends)):
        known = count
        for corner in range(4 * done, 4 * known if ring else 1):
            here = nodes[found[corner >> 2], corner & 3] if ring else node
            for slot in range(start[here], start[here + 1]):
                if not taken[at_node[slot]]:
                    taken[at_node[slot]], found[count] = True, at_node[slot]
                    count += 1
        done, ends[ring] = known, count


class Topology:
    """A mesh with the look-ups that geometry needs, each built when it is first used."""

    def __init__(self, mesh: Mesh) -> None:
        self.mesh = mesh

    @cached_property
    def shape(self) -> tuple[Floats, Ints]:
        """The coordinates and the shells' nodes, in the one form that the kernels are compiled for."""
        return np.ascontiguousarray(self.mesh.xyz, float), np.ascontiguousarray(self.mesh.shells.nodes, np.int32)

    @cached_property
    def shells(self) -> Adjacency:
        return by_node(self.shape[1], len(self.mesh.nodes))

    @cached_property
    def lines(self) -> Adjacency:
        return by_node(self.mesh.lines.nodes, len(self.mesh.nodes))

    @cached_property
    def normals(self) -> Floats:
        """(shells, 3), in single precision. NaN where a shell has no area."""
        normals = np.empty((len(self.mesh.shells), 3), np.float32)
        _normals(*self.shape, normals)
        return normals

    @cached_property
    def edges(self) -> Edges:
        return edge_table(*self.shape, self.mesh.lines.nodes, self.shells, self.normals)

    @cached_property
    def _centre_tree(self) -> "KDTree":
        from scipy.spatial import KDTree

        return KDTree(self.mesh.centres, balanced_tree=False, compact_nodes=False)

    @cached_property
    def _nodes_by_x(self) -> tuple[Ints, Floats, Floats]:
        """The shells' nodes in the order of their x, and their x and y."""
        used = np.flatnonzero(np.diff(self.shells.start))
        order = used[np.argsort(self.mesh.xyz[used, 0])]
        return order, self.mesh.xyz[order, 0], self.mesh.xyz[order, 1]

    def _nodes_round(self, point: Floats, reach: float) -> tuple[Ints, Floats]:
        """The shells' nodes whose x and y are within `reach` of the point's, ascending, and their distances from it."""
        order, x, y = self._nodes_by_x
        slab = slice(x.searchsorted(point[0] - reach), x.searchsorted(point[0] + reach, "right"))
        nodes = np.sort(order[slab][np.abs(y[slab] - point[1]) <= reach])
        return nodes, length(self.mesh.xyz[nodes] - point)

    def shells_within(self, point: Floats, radius: float) -> Ints:
        """The shells whose centres lie in this sphere."""
        return np.array(sorted(self._centre_tree.query_ball_point(point, radius)), np.int64)

    def shells_on(self, node_a: int, node_b: int) -> Ints:
        """The shells that have both nodes."""
        return np.intersect1d(self.shells.at(node_a), self.shells.at(node_b))

    def sides_at(self, shell: int, node: int) -> tuple[int, int]:
        """The far ends of the shell's two sides that meet at this node."""
        ring = list(dict.fromkeys(self.mesh.shells.nodes[shell].tolist()))
        at = ring.index(node)
        return ring[(at + 1) % len(ring)], ring[at - 1]

    def coplanar(self, shells: Ints, normal: Floats) -> Ints:
        """Those of the shells that lie in the plate with this normal."""
        return shells[np.abs(self.normals[shells] @ normal) >= SAME_PLATE]

    def patch(self, node: int, rings: int) -> Ints:
        """The shells within so many elements of the node, on every plate."""
        return np.sort(self.rings(node, rings)[0])

    def rings(self, node: int, count: int) -> tuple[Ints, Ints]:
        """The shells of `patch` ring after ring, and where each ring ends among them."""
        found, ends = np.empty(len(self.mesh.shells), np.int32), np.empty(max(count, 1), np.int32)
        _rings(
            self.shape[1], self.shells.start, self.shells.elements, int(node), np.zeros(len(found), bool), found, ends
        )
        return found[: ends[-1]].copy(), ends

    def node_near(self, point: Floats, scale: float = 1.0) -> tuple[int, float]:
        """The shells' node that a point stands for, and how far off it is. Messages divide lengths by `scale`."""
        mesh = self.mesh
        if not len(mesh.shells):
            raise InputError("", "the mesh has no shells.", "Assess a model with shell elements.")
        for reach in (1.0, 30.0, 1000.0, np.inf):
            used, distance = self._nodes_round(point, reach)
            if distance.min(initial=np.inf) <= reach:
                break
        node, gap = int(used[np.argmin(distance)]), float(distance.min())
        size = float(length(mesh.corners(self.shells.at(node)) - mesh.xyz[node]).max())
        nearest = f"The nearest is node {mesh.nodes.label(node)} at {spelled(mesh.xyz[node] / scale, 6)}."
        if gap > size / 2:
            cause = f"there is no node near {spelled(point / scale, 6)}."
            raise InputError("", cause, f"Coordinates are in the mesh file's units. {nearest}")
        used, distance = self._nodes_round(point, gap + 1e-3 * size)
        rivals = used[distance <= gap + 1e-3 * size]
        if len(rivals) > 1:
            labels = " and ".join(str(mesh.nodes.label(rival)) for rival in rivals[:2])
            raise InputError(
                "", f"nodes {labels} are as near to {spelled(point / scale, 6)}.", "Name one by its number."
            )
        return node, gap
