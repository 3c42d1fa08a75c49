"""Joins a job's ship to its rule's loads and to its own strength cases, and puts them on the mesh."""

from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from fepost import loads
from fepost.errors import InputError, JobError, in_table, listed, located
from fepost.fatigue.common import condition_kind
from fepost.hull_loads import limits, schema
from fepost.hull_loads.cargo import Cargo, own_weight
from fepost.hull_loads.case_table import read_cases
from fepost.hull_loads.girder import Girder
from fepost.hull_loads.local_loads import Plating
from fepost.hull_loads.result import NodalForces, RuleLoads, SolverCase, StrengthCase
from fepost.hull_loads.rule_cases import rule_cases
from fepost.hull_loads.ship_model import ShipModel
from fepost.hull_loads.strength_cases import StrengthCases
from fepost.hull_loads.supports import Supports
from fepost.loads.inputs import Source
from fepost.loads.protocol import Loading, LoadRule
from fepost.study.study import Log
from fepost.text import folded, keyword, matching

if TYPE_CHECKING:
    from fepost.job.schema import Job

DEFAULT_RULE = "isc-2021"


def _rule(job: "Job") -> LoadRule | None:
    """A job with strength cases of its own needs no rule, and its fatigue rule need have no loads."""
    if job.loads.rules:
        with in_table("[loads]"):
            return loads.rule(job.loads.rules)
    if job.loads.has_cases and not (job.fatigue and job.fatigue.condition and job.loads.origin):
        return None
    try:
        return loads.rule(job.fatigue.rules if job.fatigue else DEFAULT_RULE)
    except InputError as error:
        if job.loads.has_cases:
            return None
        remedy = f"{error.remedy} For any other rule, give its values in strength cases: [loads.case.NAME]."
        raise JobError("[fatigue]", error.cause, remedy) from None


class JobLoads:
    """With `on_mesh`, the loads are those of the model's middle; without, those amidships. A station goes first.

    Strength cases are always on the mesh.
    """

    def __init__(self, job: "Job", on_mesh: bool = False) -> None:
        self.job, self.log, self._on_mesh = job, Log(job), on_mesh or job.loads.has_cases
        self.rule = _rule(job)
        self.hull = ShipModel(self.log, self._on_mesh, needs_origin=self.rule is not None)
        self.station = self._station()
        self.loadings: list[Loading] = []
        if self.rule:
            source = Source(job.loads.given, "[loads], given")
            given = loads.Inputs(source)
            self.loadings = self._loadings(self.rule, given)
            given.refuse_unused(source)
        elif any(tank.filled for tank in job.tank.values()) or any(hold.density for hold in job.hold.values()):
            reason = (
                "only the strength cases are made, so filled in [tank], and density and mass in [hold], are not used"
            )
            self.log.warn("loads", f"{reason}. A rule's cases need origin, and the rule isc-2021 or abs-2018")
        self._strength_tables = self._read_strength_cases()
        names = [*(loading.name for loading in self.loadings), *self._strength_tables]
        self._cargo = [Cargo(self.hull, name, names) for name in job.loads.cargo]

    def _station(self) -> float:
        given = self.job.loads.station
        if self.rule:
            (ship_length,) = self.hull.ship.need("length")
            if given is not None and not 0 <= given <= ship_length:
                raise JobError("[loads], station", "it is outside the ship.", f"Give 0 to {ship_length:g} m.")
            if given is None and not self._on_mesh:
                return ship_length / 2
        return round(float(self.supports.end_points[:, 0].mean()), 6) if given is None else given

    def _loadings(self, rule: LoadRule, given: loads.Inputs) -> list[Loading]:
        """The motions and vertical moments need no draught, so only the cards insist on each condition's own."""
        ship, conditions = self.hull.ship, self.hull.conditions
        lacking = [condition.name for condition in conditions if condition.draught is None and not self._on_mesh]
        conditions = [
            replace(condition, draught=ship.draught) if condition.name in lacking else condition
            for condition in conditions
        ]
        loadings = rule.loadings(ship, conditions, self.station, given)
        for name in (loading.name for loading in loadings if loading.name in lacking):
            if not condition_kind(name).endswith("full load"):
                reason = (
                    f"it has no draught, so the ship's {ship.draught:g} m stands in. Give its own: the horizontal "
                    "moment, the combination factors and the pressures depend on it"
                )
                self.log.warn(f'condition "{name}"', reason)
        return loadings

    def _read_strength_cases(self) -> dict[str, tuple[schema.StrengthCase, str]]:
        """Each strength case, and where it is given."""
        found = {name: (table, f"[loads.case.{name}]") for name, table in self.job.loads.case.items()}
        if self.job.loads.case_table:
            for name, row in read_cases(self.job.loads.case_table, list(self.hull.tables)).items():
                if matching(name, found):
                    raise InputError(row[1], f'the job has a strength case "{name}" too.', "Keep one of them.")
                found[name] = row
        return found

    @cached_property
    def supports(self) -> Supports:
        self.hull.shell  # noqa: B018  (wrong axes and units show best in its refusals)
        return Supports(self.hull)

    @cached_property
    def plating(self) -> Plating:
        return Plating(self.hull)

    @cached_property
    def weight(self) -> NodalForces | None:
        """The structure's own in the local run, if the job or else the rule asks for it."""
        wanted = self.job.loads.own_weight
        if not self.rule or not (self.rule.has_own_weight(self.hull.ship) if wanted is None else wanted):
            return None
        return own_weight(self.hull)

    def _strength_cases(self, cases: list[SolverCase]) -> list[StrengthCase]:
        hull, by_title, found = self.hull, {case.title: case for case in cases}, []
        with in_table("[loads]"):
            girder = Girder(hull, self.supports)
        weight = None if self.job.loads.own_weight is False else own_weight(hull)
        maker = StrengthCases(self.plating, girder, weight)
        for name, (table, place) in self._strength_tables.items():
            with located(place, JobError if name in self.job.loads.case else InputError):
                if folded(name) in map(folded, by_title):
                    raise InputError("", "one of the rule's load cases has this name.", "Give it another.")
                found.append(maker.case(name, table, by_title, self._cargo))
        used = {load.name for case in (*cases, *found) for load in case.spaces}
        if empty := [name for name in hull.tables if name not in used]:
            self.log.warn("spaces", f"no case fills {listed(empty)}")
        return found

    def _with_mesh(self, found: RuleLoads) -> RuleLoads:
        hull, plating = self.hull, self.plating
        if self.rule:
            cases = rule_cases(plating, self.loadings, self._cargo, self.station)
            names = [loading.name for loading in self.loadings]
            narrow = np.ptp(hull.shell.centroids[:, 1]) < 0.9 * hull.ship.need("breadth")[0]
            if narrow and any(
                condition.section_breadth is None for condition in hull.conditions if condition.name in names
            ):
                self.log.warn("shell", "it is narrower than the ship; give each condition its section_breadth")
            has_springs = self.job.loads.springs or keyword(hull.ship.type or "") != "vehicle-carrier"
            springs = self.supports.springs(self.rule.spring) if has_springs else []
            weight = -float(self.weight.forces.sum()) if self.weight else None
            found = replace(found, cases=cases, springs=springs, own_weight=weight)
        strength_cases = self._strength_cases(found.cases) if self._strength_tables else []
        found = replace(found, strength_cases=strength_cases, spaces=hull.mesh_spaces())
        self.log.warnings += hull.model.warnings
        return replace(found, limits=limits.met(hull, found))

    def findings(self) -> RuleLoads:
        conditions = [{"name": loading.name, **loading.figures(self.station)} for loading in self.loadings]
        cargo = [load for cargo_unit in self._cargo for load in cargo_unit.loads(self.loadings)]
        found = RuleLoads(self.rule.name if self.rule else None, self.station, conditions, [], [], cargo=cargo)
        found = self._with_mesh(found) if self._on_mesh else found
        where = self.hull.shell.centroids[:, 0] if self._on_mesh else np.array([self.station])
        warnings, sources = self.rule.notes(self.hull.ship, where) if self.rule else ([], [])
        return replace(found, warnings=warnings + self.log.warnings, sources=sources)
