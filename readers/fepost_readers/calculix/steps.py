"""Which of a file's tables are the final state of each static step."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fepost.errors import InputError, Note, listed
from fepost.model.loading import CaseLoads
from fepost.model.mesh import Mesh
from fepost.model.results import LoadCase
from fepost_readers.abaqus.facts import DeckFacts, Step, facts_of
from fepost_readers.abaqus.loads import StepLoads
from fepost_readers.abaqus.nonlinear import nonlinear_warning
from fepost_readers.abaqus.steps import with_carried_loads
from fepost_readers.calculix.limits import element_limits

ANOTHER_DECK = "These results are from another deck. Name the deck that was solved, or solve this one again."
_TIMELESS = ("FREQUENCY", "BUCKLE")


@dataclass
class Table:
    """The place in the file, the step and the time of one field. Older versions do not write the step."""

    field: str
    step: int | None
    time: float
    start: int
    stop: int
    form: str


def deck_of(path: Path, mesh: Mesh) -> DeckFacts:
    facts = facts_of(mesh)
    if not facts.is_deck:
        raise InputError(
            path, "CalculiX results are read with their deck.", "Name the .inp that was solved as the mesh."
        )
    return facts


def _end_times(steps: Sequence[Step]) -> list[float]:
    """The total time at the end of each step; NaN from where the deck does not give it."""
    periods = []
    for step in steps:
        procedure = next((keyword for keyword in step.keywords if keyword.name == "STATIC"), None)
        if procedure is None or "TIMERESET" in procedure or "TOTALTIMEATSTART" in procedure:
            periods.append(0.0 if step.procedure in _TIMELESS else np.nan)
        else:
            periods.append(procedure.numbers(0, 2, 1.0)[1] or 1.0)
    return np.cumsum(periods).tolist()


class StepResults:
    """The static steps that a file has results of, each with its tables and its loads."""

    stress_request: str

    def __init__(self, path: Path, mesh: Mesh, deck: DeckFacts, tables: list[Table], others: bool) -> None:
        """`others` says that the file has results of other kinds as well."""
        steps = with_carried_loads(deck.steps, calculix=True)
        self.warnings: list[Note] = []
        if not steps and not others and tables and all(table.step for table in tables):
            steps = tuple(Step(number + 1) for number in range(max(table.step or 0 for table in tables)))
            reason = "The deck has no *STEP, so each step is taken to be static, linear, finished and on its own."
            self.warnings.append(Note(str(path), f"{reason} To have that checked, name the deck that was solved."))
        self._path, self._steps, self._ends = path, steps, _end_times(steps)
        by_step: dict[int, list[Table]] = {}
        for table in tables:
            by_step.setdefault(self._step_of(table), []).append(table)
        self.cases: list[LoadCase] = []
        self.tables: list[list[Table]] = []
        for step, end in zip(steps, self._ends, strict=True):
            if step.static and (final := self._final(step, end, by_step.get(step.number, []))):
                self.cases.append(LoadCase(str(step.number), step.name, step.carries_earlier))
                self.tables.append(final)
        if reason := nonlinear_warning((steps[int(case.id) - 1] for case in self.cases), deck.nonlinear):
            self.warn(reason)
        kinds = sorted({f"*{step.procedure}" for step in steps if not step.static and step.procedure})
        if others or any(not steps[number - 1].static for number in by_step):
            self.warn(f"The results of its {listed(kinds) or 'modal'} steps are not read.")
        if not self.cases:
            cause = " ".join(["it holds no static stresses or displacements.", *(n.reason for n in self.warnings)])
            raise InputError(path, cause, f"Solve a *STATIC step. {self.stress_request}")
        self.warnings += element_limits(path, mesh)
        self._loads = StepLoads(mesh, calculix=True)

    def loads(self, case: int) -> CaseLoads | None:
        return self._loads.of(int(self.cases[case].id))

    def warn(self, reason: str) -> None:
        self.warnings.append(Note(str(self._path), reason))

    def _step_of(self, table: Table) -> int:
        if table.step is None and len(self._steps) == 1:
            return 1
        number = table.step or next((n for n, end in enumerate(self._ends, 1) if table.time <= end * (1 + 1e-5)), 0)
        if not 0 < number <= len(self._steps):
            when = f"of step {table.step}" if table.step else f"at time {table.time:g}"
            raise InputError(self._path, f"it has results {when}, which fit no step of the deck.", ANOTHER_DECK)
        return number

    def _final(self, step: Step, end: float, tables: list[Table]) -> list[Table]:
        time = tables[-1].time if tables else np.nan
        if not tables:
            self.warn(f"Step {step.number} has no results in it.")
        elif time < end * (1 - 1e-5):
            self.warn(f"Step {step.number} stops at time {time:g}, before its end at {end:g}, and is not read.")
            return []
        return [table for table in tables if table.time == time]
