"""Write given fields as an OP2, for tests and benchmarks that need no solver."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

DISPLACEMENTS, FORCES, STRESSES = 1, 4, 5


@dataclass
class Block:
    """The rows of one subcase and element type. Each row is its number, then `values`."""

    subcase: int
    element_type: int
    ids: ArrayLike
    values: ArrayLike
    code: int = STRESSES
    label: str = ""
    analysis: int = 1
    stress_bits: int = 1


def shell_rows(top: ArrayLike, bottom: ArrayLike, thickness: ArrayLike) -> NDArray[np.float64]:
    """The 16 values of CQUAD4 and CTRIA3 centre output, from (n, 3) stresses. Invariants are left at zero."""
    rows = np.zeros((len(np.asarray(top)), 16))
    rows[:, 8] = np.asarray(thickness) / 2
    rows[:, 0], rows[:, 1:4], rows[:, 9:12] = -rows[:, 8], bottom, top
    return rows


def displacement_block(subcase: int, ids: ArrayLike, moved: ArrayLike, label: str = "") -> Block:
    rows = np.zeros((len(np.asarray(ids)), 7))
    rows[:, 1:4] = moved
    return Block(subcase, 0, ids, rows, DISPLACEMENTS, label)


@dataclass
class Op2Writer:
    word: int = 4
    order: str = "<"
    block_words: int = 32768
    """Longer records are split, as Nastran splits them at its buffer's size."""
    tape_header: bool = True
    device: int = 1

    def integers(self, values: ArrayLike) -> NDArray[Any]:
        return np.asarray(values).astype(f"{self.order}i{self.word}")

    def reals(self, values: ArrayLike) -> NDArray[Any]:
        """As words, so that they can stand among integers."""
        return np.asarray(values).astype(f"{self.order}f{self.word}").view(f"{self.order}i{self.word}")

    def text(self, text: str, size: int) -> bytes:
        raw = text.encode().ljust(size)
        return b"".join(raw[at : at + 4].ljust(self.word) for at in range(0, size, 4))

    def _block(self, data: bytes) -> bytes:
        size = np.array(len(data), f"{self.order}i4").tobytes()
        return size + data + size

    def _markers(self, *values: int) -> bytes:
        return b"".join(self._block(self.integers(value).tobytes()) for value in values)

    def _record(self, data: bytes) -> bytes:
        step = self.block_words * self.word
        pieces = (data[at : at + step] for at in range(0, len(data), step))
        return b"".join(self._markers(len(piece) // self.word) + self._block(piece) for piece in pieces)

    def records(self, blocks: Iterable[Block]) -> Iterator[bytes]:
        """A header and its rows for each block."""
        for block in blocks:
            rows = self.integers(np.column_stack([np.asarray(block.ids) * 10 + self.device, self.reals(block.values)]))
            if block.code == DISPLACEMENTS:
                rows[:, 1] = 1  # a grid, not a scalar point
            header = np.zeros(50, int)
            header[:5] = block.analysis * 10 + self.device, block.code, block.element_type, block.subcase, block.subcase
            header[8:11] = 1, rows.shape[1], block.stress_bits if block.code == STRESSES else 0
            yield self.integers(header).tobytes() + self.text("", 256) + self.text(block.label, 128)
            yield rows.tobytes()

    def write(self, path: Path, tables: Iterable[tuple[str, Iterable[bytes]]]) -> None:
        date = self.integers([1, 1, 26]).tobytes()
        with path.open("wb") as file:
            if self.tape_header:
                file.write(self._record(date) + self._record(self.text("NASTRAN FORT TAPE ID CODE - ", 28)))
                file.write(self._record(self.text("XXXXXXXX", 8)) + self._markers(-1, 0))
            for name, records in tables:
                file.write(self._record(self.text(name, 8)) + self._markers(-1))
                file.write(self._record(self.integers([101, 0, 0, 0, 0, 0, 0]).tobytes()) + self._markers(-2, 1, 0))
                file.write(self._record(self.text(name, 8) + date + self.integers([0, 1]).tobytes()))
                file.write(self._markers(-3, 1, 0))
                for number, record in enumerate(records, 4):
                    file.write(self._record(record) + self._markers(-number, 1, 0))
                file.write(self._markers(0))
            file.write(self._markers(0))
