"""From a `[[hot_spot]]` entry to its place on the mesh and its stencil."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fepost.arrays import Floats, spelled, unit
from fepost.errors import InputError
from fepost.fatigue.protocol import FatigueRule, Joints, Reading
from fepost.geometry import joints
from fepost.geometry.quality import zone_faults
from fepost.job.schema.fatigue import HotSpot
from fepost.job.study import Study, holding, picked
from fepost.readout.free_edge import edge_stencils
from fepost.readout.interpolation import interpolated
from fepost.readout.lines import trace
from fepost.readout.stencil import Stencils
from fepost.readout.web import web_stencil

WILD_WEIGHTS = 6.0
"""A stencil whose weights' magnitudes add up to more than this magnifies the mesh's noise."""


@dataclass(frozen=True, eq=False)
class PlacedSpot:
    node: int
    line: int | None
    shell: int
    """One of the assessed plate's, at the spot."""
    at: Floats
    direction: Floats
    normal: Floats
    thickness: float
    stencil: Stencils
    read_out: dict[str, Any]
    remarks: list[str]
    mesh_faults: list[str]


def place(study: Study, rule: FatigueRule, spot: HotSpot) -> PlacedSpot:
    """Find the spot, or refuse it."""
    if spot.method == "free-edge":
        return _free_edge(study, rule, spot)
    topology, mesh, scale = study.topology, study.mesh, study.model.units.length
    node, gap = (
        topology.node_near(np.array(spot.at) * scale, scale) if spot.at else (study.model.node(spot.node or ""), 0.0)
    )
    direction = unit(np.array(spot.direction))
    normal, agreed = joints.plate_ahead(topology, node, direction, _given_normal(spot))
    if spot.surface and not agreed:
        cause = "the plate's elements have opposed normals here, so top and bottom mean nothing yet."
        raise InputError("", cause, f"Give normal = {spelled(normal)} or its opposite.")
    direction = unit(direction - (direction @ normal) * normal)
    method = _web if spot.method == "cruciform-web" else _line
    shell, stencil, read_out, remarks = method(study, rule, spot, node, direction, normal)
    thickness = float(mesh.shells.thickness[shell])
    if gap > thickness / 10:
        remarks.append(f"the nearest node, {mesh.nodes.label(node)}, is used; it is {gap:.3g} mm from the point given")
    if (abs(stencil.thickness_ratio - 1) > 0.01)[stencil.weight != 0].any():
        remarks.append(
            "the thickness changes within the read-out, so stresses beyond are scaled to the spot's thickness"
        )
    if np.abs(stencil.weight).sum() > WILD_WEIGHTS:
        remarks.append("its interpolation points are spaced so unevenly that the read-out is unreliable")
    if not (mesh.shells.thickness[stencil.element] > 0).all():
        raise InputError("", "the plate has no known thickness.", "Assess a plate with a plain shell property.")
    faults = zone_faults(topology, node, rule.fine_zone.rings, thickness, rule.fine_zone.angles)
    return PlacedSpot(
        node, None, shell, mesh.xyz[node], direction, normal, thickness, stencil, read_out, remarks, faults
    )


def _given_normal(spot: HotSpot) -> Floats | None:
    return None if spot.normal is None else unit(np.array(spot.normal))


def _reading(rule: FatigueRule, spot: HotSpot, thickness: float, angle: float = np.nan) -> Reading:
    values = (thickness, min(spot.weld_leg or [np.nan]), angle, spot.lateral_load is not False)
    return rule.reading(spot.method, Joints(*(np.array([value]) for value in values)))


def _line(
    study: Study, rule: FatigueRule, spot: HotSpot, node: int, direction: Floats, normal: Floats
) -> tuple[int, Stencils, dict[str, Any], list[str]]:
    offset, mesh = spot.toe_offset or 0.0, study.mesh
    lines = trace(study.topology, np.array([node]), direction[None], normal[None], offset)
    remarks, angle = lines.remarks(0), spot.angle or np.nan
    if spot.method == "cruciform" and spot.angle is None:
        angles = joints.plate_angles(study.topology, node, direction, normal)
        if not angles:
            raise InputError("", "no plate meets this one across the weld line, so there is no angle.", "Give angle.")
        angle = min(angles)
        if max(angles) > angle + 1:
            remarks.append(
                f"plates meet it at {angle:.0f}° and {max(angles):.0f}°; the first is used, unless angle is given"
            )
    reading = _reading(rule, spot, lines.thickness[0], angle)
    terms = [(offset + distance, factor) for distance, factor in reading.terms]
    stencil, enough = interpolated(lines, terms, reading.points, reading.bending_share)
    if not enough[0]:
        count, farthest = int(lines.count[0]), max(float(distance[0]) for distance, _ in terms)
        has = (
            f"{count} rows of elements, the last centred at {lines.distance[0, count - 1]:.4g} mm" if count else "none"
        )
        needs = f"{reading.points} rows" + (f" that reach {farthest:.4g} mm" if np.isfinite(farthest) else "")
        cause = f"there is too little plate ahead of node {mesh.nodes.label(node)} in direction {spelled(direction)}."
        raise InputError(
            "", cause, f"The read-out needs {needs}, and it has {has}. Check the direction, or refine the mesh."
        )
    first = lines.shells[0, 0][lines.shells[0, 0] >= 0]
    points = [{"distance": distance, "factor": factor} for distance, factor in terms]
    read_out = picked({"clause": reading.clause, "toe_offset": offset, "points": points, **reading.figures}, 0)
    return int(first[np.argmin(mesh.shells.thickness[first])]), stencil, read_out, remarks + holding(reading.remarks, 0)


def _web(
    study: Study, rule: FatigueRule, spot: HotSpot, node: int, direction: Floats, normal: Floats
) -> tuple[int, Stencils, dict[str, Any], list[str]]:
    _, shells = joints.web_corner(study.topology, node, direction, normal)
    shell = int(shells[np.argmin(study.mesh.shells.thickness[shells])])
    reading = _reading(rule, spot, study.mesh.shells.thickness[shell])
    stencil, point = web_stencil(study.topology, node, direction, normal, float(reading.terms[0][0][0]))
    read_out = picked({"clause": reading.clause, **reading.figures}, 0) | {"at": point.tolist()}
    return shell, stencil, read_out, holding(reading.remarks, 0)


def _free_edge(study: Study, rule: FatigueRule, spot: HotSpot) -> PlacedSpot:
    mesh = study.mesh
    line = mesh.lines.numbers.named(spot.element or "")
    if line is None:
        family, line = study.model.element(spot.element or "")
        if family is not mesh.lines:
            raise InputError("", f"element {spot.element} is a shell.", "Name the rod or beam along the plate's edge.")
    shell = joints.edge_shell(study.topology, line)
    normal, thickness = mesh.frames(np.array([shell]))[0, 2], float(mesh.shells.thickness[shell])
    if (given := _given_normal(spot)) is not None:
        if abs(given @ normal) < 0.3:
            raise InputError("", "normal points along the plate.", f"Give {spelled(normal)} or its opposite.")
        normal = normal * np.sign(given @ normal)
    stencil, bends = edge_stencils(mesh, np.array([line]), normal[None], np.array([thickness]))
    if not bends[0]:
        cause = f"the section of element {spot.element} has no stress points that give its bending out of the plate."
        raise InputError("", cause, "Put its stress points on the plate's two surfaces and solve again, or use a rod.")
    ends = mesh.xyz[mesh.lines.nodes[line]]
    node = int(np.intersect1d(mesh.lines.nodes[line], mesh.shells.nodes[shell])[0])
    faults = zone_faults(study.topology, node, rule.fine_zone.rings, thickness, rule.fine_zone.angles)
    read_out = {"clause": _reading(rule, spot, thickness).clause}
    return PlacedSpot(
        node, line, shell, ends.mean(axis=0), unit(ends[1] - ends[0]), normal, thickness, stencil, read_out, [], faults
    )
