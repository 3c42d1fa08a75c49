"""The container of an OP2: tables of records, each stored in one or more Fortran blocks."""

import struct
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

import numpy as np

from fepost.arrays import Floats, Ints
from fepost.errors import InputError
from fepost_readers.remedies import COPY_BINARY
from fepost_readers.stamp import Stamp


@dataclass(frozen=True, eq=False)
class Record:
    """Where a record's bytes lie."""

    positions: Ints
    """Of each block's data in the file."""
    ends: Ints
    """Of each block's data in the record."""

    @property
    def size(self) -> int:
        return int(self.ends[-1])


@dataclass(frozen=True)
class Table:
    name: str
    records: list[Record]
    """Those after the table's name, trailer and header."""


class Op2File:
    """An index of the whole file, made without reading its data."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._stamp = Stamp(path)
        with path.open("rb", buffering=0) as file:
            mark = file.read(4)
            self._order = "<" if mark[0] else ">"
            self.word = max(mark)
            self.tables = list(self._tables(file))
        self._integer, self._real = (np.dtype(f"{self._order}{kind}{self.word}") for kind in "if")

    def damaged(self, position: int, cause: str) -> InputError:
        return InputError(f"{self.path}, byte {position}", cause, COPY_BINARY)

    def _entries(self, file: BinaryIO) -> Iterator[tuple[int, int, int]]:
        """Each one-word marker as (value, position, 0), and each block of data as (0, position, bytes).

        A positive marker announces a block. One that comes second after a negative marker is a flag instead.
        """
        marker = struct.Struct(f"{self._order}i{'i' if self.word == 4 else 'q'}i")
        count = struct.Struct(f"{self._order}i")
        position, size, flags = 0, self._stamp.size, 0
        while position < size:
            file.seek(position)
            head = file.read(marker.size + 4)
            if len(head) < marker.size:
                raise self.damaged(size, "the file ends in the middle of a record.")
            before, value, after = marker.unpack_from(head)
            if before != self.word or after != self.word:
                raise self.damaged(position, "the file is damaged here: a record's length is wrong.")
            position += marker.size
            if flags:
                flags -= 1
            elif value <= 0:
                yield value, position - marker.size, 0
                # The markers from -2 on are followed by the pair 1, 0 in a table and 1, 1 in a matrix.
                flags = 2 if value < -1 else 0
            else:
                data = count.unpack_from(head, marker.size)[0] if len(head) == marker.size + 4 else size
                if position + data + 8 > size:
                    raise self.damaged(size, "the file ends in the middle of a record.")
                file.seek(position + 4 + max(data, 0))
                if data <= 0 or count.unpack(file.read(4))[0] != data:
                    raise self.damaged(position, "the file is damaged here: a record's length is wrong.")
                yield 0, position + 4, data
                position += data + 8

    def _tables(self, file: BinaryIO) -> Iterator[Table]:
        """A table is its name, then records that each follow a negative marker, then a zero."""
        groups: list[list[tuple[int, int]]] = [[]]
        found = False
        for value, position, size in self._entries(file):
            if size:
                groups[-1].append((position, size))
            elif value < 0:
                if value != -len(groups):
                    raise self.damaged(position, "the file is damaged here: its records are out of step.")
                groups.append([])
            elif groups[0]:
                # The tape's header has the form of a table with nothing but a name.
                if len(groups) > 2:
                    file.seek(groups[0][0][0])
                    name = file.read(2 * self.word).replace(b" ", b"").decode("latin-1")
                    found = True
                    yield Table(name, [_record(blocks) for blocks in groups[3:] if blocks])
                groups = [[]]
        if groups[0] or not found:
            raise self.damaged(self._stamp.size, "the file ends before its last table does.")

    def read(self, record: Record) -> Ints:
        """The words of a record, as integers in this machine's byte order."""
        with self.opened() as file:
            return self.read_from(file, record, 0, record.size // self.word)

    def opened(self) -> BinaryIO:
        self._stamp.check()
        return self.path.open("rb", buffering=0)

    def read_from(self, file: BinaryIO, record: Record, start: int, stop: int) -> Ints:
        words = np.empty(stop - start, self._integer)
        target, at = words.view(np.uint8).data, start * self.word
        block = int(np.searchsorted(record.ends, at, "right"))
        while len(target):
            file.seek(int(record.positions[block]) + at - (int(record.ends[block - 1]) if block else 0))
            done = file.readinto(target[: int(record.ends[block]) - at])  # type: ignore[attr-defined]
            if not done:
                raise self.damaged(file.tell(), "the file ends in the middle of a record.")
            target, at = target[done:], at + done
            block += int(at == record.ends[block])
        return words if self._integer.isnative else words.astype(self._integer.newbyteorder())

    def read_rows(self, record: Record, rows: Ints, width: int) -> Ints:
        """(rows, width): scattered rows of so many words, each read by itself."""
        size = width * self.word
        starts = rows.astype(np.int64) * size
        block = np.searchsorted(record.ends, starts, "right")
        positions = record.positions[block] + starts - np.append(0, record.ends)[block]
        with self.opened() as file:
            data = b"".join([file.read(size) for _ in map(file.seek, positions.tolist())])
            if len(data) < size * len(rows):
                raise self.damaged(file.tell(), "the file ends in the middle of a record.")
            words = np.frombuffer(data, self._integer).astype(self._integer.newbyteorder("=")).reshape(-1, width)
            for row in np.flatnonzero(starts + size > record.ends[block]).tolist():  # it goes on in the next block
                words[row] = self.read_from(file, record, int(rows[row]) * width, (int(rows[row]) + 1) * width)
        return words

    def reals(self, words: Ints) -> Floats:
        """The same words, as real numbers."""
        return words.view(self._real.newbyteorder("="))

    def doubles(self, words: Ints) -> Floats:
        """Pairs of 32-bit words, as double-precision numbers."""
        return np.ascontiguousarray(words).astype(self._integer).view(f"{self._order}f8").astype(float)

    def text(self, words: Ints) -> bytes:
        """The characters in these words. A 64-bit word holds four and then padding."""
        return words.astype(self._integer).view(np.uint8).reshape(-1, self.word)[:, :4].tobytes()


def _record(blocks: list[tuple[int, int]]) -> Record:
    positions, sizes = np.array(blocks, np.int64).T
    return Record(positions, np.cumsum(sizes))
