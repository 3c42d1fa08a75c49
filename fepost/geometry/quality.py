"""The size and shape of shell elements."""

from dataclasses import dataclass

import numpy as np

from fepost.arrays import Floats, Ints, dot, length, unit
from fepost.geometry.topology import Topology
from fepost.model.mesh import Mesh

SIZE_SLACK = 1.02
"""Coordinates are rounded in decks, so an element 2% over a limit still meets it."""
_MID_SIDE_KINDS = ("8", "6")


@dataclass(frozen=True)
class Shapes:
    longest_side: Floats
    smallest_angle: Floats
    """In degrees."""
    largest_angle: Floats


def shapes(mesh: Mesh, shells: Ints) -> Shapes:
    corners, triangle = mesh.corners(shells), mesh.is_triangle(shells)
    sides = np.roll(corners, -1, axis=1) - corners
    sides[triangle, 2] = sides[triangle, 3]
    before = np.roll(sides, 1, axis=1)
    angles = np.degrees(np.arccos(np.clip(-dot(unit(sides), unit(before)), -1, 1)))
    angles[triangle, 3] = angles[triangle, 2]
    return Shapes(length(sides).max(axis=1), angles.min(axis=1), angles.max(axis=1))


def areas(mesh: Mesh, shells: Ints) -> Floats:
    corners = mesh.corners(shells)
    return length(np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])) / 2


def zone_faults(topology: Topology, node: int, rings: int, size: float, angles: tuple[float, float]) -> list[str]:
    """How the mesh within `rings` elements of a node falls short of a fine zone of four-node shells."""
    mesh = topology.mesh
    shells = topology.patch(node, rings)
    shape, triangle = shapes(mesh, shells), mesh.is_triangle(shells)
    distortion = np.where(triangle, 0, np.maximum(angles[0] - shape.smallest_angle, shape.largest_angle - angles[1]))
    second_order = np.array([any(digit in kind for digit in _MID_SIDE_KINDS) for kind in mesh.kinds])
    distance = length(mesh.centres[shells] - mesh.xyz[node])
    faults = []
    for what, wrong in (
        (
            f"are larger than {size:.4g} mm, up to {shape.longest_side.max():.4g} mm",
            shape.longest_side > SIZE_SLACK * size,
        ),
        ("are triangles", triangle),
        ("have mid-side nodes", second_order[mesh.shells.kind[shells]]),
        (f"have corners outside {angles[0]:g}° to {angles[1]:g}°", distortion > 0.1),
    ):
        if wrong.any():
            nearest = mesh.shells.numbers.label(shells[wrong][np.argmin(distance[wrong])])
            faults.append(f"{np.count_nonzero(wrong)} of {len(shells)} shells {what} (nearest: {nearest})")
    lines = topology.lines.at(np.unique(mesh.shells.nodes[topology.patch(node, rings - 1)]))
    stiffeners = [line for line in lines.tolist() if len(topology.shells_on(*mesh.lines.nodes[line].tolist())) > 1]
    if stiffeners:
        example = mesh.lines.numbers.label(stiffeners[0])
        faults.append(f"{len(stiffeners)} line elements stand for stiffeners that should be shells (such as {example})")
    return faults
