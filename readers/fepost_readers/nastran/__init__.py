"""Nastran decks and results."""

import re
from pathlib import Path

from fepost.model.mesh import Mesh
from fepost.model.reading import Reader
from fepost.model.results import Results
from fepost.text import narrowed

_DECK_LINE = re.compile(
    rb"(?:^|\r)[ \t]*(?:CEND\b|BEGIN[ \t]+BULK|SOL[ \t]+\w|INCLUDE[ \t'\"]"
    rb"|(?:GRID|CQUAD[48R]|CTRIA[36R]|CBAR|CBEAM|CROD|PSHELL|PBARL?|PBEAML?|MAT1|CORD2[RCS]|PARAM)\*?[ \t,])",
    re.IGNORECASE | re.MULTILINE,
)


def _is_deck(head: bytes) -> bool:
    text = narrowed(head)
    return b"\0" not in text and _DECK_LINE.search(text) is not None


def _deck(path: Path) -> Mesh:
    from fepost_readers.nastran.deck import read_deck

    return read_deck(path)


def _is_op2(head: bytes) -> bool:
    """An OP2 opens with a record of one word, between two copies of its length."""
    marks = {size.to_bytes(4, order): size for size in (4, 8) for order in ("little", "big")}
    size = marks.get(head[:4], 0)
    return size > 0 and head[:4].startswith(head[4 + size : 8 + size])


def _op2_mesh(path: Path) -> Mesh | None:
    from fepost_readers.nastran.op2_geometry import read_geometry

    return read_geometry(path)


def _op2_results(path: Path, mesh: Mesh) -> Results:
    from fepost_readers.nastran.op2 import Op2Results

    return Op2Results(path, mesh)


READERS = (
    Reader("Nastran deck", _is_deck, mesh=_deck),
    Reader("Nastran OP2", _is_op2, mesh=_op2_mesh, results=_op2_results),
)
