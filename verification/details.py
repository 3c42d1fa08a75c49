"""Shell models of two welded details, with the hot spot at the origin and the assessed plate along x."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from example_models.decks import Structure, graded
from verification.bench import steel

T, WEB, LEG = 20.0, 16.0, 10.0
BEHIND, AHEAD, HALF_WIDTH, DEPTH, NOSE, RISE = 300.0, 500.0, 300.0, 300.0, 40.0, 300.0
TENSION = 100.0
MESHES = {"t": (T, 10), "t/2": (T / 2, 10), "graded": (T / 2, 1)}
"""The size of the elements at the hot spot, and how many have it before they grow."""


def _stations(mesh: str, end: float) -> NDArray[np.float64]:
    size, count = MESHES[mesh]
    return np.unique([*np.arange(count) * size, *graded(count * size, end, size)])


def _girder(mesh: str) -> tuple[Structure, NDArray[np.float64], NDArray[np.float64]]:
    """A plate on a web, pulled at its end; and its stations behind the hot spot and across it."""
    model, behind, half = steel(T, WEB), _stations(mesh, BEHIND), _stations(mesh, HALF_WIDTH)
    xs, ys, zs = np.unique([*-behind, *_stations(mesh, AHEAD)]), np.unique([*-half, *half]), -_stations(mesh, DEPTH)
    model.plate(1, [[(x, y, 0) for y in ys] for x in xs])
    model.plate(2, [[(x, 0, z) for z in zs] for x in xs])
    model.line_load(1, [(AHEAD, y, 0) for y in ys], (TENSION * T, 0, 0))
    model.line_load(1, [(AHEAD, 0, z) for z in zs], (TENSION * WEB, 0, 0))
    return model, behind, ys


def bracket(mesh: str) -> Structure:
    """Square elements, with triangles under the sloping edge."""
    model, behind, _ = _girder(mesh)
    nose = np.arange(0, NOSE, MESHES[mesh][0])
    for count, (near, far) in enumerate(pairwise(behind), 1):
        model.plate(2, [[(-x, 0, z) for z in (*nose, *(NOSE + behind[:count]))] for x in (far, near)])
        model.element("CTRIA3", 2, [(-far, 0, NOSE + near), (-near, 0, NOSE + near), (-far, 0, NOSE + far)])
    model.fix(123456, [point for point in list(model.nodes) if point[0] == -BEHIND])
    return model


def knuckle(mesh: str) -> Structure:
    """A hopper plate at 45°, a girder below the knuckle, and the web carried on under the hopper."""
    model, behind, ys = _girder(mesh)
    rises = np.round(_stations(mesh, RISE * np.sqrt(2)) / np.sqrt(2), 2)
    model.plate(1, [[(-z, y, z) for y in ys] for z in rises])
    model.plate(1, [[(0, y, -z) for y in ys] for z in _stations(mesh, DEPTH)])
    model.plate(2, [[(-x - z, 0, z) for z in rises] for x in behind])
    model.fix(123456, [(x, y, z) for x, y, z in list(model.nodes) if z == RISE or x + max(z, 0) < 0.01 - BEHIND])
    return model
