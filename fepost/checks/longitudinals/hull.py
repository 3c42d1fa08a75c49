"""Where the connections lie in the ship: their plating, what presses on it, and the hull girder's section there."""

import numpy as np

from fepost.arrays import Bools, Floats, Ints, area_vectors, dot, length, spelled, unit
from fepost.errors import JobError
from fepost.geometry.cells import OUTSIDE
from fepost.hull_loads.ship_model import ShipModel
from fepost.model.mesh import Mesh
from fepost.study.study import Study

_LEVEL, _UPRIGHT = 0.95, 0.1
"""The z of the normal of plating that counts as level, at least, and as upright, at most."""
_STATION = 0.2
"""In m. The hull girder is cut at multiples of this from the model's aft end."""
SECTION_VARIES = 1.05


def _length_axis(mesh: Mesh) -> Floats | None:
    """The way that most stiffeners run, if few run along x and the model is no shorter that way."""
    steps = mesh.xyz[mesh.lines.nodes[:, 1]] - mesh.xyz[mesh.lines.nodes[:, 0]]
    sizes, ways = length(steps), np.nan_to_num(unit(steps))
    if not len(ways):
        return None
    best = np.linalg.eigh((ways.T * sizes) @ ways)[1][:, -1]
    for cosine in (0.8, 0.99, 0.9999):
        near = np.abs(ways @ best) > cosine
        best = np.linalg.eigh((ways[near].T * sizes[near]) @ ways[near])[1][:, -1] if near.any() else best
    along_x, along_best = (sizes[np.abs(ways @ way) > 0.995].sum() for way in (np.eye(3)[0], best))
    if along_x > along_best / 3 or abs(best[0]) > 0.9999 or np.ptp(mesh.xyz @ best) < 0.5 * np.ptp(mesh.xyz[:, 0]):
        return None
    return best * np.sign(best[np.argmax(np.abs(best))])


def _upward_axis(mesh: Mesh, forward: Floats) -> Floats:
    """Square to the most plating, and away from the side that has more of it, as a double bottom has."""
    areas = area_vectors(mesh.corners(slice(None)))
    areas = areas[np.abs(areas @ forward) < 0.1 * length(areas)]
    up = np.linalg.eigh((areas.T / length(areas)) @ areas)[1][:, -1]
    up, heights = unit(up - (up @ forward) * forward), mesh.centres @ up
    return up if heights.mean() < (heights.min() + heights.max()) / 2 else -up


def ship_of(study: Study, needs_axes: bool) -> ShipModel:
    """Where the stresses do not depend on the ship's axes, a model that does not lie along x need not give them."""
    hull, given = ShipModel(study, needs_origin=needs_axes), study.job.loads.model_fields_set
    if study.opened:
        hull.model, hull.groups = study.model, study.groups
    if "forward" not in given and (forward := _length_axis(hull.model.mesh)) is not None:
        cause, remedy = f"most stiffeners run along {spelled(forward)}, and not along x", "Give [loads] forward and up."
        if needs_axes:
            raise JobError("[longitudinals]", f"{cause}.", remedy)
        up = _upward_axis(hull.model.mesh, forward)
        hull.axes = np.array([forward, np.cross(up, forward), up])
        study.warn("longitudinals", f"{cause}. That is taken as forward, and {spelled(up)} as up. {remedy}")
    return hull


def _cells_beside(hull: ShipModel, plating: Ints, outward: Floats) -> tuple[Ints, Floats]:
    """(n, 2): the cell on the stiffener's side and on the plate's; and the plating's normal towards the first."""
    cells = hull.found.cells
    normal = np.nan_to_num(unit(cells.areas[plating])) * cells.winding[plating, None]
    faces = (dot(normal, outward @ hull.axes.T) > 0)[:, None]
    sides = cells.of_sheet[cells.sheet[plating]]
    return np.where(faces, sides, sides[:, ::-1]), np.where(faces, normal, -normal)


def faces_wrong_way(hull: ShipModel, plating: Ints, outward: Floats) -> Bools:
    """Whether a stiffener would stand in the sea or in a hold, while the other side of its plating is neither."""
    sides = _cells_beside(hull, plating, outward)[0]
    rank = np.where(sides == OUTSIDE, 2, (sides > 0) & hull.found.is_hold[sides])
    return np.asarray(rank[:, 0] > rank[:, 1])


def locations(hull: ShipModel, plating: Ints, outward: Floats, points: Floats) -> np.ndarray:
    (sides, _), cells = _cells_beside(hull, plating, outward), hull.found.cells
    upward = np.abs(outward @ hull.axes[2])
    is_low, holds = points[:, 2] < cells.low[2] + cells.depth / 2, ((sides > 0) & hull.found.is_hold[sides]).sum(axis=1)
    outer = np.select(
        [is_low & (upward > _LEVEL), is_low & (upward > _UPRIGHT), upward > 0.5], ["bottom", "bilge", "deck"], "side"
    )
    inner = np.select(
        [(holds == 2) & (upward < _UPRIGHT), (holds == 1) & is_low & (upward > _LEVEL), holds == 1],
        ["bulkhead", "inner bottom", "inner side"],
        "other",
    )
    return np.where((sides == OUTSIDE).any(axis=1), outer, inner)


def at_bulkheads(hull: ShipModel, x: Floats) -> Bools:
    """With their stools."""
    found, slack = np.zeros(len(x), bool), hull.found.cells.tolerance
    for bulkhead in hull.found.bulkheads:
        found |= (x > bulkhead.extent[0] - slack) & (x < bulkhead.extent[1] + slack)
    return found


def surroundings(hull: ShipModel, plating: Ints, outward: Floats, is_known: bool) -> dict[str, np.ndarray]:
    """What lies on each side, and the slope in a hold. Without `is_known`, a side that is not the sea stays blank."""
    sides, normal = _cells_beside(hull, plating, outward)
    names = np.where(sides == OUTSIDE, "sea", "none" if is_known else "").astype(object)
    slope = np.full(len(plating), np.nan)
    for name in hull.tables if is_known else ():
        walls, away = hull.compartment(name).walls, np.zeros((len(hull.model.mesh.shells), 3))
        away[walls.shells] = walls.areas
        for side, into in enumerate((normal, -normal)):
            is_inside = dot(away[plating], into) < 0
            names[is_inside, side] = name
            if name in hull.job.hold:
                slope[is_inside] = np.degrees(np.arccos(np.clip(into[is_inside, 2], -1, 1))).round(1)
    return {"stiffener_side": names[:, 0].astype(str), "plate_side": names[:, 1].astype(str), "slope": slope}


def girder_sections(hull: ShipModel, x: Floats) -> dict[str, Floats]:
    """The neutral axis and the inertias at each x, in m and m⁴.

    They are those of the weakest cut within half the breadth. That leaves out a stool, or the deck between hatches.
    """
    cells = hull.found.cells
    aft, reach = cells.low[0], (cells.high[1] - cells.low[1]) / 2
    stations, which = np.unique(np.floor((x - aft) / _STATION + 0.123), return_inverse=True)
    values = np.full((len(stations), 3), np.nan)
    for row, station in enumerate(stations):
        section = hull.cut(aft + (station + 0.07) * _STATION)
        if section.area > 0:
            height = (section.centroid[1] - hull.origin @ hull.axes[2]) / 1e3
            values[row] = height, section.inertia[1, 1] / 1e12, section.inertia[0, 0] / 1e12
    values, is_near = values.round(3), np.abs(stations - stations[:, None]) * _STATION <= reach + 1e-3
    weakest = np.where(is_near, np.nan_to_num(values[:, 1], nan=np.inf), np.inf).argmin(axis=1)
    return dict(zip(("neutral_axis", "inertia_y", "inertia_z"), values[weakest[which]].T, strict=True))


def check_girder(hull: ShipModel, inertia: Floats) -> None:
    """Before the mesh's own sections are used for the hull girder's stress."""
    cells, breadth = hull.found.cells, hull.ship.breadth
    if breadth and (width := cells.high[1] - cells.low[1]) < 0.8 * breadth:
        cause = f"the mesh is {width:.3g} m wide and the ship {breadth:g} m, so it does not show the hull girder."
        raise JobError("[longitudinals]", cause, "Give neutral_axis, inertia_y and inertia_z in [longitudinals.given].")
    low, high = np.fmin.reduce(inertia), np.fmax.reduce(inertia)
    if high > SECTION_VARIES * low:
        hull.warn(
            "longitudinals",
            f"inertia_y runs from {low:.4g} to {high:.4g} m⁴. It may count members that are not continuous. "
            "Compare it with the ship's sections, and give neutral_axis, inertia_y and inertia_z if they differ",
        )
