"""Rows of element, case, surface and stress, in the axes that the deck's solver writes."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np

from fepost.arrays import Bools, Floats, Ints, length, turned
from fepost.errors import InputError, Note, listed, located
from fepost.model.held import HeldResults, from_surfaces
from fepost.model.mesh import Mesh, Numbering
from fepost.model.results import LoadCase
from fepost.model.scratch import ScratchArray
from fepost.model.units import Units
from fepost.tables import Table, find_header, read_parts
from fepost.tables.numbers import UNITS, unit_key
from fepost.tables.sheets import text_sheets
from fepost.text import folded
from fepost.work import threaded

_PART_ROWS = 4000
_PENDING_ROWS = 1 << 17
_ROW = np.dtype([("group", np.int32), ("element", np.int32), ("number", np.int64), ("stress", np.float64, 3)])
"""A group is one surface, or the line elements, in one load case."""
_TOP, _BOTTOM, _MIDDLE, _LINE = range(4)
_SURFACES = {
    **dict.fromkeys(("top", "upper", "spos", "pos", "positive", "+", "t", "z2"), _TOP),
    **dict.fromkeys(("bottom", "bot", "lower", "sneg", "neg", "negative", "-", "b", "z1"), _BOTTOM),
    **dict.fromkeys(("mid", "middle", "membrane", "mid-plane", "midplane"), _MIDDLE),
}
_NORMAL = ("s", "sig", "sigma", "σ", "stress", "normal")
_COMPONENTS = {
    "sxx": [f"{word}{axis}" for word in _NORMAL for axis in ("xx", "x", "11")],
    "syy": [f"{word}{axis}" for word in _NORMAL for axis in ("yy", "y", "22")],
    "sxy": [f"{word}{axis}" for word in (*_NORMAL[:-1], "t", "tau", "τ", "shear") for axis in ("xy", "12")],
}
_SIDES = {"top": ("top",), "bottom": ("bottom", "bot")}
_COLUMNS = {
    "element": [
        f"{word} {end}" for word in ("element", "elem", "elm", "el") for end in ("", "id", "no", "number", "label")
    ]
    + ["eid", "id"],
    "case": [f"{word} {end}" for word in ("case", "load case", "subcase", "lc") for end in ("", "id", "no", "number")]
    + ["step"],
    "surface": ("side", "face", "fibre", "fiber", "layer", "position", "location"),
    **_COMPONENTS,
}
_ALL_COLUMNS = {
    **_COLUMNS,
    "label": ("case label", "case name", "load case name"),
    "instance": (),
    "unit": ("units",),
    "szz": [f"{word}{axis}" for word in _NORMAL for axis in ("zz", "z", "33")],
    "axial": ("axial stress", "stress axial", "s axial"),
    **{
        f"{name} {side}": [
            form for alias in others for word in words for form in (f"{alias} {word}", f"{word} {alias}")
        ]
        for name, others in _COMPONENTS.items()
        for side, words in _SIDES.items()
    },
}
_STRESSES = [name for name in _ALL_COLUMNS if name.startswith((*_COMPONENTS, "szz", "axial"))]
_ANOTHER_MESH = "Name the deck that was solved, and leave out the rows of other kinds of element."


def has_header(text: bytes) -> bool:
    """Whether a row looks like the header. It may lack a column, so that the refusal can say which."""
    for sheet in text_sheets("", text):
        with suppress(InputError):
            header = find_header(sheet, _ALL_COLUMNS, ["element", tuple(_STRESSES)])
            stresses = header.places.keys() & set(_STRESSES)
            is_comment = any(cell.startswith(("$", "**")) for cell in header.cells[:1])  # of a deck
            if stresses and len(header.places) >= max(2, len(header.cells) / 2 * (sheet.separator == " ")):
                return not is_comment and (len(stresses) > 1 or ("axial" in stresses and "element" in header.places))
    return False


class _Rows:
    """Collects a table's rows, part by part, in a temporary file."""

    def __init__(self, path: Path, mesh: Mesh, units: Units | None) -> None:
        self.path, self.mesh, self.units = path, mesh, units
        self.cases: dict[str, LoadCase] = {}
        self.sheets: set[str] = set()
        self.hidden_sheets: Sequence[str] = ()
        self._case_index: dict[str, int] = {}
        self._pending: list[np.ndarray] = []
        self._parts: dict[int, list[tuple[ScratchArray, int, int]]] = defaultdict(list)

    def _stress(self, table: Table, column: str) -> Floats:
        """In the deck's units. Empty cells are NaN."""
        stated = [name for name in _STRESSES if name in table and unit_key(table.unit(name)) not in ("", "-")]
        if not stated:
            self._check_title(table)
            return table.numbers(column, empty=np.nan)
        if column not in stated:
            cause = f'"{stated[0]}" states a unit, and "{column}" does not.'
            raise InputError(table.place(None, column), cause, "State it for every stress, or for none.")
        if self.units is None:
            return table.numbers(column, table.unit(stated[0]), np.nan)
        return table.numbers(column, "MPa", np.nan) / self.units.stress

    def _check_title(self, table: Table) -> None:
        title = " ".join(cell for row in [*table.above, table.distinct_texts("unit")[0]] for cell in row)
        for word in re.findall(r"[\w/^]+", title):
            kind, size = UNITS.get(unit_key(word), ("", 0.0))
            if self.units and kind == "stress" and not np.isclose(size, self.units.stress):
                cause = f"the table speaks of {word}, which is not the stress of {self.units.name}."
                raise InputError(table.place(), cause, f'Put the unit in each header, as in "sxx [{word}]".')

    def _elements(self, table: Table, rows: Bools, numbers: Numbering, what: str) -> Ints:
        """The index of each of these rows' elements."""
        found, which = np.full(len(table), -1), np.flatnonzero(rows)
        texts = table.names("element") if numbers.instances else []
        with located(table.place(None, "element") if texts else ""):
            if texts:
                parts = table.texts("instance")
                full = [f"{part}.{text}" if part else text for part, text in zip(parts, texts, strict=True)]
                known = {name: numbers.named(name) for name in {full[row] for row in which}}
                found[which] = [-1 if known[full[row]] is None else known[full[row]] for row in which]
            else:
                ids = table.numbers("element")
                found = numbers.find(np.where((ids == np.round(ids)) & (np.abs(ids) < 2**53), ids, -1))
        if len(faulty := which[found[which] < 0]):
            row = faulty[0]
            cause = f"the mesh has no {what} {table.texts('element')[row]}."
            raise InputError(table.place(row, "element"), cause, _ANOTHER_MESH)
        return found

    def _surfaces(self, table: Table, rows: Bools, shells: Ints) -> Ints:
        if "surface" not in table:
            remedy = 'Add it, with "top" or "bottom" in each row; or "mid", if the stresses are membrane stresses.'
            raise InputError(table.place(), 'the header has no column "surface".', remedy)
        texts, which = table.distinct_texts("surface")
        words = [folded(text).rstrip(".").removesuffix(" surface") for text in texts]
        sides = np.array([_SURFACES.get(word, -1) for word in words])[which]
        if len(faulty := np.flatnonzero(rows & (sides < 0))):
            row = faulty[0]
            cause = f'"{texts[which[row]]}" is not a surface.'
            raise InputError(table.place(row, "surface"), cause, "Write top, bottom or mid.")
        is_fibre = np.array([word in ("z1", "z2") for word in words])
        if is_fibre.any() and (fibres := self.mesh.output.fibres) is not None:
            elsewhere = (np.abs(fibres[shells] - [-0.5, 0.5]) > 2e-3).any(axis=1)
            if len(faulty := np.flatnonzero(rows & elsewhere & is_fibre[which])):
                row = faulty[0]
                cause = "the deck puts this element's Z1 and Z2 elsewhere than on its bottom and top surfaces."
                raise InputError(table.place(row, "surface"), cause, "Give the stresses on the surfaces.")
        return sides

    def _shell_rows(self, table: Table, on_lines: Bools) -> Iterator[tuple[Bools, Ints, Ints, Floats]]:
        """Which rows, their shells, surfaces and stresses; once, or for each surface that has its own columns."""
        wide = [side for side in _SIDES if any(f"{name} {side}" in table for name in _COMPONENTS)]
        if on_lines.all() and not any(name in table for name in _COMPONENTS) and not wide:
            return
        for side in wide or [""]:
            columns = [f"{name} {side}".strip() for name in _COMPONENTS]
            if missing := [f'"{name}"' for name in columns if name not in table]:
                remedy = f"Head the columns with their names: {listed(_COLUMNS)}."
                raise InputError(table.place(), f"the header has no column {listed(missing)}.", remedy)
            stress = np.stack([self._stress(table, name) for name in columns]).T
            is_empty = np.isnan(stress)
            rows = ~on_lines | ~is_empty.all(axis=1)
            if len(faulty := np.flatnonzero(is_empty.any(axis=1) & rows)):
                row = faulty[0]
                remedy = "Give a number, or remove the row to leave the element not assessed."
                raise InputError(table.place(row, columns[np.argmax(is_empty[row])]), "the cell is empty.", remedy)
            if "szz" in table:
                through = np.abs(self._stress(table, "szz"))
                if len(faulty := np.flatnonzero(through > 0.05 * np.abs(stress[rows]).max(initial=0))):
                    row = faulty[0]
                    remedy = "Give plane stress in the solver's element axes. Tensors in global axes go in a VTU file."
                    raise InputError(table.place(row, "szz"), "a shell has no stress along its normal.", remedy)
            shells = self._elements(table, rows, self.mesh.shells.numbers, "shell")
            sides = np.full(len(table), _SURFACES[side]) if side else self._surfaces(table, rows, shells)
            yield rows, shells, sides, stress

    def _cases(self, table: Table) -> Ints:
        """Each row's index into `cases`. Without a column of cases, the labels name them, or else the sheet does."""
        column = "case" if "case" in table or "label" not in table else "label"
        texts, which = table.distinct_texts(column)
        if column not in table:
            self.sheets.add(table.sheet)
        elif "" in texts:
            row = np.argmax(which == texts.index(""))
            raise InputError(table.place(row, column), "the cell is empty.", "Name the load case in every row.")
        names = [table.as_name(text) for text in texts] if column in table else [table.sheet]
        for index, name in enumerate(names):
            if folded(name) not in self.cases:
                labels, label_of = table.distinct_texts("label")
                label = labels[label_of[which == index][-1]] if column == "case" else ""
                self._case_index[folded(name)], self.cases[folded(name)] = len(self.cases), LoadCase(name, label)
        return np.array([self._case_index[folded(name)] for name in names])[which]

    def add(self, table: Table) -> None:
        cases, self.hidden_sheets = self._cases(table), table.hidden_sheets
        axial = self._stress(table, "axial") if "axial" in table else np.full(len(table), np.nan)
        found = list(self._shell_rows(table, on_lines := ~np.isnan(axial)))
        if on_lines.any():
            lines = self._elements(table, on_lines, self.mesh.lines.numbers, "line element")
            found.append((on_lines, lines, np.full(len(table), _LINE), axial[:, None]))
        for rows, elements, sides, stress in found:
            part = np.empty(len(table), _ROW)
            part["group"], part["element"], part["number"] = cases * 4 + sides, elements, table.row_numbers
            part["stress"] = stress
            self._pending.append(part if rows.all() else part.compress(rows))
        if sum(map(len, self._pending)) >= _PENDING_ROWS:
            self.put_aside()

    def put_aside(self) -> None:
        if not self._pending:
            return
        rows = np.concatenate(self._pending, dtype=_ROW)
        self._pending.clear()
        rows = rows.take(np.argsort(rows["group"], kind="stable"))
        starts = np.flatnonzero(np.diff(rows["group"], prepend=-1)).tolist()
        kept = ScratchArray(rows.view(f"V{_ROW.itemsize}"))
        for start, stop in pairwise([*starts, len(rows)]):
            self._parts[int(rows["group"][start])].append((kept, start, stop))

    def _take(self, case: int, side: int) -> tuple[Ints, Floats]:
        """The elements, ascending, that have a row for this case and surface, and its values."""
        parts = [kept.take(np.arange(start, stop)) for kept, start, stop in self._parts.pop(case * 4 + side, ())]
        if not parts:
            return np.zeros(0, np.int32), np.zeros((0, 3))
        rows = np.concatenate(parts).view(_ROW)
        elements, stress = rows["element"], rows["stress"]
        first = np.full(elements.max() + 1, -1, np.int32)
        first[elements[::-1]] = np.arange(len(rows))[::-1]
        again = np.flatnonzero(first[elements] != np.arange(len(rows)))
        if len(faulty := again[(stress[again] != stress[first[elements[again]]]).any(axis=1)]):
            row = faulty[0]
            label = (self.mesh.lines if side == _LINE else self.mesh.shells).numbers.label(elements[row])
            earlier, later = rows["number"][[first[elements[row]], row]]
            cause = f"row {earlier} gives element {label} another stress in the same case and surface."
            remedy = 'Give one row for each, with the stress at the centre, and the load case in a column "case".'
            raise InputError(f"{self.path}, row {later}", cause, remedy)
        return np.flatnonzero(first >= 0), rows.take(first[first >= 0])["stress"]

    def hold(self, results: HeldResults, case: int) -> Ints:
        """Give the case's stresses to `results`. Return a shell that has one surface only, if there is any."""
        given = [self._take(case, side) for side in (_TOP, _BOTTOM, _MIDDLE)]
        is_given = np.bincount(np.concatenate([elements for elements, _ in given])) > 0
        shells, position = np.flatnonzero(is_given), np.cumsum(is_given) - 1
        sides = np.full((3, len(shells), 3), np.nan)
        for side, (elements, values) in enumerate(given):
            sides[side, position[elements] if len(elements) < len(shells) else slice(None)] = values
        stress = from_surfaces(*sides)
        one_sided = shells[np.isnan(stress[:, 0, 0])][:1].copy()
        if self.mesh.output.shell_angle is not None:
            angle = self.mesh.output.shell_angle[shells, None]
            stress = turned(stress, np.cos(angle), -np.sin(angle))
        results.hold("shell", case, shells, stress)
        lines, axial = self._take(case, _LINE)
        stress = np.zeros((len(lines), 2, 3))
        stress[:, :, 0], stress[length(self.mesh.lines.orientation[lines]) > 0, :, 1:] = axial[:, :1], np.nan
        results.hold("line", case, lines, stress)
        return one_sided


def read_stresses(path: Path, mesh: Mesh, units: Units | None) -> HeldResults:
    rows = _Rows(path, mesh, units)
    parts = read_parts(path, _ALL_COLUMNS, ["element"], _PART_ROWS, shown=_COLUMNS)
    with ThreadPoolExecutor(1) as pool:  # the next part is parsed while this one is added
        ahead = pool.submit(next, parts, None)
        while table := ahead.result():
            ahead = pool.submit(next, parts, None)
            rows.add(table)
    rows.put_aside()
    results = HeldResults(
        'Give the table a row for each element: "sxx", "syy" and "sxy" for a shell, and "axial" for a line element.',
        "Give the table rows for both the top and the bottom surface.",
        "A table holds no displacements: name the solver's own results instead.",
    )
    cases = list(rows.cases.values())
    results.cases += [LoadCase("") if rows.sheets == {case.id} else case for case in cases]
    one_sided = threaded("Reading the table", partial(rows.hold, results), range(len(cases)))
    halves = [(case.id, shell) for case, shells in zip(cases, one_sided, strict=True) for shell in shells]
    if mesh.output.material_angle is not None:
        reason = "its stresses are taken to be in element axes, though the deck asks for printed ones in material axes."
        results.warnings.append(Note(str(path), reason))
    if rows.hidden_sheets:
        names = listed(f'"{name}"' for name in rows.hidden_sheets)
        reason = f"its hidden sheets are not read: {names}. Show any that hold stresses."
        results.warnings.append(Note(str(path), reason))
    if halves:
        name, shell = halves[0]
        first = f"{mesh.shells.numbers.label(shell)} in load case {name}" if name else mesh.shells.numbers.label(shell)
        reason = f"shells with a row for one surface only have no stress, such as {first}. Give both surfaces."
        results.warnings.append(Note(str(path), reason))
    return results
