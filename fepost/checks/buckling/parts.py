"""The rectangles that a rule is given for each panel. The worst of them gives the panel's utilisation.

Most panels are one rectangle. A holed one adds the strips beside its opening, a corrugation is a row of sections, and
a panel whose direction is in doubt is checked in each direction. A stiffener on a shorter side adds its plating.
"""

from collections.abc import Iterator
from dataclasses import dataclass, fields, is_dataclass, replace
from typing import Any, TypeVar

import numpy as np

from fepost import strength
from fepost.arrays import Bools, Floats, Ints, length, spans, unit
from fepost.checks.buckling.side_stiffeners import SideStiffeners
from fepost.geometry import panel_patches
from fepost.geometry.edges import Adjacency
from fepost.geometry.panel_cylinders import Cylinders
from fepost.geometry.panel_finding import STIFFENER, UNSUPPORTED, PanelSet
from fepost.geometry.panel_patches import Patch
from fepost.geometry.panels import SQUARE
from fepost.model.mesh import Mesh

Record = TypeVar("Record")


def taken(whole: Record, rows: Ints | Bools) -> Record:
    """Some rows of every array in a dataclass."""
    found: Any = whole
    if is_dataclass(whole) and not isinstance(whole, type):
        found = replace(whole, **{field.name: taken(getattr(whole, field.name), rows) for field in fields(whole)})
    elif isinstance(whole, tuple):
        found = tuple(taken(item, rows) for item in whole)
    elif isinstance(whole, np.ndarray):
        found = whole[rows]
    return found


@dataclass(frozen=True, eq=False)
class Parts:
    """One panel's parts after the other's."""

    start: Ints
    """(panels + 1,)."""
    panel: Ints
    """Each part's row in the set of panels."""
    names: np.ndarray
    """Empty for a whole panel in its own axes."""
    inputs: strength.Panels
    along: Floats
    """(parts, 3): the direction of `a`."""
    shells: Adjacency
    areas: Floats
    """For each entry of `shells`, how much of it lies in the part."""

    def of(self, rows: Ints) -> tuple[Ints, Ints]:
        """The parts of some panels, and where each panel starts among those."""
        counts = np.diff(self.start)[rows]
        return spans(self.start[rows], counts), np.cumsum(counts) - counts

    def entries(self, parts: Ints) -> tuple[Ints, Ints]:
        """Likewise the entries of `shells` for some parts."""
        counts = self.shells.start[parts + 1] - self.shells.start[parts]
        return spans(self.shells.start[parts], counts), np.cumsum(counts) - counts


def thicknesses(thickness: Floats, areas: Floats, start: Ints) -> dict[str, Any]:
    """The fields of `Panels` that follow from the thickness of each part's shells."""
    mean = np.add.reduceat(thickness * areas, start) / np.add.reduceat(areas, start)
    return {"thickness": np.minimum.reduceat(thickness, start), "mean_thickness": mean}


def _other_directions(geometry: PanelSet, squares: bool) -> Iterator[tuple[int, Patch]]:
    """Triangles with more than one longest median, and squares without stiffeners."""
    quads, rows = geometry.quads, np.flatnonzero(geometry.shape == "triangular")
    repeated = np.argmax(geometry.corners[rows] == np.roll(geometry.corners[rows], -1, axis=1), axis=1)
    corners = quads.corners[rows[:, None], (repeated[:, None] + [0, 2, 3]) % 4, :2]
    first, *others = np.moveaxis(3 * corners - corners.sum(axis=1, keepdims=True), 1, 0)
    directions = [
        (row, "along another median", direction)
        for median in others
        for row, direction, tied in zip(
            rows.tolist(), unit(median), length(median) >= (1 - SQUARE) * length(first), strict=True
        )
        if tied
    ]
    if squares:
        square = geometry.four_sided & (quads.a == quads.b)
        plain = square & ~np.isin(geometry.supports, (STIFFENER, UNSUPPORTED)).any(1)
        directions += [(row, "along its other side", np.array([0, 1])) for row in np.flatnonzero(plain).tolist()]
    for row, name, direction in directions:
        entries = geometry.entries(row)
        plating = geometry.plating.elements[entries], geometry.shell_area[entries]
        if not geometry.openings[row]:
            yield row, Patch(name, direction @ quads.frame[row, :2], quads.a[row], quads.b[row], *plating)


def _with_stiffeners(parts: strength.Panels, which: Ints, stiffeners: strength.Stiffeners) -> strength.Panels:
    """`which` is each part's row of `stiffeners`, and is negative for a part that stays as it is."""
    first, second = parts.stiffeners
    added, changes = taken(stiffeners, np.maximum(which, 0)), {}
    for field in fields(first):
        changes[field.name] = np.where(which < 0, getattr(first, field.name), getattr(added, field.name))
    return replace(
        parts,
        stiffeners=(replace(first, **changes), second),
        free_edges=np.where(which < 0, parts.free_edges, 0),
        side_frames=np.where(which < 0, parts.side_frames, 0),
    )


class Division:
    """How a set of panels divides. `panels` is what a rule needs to say whether it has a method for each."""

    def __init__(self, mesh: Mesh, geometry: PanelSet, panels: strength.Panels, curved: Cylinders) -> None:
        self._mesh, self._geometry = mesh, geometry
        flat, free = geometry.shape != "curved", np.asarray(panels.free_edges)
        self._strips = {
            row: panel_patches.opening_strips(mesh, geometry, row)
            for row in np.flatnonzero(geometry.shape == "holed").tolist()
        }
        known = np.zeros(len(geometry), bool)
        known[[row for row, strips in self._strips.items() if strips]] = True
        self._brackets = flat & (free == 1) & np.isin(geometry.shape, ("triangular", "irregular"))
        rolled, quads = ~np.isnan(curved.radius), geometry.quads
        axial = np.where(curved.along_a, quads.a, quads.b)
        self._along = np.where(
            rolled[:, None], quads.frame[np.arange(len(flat)), 1 - curved.along_a], quads.stress_axes()[:, 0]
        )
        self.panels = replace(
            panels,
            a=np.where(rolled, axial, quads.a),
            b=np.where(rolled, geometry.area / axial, quads.b),
            shape=np.where(self._brackets, "strip", geometry.shape),
            radius=curved.radius,
            single_field=curved.single_field,
            # A strip at a bare opening cannot have a second free edge.
            openings=geometry.openings * (known & (free == 0)),
        )

    def parts(self, rows: Ints, corrugated: Bools, turn_squares: bool, sides: SideStiffeners | None) -> Parts:
        """`corrugated` panels are checked section by section."""
        mesh, geometry, wanted = self._mesh, self._geometry, np.zeros(len(self._geometry), bool)
        wanted[rows] = True
        patches = [
            (row, "", patch) for row, patch in _other_directions(geometry, turn_squares) if not self._brackets[row]
        ]
        patches += [(row, "strip", patch) for row, strips in self._strips.items() for patch in strips]
        for row in np.flatnonzero(self._brackets).tolist():
            side = int(np.argmax(geometry.supports[row] == UNSUPPORTED))
            patches += [(row, "strip", patch) for patch in panel_patches.edge_strip(mesh, geometry, row, side)]
        banded = corrugated & np.isin(geometry.shape, ("rectangular", "skewed", "irregular"))
        banded &= (np.asarray(self.panels.free_edges) == 0) & wanted
        for row in np.flatnonzero(banded).tolist():
            patches += [(row, "corrugation", patch) for patch in panel_patches.cross_bands(mesh, geometry, row)]
        patches = [entry for entry in patches if wanted[entry[0]]]
        divided = np.zeros(len(geometry), bool)
        divided[[row for row, shape, _ in patches if shape]] = True
        whole = np.flatnonzero(wanted & ~(divided & (banded | self._brackets)))
        stiffened = np.flatnonzero(wanted[sides.rows]) if sides else np.zeros(0, int)
        if sides:
            patches += [(int(sides.rows[index]), "stiffener", sides.plating[index]) for index in stiffened]
        panel = np.append(whole, np.array([row for row, _, _ in patches], int))
        order = np.argsort(panel, kind="stable")

        def joined(of_whole: Any, of_patches: list[Any]) -> np.ndarray:
            """Panel by panel."""
            return np.concatenate([of_whole, *([of_patches] if patches else [])])[order]

        sizes = np.diff(geometry.plating.start)[whole]
        entries = spans(geometry.plating.start[whole], sizes)
        shells = np.concatenate([geometry.plating.elements[entries], *(patch.shells for *_, patch in patches)])
        areas = np.concatenate([geometry.shell_area[entries], *(patch.areas for *_, patch in patches)])
        sizes = np.append(sizes, np.array([len(patch.shells) for *_, patch in patches], int))
        entries, start = spans((np.cumsum(sizes) - sizes)[order], sizes[order]), np.append(0, np.cumsum(sizes[order]))
        shapes = joined(np.full(len(whole), ""), [shape for _, shape, _ in patches])
        a = joined(np.asarray(self.panels.a)[whole], [patch.a for *_, patch in patches])
        b = joined(np.asarray(self.panels.b)[whole], [patch.b for *_, patch in patches])
        inputs = self._of_parts(panel[order], shapes, a, b)
        if sides and len(stiffened):
            inputs = _with_stiffeners(inputs, order - (len(order) - len(stiffened)), taken(sides.stiffeners, stiffened))
        return Parts(
            start=np.searchsorted(panel[order], np.append(rows, len(geometry))),
            panel=panel[order],
            names=joined(np.full(len(whole), "", object), [patch.name for *_, patch in patches]),
            inputs=replace(inputs, **thicknesses(mesh.shells.thickness[shells[entries]], areas[entries], start[:-1])),
            along=joined(self._along[whole], [patch.along for *_, patch in patches]),
            shells=Adjacency(start, shells[entries]),
            areas=areas[entries],
        )

    def _of_parts(self, panel: Ints, shape: np.ndarray, a: Floats, b: Floats) -> strength.Panels:
        """A part has its panel's inputs, but for its shape, its edges and its stiffeners."""
        parent, patch, strip, bracket = taken(self.panels, panel), shape != "", shape == "strip", self._brackets[panel]
        beside_opening = strip & ~bracket
        return replace(
            parent,
            a=a,
            b=b,
            shape=np.where(patch, shape, parent.shape),
            area=np.where(patch, np.nan, parent.area),
            web_a=np.where(self._geometry.openings[panel] > 0, parent.a, np.nan),
            web_b=np.where(self._geometry.openings[panel] > 0, parent.b, np.nan),
            free_edges=np.where(beside_opening, ~np.asarray(parent.reinforced), parent.free_edges),
            bare_edges=np.where(patch, 0, parent.bare_edges),
            free_along_a=strip | np.asarray(parent.free_along_a),
            face_plate_area=np.where(bracket, 0, parent.face_plate_area),
            long_edge_factor=np.where(patch, 1, parent.long_edge_factor),
            clamped_edges=np.where(patch, "", parent.clamped_edges),
            stiffeners=tuple(replace(side, kind=np.where(patch, "", side.kind)) for side in parent.stiffeners),
        )
