"""Faults of the mesh through which a space runs into its neighbour or into the sea."""

from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise

import numpy as np

from fepost.arrays import Bools, Floats, Ints, dot, length, unit
from fepost.geometry.cells import OUTSIDE, Cells
from fepost.geometry.near import components, first_within
from fepost.geometry.spaces import Spaces
from fepost.geometry.topology import Topology
from fepost.model.mesh import Numbering, Shells

LARGEST_HOLE = 0.25
"""Of the depth. A larger opening is that of a web frame."""
MAX_HOLES = 3
"""Plating with more openings than this is a swash bulkhead."""


@dataclass(frozen=True, eq=False)
class Leak:
    nodes: Ints
    is_seam: bool
    """Whether the nodes lie on other nodes, to which they are not joined. Otherwise they lie round a hole."""


def find_leak(spaces: Spaces, cell: int) -> Leak | None:
    """A leak of the outside or of a hold, if it has one. An opening between two small cells is taken for a manhole."""
    cells, (free, shells) = spaces.cells, spaces.free_edges
    is_within = ((cells.of_sheet == cell).all(axis=1) & ~spaces.is_non_tight)[cells.sheet[shells]]
    ends, shells = cells.topology.edges.nodes[free[is_within]], shells[is_within]
    if not len(shells):
        return None
    if len(seam := _doubled(spaces, np.unique(ends))):
        return Leak(seam, True)
    if len(hole := _dividing_patch(spaces, _patches(spaces, ends, shells))):
        return Leak(hole, False)
    is_suspect = _in_boundary_plate(spaces, cell)[cells.sheet[shells]]
    hole = _hole(spaces, ends[is_suspect], shells[is_suspect])
    if not len(hole) and cell == OUTSIDE:  # a notch in the shell at the model's end has no ring of edges
        hole = np.unique(ends[is_suspect & (cells.centroids[shells, 2] < cells.low[2] + cells.depth / 2)])
    return Leak(hole, False) if len(hole) else None


def _patches(spaces: Spaces, ends: Ints, shells: Ints) -> list[list[int]]:
    """The corners of what may be missing beside these free edges: single elements, and small openings."""
    cells, topology = spaces.cells, spaces.cells.topology
    corners, xyz, found = topology.shape[1], cells.xyz, dict[frozenset[int], list[int]]()

    @cache
    def around(node: int) -> set[int]:
        corners_here = corners[topology.shells.each(np.array([node]))[1]]
        return set(
            np.concatenate([np.roll(corners_here, step, axis=1)[corners_here == node] for step in (1, -1)]).tolist()
        ) - {node}

    ring_of: dict[int, list[int]] = {}
    for (a, b), shell in zip(ends.tolist(), shells.tolist(), strict=True):
        ring_of.setdefault(a, []).append(b)
        ring_of.setdefault(b, []).append(a)
        normal = unit(cells.areas[shell])
        away = unit(np.cross(xyz[b] - xyz[a], normal))
        away *= np.sign(away @ (xyz[a] - cells.centroids[shell]))

        def beyond(node: int, away: Floats = away, normal: Floats = normal) -> list[int]:
            near = np.array(list(around(node)))
            ways = unit(xyz[near] - xyz[node])
            return near[(ways @ away > 0.05) & (np.abs(ways @ normal) < 0.3)].tolist()

        rings = [[a, b, c, d][: 4 - (c == d)] for c in beyond(b) for d in beyond(a) if c == d or d in around(c)]
        if rings:
            ring = min(rings, key=len)
            found[frozenset(ring)] = ring
    while ring_of:
        ring = [next(iter(ring_of))]
        while len(onward := ring_of.pop(ring[-1], [])) == 2 and (new := [n for n in onward if n in ring_of]):
            ring.append(new[0])
        is_small = np.ptp(xyz[ring], axis=0).max() < LARGEST_HOLE * cells.depth
        if len(ring) > 4 and ring[0] in onward and is_small:
            found = {key: patch for key, patch in found.items() if not key <= set(ring)} | {frozenset(ring): ring}
    return list(found.values())


def _dividing_patch(spaces: Spaces, patches: list[list[int]]) -> Ints:
    """Close all these openings. Give the nodes of one that then stands, nearly alone, between two cells."""
    if not patches:
        return np.zeros(0, np.int64)
    mesh = spaces.cells.topology.mesh
    fans = [[[ring[0], b, c, c] for b, c in pairwise(ring[1:])] for ring in patches]
    count, added = len(mesh.shells), np.concatenate(fans)
    source = np.append(np.arange(count), np.zeros(len(added), np.int64))
    old, nodes = mesh.shells, np.vstack([mesh.shells.nodes, added]).astype(np.int32)
    closed = Shells(
        Numbering(np.arange(len(source))), nodes, old.kind[source], old.property[source], old.thickness[source]
    )
    after = Spaces(Cells(Topology(replace(mesh, shells=closed)), spaces.cells.xyz))
    first = count + np.cumsum([0, *map(len, fans[:-1])])
    sides = np.sort(after.cells.of_sheet[after.cells.sheet[first]], axis=1)
    _, pair, openings = np.unique(sides, axis=0, return_inverse=True, return_counts=True)
    divides = (sides[:, 0] != sides[:, 1]) & (sides[:, 0] >= 0) & (openings[pair.ravel()] <= MAX_HOLES)
    divides &= (sides[:, 0] == OUTSIDE) | after.is_hold[sides].any(axis=1)
    return np.array(patches[int(np.argmax(divides))] if divides.any() else [], np.int64)


def _doubled(spaces: Spaces, nodes: Ints) -> Ints:
    """Those of the nodes that lie where another node of the plating does."""
    cells = spaces.cells
    used = np.flatnonzero(np.diff(cells.topology.shells.start))
    twin = first_within(cells.xyz[used], cells.xyz[nodes], 0.1 * cells.tolerance, np.searchsorted(used, nodes))
    return nodes[twin >= 0]


def _in_boundary_plate(spaces: Spaces, cell: int) -> Bools:
    """The sheets that have this cell on both sides, although their plate is a boundary of it elsewhere."""
    cells = spaces.cells
    is_inside = cells.of_sheet == cell
    is_within, is_boundary = is_inside.all(axis=1), is_inside.sum(axis=1) == 1
    within, boundary = (np.bincount(spaces.plate, cells.sheet_area * which) for which in (is_within, is_boundary))
    return is_within & (boundary > 0.2 * within)[spaces.plate]


def _hole(spaces: Spaces, ends: Ints, shells: Ints) -> Ints:
    """The nodes of a chain of these free edges that bends round a hole, unlike the edge of a bracket."""
    if not len(ends):
        return shells
    xyz = spaces.cells.xyz
    nodes, pairs = np.unique(ends, return_inverse=True)
    chain_of_node = components(len(nodes), pairs.reshape(-1, 2))
    chain = chain_of_node[pairs.reshape(-1, 2)[:, 0]]
    middles, along = xyz[ends].mean(axis=1), xyz[ends[:, 1]] - xyz[ends[:, 0]]
    outward = np.cross(along, unit(spaces.cells.areas[shells]))
    outward *= np.sign(dot(outward, middles - spaces.cells.centroids[shells]))[:, None]
    girth = np.bincount(chain, length(along))
    centres = np.stack([np.bincount(chain, length(along) * at) for at in middles.T], axis=1) / girth[:, None]
    bulge = np.bincount(chain, dot(middles - centres[chain], outward)) / girth**2
    return nodes[chain_of_node == np.argmin(bulge)] if bulge.min() < -0.01 else nodes[:0]
