"""Work on a job's model in other processes. A worker gets the job, and opens the files itself."""

import platform
import threading
import uuid
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from pydantic import BaseModel

from fepost.errors import InputError
from fepost.inputs import fingerprint
from fepost.study.files import open_model
from fepost.study.study import Study
from fepost.version import __version__
from fepost.work import has_executor, spread, threaded

if TYPE_CHECKING:
    from fepost.job.schema import Job

Item = TypeVar("Item")
Result = TypeVar("Result")

_SHARE_THE_FILES = (
    "Put the files on a disk that every worker sees under the same path, or run the job without a cluster."
)
_opening = threading.Lock()


def can_be_sent(job: "Job") -> bool:
    """A model that was given in memory has no files that a worker could open."""
    return not (job.model and job.model._model)


@dataclass(frozen=True)
class SentJob:
    """A job on its way to a worker, with what shows that the worker sees the same files."""

    job: "Job" = field(compare=False)
    folder: Path = field(compare=False)
    """What its relative paths start from."""
    files: dict[Path, object] = field(compare=False)
    version: str
    token: str

    @classmethod
    def of(cls, job: "Job", more_files: Iterable[Path] = ()) -> "SentJob":
        paths = list(more_files)

        def noted(path: Path) -> Path:
            paths.append(path)
            return path

        _with_paths(job, noted)
        files = {path.absolute(): found for path in paths if (found := fingerprint(path))}
        return cls(job, Path.cwd(), files, __version__, uuid.uuid4().hex)

    def received(self) -> "Job":
        """The job as this process must read it."""
        worker = f"the worker on {platform.node()}"
        if self.version != __version__:
            cause = f"{worker} has fepost {__version__}, and this run has {self.version}."
            raise InputError("cluster", cause, "Install the same version everywhere.")
        for path, expected in self.files.items():
            found = fingerprint(path)
            if found is None:
                raise InputError(path, f"{worker} cannot see this file.", _SHARE_THE_FILES)
            if found != expected:
                cause = f"{worker} sees another file under this name, or the file has changed during the run."
                raise InputError(path, cause, _SHARE_THE_FILES)
        return self.job if Path.cwd() == self.folder else _with_paths(self.job, self.folder.joinpath)


def _with_paths(value: Any, change: Callable[[Path], Path]) -> Any:
    if isinstance(value, Path):
        return change(value)
    if isinstance(value, BaseModel):
        given = {name: _with_paths(getattr(value, name), change) for name in sorted(value.model_fields_set)}
        return value.model_copy(update=given)
    if isinstance(value, dict):
        return {key: _with_paths(item, change) for key, item in value.items()}
    return tuple(_with_paths(item, change) for item in value) if type(value) is tuple else value


def spread_over_model(
    study: Study, task: str, make: Callable[[Study], Callable[[Item], Result]], items: Sequence[Item]
) -> Iterator[Result]:
    """`work.spread` of the function that `make` gives for a study. Each worker opens the model, and calls `make`, once.

    `make` must be a function of a module. What it warns of on a worker is not kept.
    """
    if has_executor() and can_be_sent(study.job):
        sent = SentJob.of(study.job, (file.resolved for file in study.model.inputs))
        return spread(task, partial(_on_worker, sent, make), items)
    if has_executor():
        study.warn("executor", f"the model was given in memory, so {task.lower()} runs in this process")
    return threaded(task, study.shared(make), items)


@lru_cache(maxsize=2)
def _opened(sent: SentJob) -> Study:
    job = sent.received()
    return Study(job, open_model(job))


def _on_worker(sent: SentJob, make: Callable[[Study], Callable[[Item], Result]], item: Item) -> Result:
    with _opening:
        function = _opened(sent).shared(make)
    return function(item)
