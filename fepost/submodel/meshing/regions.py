"""From the parent's elements to a layout: shells merge into faces, and their sides into straight segments."""

import math
from collections import defaultdict
from itertools import pairwise

import numpy as np

from fepost.arrays import Bools, Floats, Ints, dot, length, spelled, unit
from fepost.geometry.edges import INTERIOR
from fepost.geometry.topology import Topology
from fepost.submodel.cut import distances, joined
from fepost.submodel.meshing.layout import Face, Layout, plane_axes
from fepost.submodel.records import Cut, SubmodelError

FLAT = math.cos(math.radians(3.0))
"""A fold of more than this between two shells is kept as a segment."""
MAX_TILT = math.cos(math.radians(8.0))
"""A face whose shells tilt more than this from its mean plane falls into single shells."""
STRAIGHT = 1.0
"""In mm: a node this near to the line between two vertices is left out. Decks round their coordinates."""


class _Sides:
    """The cut's edges. Each has a row, and nodes are numbered from the spot outward, whatever the parent's numbers."""

    def __init__(self, topology: Topology, cut: Cut, point: Floats) -> None:
        mesh, table = topology.mesh, topology.edges
        xyz = mesh.xyz[cut.nodes] - point
        order = np.lexsort([*np.round(xyz + 0.0123, 1).T, np.round(length(xyz) + 0.0123, 1)])
        self.nodes, self.xyz, rank = cut.nodes[order], xyz[order], np.argsort(order)
        corners = rank[np.searchsorted(cut.nodes, mesh.shells.nodes[cut.shells])]
        order = np.lexsort(np.sort(corners, axis=1).T[:3][::-1])
        self.shells, self.corners = cut.shells[order], corners[order]
        self.normals = unit(np.cross(*(self.xyz[self.corners[:, 2:]] - self.xyz[self.corners[:, :2]]).swapaxes(0, 1)))
        self.of_shell = table.of_shell[self.shells]
        self.row, side = np.nonzero(self.of_shell >= 0)
        self.edges, self.edge, count = np.unique(self.of_shell[self.row, side], return_inverse=True, return_counts=True)
        self.directed = np.column_stack([self.corners[self.row, side], self.corners[self.row, (side + 1) % 4]])
        self.ends = np.empty((len(self.edges), 2), np.int64)
        self.ends[self.edge] = np.sort(self.directed, axis=1)
        self.on_cut = count < table.shells.start[self.edges + 1] - table.shells.start[self.edges]
        self.interior = (table.kind[self.edges] == INTERIOR) & ~self.on_cut

    def spread(self, at_edges: Bools) -> Bools:
        """(shells, 4), from a value for each edge."""
        return at_edges[np.minimum(np.searchsorted(self.edges, self.of_shell), len(self.edges) - 1)]


def layout_of(topology: Topology, cut: Cut, point: Floats, snap: float) -> tuple[Layout, dict[int, int]]:
    """The cut's layout round a point, and the vertex of each parent node that has one."""
    mesh, sides = topology.mesh, _Sides(topology, cut, point)
    edge_of_line = topology.edges.of_line[cut.lines]
    lines: dict[int, list[int]] = defaultdict(list)
    for line, edge in zip(cut.lines.tolist(), np.searchsorted(sides.edges, edge_of_line).tolist(), strict=True):
        if topology.edges.of_line[line] >= 0:
            lines[edge].append(line)
    is_driven = np.isin(sides.nodes, cut.driven)
    pinned = is_driven | np.isin(sides.nodes, mesh.lines.nodes[cut.lines[edge_of_line < 0]])
    driven = sides.on_cut | _supported(sides, is_driven)

    feature = ~sides.interior | _changes(topology, sides)
    feature[list(lines)] = True
    face, normals = _faces(sides, feature)
    for node in np.setdiff1d(np.flatnonzero(pinned), sides.ends[feature]):
        at = np.flatnonzero((sides.ends == node).any(axis=1))
        feature[at[np.argsort(sides.ends[at].sum(axis=1))[:1]]] = True

    layout = Layout(snap)
    for number, normal in enumerate(normals):
        rows = np.flatnonzero(face == number)
        a, b = np.sort(sides.corners[rows[0], :3])[:2]
        layout.faces.append(Face(plane_axes(normal, sides.xyz[b] - sides.xyz[a]), sides.shells[rows]))
    flipped = dot(sides.normals, normals[face])[sides.row] < 0
    directed = np.where(flipped[:, None], sides.directed[:, ::-1], sides.directed)
    left_of: dict[tuple[int, int], list[int]] = defaultdict(list)
    kept = feature[sides.edge]
    for (a, b), number in zip(directed[kept].tolist(), face[sides.row[kept]].tolist(), strict=True):
        left_of[a, b].append(number)

    around: dict[int, dict[int, int]] = defaultdict(dict)
    for a, b, edge in sorted(np.column_stack([sides.ends, np.arange(len(feature))])[feature].tolist()):
        around[a][b] = around[b][a] = edge

    def kind(a: int, b: int) -> tuple[object, ...]:
        properties = sorted(mesh.lines.property[line] for line in lines.get(around[a][b], ()))
        return sorted(left_of[a, b]), sorted(left_of[b, a]), properties, driven[around[a][b]]

    passed = {
        node
        for node, ends in around.items()
        if len(ends) == 2 and not pinned[node] and kind(min(ends), node) == kind(node, max(ends))
    }
    chains = [part for whole in _chains(around, passed) for part in _straight(whole, sides.xyz)]
    chain_ends = [node for chain in chains for node in (chain[0], chain[-1])]
    nodes = dict.fromkeys(chain_ends + np.flatnonzero(pinned).tolist())
    vertices = {node: layout.vertex(sides.xyz[node]) for node in nodes}
    for chain in chains:
        a, b = vertices[chain[0]], vertices[chain[-1]]
        segment, edges = layout.join(a, b), [around[start][end] for start, end in pairwise(chain)]
        segment.lines = tuple(line for edge in edges for line in lines.get(edge, ()))
        segment.driven = bool(driven[edges[0]])
        for number in left_of[chain[0], chain[1]]:
            layout.add_side(number, a, b)
        for number in left_of[chain[1], chain[0]]:
            layout.add_side(number, b, a)
    return layout, {int(sides.nodes[node]): vertex for node, vertex in vertices.items()}


def _supported(sides: _Sides, is_driven: Bools) -> Bools:
    """The joints and free edges between driven nodes that lie within the cut, as on a plane of symmetry."""
    within = is_driven.copy()
    within[sides.ends[sides.on_cut]] = False
    return is_driven[sides.ends].all(axis=1) & within[sides.ends].any(axis=1) & ~sides.interior


def _changes(topology: Topology, sides: _Sides) -> Bools:
    """The edges where the plating folds, or changes its thickness or material."""
    mesh, other = topology.mesh, np.empty(len(sides.edges), np.int64)
    other[sides.edge] = sides.row
    other = other[sides.edge]
    thickness = mesh.shells.thickness[sides.shells]
    material = np.array([mesh.properties[index].material for index in mesh.shells.property[sides.shells].tolist()])
    differs = (np.abs(thickness[sides.row] - thickness[other]) > 0.01) | (material[sides.row] != material[other])
    differs |= np.abs(dot(sides.normals[sides.row], sides.normals[other])) < FLAT
    return np.bincount(sides.edge, differs) > 0


def _faces(sides: _Sides, feature: Bools) -> tuple[Ints, Floats]:
    """Each shell's face, and each face's normal. The edges within a face that curves too much become features."""
    while True:
        _, first, face = np.unique(joined(sides.of_shell, ~sides.spread(feature)), True, True)
        order = np.argsort(first)
        first, face = first[order], np.argsort(order)[face]
        a, b, c = sides.xyz[np.sort(sides.corners[first, :3], axis=1)].swapaxes(0, 1)
        signs = np.where(dot(sides.normals, np.cross(b - a, c - a)[face]) < 0, -1.0, 1.0)
        total = np.zeros((len(first), 3))
        np.add.at(total, face, signs[:, None] * sides.normals)
        normals = unit(total)
        curved = np.isin(face, face[~(np.abs(dot(sides.normals, normals[face])) >= MAX_TILT)])
        if not curved.any():
            return face, normals
        feature[sides.edge[curved[sides.row]]] = True


def _chains(around: dict[int, dict[int, int]], passed: set[int]) -> list[list[int]]:
    """The runs of feature edges from one node that is not passed to the next, and then the closed rings."""
    found, walked = [], set[int]()
    for start in sorted(around, key=lambda node: (node in passed, node)):
        for second in around[start]:
            if around[start][second] in walked:
                continue
            chain = [start, second]
            while chain[-1] in passed and chain[-1] != start:
                chain.append(sum(around[chain[-1]]) - chain[-2])
            walked.update(around[a][b] for a, b in pairwise(chain))
            found.append(chain)
    return found


def _straight(chain: list[int], xyz: Floats) -> list[list[int]]:
    """Divide a run at its worst bend, until each part is straight."""
    if len(chain) == 2:
        return [chain]
    points = xyz[chain] - xyz[chain[0]]
    share = np.clip(points @ points[-1] / max(points[-1] @ points[-1], 1e-12), 0, 1)
    off = np.round(length(points - share[:, None] * points[-1]), 3)
    worst = int(np.argmax(off))
    return [chain] if off[worst] <= STRAIGHT else _straight(chain[: worst + 1], xyz) + _straight(chain[worst:], xyz)


def spot_vertex(layout: Layout, topology: Topology, point: Floats) -> int:
    """The vertex at the layout's origin, which is `point`. It is made if the spot lies on a segment or in a face."""
    segments = layout.segments()
    a, b, gap, distance = _nearest(layout, [(a, b) for a, b, _ in segments])
    if gap <= layout.snap:
        return layout.vertex_on(a, b, distance)
    shells = np.concatenate([face.shells for face in layout.faces])
    gaps = distances(topology.mesh.corners(shells) - point, topology.normals[shells])
    if gaps.min() > 2 * layout.snap:
        raise SubmodelError(f"{spelled(point)} lies {gaps.min():.0f} mm off the plating")
    number = next(n for n, face in enumerate(layout.faces) if shells[np.argmin(gaps)] in face.shells)
    a, b, _, distance = _nearest(layout, layout.faces[number].sides)
    foot, spot = layout.vertex_on(a, b, distance), layout.vertex(np.zeros(3))
    layout.add_side(number, foot, spot)
    layout.add_side(number, spot, foot)
    return spot


def _nearest(layout: Layout, sides: list[tuple[int, int]]) -> tuple[int, int, float, float]:
    """The ends of the side nearest to the origin, how near it is, and how far from its first end."""
    start, end = np.array(layout.points)[np.array(sides).T]
    along = unit(end - start)
    distance = np.clip(-dot(start, along), 0, length(end - start))
    gaps = length(start + distance[:, None] * along)
    best = int(np.argmin(np.round(gaps, 3)))
    return *sides[best], float(gaps[best]), float(distance[best])
