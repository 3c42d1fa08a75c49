"""Nastran decks and results."""

import re

from fepost.model.reading import Reader
from fepost.text import narrowed
from fepost_readers.lazy import lazy

_DECK_LINE = re.compile(
    rb"(?:^|\r)[ \t]*(?:CEND\b|BEGIN[ \t]+BULK|SOL[ \t]+\w|INCLUDE[ \t'\"]"
    rb"|(?:GRID|CQUAD[48R]K?|CTRIA[36R]K?|CBAR|CBEAM|CROD|PSHELL|PBARL?|PBEAML?|MAT1|CORD2[RCS]|PARAM)\*?[ \t,])",
    re.IGNORECASE | re.MULTILINE,
)
_F06_LINE = re.compile(
    rb"[\r\n](?:[1\f][^\r\n]{60,120}(?i:NASTRAN)[^\r\n]{0,30}PAGE +\d| >> MYSTRAN BEGIN| MYSTRAN Version)"
)
_PUNCH_HEADER = re.compile(rb"\$TITLE   =[^\r\n]*\s+\$SUBTITLE=[^\r\n]*\s+\$LABEL   =[^\r\n]*\s+\$[A-Z]")


def _is_deck(head: bytes) -> bool:
    text = narrowed(head)
    return b"\0" not in text and _DECK_LINE.search(text) is not None


def _is_op2(head: bytes) -> bool:
    """An OP2 opens with a record of one word, between two copies of its length."""
    marks = {size.to_bytes(4, order): size for size in (4, 8) for order in ("little", "big")}
    size = marks.get(head[:4], 0)
    return size > 0 and head[:4].startswith(head[4 + size : 8 + size])


def _is_f06(head: bytes) -> bool:
    return _F06_LINE.search(narrowed(head)) is not None


def _is_punch(head: bytes) -> bool:
    return _PUNCH_HEADER.search(narrowed(head)) is not None


def _is_h5(head: bytes) -> bool:
    """The names in the root group stand near the start of the file."""
    return head.startswith(b"\x89HDF\r\n\x1a\n") and b"NASTRAN" in head


READERS = (
    Reader("Nastran deck", _is_deck, mesh=lazy("nastran.deck:read_deck")),
    Reader("Nastran OP2", _is_op2, lazy("nastran.op2_geometry:read_geometry"), lazy("nastran.op2:read_op2")),
    Reader("Nastran F06", _is_f06, results=lazy("nastran.f06:read_f06")),
    Reader("Nastran punch", _is_punch, results=lazy("nastran.punch:read_punch")),
    Reader("MSC Nastran HDF5", _is_h5, lazy("nastran.h5_geometry:read_geometry"), lazy("nastran.h5:read_h5")),
)
