"""Linear statics of shells, beams, rods and rigid links, with some nodes moved as prescribed.

Matrices have six rows or columns for each node: three translations and three rotations, in global axes.
"""

from typing import TYPE_CHECKING

import numpy as np

from fepost.arrays import Floats, Ints, spelled
from fepost.model.mesh import Elements, Mesh
from fepost.submodel.cholesky import Cholesky, Mechanism
from fepost.submodel.line_elements import LineElements, rigid_arms, section_table
from fepost.submodel.records import SubmodelError
from fepost.submodel.shell_elements import ShellElements
from fepost.work import chunks

if TYPE_CHECKING:
    from scipy.sparse import csr_array

ELEMENTS_AT_ONCE = 400
"""So many elements' arrays stay in the processor's cache."""
CASES_AT_ONCE = 256


def freedoms(nodes: Ints) -> Ints:
    """The rows of these nodes. The last axis grows sixfold."""
    return (6 * nodes[..., None].astype(np.int64) + np.arange(6)).reshape(*nodes.shape[:-1], 6 * nodes.shape[-1])


def from_blocks(blocks: Floats, rows: Ints, columns: Ints, shape: tuple[int, int]) -> "csr_array":
    """The sum of `blocks` (n, i, j), each at its `rows` (n, i) and `columns` (n, j)."""
    from scipy.sparse import csr_array

    block, row, column = np.nonzero(blocks)
    return csr_array((blocks[block, row, column], (rows[block, row], columns[block, column])), shape=shape)


def material_values(mesh: Mesh, elements: Elements, name: str) -> Floats:
    """One field of `Material` for each of the elements. NaN where there is no material."""
    return np.array([*(getattr(material, name) for material in mesh.materials), np.nan])[mesh.material_of(elements)]


def _elastic(mesh: Mesh, elements: Elements) -> tuple[Floats, Floats]:
    return material_values(mesh, elements, "youngs_modulus"), material_values(mesh, elements, "poissons_ratio")


def _shell_groups(mesh: Mesh, shells: Ints, straight_sides: bool = False) -> list[tuple[Ints, Ints, ShellElements]]:
    """Quads and triangles apart: their positions in `shells`, their nodes, and the elements."""
    modulus, poisson = _elastic(mesh, mesh.shells)
    triangle = mesh.is_triangle(shells)
    groups: list[tuple[Ints, Ints, ShellElements]] = []
    for corners, alike in ((4, np.flatnonzero(~triangle)), (3, np.flatnonzero(triangle))):
        for part in chunks(len(alike), ELEMENTS_AT_ONCE):
            some = shells[alike[part]]
            nodes = mesh.shells.nodes[some, :corners]
            with np.errstate(invalid="ignore", divide="ignore"):
                elements = ShellElements(
                    mesh.xyz[nodes], mesh.shells.thickness[some], modulus[some], poisson[some], straight_sides
                )
            if not elements.is_proper():
                raise SubmodelError("a shell in the cut has no area, or is turned inside out")
            groups.append((alike[part], nodes, elements))
    return groups


def _line_group(mesh: Mesh, lines: Ints) -> tuple[Ints, Ints, LineElements]:
    modulus, poisson = _elastic(mesh, mesh.lines)
    sections = section_table(mesh)[mesh.lines.property[lines]]
    elements = LineElements(mesh, lines, sections, modulus[lines], poisson[lines])
    return np.arange(len(lines)), mesh.lines.nodes[lines], elements


def stress_matrix(mesh: Mesh, shells: Ints, lines: Ints | None = None) -> "csr_array":
    """From the nodes' motion to six stresses in MPa of each of the shells, and then of the lines, as in `Results`."""
    from scipy.sparse import csr_array

    groups: list[tuple[Ints, Ints, ShellElements | LineElements]] = [*_shell_groups(mesh, shells)]
    count = len(shells)
    if lines is not None and len(lines):
        rows, nodes, elements = _line_group(mesh, lines)
        groups.append((count + rows, nodes, elements))
        count += len(lines)
    shape = 6 * count, 6 * len(mesh.nodes)
    parts = (from_blocks(group.stress(), freedoms(at[:, None]), freedoms(nodes), shape) for at, nodes, group in groups)
    return sum(parts, csr_array(shape))


class Statics:
    """A mesh, factorised with its `driven` nodes held. `links` (n, 2) are nodes and those that they follow rigidly."""

    def __init__(self, mesh: Mesh, driven: Ints, links: Ints | None = None, straight_sides: bool = False) -> None:
        count = len(mesh.nodes)
        leader = np.arange(count)
        if links is not None:
            leader[links[:, 0]] = links[:, 1]
        arms = rigid_arms(mesh.xyz - mesh.xyz[leader])
        shape = 6 * count, 6 * count
        self._linked = from_blocks(arms, freedoms(np.arange(count)[:, None]), freedoms(leader[:, None]), shape)
        self._free = np.setdiff1d(leader, driven)
        self._driven, number = driven, np.full(count, -1)
        number[self._free] = np.arange(len(self._free))

        groups = [*_shell_groups(mesh, np.arange(len(mesh.shells)), straight_sides)]
        parts = [(nodes, elements.stiffness()) for _, nodes, elements in groups]
        if len(mesh.lines):
            _, nodes, lines = _line_group(mesh, np.arange(len(mesh.lines)))
            parts.append((nodes, lines.stiffness()))
        for nodes, matrices in parts:
            _follow(nodes, matrices, leader, arms)
        parts = [(leader[nodes], matrices) for nodes, matrices in parts]
        if not all(np.isfinite(matrices.sum()) for _, matrices in parts):
            raise SubmodelError("an element in the cut has no length, or its material or section is not known")
        try:
            self._factor = Cholesky(len(self._free), [(number[nodes], matrices) for nodes, matrices in parts])
        except Mechanism as error:
            at = spelled(mesh.xyz[self._free[error.args[0]]], 0)
            raise SubmodelError(f"the structure in the cut can move freely at {at} mm") from None
        self._free = self._free[self._factor.order]
        self._coupling = self._on_cut(parts, number, shape)

    def _on_cut(self, parts: list[tuple[Ints, Floats]], number: Ints, shape: tuple[int, int]) -> "csr_array":
        """The stiffness between the free nodes and the driven ones."""
        from scipy.sparse import csr_array

        total = csr_array(shape)
        for size in {nodes.shape[1] for nodes, _ in parts}:
            alike = [
                (nodes, matrices, (number[nodes] < 0).any(1)) for nodes, matrices in parts if nodes.shape[1] == size
            ]
            at = freedoms(np.concatenate([nodes[touches] for nodes, _, touches in alike]))
            blocks = np.concatenate([matrices[touches] for _, matrices, touches in alike])
            is_driven = number[at // 6] < 0
            total = total + from_blocks(blocks * (~is_driven[:, :, None] & is_driven[:, None]), at, at, shape)
        return total[freedoms(self._free)][:, freedoms(self._driven)]

    def response(self, outputs: "csr_array", loads: "csr_array", motion: "csr_array", inputs: Floats) -> Floats:
        """(outputs, cases): some linear functions of the nodes' motion, for `inputs` (inputs, cases).

        `outputs` is (outputs, 6·nodes). `loads` (6·nodes, inputs) gives the nodal loads in N and N·mm, and `motion`
        (6·driven, inputs) that of the driven nodes. With more cases than outputs, each output is solved for instead.
        """
        free, outputs = freedoms(self._free), outputs @ self._linked
        on_free = outputs[:, free]
        forces = (self._linked.T @ loads).tocsr()[free] - self._coupling @ motion
        direct = outputs[:, freedoms(self._driven)] @ motion
        if not len(free):
            return np.asarray(direct @ inputs)
        if inputs.shape[1] > direct.shape[0]:
            weights, every = direct.toarray(), np.ones(len(self._free), bool)
            for part in chunks(len(weights), CASES_AT_ONCE):
                weights[part] += (forces.T @ self._factor.solve(on_free[part].T.toarray("C"), every)).T
            used = weights.any(axis=0)
            return np.asarray(weights[:, used] @ inputs[used])
        values, wanted = np.empty((direct.shape[0], inputs.shape[1])), np.zeros(len(self._free), bool)
        wanted[on_free.indices // 6] = True
        for part in chunks(inputs.shape[1], CASES_AT_ONCE):
            some = np.ascontiguousarray(inputs[:, part], float)
            values[:, part] = on_free @ self._factor.solve(forces @ some, wanted) + direct @ some
        return values


def _follow(nodes: Ints, matrices: Floats, leader: Ints, arms: Floats) -> None:
    """Move the stiffness of linked nodes to their leaders' freedoms, in place."""
    linked = np.flatnonzero((leader[nodes] != nodes).any(axis=1))
    change = np.zeros((len(linked), *matrices.shape[1:]))
    for corner in range(nodes.shape[1]):
        span = slice(6 * corner, 6 * corner + 6)
        change[:, span, span] = arms[nodes[linked, corner]]
    matrices[linked] = change.mT @ matrices[linked] @ change
