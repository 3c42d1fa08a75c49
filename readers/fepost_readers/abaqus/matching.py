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
        """What each is in a mesh with these instances; below zero if its instance is not among them."""
        known = {folded(name): index for index, name in enumerate(instances)}
        bases = np.array([known.get(folded(name), -1) for name in self.names], np.int64)
        return bases[self.instance] * INSTANCE_SPAN + self.numbers

    def lookup(self, target: Numbering) -> Lookup:
        return Lookup(self.internal, target.locate(self.ids(target.instances)))


def _internal_numbers(rows: list[tuple[bytes, bytes, bytes]]) -> InternalNumbers:
    table = np.array(rows)
    internal, first = np.unique(table[:, 0].astype(np.int64), return_index=True)
    spellings, instance = np.unique(table[first, 2], return_inverse=True)
    names = tuple(decoded(name).strip().strip('"') or ASSEMBLY for name in spellings.tolist())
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
    instances = [folded(one) for one in mesh.nodes.instances]
    if not instances or (len(instances) == 1 and not name):
        return 0
    if folded(name) not in instances:
        cause = f'the deck has no instance "{name}".' if name else "this table does not say which instance it is of."
        raise InputError(place, cause, f"{ANOTHER_MESH} {suggestion(name, mesh.nodes.instances)}")
    return instances.index(folded(name)) * INSTANCE_SPAN


def refuse_strangers(mesh: Mesh, ids: Ints, found: Bools, of_nodes: bool, place: object) -> None:
    """Refuse nodes and elements that were not found, unless they are of the types that fepost skips."""
    strangers, known = ids[~found], facts_of(mesh).element_ids
    if not of_nodes and mesh.skipped:
        strangers = strangers[:0] if known is None else strangers[Numbering(known).locate(strangers) < 0]
    if len(strangers):
        cause = f"the mesh has no {'node' if of_nodes else 'element'} {strangers[0] % INSTANCE_SPAN}."
        raise InputError(place, cause, ANOTHER_MESH)


def _agree(own: Mesh, ours: Elements, mesh: Mesh, theirs: Elements, index: Ints) -> Bools:
    """Which of a file's elements have their corners where those of the mesh at `index` have."""
    if not len(theirs):
        return np.zeros(len(ours), bool)
    tolerance = 0.02 * length(own.xyz[ours.nodes[:, 0]] - own.xyz[ours.nodes[:, ours.nodes.shape[1] // 2]])
    agree = index >= 0
    for one, other in zip(ours.nodes.T, theirs.nodes[index].T, strict=True):
        agree &= length(own.xyz[one] - mesh.xyz[other]) <= tolerance
    return agree


def _fingerprints(mesh: Mesh, elements: Elements) -> Floats:
    """The centre and the first two corners, which tell apart two shells that lie back to back."""
    centres = sum(mesh.xyz[corner] for corner in elements.nodes.T) / elements.nodes.shape[1]
    return np.hstack([centres, mesh.xyz[elements.nodes[:, 0]], mesh.xyz[elements.nodes[:, 1]]])


def _by_place(own: Mesh, ours: Elements, mesh: Mesh, theirs: Elements) -> tuple[Ints, Bools]:
    """The nearest element of the mesh, and where a second one is as near."""
    from scipy.spatial import KDTree

    if not len(theirs):
        return np.full(len(ours), -1), np.zeros(len(ours), bool)
    _, nearest = KDTree(_fingerprints(mesh, theirs)).query(_fingerprints(own, ours), k=2)
    first, second = np.where(np.asarray(nearest) < len(theirs), nearest, -1).T
    return first, _agree(own, ours, mesh, theirs, second)


def _elements(path: Path, own: Mesh, ours: Elements, mesh: Mesh, theirs: Elements, guesses: list[Ints]) -> Ints:
    for ids in guesses:
        if _agree(own, ours, mesh, theirs, index := theirs.numbers.locate(ids)).all():
            return index
    index, twins = _by_place(own, ours, mesh, theirs)
    for row in np.flatnonzero(~_agree(own, ours, mesh, theirs, index))[:1]:
        cause = f"the mesh has no element at the place of this file's element {ours.numbers.label(row)}."
        raise InputError(path, cause, ANOTHER_MESH)
    if twins.any():
        cause = (
            f"two elements of the mesh lie where this file's element {ours.numbers.label(int(np.argmax(twins)))} does."
        )
        raise InputError(path, cause, f"Put {path.stem}.dat beside the file: it has the map of internal numbers.")
    return index


def _guesses(own: Numbering, target: Numbering, every: Ints | None, maps: InternalNumbers | None) -> Iterator[Ints]:
    """What the file's nodes or elements may be in the mesh. Each is tried against the coordinates."""
    if own.instances and target.instances:
        index = own.ids // INSTANCE_SPAN
        yield InternalNumbers(own, own.numbers, index, own.instances).ids(target.instances)
    elif maps and target.instances:
        yield Lookup(maps.internal, maps.ids(target.instances))(own.ids)
    if len(set(target.instances) - {ASSEMBLY}) == 1 and every is not None and not own.instances:
        # Internal numbers count from 1 in the order of the instance's own.
        yield Lookup(Numbering(np.arange(1, len(every) + 1)), every)(own.ids)
    if len(target.instances) < 2:
        yield own.numbers


def match(
    path: Path, own: Mesh, mesh: Mesh, maps: tuple[InternalNumbers, InternalNumbers] | None = None
) -> Translation:
    """For a file that carries its own mesh: by numbers where those lead to the same places, and else by place."""
    node_map, element_map = maps or (None, None)
    facts, own_facts, lookups = facts_of(mesh), facts_of(own), []
    nodes = np.full(len(own.nodes), -1)
    for ids in reversed(list(_guesses(own.nodes, mesh.nodes, mesh.nodes.ids, node_map))):
        index = mesh.nodes.locate(ids)
        near = (index >= 0) & (length(own.xyz - mesh.xyz[index]) <= 1e-6 * np.abs(mesh.xyz).max())
        nodes[near] = index[near]
    families: list[tuple[Elements, Elements, Ints | None, Ints | None]] = [
        (own.shells, mesh.shells, own_facts.shell_midside, facts.shell_midside),
        (own.lines, mesh.lines, own_facts.line_midside, facts.line_midside),
    ]
    for ours, theirs, own_middles, middles in families:
        index = np.zeros(0, np.int64)
        if len(ours):
            guesses = list(_guesses(ours.numbers, theirs.numbers, facts.element_ids, element_map))
            index = _elements(path, own, ours, mesh, theirs, guesses)
        nodes[ours.nodes] = theirs.nodes[index]
        if own_middles is not None and middles is not None:
            nodes[own_middles[own_middles >= 0]] = middles[index][own_middles >= 0]
        lookups.append(Lookup(ours.numbers, index))
    if (nodes < 0).all():
        raise InputError(path, "none of this file's nodes is in the mesh.", ANOTHER_MESH)
    return Translation(lookups[0], lookups[1], Lookup(own.nodes, nodes))
