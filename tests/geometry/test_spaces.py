"""The spaces, bulkheads, leaks and frames of a hull, from its mesh alone."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from fepost.formats.cards import with_nodes
from fepost.geometry.cells import OUTSIDE, Cells
from fepost.geometry.frames import shear_flow, web_frames
from fepost.geometry.leaks import find_leak
from fepost.geometry.spaces import Spaces
from fepost.geometry.topology import Topology
from fepost.model.reading import read
from tests.support.holds import FLOORS, HOLD, TANK, holds
from tests.support.prescribed import Prescribed, View, Z, tensor


def found(folder, **faults):
    holds(folder, **faults)
    mesh = read(folder / "holds.bdf", units="N-mm").mesh
    return Spaces(Cells(Topology(mesh), mesh.xyz / 1000))


def leaks(spaces):
    every = (find_leak(spaces, cell) for cell in (OUTSIDE, *np.flatnonzero(spaces.is_hold)))
    return [leak for leak in every if leak]


def test_hatches_and_cut_ends_do_not_leak_and_floors_do_not_divide(tmp_path):
    spaces = found(tmp_path)
    hold, aft, fore, *others = spaces.every()
    assert (hold.volume, aft.volume, fore.volume) == approx((HOLD, HOLD / 2, HOLD / 2))
    tanks = [one for one in others if one.centre[0] == approx(18)]
    assert [one.volume for one in tanks] == approx([TANK, TANK])
    assert tanks[0].centre[1] == approx((16 * 4 + 1.5 * (8 - 2 / 3)) / 17.5)
    assert all(np.isin(spaces.cells.round_point(spaces.point_in(one)), one.cells).all() for one in spaces.every())
    assert spaces.boundary(hold.cells).areas.sum(axis=0) == approx([0, 0, -8 * 8], abs=1e-9)
    assert len(spaces.outer_shell().shells) == 18 * 28 - 32 and not leaks(spaces)
    assert [(one.x, *one.plating, *one.extent) for one in spaces.bulkheads] == [(9, 8, 10, 6, 12), (27, 26, 28, 24, 30)]


def test_a_coaming_of_shells_belongs_to_the_hold(tmp_path):
    spaces = found(tmp_path, coaming=True)
    assert spaces.every()[0].volume == approx(HOLD + 64) and not leaks(spaces)


def test_a_manhole_in_a_floor_changes_nothing(tmp_path):
    spaces = found(tmp_path, missing=[(16, 3, 1)])
    assert [one.volume for one in spaces.every() if one.centre[0] == approx(18)] == approx([HOLD, TANK, TANK])
    assert not leaks(spaces)


@pytest.mark.parametrize("middle", [(19, 3, 0), (19, 8, 7), (17, 3, 2), (10, -1, 7), (1, 3, 0)])
def test_a_missing_element_is_a_leak_at_its_nodes(tmp_path, middle):
    spaces = found(tmp_path, missing=[middle])
    nodes = leaks(spaces)[0].nodes
    assert len(nodes) > 1 and np.abs(spaces.cells.xyz[nodes] - middle).max() == approx(1)


def test_an_element_that_is_not_joined_is_a_leak(tmp_path):
    spaces = found(tmp_path, loose=[(19, 8, 7)])
    leak = leaks(spaces)[0]
    assert leak.is_seam and np.abs(spaces.cells.xyz[leak.nodes] - (19, 8, 7)).max() == approx(1, abs=1e-3)


@pytest.mark.parametrize("apart", [0, 0.01])
def test_two_nodes_that_were_not_merged_are_named_as_a_seam(tmp_path, apart):
    mesh = found(tmp_path).cells.topology.mesh
    node, twin = int(np.argmin(np.abs(mesh.xyz - (4000, 8000, 4000)).sum(axis=1))), len(mesh.nodes)
    corners = np.where((mesh.shells.nodes == node) & (mesh.centres[:, :1] > 4000), twin, mesh.shells.nodes)
    mesh = with_nodes(mesh, mesh.xyz[node] + [[0, apart, 0]])
    mesh = replace(mesh, shells=replace(mesh.shells, nodes=corners.astype(mesh.shells.nodes.dtype)))
    (leak,) = leaks(Spaces(Cells(Topology(mesh), mesh.xyz / 1000)))
    assert (leak.is_seam, leak.nodes.tolist()) == (True, [node, twin])


def test_the_frames_are_the_planes_with_floors(tmp_path):
    assert set(FLOORS) <= set(web_frames(found(tmp_path).cells).round(6)) and 14 not in web_frames(
        found(tmp_path).cells
    )


def test_the_shear_flow_of_a_box_is_parabolic_in_its_sides(tmp_path):
    """10 m by 6 m and 10 mm thick: q = Q·S/I, with S from the centreline."""
    box, xs = Prescribed(lambda *_: (tensor(), tensor()), cases=1), [0, 1000, 2000]
    across, up = np.linspace(-5000, 5000, 21), np.linspace(0, 6000, 25)
    box.flat(xs, across, 10).flat(xs, across, 10, origin=(0, 0, 6000))
    box.flat(xs, up, 10, v=Z, origin=(0, 5000, 0)).flat(xs, up, 10, v=Z, origin=(0, -5000, 0))
    mesh = read(box.write(tmp_path, View())["mesh"], units="N-mm").mesh
    cells = Cells(Topology(mesh), mesh.xyz / 1000)
    nodes, forces = shear_flow(cells, 1.0)
    _, y, z = cells.xyz[nodes].T
    side = (y == 5) & (z > 0) & (z < 6)
    assert forces.sum(axis=0) == approx([0, 0, 1], abs=1e-9)
    assert forces[side, 2] / 0.25 == approx((15 + (9 - (z[side] - 3) ** 2) / 2) / (2 * 90 + 2 * 18), rel=2e-3)
    assert shear_flow(cells, 0.5) is None
