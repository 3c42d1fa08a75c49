"""The folder of cards: each run's files, and the job tables that bring the results back."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from fepost.errors import InputError, listed
from fepost.hull_loads.decks import ALL_RUNS, MARK, OUTPUT, AbaqusDecks, Files, NastranDecks
from fepost.hull_loads.job_loads import JobLoads
from fepost.hull_loads.result import RuleLoads
from fepost.hull_loads.runs import UNIT_MOMENT, Run, Runs
from fepost.report.files import write_whole, writing
from fepost.text import choose, quoted, read_bytes

SOLVERS = ("nastran", "mystran", "abaqus", "calculix")
TABLES, STRENGTH_TABLES, PLOT = "cases.toml", "strength.toml", "hull-girder.png"
_BESIDE_CARDS = TABLES, STRENGTH_TABLES, PLOT
_OURS = re.compile(
    r"((global|local|strength)-(cases|loads|springs|supports|links|steps|run)|structure|all-runs)\.(bdf|inp)"
)
_STAYS_IN_DECK = re.compile(r"CELAS\d|CBUSH.*|SPRING.|GRID with PS|GRDSET.*")


def _rule_tables(source: JobLoads, found: RuleLoads, names: Sequence[str]) -> Iterator[str]:
    """`names` are what the job calls the solver's cases: the two global ones, and then the local ones."""
    yield f"# {MARK}\n# Include it in the job. The moments are those at x = {found.station:g} m."
    weight = f", {quoted(names[-1])} = 1" if source.weight else ""
    titles = {(case.condition, case.name): quoted(case.title) for case in found.cases}
    for case, case_name in zip(found.cases, names[2:], strict=False):
        moments = zip(names, (case.vertical_moment, case.horizontal_moment), strict=False)
        parts = ", ".join(f"{quoted(name)} = {moment / UNIT_MOMENT + 0.0:.8g}" for name, moment in moments)
        yield f"\n[case.{quoted(case.title)}]\nglobal = {{ {parts} }}\nlocal = {{ {quoted(case_name)} = 1{weight} }}"
    for loading in (loading for loading in source.loadings if loading.pairs):
        yield f"\n[[fatigue.condition]]\nname = {quoted(loading.name)}"
        for pair, cases in loading.pairs.items():
            yield f"pairs.{pair} = [{', '.join(titles[loading.name, case] for case in cases)}]"


def _strength_tables(found: RuleLoads, names: Sequence[str]) -> Iterator[str]:
    yield f"# {MARK}\n# Include it in the job, to call the strength cases by their names."
    for case, name in zip(found.strength_cases, names, strict=True):
        if case.name != name:
            yield f"\n[case.{quoted(case.name)}]\nsum = {{ {quoted(name)} = 1 }}"


def _case_names(runs: Mapping[str, Run], by_position: bool, results: Sequence[Path]) -> dict[str, list[str]] | None:
    """Steps are numbered from 1 in each run, so result files are told apart by name. None if there is not one each."""
    if not by_position:
        return {name: [str(case.number) for case in run.cases] for name, run in runs.items()}
    if len(runs) == 1 or len(results) != len(runs):
        return None
    is_unique = len({path.name for path in results}) == len(results)
    files = [path.name if is_unique else path.as_posix() for path in results]
    pairs = zip(files, runs.items(), strict=True)
    return {name: [f"{file}:{step + 1}" for step in range(len(run.cases))] for file, (name, run) in pairs}


def _tables(source: JobLoads, found: RuleLoads, runs: Mapping[str, Run], by_position: bool) -> Files:
    names = _case_names(runs, by_position, source.job.model.results if source.job.model else ())
    if names is None:
        first = {"local": 3}
        names = {name: [str(first.get(name, 1) + step) for step in range(len(run.cases))] for name, run in runs.items()}
        if found.cases:
            found.limits.append(
                f"{TABLES} takes the global and the local steps to be in one result file. For separate runs, give "
                f"[model] results one file for each, in the order {', '.join(runs)}, and write the cards again."
            )
    files: Files = {}
    if found.strength_cases:
        files[STRENGTH_TABLES] = _strength_tables(found, names["strength"])
    if found.cases:
        files[TABLES] = _rule_tables(source, found, names["global"] + names["local"])
    return files


def _describe_copy(source: JobLoads, found: RuleLoads, decks: NastranDecks | AbaqusDecks, solver: str) -> None:
    copy, mesh = decks.copy, source.hull.model.mesh
    if copy is None:
        found.limits.append(
            f"The mesh is not a deck for {solver}, so there is no whole deck: include the files in yours."
        )
        return
    if copy.left_out:
        found.limits.append(f"The decks have the rule's supports in place of your own: {listed(copy.left_out)}.")
    others = [attachment.name for attachment in mesh.attachments or () if _STAYS_IN_DECK.fullmatch(attachment.name)]
    if kept := sorted({*copy.ties, *others}):
        reason = f"your own {listed(kept)} stay in them. Take out any that hold the model or tie its ends"
        source.log.warn("decks", f"{reason}: they would spoil the balance")


def _write_lines(lines: Iterable[str], path: Path) -> None:
    with path.open("w", encoding="utf-8", errors="surrogateescape", newline="\n") as file:
        file.writelines(f"{line}\n" for line in lines)


def _is_ours(path: Path, inputs: set[Path]) -> bool:
    return path.is_file() and path.resolve() not in inputs and MARK.encode() in read_bytes(path, 200)


def write_cards(source: JobLoads, found: RuleLoads, folder: Path, solver: str | None) -> RuleLoads:
    """Write each run's cards and the job tables. Replace only fepost's own files."""
    model, job, said = source.hull.model, source.job, len(source.log.warnings)
    is_inp = bool(model.files) and model.files[0].suffix.lower() == ".inp"
    solver = choose("solver", solver or ("abaqus" if is_inp else "nastran"), SOLVERS)
    if solver != "abaqus" and len(model.mesh.nodes.instances) > (solver != "calculix"):
        raise InputError(model.files[0], "its elements are numbered by instance.", "Write cards for abaqus.")
    decks = (AbaqusDecks if solver in ("abaqus", "calculix") else NastranDecks)(source, solver)
    runs, found = Runs(source, found).runs(), replace(found, limits=list(found.limits))
    files: Files = {}
    for name, run in runs.items():
        files |= decks.files(name, run)
    if any(run.constraints for run in runs.values()):
        _describe_copy(source, found, decks, solver)
    whole = [name for name in files if "-run." in name]
    with_loads = whole[0] if len(whole) == len(runs) == 1 else None
    if len(whole) == len(runs) > 1 and isinstance(decks, NastranDecks):
        with_loads, files[ALL_RUNS] = ALL_RUNS, decks.all_runs(runs)
    elif len(whole) > 1:
        found.limits.append(
            "No one deck has the loads of all runs. Submodels and the CSR's lateral pressure need a job whose mesh is "
            "the deck that was solved, so they can use only one run."
        )
    tables = _tables(source, found, runs, isinstance(decks, AbaqusDecks))
    writers = {name: partial(_write_lines, lines) for name, lines in files.items()}
    if found.strength_cases:
        from fepost.hull_loads.plots import save_girder

        writers[PLOT] = partial(save_girder, found.strength_cases, MARK)
    writers |= {name: partial(_write_lines, lines) for name, lines in tables.items()}

    inputs = {path.resolve() for path in (*model.files, *job._files[:1], *filter(None, [job.loads.case_table]))}
    for path in (folder / name for name in writers):
        if (path.exists() or path.is_symlink()) and not _is_ours(path, inputs):
            raise InputError(path, "this file is not fepost's to replace.", "Give another folder for the cards.")
    # The tables go first and come back last, so that they never stand beside another run's cards.
    for name in tables:
        write_whole(folder / name, lambda draft: draft.write_text(f"# {MARK}\nThe cards were not written whole.\n"))
    with writing(folder):
        suffix = ".inp" if isinstance(decks, AbaqusDecks) else ".bdf"
        for path in list(folder.iterdir()):
            is_card = _OURS.fullmatch(path.name) and path.suffix == suffix
            if (is_card or path.name in _BESIDE_CARDS) and path.name not in writers and _is_ours(path, inputs):
                path.unlink()
    if isinstance(decks, AbaqusDecks) and not (folder / OUTPUT).exists():
        write_whole(folder / OUTPUT, partial(_write_lines, [decks.output()]))
    for name, write in writers.items():
        write_whole(folder / name, write)
    return replace(
        found,
        decks=[str(folder / name) for name in whole],
        deck_with_loads=with_loads and str(folder / with_loads),
        warnings=found.warnings + source.log.warnings[said:],
    )
