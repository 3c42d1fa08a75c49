"""The size and shape of shell elements."""

import numpy as np

from fepost.arrays import Bools, Floats, Ints, area_vectors, length
from fepost.geometry.topology import Topology
from fepost.model.mesh import Mesh
from fepost.work import kernel

SIZE_SLACK = 1.02
"""Coordinates are rounded in decks, so an element 2% over a limit still meets it."""
ANGLE_SLACK = 0.1
_MID_SIDE_KINDS = ("8", "6")


def areas(mesh: Mesh, shells: Ints) -> Floats:
    return length(area_vectors(mesh.corners(shells)))


@kernel
def _shapes(xyz: Floats, nodes: Ints, low: float, high: float, longest: Floats, distorted: Bools) -> None:
    """Fill each shell's longest side, and mark the quads with a corner whose cosine lies outside low to high."""
    for shell in range(len(nodes)):
        most = 0.0
        for corner in range(4):
            before, here, after = nodes[shell, (corner + 3) & 3], nodes[shell, corner], nodes[shell, (corner + 1) & 3]
            product = square_u = square_v = 0.0
            for axis in range(3):
                u, v = xyz[before, axis] - xyz[here, axis], xyz[after, axis] - xyz[here, axis]
                product, square_u, square_v = product + u * v, square_u + u * u, square_v + v * v
            most = max(most, square_u)
            if nodes[shell, 2] != nodes[shell, 3] and not low <= product / np.sqrt(square_u * square_v) <= high:
                distorted[shell] = True
        longest[shell] = np.sqrt(most)


def _faults(topology: Topology, shells: Ints | slice, angles: tuple[float, float]) -> tuple[Floats, dict[str, Bools]]:
    """The shells' longest sides, and what is wrong with them at any size."""
    low, high = np.cos(np.radians([min(angles[1] + ANGLE_SLACK, 180), max(angles[0] - ANGLE_SLACK, 0)]))
    mesh, (xyz, nodes) = topology.mesh, topology.shape
    nodes = nodes[shells]
    longest, distorted = np.empty(len(nodes), np.float32), np.zeros(len(nodes), bool)
    _shapes(xyz, nodes, low, high, longest, distorted)
    second_order = np.array([any(digit in kind for digit in _MID_SIDE_KINDS) for kind in mesh.kinds], bool)
    return longest, {
        "are triangles": mesh.is_triangle(shells),
        "have mid-side nodes": second_order[mesh.shells.kind[shells]],
        f"have corners outside {angles[0]:g}° to {angles[1]:g}°": distorted,
    }


def zone_faults(topology: Topology, node: int, rings: int, size: float, angles: tuple[float, float]) -> list[str]:
    """How the mesh within `rings` elements of a node falls short of a fine zone of four-node shells."""
    mesh = topology.mesh
    outwards, ends = topology.rings(node, rings)
    shells = np.sort(outwards)
    longest, wrongs = _faults(topology, shells, angles)
    distance = length(np.einsum("sci->si", mesh.corners(shells)) / 4 - mesh.xyz[node])
    too_large = {f"are larger than {size:.4g} mm, up to {longest.max():.4g} mm": ~fits(longest, size)}
    faults = []
    for what, wrong in (too_large | wrongs).items():
        if wrong.any():
            nearest = mesh.shells.numbers.label(shells[wrong][np.argmin(distance[wrong])])
            faults.append(f"{np.count_nonzero(wrong)} of {len(shells)} shells {what} (nearest: {nearest})")
    lines = topology.lines.at(mesh.shells.nodes[outwards[: ends[max(rings - 2, 0)]]].ravel())
    row, at_start = topology.shells.each(mesh.lines.nodes[lines, 0])
    has_end = (mesh.shells.nodes[at_start] == mesh.lines.nodes[lines[row], 1, None]).any(axis=1)
    stiffeners = lines[np.bincount(row[has_end], minlength=len(lines)) > 1].tolist()
    if stiffeners:
        example = mesh.lines.numbers.label(stiffeners[0])
        faults.append(f"{len(stiffeners)} line elements stand for stiffeners that should be shells (such as {example})")
    return faults


def longest_side(topology: Topology, shells: Ints) -> float:
    corners = topology.mesh.corners(shells)
    return float(length(corners - np.roll(corners, 1, axis=1)).max(initial=0.0))


def fits(side: Floats, size: Floats | float) -> Bools:
    """Whether a side is no longer than a rule allows."""
    return side.astype(float) <= SIZE_SLACK * size


@kernel
def _spread(nodes: Ints, at_shell: Floats, at_node: Floats, rings: int) -> None:
    """Raise each node's value to the largest of the shells within so many rings."""
    for ring in range(rings):
        for shell in range(len(nodes) if ring else 0):
            a, b, c, d = nodes[shell, 0], nodes[shell, 1], nodes[shell, 2], nodes[shell, 3]
            at_shell[shell] = max(max(at_node[a], at_node[b]), max(at_node[c], at_node[d]))
        changed = False
        for shell in range(len(nodes)):
            for corner in range(4):
                if at_shell[shell] > at_node[nodes[shell, corner]]:
                    at_node[nodes[shell, corner]], changed = at_shell[shell], True
        if ring and not changed:
            break


def stiffeners(topology: Topology) -> Ints:
    """The line elements that lie between shells, not on a free edge."""
    table = topology.edges
    lines = np.flatnonzero(table.of_line >= 0)
    return lines[table.shells.start[table.of_line[lines] + 1] - table.shells.start[table.of_line[lines]] > 1]


def zone_sizes(topology: Topology, rings: int, angles: tuple[float, float]) -> Floats:
    """`zone_faults` for every node at once: the longest side in its zone, or infinity where there is another fault."""
    mesh = topology.mesh
    longest, wrongs = _faults(topology, slice(None), angles)
    for wrong in wrongs.values():
        longest[wrong] = np.inf
    sizes = np.zeros(len(mesh.nodes), np.float32)
    sizes[mesh.lines.nodes[stiffeners(topology)]] = np.inf
    _spread(topology.shape[1], longest, sizes, rings)
    return sizes
