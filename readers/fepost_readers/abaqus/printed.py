"""A text file of results, as its lines of words and the runs of numbers between them."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fepost.arrays import Floats
from fepost.errors import InputError
from fepost.text import decoded, narrowed, read_bytes
from fepost_readers.abaqus.tokens import read_printed

CHUNK_BYTES = 1 << 22
LONGEST_LINE = 1 << 28
WRITE_AGAIN = "The file is damaged or was cut short. Copy it again, or have Abaqus write it again."

_WORDS = re.compile(rb"\n(?:[ \t]*+[^\s\d][^\n]*|1[ \t\r]*(?=\n))")


def whole_lines(path: Path) -> Iterator[bytes]:
    """The file in chunks that end with LF, except perhaps the last, however it was saved."""
    head = read_bytes(path, 1 << 16)
    plain = narrowed(head) == head and (b"\n" in head or b"\r" not in head)
    held = b"" if plain else narrowed(read_bytes(path)).replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    with path.open("rb") if plain else io.BytesIO(held) as file:
        while chunk := file.read(CHUNK_BYTES):
            yield chunk + file.readline(LONGEST_LINE)


@dataclass(frozen=True)
class Run:
    """One line of words, or lines that each start with a number."""

    path: Path
    line: int
    data: bytes
    is_numbers: bool
    is_unfinished: bool = False
    """Whether the file ends here without a line end."""

    @property
    def text(self) -> str:
        return decoded(self.data).rstrip()

    def place(self, position: int = -1) -> str:
        position = len(self.data) - len(self.data.lstrip()) if position < 0 else position
        line = self.line + self.data.count(b"\n", 0, position)
        return f"{self.path}, line {line}"

    def numbers(self, columns: int) -> Floats:
        table = np.empty((min(self.data.count(b"\n"), len(self.data) // columns) + 1, columns))
        rows, fault = read_printed(np.frombuffer(self.data, np.uint8), table)
        if fault >= 0:
            raise InputError(
                self.place(fault), f"this row does not have the {columns} numbers of its table.", WRITE_AGAIN
            )
        return table[:rows]


def runs(path: Path) -> Iterator[Run]:
    line = 1
    for chunk in whole_lines(path):
        unfinished = not chunk.endswith(b"\n")
        data, at = b"\n" + chunk + (b"\n" if unfinished else b""), 1
        for match in (*_WORDS.finditer(data), None):
            between = data[at : match.start() + 1 if match else None]
            if between.strip():
                yield Run(path, line, between, True, unfinished and not match)
            line += between.count(b"\n")
            if match:
                yield Run(path, line, match[0][1:], False)
                line, at = line + 1, match.end() + 1
