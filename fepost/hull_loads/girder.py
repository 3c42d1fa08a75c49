"""The model as a beam that is simply supported at its ends, and the loads that bring it to the hull girder's targets.

End moments of one sense change the bending moment alike all along, and opposite ones change the shear force alike all
along. Vertical loads on the frames change the shear force at the two bulkheads of the middle hold in opposite senses.
A shear force is positive when the loads aft of the section act downward, so it is the slope of the hogging moment.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fepost.arrays import Floats
from fepost.errors import InputError
from fepost.geometry.frames import shear_flow, web_frames
from fepost.hull_loads.hull_mesh import HullMesh
from fepost.hull_loads.result import Curves, Target
from fepost.hull_loads.supports import Supports

SHEAR, VERTICAL, HORIZONTAL = range(3)
"""The rows of the forces along the beam."""
_UNIT_SHEAR = np.array([[0.0, 1, 0], [0, 1, 0]])
_UNIT_MOMENTS = {VERTICAL: np.array([[0.0, -1, 0], [0, 1, 0]]), HORIZONTAL: np.array([[0.0, 0, 1], [0, 0, -1]])}
"""On the aft and the fore end."""


@dataclass(frozen=True, eq=False)
class Adjusted:
    frame_forces: Floats
    """(nodes, 3)."""
    frame_load: float
    """Their sum in the middle hold, upward."""
    end_moments: Floats
    """(2, 3): aft and fore."""
    reactions: Floats
    """(2, 3): aft and fore."""
    torque: float
    """Of both supports together, about the line between them."""
    targets: list[Target]
    before: Curves
    after: Curves


class Girder:
    """Forces are (nodes, 3), in kN and ship axes."""

    def __init__(self, hull: HullMesh, supports: Supports) -> None:
        self._hull, self._supports, self._ends = hull, supports, supports.end_points
        self._centre = supports.centroid(float(self._ends[:, 0].mean()))
        shell, table = hull.shell, hull.job.loads
        z = hull.xyz[hull.model.mesh.shells.nodes[shell.shells], 2]
        at_side = (z.min(axis=1) <= self._centre[2]) & (z.max(axis=1) > self._centre[2]) & (shell.areas[:, 1] > 0)
        self._rows = np.unique(shell.centroids[at_side, 0].round(4))
        """The middles of the side's elements, where their stresses show the hull girder's forces."""
        given = [*(table.shear_stations or ()), *([] if table.station is None else [table.station])]
        if not len(self._rows):
            raise InputError("shell", "it does not reach the neutral axis.", "Name the whole outer shell.")
        if outside := [x for x in given if not self._ends[0, 0] < x < self._ends[1, 0]]:
            remedy = f"Give station and shear_stations from {self._ends[0, 0]:g} to {self._ends[1, 0]:g} m."
            raise InputError("", f"x = {outside[0]:g} m is outside the model.", remedy)
        self.x = np.union1d(self._rows, given)
        self._bay = np.searchsorted(self.x, hull.xyz[:, 0], "right")

    def reactions(self, forces: Floats, moments: Floats) -> tuple[Floats, float]:
        """Both ends are held across the ship and in torsion, and the fore one along it too."""
        total, (dx, dy, dz) = forces.sum(axis=0), self._ends[1] - self._ends[0]
        turn = np.cross(self._hull.xyz - self._ends[0], forces).sum(axis=0) + moments.sum(axis=0)
        fore = np.array([-total[0], (-turn[2] - dy * total[0]) / dx, (turn[1] - dz * total[0]) / dx])
        return np.array([-total - fore, fore]), float(-turn[0] - dy * fore[2] + dz * fore[1])

    def along(self, forces: Floats, moments: Floats) -> Floats:
        """(3, stations): the shear force and the two bending moments, from all that acts aft of each station."""
        reaction, axis = self.reactions(forces, moments)[0][0], self._centre * [0, 1, 1]
        loads = np.hstack([forces, np.cross(self._hull.xyz - axis, forces)])
        sums = np.cumsum([np.bincount(self._bay, component, len(self.x) + 1)[:-1] for component in loads.T], axis=1).T
        force = sums[:, :3] + reaction
        moment = sums[:, 3:] + np.cross(self._ends[0] - axis, reaction) + moments[0]
        moment -= np.cross(np.outer(self.x, [1, 0, 0]), force)
        return np.array([-force[:, 2], -moment[:, 1], moment[:, 2]])

    @cached_property
    def _in_hold(self) -> Floats:
        """The stations in the middle hold, clear of its bulkheads and stools. Without one, the middle third."""
        (aft, fore), hold = self._ends[:, 0], self._supports.middle_hold
        aft, fore = (hold[0].extent[1], hold[1].extent[0]) if hold else ((2 * aft + fore) / 3, (aft + 2 * fore) / 3)
        inside = self._rows[(self._rows > aft) & (self._rows < fore)]
        return inside if len(inside) else self._rows

    @cached_property
    def _shear_stations(self) -> Floats:
        if given := self._hull.job.loads.shear_stations:
            return np.sort(given)
        if not (hold := self._supports.middle_hold):
            cause = "the mesh shows no hold between two bulkheads, where the shear forces could be reached."
            raise InputError("", cause, "Give shear_stations = [x, x] in [loads].")
        aft, fore = hold[0].plating[1], hold[1].plating[0]
        return self._rows[(self._rows > aft) & (self._rows < fore)][[0, -1]]

    @cached_property
    def _frame_loads(self) -> Floats:
        """1 kN upward on the middle hold's frames, and half as much downward on those aft and on those forward."""
        cells, (aft, fore) = self._hull.found.cells, self._shear_stations
        bulkheads = [bulkhead.extent for bulkhead in self._hull.found.bulkheads] + [(x, x) for x in self._ends[:, 0]]
        forces = np.zeros_like(self._hull.xyz)
        frames = [x for x in web_frames(cells) if not any(low - 0.01 < x < high + 0.01 for low, high in bulkheads)]
        for low, high, load in ((-np.inf, aft, -0.5), (aft, fore, 1.0), (fore, np.inf, -0.5)):
            flows = [flow for x in frames if low < x < high and (flow := shear_flow(cells, x))]
            if not flows and load > 0:
                cause = f"the mesh has no web frame between x = {aft:g} and {fore:g} m to take the adjusting loads."
                raise InputError("", cause, "Give only one of aft_shear and fore_shear: end moments can reach that.")
            for nodes, shares in flows:
                forces[nodes] += shares * load / len(flows)
        return forces

    def _target(self, quantity: str, index: int, target: float, before: Floats, after: Floats) -> Target:
        hull, x = self._hull, float(self.x[index])
        at = (1000 * x + hull.origin @ hull.axes[0]) * np.sign(hull.axes[0].sum()) / hull.model.units.length
        return Target(quantity, x, round(float(at), 6), target, float(before[index]), float(after[index]))

    def adjusted(self, forces: Floats, shears: tuple[float | None, ...], moments: tuple[float | None, ...]) -> Adjusted:
        """`shears` are the targets aft and fore, and `moments` the vertical and the horizontal one; None for none."""
        ends, frames, frame_load = np.zeros((2, 3)), np.zeros_like(forces), 0.0
        before, names = self.along(forces, ends), ("aft shear", "fore shear")
        wanted = [
            (names[end], SHEAR, int(np.searchsorted(self.x, self._shear_stations[end])), shear)
            for end, shear in enumerate(shears)
            if shear is not None
        ]
        if wanted:
            at = [index for _, _, index, _ in wanted]
            effects = [self.along(frames, _UNIT_SHEAR)[SHEAR, at]]
            if len(wanted) == 2:
                effects.append(self.along(self._frame_loads, ends)[SHEAR, at])
            sizes = np.linalg.solve(np.transpose(effects), [goal[3] for goal in wanted] - before[SHEAR, at])
            ends = sizes[0] * _UNIT_SHEAR
            if len(wanted) == 2:
                frames, frame_load = sizes[1] * self._frame_loads, float(sizes[1])
        sheared, station = self.along(forces + frames, ends), self._hull.job.loads.station
        among = np.searchsorted(self.x, self._in_hold if station is None else [station])
        for row, name, moment in zip((VERTICAL, HORIZONTAL), ("vertical", "horizontal"), moments, strict=True):
            if moment is not None:
                peak = among[np.argmax(sheared[row, among] * moment)] if moment else among[len(among) // 2]
                ends = ends + (moment - sheared[row, peak]) * _UNIT_MOMENTS[row]
                wanted.append((f"{name} moment", row, int(peak), moment))
        after = self.along(forces + frames, ends)
        targets = [self._target(name, index, size, before[row], after[row]) for name, row, index, size in wanted]
        curves = [Curves(self.x.tolist(), *curve.tolist()) for curve in (before, after)]
        return Adjusted(frames, frame_load, ends, *self.reactions(forces + frames, ends), targets, *curves)
