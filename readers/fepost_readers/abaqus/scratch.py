"""Arrays kept in a temporary file, so that memory does not grow with the number of load cases."""

import os
import tempfile
import threading
import weakref
from dataclasses import dataclass

import numpy as np

from fepost.arrays import Floats, Ints
from fepost.errors import InputError

_PAGE_ROWS = 1 << 14


@dataclass(frozen=True)
class Kept:
    offset: int
    shape: tuple[int, ...]
    dtype: np.dtype[np.floating]


class Scratch:
    def __init__(self) -> None:
        self._file = tempfile.TemporaryFile()  # noqa: SIM115
        self._lock, self._size = threading.Lock(), 0
        weakref.finalize(self, self._file.close)

    def put(self, array: Floats, over: Kept | None = None) -> Kept:
        """Keep the array, in the place of one of the same shape if that is given."""
        kept = over or Kept(self._size, array.shape, array.dtype)
        try:
            self._file.seek(kept.offset)
            self._file.write(np.ascontiguousarray(array, kept.dtype).data)
            self._file.flush()
        except OSError as error:
            remedy = "Free some space there, or name another folder in the environment variable TMPDIR."
            raise InputError(tempfile.gettempdir(), f"results cannot be unpacked here ({error}).", remedy) from None
        self._size = max(self._size, kept.offset + array.size * kept.dtype.itemsize)
        return kept

    def get(self, kept: Kept, first: int = 0, end: int | None = None) -> Floats:
        row = int(np.prod(kept.shape[1:])) * kept.dtype.itemsize
        offset, count = kept.offset + first * row, ((kept.shape[0] if end is None else end) - first) * row
        if hasattr(os, "pread"):  # a forked process shares the file's position
            data = os.pread(self._file.fileno(), count, offset)
        else:
            with self._lock:
                self._file.seek(offset)
                data = self._file.read(count)
        return np.frombuffer(data, kept.dtype).reshape(-1, *kept.shape[1:])

    def rows(self, kept: Kept, rows: Ints) -> Floats:
        found = np.empty((len(rows), *kept.shape[1:]))
        order = np.argsort(rows, kind="stable")
        for part in np.split(order, np.flatnonzero(np.diff(rows[order] // _PAGE_ROWS)) + 1) if len(rows) else ():
            first, last = int(rows[part[0]]), int(rows[part[-1]])
            found[part] = self.get(kept, first, last + 1)[rows[part] - first]
        return found
