"""What the yielding and buckling checks share."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, get_args

import numpy as np

from fepost.arrays import Bools, Floats, Ints
from fepost.checks.buckling.schema import Buckling
from fepost.checks.yielding.schema import Structure, Yielding
from fepost.errors import InputError, located
from fepost.model.mesh import Elements, Mesh
from fepost.strength.protocol import Checked, StrengthRule
from fepost.study.cases import Combination, cases_in
from fepost.study.groups import Selection
from fepost.study.study import Study, picked
from fepost.text import folded

STRUCTURES = np.array(["", *get_args(Structure)])


@dataclass(frozen=True, eq=False)
class Setting:
    """A strength check's load cases and scope, tried against the model."""

    combinations: list[Combination]
    static: Bools
    """For each combination, whether the rule's static limits hold."""
    scope: Selection
    gross: bool

    @property
    def cases(self) -> list[int]:
        return cases_in(self.combinations)

    @property
    def names(self) -> list[str]:
        return [one.name for one in self.combinations]

    def combined(self, values: Mapping[int, Floats]) -> Floats:
        """(places, combinations, ...) from each solver case's (places, ...)."""
        return np.stack([one.applied(values) for one in self.combinations], axis=1)


def settle(study: Study, check: str, rule: StrengthRule, table: Yielding | Buckling, **settings: Any) -> Setting:
    """Record the rule, and refuse a job that nowhere gives what it needs."""
    ship, combinations = study.job.ship, study.cases.listed(table.cases)
    with located("static_cases"):
        listed = study.cases.listed(table.static_cases) if table.static_cases else []
        static = np.array([any(same_case(one, other) for other in listed) for one in combinations])
        if listed and not static.any():
            raise InputError("", "none of these is among the cases that are checked.", "Add them to cases.")
    if rule.tells_static:
        settings["static_cases"] = [one.name for one, still in zip(combinations, static, strict=True) if still]
        if table.static_cases is None:
            study.warn(
                f"{check} by {rule.name}", "static_cases is not given, so every case has the higher limits of S+D"
            )
    scope, needs = study.groups.scope(table), rule.needs(ship.type)
    gross = study.use(check, rule, sources=list(rule.sources), inputs=list(needs), **settings) == "gross"
    if not study.groups.gives("yield_stress"):
        remedy = "Give [material] yield_stress, in MPa. With several steels, give it in the group of each."
        raise InputError("", "the steel's yield stress is not given.", remedy)
    if gross and not study.groups.gives("corrosion_addition"):
        cause = "the model has gross scantlings, and the rule wants net ones."
        raise InputError("", cause, "Give corrosion_addition, in mm, under [material] or in each group.")
    for key, meaning in needs.items():
        if not study.groups.gives(key) and getattr(table, key, None) is None:
            where = f"[{check}]" if hasattr(table, key) else "[material]"
            raise InputError("", f"{rule.name} needs {key}: {meaning}.", f"Give it under {where}, or in each group.")
    for reason in rule.out_of_scope(ship.type, ship.length):
        study.warn(rule.name, reason)
    return Setting(combinations, static & rule.tells_static, scope, gross)


def same_case(one: Combination, other: Combination) -> bool:
    """A solver's case is the same by its number and by its label."""
    plain = list(one.parts) == ["sum"] and list(one.parts["sum"].values()) == [1.0]
    return one.name == other.name or (plain and one.parts == other.parts)


def named_parts(study: Study) -> Iterator[tuple[str, Ints, Ints]]:
    """The name, shells and line elements of each of the job's groups, and then of the mesh's other sets."""
    taken = set(map(folded, study.groups.members))
    for name, members in study.groups.members.items():
        yield name, members.shells, members.lines
    for one in study.mesh.sets:
        if folded(name := one.name or str(one.id)) not in taken:
            yield name, one.shells, one.lines


def structure_number(name: str) -> float:
    """An index into STRUCTURES."""
    return float(STRUCTURES.tolist().index(name))


def structures(study: Study, elements: Ints, is_line: bool = False) -> np.ndarray:
    """Each one's `structure`; empty where none is given."""
    return STRUCTURES[study.groups.values("structure", elements, is_line, 0, structure_number).astype(int)]


def split_by(elements: Ints, labels: Ints) -> list[Ints]:
    """The elements of each label, from the lowest label up."""
    order = np.argsort(labels, kind="stable")
    return np.split(elements[order], np.flatnonzero(np.diff(labels[order])) + 1) if len(elements) else []


def elastic_constants(mesh: Mesh, family: Elements, elements: Ints) -> tuple[Floats, Floats]:
    """Young's modulus and Poisson's ratio of each."""
    material = mesh.material_of(family)[elements]
    moduli, ratios = np.array([*((m.youngs_modulus, m.poissons_ratio) for m in mesh.materials), (np.nan, np.nan)]).T
    return moduli[material], ratios[material]


def governing(utilisation: Floats) -> Ints:
    """The worst of the last axis. A failure stands whatever is missing; a pass needs every case."""
    known = np.argmax(np.nan_to_num(utilisation, nan=-1.0), axis=-1)
    return np.where((utilisation > 1).any(axis=-1), known, np.argmax(utilisation, axis=-1))


def worst_case(checked: Checked, row: int, names: Sequence[str]) -> tuple[str, str, float, dict[str, Any]]:
    """One place's governing case, mode and utilisation, with all of its working."""
    case = int(governing(checked.utilisation[row]))
    modes = picked(checked.modes, row, case)
    working = picked({**checked.working, **checked.case_working}, row, case)
    mode = max(modes, key=modes.__getitem__)
    return names[case], mode, float(checked.utilisation[row, case]), working | {"modes": modes}
