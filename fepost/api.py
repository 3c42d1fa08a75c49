"""The functions behind the commands. Each loads only what it needs, so that small ones start quickly."""

import math
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fepost.errors import InputError, Note
from fepost.job.findings import Findings
from fepost.model import summary
from fepost.model.reading import read
from fepost.model.units import Units
from fepost.report import data, files

if TYPE_CHECKING:
    from fepost.job.schema import Job

File = str | PathLike[str]


class Outcome(Findings):
    """What `run` returns: `status`, `hot_spots`, `yielding`, `panels`, `warnings` and `not_assessed`."""

    def to_dict(self) -> dict[str, Any]:
        """The content of results.json."""
        return data.results(self)

    def write(self, folder: File, report: bool = True) -> None:
        """Write the outputs, replacing an earlier run's. With `report=False`, only results.json."""
        text = data.as_json(self.to_dict()) + "\n"
        files.publish(Path(folder), {files.RESULTS: lambda path: path.write_text(text, encoding="utf-8")})


def _job(job: "Job | Mapping[str, Any] | File") -> "Job":
    from fepost.job.loading import load_job, validated

    if isinstance(job, str | PathLike):
        return load_job(job)
    return validated(job, {}) if isinstance(job, Mapping) else job


def run(job: "Job | Mapping[str, Any] | File") -> Outcome:
    """Carry out a job, given as a file, as a `Job`, or as a dictionary of its tables."""
    from fepost.job.runner import execute

    return Outcome(**vars(execute(_job(job))))


def check(job: "Job | Mapping[str, Any] | File") -> list[Note]:
    """Try a job against its files without assessing anything. Return the warnings so far, or raise `InputError`."""
    from fepost.job.runner import prepare

    study = prepare(_job(job))
    return [*study.warnings, *study.not_assessed]


def init(*sources: File, units: str | None = None, output: File = "job.toml") -> Path:
    """Write a commented job for these files. An existing file is never replaced."""
    from fepost.job.template import job_text

    path = Path(output)
    if path.exists():
        raise InputError(path, "this file exists already.", "Give another name with -o, or remove it first.")
    name = Units.named(units).name if units else None
    text = job_text(read(*sources), name, path.parent)
    files.write_whole(path, lambda draft: draft.write_text(text, encoding="utf-8", errors="replace"))
    return path


def info(*sources: File) -> dict[str, Any]:
    """What the files hold and what was skipped, in their own units."""
    return data.plain(summary.contents(read(*sources)))


def probe(
    *sources: File, case: int | str, element: int | str | None = None, node: int | str | None = None
) -> dict[str, Any]:
    """One element's stress or one node's displacement, in global axes and the files' own units."""
    if (element is None) == (node is None):
        raise InputError("", "a probe takes one element or one node.", "Give one of the two.")
    model = read(*sources)
    try:
        index = model.case(case)
        found = (
            summary.node_values(model, index, node)
            if node is not None
            else summary.element_values(model, index, str(element))
        )
    except InputError as error:
        raise InputError(error.place or ", ".join(map(str, model.files)), error.cause, error.remedy) from None
    return data.plain(found)


def damage(
    stress_range: float,
    *,
    rules: str,
    length: float,
    curve: str | None = None,
    fraction: float = 1.0,
    corrosive_years: float | None = None,
) -> dict[str, float]:
    """The hand check: `damage` and `life` of one design stress range in MPa, with its factors already applied."""
    from fepost import fatigue

    for name, value, low, high, unit in (
        ("range", stress_range, 0, 5000, " MPa"),
        ("length", length, 10, 600, " m"),
        ("fraction", fraction, 0, 1, ""),
        ("corrosive years", corrosive_years or 0, 0, 200, ""),
    ):
        if not (math.isfinite(value) and low <= value <= high):
            raise InputError(name, f"{value:g} is out of range.", f"Give a number from {low} to {high}{unit}.")
    found = fatigue.rule(rules).damage(stress_range, fatigue.Ship(length=length), curve, fraction, corrosive_years)
    return {"damage": float(found[0]), "life": float(found[1])}


def run_demo(folder: File = "fepost-demo") -> Outcome:
    """Copy the solved example into a folder, assess it, and write its outputs there."""
    from fepost.demo import unpack

    outcome = run(unpack(Path(folder)))
    outcome.write(folder)
    return outcome
