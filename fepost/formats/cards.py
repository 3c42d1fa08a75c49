"""What the writers of solver cards take: plain records that refer to a mesh by index, in N and mm and global axes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fepost.arrays import Floats, Ints, area_vectors
from fepost.model.loading import CaseLoads
from fepost.model.mesh import INSTANCE_SPAN, Mesh, Numbering
from fepost.model.units import Units

ASSEMBLY = "ASSEMBLY"
"""The instance of the nodes that belong to an assembly itself."""


@dataclass(frozen=True, eq=False)
class LoadSet:
    """One case for the solver. The label is of plain letters, digits and underscores."""

    number: int
    label: str
    loads: CaseLoads


@dataclass(frozen=True, eq=False)
class RigidLink:
    """The translations of `nodes` follow `node` as a rigid body."""

    node: int
    nodes: Ints


@dataclass(frozen=True, eq=False)
class Fixed:
    nodes: Ints
    freedoms: Ints
    """(nodes, k): from 1 to 6, in each node's own axes."""


@dataclass(frozen=True, eq=False)
class GroundSprings:
    """One spring at each node."""

    nodes: Ints
    freedoms: Ints
    stiffness: Floats


@dataclass(frozen=True, eq=False)
class Constraints:
    links: Sequence[RigidLink] = ()
    fixed: Sequence[Fixed] = ()


def with_nodes(mesh: Mesh, xyz: Floats) -> Mesh:
    """The mesh with more nodes, whose indices and numbers follow its own. In an assembly they are the assembly's."""
    ids, instances = mesh.nodes.ids, mesh.nodes.instances
    first = int(ids[-1]) + 1
    if instances and instances[-1] != ASSEMBLY:
        first, instances = len(instances) * INSTANCE_SPAN + 1, (*instances, ASSEMBLY)
    numbers = Numbering(np.append(ids, first + np.arange(len(xyz))), instances)
    return replace(mesh, nodes=numbers, xyz=np.vstack([mesh.xyz, xyz]))


def node_axes(mesh: Mesh, nodes: Ints) -> Floats:
    """(n, 3, 3): the axes of each node's degrees of freedom, as rows."""
    axes, turned = np.tile(np.eye(3), (len(nodes), 1, 1)), mesh.output.turned_nodes
    is_turned = np.isin(nodes, turned)
    axes[is_turned] = mesh.output.node_axes[np.searchsorted(turned, nodes[is_turned])]
    return axes


def freedoms_along(mesh: Mesh, nodes: Ints, direction: Floats) -> Ints:
    """Each node's translation along this unit vector, from 1 to 3; 0 if none of its axes runs that way."""
    along = np.abs(node_axes(mesh, nodes) @ direction)
    return np.where(along.max(axis=1) > 1 - 1e-6, np.argmax(along, axis=1) + 1, 0)


def nodal_loads(mesh: Mesh, units: Units, loads: CaseLoads, with_pressures: bool = False) -> tuple[Ints, Floats]:
    """The loaded nodes, each once, and their (n, 6) forces and moments in `units`.

    With the pressures, each corner of a shell takes its own pressure on an equal share of the area.
    """
    total = np.zeros((len(mesh.nodes), 6))
    np.add.at(total, loads.nodes, loads.forces)
    if with_pressures:
        shares = mesh.corner_shares(loads.shells) * loads.pressures
        forces = shares[..., None] * area_vectors(mesh.corners(loads.shells))[:, None]
        np.add.at(total[:, :3], mesh.shells.nodes[loads.shells], forces)
    nodes = np.flatnonzero(total.any(axis=1))
    return nodes, total[nodes] / (units.force * np.repeat([1.0, units.length], 3)) + 0.0


def shell_pressures(units: Units, loads: CaseLoads) -> tuple[Ints, Floats]:
    """The shells that have a pressure, and its mean over the corners in `units`."""
    pressures = loads.pressures.mean(axis=1)
    is_loaded = np.abs(pressures) > 1e-12
    return loads.shells[is_loaded], pressures[is_loaded] / units.stress
