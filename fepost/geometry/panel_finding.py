"""Panels as sets of shells: finding them, their outlines and corners, and what supports their sides."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fepost.arrays import Bools, Floats, Ints, dot, length, unit
from fepost.geometry.edges import FREE, INTERIOR, JOINT, Adjacency
from fepost.geometry.panels import SQUARE, Quadrilaterals
from fepost.geometry.quality import areas
from fepost.geometry.topology import Topology, by_node
from fepost.model.mesh import Mesh
from fepost.work import chunks, kernel

SUPPORTS = ("free", "face-plate", "stiffener", "plate")
"""Weakest first. A face plate is a line element on a plate's edge, and a stiffener has plating on both sides."""
UNSUPPORTED, FACE_PLATE, STIFFENER, PLATE = range(4)

MOST_SKEW, QUIET_SKEW = 30.0, 5.0
"""Degrees off a right angle up to which four corners make a skewed rectangle, and a true one."""
LEAST_CORNER = 15.0
MOST_SLOPE = 5.0
"""Degrees from the panel's own plane, beyond which a shell makes it curved."""
LEAST_SECTION = 10.0
"""In mm². A line element with less is only there to give a stress."""


@dataclass(frozen=True, eq=False)
class PanelSet:
    plating: Adjacency
    outline: Adjacency
    """The nodes in order round each outer edge."""
    shell_area: Floats
    """For each entry of `plating`."""
    corners: Ints
    """(n, 4) nodes. A triangle repeats the one at the end of its longest median."""
    quads: Quadrilaterals
    centre: Floats
    area: Floats
    covered: Floats
    """The area inside the outline, over that between the corners."""
    shape: np.ndarray
    four_sided: Bools
    rise: Floats
    """How far it is out of flat."""
    supports: Ints
    """(n, 4): for sides 1-2, 2-3, 3-4 and 4-1, an index into SUPPORTS."""
    lines: Ints
    """(n, 4): the smallest line element on each side, or -1."""
    opening: Floats
    """(n, 2): the extent of the openings along a and b."""
    rim: Floats
    """The least section of the line elements round the openings; 0 if an edge there has none."""
    crossed: Bools
    """Whether a stiffener or a plate stands on it without dividing it."""
    goes_on: Bools
    """Whether the plating goes on beyond a side with nothing on it, as it can where the corners are given."""

    def __len__(self) -> int:
        return len(self.area)

    @cached_property
    def owner(self) -> Ints:
        """The panel of each entry of `plating`."""
        return _owners(self.plating.start)

    def over_shells(self, operation: np.ufunc, values: Floats) -> Floats:
        """Reduce a value of each entry of `plating` to one of each panel."""
        return operation.reduceat(values, self.plating.start[:-1])


def line_areas(mesh: Mesh) -> Floats:
    """Each line element's section at its smaller end; NaN if unknown."""
    own = [min((section.area for section in one.sections), default=np.nan) for one in mesh.properties]
    return np.array(own, float)[mesh.lines.property]


def panel_numbers(topology: Topology) -> Ints:
    """Each shell's panel: the plating between line elements, plates at an angle and free edges."""
    edges = topology.edges
    return edges.regions((edges.kind == JOINT) | edges.has_line)


def found_panels(topology: Topology, among: Bools) -> PanelSet | None:
    """The panels that have one of these shells, with `a` along the longer side."""
    number = panel_numbers(topology)
    wanted = np.zeros(number.max(initial=-1) + 1, bool)
    wanted[number[among & np.isfinite(topology.normals[:, 0])]] = True
    if not wanted.any():
        return None
    every = by_node(number[:, None], len(wanted))
    sizes = np.diff(every.start)
    plating = Adjacency(np.append(0, np.cumsum(sizes[wanted])), every.elements[np.repeat(wanted, sizes)])
    return measured(topology, plating)


def _owners(start: Ints) -> Ints:
    return np.repeat(np.arange(len(start) - 1), np.diff(start))


def _firsts(keys: Ints) -> Ints:
    """Where each run of equal keys starts."""
    return np.flatnonzero(np.diff(keys, prepend=-1))


@kernel
def _walk(partner: Ints) -> tuple[Ints, Ints]:
    """Edges' ends, 2·edge + end, in order round each loop; and the loop of each."""
    count = len(partner) // 2
    order, loop, seen = np.empty(count, np.int64), np.empty(count, np.int64), np.zeros(count, np.bool_)
    done = loops = 0
    for first in range(count):
        end = 2 * first
        loops += not seen[first]
        while not seen[end >> 1]:
            seen[end >> 1], order[done], loop[done] = True, end, loops - 1
            done += 1
            end = partner[end ^ 1]
    return order, loop


@dataclass(frozen=True, eq=False)
class _Boundary:
    """The edges round panels, in order round each loop."""

    panel: Ints
    edge: Ints
    tail: Ints
    head: Ints
    outer: Bools
    enclosed: Floats
    """(panels, 3): the area inside each outer loop, along the normal that it runs round."""
    crossed: Bools


def _boundary(topology: Topology, plating: Adjacency, found: bool) -> _Boundary:
    edges, xyz, count = topology.edges, topology.mesh.xyz, len(plating.start) - 1
    barrier, sides = (edges.kind != INTERIOR) | edges.has_line, edges.of_shell[plating.elements]
    entry, side = np.nonzero((sides >= 0) & (barrier[sides] | (not found)))
    keys, times = np.unique(_owners(plating.start)[entry] * len(edges) + sides[entry, side], return_counts=True)
    panel, edge = np.divmod(keys, len(edges))
    crossed = np.bincount(panel[(times == 2) & barrier[edge]], minlength=count) > 0
    panel, edge = panel[times % 2 == 1], edge[times % 2 == 1]
    ends = edges.nodes[edge].ravel()
    # An even number of a panel's edges meet at each node, so neighbours in this order pair off.
    by_place = np.argsort(np.repeat(panel, 2) * len(xyz) + ends, kind="stable")
    partner = np.empty_like(by_place)
    partner[by_place] = by_place.reshape(-1, 2)[:, ::-1].ravel()
    order, loop = _walk(partner)
    panel, edge, tail, head = panel[order >> 1], edge[order >> 1], ends[order], ends[order ^ 1]
    first = _firsts(loop)
    origin = xyz[tail[first]][loop]
    inside = np.add.reduceat(np.cross(xyz[tail] - origin, xyz[head] - origin), first) / 2
    ranked = np.lexsort((-length(inside), panel[first]))
    largest = ranked[_firsts(panel[first][ranked])]
    enclosed = np.zeros((count, 3))
    enclosed[panel[first][largest]] = inside[largest]
    return _Boundary(panel, edge, tail, head, np.isin(loop, largest), enclosed, crossed)


def _sense(vectors: Floats) -> tuple[Ints, Bools]:
    """The global axis that each vector mostly follows, and whether it runs against it."""
    axis = np.argmax(np.abs(vectors) * [1.002, 1.001, 1], axis=1)
    return axis, vectors[np.arange(len(axis)), axis] < 0


def _corners(mesh: Mesh, boundary: _Boundary, fallback: Ints) -> tuple[Ints, Ints]:
    """Each outline's four corners nearest a right angle, and how many of them are real.

    Of corners that are as square, the outermost come first, so that those of a slot in an edge are passed over.
    """
    xyz, count = mesh.xyz, len(fallback)
    panel, tail, head = (one[boundary.outer] for one in (boundary.panel, boundary.tail, boundary.head))
    onward, first = unit(xyz[head] - xyz[tail]), _firsts(panel)
    before = np.arange(len(panel)) - 1
    before[first] += np.diff(first, append=len(panel))
    sine = dot(np.cross(onward[before], onward), unit(boundary.enclosed)[panel])
    turn = np.degrees(np.arctan2(sine, dot(onward[before], onward)))
    real = np.flatnonzero(turn > LEAST_CORNER)
    at, off_square = xyz[tail[real]], np.round(np.maximum(np.abs(turn[real] - 90), QUIET_SKEW), 1)
    edge = length(xyz[head] - xyz[tail])
    middle = np.column_stack([np.bincount(panel, edge * one, count) for one in (xyz[head] + xyz[tail]).T])
    reach = np.round(length(at - middle[panel[real]] / (2 * np.bincount(panel, edge, count))[panel[real], None]))
    real = real[np.lexsort((*at.T, -reach, off_square, panel[real]))]
    real = np.sort(real[np.arange(len(real)) - np.searchsorted(panel[real], panel[real]) < 4])
    number, corners = np.bincount(panel[real], minlength=count), fallback.copy()
    some = np.flatnonzero(number >= 3)
    corners[some] = tail[real][np.searchsorted(panel[real], some)[:, None] + np.arange(4) % number[some, None]]
    three = corners[number == 3, :3]
    start, end = xyz[three], xyz[np.roll(three, -1, axis=1)]
    # Between equal sides their place decides, and not the nodes' numbers.
    keys = [*np.moveaxis(np.round(start + end), -1, 0), np.round(length(end - start), 1)]
    shortest = np.asarray(np.lexsort(keys), int)[:, 0]
    corners[number == 3] = np.take_along_axis(three, (shortest[:, None] + [1, 2, 2, 0]) % 3, axis=1)
    return _ordered(xyz, corners), number


def _ordered(xyz: Floats, corners: Ints) -> Ints:
    """Start at a corner that follows from the place alone, with the longer pair of sides first."""
    sides = xyz[np.roll(corners, -1, axis=1)] - xyz[corners]
    ratio = length(sides[:, 1::2]).sum(axis=1) / length(sides[:, ::2]).sum(axis=1)
    earlier = _sense(sides[:, 1] - sides[:, 3])[0] < _sense(sides[:, 0] - sides[:, 2])[0]
    return _turned(xyz, corners, np.where(np.abs(ratio - 1) < SQUARE / 2, earlier, ratio > 1))


def _turned(xyz: Floats, corners: Ints, which: Bools) -> Ints:
    """Put the other pair of sides first in some, and make the sides of all run with the global axes."""
    corners = np.where(which[:, None], corners[:, [1, 2, 3, 0]], corners)
    for mirror in ([1, 0, 3, 2], [3, 2, 1, 0]):
        way = xyz[corners[:, 2]] + xyz[corners[:, mirror[0]]] - xyz[corners[:, 0]] - xyz[corners[:, mirror[2]]]
        corners = np.where(_sense(way)[1][:, None], corners[:, mirror], corners)
    return corners


def _supports(topology: Topology, boundary: _Boundary, quads: Quadrilaterals) -> dict[str, np.ndarray]:
    """The fields of `PanelSet` that say what lies on its edges."""
    mesh, edges, count, panel = topology.mesh, topology.edges, len(quads.a), boundary.panel
    section = np.append(np.nan_to_num(line_areas(mesh), nan=np.inf), 0)
    ascending = np.argsort(section[:-1], kind="stable")
    ascending = ascending[edges.of_line[ascending] >= 0]
    largest = np.full(len(edges), -1, np.int32)
    largest[edges.of_line[ascending]] = ascending
    line, kind, outer = largest[boundary.edge], edges.kind[boundary.edge], boundary.outer
    rows = [kind == JOINT, (kind != FREE) & (line >= 0), section[line] >= LEAST_SECTION]
    support = np.select(rows, [PLATE, STIFFENER, FACE_PLATE], UNSUPPORTED)
    tail, head = (
        np.einsum("nij,nj->ni", quads.frame[panel, :2], mesh.xyz[nodes] - quads.centre[panel])
        for nodes in (boundary.tail, boundary.head)
    )
    distance = np.empty((len(panel), 4))
    for side in range(4):
        start = quads.corners[panel, side, :2]
        run, off = quads.corners[panel, (side + 1) % 4, :2] - start, (tail + head) / 2 - start
        distance[:, side] = length(off - run * np.clip(dot(off, run) / np.maximum(dot(run, run), 1e-12), 0, 1)[:, None])
    slot = 4 * panel + np.argmin(distance, axis=1)
    share = np.bincount((4 * slot + support)[outer], length(head - tail)[outer], 16 * count).reshape(count, 4, 4)
    # A scallop does not free a side.
    supports = np.argmax(share > 0.1 * share.sum(axis=2, keepdims=True), axis=2)
    supports[(quads.corners == np.roll(quads.corners, -1, axis=1)).all(axis=2)] = PLATE
    lined = np.flatnonzero(outer & (support == supports.ravel()[slot]) & np.isin(support, (FACE_PLATE, STIFFENER)))
    lined = lined[np.lexsort((-line[lined], -section[line[lined]]))]
    lines, rim = np.full(4 * count, -1), np.full(count, np.inf)
    lines[slot[lined]] = line[lined]
    np.minimum.at(rim, panel[~outer], np.nan_to_num(section[line[~outer]], posinf=0))
    low, high = np.full((2, count, 2), np.nan)
    np.fmin.at(low, panel[~outer], tail[~outer])
    np.fmax.at(high, panel[~outer], tail[~outer])
    inside = np.bincount(
        slot[outer], (length(head - tail) * (kind == INTERIOR) * (line < 0))[outer], 4 * count
    ).reshape(count, 4)
    goes_on = (inside > share.sum(axis=2) / 2).any(axis=1)
    return {
        "supports": supports,
        "lines": lines.reshape(count, 4),
        "opening": high - low,
        "rim": rim,
        "goes_on": goes_on,
    }


def measured(topology: Topology, plating: Adjacency, corners: Ints | None = None) -> PanelSet:
    """The panels of these shells. Given `corners`, each is taken to be the flat quadrilateral between them."""
    mesh, shells, first = topology.mesh, plating.elements, plating.start[:-1]
    owner, named = _owners(plating.start), corners is not None
    boundary, real = _boundary(topology, plating, not named), np.full(len(first), 4)
    if corners is None:
        corners, real = _corners(mesh, boundary, mesh.shells.nodes[shells[first]])
    quads = Quadrilaterals.through(mesh.xyz[corners])
    on_edges = _supports(topology, boundary, quads)
    along, across = (on_edges["supports"] == STIFFENER).reshape(-1, 2, 2).sum(axis=1).T
    if not named and (crosswise := (quads.a == quads.b) & (across > along)).any():
        # A square lies along its stiffeners.
        corners = _turned(mesh.xyz, corners, crosswise)
        quads = Quadrilaterals.through(mesh.xyz[corners])
        on_edges = _supports(topology, boundary, quads)
    shell_area, height, flatness = np.empty((3, len(shells)))
    for part in chunks(len(shells), 50_000):
        normal = quads.frame[owner[part], 2]
        shell_area[part] = areas(mesh, shells[part])
        height[part] = dot(mesh.centres[shells[part]] - quads.centre[owner[part]], normal)
        flatness[part] = np.abs(dot(topology.normals[shells[part]], normal))
    area = np.add.reduceat(shell_area, first)
    warp = np.ptp(quads.corners[..., 2], axis=1)
    rise = np.maximum(np.maximum.reduceat(np.abs(height), first), warp)
    with np.errstate(divide="ignore", invalid="ignore"):
        covered = np.maximum(area, length(boundary.enclosed)) / quads.area()
    holed = np.bincount(boundary.panel[~boundary.outer], minlength=len(first)) > 0
    if named:
        holed &= length(boundary.enclosed) > 1.0001 * area
    skew, filled = quads.skew(), named | (np.abs(covered - 1) <= 0.05)
    curved = (np.minimum.reduceat(flatness, first) < np.cos(np.radians(MOST_SLOPE))) & (not named)
    four_sided = (real == 4) & filled & (skew <= MOST_SKEW) & ~curved
    shapes = {
        "curved": curved,
        "holed": holed,
        "rectangular": four_sided & (skew <= QUIET_SKEW),
        "skewed": four_sided,
        "triangular": (real == 3) & filled,
        "irregular": (real == 4) & (covered > 0.5) & (covered < 4),
    }
    centroid = np.column_stack([np.add.reduceat(mesh.centres[shells, i] * shell_area, first) / area for i in range(3)])
    outline = np.bincount(boundary.panel[boundary.outer], minlength=len(first))
    return PanelSet(
        plating=plating,
        outline=Adjacency(np.append(0, np.cumsum(outline)), boundary.tail[boundary.outer]),
        shell_area=shell_area,
        corners=corners,
        quads=quads,
        centre=np.where(four_sided[:, None], quads.centre, centroid),
        area=area,
        covered=covered,
        shape=np.select(list(shapes.values()), list(shapes), "formless"),
        four_sided=four_sided,
        rise=rise,
        crossed=boundary.crossed,
        **on_edges,
    )
