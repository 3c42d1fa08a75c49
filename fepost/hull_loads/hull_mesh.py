"""A job's mesh in ship axes, with its outer shell and the spaces that it encloses."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from fepost.arrays import Floats, Ints, area_vectors, spelled, unit
from fepost.errors import InputError, JobError, in_table, listed
from fepost.geometry.boundary import Boundary, boundary
from fepost.geometry.cells import OUTSIDE, Cells
from fepost.geometry.cross_section import CrossSection, cross_section
from fepost.geometry.leaks import find_leak
from fepost.geometry.spaces import Spaces
from fepost.geometry.topology import Topology
from fepost.model.model import SolvedModel
from fepost.study.files import open_model
from fepost.study.groups import Groups
from fepost.study.study import Log

OPEN = 0.01
"""A boundary is open along an axis where this share of its projected area has no opposite face."""
_CHECK_AXES = "Check [model] units, [ship], and origin, forward and up in [loads]."


class HullMesh:
    """The mesh is opened only if something asks for it. Without `needs_origin`, x may be the mesh's own."""

    def __init__(self, log: Log, needs_origin: bool = True) -> None:
        self.job, self.warn, self._needs_origin = log.job, log.warn, needs_origin
        self._tight_cells: set[int] = set()

    @cached_property
    def model(self) -> SolvedModel:
        return open_model(self.job, with_results=False)

    @cached_property
    def groups(self) -> Groups:
        return Groups(self.model, self.job.group, self.job.material)

    def shells(self, names: Sequence[str]) -> Ints:
        found = np.flatnonzero(np.any([self.groups.named(name).shells for name in names], axis=0))
        if names and not len(found):
            raise InputError("", f'"{names[0]}" has no shells.', "Name a group or a set of plating.")
        return found

    @cached_property
    def axes(self) -> Floats:
        """Forward, to port and up, as rows in the mesh's axes."""
        forward, up = unit(np.array([self.job.loads.forward, self.job.loads.up]))
        if abs(forward @ up) > 1e-3:
            raise JobError("[loads]", "forward and up are not square to each other.", "Give two of the mesh's axes.")
        return np.array([forward, np.cross(up, forward), up])

    @cached_property
    def origin(self) -> Floats:
        """In mm."""
        if self.job.loads.origin is not None:
            return np.array(self.job.loads.origin) * self.model.units.length
        if self._needs_origin:
            remedy = "Give the mesh's coordinates of the point at the aft end of L, on the centreline and the baseline."
            raise JobError("[loads], origin", "this is not given.", remedy)
        _, y, z = self.axes @ self.model.mesh.xyz[self.plating_nodes].T
        return np.array([0.0, (y.min() + y.max()) / 2, z.min()]) @ self.axes

    @cached_property
    def plating_nodes(self) -> Ints:
        if not len(self.model.mesh.shells):
            raise JobError("[model]", "the mesh has no shells.", "Name the mesh of the hull.")
        return np.flatnonzero(np.bincount(self.model.mesh.shells.nodes.ravel()))

    def in_ship_axes(self, points: Floats) -> Floats:
        """From the mesh's axes and mm."""
        return (points - self.origin) @ self.axes.T / 1000

    def in_mesh_axes(self, points: Floats) -> Floats:
        """In mm."""
        return 1000 * points @ self.axes + self.origin

    def as_typed(self, point: Floats) -> str:
        """A point in ship axes, in the coordinates of the mesh's file."""
        return f"[{', '.join(f'{at + 0.0:.6g}' for at in self.in_mesh_axes(point).round() / self.model.units.length)}]"

    @cached_property
    def xyz(self) -> Floats:
        """The nodes in ship axes, in m."""
        return self.in_ship_axes(self.model.mesh.xyz)

    def corner_areas(self, shells: Ints) -> tuple[Ints, Floats]:
        """The shells' nodes (n, 4), and each one's equal share of its shell's area, along the normal (n, 4, 3)."""
        mesh = self.model.mesh
        nodes = mesh.shells.nodes[shells]
        return nodes, mesh.corner_shares(shells)[..., None] * area_vectors(self.xyz[nodes])[:, None]

    def cut(self, x: float, among: Ints | None = None) -> CrossSection:
        """At a station in ship axes. The answer is in mm, from the mesh's origin."""
        return cross_section(self.model.mesh, self.axes, 1000 * x + self.origin @ self.axes[0], among)

    def is_outside(self, points: Floats, height: float = 2) -> bool:
        """Whether any lies clearly outside the ship, up to so many times its depth. The default is the largest ship."""
        ship = self.job.ship
        length, breadth, depth = ship.length or 600, ship.breadth or 120, ship.depth or 60
        aft = -0.1 if self.job.loads.origin else -1.1
        low, high = [aft * length, -0.52 * breadth, -0.02 * depth], [1.1 * length, 0.52 * breadth, height * depth]
        return bool((points < low).any() or (points > high).any())

    def _within_ship(self, points: Floats) -> None:
        if self.is_outside(points):
            low, high = points.min(axis=0), points.max(axis=0)
            cause = f"in ship axes it spans {spelled(low)} to {spelled(high)} m, which is outside the hull."
            raise InputError("", cause, _CHECK_AXES)

    def surface(self, names: Sequence[str], inside: Floats | None = None) -> Boundary:
        """The shells of these groups, which must lie within the ship."""
        found = boundary(self.model.mesh, self.xyz, self.shells(names), inside)
        self._within_ship(found.centroids)
        return found

    @cached_property
    def found(self) -> Spaces:
        """What the plating encloses."""
        with in_table("[loads], tight and non_tight"):
            tight, non_tight = self.shells(self.job.loads.tight), self.shells(self.job.loads.non_tight)
        self.plating_nodes  # noqa: B018  (it refuses a mesh without shells)
        return Spaces(Cells(Topology(self.model.mesh), self.xyz), tight, non_tight)

    def refuse_leaks(self, cells: Ints) -> None:
        """Of the outside and of the holds among these cells."""
        must_be_tight = [cell for cell in cells.tolist() if cell == OUTSIDE or self.found.is_hold[cell]]
        for cell in must_be_tight:
            if cell not in self._tight_cells and (leak := find_leak(self.found, cell)):
                nodes = listed(map(self.model.mesh.nodes.label, leak.nodes), 24)
                where = f"near {self.as_typed(self.xyz[leak.nodes[0]])}"
                what = "the outer shell" if cell == OUTSIDE else "the plating of a hold or cargo tank"
                cause = f"{what} has a hole {where}, between the nodes {nodes}."
                if leak.is_seam:
                    cause = f"{what} is open {where}: the nodes {nodes} lie on others, to which they are not joined."
                remedy = "Merge these nodes." if leak.is_seam else "Close it."
                raise InputError("", cause, f"{remedy} If the opening is meant, name its plating in [loads] non_tight.")
            self._tight_cells.add(cell)

    @cached_property
    def shell(self) -> Boundary:
        """The outer shell, facing the sea."""
        names, ship, plating = self.job.loads.shell, self.job.ship, self.xyz[self.plating_nodes]
        with in_table("[loads], shell"):
            middle = np.array([plating[:, 0].mean(), 0, (ship.depth or plating[:, 2].max()) / 2])
            shell = self.surface(names, middle) if names else self._found_shell()
            width = float(np.ptp(shell.centroids[:, 1]))
            if width < (0.1 * ship.breadth if ship.breadth else 1):
                ship_width = f", and the ship {ship.breadth:g} m" if ship.breadth else ""
                raise InputError("", f"it is {width:.3g} m wide{ship_width}.", _CHECK_AXES)
        if shell.gap()[1] > OPEN:
            self.warn("shell", "its two sides differ, but the load cases need the full breadth")
        if (bottom := shell.centroids[:, 2].min()) > 0.02 * np.ptp(plating[:, 2]):
            self.warn("shell", f"it begins {bottom:.3g} m above the baseline; check origin")
        return shell

    def _found_shell(self) -> Boundary:
        found = self.found
        self._within_ship(found.cells.centroids)
        self.refuse_leaks(np.array([OUTSIDE]))
        shell, (_, breadth, _) = found.outer_shell(), found.cells.high - found.cells.low
        if not len(shell.shells) or np.ptp(shell.centroids[:, 1]) < 0.8 * breadth:
            remedy = "Check forward and up, or name the group or set of the outer shell."
            raise InputError("", "the mesh shows no closed hull of the full breadth.", remedy)
        return shell

    @cached_property
    def _shell_heights(self) -> tuple[Floats, Floats]:
        z = self.xyz[self.model.mesh.shells.nodes[self.shell.shells], 2]
        return z.min(axis=1), z.max(axis=1)

    def displaced_volume(self, draught: float) -> float:
        """From the sides' distance apart. The buoyancy comes from the bottom, so that each checks the other."""
        low, high = self._shell_heights
        wetted = np.clip((draught - low) / np.maximum(high - low, 1e-9), 0, 1)
        return float((wetted * self.shell.centroids[:, 1]) @ self.shell.areas[:, 1])
