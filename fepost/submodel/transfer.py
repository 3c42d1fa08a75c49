"""From a cut's inputs to the loads and the prescribed motion of its mesh, as sparse matrices over `Inputs.values`."""

from typing import TYPE_CHECKING

import numpy as np

from fepost.arrays import Floats, Ints, area_vectors, length, unit
from fepost.submodel.line_elements import rigid_arms, section_table
from fepost.submodel.parts import Part, submesh
from fepost.submodel.records import Refined
from fepost.submodel.statics import freedoms, from_blocks, material_values

if TYPE_CHECKING:
    from scipy.sparse import csr_array

ACROSS_PLATE = 1e-3
"""How readily a plate takes a distributed force across its plane, where another member could take it in its own."""
BEAM_WIDTH = 300.0
"""In mm. A beam takes as much of a distributed force as a web of this depth."""


def unrefined(part: Part) -> Refined:
    """The cut with the parent's own elements."""
    from scipy.sparse import csr_array

    cut = part.cut
    mesh, nodes = submesh(part.mesh, cut.shells, cut.lines)
    same = csr_array((np.ones(len(nodes)), (np.arange(len(nodes)), nodes)), shape=(len(nodes), len(part.mesh.nodes)))
    spot, driven = int(np.searchsorted(nodes, part.spot)), np.searchsorted(nodes, cut.driven)
    return Refined(mesh, spot, np.inf, cut.shells, cut.lines, same, driven, np.zeros((0, 2), np.int64))


class Transfer:
    """For one mesh of a part. `present` is that of the `Inputs`."""

    def __init__(self, part: Part, refined: Refined, present: Ints) -> None:
        from scipy.spatial import KDTree

        self._part, self._refined, self._mesh, self._present = part, refined, refined.mesh, present
        mesh, nodes = refined.mesh, part.cut.nodes
        self._shapes = refined.interpolation[:, nodes].tocoo()
        self._nearest: Ints = np.asarray(KDTree(mesh.xyz).query(part.mesh.xyz[nodes])[1])
        self._area_vectors = area_vectors(mesh.corners(slice(None)))
        self._shares = mesh.corner_shares(slice(None))
        self._line_lengths = length(np.diff(mesh.xyz[mesh.lines.nodes], axis=1)[:, 0])
        self._starts = np.cumsum([0, 6 * len(nodes), 4 * len(part.cut.shells), 3 * len(nodes), 6 * len(nodes), 3])

    def motion(self) -> "csr_array":
        """(6·driven, inputs): interpolated linearly. A node off the parent's surface follows it rigidly."""
        driven = self._refined.driven
        shapes = self._shapes.tocsr()[driven]
        arms = rigid_arms(self._mesh.xyz[driven] - shapes @ self._part.mesh.xyz[self._part.cut.nodes])
        terms = shapes.tocoo()
        rows, columns = freedoms(terms.row[:, None]), freedoms(terms.col[:, None])
        blocks = arms[terms.row] * terms.data[:, None, None]
        return from_blocks(blocks, rows, columns, (6 * len(driven), len(self._present)))

    def pressures(self) -> "csr_array":
        """(shells, inputs): the pressure on each shell, along its normal."""
        shells, columns, weights = self._pressure_terms()
        shape = len(self._mesh.shells), int(self._starts[-1])
        return from_blocks(weights[:, None], shells[:, None], columns, shape)[:, self._present]

    def _pressure_terms(self) -> tuple[Ints, Ints, Floats]:
        """The shells of the plating, and for each (4,) the inputs of its parent's corners and their weights."""
        part, parent = self._part, self._refined.parent_shell
        shells = np.flatnonzero(parent >= 0)
        corners, centres = part.mesh.corners(parent[shells]), self._mesh.centres[shells]
        # Mean value coordinates reproduce a pressure that varies linearly, as that of a liquid does.
        arms = corners - centres[:, None]
        rays, distance = np.nan_to_num(unit(arms)), np.maximum(length(arms), 1e-6)
        onward = np.roll(rays, -1, axis=1)
        half_tangent = length(rays - onward) / np.maximum(length(rays + onward), 1e-9)
        weights = (half_tangent + np.roll(half_tangent, 1, axis=1)) / distance
        triangle = part.mesh.is_triangle(parent[shells])
        weights[triangle, 2] += weights[triangle, 3]
        weights[triangle, 3] = 0
        columns = self._starts[1] + 4 * np.searchsorted(part.cut.shells, parent[shells])[:, None] + np.arange(4)
        return shells, columns, weights / weights.sum(axis=1, keepdims=True)

    def nodal_loads(self) -> "csr_array":
        """(6·nodes, inputs): the distributed forces, the point loads and the weight."""
        mesh, starts, count = self._mesh, self._starts, len(self._part.cut.nodes)
        shape, every = (6 * len(mesh.nodes), int(starts[-1])), np.arange(len(mesh.nodes))[:, None]
        on_nearest = np.broadcast_to(np.eye(6), (count, 6, 6))
        columns = starts[3] + freedoms(np.arange(count)[:, None])
        concentrated = from_blocks(on_nearest, freedoms(self._nearest[:, None]), columns, shape)
        plate = np.nan_to_num(material_values(mesh, mesh.shells, "density")) * mesh.shells.thickness
        beam = np.nan_to_num(material_values(mesh, mesh.lines, "density")) * section_table(mesh)[mesh.lines.property, 0]
        mass = self._lumped(plate, beam)[:, None, None] * np.eye(3)
        weight = from_blocks(mass, 6 * every + np.arange(3), starts[4] + 0 * every + np.arange(3), shape)
        return (self._distributed(shape) + concentrated + weight)[:, self._present]

    def loads(self) -> "csr_array":
        """(6·nodes, inputs): all loads, as forces in N and moments in N·mm on the nodes."""
        mesh = self._mesh
        rows = (6 * mesh.shells.nodes[:, :, None].astype(np.int64) + np.arange(3)).reshape(-1, 12)
        forces = (self._shares[:, :, None] * self._area_vectors[:, None]).reshape(-1, 12, 1)
        lumping = from_blocks(forces, rows, np.arange(len(rows))[:, None], (6 * len(mesh.nodes), len(rows)))
        return lumping @ self.pressures() + self.nodal_loads()

    def _lumped(self, per_area: Floats, per_length: Floats) -> Floats:
        """(nodes,): each node's share of something that is spread over the shells and the lines."""
        mesh, count = self._mesh, len(self._mesh.nodes)
        on_shells = self._shares * (per_area * length(self._area_vectors))[:, None]
        on_lines = np.repeat(per_length * self._line_lengths / 2, 2)
        total = np.bincount(mesh.shells.nodes.ravel(), on_shells.ravel(), count)
        return np.add(total, np.bincount(mesh.lines.nodes.ravel(), on_lines, count), dtype=float)

    def _distributed(self, shape: tuple[int, int]) -> "csr_array":
        """A parent node's force is spread by its shape function over the members that carry it best."""
        normals, count = unit(self._area_vectors), len(self._part.cut.nodes)
        beams = np.where(length(self._mesh.lines.orientation) > 0, BEAM_WIDTH, 0)
        takes = np.empty((len(self._mesh.nodes), 3, 3))
        for i, j in zip(*np.triu_indices(3), strict=True):
            plates = (1 + ACROSS_PLATE) * (i == j) - normals[:, i] * normals[:, j]
            takes[:, i, j] = takes[:, j, i] = self._lumped(plates, beams * (i == j))
        # The nearest node takes the force of a parent node whose shape function reaches no other.
        node: Ints = np.append(self._shapes.row, self._nearest)
        parent: Ints = np.append(self._shapes.col, np.arange(count))
        spread = np.abs(self._shapes.data)[:, None, None] * takes[self._shapes.row]
        blocks = np.concatenate([spread, np.broadcast_to(1e-6 * np.eye(3), (count, 3, 3))])
        total = np.zeros((count, 3, 3))
        np.add.at(total, parent, blocks)
        rows, columns = 6 * node[:, None] + np.arange(3), self._starts[2] + 3 * parent[:, None] + np.arange(3)
        return from_blocks(blocks @ np.linalg.inv(total)[parent], rows, columns, shape)
