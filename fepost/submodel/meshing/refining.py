"""The steps from a cut to its fine mesh, and the checks of that mesh."""

from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np

from fepost.arrays import Floats, Ints, area_vectors, dot, length
from fepost.geometry.edges import FREE
from fepost.geometry.quality import areas
from fepost.geometry.topology import Topology
from fepost.model.mesh import Mesh, Numbering, Property, Shells
from fepost.submodel.meshing import inserts, parents
from fepost.submodel.meshing.fine_zone import FineZone, lay_blocks
from fepost.submodel.meshing.grading import Grid, mesh_layout
from fepost.submodel.meshing.layout import Layout
from fepost.submodel.meshing.regions import layout_of, spot_vertex
from fepost.submodel.meshing.stiffeners import Unjoined, to_shells
from fepost.submodel.records import Cut, Insert, Refined, SubmodelError

if TYPE_CHECKING:
    from scipy.sparse import csr_array

AREA_TOLERANCE = 0.005


def refine(
    topology: Topology,
    cut: Cut,
    point: Floats,
    size: float,
    rows: int = 10,
    insert: Insert | None = None,
    all_rows: bool = True,
) -> Refined:
    """Mesh a cut with `rows` of quads each way from a point (3,) of its plating, none of them larger than `size` mm.

    Where an edge or another joint is nearer than that, the outer rows are made narrower, as a fatigue rule counts the
    rows. Without `all_rows` they keep their size and end there, as the 50 mm mesh for yielding needs.
    Raises SubmodelError if no sound mesh can be made.
    """
    parent, point = topology.mesh, np.asarray(point, float)
    if not (parent.shells.thickness[cut.shells] > 0).all():
        raise SubmodelError("a plate in the submodel has no known thickness")
    layout, vertices, spot = _with_stiffeners(topology, cut, point, size, rows)
    box = inserts.outline(layout, spot, insert) if insert else None
    zone = lay_blocks(layout, spot, size, rows, all_rows)
    grid = mesh_layout(layout, zone, size, rows)

    on_cut = [node for segment, nodes in grid.runs if segment.driven for node in nodes]
    driven = np.unique(np.array([*on_cut, *(vertices[node] for node in cut.driven.tolist())], np.int64))
    xyz, parent_shell, interpolation = _placed(parent, cut, layout, grid, point, vertices, driven)
    shells, properties = _shells(parent, layout, grid, parent_shell)
    whole = cut.lines[topology.edges.of_line[cut.lines] < 0]
    ends = np.array([vertices[node] for node in parent.lines.nodes[whole].ravel().tolist()], int).reshape(-1, 2)
    lines, parent_line = parents.divided_lines(parent, grid, xyz, whole, ends)
    numbers = Numbering(np.arange(1, len(xyz) + 1))
    mesh = Mesh(numbers, xyz, shells, lines, (*parent.kinds, "CQUAD4", "CTRIA3"), properties, parent.materials)
    if insert and box is not None:
        mesh = inserts.thickened(mesh, spot, box, insert, parent_shell >= 0)
    _verify(parent, cut, mesh, parent_shell)
    links = {node: part.follows for part, nodes in grid.runs for node in nodes if node != part.follows >= 0}
    if not set(links).isdisjoint([*driven.tolist(), *links.values()]):
        raise SubmodelError("meshing failed, because the shells of a stiffener end on the cut or on another stiffener")
    remarks = _remarks(topology, mesh, spot, zone, parent_line, size, rows)
    pairs = np.array(sorted(links.items()), np.int64).reshape(-1, 2)
    return Refined(mesh, spot, size, parent_shell, parent_line, interpolation, driven, pairs, remarks)


def _with_stiffeners(
    topology: Topology, cut: Cut, point: Floats, size: float, rows: int
) -> tuple[Layout, dict[int, int], int]:
    """The layout, its vertex for each parent node that it keeps, and that of the spot.

    If the shells of the stiffeners do not join, those on free edges stay beams; and if that does not help, all do.
    """
    for on_free_edges in (True, False):
        layout, vertices = layout_of(topology, cut, point, size / 2)
        spot = spot_vertex(layout, topology, point)
        with suppress(Unjoined):
            to_shells(layout, topology, point, spot, rows * size, on_free_edges)
            return layout, vertices, spot
    layout, vertices = layout_of(topology, cut, point, size / 2)
    return layout, vertices, spot_vertex(layout, topology, point)


def _placed(
    parent: Mesh, cut: Cut, layout: Layout, grid: Grid, origin: Floats, vertices: dict[int, int], driven: Ints
) -> tuple[Floats, Ints, "csr_array"]:
    """The fine nodes on the parent's surface, each fine shell's parent, and the interpolation."""
    xyz, first = grid.xyz + origin, np.searchsorted(grid.face, np.arange(len(layout.faces) + 1))
    face_of = np.full(len(xyz), len(layout.faces))
    np.minimum.at(face_of, grid.shells, grid.face[:, None])  # plating comes before stiffeners
    triangle = grid.shells[:, 2] == grid.shells[:, 3]
    centres = np.where(triangle[:, None], xyz[grid.shells[:, :3]].mean(axis=1), xyz[grid.shells].mean(axis=1))
    parent_shell, host = np.full(len(centres), -1), np.full(len(xyz), -1)
    nodes, weights = np.zeros((len(xyz), 4), np.int64), np.zeros((len(xyz), 4))
    for number, face in enumerate(layout.faces):
        rows, shells = np.flatnonzero(face_of == number), slice(first[number], first[number + 1])
        if not face.lines:
            found = parents.containing(parent, face, np.concatenate([xyz[rows], centres[shells]]))
            host[rows], parent_shell[shells] = found[: len(rows)], found[len(rows) :]
        else:
            nodes[rows, :2], weights[rows, :2] = parents.under(parent, face.lines, xyz[rows])
    rows = np.flatnonzero(host >= 0)
    axes = np.array([face.axes for face in layout.faces])[face_of[rows]]
    nodes[rows] = parent.shells.nodes[host[rows]]
    weights[rows] = parents.shape_functions(parent, host[rows], axes, xyz[rows])
    kept = list(vertices.values())
    nodes[kept, 0], weights[kept] = list(vertices), [1, 0, 0, 0]
    weights[driven] *= np.isin(nodes[driven], cut.driven)
    interpolation = parents.interpolation(parent, nodes, weights)
    lift = dot((interpolation @ parent.xyz)[rows] - xyz[rows], axes[:, 2])
    xyz[rows] += lift[:, None] * axes[:, 2]
    return xyz, parent_shell, interpolation


def _shells(parent: Mesh, layout: Layout, grid: Grid, parent_shell: Ints) -> tuple[Shells, tuple[Property, ...]]:
    """The fine shells, facing as their parents do, and the parent's properties with those of webs and flanges."""
    nodes, triangle = grid.shells.astype(np.int32), grid.shells[:, 2] == grid.shells[:, 3]
    normals = area_vectors(parent.corners(parent_shell))
    flipped = (parent_shell >= 0) & (dot(normals, np.array([face.axes[2] for face in layout.faces])[grid.face]) < 0)
    nodes[flipped] = np.where(triangle[flipped, None], nodes[flipped][:, [1, 0, 2, 2]], nodes[flipped][:, [1, 0, 3, 2]])
    kind, thickness = parent.shells.property[parent_shell], parent.shells.thickness[parent_shell]
    properties, known = list(parent.properties), dict[tuple[int, float], int]()
    for number, face in enumerate(layout.faces):
        if face.lines:
            beam = int(parent.lines.property[face.lines[0]])
            if (beam, face.thickness) not in known:
                known[beam, face.thickness] = len(properties)
                properties.append(inserts.new_property(properties, parent.properties[beam], "shell", face.thickness))
            kind[grid.face == number], thickness[grid.face == number] = known[beam, face.thickness], face.thickness
    numbers = Numbering(np.arange(1, len(nodes) + 1))
    return Shells(numbers, nodes, len(parent.kinds) + triangle.astype(np.int32), kind, thickness), tuple(properties)


def _verify(parent: Mesh, cut: Cut, mesh: Mesh, parent_shell: Ints) -> None:
    corners, quad = mesh.corners(slice(None)), ~mesh.is_triangle(slice(None))
    sides = np.roll(corners, -1, axis=1) - corners
    normals = area_vectors(corners)
    turns = dot(np.cross(sides[quad], np.roll(sides[quad], -1, axis=1)), normals[quad, None])
    if not ((turns > 0).all() and (length(normals) > 1e-3 * dot(sides, sides).max(axis=1)).all()):
        raise SubmodelError("meshing failed, because it gave an element that is folded or has almost no width")
    ratio = length(normals)[parent_shell >= 0].sum() / areas(parent, cut.shells).sum()
    if not abs(ratio - 1) <= AREA_TOLERANCE:
        raise SubmodelError(f"meshing failed, because the fine mesh has {ratio:.1%} of the area of the plating")


def _remarks(
    topology: Topology, mesh: Mesh, spot: int, zone: FineZone, parent_line: Ints, size: float, rows: int
) -> tuple[str, ...]:
    remarks, edges = [], topology.edges
    if zone.size < 0.9 * size:
        remarks.append(f"another edge or joint is so near that some elements at the spot are {zone.size:.3g} mm long")
    if zone.corner < 59.9:
        remarks.append(f"two lines meet at {zone.corner:.0f}° at the spot, so the quads between them have that angle")
    near = parent_line[length(mesh.xyz[mesh.lines.nodes] - mesh.xyz[spot]).min(axis=1) < (rows - 0.5) * size]
    near = near[(edges.of_line[near] < 0) | (edges.kind[edges.of_line[near]] != FREE)]
    if len(near):
        label = topology.mesh.lines.numbers.label(near.min())
        remarks.append(
            f"a stiffener in the fine zone stays a line element ({label}), as it could not be made of shells"
        )
    return tuple(remarks)
