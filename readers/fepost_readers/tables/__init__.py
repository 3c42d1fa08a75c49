"""Stress tables in CSV and xlsx, beside a deck."""

import re
from dataclasses import replace
from pathlib import Path

from fepost.model.mesh import Mesh
from fepost.model.reading import Reader, Settings
from fepost.model.results import Results
from fepost.text import narrowed

_STRESS_COLUMN = re.compile(rb"(?:s|sig|sigma|stress|normal|\xcf\x83)[ _\-.]?(?:xx?|yy?|11|22)(?![a-z0-9])|axial", re.I)
_FIELD_REPORT = re.compile(rb"ODB Name|Part Instance Name|Field Output Report|Section Point", re.I)


def _is_table(head: bytes) -> bool:
    if head.startswith(b"PK\x03\x04"):
        return b"xl/" in head or b"[Content_Types]" in head or b"opendocument.spreadsheet" in head
    if head.startswith(b"\xd0\xcf\x11\xe0"):  # an old workbook, which gets its own refusal
        return True
    text = narrowed(head)[: 1 << 15]
    if not _STRESS_COLUMN.search(text) or _FIELD_REPORT.search(text):
        return False
    from fepost_readers.tables.stresses import has_header

    return has_header(text)


def _set_up(settings: Settings) -> Reader:
    def results(path: Path, mesh: Mesh) -> Results:
        from fepost_readers.tables.stresses import read_stresses

        return read_stresses(path, mesh, settings.units)

    return replace(READERS[0], results=results)


READERS = (Reader("stress tables in CSV or xlsx", _is_table, set_up=_set_up),)
