"""Joins submodels to a job: where they are kept, their sizes and inserts, and what a result says of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from fepost.arrays import Bools, Floats, Ints
from fepost.checks.refining.result import (
    GEOMETRY_LIMIT,
    INSERT_LIMIT,
    STIFFNESS_LIMIT,
    CutResult,
    ParentCheck,
    SubmodelResult,
)
from fepost.checks.refining.schema import InsertKeys
from fepost.errors import InputError, JobError
from fepost.geometry.gaps import shallow_folds
from fepost.study.study import Study
from fepost.submodel.records import Insert

if TYPE_CHECKING:
    from fepost.submodel.pieces import Site
    from fepost.submodel.solving import Solved, Submodels

INSERT_SIZE = 600.0
"""In mm: the side of an insert, unless the job gives another."""
MAX_KEPT = 2e9
"""Bytes of solved submodels in the user's cache folder."""
MAX_THINNER = 3.0
"""Elements are at most so many times smaller than the assessed plate asks, so that its read-out stays in the zone."""
FACETS = (
    "a curved plate has flat facets there, which fold by 10° or more and bend where the real plate does not. So the "
    "stress may be too high. Mesh the curve more finely before you accept a failure"
)
BY_HAND = "Refine the mesh there by hand"
NEEDS_REFINE = "an insert is tried on a submodel, and the job has no [refine].", "Add [refine], or remove this key."


@dataclass(frozen=True, eq=False)
class Found:
    """A submodel, with the members that passed every check."""

    solved: "Solved"
    records: dict[int, SubmodelResult]
    """By position in `solved.members`."""


class Refiner:
    """One for a study: take it with `study.shared`. It refuses inserts that the job cannot try."""

    def __init__(self, study: Study) -> None:
        self._study, self.table = study, study.job.refine
        for name, group in study.job.group.items():
            if group.insert_thickness is not None and not self.table:
                raise JobError(f"[group.{name}], insert_thickness", *NEEDS_REFINE)

    @cached_property
    def _folder(self) -> Path:
        from platformdirs import user_cache_path

        given = self.table and self.table.folder
        return (given or user_cache_path("fepost", False) / "submodels").absolute()

    @cached_property
    def submodels(self) -> "Submodels":
        from fepost.submodel.solving import Submodels

        return Submodels(self._study.topology, self._study.model, self._folder)

    @cached_property
    def _on_fold(self) -> Bools:
        topology = self._study.topology
        return np.isin(np.arange(len(topology.mesh.nodes)), topology.edges.nodes[shallow_folds(topology)])

    def sizes(self, nodes: Ints, thickness: Floats, rule_size: Floats, beyond: ArrayLike) -> tuple[Floats, Floats]:
        """The element size in mm for some read-outs, and in how many elements they end.

        A t × t mesh is that of the thinnest plate at the node, so all its plates meet the rule on one submodel. A size
        that is over the plate's thickness belongs to the method's factors, and stays. `beyond` is how much farther than
        3t/2 a read-out may go.
        """
        row, shells = self._study.topology.shells.each(nodes)
        thinnest, thickest = np.array([thickness, thickness], float)
        np.fmin.at(thinnest, row, self._study.mesh.shells.thickness[shells])
        np.fmax.at(thickest, row, self._study.mesh.shells.thickness[shells])
        size = np.where(rule_size > thickness, rule_size, np.clip(thinnest, rule_size / MAX_THINNER, rule_size))
        # Just short of an element's centre, so that read-outs which take the same elements share a submodel.
        return size, np.ceil(np.maximum((1.5 * thickest + np.nan_to_num(beyond)) / size - 0.49, 2)) + 0.49

    def insert(self, shell: int, normal: Floats, own: InsertKeys | None = None) -> Insert | None:
        """In the plate of a shell: by a detail's `own` keys, or else its group's, if that is thicker than the plate."""
        groups, shells, plate = self._study.groups, np.array([shell]), self._study.mesh.shells.thickness[shell]
        thickness, size = own and own.insert_thickness, own and own.insert_size
        if thickness is not None and not thickness > plate:
            cause = f"{thickness:g} mm is not thicker than the plate, which has {plate:g} mm."
            raise InputError("insert_thickness", cause, "Give the insert's whole thickness, or remove this key.")
        thickness = thickness or float(groups.values("insert_thickness", shells)[0])
        if not thickness > plate:
            if size:
                raise InputError("insert_size", "there is no insert.", "Give insert_thickness too, or remove this key.")
            return None
        return Insert(thickness, normal, (size or groups.values("insert_size", shells, False, INSERT_SIZE)[0]) / 2)

    def solve(self, sites: Sequence["Site"], cases: Sequence[int], reasons: dict[int, str]) -> Iterator[Found]:
        """The submodels, in no fixed order. Each site that gets none is put in `reasons`, by its position."""
        if not sites:
            return
        from fepost.submodel.solution import prune
        from fepost.submodel.solving import Refused

        study = self._study
        for solved in self.submodels.solve(sites, cases):
            if isinstance(solved, Refused):
                reasons |= dict.fromkeys(solved.sites, _with_remedy(solved.reason))
                continue
            records = {}
            for index, member in enumerate(solved.members):
                if reason := self.submodels.refusal(member.refusals, cases):
                    reasons[member.site] = _with_remedy(reason)
                else:
                    records[index] = self._record(solved, index, sites[member.site], cases)
            if not solved.kept:
                reason = "they cannot be written there, so the next run solves them again. Give [refine] another folder"
                study.warn(f"submodels in {self._folder}", reason)
            if records:
                for limit in next(iter(records.values())).limits:
                    study.warn("submodels", limit)
                yield Found(solved, records)
        if not (self.table and self.table.folder):
            prune(self._folder, MAX_KEPT)

    def _record(self, solved: "Solved", index: int, site: "Site", cases: Sequence[int]) -> SubmodelResult:
        from fepost.submodel.parent_check import TOLERANCES

        study, solution, cut, insert = self._study, solved.solution, solved.members[index].part.parent, site.insert
        xyz, differences = study.mesh.xyz[cut.nodes], solution.differences[index, list(cases)].T
        membrane, displacement = (
            ParentCheck(float(values.max()), study.model.cases[cases[int(np.argmax(values))]].id, tolerance)
            for values, tolerance in zip(differences, TOLERANCES.values(), strict=True)
        )
        nodes, shells, lines = solution.counts.tolist()
        return SubmodelResult(
            cut=CutResult(xyz.min(axis=0).tolist(), xyz.max(axis=0).tolist(), len(cut.shells), len(cut.lines)),
            element_size=site.size,
            nodes=nodes,
            shells=shells,
            lines=lines,
            same_mesh_as=None if solved.node == site.node else study.mesh.nodes.label(solved.node),
            insert_thickness=insert.thickness if insert else None,
            insert_size=float(2 * insert.reach) if insert else None,
            membrane_check=membrane,
            displacement_check=displacement,
            remarks=[*solution.remarks.tolist(), *([FACETS] if self._on_fold[site.node] else [])],
            limits=[GEOMETRY_LIMIT, STIFFNESS_LIMIT, *([INSERT_LIMIT] if insert else [])],
        )


def _with_remedy(reason: str) -> str:
    return reason if ". " in reason else f"{reason}. {BY_HAND}"


def with_remarks(record: SubmodelResult, remarks: Sequence[str]) -> SubmodelResult:
    return replace(record, remarks=[*record.remarks, *remarks]) if remarks else record
