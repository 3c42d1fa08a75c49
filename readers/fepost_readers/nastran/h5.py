"""The static stresses and displacements of an MSC HDF5 file."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fepost.arrays import Floats, Ints
from fepost.model.mesh import Mesh, Numbering
from fepost.work import chunks
from fepost_readers.nastran.h5_file import H5File
from fepost_readers.nastran.h5_geometry import solved_grids
from fepost_readers.nastran.results import FREQUENCY, STATIC, Contents, Form, NastranResults, case_label
from fepost_readers.nastran.rows import Read, StoredRows

_RESULT, _STRESS = "NASTRAN/RESULT/", "ELEMENTAL/STRESS/"


@dataclass(frozen=True)
class _Layout:
    form: Form
    fields: str
    """Those that make up a row, in its order."""
    each: int = 1
    """How many of a field's values are taken. With corner output, the centre's is the first."""


def _along_beam(fields: int) -> tuple[list[range], range]:
    return [range(12 + n, 12 + 11 * fields, 11) for n in range(11)], range(1, 12)


_SHELL = Form("shell", [range(1, 5), range(5, 9)])
_SHELLS = [_Layout(_SHELL, f"EID FD1 X1 Y1 {xy}1 FD2 X2 Y2 {xy}2") for xy in ("TXY", "XY")]
_LAYOUTS = {
    **{_STRESS + name: _SHELLS for name in ("QUAD4", "QUAD_CN", "QUAD8", "QUADR", "TRIA3", "TRIA6", "TRIAR")},
    **{_STRESS + name: [_Layout(Form("rod", [(1,), (1,)]), "EID A")] for name in ("ROD", "CONROD")},
    _STRESS + "BAR": [
        _Layout(Form("bar", [(1, 2, 3, 4, 9), (5, 6, 7, 8, 9)]), "EID X1A X2A X3A X4A X1B X2B X3B X4B AX")
    ],
    _STRESS + "BARS": [_Layout(Form("bar", [(1, 2, 3, 4, 5)]), "EID XC XD XE XF AX")],
    _STRESS + "BEAM": [_Layout(Form("beam", *_along_beam(4)), "EID SD XC XD XE XF", 11)],
    "ELEMENTAL/ELEMENT_FORCE/BEAM": [_Layout(Form("force", *_along_beam(1)), "EID SD AF", 11)],
    "NODAL/DISPLACEMENT": [
        _Layout(Form("displacement", [(1, 2, 3), (4, 5, 6)]), "ID X Y Z RX RY RZ"),
        _Layout(Form("displacement", [(1, 2, 3)]), "ID X Y Z"),
    ],
}


class _Rows(StoredRows):
    def __init__(
        self, file: H5File, table: str, layout: _Layout, part: range, numbers: Numbering, twin: StoredRows | None
    ) -> None:
        super().__init__(len(part), file.tables[table][1].itemsize, numbers, twin)
        self._file, self._table, self._layout, self._first = file, table, layout, part.start

    @contextmanager
    def _opened(self) -> Iterator[Read]:
        def read(start: int, stop: int) -> Floats:
            rows, layout = data[self._first + start : self._first + stop], self._layout
            columns = [rows[name].reshape(len(rows), -1)[:, : layout.each] for name in layout.fields.split()]
            return np.concatenate(columns, axis=1, dtype=float)

        with self._file.opened(self._table) as data:
            yield read

    def _ids(self, rows: Floats) -> Ints:
        return rows[:, 0].astype(np.int64)


def _parts(file: H5File, table: str) -> list[tuple[int, range]]:
    """Each domain's rows in a table. A domain is one subcase, mode or time."""
    count = file.tables[table][0]
    parts = file.read(f"INDEX/{table}", "DOMAIN_ID", "POSITION", "LENGTH")[["DOMAIN_ID", "POSITION", "LENGTH"]].tolist()
    if not parts:
        with file.opened(table) as data:
            for chunk in chunks(count, 1 << 14):
                domains = data[chunk]["DOMAIN_ID"]
                for run in np.split(domains, np.flatnonzero(np.diff(domains)) + 1):
                    domain, start, size = parts[-1] if parts else (None, 0, 0)
                    if domain == run[0]:
                        parts[-1] = domain, start, size + len(run)
                    else:
                        parts.append((int(run[0]), start + size, len(run)))
    if any(start < 0 or start + size > count for _, start, size in parts):
        raise file.damaged(table, "the table is shorter than its index says.")
    return [(domain, range(start, start + size)) for domain, start, size in parts if size > 0]


def _fits(file: H5File, table: str, layout: _Layout) -> bool:
    names, kinds = layout.fields.split(), file.tables[table][1]
    return file.has(table, *names) and (layout.each == 1 or all(kinds[n].shape == (layout.each,) for n in names[1:]))


def read_h5(path: Path, mesh: Mesh) -> NastranResults:
    file, contents = H5File(path), Contents("PLOT", "MDLPRM,HDF5,1")
    listed = file.read(_RESULT + "DOMAINS", "ID", "SUBCASE", "ANALYSIS")[["ID", "SUBCASE", "ANALYSIS"]].tolist()
    domains = {number: (subcase, analysis) for number, subcase, analysis in listed}
    labels = {}
    if file.has(cases := "NASTRAN/INPUT/PARAMETER/CASECC/SUBCASE", "SID", "LABEL", "SUBTITLE"):
        labels = {int(row["SID"]): case_label(row["LABEL"], row["SUBTITLE"]) for row in file.read(cases)}
    for table in file.tables:
        name = table.removeprefix(_RESULT)
        if name.removesuffix("_CPLX") in _LAYOUTS.keys() - {name}:
            contents.pass_over(FREQUENCY)
        elif name == "NODAL/EIGENVECTOR":
            for domain, _ in _parts(file, table):
                contents.pass_over(domains.get(domain, (0, 0))[1])
        elif layout := next((form for form in _LAYOUTS.get(name, ()) if _fits(file, table, form)), None):
            firsts: dict[int, _Rows] = {}
            for domain, part in _parts(file, table):
                if domain not in domains:
                    raise file.damaged(table, f"it has results of domain {domain}, which the file does not list.")
                subcase, analysis = domains[domain]
                if analysis not in STATIC:
                    contents.pass_over(analysis)
                    continue
                rows = _Rows(file, table, layout, part, layout.form.numbers(mesh), firsts.get(len(part)))
                firsts.setdefault(len(part), rows)
                contents.add(subcase, labels.get(subcase, ""), layout.form, rows)
        elif name in _LAYOUTS:
            contents.unread.add(f"{name} results, in a layout that fepost does not know,")
    parameters = file.read("NASTRAN/INPUT/PARAMETER/PVT/CHAR", "NAME", "VALUE")[["NAME", "VALUE"]].tolist()
    has_omid = any((name.strip(), value.strip()) == (b"OMID", b"YES") for name, value in parameters)
    if mesh.output.material_angle is not None or has_omid:
        contents.warnings.append(
            "its shell stresses are taken to be in element axes, as an OP2's are, though PARAM,OMID,YES is set. "
            "That is not verified against a solver's own HDF5 file. Use the OP2 or the F06."
        )
    contents.grids = solved_grids(file)
    return NastranResults(path, mesh, contents)
