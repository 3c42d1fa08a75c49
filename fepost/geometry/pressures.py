"""The pressure on each shell, also where a deck gives it as forces on the nodes.

The pressures are those that best give back the nodal forces and vary smoothly over each plate. Nodes that lie on one
plate alone decide; nodes on joints count only where a plate has no others, as on a corrugation one element wide. What
the pressures do not explain stays on the nodes, so the resultant is kept exactly.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from fepost.arrays import Bools, Floats, Ints, area_vectors, dot, length, unit
from fepost.geometry.edges import INTERIOR, JOINT
from fepost.geometry.topology import Topology
from fepost.model.loading import CaseLoads

if TYPE_CHECKING:
    from scipy.sparse import csr_array

SMOOTHING = 0.01
"""The weight of a step in pressure between neighbours, against that of a misfit at a node."""
JOINT_WEIGHT = 1e-3
MIN_NORMAL_SHARE = 0.02
"""A force with a smaller part along a shell's normal lies in that shell's plane."""
POINT_LOAD = 0.25
"""A force is a point load if the pressure misses it by more than this share, and no neighbour has one like it."""


@dataclass(frozen=True, eq=False)
class PlateLoads:
    """One case's pressures and nodal loads, sorted by how they act. Together they equal the loads given."""

    pressures: Floats
    """(shells, 4): in MPa at the corners, positive along the normal of `Mesh.frames`."""
    distributed: Floats
    """(nodes, 3): forces in N that stand for other loads along a line or over an area, such as shear flow or weight."""
    concentrated: Floats
    """(nodes, 6): point loads in N, and all moments in N·mm."""


def _summed(rows: Ints, values: Floats, count: int) -> Floats:
    """(count, columns): the sum of the values in each row."""
    return np.column_stack([np.bincount(rows, column, count) for column in values.T]).astype(float, copy=False)


class PressureFinder:
    """Sorts the loads of any number of cases on one mesh."""

    def __init__(self, topology: Topology) -> None:
        mesh = topology.mesh
        self._topology, self._nodes, self._count = topology, mesh.shells.nodes, len(mesh.nodes)
        self._triangle = mesh.is_triangle(slice(None))

    def lateral_pressure(self, loads: CaseLoads) -> Floats:
        """(shells,): the mean pressure in MPa, positive along the normal of `Mesh.frames`."""
        pressures = self.split(loads).pressures
        return np.where(self._triangle, pressures[:, :3].mean(axis=1), pressures.mean(axis=1))

    def split(self, loads: CaseLoads) -> PlateLoads:
        """The pressures given and those that the nodal forces stand for, and the rest. Acceleration is left out."""
        pressures = _summed(loads.shells, loads.pressures, len(self._nodes))
        concentrated = _summed(loads.nodes, loads.forces, self._count)
        forces = concentrated[:, :3].copy()
        if not forces.any():
            return PlateLoads(pressures, forces, concentrated)
        loaded = self._loaded_corners(forces)
        # Pressure loads every corner of a shell. A force on a node of no such shell is something else.
        on_pressed = np.zeros(self._count, bool)
        on_pressed[self._nodes.compress(loaded == 4, axis=0)] = True
        fitted, may_bear = forces * on_pressed[:, None], loaded >= 2
        found, explained = self._fit(fitted, may_bear)
        points = self._point_loads(forces - explained, explained)
        among = points[fitted[points].any(axis=1)]
        for _ in range(12 if len(among) else 0):
            fitted[among] = explained[among]
            found, explained = self._fit(fitted, may_bear)
        rest = forces - explained
        concentrated[:, :3] = 0
        concentrated[points, :3], rest[points] = rest[points], 0
        return PlateLoads(pressures + found[:, None], rest, concentrated)

    def _loaded_corners(self, forces: Floats) -> Ints:
        """For each shell, at how many of its four corners a force acts across it."""
        across = np.abs(self._along_normals @ forces.ravel()).reshape(4, -1)
        return np.asarray((across > MIN_NORMAL_SHARE * length(forces).take(self._nodes.T)).sum(axis=0))

    def _fit(self, forces: Floats, may_bear: Bools) -> tuple[Floats, Floats]:
        """The shells' pressures, and the nodal forces that they give."""
        if not forces.any():
            return np.zeros(len(self._nodes)), np.zeros_like(forces)
        factor, weighted = self._least_squares
        found = factor.solve(weighted @ forces.ravel()) * may_bear
        return found, (self._lumping @ found).reshape(-1, 3)

    def _point_loads(self, rest: Floats, explained: Floats) -> Ints:
        size, pressed = length(rest), length(explained)
        suspect = size > POINT_LOAD * pressed
        pairs = self._neighbours.compress(suspect.take(self._neighbours[:, 0]), axis=0)
        node, other = pairs[:, 0], pairs[:, 1]
        alike = dot(rest.take(node, axis=0), rest.take(other, axis=0)) > size[node] ** 2 / 3
        suspect[node[alike | (size[node] <= POINT_LOAD * pressed[other])]] = False
        return np.flatnonzero(suspect)

    @cached_property
    def _neighbours(self) -> Ints:
        pairs = np.concatenate([self._topology.edges.nodes, self._topology.mesh.lines.nodes])
        return np.concatenate([pairs, pairs[:, ::-1]])

    @cached_property
    def _area_vectors(self) -> Floats:
        return area_vectors(self._topology.mesh.corners(slice(None)))

    @cached_property
    def _normals(self) -> Floats:
        return np.nan_to_num(unit(self._area_vectors))

    @cached_property
    def _along_normals(self) -> "csr_array":
        """(4·shells, 3·nodes): from nodal forces to their parts along the normal, corner by corner."""
        from scipy.sparse import csr_array

        columns = (3 * self._nodes.T[..., None].astype(np.int64) + np.arange(3)).ravel()
        entries = np.tile(self._normals.ravel(), 4), columns, np.arange(0, len(columns) + 1, 3)
        return csr_array(entries, shape=(self._nodes.size, 3 * self._count))

    @cached_property
    def _shares(self) -> Floats:
        return self._topology.mesh.corner_shares(slice(None))

    @cached_property
    def _lumping(self) -> "csr_array":
        """(3·nodes, shells): the nodal forces of a unit pressure on each shell."""
        from scipy.sparse import csr_array

        values = self._shares[:, :, None] * self._area_vectors[:, None]
        rows = 3 * self._nodes[:, :, None].astype(np.int64) + np.arange(3)
        columns = np.repeat(np.arange(len(self._nodes)), 12)
        return csr_array((values.ravel(), (rows.ravel(), columns)), shape=(3 * self._count, len(self._nodes)))

    @cached_property
    def _least_squares(self) -> tuple[Any, "csr_array"]:
        """The factorised normal equations, and the matrix from nodal forces to their right-hand side."""
        from scipy.sparse import bsr_array, csr_array, eye_array
        from scipy.sparse.linalg import splu

        edges, nodes, count = self._topology.edges, self._nodes, self._count
        on_joint = np.zeros(count, bool)
        on_joint[edges.nodes[edges.kind == JOINT]] = True
        area = np.bincount(nodes.ravel(), (self._shares * length(self._area_vectors)[:, None]).ravel(), count)
        # On one plate only the force along its normal counts.
        normal = np.zeros((count, 3))
        normal[nodes] = self._normals[:, None]
        weights = np.where(on_joint[:, None, None], JOINT_WEIGHT * np.eye(3), normal[:, :, None] * normal[:, None])
        weights /= np.where(area > 0, area, 1)[:, None, None] ** 2
        blocks = bsr_array((weights, np.arange(count), np.arange(count + 1)), shape=(3 * count, 3 * count))
        weighted = csr_array(self._lumping.T @ blocks)

        first = edges.shells.start[:-1][edges.kind == INTERIOR]
        pairs = np.column_stack([edges.shells.elements[first], edges.shells.elements[first + 1]])
        root = np.sqrt(SMOOTHING * np.where(on_joint[nodes[pairs]].all(axis=2).any(axis=1), JOINT_WEIGHT, 1))
        facing = np.sign(dot(self._normals[pairs[:, 0]], self._normals[pairs[:, 1]]))
        values, rows = np.column_stack([root, -root * facing]).ravel(), np.repeat(np.arange(len(pairs)), 2)
        steps = csr_array((values, (rows, pairs.ravel())), shape=(len(pairs), len(nodes)))
        matrix = weighted @ self._lumping + steps.T @ steps + 1e-6 * JOINT_WEIGHT * eye_array(len(nodes))
        options = {"SymmetricMode": True}
        return splu(matrix.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options=options), weighted
