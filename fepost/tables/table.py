"""Finds a table's header, and gives its columns by name."""

import copy
import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, compress, islice
from pathlib import Path

import numpy as np

from fepost.arrays import Floats, Ints
from fepost.errors import InputError, listed
from fepost.tables.cells import Cell, Cells
from fepost.tables.numbers import UNITS, Marks, unit_key
from fepost.tables.sheets import NOT_CALCULATED, Row, Sheet, sheets
from fepost.tables.text_rows import Run, TextRows
from fepost.text import folded

Columns = Mapping[str, Sequence[str]]
"""Each column's name, with the other headers that it may have. Letter case, spaces and punctuation are free."""

Required = Collection[str | tuple[str, ...]]
"""The columns that a table must have. Of those in a tuple, any one will do."""

HEADER_WITHIN = 200
"""The header is one of this many first rows."""

_UNIT_AT_END = re.compile(r"(.+?)(?:\s*[(\[](.*)[)\]]|(?:\s+in\s+|\s*[\s_,/]\s*)(\S+))")
_TOTAL = re.compile(
    r"((grand|sub)[ -]?)?(totals?|sum|summe|gesamt|итого|всего|合计|总计|合計|합계)( .*)?:?", re.IGNORECASE
)


def _text(cell: Cell) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return " ".join(unicodedata.normalize("NFC", cell).replace("\0", "").split())


def _key(header: str) -> str:
    return re.sub(r"[\W_]", "", folded(header))


@dataclass
class Header:
    cells: list[str]
    number: int = 0
    above: list[list[str]] = field(default_factory=list)
    """The rows before it that are not empty."""
    hidden_sheets: tuple[str, ...] = ()
    places: dict[str, list[int]] = field(default_factory=dict)
    units: dict[int, str] = field(default_factory=dict)

    def lacks(self, required: Required) -> list[str]:
        choices = [(choice,) if isinstance(choice, str) else choice for choice in required]
        return [names[0] for names in choices if not self.places.keys() & set(names)]


def _header(cells: list[str], names: Mapping[str, str]) -> Header:
    header = Header(cells)
    for place, cell in enumerate(cells):
        name, word = names.get(_key(cell)), unicodedata.normalize("NFKC", cell[:200])
        # Try each place where the name may end and a unit begin, as in "web_height_mm".
        for end in range(len(word) - 1, 0, -1) if name is None and _key(word).startswith(tuple(names)) else ():
            split = _UNIT_AT_END.fullmatch(f"x{word[end:]}")
            if not split or split[1] != "x" or _key(word[:end]) not in names:
                continue
            if split[2] or unit_key(split[3] or "") in UNITS:
                name, header.units[place] = names[_key(word[:end])], split[2] or split[3]
        if name:
            header.places.setdefault(name, []).append(place)
            if "%" in cell:
                header.units[place] = "%"
    for name, places in header.places.items():
        # Beside "element", a column "id" is something else.
        header.places[name] = [place for place in places if _key(cells[place]) == _key(name)] or places
    return header


def find_header(sheet: Sheet, columns: Columns, required: Required) -> Header:
    """Read up to the first row that has the required columns. If none has, give the one that comes nearest."""
    names = {_key(other): name for name, others in columns.items() for other in others}
    names |= {_key(name): name for name in columns}
    above: list[list[str]] = []
    best = Header([])
    for number, row in islice(sheet.rows, HEADER_WITHIN):
        cells = [_text(cell) for cell in row]
        header = _header(cells, names)
        header.number = number
        filled = list(filter(None, cells))
        if len(filled) > 1 and not (len(filled) == 2 and filled[0].endswith(":")):  # neither a title nor "Name: ..."
            if header.places and not header.lacks(required):
                header.above, header.hidden_sheets = above, sheet.hidden
                return header
            best = header if len(header.places) > len(best.places) else best
        if any(cells):
            above.append(cells)
    return best


class Table:
    """Rows below a header. A column is asked for by its name in `Columns`, or by its position."""

    def __init__(self, place: str, sheet: str, header: Header, rows: Sequence[Row] | Run, marks: Marks) -> None:
        self.sheet, self.headers, self.above = sheet, header.cells, header.above
        self.hidden_sheets = header.hidden_sheets
        self.positions = {name: places[0] for name, places in header.places.items()}
        if not isinstance(rows, Run):
            columns = [Cells(column) for column in zip(*(cells for _, cells in rows), strict=True)]
            for column in columns:
                marks.learn(column.all)
            rows = Run(np.array([number for number, _ in rows]), columns)
        self._place, self._header, self._marks = place, header, copy.deepcopy(marks)
        self.row_numbers, self._columns = rows.numbers, rows.columns

    def __len__(self) -> int:
        return len(self.row_numbers)

    def __contains__(self, name: str) -> bool:
        return name in self.positions

    def without_totals(self) -> tuple["Table", list[int]]:
        """The table without the rows whose only word is such as "Total", and the numbers of those rows."""
        labels = {cell for column in self._columns for cell in column.distinct[0] if _TOTAL.fullmatch(_text(cell))}
        kept = np.ones(len(self), bool)
        for row, cells in enumerate(zip(*(column.all for column in self._columns), strict=True) if labels else ()):
            words = [c for c in cells if isinstance(c, str) and c != NOT_CALCULATED and re.match(r"\s*[^\W\d]", c)]
            kept[row] = not (len(words) == 1 and words[0] in labels)
        if kept.all() or not kept.any():
            return self, []
        table = copy.copy(self)
        table.row_numbers = self.row_numbers[kept]
        table._columns = [Cells(tuple(compress(column.all, kept))) for column in self._columns]
        return table, self.row_numbers[~kept].tolist()

    def _position(self, column: str | int) -> int:
        return self.positions[column] if isinstance(column, str) else column

    def place(self, row: int | np.integer | None = None, column: str | int | None = None) -> str:
        """Where a cell is, as a message names it. Without a row, the header."""
        where = f"{self._place}, row {self._header.number if row is None else self.row_numbers[row]}"
        if column is None:
            return where
        position = self._position(column)
        header = self.headers[position]
        return f'{where}, column "{header}"' if header else f"{where}, column {position + 1}"

    def unit(self, column: str | int) -> str:
        """The unit in the column's header or in the row below it, if there is one."""
        return self._header.units.get(self._position(column), "")

    def distinct_texts(self, column: str | int) -> tuple[list[str], Ints]:
        """The column's different cells as `texts` gives them, and which of those each row has."""
        if isinstance(column, str) and column not in self:
            return [""], np.zeros(len(self), np.int64)
        cells, which = self._columns[self._position(column)].distinct
        if NOT_CALCULATED in cells:
            raise self._not_calculated(int(np.argmax(which == cells.index(NOT_CALCULATED))), column)
        return [_text(cell) for cell in cells], which

    def texts(self, column: str | int) -> list[str]:
        """The cells without stray spaces. A column that the table lacks is empty."""
        texts, which = self.distinct_texts(column)
        return [texts[index] for index in which.tolist()]

    def names(self, column: str | int) -> list[str]:
        """The same for cells that name something, where a spreadsheet may have turned 12 into 12.0."""
        texts, which = self.distinct_texts(column)
        names = [self.as_name(text) for text in texts]
        return [names[index] for index in which.tolist()]

    @staticmethod
    def as_name(text: str) -> str:
        if re.fullmatch(r"\d+[.,]0+|\d([.,]\d+)?[eE]\+\d\d?", text) and float(text.replace(",", ".")).is_integer():
            return str(int(float(text.replace(",", "."))))
        return text

    def numbers(self, column: str | int, unit: str = "", empty: float | None = None) -> Floats:
        """The cells as numbers. Empty ones are refused, unless `empty` says what they stand for.

        A column that states a unit is converted to `unit`; one that states none is taken to be in it.
        """
        if isinstance(column, str) and column not in self:
            if empty is None:
                raise InputError(self.place(), f'there is no column "{column}".', "Add it.")
            return np.full(len(self), empty)
        cells, scale = self._columns[self._position(column)], self._scale(column, unit)
        if (plain := cells.plain(self._marks)) is not None and (empty is not None or not np.isnan(plain).any()):
            return plain * scale if empty is None else np.where(np.isnan(plain), empty, plain * scale)
        values = np.empty(len(self))
        for row, cell in enumerate(cells.all):
            if isinstance(cell, float):
                values[row] = cell * scale
            elif cell == NOT_CALCULATED:
                raise self._not_calculated(row, column)
            elif cell.strip() not in ("", "-", "–", "—"):
                try:
                    share = not unit and cell.rstrip().endswith("%")
                    values[row] = self._marks.number(cell.rstrip("% ") if share else cell) * (0.01 if share else scale)
                except ValueError as error:
                    raise InputError(self.place(row, column), *str(error).rsplit("\n", 1)) from None
            elif empty is None:
                raise InputError(self.place(row, column), "the cell is empty.", "Give a number.")
            else:
                values[row] = empty
        return values

    def _scale(self, column: str | int, unit: str) -> float:
        stated = self.unit(column)
        if unit_key(stated) in ("", "-", unit_key(unit)):
            return 1.0
        given, wanted = UNITS.get(unit_key(stated)), UNITS.get(unit_key(unit) or "-")
        if given is None or wanted is None or given[0] != wanted[0]:
            remedy = f"Give the values in {unit}." if unit else "Give plain numbers."
            raise InputError(self.place(None, column), f'"{stated}" is not a known unit for this column.', remedy)
        return given[1] / wanted[1]

    def _not_calculated(self, row: int, column: str | int) -> InputError:
        remedy = "Open the workbook in a spreadsheet program, and save it."
        return InputError(self.place(row, column), f"the cell holds {NOT_CALCULATED}.", remedy)


def _body(place: str, sheet: Sheet, header: Header) -> Iterator[Row]:
    """The rows of data, each as wide as the header."""
    width = len(header.cells)
    named = max(position for position, cell in enumerate(header.cells) if cell) + 1
    first, started = next(filter(None, header.cells)), False
    for number, cells in sheet.rows:
        lead = cells[0] if cells else ""
        # Most rows begin with a number, and need no closer look.
        if len(cells) == width and started and (isinstance(lead, float) or (lead.isdigit() and lead != first)):
            yield number, cells
            continue
        words = [word for word in map(_text, cells) if word]
        is_remark = words and words[0].startswith(("#", "```")) and (len(words) == 1 or words[0].startswith("# "))
        if not words or is_remark or words == list(filter(None, header.cells)):
            continue
        if not started and _is_row_of_units(words):
            header.units |= {position: _text(cell) for position, cell in enumerate(cells) if _text(cell)}
            continue
        if sheet.separator and len(cells) > width and any(map(_text, cells[named:])):
            cause = f"the row has {len(cells)} cells, and the header has {width}."
            raise InputError(f"{place}, row {number}", cause, "Put quotes round any cell that holds the separator.")
        if sheet.separator == " " and len(cells) < width:
            cause = f"the row has {len(cells)} cells, and the header has {width}."
            raise InputError(f"{place}, row {number}", cause, "Fill every cell, or separate them with commas.")
        started = True
        yield number, [*cells[:width], *[""] * (width - len(cells))]


def _is_row_of_units(words: Iterable[str]) -> bool:
    return all(unit_key(word) in UNITS or re.fullmatch(r"[(\[][^\d].*[)\]]", word) for word in words)


def read_parts(
    path: Path, columns: Columns, required: Required, rows: int | None, shown: Iterable[str] = ()
) -> Iterator[Table]:
    """The table of every sheet that has the required columns, in parts: of so many rows, or a block of text.

    A refusal for want of a header lists the `shown` columns, or else all.
    """
    nearest, found, has_rows = Header([]), False, False
    for sheet in sheets(path):
        header = find_header(sheet, columns, required)
        if not header.places or header.lacks(required):
            nearest = header if len(header.places) > len(nearest.places) else nearest
            continue
        found, place = True, f'{path}, sheet "{sheet.name}"' if sheet.name else str(path)
        for name, places in header.places.items():
            if len(places) > 1:
                both = " and ".join(f'"{header.cells[position]}"' for position in places)
                raise InputError(
                    f"{place}, row {header.number}", f'the columns {both} each give "{name}".', "Keep one."
                )
        body, marks = _body(place, sheet, header), Marks(sheet.separator)
        for row in body:
            has_rows = True
            yield Table(place, sheet.name, header, list(islice(chain([row], body), rows)), marks)
            while isinstance(sheet.rows, TextRows) and (run := sheet.rows.regular_run(header.cells)):
                yield Table(place, sheet.name, header, run, marks)
        if sheet.separator:
            break
    if not found:
        missing = listed(f'"{name}"' for name in nearest.lacks(required))
        where = f"{path}, row {nearest.number}" if nearest.places else path
        cause = f"the header has no column {missing}." if nearest.places else "no row is the header of a table."
        raise InputError(where, cause, f"Head the columns with their names: {listed(shown or columns, 30)}.")
    if not has_rows:
        raise InputError(path, "the table has a header, but no rows.", "Check that it was exported whole.")


def read_table(path: Path, columns: Columns, required: Required, shown: Iterable[str] = ()) -> Table:
    """The one table in a CSV file or a workbook that has the required columns."""
    tables = list(read_parts(path, columns, required, None, shown))
    if len(tables) > 1:
        names = listed(f'"{table.sheet}"' for table in tables)
        raise InputError(
            path, f"the sheets {names} each hold such a table.", "Keep one of them; hide or remove the rest."
        )
    return tables[0]
