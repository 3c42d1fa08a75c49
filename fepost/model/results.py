"""What a reader gives for one file of results."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from fepost.arrays import Floats, Ints
from fepost.errors import Note

SURFACES = ("top", "bottom")


@dataclass(frozen=True)
class LoadCase:
    """A static load case that has results."""

    id: str
    label: str = ""
    carries_earlier: bool = False
    """Whether the loads of the file's earlier cases still act in this one, so that a sum would count them twice."""


class Results(Protocol):
    """One file's results for one mesh, in the file's units, read when asked for.

    `case` is an index into `cases`; elements and nodes are indices into the mesh, in any order.
    Whatever the file lacks is NaN. Each call returns a new array, and several threads may call at once.

    For submodels, results may have more methods. `rotation(case, nodes)` gives (n, 3) in radians about the global
    axes. `loads(case)` gives the case's `CaseLoads`, or None if they are not known. `kept_open()` is a context in
    which very many reads follow each other.
    """

    @property
    def cases(self) -> Sequence[LoadCase]: ...

    @property
    def warnings(self) -> Sequence[Note]: ...

    @property
    def stress_request(self) -> str:
        """A sentence that tells the user how to make this solver write stresses."""

    @property
    def surface_request(self) -> str:
        """The same for stresses on both surfaces of a shell."""

    @property
    def displacement_request(self) -> str:
        """The same for displacements."""

    def shell_stress(self, case: int, shells: Ints) -> Floats:
        """(n, 2, 3): membrane and bending stress at the centre, as xx, yy, xy in `Mesh.frames`.

        The top surface, on the normal's side, has their sum and the bottom their difference.
        """

    def line_stress(self, case: int, lines: Ints) -> Floats:
        """(n, 2, 3): at ends A and B, the axial stress and its gradients along y and z of `Mesh.line_frames`.

        The gradients hold only in the directions that the section's stress points span.
        """

    def displacement(self, case: int, nodes: Ints) -> Floats:
        """(n, 3): translations in global axes."""


def surfaces(stress: Floats) -> Floats:
    """Membrane and bending stress (..., 2, 3) as stress on the top and bottom surfaces."""
    membrane, bending = stress[..., 0, :], stress[..., 1, :]
    return np.stack([membrane + bending, membrane - bending], axis=-2)


def global_tensor(stress: Floats, frames: Floats) -> Floats:
    """Plane stress (..., 3) in the given frames (..., 3, 3), as xx, yy, zz, xy, yz, xz in global axes."""
    row, column = [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]
    x, y = frames[..., 0, :], frames[..., 1, :]
    return (
        stress[..., 0:1] * x[..., row] * x[..., column]
        + stress[..., 1:2] * y[..., row] * y[..., column]
        + stress[..., 2:3] * (x[..., row] * y[..., column] + y[..., row] * x[..., column])
    )
