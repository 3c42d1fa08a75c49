"""One submodel: its fine mesh, and its motion, loads and stresses in each load case of the parent."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from fepost.arrays import Floats, Ints, length
from fepost.geometry.topology import Topology
from fepost.model.loading import CaseLoads
from fepost.model.mesh import Mesh
from fepost.model.model import SolvedModel
from fepost.model.results import LoadCase
from fepost.model.units import Units
from fepost.submodel.inputs import Inputs
from fepost.submodel.meshing import refine
from fepost.submodel.parts import Part
from fepost.submodel.records import Insert, SubmodelError
from fepost.submodel.statics import Statics, stress_matrix
from fepost.submodel.transfer import Transfer

FINE_ROWS = 10
"""Elements of the fine zone, each way from the spot."""


class Submodel:
    """A part, meshed with elements of `size` mm at its spot. It is solved when stresses are first asked for.

    All is in N, mm and MPa, in the parent's coordinates. `all_rows` is that of `refine`. Raises `SubmodelError`.
    """

    def __init__(
        self, part: Part, inputs: Inputs, size: float, insert: Insert | None = None, all_rows: bool = True
    ) -> None:
        spot = part.mesh.xyz[part.spot]
        if (length(part.mesh.xyz[part.supports] - spot) <= FINE_ROWS * size).any():
            raise SubmodelError("a support lies in the fine zone")
        self.part, self.inputs = part, inputs
        self.refined = refine(Topology(part.mesh), part.cut, spot, size, FINE_ROWS, insert, all_rows)
        self.mesh = self.refined.mesh
        self._transfer = Transfer(part, self.refined, inputs.present)

    def motion(self) -> Floats:
        """(cases, driven, 6): the translations in mm and rotations in radians of the nodes `refined.driven`."""
        return (self._transfer.motion() @ self.inputs.values).T.reshape(len(self.inputs), -1, 6)

    def loads(self) -> list[CaseLoads]:
        """For each case: uniform pressures on fine shells, and nodal loads, which include the weight."""
        pressures = (self._transfer.pressures() @ self.inputs.values).T
        forces = (self._transfer.nodal_loads() @ self.inputs.values).T.reshape(len(pressures), -1, 6)
        found = []
        for pressure, force in zip(pressures, forces, strict=True):
            shells, nodes = np.flatnonzero(pressure), np.flatnonzero(force.any(axis=1))
            found.append(CaseLoads(shells, np.repeat(pressure[shells, None], 4, axis=1), nodes, force[nodes]))
        return found

    def stress(self, shells: Ints, lines: Ints | None = None) -> Floats:
        """(cases, shells + lines, 2, 3), as in `Results.shell_stress` and `Results.line_stress`."""
        outputs, transfer = stress_matrix(self.mesh, shells, lines), self._transfer
        values = self._statics.response(outputs, transfer.loads(), transfer.motion(), self.inputs.values)
        return values.T.reshape(len(self.inputs), -1, 2, 3)

    @cached_property
    def _statics(self) -> Statics:
        return Statics(self.mesh, self.refined.driven, self.refined.links)

    def solved(self, cases: Sequence[LoadCase]) -> SolvedModel:
        """The fine mesh with the stresses of all its elements. `cases` are the parent's."""
        shells, lines = np.arange(len(self.mesh.shells)), np.arange(len(self.mesh.lines))
        stress = self.stress(shells, lines)
        return KeptResults(cases, shells, stress[:, : len(shells)], stress[:, len(shells) :]).on(self.mesh)


@dataclass(frozen=True, eq=False)
class KeptResults:
    """`Results` in memory: the `stress` (cases, shells, 2, 3) of some shells, and that of all lines if it is given."""

    cases: Sequence[LoadCase]
    shells: Ints
    """Ascending."""
    stress: Floats
    of_lines: Floats | None = None
    stress_request = surface_request = "The submodel keeps stresses near the spot only."
    displacement_request = "A submodel keeps no displacements."
    warnings = ()

    def on(self, mesh: Mesh) -> SolvedModel:
        return SolvedModel(mesh, {Path("submodel"): self}, (), Units.named("N-mm"))

    def shell_stress(self, case: int, shells: Ints) -> Floats:
        rows = np.minimum(np.searchsorted(self.shells, shells), len(self.shells) - 1)
        stress = self.stress[case].take(rows, axis=0).astype(float)
        stress[self.shells[rows] != shells] = np.nan
        return stress

    def line_stress(self, case: int, lines: Ints) -> Floats:
        return np.full((len(lines), 2, 3), np.nan) if self.of_lines is None else self.of_lines[case, lines]

    def displacement(self, case: int, nodes: Ints) -> Floats:
        return np.full((len(nodes), 3), np.nan)
