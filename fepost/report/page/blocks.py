"""What a report is made of. The template has a macro for each kind, and escapes all text."""

import base64
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from fepost.errors import InputError

DIGITS = 5
VERDICTS = {"pass": "good", "passed": "good", "FAIL": "bad", "failed": "bad"}
VERDICTS |= dict.fromkeys(("not assessed", "incomplete", "refine the mesh"), "open")


def number(value: Any, digits: int = DIGITS) -> str:
    """Any plain value, or a list of them, with enough digits to redo a sum."""
    if isinstance(value, list | tuple):
        nested = any(isinstance(item, list | tuple) for item in value)
        return ("\n" if nested else ", ").join(number(item, digits) or "–" for item in value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, float):
        return "" if value is None else str(value)
    if not math.isfinite(value):
        return "–" if math.isnan(value) else "infinite"
    if 10**digits / 2 <= abs(value) < 1e7:
        return f"{value:.0f}"
    return f"{value + 0.0:.{digits}g}".replace("e+0", "e").replace("e+", "e").replace("e-0", "e-")


@dataclass(frozen=True)
class Cell:
    text: str
    order: float | None = None
    """What it sorts by, if it is a number."""
    look: str = ""
    link: str = ""


def cell(value: Any) -> Cell:
    if isinstance(value, Cell):
        return value
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Cell(number(value), None if math.isnan(value) else max(min(value, 1e300), -1e300), "figure")
    return Cell(number(value), look="figure" * isinstance(value, list | tuple))


def badge(verdict: str) -> Cell:
    return Cell(verdict, look=f"verdict {VERDICTS.get(verdict, 'open')}")


@dataclass(frozen=True)
class Grid:
    title: str
    heads: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    flights: Sequence[str] = ()
    """For each row, the place in the 3D view that a click flies to."""
    look: str = "sortable"

    @property
    def to_right(self) -> list[bool]:
        return [any("figure" in row[column].look for row in self.rows) for column in range(len(self.heads))]


def grid(title: str, heads: Sequence[str], rows: Iterable[Iterable[Any]], **more: Any) -> Grid:
    return Grid(title, heads, [[cell(value) for value in row] for row in rows], **more)


@dataclass(frozen=True)
class Words:
    text: str
    look: str = ""


@dataclass(frozen=True)
class Facts:
    pairs: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Picture:
    content: bytes
    kind: str
    caption: str

    @property
    def address(self) -> str:
        return f"data:image/{self.kind};base64,{base64.b64encode(self.content).decode()}"


@dataclass(frozen=True)
class Beside:
    blocks: Sequence["Block"]


@dataclass(frozen=True)
class Fold:
    """Closed at first, and printed only when opened."""

    title: str
    blocks: Sequence["Block"]


@dataclass(frozen=True)
class Part:
    title: str
    blocks: Sequence["Block"] = field(default_factory=list)
    anchor: str = ""
    verdict: Cell | None = None
    flight: str = ""


Block = Grid | Words | Facts | Picture | Beside | Fold | Part


def attempted(what: str, make: Callable[[], Block]) -> Block:
    """A picture that cannot be drawn is named in its place, and costs nothing else."""
    try:
        return make()
    except Exception as error:
        reason = error.cause if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        return Words(f"{what} could not be drawn: {reason}", "caution")
