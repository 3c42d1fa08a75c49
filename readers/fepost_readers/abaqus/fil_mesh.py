"""The nodes, elements and sets that a .fil carries."""

from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np

from fepost.arrays import Floats, Ints
from fepost.errors import InputError, Note
from fepost.inputs import record
from fepost.model.mesh import Mesh, Numbering, Property, Section, SolverOutput
from fepost.text import decoded
from fepost_readers.abaqus.assembly import assemble
from fepost_readers.abaqus.axes import default_angles
from fepost_readers.abaqus.contents import Block, Contents, Scope, ascending
from fepost_readers.abaqus.deck import ASSEMBLY, element_sets
from fepost_readers.abaqus.facts import DeckFacts
from fepost_readers.abaqus.fil_records import START, Records, batches
from fepost_readers.abaqus.kinds import kind_of
from fepost_readers.abaqus.matching import InternalNumbers, Lookup, read_maps
from fepost_readers.abaqus.printed import WRITE_AGAIN

ELEMENT, NODE, ELEMENT_SET, MORE_OF_THE_SET, LONG_NAME = 1900, 1901, 1933, 1934, 1940


class FilMesh:
    """The records before the first increment."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.nodes: list[tuple[Ints, Floats]] = []
        self.blocks: list[Block] = []
        self.sets: list[tuple[str, list[Ints]]] = []
        self.names: dict[str, str] = {}
        for records in batches(path):
            started = np.flatnonzero(records.keys == START)
            self._add(records[: started[0]] if len(started) else records)
            if len(started):
                break

    def _add(self, records: Records) -> None:
        nodes, elements = records.of(NODE), records.of(ELEMENT)
        self.nodes.append((nodes.integers(0), np.nan_to_num(np.column_stack([nodes.reals(i) for i in (1, 2, 3)]))))
        types = elements.raw(1)
        for word in np.unique(types):
            of_type, name = elements[np.flatnonzero(types == word)], decoded(word.tobytes()).strip()
            count = kind_of(name).nodes if kind_of(name).family else 1
            corners = np.column_stack([of_type.integers(2 + node) for node in range(count)])
            self.blocks.append(Block(name, of_type.integers(0), corners, Scope(), lambda _: str(self.path)))
        sets = records.of(ELEMENT_SET, MORE_OF_THE_SET)
        for row, opens in enumerate((sets.keys == ELEMENT_SET).tolist()):
            if opens:
                self.sets.append((sets.text(row, 0, 1), []))
            if self.sets:
                start, size = sets.starts[row] + 2, sets.sizes[row]
                self.sets[-1][1].append(sets.words[start + opens : start + size].astype(np.int32).astype(np.int64))
        names = records.of(LONG_NAME)
        self.names |= {str(number): names.text(row, 1) for row, number in enumerate(names.integers(0).tolist())}

    def mesh(self, maps: tuple[InternalNumbers, InternalNumbers] | None = None) -> Mesh | None:
        """With the maps of an assembly, it has the instances' numbers."""
        instances: tuple[str, ...] = ()
        node_ids = element_ids = _same
        if maps:
            instances = tuple(sorted({*maps[0].names, *maps[1].names}, key=lambda name: (name == ASSEMBLY, name)))
            node_ids, element_ids = (Lookup(number_map.internal, number_map.ids(instances)) for number_map in maps)  # type: ignore[assignment]
        contents = Contents({})
        for numbers, xyz in self.nodes:
            ids = node_ids(numbers)
            contents.add_nodes(ids[ids >= 0], xyz[ids >= 0], Scope())
        numbering, xyz = contents.nodes()
        if not len(numbering):
            return None
        blocks = [replace(block, ids=element_ids(block.ids), nodes=node_ids(block.nodes)) for block in self.blocks]
        try:
            bare = assemble(Numbering(numbering.ids, instances), xyz, blocks)
        except InputError as error:
            remedy = (
                f"Remove {self.path.stem}.dat if it is from another run. If not: {WRITE_AGAIN}" if maps else WRITE_AGAIN
            )
            raise InputError(error.place, error.cause, remedy) from None
        mesh = bare.mesh
        members: dict[str, list[Ints]] = defaultdict(list)
        for name, parts in self.sets:
            members[self.names.get(name, name)] += parts
        mesh.shells.property[:], mesh.lines.property[:] = 0, 1
        facts = DeckFacts(shell_midside=bare.shell_midside, line_midside=bare.line_midside)
        return replace(
            mesh,
            properties=(Property(None, "shell", -1), Property(None, "line", -1, sections=(Section(np.nan),) * 2)),
            sets=element_sets(mesh, {n: ascending(element_ids(np.concatenate(p))) for n, p in members.items()}),
            output=SolverOutput(default_angles(xyz, mesh.shells.nodes)[0], deck=facts),
        )


def _same(numbers: Ints) -> Ints:
    return numbers


def maps_beside(path: Path) -> tuple[InternalNumbers, InternalNumbers] | None:
    dat = path.with_suffix(".DAT" if path.suffix.isupper() else ".dat")
    if maps := read_maps(dat):
        record(dat)
    return maps


def read_mesh(path: Path) -> Mesh | None:
    carried, maps = FilMesh(path), maps_beside(path)
    mesh = carried.mesh(maps)
    if mesh is None:
        return None
    notes = [Note(path.name, "A .fil has no thicknesses, sections or materials. Name the deck as well.")]
    if not maps and any(name.startswith("ASSEMBLY_") for name in carried.names.values()):
        reason = f"Its numbers are internal to Abaqus, not the parts'. Name the deck, or put {path.stem}.dat beside it."
        notes.append(Note(path.name, reason))
    return replace(mesh, warnings=tuple(notes))
