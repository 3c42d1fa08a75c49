"""Solving the cases' models, and putting fepost to work on the results."""

import shutil
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import fepost
from example_models import calculix, decks

E, NU = 206000.0, 0.3
MYSTRAN, CALCULIX = SOLVERS = "MYSTRAN", "CalculiX"
KEPT = Path(__file__).parent / "solved"
"""The results of the quick cases, for the tests."""

Files = tuple[Path, Path]


@dataclass(frozen=True)
class Bench:
    """Writes decks into a folder, and solves those that have no results there yet."""

    folder: Path
    solvers: Sequence[str] = SOLVERS
    kept: bool = False
    """Whether to take the results from `KEPT`, and run no solver."""

    def solved(self, name: str, solver: str, deck: str, suffix: str) -> Files:
        """The deck's file, and that of its results."""
        path = self.folder / (name + (".bdf" if solver == MYSTRAN else ".inp"))
        results = path.with_suffix(suffix)
        if not path.exists() or path.read_text() != deck:
            results.unlink(missing_ok=True)
            path.write_text(deck, newline="\n")
        if self.kept:
            shutil.copy(KEPT / results.name, results)
        elif not results.exists():
            (decks if solver == MYSTRAN else calculix).solve(path, [suffix])
        return path, results

    def static(self, name: str, solver: str, model: decks.Structure, cases: Sequence[str] = ("LOAD",)) -> Files:
        if solver == MYSTRAN:
            return self.solved(name, solver, model.deck(name, cases), ".op2")
        return self.solved(name, solver, calculix.deck(model, name, cases), ".dat")


def steel(*thicknesses: float) -> decks.Structure:
    """An empty model, whose shell properties count from 1."""
    model = decks.Structure()
    model.add("MAT1", 1, E, None, NU)
    for number, thickness in enumerate(thicknesses, 1):
        model.add("PSHELL", number, 1, thickness, 1, None, 1)
    return model


def run(files: Files, **tables: Any) -> dict[str, Any]:
    """The results.json of a job with these tables."""
    model = {"mesh": str(files[0]), "results": [str(files[1])], "units": "N-mm"}
    return fepost.run({"model": model, "material": {"yield_stress": 315}, **tables}).to_dict()


def hot_spots(files: Files, spots: Sequence[dict[str, Any]], rules: str = "isc-2021") -> list[dict[str, list[float]]]:
    """Each spot's stresses on its `top` and `bottom` in the first load case."""
    condition = {"name": "full load", "fraction": 1.0, "pairs": {"P": ["1", "HALF"]}}
    found = run(
        files,
        ship={"type": "oil-tanker", "length": 250},
        case={"HALF": {"sum": {"1": 0.5}}},
        fatigue={"rules": rules, "condition": [condition]} | ({} if rules == "isc-2021" else {"corrosive_years": 0}),
        hot_spot=[{"name": str(index), "thickness_exponent": 0.2} | spot for index, spot in enumerate(spots)],
    )
    by_name = {spot["name"]: spot["cases"]["1"] for spot in found["hot_spots"]}
    return [by_name[str(index)] for index in range(len(spots))]
