"""The spaces and the pressures of a job on its mesh, for `fepost view`. No results are needed."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from fepost.arrays import Floats, Ints
from fepost.errors import InputError, suggestion
from fepost.hull_loads.job_loads import JobLoads
from fepost.hull_loads.result import Balance
from fepost.hull_loads.ship_model import ShipModel
from fepost.records.places import Field, Item, Place
from fepost.records.result import Context
from fepost.records.run import Run
from fepost.report.scene.compose import Scene, Scenes
from fepost.report.scene.fields import Colours
from fepost.schema.report import View
from fepost.study.cases import Combination
from fepost.study.files import OpenModel
from fepost.study.groups import Members, Selection
from fepost.study.study import Log
from fepost.text import matching

if TYPE_CHECKING:
    from fepost.job.schema import Job


class _LoadColours(Colours):
    def __init__(self, run: Run, opened: OpenModel, hull: ShipModel) -> None:
        super().__init__(run, opened)
        self._hull = hull

    @property
    def names(self) -> Sequence[str]:
        return "spaces", "pressure", "thickness", "group"

    @cached_property
    def boundaries(self) -> dict[str, Ints]:
        """The shells of the job's tanks and holds, the smallest last. If it names none, of all that the mesh has."""
        hull, found = self._hull, self._hull.found
        if hull.tables:
            names = sorted(hull.tables, key=lambda name: -hull.compartment(name).shape.volume)
            return {name: hull.compartment(name).walls.shells for name in names}
        return {f"space {number}": found.boundary(space.cells).shells for number, space in enumerate(found.every(), 1)}

    @cached_property
    def cases(self) -> dict[str, Balance]:
        found = self._source.findings()
        return {case.title: case for case in found.strength_cases} | {case.title: case for case in found.cases}

    @cached_property
    def _source(self) -> JobLoads:
        return JobLoads(self._hull.job, on_mesh=True)

    def field(self, colour: str, case: Combination, surface: str, shells: Ints, lines: Ints) -> Field:
        values, rows = self._nothing(), np.concatenate([shells, self._shells + lines])
        if colour == "spaces":
            parts = {"outer shell": self._hull.found.outer_shell().shells} | self.boundaries
            for index, members in enumerate(parts.values()):
                values[members] = index
            return Field("Space", "", values[rows], classes=tuple(parts))
        if colour == "pressure":
            pressures = np.abs(self.cases[case.name].local.pressures)
            values[self._source.plating.shells] = np.where(pressures > 1e-9, pressures, np.nan)
            return Field("Net pressure", "kPa", values[rows], note=f"case {case.name}")
        return super().field(colour, case, surface, shells, lines)


class LoadScenes(Scenes):
    """A tank, a hold or a space of the mesh may be named in `within` and `exclude`, as a group may."""

    colours: _LoadColours

    def __init__(self, job: "Job") -> None:
        hull = ShipModel(Log(job), on_mesh=True, needs_origin=False)
        opened = OpenModel(job.model_copy(update={"case": {}, "model": None}), hull.model)
        run = Run([], None, {}, [], {}, [], [], {}, job, (), (), Context({}, 0, opened.mesh), (), opened)
        super().__init__(run)
        self.colours, self.up = _LoadColours(run, opened, hull), hull.axes[2]
        for name, shells in self.colours.boundaries.items():
            opened.groups.members[name] = Members(shells, shells[:0])

    @cached_property
    def cases(self) -> list[str]:
        try:
            return list(self.colours.cases)
        except InputError:
            return [""]

    def case(self, names: Sequence[str]) -> Combination:
        if len(names) > 1:
            raise InputError("case", "the pressures are shown for one case at a time.", "Name one.")
        if names[0] and not matching(names[0], self.colours.cases):
            raise InputError("case", f'there is no load case "{names[0]}".', suggestion(names[0], self.colours.cases))
        return Combination(matching(names[0], self.colours.cases)[0] if names[0] else "", {})

    def compose(
        self,
        view: View,
        kept: Selection | None = None,
        eye: Floats | None = None,
        place: Place | None = None,
        marked: Sequence[Item] = (),
    ) -> Scene:
        colour = view.colour if view.colour in self.colours.names else "pressure" if view.case else "spaces"
        case = view.case or (next(iter(self.colours.cases)) if colour == "pressure" else "",)
        usual = {"cut_open": not view.box, "beams": False}
        keys = {"colour": colour, "case": case, "deformed": False}
        keys |= {key: usual[key] for key in usual.keys() - view.model_fields_set}
        return super().compose(view.model_copy(update=keys), kept, eye, place, marked)
