"""Past each limit of docs/limits.md the refusal comes before the memory goes."""

import base64
import lzma
import struct
import sys
import zipfile
import zlib

import h5py
import numpy as np
import pytest

import fepost
from fepost.formats import includes
from fepost.model import reading
from tests.support.abaqus_decks import PLAIN as INP
from tests.support.fuzz import cap_memory
from tests.support.nastran_files import DECK as BDF

DECKS = [(BDF, "INCLUDE '{}'\n", "$"), (INP, "*INCLUDE, INPUT={}\n", "**")]


@pytest.fixture(autouse=True)
def caps():
    """Three quarters of a gigabyte more, and a minute of processor time, where the system can hold us to them."""
    if sys.platform != "linux":
        yield
        return
    import resource
    import signal

    def hang(*_):
        pytest.fail("it does not end")

    import scipy.linalg  # noqa: F401  # its threads take their memory when it loads

    memory, handler = resource.getrlimit(resource.RLIMIT_AS), signal.signal(signal.SIGPROF, hang)
    cap_memory(3 << 28)
    signal.setitimer(signal.ITIMER_PROF, 60)
    yield
    signal.setitimer(signal.ITIMER_PROF, 0)
    signal.signal(signal.SIGPROF, handler)
    resource.setrlimit(resource.RLIMIT_AS, memory)


def read(folder, text):
    (folder / "deck").write_bytes(text if isinstance(text, bytes) else text.encode())
    return reading.read(folder / "deck")


def refused(message):
    return pytest.raises(fepost.InputError, match=message)


@pytest.mark.parametrize(("deck", "line", "comment"), DECKS, ids=["nastran", "abaqus"])
def test_includes(tmp_path, monkeypatch, deck, line, comment):
    def nested(depth, times, last=""):
        for level in range(1, depth + 1):
            (tmp_path / str(level)).write_text(line.format(level + 1) * times if level < depth else last)
        return read(tmp_path, deck + line.format(1))

    assert len(nested(50, 1).mesh.shells) == 2
    with refused("more than 50 includes deep"):
        nested(51, 1)
    with refused("includes itself"):
        nested(3, 1, line.format(2))
    with refused("more than 10000 includes"):
        nested(40, 2)
    with refused("is missing"):
        nested(1, 1, line.format("x" * 5000))
    monkeypatch.setattr(includes, "MAX_REPEATED", 1 << 22)
    with refused("repeats over"):
        nested(8, 2, comment + "x" * (1 << 20))


@pytest.mark.parametrize("cards", ["=9999999\n", "=900000\n=900000\n", f"SET1,9{',1' * 5000}\n=,*1,==\n=900000\n"])
def test_replication(tmp_path, cards):
    with refused("more than 1000000 cards"):
        read(tmp_path, BDF + "GRID,5\n=,*1\n" + cards)


def test_ranges_of_any_length_cost_only_what_the_mesh_has(tmp_path):
    sets = "CEND\nSET 1 = 1 THRU 999999999999 BY 2\nSET 2 = 1 THRU 99999999 EXCEPT 1\nBEGIN BULK\n"
    assert [one.shells.tolist() for one in read(tmp_path, sets + BDF).mesh.sets] == [[0], [1]]
    mesh = read(tmp_path, INP + "*ELSET, ELSET=EVEN, GENERATE\n2, 999999998, 2\n").mesh
    assert mesh.sets[-1].shells.tolist() == [1]


@pytest.mark.parametrize(
    "keyword",
    [
        "*ELGEN\n1, 9999, 1, 1, 9999, 1, 9999",
        "*NODE\n900000000, 5.\n*NGEN\n1, 900000000",
        "*NSET, NSET=A\n1\n*NFILL\nA, A, 900000000, 1",
        "*NSET, NSET=A\n1\n*NCOPY, OLD SET=A, CHANGE NUMBER=9, SHIFT, MULTIPLE=90000000\n1.",
    ],
)
def test_generation(tmp_path, keyword):
    with refused("more than 5000000"):
        read(tmp_path, INP + keyword)


@pytest.mark.parametrize(("name", "module"), [("ZLib", zlib), ("LZMA", lzma)])
def test_a_vtu_that_unpacks_to_far_more_than_its_size(tmp_path, name, module):
    block, count = module.compress(bytes(1 << 20)), 600
    header = struct.pack(f"<{count + 3}I", count, 1 << 20, 0, *[len(block)] * count)
    data = (base64.b64encode(header) + base64.b64encode(block * count)).decode()
    text = (
        f'<VTKFile type="UnstructuredGrid" compressor="vtk{name}DataCompressor"><UnstructuredGrid>'
        '<Piece NumberOfPoints="{}" NumberOfCells="0"><Points><DataArray type="Float64" format="binary">{}</DataArray>'
        "</Points></Piece></UnstructuredGrid></VTKFile>"
    )
    for points, content in ((4, data), (10**12, "")):
        with refused("unpacks"):
            read(tmp_path, text.format(points, content))


def test_a_workbook_that_unpacks_to_far_more_than_its_size(tmp_path):
    book = zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=4)
    with book:
        book.writestr("[Content_Types].xml", "")
        book.writestr("xl/worksheets/sheet1.xml", bytes(90 << 20))
    (tmp_path / "deck").write_text(BDF)
    with refused("unpacks"):
        reading.read(tmp_path / "deck", tmp_path / "big.xlsx")


def test_hdf5_arrays_that_claim_terabytes(tmp_path):
    with h5py.File(tmp_path / "msc.h5", "w") as file:
        file.create_dataset("NASTRAN/RESULT/DOMAINS", (10**11,), [("ID", "i8")], chunks=(1000,))
    with refused("claims"):
        reading.read(tmp_path / "msc.h5")
    item = '<DataItem Format="HDF" Dimensions="4 3">msc.h5:/NASTRAN/RESULT/DOMAINS</DataItem>'
    with refused("claims"):
        read(tmp_path, f'<Xdmf Version="3.0"><Domain><Grid><Geometry>{item}</Geometry></Grid></Domain></Xdmf>')
    (tmp_path / "deck").write_text(BDF)
    fepost.convert(tmp_path / "deck", output=tmp_path / "store.h5", units="N-mm")
    with h5py.File(tmp_path / "store.h5", "r+") as file:
        del file["mesh/xyz"]
        file.create_dataset("mesh/xyz", (10**11, 3), float, chunks=(1000, 3))
    with refused("claims"):
        reading.read(tmp_path / "store.h5")


def test_combinations_that_circle_nest_or_double(demo):
    def check(depth, last):
        cases = {f"C{n}": {"sum": {f"C{n + 1}": 0.5, f"c{n + 1}": 0.5}} for n in range(depth)}
        model = {"mesh": demo.with_name("bracket.bdf"), "results": demo.with_name("bracket.op2"), "units": "N-mm"}
        tables = {"material": {"yield_stress": 315}, "yielding": {"rules": "abs-2018", "cases": ["C0"]}}
        return fepost.run({"model": model, "case": cases | {f"C{depth}": {"sum": {last: 1}}}, **tables})

    assert check(45, "1").combinations["C0"] == {"sum": {"1": 1.0}}
    for depth, last in ((3, "C0"), (2000, "1")):
        with refused("made of one another, or nest over 50 deep"):
            check(depth, last)


def test_jobs_that_include_too_much_or_hold_endless_numbers(tmp_path):
    for level in range(120):
        (tmp_path / f"{level}.toml").write_text(f'include = ["{level + 1}.toml", "{level + 1}.toml"]')
    for text, message in (
        ('include = "0.toml"', "more than 100"),
        (f'include = "{"x" * 5000}"', "is missing"),
        (f"[ship]\nlength = {'9' * 5000}", "not valid TOML"),
        ("[case.A]\nsum = { Green sea = 1.0 }", "spaces in quotes"),
        ("a = " + "[" * 5000, "not valid TOML"),
        ('[group.a]\nmesh_size = "1e999999999"', "mesh_size"),
    ):
        (tmp_path / "job.toml").write_text(text)
        with refused(message):
            fepost.load_job(tmp_path / "job.toml")


@pytest.mark.parametrize("space", [b"\xa0", b"\xc2\xa0"])
def test_no_break_spaces_hide_nothing(tmp_path, space):
    deck = (
        b"CEND\nSET 5 = 2\nBEGIN BULK\n$ \xd0\xa0\xc3\xa0\n"
        + BDF.encode()
        + b"CROD    9       3       1       2\nPROD,3,1,5."
    )
    mesh = read(tmp_path, deck.replace(b" ", space)).mesh
    assert (len(mesh.lines), mesh.sets[0].id, mesh.materials[0].name) == (1, 5, "Рà")
    assert np.array_equal(read(tmp_path, INP.encode().replace(b" ", space)).mesh.xyz, read(tmp_path, INP).mesh.xyz)
