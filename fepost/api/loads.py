"""A rule's loads, and the overall check of a solved model."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from fepost.errors import InputError
from fepost.hull_loads.result import RuleLoads
from fepost.text import File, choose, keyword

if TYPE_CHECKING:
    from fepost.api.views import Figure
    from fepost.job.schema import Job

_AXES = {
    f"{sign}{name}": way * axis
    for name, axis in zip("xyz", np.eye(3), strict=True)
    for sign, way in (("", 1), ("-", -1))
}


def rule_loads(
    job: "Job | Mapping[str, Any] | File",
    cards: File | None = None,
    solver: str | None = None,
    plot: File | None = None,
) -> RuleLoads:
    """The motions and hull girder loads of the ship of a `job`, and the balance of its strength cases.

    The answer has the fields of `fepost loads --json` as attributes, in m, t, kN, kPa, s and radians. With `cards`, a
    folder, it also puts the loads on the mesh and writes them for the `solver`: "nastran", "mystran", "abaqus" or
    "calculix". With `plot`, a .png, .svg or .pdf file, it also draws them.

    ISC's pitch period is 1.8·√(L/10):

    >>> ship = dict(type="oil-tanker", length=250, breadth=44, depth=21, draught=15, block_coefficient=0.8, speed=15)
    >>> job = {"ship": ship, "fatigue": {"rules": "isc-2021", "condition": [{"name": "full load"}]}}
    >>> fepost.rule_loads(job).conditions[0]["pitch_period"]
    9.0
    """
    from fepost.api.jobs import as_job
    from fepost.hull_loads.job_loads import JobLoads
    from fepost.job.runner import in_job

    if solver and cards is None:
        raise InputError("", "a solver is named, but no cards are asked for.", "Give a folder for the cards too.")
    job = as_job(job)
    with in_job(job):
        source = JobLoads(job, on_mesh=cards is not None)
        found = source.findings()
        if plot is not None:
            from fepost.hull_loads.plots import save_loads

            save_loads(source, found, Path(plot))
        if cards is not None:
            from fepost.hull_loads.cards import write_cards

            found = write_cards(source, found, Path(cards), solver)
    return found


def shows_loads(job: "Job", keys: Mapping[str, Any]) -> bool:
    """Whether a view is one of the spaces or the pressures: by its colour, or since the job has no check."""
    return keyword(keys.get("colour", "")) in ("spaces", "pressure") or (bool(job.model) and not job._checks)


def view(job: "Job", keys: Mapping[str, Any]) -> "Figure":
    from fepost.api.views import Figure
    from fepost.hull_loads.scenes import LoadScenes
    from fepost.job.runner import in_job

    with in_job(job):
        scenes = LoadScenes(job)
        choose("colour for a job without a check", keys.get("colour", "spaces"), scenes.colours.names)
        return Figure(scenes.run, keys, scenes)


def section(
    *files: File,
    units: str,
    at: float,
    cases: Sequence[str | int] = (),
    forward: str = "x",
    up: str = "z",
    moment: float | None = None,
    inertia: float | None = None,
    neutral_axis: float | None = None,
    shear: float | None = None,
) -> dict[str, Any]:
    """Cut the model across the ship: its section, and in each load case its forces and deck stress.

    `files` and `units` are those of `read`. `at` is the cut's coordinate, in the files' units. `forward` and `up` name
    the mesh's axes, such as "x" or "-y". `cases` are numbers or labels, by default all.

    The answer is in m, kN and MPa. So are the values to compare with: the hogging `moment` and the `shear` that were
    applied, and the drawings' `inertia` and `neutral_axis`.

    The demo has a deck of 800 × 20, a web of 700 × 12 and a flange of 3000 mm², under a tension of 100 MPa:

    >>> cut = fepost.section("fepost-demo/bracket.bdf", "fepost-demo/bracket.op2", units="N-mm", at=1650)
    >>> round(cut["area"], 6), round(cut["cases"][0]["axial_force"])
    (0.0274, 2740)
    """
    from fepost.hull_loads import section as check
    from fepost.model.reading import read

    ahead, above = (_AXES.get(word.strip().lower().removeprefix("+")) for word in (forward, up))
    if ahead is None or above is None or ahead @ above:
        raise InputError("", f'"{forward}" and "{up}" are not two axes.', f"Choose from: {', '.join(_AXES)}.")
    expected = {"moment": moment, "inertia_y": inertia, "neutral_axis": neutral_axis, "shear": shear}
    if not all(math.isfinite(value) for value in (at, *expected.values()) if value is not None):
        raise InputError("", "a value is not a finite number.", "Give plain numbers.")
    axes = np.array([ahead, np.cross(above, ahead), above])
    return check.section(read(*files, units=units), axes, at, [str(case) for case in cases], expected)
