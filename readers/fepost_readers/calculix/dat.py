"""The tables of *EL PRINT and *NODE PRINT in a CalculiX .dat."""

import re
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path

import numpy as np

from fepost.arrays import Bools, Floats, Ints
from fepost.errors import InputError, listed
from fepost.inputs import record
from fepost.model.mesh import Mesh, Numbering
from fepost.text import decoded
from fepost_readers.abaqus.facts import DeckFacts, facts_of
from fepost_readers.abaqus.kinds import USER_BEAM
from fepost_readers.calculix import tensors
from fepost_readers.calculix.frd import FrdResults
from fepost_readers.calculix.steps import ANOTHER_DECK, StepResults, Table, deck_of
from fepost_readers.printed import Layout, Lines, PrintedRows, TextFile, index_all, read_lines, spaced

_MARKS = re.compile(
    rb"""\n[ ]*+(?=[A-Za-z])(?:
        (?P<field>stresses|displacements)[ ]\(.*\)[ ]for[ ]set[ ](?P<set>.*?)
        [ ]and[ ]time[ ]+(?P<time>\d*\.\d+E[-+]\d+).*
      | S[ ]T[ ]E[ ]P[ ]+(?P<step>\d{1,9})
      | (?P<modes>E[ ]I[ ]G[ ]E[ ]N|B[ ]U[ ]C[ ]K)
      | [A-Za-z]
    )""",
    re.VERBOSE,
)
_REQUESTS = {"stresses": "ELPRINT", "displacements": "NODEPRINT"}
_POINTS = {"3": 2, "4": 8, "4R": 1, "6": 9, "8": 27, "8R": 8}
"""The integration points of the solid that each shell becomes."""
_LINE_POINTS = {"B21": 8, "B31": 8, "B31R": 1, "B32": 27, "B32R": 50, "T2D2": 8, "T3D2": 8, "T3D3": 27, USER_BEAM: 2}
_PIPE_POINTS, _BOX_POINTS = 16, 32
_WIDTHS = {"stresses": 20, "displacements": 8}


def _weights(across: Iterable[float], height: float, layers: int, mean: Floats | None = None) -> Floats:
    """(3, points): for the membrane, bending and mean stress. The outer layers of points lie at ±height × t/2."""
    first, last = (np.kron(np.eye(layers)[layer], list(across)) for layer in (0, -1))
    return np.array([(first + last) / 2, (last - first) / (2 * height), (first + last) / 2 if mean is None else mean])


_GAUSS = np.array([5, 8, 5]) / 18
_WEIGHTS = {
    1: _weights([1], np.nan, 1),
    2: _weights([1], 3**-0.5, 2),
    3: _weights([1], 1, 3),
    8: _weights([1 / 4] * 4, 3**-0.5, 2),
    9: _weights([1 / 3] * 3, 0.6**0.5, 3),
    27: _weights(np.eye(9)[4], 0.6**0.5, 3, np.kron(_GAUSS, np.kron(_GAUSS, _GAUSS))),
    _PIPE_POINTS: _weights([1 / 16] * 16, np.nan, 1),
    50: _weights([1 / 8] * 8 + [0] * 42, np.nan, 1),  # the solid's eight points come first, and the rest are for output
}
_ALONG_WALLS = np.tile([np.roll([1, 4, 2, 4, 1] + [0] * 11, 4 * wall) for wall in range(4)], 2) / 24
"""(4, 32): the mean over each wall of a box. Two rings of 16 points go round it, and Simpson's rule holds."""


class _Displacements:
    """A row is the node, whether it is in the axes of a *TRANSFORM, its displacement and its rotation.

    Only a model of U1 or US3 elements has rotations.
    """

    def lines(self, file: TextFile, start: int, stop: int) -> Lines:
        return read_lines(file, start, stop, spaced()).filled()

    def openings(self, lines: Lines) -> Bools:
        return np.ones(len(lines), bool)

    def rows(self, lines: Lines) -> Floats:
        lines.require(lines.like("IR{3}(R{3})?W?"))
        rotations = np.where(lines.like("IR{6}W?")[:, None], lines.values[:, 4:7], np.nan)
        return np.column_stack([lines.values[:, 0], lines.like(".*W"), lines.values[:, 1:4], rotations])


class _Stresses(_Displacements):
    """A row is the element, whether it is in local axes, and the three tensors of `_weights`."""

    def __init__(self, mesh: Mesh) -> None:
        self._shells, self._lines = mesh.shells.numbers, mesh.lines.numbers
        counts = np.array([_POINTS.get(shape, 0) for shape in tensors.shapes(mesh)], np.int8)[mesh.shells.kind]
        counts[tensors.of_type(mesh, mesh.shells, "US3")] = 3
        self._counts = np.append(counts if mesh.output.smeared is None else counts * ~mesh.output.smeared, 0)
        shapes = np.array([prop.sections[0].shape if prop.sections else "" for prop in mesh.properties], str)
        shape, self._property = shapes[mesh.lines.property], mesh.lines.property
        counts = np.array([_LINE_POINTS.get(kind, 0) for kind in mesh.kinds], np.int8)[mesh.lines.kind]
        counts = np.select([shape == "TUBE", shape == "BOX"], [_PIPE_POINTS, _BOX_POINTS], counts)
        self._line_counts = np.append(counts, 0)
        section_points = facts_of(mesh).section_points
        walls = np.array([points.wall_areas or (np.nan,) * 4 for points in section_points]).reshape(-1, 4)
        self._box_weights = walls / walls.sum(axis=1, keepdims=True) @ _ALONG_WALLS

    def openings(self, lines: Lines) -> Bools:
        return lines.like("II.*") & (lines.values[:, 1] == 1)

    def rows(self, lines: Lines) -> Floats:
        lines.require(lines.like("IIR{6}.?"))
        opens, (ids, points) = self.openings(lines), lines.values[:, :2].T
        follows = np.append(False, (np.diff(ids) == 0) & (np.diff(points) == 1))
        lines.require(opens | follows[: len(opens)], "this integration point does not follow the one before")
        first = np.flatnonzero(opens)
        counts, due = np.diff(first, append=len(lines)), self._counts[self._shells.locate(ids[first])]
        cause = "this element's integration points are not those of its type. The file is cut, or of another deck"
        lines[first].require((due == 0) | (counts == due), cause)
        rows = np.full((len(first), 20), np.nan)
        rows[:, 0], rows[:, 1] = ids[first], lines.like(".{9}")[first]

        def stress(count: int, which: Bools) -> Floats:
            return lines.values[first[which, None] + np.arange(count), 2:8][..., [0, 1, 2, 3, 5, 4]]

        line = self._lines.locate(ids[first])
        expected = self._line_counts[line]
        # Older versions print only the first eight points of a B32R.
        known = (due > 0) | (counts == expected) | ((expected == 50) & (counts == 8))
        for count, weights in _WEIGHTS.items():
            which = known & (counts == count)
            rows[which, 2:] = (weights @ stress(count, which)).reshape(-1, 18)
        if (box := known & (counts == _BOX_POINTS)).any():
            weights = self._box_weights[self._property[line[box]]]
            rows[box, 14:] = np.einsum("np,npk->nk", weights, stress(_BOX_POINTS, box))
        return rows


def _tables(file: TextFile, deck: DeckFacts) -> tuple[list[Table], bool]:
    """The tables of stresses and displacements, and whether there are modes."""
    tables: list[Table] = []
    step, modes = None, False
    for match, _, end, stop in file.search(_MARKS):
        if match["step"]:
            step = int(match["step"])
        elif match["modes"]:
            modes = True
        elif match["field"] and (step or not modes):  # without step numbers, nothing shows where modes end
            name = decoded(match["set"]).strip().upper()
            tables.append(Table(match["field"].decode(), step, float(match["time"]), end + 1, stop, name))
    if modes and not step and any(deck_step.procedure == "BUCKLE" for deck_step in deck.steps):
        # A buckling step prints its base state at the time of the step before, after that step's own tables.
        before = deck.steps[: [deck_step.procedure for deck_step in deck.steps].index("BUCKLE")]
        asked = {(key.name, key.get("ELSET") or key.get("NSET")) for deck_step in before for key in deck_step.keywords}
        firsts = {(t.field, t.form, t.time): t for t in reversed(tables) if (_REQUESTS[t.field], t.form) in asked}
        tables = sorted(firsts.values(), key=lambda table: table.start)
    return tables, modes


class DatResults(StepResults):
    """Parses the file once, when it is opened, and keeps its rows in a temporary file."""

    stress_request = (
        "Add *EL PRINT, ELSET=EALL, GLOBAL=YES with the line S to the step, where EALL is a set of all elements. "
        "Composite shells are not read."
    )
    surface_request = "An S4R has one integration point, and so no bending stress. Solve with S4."
    displacement_request = (
        "Add *NODE PRINT, NSET=NALL with the line U to the step, where NALL is a set of all nodes. "
        "For rotations, also add *NODE FILE, OUTPUT=3D with the line U, and keep the .frd beside the .dat."
    )

    def __init__(self, path: Path, mesh: Mesh) -> None:
        self._mesh, self._deck, file = mesh, deck_of(path, mesh), TextFile(path)
        file.refuse_cut_line()
        tables, modes = _tables(file, self._deck)
        super().__init__(path, mesh, self._deck, tables, modes)
        self._membrane, self._user_shell = tensors.is_membrane(mesh), tensors.of_type(mesh, mesh.shells, "US3")
        self._user_beam = tensors.of_type(mesh, mesh.lines, USER_BEAM)
        self._elements = Numbering(np.asarray(self._deck.element_ids))
        forms: dict[str, tuple[Layout, Numbering]] = {
            "stresses": (_Stresses(mesh), self._elements),
            "displacements": (_Displacements(), mesh.nodes),
        }
        self._rows = [[(t, PrintedRows(file, t.start, t.stop, *forms[t.field])) for t in case] for case in self.tables]
        index_all([rows for case in self._rows for _, rows in case])
        for table, rows in (pair for case in self._rows for pair in case):
            if table.field == "stresses" and len(rows.unknown_numbers()):
                cause = (
                    f"it has stress for element {listed(rows.unknown_numbers()[:3].tolist())}, which the deck lacks."
                )
                raise InputError(path, cause, ANOTHER_DECK)
            if table.stop == file.size:
                self._refuse_cut_table(table, rows)
        if self._has_oriented_local_stress():
            self.warn("Shells with an *ORIENTATION are read only in global axes. Add GLOBAL=YES to *EL PRINT.")

    def _has_oriented_local_stress(self) -> bool:
        """Each step has its own request, so a sample of the shells is read in every case."""
        oriented = self._deck.shell_oriented
        if oriented is None or not oriented.any():
            return False
        ids = self._mesh.shells.numbers.ids[oriented]
        sample = ids[:: 1 + len(ids) // 50]
        return any((self._read(case, "stresses", sample)[:, 1] == 1).any() for case in range(len(self.cases)))

    def _refuse_cut_table(self, table: Table, rows: PrintedRows) -> None:
        """Nothing marks the file's end, but its last table must reach the end of its set."""
        mesh, stresses = self._mesh, table.field == "stresses"
        members = (self._deck.element_sets if stresses else self._deck.node_sets).get(table.form, np.zeros(0, np.int64))
        known = np.concatenate([mesh.shells.numbers.ids, mesh.lines.numbers.ids]) if stresses else mesh.nodes.ids
        if not stresses and (self._user_shell.any() or self._user_beam.any()):  # it leaves out nodes with a *TRANSFORM
            known = np.delete(known, mesh.output.turned_nodes)
        last = np.intersect1d(members, known)[-1:]
        if len(last) and not len(rows.get(rows.numbers.locate(last))[0]):
            raise rows.file.damaged(table.stop, f"the file ends before number {last[0]} of the set {table.form}.")

    def _read(self, case: int, field: str, ids: Ints) -> Floats:
        found = np.full((len(ids), _WIDTHS[field]), np.nan)
        for table, rows in self._rows[case]:
            if table.field == field:
                # Where sets overlap, global axes are preferred.
                due = np.flatnonzero(found[:, 1] != 0)
                places, values = rows.get(rows.numbers.locate(ids[due]))
                if len(places):
                    found[due[places]] = values
        return found

    def shell_stress(self, case: int, shells: Ints) -> Floats:
        mesh, rows = self._mesh, self._read(case, "stresses", self._mesh.shells.numbers.ids[shells])
        axes, local = mesh.frames(shells), (rows[:, 1] == 1) | self._user_shell[shells]  # a US3 ignores GLOBAL=YES
        axes[local] = axes[local] @ tensors.local_axes(mesh, shells[local]).transpose(0, 2, 1)
        for unread, where in ((self._deck.shell_oriented, local), (mesh.output.smeared, True)):
            if unread is not None:
                axes[unread[shells] & where] = np.nan
        stress = tensors.in_plane(rows[:, 2:14].reshape(-1, 2, 6), axes)
        stress[self._membrane[shells], 1] = 0 * stress[self._membrane[shells], 0]
        return stress

    def line_stress(self, case: int, lines: Ints) -> Floats:
        mesh, rows = self._mesh, self._read(case, "stresses", self._mesh.lines.numbers.ids[lines])
        stress = tensors.axial(mesh, lines, np.where(rows[:, 1:2] == 0, rows[:, 14:], np.nan))
        if (user := self._user_beam[lines]).any():  # its table has section forces, and the axial one is first
            areas = np.array([prop.sections[0].area if prop.sections else np.nan for prop in mesh.properties])
            stress[user, :, 0] = (rows[user, 14] / areas[mesh.lines.property[lines[user]]])[:, None]
        return stress

    def _moved(self, case: int, nodes: Ints) -> Floats:
        """(n, 2, 3): translations and rotations."""
        output, rows = self._mesh.output, self._read(case, "displacements", self._mesh.nodes.ids[nodes])
        moved, local = rows[:, 2:].reshape(-1, 2, 3), rows[:, 1] == 1
        axes = np.append(output.node_axes, np.full((1, 3, 3), np.nan), axis=0)
        moved[local] = moved[local] @ axes[Numbering(output.turned_nodes).find(nodes[local])]
        return moved

    def displacement(self, case: int, nodes: Ints) -> Floats:
        return self._moved(case, nodes)[:, 0]

    @cached_property
    def _frd(self) -> FrdResults | None:
        """The .frd of the same name, if it is there and fits the deck."""
        path = self._path.with_suffix(".FRD" if self._path.suffix.isupper() else ".frd")
        if not path.is_file():
            return None
        record(path)
        try:
            return FrdResults(path, self._mesh)
        except InputError:
            return None

    def rotation(self, case: int, nodes: Ints) -> Floats:
        """From the .frd beside the file, if its displacements show that it is from the same run."""
        moved, rotations = np.moveaxis(self._moved(case, nodes), 1, 0)
        frd = self._frd if np.isnan(rotations).all() else None
        if frd is None or self.cases[case] not in frd.cases:
            return np.array(rotations)
        index = frd.cases.index(self.cases[case])
        misfit = np.abs(frd.displacement(index, nodes) - moved).max(axis=1)
        compared = np.isfinite(misfit)
        if not compared.any() or np.median(misfit[compared]) > 1e-3 * np.abs(moved[compared]).max():
            return np.array(rotations)
        return frd.rotation(index, nodes)
