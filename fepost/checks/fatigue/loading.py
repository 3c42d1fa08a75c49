"""A job's loading conditions, joined to its fatigue rule. Whatever is read out is assessed through here."""

from typing import Any

import numpy as np

from fepost import fatigue
from fepost.arrays import Floats, Ints
from fepost.checks.fatigue.basis import FatigueBasis, has_direct_loading
from fepost.checks.fatigue.pairs import PairLoading
from fepost.checks.fatigue.protocol import Loading
from fepost.errors import listed
from fepost.fatigue.protocol import ReadOutScheme
from fepost.study.study import Study

_NUMBERS = ("corrosive_years", "corrosion_factor", "weibull_shape", "parallel_factor", "design_fatigue_factor")
_WORDS = ("curve", "environment", "plating")
"""The fields of `Details` that a group may give."""


class FatigueCheck:
    def __init__(self, study: Study, loading: Loading | None = None) -> None:
        """`loading` is that of another check of the same job, which saves reading its tables again."""
        self.basis = basis = FatigueBasis(study.job, study.warn, has_direct_loading(study.job))
        self._study, self._table, self.rule = study, basis.table, basis.rule
        self.loading = loading = loading or _loading(basis, study)
        self.cases, self.chunk_size = loading.cases, loading.chunk_size
        self.assess, self.part_factors, self.widest_case = loading.assess, loading.part_factors, loading.widest_case
        whole = list(dict.fromkeys(case.name for case in loading.combinations if "sum" in case.parts))
        only_joints = not study.job.screening and all(spot.method == "tubular" for spot in study.job.hot_spot)
        if whole and self.rule.splits_cases and (study.job.longitudinals or not only_joints):
            reason = f"{listed(whole)}: not split into global and local, so the rule's factors on those are left out"
            study.warn("fatigue load cases", reason)
        self._scantlings = study.use("fatigue", self.rule, loading.symbols, **basis.record, **loading.record)
        if self._scantlings != self.rule.scantlings:
            effect = (
                "; the thickness factor allows for any corrosion_addition"
                if self.rule.scantlings == "gross"
                else ", so they are too low and the lives too long"
            )
            wants = f"{self.rule.name} wants {self.rule.scantlings} scantlings and the model has {self._scantlings}"
            study.warn("scantlings", f"{wants}. Stresses are used as they are{effect}")

    def cite(self, scheme: ReadOutScheme) -> None:
        """Put what a read-out rests on into the results."""
        self.basis.cite(scheme.sources)

    def values(self, key: str, elements: Ints, is_line: bool = False) -> Floats:
        """A number that a group or else [fatigue] gives for each element; or NaN."""
        default = getattr(self._table, key)
        return self._study.groups.values(key, elements, is_line, np.nan if default is None else default)

    def _words(self, key: str, elements: Ints, is_line: bool) -> fatigue.Categories:
        names = tuple(getattr(table, key) or "" for table in (self._table, *self._study.job.group.values()))
        index = self._study.groups.values(key, elements, is_line, 0, names.index)
        return fatigue.Categories(names, index.astype(np.int32))

    def details(
        self, elements: Ints, thickness: Floats, xyz: Floats, is_line: bool = False, **fields: Any
    ) -> fatigue.Details:
        """For the places `xyz` on these elements: `fields`, else what their groups give, else [fatigue]."""
        groups, baseline = self._study.groups, self._table.baseline
        if self._scantlings != self.rule.scantlings and self.rule.scantlings == "gross":
            thickness = thickness + groups.values("corrosion_addition", elements, is_line, default=0.0)
        known: dict[str, Any] = {"yield_stress": groups.values("yield_stress", elements, is_line)}
        known |= {key: self.values(key, elements, is_line) for key in _NUMBERS if groups.gives(key)}
        known |= {key: self._words(key, elements, is_line) for key in _WORDS if groups.gives(key)}
        if baseline is not None:
            known["height"] = (xyz[:, 2] - baseline * self._study.model.units.length) / 1000
            known["half_breadth"] = np.abs(xyz[:, 1]) / 1000
        return self.basis.details(thickness=thickness, **known | fields)


def _loading(basis: FatigueBasis, study: Study) -> Loading:
    if not basis.direct:
        return PairLoading(basis, study.cases)
    from fepost.checks.fatigue.direct import DirectLoading

    return DirectLoading(basis, study)
