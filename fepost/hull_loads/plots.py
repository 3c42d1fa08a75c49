"""Pictures of a rule's loads, and of the hull girder's forces."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.figure import Figure

from fepost.errors import InputError
from fepost.hull_loads.result import RuleLoads, StrengthCase
from fepost.report.files import write_whole

if TYPE_CHECKING:
    from fepost.hull_loads.job_loads import JobLoads

_KINDS = (".png", ".svg", ".pdf")


def _plain(text: str) -> str:
    return text.replace("$", r"\$")


def loads_figure(source: "JobLoads") -> Figure:
    """For each loading, the wave moments along the ship and the sea pressure round a box section at the station."""
    length, breadth, depth = source.hull.ship.need("length", "breadth", "depth")
    x, half = np.union1d(np.linspace(0, length, 201), [source.station]), breadth / 2
    girth = np.linspace(-half - depth, half + depth, 401)[1:-1]
    points = np.stack(np.broadcast_arrays(source.station, np.clip(girth, -half, half), np.abs(girth) - half), axis=1)
    points[:, 2] = np.maximum(points[:, 2], 0)
    # Loadings of one case each share a row.
    rows = [[item] for item in source.loadings] if source.loadings[0].pairs else [source.loadings]
    figure = Figure(figsize=(12, 3.8 * len(rows)), layout="constrained")
    for row, (along, around) in zip(rows, figure.subplots(len(rows), 2, squeeze=False), strict=True):
        name = _plain(row[0].name) if len(row) == 1 else "Standard cases"
        moments = zip(("hogging", "sagging", "horizontal"), (1, -1, 1), row[0].wave_moments(x), strict=True)
        for label, sign, values in moments:
            along.plot(x, sign * values / 1000, "o-", markevery=[int(np.searchsorted(x, source.station))], label=label)
        along.set(title=f"{name}: wave moments", xlabel="x (m)", ylabel="MN·m", xlim=(0, length))
        for index, (loading, case) in enumerate((item, case) for item in row for case in item.cases):
            style = {"color": f"C{index // 2}", "linestyle": "--" if index % 2 else "-", "linewidth": 1.1}
            around.plot(girth, loading.sea_pressure(case, points), label=case, **style)
        around.axvspan(-half, half, color="0.94", zorder=0)
        around.set(title=f"{name}: sea pressure at x = {source.station:g} m", ylabel="kPa")
        around.set(xlabel="girth from the keel (m): starboard side, bottom, port side")
        along.legend(frameon=False)
        around.legend(frameon=False, fontsize="small", loc="center left", bbox_to_anchor=(1, 0.5))
        for axes in (along, around):
            axes.grid(color="0.88")
    return figure


def girder_figure(cases: Sequence[StrengthCase]) -> Figure:
    """For each strength case, the shear force and the bending moments before and after they are adjusted."""
    columns = {"shear_force": "MN", "vertical_moment": "MN·m", "horizontal_moment": "MN·m"}
    if not any(np.abs([*case.before.horizontal_moment, *case.after.horizontal_moment]).max() > 100 for case in cases):
        del columns["horizontal_moment"]
    figure = Figure(figsize=(5.5 * len(columns), 3 * len(cases)))
    height = 3 * len(cases)
    figure.subplots_adjust(0.07, 0.55 / height, 0.98, 1 - 0.4 / height, wspace=0.2, hspace=0.45)
    for case, row in zip(cases, figure.subplots(len(cases), len(columns), squeeze=False), strict=True):
        for axes, (key, unit) in zip(row, columns.items(), strict=True):
            x, words = case.before.x, key.replace("_", " ")
            axes.plot(x, np.divide(getattr(case.before, key), 1000), "--", color="0.4", label="local loads")
            axes.plot(x, np.divide(getattr(case.after, key), 1000), label="adjusted")
            if targets := [target for target in case.targets if words.split()[0] in target.quantity]:
                at, sizes = np.transpose([(target.x, target.target / 1000) for target in targets])
                axes.plot(at, sizes, "o", color="C3", label="target")
            axes.set(title=f"{_plain(case.name)}: {words}", xlabel="x (m)", ylabel=unit)
            axes.set_ylim(min(axes.get_ylim()[0], -1), max(axes.get_ylim()[1], 1))
            axes.grid(color="0.88")
            axes.legend(frameon=False, fontsize="small")
    return figure


def save_girder(cases: Sequence[StrengthCase], mark: str, path: Path) -> None:
    girder_figure(cases).savefig(path, dpi=min(110, 20_000 // len(cases)), metadata={"Software": mark})


def save_loads(source: "JobLoads", found: RuleLoads, path: Path) -> None:
    """The rule's loads; without a rule, the hull girder of the strength cases."""
    if path.suffix.lower() not in _KINDS:
        raise InputError(path, "this is not the name of a picture.", f"End it with one of: {', '.join(_KINDS)}.")
    figure = loads_figure(source) if source.rule else girder_figure(found.strength_cases)
    write_whole(path, lambda draft: figure.savefig(draft, dpi=130))
