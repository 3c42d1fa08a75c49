"""A job's ship as the rules' loads see it: particulars, conditions, tanks and holds."""

from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from itertools import combinations
from typing import Any, TypeVar

import numpy as np

from fepost import loads
from fepost.errors import InputError, JobError, in_table, suggestion
from fepost.hull_loads.compartments import Compartment, compartment
from fepost.hull_loads.hold_shape import measures, rule_length
from fepost.hull_loads.hull_mesh import HullMesh
from fepost.hull_loads.result import MeshSpace
from fepost.hull_loads.schema import Space
from fepost.loads.spaces import Shape
from fepost.schema.values import Table
from fepost.study.study import Log
from fepost.text import keyword

Record = TypeVar("Record")


def _record(kind: type[Record], table: Table, **overrides: Any) -> Record:
    """A record of fepost.loads, from the keys of the same names."""
    return kind(**{f.name: getattr(table, f.name) for f in fields(kind) if f.name not in overrides}, **overrides)  # type: ignore[arg-type]


def by_condition(values: Mapping[str, Any], conditions: Sequence[str]) -> dict[int, Any]:
    """Values that are given by a condition's name, by its index."""
    known = [keyword(condition) for condition in conditions]
    if unknown := [word for word in values if keyword(word) not in known]:
        raise InputError("", f'there is no condition "{unknown[0]}".', suggestion(unknown[0], conditions))
    return {known.index(keyword(word)): value for word, value in values.items()}


class ShipModel(HullMesh):
    """With `on_mesh`, the mesh gives a hold's measures even if the job gives its outline."""

    def __init__(self, log: Log, on_mesh: bool = False, needs_origin: bool = True) -> None:
        super().__init__(log, needs_origin)
        job, self._on_mesh = log.job, on_mesh
        self.ship = _record(loads.Ship, job.ship)
        self.conditions = [
            _record(loads.Condition, condition) for condition in (job.fatigue.condition if job.fatigue else ())
        ]
        if len({keyword(condition.name) for condition in self.conditions}) < len(self.conditions):
            raise JobError("[fatigue]", "two conditions have the same name.", "Give each a name of its own.")
        self.tables: dict[str, Space] = {**job.tank, **job.hold}
        if len({"sea", "none", *map(keyword, self.tables)}) < len(job.tank) + len(job.hold) + 2:
            cause = 'two tanks or holds have the same name, or one is called "sea" or "none".'
            raise JobError("[tank]", cause, "Give each a name of its own.")
        self._compartments: dict[str, Compartment] = {}

    def place(self, name: str) -> str:
        return f"[{'tank' if name in self.job.tank else 'hold'}.{name}]"

    def compartment(self, name: str) -> Compartment:
        """A tank or a hold in the mesh."""
        if name not in self._compartments:
            self.found, self.groups  # noqa: B018  (their faults are not the tank's)
            with in_table(self.place(name)):
                self._compartments[name] = part = compartment(self, name, self.tables[name])
            aft, fore = part.shape.low[0], part.shape.high[0]
            passed = [
                bulkhead.x
                for bulkhead in self.found.bulkheads
                if aft + 2 < bulkhead.extent[0] and bulkhead.extent[1] < fore - 2
            ]
            if passed and len(part.cells) and len(self.tables[name].at) == 1:
                reason = f"it runs on past the bulkhead at x = {passed[0]:.2f} m, and takes {part.shape.volume:.0f} m³"
                self.warn(self.place(name), f"{reason}. If it should not, look for a hole there, or give [loads] tight")
        return self._compartments[name]

    def refuse_overlap(self, names: Sequence[str]) -> None:
        """Of spaces that are filled at the same time."""
        for first, second in combinations(names, 2):
            if np.isin(self.compartment(first).cells, self.compartment(second).cells).any():
                cause = f"it and {self.place(second)} are one space in the mesh, and both are filled."
                remedy = "Look for a hole between them. If the plating there is whole, name it in [loads] tight."
                raise InputError(self.place(first), cause, remedy)

    def whole_volume(self, name: str) -> float:
        """With the part that lies beyond the model's end."""
        part, ends = self.compartment(name), self.tables[name].x
        return (
            rule_length(self, part.shape).stretched(*sorted(ends)).volume if ends and part.is_cut else part.shape.volume
        )

    def _shape(self, name: str) -> Shape:
        table = self.tables[name]
        if table.outline and table.x:
            with in_table(self.place(name)):
                return loads.prism(min(table.x), max(table.x), table.outline)
        if not self.job.model:
            remedy = "Give x and outline, or a [model] and at, a point within it."
            raise JobError(self.place(name), "it has no shape.", remedy)
        part = self.compartment(name)
        shape = rule_length(self, part.shape) if name in self.job.hold else part.shape
        if table.x:
            return shape.stretched(min(table.x), max(table.x))
        if part.is_cut:
            reason = "an end is open, so its accelerations and its mass are those of the part in the mesh"
            self.warn(self.place(name), f"{reason}; give x = [aft, fore]")
        return shape

    def _measures(self, name: str) -> dict[str, float]:
        table = self.job.hold.get(name)
        if not table or not table.density or (table.outline and not self._on_mesh):
            return {}
        return measures(self, self.compartment(name), table)

    def mesh_spaces(self) -> list[MeshSpace]:
        found = []
        for name in self.tables:
            part = self.compartment(name)
            shape, ends = part.shape, [float(part.shape.low[0]), float(part.shape.high[0])]
            shells = len(part.walls.shells)
            found.append(MeshSpace(name, shape.volume, shape.centroid.tolist(), ends, shells, self._measures(name)))
        return found

    def spaces(self, conditions: Sequence[str]) -> loads.Spaces:
        """What is filled in each of these conditions."""
        shapes = {name: self._shape(name) for name in self.tables}
        filled: list[dict[str, loads.Tank | loads.Hold]] = [{} for _ in conditions]

        def indexed(name: str, values: Mapping[str, Any]) -> dict[int, Any]:
            with in_table(self.place(name)):
                return by_condition(values, conditions)

        for name, tank in self.job.tank.items():
            for index in indexed(name, dict.fromkeys(tank.filled)):
                filled[index][name] = _record(loads.Tank, tank, shape=shapes[name])
        for name, hold in self.job.hold.items():
            densities, masses = indexed(name, hold.density), indexed(name, hold.mass)
            if masses.keys() - densities.keys():
                raise JobError(self.place(name), "a condition has a mass and no density.", "Give its density.")
            measured = {"stool_volume": hold.stool_volume or 0.0} | self._measures(name)
            empty = _record(loads.Hold, hold, shape=shapes[name], density=0.0, mass=None, **measured)
            for index, density in densities.items():
                filled[index][name] = replace(empty, density=density, mass=masses.get(index))
        for name, table in self.tables.items():
            filling_key = "density" if name in self.job.hold else "filled"
            if filling_key not in table.model_fields_set and not self.job.loads.has_cases:
                cause = "no condition fills it."
                raise JobError(self.place(name), cause, "Give a tank filled, and a hold a density for each condition.")
        return loads.Spaces(shapes, filled)
