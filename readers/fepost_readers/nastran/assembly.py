"""From bulk data to a mesh: numbers become indices, and everything goes into the basic system."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from operator import call

import numpy as np

from fepost.arrays import Floats, Ints, dot, length, unit
from fepost.errors import InputError
from fepost.model.mesh import Elements, ElementSet, Lines, Mesh, Numbering, Property, Shells, SolverOutput, shell_frames
from fepost.work import threaded
from fepost_readers.nastran.bulk import (
    CONNECTORS,
    KINDS,
    SHELLS,
    Block,
    Bulk,
    Grids,
    LineBlock,
    SetCard,
    ShellBlock,
)
from fepost_readers.nastran.mesh_warnings import mesh_warnings
from fepost_readers.nastran.references import within
from fepost_readers.nastran.systems import Definition, Systems, from_axes

_ADD_IT = "Add the card, or the INCLUDE that holds it. If the deck was cut short, export it again."


class Nodes:
    """The grids in the basic system, in the order of their numbers."""

    def __init__(self, grids: Grids, definitions: dict[int, Definition]) -> None:
        order = np.argsort(grids.ids, kind="stable")
        again = np.flatnonzero(np.diff(grids.ids[order]) == 0)
        for first, second in zip(order[again].tolist(), order[again + 1].tolist(), strict=True):
            if any(np.any(a[first] != a[second]) for a in (grids.coordinates, grids.system, grids.output_system)):
                cause = f"GRID {grids.ids[second]} is also defined, otherwise, at {grids.place(first)}."
                raise InputError(grids.place(second), cause, "Give each grid a number of its own.")
        order = np.delete(order, again + 1)
        self.numbers = Numbering(grids.ids[order])

        def as_given(number: int) -> tuple[int, Floats] | None:
            index = self.numbers.named(number)
            return None if index is None else (int(grids.system[order[index]]), grids.coordinates[order[index]])

        self.systems = systems = Systems(definitions, as_given)
        self.xyz = grids.coordinates.take(order, axis=0)
        for number, rows in by_value(grids.system[order]):
            self.xyz[rows] = systems.get(number, partial(grids.place, order[rows[0]])).to_basic(self.xyz[rows])
        output = grids.output_system[order]
        self.turned = np.flatnonzero(output > 0)
        self.turned_axes = np.empty((len(self.turned), 3, 3))
        for number, rows in by_value(output[self.turned]):
            system = systems.get(number, partial(grids.place, order[self.turned[rows[0]]]))
            self.turned_axes[rows] = system.axes_at(self.xyz[self.turned[rows]])

    def find(self, block: Block, ids: Ints, optional: bool = False) -> Ints:
        """Indices of grids that the block's elements name; -1 for an optional one that is left out."""
        index = self.numbers.find(ids)
        missing = (index < 0) & (ids != 0) if optional else index < 0
        if missing.any():
            row = int(np.argwhere(missing)[0][0])
            cause = f"{block.kind} {block.ids[row]} refers to GRID {ids[missing][0]}, which is not defined."
            raise InputError(block.place(row), cause, _ADD_IT)
        return index

    def from_output_axes(self, nodes: Ints, vectors: Floats) -> Floats:
        index = Numbering(self.turned).find(nodes)
        vectors = vectors.copy()
        vectors[index >= 0] = from_axes(vectors[index >= 0], self.turned_axes[index[index >= 0]])
        return vectors


def by_value(systems: Ints, least: int = 1) -> list[tuple[int, Ints]]:
    """Each system, by default other than the basic one, with the rows that use it."""
    rows = np.flatnonzero(systems >= least)
    rows = rows[np.argsort(systems[rows], kind="stable")]
    return [
        (int(systems[run[0]]), run) for run in np.split(rows, np.flatnonzero(np.diff(systems[rows])) + 1) if len(run)
    ]


class _Assembler:
    def __init__(self, bulk: Bulk) -> None:
        self.bulk = bulk
        self.nodes = Nodes(bulk.grids, bulk.systems)
        self.property_numbers = Numbering(np.array(sorted(bulk.properties), np.int64))
        self.cards = [bulk.properties[number] for number in self.property_numbers.ids.tolist()]
        self.materials = {number: index for index, number in enumerate(sorted(bulk.materials))}

    def properties_of(self, block: Block) -> Ints:
        index = self.property_numbers.find(block.property)
        if (index < 0).any():
            row = int(np.argmin(index))
            cause = f"{block.kind} {block.ids[row]} refers to property {block.property[row]}, which is not defined."
            raise InputError(block.place(row), cause, _ADD_IT)
        for used in np.flatnonzero(np.bincount(index)).tolist():
            card, number = self.cards[used], self.property_numbers.ids[used]
            if bool(card.sections) != isinstance(block, LineBlock):
                row = int(np.argmax(index == used))
                cause = f"{block.kind} {block.ids[row]} refers to property {number}, which is a {card.kind}."
                raise InputError(block.place(row), cause, "Give it a property of its own kind.")
            if card.material is not None and card.material not in self.materials:
                cause = f"{card.kind} {abs(number)} refers to material {card.material}, which is not defined."
                raise InputError(card.place(), cause, _ADD_IT)
        return index.astype(np.int32)

    def shell_columns(self, block: ShellBlock) -> list[np.ndarray]:
        """Nodes, property, thickness, fibres, and the angles to the element's and the material's axes."""
        corner_count, node_count = SHELLS[block.kind]
        corners = self.nodes.find(block, block.nodes[:, :corner_count]).astype(np.int32)
        which = self.properties_of(block)
        thickness = np.array([card.thickness for card in self.cards])[which]
        tapered = np.zeros(len(which), bool)
        if block.corner_thickness is not None:
            tapered |= np.isfinite(block.corner_thickness).any(axis=1)
            given = block.corner_thickness * np.where(block.relative == 1, thickness, 1.0)[:, None]
            thickness = np.where(np.isnan(given), thickness[:, None], given).mean(axis=1)
        thin = ~(thickness > 0) & np.array([card.kind == "PSHELL" for card in self.cards])[which]
        if thin.any():
            row = int(np.argmax(thin))
            cause = f"{block.kind} {block.ids[row]} has no thickness above zero."
            raise InputError(block.place(row), cause, f"Give T on PSHELL {block.property[row]}.")
        with np.errstate(all="ignore"):
            fibres = np.array([np.divide(card.fibres, card.thickness) for card in self.cards], np.float32)
        fibres = np.where(np.isnan(fibres), np.array([-0.5, 0.5], np.float32), fibres).take(which, axis=0)
        fibres[tapered] = np.nan  # solvers differ in which thickness they halve
        corners = corners if corner_count == 4 else corners.take([0, 1, 2, 2], axis=1)
        angle: Floats = np.zeros(len(corners))
        first_line = None
        if node_count > corner_count:
            middles = self.nodes.find(block, block.nodes[:, corner_count:], True)
            angle, first_line = _curved_shell_angles(self.nodes.xyz, corners, middles)
        elif corner_count == 4 and len(collapsed := np.flatnonzero(corners[:, 2] == corners[:, 3])):
            # It is a triangle to fepost, and its solver still bisects the diagonals.
            at = self.nodes.xyz[corners[collapsed]]
            as_triangle = np.ones(len(at), bool)
            angle[collapsed] = _bearing(shell_frames(at, ~as_triangle)[:, 0], shell_frames(at, as_triangle))
        return [corners, which, thickness, fibres, angle, *self._material_angle(block, corners, first_line)]

    def _material_angle(self, block: ShellBlock, corners: Ints, first_line: Floats | None) -> list[Floats]:
        """THETA counts from side 1-2, or a curved shell's first line. A system's first axis is projected."""
        if block.material_angle is None or block.material_system is None:
            return []
        at, count = self.nodes.xyz[corners], SHELLS[block.kind][0]
        frames = shell_frames(at, np.full(len(at), count == 3))
        angle = _bearing(at[:, 1] - at[:, 0], frames) if first_line is None else first_line
        angle = angle + np.radians(block.material_angle)
        for number, rows in by_value(block.material_system, 0):
            system = self.nodes.systems.get(number, partial(block.place, rows[0]))
            axis = system.axes_at(at[rows, :count].mean(axis=1))[:, 0]
            # An axis along the normal gives no direction, and what the solver does then is not known.
            angle[rows] = np.where(np.abs(dot(axis, frames[rows, 2])) < 1 - 1e-6, _bearing(axis, frames[rows]), np.nan)
        return [angle]

    def line_columns(self, block: LineBlock) -> list[np.ndarray]:
        """Nodes, property, orientation and offsets."""
        ends, xyz = self.nodes.find(block, block.nodes), self.nodes.xyz
        vector, offsets = np.zeros((len(ends), 3)), np.zeros((len(ends), 2, 3))
        if block.vector is not None and block.toward is not None and block.offsets is not None:
            axes = np.array(block.axes, "U3").view("U1").reshape(-1, 3)
            toward = self.nodes.find(block, block.toward, True)
            vector = np.where(axes[:, :1] == "B", block.vector, self.nodes.from_output_axes(ends[:, 0], block.vector))
            vector[toward >= 0] = xyz[toward[toward >= 0]] - xyz[ends[toward >= 0, 0]]
            for end in (0, 1):
                offsets[:, end] = self.nodes.from_output_axes(ends[:, end], block.offsets[:, end])
                rows = np.flatnonzero(np.isin(axes[:, end + 1], ("O", "E")))  # in the element's axes
                x = unit(xyz[ends[rows, 1]] - xyz[ends[rows, 0]])
                z = unit(np.cross(x, vector[rows]))
                offsets[rows, end] = from_axes(block.offsets[rows, end], np.stack([x, np.cross(z, x), z], axis=1))
        which = self.properties_of(block)
        if block.kind == "CBEAM":
            # Its grids and offsets give the line of shear centres. fepost's axis passes through the centroids.
            centroids = np.nan_to_num(np.array([card.centroids for card in self.cards]))[which]
            if len(rows := np.flatnonzero(centroids.any(axis=(1, 2)))):
                x = unit(np.diff(xyz[ends[rows]] + offsets[rows], axis=1)[:, 0])
                z = unit(np.cross(x, vector[rows]))
                offsets[rows] += centroids[rows] @ np.stack([np.cross(z, x), z], axis=1)
        if len(unknown := np.flatnonzero(~np.isfinite(offsets).all(axis=(1, 2)))):
            cause = f"the offsets of {block.kind} {block.ids[unknown[0]]} are in axes that have no direction there."
            remedy = (
                "Give it an orientation across its length. "
                "If a grid lies on the axis of its output system, give that grid a rectangular one."
            )
            raise InputError(block.place(int(unknown[0])), cause, remedy)
        return [ends.astype(np.int32), which, vector, offsets]

    def property(self, number: int) -> Property:
        card = self.bulk.properties[number]
        material = -1 if card.material is None else self.materials.get(card.material, -1)
        name = self.bulk.property_names.get(number, "")
        position, area = min(card.stations, key=lambda station: station[1], default=(0.0, np.nan))
        waist = (float(position), float(area)) if 0 < area < min((end.area for end in card.sections), default=0) else ()
        return Property(number if number > 0 else None, card.kind, material, name, card.thickness, card.sections, waist)

    def members(self, card: SetCard, family: Elements) -> Ints:
        numbers = self.property_numbers if card.of_properties else family.numbers
        low, high, step = card.spans.T
        ranges, found = within(numbers, low, high)
        if (step > 1).any():
            found = found[(numbers.ids[found] - low[ranges]) % step[ranges] == 0]
        found = np.unique(found)
        return np.flatnonzero(np.isin(family.property, found)) if card.of_properties else found


def _curved_shell_angles(xyz: Floats, corners: Ints, middles: Ints) -> tuple[Floats, Floats]:
    """From fepost's x to that of a CQUAD8 or CTRIA6, and to the first of the element's own lines at its centre."""
    at = xyz[corners]
    sides = middles.shape[1]
    halfway = (at[:, :sides] + np.roll(at[:, :sides], -1, axis=1)) / 2
    mid = np.where(middles[..., None] >= 0, xyz[middles], halfway)
    frames = shell_frames(at, np.full(len(at), sides == 3))
    if sides == 3:
        return (_bearing(at[:, 1] - at[:, 0] + 4 * (mid[:, 1] - mid[:, 2]), frames),) * 2
    along, across = mid[:, 1] - mid[:, 3], mid[:, 2] - mid[:, 0]
    bisector = along * length(across)[:, None] + across * length(along)[:, None]
    return _bearing(bisector, frames) - np.pi / 4, _bearing(along, frames)


def _bearing(vector: Floats, frames: Floats) -> Floats:
    return np.arctan2(dot(vector, frames[:, 1]), dot(vector, frames[:, 0]))


def _merged(blocks: Sequence[Block], columns: list[list[np.ndarray]], empty: list[np.ndarray]) -> list[np.ndarray]:
    """Numbers, kinds and the given columns of all blocks, in the order of the numbers."""
    for block, part in zip(blocks, columns, strict=True):
        part[:0] = block.ids, np.full(len(block.ids), KINDS.index(block.kind), np.uint8)
    parts = columns or [[np.zeros(0, np.int64), np.zeros(0, np.uint8), *empty]]
    ids = np.concatenate([part[0] for part in parts])
    order = None if (ids[1:] > ids[:-1]).all() else np.argsort(ids, kind="stable")
    joined = []
    while parts[0]:  # a column at a time, to free each as soon as it is joined
        column = np.concatenate([part.pop(0) for part in parts]) if len(parts) > 1 else parts[0].pop(0)
        joined.append(column if order is None else column.take(order, axis=0))
    if len(faulty := joined[0][1:][np.diff(joined[0]) == 0]):
        number = faulty[0]
        places = [block.place(row) for block in blocks for row in np.flatnonzero(block.ids == number).tolist()]
        raise InputError(places[1], f"element {number} is also defined at {places[0]}.", "Give each its own number.")
    return joined


def assemble(bulk: Bulk) -> Mesh:
    """Resolve every reference, or refuse the one that leads nowhere."""
    work = _Assembler(bulk)
    none, no_index = np.zeros(0), np.zeros(0, np.int32)
    no_shells: list[np.ndarray] = [no_index.reshape(0, 4), no_index, none, none.reshape(0, 2), none]
    no_lines: list[np.ndarray] = [no_index.reshape(0, 2), no_index, none.reshape(0, 3), none.reshape(0, 2, 3)]
    steps = [
        lambda: _merged(bulk.shells, list(map(work.shell_columns, bulk.shells)), no_shells),
        lambda: _merged(bulk.lines, list(map(work.line_columns, bulk.lines)), no_lines),
    ]
    of_shells, of_lines = threaded("Reading the deck", call, steps)
    ids, kind, nodes, which, thickness, fibres, angle, *material = of_shells
    shells = Shells(Numbering(ids), nodes, kind, which, thickness)
    ids, kind, nodes, which, orientation, offsets = of_lines
    lines = Lines(Numbering(ids), nodes, kind, which, orientation, offsets)
    smeared = np.array([card.smeared for card in work.cards], bool)[shells.property]
    sets = (ElementSet(s.id, s.name, work.members(s, shells), work.members(s, lines)) for s in bulk.sets)
    mesh = Mesh(
        work.nodes.numbers,
        work.nodes.xyz,
        shells,
        lines,
        KINDS,
        properties=tuple(map(work.property, work.property_numbers.ids.tolist())),
        materials=tuple(bulk.materials[number] for number in work.materials),
        sets=tuple(members for members in sets if len(members.shells) + len(members.lines)),
        skipped=dict(sorted(bulk.skipped.items())),
        unread=frozenset(bulk.skipped) - CONNECTORS,
        output=SolverOutput(
            shell_angle=angle if angle.any() else None,
            material_angle=material[0] if material else None,
            fibres=fibres,
            smeared=smeared,
            turned_nodes=work.nodes.turned,
            node_axes=work.nodes.turned_axes,
        ),
    )
    return replace(mesh, warnings=(*bulk.warnings, *mesh_warnings(mesh, work.cards)))
