"""Tanks and holds that the mesh gives: how a job names them, their balance under a rule, and the springs."""

import re

import numpy as np
import pytest
from pytest import approx

import fepost
from tests.support.barge import changed
from tests.support.holds import DENSITY_G, HOLD, SHIP, STOOLS, TANK, holds

HOLD_AT, TANK_AT = "at = [18000.0, 0.0, 7000.0]", "at = [18000.0, 3000.0, 1000.0]"
CARGO = 'density = { "full load" = 1.0 }\nmass = { "full load" = 1800 }'


def laden(folder, tables="", **keys):
    job, model = holds(folder, tables + SHIP, **keys)
    changed(job, "[hold.H2]", f"[hold.H2]\n{CARGO}")
    return changed(job, "[tank.WB]", '[tank.WB]\nfilled = "full load"'), model


def test_the_balance_of_a_rules_case(cli, tmp_path):
    job, _ = laden(tmp_path)
    found = fepost.rule_loads(job, tmp_path / "cards")
    (tank, hold), (one, other) = found.spaces, found.cases[2:4]
    assert (tank.volume, hold.volume) == approx((TANK, HOLD))
    measured = [hold.measured[key] for key in ("stool_volume", "hopper_height", "inner_bottom_breadth")]
    assert measured == approx([STOOLS, 1.5, 12])
    assert one.displacement == approx(DENSITY_G * 36 * 16 * 8)
    assert [load.weight for load in one.spaces] == approx([DENSITY_G * TANK, 9.81 * 1800])
    # The two following seas have opposite accelerations, so their mean is the load at rest.
    carried, lost = -(one.spaces[1].force[2] + other.spaces[1].force[2]) / 2, one.spaces[1].friction_left_out
    assert carried + lost == approx(9.81 * 1800, rel=0.005)
    # The hoppers: 2 × 2 × 12 m² in plan, with sin²α = 0.36, and the heap of 2.7.1 above their middles.
    heap = (1800 + STOOLS) / 18 / 16 + 1.5 / 8 + np.tan(np.radians(35)) * (4 * (1 - (7 / 8) ** 2) - 16 / 6)
    assert lost == approx(9.81 * 48 * 0.36 * (1 - np.tan(np.radians(27.5)) ** 2) * (heap - 0.75), rel=1e-3)
    assert one.reaction == approx(-np.add(one.sea_force, one.internal_force))
    out = " ".join(cli("loads", job, "--cards", tmp_path / "cards")[1].split())
    assert f"friction on sloping plates, which loses {lost:.0f} kN" in out and "left for the supports" in out
    assert "taken to have manholes" in out


def test_a_full_hold_needs_no_measures(tmp_path):
    job = changed(laden(tmp_path)[0], 'mass = { "full load" = 1800 }', "")
    one, other = (case.spaces[1] for case in fepost.rule_loads(job, tmp_path / "cards").cases[2:4])
    assert one.friction_left_out - (one.force[2] + other.force[2]) / 2 == approx(9.81 * HOLD, rel=0.005)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (HOLD_AT, 'boundary = "all"\n[group.all]\nbox = [[5000, -9000, 1900], [31000, 9000, 13000]]\n' + "#"),
        (TANK_AT, "x = [69, 81]\noutline = [[0, 0], [8, 0], [8, 3.5], [6, 2], [0, 2]]"),
    ],
)
def test_plating_and_outlines_name_the_same_spaces_as_points(tmp_path, old, new):
    job, _ = laden(tmp_path)
    plain = fepost.rule_loads(job, tmp_path / "cards")
    if "group" in new:
        with pytest.raises(fepost.InputError, match="encloses 3 spaces"):
            fepost.rule_loads(changed(job, old, new), tmp_path / "cards")
        old, new = "[[5000, -9000, 1900], [31000,", "[[7000, -9000, 1900], [29000,"
    named = fepost.rule_loads(changed(job, old, new), tmp_path / "cards")
    assert [one.shells for one in named.spaces] == [one.shells for one in plain.spaces]
    assert named.cases[4].pressures == approx(plain.cases[4].pressures)


def test_a_tight_floor_divides_a_tank(tmp_path):
    wall = 'tight = "wall"\n[group.wall]\nproperties = "floors"\nbox = [[15900, -9000, 0], [16100, 9000, 4000]]\n'
    assert fepost.rule_loads(laden(tmp_path, wall)[0], tmp_path / "cards").spaces[0].volume == approx(TANK * 8 / 12)


def test_springs_follow_the_corrugations_and_the_stools(tmp_path):
    job, model = laden(tmp_path)
    points = np.array([(0, 0, 0), *model.nodes]) / 1000
    vertical, _, transverse, _ = fepost.rule_loads(job, tmp_path / "cards").springs
    assert (vertical.x, vertical.shear_area, transverse.shear_area) == approx((66, 2 * 12000 * 20, 44000 * 20))
    assert vertical.stiffness * len(vertical.nodes) == approx(5 * 79200 * 480000 / (6 * 18000))
    at = points[transverse.nodes]
    assert {(x, z) for x, _, z in at if z != 3.5} == {(6, 0), (12, 0), (6, 2), (12, 2), (8, 12), (10, 12)}
    given = 'springs = { bulkheads = [66, 84], vertical = "s", transverse = "s" }\n[group.s]\nproperties = "shell"\n'
    transverse = fepost.rule_loads(laden(tmp_path, given)[0], tmp_path / "cards").springs[2]
    assert len(transverse.nodes) > 30 and set(points[transverse.nodes, 0]) == {6, 8, 10, 12}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (HOLD_AT, "at = [18, 0, 70000]", r"\[hold.H2\], at: .* is in no closed space. The mesh spans \[0, -8000, 0\]"),
        (TANK_AT, "at = [18000, 3000, 2000]", "lies on plating between two spaces"),
        (TANK_AT, HOLD_AT, r"\[tank.WB\]: it and \[hold.H2\] are one space"),
        (TANK_AT, "", r"\[tank.WB\]: nothing says where it is.*\n.*Give at"),
        (TANK_AT, "x = [69, 81]\noutline = [[0, 0], [3, 0], [3, 2], [0, 2]]", "take 72 m³ of the model"),
        (TANK_AT, 'boundary = "floors"\n#', 'no group or set "floors"'),
        ('filled = "full load"', "", r"\[tank.WB\]: no condition fills it"),
    ],
)
def test_refusals(cli, tmp_path, old, new, message):
    status, _, error = cli("loads", changed(laden(tmp_path)[0], old, new), "--cards", tmp_path / "cards")
    assert status == 2 and re.search(message, error) and not (tmp_path / "cards").exists()


def test_a_leak_is_refused_with_its_nodes_unless_it_is_meant(cli, tmp_path):
    job, model = laden(tmp_path, missing=[(10, -1, 7)])
    status, _, error = cli("loads", job, "--cards", tmp_path / "cards")
    corners = {model.node([10000, y, z]) for y in (-2000, 0) for z in (6000, 8000)}
    assert status == 2 and set(map(int, re.findall(r"\d+", error.split("the nodes")[1]))) == corners
    job, _ = laden(
        tmp_path,
        'non_tight = "i"\n[group.i]\nbox = [[7900, -9000, 4100], [10100, 9000, 11900]]\n',
        missing=[(10, -1, 7)],
    )
    found = fepost.rule_loads(job, tmp_path / "cards")
    assert found.spaces[1].volume == approx(1.5 * HOLD)


def test_init_lists_the_spaces_and_its_tables_load_the_model(cli, tmp_path):
    holds(tmp_path)
    status, out, _ = cli("init", tmp_path / "holds.bdf", "--units", "N-mm", "-o", job := tmp_path / "new.toml")
    assert status == 0 and f"space 1: hold, volume {HOLD:g}, x 8 to 28" in out
    head, mark, spaces = job.read_text().partition("# The mesh encloses")
    job.write_text(head + mark + re.sub(r"^# (?=\[|\w+ = )", "", spaces, flags=re.MULTILINE))
    (case,) = fepost.rule_loads(job).strength_cases
    assert case.spaces[0].force == approx([0, 0, -9.81 * HOLD], abs=1e-3)


def test_the_view_shows_spaces_and_pressures_before_solving(cli, tmp_path):
    from fepost.hull_loads.scenes import LoadScenes
    from fepost.report.viewer.picks import element_values
    from fepost.schema.report import View

    job, _ = holds(tmp_path, "[loads.case.one]\ndraught = 8\nspaces = { WB = 1 }\nvertical_moment = 0")
    scenes = LoadScenes(fepost.load_job(job))
    scene = scenes.compose(View(colour="spaces", within="WB", cut_open=False))
    assert {scene.field.classes[int(index)] for index in scene.field.values} == {"WB"}
    scene = scenes.compose(View(colour="pressure", case="ONE", cut_open=False))
    x, y, z = scenes.mesh.centres[scene.shells].T
    bottom = (z == 0) & (x == 19000)
    assert scene.field.values[bottom] == approx(DENSITY_G * np.where(y[bottom] > 0, 8 - 3.5, 8))
    assert "Net pressure (kPa): 80.4" in element_values(scenes, scene.shells[bottom & (y < 0)][0], scene.case)
    assert cli("view", job, "--screenshot", tmp_path / "spaces.png")[0] == 0 and (tmp_path / "spaces.png").exists()
    assert 'no load case "two"' in cli("view", job, "--case", "two", "--screenshot", tmp_path / "p.png")[2]
