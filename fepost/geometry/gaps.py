"""Where a mesh does not hang together, where it folds, and where it was cut from a larger one."""

import numpy as np

from fepost.arrays import Bools, Floats, Ints, dot, length, unit
from fepost.geometry.edges import FREE, INTERIOR
from fepost.geometry.near import first_within, pieces
from fepost.geometry.topology import Topology, by_node
from fepost.geometry.welds import Welds
from fepost.work import kernel

SAME_PLACE = 0.1
"""Nodes within this many mm are duplicates."""
IN_CUT = 0.02
"""A free edge lies in a cut if it leaves the cut's plane by less than this share of its length."""
SLIGHT_FOLD = float(np.cos(np.radians(9.9)))


def duplicate_nodes(topology: Topology) -> Ints:
    """(pairs, 2): corners of shells that lie on each other, where a plate has a free edge."""
    xyz, table = topology.mesh.xyz, topology.edges
    place = np.full(len(xyz), -1)
    place[table.nodes[table.kind == FREE]] = 0
    free = np.flatnonzero(place == 0)
    place[free] = np.arange(len(free))
    twin = first_within(xyz[free], xyz, SAME_PLACE, place)
    nodes = np.flatnonzero((twin >= 0) & (np.diff(topology.shells.start) > 0))
    return np.unique(np.sort(np.column_stack([nodes, free[twin[nodes]]]), axis=1), axis=0)


def loose_parts(topology: Topology) -> Ints:
    """One shell of each part that no shell or line element joins to the largest part."""
    mesh = topology.mesh
    part = pieces(len(mesh.nodes), topology.shape[1], mesh.lines.nodes)[mesh.shells.nodes[:, 0]]
    loose = np.flatnonzero(part != np.bincount(part, minlength=1).argmax())
    return np.sort(loose[np.unique(part[loose], return_index=True)[1]])


def cut_nodes(topology: Topology, welds: Welds) -> Ints:
    """The nodes of the plane cuts through the structure.

    A cut is a chain of free edges in one plane, where a weld runs out with all its plates and nothing goes on beyond.
    """
    mesh, table = topology.mesh, topology.edges
    xyz, sides = mesh.xyz, table.nodes[table.kind == FREE]
    at_node = by_node(sides, len(xyz))
    ends = np.flatnonzero(np.bincount(welds.nodes.ravel(), minlength=len(xyz)) == 1)
    cut, seen = np.zeros(len(xyz), bool), np.zeros(len(xyz), bool)
    for seed in ends[np.diff(at_node.start)[ends] > 1].tolist():
        if seen[seed]:
            continue
        ways = unit(xyz[sides[at_node.at(seed)].sum(axis=1) - seed] - xyz[seed])
        square = np.cross(ways[0], ways)
        if length(square).max() < 0.3:
            continue
        normal, front, chain = unit(square[np.argmax(length(square))]), np.array([seed]), {seed}
        while len(front):
            near = sides[at_node.at(front)]
            near = near[np.abs(dot(unit(xyz[near[:, 1]] - xyz[near[:, 0]]), normal)) < IN_CUT]
            front = np.array(sorted(set(near.ravel().tolist()) - chain), int)
            chain.update(front.tolist())
        nodes = np.array(sorted(chain))
        row, shells = topology.shells.each(nodes)
        side = dot(unit(mesh.corners(shells).mean(axis=1) - xyz[nodes[row]]), normal)
        seen[nodes] = True
        cut[nodes] |= bool((side > -IN_CUT).all() or (side < IN_CUT).all())
    return np.flatnonzero(cut)


@kernel
def _folded(kind: Ints, start: Ints, shells: Ints, normals: Floats) -> Bools:
    found = np.zeros(len(kind), np.bool_)
    for edge in range(len(kind)):
        if kind[edge] == INTERIOR:
            a, b = shells[start[edge]], shells[start[edge] + 1]
            cosine = normals[a, 0] * normals[b, 0] + normals[a, 1] * normals[b, 1] + normals[a, 2] * normals[b, 2]
            found[edge] = abs(cosine) < SLIGHT_FOLD
    return found


def shallow_folds(topology: Topology) -> Ints:
    """The edges inside a plate where it folds enough to be a knuckle."""
    table = topology.edges
    return np.flatnonzero(_folded(table.kind, table.shells.start, table.shells.elements, topology.normals))
