"""The web frames of a hull, and how a shear force spreads over its section. x runs along the ship and z up."""

import numpy as np

from fepost.arrays import Floats, Ints, length
from fepost.geometry.cells import Cells
from fepost.geometry.near import components

FRAME_AREA = 0.02
"""Of breadth times depth: a plane with less transverse plating holds only brackets."""


def web_frames(cells: Cells) -> Floats:
    """The stations, ascending, that have floors or webs."""
    is_transverse = np.abs(cells.areas[:, 0]) > 0.999 * length(cells.areas)
    x, sizes = cells.centroids[is_transverse, 0], np.abs(cells.areas[is_transverse, 0])
    if not len(x):
        return x
    order = np.argsort(x)
    x, sizes = x[order], sizes[order]
    plane = np.cumsum(np.diff(x, prepend=x[0]) > cells.tolerance)
    areas = np.bincount(plane, sizes)
    return (np.bincount(plane, sizes * x) / areas)[areas > FRAME_AREA * cells.depth * (cells.high[1] - cells.low[1])]


def shear_flow(cells: Cells, x: float) -> tuple[Ints, Floats] | None:
    """The nodes at a station, and (n, 3) forces on them that follow the shear flow of an upward force of 1.

    The section is thin-walled, with any number of cells: its warping w solves (t·w')' = -t·z along the plating.
    None if the mesh has no row of nodes round the hull there.
    """
    from scipy.sparse import coo_array
    from scipy.sparse.linalg import spsolve

    corners, ahead = cells.topology.shape[1], cells.xyz[:, 0] - x
    is_on = (np.abs(ahead) < cells.tolerance)[corners]
    following = np.roll(corners, -1, axis=1)
    shell, side = np.nonzero(is_on & np.roll(is_on, -1, axis=1) & (corners != following))
    is_kept = (cells.centroids[shell, 0] > x) & (np.abs(cells.areas[shell, 0]) < 0.5 * length(cells.areas[shell]))
    shell, side = shell[is_kept], side[is_kept]
    if not len(shell):
        return None
    ends = np.stack([corners[shell, side], following[shell, side]], axis=1)
    part = components(len(ahead), ends)[ends[:, 0]]
    is_main = part == np.argmax(np.bincount(part, length(np.diff(cells.xyz[ends], axis=1)[:, 0])))
    nodes, pairs = np.unique(ends[is_main], return_inverse=True)
    (a, b), points = pairs.reshape(-1, 2).T, cells.xyz[nodes, 1:]
    if (np.ptp(points, axis=0) < 0.7 * np.array([cells.high[1] - cells.low[1], cells.depth])).any():
        return None
    strips = points[b] - points[a]
    widths = np.hypot(*strips.T)
    thickness = np.nan_to_num(cells.topology.mesh.shells.thickness[shell[is_main]], nan=10.0)
    areas, stiffness = np.bincount(np.append(a, b), np.tile(thickness * widths / 2, 2)), thickness / widths
    places = np.concatenate([a, b, a, b]), np.concatenate([a, b, b, a])
    matrix = coo_array((np.concatenate([stiffness, stiffness, -stiffness, -stiffness]), places)).tocsc()
    warping = np.zeros((len(nodes), 2))
    warping[1:] = spsolve(matrix[1:, 1:], (areas[:, None] * (points - areas @ points / areas.sum()))[1:])
    flows = stiffness[:, None] * (warping[b] - warping[a])
    flow = flows @ np.linalg.solve(strips.T @ flows, [0.0, 1.0])
    forces = np.zeros((len(nodes), 3))
    for end in (a, b):
        np.add.at(forces[:, 1:], end, flow[:, None] * strips / 2)
    return nodes, forces
