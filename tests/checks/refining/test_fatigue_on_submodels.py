"""Named hot spots and screening with [refine], on a coarse double bottom."""

import json

import numpy as np
import pytest

import fepost
from example_models.decks import card
from fepost.submodel import pieces
from tests.support.double_bottom import KNUCKLE, REFINED_IN_PLACE, adding, job, without
from tests.support.prescribed import RULE_INPUTS

TOE = {"name": "toe", "thickness_exponent": 0.25, **KNUCKLE}
SCREENING = {"within": ["knuckles"], "thickness_exponent": 0.25}
KNUCKLES = {
    "knuckles": {"properties": [1], "box": [[3300, 5700, 1790], [9500, 6300, 1810]]},
}


def reasons(outcome):
    return " ".join(note.reason for note in outcome.not_assessed)


@pytest.fixture(scope="module")
def screened(tmp_path_factory):
    folder = tmp_path_factory.mktemp("screened")
    tables = job(folder, hot_spot=[TOE], screening=SCREENING, group=KNUCKLES, report={"details": 3})
    return tables, fepost.run(tables)


def test_the_knuckle_agrees_with_the_model_refined_in_place(screened):
    spot = screened[1].hot_spots["toe"]
    assert (spot.node, spot.mesh_ok, spot.nominal, spot.fatigue.passed) == (81, True, False, True)
    for case, expected in REFINED_IN_PLACE.items():
        wanted = expected["top"] + expected["bottom"]
        found = spot.cases[case]["top"] + spot.cases[case]["bottom"]
        assert found == pytest.approx(wanted, abs=0.06 * max(map(abs, wanted)))
    record = json.loads(json.dumps(screened[1].to_dict()))["hot_spots"][0]["submodel"]
    assert record["element_size"] == 14  # the floors and girders are the thinnest plates there
    assert (record["cut"]["low"][0], record["cut"]["high"][0]) == (3200, 9600)  # the next floors
    assert 0 < record["membrane_check"]["difference"] < record["membrane_check"]["tolerance"]
    assert "no bracket" in record["limits"][0]


def test_the_stencil_adds_up_to_the_hot_spot_stress(screened):
    spot = screened[1].hot_spots["toe"]
    by_hand = sum(term.weight * np.array(term.cases["1"]["top"]) for term in spot.stencil)
    assert by_hand == pytest.approx(spot.cases["1"]["top"])


def test_every_screened_point_has_a_verdict_and_the_damage_of_a_named_spot(screened):
    tables, outcome = screened
    result, coverage = outcome.screening, outcome.coverage["screening"]
    assert coverage.assessed == coverage.scope == result.refined > 8
    assert not outcome.not_assessed
    twins = [point for point in result.ranked if point.submodel.same_mesh_as][:2]
    assert len(twins) == 2
    named = fepost.run(tables | {"screening": None, "hot_spot": [point.hot_spot() for point in twins]}).hot_spots
    assert [point.damage for point in twins] == pytest.approx([s.fatigue.damage for s in named.values()], rel=0.03)


def test_the_report_and_the_tables_show_the_submodel_and_the_same_damage(screened, tmp_path):
    outcome = screened[1]
    report = outcome.results[1]
    assert report.in_full()
    for item in report.in_full():
        assert report._worked[item.name].fatigue.damage == pytest.approx(item.record.damage, rel=1e-5)
        mesh, field = report.place(item).submodel
        assert len(mesh.shells) == item.record.submodel.shells
        assert np.isfinite(field.values[report.place(item).shells]).all()
    tables = outcome.tables()
    assert tables["hot spots"]["read on"] == ["submodel 14 mm"]
    assert set(tables["screening ranked"]["read on"]) == {"submodel 14 mm"}


def test_another_rule_and_other_combinations_solve_nothing_again(screened, monkeypatch):
    tables, first = screened
    monkeypatch.setattr(pieces, "Submodel", None)
    fatigue = tables["fatigue"] | {"rules": "rs-2020", "design_life": 25, "corrosion_factor": 1.1}
    cases = {"A": {"local": {"1": 1.0}}, "B": {"local": {"3": 0.3}}}
    other = {"fatigue": fatigue, "case": cases, "material": {"yield_stress": 315}, "report": {"details": 0}}
    second = fepost.run(tables | other)
    assert second.screening.refined == first.screening.refined
    assert second.hot_spots["toe"].submodel


@pytest.mark.parametrize("weld_leg", [None, 16])
@pytest.mark.parametrize("rules", RULE_INPUTS)
def test_every_rule_finds_its_elements_among_those_that_are_kept(screened, monkeypatch, rules, weld_leg):
    """A point's working comes from a second solution, which has the stresses of the whole fine zone."""
    tables, first = screened
    solve, kept = pieces._solution, []
    monkeypatch.setattr(pieces, "_solution", lambda piece: kept.append(piece.site.rays is None) or solve(piece))
    fatigue = tables["fatigue"] | {"rules": rules, "design_life": 25, **RULE_INPUTS[rules]}
    other = {"fatigue": fatigue, "material": {"yield_stress": 315}, "hot_spot": []}
    outcome = fepost.run(tables | other | {"screening": SCREENING | {"weld_leg": weld_leg}})
    assert all(kept)
    assert outcome.screening.refined == first.screening.refined
    (report,) = outcome.results
    assert len(report.in_full()) >= 3
    for item in report.in_full():
        assert report._worked[item.name].fatigue.damage == pytest.approx(item.record.damage, rel=1e-4)


def test_a_failure_far_over_the_coarse_stress_is_pointed_out(screened):
    tables, first = screened
    assert not [note for note in first.warnings if "ends abruptly" in note.reason]
    heavy = {"A": {"local": {"1": 9.0}}, "B": {"local": {"2": 9.0}}}
    outcome = fepost.run(tables | {"case": heavy, "hot_spot": [], "screening": SCREENING | {"top": 1}})
    (note,) = (note for note in outcome.warnings if "ends abruptly" in note.reason)
    assert outcome.screening.ranked[0].name in note.items


def test_top_refines_only_so_many_details_and_says_so(tmp_path):
    tables = job(tmp_path, screening=SCREENING, group=KNUCKLES, report={"details": 0})
    outcome = fepost.run(tables | {"refine": tables["refine"] | {"top": 1}})
    assert len({point.node for point in outcome.screening.ranked if point.submodel}) == 1
    assert outcome.status == "incomplete"
    assert "below top = 1" in reasons(outcome)


def test_an_insert_lowers_the_stress_whether_a_spot_or_a_group_gives_it(screened, tmp_path):
    plain = screened[1].hot_spots["toe"]
    thick = fepost.run(job(tmp_path, hot_spot=[TOE | {"insert_thickness": 30}])).hot_spots["toe"]
    assert (thick.thickness, thick.submodel.insert_thickness, thick.submodel.insert_size) == (30, 30, 600)
    # Between the ratio for bending under a fixed moment, and no change.
    assert (18 / 30) ** 2 < thick.cases["1"]["top"][0] / plain.cases["1"]["top"][0] < 0.9
    group = {"insert": {"properties": [1], "box": [[5900, 5700, 1790], [6900, 6300, 1810]], "insert_thickness": 30}}
    outcome = fepost.run(
        job(tmp_path, screening=SCREENING | {"within": ["insert"]}, group=group, report={"details": 0})
    )
    (point,) = (point for point in outcome.screening.ranked if point.node == 81 and point.direction[1] < -0.99)
    assert (point.thickness, point.damage) == (30, pytest.approx(thick.fatigue.damage, rel=1e-4))


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"hot_spot": [TOE | {"insert_thickness": 16}]}, "16 mm is not thicker than the plate, which has 18"),
        ({"hot_spot": [TOE | {"insert_thickness": 30}], "refine": None}, r"has no \[refine\]"),
        ({"hot_spot": [TOE], "group": {"a": {"properties": [1], "insert_thickness": 30}}, "refine": None}, "group.a"),
        ({"hot_spot": [TOE | {"insert_size": 400}]}, "there is no insert"),
    ],
)
def test_an_insert_that_cannot_be_tried_is_refused(tmp_path, tables, words):
    with pytest.raises(fepost.InputError, match=words):
        fepost.check(job(tmp_path, **tables))


def test_pressures_that_are_given_as_nodal_forces_give_the_same_stresses(screened, tmp_path):
    model = screened[1].opened.model
    mesh, cards = model.mesh, []
    for case in (0, 1):
        loads, forces = model.loads(case), np.zeros((len(mesh.nodes), 3))
        corners = mesh.corners(loads.shells)
        quarters = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]) / 8
        np.add.at(forces, mesh.shells.nodes[loads.shells], loads.pressures[..., None] * quarters[:, None])
        for node in np.flatnonzero(forces.any(axis=1)):
            cards.append(card("FORCE", case + 1, mesh.nodes.label(node), 0, 1.0, *forces[node].round(1).tolist()))
    spot = fepost.run(job(tmp_path, lambda deck: adding(*cards)(without("PLOAD")(deck)), hot_spot=[TOE])).hot_spots[
        "toe"
    ]
    for case, expected in screened[1].hot_spots["toe"].cases.items():
        assert spot.cases[case]["top"] == pytest.approx(expected["top"], abs=1.0)


def test_a_deck_without_its_pressures_gives_no_verdict(tmp_path):
    outcome = fepost.run(job(tmp_path, lambda deck: deck.replace("   -0.06", "      0."), hot_spot=[TOE]))
    spot = outcome.hot_spots["toe"]
    assert (spot.fatigue.passed, spot.submodel, spot.mesh_ok, outcome.status) == (None, None, False, "incomplete")
    assert "in load case 1, the cut, solved with the model's own mesh, misses" in reasons(outcome)


def test_a_case_that_the_job_does_not_use_cannot_spoil_a_submodel(tmp_path):
    cases = {"A": {"local": {"3": 0.5}}, "B": {"local": {"2": 0.6}}}
    assert fepost.run(job(tmp_path, without("PLOAD4         1"), hot_spot=[TOE], case=cases)).hot_spots["toe"].submodel


def test_a_rigid_element_costs_only_the_details_whose_cut_it_lies_in(tmp_path):
    spots = [TOE, TOE | {"name": "far", "at": [3200.0, 3200.0, 0.0], "direction": [1.0, 0.0, 0.0]}]
    outcome = fepost.run(job(tmp_path, adding(card("RBE2", 9001, 81, 123456, 90)), hot_spot=spots))
    assert [bool(spot.submodel) for spot in outcome.hot_spots.values()] == [False, True]
    assert "(RBE2) lies in the cut" in reasons(outcome)
