"""Comparisons, and the Markdown that shows them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from textwrap import fill

PAGE = Path(__file__).parent.parent / "docs" / "verification.md"
OP2_HEADING = "## OP2 files against pyNastran"
"""Of the last section, which has a command of its own."""


@dataclass(frozen=True)
class Row:
    """One value of fepost's beside its reference."""

    case: str
    reference: float
    value: float
    tolerance: float | None
    """The largest error that passes, as a share. None where two methods are compared and neither is exact."""
    scale: float | None = None
    """What the error is a share of, if not of the reference."""

    @property
    def error(self) -> float:
        return (self.value - self.reference) / (self.scale or self.reference)

    @property
    def passed(self) -> bool:
        return abs(self.error) <= (float("inf") if self.tolerance is None else self.tolerance)

    def cells(self) -> list[str]:
        limit = "none" if self.tolerance is None else f"{100 * self.tolerance:.3g}%"
        error = percent(self.error, 2) + ("" if self.passed else " **outside**")
        return [self.case, _number(self.reference), _number(self.value), error, limit]


@dataclass(frozen=True)
class Section:
    title: str
    text: str
    """Paragraphs and tables, with an empty line between them."""
    rows: Sequence[Row]
    remarks: str = ""

    def markdown(self) -> str:
        rows = table(["Case", "Reference", "fepost", "Error", "Tolerance"], (row.cells() for row in self.rows))
        return "\n\n".join(filter(None, [f"## {self.title}", wrapped(self.text), rows, wrapped(self.remarks)]))

    def summary(self) -> list[str]:
        judged = [row for row in self.rows if row.tolerance is not None]
        link = f"[{self.title}](#{self.title.lower().replace(' ', '-')})"
        worst = max(abs(row.error) for row in judged)
        return [link, str(len(judged)), str(sum(not row.passed for row in self.rows)), f"{100 * worst:.2f}%"]


def _number(value: float) -> str:
    return f"{round(value, 4) + 0.0:.5g}" if abs(value) < 1e5 else f"{value:.0f}"


def percent(share: float, digits: int = 0) -> str:
    size = f"{100 * abs(share):.{digits}f}"
    return f"{'' if not float(size) else '+' if share > 0 else '-'}{size}%"


def table(head: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    first, *others = (f"| {' | '.join(cells)} |" for cells in (head, *rows))
    return "\n".join([first, "|---" * len(head) + "|", *others])


def wrapped(text: str) -> str:
    """Paragraphs are filled to the width of the other pages. Tables and code stay as they are."""
    parts = (part.strip() for part in text.split("\n\n") if part.strip())
    return "\n\n".join(
        part if part.startswith(("|", "```")) else fill(" ".join(part.split()), 120, break_on_hyphens=False)
        for part in parts
    )
