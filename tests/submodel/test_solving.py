"""Submodels of a solved double bottom: sharing, keeping, and each reason for no verdict."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from example_models.decks import card
from fepost.geometry.topology import Topology
from fepost.model.model import SolvedModel
from fepost.model.reading import read
from fepost.submodel import pieces
from fepost.submodel.inputs import ParentResults
from fepost.submodel.parts import Cutter
from fepost.submodel.records import SubmodelError
from fepost.submodel.solving import Refused, Site, Solved, Submodels
from tests.support.double_bottom import KNUCKLE, adding, files, without

CASES = [0, 1, 2]
RAYS = np.array([[KNUCKLE["direction"], KNUCKLE["normal"]]])


@pytest.fixture
def model(tmp_path):
    return read(*files(tmp_path), units="N-mm")


def node_at(model, at):
    return int(np.argmin(np.abs(model.mesh.xyz - at).sum(axis=1)))


def knuckle(model, x=6400.0):
    return Site(node_at(model, [x, 6400, 1800]), 50.0, rays=RAYS)


def solved(model, sites, folder=None):
    return list(Submodels(Topology(model.mesh), model, folder).solve(sites, CASES))


def reason(model):
    with pytest.raises(SubmodelError) as caught:
        Submodels(Topology(model.mesh), model).whole(knuckle(model), CASES)
    return str(caught.value)


def test_the_fine_mesh_carries_the_parents_whole_load(model):
    submodel, differences = Submodels(Topology(model.mesh), model).whole(knuckle(model), CASES)
    assert differences.max() < 0.04

    def resultant(mesh, loads, among):
        corners = mesh.corners(loads.shells)
        areas = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]) / 2
        return (loads.pressures.mean(axis=1) * np.isin(loads.shells, among)) @ areas

    fine = resultant(submodel.mesh, submodel.loads()[0], np.arange(len(submodel.mesh.shells)))
    assert abs(fine[2]) > 1e5
    assert fine == pytest.approx(resultant(model.mesh, model.loads(0), submodel.part.parent.shells), abs=1.0)


def test_a_shared_submodel_gives_each_detail_the_stresses_of_its_own(model):
    sites = [knuckle(model, 3200.0), knuckle(model, 9600.0)]
    (shared,), (alone,) = solved(model, sites), solved(model, sites[1:])
    assert [member.site for member in shared.members] == [0, 1]
    together, by_itself = shared.solution.stress[1], alone.solution.stress[0]
    traces = [np.sort(np.abs(stress[..., 0] + stress[..., 1]), axis=1) for stress in (together, by_itself)]
    assert traces[0] == pytest.approx(traces[1], abs=0.01 * float(traces[1].max()))
    assert shared.solution.differences[1] == pytest.approx(alone.solution.differences[0], abs=1e-3)


def test_very_many_load_cases_give_the_stresses_of_a_few(model):
    """With more cases than stresses, the solver takes another way."""
    site = knuckle(model)
    (few,) = solved(model, [site])
    times = 2 * len(few.solution.shells) + 1
    repeated = {Path(f"{number}.op2"): model.source(0) for number in range(times)}
    (many,) = solved(SolvedModel(model.mesh, repeated, model.files, model.units), [site])
    assert many.solution.stress.shape[1] > 6 * len(few.solution.shells)
    for name, slack in (("stress", 1e-4), ("differences", 1e-9)):
        expected = np.concatenate([getattr(few.solution, name)] * times, axis=1)
        assert getattr(many.solution, name) == pytest.approx(expected, abs=slack)


def test_a_kept_submodel_is_reused_until_an_input_changes_or_its_file_is_damaged(model, tmp_path):
    folder, site = tmp_path / "kept", knuckle(model)
    (first,), (second,) = solved(model, [site], folder), solved(model, [site], folder)
    assert (first.reused, first.kept, second.reused) == (False, True, True)
    assert np.array_equal(first.solution.stress, second.solution.stress)
    (path,) = folder.iterdir()
    path.write_bytes(path.read_bytes()[:-200])
    assert not solved(model, [site], folder)[0].reused
    for edit in (("   -0.06", "  -0.061"), (" 300.000", " 301.000"), ("206000.", "205000.")):
        changed = read(*files(tmp_path, lambda deck, edit=edit: deck.replace(*edit)), units="N-mm")
        assert not solved(changed, [site], folder)[0].reused


def test_a_fault_in_one_submodel_costs_only_itself(model, monkeypatch):
    real = pieces.Submodel

    def faulty(part, inputs, size, *more):
        return real(part, inputs, size, *more) if size == 50 else [][0]

    monkeypatch.setattr(pieces, "Submodel", faulty)
    found = solved(model, [replace(knuckle(model), size=40.0), knuckle(model)])
    assert [type(one) for one in found] == [Refused, Solved]


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (without("PLOAD4         1"), "in load case 1, "),
        (lambda deck: deck.replace("   -0.06", "  -0.048"), "misses the model's"),
        (adding(card("RBE2", 9001, 81, 123456, 80)), r"rigid element.*\(RBE2\)"),
        (adding(card("CELAS2", 9001, 1e3, 81, 1, 80, 1)), r"spring \(CELAS2\)"),
        (adding(card("FORCE", 3, 81, 0, 1e5, 0.0, 0.0, 1.0)), "in load case 3, a point load acts"),
        (
            lambda deck: adding(card("TEMPD", 7, 80.0))(deck.replace("  LOAD = 2", "  LOAD = 2\n  TEMP(LOAD) = 7")),
            "in load case 2, a load or temperature that fepost does not read",
        ),
    ],
)
def test_what_a_submodel_would_miss_is_a_reason(tmp_path, edit, words):
    model = read(*files(tmp_path, edit), units="N-mm")
    with pytest.raises(SubmodelError, match=words):
        Submodels(Topology(model.mesh), model).whole(knuckle(model), CASES)


def test_a_rod_that_ends_at_the_detail_is_a_reason(tmp_path):
    rod = card("PROD", 900, 1, 500.0), card("CROD", 9001, 900, 81, 80)
    model = read(*files(tmp_path, adding(*rod)), units="N-mm")
    (refused,) = solved(model, [knuckle(model)])
    assert "false peak" in refused.reason


def test_unknown_rotations_and_unknown_loads_are_reasons(model, monkeypatch):
    monkeypatch.setattr(model, "loads", lambda case: None)
    assert "the loads are not known" in reason(model)
    monkeypatch.setattr(model, "rotation", lambda case, nodes: np.full((len(nodes), 3), np.nan))
    assert "no rotations" in reason(model)


def test_a_meaningless_rotation_about_a_flat_plates_normal_is_not_used(model, monkeypatch):
    topology, node = Topology(model.mesh), node_at(model, [7200, 6400, 600])
    turn = np.array([1e-3, -2e-3, 3e-3])
    monkeypatch.setattr(model, "displacement", lambda case, nodes: np.cross(turn, model.mesh.xyz[nodes]))
    monkeypatch.setattr(model, "rotation", lambda case, nodes: turn + np.outer(nodes == node, [0.01, 4000, 0]))
    cutter = Cutter(topology)
    part = cutter.part(knuckle(model).node)
    assert node in part.parent.nodes
    parent = ParentResults(topology, model, cutter, [part])
    rotations = parent.inputs([parent.rows(part)]).values[: 6 * len(part.cut.nodes)].T.reshape(-1, 6)[:, 3:]
    assert np.abs(rotations - turn).max() < 1e-8
