"""From the numbers in a file of results to the mesh, which has other numbers if it is an assembly."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fepost.arrays import Bools, Floats, Ints, length
from fepost.errors import InputError, suggestion
from fepost.model.mesh import INSTANCE_SPAN, Elements, Mesh, Numbering
from fepost.text import decoded, folded
from fepost_readers.abaqus.deck import ASSEMBLY
from fepost_readers.abaqus.facts import facts_of
from fepost_readers.abaqus.printed import runs
from fepost_readers.remedies import ANOTHER_MESH

_MAP_ROW = re.compile(rb"^[ \t]*(\d{1,9})[ \t]+(\d{1,9})[ \t]*([^\r\n]*)", re.MULTILINE)


@dataclass(frozen=True, eq=False)
class Lookup:
    """The file's ids, and the mesh's index for each."""

    numbers: Numbering
    index: Ints | None = None
    """None where the file's order is the mesh's."""

    def __call__(self, ids: Ints) -> Ints:
        found = self.numbers.locate(ids)
        return found if self.index is None else np.append(self.index, -1)[found]


@dataclass(frozen=True, eq=False)
class Translation:
    shells: Lookup
    lines: Lookup
    nodes: Lookup

    @classmethod
    def identity(cls, mesh: Mesh) -> "Translation":
        return cls(Lookup(mesh.shells.numbers), Lookup(mesh.lines.numbers), Lookup(mesh.nodes))


@dataclass(frozen=True, eq=False)
class InternalNumbers:
    """One of the two maps in the .dat of an assembly."""

    internal: Numbering
    numbers: Ints
    instance: Ints
    names: tuple[str, ...]

    def ids(self, instances: Sequence[str]) -> Ints:
        """The id of each in a mesh with these instances; below zero if its instance is not among them."""
        known = {folded(name): index for index, name in enumerate(instances)}
        bases = np.array([known.get(folded(name), -1) for name in self.names], np.int64)
        return bases[self.instance] * INSTANCE_SPAN + self.numbers

    def lookup(self, target: Numbering) -> Lookup:
        return Lookup(self.internal, target.locate(self.ids(target.instances)))


def _internal_numbers(rows: list[tuple[bytes, bytes, bytes]]) -> InternalNumbers:
    table = np.array(rows)
    internal, first = np.unique(table[:, 0].astype(np.int64), return_index=True)
    raw_names, instance = np.unique(table[first, 2], return_inverse=True)
    names = tuple(decoded(name).strip().strip('"') or ASSEMBLY for name in raw_names.tolist())
    return InternalNumbers(Numbering(internal), table[first, 1].astype(np.int64), instance, names)


def read_maps(path: Path) -> tuple[InternalNumbers, InternalNumbers] | None:
    """The maps of nodes and of elements, if this .dat has them."""
    rows: list[list[tuple[bytes, bytes, bytes]]] = []
    for run in runs(path) if path.is_file() else ():
        if run.is_numbers:
            if rows:
                rows[-1] += _MAP_ROW.findall(run.data)
        elif b"GLOBAL TO LOCAL NODE AND ELEMENT MAPS" in run.data:
            rows = [[]]
        elif len(rows) == 1 and rows[0] and b"element" in run.data.lower():
            rows.append([])
        elif (len(rows) == 2 and rows[1]) or b"S T E P " in run.data:
            break
    return (_internal_numbers(rows[0]), _internal_numbers(rows[1])) if len(rows) == 2 and rows[1] else None


def instance_base(mesh: Mesh, name: str, place: object) -> int:
    """What to add to the numbers of an instance that a file names. A flat deck's one instance may have any name."""
    instances = [folded(instance) for instance in mesh.nodes.instances]
    if not instances or (len(instances) == 1 and not name):
        return 0
    if folded(name) not in instances:
        cause = f'the deck has no instance "{name}".' if name else "this table does not name its instance."
        raise InputError(place, cause, f"{ANOTHER_MESH} {suggestion(name, mesh.nodes.instances)}")
    return instances.index(folded(name)) * INSTANCE_SPAN


def refuse_unknown_ids(mesh: Mesh, ids: Ints, found: Bools, of_nodes: bool, place: object) -> None:
    """Refuse nodes and elements that were not found, unless they are of the types that fepost skips."""
    unknown, known = ids[~found], facts_of(mesh).element_ids
    if not of_nodes and mesh.skipped:
        unknown = unknown[:0] if known is None else unknown[Numbering(known).locate(unknown) < 0]
    if len(unknown):
        cause = f"the mesh has no {'node' if of_nodes else 'element'} {unknown[0] % INSTANCE_SPAN}."
        raise InputError(place, cause, ANOTHER_MESH)


def _agree(file_mesh: Mesh, in_file: Elements, mesh: Mesh, in_mesh: Elements, index: Ints) -> Bools:
    """Which of a file's elements have their corners where those of the mesh at `index` have."""
    if not len(in_mesh):
        return np.zeros(len(in_file), bool)
    first, opposite = in_file.nodes[:, 0], in_file.nodes[:, in_file.nodes.shape[1] // 2]
    tolerance = 0.02 * length(file_mesh.xyz[first] - file_mesh.xyz[opposite])
    agree = index >= 0
    for corner, other in zip(in_file.nodes.T, in_mesh.nodes[index].T, strict=True):
        agree &= length(file_mesh.xyz[corner] - mesh.xyz[other]) <= tolerance
    return agree


def _fingerprints(mesh: Mesh, elements: Elements) -> Floats:
    """The centre and the first two corners, which tell apart two shells that lie back to back."""
    centres = sum(mesh.xyz[corner] for corner in elements.nodes.T) / elements.nodes.shape[1]
    return np.hstack([centres, mesh.xyz[elements.nodes[:, 0]], mesh.xyz[elements.nodes[:, 1]]])


def _by_place(file_mesh: Mesh, in_file: Elements, mesh: Mesh, in_mesh: Elements) -> tuple[Ints, Bools]:
    """The nearest element of the mesh, and where a second one is as near."""
    from scipy.spatial import KDTree

    if not len(in_mesh):
        return np.full(len(in_file), -1), np.zeros(len(in_file), bool)
    _, nearest = KDTree(_fingerprints(mesh, in_mesh)).query(_fingerprints(file_mesh, in_file), k=2)
    first, second = np.where(np.asarray(nearest) < len(in_mesh), nearest, -1).T
    return first, _agree(file_mesh, in_file, mesh, in_mesh, second)


def _elements(
    path: Path, file_mesh: Mesh, in_file: Elements, mesh: Mesh, in_mesh: Elements, guesses: list[Ints]
) -> Ints:
    for ids in guesses:
        if _agree(file_mesh, in_file, mesh, in_mesh, index := in_mesh.numbers.locate(ids)).all():
            return index
    index, ambiguous = _by_place(file_mesh, in_file, mesh, in_mesh)
    if len(unmatched := np.flatnonzero(~_agree(file_mesh, in_file, mesh, in_mesh, index))):
        cause = f"the mesh has no element at the place of this file's element {in_file.numbers.label(unmatched[0])}."
        raise InputError(path, cause, ANOTHER_MESH)
    if ambiguous.any():
        element = in_file.numbers.label(int(np.argmax(ambiguous)))
        cause = f"two elements of the mesh lie where this file's element {element} does."
        raise InputError(path, cause, f"Put {path.stem}.dat beside the file: it has the map of internal numbers.")
    return index


def _guesses(in_file: Numbering, target: Numbering, every: Ints | None, maps: InternalNumbers | None) -> Iterator[Ints]:
    """Candidate ids in the mesh for the file's nodes or elements. Each is checked against the coordinates."""
    if in_file.instances and target.instances:
        index = in_file.ids // INSTANCE_SPAN
        yield InternalNumbers(in_file, in_file.numbers, index, in_file.instances).ids(target.instances)
    elif maps and target.instances:
        yield Lookup(maps.internal, maps.ids(target.instances))(in_file.ids)
    if len(set(target.instances) - {ASSEMBLY}) == 1 and every is not None and not in_file.instances:
        # Internal numbers count from 1 in the order of the instance's own.
        yield Lookup(Numbering(np.arange(1, len(every) + 1)), every)(in_file.ids)
    if len(target.instances) < 2:
        yield in_file.numbers


def match(
    path: Path, file_mesh: Mesh, mesh: Mesh, maps: tuple[InternalNumbers, InternalNumbers] | None = None
) -> Translation:
    """For a file that carries its own mesh: by numbers where those lead to the same places, and else by place."""
    node_map, element_map = maps or (None, None)
    facts, file_facts, lookups = facts_of(mesh), facts_of(file_mesh), []
    nodes = np.full(len(file_mesh.nodes), -1)
    for ids in reversed(list(_guesses(file_mesh.nodes, mesh.nodes, mesh.nodes.ids, node_map))):
        index = mesh.nodes.locate(ids)
        near = (index >= 0) & (length(file_mesh.xyz - mesh.xyz[index]) <= 1e-6 * np.abs(mesh.xyz).max())
        nodes[near] = index[near]
    families: list[tuple[Elements, Elements, Ints | None, Ints | None]] = [
        (file_mesh.shells, mesh.shells, file_facts.shell_midside, facts.shell_midside),
        (file_mesh.lines, mesh.lines, file_facts.line_midside, facts.line_midside),
    ]
    for in_file, in_mesh, file_middles, middles in families:
        index = np.zeros(0, np.int64)
        if len(in_file):
            guesses = list(_guesses(in_file.numbers, in_mesh.numbers, facts.element_ids, element_map))
            index = _elements(path, file_mesh, in_file, mesh, in_mesh, guesses)
        nodes[in_file.nodes] = in_mesh.nodes[index]
        if file_middles is not None and middles is not None:
            nodes[file_middles[file_middles >= 0]] = middles[index][file_middles >= 0]
        lookups.append(Lookup(in_file.numbers, index))
    if (nodes < 0).all():
        raise InputError(path, "none of this file's nodes is in the mesh.", ANOTHER_MESH)
    return Translation(lookups[0], lookups[1], Lookup(file_mesh.nodes, nodes))
