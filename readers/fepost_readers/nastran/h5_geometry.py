"""The mesh that an MSC HDF5 file carries under NASTRAN/INPUT."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from fepost.arrays import Floats, Ints
from fepost.errors import InputError, Note
from fepost.model.mesh import Material, Mesh, Section
from fepost_readers.nastran.assembly import assemble
from fepost_readers.nastran.bulk import (
    CONNECTORS,
    OTHER_STRUCTURE,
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
from fepost_readers.nastran.h5_file import H5File, Records
from fepost_readers.nastran.properties import UNKNOWN_SECTIONS
from fepost_readers.nastran.sections import DIMENSIONS
from fepost_readers.nastran.systems import Definition

_INPUT = "NASTRAN/INPUT/"
_BLANK = 1.7368e-18
"""What stands for a real that the card leaves blank: four spaces, read as a number."""
_POINTS = "C1 C2 D1 D2 E1 E2 F1 F2"


def _columns(rows: Records, fields: str) -> Floats:
    """The fields side by side."""
    return np.column_stack([rows[name] for name in fields.split()])


class _Input:
    def __init__(self, file: H5File) -> None:
        self.file = file

    def read(self, table: str, fields: str) -> Records:
        return self.file.read(_INPUT + table, *fields.split())

    def place(self, table: str) -> Callable[..., str]:
        return lambda *_: f"{self.file.path}, {_INPUT}{table}"

    def under(self, group: str) -> dict[str, str]:
        """Each kind of card in a group, with the table that has a row for each card."""
        names = (name.removeprefix(_INPUT) for name in self.file.tables if name.startswith(f"{_INPUT}{group}/"))
        return {name.split("/")[1]: name for name in names if name.count("/") == 1 or name.endswith("/IDENTITY")}

    def grids(self) -> Grids:
        rows = self.read("NODE/GRID", "ID CP X CD")
        return Grids(rows["ID"], rows["CP"], rows["X"].astype(float), rows["CD"], self.place("NODE/GRID"))

    def systems(self) -> dict[int, Definition]:
        found, points = {}, "A1 A2 A3 B1 B2 B3 C1 C2 C3"
        for shape in "RCS":
            rows = self.read(table := f"COORDINATE_SYSTEM/CORD2{shape}", f"CID RID {points}")
            for row, at in zip(rows, _columns(rows, points), strict=True):
                found[int(row["CID"])] = Definition(shape, self.place(table), int(row["RID"]), at.reshape(3, 3))
            rows = self.read(table := f"COORDINATE_SYSTEM/CORD1{shape}", "CID G1 G2 G3")
            for row in _columns(rows, "CID G1 G2 G3").astype(np.int64):
                found[int(row[0])] = Definition(shape, self.place(table), grids=row[1:])
        return found

    def shells(self, kind: str) -> ShellBlock:
        rows = self.read(table := f"ELEMENT/{kind}", "EID PID G T TFLAG")
        given = np.where(rows["T"] > 1.1 * _BLANK, rows["T"], np.nan)
        return ShellBlock(kind, rows["EID"], rows["PID"], rows["G"], self.place(table), given, rows["TFLAG"])

    def rods(self) -> LineBlock:
        rows = self.read("ELEMENT/CROD", "EID PID G")
        return LineBlock("CROD", rows["EID"], rows["PID"], rows["G"], self.place("ELEMENT/CROD"))

    def beams(self, kind: str, flag: str, toward: str, vector: str, offsets: str) -> LineBlock:
        rows = self.read(table := f"ELEMENT/{kind}", f"EID PID GA GB {flag} {toward} {vector} {offsets}")
        block = LineBlock(kind, rows["EID"], rows["PID"], np.column_stack([rows["GA"], rows["GB"]]), self.place(table))
        return stored_beams(block, rows[flag], rows[toward], _columns(rows, vector), _columns(rows, offsets))

    def properties(self) -> dict[int, PropertyCard]:
        found: dict[int, PropertyCard] = {}
        for kind, table in self.under("PROPERTY").items():
            if kind in ("PBARL", "PBEAML", "PBCOMP", "PBRSECT", "PBMSECT"):
                stations = self._dimensions(kind)
                for row in self.read(table, "PID MID"):
                    card = PropertyCard(kind, int(row["MID"]), self.place(table), sections=UNKNOWN_SECTIONS)
                    found[int(row["PID"])] = _library(card, row, stations(row))
        for kind, points in (("PROD", ""), ("PBAR", _POINTS)):
            for row in self.read(table := f"PROPERTY/{kind}", f"PID MID A {points}"):
                ends = (Section(float(row["A"]), np.array([row[name] for name in points.split()]).reshape(-1, 2)),) * 2
                found[int(row["PID"])] = PropertyCard(kind, int(row["MID"]), self.place(table), sections=ends)
        for row in self.read("PROPERTY/PBEAM", f"PID MID A XXB N1A N2A N1B N2B {_POINTS}"):
            found[int(row["PID"])] = _beam(row, self.place("PROPERTY/PBEAM"))
        # The solver adds a PSHELL for each laminate.
        for row in self.read("PROPERTY/PSHELL", "PID MID1 T MID2 BK Z1 Z2"):
            z1, z2 = (np.nan if abs(row[z] / _BLANK - 1) < 1e-3 else float(row[z]) for z in ("Z1", "Z2"))
            found[int(row["PID"])] = stored_shell(
                self.place("PROPERTY/PSHELL"), int(row["MID1"]), int(row["MID2"]), row["T"], row["BK"], (z1, z2)
            )
        return found

    def _dimensions(self, kind: str) -> Callable[[Records], list[tuple[float, Floats]]]:
        """A function that gives each station's distance and dimensions; none if the layout is unknown."""

        def has(table: str, fields: str) -> bool:
            return self.file.has(f"{_INPUT}PROPERTY/{kind}/{table}", *fields.split())

        def part(values: Records, row: Records, name: str) -> Records:
            return values[row[f"{name}_POS"] :][: row[f"{name}_LEN"]]

        if has("IDENTITY", "TYPE INFO_POS INFO_LEN") and has("INFO", "VALUE"):
            values = self.read(f"PROPERTY/{kind}/INFO", "VALUE")["VALUE"]
            return lambda row: [(0.0, part(values, row, "INFO"))]
        if has("IDENTITY", "TYPE SECTION_POS SECTION_LEN") and has("SECTION", "RDIST DIMS_POS DIMS_LEN"):
            stations = self.read(f"PROPERTY/{kind}/SECTION", "")
            values = self.read(f"PROPERTY/{kind}/DIMS", "DIM")["DIM"]
            return lambda row: [(float(at["RDIST"]), part(values, at, "DIMS")) for at in part(stations, row, "SECTION")]
        return lambda _: []

    def materials(self) -> dict[int, Material]:
        others = [
            number for kind in ("MAT2", "MAT8") for number in self.read(f"MATERIAL/{kind}", "MID")["MID"].tolist()
        ]
        found = {number: Material(number) for number in others if number < 100_000_000}
        rows = self.read("MATERIAL/MAT1", "MID E NU")[["MID", "E", "NU"]].tolist()
        return found | {number: Material(number, "", youngs, poissons) for number, youngs, poissons in rows}


def _library(card: PropertyCard, row: Records, stations: list[tuple[float, Floats]]) -> PropertyCard:
    shape = bytes(row["TYPE"]).decode("latin-1").strip() if stations else ""
    if shape not in DIMENSIONS or any(len(sizes) - DIMENSIONS[shape] not in (0, 1) for _, sizes in stations):
        return card
    first, *others = (sizes[: DIMENSIONS[shape]] for _, sizes in stations)
    later = [np.where(sizes > 1e-15, sizes, np.nan).tolist() for sizes in others]
    positions = [position for position, _ in stations[1:]]
    return with_library_sections(card, shape, [(0.0, first.tolist()), *zip(positions, later, strict=True)])


def _beam(row: Records, place: Callable[[], str]) -> PropertyCard:
    if len({np.shape(row[name]) for name in f"A XXB {_POINTS}".split()}) > 1 or not np.size(row["A"]) > 1:
        return PropertyCard("PBEAM", int(row["MID"]), place, sections=UNKNOWN_SECTIONS)
    centroids = _columns(row, "N1A N2A N1B N2B").reshape(2, 2)
    return stored_beam(place, int(row["MID"]), _columns(row, f"XXB A {_POINTS}"), centroids)


def read_geometry(path: Path) -> Mesh | None:
    """The file's own mesh, if it carries grids and elements."""
    data = _Input(H5File(path))
    elements = data.under("ELEMENT")
    if "GRID" not in data.under("NODE") or not elements:
        return None
    plain = data.read("ELEMENT/CONROD", "EID G1 G2 MID A")
    ends = np.column_stack([plain["G1"], plain["G2"]])
    rods, rod_properties = conrods(plain["EID"], ends, plain["MID"], plain["A"], data.place("ELEMENT/CONROD"))
    lines = [data.rods(), rods]
    if "CBAR" in elements:
        lines.append(data.beams("CBAR", "FLAG", "GO", "X1 X2 X3", "W1A W2A W3A W1B W2B W3B"))
    if "CBEAM" in elements:
        lines.append(data.beams("CBEAM", "F", "G0", "X", "WA WB"))
    others = (OTHER_STRUCTURE | CONNECTORS) & elements.keys()
    bulk = Bulk(
        data.grids(),
        data.systems(),
        [block for kind in SHELLS if len((block := data.shells(kind)).ids)],
        [block for block in lines if len(block.ids)],
        data.properties() | rod_properties,
        data.materials(),
        {kind: data.file.tables[_INPUT + elements[kind]][0] for kind in others},
    )
    if any(card.kind in ("PBARL", "PBEAML") for card in bulk.properties.values()):
        reason = (
            "the way that its PBARL and PBEAML sections are read is not verified against a solver's own file. "
            "Name the deck as well, to take them from there."
        )
        bulk.warnings.append(Note(str(path), reason))
    return assemble(bulk)


def solved_grids(file: H5File) -> tuple[Ints, Floats] | None:
    """Those of the grids that the results were solved with that are given in the basic system."""
    try:
        grids = _Input(file).grids()
    except InputError:
        return None
    return grids.ids[grids.system == 0], grids.coordinates[grids.system == 0]
