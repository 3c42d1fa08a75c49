"""Parts that are the same but for a shift or a mirror. They share one mesh and one factorisation."""

import hashlib
import zlib
from dataclasses import dataclass

import numpy as np

from fepost.arrays import Floats, Ints, dot
from fepost.model.mesh import Mesh
from fepost.model.results import global_tensor
from fepost.submodel.inputs import Rows
from fepost.submodel.parts import Part

_MIRRORS = np.array([[x, y, z] for z in (1.0, -1.0) for y in (1.0, -1.0) for x in (1.0, -1.0)])
SAME_PLACE = 0.1
"""In mm."""


@dataclass(frozen=True, eq=False)
class Shape:
    """A part's geometry in a standard form."""

    key: bytes
    mirror: Floats
    """(3,): the signs of the axes that give that form."""
    nodes: Ints
    """Positions in `cut.nodes`, in the standard order."""
    shells: Ints
    """The same for `cut.shells`."""


def property_keys(mesh: Mesh) -> Ints:
    """(properties, 2): a number that is equal where material and sections are, and 1 if a section is not symmetric."""
    keys = np.zeros((len(mesh.properties), 2), np.int64)
    for row, entry in zip(keys, mesh.properties, strict=True):
        material = mesh.materials[entry.material] if entry.material >= 0 else None
        constants = material and (material.youngs_modulus, material.poissons_ratio, material.density)
        sections = [(s.area, s.shape, s.dimensions, s.inertia, s.shear_areas) for s in entry.sections]
        row[0] = zlib.crc32(repr((constants, sections)).encode())
        row[1] = any(s.shape not in ("BAR", "T", "I", "ROD", "TUBE", "BOX") for s in entry.sections)
    return keys


def shape_of(part: Part, properties: Ints) -> Shape:
    """`properties` are the `property_keys` of the parent."""
    mesh, cut = part.mesh, part.cut
    at = _rounded(mesh.xyz[cut.nodes] - mesh.xyz[part.spot], SAME_PLACE)
    # Only mirrors that put the nodes' mean on the positive side can give the standard form.
    mirrors = _MIRRORS[(_MIRRORS * at.sum(axis=0) >= 0).all(axis=1)]
    held = part.held + 2 * np.isin(cut.nodes, part.supports)
    corners, ends = (
        np.searchsorted(cut.nodes, nodes) for nodes in (mesh.shells.nodes[cut.shells], mesh.lines.nodes[cut.lines])
    )
    plating = _rounded(mesh.shells.thickness[cut.shells], 1e-4), properties[mesh.shells.property[cut.shells], 0]
    section, unsymmetric = properties[mesh.lines.property[cut.lines]].T
    axes, offsets = np.nan_to_num(mesh.line_frames(cut.lines)[:, 1:]), mesh.lines.offsets[cut.lines]
    axes[:, 1] *= unsymmetric[:, None]
    shapes = []
    for mirror in mirrors:
        nodes = np.column_stack([at * mirror.astype(int), held])
        node_order = np.lexsort(nodes.T)
        rank = np.argsort(node_order)
        ranks = rank[corners]
        ranks[mesh.is_triangle(cut.shells), 3] = -1
        shells = np.column_stack([np.sort(ranks, axis=1), *plating])
        shell_order = np.lexsort(shells.T)
        forward = (rank[ends[:, 0]] < rank[ends[:, 1]])[:, None, None]
        arms = _rounded(np.where(forward, offsets, offsets[:, ::-1]) * mirror, SAME_PLACE).reshape(-1, 6)
        lines = np.column_stack(
            [np.sort(rank[ends], axis=1), section, arms, _rounded(axes * mirror, 1e-3).reshape(-1, 6)]
        )
        tables = nodes[node_order], shells[shell_order], lines[np.lexsort(lines.T)]
        shapes.append(Shape(digest(*tables), mirror, node_order, shell_order))
    return min(shapes, key=lambda shape: shape.key)


def _rounded(values: Floats, step: float) -> Ints:
    return np.rint(values / step).astype(np.int64)


def digest(*arrays: np.ndarray) -> bytes:
    """A hash of the arrays' shapes and values."""
    total = hashlib.sha256()
    for array in arrays:
        total.update(repr(array.shape).encode())
        total.update(np.ascontiguousarray(array).data)
    return total.digest()


def carried_over(rows: Rows, source: tuple[Part, Shape], target: tuple[Part, Shape]) -> Rows:
    """The inputs of one part, as they would act on another part of the same shape."""
    (part, shape), (other, other_shape) = source, target
    if part is other:
        return rows
    mirror = (shape.mirror * other_shape.mirror).astype(np.int64)
    nodes, shells = shape.nodes[np.argsort(other_shape.nodes)], shape.shells[np.argsort(other_shape.shells)]
    signs = np.append(mirror, mirror * mirror.prod())
    corners = part.mesh.shells.nodes[part.cut.shells[shells]]
    wanted = part.cut.nodes[nodes][np.searchsorted(other.cut.nodes, other.mesh.shells.nodes[other.cut.shells])]
    corner = np.argmax(wanted[:, :, None] == corners[:, None], axis=2)
    frames, other_frames = part.mesh.frames(part.cut.shells[shells]) * mirror, other.mesh.frames(other.cut.shells)
    facing = np.sign(dot(frames[:, 2], other_frames[:, 2])).astype(np.int64)
    # With the axes given in the other shell's, the "global" xx, yy and xy are that shell's own.
    turn = global_tensor(np.eye(3), (frames @ other_frames.mT)[:, None])[..., [0, 1, 3]].mT
    return Rows(
        rows.motion[nodes] * signs,
        rows.pressures[shells[:, None], corner] * facing[:, None],
        rows.distributed[nodes] * mirror,
        rows.concentrated[nodes] * signs,
        rows.acceleration * mirror,
        rows.membrane[shells],
        turn,
    )
