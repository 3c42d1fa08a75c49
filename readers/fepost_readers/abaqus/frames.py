"""The results of any kind of Abaqus file: each frame is reduced as it is read, and then kept on disk."""

from collections import defaultdict
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from fepost.arrays import Bools, Floats, Ints
from fepost.errors import InputError, Note, listed
from fepost.model.loading import CaseLoads
from fepost.model.mesh import Elements, Mesh
from fepost.model.results import LoadCase
from fepost.model.scratch import ScratchArray
from fepost_readers.abaqus.beams import line_stress
from fepost_readers.abaqus.facts import Step, facts_of
from fepost_readers.abaqus.kinds import kind_of
from fepost_readers.abaqus.limits import some_elements
from fepost_readers.abaqus.loads import StepLoads
from fepost_readers.abaqus.nonlinear import nonlinear_warning
from fepost_readers.abaqus.plates import Form, Layers, Plates, Where


@dataclass(frozen=True)
class Requests:
    """How to make Abaqus write what one kind of file lacks."""

    stress: str
    surfaces: str
    displacement: str
    axes: str


@dataclass(frozen=True)
class Increment:
    """Identifies a frame. `step` holds what the file says, until the deck's step replaces it."""

    step: Step
    load_case: str = ""
    time: float = np.nan

    @property
    def is_incomplete(self) -> bool:
        """Whether it is before the step's full load."""
        return not self.step.perturbation and self.time < 0.999 * self.step.period


class Frame:
    """One increment or load case. Shells, lines and nodes are indices into the mesh; rows with -1 are ignored."""

    def __init__(self, plates: Plates, increment: Increment) -> None:
        self.plates, self.mesh, self.increment = plates, plates.mesh, increment
        self.layers: dict[Form, Layers] = {}
        self.lines: dict[Where, list[tuple[Ints, Ints, Ints, Floats]]] = defaultdict(list)
        self.moved: Floats | None = None
        self._is_global: bool | None = True

    def __bool__(self) -> bool:
        return bool(self.layers or self.lines) or self.moved is not None

    def shell_stress(
        self,
        where: Where,
        index: Ints,
        point: Ints,
        level: Floats,
        values: Floats,
        directions: Floats | None = None,
        by_fraction: bool = False,
    ) -> None:
        """Rows of S11, S22 and S12, at a section point's number or a fraction. `index` is of nodes at `Where.NODES`.

        `directions` are those of axis 1, and NaN where the file does not give it.
        """
        plates, known = self.plates, np.zeros(len(index), bool)
        if directions is not None and where != Where.NODES and len(self.mesh.shells):
            known = np.isfinite(directions[:, 0])
            if self.increment.step.nonlinear and plates.facts.is_deck:
                # The file's axes have turned with the material, and the mesh has not.
                known &= np.isnan(plates.angle[index])
        for ours in (False, True):
            rows = np.flatnonzero((index >= 0) & (known == ours))
            if not len(rows) or not len(self.mesh.shells):
                continue
            form, given = Form(where, by_fraction, ours), values[rows]
            if ours and directions is not None:
                given = plates.in_element_axes(index[rows], given, directions[rows])
            if form not in self.layers:
                self.layers[form] = Layers(len(self.mesh.nodes if where == Where.NODES else self.mesh.shells))
            self.layers[form].add(index[rows].astype(np.int64), level[rows].astype(float), given.astype(float))
            if where == Where.POINTS:
                np.maximum.at(self.layers[form].points, index[rows], np.clip(point[rows], 1, 9).astype(np.int16))

    def line_stress(self, where: Where, index: Ints, point: Ints, number: Ints, values: Floats) -> None:
        """Rows of S11. `point` is an integration point's number, or a node's index."""
        if where != Where.NODES and len(rows := np.flatnonzero((index >= 0) & np.isfinite(values))):
            self.lines[where].append((index[rows], point[rows], number[rows], values[rows]))

    def displacement(self, index: Ints, values: Floats, is_global: bool | None = True) -> None:
        """Rows of U1 to U3 and UR1 to UR3, of which some may be NaN. With `is_global` None, the axes are not known."""
        if self.moved is None:
            self.moved, self._is_global = np.full((len(self.mesh.nodes), 6), np.nan), is_global
        for axis, column in enumerate(values.T):
            rows = (index >= 0) & np.isfinite(column)
            self.moved[index[rows], axis] = column[rows]

    def global_displacement(self) -> tuple[Floats | None, Floats | None]:
        """Translations and rotations (nodes, 3), each if the frame has any."""
        mesh = self.mesh
        if self.moved is None:
            return None, None
        if mesh.kinds and all(kind_of(kind).is_planar for kind in mesh.kinds):
            self.moved[:, 2:5] = np.nan_to_num(self.moved[:, 2:5])
        moved = self.moved.reshape(-1, 2, 3)
        if not self._is_global:
            nodes, axes = mesh.output.turned_nodes, mesh.output.node_axes
            moved[nodes] = np.nan if self._is_global is None else moved[nodes] @ axes
        moved[np.isnan(moved).any(axis=2)] = np.nan
        return moved[:, 0], None if np.isnan(moved[:, 1]).all() else moved[:, 1]


class FrameResults:
    """A reader opens, fills and keeps each frame, and calls `close` at the end of its file."""

    def __init__(self, path: Path, mesh: Mesh, requests: Requests) -> None:
        self.path, self.mesh, self.facts, self._requests = path, mesh, facts_of(mesh), requests
        self.stress_request, self.surface_request = requests.stress, requests.surfaces
        self.displacement_request = requests.displacement
        self.cases: list[LoadCase] = []
        self.warnings: list[Note] = []
        self.plates = Plates(mesh)
        self._loads = StepLoads(mesh, calculix=False)
        self._kept: dict[str, list[ScratchArray | None]] = {}
        self._increments: dict[str, Increment] = {}
        self.nonlinear = self.facts.nonlinear
        """What makes every general step nonlinear."""
        self._repeated: set[int] = set()
        self._skipped_steps: dict[int, str] = {}
        self._element_warnings: dict[str, tuple[Elements, Bools]] = {}

    def warn(self, reason: str) -> None:
        if (note := Note(self.path.name, reason)) not in self.warnings:
            self.warnings.append(note)

    def skip_step(self, step: int, procedure: str) -> None:
        """Record a step that is not static."""
        self._skipped_steps[step] = procedure

    def open(self, increment: Increment) -> Frame:
        step, stated = increment.step, self.facts.step(increment.step.number)
        if stated and stated.static:
            step = replace(stated, name=stated.name or step.name, nonlinear=stated.nonlinear or step.nonlinear)
        elif not step.perturbation:
            earlier = (kept.step for kept in self._increments.values() if kept.step.number < step.number)
            step = replace(step, carries_earlier=any(not other.perturbation for other in earlier))
        named_keys = {name.upper(): name for name in step.load_cases}
        load_case = named_keys.get(increment.load_case.upper(), increment.load_case)
        return Frame(self.plates, Increment(step, load_case, increment.time))

    def keep(self, frame: Frame | None) -> None:
        """A later frame of the same step and load case takes the place of an earlier one."""
        if not frame:
            return
        step, load_case = frame.increment.step, frame.increment.load_case
        name = f"{step.number}/{load_case}" if load_case else str(step.number)
        if name in self._kept:
            self._repeated.add(step.number)
        arrays = self._shells(frame), self._lines(frame), *frame.global_displacement()
        with np.errstate(over="ignore"):
            self._kept[name] = [None if array is None else ScratchArray(array.astype(np.float32)) for array in arrays]
        self._increments[name] = frame.increment

    def _warn_elements(self, family: Elements, which: Bools, reason: str) -> None:
        if which.any():
            self._element_warnings[reason] = family, which | self._element_warnings.get(reason, (family, False))[1]

    def _shells(self, frame: Frame) -> Floats | None:
        if not frame.layers:
            return None
        plates, shells = self.plates, self.mesh.shells
        found, given = np.full((len(shells), 2, 3), np.nan), np.zeros(len(shells), bool)
        for form in sorted(frame.layers, key=lambda form: (form.where, not form.in_element_axes)):
            stress, has_rows = plates.stress(form, frame.layers.pop(form))
            used = (np.isnan(stress[..., 0]) < np.isnan(found[..., 0])).any(axis=1)
            found[used], given = stress[used], given | has_rows
            if form.where == Where.NODES:
                reason = (
                    "Their stress is the mean of values that Abaqus averaged at their nodes, which lowers a peak. It is"
                    " left out next to a junction or a change of thickness. Ask for it at the integration points."
                )
                self._warn_elements(shells, has_rows, reason)
            if not form.by_fraction:
                reason = "No section is known, so their first and last section points are used as the surfaces."
                self._warn_elements(shells, used & plates.unsectioned, f"{reason} Name the deck as well.")
            if not form.in_element_axes and self.facts.is_deck:
                reason = "The axes of their stress are not certain from the deck alone."
                self._warn_elements(shells, used & plates.axes_uncertain, f"{reason} {self._requests.axes}")
            elif not form.in_element_axes:
                reason = "Their stress is taken to be in Abaqus's default axes, with no *ORIENTATION."
                self._warn_elements(shells, used, f"{reason} Name the deck as well. {self._requests.axes}")
        undefined = given & np.isnan(found[:, 0, 0])
        unknown = undefined & np.isnan(plates.angle) & ~plates.smeared
        self._warn_elements(shells, unknown, f"The axes of their stress are not known. {self._requests.axes}")
        reason = "Their output does not give S11, S22 and S12 at the centre, on the mid-plane or both sides of it."
        self._warn_elements(shells, undefined & ~plates.smeared & ~unknown, f"{reason} {self.surface_request}")
        reason = "Their output is on the mid-plane only, which gives no bending stress."
        membrane_only = np.isfinite(found[:, 0, 0]) & np.isnan(found[:, 1, 0])
        self._warn_elements(shells, membrane_only, f"{reason} {self.surface_request}")
        return found

    def _lines(self, frame: Frame) -> Floats | None:
        if not frame.lines:
            return None
        found, given = np.full((len(self.mesh.lines), 2, 3), np.nan), np.zeros(len(self.mesh.lines), bool)
        for where in sorted(frame.lines):
            lines, point, number, value = (np.concatenate(column) for column in zip(*frame.lines[where], strict=True))
            stress = line_stress(self.mesh, where, lines, point, number, value)
            used = np.isnan(stress).sum(axis=(1, 2)) < np.isnan(found).sum(axis=(1, 2))
            found[used], given[lines] = stress[used], True
        reason = "Their axial stress cannot be found from this output. Ask for SF as well as S, and name the deck."
        self._warn_elements(self.mesh.lines, given & np.isnan(found[:, 0, 0]), reason)
        reason = (
            "Only their axial stress is read. Bending needs S at the section points of a RECT or a general section."
        )
        self._warn_elements(
            self.mesh.lines, np.isfinite(found[:, 0, 0]) & np.isnan(found[:, 0, 1:]).all(axis=1), reason
        )
        return found

    def close(self, complete: bool = True) -> "FrameResults":
        """`complete`: this kind of file holds every step, and not only those that a user chose."""
        others = listed(f"{number} ({procedure})" for number, procedure in self._skipped_steps.items())
        if not self._kept and others:
            remedy = f"fepost reads static steps. Solve the loads in a *STATIC step. {self.stress_request}"
            raise InputError(self.path, f"there are no static results here, only those of step {others}.", remedy)
        if not self._kept:
            cause = "there are no stresses of shells or line elements here, and no displacements."
            raise InputError(self.path, cause, self.stress_request)
        if others:
            self.warn(f"Only static steps are read, and not step {others}.")
        if self._repeated:
            self.warn(f"Only the last increment of step {listed(sorted(self._repeated))} is used.")
        for name, increment in self._increments.items():
            step = increment.step
            self.cases.append(LoadCase(name, increment.load_case or step.name, step.carries_earlier))
            if increment.is_incomplete:
                when = f"{increment.time:g} of {step.period:g}"
                self.warn(f"Step {step.number} stops at time {when}, short of its full load.")
        if reason := nonlinear_warning((increment.step for increment in self._increments.values()), self.nonlinear):
            self.warn(reason)
        last = max(increment.step.number for increment in self._increments.values())
        if complete and (missing := [step.number for step in self.facts.steps[last:] if step.static]):
            self.warn(f"The deck's step {listed(missing)} has no results here. Check that the analysis finished.")
        for reason, (family, which) in self._element_warnings.items():
            self.warnings.append(Note(f"{self.path.name}, {some_elements(family, which)}", reason))
        self._element_warnings.clear()
        return self

    def _rows(self, case: int, array: int, rows: Ints, shape: tuple[int, ...]) -> Floats:
        kept = self._kept[self.cases[case].id][array]
        return np.full((len(rows), *shape), np.nan) if kept is None else kept.take(np.asarray(rows, int)).astype(float)

    def shell_stress(self, case: int, shells: Ints) -> Floats:
        return self._rows(case, 0, shells, (2, 3))

    def line_stress(self, case: int, lines: Ints) -> Floats:
        return self._rows(case, 1, lines, (2, 3))

    def displacement(self, case: int, nodes: Ints) -> Floats:
        return self._rows(case, 2, nodes, (3,))

    def rotation(self, case: int, nodes: Ints) -> Floats:
        return self._rows(case, 3, nodes, (3,))

    def loads(self, case: int) -> CaseLoads | None:
        increment = self._increments[self.cases[case].id]
        return None if increment.is_incomplete else self._loads.of(increment.step.number, increment.load_case)
