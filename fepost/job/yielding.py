"""The yielding check, streamed over the model a chunk of elements at a time."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fepost import strength
from fepost.arrays import Bools, Floats, Ints, von_mises
from fepost.errors import InputError, located
from fepost.job.cases import cases_in
from fepost.job.findings.yielding import YieldGroup, YieldingResult, YieldPoint
from fepost.job.groups import Selection
from fepost.job.schema.yielding import Steel, Yielding
from fepost.job.study import Study, picked
from fepost.work import chunks, threaded

CHUNK_ROWS = 600_000
"""Elements times load cases that a thread holds at once."""

STEEL_KEYS = tuple(Steel.model_fields)


def require_steel(study: Study, gross: bool) -> None:
    """Refuse a job that nowhere gives what every element needs."""
    if not study.groups.gives("yield_stress"):
        raise InputError("", "the steel's yield stress is not given.", "Give [material] yield_stress, in MPa.")
    if gross and not study.groups.gives("corrosion_addition"):
        cause = "the model has gross scantlings, and the rule wants net ones."
        raise InputError("", cause, "Give corrosion_addition, in mm, under [material] or in each group.")


@dataclass(frozen=True, eq=False)
class _Checked:
    """Arrays over all shells, or over all line elements."""

    is_line: bool
    stress: Floats
    case: Ints
    utilisation: Floats


class YieldingCheck:
    def __init__(self, study: Study, table: Yielding) -> None:
        self._study, self._table = study, table
        with located("[yielding]"):
            self._rule = strength.yielding_rule(table.rules)
            self._combinations = study.cases.listed(table.cases)
            self._scope = study.groups.scope(table)
            self._gross = study.use("yielding", self._rule) == "gross"
            require_steel(study, self._gross)
        self._cases = cases_in(self._combinations)

    def _limits(self, elements: Ints, is_line: bool) -> strength.Limits:
        groups = self._study.groups
        members = strength.Members(
            thickness=np.nan if is_line else self._study.mesh.shells.thickness[elements],
            is_line=is_line,
            gross=self._gross,
            mesh_size=groups.values("mesh_size", elements, is_line, 1.0),
            fatigue_satisfactory=groups.values("fatigue_satisfactory", elements, is_line, 0.0) > 0,
            **{key: groups.values(key, elements, is_line) for key in STEEL_KEYS},
        )
        return self._rule.limits(members)

    def _worst_stress(self, elements: Ints, is_line: bool) -> tuple[Floats, Ints, Bools]:
        """Each element's largest stress, its combination, and whether any combination has none."""
        model = self._study.model
        values = {
            case: model.line_stress(case, elements)[..., 0] if is_line else model.shell_stress(case, elements)[:, 0]
            for case in self._cases
        }
        worst, which, total = np.full(len(elements), -1.0), np.zeros(len(elements), np.int32), np.zeros(len(elements))
        for index, combination in enumerate(self._combinations):
            combined = combination.applied(values)
            stress = np.abs(combined).max(axis=1) if is_line else von_mises(combined)
            np.putmask(which, stress > worst, index)
            np.fmax(worst, stress, out=worst)
            total += stress
        return np.where(worst < 0, np.nan, worst), which, np.isnan(total)

    def _check(self, is_line: bool) -> _Checked:
        study, scope = self._study, self._scope.of(is_line)
        family, elements = study.mesh.lines if is_line else study.mesh.shells, np.flatnonzero(scope)
        found = _Checked(
            is_line, np.full(len(scope), np.nan), np.zeros(len(scope), np.int32), np.full(len(scope), np.nan)
        )
        request = study.model.source(self._cases[0]).stress_request

        def one_chunk(part: slice) -> list[tuple[bool, str, Ints]]:
            here = elements[part]
            stress, found.case[here], lacking = self._worst_stress(here, is_line)
            limits = self._limits(here, is_line)
            found.stress[here] = stress * limits.stress_factor
            found.utilisation[here] = found.stress[here] / limits.allowable
            gaps = {**limits.gaps, f"there is no stress in one or more load cases. {request}": lacking}
            notes = [(True, gaps), (False, limits.remarks)]
            return [(gap, text, here[np.broadcast_to(at, len(here))]) for gap, own in notes for text, at in own.items()]

        parts = chunks(len(elements), int(np.clip(CHUNK_ROWS // len(self._cases), 1000, 30_000)))
        notes: dict[tuple[bool, str], list[Ints]] = {}
        for chunk_notes in threaded("Checking yielding", one_chunk, parts):
            for gap, text, where in chunk_notes:
                notes.setdefault((gap, text), []).append(where)
        for (gap, text), pieces in notes.items():
            if len(where := np.concatenate(pieces)):
                (study.skip if gap else study.warn)(f"yielding of {study.some(family, where)}", text)
        return found

    def _worst(self, both: list[_Checked], among: Selection) -> tuple[dict[str, Any], int, int]:
        """The fields of the worst element's `YieldPoint`, and how many elements were assessed and failed."""
        mesh = self._study.mesh
        values = [np.where(among.of(one.is_line), np.nan_to_num(one.utilisation, nan=-1.0), -1.0) for one in both]
        assessed, failed = sum(np.count_nonzero(v >= 0) for v in values), sum(np.count_nonzero(v > 1) for v in values)
        if not assessed:
            return {}, 0, 0
        one, own = max(zip(both, values, strict=True), key=lambda pair: pair[1].max(initial=-1))
        index, family = int(np.argmax(own)), mesh.lines if one.is_line else mesh.shells
        limits = self._limits(np.array([index]), one.is_line)
        point = {
            "element": family.numbers.label(index),
            "type": mesh.kinds[family.kind[index]],
            "at": mesh.xyz[np.unique(family.nodes[index])].mean(axis=0).tolist(),
            "case": self._combinations[one.case[index]].name,
            "stress": float(one.stress[index]),
            "allowable": picked(limits.allowable, 0),
            "utilisation": float(own[index]),
            "passed": bool(own[index] <= 1),
            "factors": picked({**limits.working, "stress_factor": limits.stress_factor}, 0),
        }
        return point, int(assessed), int(failed)

    def run(self) -> YieldingResult:
        study, mesh = self._study, self._study.mesh
        gaps = len(study.not_assessed)
        both = [self._check(False), self._check(True)]
        if len(study.not_assessed) > gaps:
            with located("[yielding]"):
                for case in self._cases:
                    study.require_stress(case)
        if mesh.unread:
            kinds = ", ".join(f"{mesh.skipped[kind]} {kind}" for kind in sorted(mesh.unread))
            (study.warn if self._table.within else study.skip)(
                f"yielding of {kinds}", "fepost reads only shells, rods and beams"
            )
        groups = []
        for name, selection in study.groups.selections.items():
            point, assessed, failed = self._worst(both, selection)
            if assessed:
                groups.append(YieldGroup(**point, name=name, elements=assessed, failed=failed))
        point, assessed, failed = self._worst(both, self._scope)
        names = [one.name for one in self._combinations]
        return YieldingResult(
            YieldPoint(**point) if point else None, groups, names, assessed, failed, *(one.utilisation for one in both)
        )
