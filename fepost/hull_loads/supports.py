"""What holds the model in each run: its end planes, their independent nodes, and the springs at the bulkheads."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from fepost.arrays import Bools, Floats, Ints, length
from fepost.errors import JobError, in_table
from fepost.formats.cards import with_nodes
from fepost.geometry.bulkheads import TRANSVERSE, Bulkhead
from fepost.hull_loads.hull_mesh import HullMesh
from fepost.hull_loads.result import Spring
from fepost.loads.abs import abs_spring
from fepost.model.mesh import Mesh

_ON_PLANE = 0.002
"""In m."""


class Supports:
    def __init__(self, hull: HullMesh) -> None:
        self._hull, self._table = hull, hull.job.loads

    @cached_property
    def is_structure(self) -> Bools:
        """For each node: whether a shell or a line element has it."""
        mesh = self._hull.model.mesh
        found = np.zeros(len(mesh.nodes), bool)
        found[self._hull.plating_nodes] = found[mesh.lines.nodes] = True
        return found

    @cached_property
    def _in_planes(self) -> list[Bools]:
        x, cells = self._hull.xyz[:, 0], self._hull.found.cells
        return [np.abs(x - end) < cells.tolerance for end in (cells.low[0], cells.high[0])]

    @cached_property
    def planes(self) -> list[Ints]:
        """All nodes of the structure in the aft end plane, and in the fore one."""
        return [np.flatnonzero(is_in & self.is_structure) for is_in in self._in_planes]

    @cached_property
    def linked(self) -> list[Ints]:
        """Those of them that belong to longitudinal members."""
        mesh, found = self._hull.model.mesh, []
        for is_in in self._in_planes:
            leaving = [nodes[~is_in[nodes].all(axis=1)].ravel() for nodes in (mesh.shells.nodes, mesh.lines.nodes)]
            nodes = np.concatenate(leaving)
            found.append(np.unique(nodes[is_in[nodes]]))
        return found

    def centroid(self, x: float) -> Floats:
        """Of the section at this station. Without thicknesses, the middle of the plating stands in."""
        hull, cells = self._hull, self._hull.found.cells
        cut = hull.cut(x)
        if not cut.area > 0:
            return np.array([x, *(cells.low + cells.high)[1:] / 2])
        return np.array([x, *(cut.centroid - hull.axes[1:] @ hull.origin) / 1000])

    @cached_property
    def _ends(self) -> tuple[Mesh, Ints]:
        hull, mesh = self._hull, self._hull.model.mesh
        low, high = hull.xyz[hull.plating_nodes, 0].min(), hull.xyz[hull.plating_nodes, 0].max()
        if self._table.ends:
            with in_table("[loads], ends"):
                nodes = np.array([hull.model.node(name) for name in self._table.ends])
            if np.ptp(hull.xyz[nodes, 0]) < 0.5 * np.ptp(hull.shell.centroids[:, 0]):
                cause = "these nodes are not at opposite ends of the model."
                raise JobError("[loads], ends", cause, "Give one node at each end, and check forward.")
            return mesh, nodes[np.argsort(hull.xyz[nodes, 0])]
        is_tied = np.zeros(len(mesh.nodes), bool)
        for attachment in mesh.attachments or ():
            is_tied[attachment.nodes] |= attachment.kind == "tie"
        tied_nodes = [np.flatnonzero(is_in & is_tied & ~self.is_structure) for is_in in self._in_planes]
        if all(len(nodes) == 1 for nodes in tied_nodes):
            return mesh, np.concatenate(tied_nodes)
        points = np.array([self.centroid(low), self.centroid(high)]).round(6)
        return with_nodes(mesh, hull.in_mesh_axes(points)), len(mesh.nodes) + np.arange(2)

    @property
    def mesh(self) -> Mesh:
        """The model's, with the two independent nodes if it lacked them."""
        return self._ends[0]

    @property
    def ends(self) -> Ints:
        """The aft and the fore independent node."""
        return self._ends[1]

    @property
    def end_points(self) -> Floats:
        return self._hull.in_ship_axes(self.mesh.xyz[self.ends])

    def _bulkhead_at(self, x: float) -> Bulkhead | None:
        bulkheads = self._hull.found.bulkheads
        return next((near for near in bulkheads if near.extent[0] - 0.05 < x < near.extent[1] + 0.05), None)

    @cached_property
    def middle_hold(self) -> tuple[Bulkhead, Bulkhead] | None:
        """Its two bulkheads: those that the job gives, or else those on either side of the model's middle."""
        if self._table.springs and (given := self._table.springs.bulkheads):
            if abs(given[1] - given[0]) < 1:
                raise JobError("[loads], springs", "the two bulkheads are at one place.", "Give the x of each, in m.")
            aft, fore = (self._bulkhead_at(x) or Bulkhead(x, (x, x), (x, x)) for x in sorted(given))
            return aft, fore
        found = self._hull.found
        middle = (found.cells.low[0] + found.cells.high[0]) / 2
        before = [bulkhead for bulkhead in found.bulkheads if bulkhead.extent[1] < middle]
        after = [bulkhead for bulkhead in found.bulkheads if bulkhead.extent[0] > middle]
        return (before[-1], after[0]) if before and after else None

    @cached_property
    def stations(self) -> list[float]:
        """Of the springs. A model without a middle hold has them at its ends."""
        cells, table = self._hull.found.cells, self._table.springs
        if not self.middle_hold:
            return [float(cells.low[0]), float(cells.high[0])]
        return sorted(table.bulkheads) if table and table.bulkheads else [round(b.x, 2) for b in self.middle_hold]

    def _hull_girder(self, axis: int) -> Ints:
        """The shells of the plates that run along the middle hold, bound it or the sea, and face along this axis."""
        found, cells = self._hull.found, self._hull.found.cells
        sides = cells.of_sheet
        bounds = ((sides == 0) | ((sides > 0) & found.is_hold[sides])).any(axis=1) & (sides[:, 0] != sides[:, 1])
        aft, fore = np.tile([[np.inf], [-np.inf]], found.plate.max() + 1)
        np.minimum.at(aft, found.plate, cells.sheet_box[:, 0, 0])
        np.maximum.at(fore, found.plate, cells.sheet_box[:, 1, 0])
        is_long = (fore - aft)[found.plate] > 0.5 * np.ptp(self.stations)
        is_member = is_long & np.isin(found.plate, found.plate[bounds])
        return np.flatnonzero(is_member[cells.sheet] & (np.abs(cells.areas[:, axis]) > 0.9 * length(cells.areas)))

    def _members(self) -> list[tuple[str, str, Ints]]:
        table = self._table.springs
        vertical, transverse = (table.vertical, table.transverse) if table else ((), ())
        with in_table("[loads], springs"):
            found = [(name, "vertical", self._hull.shells([name])) for name in vertical]
            found += [(name, "transverse", self._hull.shells([name])) for name in transverse]
        if not vertical:
            found.insert(0, ("sides and longitudinal bulkheads", "vertical", self._hull_girder(1)))
        if not vertical and not transverse:
            found.append(("decks and bottoms", "transverse", self._hull_girder(2)))
        return found

    def _meeting(self, nodes: Ints, x: float, strips: int) -> Ints:
        """Those of a member's nodes that lie on the bulkhead at x, or on its stools and the floors beneath them."""
        hull, bulkhead = self._hull, self._bulkhead_at(x)
        in_plane = nodes[np.abs(hull.xyz[nodes, 0] - x) < _ON_PLANE]
        if bulkhead is None or np.ptp(bulkhead.extent) < _ON_PLANE:
            return in_plane if bulkhead is None else nodes[np.abs(hull.xyz[nodes, 0] - bulkhead.x) < _ON_PLANE]
        if not bulkhead.plating[0] - 0.05 < x < bulkhead.plating[1] + 0.05 and len(in_plane) > strips / 2:
            return in_plane
        found, cells = hull.found, hull.found.cells
        along, sides = cells.centroids[:, 0], cells.of_sheet
        is_part = (along > bulkhead.extent[0] - _ON_PLANE) & (along < bulkhead.extent[1] + _ON_PLANE)
        is_part &= np.abs(cells.areas[:, 0]) > TRANSVERSE * length(cells.areas)
        is_part &= ~((sides[:, 0] == sides[:, 1]) & found.is_hold[sides[:, 0]])[cells.sheet]
        return np.intersect1d(nodes, hull.model.mesh.shells.nodes[is_part])

    def springs(self, stiffness: Callable[[float, float, int], float]) -> list[Spring]:
        """`stiffness` is the rule's, from the shear area, the hold's length and the number of nodes."""
        hull, mesh, found = self._hull, self._hull.model.mesh, []
        span = 1000 * float(np.ptp(self.stations))
        if not self.middle_hold:
            reason = "the mesh shows no hold between two bulkheads, so the springs stand at the model's ends"
            hull.warn("springs", f"{reason}. To put them elsewhere, give bulkheads = [x, x] in [loads.springs]")
        for name, direction, shells in self._members():
            nodes = np.unique(mesh.shells.nodes[shells])
            for x in self.stations:
                # Just inside the middle hold, so that both bulkheads take its scantlings.
                cut = hull.cut(x + 0.001 * np.sign(np.mean(self.stations) - x), shells)
                widths = np.abs(np.diff(cut.ends[..., int(direction == "vertical")])[:, 0])
                area = float(widths @ mesh.shells.thickness[cut.shells])
                at = self._meeting(nodes, x, len(cut.shells))
                if not len(at) or not area > 0:
                    cause = f'"{name}" has no nodes or no {direction} plating at x = {x:g} m'
                    if not self._table.springs:
                        hull.warn("springs", f"{cause}, so there are none. Name the members in [loads.springs]")
                        return []
                    known = ", ".join(f"{bulkhead.x:.2f}" for bulkhead in hull.found.bulkheads) or "none"
                    remedy = f"Give the bulkheads' x in m from the aft end of L. The mesh shows these: {known}."
                    raise JobError("[loads], springs", f"{cause}.", remedy)
                if len(at) < len(cut.shells) / 4:
                    reason = f'"{name}" has only {len(at)} nodes at x = {x:g} m, which take all its stiffness'
                    hull.warn("springs", f"{reason}. Check bulkheads")
                sizes = stiffness(area, span, len(at)), abs_spring(area, span, len(at))
                found.append(Spring(name, x, direction, area, *sizes, [mesh.nodes.label(node) for node in at], at))
        return found

    def keel_nodes(self) -> Ints:
        """Where the centreline meets the bottom at the springs' stations."""
        nodes = self._hull.plating_nodes
        return np.array([nodes[np.argmin(length(self._hull.xyz[nodes] - [x, 0, 0]))] for x in self.stations])
