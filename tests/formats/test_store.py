"""fepost's own store."""

import json
import shutil
import tracemalloc
from dataclasses import replace
from pathlib import Path

import h5py
import numpy as np
import pytest

import fepost
from fepost.api.files import convert
from fepost.formats.store import write_store
from fepost.model import reading
from fepost.model.mesh import Numbering, Shells, SolverOutput
from fepost.model.model import SolvedModel
from fepost.model.results import LoadCase
from tests.support import paths
from tests.support.small_model import Counting, assert_is_the_small_model, small_mesh, small_model

KEPT = paths.DATA / "store-format-1.h5"


@pytest.fixture
def store(tmp_path):
    return Path(shutil.copy(KEPT, tmp_path / "model.h5"))


def test_a_store_of_the_first_format_still_opens():
    """Never write this file again: it stands for the stores that users have."""
    assert_is_the_small_model(reading.read(KEPT))


def test_a_store_keeps_everything(tmp_path):
    write_store(small_model(), "kN-m", tmp_path / "any name")
    assert_is_the_small_model(reading.read(tmp_path / "any name"))


def test_a_store_is_in_its_own_units_and_no_others(store, cli):
    model = reading.read(store, units="KN m")
    assert model.mesh.shells.thickness.tolist() == [12, 20, 22]
    assert model.shell_stress(0, np.array([0]))[0, 0, 0] == pytest.approx(1.0)
    job = store.with_name("job.toml")
    job.write_text('[model]\nmesh = "model.h5"\nunits = "N-mm"\n[yielding]\nrules = "abs-2018"')
    status, _, message = cli("run", job)
    assert (status, "is in kN-m, not in N-mm" in message) == (2, True)
    assert cli("convert", store, "--units", "N-m", "-o", store.with_name("again.h5"))[0] == 2
    assert cli("convert", store, "-o", store.with_name("again.h5"))[0] == 0


def many_shells(count, cases):
    zeros = np.zeros(count, int)
    shells = Shells(Numbering(np.arange(count)), np.tile([0, 1, 2, 3], (count, 1)), zeros, zeros, np.ones(count))
    mesh = replace(small_mesh(), shells=shells, output=SolverOutput())
    return small_model(mesh, Counting(tuple(LoadCase(str(case)) for case in range(cases))))


def test_any_rows_come_in_the_order_asked_for(tmp_path):
    model = many_shells(140_000, 1)
    write_store(model, "N-mm", tmp_path / "many.h5")
    stored, random = reading.read(tmp_path / "many.h5"), np.random.default_rng(1)
    for rows in (np.arange(140_000), np.arange(0), *(random.integers(140_000, size=size) for size in (1, 30, 9000))):
        assert np.array_equal(stored.shell_stress(0, rows), model.shell_stress(0, rows))


def test_a_store_that_is_kept_open_gives_the_same_and_is_closed_after(store):
    model = reading.read(store)
    shells, files = np.arange(len(model.mesh.shells)), len(h5py.h5f.get_obj_ids(types=h5py.h5f.OBJ_FILE))
    with model.kept_open():
        assert len(h5py.h5f.get_obj_ids(types=h5py.h5f.OBJ_FILE)) == files + 1
        stresses = [model.shell_stress(case, shells) for case in (0, 1, 0)]
    assert len(h5py.h5f.get_obj_ids(types=h5py.h5f.OBJ_FILE)) == files
    assert np.array_equal(stresses, [model.shell_stress(case, shells) for case in (0, 1, 0)], equal_nan=True)


def test_memory_does_not_grow_with_the_cases(tmp_path):
    def peak(cases):
        model = many_shells(5000, cases)
        tracemalloc.start()
        write_store(model, "N-mm", tmp_path / "many.h5")
        stored = reading.read(tmp_path / "many.h5")
        for case in range(cases):
            stored.shell_stress(case, np.arange(5000))
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    assert peak(120) < peak(12) + 0.3 * 108 * 5000 * 24


def newer(file):
    file.attrs["format"] = 3


def linked(file):
    del file["mesh/xyz"]
    file["mesh/xyz"] = h5py.ExternalLink(str(KEPT), "mesh/xyz")


def linked_group(file):
    del file["results"]
    file["results"] = h5py.ExternalLink(str(KEPT), "results")


def external(file):
    del file["mesh/xyz"]
    file.create_dataset("mesh/xyz", (7, 3), float, external=[(str(KEPT), 0, 168)])


def virtual(file):
    layout = h5py.VirtualLayout((7, 3), float)
    layout[:] = h5py.VirtualSource(str(KEPT), "mesh/xyz", (7, 3))
    del file["mesh/xyz"]
    file.create_virtual_dataset("mesh/xyz", layout)


def hollow(file):
    del file["mesh/xyz"]
    file.create_dataset("mesh/xyz", (10**12, 3), float, chunks=(100, 3))


def astray(file):
    file["mesh/shells/nodes"][0, 0] = 7


def mistyped(file):
    data = json.loads(file["mesh.json"][...].tobytes()) | {"materials": [{"id": "one"}]}
    del file["mesh.json"]
    file["mesh.json"] = np.frombuffer(json.dumps(data).encode(), np.uint8)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (newer, "a newer fepost wrote this file, in format 3"),
        (linked, "is a link"),
        (linked_group, "is a link"),
        (external, "another file"),
        (virtual, "another file"),
        (hollow, "claims more data"),
        (astray, "does not have"),
        (mistyped, "damaged"),
    ],
)
def test_a_store_that_cannot_be_trusted_is_refused(store, change, words):
    with h5py.File(store, "r+") as file:
        change(file)
    with pytest.raises(fepost.InputError, match=words):
        reading.read(store).shell_stress(0, np.array([0]))


def test_a_cut_or_damaged_store_is_refused(store):
    whole = store.read_bytes()
    with h5py.File(store) as file:
        chunk = file["results/shell_stress"].id.get_chunk_info(0)
        data = file["results/shell_stress"].id.read_direct_chunk(chunk.chunk_offset)[1]
    at = whole.index(data) + 10
    for damaged in (whole[:100], whole[:-50], whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :]):
        store.write_bytes(damaged)
        with pytest.raises(fepost.InputError, match="cut short or damaged"):
            reading.read(store).shell_stress(0, np.array([0]))


def test_a_store_that_changes_under_a_model_is_refused(store):
    model = reading.read(store)
    write_store(many_shells(3, 9), "kN-m", store)
    with pytest.raises(fepost.InputError, match="changed while"):
        model.shell_stress(0, np.array([0]))


def test_a_store_goes_with_its_own_deck_only(demo, store):
    deck, own = demo.with_name("bracket.bdf"), demo.with_name("own.h5")
    convert(deck, demo.with_name("bracket.op2"), units="N-mm", output=own)
    assert reading.read(own, deck).cases == reading.read(own).cases
    with pytest.raises(fepost.InputError, match="another mesh"):
        reading.read(deck, store)


def test_convert_loses_no_file(demo, store, cli, monkeypatch):
    sources, before = [demo.with_name("bracket.bdf"), demo.with_name("bracket.op2")], store.read_bytes()
    foreign = demo.with_name("solver.h5")
    foreign.write_bytes(b"\x89HDF")
    assert "is not a store" in cli("convert", *sources, "--units", "N-mm", "-o", foreign)[2]
    assert "one of the files" in cli("convert", store, "-o", store)[2]
    assert "--units is not given" in cli("convert", *sources, "-o", store)[2]
    assert ".h5 or .vtu" in cli("convert", store, "-o", demo)[2]

    def full_disk(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(SolvedModel, "displacement", full_disk)
    assert "No space left" in cli("convert", *sources, "--units", "N-mm", "-o", store)[2]
    assert store.read_bytes() == before
    assert not list(store.parent.glob(".*"))


def test_convert_warns_of_units_that_do_not_fit_steel(demo, cli):
    _, printed, _ = cli("convert", demo.with_name("bracket.bdf"), "--units", "N-m", "-o", demo.with_name("mesh.h5"))
    assert "Check the units" in printed
