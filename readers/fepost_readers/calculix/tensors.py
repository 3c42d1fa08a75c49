"""CalculiX solves shells and beams as solids, so it gives six components of stress: xx, yy, zz, xy, yz, xz here."""

import re

import numpy as np

from fepost.arrays import Bools, Floats, Ints, dot, unit
from fepost.model.mesh import Elements, Mesh
from fepost_readers.abaqus.facts import facts_of
from fepost_readers.abaqus.kinds import kind_of

_ALONG_X = 0.999999999536
"""A normal this near to X takes its axes from Z."""


def _between(stress: Floats, a: Floats, b: Floats) -> Floats:
    """a·σ·b, of stresses (n, ..., 6) and directions (n, 3)."""
    row, column = [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]
    weights = (a[:, row] * b[:, column] + a[:, column] * b[:, row]) * [0.5, 0.5, 0.5, 1, 1, 1]
    return np.einsum("n...k,nk->n...", stress, weights)


def in_plane(stress: Floats, axes: Floats) -> Floats:
    """xx, yy and xy along the first two rows of `axes` (n, 3, 3)."""
    x, y = axes[:, 0], axes[:, 1]
    return np.stack([_between(stress, x, x), _between(stress, y, y), _between(stress, x, y)], axis=-1)


def axial(mesh: Mesh, lines: Ints, stress: Floats) -> Floats:
    """(n, 2, 3), from the mean stress (n, 6) in global axes. A beam's gradients are not known."""
    ends = mesh.xyz[mesh.lines.nodes[lines]]
    along, found = unit(ends[:, 1] - ends[:, 0]), np.zeros((len(lines), 2, 3))
    found[:, :, 0] = _between(stress, along, along)[:, None]
    found[mesh.lines.orientation[lines].any(axis=1) | np.isnan(found[:, 0, 0]), :, 1:] = np.nan
    return found


def is_membrane(mesh: Mesh) -> Bools:
    return np.array([kind_of(kind).family == "membrane" for kind in mesh.kinds], bool)[mesh.shells.kind]


def of_type(mesh: Mesh, family: Elements, name: str) -> Bools:
    return np.array([kind == name for kind in mesh.kinds], bool)[family.kind]


def local_axes(mesh: Mesh, shells: Ints) -> Floats:
    """(n, 3, 3): the axes of shells that have no *ORIENTATION, as rows. The first is X, projected.

    The normal is that at a quad's centre, or at a triangle's first corner.
    """
    normal, midside = mesh.frames(shells)[:, 2], facts_of(mesh).shell_midside
    if midside is not None:
        (p1, p2, p3, _), (a, b, c, d) = np.moveaxis(mesh.corners(shells), 1, 0), mesh.xyz[midside[shells].T]
        curved = np.where(
            mesh.is_triangle(shells)[:, None],
            np.cross(4 * a - 3 * p1 - p2, 4 * c - 3 * p1 - p3),
            np.cross(b - d, c - a),
        )
        normal = np.where(midside[shells, :1] >= 0, unit(curved), normal)
    toward = np.where(np.abs(normal[:, :1]) > _ALONG_X, [0.0, 0.0, 1.0], [1.0, 0.0, 0.0])
    first = unit(toward - dot(toward, normal)[:, None] * normal)
    return np.stack([first, np.cross(normal, first), normal], axis=1)


def shapes(mesh: Mesh) -> list[str]:
    """For each of `Mesh.kinds`, a shell's number of nodes and R for reduced integration, as in "8R"; else nothing."""
    found = (re.fullmatch(r"(?:S|M3D|CPS)([3468]R?)", kind) for kind in mesh.kinds)
    return [match[1] if match else "" for match in found]
