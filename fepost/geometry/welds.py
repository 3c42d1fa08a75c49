"""Weld lines, and the points on them where fatigue cracks start."""

from dataclasses import dataclass, fields, replace
from itertools import chain

import numpy as np

from fepost.arrays import Bools, Floats, Ints, dot, length, unit
from fepost.geometry import weld_points
from fepost.geometry.edges import FREE, INTERIOR, JOINT, SAME_PLATE
from fepost.geometry.joints import joint_sides, open_angles
from fepost.geometry.places import APART
from fepost.geometry.quality import SIZE_SLACK
from fepost.geometry.topology import Topology, by_node
from fepost.geometry.weld_points import CRUCIFORM, FREE_EDGE, KNUCKLE, T_JOINT, THICKNESS_STEP
from fepost.geometry.weld_points import JOINTS as JOINTS
from fepost.work import kernel

MIN_STEP = 0.4
"""Plates come in steps of 0.5 mm. A smaller change of thickness is rounding or a taper."""


@dataclass(frozen=True, eq=False)
class Welds:
    """The edges of the mesh that are welds."""

    edges: Ints
    nodes: Ints
    joint: Ints
    """Index into JOINTS."""


@dataclass(frozen=True, eq=False)
class Points:
    """A point is a node and a direction on one plate; on a free edge, it is a line element."""

    node: Ints
    line: Ints
    """-1 on a weld."""
    shells: Ints
    """(points, 2): the plate's shells left and right of the direction, or one of them twice."""
    direction: Floats
    normal: Floats
    joint: Ints
    angle: Floats
    """In degrees, to the next plate at a web-stiffened cruciform joint; NaN until `with_angles` has looked."""

    def __len__(self) -> int:
        return len(self.node)

    def take(self, rows: Ints | Bools | slice) -> "Points":
        return Points(*(getattr(self, f.name)[rows] for f in fields(self)))

    def followed_by(self, other: "Points") -> "Points":
        return Points(*(np.concatenate([getattr(self, f.name), getattr(other, f.name)]) for f in fields(self)))


@kernel
def _joints(kind: Ints, start: Ints, shells: Ints, of_shell: Ints, across: Ints, thickness: Floats) -> Ints:
    joint = np.full(len(kind), -1, np.int8)
    for edge in range(len(kind)):
        first, size = start[edge], start[edge + 1] - start[edge]
        if kind[edge] == INTERIOR and abs(thickness[shells[first]] - thickness[shells[first + 1]]) >= MIN_STEP:
            joint[edge] = THICKNESS_STEP
        elif kind[edge] == JOINT:
            joint[edge] = CRUCIFORM if size > 3 else KNUCKLE
            for index in range(first, first + size):
                for side in range(4):
                    if size == 3 and of_shell[shells[index], side] == edge and across[shells[index], side] >= 0:
                        joint[edge] = T_JOINT
    return joint


def find_welds(topology: Topology) -> Welds:
    table, thickness = topology.edges, np.ascontiguousarray(topology.mesh.shells.thickness, float)
    joint = _joints(table.kind, table.shells.start, table.shells.elements, table.of_shell, table.across, thickness)
    edges = np.flatnonzero(joint >= 0)
    return Welds(edges, table.nodes[edges], joint[edges])


def points_on(topology: Topology, welds: Welds) -> Points:
    """Across each weld on each plate, and onward from each attachment's end; in the order of their nodes."""
    mesh, table = topology.mesh, topology.edges
    at_node = by_node(welds.nodes, len(mesh.nodes))
    shape = (*topology.shape, topology.shells.start, topology.shells.elements, topology.normals)
    wings = np.diff(table.shells.start)[welds.edges]
    most = int(np.bincount(welds.nodes.ravel(), np.repeat(wings, 2)).max(initial=0))
    node, shells, axes, joint = weld_points.find(
        shape,
        (table.nodes, table.shells.start, table.shells.elements, table.of_shell, table.kind == FREE),
        (at_node.start, welds.edges[at_node.elements], welds.joint[at_node.elements]),
        most,
        4 * int(wings.sum()) + 2 * most,
        SAME_PLATE,
    )
    return Points(
        node, np.full(len(node), -1, np.int32), shells, axes[:, 0], axes[:, 1], joint, np.full(len(node), np.nan)
    )


def with_angles(topology: Topology, points: Points, wanted: Bools) -> Points:
    """Measure the plate angle of those wanted points that belong to a web-stiffened cruciform joint.

    Such a joint has a plate on each side of the assessed one, and a web along the direction. It takes in the same weld
    toe as far from the web as a detail reaches.
    """
    from scipy.spatial import KDTree

    rows = np.flatnonzero(wanted & np.isin(points.joint, (KNUCKLE, CRUCIFORM)))
    some, mesh = points.take(rows), topology.mesh
    angles, webbed = joint_sides(topology, some.node, some.direction, some.normal)
    crossed = np.isfinite(angles.max(axis=1))
    webs, at = np.flatnonzero(crossed & webbed.any(axis=1)), mesh.xyz[some.node]
    reach = SIZE_SLACK * APART * np.nan_to_num(mesh.shells.thickness[some.shells[webs]].min(axis=1))
    near = KDTree(at).query_ball_point(at[webs], reach)
    web, other = np.repeat(webs, list(map(len, near))), np.fromiter(chain.from_iterable(near), int)
    same_toe = crossed[other] & (dot(some.direction[web], some.direction[other]) >= SAME_PLATE)
    same_toe &= np.abs(dot(some.normal[web], some.normal[other])) >= SAME_PLATE
    same_toe &= np.abs(dot(at[other] - at[web], some.direction[web])) <= 0.3 * length(at[other] - at[web])
    web, other = web[same_toe], other[same_toe]
    nearest_last = np.argsort(-length(at[other] - at[web]), kind="stable")
    angle = points.angle.copy()
    angle[rows[other[nearest_last]]] = open_angles(angles, webbed).min(axis=1)[web[nearest_last]]
    return replace(points, angle=angle)


def edge_of_lines(topology: Topology) -> Ints:
    """`Edges.of_line`, and the edge of each line element that runs from a corner to a mid-side node."""
    mesh, table = topology.mesh, topology.edges
    edge = table.of_line.copy()
    corner = np.diff(topology.shells.start)[mesh.lines.nodes] > 0
    halves = np.flatnonzero(corner.sum(axis=1) == 1)
    hubs = mesh.lines.nodes[halves][corner[halves]]
    row, shells = topology.shells.each(hubs)
    sides = table.of_shell[shells]
    ends = mesh.xyz[table.nodes[sides]]
    off = ends.mean(axis=2) - mesh.xyz[mesh.lines.nodes[halves][~corner[halves]]][row, None]
    reach = 0.15 * np.linalg.norm(ends[:, :, 1] - ends[:, :, 0], axis=-1)
    on, side = np.nonzero((sides >= 0) & (np.linalg.norm(off, axis=-1) < reach))
    edge[halves[row[on]]] = sides[on, side]
    return edge


def edge_points(topology: Topology) -> Points:
    """The rods and beams that lie along a plate's free edge."""
    mesh, table, edge = topology.mesh, topology.edges, edge_of_lines(topology)
    lines = np.flatnonzero(edge >= 0)
    lines = lines[table.kind[edge[lines]] == FREE]
    shell, nodes = table.shells.elements[table.shells.start[edge[lines]]], mesh.lines.nodes[lines]
    return Points(
        node=np.where(np.diff(topology.shells.start)[nodes] > 0, nodes, len(mesh.nodes)).min(axis=1),
        line=lines,
        shells=np.column_stack([shell, shell]),
        direction=unit(mesh.xyz[nodes[:, 1]] - mesh.xyz[nodes[:, 0]]),
        normal=mesh.frames(shell)[:, 2],
        joint=np.full(len(lines), FREE_EDGE, np.int8),
        angle=np.full(len(lines), np.nan),
    )
