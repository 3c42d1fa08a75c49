"""The fatigue check of named hot spots."""

from collections.abc import Sequence

import numpy as np

from fepost.arrays import Floats
from fepost.errors import InputError, located
from fepost.fatigue import Details
from fepost.job.fatigue import FatigueCheck
from fepost.job.findings.hot_spots import FatigueResult, HotSpotResult, StencilTerm
from fepost.job.findings.values import Vector
from fepost.job.schema.fatigue import HotSpot
from fepost.job.spot_stencils import PlacedSpot, place
from fepost.job.study import Study, holding, picked
from fepost.model.results import SURFACES
from fepost.readout.stencil import Stencils, read_out


class HotSpots:
    """Making it tries every spot against the mesh and the rule; `run` reads the results."""

    def __init__(self, study: Study, check: FatigueCheck, spots: Sequence[HotSpot]) -> None:
        self._study, self._check = study, check
        self._spots: list[tuple[HotSpot, PlacedSpot, Details]] = []
        for spot in spots:
            with located(_what(spot)):
                placed = place(study, check.rule, spot)
                details = self._details(spot, placed)
                check.assess(np.zeros((len(check.cases), 1, 2, 3)), details)
            self._spots.append((spot, placed, details))
            for remark in placed.remarks:
                study.warn(_what(spot), remark)
            if placed.mesh_faults:
                zone = check.rule.fine_zone
                faults = "; ".join(placed.mesh_faults)
                study.warn(_what(spot), f"the mesh misses {zone.clause}. Within {zone.rings} elements, {faults}")

    def _details(self, spot: HotSpot, placed: PlacedSpot) -> Details:
        shell = np.array([placed.shell])
        return Details(
            thickness=self._check.rule_thickness(shell, np.array([placed.thickness])),
            method=spot.method,
            detail=spot.detail or "",
            thickness_exponent=np.nan if spot.thickness_exponent is None else spot.thickness_exponent,
            curve=spot.curve or "",
            yield_stress=self._study.groups.values("yield_stress", shell),
            scf=spot.scf,
            ground=spot.weld_treatment == "burr-grinding",
            in_cargo_hold=spot.in_cargo_hold,
            at_lower_stool=spot.at_lower_stool,
            corrosive_years=np.nan if spot.corrosive_years is None else spot.corrosive_years,
        )

    def run(self) -> dict[str, HotSpotResult]:
        stencils = Stencils.joined([placed.stencil for _, placed, _ in self._spots])
        stress = read_out(self._study.model, Stencils.joined([stencils, stencils.term_by_term()]), self._check.cases)
        terms = stress[:, len(stencils) :]
        found = {}
        for index, (spot, placed, details) in enumerate(self._spots):
            own_terms = terms[:, stencils.start[index] : stencils.start[index + 1]]
            with located(_what(spot)):
                if np.isnan(stress[:, index]).any():
                    self._explain_gap(spot, placed.stencil, own_terms)
                found[spot.name] = self._result(spot, placed, details, stress[:, index], own_terms)
        return found

    def _explain_gap(self, spot: HotSpot, stencil: Stencils, terms: Floats) -> None:
        study, model = self._study, self._study.model
        lacking = np.isnan(terms).any(axis=(2, 3)) & (stencil.weight != 0)
        first = int(np.argmax(lacking.any(axis=1)))
        case, elements = self._check.cases[first], stencil.element[lacking[first]]
        family, read = (
            (study.mesh.lines, model.line_stress) if stencil.is_line[0] else (study.mesh.shells, model.shell_stress)
        )
        study.require_stress(case)
        where = f"for {study.some(family, elements)} in load case {model.cases[case].id}"
        if np.isnan(read(case, elements)[:, 0, 0]).any():
            study.skip(_what(spot), f"there is no stress {where}. {model.source(case).stress_request}")
        elif stencil.is_line[0]:
            raise InputError(
                "", f"the stresses {where} do not fit the section's stress points.", "Name the deck that was solved."
            )
        else:
            raise InputError("", f"there is only mid-plane stress {where}.", model.source(case).surface_request)

    def _by_case(self, stress: Floats) -> dict[str, dict[str, Vector]]:
        ids = (self._study.model.cases[case].id for case in self._check.cases)
        return {
            case: dict(zip(SURFACES, values, strict=True)) for case, values in zip(ids, stress.tolist(), strict=True)
        }

    def _result(
        self, spot: HotSpot, placed: PlacedSpot, details: Details, stress: Floats, terms: Floats
    ) -> HotSpotResult:
        check, mesh, stencil = self._check, self._study.mesh, placed.stencil
        assessed = check.assess(stress[:, None], details)
        side = SURFACES.index(spot.surface) if spot.surface else int(np.argmax(assessed.damage[0]))
        for remark in holding(assessed.remarks, 0, side):
            self._study.warn(_what(spot), remark)
        steps = {**assessed.working, "damage": assessed.damage, "life": assessed.life}
        on_global, on_local = picked(list(check.rule.part_factors(check.ship, details)), 0)
        fatigue = FatigueResult(
            damage=float(assessed.damage[0, side]),
            life=float(assessed.life[0, side]),
            passed=bool(assessed.passed[0, side]),
            allowable_damage=assessed.allowable_damage,
            surface=SURFACES[side],
            global_factor=on_global,
            local_factor=on_local,
            surfaces={surface: picked(steps, 0, index) for index, surface in enumerate(SURFACES)},
        )
        family = mesh.shells if placed.line is None else mesh.lines
        return HotSpotResult(
            name=spot.name,
            method=spot.method,
            node=mesh.nodes.label(placed.node) if placed.line is None else None,
            element=None if placed.line is None else mesh.lines.numbers.label(placed.line),
            at=placed.at.tolist(),
            direction=placed.direction.tolist(),
            normal=placed.normal.tolist(),
            thickness=placed.thickness,
            mesh_ok=not placed.mesh_faults,
            read_out=placed.read_out,
            stencil=[
                StencilTerm(
                    element=family.numbers.label(stencil.element[term]),
                    distance=float(stencil.distance[term]),
                    weight=float(stencil.weight[term]),
                    bending_weight=float(stencil.bending_weight[term]),
                    thickness_ratio=float(stencil.thickness_ratio[term]),
                    angle=0.0 if stencil.is_line[term] else float(np.degrees(np.arctan2(*stencil.axis[term, ::-1]))),
                    flipped=bool(stencil.side[term] < 0),
                    cases=self._by_case(terms[:, term]),
                )
                for term in range(len(stencil.element))
            ],
            cases=self._by_case(stress),
            fatigue=fatigue,
        )


def _what(spot: HotSpot) -> str:
    return f'hot spot "{spot.name}"'
