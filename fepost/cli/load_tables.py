"""The loads with their balance, and a cut through the model, in the terminal."""

import math
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from fepost.errors import Note
from fepost.hull_loads.result import RuleLoads, SolverCase, StrengthCase
from fepost.records.words import rounded
from fepost.report.console import notes, say, table

_UNITS = {"draught": "m", "moment": "kN·m", "period": "s", "angle": "rad", "heading": "rad", "pressure": "kPa"}
_UNITS |= {"roll_acceleration": "rad/s²", "pitch_acceleration": "rad/s²", "acceleration": "m/s²"}
_long_table = partial(table, most=1000)


def _whole(values: Iterable[float]) -> list[str]:
    return ["-" if math.isnan(value) else f"{round(value)}" for value in values]


def _short(value: float) -> str:
    return _whole([value])[0] if not abs(value) < 1000 else f"{value + 0.0:.4g}"


def _show_conditions(found: RuleLoads) -> None:
    conditions = found.conditions
    keys = [key for key, value in conditions[0].items() if isinstance(value, float)]
    table(
        f"Loads of {found.rules} at x = {found.station:g} m",
        ["", "", *(f">{condition['name']}" for condition in conditions)],
        (
            [
                key.replace("_", " "),
                _UNITS.get(key, _UNITS.get(key.rpartition("_")[2], "")),
                *(_short(condition[key]) for condition in conditions),
            ]
            for key in keys
        ),
    )
    for condition in (condition for condition in conditions if "factors" in condition and not found.cases):
        names = next(iter(condition["factors"].values()))
        table(
            f"Load combination factors, {condition['name']}",
            ["Case", *(f">C_{name.upper()}" for name in names)],
            (
                [case, *(rounded(value + 0.0) for value in factors.values())]
                for case, factors in condition["factors"].items()
            ),
        )


def _show_spaces(found: RuleLoads) -> None:
    _long_table(
        "Tanks and holds in the mesh, in m and ship axes",
        ["Space", ">Volume m³", ">Aft end", ">Fore end", ">Centre x", ">y", ">z", ">Shells"],
        (
            [
                space.name,
                f"{space.volume:.1f}",
                *(f"{round(at, 2) + 0.0:.2f}" for at in (*space.x, *space.centre)),
                space.shells,
            ]
            for space in found.spaces
        ),
    )
    measured = [
        (space.name, [f"{key} = {value:.4g}" for key, value in space.measured.items()]) for space in found.spaces
    ]
    notes("Taken from the mesh", [Note(name, ", ".join(words)) for name, words in measured if words])


def _show_balance(title: str, cases: Sequence[SolverCase] | Sequence[StrengthCase]) -> None:
    rows = []
    for case in cases:
        rows.append([case.title, "sea", *_whole([case.displacement, *case.sea_force]), ""])
        for space in case.spaces:
            left_out = f"{space.friction_left_out:.0f}" if space.friction_left_out else ""
            rows.append(["", space.name, *_whole([-space.weight, *space.force]), left_out])
        cargo = np.array(case.internal_force) - sum(np.array(space.force) for space in case.spaces)
        if np.abs(cargo).max() > 0.5:
            rows.append(["", "containers and vehicles", "", *_whole(cargo), ""])
        if isinstance(case, StrengthCase) and case.own_weight:
            rows.append(["", "own weight", *_whole([-case.own_weight, 0, 0, -case.own_weight]), ""])
        rows.append(["", "left for the supports", "", *_whole(case.force), ""])
    heads = ["Case", "Load", ">At rest", ">Forward", ">To port", ">Up", ">Friction left out"]
    width = len(heads) - (not any(row[-1] for row in rows))
    title = f"{title}, in kN: the displacement or the weight at rest, and the resultant on the mesh"
    table(title, heads[:width], (row[:width] for row in rows), len(rows))


def _show_strength(cases: Sequence[StrengthCase]) -> None:
    _show_balance("Balance of the strength cases", cases)
    _long_table(
        "Hull girder targets, in kN and kN·m",
        ["Case", "Quantity", ">x m", ">In the mesh", ">Local loads", ">Target", ">Adjusted"],
        (
            [
                case.name,
                target.quantity,
                f"{target.x:.2f}",
                f"{target.at:g}",
                *_whole([target.before, target.target, target.after]),
            ]
            for case in cases
            for target in case.targets
        ),
    )
    _long_table(
        "Added to reach them, and the reactions that the solver should find, in kN and kN·m",
        ["Case", "End", ">Hogging", ">Port tension", ">Frame loads up", ">Reaction forward", ">To port", ">Up"],
        (
            [case.name, end, *_whole([sign * moment[1], -sign * moment[2]]), frames, *_whole(reaction)]
            for case in cases
            for end, sign, moment, frames, reaction in (
                ("aft", -1, case.end_moments[0], f"{case.frame_load:.0f}", case.aft_reaction),
                ("fore", 1, case.end_moments[1], "", case.fore_reaction),
            )
        ),
    )


def _show_limits(limits: Sequence[str]) -> None:
    if limits:
        say("Limits", style="bold")
        say("\n".join(textwrap.fill(f"- {text}", 110, subsequent_indent="  ") for text in limits) + "\n")


def show_loads(found: RuleLoads) -> None:
    if found.conditions:
        _show_conditions(found)
    _long_table(
        "Containers and vehicles",
        ["Cargo", "Condition", "Case", ">Forward", ">To port", ">Up", ""],
        ([cargo.name, cargo.condition, cargo.case, *map(_short, cargo.load), cargo.unit] for cargo in found.cargo),
    )
    _show_spaces(found)
    _long_table(
        "The rule's load cases: hull girder moments in kN·m",
        ["Case", ">Vertical", ">Horizontal"],
        ([case.title, *_whole([case.vertical_moment, case.horizontal_moment])] for case in found.cases),
    )
    _show_balance("Balance of the rule's load cases", found.cases)
    if found.own_weight is not None:
        say(f"Each load case also has the model's own weight, {found.own_weight:.0f} kN, which is not in these sums.")
    _long_table(
        "Springs at each node",
        ["Member", ">x m", "Direction", ">Nodes", ">Shear area mm²", ">Stiffness N/mm", ">ABS 4/5: A_s/ℓ_s mm"],
        (
            [
                *(spring.group, f"{spring.x:g}", spring.direction, len(spring.nodes)),
                *map(_short, (spring.shear_area, spring.stiffness, spring.area_per_length)),
            ]
            for spring in found.springs
        ),
    )
    _show_strength(found.strength_cases)
    notes("Warnings", found.warnings)
    notes("Sources", [Note(found.rules or "", sentence) for sentence in found.sources])
    _show_limits(found.limits)


def show_section(found: Mapping[str, Any]) -> None:
    units = {"breadth": "m", "depth": "m", "area": "m²", "neutral_axis": "m", "inertia_y": "m⁴", "inertia_z": "m⁴"}
    table(
        f"The cut at {found['at']:g}: {found['shells']} shells and {found['lines']} line elements",
        ["", ">Model", ""],
        ([key.replace("_", " "), _short(found[key]), unit] for key, unit in units.items()),
    )
    _long_table(
        "Forces in kN, moments in kN·m, and the stress of the deck at side in MPa",
        [
            "Case",
            "Label",
            ">Axial",
            ">Shear",
            ">Hogging",
            ">Port tension",
            ">Port",
            ">Beam theory",
            ">Starboard",
            ">Beam theory",
        ],
        (
            [
                *(case["case"], case["label"]),
                *_whole(case[key] for key in ("axial_force", "shear_force", "vertical_moment", "horizontal_moment")),
                *(rounded(side[key], 1) for side in case["deck"] for key in ("stress", "beam_theory")),
            ]
            for case in found["cases"]
        ),
    )
    for key, ratio in found["ratios"].items():
        say(f"{key.replace('_', ' ').capitalize()}, model over expected: {rounded(ratio)}")
    notes("Warnings", found["warnings"])
    _show_limits(found["limits"])
