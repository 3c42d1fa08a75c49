"""One table of results in an OP2, from which only the rows that are asked for are read."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import BinaryIO

import numpy as np

from fepost.arrays import Ints
from fepost.errors import InputError, listed
from fepost.model.mesh import Numbering
from fepost.work import chunks
from fepost_readers.nastran.op2_file import Op2File, Record
from fepost_readers.nastran.shells import ANOTHER_MESH

_SCAN_BYTES = 1 << 22
_GAP_BYTES = 1 << 14
"""Rows closer than this are read in one go."""


@dataclass(frozen=True, eq=False)
class RowIndex:
    """The first and last row of each node or element of the mesh; -1 where it has none."""

    first: Ints
    last: Ints
    strangers: Ints
    """The numbers in the table that the mesh lacks."""


class Rows:
    """Each row begins with a number times ten, plus a device code.

    Tables of one type and size nearly always list the same elements in the same order. So they share the
    index of the first one, and each read checks that it found what the index promised.
    """

    def __init__(self, file: Op2File, record: Record, width: int, numbers: Numbering, twin: "Rows | None") -> None:
        self.file, self.record, self.width, self.numbers = file, record, width, numbers
        self.count, left_over = divmod(record.size, width * file.word)
        if left_over:
            raise file.damaged(int(record.positions[0]), f"a table does not hold whole rows of {width} words.")
        self._twin = twin
        self._index: RowIndex | None = None

    def index(self) -> RowIndex:
        """This table's own index, made by reading all of it once."""
        if self._index is None:
            step = max(_SCAN_BYTES // (self.width * self.file.word), 1)
            with self.file.opened() as file:
                parts = (self._read(file, part.start, part.stop)[:, 0] // 10 for part in chunks(self.count, step))
                ids = np.concatenate(list(parts))
            found = self.numbers.find(ids)
            rows = np.flatnonzero(found >= 0).astype(np.int32)
            last = np.full(len(self.numbers), -1, np.int32)
            last[found[rows]] = rows
            first = last
            if np.count_nonzero(last >= 0) < len(rows):
                first = last.copy()
                first[found[rows[::-1]]] = rows[::-1]
            self._index = RowIndex(first, last, ids[found < 0])
        return self._index

    def _read(self, file: BinaryIO, start: int, stop: int) -> Ints:
        return self.file.read_from(file, self.record, start * self.width, stop * self.width).reshape(-1, self.width)

    def _runs(self, rows: Ints) -> Iterator[tuple[Ints | slice, Ints]]:
        """The wanted rows, a run of near neighbours at a time, each with its places in `rows`."""
        steps = np.diff(rows)
        with self.file.opened() as file:
            if (steps == 1).all():
                yield slice(None), self._read(file, int(rows[0]), int(rows[-1]) + 1)
                return
            order = np.argsort(rows)
            at = rows[order].astype(np.int64) * (self.width * self.file.word)
            breaks = np.flatnonzero((np.diff(at) > _GAP_BYTES) | (np.diff(at // _SCAN_BYTES) > 0)) + 1
            for begin, end in pairwise([0, *breaks.tolist(), len(rows)]):
                run = rows[order[begin:end]]
                yield order[begin:end], self._read(file, int(run[0]), int(run[-1]) + 1)[run - run[0]]

    def get(self, wanted: Ints, last: bool = False) -> tuple[Ints, Ints]:
        """The places in `wanted` that the index has rows for, and those rows."""
        index = self._index or (self._twin or self).index()
        rows = (index.last if last else index.first)[wanted]
        places = np.flatnonzero(rows >= 0)
        words = np.empty((len(places), self.width), f"i{self.file.word}")
        if len(places):
            for where, run in self._runs(rows[places]):
                if isinstance(where, slice):
                    words = run
                else:
                    words[where] = run
        if index is not self._index and (words[:, 0] // 10 != self.numbers.ids[wanted[places]]).any():
            self.index()
            return self.get(wanted, last)
        return places, words

    def is_borrowing(self) -> bool:
        """Whether a row that `get` did not find may yet be here."""
        return self._index is None and self._twin is not None

    def refuse_strangers(self, what: str) -> None:
        strangers = self.index().strangers
        if len(strangers):
            cause = f"it has stress for {what} {listed(np.unique(strangers).tolist(), 3)}, which the mesh lacks."
            raise InputError(self.file.path, cause, ANOTHER_MESH)
