"""ABS's stresses from corners and from elements, side by side; labels; and checking panels again."""

import pickle

import numpy as np
import pytest

import fepost
from fepost.checks.buckling import assessment
from fepost.model.model import SolvedModel
from tests.support.prescribed import said
from tests.support.stiffened import CSR, critical, deck, run, strained, uniform

ABS = {"rules": "abs-2018"}
NAME = "x1200 y1200 z0"


def test_a_heated_panel_whose_corners_do_not_move_fails_by_its_elements(tmp_path):
    outcome = run(deck(uniform(-250), strained()), tmp_path, buckling=ABS)
    panel, expected = outcome.panels[NAME], (250 / critical(4, 14)) ** 2 / 0.95
    assert (outcome.status, panel.utilisation, panel.by_elements) == ("failed", *[pytest.approx(expected)] * 2)
    assert (panel.by_corners, panel.cases["1"]["f1"]) == pytest.approx((0, 0), abs=1e-2)
    assert "do not fit the stresses" in said(outcome) and "thermal" in " ".join(panel.warnings)


def test_a_panel_that_fails_only_by_its_corners_says_so_with_both_values(tmp_path):
    outcome = run(deck(uniform(0, -10), strained(0, -120)), tmp_path, buckling=ABS | {"top": 0})
    panel, wide = outcome.panels[NAME], critical((1 + 1 / 9) ** 2 * 1.1, 14)
    by_corners, by_elements = ((stress / wide) ** 2 / 0.95 for stress in (120, 10))
    assert (panel.utilisation, panel.by_elements) == pytest.approx((by_corners, by_elements), rel=1e-4)
    for text in (said(outcome), " ".join(panel.warnings)):
        assert f"{by_corners:.3f} by its corners and {by_elements:.3f} by its elements" in text
        assert "stress along b is -120.0 MPa by the corners, and -10.0 MPa" in text
    assert all(bool(one.factors) == (not one.passed) for one in outcome.panels.values())


@pytest.mark.parametrize("factor", [1, 1.3, 1e-3, 25.4, -1])
def test_displacements_in_other_units_get_a_warning(tmp_path, factor):
    model = deck(uniform(-50), strained(-50 * factor))
    del model.shells[model.plating :]
    outcome = run(model, tmp_path, buckling=ABS)
    assert ("do not fit the stresses" in said(outcome)) == (factor not in (1, 1.3))


def test_a_run_says_which_limits_of_the_check_its_panels_meet(tmp_path):
    def limits(model, **keys):
        return " ".join(note.reason for note in run(model, tmp_path, buckling=keys).not_covered)

    model = deck(uniform(-50), strained(-50))
    found = limits(model, **ABS, clamped_edges="all")
    assert all(
        words in found for words in ("column buckling of stiffeners", "check_stiffeners", "as shells", "clamped")
    )
    assert "Appendix D" in limits(model, rules="csr-ot")
    model.rods = []
    del model.shells[model.plating :]
    assert limits(model, **ABS) == ""


def test_a_label_is_never_just_a_steel_grade(tmp_path):
    everything = [[-1, -1, -1], [4801, 2401, 1]]
    group = {
        "deck": {"box": everything, "buckling_method": "A"},
        "strong": {"materials": [1], "yield_stress": 355},
        "AH36": {"box": [[0, 800, -1], [2400, 1600, 1]], "yield_stress": 355},
    }
    outcome = run(deck(uniform(-50)), tmp_path, group=group, buckling=CSR)
    assert {one.group for one in outcome.panels.values()} == {"deck", None} and outcome.panels[NAME].group == "deck"


@pytest.mark.parametrize("rules", ["abs-2018", "csr-2024", "csr-ot"])
def test_a_panel_checked_again_is_the_panel_of_a_thicker_model(tmp_path, rules):
    def outcome(thickness, scale=1, yield_stress=315):
        model = deck(uniform(-150 * scale, -30 * scale, 40 * scale), strained(-150 * scale, -30 * scale, 40 * scale))
        model.shells = [(corners, thickness if size == 14 else size) for corners, size in model.shells]
        keys = {"rules": rules, "pressure": {"1": 0.1}, "check_stiffeners": True}
        group = {"bars": {"properties": [99], "yield_stress": 315}}
        material = {"yield_stress": yield_stress, "corrosion_addition": 2}
        return run(model, tmp_path, section=("T", 120, 314, 14, 10), buckling=keys, material=material, group=group)

    first = outcome(14.0)
    whole = pickle.loads(pickle.dumps(first.buckling))
    again = whole.check_again([NAME] * 3, thickness=[14, 17.5, 17.5], yield_stress=[np.nan, 315, 355])[:, 0]
    expected = [one.panels[NAME].utilisation for one in (first, outcome(17.5), outcome(17.5, yield_stress=355))]
    assert again == pytest.approx(expected, rel=1e-4)
    assert whole.check_again(NAME, thickness=[14, 17.5])[:, 0] == pytest.approx(expected[:2], rel=1e-4)
    relieved = pytest.approx(outcome(17.5, 14 / 17.5).panels[NAME].utilisation, rel=1e-4)
    assert whole.check_again(NAME, thickness=17.5, keep_forces=True).item() == relieved
    for given, message in (
        ({"panels": "x1200"}, "no panel"),
        ({"thickness": 0.014}, "in mm"),
        ({"thickness": [9, 9]}, "one for each"),
    ):
        with pytest.raises(fepost.InputError, match=message):
            whole.check_again(**given)


def test_combinations_are_formed_after_each_solver_case_is_read_once(tmp_path, monkeypatch):
    def field(case, at, normal, thickness):
        return uniform(-40 * case - at[0] / 100, -5 * case, 30 - 20 * case)(case, at, normal, thickness)

    reads, read = [], SolvedModel.shell_stress
    monkeypatch.setattr(SolvedModel, "shell_stress", lambda *given: reads.append(given[1]) or read(*given))
    monkeypatch.setattr(assessment, "CHUNK_ROWS", 8)
    model = deck(field)
    model.cases = 2
    case = {f"C{factor}": {"sum": {"1": factor, "2": -0.5}} for factor in range(1, 6)}
    found = run(model, tmp_path, case=case, buckling=CSR).panels[NAME].cases["C3"]["utilisation"]
    assert sorted(reads) == [0, 1]
    summed = deck(lambda _, *place: tuple(3 * np.array(field(1, *place)) - 0.5 * np.array(field(2, *place))))
    assert found == pytest.approx(run(summed, tmp_path, buckling=CSR).panels[NAME].utilisation, rel=1e-5)
