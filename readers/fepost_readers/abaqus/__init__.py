"""Abaqus decks and results."""

import os
import re
import shlex
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import NoReturn

from fepost.errors import InputError
from fepost.model.reading import Reader
from fepost.text import narrowed
from fepost_readers.lazy import lazy

EXPORT_SCRIPT = Path(__file__).resolve().parent / "script" / "odb_export.py"

_DECK_LINE = re.compile(
    rb"(?:^|\r)[ \t]*\*[ \t]*(?:HEADING|NODE|ELEMENT|PART|INCLUDE|PREPRINT|MATERIAL|STEP)[ \t]*(?:,|\r|$)",
    re.IGNORECASE | re.MULTILINE,
)
_DAT_LINE = re.compile(
    rb"(?:^|\r) +(?:(?:Abaqus|ABAQUS)\b[^\r\n]{1,90} (?:Date|DATE) [^\r\n]{1,30} (?:Time|TIME) "
    rb"|THE FOLLOWING TABLE IS PRINTED)",
    re.MULTILINE,
)
_CSV_HEADER = re.compile(rb"(?=.*(?:element|node) label).*(?:odb name|part instance name|section point)", re.IGNORECASE)


def _is_deck(head: bytes) -> bool:
    text = narrowed(head)
    return b"\0" not in text and b"*KEYWORD" not in text[:2000] and _DECK_LINE.search(text) is not None


def _is_fil(head: bytes) -> bool:
    """A .fil starts with record 1921, or with the mesh if that record is missing."""
    if head[:4] == (4096).to_bytes(4, "little"):
        return int.from_bytes(head[12:16], "little") in (1900, 1901, 1921, 1922)
    return re.match(rb"\s*\*I \d{2,3}I 419[02][012]", narrowed(head[:400])) is not None


def _is_dat(head: bytes) -> bool:
    return _DAT_LINE.search(narrowed(head)) is not None


def _is_report(head: bytes) -> bool:
    return re.search(rb"(?:^|[\r\n])Field Output Report", narrowed(head[:4000])) is not None


def _is_csv_report(head: bytes) -> bool:
    return any(_CSV_HEADER.match(line) for line in narrowed(head[:8000]).splitlines()[:10])


def _is_export(head: bytes) -> bool:
    return head[:4] == b"PK\3\4" and head[30:40] == b"fepost-odb"


def _refuse_odb(path: Path, *_: object) -> NoReturn:
    words = ["abaqus", "python", str(EXPORT_SCRIPT), str(path.absolute())]
    command = subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)
    remedy = (
        f"Export it with this command, and name {path.with_suffix('.npz')} in its place:\n  {command}\n"
        "The script needs no other file, so you can copy it to the machine that has Abaqus."
    )
    raise InputError(path, "only Abaqus itself can open an .odb.", remedy)


def _results(name: str, recognises: Callable[[bytes], bool], mesh: str, results: str) -> Reader:
    settle = lazy("abaqus.dialects:solved_by_abaqus")
    return Reader(name, recognises, lazy(mesh) if mesh else None, lazy(results), settle=settle)


READERS = (
    Reader("Abaqus or CalculiX deck", _is_deck, mesh=lazy("abaqus.deck:read_deck")),
    _results("Abaqus .fil", _is_fil, "abaqus.fil_mesh:read_mesh", "abaqus.fil:read_results"),
    _results("Abaqus .dat", _is_dat, "abaqus.dat:read_mesh", "abaqus.dat:read_results"),
    _results("Abaqus field report", _is_report, "", "abaqus.reports:read_fixed"),
    _results("Abaqus field report as CSV", _is_csv_report, "", "abaqus.reports:read_csv"),
    _results("Abaqus .odb export", _is_export, "abaqus.odb:read_mesh", "abaqus.odb:read_results"),
    Reader("Abaqus .odb, once exported", lambda _: False, _refuse_odb, _refuse_odb, suffix=".odb"),
)
