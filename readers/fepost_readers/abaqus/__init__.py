"""Abaqus decks and results."""

import re
from pathlib import Path

from fepost.model.mesh import Mesh
from fepost.model.reading import Reader
from fepost.text import narrowed

_DECK_LINE = re.compile(
    rb"(?:^|\r)[ \t]*\*[ \t]*(?:HEADING|NODE|ELEMENT|PART|INCLUDE|PREPRINT|MATERIAL|STEP)[ \t]*(?:,|\r|$)",
    re.IGNORECASE | re.MULTILINE,
)


def _is_deck(head: bytes) -> bool:
    text = narrowed(head)
    return b"\0" not in text and b"*KEYWORD" not in text[:2000] and _DECK_LINE.search(text) is not None


def _deck(path: Path) -> Mesh:
    from fepost_readers.abaqus.deck import read_deck

    return read_deck(path)


READERS = (Reader("Abaqus or CalculiX deck", _is_deck, mesh=_deck),)
