"""A checker's working as tables, whatever the rule: a row for each step, and a column for each case of it."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import groupby
from typing import Any

from fepost.report.page.blocks import Cell, Grid, number

MOST_COLUMNS = 4
Symbols = Mapping[str, Mapping[str, str]]
_Columns = dict[tuple[str, ...], Mapping[str, Any]]


def spoken(key: str) -> str:
    return key.replace("_", " ")


def _is_branch(value: Any) -> bool:
    return isinstance(value, Mapping) or (isinstance(value, list) and bool(value) and isinstance(value[0], Mapping))


def _branches(key: str, value: Any) -> dict[str, Mapping[str, Any]]:
    """The trees below a key, each with its name."""
    if isinstance(value, list):
        names = (str(one.get("name", f"{spoken(key)} {index}")) for index, one in enumerate(value, 1))
        return {name: {k: v for k, v in one.items() if k != "name"} for name, one in zip(names, value, strict=True)}
    named_by_user = key.endswith("s") and all(isinstance(inner, Mapping) for inner in value.values())
    return dict(value) if named_by_user else {spoken(key): value}


def _grids(columns: _Columns, symbols: Symbols) -> Iterator[Grid]:
    keys = list(dict.fromkeys(key for tree in columns.values() for key in tree))

    def shape(key: str) -> tuple[str, ...] | None:
        """Neighbours of one shape stand side by side."""
        value = next(tree[key] for tree in columns.values() if key in tree)
        return tuple(next(iter(_branches(key, value).values()), ())) if _is_branch(value) else None

    for kind, run in ((kind, list(run)) for kind, run in groupby(keys, shape)):
        if kind is not None:
            below = {
                (*path, name): inner
                for path, tree in columns.items()
                for key in run
                for name, inner in _branches(key, tree.get(key, [])).items()
            }
            yield from _grids(below, symbols)
            continue
        paths = list(columns)
        width = -(-len(paths) // -(-len(paths) // MOST_COLUMNS))
        for some in (paths[start : start + width] for start in range(0, len(paths), width)):
            rows = [
                [
                    Cell(spoken(key), look="step"),
                    Cell(symbols.get(key, {}).get("meaning", ""), look="meaning"),
                    *(_figures(columns[path].get(key)) for path in some),
                    Cell(symbols.get(key, {}).get("clause", ""), look="clause"),
                ]
                for key in run
            ]
            heads = ["Step", "Meaning", *("\n".join(path) or "Value" for path in some), "Clause"]
            yield Grid("", heads, rows, look="working")


def _figures(value: Any) -> Cell:
    """A short list of lists stands with each inner list as a column."""
    if isinstance(value, list) and value and isinstance(value[0], list) and len(value) <= 2:
        rows = (" │ ".join(f"{number(item):\N{FIGURE SPACE}>8}" for item in row) for row in zip(*value, strict=True))
        return Cell("\n".join(rows), look="figure")
    return Cell(number(value), look="figure" + " words" * isinstance(value, str))


def working(title: str, tree: Mapping[str, Any], symbols: Symbols) -> list[Grid]:
    grids = list(_grids({(): tree}, symbols))
    return [replace(one, title=title * (index == 0)) for index, one in enumerate(grids)]
