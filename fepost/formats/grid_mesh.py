"""The mesh in a neutral file."""

import json
from collections import Counter
from dataclasses import dataclass

import numpy as np

from fepost.arrays import Floats, Ints
from fepost.errors import InputError, Note, listed
from fepost.formats.grid import Array, Description, Grid, SetArray
from fepost.formats.packing import CONVERT_AGAIN, check_format, unpack, verify
from fepost.model.fields import OF_MESH, Fields
from fepost.model.mesh import ElementSet, Lines, Material, Mesh, Numbering, Property, Section, Shells, SolverOutput
from fepost.model.units import Units

EXPORT_AGAIN = "Export the file again."

_CORNERS = {
    **dict.fromkeys(("quad", "quad8", "quad9"), (0, 1, 2, 3)),
    **dict.fromkeys(("triangle", "triangle6", "triangle7"), (0, 1, 2, 2)),
    **dict.fromkeys(("line", "line3"), (0, 1)),
    "pixel": (0, 1, 3, 2),
}
_STEEL = (206000.0, 0.3)


@dataclass(frozen=True, eq=False)
class Cells:
    """The shells or the line elements, in the order of their numbers."""

    ids: Ints
    rows: Ints
    """Of the cell arrays."""
    points: Ints
    """The corners, as rows of the point arrays."""
    kind: Ints


class GridMesh:
    """`mesh`, and where its nodes and elements are in the grid's arrays."""

    def __init__(self, place: str, grid: Grid, fields: Fields, units: Units | None) -> None:
        self.place, self.grid, self.fields, self._units = place, grid, fields, units
        self.arrays = [*grid.cell_data, *grid.point_data]
        self._warnings: list[Note] = []
        self._check_points()
        self.description = self._description()
        self._kinds: list[str] = []
        self._skipped: Counter[str] = Counter()
        self.shells, self.lines = self._cells()
        self.node_rows, ids, self._node_of = self._nodes()
        self.mesh = self._mesh(ids)

    def _check_points(self) -> None:
        grid = self.grid
        points = np.asarray(grid.points, float)
        if points.ndim != 2 or points.shape[1] not in (2, 3) or not np.isfinite(points).all():
            raise InputError("", "its points do not all have coordinates.", EXPORT_AGAIN)
        self.xyz = np.pad(points, ((0, 0), (0, 3 - points.shape[1])))
        self._count = sum(len(nodes) for _, nodes in grid.blocks)

    def _description(self) -> Description | None:
        if not self.grid.description or not {"property_index", "kind_index"} <= self.grid.cell_data.keys():
            return None
        try:
            data = json.loads(self.grid.description)
            check_format("", data.pop("format", None))
            described = unpack(Description, data, self.grid.cell_data.__getitem__)
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
            raise InputError("", f"fepost's description in it is damaged ({error}).", CONVERT_AGAIN) from None
        if self._units and described.contents.units not in (None, self._units.name):
            cause = f"it is in {described.contents.units}, not in {self._units.name}."
            raise InputError("", cause, f'Give the units as "{described.contents.units}".')
        return described

    def values(self, name: str, widths: tuple[int, ...], on_points: bool = False) -> Array:
        """An array as (rows, width)."""
        values = (self.grid.point_data if on_points else self.grid.cell_data).get(name)
        if values is None:
            has, needs = ("cells", "points") if on_points else ("points", "cells")
            raise InputError("", f'the array "{name}" is given at {has}.', f"Give it at {needs}.")
        count, what = (len(self.xyz), "points") if on_points else (self._count, "cells")
        if len(values) != count:
            raise InputError("", f'the array "{name}" has {len(values)} rows for {count} {what}.', EXPORT_AGAIN)
        values = values.reshape(len(values), int(np.prod(values.shape[1:])))
        if values.dtype.kind not in "fiub" or values.shape[1] not in widths:
            has = f"{values.shape[1]} components" if values.dtype.kind in "fiub" else "no numbers"
            raise InputError("", f'the array "{name}" has {has}.', f"Give it {' or '.join(map(str, widths))}.")
        return values

    def at_centres(self, name: str, widths: tuple[int, ...], cells: Cells) -> Floats:
        """The cells' values in an array; of one at points, the mean of their corners."""
        if name in self.grid.cell_data:
            return self.values(name, widths)[cells.rows].astype(float)
        values, corners = self.values(name, widths, True), cells.points
        counts = np.ones(corners.shape)
        counts[:, 1:] = corners[:, 1:] != corners[:, :-1]
        with np.errstate(invalid="ignore", over="ignore"):
            total = sum(counts[:, [corner]] * values[corners[:, corner]] for corner in range(corners.shape[1]))
        return total / counts.sum(axis=1, keepdims=True)

    def name_of(self, key: str) -> str | None:
        """The array with one of OF_MESH. A series repeats it in every step."""
        names = list(self.fields.find(key, self.arrays).values())
        for other in names[1:]:
            if self._bytes(other) != self._bytes(names[0]):
                cause = f'the arrays "{names[0]}" and "{other}" differ.'
                raise InputError("", cause, f"Give one {key} for all load cases.")
        return names[0] if names else None

    def _bytes(self, name: str) -> bytes:
        return (self.grid.cell_data if name in self.grid.cell_data else self.grid.point_data)[name].tobytes()

    def _whole(self, name: str | None, on_points: bool = False, rows: Ints | slice = slice(None)) -> Ints | None:
        if name is None:
            return None
        values = self.values(name, (1,), on_points)[rows, 0]
        if not ((np.abs(values) < 2**53) & (values == np.round(values)) & (values >= 0)).all():
            raise InputError("", f'the array "{name}" does not hold whole numbers from 0 up.', EXPORT_AGAIN)
        return values.astype(np.int64)

    def _cells(self) -> list[Cells]:
        parts: dict[int, list[tuple[Ints, Ints, Ints]]] = {
            width: [(np.zeros(0, int), np.zeros((0, width), int), np.zeros(0, int))] for width in (4, 2)
        }
        start = 0
        for kind, nodes in self.grid.blocks:
            start += len(nodes)
            if kind.startswith("polygon"):
                kind = {3: "triangle", 4: "quad"}.get(np.shape(nodes)[-1], "polygon")
            if kind not in _CORNERS:
                self._skipped[kind] += len(nodes)
                continue
            if (
                np.ndim(nodes) != 2
                or nodes.shape[1] <= max(_CORNERS[kind])
                or (nodes < 0).any()
                or (nodes >= len(self.xyz)).any()
            ):
                raise InputError("", f"its {kind} cells refer to points that it does not have.", EXPORT_AGAIN)
            if kind not in self._kinds:
                self._kinds.append(kind)
            corners = nodes[:, _CORNERS[kind]].astype(np.int64)
            rows = np.arange(start - len(nodes), start)
            parts[corners.shape[1]].append((rows, corners, np.full(len(nodes), self._kinds.index(kind))))
        families = []
        for family in parts.values():
            rows, corners, kinds = (np.concatenate(column) for column in zip(*family, strict=True))
            ids = self._whole(self.name_of("element_id"), rows=rows)
            if ids is None:
                ids = (rows if self.grid.positions is None else self.grid.positions[rows]) + 1
            order = np.argsort(ids, kind="stable")
            if len(faulty := ids[order][1:][np.diff(ids[order]) == 0]):
                raise InputError("", f"two cells have the number {faulty[0]}.", "Give each its own element_id.")
            families.append(Cells(ids[order], rows[order], _third_repeated(corners[order]), kinds[order]))
        if not any(len(family.ids) for family in families):
            has = listed(f"{count} {kind}" for kind, count in self._skipped.items()) or "no cells"
            remedy = "fepost assesses plates as shells. Export them as triangles and quads on their mid-plane."
            raise InputError("", f"it has no shell or line cells; it has {has}.", remedy)
        return families

    def _nodes(self) -> tuple[Ints, Ints, Ints]:
        """Each node's row and number, and each point's node. Copies of one point become one node."""
        ids, corners = self._whole(self.name_of("node_id"), True), self.shells.points
        if ids is None:
            ids = np.arange(1, len(self.xyz) + 1)
            apart = len(corners) > 1 and np.bincount(corners[:, :3].ravel()).max() == 1
            if self.grid.in_pieces or apart:
                _, first, which = np.unique(self.xyz + 0.0, axis=0, return_index=True, return_inverse=True)
                if joined := len(ids) - len(first):
                    reason = (
                        f"its cells come in separate pieces, so {joined} points were joined to others at their place."
                        " Give a point array node_id to keep them apart."
                    )
                    self._warnings.append(Note(self.place, reason))
                ids = ids[first][which.ravel()]
        numbers, first, which = np.unique(ids, return_index=True, return_inverse=True)
        away = np.abs(self.xyz - self.xyz[first][which]).max(axis=1) > 1e-6 * np.abs(self.xyz).max()
        if away.any():
            cause = f"two points in different places have the number {ids[away][0]}."
            raise InputError("", cause, "Give each its own node_id.")
        return first, numbers, which.astype(np.int32)

    def _thickness(self) -> Floats:
        name = self.name_of("thickness")
        thickness = self.at_centres(name, (1,), self.shells)[:, 0] if name else np.full(len(self.shells.ids), np.nan)
        thickness[~(thickness > 0) | np.isinf(thickness)] = np.nan
        if name and name not in self.grid.cell_data:
            reason = "thickness is given at points, so each shell has the mean of its corners, also where plates meet."
            self._warnings.append(Note(self.place, reason))
        if (lacking := np.isnan(thickness).sum()) and not self.description:
            reason = f'{lacking} shells have no thickness. Give a cell array "thickness", or name it in [model.fields].'
            self._warnings.append(Note(self.place, reason))
        return thickness

    def _properties(self, thickness: Floats) -> tuple[Ints, tuple[Property, ...], tuple[Material, ...]]:
        """For a file from elsewhere: one property for each different set of the values that its cells have."""
        families = (self.shells, self.lines)
        rows, steel = np.concatenate([cells.rows for cells in families]), self._units is not None
        columns: list[Array] = [np.repeat([0, 1], [len(cells.ids) for cells in families])]
        for key in ("property_id", "material_id"):
            ids = self._whole(self.name_of(key), rows=rows)
            columns.append(np.zeros(len(rows)) if ids is None else ids)
        defaults = (_STEEL[0] / self._units.stress, _STEEL[1]) if self._units else (-1, -1)
        for key, default in zip(("youngs_modulus", "poissons_ratio"), defaults, strict=True):
            name = self.name_of(key)
            values = self.values(name, (1,))[rows, 0] if name else np.full(len(rows), default)
            columns.append(np.where(np.isfinite(values), values, -1))
            steel &= name is None
        which = np.zeros(len(rows), np.int64)
        for column in columns:
            which = np.unique(which * len(rows) + np.unique(column, return_inverse=True)[1], return_inverse=True)[1]
        _, first = np.unique(which, return_index=True)
        least, most = np.full(len(first), np.inf), np.full(len(first), -np.inf)
        np.fmin.at(least, which[: len(thickness)], thickness)
        np.fmax.at(most, which[: len(thickness)], thickness)
        materials: dict[tuple[float, ...], int] = {}
        properties = []
        for index, (is_line, number, *material) in enumerate(np.stack(columns, axis=1)[first].tolist()):
            made_of = materials.setdefault(tuple(material), len(materials)) if max(material) > 0 else -1
            size = float(least[index]) if least[index] == most[index] else np.nan
            kind, sections = ("line", (Section(np.nan),) * 2) if is_line else ("shell", ())
            properties.append(Property(int(number) or None, kind, made_of, thickness=size, sections=sections))
        name = "assumed steel" if steel else ""
        made = (
            Material(int(number) or None, name, *(value if value >= 0 else np.nan for value in constants))
            for number, *constants in materials
        )
        return which, tuple(properties), tuple(made)

    def _sets(self) -> tuple[ElementSet, ...]:
        known = {entry.array: entry for entry in self.description.sets} if self.description else {}
        sets = []
        for name in (name for name in self.grid.cell_data if name.startswith("set:")):
            entry, inside = known.get(name, SetArray(None, name[4:], name)), self.values(name, (1,))[:, 0] > 0
            members = (np.flatnonzero(inside[family.rows]) for family in (self.shells, self.lines))
            sets.append(ElementSet(entry.id, entry.name, *members))
        return tuple(sets)

    def _of_lines(self, name: str, width: int) -> Floats:
        if name not in self.grid.cell_data:
            return np.zeros((len(self.lines.ids), width))
        return self.at_centres(name, (width,), self.lines)

    def _mesh(self, node_ids: Ints) -> Mesh:
        described, shells, lines, thickness = self.description, self.shells, self.lines, self._thickness()
        rows, count = np.concatenate([shells.rows, lines.rows]), len(shells.ids)
        if described:
            which, kind = (self._whole(name, rows=rows) for name in ("property_index", "kind_index"))
            assert which is not None and kind is not None
            properties, materials = described.properties, described.materials
            kinds, instances = described.kinds, described.instances
        else:
            which, properties, materials = self._properties(thickness)
            kind, kinds, instances = np.concatenate([shells.kind, lines.kind]), tuple(self._kinds), ()
        which = which.astype(np.int32)
        mesh = Mesh(
            Numbering(node_ids, instances),
            self.xyz[self.node_rows],
            Shells(
                Numbering(shells.ids, instances), self._node_of[shells.points], kind[:count], which[:count], thickness
            ),
            Lines(
                Numbering(lines.ids, instances),
                self._node_of[lines.points],
                kind[count:],
                which[count:],
                self._of_lines("line_orientation", 3),
                self._of_lines("line_offsets", 6).reshape(-1, 2, 3),
            ),
            kinds,
            properties,
            materials,
            self._sets(),
            {**(described.skipped if described else {}), **+self._skipped},
            frozenset(+self._skipped) - {"vertex"} | (described.unread if described else frozenset()),
            SolverOutput(np.full(count, np.nan)),
            (*(described.warnings if described else ()), *self._warnings),
        )
        try:
            verify(mesh)
        except ValueError as error:
            raise InputError(
                "", f"its arrays do not fit fepost's description in it ({error}).", CONVERT_AGAIN
            ) from None
        return mesh

    def require_named(self) -> None:
        """Refuse `[model.fields]` that this file lacks, if it is the one to give the mesh."""
        self.fields.require(OF_MESH, self.arrays)


def _third_repeated(corners: Ints) -> Ints:
    """A quad with two corners in one point is a triangle, which repeats its third."""
    if corners.shape[1] == 4:
        for corner, order in ((0, [0, 2, 3, 3]), (1, [0, 1, 3, 3]), (3, [0, 1, 2, 2])):
            same = corners[:, corner] == corners[:, (corner + 1) % 4]
            corners[same] = corners[same][:, order]
    return corners
