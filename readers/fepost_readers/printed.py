"""Tables in large text files: read once, in blocks, when the file is opened."""

import io
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import BinaryIO, Protocol

import numpy as np

from fepost.arrays import Bools, Floats, Ints
from fepost.errors import InputError
from fepost.model.mesh import Numbering
from fepost.model.scratch import ScratchRows
from fepost.text import decoded, narrowed, printable, read_bytes
from fepost.work import threaded
from fepost_readers import numerals
from fepost_readers.stamp import Stamp

BLOCK_BYTES = 1 << 19
"""What is read at a time. No row of a table may be longer."""
_PIECE_BYTES = 1 << 22
_HEADING_BYTES = 1 << 13
COPY_AGAIN = "Check that the solver finished and that the file was copied whole."


class TextFile:
    """A file on disk. One that was saved as UTF-16, or with bare carriage returns, is converted and held in memory."""

    def __init__(self, path: Path) -> None:
        self.path, self._stamp = path, Stamp(path)
        head = read_bytes(path, 1 << 16)
        self._held: bytes | None = None
        if narrowed(head) != head or b"\n" not in head:
            self._held = narrowed(read_bytes(path)).replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        self.size = self._stamp.size if self._held is None else len(self._held)

    def _opened(self) -> BinaryIO:
        self._stamp.check()
        return self.path.open("rb") if self._held is None else io.BytesIO(self._held)

    def read(self, start: int, stop: int) -> bytes:
        with self._opened() as file:
            file.seek(max(start, 0))
            return file.read(max(stop - max(start, 0), 0))

    def search(self, pattern: re.Pattern[bytes]) -> Iterator[tuple[re.Match[bytes], int, int, int]]:
        """Each match of a pattern that opens with a line feed, and three positions.

        These are where its first line starts, where it ends, and where the next match starts or the file ends.
        """
        at, before = 0, None
        while at < self.size:
            text = self.read(at - 1, at + _PIECE_BYTES + _HEADING_BYTES)
            done = _PIECE_BYTES
            for match in pattern.finditer(text if at else b"\n" + text):
                if match.start() >= _PIECE_BYTES:
                    break
                done = max(done, match.end())
                if before:
                    yield *before, at + match.start()
                before = match, at + match.start(), at + match.end() - 1
            at += done
        if before:
            yield *before, self.size

    def damaged(self, position: int, cause: str) -> InputError:
        """The refusal of the line that holds this byte."""
        pieces = (self.read(at, min(at + _PIECE_BYTES, position)) for at in range(0, position, _PIECE_BYTES))
        line = sum(piece.count(b"\n") for piece in pieces) + 1
        return InputError(f"{self.path}, line {line}", cause, COPY_AGAIN)

    def refuse_cut_line(self) -> None:
        """For formats that do not mark their end: a last line with no line end must be as long as the one before."""
        *_, before, last = (b"\n" + self.read(self.size - 1000, self.size)).split(b"\n")
        if last and len(last.rstrip()) < len(before.rstrip()):
            raise self.damaged(self.size, "the file ends in the middle of a line.")


@lru_cache(4096)
def _fits(pattern: str, shape: int) -> bool:
    kinds = "".join(numerals.KINDS[shape >> shift & 7] for shift in range(0, shape.bit_length(), 3))
    return re.fullmatch(pattern, kinds) is not None


@dataclass(frozen=True, eq=False)
class Lines:
    """The fields of some lines of a file."""

    file: TextFile
    starts: Ints
    leads: Ints
    """The byte in each line's first column."""
    shapes: Ints
    values: Floats
    """(n, fields): NaN for a word, and undefined past a line's last field."""

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, some: slice | Ints | Bools) -> "Lines":
        return Lines(self.file, self.starts[some], self.leads[some], self.shapes[some], self.values[some])

    @cached_property
    def _kinds(self) -> tuple[Ints, Ints]:
        shapes = np.unique(self.shapes)
        return shapes, np.searchsorted(shapes, self.shapes)

    def filled(self) -> "Lines":
        """Without the blank ones."""
        return self[self.shapes != 0]

    def like(self, pattern: str) -> Bools:
        """Which lines' fields fit a regular expression over I, R, W and X: integer, real, word and malformed."""
        shapes, which = self._kinds
        return np.array([_fits(pattern, shape) for shape in shapes.tolist()], bool)[which]

    def require(self, good: Bools, cause: str = "this is not a whole row of its table") -> None:
        if not good.all():
            start = int(self.starts[np.argmin(good)])
            line = decoded(self.file.read(start, start + 140)).split("\n")[0].rstrip()
            raise self.file.damaged(start, f"{cause}:\n{printable(line, '?')}")


Splitter = Callable[[Ints, Ints, Ints, Floats], None]
"""Fills the shapes and values of lines, given the text and where they start."""


def spaced(first: int = 0, past: int = 1000) -> Splitter:
    return lambda text, starts, shapes, values: numerals.spaced_fields(text, starts, first, past, shapes, values)


def touching(key: int, width: int, integers: int) -> Splitter:
    return lambda text, starts, shapes, values: numerals.touching_fields(
        text, starts, key, width, integers, shapes, values
    )


def read_lines(file: TextFile, start: int, stop: int, split: Splitter) -> Lines:
    """From the start of a line to `stop`, where the last line may be cut."""
    text = np.frombuffer(file.read(start, stop) + b"\n", np.uint8)
    starts = numerals.line_starts(text)
    shapes, values = np.empty(len(starts) - 1, np.int64), np.empty((len(starts) - 1, numerals.MAX_FIELDS))
    split(text, starts, shapes, values)
    return Lines(file, start + starts[:-1].astype(np.int64), text[starts[:-1]], shapes, values)


class Layout(Protocol):
    """How a table is printed."""

    def lines(self, file: TextFile, start: int, stop: int) -> Lines:
        """The lines that are, or should be, of its rows."""

    def openings(self, lines: Lines) -> Bools:
        """Which lines are the first of a node or element."""

    def rows(self, lines: Lines) -> Floats:
        """(n, columns), each with its node's or element's number first. Refuse lines that are damaged."""


def blocks(file: TextFile, start: int, end: int, layout: Layout) -> Iterator[tuple[int, int, Floats]]:
    """A table in blocks that each begin with the first line of a node or element: start, stop and rows."""
    while start < end:
        stop = min(start + BLOCK_BYTES, end)
        lines = layout.lines(file, start, stop)
        if stop < end:
            last = np.flatnonzero(layout.openings(lines[:-1]))[-1:]
            if not last.any():
                raise file.damaged(start, "this table's rows are not in a form that fepost knows.")
            stop, lines = int(lines.starts[last[0]]), lines[: last[0]]
        if len(rows := layout.rows(lines)):
            yield start, stop, rows
        start = stop


class PrintedRows:
    """One table. Its text is parsed once, and its numbers are kept in a temporary file."""

    def __init__(self, file: TextFile, start: int, stop: int, layout: Layout, numbers: Numbering) -> None:
        self.file, self.start, self.stop, self.layout, self.numbers = file, start, stop, layout, numbers
        self._rows: ScratchRows | None = None
        self._unknown: Ints = np.zeros(0, np.int64)
        self._sample: Ints = np.zeros(0, np.int64)

    def index(self) -> None:
        """Read the table, and refuse it if it is damaged."""
        parts = [rows for _, _, rows in blocks(self.file, self.start, self.stop, self.layout)]
        if not parts:
            return
        rows = np.concatenate(parts)
        parts.clear()
        ids = rows[:, 0].astype(np.int64)
        found = self.numbers.locate(ids)
        self._unknown = np.unique(ids[found < 0])[:10].copy()
        self._sample = found[found >= 0][:: len(ids) // 50 + 1].copy()
        self._rows = ScratchRows(found, rows)

    def unknown_numbers(self) -> Ints:
        """Some of the numbers in the table that the mesh lacks."""
        return self._unknown

    def sample(self) -> Ints:
        """Some of the mesh's nodes or elements that the table has."""
        return self._sample

    def may_find_more(self) -> bool:
        return False

    def get(self, wanted: Ints, last: bool = False) -> tuple[Ints, Floats]:
        """The places in `wanted` that the table has, and the first or last row of each."""
        return self._rows.get(wanted, last) if self._rows else (np.zeros(0, np.int64), np.zeros((0, 0)))


def index_all(tables: Sequence[PrintedRows]) -> None:
    for _ in threaded("Reading the results", PrintedRows.index, tables):
        pass
