"""The files of each run for one family of solvers: its loads, its supports, and a whole deck that includes them."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np

from fepost.arrays import Ints
from fepost.formats import abaqus_cards, nastran_cards
from fepost.formats.cards import Fixed, LoadSet, node_axes, with_nodes
from fepost.formats.deck_copy import DeckCopy, abaqus_copy, nastran_copy
from fepost.hull_loads.job_loads import JobLoads
from fepost.hull_loads.runs import FIRST_NUMBER, Run
from fepost.model.loading import CaseLoads
from fepost.model.reading import reader_of

MARK = "Written by fepost loads, which will replace this file."
FIRST_SPRING = 90_000_001
"""Of Nastran's springs: clear of the numbers that a deck is likely to have. The rigid links come just before."""
OUTPUT, ALL_RUNS = "output.inp", "all-runs.bdf"

Files = dict[str, Iterator[str]]
"""Each file's lines, from a generator, so that they are made only when the file is written."""


class _Decks:
    def __init__(self, source: JobLoads, solver: str) -> None:
        self._source, self._solver, self._model = source, solver, source.hull.model
        self._mesh, self._units = source.supports.mesh, source.hull.model.units

    @property
    def _added(self) -> Ints:
        """The nodes that the job's mesh lacks."""
        return np.arange(len(self._model.mesh.nodes), len(self._mesh.nodes))

    def _is_deck(self, family: str) -> bool:
        """Whether the job's mesh is an input file of this family of solvers."""
        name = reader_of(self._model.files[0]).name if self._model.files else ""
        return name.startswith(family) and name.endswith("deck")


class NastranDecks(_Decks):
    def __init__(self, source: JobLoads, solver: str) -> None:
        super().__init__(source, solver)
        self._parameters = nastran_cards.MYSTRAN_PARAMETERS if solver == "mystran" else nastran_cards.NASTRAN_PARAMETERS
        last = max(int(family.numbers.numbers.max(initial=0)) for family in (self._mesh.shells, self._mesh.lines))
        self._first_spring = max(FIRST_SPRING, last + 3)
        self._first_link = self._first_spring - 2

    @cached_property
    def copy(self) -> DeckCopy | None:
        if not self._is_deck("Nastran"):
            return None
        supports = self._source.supports
        ends = self._mesh.nodes.numbers[np.concatenate([*supports.planes, supports.ends])]
        return nastran_copy(self._model.files[0], set(ends.tolist()), self._parameters, MARK)

    def files(self, name: str, run: Run) -> Files:
        files: Files = {f"{name}-cases.bdf": self._cases(run), f"{name}-loads.bdf": self._loads(run)}
        if (name == "local" and self._source.job.loads.springs) or run.springs:
            files[f"{name}-springs.bdf"] = self._springs(run)
        if run.constraints:
            files[f"{name}-supports.bdf"] = self._supports(run)
        if run.constraints and self.copy:
            files |= {"structure.bdf": self._structure(), f"{name}-run.bdf": self._deck(name, run)}
        return files

    def _head(self, advice: str) -> str:
        return f"$ {MARK}\n$ {advice} Units: {self._units.name}."

    def _cases(self, run: Run) -> Iterator[str]:
        yield f"$ {MARK}\n$ Include it in the case control."
        yield from nastran_cards.subcases([LoadSet(case.number, case.label, CaseLoads()) for case in run.cases])

    def _loads(self, run: Run) -> Iterator[str]:
        yield self._head("Include it in the bulk data.")
        if not run.constraints:
            yield from nastran_cards.grids(self._mesh, self._units, self._added)
        for case in run.sets():
            yield from nastran_cards.load_cards(self._mesh, self._units, [case], self._solver == "mystran")

    def _springs(self, run: Run) -> Iterator[str]:
        """MYSTRAN has no grounded spring, so there the aft independent node is the ground."""
        ground = int(self._source.supports.ends[0]) if self._solver == "mystran" else None
        yield self._head("Include it in the bulk data of the local run.")
        if ground is not None:
            yield f"$ Node {self._mesh.nodes.label(ground)} is the springs' ground. It must be fixed, and have no RBE2."
        if run.springs:
            yield from nastran_cards.spring_cards(self._mesh, self._units, run.springs, self._first_spring, ground)

    def _supports(self, run: Run) -> Iterator[str]:
        assert run.constraints
        yield self._head(f"Select SPC = {FIRST_NUMBER}, and take your own rigid links out of the ends.")
        yield from nastran_cards.grids(self._mesh, self._units, self._added)
        yield from nastran_cards.constraint_cards(self._mesh, run.constraints, FIRST_NUMBER, self._first_link)

    def _structure(self) -> Iterator[str]:
        assert self.copy
        yield f"$ {MARK}\n$ A copy of your bulk data, without its loads, its supports and the rigid links at its ends."
        yield self.copy.text.encode("latin-1").decode("ascii", "surrogateescape")

    def _deck(self, name: str, run: Run) -> Iterator[str]:
        yield f"$ {MARK}\nSOL 101\nCEND\nTITLE = FEPOST {name.upper()} RUN\nECHO = NONE\nSPC = {FIRST_NUMBER}"
        yield "DISPLACEMENT(PLOT) = ALL\nSTRESS(PLOT,CENTER) = ALL\nSPCFORCES = ALL"
        yield from nastran_cards.subcases([LoadSet(case.number, case.label, CaseLoads()) for case in run.cases])
        yield "BEGIN BULK"
        yield from (f"PARAM,{key},{value}" for key, value in self._parameters.items())
        parts = [f"{name}-{part}" for part in ("supports", "springs", "loads") if part != "springs" or run.springs]
        yield from (f"INCLUDE '{part}.bdf'" for part in ("structure", *parts))
        yield "ENDDATA"

    def all_runs(self, runs: Mapping[str, Run]) -> Iterator[str]:
        """One deck with every run's loads and supports, since a job has one mesh for all its result files."""
        yield f"$ {MARK}\n$ It is not for the solver. Name it as the mesh of the job that assesses the results."
        yield f"SOL 101\nCEND\nSPC = {FIRST_NUMBER}"
        cases = (case for run in runs.values() for case in run.cases)
        yield from nastran_cards.subcases([LoadSet(case.number, case.label, CaseLoads()) for case in cases])
        yield "BEGIN BULK\nINCLUDE 'structure.bdf'"
        yield from nastran_cards.grids(self._mesh, self._units, self._added)
        for name, run in runs.items():
            assert run.constraints
            if name != "strength":  # its supports are those of the global run
                yield from nastran_cards.constraint_cards(self._mesh, run.constraints, FIRST_NUMBER, self._first_link)
            yield from (f"INCLUDE '{name}-{part}.bdf'" for part in ("springs", "loads")[0 if run.springs else 1 :])
        yield "ENDDATA"


class AbaqusDecks(_Decks):
    """In CalculiX each independent node has a second one, whose translations stand for its rotations."""

    def __init__(self, source: JobLoads, solver: str) -> None:
        super().__init__(source, solver)
        self._ends, self._turns = source.supports.ends, np.zeros(0, np.int64)
        if solver == "calculix":
            self._turns = len(self._mesh.nodes) + np.arange(2)
            self._mesh = with_nodes(self._mesh, self._mesh.xyz[self._ends])

    @cached_property
    def copy(self) -> DeckCopy | None:
        return abaqus_copy(self._model.files[0], MARK) if self._is_deck("Abaqus") else None

    def output(self) -> str:
        """The requests that each step includes, unless the user has written their own."""
        if self._solver == "abaqus":
            return abaqus_cards.ABAQUS_OUTPUT
        return "*NODE PRINT, NSET=FEPOST_NODES\nU\n*EL PRINT, ELSET=FEPOST_ELEMENTS\nS"

    def files(self, name: str, run: Run) -> Files:
        files: Files = {f"{name}-steps.inp": self._steps(run), f"{name}-links.inp": self._links(run)}
        if run.constraints:
            files[f"{name}-supports.inp"] = self._supports(run)
        if run.constraints and self.copy:
            files |= {"structure.inp": self._structure(), f"{name}-run.inp": self._deck(name)}
        return files

    def _steps(self, run: Run) -> Iterator[str]:
        yield f"** {MARK}\n** Include it after the model. Units: {self._units.name}."
        for case in run.sets():
            if len(self._turns):
                nodes, forces = case.loads.nodes.copy(), case.loads.forces.copy()
                for end, turn in zip(self._ends, self._turns, strict=True):
                    at_end = nodes == end
                    nodes[at_end], forces[at_end] = turn, np.roll(forces[at_end], 3, axis=1) / self._units.length
                case = replace(case, loads=replace(case.loads, nodes=nodes, forces=forces))
            yield from abaqus_cards.steps(self._mesh, self._units, [case], f"*INCLUDE, INPUT={OUTPUT}")

    def _links(self, run: Run) -> Iterator[str]:
        mesh, units = self._mesh, self._units
        yield f"** {MARK}\n** Include it in the model data, within *ASSEMBLY if there is one. Units: {units.name}."
        yield from abaqus_cards.node_lines(mesh, units, self._added)
        for end, link in enumerate(run.constraints.links if run.constraints else ()):
            if len(self._turns):
                yield from abaqus_cards.equations(mesh, units, link, int(self._turns[end]))
            else:
                yield from abaqus_cards.coupling(mesh, link)
        elements = np.concatenate([mesh.shells.numbers.numbers, mesh.lines.numbers.numbers])
        if run.springs:
            # CalculiX takes memory for every number up to the highest.
            yield from abaqus_cards.spring_elements(mesh, units, run.springs, int(elements.max()) + 100_001)
        if len(self._turns):
            nodes = np.flatnonzero(self._source.supports.is_structure)
            yield from abaqus_cards.number_set("NSET", "FEPOST_NODES", abaqus_cards.labels(mesh.nodes, nodes))
            yield from abaqus_cards.number_set("ELSET", "FEPOST_ELEMENTS", [*map(str, elements.tolist())])

    def _supports(self, run: Run) -> Iterator[str]:
        assert run.constraints
        fixed = list(run.constraints.fixed)
        if len(self._turns):
            fixed = [support for support in fixed if not np.isin(support.nodes, self._ends).all()]
            for end, turn in zip(self._ends, self._turns, strict=True) if run.constraints.links else ():
                (held,) = next(support.freedoms for support in run.constraints.fixed if end in support.nodes)
                twist = node_axes(self._mesh, np.array([end]))[0, held[held > 3] - 4]
                fixed.append(Fixed(np.array([end]), held[held <= 3][None]))
                fixed.append(Fixed(np.array([turn]), 1 + np.argmax(np.abs(twist), axis=1)[None]))
        yield f"** {MARK}\n** Include it in the model data, after *END ASSEMBLY if there is one."
        yield from abaqus_cards.boundary(self._mesh, fixed)

    def _structure(self) -> Iterator[str]:
        assert self.copy
        yield f"** {MARK}\n** A copy of your model data, without its supports."
        yield self.copy.text.encode("latin-1").decode("ascii", "surrogateescape")

    def _deck(self, name: str) -> Iterator[str]:
        assert self.copy
        yield f"** {MARK}\n*INCLUDE, INPUT=structure.inp\n*INCLUDE, INPUT={name}-links.inp"
        if self.copy.after_assembly:
            yield self.copy.after_assembly.encode("latin-1").decode("ascii", "surrogateescape")
        yield f"*INCLUDE, INPUT={name}-supports.inp\n*INCLUDE, INPUT={name}-steps.inp"
