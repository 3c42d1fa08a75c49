"""Panels as sets of shells: finding them, their outlines and corners, and what supports their sides."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fepost.arrays import Bools, Floats, Ints, dot, length
from fepost.geometry.edges import FREE, INTERIOR, JOINT, Adjacency
from fepost.geometry.panel_outlines import QUIET_SKEW, Boundary, boundary_of, corners_of, owners, turned_corners
from fepost.geometry.panels import Quadrilaterals
from fepost.geometry.quality import areas
from fepost.geometry.topology import Topology, by_node
from fepost.model.mesh import Mesh
from fepost.work import chunks

SUPPORTS = ("free", "face-plate", "stiffener", "plate")
"""Weakest first. A face plate is a line element on a plate's edge, and a stiffener has plating on both sides."""
UNSUPPORTED, FACE_PLATE, STIFFENER, PLATE = range(4)

MAX_SKEW = 30.0
"""Degrees off a right angle up to which four corners make a skewed rectangle."""
MAX_SLOPE = 5.0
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
    outer_shape: np.ndarray
    """The shape that it would have without its openings."""
    outer_area: Floats
    """With its openings."""
    corner_count: Ints
    """How many of `corners` are real."""
    four_sided: Bools
    rise: Floats
    """How far it is out of flat."""
    supports: Ints
    """(n, 4): for sides 1-2, 2-3, 3-4 and 4-1, an index into SUPPORTS."""
    lines: Ints
    """(n, 4): the smallest line element on each side, or -1."""
    opening: Floats
    """(n, 2): the extent of the openings along a and b."""
    openings: Ints
    opening_nodes: Adjacency
    reinforced: Bools
    """Whether a line element or a plate lies on every edge of its openings."""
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
        return owners(self.plating.start)

    def entries(self, row: int) -> slice:
        """One panel's entries of `plating`."""
        return slice(self.plating.start[row], self.plating.start[row + 1])

    def in_plane(self, row: int, xyz: Floats) -> Floats:
        """Global points (..., 3) as x and y from one panel's centre."""
        return (xyz - self.quads.centre[row]) @ self.quads.frame[row, :2].T

    def over_shells(self, operation: np.ufunc, values: np.ndarray) -> np.ndarray:
        """Reduce a value of each entry of `plating` to one of each panel."""
        return operation.reduceat(values, self.plating.start[:-1])


def line_areas(mesh: Mesh) -> Floats:
    """Each line element's section at its smaller end; NaN if unknown."""
    of_property = [min((section.area for section in card.sections), default=np.nan) for card in mesh.properties]
    return np.array(of_property, float)[mesh.lines.property]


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


def _supports(topology: Topology, boundary: Boundary, quads: Quadrilaterals) -> dict[str, np.ndarray]:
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
        "reinforced": np.bincount(panel[~outer & (support == UNSUPPORTED)], minlength=count) == 0,
        "goes_on": goes_on,
    }


def measured(topology: Topology, plating: Adjacency, corners: Ints | None = None) -> PanelSet:
    """The panels of these shells. Given `corners`, each is taken to be the flat quadrilateral between them."""
    mesh, shells, first = topology.mesh, plating.elements, plating.start[:-1]
    owner, named = owners(plating.start), corners is not None
    boundary, real = boundary_of(topology, plating, not named), np.full(len(first), 4)
    if corners is None:
        corners, real = corners_of(mesh, boundary, mesh.shells.nodes[shells[first]])
    quads = Quadrilaterals.through(mesh.xyz[corners])
    on_edges = _supports(topology, boundary, quads)
    along, across = (on_edges["supports"] == STIFFENER).reshape(-1, 2, 2).sum(axis=1).T
    if not named and (crosswise := (quads.a == quads.b) & (across > along)).any():
        # A square lies along its stiffeners.
        corners = turned_corners(mesh.xyz, corners, crosswise)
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
    inner = np.bincount(boundary.panel[~boundary.outer], minlength=len(first))
    holed = inner > 0
    if named:
        holed &= length(boundary.enclosed) > 1.0001 * area
    skew, filled = quads.skew(), named | (np.abs(covered - 1) <= 0.05)
    curved = (np.minimum.reduceat(flatness, first) < np.cos(np.radians(MAX_SLOPE))) & (not named)
    four_sided = (real == 4) & filled & (skew <= MAX_SKEW) & ~curved
    shapes = {
        "curved": curved,
        "rectangular": four_sided & (skew <= QUIET_SKEW),
        "skewed": four_sided,
        "triangular": (real == 3) & filled,
        "irregular": (real == 4) & (covered > 0.5) & (covered < 4),
    }
    centroid = np.column_stack([np.add.reduceat(mesh.centres[shells, i] * shell_area, first) / area for i in range(3)])
    outline = np.bincount(boundary.panel[boundary.outer], minlength=len(first))
    outer_shape = np.select(list(shapes.values()), list(shapes), "formless")
    return PanelSet(
        plating=plating,
        outline=Adjacency(np.append(0, np.cumsum(outline)), boundary.tail[boundary.outer]),
        shell_area=shell_area,
        corners=corners,
        quads=quads,
        centre=np.where(four_sided[:, None], quads.centre, centroid),
        area=area,
        covered=covered,
        shape=np.where(holed & ~curved, "holed", outer_shape),
        outer_shape=outer_shape,
        outer_area=np.where(holed, np.maximum(area, length(boundary.enclosed)), area),
        corner_count=real,
        openings=boundary.openings * holed,
        opening_nodes=Adjacency(np.append(0, np.cumsum(inner)), boundary.tail[~boundary.outer]),
        four_sided=four_sided,
        rise=rise,
        crossed=boundary.crossed,
        **on_edges,
    )
