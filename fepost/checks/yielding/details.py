"""The fine-mesh yielding check of details that the model has coarse, on submodels with 50 × 50 mm elements."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from fepost import strength
from fepost.arrays import Floats, Ints, dot, length, spelled, unit, von_mises
from fepost.checks.refining.result import SubmodelResult
from fepost.checks.refining.run import BY_HAND, Refiner
from fepost.checks.strength import Setting, governing
from fepost.checks.yielding.members import members_of
from fepost.checks.yielding.result import DetailResult
from fepost.checks.yielding.schema import Detail
from fepost.errors import InputError, in_table
from fepost.records.places import Field
from fepost.records.tables import ranked
from fepost.study.study import Study, active_remarks, picked

if TYPE_CHECKING:
    from fepost.submodel.pieces import Site
    from fepost.submodel.solving import Solved

SIZE = 50.0
"""In mm, unless the rule has a size of its own."""
CHECKED_ROWS = 5
"""Elements are checked so far from the node. Farther out, a stiffener that stays a beam may give a false peak."""
MESH_SIZE = 0.2
"""For a rule whose limit goes by the share of the stiffener spacing: 50 mm is at most this."""


class Details:
    """The job's named details, and with [refine] the ends and crossings of welds in coarse `fine_mesh` groups."""

    def __init__(self, study: Study, rule: strength.YieldingRule, setting: Setting, tables: Sequence[Detail]) -> None:
        self._study, self._rule, self._setting = study, rule, setting
        self._refiner, self._size = study.shared(Refiner), rule.fine_size or SIZE
        self._sites: dict[str, Site] = {}
        for table in tables:
            with in_table(f'[yielding], detail "{table.name}"'):
                self._sites[table.name] = self._named(table)
        if self._refiner.table and study.groups.gives("fine_mesh"):
            named = {site.node for site in self._sites.values()}
            for node in sorted(set(self._junctions().tolist()) - named):
                self._sites[f"node {study.mesh.nodes.label(node)}"] = self._site(node)

    def _named(self, table: Detail) -> "Site":
        study, scale = self._study, self._study.model.units.length
        if not self._refiner.table:
            raise InputError("", "it is checked on a submodel, and the job has no [refine].", "Add [refine].")
        if table.at:
            node, gap = study.topology.node_near(np.array(table.at) * scale, scale)
            if gap > self._size / 10:
                reason = f"the nearest node, {study.mesh.nodes.label(node)}, is used; it is {gap:.3g} mm from the point"
                study.warn(_what(table.name), f"{reason} given")
        else:
            node = study.model.node(table.node or "")
        if not len(shells := study.topology.shells.at(node)):
            raise InputError("", f"no shell has node {table.node} as a corner.", "Name a corner node at the detail.")
        if table.normal and not len(shells := study.topology.coplanar(shells, unit(np.array(table.normal)))):
            raise InputError("normal", f"no plate there faces {spelled(table.normal)}.", "Give that of one of them.")
        return self._site(node, shells, table)

    def _site(self, node: int, shells: Ints | None = None, table: Detail | None = None) -> "Site":
        """A submodel has one insert: in the thinnest of the plates that the job gives one."""
        from fepost.submodel.pieces import Site

        topology = self._study.topology
        shells = topology.shells.at(node) if shells is None else shells
        shells = shells[np.argsort(topology.mesh.shells.thickness[shells], kind="stable")]
        inserts = (self._refiner.insert(shell, topology.normals[shell].astype(float), table) for shell in shells)
        return Site(node, self._size, next(filter(None, inserts), None), all_rows=False)

    def _junctions(self) -> Ints:
        from fepost.geometry.quality import SIZE_SLACK
        from fepost.geometry.welds import find_welds

        study, mesh = self._study, self._study.mesh
        shells = np.flatnonzero(self._setting.scope.shells)
        shells = shells[study.groups.values("fine_mesh", shells, False, 0.0) > 0]
        corners = mesh.corners(shells)
        coarse = length(corners - np.roll(corners, 1, axis=1)).max(axis=1, initial=0) > SIZE_SLACK * self._size
        welds = np.bincount(find_welds(study.topology).nodes.ravel(), minlength=len(mesh.nodes))
        nodes = np.unique(mesh.shells.nodes[shells[coarse]])
        junctions = nodes[(welds[nodes] == 1) | (welds[nodes] > 2)]
        if len(nodes) and not len(junctions):
            reason = "no welds meet or end in them, so they get no submodel. Name each place as [[yielding.detail]]"
            study.skip("yielding of the coarse fine_mesh groups", reason)
        return junctions

    def run(self) -> list[DetailResult]:
        names, sites, reasons = list(self._sites), list(self._sites.values()), dict[int, str]()
        results = []
        for found in self._refiner.solve(sites, self._setting.cases, reasons):
            for member, record in found.records.items():
                results.append(self._checked(names[found.solved.members[member].site], found.solved, member, record))
        for index, reason in sorted(reasons.items()):
            self._study.skip(_what(names[index]), f"it has no submodel: {reason}")
            results.append(self._unchecked(names[index]))
        return ranked(results)

    def _unchecked(self, name: str) -> DetailResult:
        mesh, node = self._study.mesh, self._sites[name].node
        return DetailResult(name, mesh.nodes.label(node), mesh.xyz[node].tolist(), "", np.nan, np.nan, np.nan, None)

    def _sources(self, solved: "Solved", member: int, shells: Ints, at: Floats) -> Iterator[tuple[Ints, Ints, bool]]:
        """Positions in `shells`, the model's elements that they are made from, and whether those are lines."""
        topology, cut = self._study.topology, solved.members[member].part.parent
        parents = solved.solution.parents[shells]
        plating, stiffeners = np.flatnonzero(parents >= 0), np.flatnonzero(parents < 0)
        yield plating, cut.shells[parents[plating]], False
        if len(stiffeners):
            lines = topology.lines.at(solved.node)
            ways = unit(
                topology.mesh.xyz[topology.mesh.lines.nodes[lines]].mean(axis=1) - topology.mesh.xyz[solved.node]
            )
            yield stiffeners, lines[np.argmax(dot(at[stiffeners, None], ways), axis=1)], True

    def _checked(self, name: str, solved: "Solved", member: int, record: SubmodelResult) -> DetailResult:
        from fepost.geometry.fine_mesh import Squares, weld_nodes
        from fepost.geometry.topology import Topology

        study, setting, kept = self._study, self._setting, solved.solution.shells
        model, result = solved.model(member, study.model.cases), self._unchecked(name)
        mesh, topology = model.mesh, Topology(model.mesh)
        shells = kept[length(mesh.centres[kept] - result.at) <= CHECKED_ROWS * self._size]
        values = {case: model.shell_stress(case, np.arange(len(mesh.shells)))[:, 0] for case in setting.cases}
        everywhere = von_mises(setting.combined(values))
        averages = Squares(topology, kept, self._size).around(shells)
        stress = np.column_stack([averages.of(column) for column in everywhere[averages.members].T])
        at_weld = np.asarray(weld_nodes(topology)[mesh.shells.nodes[shells]].any(axis=1))

        allowable, found = np.full(stress.shape, np.nan), dict[tuple[int, bool], tuple[strength.Limits, int]]()
        for rows, elements, is_line in self._sources(solved, member, shells, mesh.centres[shells] - result.at):
            if study.groups.gives("cut_out") and study.groups.values("cut_out", elements, is_line, 0.0, bool).any():
                study.skip(_what(name), f"its web has a cut_out that the submodel does not have. {BY_HAND}")
                return result
            members = replace(
                members_of(study, elements, is_line, setting.gross),
                thickness=mesh.shells.thickness[shells[rows]],
                is_line=False,
                mesh_size=MESH_SIZE,
                fine_mesh=True,
                at_weld=at_weld[rows],
            )
            for still in np.unique(setting.static).tolist():
                limits, cells = self._rule.limits(members, still), np.ix_(rows, setting.static == still)
                stress[cells] *= np.reshape(limits.stress_factor, (-1, 1))
                allowable[cells] = np.reshape(limits.allowable, (-1, 1))
                found |= {(row, still): (limits, position) for position, row in enumerate(rows.tolist())}
        row, case = map(int, np.unravel_index(governing((stress / allowable).ravel()), stress.shape))
        limits, position = found[row, bool(setting.static[case])]
        for gap in active_remarks(limits.gaps, position):
            study.skip(_what(name), gap)
        for remark in [*active_remarks(limits.remarks, position), *record.remarks]:
            study.warn(_what(name), remark)
        utilisation, shell = float(stress[row, case] / allowable[row, case]), int(shells[row])
        field = Field(
            "Von Mises stress", "MPa", everywhere[:, case], note=f"submodel, case {setting.names[case]}, membrane"
        )
        return replace(
            result,
            case=setting.names[case],
            stress=float(stress[row, case]),
            allowable=float(allowable[row, case]),
            utilisation=utilisation,
            passed=None if np.isnan(utilisation) else utilisation <= 1,
            element_centre=mesh.centres[shell].tolist(),
            thickness=float(mesh.shells.thickness[shell]),
            at_weld=bool(at_weld[row]),
            factors=picked({**limits.working, "stress_factor": limits.stress_factor}, position),
            cases={model.cases[index].id: values[index][shell].tolist() for index in setting.cases},
            submodel=record,
            drawn=(mesh, field, shell),
        )


def _what(name: str) -> str:
    return f'fine-mesh yielding of "{name}"'
