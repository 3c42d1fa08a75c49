"""Screened points that the model's mesh gives no verdict, read again on submodels."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np

from fepost.arrays import Bools, Ints
from fepost.checks.fatigue.loading import FatigueCheck
from fepost.checks.fatigue.read_outs import BY_RULE, WHY_NOMINAL
from fepost.checks.hot_spots.stencils import zone_remark
from fepost.checks.refining.result import SubmodelResult
from fepost.checks.refining.run import BY_HAND, FACETS, Found, Refiner, with_remarks
from fepost.checks.screening.fine_read_outs import FineReadOuts
from fepost.checks.screening.points import Assessed, PointChecker
from fepost.geometry.places import Places
from fepost.geometry.quality import zone_faults
from fepost.geometry.welds import Points
from fepost.study.study import Study

if TYPE_CHECKING:
    from fepost.submodel.pieces import Site

AT_EDGE = (
    "a free edge gets no submodel, since a coarse mesh does not give the shape of an opening or a bracket. "
    "Refine the mesh there, to the true shape"
)
BEYOND_TOP = (
    "they rank below top = {} of [refine] on the coarse mesh, which ranks details only roughly. "
    "Remove top to assess them"
)
SUBMODELS_AT_ONCE = 32
"""A rule takes about as long for the points of so many as for those of one."""
HARD_POINT = 5.0
_HARD = (
    f"they fail with over {HARD_POINT:g} times the stress range of the coarse elements beside them, as where a member "
    "ends abruptly or a plate bends under pressure. Check whether the ship has a bracket, a backing or a stiffener "
    "there that the model lacks"
)
_REMARKED = (
    "on their submodels, a sharp corner, a near edge or a stiffener keeps the mesh from meeting {} in full. "
    "Read the remarks of their submodels"
)


@dataclass
class Refinement:
    """What the submodels gave. Rows are those of the screened points."""

    parts: list[tuple[Ints, Assessed]] = field(default_factory=list)
    """Some rows, and the notes on them."""
    submodels: dict[int, SubmodelResult] = field(default_factory=dict)
    sites: dict[int, "Site"] = field(default_factory=dict)
    """For each row of `submodels`, the request that gives its submodel again, with all its stresses."""
    reasons: dict[str, list[int]] = field(default_factory=lambda: defaultdict(list))
    """The rows that got no submodel."""


class PointRefiner:
    """`records` and `mesh_ok` are those of the model's own mesh. `run` puts in those of the submodels."""

    def __init__(
        self, study: Study, checker: PointChecker, points: Points, records: np.ndarray, mesh_ok: Bools
    ) -> None:
        self._study, self._checker, self._points = study, checker, points
        self._check, self._refiner = study.shared(FatigueCheck), study.shared(Refiner)
        self._records, self._mesh_ok, self._done = records, mesh_ok, Refinement()

    def run(self, places: Places) -> Refinement:
        points, records, table, done = self._points, self._records, self._refiner.table, self._done
        if not table:
            return done
        on_weld = points.line < 0
        inserted = on_weld & (self._study.groups.values("insert_thickness", records["shell"]) > records["thickness"])
        # A verdict without its insert is not the one that the job asks for.
        self._mesh_ok[inserted], records["life"][inserted] = False, np.nan
        done.reasons[AT_EDGE] += np.flatnonzero(~self._mesh_ok & ~on_weld).tolist()
        rows = np.flatnonzero(~self._mesh_ok & on_weld & (records["thickness"] > 0) & (records["element_size"] > 0))
        if table.top is not None:
            order = rows[np.argsort(-records["damage"][rows], kind="stable")]
            leads = order[places.separate(points.node[order], records["thickness"][order], table.top)]
            chosen = np.isin(points.node[rows], points.node[leads]) | inserted[rows]
            done.reasons[BEYOND_TOP.format(table.top)] += rows[~chosen].tolist()
            rows = rows[chosen]
        sites, rows_of = self._sites(rows, inserted)
        reasons: dict[int, str] = {}
        solved = self._refiner.solve(sites, self._check.cases, reasons)
        while several := list(islice(solved, SUBMODELS_AT_ONCE)):
            self._read(several, sites, rows_of)
        for site, reason in reasons.items():
            done.reasons[f"they have no submodel: {reason}"] += rows_of[site]
        return done

    def _sites(self, rows: Ints, inserted: Bools) -> tuple[list["Site"], list[list[int]]]:
        """The submodels, and the rows that each is for."""
        from fepost.submodel.pieces import Site

        points, records = self._points, self._records[rows]
        thicker = np.where(inserted[rows], self._study.groups.values("insert_thickness", records["shell"]), 0)
        beyond = 1.5 * thicker  # no rule lets a weld leg take the read-out past 3t/2 of the thickest plate
        sizes, reaches = self._refiner.sizes(points.node[rows], records["thickness"], records["element_size"], beyond)
        sites: dict[Any, Site] = {}
        rows_of: dict[Any, list[int]] = defaultdict(list)
        for row, shell, size, reach in zip(rows.tolist(), records["shell"], sizes, reaches, strict=True):
            node, normal = int(points.node[row]), points.normal[row].astype(float)
            insert = self._refiner.insert(shell, normal) if inserted[row] else None
            plane = (np.round(np.outer(normal, normal), 2) + 0.0).tobytes()
            key = node, size, insert and (insert.thickness, insert.reach, plane)
            sites[key] = Site(node, float(size), insert, reach=max(reach, sites[key].reach if key in sites else 0))
            rows_of[key].append(row)
        axes = np.stack([points.direction, points.normal], axis=1)
        return [replace(site, rays=axes[rows_of[key]]) for key, site in sites.items()], list(rows_of.values())

    def _read(self, several: list[Found], sites: list["Site"], rows_of: list[list[int]]) -> None:
        done, cases, zone = self._done, self._check.cases, self._check.rule.fine_zone
        owners = [
            (index, member, row)
            for index, found in enumerate(several)
            for member in found.records
            for row in rows_of[found.solved.members[member].site]
        ]
        submodel, members, rows = np.array(owners).T
        points = self._points.take(rows)
        fine = [
            FineReadOuts(found.solved, points.take(submodel == index), members[submodel == index], cases)
            for index, found in enumerate(several)
        ]
        assessed = self._checker.assess_on(points, self._records["shell"][rows], fine)
        causes = assessed.records["cause"]
        read = ~np.isnan(assessed.records["damage"]) & (causes == BY_RULE)
        for row, cause in zip(rows[~read].tolist(), causes[~read].tolist(), strict=True):
            reason = WHY_NOMINAL.get(cause, "the read-out leaves the fine zone")
            done.reasons[f"on their submodels, {reason}. {BY_HAND}"].append(row)
        nominal = np.where(self._records["cause"][rows] == BY_RULE, np.nan, self._records["design_range"][rows])
        hard = ~assessed.records["passed"] & (assessed.records["design_range"] > HARD_POINT * nominal)
        self._records[rows[read]], self._mesh_ok[rows[read]] = assessed.records[read], True

        faceted, remarked = np.zeros((2, len(rows)), bool)
        for index, found in enumerate(several):
            solved, own = found.solved, read & (submodel == index)
            size = float(assessed.records["element_size"][own].min(initial=np.inf))
            faults = zone_faults(fine[index].topology, solved.solution.spot, zone.rings, size, zone.angles)
            remarks = [zone_remark(zone, faults)] if faults else []
            remarked[own] = bool(remarks or len(solved.solution.remarks))
            for member, record in found.records.items():
                mine = own & (members == member)
                faceted[mine] = FACETS in record.remarks
                again = replace(sites[solved.members[member].site], rays=None, twin=solved.node)
                done.submodels |= dict.fromkeys(rows[mine].tolist(), with_remarks(record, remarks))
                done.sites |= dict.fromkeys(rows[mine].tolist(), again)
        for warning, holds in ((_HARD, hard), (FACETS, faceted), (_REMARKED.format(zone.clause), remarked)):
            assessed.warnings[warning] = np.flatnonzero(holds)
        done.parts.append((rows, assessed))
