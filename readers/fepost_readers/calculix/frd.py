"""The nodal stresses and displacements of a CalculiX .frd."""

import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from fepost.arrays import Bools, Floats, Ints
from fepost.errors import InputError
from fepost.model.mesh import Mesh, Numbering
from fepost_readers.calculix import tensors
from fepost_readers.calculix.expansion import MAX_NODES, Expansion, WeightedSum
from fepost_readers.calculix.rotations import Rotations
from fepost_readers.calculix.steps import StepResults, Table, deck_of
from fepost_readers.printed import Layout, Lines, PrintedRows, TextFile, blocks, index_all, read_lines, touching

_MARKS = re.compile(
    rb"""\n[ ](?!-[12])(?:
        [ ]{3}(?P<mesh>[23]C.*)
      | [ ]{3}1PSTEP[ ]+\d+[ ]+\d+[ ]+(?P<step>\d{1,9})
      | (?P<results>[ ]100C.*)\s+-4[ ]+(?P<field>\S+).*(?:\s+-5.*)*
      | (?P<end>-3|9999)
    )""",
    re.VERBOSE,
)
_COMPONENTS = {"2C": 3, "DISP": 6, "STRESS": 6}
_ID_COLUMNS = {"0": 5, "1": 10}


@dataclass(frozen=True)
class _Nodal:
    """A line for each node: -1, its number and its values, all of which may touch."""

    width: int
    count: int

    def lines(self, file: TextFile, start: int, stop: int) -> Lines:
        return read_lines(file, start, stop, touching(3, self.width, 1)).filled()

    def openings(self, lines: Lines) -> Bools:
        return lines.values[:, 0] == -1

    def rows(self, lines: Lines) -> Floats:
        lines.require(lines.like(f"IIR{{{self.count}}}"))
        return lines.values[:, 1 : 2 + self.count]


class _Displacements(_Nodal):
    """A model of U1 or US3 elements has three more columns, of rotations."""

    def rows(self, lines: Lines) -> Floats:
        lines.require(lines.like("IIR{3}(R{3})?"))
        rotations = np.where(lines.like(".{8}")[:, None], lines.values[:, 5:8], np.nan)
        return np.column_stack([lines.values[:, 1:5], rotations])


class _Elements(_Nodal):
    """A line of -1 and the element's number, then lines of -2 and its nodes."""

    def lines(self, file: TextFile, start: int, stop: int) -> Lines:
        return read_lines(file, start, stop, touching(3, self.width, 15)).filled()

    def rows(self, lines: Lines) -> Floats:
        opens = self.openings(lines)
        lines.require(np.where(opens, lines.like("II.*"), lines.like("II+") & (np.cumsum(opens) > 0)))
        counts = np.where(opens, 0, sum(lines.like(f".{{{count + 1},}}") for count in range(1, 16)))
        owner, before = np.cumsum(opens) - 1, np.cumsum(counts) - counts
        before -= before[opens][owner]
        lines.require(before + counts <= MAX_NODES)
        rows = np.zeros((np.count_nonzero(opens), MAX_NODES + 1))
        rows[:, 0] = lines.values[opens, 1]
        line, field = np.nonzero(np.arange(15) < counts[:, None])
        rows[owner[line], 1 + before[line] + field] = lines.values[line, 1 + field]
        return rows


def _tables(file: TextFile) -> tuple[list[Table], bool]:
    """The nodes, the elements and the static fields; and whether there are results of other kinds."""
    tables: list[Table] = []
    step, others, ended = None, False, False
    for match, start, end, stop in file.search(_MARKS):
        ended = match["end"] == b"9999"
        if match["step"]:
            step = int(match["step"])
        elif match["mesh"] or match["results"]:
            header = match[0][1:].partition(b"\n")[0].decode("latin-1")
            form = header[73:75].strip() or "0"
            if form not in _ID_COLUMNS:
                remedy = "Ask for *NODE FILE and *EL FILE in place of *NODE OUTPUT and *ELEMENT OUTPUT."
                raise InputError(file.path, "this .frd is binary, and only the ASCII form is read.", remedy)
            if match["mesh"]:
                tables.append(Table(header[4:6], None, 0.0, end + 1, stop, form))
            elif header[56:58].strip() not in ("0", "3"):
                others = True
            elif (field := match["field"].decode("latin-1")) in _COMPONENTS:
                if not (time := re.fullmatch(r" *\d+\.\d*(?:E[-+]\d+)? *", header[12:24])):
                    raise file.damaged(start, "this header has no time.")
                tables.append(Table(field, step, float(time[0]), end + 1, stop, form))
    if not ended:
        raise file.damaged(file.size, "the file ends before its last line, 9999.")
    return tables, others


def _layout(table: Table) -> Layout:
    width = _ID_COLUMNS[table.form]
    layout = {"3C": _Elements, "DISP": _Displacements}.get(table.field, _Nodal)
    return layout(width, _COMPONENTS.get(table.field, 0))


def _whole(file: TextFile, tables: list[Table], field: str) -> Floats:
    parts = [rows for t in tables if t.field == field for *_, rows in blocks(file, t.start, t.stop, _layout(t))]
    if not parts:
        raise file.damaged(0, "it has no nodes or no elements.")
    return np.concatenate(parts)


class FrdResults(StepResults):
    """Parses the file once, when it is opened, and keeps its rows in a temporary file."""

    stress_request = "Add *EL FILE, OUTPUT=3D with the line S to the step. Composite shells, US3 and U1 are not read."
    surface_request = (
        "OUTPUT=2D averages the bending away, and an S4R has none. Solve with S4 and *EL FILE, OUTPUT=3D; "
        "or better, add *EL PRINT with the line S and name the .dat."
    )
    displacement_request = "Add *NODE FILE, OUTPUT=3D with the line U to the step."

    def __init__(self, path: Path, mesh: Mesh) -> None:
        self._mesh, deck, file = mesh, deck_of(path, mesh), TextFile(path)
        for keyword in (keyword for step in deck.steps for keyword in step.keywords if keyword.get("GLOBAL") == "NO"):
            if keyword.name == "ELFILE" or (keyword.name == "NODEFILE" and len(mesh.output.turned_nodes)):
                raise InputError(keyword.place, f"this puts {path.name} in local axes.", "Solve without GLOBAL=NO.")
        requests = (keyword for step in deck.steps for keyword in step.keywords if keyword.name == "ELFILE")
        if len(mesh.lines) and any("SECTIONFORCES" in keyword for keyword in requests):
            cause = "with SECTION FORCES on *EL FILE, it has forces in place of stresses at the nodes of beams."
            raise InputError(path, cause, "Solve without SECTION FORCES, or name the .dat.")
        tables, others = _tables(file)
        super().__init__(path, mesh, deck, [t for t in tables if t.field in ("DISP", "STRESS")], others)
        self._membrane = tensors.is_membrane(mesh)
        places = _whole(file, tables, "2C")
        ids, first = np.unique(places[:, 0].astype(np.int64), return_index=True)
        nodes = Numbering(ids)
        self._expansion = Expansion(path, mesh, nodes, places[first, 1:], _whole(file, tables, "3C").astype(np.int64))
        self._rows = [{t.field: PrintedRows(file, t.start, t.stop, _layout(t), nodes) for t in c} for c in self.tables]
        index_all([rows for case in self._rows for rows in case.values()])
        one_point = np.array([shape == "4R" for shape in tensors.shapes(mesh)], bool)[mesh.shells.kind]
        self._membrane_only = self._expansion.flat | one_point
        if any("STRESS" in case for case in self._rows):
            across = ", also across plates that meet" if self._expansion.flat.any() else ""
            if self._expansion.flat.any():
                self.warn("With OUTPUT=2D, shells have no bending stress and beams no stress. Solve with OUTPUT=3D.")
            self.warn(
                f"Its stresses are averaged between elements at the nodes{across}, which shifts a hot spot's stress. "
                "For each element's own, add *EL PRINT with the line S and name the .dat."
            )

    def _at(self, case: int, field: str, nodes: Ints) -> Floats:
        """The values at the file's nodes, which may come in any shape."""
        wanted, where = np.unique(nodes, return_inverse=True)
        values = np.full((len(wanted), _COMPONENTS[field]), np.nan)
        if field in self._rows[case]:
            places, rows = self._rows[case][field].get(wanted)
            if len(places):
                values[places] = rows[:, 1:]
        return values[where.reshape(nodes.shape)]

    def _summed(self, case: int, field: str, weighted_sum: WeightedSum, which: Ints) -> Floats:
        return np.einsum(
            "...k,...ki->...i", weighted_sum.weights[which], self._at(case, field, weighted_sum.nodes[which])
        )

    def shell_stress(self, case: int, shells: Ints) -> Floats:
        faces = tensors.in_plane(self._summed(case, "STRESS", self._expansion.faces, shells), self._mesh.frames(shells))
        bending = np.where(self._membrane_only[shells, None], np.nan, (faces[:, 1] - faces[:, 0]) / 2)
        bending[self._membrane[shells]] = 0 * faces[self._membrane[shells], 0]
        return np.stack([faces.mean(axis=1), bending], axis=1)

    def line_stress(self, case: int, lines: Ints) -> Floats:
        return tensors.axial(self._mesh, lines, self._summed(case, "STRESS", self._expansion.beams, lines))

    def displacement(self, case: int, nodes: Ints) -> Floats:
        return self._summed(case, "DISP", self._expansion.points, nodes)[:, :3]

    @cached_property
    def _rotations(self) -> Rotations:
        return Rotations(self._mesh, self._expansion)

    def rotation(self, case: int, nodes: Ints) -> Floats:
        given = self._summed(case, "DISP", self._expansion.points, nodes)[:, 3:]
        if np.isfinite(given).any():
            return given
        return self._rotations.at(nodes, lambda solid_nodes: self._at(case, "DISP", solid_nodes)[:, :3])
