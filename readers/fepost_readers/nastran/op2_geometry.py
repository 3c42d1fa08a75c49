"""The mesh that an OP2 carries in its GEOM1, GEOM2, EPT and MPT tables."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np

from fepost.arrays import Floats, Ints
from fepost.errors import InputError, Note, listed
from fepost.model.mesh import Material, Mesh, Section
from fepost_readers.nastran.assembly import Nodes, assemble
from fepost_readers.nastran.bulk import (
    SHELLS,
    Bulk,
    Grids,
    LineBlock,
    PropertyCard,
    ShellBlock,
    conrods,
    stored_beam,
    stored_beams,
    stored_shell,
    with_library_sections,
)
from fepost_readers.nastran.op2_file import Op2File
from fepost_readers.nastran.sections import DIMENSIONS
from fepost_readers.nastran.systems import Definition

# Each record opens with three words, of which the first two tell the card.
_SHELLS = {
    # key, the words that an entry may have, the first thickness, and the flag for relative ones
    "CQUAD4": ((2958, 51), (14, 15), 10, 9),
    "CQUADR": ((8009, 80), (14, 15), 10, 9),
    "CTRIA3": ((5959, 59), (13, 14), 10, 9),
    "CTRIAR": ((9200, 92), (13, 14), 10, 9),
    "CQUAD8": ((4701, 47), (17, 16, 18), 10, 16),
    "CTRIA6": ((4801, 48), (14, 13, 15), 10, 13),
}
_SYSTEMS = {"R": ((2101, 21), (1801, 18)), "C": ((2001, 20), (1701, 17)), "S": ((2201, 22), (1901, 19))}
_LINES = {"CROD": (3001, 30), "CONROD": (1601, 16), "CBAR": (2408, 24), "CBEAM": (5408, 54)}
_SKIPPED = {
    (7308, 73): ("CHEXA", 22), (4108, 41): ("CPENTA", 17), (5508, 55): ("CTETRA", 12), (17200, 172): ("CPYRAM", 16),
    (3101, 31): ("CSHEAR", 6), (3701, 37): ("CTUBE", 4), (4601, 46): ("CBEND", 13), (2608, 26): ("CBUSH", 14),
    (601, 6): ("CELAS1", 6), (701, 7): ("CELAS2", 8), (801, 8): ("CELAS3", 4), (901, 9): ("CELAS4", 4),
    (201, 2): ("CDAMP1", 6), (301, 3): ("CDAMP2", 6), (401, 4): ("CDAMP3", 4), (501, 5): ("CDAMP4", 4),
    (3901, 39): ("CVISC", 4), (1501, 15): ("CONM2", 13), (1908, 19): ("CGAP", 9), (5201, 52): ("PLOTEL", 3),
}  # fmt: skip
_NOT_ELEMENTS = {(5551, 49), (65535, 65535)}
_WITH_DECK = "Name the deck as well."


class _Geometry:
    def __init__(self, file: Op2File, name: str) -> None:
        self.file = file
        self.records: dict[tuple[int, int], list[Ints]] = defaultdict(list)
        self.wide = False
        for table in file.tables:
            if table.name.removesuffix("S") == name:
                for words in (file.read(record) for record in table.records if record.size > 3 * file.word):
                    self.records[int(words[0]), int(words[1])].append(words[3:])
                    self.wide |= words[2] == 1120001

    def place(self, name: str, _row: int = 0) -> str:
        return f"{self.file.path}, the {name} record"

    def words(self, key: tuple[int, int]) -> Ints:
        return np.concatenate([np.zeros(0, f"i{self.file.word}"), *self.records.get(key, [])])

    def entries(self, name: str, key: tuple[int, int], widths: Sequence[int], numbers: int = 1) -> Ints:
        """The record as rows, of the first width at which each row opens with so many plausible numbers."""
        words = self.words(key)
        for width in widths:
            if len(words) % width == 0:
                rows = words.reshape(-1, width)
                if ((rows[:, :numbers] > 0) & (rows[:, :numbers] < 500_000_000)).all():
                    return rows
        raise InputError(self.place(name), "its layout is not one that fepost knows.", _WITH_DECK)

    def reals(self, words: Ints) -> Floats:
        return self.file.reals(words).astype(float)

    def grids(self) -> Grids:
        wide = self.wide and self.file.word == 4
        rows = self.entries("GRID", (4501, 45), (11,) if wide else (8, 11))
        at = self.file.doubles(rows[:, 2:8]) if rows.shape[1] == 11 else self.reals(rows[:, 2:5])
        return Grids(rows[:, 0].astype(np.int64), rows[:, 1], at, rows[:, -3], partial(self.place, "GRID"))

    def systems(self) -> dict[int, Definition]:
        found = {}
        for shape, (by_points, by_grids) in _SYSTEMS.items():
            place = partial(self.place, f"CORD2{shape}")
            for row in self.entries(f"CORD2{shape}", by_points, (13, 22), 3):
                points = self.reals(row[4:]) if len(row) == 13 else self.file.doubles(row[4:])
                found[int(row[0])] = Definition(shape, place, int(row[3]), points=points.reshape(3, 3))
            for row in self.entries(f"CORD1{shape}", by_grids, (6,)):
                found[int(row[0])] = Definition(shape, partial(self.place, f"CORD1{shape}"), grids=row[3:])
        return found

    def shells(self, kind: str) -> ShellBlock:
        key, widths, first, flag = _SHELLS[kind]
        corners, count = SHELLS[kind]
        rows = self.entries(kind, key, widths, 2 + corners)
        given = self.reals(rows[:, first : first + corners])
        relative = rows[:, flag] if flag < rows.shape[1] else np.zeros(len(rows), int)
        ids, place = rows[:, 0].astype(np.int64), partial(self.place, kind)
        return ShellBlock(
            kind, ids, rows[:, 1], rows[:, 2 : 2 + count], place, np.where(given > 0, given, np.nan), relative
        )

    def line(self, kind: str, width: int, vector: int = 0) -> LineBlock:
        rows = self.entries(kind, _LINES[kind], (width,), 4)
        block = LineBlock(kind, rows[:, 0].astype(np.int64), rows[:, 1], rows[:, 2:4], partial(self.place, kind))
        if not vector:
            return block
        given = rows[:, vector : vector + 3]
        return stored_beams(block, rows[:, vector + 3], given[:, 0], self.reals(given), self.reals(rows[:, -6:]))

    def properties(self) -> dict[int, PropertyCard]:
        found: dict[int, PropertyCard] = {}
        for row in self.entries("PSHELL", (2302, 23), (11,)):
            real, place = self.reals(row), partial(self.place, "PSHELL")
            found[int(row[0])] = stored_shell(place, int(row[1]), int(row[3]), real[2], real[4], (real[8], real[9]))
        for number, thickness in self._laminates():
            found[number] = PropertyCard("PCOMP", None, partial(self.place, "PCOMP"), thickness)
        for row in self.entries("PROD", (902, 9), (6,)):
            found[int(row[0])] = self._uniform("PROD", row, Section(self.reals(row)[2]))
        for kind, key in (("PBARL", (9102, 91)), ("PBEAML", (9202, 92))):
            found |= {int(row[0]): self._library(kind, row) for row in self._listed(key)}
        # Where the solver has worked out a library section, its own values hold.
        for row in self.entries("PBAR", (52, 20), (19,)):
            real = self.reals(row)
            found[int(row[0])] = self._uniform("PBAR", row, Section(real[2], real[8:16].reshape(4, 2)))
        for row in self.entries("PBEAM", (5402, 54), (197,)):
            real, place = self.reals(row), partial(self.place, "PBEAM")
            stations = real[5:181].reshape(11, 16)[:, [1, 2, *range(8, 16)]]
            found[int(row[0])] = stored_beam(place, int(row[1]), stations, real[193:].reshape(2, 2))
        return found

    def _uniform(self, kind: str, row: Ints, section: Section) -> PropertyCard:
        """A property with the same section at both ends."""
        return PropertyCard(kind, int(row[1]), partial(self.place, kind), sections=(section, section))

    def _listed(self, key: tuple[int, int]) -> list[Ints]:
        """Entries of any length, each closed by -1."""
        words = self.words(key)
        return [entry[:-1] for entry in np.split(words, np.flatnonzero(words == -1) + 1) if len(entry) > 7]

    def _library(self, kind: str, row: Ints) -> PropertyCard:
        card = self._uniform(kind, row, Section(np.nan))
        shape, real = self.file.text(row[4:6]).decode("latin-1").strip(), self.reals(row)
        count = DIMENSIONS.get(shape, len(row))
        if len(row) == 7 + count:
            return with_library_sections(card, shape, [(0.0, real[6:-1].tolist())])
        if len(row) < 9 + count:
            return card
        first, *others = real[6 : 6 + (len(row) - 6) // (count + 3) * (count + 3)].reshape(-1, count + 3)
        later = [(float(at[1]), np.where(at[2:-1] > 0, at[2:-1], np.nan).tolist()) for at in others]
        return with_library_sections(card, shape, [(0.0, first[2:-1].tolist()), *later])

    def _laminates(self) -> list[tuple[int, float]]:
        words, found = self.words((2706, 27)), []
        while len(words) >= 8:
            plies = abs(int(words[1]))
            total = self.reals(words[8 : 8 + 4 * plies])[1::4].sum()
            found.append((int(words[0]), total * (2 if words[1] < 0 else 1)))
            words = words[8 + 4 * plies :]
        words = self.words((15006, 150))
        while len(words) >= 8:
            plies = int(np.argmax(np.append(words[8::5], -1) == -1))
            found.append((int(words[0]), self.reals(words[8 : 8 + 5 * plies])[2::5].sum()))
            words = words[13 + 5 * plies :]
        return found

    def materials(self) -> dict[int, Material]:
        others = [*self.entries("MAT2", (203, 2), (17, 23))[:, 0], *self.entries("MAT8", (2503, 25), (19,))[:, 0]]
        found = {int(number): Material(int(number)) for number in others if number < 100_000_000}
        for row in self.entries("MAT1", (103, 1), (12,)):
            found[int(row[0])] = Material(int(row[0]), "", self.reals(row)[1], self.reals(row)[3])
        return found


def read_geometry(path: Path) -> Mesh | None:
    """The OP2's own mesh, if it carries grids, elements and properties."""
    file = Op2File(path)
    data, elements, cards = _Geometry(file, "GEOM1"), _Geometry(file, "GEOM2"), _Geometry(file, "EPT")
    if (4501, 45) not in data.records or not elements.records or not cards.records:
        return None
    plain = elements.entries("CONROD", _LINES["CONROD"], (8,), 4)
    place = partial(elements.place, "CONROD")
    rods, rod_properties = conrods(
        plain[:, 0].astype(np.int64), plain[:, 1:3], plain[:, 3], elements.reals(plain[:, 4]), place
    )
    lines = [elements.line("CROD", 4), rods, elements.line("CBAR", 16, 4), elements.line("CBEAM", 18, 6)]
    known = {*(entry[0] for entry in _SHELLS.values()), *_LINES.values(), *_SKIPPED, *_NOT_ELEMENTS}
    skipped = {name: count for key, (name, width) in _SKIPPED.items() if (count := len(elements.words(key)) // width)}
    bulk = Bulk(
        data.grids(),
        data.systems(),
        [block for kind in _SHELLS if len((block := elements.shells(kind)).ids)],
        [block for block in lines if len(block.ids)],
        cards.properties() | rod_properties,
        _Geometry(file, "MPT").materials(),
        skipped,
    )
    if unknown := sorted(set(elements.records) - known):
        reason = f"its GEOM2 records {listed(key[0] for key in unknown)} hold elements that fepost does not know."
        bulk.warnings.append(Note(str(path), f"{reason} They are left out; with the deck they would be counted."))
    return assemble(bulk)


def solved_nodes(file: Op2File) -> Nodes | None:
    """The grids that the results were solved with, where the file has them in a known layout."""
    data = _Geometry(file, "GEOM1")
    try:
        return Nodes(data.grids(), data.systems()) if (4501, 45) in data.records else None
    except InputError:
        return None
