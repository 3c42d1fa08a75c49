"""The static stresses and displacements of an OP2."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fepost.arrays import Floats, Ints, length
from fepost.errors import InputError, Note, listed
from fepost.model.mesh import Mesh, Numbering
from fepost.model.results import LoadCase
from fepost.text import decoded
from fepost_readers.nastran.beams import BeamSections
from fepost_readers.nastran.op2_file import Op2File, Record
from fepost_readers.nastran.op2_geometry import own_nodes
from fepost_readers.nastran.op2_rows import Rows
from fepost_readers.nastran.sections import SYMMETRIC
from fepost_readers.nastran.shells import ANOTHER_MESH, from_fibres

_HEADER_WORDS = 146
_STATIC = (1, 7)
_ANALYSES = {2: "normal modes", 5: "frequency response", 6: "transient response", 8: "buckling modes"}
_ANALYSES |= {9: "complex modes", 10: "nonlinear statics"}

_STRESS_TABLES = ("OES1", "OES1X", "OES1X1")
_FORCE_TABLES = ("OEF1", "OEF1X")
_DISPLACEMENT_TABLES = ("OUGV1", "OUG1", "BOUGV1", "BOUG1")

# The widths that each element type's rows may have. With corner output, the centre still comes first.
_SHELL_WIDTHS = {33: (17,), 74: (17,), 227: (17,), 228: (17,), 144: (87,), 64: (87,), 82: (87,), 70: (70,), 75: (70,)}
_ROD, _BEAM, _CONROD, _BAR, _BAR_STATIONS = 1, 2, 10, 34, 100
_LINE_WIDTHS = {_ROD: (5,), _CONROD: (5,), _BEAM: (111,), _BAR: (16,), _BAR_STATIONS: (10,)}
_STRAIN_BITS, _MATERIAL_AXES_BIT = 0b1010, 0b10000


@dataclass(frozen=True)
class _Output:
    """A table of one load case. `kind` is the element type; for displacements, 1 if in basic axes."""

    kind: int
    rows: Rows


class Op2Results:
    """Indexes the file when it is opened, and reads rows when they are asked for."""

    stress_request = "Solve with STRESS(PLOT) = ALL in the case control. Laminates' ply stresses are not read."
    surface_request = "Leave Z1 and Z2 of the PSHELL blank, and solve again."
    displacement_request = "Solve with DISPLACEMENT(PLOT) = ALL in the case control."

    def __init__(self, path: Path, mesh: Mesh) -> None:
        self._path, self._mesh, self._file = path, mesh, Op2File(path)
        self._outputs: dict[tuple[int, str], list[_Output]] = defaultdict(list)
        self._firsts: dict[tuple[str, int, int], Rows] = {}
        self._labels: dict[int, str] = {}
        self._unread: set[str] = set()
        for table in self._file.tables:
            if table.name in (*_STRESS_TABLES, *_FORCE_TABLES, *_DISPLACEMENT_TABLES, "OES1M"):
                self._add_table(table.name, table.records)
        if not self._labels:
            holds = f"it holds {listed(sorted(self._unread))}, but" if self._unread else "it holds"
            remedy = "Solve with SOL 101, PARAM,POST,-1, STRESS(PLOT) = ALL and DISPLACEMENT(PLOT) = ALL."
            raise InputError(path, f"{holds} no static stresses or displacements.", remedy)
        self._subcases = sorted(self._labels)
        self.cases = [LoadCase(str(number), self._labels[number]) for number in self._subcases]
        self._sections = BeamSections(mesh)
        self.warnings = [Note(str(path), f"its {what} are not read.") for what in sorted(self._unread)]
        self._check_mesh()

    def _add_table(self, name: str, records: list[Record]) -> None:
        """Records come in pairs, a header and its rows. A header may stand alone where there are no rows."""
        file, header = self._file, None
        for record in records:
            words = file.read(record) if record.size == _HEADER_WORDS * file.word else None
            if words is not None and (header is None or np.array_equal(words[:2], header[:2])):
                header = words
            elif header is None:
                raise file.damaged(int(record.positions[0]), f"table {name} has data without a header.")
            else:
                self._add(name, header, record)
                header = None

    def _add(self, name: str, header: Ints, record: Record) -> None:
        approach, code, kind, subcase, width, bits = (int(header[word]) for word in (0, 1, 2, 3, 9, 10))
        if approach // 10 not in _STATIC or code >= 1000:
            self._unread.add(f"results of {_ANALYSES.get(approach // 10, 'an analysis that is not linear static')}")
            return
        if header[22] == 1 or name == "OES1M":  # heat transfer, or a copy in material axes
            return
        mesh = self._mesh
        if name in _DISPLACEMENT_TABLES and code == 1:
            what, numbers, widths, kind = "displacement", mesh.nodes, (8,), int(name.startswith("B"))
        elif name in _FORCE_TABLES and (code, kind, width) == (4, _BEAM, 100):
            what, numbers, widths = "force", mesh.lines.numbers, (100,)
        elif name not in _STRESS_TABLES or code != 5 or bits & _STRAIN_BITS:
            return
        elif kind in _SHELL_WIDTHS:
            what, numbers, widths = "shell", mesh.shells.numbers, _SHELL_WIDTHS[kind]
        elif kind in _LINE_WIDTHS:
            what, numbers, widths = "line", mesh.lines.numbers, _LINE_WIDTHS[kind]
        else:
            return
        if width not in widths or (what == "shell" and bits & _MATERIAL_AXES_BIT):
            how = "material axes" if width in widths else f"rows of {width} words"
            self._unread.add(f"{name} results of element type {kind} in {how}")
            return
        key = (what, kind, record.size)
        rows = Rows(self._file, record, width, numbers, self._firsts.get(key))
        self._firsts.setdefault(key, rows)
        self._outputs[subcase, what].append(_Output(kind, rows))
        self._labels[subcase] = self._labels.get(subcase) or self._label(header)

    def _label(self, header: Ints) -> str:
        """The LABEL, or else the SUBTITLE. Solvers put notes of their own from column 66 on."""
        label, subtitle = (decoded(self._file.text(header[at : at + 32])[:65].replace(b"\0", b" ")) for at in (114, 82))
        return re.sub(r"\s{2,}SUBCASE[ =]+\d+.*", "", label).strip() or subtitle.strip()

    def _check_mesh(self) -> None:
        """Refuse the results of another mesh, by element numbers, thicknesses and any grids that the file has."""
        mesh = self._mesh
        for (what, kind, _), rows in self._firsts.items():
            if what in ("shell", "line"):
                rows.refuse_strangers(f"{what} element")
            if what == "shell":
                present = np.flatnonzero(rows.index().first >= 0)
                self._shells(_Output(kind, rows), present[:: len(present) // 200 + 1], 0)
        if solved := own_nodes(self._file):
            found = mesh.nodes.find(solved.numbers.ids)
            moved = length(mesh.xyz[found] - solved.xyz) * (found >= 0)
            if moved.max() > 1e-5 * np.abs(mesh.xyz).max():
                grid = solved.numbers.ids[np.argmax(moved)]
                cause = f"it was solved with grid {grid} at {moved.max():g} from its place in the mesh."
                raise InputError(self._path, cause, ANOTHER_MESH)
        kinds = {(what, kind) for what, kind, _ in self._firsts}
        if ("line", _BEAM) in kinds and ("force", _BEAM) not in kinds:
            shapes = {one.sections[0].shape for one in mesh.properties if one.kind == "PBEAML"} - SYMMETRIC - {""}
            if shapes:
                reason = (
                    f"the axial stress of CBEAMs with sections {listed(sorted(shapes))} rests on where the library "
                    "puts its stress points, which is unconfirmed. Solve with FORCE(PLOT) = ALL to use the force."
                )
                self.warnings.append(Note(str(self._path), reason))

    def _gather(
        self,
        case: int,
        what: str,
        wanted: Ints,
        decode: Callable[[_Output, Ints, int], tuple[Ints, Floats]],
        *shape: int,
    ) -> Floats:
        """Put together what each of the case's tables has for the wanted items."""
        outputs = self._outputs.get((self._subcases[case], what), [])
        found: Floats | None = None
        filled = np.zeros(len(wanted), bool)
        for output in outputs:
            places, values = decode(output, wanted, case)
            if found is None and len(places) == len(wanted):
                found, filled = values, ~filled
                continue
            found = np.full((len(wanted), *shape), np.nan) if found is None else found
            twice = filled[places]
            if twice.any() and not np.allclose(found[places[twice]], values[twice], rtol=1e-4, equal_nan=True):
                cause = f"subcase {self._subcases[case]} has two different sets of {what} results."
                raise InputError(
                    self._path, cause, "Write one static solution to a file: no design cycles, no superelements."
                )
            found[places], filled[places] = values, True
        if not filled.all() and (borrowing := [output.rows for output in outputs if output.rows.is_borrowing()]):
            for rows in borrowing:
                rows.index()
            return self._gather(case, what, wanted, decode, *shape)
        return np.full((len(wanted), *shape), np.nan) if found is None else found

    def _reals(self, words: Ints) -> Floats:
        with np.errstate(invalid="ignore"):
            values = self._file.reals(words).astype(float)
        return np.where(np.isfinite(values), values, np.nan)

    def _shells(self, output: _Output, shells: Ints, _case: int) -> tuple[Ints, Floats]:
        places, words = output.rows.get(shells)
        low = 1 if output.rows.width == 17 else 3
        return places, from_fibres(self._path, self._mesh, shells[places], self._file.reals(words), low, low + 8)

    def _lines(self, output: _Output, lines: Ints, case: int) -> tuple[Ints, Floats]:
        places, words = output.rows.get(lines)
        values, found = self._reals(words), lines[places]
        stress = np.zeros((len(places), 2, 3))
        if output.kind in (_ROD, _CONROD):
            stress[:, :, 0] = values[:, 1:2]
            return places, stress
        if output.kind == _BEAM:
            total = _beam_ends(values[:, 1:], 10)[:, :, 2:6]
            axial: Floats = self._sections.from_force(found, self._gather(case, "force", found, self._forces, 2))
            axial = np.where(np.isnan(axial), self._sections.from_points(found, total), axial)
            bending: Floats = total - axial[..., None]
        elif output.kind == _BAR:
            bending, axial = np.stack([values[:, 1:5], values[:, 9:13]], axis=1), values[:, [5, 5]]
        else:
            ends = np.stack([values, self._reals(output.rows.get(lines, last=True)[1])], axis=1)
            bending, axial = ends[:, :, 2:6], ends[:, :, 6]
        stress[:, :, 0] = axial
        stress[:, :, 1:] = self._sections.gradients(found, bending, np.abs(bending) + np.abs(axial[..., None]))
        return places, stress

    def _forces(self, output: _Output, lines: Ints, _case: int) -> tuple[Ints, Floats]:
        places, words = output.rows.get(lines)
        return places, _beam_ends(self._reals(words[:, 1:]), 9)[:, :, 6]

    def _displacements(self, output: _Output, nodes: Ints, _case: int) -> tuple[Ints, Floats]:
        places, words = output.rows.get(nodes)
        moved = self._reals(words[:, 2:5])
        if output.kind == 0:
            which = Numbering(self._mesh.output.turned_nodes).find(nodes[places])
            local = which >= 0
            moved[local] = np.einsum("ni,nij->nj", moved[local], self._mesh.output.node_axes[which[local]])
        return places, moved

    def shell_stress(self, case: int, shells: Ints) -> Floats:
        return self._gather(case, "shell", shells, self._shells, 2, 3)

    def line_stress(self, case: int, lines: Ints) -> Floats:
        return self._gather(case, "line", lines, self._lines, 2, 3)

    def displacement(self, case: int, nodes: Ints) -> Floats:
        return self._gather(case, "displacement", nodes, self._displacements, 3)


def _beam_ends(values: Floats, width: int) -> Floats:
    """(n, 2, width): ends A and B among a CBEAM's eleven stations, of which the unused are zeros."""
    stations = values.reshape(len(values), 11, width)
    end_b = np.argmax(np.nan_to_num(stations[:, :, 1]), axis=1)
    return np.stack([stations[:, 0], stations[np.arange(len(stations)), end_b]], axis=1)
