"""The terminal: verdict tables, and the contents of files."""

import textwrap
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from fepost.errors import Note
from fepost.records.words import counted, rounded
from fepost.text import printable

if TYPE_CHECKING:
    from fepost.records.run import Run

MAX_ROWS = 30
_HEADS = {"youngs_modulus": "Young's modulus", "poissons_ratio": "Poisson's ratio"}
_STATUS_STYLES = {"passed": "bold green", "failed": "bold red"}
_STYLES = {"pass": "green", "FAIL": "bold red", "not assessed": "yellow"}


def _console(stderr: bool = False) -> Console:
    console = Console(stderr=stderr, markup=False, emoji=False, highlight=False)
    if not console.is_terminal:
        console.width = 120
    return console


def _safe(text: object) -> str:
    """Users' text cannot steer the terminal."""
    return printable(text, "?", "\n")


def say(text: object, stderr: bool = False, style: str = "") -> None:
    _console(stderr).print(Text(_safe(text), style), soft_wrap=True)


def table(
    title: str, heads: Sequence[str], rows: Iterable[Sequence[object]], most: int = MAX_ROWS, total: int | None = None
) -> None:
    """A head that starts with ">" sets its column to the right."""
    rows = list(rows)
    if not rows:
        return
    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for head in heads:
        grid.add_column(head.lstrip(">"), justify="right" if head.startswith(">") else "left", overflow="fold")
    for row in rows[:most]:
        grid.add_row(*(Text(_safe("" if cell is None else cell), _STYLES.get(str(cell), "")) for cell in row))
    say(title, style="bold")
    _console().print(grid)
    _end_list(min(len(rows), most), total or len(rows))


def _end_list(shown: int, total: int) -> None:
    say(f"({shown} of {total} are shown)\n" if shown < total else "")


def notes(title: str, items: Sequence[Note]) -> None:
    if items:
        say(title, style="bold")
        width = max(_console().width, 40)
        for note in items[:MAX_ROWS]:
            say(textwrap.fill(f"- {note.what}: {note.reason}", width, subsequent_indent="  ", break_on_hyphens=False))
        _end_list(MAX_ROWS, len(items))


def show_run(run: "Run") -> None:
    """A table for each check, then what to beware of, then the verdict with all that it covers."""
    for result in run.results:
        for shown in result.terminal():
            table(shown.title, shown.heads, shown.rows, total=shown.total)
    notes("Sources", [Note(check, text) for check, rule in run.rules.items() for text in rule.get("sources", ())])
    notes("Not covered by these checks", run.not_covered)
    notes("Warnings", run.warnings)
    notes("Not assessed", [*run.outside_scope, *run.not_assessed])
    notes("Coverage", [Note(result.title, f"{result.headline()} {result.coverage}") for result in run.results])
    say(f"Result: {status_line(run)}", style=_STATUS_STYLES.get(run.status, "bold yellow"))


def status_line(run: "Run") -> str:
    warnings = f", with {counted(len(run.warnings), 'warning')}" if run.warnings else ""
    return f"{run.status.upper()}{run.extent}{warnings}"


def _short(value: Any) -> str:
    if isinstance(value, list):
        return "(" + ", ".join(map(_short, value)) + ")"
    return f"{value:.6g}" if isinstance(value, float) else "" if value is None else str(value)


def show_contents(data: Mapping[str, Any]) -> None:
    say(
        f"{data['nodes']} nodes"
        + (
            f", from {_short(data['box'][0])} to {_short(data['box'][1])}, in the files' own units\n"
            if data["box"]
            else ""
        )
    )
    table("Elements", ["Type", ">Count"], data["elements"].items())
    table("Skipped", ["Type", ">Count"], data["skipped"].items())
    for key in ("cases", "sets", "properties", "materials"):
        columns = list(dict.fromkeys(column for entry in data[key] for column in entry))
        rows = ([_short(entry.get(column)) for column in columns] for entry in data[key])
        heads = [_HEADS.get(column, column.replace("_", " ").capitalize()) for column in columns]
        table(key.capitalize(), heads, rows, 200)
    notes("Warnings", [Note(**note) for note in data["warnings"]])


def show_values(data: Mapping[str, Any], indent: str = "") -> None:
    for key, value in data.items():
        name = f"{indent}{key.replace('_', ' ')}" + (" (xx yy zz xy yz xz)" if key == "tensor" else "")
        if isinstance(value, Mapping):
            say(name, style="bold")
            show_values(value, indent + "  ")
        elif key == "life":
            say(f"{name:<30}{'infinite' if value is None else f'{_short(value)} years'}")
        else:
            say(f"{name:<30}{_short(value)}")


def show_changes(data: Mapping[str, Any]) -> None:
    keys = "check", "name", "figure", "before", "after", "change", "verdict"
    rows = (
        [rounded(row[key]) if key in ("before", "after") else row[key] for key in keys]
        for row in data["items"]
        if row["change"] != "unchanged"
    )
    table("Changes", ["Check", "Item", "Value", ">Before", ">After", "Change", "Verdict now"], rows)
    counts = Counter(row["change"] for row in data["items"])
    say(", ".join(f"{count} {change}" for change, count in counts.items()))
    for check, rule in data["rules"]["before"].items():
        if (other := data["rules"]["after"].get(check, rule)) != rule:
            say(f"The {check} rule differs: {rule} before, {other} after.")
    say("Result: {before} before, {after} after".format(**data["status"]), style="bold")
