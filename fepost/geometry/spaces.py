"""The outer shell, and the tanks and holds within it, from the mesh alone.

A space is one or more closed cells. A coarse mesh leaves out most manholes, so it cuts a double bottom into a cell for
each bay. Those cells are joined again across the floors, girders and stringers that are not tight.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fepost.arrays import Bools, Floats, Ints, length, unit
from fepost.geometry.boundary import Boundary
from fepost.geometry.bulkheads import TRANSVERSE, Bulkhead, find_bulkheads
from fepost.geometry.cells import OUTSIDE, Cells
from fepost.geometry.edges import FREE
from fepost.geometry.near import components

HOLD_SIZE = 0.17
"""A cell is a hold or a cargo tank if twice its volume over its surface is more than this share of the depth.

That measure is the height of a double bottom, and a third of the side of a cube.
"""
_NONE: Ints = np.zeros(0, np.int64)


@dataclass(frozen=True, eq=False)
class Space:
    cells: Ints
    volume: float
    centre: Floats
    low: Floats
    high: Floats


class Spaces:
    """`tight` and `non_tight` are shells of which the user knows better than the mesh shows."""

    def __init__(self, cells: Cells, tight: Ints = _NONE, non_tight: Ints = _NONE) -> None:
        self.cells, sides = cells, cells.of_sheet
        divides = sides[:, 0] != sides[:, 1]
        is_wall = divides[:, None] & (sides >= 0)
        surfaces = np.bincount(sides[is_wall], np.repeat(cells.sheet_area, is_wall.sum(axis=1)), len(cells.volumes))
        self.is_hold: Bools = 2 * cells.volumes > HOLD_SIZE * cells.depth * surfaces
        """For each cell."""
        self.bulkheads: list[Bulkhead] = find_bulkheads(cells, self.is_hold)
        is_inner = divides & (sides > 0).all(axis=1)
        self.is_non_tight: Bools = cells.share_of_sheets(non_tight) > 0.5
        is_named_open = is_inner & self.is_non_tight
        self.is_assumed_open: Bools = is_inner & self._webs() & ~is_named_open & (cells.share_of_sheets(tight) <= 0.5)
        """For each sheet: the mesh shows it closed, but it is taken to have manholes."""
        self.of_cell = components(len(cells.volumes), sides[self.is_assumed_open | is_named_open])
        """Each cell's space. The outside keeps its number."""

    @cached_property
    def plate(self) -> Ints:
        """Each sheet's plate, which runs on across joints."""
        plate = np.zeros(len(self.cells.sheet_area), np.int64)
        plate[self.cells.sheet] = self.cells.topology.edges.regions()
        return plate

    @cached_property
    def free_edges(self) -> tuple[Ints, Ints]:
        """The free edges that are not at the model's ends, and the shell of each."""
        edges = self.cells.topology.edges
        free = np.flatnonzero(edges.kind == FREE)
        free = free[self.cells.at_end(edges.nodes[free]) == 0]
        return free, edges.shells.elements[edges.shells.start[free]]

    def _webs(self) -> Bools:
        """The sheets between the small cells of a double hull that are not likely to be tight."""
        cells, sides = self.cells, self.cells.of_sheet
        is_small: Bools = np.asarray(((sides > 0) & ~self.is_hold[sides]).all(axis=1))
        if not self.is_hold.any() or not is_small.any():
            return np.zeros(len(sides), bool)
        at_openings = cells.sheet[self.free_edges[1]]
        has_opening = np.isin(self.plate, self.plate[at_openings[is_small[at_openings]]])
        bounds_hold = ((sides > 0) & self.is_hold[sides]).any(axis=1) & (sides[:, 0] != sides[:, 1])
        is_transverse = cells.sheet_end_area > TRANSVERSE * cells.sheet_area
        (aft, fore), across = cells.sheet_box[..., 0].T, cells.sheet_box[..., 1]
        at_bulkhead = np.zeros(len(sides), bool)
        for bulkhead in self.bulkheads:
            at_bulkhead |= (aft > bulkhead.extent[0] - cells.tolerance) & (fore < bulkhead.extent[1] + cells.tolerance)
        is_tight = at_bulkhead & np.where(is_transverse, ~has_opening, np.isin(self.plate, self.plate[bounds_hold]))
        is_tight |= (np.abs(across - (cells.low[1] + cells.high[1]) / 2) < cells.tolerance).all(axis=1)
        for kind in (is_transverse, ~is_transverse):
            webs = is_small & kind & ~is_tight
            if cells.sheet_area[webs & has_opening].sum() > 0.5 * cells.sheet_area[webs].sum():
                is_tight |= kind & ~has_opening  # this mesh shows its openings
        return is_small & ~is_tight

    def space(self, members: Ints) -> Space:
        """The space that these cells make up."""
        cells, volume = self.cells, float(self.cells.volumes[members].sum())
        box = cells.sheet_box[np.isin(cells.of_sheet, members).any(axis=1)]
        return Space(members, volume, cells.moments[members].sum(axis=0) / volume, box[:, 0].min(0), box[:, 1].max(0))

    def cells_of(self, spaces: Ints | int) -> Ints:
        return np.flatnonzero(np.isin(self.of_cell, spaces))

    def every(self) -> list[Space]:
        """The largest first."""
        found = [self.space(self.cells_of(index)) for index in range(1, int(self.of_cell.max()) + 1)]
        return sorted(found, key=lambda space: (-float(f"{space.volume:.4g}"), space.low[0], -space.centre[1]))

    def boundary(self, members: Ints) -> Boundary:
        """The plating round these cells, without the plating between and within them."""
        cells, is_inside = self.cells, np.isin(self.cells.of_sheet, members)
        outward = (is_inside[:, 1].astype(np.int8) - is_inside[:, 0])[cells.sheet] * cells.winding
        shells = np.flatnonzero(outward)
        signs = outward[shells].astype(float)
        areas, centroids = cells.areas[shells] * signs[:, None], cells.centroids[shells]
        return Boundary(shells, signs, np.asfortranarray(areas), np.asfortranarray(centroids))

    def outer_shell(self) -> Boundary:
        """All that the sea and the weather reach from one side, the deck too. It faces the sea."""
        sea = self.boundary(np.array([OUTSIDE]))
        return Boundary(sea.shells, -sea.outward, -sea.areas, sea.centroids)

    def point_in(self, space: Space) -> Floats:
        """A point that names the space: the centre of its largest cell, unless that lies outside it."""
        cells = self.cells
        largest = space.cells[np.argmax(cells.volumes[space.cells])]
        point = cells.moments[largest] / cells.volumes[largest]
        if np.isin(cells.round_point(point), space.cells).all():
            return point
        walls = self.boundary(np.array([largest]))
        sizes = length(walls.areas)
        widest = np.argmax(sizes)
        step = 0.2 * np.sqrt(sizes[widest])
        while True:
            point = walls.centroids[widest] - step * unit(walls.areas[widest])
            if step < cells.tolerance or np.isin(cells.round_point(point), space.cells).all():
                return point
            step /= 4

    def within_prism(self, aft: float, fore: float, outline: Floats) -> Ints:
        """The cells that lie mostly between these stations and within this outline of corners (y, z)."""
        cells, sizes = self.cells, length(self.cells.areas)
        step = 0.01 * cells.depth * np.nan_to_num(unit(cells.areas)) * cells.winding[:, None]
        inside, whole = np.zeros((2, len(cells.volumes) + 1))
        for side, way in enumerate((1, -1)):
            x, y, z = (cells.centroids + way * step).T
            is_inside = np.zeros(len(x), bool)
            for (y_1, z_1), (y_2, z_2) in zip(outline, np.roll(outline, -1, axis=0), strict=True):
                if z_1 != z_2:
                    is_inside ^= ((z_1 > z) != (z_2 > z)) & (y < y_1 + (z - z_1) * (y_2 - y_1) / (z_2 - z_1))
            cell = cells.of_sheet[cells.sheet, side] + 1
            inside += np.bincount(cell, sizes * (is_inside & (x > aft) & (x < fore)), len(inside))
            whole += np.bincount(cell, sizes, len(inside))
        return np.flatnonzero(inside[2:] > 0.6 * whole[2:]) + 1

    def neighbours(self, members: Ints) -> Ints:
        """These cells, and those that share plating with them."""
        sides = self.cells.of_sheet
        found = np.unique(sides[np.isin(sides, members).any(axis=1)])
        return found[found >= 0]

    def enclosed_by(self, shells: Ints) -> list[Space]:
        """The spaces that this plating closes off from the sea, the largest first. It may hold more than is needed."""
        cells, sides = self.cells, self.cells.of_sheet
        is_missing = (cells.share_of_sheets(shells) <= 0.5) & (sides >= 0).all(axis=1)
        # The weather deck and a coaming bound a hold where no cargo reaches.
        is_missing &= cells.sheet_box[:, 0, 2] < cells.low[2] + cells.depth - cells.tolerance
        region = components(len(cells.volumes), sides[is_missing])
        is_closed = region != region[OUTSIDE]
        is_web = self.of_cell[sides[:, 0]] == self.of_cell[sides[:, 1]]
        joined = components(len(region), sides[(is_missing | is_web) & ((sides > 0) & is_closed[sides]).all(axis=1)])
        found = [self.space(np.flatnonzero(joined == index)) for index in np.unique(joined[is_closed])]
        return sorted(found, key=lambda space: -space.volume)
