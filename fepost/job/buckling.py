"""The buckling check of named panels."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fepost import strength
from fepost.arrays import Floats, Ints
from fepost.errors import InputError, located
from fepost.geometry.panels import Quadrilaterals, plating
from fepost.job.cases import cases_in
from fepost.job.findings.buckling import PanelResult
from fepost.job.schema.buckling import Buckling, Panel
from fepost.job.study import Study, holding, picked
from fepost.job.yielding import require_steel

MOST_SKEW, QUIET_SKEW = 30.0, 5.0
"""Degrees off a right angle at which a panel is refused, and up to which it passes without a word."""


@dataclass(frozen=True, eq=False)
class _Panel:
    table: Panel
    nodes: Ints
    shells: Ints

    @property
    def what(self) -> str:
        return f'panel "{self.table.name}"'


def _flanged(stiffeners: str) -> float:
    return float(stiffeners in ("angle", "tee"))


class BucklingCheck:
    def __init__(self, study: Study, table: Buckling, panels: Sequence[Panel]) -> None:
        self._study, self._table = study, table
        with located("[buckling]"):
            self._rule = strength.buckling_rule(table.rules)
            self._combinations = study.cases.listed(table.cases)
            self._scope = study.groups.scope(table)
            self._gross = study.use("buckling", self._rule, scope=self._rule.buckling_scope) == "gross"
            require_steel(study, self._gross)
        self._panels = []
        for one in panels:
            with located(f'panel "{one.name}"'):
                self._panels += self._placed(one)

    def _placed(self, table: Panel) -> list[_Panel]:
        """The panel, unless it is not to be assessed."""
        study, scale = self._study, self._study.model.units.length
        nodes = np.array(
            [
                study.model.node(corner)
                if isinstance(corner, str)
                else study.topology.node_near(np.array(corner) * scale, scale)[0]
                for corner in table.corners
            ]
        )
        outline = Quadrilaterals.through(study.mesh.xyz[nodes][None])
        skew = float(outline.skew()[0])
        if skew > MOST_SKEW:
            cause = f"its corners do not make a rectangle: one is {skew:.0f}° off a right angle."
            raise InputError("", cause, "Give four different corners, in order round the panel.")
        shells, covered = plating(study.topology, outline, 0)
        if not len(shells):
            raise InputError("", "there is no plating between its corners.", "Give the corners of one flat panel.")
        panel, thickness = _Panel(table, nodes, shells), study.mesh.shells.thickness[shells]
        if not self._scope.shells[shells].any():
            study.skip(panel.what, "within and exclude leave out all of it")
            return []
        if not 0.97 <= covered <= 1.1:
            study.skip(
                panel.what, f"plating covers {covered:.0%} of it, and the rule's formulas are for one whole plate"
            )
            return []
        if skew > QUIET_SKEW:
            study.warn(
                panel.what, f"a corner is {skew:.0f}° off a right angle; it is checked as a rectangle of its mean sides"
            )
        if thickness.max() > 1.01 * thickness.min():
            study.warn(
                panel.what,
                f"its plating is {thickness.min():g} to {thickness.max():g} mm thick, and the thinnest is used",
            )
        rise = np.ptp((study.mesh.corners(shells) - outline.centre[0]) @ outline.frame[0, 2])
        if rise > thickness.min():
            study.warn(panel.what, f"it is {rise:.3g} mm out of flat, and is checked as a flat plate")
        return [panel]

    def _members(self, outlines: Quadrilaterals) -> strength.Panels:
        """Where a panel's elements differ, it takes the value that does it least good."""
        mesh, groups, table = self._study.mesh, self._study.groups, self._table
        shells = np.concatenate([panel.shells for panel in self._panels])
        starts = np.cumsum([0, *(len(panel.shells) for panel in self._panels)])[:-1]
        material = mesh.material_of(mesh.shells)[shells]
        constants = np.array([*((m.youngs_modulus, m.poissons_ratio) for m in mesh.materials), (np.nan, np.nan)])[
            material
        ]

        def least(values: Floats) -> Floats:
            return np.minimum.reduceat(values, starts)

        flanged = least(groups.values("stiffeners", shells, default=_flanged(table.stiffeners), as_number=_flanged))
        double_hull = least(groups.values("double_hull", shells, default=float(table.double_hull)))
        own = [panel.table for panel in self._panels]
        return strength.Panels(
            a=outlines.a,
            b=outlines.b,
            thickness=least(mesh.shells.thickness[shells]),
            gross=self._gross,
            yield_stress=least(groups.values("yield_stress", shells)),
            strength_reduction=least(groups.values("strength_reduction", shells)),
            corrosion_addition=-least(-groups.values("corrosion_addition", shells)),
            youngs_modulus=least(constants[:, 0]),
            poissons_ratio=least(constants[:, 1]),
            flanged_stiffeners=[
                _flanged(p.stiffeners) if p.stiffeners else f for p, f in zip(own, flanged, strict=True)
            ],
            double_hull=[d if p.double_hull is None else p.double_hull for p, d in zip(own, double_hull, strict=True)],
        )

    def _displacements(self, nodes: Ints) -> dict[int, Floats]:
        model = self._study.model
        found = {
            case: model.displacement(case, nodes.ravel()).reshape(-1, 4, 3) for case in cases_in(self._combinations)
        }
        for case, moved in found.items():
            if np.isnan(moved).all() and np.isnan(model.displacement(case, np.arange(len(model.mesh.nodes)))).all():
                cause = f"load case {model.cases[case].id} has no displacements."
                raise InputError("[buckling]", cause, model.source(case).displacement_request)
        return found

    def run(self) -> dict[str, PanelResult]:
        if not self._panels:
            return {}
        study, names = self._study, [one.name for one in self._combinations]
        nodes = np.array([panel.nodes for panel in self._panels])
        outlines, moved = Quadrilaterals.through(study.mesh.xyz[nodes]), self._displacements(nodes)
        movement = np.stack([outlines.corner_movement(one.applied(moved)) for one in self._combinations], axis=1)
        checked = self._rule.buckling(self._members(outlines), movement)
        steps = {"utilisation": checked.utilisation, **checked.case_working}
        found = {}
        for index, panel in enumerate(self._panels):
            for remark in holding(checked.remarks, index):
                study.warn(panel.what, remark)
            for gap in holding(checked.gaps, index):
                study.skip(panel.what, gap)
            if np.isnan(movement[index]).any():
                request = study.model.source(next(iter(moved))).displacement_request
                study.skip(panel.what, f"a corner has no displacement in one or more load cases. {request}")
            utilisation = checked.utilisation[index]
            # A failure stands whatever is missing; a pass needs every case.
            case = int(np.nanargmax(utilisation) if (utilisation > 1).any() else np.argmax(utilisation))
            found[panel.table.name] = PanelResult(
                name=panel.table.name,
                corners=[study.mesh.nodes.label(node) for node in panel.nodes],
                centre=outlines.centre[index].tolist(),
                a=float(outlines.a[index]),
                b=float(outlines.b[index]),
                thickness=float(checked.thickness[index]),
                case=names[case],
                utilisation=float(utilisation[case]),
                passed=bool(utilisation[case] <= 1),
                factors=picked(checked.working, index),
                cases={name: picked(steps, index, column) for column, name in enumerate(names)},
            )
        return found
