"""The loads of one case on the mesh, added up with their balance. In kN, kPa and ship axes."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from fepost.arrays import Floats, Ints, length
from fepost.hull_loads.cargo import Cargo
from fepost.hull_loads.result import NodalForces, SpaceLoad
from fepost.hull_loads.ship_model import ShipModel
from fepost.loads.protocol import GRAVITY, SEA_DENSITY


class Plating:
    """The shells that may have a pressure: those of the outer shell, the tanks and the holds."""

    def __init__(self, hull: ShipModel) -> None:
        self.hull, is_loaded = hull, np.zeros(len(hull.model.mesh.shells), bool)
        for boundary in (hull.shell, *(hull.compartment(name).walls for name in hull.tables)):
            is_loaded[boundary.shells] = True
        self.shells: Ints = np.flatnonzero(is_loaded)
        self.slot = np.cumsum(is_loaded) - 1
        """Each loaded shell's index into `shells`."""
        self._displacements: dict[float, float] = {}

    def displacement(self, draught: float) -> float:
        if draught not in self._displacements:
            self._displacements[draught] = SEA_DENSITY * GRAVITY * self.hull.displaced_volume(draught)
        return self._displacements[draught]

    @cached_property
    def _corners(self) -> tuple[Ints, Floats]:
        return self.hull.corner_areas(self.shells)

    def nodal(self, local: "LocalLoads", more: Sequence[NodalForces]) -> Floats:
        """(nodes, 3): all the loads, with the pressures as equal shares on each shell's corners."""
        nodes, areas = self._corners
        pressed = NodalForces(nodes.ravel(), (areas * local.pressures[:, None, None]).reshape(-1, 3))
        at, forces = (np.concatenate(part) for part in zip(pressed, *local.forces, *more, strict=True))
        return np.stack([np.bincount(at, component, len(self.hull.xyz)) for component in forces.T], axis=1)


class LocalLoads:
    def __init__(self, plating: Plating, draught: float, sea: Floats) -> None:
        self._plating, shell = plating, plating.hull.shell
        self.pressures = np.zeros(len(plating.shells))
        """Along each shell's own normal."""
        self.pressures[plating.slot[shell.shells]] = -sea * shell.outward
        self.forces: list[NodalForces] = []
        self.spaces: list[SpaceLoad] = []
        self.draught, self.sea_force, self.internal_force = draught, -sea @ shell.areas, np.zeros(3)

    def add_space(
        self, name: str, mass: float, pressure: Floats, friction: Floats | None = None, left_out: float = 0.0
    ) -> None:
        """`mass` is that in the model, `friction` a force on each wall, and `left_out` the weight that a rule omits."""
        hull = self._plating.hull
        walls = hull.compartment(name).walls
        self.pressures[self._plating.slot[walls.shells]] += pressure * walls.outward
        force = pressure @ walls.areas
        if friction is not None:
            nodes, areas = hull.corner_areas(walls.shells)
            shares = length(areas) / np.maximum(length(areas).sum(axis=1, keepdims=True), 1e-30)
            self.forces.append(NodalForces(nodes.ravel(), (shares[..., None] * friction[:, None]).reshape(-1, 3)))
            force = force + friction.sum(axis=0)
        self.spaces.append(SpaceLoad(name, float(mass), float(mass * GRAVITY), force.tolist(), float(left_out)))
        self.internal_force = self.internal_force + force

    def add_cargo(self, cargo: Sequence[Cargo], condition: str, unit_load: Callable[[Floats, Floats], Floats]) -> None:
        """What is on board in this condition. `unit_load` gives the force of masses at their centres."""
        parts = [part for cargo_unit in cargo for part in cargo_unit.forces(condition, unit_load)]
        self.forces += parts
        self.internal_force = self.internal_force + sum(part.forces.sum(axis=0) for part in parts)

    def balance(self) -> dict[str, Any]:
        """The fields that the answer has for every case."""
        return {
            "draught": self.draught,
            "displacement": self._plating.displacement(self.draught),
            "sea_force": self.sea_force.tolist(),
            "internal_force": self.internal_force.tolist(),
            "spaces": self.spaces,
        }
