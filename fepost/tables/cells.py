"""The cells of one column, and a parser for the long runs of regular rows in a large text file."""

import re
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from fepost.arrays import Floats, Ints
from fepost.tables.numbers import Marks

Cell = str | float


class Cells:
    def __init__(self, cells: Sequence[Cell]) -> None:
        self._cells = cells

    @property
    def all(self) -> Sequence[Cell]:
        return self._cells

    @cached_property
    def distinct(self) -> tuple[list[Cell], Ints]:
        """The different cells in the order in which they first appear, and which of them each row has."""
        index = {cell: place for place, cell in enumerate(dict.fromkeys(self.all))}
        return list(index), np.array([index[cell] for cell in self.all], np.int64)

    def plain(self, marks: Marks) -> Floats | None:
        """The whole column, if its numbers need no closer look. An empty cell may be NaN."""
        return marks.plain(self.all)


class _ParsedCells(Cells):
    """Cells that stay in Arrow's array of strings, until one needs a closer look."""

    def __init__(self, strings: Any) -> None:
        self._strings = strings

    @cached_property
    def all(self) -> Sequence[Cell]:
        return [cell or "" for cell in self._strings.to_pylist()]

    @cached_property
    def distinct(self) -> tuple[list[Cell], Ints]:
        coded = self._strings.dictionary_encode(null_encoding="encode")
        return [cell or "" for cell in coded.dictionary.to_pylist()], _values(coded.indices, np.int32).astype(np.int64)

    def plain(self, marks: Marks) -> Floats | None:
        import pyarrow as pa

        present, ends, buffer = self._strings.buffers()
        text, count = buffer.to_pybytes() if buffer else b"", len(self._strings)
        used = [mark for mark in ".," if mark.encode() in text]
        if len(used) < 2 and all(map(marks.is_decimal, used)) and b"n" not in text and b"N" not in text:  # nan, inf
            strings = pa.StringArray.from_buffers(count, ends, pa.py_buffer(text.replace(b",", b".")), present)
            try:
                values = _values(strings.cast(pa.float64()), np.float64).copy()
                if self._strings.null_count:
                    is_present = np.unpackbits(np.frombuffer(present, np.uint8), count=count, bitorder="little")
                    values[is_present == 0] = np.nan
                if not np.isinf(values).any():
                    return values
            except pa.ArrowInvalid:
                pass
        marks.learn(self.all)
        return marks.plain(self.all)


def _values(array: Any, kind: type) -> Any:
    """Arrow's own `to_numpy` imports pandas, which takes longer than reading most tables."""
    return np.frombuffer(array.buffers()[1], kind, len(array))


def line_count(text: bytes) -> int:
    return int(np.count_nonzero(np.frombuffer(text, np.uint8) == ord("\n")))


def parsed(text: bytes, separator: str, header: Sequence[str]) -> list[Cells] | None:
    """The columns of these lines of UTF-8, if each line is a row of data that is as wide as the header."""
    if b'"' in text and (text.count(b'"') % 2 or b' "' in text):
        return None
    import pyarrow as pa
    from pyarrow import compute, csv

    names = [str(place) for place in range(len(header))]
    try:
        table = csv.read_csv(
            pa.BufferReader(text),
            csv.ReadOptions(column_names=names, use_threads=False, block_size=len(text) + 1),
            csv.ParseOptions(delimiter=separator, newlines_in_values=b'"' in text),
            csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.string()),
                null_values=[""],
                strings_can_be_null=True,
                check_utf8=False,
            ),
        )
    except pa.ArrowInvalid:
        return None
    if table.num_rows != line_count(text) or table.column(0).num_chunks != 1:
        return None
    columns = [column.chunk(0) for column in table.columns]
    if b" " in text:
        columns = [compute.ascii_trim(column, " ") for column in columns]
    cells: list[Cells] = [_ParsedCells(column) for column in columns]
    numbered = compute.all(compute.ascii_is_decimal(columns[0]), skip_nulls=False).as_py() and not header[0].isdigit()
    leads = [] if numbered else [" ".join(str(cell).split()) for cell in cells[0].distinct[0]]
    # A remark, an empty row or the header again shows in the first cell.
    return None if any(lead == header[0] or not re.match(r"\w", lead) for lead in leads) else cells
