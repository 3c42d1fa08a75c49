"""The stresses and displacements of a .fil."""

from itertools import pairwise
from pathlib import Path

import numpy as np

from fepost.arrays import Ints
from fepost.errors import InputError
from fepost.model.mesh import Mesh
from fepost_readers.abaqus.facts import Step
from fepost_readers.abaqus.fil_mesh import FilMesh, maps_beside
from fepost_readers.abaqus.fil_records import END, POINT, START, Records, batches
from fepost_readers.abaqus.frames import Frame, FrameResults, Increment, Requests
from fepost_readers.abaqus.matching import Translation, match
from fepost_readers.abaqus.named_columns import add_columns
from fepost_readers.abaqus.plates import Where

STRESS, FORCES, DIRECTIONS, DISPLACEMENT, FREEDOMS, SUBSTRUCTURE = 11, 13, 85, 101, 1902, 1910

REQUESTS = Requests(
    'Add "*EL FILE, DIRECTIONS=YES" to each static step, with "S, SF" on the line below, and solve again.',
    "Ask *EL FILE for S and list no section points: the default is both surfaces.",
    'Add "*NODE FILE" to each static step, with "U" on the line below, and solve again.',
    "DIRECTIONS=YES on *EL FILE writes the axes.",
)

_WHERE = {0: Where.POINTS, 1: Where.CENTROID, 2: Where.ELEMENT_NODES, 4: Where.NODES}
_STATIC = (1, 2)
_PROCEDURES = {41: "frequency", 42: "buckling", 92: "modal dynamic", 93: "random response", 94: "response spectrum"}
_PROCEDURES |= dict.fromkeys((11, 12, 13, 17), "dynamic") | dict.fromkeys((95, 98), "steady-state dynamic")


class _Reader:
    def __init__(self, path: Path, mesh: Mesh) -> None:
        self.path, self.results = path, FrameResults(path, mesh, REQUESTS)
        file_mesh = FilMesh(path).mesh()
        maps = maps_beside(path) if mesh.nodes.instances else None
        self.to = match(path, file_mesh, mesh, maps) if file_mesh else Translation.identity(mesh)
        self.frame: Frame | None = None
        self.frames_of_step: dict[int, int] = {}
        self.freedoms: Ints | None = None

    def read(self) -> FrameResults:
        for records in batches(self.path):
            if len(active := records.of(FREEDOMS)):
                self.freedoms = np.array([active.integers(axis)[0] for axis in range(6)])
            if (records.keys == SUBSTRUCTURE).any():
                cause = "there is output from within substructures here, whose numbers are their own."
                raise InputError(self.path, cause, "Remove *SUBSTRUCTURE PATH from the steps.")
            marks = np.flatnonzero((records.keys == START) | (records.keys == END)).tolist()
            for first, end in pairwise(sorted({0, *marks, len(records)})):
                if records.keys[first] in (START, END):
                    self.results.keep(self.frame)
                    self.frame = self._open(records[first : first + 1]) if records.keys[first] == START else None
                if self.frame is not None:
                    self._elements(self.frame, records[first:end])
                    self._nodes(self.frame, records[first:end].of(DISPLACEMENT))
        for number, count in self.frames_of_step.items():
            step = self.results.facts.step(number)
            if step and step.load_cases and count != len(step.load_cases):
                raise self._unnamed_cases(number)
        return self.results.close()

    def _unnamed_cases(self, step: int) -> InputError:
        cause = f"the frames of step {step} cannot be paired with its load cases, which a .fil does not name."
        return InputError(self.path, cause, "Name the deck as well, or export the results from the .odb.")

    def _open(self, start: Records) -> Frame | None:
        procedure, number, increment_number, perturbation = (int(start.integers(field)[0]) for field in (4, 5, 6, 7))
        if procedure not in _STATIC:
            self.results.skip_step(number, _PROCEDURES.get(procedure, f"procedure {procedure}"))
            return None
        stated, load_case = self.results.facts.step(number), ""
        is_loaded = increment_number != 0 or perturbation
        count = self.frames_of_step[number] = self.frames_of_step.get(number, 0) + is_loaded
        if stated and stated.load_cases and count <= len(stated.load_cases):
            load_case = stated.load_cases[count - 1]
            self.results.warn("A .fil does not name load cases, so they are taken to be in the deck's order.")
        elif count > 1 and (perturbation or (stated and stated.load_cases)):
            raise self._unnamed_cases(number)
        elif not count:  # the state before the step's loads
            return None
        step = Step(number, start.text(0, 11), perturbation=bool(perturbation))
        return self.results.open(Increment(step, load_case, float(start.reals(1)[0])))

    def _elements(self, frame: Frame, records: Records) -> None:
        is_point = records.keys == POINT
        points, owner = records[np.flatnonzero(is_point)], np.cumsum(is_point) - 1
        if not len(points):
            return

        def with_points(key: int) -> tuple[Records, Ints]:
            rows = np.flatnonzero((records.keys == key) & (owner >= 0))
            return records[rows], owner[rows]

        axes, rows = with_points(DIRECTIONS)
        directions = np.full((len(points), 3), np.nan) if len(axes) else None
        if directions is not None:
            directions[rows] = np.column_stack([axes.reals(0), axes.reals(1), axes.reals(2) * (axes.sizes > 4)])
        for key in (STRESS, FORCES):
            values, rows = with_points(key)
            locations = points[rows].integers(3)
            for location in set(np.unique(locations).tolist()) & set(_WHERE):
                where, here = _WHERE[location], np.flatnonzero(locations == location)
                located, at = values[here], rows[here]
                number, point, section = (points[at].integers(field) for field in range(3))
                if key == FORCES:
                    add_columns(frame, self.to, where, number, point, {"SF1": located.reals(0)})
                    continue
                direct, shear = points[at].integers(5), points[at].integers(6)
                if where == Where.NODES:
                    number[(direct != 2) | (shear != 1)] = -1
                stress = {"S11": located.reals(0), "S22": located.reals(1), "S12": located.reals(np.clip(direct, 2, 3))}
                given = None if directions is None else directions[at]
                add_columns(frame, self.to, where, number, point, stress, section, directions=given)

    def _nodes(self, frame: Frame, records: Records) -> None:
        if not len(records):
            return
        # Only the active freedoms are written, so that in a plane the third value is a rotation.
        planar = not self.results.mesh.xyz[:, 2].any() and records.sizes.max() == 3
        fields = np.array([1, 2, 0, 0, 0, 0] if planar else range(1, 7)) if self.freedoms is None else self.freedoms
        moved = np.column_stack([records.reals(field) if field > 0 else np.zeros(len(records)) for field in fields])
        if not fields[3:].any():
            moved[:, 3:] = np.nan
        is_global = self.results.facts.asks_global(frame.increment.step.number, "NODEFILE", True)
        frame.displacement(self.to.nodes(records.integers(0)), moved, is_global)


def read_results(path: Path, mesh: Mesh) -> FrameResults:
    return _Reader(path, mesh).read()
