"""Runs a job: first every check is tried against the model, then each is carried out."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from fepost.errors import InputError
from fepost.job.findings.run import Findings
from fepost.job.schema.job import Job
from fepost.job.study import Study, open_model


def _prepared(study: Study) -> dict[str, Callable[[], Any]]:
    """For each field of `Findings` that the job asks for, the work that fills it. Each check loads only if used."""
    job = study.job
    work: dict[str, Callable[[], Any]] = {}
    if job.fatigue and job.hot_spot:
        from fepost.job.fatigue import FatigueCheck
        from fepost.job.hot_spots import HotSpots

        work["hot_spots"] = HotSpots(study, FatigueCheck(study, job.fatigue), job.hot_spot).run
    if job.yielding:
        from fepost.job.yielding import YieldingCheck

        work["yielding"] = YieldingCheck(study, job.yielding).run
    if job.buckling:
        from fepost.job.buckling import BucklingCheck

        work["panels"] = BucklingCheck(study, job.buckling, job.panel).run
    return work


@contextmanager
def _in_job(job: Job) -> Iterator[None]:
    """A refusal that names a table of the job gets the job's file in front. One that names a file has its own."""
    try:
        yield
    except InputError as error:
        if not job._files or not error.place.startswith(("[", 'hot spot "', 'panel "')):
            raise
        raise InputError(f"{job._files[0]}, {error.place}", error.cause, error.remedy) from None


def prepare(job: Job) -> Study:
    """Try the job against its files, without checking the structure."""
    with _in_job(job):
        study = Study(job, open_model(job))
        _prepared(study)
    return study


def execute(job: Job) -> Findings:
    with _in_job(job):
        study = Study(job, open_model(job))
        found = {name: work() for name, work in _prepared(study).items()}
    model = study.model
    combinations = {
        one.name: {
            part: {model.cases[case].id: f for case, f in factors.items()} for part, factors in one.parts.items()
        }
        for one in study.cases.combinations
    }
    return Findings(
        inputs=[{"file": str(path), "bytes": path.stat().st_size} for path in (*job._files, *model.files)],
        units=model.units.name,
        rules=study.rules,
        load_cases=[{"id": case.id, "label": case.label} for case in model.cases],
        combinations=combinations,
        warnings=study.warnings,
        not_assessed=study.not_assessed,
        study=study,
        **found,
    )
