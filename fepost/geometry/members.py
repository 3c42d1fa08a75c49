"""The members of a hull that a drawing shows one at a time: frames, bulkheads, girders, decks and sloping plates."""

from dataclasses import dataclass, replace

import numpy as np

from fepost.arrays import Floats, Ints, dot, length, spelled, unit
from fepost.geometry.edges import JOINT
from fepost.geometry.near import pieces
from fepost.geometry.topology import Topology

SQUARE = float(np.cos(np.radians(15.0)))
"""A plate that leans less than 15° is drawn as seen along the axis, as a cambered deck is."""
STRAIGHT = float(np.cos(np.radians(8.0)))
"""A plate goes on over a joint only if it turns less there, so that a topside tank's slope is not the deck."""
SAME_PLANE = 30.0
"""In mm."""
MAX_STRIP, MIN_STRIPS = 2000.0, 5
"""The breadth in mm of a corrugation's web or flange, and how many of them make a corrugated bulkhead."""


@dataclass(frozen=True, eq=False)
class Member:
    name: str
    shells: Ints
    area: float
    axes: Floats
    """Of its drawing, as rows: to the right, upwards, and towards the eye."""


def _grouped(labels: Ints) -> list[Ints]:
    """The indices of each label from 0 up."""
    return np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels))[:-1])


def _plates(topology: Topology, facing: Ints) -> Ints:
    """Each shell's smooth plate. A bilge is parted where it turns from facing down to facing sideways."""
    edges, normals = topology.edges, topology.normals
    folds = np.column_stack([np.abs(dot(normals, normals[other])) < STRAIGHT for other in edges.across.T])
    is_cut = (facing[edges.across] != facing[:, None]) | (folds & (edges.kind[edges.of_shell] == JOINT))
    return replace(edges, across=np.where(is_cut, -1, edges.across)).regions()


def _corrugated(topology: Topology, plate: Ints, areas: Floats) -> list[Ints]:
    """The shells of each chain of narrow strips that are folded to each other, if it is thin along one axis."""
    edges, mesh, count = topology.edges, topology.mesh, int(plate.max()) + 1
    folds = np.flatnonzero((edges.kind == JOINT) & (np.diff(edges.shells.start) == 2))
    ends = np.sort(plate[edges.shells.elements[edges.shells.start[folds, None] + np.arange(2)]], axis=1)
    pairs, row = np.unique(ends, axis=0, return_inverse=True)
    sides = mesh.xyz[edges.nodes[folds]]
    span = np.bincount(row.ravel(), length(sides[:, 1] - sides[:, 0]), len(pairs))
    plate_areas = np.bincount(plate, areas)
    narrow = plate_areas[pairs] / span[:, None] < np.minimum(MAX_STRIP, span[:, None] / 2)
    is_strip = np.isin(np.arange(count), pairs[narrow])
    chain = pieces(count, pairs[narrow.any(axis=1)])
    is_mostly_strips = np.bincount(chain, plate_areas * is_strip) > np.bincount(chain, plate_areas) / 2
    firsts = np.flatnonzero(is_mostly_strips & (np.bincount(chain, is_strip) >= MIN_STRIPS))
    chains = (np.flatnonzero(chain[plate] == first) for first in firsts)
    extents = ((shells, np.sort(np.ptp(mesh.centres[shells], axis=0))) for shells in chains)
    return [shells for shells, extent in extents if extent[0] < 0.35 * extent[1]]


def _ship_axes(topology: Topology, up: Floats) -> Floats:
    """Forward, athwartships and up, as rows. The ship runs along x, unless most stiffeners run the other level way."""
    mesh, vertical = topology.mesh, int(np.argmax(np.abs(up)))
    first, second = (axis for axis in range(3) if axis != vertical)
    runs = np.abs(np.diff(mesh.xyz[mesh.lines.nodes], axis=1)[:, 0]).sum(axis=0)
    forward = np.eye(3)[second if runs[second] > 1.5 * runs[first] else first]
    upward = np.eye(3)[vertical] * np.sign(up[vertical])
    return np.array([forward, np.cross(upward, forward), upward])


def _member(topology: Topology, shells: Ints, area: float, normal: Floats, ship: Floats, size: Floats) -> Member:
    """`size` is the whole model's, along the ship's axes."""
    centres, facing = topology.mesh.centres[shells], int(np.argmax(np.abs(ship @ normal)))
    if abs(ship[facing] @ normal) < SQUARE:
        eye = normal * (1 if normal @ (ship[2] - 0.01 * ship[1] - 0.001 * ship[0]) > 0 else -1)
        right = unit(np.cross(ship[2], eye))
        right *= 1 if right @ (ship[0] - 0.5 * ship[1]) > 0 else -1
        upward = np.cross(eye, right)
        upward *= 1 if upward @ ship[2] > 0 else -1
        name = f"Sloping plate at {spelled((centres.min(axis=0) + centres.max(axis=0)) / 2, 0)}"
        return Member(name, shells, area, np.array([right, upward, np.cross(right, upward)]))
    axis, extent = int(np.argmax(np.abs(ship[facing]))), np.ptp(centres @ ship.T, axis=0)
    folded = np.abs(topology.normals[shells, axis]) < SQUARE
    if facing == 0:
        kind = "Bulkhead" if area > 0.55 * size[1] * size[2] or folded.mean() > 0.2 else "Frame"
    elif facing == 1:
        kind = "Side or longitudinal bulkhead" if extent[2] > 0.4 * size[2] and area > 0.25 * size[0] * size[2] else ""
        kind = kind or "Girder"
    else:
        kind = "Deck or bottom" if area > 0.3 * size[0] * size[1] else "Stringer or platform"
    right, upward = [(-ship[1], ship[2]), (ship[0], ship[2]), (ship[0], ship[1])][facing]
    at = np.median(centres[folded, axis] if folded.mean() > 0.3 else centres[:, axis])
    name = f"{kind} at {'xyz'[axis]} = {round(at) + 0}"
    return Member(name, shells, area, np.array([right, upward, np.cross(right, upward)]))


def find_members(topology: Topology, up: Floats) -> list[Member]:
    """Plates in one plane are one member. Transverse members come first, then longitudinal ones, then level ones."""
    mesh, normals = topology.mesh, np.nan_to_num(topology.normals).astype(float)
    if not len(mesh.shells):
        return []
    xyz, nodes = topology.shape
    areas = length(np.cross(xyz[nodes[:, 2]] - xyz[nodes[:, 0]], xyz[nodes[:, 3]] - xyz[nodes[:, 1]])) / 2
    facing = np.argmax(np.abs(normals) * [1.0, 1.12, 1.25], axis=1)  # so that a warped 45° plate faces one way
    normals *= np.sign(np.take_along_axis(normals, facing[:, None], axis=1))
    plate, is_left = _plates(topology, facing), length(normals) > 0
    found = []
    for shells in _corrugated(topology, plate, areas):
        found.append((shells, np.eye(3)[np.argmin(np.ptp(mesh.centres[shells], axis=0))]))
        is_left[shells] = False
    planes: dict[tuple[float, ...], list[tuple[float, Ints, Floats]]] = {}
    for shells in _grouped(plate):
        if len(shells) and is_left[shells[0]]:
            normal = unit(areas[shells] @ normals[shells])
            normal = np.eye(3)[np.argmax(normal)] if normal.max() > SQUARE else normal
            offset = float(np.sort(dot(mesh.centres[shells], normal))[len(shells) // 2])
            planes.setdefault(tuple(np.round(normal, 2)), []).append((offset, shells, normal))
    for plates in planes.values():
        plates.sort(key=lambda entry: entry[0])
        starts = np.flatnonzero(np.diff([offset for offset, _, _ in plates], prepend=-np.inf) > SAME_PLANE)
        for start, end in zip(starts, [*starts[1:], len(plates)], strict=True):
            found.append((np.sort(np.concatenate([shells for _, shells, _ in plates[start:end]])), plates[start][2]))
    ship = _ship_axes(topology, up)
    size = np.abs(ship) @ np.ptp(mesh.centres, axis=0)

    def order(entry: tuple[Ints, Floats]) -> tuple[int, float]:
        along = np.abs(ship @ entry[1])
        facing = int(np.argmax(along))
        return facing if along.max() > SQUARE else 3, float(np.median(mesh.centres[entry[0]] @ np.abs(ship[facing])))

    found.sort(key=order)
    return [_member(topology, shells, float(areas[shells].sum()), normal, ship, size) for shells, normal in found]


def plate_fields(topology: Topology, by_stiffeners: bool = True) -> Ints:
    """Each shell's field of one thickness, numbered from 0. With `by_stiffeners`, joints and stiffeners part fields."""
    edges, thickness = topology.edges, topology.mesh.shells.thickness
    alike = replace(edges, across=np.where(thickness[edges.across] == thickness[:, None], edges.across, -1))
    return alike.regions((edges.kind == JOINT) | edges.has_line if by_stiffeners else None)
