"""The whole decks, their supports, and the cards of Abaqus."""

import re

import numpy as np
import pytest

import fepost
from fepost.formats.deck_copy import abaqus_copy, nastran_copy
from fepost.model.reading import read
from tests.support.barge import SHIP, barge, changed
from tests.support.holds import SHIP as BULK_CARRIER
from tests.support.holds import holds

CASE = "[loads.case.A]\ndraught = 8\nvertical_moment = 1e5\n"


def tube(folder, before="", after=""):
    """An open box of 16 by 32 by 16 m as an Abaqus deck, with the independent nodes 1 and 2."""
    ring = [(-16, 0), (0, 0), (16, 0), (16, 8), (16, 16), (0, 16), (-16, 16), (-16, 8)]
    nodes = [
        f"{10 + 8 * i + j}, {8000 * i}., {1000 * y}., {1000 * z}." for i in range(3) for j, (y, z) in enumerate(ring)
    ]
    quads = [
        f"{1 + 8 * i + j}, {10 + 8 * i + j}, {10 + 8 * i + (j + 1) % 8}, {18 + 8 * i + (j + 1) % 8}, {18 + 8 * i + j}"
        for i in range(2)
        for j in range(8)
    ]
    lines = [
        before + "*NODE",
        "1, 0., 0., 8000.",
        "2, 16000., 0., 8000.",
        *nodes,
        "*ELEMENT, TYPE=S4, ELSET=ALL",
        *quads,
    ]
    lines += ["*NSET, NSET=ENDS", "1, 2", "*SHELL SECTION, ELSET=ALL, MATERIAL=STEEL", "20."]
    lines += [
        after + "*MATERIAL, NAME=STEEL",
        "*ELASTIC",
        "206000., 0.3",
        "*BOUNDARY",
        "10, 1, 6",
        "*STEP",
        "*END STEP",
    ]
    (folder / "tube.inp").write_text("\n".join(lines))
    tables = '[model]\nmesh = "tube.inp"\nunits = "N-mm"\n[loads]\norigin = [-92000, 0, 0]\nends = [1, 2]\n'
    (folder / "ship.toml").write_text(SHIP + tables)
    return folder / "ship.toml"


def test_a_transformed_node_is_loaded_and_held_in_its_own_axes(tmp_path):
    """Its axes are the global z, x and y."""
    fepost.rule_loads(tube(tmp_path, after="*TRANSFORM, NSET=ENDS\n0., 0., 1., 1., 0., 0.\n"), tmp_path / "c")
    hogging = (tmp_path / "c" / "global-steps.inp").read_text().split("*STEP")[1]
    assert re.findall(r"^(\d), (\d), (.*)", hogging, re.M) == [
        ("1", "6", "-1.00000000E+12"),
        ("2", "6", "1.00000000E+12"),
    ]
    held = re.findall(r"^1, (\d)", (tmp_path / "c" / "global-supports.inp").read_text(), re.M)
    assert held == ["1", "3", "5"]
    assert "*BOUNDARY" not in (tmp_path / "c" / "structure.inp").read_text()


def test_a_lone_instance_is_named(tmp_path):
    assembly = "*END PART\n*ASSEMBLY, NAME=A\n*INSTANCE, NAME=HULL-1, PART=HULL\n*END INSTANCE\n*END ASSEMBLY\n"
    found = fepost.rule_loads(tube(tmp_path, "*PART, NAME=HULL\n", assembly), tmp_path / "c")
    assert "\nHULL-1.1, P, " in (tmp_path / "c" / "local-steps.inp").read_text()
    assert "\nHULL-1.2, 5, " in (tmp_path / "c" / "global-steps.inp").read_text()
    assert re.search(
        r"links.inp\n\*END ASSEMBLY\n.*supports.inp", (tmp_path / "c" / "global-run.inp").read_text(), re.S
    )
    assert len(read(found.decks[0], units="N-mm").mesh.shells) == 16
    assert any("one result file" in text for text in found.limits)


def test_calculix_turns_the_ends_by_a_second_node(tmp_path):
    (tmp_path / "c").mkdir()
    (tmp_path / "c" / "output.inp").write_text("** mine")
    fepost.rule_loads(tube(tmp_path), tmp_path / "c", "calculix")
    assert "\n35, 2, 1.00000000E+12" in (tmp_path / "c" / "global-steps.inp").read_text()
    # u_x of the deck's middle node is that of node 1, plus 8000 mm times the turn about y.
    assert (
        "15, 1, 1., 1, 1, -1.00000000E+00, 34, 2, -8.00000000E+03" in (tmp_path / "c" / "global-links.inp").read_text()
    )
    assert (tmp_path / "c" / "output.inp").read_text() == "** mine"


def test_the_users_links_and_supports_give_way_to_the_rules(tmp_path):
    job, model = holds(tmp_path, CASE + BULK_CARRIER)
    aft = [node for point, node in model.nodes.items() if point[0] == 0]
    own = f"GRID,7001,,0.,0.,5000.\nRBE2,7001,7001,123456,{aft[0]},{aft[1]}\nSPC1,1,123456,7001\nCELAS2,7002,1.,99,3\n"
    changed(tmp_path / "holds.bdf", "ENDDATA", f"{own}ENDDATA")
    found = fepost.rule_loads(job, tmp_path / "cards", "mystran")
    assert any("RBE2 7001, SPC1" in text for text in found.limits)
    assert any("CELAS2 stay" in note.reason for note in found.warnings)
    for deck, linked, held in zip(found.decks, (True, False, True), (2, 2 * len(aft) + 2, 2), strict=True):
        attached = {one.name: one.nodes for one in read(deck, units="N-mm").mesh.attachments}
        assert len(attached.get("RBE2", ())) == (2 * len(aft) + 2 if linked else 0) and len(attached["SPC1"]) == held
    supports = (tmp_path / "cards" / "strength-supports.bdf").read_text()
    assert re.findall(r"SPC1\* +9001 +(\d+) +(\d+)", supports) == [("234", "7002"), ("1234", "7003")]


def test_a_copy_keeps_inner_links_included_files_and_every_byte(tmp_path):
    (tmp_path / "part.bdf").write_bytes(
        b"$ \xce\xe1\r\nRBE2,1,5,123,6\r\nRBE2    2       1       123     2\r\n        3\r\nFORCE,1,2,,1.,1.\r\n"
    )
    (tmp_path / "deck.bdf").write_text("SOL 101\nCEND\nBEGIN BULK\nPARAM,POST,0\ninclude 'part.bdf'\nENDDATA\nrubbish")
    copy = nastran_copy(tmp_path / "deck.bdf", {1, 2, 3}, ["POST"], "mark")
    assert (copy.text.encode("latin-1").strip(), copy.left_out) == (b"$ \xce\xe1\nRBE2,1,5,123,6", ("RBE2 2",))


@pytest.mark.parametrize(
    ("include", "x"),
    [
        ("INCLUDE 'n.bdf'", 2),  # a bare name is beside the file that has it
        ("INCLUDE './n.bdf'", 1),
        ("INCLUDE, 'mesh:n.bdf'", 3),
        ("*INCLUDE, INPUT=n.inp", 1),
        ("*INCLUDE,\n INPUT='other/n.inp' ", 3),
    ],
)
def test_a_copy_has_the_included_file_that_was_read(tmp_path, include, x):
    """Three folders have a file of the same name."""
    suffix = "inp" if include.startswith("*") else "bdf"
    node, rest = {
        "bdf": ("GRID,1,,{}.,0.,0.\n", "BEGIN BULK\nGRID,2,,9.,0.,0.\nCROD,1,1,1,2\nPROD,1,1,1.\nMAT1,1,2.+5,,.3\n"),
        "inp": ("*NODE\n1, {}., 0., 0.\n", "*NODE\n2, 9., 0., 0.\n*ELEMENT, TYPE=T3D2\n1, 1, 2\n"),
    }[suffix]
    for at, folder in enumerate((tmp_path, tmp_path / "sub", tmp_path / "other"), 1):
        folder.mkdir(exist_ok=True)
        (folder / f"n.{suffix}").write_text(node.format(at))
    (tmp_path / ".nastrc").write_text("symbol=mesh=other\n")
    (tmp_path / "sub" / "a").write_text(f"{include}\n")
    deck = tmp_path / f"deck.{suffix}"
    deck.write_text(rest + ("*INCLUDE, INPUT=sub/a\n" if suffix == "inp" else "INCLUDE 'sub/a'\nENDDATA\n"))
    assert read(deck).mesh.xyz[0, 0] == x
    copy = abaqus_copy(deck, "mark") if suffix == "inp" else nastran_copy(deck, (), (), "mark")
    assert node.format(x).strip() in copy.text


@pytest.mark.parametrize("name", ["structure.bdf", "strength-run.bdf", "hull-girder.png", "strength.toml"])
def test_no_file_of_the_users_is_replaced(tmp_path, name):
    job, _ = holds(tmp_path, CASE)
    (tmp_path / name).write_text("mine")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(fepost.InputError, match="not fepost's to replace"):
        fepost.rule_loads(job, tmp_path)
    assert before == {path: path.read_bytes() for path in tmp_path.iterdir()}


def test_cards_of_a_run_that_is_gone_are_removed(tmp_path):
    fepost.rule_loads(holds(tmp_path, CASE + BULK_CARRIER)[0], tmp_path / "cards")
    (tmp_path / "cards" / "local-run.op2").write_text("results")
    fepost.rule_loads(holds(tmp_path, CASE)[0], tmp_path / "cards")
    assert [path.name for path in (tmp_path / "cards").glob("[lgc]*")] == ["local-run.op2"]


def test_the_mesh_is_opened_with_the_jobs_fields(tmp_path):
    import meshio

    job, model = holds(tmp_path, CASE)
    quads = np.array([nodes for _, nodes in model.shells.values()]) - 1
    data = {"number": [np.arange(len(quads)) + 5001], "t": [np.full(len(quads), 20.0)]}
    meshio.write_points_cells(tmp_path / "holds.vtu", np.array(list(model.nodes)), [("quad", quads)], cell_data=data)
    changed(
        job, '"holds.bdf"', '"holds.vtu"\nresults = "later.op2"\nfields = { element_id = "number", thickness = "t" }'
    )
    found = fepost.rule_loads(job, tmp_path / "cards")
    numbers = re.findall(r"PLOAD4\* +\d+ +(\d+)", (tmp_path / "cards" / "strength-loads.bdf").read_text())
    assert min(map(int, numbers)) > 5000
    assert not found.decks and any("no whole deck" in text for text in found.limits)


def test_the_limits_of_abs_are_said(tmp_path):
    job = changed(
        changed(barge(tmp_path)[0], '"full load"\n[tank.wing]', '"LC4"\n[tank.wing]'),
        'filled = "ballast"',
        "filled = []",
    )
    given = "given = { section_breadth = 32, vertical_distribution = 1, horizontal_distribution = 1 }"
    limits = " ".join(
        fepost.rule_loads(changed(job, "[loads]", f'[loads]\nrules = "abs-2018"\n{given}'), tmp_path / "c").limits
    )
    assert "mirrored cases" in limits and "moments at x = 100 m all along" in limits and "yours to confirm" in limits
