"""Solved models against the theory of elasticity, of plates and of beams."""

from itertools import pairwise, product

import numpy as np
from numpy.typing import NDArray

import fepost
from example_models.decks import Structure
from verification.bench import MYSTRAN, NU, Bench, hot_spots, run, steel
from verification.page import Row, Section

Floats = NDArray[np.float64]


def kirsch(radii: float, angle: float) -> Floats:
    """The plane stress tensor round a hole, so many radii from its centre, under 100 MPa along x."""
    q, c, s = radii**-2, np.cos(2 * angle), np.sin(2 * angle)
    radial, hoop = 1 - q + (1 - 4 * q + 3 * q**2) * c, 1 + q - (1 + 3 * q**2) * c
    shear = -(1 + 2 * q - 3 * q**2) * s
    turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
    return 50 * turn @ np.array([[radial, shear], [shear, hoop]]) @ turn.T


def hole(bench: Bench) -> Section:
    radius, t, angles = 200.0, 10.0, np.linspace(0, np.pi / 2, 33)
    grid = np.array([[(r * np.cos(a), r * np.sin(a), 0) for a in angles] for r in radius * 1.05 ** np.arange(21)])
    model = steel(t)
    model.add("PBARL", 2, 1, None, "BAR", *[None] * 4, 0.01, t)
    shells, beams = np.reshape(model.plate(1, grid), (20, 32)), model.line("CBAR", 2, grid[0], 0.0, 0.0, 1.0)
    model.fix(3, list(model.nodes))
    model.fix(2, grid[:, 0])
    model.fix(1, grid[:, -1])

    def exact(points: Floats) -> Floats:
        x, y, _ = points.reshape(-1, 3).mean(axis=0)
        return kirsch(np.hypot(x, y) / radius, np.arctan2(y, x))

    for side in map(np.array, pairwise(grid[-1])):
        dx, dy, _ = side[1] - side[0]
        model.line_load(1, side, [*(t * exact(side) @ [dy, -dx] / np.hypot(dx, dy)), 0])
    (xx, xy), (_, yy) = exact(grid[:2, -2:])
    peak, rows = np.sqrt(xx**2 - xx * yy + yy**2 + 3 * xy**2), []
    for solver in bench.solvers:
        files = bench.static("hole", solver, model)
        for at in (31, 20, 0) if solver == MYSTRAN else ():
            (spot,) = hot_spots(files, [{"method": "free-edge", "element": beams[at]}])
            angle = angles[at : at + 2].mean()
            case = f"{solver}: free edge at {np.degrees(angle):.1f}°"
            rows.append(Row(case, np.trace(kirsch(1, angle)), spot["top"][0], 0.01, 300))
        worst = run(
            files,
            yielding={"rules": "abs-2018", "within": ["plate"]},
            group={"plate": {"elements": shells.ravel().tolist()}},
        )
        rows.append(Row(f"{solver}: yielding, worst shell", peak, worst["yielding"]["worst"]["stress"], 0.01, 300))
        tensor = fepost.probe(*files, case=1, element=int(shells[5, 20]))["top"]["tensor"]
        (xx, xy), (_, yy) = exact(grid[5:7, 20:22])
        for name, reference, value in (("xx", xx, tensor[0]), ("yy", yy, tensor[1]), ("xy", xy, tensor[3])):
            rows.append(Row(f"{solver}: σ_{name} at 1.3 radii and 58°", reference, value, 0.01, 300))
    text = """A quarter of a 10 mm plate has a hole of 200 mm radius, a t × t mesh there, and beams of 0.1 mm² on the
    edge. Its outer rim carries the tractions of Kirsch's solution for 100 MPa, so there is no effect of finite width.
    Angles are from the load's direction. Stresses are in MPa, and errors are shares of the peak of 300 MPa.
    The free edge is read from MYSTRAN alone, since fepost has no bending stress for CalculiX's beams."""
    return Section("A plate with a hole", text, rows)


def t_joint(bench: Bench) -> Section:
    t, web, span, depth, left, right = 10.0, 8.0, 400.0, 240.0, 0.02, 0.1
    model, ys = steel(t, web), np.arange(-20.0, 21, t)
    for sign, pressure in ((-1, left), (1, right)):  # the two spans' normals are opposed
        for shell in model.plate(1, [[(sign * x, y, 0) for y in ys] for x in np.arange(0, span + 1, t)]):
            model.add("PLOAD2", 1, -sign * pressure, shell)
    model.plate(2, [[(0, y, -z) for y in ys] for z in np.arange(0, depth + 1, web)])
    model.fix(3, [(x, y, 0) for x in (-span, span) for y in ys])
    model.fix(1, [(-span, y, 0) for y in ys])
    model.fix(13, [(0, y, -depth) for y in ys])
    model.fix(246, [point for point in list(model.nodes) if point[1] in (ys[0], ys[-1])])

    # Moment distribution: each of the three strips is pinned at its far end.
    stiffness = np.array([t**3 / span, t**3 / span, web**3 / depth])
    held = np.array([left, right, 0]) * span**2 / 8
    moments = held + (held[1] - held[0]) * stiffness / stiffness.sum() * [1, -1, 1]
    bending = 6 * moments / np.array([t, t, web]) ** 2
    membrane = [moments[2] / depth / t, 0, -((left + right) * span / 2 + moments[:2].sum() / span) / web]
    spots = {
        "light span": {"direction": [-1, 0, 0], "normal": [0, 0, 1]},
        "heavy span": {"direction": [1, 0, 0], "normal": [0, 0, 1]},
        "web": {"direction": [0, 0, -1], "normal": [-1, 0, 0]},
    }
    rows = []
    for solver in bench.solvers:
        found = hot_spots(bench.static("t-joint", solver, model), [{"at": [0, 0, 0]} | one for one in spots.values()])
        for name, spot, even, odd in zip(spots, found, membrane, bending, strict=True):
            rows.append(Row(f"{solver}: {name}, top", even + odd, spot["top"][0], 0.01))
            rows.append(Row(f"{solver}: {name}, bottom", even - odd, spot["bottom"][0], 0.01))
        rows.append(Row(f"{solver}: heavy span, top, along the weld", NU * bending[1], found[1]["top"][1], 0.01))
    text = """A 10 mm plate runs over an 8 mm web that is 240 mm deep. Its two spans of 400 mm carry 0.02 and 0.1 MPa,
    and their elements' normals are opposed. All three far ends are pinned, the strip is in plane strain, and the mesh
    is t × t. The reference is the stress at the intersection line by moment distribution, in MPa. fepost's is the
    hot-spot stress by `extrapolation`, across the weld unless stated. The web's top faces the light span."""
    return Section("A T-joint under pressure", text, rows)


_T, _DEPTH, _BAY, _LENGTH = 12.0, 1200.0, 1200.0, 6000.0
_BARS = {0.0: 3000.0, 600.0: 1200.0, _DEPTH: 6000.0}
"""The area at each height: two flanges and a stiffener."""
_AREA = _T * _DEPTH + sum(_BARS.values())
_AXIS = (_T * _DEPTH**2 / 2 + sum(y * area for y, area in _BARS.items())) / _AREA
_INERTIA = _T * _DEPTH**3 / 3 + sum(y**2 * area for y, area in _BARS.items()) - _AREA * _AXIS**2
_FORCE, _MOMENT, _SHEAR = -1e6, 1e9, 4e5


def _normal(case: int, x: float, y: float) -> float:
    force, moment = (_FORCE, _MOMENT) if case == 1 else (0, _SHEAR * (_LENGTH - x))
    return force / _AREA - moment * (y - _AXIS) / _INERTIA


def _shear(case: int, low: float, high: float) -> float:
    """The mean of V·Q/(I·t) between two heights, with no bar between them."""
    y = (low + high) / 2 + (high - low) / 2 * np.array([-1, 1]) / np.sqrt(3)
    first_moment = _T * y * (_AXIS - y / 2) + sum(area * (_AXIS - at) for at, area in _BARS.items() if at <= low)
    return 0.0 if case == 1 else float(_SHEAR * first_moment.mean() / (_INERTIA * _T))


def _cantilever() -> Structure:
    model, xs, ys = steel(_T), np.arange(0, _LENGTH + 1, 100), np.arange(0, _DEPTH + 1, 100)
    model.plate(1, [[(x, y, 0) for y in ys] for x in xs])
    for number, area in enumerate((100.0, *_BARS.values()), 2):
        model.add("PBARL", number, 1, None, "BAR", *[None] * 4, _T, area / _T)
    for x in np.arange(0, _LENGTH + 1, _BAY):
        model.line("CBAR", 2, [(x, y, 0) for y in ys], 0.0, 0.0, 1.0)
    for number, (y, area) in enumerate(_BARS.items(), 3):
        model.line("CBAR", number, [(x, y, 0) for x in xs], 0.0, 0.0, 1.0)
        model.force(1, (_LENGTH, y, 0), (area * _normal(1, _LENGTH, y), 0, 0))
    for low, high in pairwise(ys):
        for near, far in ((low, high), (high, low)):
            along = _normal(1, _LENGTH, (2 * near + far) / 3)
            model.force(1, (_LENGTH, near, 0), (along * _T * (high - low) / 2, 0, 0))
        model.line_load(2, [(_LENGTH, low, 0), (_LENGTH, high, 0)], (0, _T * _shear(2, low, high), 0))
    model.fix(3, list(model.nodes))
    model.fix(12, [(0, y, 0) for y in ys])
    return model


def girder(bench: Bench) -> Section:
    rows, middle, loads = [], _LENGTH / 2, {1: "thrust and moment", 2: "end shear"}
    chords = _SHEAR * (_BAY**2 - NU * 600**2) / (24 * (1 + NU) * _INERTIA)
    for solver, route in product(bench.solvers, ("corners", "elements")):
        files = bench.static("girder", solver, _cantilever(), ["THRUST", "SHEAR"])
        corners = [[middle + x * _BAY / 2, y, 0] for x, y in ((-1, 600), (1, 600), (1, _DEPTH), (-1, _DEPTH))]
        (panel,) = run(
            files, buckling={"rules": "abs-2018", "stresses": route}, panel=[{"name": "bay", "corners": corners}]
        )["panels"]
        for case, load in loads.items():
            exact = {"f1": _normal(case, middle, 600), "f2": _normal(case, middle, _DEPTH)}
            exact["shear"] = _shear(case, 600, _DEPTH)
            for key, reference in exact.items():
                value, scale = panel["cases"][str(case)][key], abs(exact["f2"])
                name = f"{solver}, {route}: {load}, {key}"
                if (route, case, key) == ("corners", 2, "shear"):
                    rows.append(Row(name, reference, value, None))
                    name, reference = f"{name} with the chords' term", reference + chords
                rows.append(Row(name, reference, value, 0.01, scale if key != "shear" or case == 1 else None))
    text = """A cantilever of 6 m has a 1200 × 12 web, flanges of 3000 and 6000 mm², and a stiffener of 1200 mm² at half
    its depth. The panel is the upper one of the middle bay, 1200 × 600, with a 100 mm mesh. The references are
    N/A − M·y/I at the middle of its lower and upper edges (f1 and f2) and its mean V·Q/(I·t), in MPa. fepost's are by
    `abs-2018`, from the corners' displacements and from the elements. Errors are shares of the case's f2, except
    those of the shear under end shear."""
    remarks = f"""**ABS's corner formula misreads the shear where the moment varies.** It takes the panel's edges as
    straight chords. Putting beam theory's displacements into it gives the mean shear plus V·(a² − ν·b²)/(24·(1 + ν)·I),
    which is {chords:.2f} MPa here and grows with the square of the panel's length. fepost follows the rule, so it is
    judged against that sum. `stresses = "elements"` has no such term."""
    return Section("The panel of a girder", text, rows, remarks)
