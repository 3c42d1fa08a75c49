"""The model's own nominal stresses times the rule's factors, under pairs of load cases, a seaway or a history."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from fepost import fatigue, loads
from fepost.arrays import Floats, Ints
from fepost.checks.fatigue.loading import FatigueCheck
from fepost.checks.longitudinals import nominal
from fepost.checks.longitudinals.by_rule import spelled_out
from fepost.checks.longitudinals.found import Found
from fepost.checks.longitudinals.protocol import Lives, tensor
from fepost.errors import in_table
from fepost.loads.protocol import StiffenerRule
from fepost.study.study import Study, picked

MAX_CASES = 50
"""The working has so many of the solver's load cases: those with the largest stress."""
_SOURCE = (
    "The nominal stresses are the model's. They hold the bending of the double hull and the relative displacement of "
    "the frames, so the simplified analysis's factors for those are not applied. The moment is taken at the frame, and "
    "not at the toe. From there on, the stress is assessed as that of a hot spot in the model."
)
_NOT_COVERED = "sideways bending and torsion of longitudinals, other than by the rule's factor for their profile"


class ByModel:
    def __init__(
        self,
        study: Study,
        found: Found,
        reader: nominal.Nominal,
        crossings: Ints,
        rule: StiffenerRule,
        rows: loads.Inputs,
        details: Mapping[str, Any],
    ) -> None:
        """`crossings` has the crossing of each of the rows."""
        self._study, self._found, self._reader, self._crossings = study, found, reader, crossings
        self._check = check = study.shared(FatigueCheck)
        self._factors = factors = rule.factors(rows)
        self._details, self.inputs = {**factors.details, **details}, factors.working
        self._exists = np.isfinite(factors.axial + factors.bending)
        ratio = np.nan_to_num(found.modulus / found.of_listed(found.modulus)[:, None], nan=1.0)
        self._modulus = factors.modulus[:, None] * ratio[crossings]
        for note in factors.warnings:
            study.warn(note.what, note.reason)
        symbols = {**rule.symbols, **nominal.SYMBOLS}
        symbols["stress"] = (f"{rule.formula} at A and B, in MPa", rule.symbols["warping_factor"][1])
        symbols["global_factor"] = ("on the global part of a combination", "as for a hot spot")
        symbols["local_factor"] = ("on its local part", "as for a hot spot")
        symbols["cases_shown"] = ("the solver's load cases below are those with the largest stress", "the model")
        record = check.basis.record | {
            "sources": [*check.basis.record["sources"], _SOURCE, *factors.sources],
            "not_covered": [*check.basis.record["not_covered"], _NOT_COVERED],
            "stress_symbols": spelled_out(symbols),
        }
        self._case_names = [self._case_name(case) for case in check.cases]
        if not check.basis.direct:
            record["combinations"] = {
                combination.name: {
                    part: {self._case_name(case): factor for case, factor in terms.items()}
                    for part, terms in combination.parts.items()
                }
                for combination in check.loading.combinations
            }
        study.use("longitudinals", check.rule, check.loading.symbols, **record, **check.loading.record)
        self.allowable_damage = self._assess(np.arange(1))[1].allowable_damage

    def _case_name(self, case: int) -> str:
        solved = self._study.model.cases[case]
        return f"{solved.id} {solved.label}".strip()

    def _chunks(self, rows: Ints) -> Iterator[Ints]:
        """Each is all of beams or all of shells, whose groups are looked up apart."""
        is_beam = self._found.segments.line[self._found.of_listed(self._found.segment)][self._crossings[rows]] >= 0
        size = max(self._check.chunk_size // 2, 1)
        for some in (rows[is_beam], rows[~is_beam]):
            yield from (some[start : start + size] for start in range(0, len(some), size))

    def _assess(self, rows: Ints) -> tuple[dict[str, Floats], fatigue.Assessment, fatigue.Details]:
        """The four surfaces are points A and B on the aft side, and then on the fore side."""
        check, found, factors, crossings = self._check, self._found, self._factors, self._crossings[rows]
        steps = self._reader.read(crossings, check.cases)
        steps["bending_stress"] = steps["moment"] / (1e3 * self._modulus[rows])
        steps["stress"] = factors.axial[rows, None] * steps["axial_stress"][..., None]
        steps["stress"] += factors.bending[rows, None] * steps["bending_stress"][..., None]
        stress = np.where(self._exists[rows, None], steps["stress"], 0.0).reshape(len(check.cases), -1, 4)
        segments = found.segments[found.of_listed(found.segment)[crossings]]
        is_line = bool(segments.line[0] >= 0)
        fields = {key: value[rows] if np.ndim(value) else value for key, value in self._details.items()}
        xyz = self._study.mesh.xyz[found.crossings.node[crossings]]
        elements = segments.line if is_line else segments.web
        with in_table("[longitudinals]"):
            details = check.details(elements, fields.pop("thickness"), xyz, is_line, at_longitudinal_end=True, **fields)
            return steps, check.assess(tensor(stress), details), details

    def lives(self) -> Lives:
        count = len(self._crossings)
        (damage, life), passed, remarks = np.empty((2, count, 2)), np.empty((count, 2), bool), dict[str, Any]()
        for rows in self._chunks(np.arange(count)):
            assessed = self._assess(rows)[1]
            damage[rows] = assessed.damage.reshape(-1, 2, 2).max(axis=1)
            life[rows] = assessed.life.reshape(-1, 2, 2).min(axis=1)
            passed[rows] = assessed.passed.reshape(-1, 2, 2).all(axis=1)
            for text, holds in assessed.remarks.items():
                on_rows = remarks.setdefault(text, np.zeros(count, bool))
                on_rows[rows] = np.broadcast_to(holds, assessed.damage.shape).any(axis=1)
        return Lives(damage, np.where(self._exists, life, np.nan), passed, self._exists | [True, False], remarks)

    def _stress_steps(self, steps: Mapping[str, Floats], row: int, at: int, side: int) -> dict[str, Any]:
        found, mesh, crossing = self._found, self._study.mesh, self._crossings[row]
        segment, span = found.segment[crossing, side], found.span[crossing, side]
        line, web = found.segments.line[segment], found.segments.web[segment]
        of_end = {key: values[at, side] if values.ndim == 2 else values[:, at, side] for key, values in steps.items()}
        of_end = {key: values for key, values in of_end.items() if not np.isnan(values).all()}
        sizes = np.nan_to_num(np.abs(steps["stress"][:, at, side, 0]), nan=np.inf)
        shown = np.sort(np.argsort(-sizes, kind="stable")[:MAX_CASES]).tolist()
        by_case = {key: values.tolist() for key, values in of_end.items() if values.ndim}
        return {
            **picked(self.inputs, row),
            "side": ("aft", "fore")[found.side[crossing, side]],
            "element": str(mesh.lines.numbers.label(line) if line >= 0 else mesh.shells.numbers.label(web)),
            "elements": int(found.spans.count[span]),
            "side_span": float(found.length[crossing, side]),
            "side_modulus": float(self._modulus[row, side]),
            **{key: float(values) for key, values in of_end.items() if not values.ndim},
            **({"cases_shown": f"{MAX_CASES} of {len(sizes)}"} if len(sizes) > MAX_CASES else {}),
            "cases": {self._case_names[case]: {key: values[case] for key, values in by_case.items()} for case in shown},
        }

    def workings(self, rows: Ints) -> list[dict[str, Any]]:
        """Of the side and the point that govern. These rows are assessed again, so that no other's steps are kept."""
        found = {}
        for chunk in self._chunks(rows):
            steps, assessed, details = self._assess(chunk)
            on_global, on_local = self._check.part_factors(details)
            parts = {"global_factor": np.ravel(on_global), "local_factor": np.ravel(on_local)}
            damage = np.nan_to_num(assessed.damage, nan=np.inf).reshape(-1, 2, 2)
            for at, row in enumerate(chunk.tolist()):
                point = int(damage[at].max(axis=0).argmax())
                side = int(damage[at, :, point].argmax())
                found[row] = {
                    "stresses": self._stress_steps(steps, row, at, side) | picked(parts, at),
                    "AB"[point]: picked(assessed.working, at, 2 * side + point),
                }
        return [found[row] for row in rows.tolist()]
