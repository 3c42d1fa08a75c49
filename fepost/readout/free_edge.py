"""A free edge: the stress in a rod or beam along it, at its middle and on both surfaces of the plate."""

import numpy as np

from fepost.arrays import Bools, Floats, Ints, dot, length
from fepost.model.mesh import Mesh
from fepost.readout.stencil import Stencils


def edge_stencils(mesh: Mesh, lines: Ints, normals: Floats, thickness: Floats) -> tuple[Stencils, Bools]:
    """The stencils, and which elements give their bending: a beam needs a stress point off the plate's mid-plane."""
    bends = length(mesh.lines.orientation[lines]) > 0
    frames = mesh.line_frames(lines)
    top = np.where(bends[:, None], np.stack([dot(normals, frames[:, 1]), dot(normals, frames[:, 2])], axis=-1), 0.0)
    spanned = np.zeros((len(mesh.properties), 2, 2))
    for index in np.unique(mesh.lines.property[lines]).tolist():
        points = mesh.properties[index].sections[0].points
        if len(points):
            spanned[index] = np.linalg.pinv(points, rcond=1e-6) @ points
    unseen = length(top - np.einsum("nij,nj->ni", spanned[mesh.lines.property[lines]], top))
    ones = np.ones(len(lines))
    start, axis = np.arange(len(lines) + 1), top * thickness[:, None] / 2
    return Stencils(start, lines, ones > 0, 0 * ones, ones, 1.0 * bends, axis, ones, ones), unseen < 0.05


FACE_PLATE = (
    "the line element's area is over the plate's thickness squared. If it stands for a welded face plate, the curve "
    "and factors of a cut edge give too long a life: model the face plate with shells"
)


def is_face_plate(mesh: Mesh, lines: Ints, thickness: Floats) -> Bools:
    """Whether the elements are too large to be there only to read the edge's stress."""
    used, index = np.unique(mesh.lines.property[lines], return_inverse=True)
    areas = np.array([mesh.properties[row].sections[0].area for row in used.tolist()])
    return areas[index] > 1.01 * thickness**2
