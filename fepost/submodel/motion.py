"""The motion of a parent's nodes, without the rotations that its solver left to chance.

Many shells have no stiffness about their normal. Where a plate is flat but for the rounding of its coordinates, the
solver may then report thousands of radians about it, and that spoils the other two components as well.
"""

import numpy as np

from fepost.arrays import Floats, Ints, dot, length
from fepost.geometry.topology import Topology
from fepost.model.model import SolvedModel

FLAT = float(np.cos(np.radians(2.0)))
MAX_DRILLING = 10.0
"""A rotation about the normal is meaningless if it is so many times the bending rotation, and the plate's own."""


class Motion:
    """Of some nodes."""

    def __init__(self, topology: Topology, model: SolvedModel, nodes: Ints) -> None:
        self._topology, self._model, self._nodes = topology, model, nodes
        row, shells = topology.shells.each(nodes)
        self._round = np.union1d(nodes, topology.mesh.shells.nodes[shells])
        self._own = np.searchsorted(self._round, nodes)
        self._normals = np.zeros((len(nodes), 3))
        self._normals[row] = np.nan_to_num(topology.normals[shells])
        self._normals[row[~(np.abs(dot(self._normals[row], topology.normals[shells])) > FLAT)]] = 0

    def read(self, case: int) -> Floats:
        """(nodes, 6): in mm and radians. A meaningless rotation gives way to that of the shells round its node."""
        moved, rotation = self._model.displacement(case, self._round), self._model.rotation(case, self._nodes)
        drilling = dot(rotation, self._normals)
        bending = length(rotation - drilling[:, None] * self._normals)
        if len(rows := np.flatnonzero(np.abs(drilling) > MAX_DRILLING * bending)):
            fitted = self._fitted(moved, self._nodes[rows])
            wild = np.abs(drilling[rows]) > MAX_DRILLING * length(fitted)
            rotation[rows[wild]] = fitted[wild]
        return np.hstack([moved[self._own], rotation])

    def _fitted(self, moved: Floats, nodes: Ints) -> Floats:
        """The rigid rotation that best fits the displacements of the shells at each node."""
        mesh, (row, shells) = self._topology.mesh, self._topology.shells.each(nodes)
        corners = mesh.shells.nodes[shells]
        arms = mesh.xyz[corners] - mesh.xyz[corners].mean(axis=1, keepdims=True)
        inertia, turn = np.zeros((len(nodes), 3, 3)), np.zeros((len(nodes), 3))
        np.add.at(inertia, row, dot(arms, arms).sum(axis=1)[:, None, None] * np.eye(3) - arms.mT @ arms)
        np.add.at(turn, row, np.cross(arms, moved[np.searchsorted(self._round, corners)]).sum(axis=1))
        return np.linalg.solve(inertia, turn[..., None])[..., 0]
