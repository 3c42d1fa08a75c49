"""The rows of a text file or a workbook, before anything is known of their meaning."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, repeat
from pathlib import Path
from typing import Any

from fepost.errors import InputError
from fepost.tables.cells import Cell as Cell
from fepost.tables.text_rows import TextRows
from fepost.text import read_bytes

Row = tuple[int, list[Cell]]
"""A row's number in its file, from 1, and its cells."""

MAX_BYTES = 1 << 31
"""Of a workbook once it is unpacked."""
SEPARATORS = ",;\t| "
WORKBOOK, OLD_WORKBOOK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
NOT_CALCULATED = "a formula that was never calculated"

_MAX_SHEET_ROWS = 1 << 20
_SAVE_AGAIN = "Save it again as .xlsx or as CSV, without a password."


@dataclass(frozen=True)
class Sheet:
    """A workbook's sheet, or a text file as one separator divides it."""

    name: str
    separator: str
    rows: Iterator[Row]
    hidden: tuple[str, ...] = ()
    """The names of the workbook's hidden sheets."""


def sheets(path: Path) -> Iterator[Sheet]:
    """Each visible sheet of a workbook; of a text file, one sheet for each separator that it may have."""
    start = read_bytes(path, 4)
    if start == OLD_WORKBOOK:
        raise InputError(path, "this is an .xls workbook, or one that is encrypted.", _SAVE_AGAIN)
    if start == WORKBOOK:
        yield from _workbook(path)
        return
    for separator in SEPARATORS:
        with path.open("rb") as file:
            yield Sheet("", separator, TextRows(path, file, separator))


def text_sheets(place: object, data: bytes) -> Iterator[Sheet]:
    for separator in SEPARATORS:
        yield Sheet("", separator, TextRows(place, io.BytesIO(data), separator))


def _workbook(path: Path) -> Iterator[Sheet]:
    import openpyxl

    data = read_bytes(path)
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            # zipfile reads no more of a member than its stated size.
            if sum(member.file_size for member in archive.infolist()) > min(MAX_BYTES, (1 << 26) + 200 * len(data)):
                cause = f"the workbook unpacks to more than {MAX_BYTES >> 30} GB, or to over 200 times its size."
                raise InputError(path, cause, "Save the table as CSV.")
            has_formulas = any(
                re.search(rb"<(\w+:)?f[ >]", archive.read(name)) for name in archive.namelist() if "sheets/" in name
            )
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that it does not keep
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=only, keep_links=False)
                if only or has_formulas
                else None
                for only in (True, False)
            )
    except InputError:
        raise
    except Exception as error:  # openpyxl raises whatever its parsers do
        raise InputError(path, f"this is not a whole .xlsx workbook ({error}).", _SAVE_AGAIN) from None
    worksheets = values.worksheets  # type: ignore[union-attr]
    hidden = tuple(sheet.title for sheet in worksheets if sheet.sheet_state != "visible")
    for sheet in worksheets:
        if sheet.sheet_state == "visible":
            rows = _sheet_rows(path, sheet, formulas[sheet.title] if formulas else None)
            yield Sheet(sheet.title, "", rows, hidden)


def _sheet_rows(path: Path, values: Any, formulas: Any) -> Iterator[Row]:
    for sheet in filter(None, (values, formulas)):
        sheet.reset_dimensions()  # the size that a sheet states is often wrong
    sources = formulas.iter_rows(values_only=True) if formulas else repeat(())
    try:
        rows = islice(zip(values.iter_rows(), sources, strict=False), _MAX_SHEET_ROWS)
        for number, (row, source) in enumerate(rows, 1):
            cells = [_cell(cell.value) for cell in row]
            for column, formula in enumerate(source):
                if formula is not None and row[column].value is None and row[column].data_type == "n":
                    cells[column] = NOT_CALCULATED
            yield number, cells
    except Exception as error:
        raise InputError(f'{path}, sheet "{values.title}"', f"the sheet is damaged ({error}).", _SAVE_AGAIN) from None


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value)
