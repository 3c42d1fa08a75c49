"""The damage of found points, a chunk at a time, by the same read-outs and checker as named hot spots."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from fepost.arrays import Bools, Floats, Ints
from fepost.checks.fatigue.loading import FatigueCheck
from fepost.checks.fatigue.read_outs import BY_RULE, joints, line_read_out
from fepost.checks.screening.fine_read_outs import FineReadOuts
from fepost.checks.screening.schema import Screening
from fepost.fatigue import Assessment, Categories, Details
from fepost.fatigue.protocol import ReadOutScheme
from fepost.geometry.joints import is_plain
from fepost.geometry.places import APART
from fepost.geometry.topology import Topology
from fepost.geometry.weld_points import CRUCIFORM, JOINTS, T_JOINT
from fepost.geometry.welds import Points
from fepost.model.mesh import Mesh
from fepost.readout.free_edge import FACE_PLATE, edge_stencils, is_face_plate
from fepost.readout.lines import trace
from fepost.readout.stencil import Stencils, case_reader
from fepost.study.study import Study

_DETAIL_OF = {
    "supported-end": "supported-longitudinal-attachment",
    "thickness-step": "transverse-butt",
    "attachment-end": "longitudinal-attachment",
    "t-joint": "transverse-t",
    "knuckle": "cruciform",
    "cruciform": "cruciform",
    "free-edge": "cut-edge",
}
DETAILS = tuple(_DETAIL_OF[joint] for joint in JOINTS)
"""The row of the rules' tables for each kind of joint."""
METHOD_KEYS = {
    "extrapolation": (),
    "cruciform": ("weld_leg", "angle"),
    "plain-cruciform": (),
    "mesh-50": ("screening_factor",),
    "free-edge": (),
}
METHODS = tuple(METHOD_KEYS)
_AS_CRUCIFORM = (
    f"with a weld_leg, the cruciform read-out is used at a web, and along the same toe within {APART:g} plate "
    "thicknesses of it. Beside the web that is fepost's interpretation, and it may give less damage than "
    "extrapolation. Leave out weld_leg to compare"
)

RECORD = np.dtype(
    [
        *((name, float) for name in ("damage", "life", "design_range", "thickness", "element_size")),
        *((name, float) for name in ("weld_leg", "angle", "screening_factor")),
        *(("shell", np.int32), ("method", np.int8), ("surface", np.int8), ("cause", np.int8), ("passed", bool)),
    ]
)
"""What is kept of each point. `cause` is `BY_RULE`, or says why the nominal stress was read."""


@dataclass
class Assessed:
    """One chunk's results."""

    records: np.ndarray
    gaps: dict[str, Ints] = field(default_factory=dict)
    """The points that were not assessed, by reason."""
    warnings: dict[str, Ints] = field(default_factory=dict)
    """The points whose read-out the mesh made doubtful, by reason."""
    lacking: set[int] = field(default_factory=set)
    """The load cases in which a stress is missing."""
    remarks: dict[str, Ints] = field(default_factory=dict)
    """The points that a remark of the rule holds for."""
    schemes: dict[str, ReadOutScheme] = field(default_factory=dict)
    allowable_damage: float = np.nan

    @classmethod
    def empty(cls, count: int) -> "Assessed":
        records = np.zeros(count, RECORD)
        records["damage"] = records["life"] = np.nan
        return cls(records)

    def leave_out(self, rows: Ints, reason: str) -> None:
        _extend(self.gaps, reason, rows)

    def take_over(self, part: "Assessed", rows: Ints) -> None:
        """The records, warnings and remarks of these rows, which were read apart."""
        self.records[rows] = part.records
        self.schemes |= part.schemes
        for notes, more in ((self.warnings, part.warnings), (self.remarks, part.remarks)):
            for text, some in more.items():
                _extend(notes, text, rows[some])


def _extend(notes: dict[str, Ints], reason: str, rows: Ints) -> None:
    if len(rows):
        notes[reason] = np.append(notes.get(reason, rows[:0]), rows)


@dataclass(frozen=True)
class _Batch:
    """The points of a chunk that share a method, and have stencils."""

    method: str
    rows: Ints
    sides: list[Stencils]


class PointChecker:
    """`assess` may run on several threads at once. A chunk holds either weld points or free edges."""

    def __init__(self, study: Study, check: FatigueCheck, table: Screening) -> None:
        self._study, self._check, self._table = study, check, table

    def weld_legs(self, points: Points) -> Floats:
        """A group's, else that of [screening], else NaN."""
        left, right = (self._study.groups.values("weld_leg", shells) for shells in points.shells.T)
        leg, given = np.fmin(left, right), self._table.weld_leg
        return leg if given is None else np.where(np.isnan(leg), given, leg)

    def assess(self, points: Points, trial: bool = False) -> Assessed:
        """A trial reads no results: it only lets the rule refuse what the job lacks."""
        found, check = Assessed.empty(len(points)), self._check
        batches = (
            self._edges(points, found) if points.line[0] >= 0 else self._welds(points, found, self._study.topology)
        )
        if not (batches := [batch for batch in batches if len(batch.rows)]):
            return found
        stencils = Stencils.joined([side for batch in batches for side in batch.sides])
        stress = np.zeros((len(check.cases), len(stencils), 2, 3))
        if not trial:
            read = case_reader(self._study.model, stencils)
            for index, case in enumerate(check.cases):
                stress[index] = read(case)
        self._damages(points, batches, stress, found)
        return found

    def assess_on(self, points: Points, shells: Ints, submodels: Sequence[FineReadOuts]) -> Assessed:
        """Weld points on submodels, one after the other. `shells` are the model's, which give the points' groups."""
        found, start = Assessed.empty(len(points)), 0
        of_method: dict[str, list[tuple[Ints, Floats]]] = defaultdict(list)
        for fine in submodels:
            rows = start + np.arange(len(fine.points))
            own, start = Assessed.empty(len(rows)), start + len(rows)
            for batch in self._welds(fine.points, own, fine.topology, shells[rows]):
                if len(batch.rows):
                    stress = np.concatenate([fine.read(side, batch.rows) for side in batch.sides], axis=2)
                    of_method[batch.method].append((rows[batch.rows], stress))
            found.take_over(own, rows)
        for method, parts in of_method.items():
            some, stresses = zip(*parts, strict=True)
            self._damage(points, _Batch(method, np.concatenate(some), []), np.concatenate(stresses, axis=1), found)
        return found

    def _damages(self, points: Points, batches: list[_Batch], stress: Floats, found: Assessed) -> None:
        for batch in batches:
            sides = len(batch.sides)
            at_points, stress = np.split(stress, [sides * len(batch.rows)], axis=1)
            at_points = np.concatenate(np.split(at_points, sides, axis=1), axis=2) if sides > 1 else at_points
            self._damage(points, batch, at_points, found)
            if len(missing := np.flatnonzero(np.isnan(found.records["damage"][batch.rows]))):
                self._explain(batch, missing, np.isnan(at_points[:, missing].sum(axis=(2, 3))), found)

    def _welds(self, points: Points, found: Assessed, topology: Topology, parents: Ints | None = None) -> list[_Batch]:
        check, records, thickness = self._check, found.records, topology.mesh.shells.thickness
        lines = trace(topology, points.node, points.direction, points.normal)
        if parents is None:
            shell = np.where(lines.shell >= 0, lines.shell, points.shells[:, 0])
            records["shell"], records["thickness"] = shell, thickness[shell]
        else:
            shell = records["shell"] = parents
            records["thickness"] = lines.thickness
        known = (np.where(lines.shells >= 0, thickness[lines.shells], 1) > 0).all(axis=(1, 2))
        found.leave_out(np.flatnonzero(~known), "the plate has no known thickness")

        records["weld_leg"], records["angle"] = self.weld_legs(points), points.angle
        if (method := check.rule.plain_joint_method) != "extrapolation":
            plain = is_plain(topology, points.node, points.direction, points.normal)
            records["method"][plain & np.isin(points.joint, (T_JOINT, CRUCIFORM))] = METHODS.index(method)
        records["method"][np.isfinite(points.angle)] = METHODS.index("cruciform")
        if "screening_factor" in check.rule.inputs:
            records["screening_factor"] = check.values("screening_factor", shell)
            records["method"][np.isfinite(records["screening_factor"])] = METHODS.index("mesh-50")
        batches = []
        for code in np.unique(records["method"][known]).tolist():
            rows, method = np.flatnonzero(known & (records["method"] == code)), METHODS[code]
            keys: dict[str, Any] = {key: records[key][rows] for key in METHOD_KEYS[method]}
            read = line_read_out(topology, check.rule, method, lines.take(rows), **keys)
            records["element_size"][rows], found.schemes[method] = read.scheme.element_size, read.scheme
            records["cause"][rows], readable = read.cause, read.lines.count > 0
            for remark, holds in {**read.scheme.remarks, _AS_CRUCIFORM: np.array(method == "cruciform")}.items():
                _extend(found.remarks, remark, rows[holds & (read.cause == BY_RULE)])
            for warning, holds in read.warnings.items():
                _extend(found.warnings, warning, rows[holds])
            found.leave_out(rows[~readable], "no element lies ahead of it in the direction across the weld")
            batches.append(_batch(method, rows, read.sides, readable))
        return batches

    def _edges(self, points: Points, found: Assessed) -> list[_Batch]:
        mesh, records, shell = self._study.mesh, found.records, points.shells[:, 0]
        thickness = mesh.shells.thickness[shell]
        scheme = found.schemes["free-edge"] = self._check.rule.scheme("free-edge", joints(thickness))
        records["shell"], records["thickness"], records["element_size"] = shell, thickness, scheme.element_size
        records["method"], rows, known = METHODS.index("free-edge"), np.arange(len(points)), thickness > 0
        stencils, bends = edge_stencils(mesh, points.line, points.normal, thickness)
        found.leave_out(rows[~known], "the plate has no known thickness")
        found.leave_out(rows[known & ~bends], "the beam has no stress points that give its bending out of the plate")
        _extend(found.remarks, FACE_PLATE, rows[is_face_plate(mesh, points.line, thickness) & bends])
        return [_batch("free-edge", rows, [stencils], known & bends)]

    def _details(self, points: Points, batch: _Batch, records: np.ndarray) -> Details:
        rows, exponent = batch.rows, self._table.thickness_exponent
        return self._check.details(
            records["shell"][rows],
            records["thickness"][rows],
            places(self._study.mesh, points.node[rows], points.line[rows]),
            method=batch.method,
            detail=Categories(DETAILS, points.joint[rows]),
            thickness_exponent=np.nan if exponent is None else exponent,
        )

    def _damage(self, points: Points, batch: _Batch, stress: Floats, found: Assessed) -> None:
        records, rows = found.records, batch.rows
        assessed = self._check.assess(stress, self._details(points, batch, records))
        # A NaN counts as the largest, so that a point with one missing stress has no damage.
        worst = np.arange(len(rows)), np.argmax(assessed.damage, axis=1)
        records["damage"][rows], records["life"][rows] = assessed.damage[worst], assessed.life[worst]
        records["passed"][rows], records["surface"][rows] = assessed.passed[worst], worst[1] % 2
        records["design_range"][rows] = _design_range(assessed)[worst]
        found.allowable_damage = assessed.allowable_damage
        for remark, holds in assessed.remarks.items():
            _extend(found.remarks, remark, rows[np.broadcast_to(holds, assessed.damage.shape)[worst]])

    def _explain(self, batch: _Batch, missing: Ints, lacking: Bools, found: Assessed) -> None:
        """Say why some points have no damage, from which of the (cases, missing) have no stress."""
        model, cases = self._study.model, self._check.cases
        found.leave_out(batch.rows[missing[~lacking.any(axis=0)]], "the rule gives no damage for it")
        first = np.where(lacking.any(axis=0), lacking.argmax(axis=0), -1)
        for index in np.unique(first[first >= 0]).tolist():
            case, some = cases[index], missing[first == index]
            found.lacking.add(case)
            absent = np.zeros(len(some), bool)
            for side in (side.take(some) for side in batch.sides):
                membrane = case_reader(model, replace(side, bending_weight=0 * side.weight))(case)
                absent |= np.isnan(membrane).any(axis=(1, 2))
            source = model.source(case)
            found.leave_out(batch.rows[some[absent]], f"an element has no stress. {source.stress_request}")
            found.leave_out(
                batch.rows[some[~absent]],
                "the beam has no bending stress that fits its section's stress points. Model the edge with rods"
                if batch.method == "free-edge"
                else f"an element has only mid-plane stress. {source.surface_request}",
            )


def _design_range(assessed: Assessment) -> Floats:
    """The largest of the loading conditions'. NaN where the damage does not come from one range for each."""
    largest = np.full(assessed.damage.shape, np.nan)
    for step in assessed.working.get("conditions", ()):
        largest = np.fmax(largest, step.get("design_range", np.nan))
    return largest


def _batch(method: str, rows: Ints, sides: list[Stencils], keep: Bools) -> _Batch:
    return _Batch(method, rows[keep], sides if keep.all() else [side.take(np.flatnonzero(keep)) for side in sides])


def places(mesh: Mesh, node: Ints, line: Ints) -> Floats:
    """Where the points are: at their node, or at the middle of their line element."""
    at, on_edge = mesh.xyz[node], line >= 0
    if on_edge.any():
        at[on_edge] = mesh.xyz[mesh.lines.nodes[line[on_edge]]].mean(axis=1)
    return at
