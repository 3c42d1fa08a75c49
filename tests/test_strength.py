"""ABS yielding and buckling, against the rule's printed table, elasticity and figures worked from the clauses."""

import numpy as np
import pytest

import fepost
from fepost.strength import Members, Panels, PanelStresses, buckling_rule, yielding_rule
from prescribed import PLAIN, VIEWS, Prescribed, said, tensor

KGF = 0.0980665
E, NU = 206000.0, 0.3

TABLE_1 = {
    1: (2400, 3040, 3269),
    1 / 2: (2544, 3222, 3465),
    1 / 3: (2688, 3404, 3661),
    1 / 4: (2832, 3587, 3857),
    1 / 5: (3000, 3800, 4086),
    1 / 10: (3000, 3800, 4086),
    0: (4100, 4500, 4903),
}


@pytest.mark.parametrize("size", TABLE_1)
def test_every_row_of_table_1(size):
    members = Members(yield_stress=np.array([2400, 3200, 3600]) * KGF, mesh_size=size, fatigue_satisfactory=True)
    assert yielding_rule("abs-2018").limits(members).allowable / KGF == pytest.approx(TABLE_1[size], abs=1)


def test_limits_where_the_table_has_no_entry():
    def allowable(**given):
        return float(yielding_rule("abs-2018").limits(Members(**given)).allowable)

    assert allowable(yield_stress=235, mesh_size=0) == 352.5
    assert allowable(yield_stress=315, mesh_size=0) == pytest.approx(4500 * KGF)
    assert allowable(yield_stress=235, mesh_size=0.4) == pytest.approx(1.06 * 235)
    assert allowable(yield_stress=265) == pytest.approx(0.95 * 265)
    assert np.isnan(allowable(yield_stress=390))
    assert allowable(yield_stress=390, strength_reduction=0.875) == 0.875 * 390


def strained(sx=0.0, sy=0.0, shear=0.0, gradient=0.0):
    """The displacements of plane elasticity under σx = sx + gradient·y, with a rigid motion on top."""

    def moved(case, at):
        x, y, _ = at
        u = (sx - NU * sy + gradient * y) * x / E + shear * 2 * (1 + NU) / E * y
        v = ((sy - NU * sx) * y - gradient * (x * x + NU * y * y) / 2) / E
        return np.array([u, v, 0]) + np.array([3, -2, 5]) + np.cross([2e-3, -1e-3, 3e-3], at)

    return moved


def panel(folder, moved, view=PLAIN, corners=None, a=1500, b=800, t=11.0, model=None, **tables):
    model = model or Prescribed(moved=moved, cases=1).flat(np.linspace(0, a, 7), np.linspace(0, b, 5), t)
    points = [view.point(at) for at in corners or [(0, 0, 0), (a, 0, 0), (a, b, 0), (0, b, 0)]]
    files = model.write(folder, view) | tables.pop("files", {})
    job = {
        "material": {"yield_stress": 315},
        "buckling": {"rules": "abs-2018"},
        "panel": [{"name": "p", "corners": points}],
    }
    return fepost.run({"model": files} | job | tables)


def critical(k, t=11.0, s=800.0, fy=315.0):
    elastic = k * np.pi**2 * E / 10.92 * (t / s) ** 2
    return elastic if elastic <= 0.6 * fy else fy * (1 - 0.24 * fy / elastic)


@pytest.mark.parametrize("view", [PLAIN, *VIEWS])
def test_compression_bending_and_shear_of_a_long_panel(tmp_path, view):
    found = panel(tmp_path, strained(-150, 0, 30, 0.15), view).panels["p"]
    case = found.cases["1"]
    assert (found.a, found.b, found.thickness) == pytest.approx((1500, 800, 11), rel=1e-5)
    assert (case["f1"], case["f2"], case["shear"]) == pytest.approx((-150, -30, 30), rel=1e-4)
    shear = critical(5.34 + 4 * (800 / 1500) ** 2, fy=315 / 3**0.5)
    expected = ((90 / critical(4)) ** 2 + (60 / critical(24)) ** 2 + (30 / shear) ** 2) / 0.95
    assert case["along_a"]["interaction"] / 0.95 == pytest.approx(expected, rel=1e-4)
    assert found.utilisation == max(case[way]["interaction"] for way in ("along_a", "along_b")) / 0.95


@pytest.mark.parametrize(
    ("given", "c2"),
    [
        ({}, 1.1),
        ({"stiffeners": "Bulb", "double_hull": True}, 1.2),
        ({"stiffeners": "tee"}, 1.2),
        ({"stiffeners": "angle", "double_hull": True}, 1.3),
    ],
)
def test_a_wide_panel_whichever_corner_comes_first(tmp_path, given, c2):
    expected = (40 / critical((1 + (800 / 1500) ** 2) ** 2 * c2)) ** 2 / 0.95
    corners = [(0, 0, 0), (1500, 0, 0), (1500, 800, 0), (0, 800, 0)]
    for order in (corners, corners[1:] + corners[:1], corners[::-1]):
        found = panel(tmp_path, strained(50, -40), corners=order, buckling={"rules": "abs-2018", **given})
        assert found.panels["p"].utilisation == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(("a", "k"), [(1200, 24 * (2 / 3) ** 2 * 1.1), (2400, 12 / 3 * 1.1)])
def test_the_bending_coefficient_of_a_wide_panel(a, k):
    found = buckling_rule("abs-2018").buckling(Panels(a=a, b=800, thickness=11, yield_stress=315), PanelStresses())
    assert found.working["along_b"]["bending"]["coefficient"] == pytest.approx(k)


def test_biaxial_compression_passes_with_a_warning(tmp_path):
    outcome = panel(tmp_path, strained(-127, -57.5))
    assert (outcome.panels["p"].utilisation, outcome.status) == (pytest.approx(0.85, abs=0.01), "passed")
    assert "two directions add up" in said(outcome)
    assert not panel(tmp_path, strained(-127, 20)).warnings


def test_a_skewed_and_warped_panel_has_no_stress_from_rigid_motion(tmp_path):
    grid = [[(x + 0.2 * y, y, x * y * 2e-5) for y in (0, 400, 800)] for x in (0, 750, 1500)]
    corners = [grid[0][0], grid[2][0], grid[2][2], grid[0][2]]
    outcome = panel(tmp_path, None, corners=corners, model=Prescribed(moved=strained(), cases=1).plate(grid, 11.0))
    assert outcome.panels["p"].utilisation < 1e-8
    assert "off a right angle" in said(outcome) and "out of flat" in said(outcome)


def test_a_gross_model_is_checked_net(tmp_path):
    tables = {"files": {"scantlings": "gross"}, "material": {"yield_stress": 315, "corrosion_addition": 2}}
    found = panel(tmp_path, strained(-80), t=13.0, **tables).panels["p"]
    assert found.thickness == 11
    assert found.utilisation == pytest.approx((80 * 1.05 * 13 / 11 / critical(4)) ** 2 / 0.95, rel=1e-4)


def test_panels_that_are_not_whole_rectangles(tmp_path):
    with pytest.raises(fepost.InputError, match="in order round the panel"):
        panel(tmp_path, strained(), corners=[(0, 0, 0), (1500, 800, 0), (1500, 0, 0), (0, 800, 0)])
    holed = Prescribed(moved=strained(-50), cases=1).flat([0, 500, 1000, 1500], [0, 200, 600, 800], 11.0)
    del holed.shells[4]
    outcome = panel(tmp_path, None, model=holed)
    assert (outcome.status, outcome.panels) == ("incomplete", {})
    assert "opening without a face plate" in said(outcome)
    del holed.shells[1]
    assert "covers 67%" in said(panel(tmp_path, None, model=holed))
    with pytest.raises(fepost.InputError, match=r"DISPLACEMENT\(PLOT\)"):
        panel(tmp_path, None)


def strip(case, at, normal, thickness):
    """Membrane stress that grows along x, and bending that must be left out."""
    return tensor(at[0] / 5, -50, 40) if case == 1 else tensor(100, 0, -20), tensor(500, 300)


def yielded(folder, view=PLAIN, field=strip, axial=-100.0, files=None, check=None, **tables):
    model = Prescribed(field, axial=lambda case, at: axial * case).flat(np.arange(11) * 100, [0, 100], 10.0)
    model.rods = [[(0, 0, 0), (100, 0, 0)]]
    job = {"material": {"yield_stress": 355}, "yielding": {"rules": "abs-2018", **(check or {})}}
    return fepost.run({"model": model.write(folder, view) | (files or {})} | job | tables), model.ids


@pytest.mark.parametrize("view", [PLAIN, *VIEWS])
def test_yielding_combines_components_before_von_mises(tmp_path, view):
    outcome, ids = yielded(tmp_path, view, case={"A": {"sum": {"1": 1, "L2": 0.5}}, "B": {"sum": {"2": -1}}})
    worst, stress = outcome.yielding.worst, np.sqrt(240**2 + 50**2 + 240 * 50 + 3 * 30**2)
    assert (worst.element, worst.case, outcome.status) == (ids[9], "A", "passed")
    assert (worst.stress, worst.utilisation) == pytest.approx((stress, stress / (0.908 * 355)), rel=1e-5)


def test_a_rod_in_compression_fails_by_its_magnitude(tmp_path):
    outcome, _ = yielded(tmp_path, axial=-170)
    assert (outcome.yielding.worst.element, outcome.yielding.worst.stress, outcome.yielding.failed) == (11, 340, 1)
    assert outcome.status == "failed"


def test_groups_carry_steel_and_zones_and_set_the_scope(tmp_path):
    group = {
        "mild": {"box": [[600, 0, 0], [1000, 100, 0]], "yield_stress": 235},
        "zone": {"elements": [10], "mesh_size": "1/4 x LS"},
        "rods": {"properties": [99]},
    }
    outcome, _ = yielded(tmp_path, group=group)
    worst = {one.name: (one.element, one.allowable, one.elements) for one in outcome.yielding.groups}
    assert worst == {
        "mild": (9, 235, 4),
        "zone": (10, pytest.approx(1.18 * 235), 1),
        "rods": (11, pytest.approx(322.34), 1),
    }
    outcome, _ = yielded(tmp_path, group=group, check={"within": ["MILD"], "exclude": "zone"})
    assert (outcome.yielding.elements, outcome.yielding.worst.element) == (3, 9)


def test_yielding_of_a_gross_model(tmp_path):
    steel = {"yield_stress": 355, "corrosion_addition": 2}
    plain = yielded(tmp_path, axial=-10)[0].yielding.worst.stress
    outcome, _ = yielded(tmp_path, axial=-10, files={"scantlings": "Gross"}, material=steel)
    assert outcome.yielding.worst.stress == pytest.approx(plain * 1.05 * 10 / 8)
    assert outcome.status == "incomplete" and "section_modulus_ratio" in said(outcome)
    outcome, _ = yielded(
        tmp_path, axial=-150, files={"scantlings": "gross"}, material=steel | {"section_modulus_ratio": 1.1}
    )
    assert outcome.yielding.worst.stress == pytest.approx(300 * 1.05 * 1.1)


def test_elements_without_stress_are_not_assessed_and_never_pass(tmp_path):
    outcome, _ = yielded(
        tmp_path, field=lambda case, at, n, t: None if case == 2 and at[0] < 200 else strip(case, at, n, t)
    )
    assert outcome.status == "incomplete"
    assert outcome.not_assessed[0].what == "yielding of 2 shells (1, 2)"
