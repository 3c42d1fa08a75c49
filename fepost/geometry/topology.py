"""Which elements meet where."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from fepost.arrays import Floats, Ints, dot, length, spans, spelled
from fepost.errors import InputError
from fepost.model.mesh import Mesh
from fepost.work import kernel

if TYPE_CHECKING:
    from scipy.spatial import KDTree

SAME_PLATE = float(np.cos(np.radians(25.0)))
"""Neighbours whose planes differ by less than 25° are facets of one plate; beyond that they meet at a joint."""


@kernel
def _by_node(nodes: Ints, count: int) -> tuple[Ints, Ints]:
    start = np.zeros(count + 2, np.int64)
    for element in range(len(nodes)):
        for corner in range(nodes.shape[1]):
            if corner == 0 or nodes[element, corner] != nodes[element, corner - 1]:
                start[nodes[element, corner] + 2] += 1
    start = np.cumsum(start)
    elements = np.empty(start[-1], np.int32)
    for element in range(len(nodes)):
        for corner in range(nodes.shape[1]):
            if corner == 0 or nodes[element, corner] != nodes[element, corner - 1]:
                slot = nodes[element, corner] + 1
                elements[start[slot]] = element
                start[slot] += 1
    return start[:-1], elements


@dataclass(frozen=True, eq=False)
class Adjacency:
    """The elements at each node, in compressed sparse rows."""

    start: Ints
    elements: Ints

    def at(self, nodes: Ints | int) -> Ints:
        """The elements that touch any of these nodes, ascending."""
        rows = np.atleast_1d(nodes)
        return np.unique(self.elements[spans(self.start[rows], self.start[rows + 1] - self.start[rows])])


class Topology:
    """A mesh with the look-ups that geometry needs, each built when it is first used."""

    def __init__(self, mesh: Mesh) -> None:
        self.mesh = mesh

    @cached_property
    def shells(self) -> Adjacency:
        return Adjacency(*_by_node(np.ascontiguousarray(self.mesh.shells.nodes), len(self.mesh.nodes)))

    @cached_property
    def lines(self) -> Adjacency:
        return Adjacency(*_by_node(np.ascontiguousarray(self.mesh.lines.nodes), len(self.mesh.nodes)))

    @cached_property
    def _centre_tree(self) -> "KDTree":
        from scipy.spatial import KDTree

        return KDTree(self.mesh.centres, balanced_tree=False, compact_nodes=False)

    def shells_within(self, point: Floats, radius: float) -> Ints:
        """The shells whose centres lie in this sphere."""
        return np.array(sorted(self._centre_tree.query_ball_point(point, radius)), np.int64)

    def shells_on(self, one: int, other: int) -> Ints:
        """The shells that have both nodes."""
        return np.intersect1d(self.shells.at(one), self.shells.at(other))

    def sides_at(self, shell: int, node: int) -> tuple[int, int]:
        """The far ends of the shell's two sides that meet at this node."""
        ring = list(dict.fromkeys(self.mesh.shells.nodes[shell].tolist()))
        at = ring.index(node)
        return ring[(at + 1) % len(ring)], ring[at - 1]

    def coplanar(self, shells: Ints, normal: Floats) -> Ints:
        """Those of the shells that lie in the plate with this normal."""
        return shells[np.abs(dot(self.mesh.frames(shells)[:, 2], normal)) >= SAME_PLATE]

    def patch(self, node: int, rings: int) -> Ints:
        """The shells within so many elements of the node, on every plate."""
        shells = self.shells.at(node)
        for _ in range(rings - 1):
            shells = self.shells.at(np.unique(self.mesh.shells.nodes[shells]))
        return shells

    def node_near(self, point: Floats, scale: float = 1.0) -> tuple[int, float]:
        """The shells' node that a point stands for, and how far off it is. Messages divide lengths by `scale`."""
        mesh = self.mesh
        used = np.flatnonzero(np.diff(self.shells.start))
        if not len(used):
            raise InputError("", "the mesh has no shells.", "Assess a model with shell elements.")
        distance = length(mesh.xyz[used] - point)
        node, gap = int(used[np.argmin(distance)]), float(distance.min())
        size = float(length(mesh.corners(self.shells.at(node)) - mesh.xyz[node]).max())
        nearest = f"The nearest is node {mesh.nodes.label(node)} at {spelled(mesh.xyz[node] / scale, 6)}."
        if gap > size / 2:
            cause = f"there is no node near {spelled(point / scale, 6)}."
            raise InputError("", cause, f"Coordinates are in the mesh file's units. {nearest}")
        rivals = used[distance <= gap + 1e-3 * size]
        if len(rivals) > 1:
            labels = " and ".join(str(mesh.nodes.label(rival)) for rival in rivals[:2])
            raise InputError(
                "", f"nodes {labels} are as near to {spelled(point / scale, 6)}.", "Name one by its number."
            )
        return node, gap
