"""A job's tanks and holds on its mesh: which plating each has, and its shape."""

from dataclasses import dataclass

import numpy as np

from fepost.arrays import Ints, spelled
from fepost.errors import InputError, listed
from fepost.geometry.boundary import Boundary
from fepost.geometry.cells import OUTSIDE
from fepost.geometry.spaces import Space as FoundSpace
from fepost.hull_loads.hull_mesh import OPEN, HullMesh
from fepost.hull_loads.schema import Space, Tank
from fepost.loads.spaces import Shape, enclosed, prism

_BY_POINT = "Give at = [x, y, z], a point within it in the mesh's coordinates. `fepost init` lists one for each space."


@dataclass(frozen=True, eq=False)
class Compartment:
    walls: Boundary
    shape: Shape
    """Of the part that is in the mesh."""
    cells: Ints
    """Empty if the walls are just those that the job names."""

    @property
    def is_cut(self) -> bool:
        """Whether the model's end runs through it."""
        along = self.walls.areas[:, 0]
        return bool(abs(along.sum()) > 0.25 * np.abs(along).sum() or not np.abs(along).sum() > 1e-6)


def compartment(hull: HullMesh, name: str, table: Space) -> Compartment:
    """By `at`, by `boundary` or the group of its own name, or by `outline`."""
    if table.at and not table.boundary:
        return _of_cells(hull, _at_points(hull, table))
    if table.boundary or _is_group(hull, name):
        return _of_plating(hull, table, table.boundary or (name,))
    if table.outline and table.x:
        return _of_cells(hull, _in_prism(hull, table))
    raise InputError("", f'nothing says where it is, and there is no group or set "{name}".', _BY_POINT)


def _is_group(hull: HullMesh, name: str) -> bool:
    groups = hull.groups
    try:
        return bool(groups.named(name))
    except InputError:
        return False


def _with_shape(hull: HullMesh, walls: Boundary, cells: Ints) -> Compartment:
    mesh = hull.model.mesh
    corners = hull.xyz[np.flatnonzero(np.bincount(mesh.shells.nodes[walls.shells].ravel()))]
    return Compartment(walls, enclosed(walls.triangles(mesh, hull.xyz), corners), cells)


def _of_cells(hull: HullMesh, cells: Ints) -> Compartment:
    hull.refuse_leaks(hull.found.neighbours(cells))
    return _with_shape(hull, hull.found.boundary(cells), cells)


def _at_points(hull: HullMesh, table: Space) -> Ints:
    found, spaces = hull.found, []
    for typed in table.at:
        point = hull.in_ship_axes(np.array(typed) * hull.model.units.length)
        cell_a, cell_b = found.cells.round_point(point)
        if min(cell_a, cell_b) <= OUTSIDE or found.of_cell[cell_a] != found.of_cell[cell_b]:
            cause = f"{spelled(typed)} lies on plating between two spaces."
            if max(cell_a, cell_b) <= OUTSIDE:
                hull.refuse_leaks(np.array([OUTSIDE]))
                extent = " to ".join(map(hull.as_typed, (found.cells.low, found.cells.high)))
                cause = f"{spelled(typed)} is in no closed space. The mesh spans {extent}."
            raise InputError("at", cause, _BY_POINT)
        spaces.append(found.of_cell[cell_a])
    return found.cells_of(np.array(spaces))


def _in_prism(hull: HullMesh, table: Space) -> Ints:
    assert table.x and table.outline
    found, (aft, fore) = hull.found, sorted(table.x)
    cells = found.within_prism(aft, fore, np.array(table.outline))
    length = max(min(fore, found.cells.high[0]) - max(aft, found.cells.low[0]), 0.0)
    expected, volume = prism(aft, fore, table.outline).volume * length / (fore - aft), found.cells.volumes[cells].sum()
    if not len(cells) or abs(volume - expected) > 0.15 * expected:
        hull.refuse_leaks(np.arange(len(found.is_hold)))
        cause = f"x and outline take {expected:.0f} m³ of the model, but the mesh closes off {volume:.0f} m³ there."
        raise InputError("", cause, f"Check them; they are in m, in ship axes. Or leave outline out. {_BY_POINT}")
    return cells


def _of_plating(hull: HullMesh, table: Space, names: tuple[str, ...]) -> Compartment:
    """The plating as it is named, if that is just a boundary; otherwise the space that it encloses."""
    shells, found = hull.shells(names), hull.found
    spaces = found.enclosed_by(shells)
    if table.at:
        wanted = _at_points(hull, table)
        if not (chosen := [space.cells for space in spaces if np.isin(space.cells, wanted).any()]):
            raise InputError("at", "the boundary does not enclose this point.", "Leave boundary out: at is enough.")
        return _of_cells(hull, np.concatenate(chosen))
    try:
        walls = hull.surface(names)
        if (walls.gap()[1 : 3 if isinstance(table, Tank) else 2] > OPEN).any():
            cause = f"its boundary is open{_opening(hull, shells)}."
            raise InputError("", cause, "Name all the plating round it. Only its ends and a hatch may be open.")
    except InputError as error:
        if not spaces:
            hull.refuse_leaks(np.arange(len(found.is_hold)))
            raise InputError("", error.cause, f"{error.remedy} Or leave the plating out. {_BY_POINT}") from None
    else:
        bounding = found.boundary(np.concatenate([space.cells for space in spaces])).shells if spaces else shells
        if np.isin(shells, bounding).all():
            return _with_shape(hull, walls, shells[:0])
    return _of_cells(hull, _largest(hull, spaces).cells)


def _opening(hull: HullMesh, shells: Ints) -> str:
    """Where the edges of this plating lie, other than at its ends."""
    nodes = hull.model.mesh.shells.nodes[shells]
    sides = np.sort(np.stack([nodes, np.roll(nodes, -1, axis=1)], axis=-1).reshape(-1, 2), axis=1)
    sides, counts = np.unique(sides[sides[:, 0] != sides[:, 1]], axis=0, return_counts=True)
    sides, x = sides[counts == 1], hull.xyz[:, 0]
    at_end = (x[sides].max(axis=1) < x[nodes].min() + 0.005) | (x[sides].min(axis=1) > x[nodes].max() - 0.005)
    loose = np.unique(sides[~at_end])
    return f" at the nodes {listed(map(hull.model.mesh.nodes.label, loose), 24)}" if len(loose) else ""


def _largest(hull: HullMesh, spaces: list[FoundSpace]) -> FoundSpace:
    if len(spaces) > 1 and spaces[1].volume > 0.05 * spaces[0].volume:
        points = listed(f"{hull.as_typed(hull.found.point_in(space))} in {space.volume:.0f} m³" for space in spaces)
        remedy = f"Add at, with a point in each that you mean: {points}."
        raise InputError("", f"its boundary encloses {len(spaces)} spaces.", remedy)
    return spaces[0]
