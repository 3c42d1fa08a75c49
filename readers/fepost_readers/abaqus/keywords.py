"""A deck as a list of keywords, each with its parameters and data lines, and the includes in place."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import islice, pairwise
from pathlib import Path

import numpy as np

from fepost.arrays import Bools, Floats, Ints
from fepost.errors import InputError, Note
from fepost.formats.includes import Includes, deck_text
from fepost.model.mesh import INSTANCE_SPAN
from fepost.text import decoded, read_bytes
from fepost_readers.abaqus.tokens import keyword_lines, read_fields

_MORE_PARAMETERS = re.compile(rb"[ \t]*[A-Za-z][\w \t-]*=[^\n]*\n")
_DATA_LINE = re.compile(rb"^[ \t]*(?!\*)[^\n]*\n", re.MULTILINE)
_FIELD = re.compile(r'((?:"[^"]*"|[^,])*),')
_REAL = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:E[-+]?\d{1,2})?")
_DATA_IN_FILE = {"NODE", "ELEMENT", "NODALTHICKNESS", "DISTRIBUTION"}


@dataclass(frozen=True)
class Piece:
    """Whole lines of one file."""

    path: Path
    data: bytes = field(repr=False)
    start: int
    end: int
    max_fields: int = 0

    def place(self, position: int) -> str:
        line = self.data.count(b"\n", 0, position) + 1
        return f"{self.path}, line {line}"


@dataclass(frozen=True, eq=False)
class Table:
    """A keyword's data lines as numbers. A blank field is NaN, and a word is infinite."""

    keyword: "Keyword"
    values: Floats
    first: Ints
    """Where each line starts in `values`, and where the last one ends."""
    comma: Bools
    """Whether each line ends with a comma."""

    def __len__(self) -> int:
        return len(self.comma)

    def _firsts(self, starts: Ints | None) -> Ints:
        return self.first if starts is None or len(starts) == len(self) else self.first[np.append(starts, len(self))]

    def sizes(self, starts: Ints | None = None) -> Ints:
        """How many fields each line has, or each of the records that start at the given lines."""
        return np.diff(self._firsts(starts))

    def columns(self, count: int, default: float = np.nan, starts: Ints | None = None) -> Floats:
        """(n, count): the first fields of each line, or of the records that start at the given lines."""
        first, sizes = self._firsts(starts), self.sizes(starts)
        if len(sizes) and sizes.min() == sizes.max() >= count:
            found = self.values.reshape(len(sizes), -1)[:, :count]
        else:
            found = np.full((len(sizes), count), np.nan)
            for column in range(count):
                rows = np.flatnonzero(sizes > column)
                found[rows, column] = self.values[first[rows] + column]
        if np.isfinite(found).all():
            return found
        if np.isinf(found).any():
            row, column = np.argwhere(np.isinf(found))[0]
            at = first[row] + column
            line = int(np.searchsorted(self.first, at, "right")) - 1
            raise self.keyword.not_a_number(line, int(at - self.first[line]))
        return np.where(np.isnan(found), default, found)

    def labels(self, values: Floats, starts: Ints | None = None, least: int = 1) -> Ints:
        """Columns of this table that hold the numbers of nodes or elements, in 32 bits."""
        with np.errstate(invalid="ignore"):
            whole = values.astype(np.int32)
        if whole.size and (whole.min() < least or whole.max() >= INSTANCE_SPAN or (whole != values).any()):
            row = int(np.argwhere((whole != values) | (whole < least) | (whole >= INSTANCE_SPAN))[0][0])
            cause = (
                f"a number of a node or an element is missing, or is not a whole number from 1 to {INSTANCE_SPAN - 1}."
            )
            remedy = "Correct the line. If the deck was cut short, export it again."
            raise InputError(self.keyword.line_place(row if starts is None else int(starts[row])), cause, remedy)
        return whole


@dataclass(eq=False)
class Keyword:
    """`name` and the parameters' names are in upper case and without blanks, as in "SHELLSECTION"."""

    name: str
    parameters: dict[str, str]
    line: Piece
    pieces: list[Piece] = field(default_factory=list)

    def __contains__(self, parameter: str) -> bool:
        return parameter in self.parameters

    def get(self, parameter: str, default: str = "") -> str:
        """A parameter's value, in upper case."""
        return self.parameters.get(parameter, default).upper()

    def required(self, parameter: str) -> str:
        """A parameter's value, as it is written."""
        if not self.parameters.get(parameter):
            raise InputError(self.place, f"{self.title} has no {parameter}.", f"Add {parameter}= to the line.")
        return self.parameters[parameter]

    def real(self, parameter: str, default: float = 0.0) -> float:
        """A parameter's value, as a number."""
        word = self.get(parameter).replace("D", "E").replace(" ", "")
        if word and not _REAL.fullmatch(word):
            cause = f'{parameter} needs a number, not "{self.parameters[parameter][:40]}".'
            raise InputError(self.place, cause, "Correct it. Use a point as the decimal mark.")
        return float(word) if word else default

    def detached(self) -> "Keyword":
        """A copy that does not keep the whole deck's text in memory. It has no line number."""

        def cut(piece: Piece) -> Piece:
            data = piece.data[piece.start : piece.end]
            return Piece(piece.path, data, 0, len(data), piece.max_fields)

        return replace(self, line=cut(self.line), pieces=[cut(piece) for piece in self.pieces])

    @property
    def text(self) -> bytes:
        """The keyword's line and its data lines."""
        return b"".join(piece.data[piece.start : piece.end] for piece in (self.line, *self.pieces))

    @property
    def has_data(self) -> bool:
        return next(self._lines(), None) is not None

    @property
    def title(self) -> str:
        return decoded(self.line.data[self.line.start : self.line.end]).split(",")[0].strip().upper()[:60]

    @property
    def place(self) -> str:
        return self.line.place(self.line.start)

    @property
    def comment(self) -> str:
        """The comment on the line above, if there is one."""
        data, start = self.line.data, self.line.start
        above = data[data.rfind(b"\n", 0, max(start - 1, 0)) + 1 : start]
        return decoded(above[2:]).strip() if above.startswith(b"**") else ""

    def _lines(self) -> Iterator[tuple[Piece, int, list[str]]]:
        for piece in self.pieces:
            for line in _DATA_LINE.finditer(piece.data, piece.start, piece.end):
                if line[0].strip(bytes(range(33)) + b",") and not line[0].lstrip().startswith(b"*"):
                    yield piece, line.start(), _fields(decoded(line[0]))

    def rows(self) -> list[list[str]]:
        """The data lines as words: for the few lines of a section, and not for the many of a mesh."""
        return [words for _, _, words in self._lines()]

    def line_place(self, line: int) -> str:
        return next((piece.place(start) for piece, start, _ in islice(self._lines(), line, None)), self.place)

    def not_a_number(self, line: int, column: int) -> InputError:
        word = next((w for _, _, words in islice(self._lines(), line, line + 1) for w in words[column:]), "")
        remedy = "Correct it. Separate the fields with commas, and use a point as the decimal mark."
        if word.startswith("<"):
            remedy = "fepost does not run *PARAMETER. Name the .pes file that Abaqus wrote, which has the values."
        return InputError(self.line_place(line), f'{self.title} needs a number here, not "{word[:40]}".', remedy)

    def table(self) -> Table:
        most = sum(piece.max_fields for piece in self.pieces) + 1
        values, first, comma = np.empty(most), np.empty(most, np.int64), np.empty(most, bool)
        first[0] = lines = 0
        for piece in self.pieces:
            text = np.frombuffer(piece.data, np.uint8)[piece.start : piece.end]
            lines = read_fields(text, values, first, comma, lines)
        return Table(self, values[: first[lines]], first[: lines + 1], comma[:lines])

    def numbers(self, line: int, count: int, default: float = np.nan) -> Floats:
        """The first fields of one data line, which may be absent."""
        table, found = self.table(), np.full(count, np.nan)
        if line < len(table):
            given = table.values[table.first[line] : table.first[line + 1]][:count]
            found[: len(given)] = given
        if np.isinf(found).any():
            raise self.not_a_number(line, int(np.argmax(np.isinf(found))))
        return np.where(np.isnan(found), default, found)


def _fields(line: str) -> list[str]:
    words = _FIELD.findall(line.strip() + ",") if '"' in line else line.split(",")
    return [word.strip().replace('"', "") for word in words]


def _squeezed(word: str) -> str:
    return "".join(word.split()).upper()


class _Splicer:
    def __init__(self, path: Path, may_include: bool) -> None:
        self.includes, self.may_include = Includes(path), may_include
        self.keywords: list[Keyword] = []

    def add(self, path: Path, data: bytes, chain: tuple[Path, ...]) -> None:
        stars = keyword_lines(np.frombuffer(data, np.uint8))
        self._data(Piece(path, data, 0, data.rfind(b"\n", 0, stars[0][0]) + 1, stars[0][1]))
        for (start, before), (following, after) in pairwise(stars):
            end = data.index(b"\n", start) + 1
            while (more := _MORE_PARAMETERS.match(data, end)) and data[start:end].rstrip().endswith(b","):
                end = more.end()
            name, *words = _fields(decoded(data[start + 1 : end]).replace("\n", ""))
            parameters = {_squeezed(key): value.strip() for key, _, value in (word.partition("=") for word in words)}
            keyword = Keyword(_squeezed(name), parameters, Piece(path, data, start, end))
            if keyword.name != "INCLUDE":
                self.keywords.append(keyword)
            names_file = keyword.name == "INCLUDE" or (keyword.name in _DATA_IN_FILE and "INPUT" in keyword)
            if self.may_include and names_file:
                self._include(keyword, (*chain, path.resolve()))
            self._data(Piece(path, data, end, data.rfind(b"\n", 0, following) + 1, after - before))

    def _data(self, piece: Piece) -> None:
        if self.keywords and piece.end > piece.start:
            self.keywords[-1].pieces.append(piece)

    def _include(self, keyword: Keyword, chain: tuple[Path, ...]) -> None:
        name = keyword.required("INPUT").strip("'")
        target = self.includes.find(name, keyword.line.path, lambda: keyword.place)
        self.add(target, self.includes.read(name, target, chain, lambda: keyword.place), chain)


def read_keywords(path: Path, text: bytes | None = None) -> tuple[list[Keyword], list[Note]]:
    """The keywords of a deck and of all that it includes, and any warnings. `text`, if given, replaces the file's."""
    splicer = _Splicer(path, may_include=text is None)
    splicer.add(path, deck_text(read_bytes(path) if text is None else text), ())
    return splicer.keywords, splicer.includes.warnings
