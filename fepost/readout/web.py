"""The web of a cruciform joint: stress at a point set off from both intersection lines."""

import numpy as np

from fepost.arrays import Floats, Ints, length
from fepost.errors import InputError
from fepost.geometry.joints import web_corner
from fepost.geometry.topology import Topology
from fepost.model.mesh import Mesh
from fepost.readout.lines import in_element_axes
from fepost.readout.stencil import Stencils

_CANDIDATES = 6


def web_stencil(
    topology: Topology, node: int, direction: Floats, normal: Floats, shift: float
) -> tuple[Stencils, Floats]:
    """The stencil, and the point that it reads: `shift` from each line.

    It interpolates between the centres of the shells round the web's node that encloses the point best,
    bilinearly on a regular mesh.
    """
    mesh = topology.mesh
    lines, first = web_corner(topology, node, direction, normal)
    point = mesh.xyz[node] + shift / length(np.cross(*lines)) * lines.sum(axis=0)
    to_corner_axes = np.linalg.pinv(lines)
    size = float(length(mesh.corners(first) - mesh.xyz[node]).max())
    near = topology.coplanar(topology.shells_within(point, 3 * size + shift), normal)
    near = near[((mesh.centres[near] - mesh.xyz[node]) @ to_corner_axes > 0).all(axis=1)]
    fans: list[tuple[Ints, Floats]] = []
    hubs = np.unique(mesh.shells.nodes[near])
    for hub in hubs[np.argsort(length(mesh.xyz[hubs] - point), kind="stable")].tolist():
        fan = topology.shells.at(hub)
        if len(fan) >= 3 and np.isin(fan, near).all() and len(fans) < _CANDIDATES:
            fans.append((fan, _weights((mesh.centres[fan] - point) @ to_corner_axes / size)))
    if not fans:
        cause = f"the web at node {mesh.nodes.label(node)} has too few elements round the read-out point."
        raise InputError("", cause, "Mesh the web t × t, at least two elements each way from the corner.")
    shells, weight = min(fans, key=lambda fan: round(float(np.abs(fan[1]).sum()), 4))
    return _stencil(mesh, node, shells, weight, direction, normal), point


def corner_stencil(topology: Topology, node: int, direction: Floats, normal: Floats) -> Stencils:
    """The nominal stress of the web: the mean of its shells in the corner."""
    _, shells = web_corner(topology, node, direction, normal)
    return _stencil(topology.mesh, node, shells, np.full(len(shells), 1 / len(shells)), direction, normal)


def _stencil(mesh: Mesh, node: int, shells: Ints, weight: Floats, direction: Floats, normal: Floats) -> Stencils:
    count, distance = len(shells), length(mesh.centres[shells] - mesh.xyz[node])
    start, axes = np.array([0, count]), in_element_axes(mesh, shells, direction, normal)
    return Stencils(start, shells, np.zeros(count, bool), distance, weight, weight, *axes, np.ones(count))


def _weights(offsets: Floats) -> Floats:
    """The weights that give a bilinear field's value at the origin; a linear one's where that is ill-posed."""
    u, v = offsets.T
    basis = np.column_stack([np.ones(len(u)), u, v, u * v])
    linear, bilinear = np.linalg.pinv(basis[:, :3])[0], np.linalg.pinv(basis)[0]
    return bilinear if len(u) >= 4 and np.abs(bilinear).sum() < 2 * np.abs(linear).sum() else linear
