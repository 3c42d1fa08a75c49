"""A deck's text with its includes in place, and the way back from a position to a file and a line."""

import bisect
import re
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np

from fepost.arrays import Ints
from fepost.code_pages import SURE, WESTERN, code_page
from fepost.errors import InputError, Note
from fepost.formats.includes import NastranIncludes, deck_text
from fepost.text import decoded, read_bytes
from fepost.work import kernel, threaded

_INCLUDE = re.compile(rb"""[ \t]*INCLUDE\b[ \t,]*(?:'([^']*)'|"([^"]*)"|([^\s$'"]+))[^\n]*\n?""", re.IGNORECASE)
_MARK = re.compile(rb"[ \t]*(\$|#|//|INCLUDE\b|CEND\b|BEGIN\b|ENDDATA\b)([^\n]*)", re.IGNORECASE)


@kernel
def _marked_lines(text: Ints) -> list[int]:
    """Where the lines start that may be a comment, an INCLUDE, CEND, BEGIN or ENDDATA."""
    starts = [0]
    at, size = 0, len(text)
    while at < size:
        start = at
        while at < size and (text[at] == 32 or text[at] == 9):
            at += 1
        if at < size and text[at] in (35, 36, 47):  # the characters #, $ and /
            starts.append(start)
        elif at + 2 < size:
            word = (text[at] & 223) << 16 | (text[at + 1] & 223) << 8 | text[at + 2] & 223
            if word in (0x494E43, 0x43454E, 0x424547, 0x454E44):  # INC, CEN, BEG, END
                starts.append(start)
        while at < size and text[at] != 10:
            at += 1
        at += 1
    return starts[1:]


def _marks(data: bytes) -> list[int]:
    cuts = [0]
    while cut := data.find(b"\n", cuts[-1] + (1 << 23)) + 1:
        cuts.append(cut)
    pieces = np.split(np.frombuffer(data, np.uint8), cuts[1:])
    found = threaded("Reading the deck", _marked_lines, pieces)
    return [cut + start for cut, starts in zip(cuts, found, strict=True) for start in starts]


@dataclass
class Source:
    """The whole deck as one run of bytes."""

    path: Path
    text: bytes = b""
    bulk_start: int = 0
    bulk_end: int = 0
    comments: list[tuple[int, str]] = field(default_factory=list)
    """Each comment line's position, and its text after the comment sign."""
    warnings: list[Note] = field(default_factory=list)
    _pieces: list[tuple[int, Path, int]] = field(default_factory=list)
    """Where each run of one file starts in `text`, and in that file."""

    @property
    def files(self) -> list[Path]:
        return list(dict.fromkeys(piece[1] for piece in self._pieces))

    def drop_bulk_text(self) -> None:
        """Free the memory of all but the control sections. Messages read their lines from the files again."""
        self.text = self.text[: self.bulk_start]

    def _in_file(self, position: int) -> tuple[Path, bytes, int]:
        start, path, offset = self._pieces[bisect.bisect(self._pieces, position, key=lambda piece: piece[0]) - 1]
        return path, deck_text(read_bytes(path)), offset + position - start

    def place(self, position: int) -> str:
        """The file and line of a position in the deck."""
        return _place(*self._in_file(position))

    def line(self, position: int) -> str:
        """The start of the line there, as a message shows it."""
        _, data, start = self._in_file(position)
        return decoded(data[start : start + 100]).split("\n")[0].rstrip()


def _place(path: Path, data: bytes, position: int) -> str:
    line = data.count(b"\n", 0, position) + 1
    return f"{path}, line {line}"


def _is_utf8(text: bytes) -> bool:
    return text.isascii() or text.decode(errors="ignore").encode() == text


class _Splicer:
    def __init__(self, path: Path) -> None:
        self.includes = NastranIncludes(path)
        self.source = Source(path, warnings=self.includes.warnings)
        self.parts: list[memoryview] = []
        self.size = 0
        self.ended = self.in_bulk = False
        self.missing: list[InputError] = []

    def add(self, path: Path, data: bytes, parents: tuple[Path, ...]) -> None:
        taken, comments = 0, []
        for start in _marks(data):
            mark = _MARK.match(data, start)
            if not mark or start < taken:
                continue
            word, position = mark[1].upper(), self.size + start - taken
            if word in (b"$", b"#", b"//"):
                comments.append((position, mark[2].strip()))
            elif word == b"CEND":
                # What the executive section includes has no bearing on the mesh.
                self.missing.clear()
            elif word == b"BEGIN":
                self._begin(mark[2], position + mark.end() - start, _place(path, data, start))
            else:
                self._take(path, data, taken, start)
                if word == b"INCLUDE":
                    taken = self._include(path, data, start, parents)
                self.ended |= word == b"ENDDATA"
                if self.ended:
                    break
        else:
            self._take(path, data, taken, len(data))
        self._add_comments(path, comments)

    def _add_comments(self, path: Path, comments: list[tuple[int, bytes]]) -> None:
        """A name is too short to tell its code page, so all of a file's comments are judged together."""
        legacy = b"\n".join(text for _, text in comments if not _is_utf8(text))
        encoding, lead = code_page(legacy) if legacy else ("utf-8", SURE)
        for position, text in comments:
            # Two bytes of an East Asian code page may be valid UTF-8 by chance.
            by_chance = legacy and encoding != WESTERN and not re.search(rb"[\xe0-\xef]|(?:[\xd0\xd1].){2}", text)
            used = "utf-8" if _is_utf8(text) and not by_chance else encoding
            self.source.comments.append((position, text.decode(used, "replace").strip()))
        if lead < SURE and encoding != WESTERN:
            reason = (
                f"its comments are not in UTF-8, and were read as {encoding}. If a name is wrong, save it as UTF-8."
            )
            self.source.warnings.append(Note(str(path), reason))

    def _begin(self, rest: bytes, end: int, place: str) -> None:
        words = re.findall(rb"[^\s,]+", re.split(rb"[$#]|//", rest)[0].upper())
        if words[:1] == [b"HYPRBEAM"]:  # OptiStruct's outline of a section, among the bulk data
            return
        if words != [b"BULK"]:
            cause = f'"BEGIN {decoded(rest).strip()}" opens a part with numbers of its own, which fepost does not read.'
            raise InputError(place, cause, "Export the model as one flat deck, without superelements or modules.")
        if not self.in_bulk:
            self.in_bulk, self.source.bulk_start = True, end

    def _take(self, path: Path, data: bytes, start: int, end: int) -> None:
        self.source._pieces.append((self.size, path, start))
        self.parts.append(memoryview(data)[start:end])
        self.size += end - start

    def _include(self, path: Path, data: bytes, start: int, parents: tuple[Path, ...]) -> int:
        statement = _INCLUDE.match(data, start)
        if not statement:
            raise InputError(_place(path, data, start), "this INCLUDE names no file.", "Write INCLUDE 'name'.")
        name = self.includes.spelled_out(decoded(statement[statement.lastindex or 1]))
        place, chain = partial(_place, path, data, start), (*parents, path.resolve())
        try:
            target = self.includes.find(name, path, place)
        except InputError as missing:
            self.missing.append(missing)
        else:
            self.add(target, self.includes.read(name, target, chain, place), chain)
        return statement.end()


def read_source(path: Path) -> Source:
    """Read a deck and all that it includes, up to ENDDATA."""
    splicer = _Splicer(path)
    splicer.add(path, text := deck_text(read_bytes(path)), ())
    if splicer.missing:
        raise splicer.missing[0]
    source, parts = splicer.source, splicer.parts
    source.text = text if len(parts) == 1 else b"".join(parts)
    source.bulk_end = splicer.size
    source.comments.sort()
    return source
