"""Fatigue, yielding and buckling checks on the finite-element results of ship structures.

The names here, and those that `fepost.fatigue` and `fepost.strength` list, are the public interface.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fepost.errors import InputError
from fepost.version import __version__

if TYPE_CHECKING:
    from fepost.api import Outcome, check, damage, info, init, probe, run, run_demo
    from fepost.job.loading import load_job
    from fepost.job.schema import Job
    from fepost.model.model import Model
    from fepost.model.reading import read

__all__ = [
    "InputError",
    "Job",
    "Model",
    "Outcome",
    "__version__",
    "check",
    "damage",
    "info",
    "init",
    "load_job",
    "probe",
    "read",
    "run",
    "run_demo",
]

_HOMES = {"Job": "job.schema", "load_job": "job.loading", "Model": "model.model", "read": "model.reading"}


def __getattr__(name: str) -> Any:
    """Load a name when it is first used, so that importing fepost costs next to nothing."""
    if name in ("fatigue", "strength"):
        return import_module(f"fepost.{name}")
    if name not in __all__:
        raise AttributeError(f"module 'fepost' has no attribute {name!r}")
    return getattr(import_module(f"fepost.{_HOMES.get(name, 'api')}"), name)


def __dir__() -> list[str]:
    return __all__
