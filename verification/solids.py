"""The same details as solids with their welds. Nothing of fepost is used on their results."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import product

import numpy as np
from numpy.typing import ArrayLike, NDArray

from example_models.decks import Structure, graded
from verification.bench import CALCULIX, NU, Bench, E
from verification.details import AHEAD, BEHIND, DEPTH, HALF_WIDTH, LEG, NOSE, RISE, TENSION, WEB, T

Floats = NDArray[np.float64]
_CORNERS = ((0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1))
_EDGES = ((0, 1), (1, 2), (2, 3), (3, 0), (4, 5), (5, 6), (6, 7), (7, 4), (0, 4), (1, 5), (2, 6), (3, 7))
_TOP, _SIDE = T / 2, WEB / 2


@dataclass
class Solid:
    """The half y ≥ 0, in bricks of twenty nodes."""

    toe: float
    is_fixed: Callable[[float, float], bool]
    """Of a node's x and z."""
    points: Structure = field(default_factory=Structure)
    bricks: list[list[int]] = field(default_factory=list)
    pulled: list[int] = field(default_factory=list)

    def block(self, grid: ArrayLike) -> None:
        """Bricks over an array (i, j, k, 3) of points, which rise along x, y and z."""
        at = np.round(np.asarray(grid, float), 3)
        for cell in np.ndindex(*(size - 1 for size in at.shape[:3])):
            corners = [at[tuple(np.add(cell, step))] for step in _CORNERS]
            middles = [(corners[one] + corners[two]) / 2 for one, two in _EDGES]
            self.bricks.append([self.points.node(point) for point in corners + middles])
            if corners[1][0] == AHEAD:
                self.pulled.append(len(self.bricks))

    def box(self, xs: Floats, ys: Floats, zs: Floats) -> None:
        self.block(np.stack(np.meshgrid(xs, ys, zs, indexing="ij"), axis=-1))

    def surface(self) -> dict[int, float]:
        """The nodes on the plate ahead of the toe, in the plane of symmetry, with their x."""
        nodes = self.points.nodes.items()
        return {node: x for (x, y, z), node in nodes if (y, z) == (0, _TOP) and x > self.toe - 0.01}

    def lines(self) -> Iterator[str]:
        nodes = self.points.nodes.items()
        yield from ("*NODE", *(f"{node}, {x}, {y}, {z}" for (x, y, z), node in nodes))
        yield "*ELEMENT, TYPE=C3D20R, ELSET=ALL"
        for number, brick in enumerate(self.bricks, 1):
            yield ",\n".join(", ".join(map(str, part)) for part in ([number, *brick[:10]], brick[10:]))
        yield from ("*MATERIAL, NAME=STEEL", "*ELASTIC", f"{E}, {NU}", "*SOLID SECTION, ELSET=ALL, MATERIAL=STEEL")
        yield from ("*NSET, NSET=SURFACE", *map(str, self.surface()), "*BOUNDARY")
        yield from (f"{node}, 1, 3" for (x, _, z), node in nodes if self.is_fixed(x, z))
        yield from (f"{node}, 2, 2" for (_, y, _), node in nodes if y == 0)
        yield from ("*STEP", "*STATIC", "*DLOAD", *(f"{brick}, P4, {-TENSION}" for brick in self.pulled))
        yield from ("*EL FILE, NSET=SURFACE", "S", "*END STEP", "")


def _even(start: float, end: float, size: float) -> Floats:
    return np.linspace(start, end, int(np.ceil((end - start) / size - 1e-6)) + 1)


def _growing(start: float, end: float, size: float) -> Floats:
    return np.array([start, *graded(start, end, size, 1.6)[1:]])


def _girder(solid: Solid, behind: Floats, ys: Floats, size: float) -> Floats:
    """The plate and its web. Return the heights of the web's nodes."""
    near = _even(solid.toe, solid.toe + 1.6 * T, size)
    xs, below = np.unique([*behind, *near, *_growing(near[-1], AHEAD, size)]), np.sort(_growing(-_TOP, -DEPTH, size))
    solid.box(xs, ys, _even(-_TOP, _TOP, size))
    solid.box(xs, ys[ys <= _SIDE], below)
    return below


def bracket(size: float) -> Solid:
    """The weld goes round the bracket's end, and is the flared foot of its bricks."""
    solid, foot = Solid(LEG, lambda x, _: x == -BEHIND), _SIDE + LEG
    xs = np.unique([*_even(-T, LEG, size), *_growing(-T, -BEHIND, size)])
    ys = np.unique([*_even(0, _SIDE, size), *_even(_SIDE, foot, size), *_growing(foot, HALF_WIDTH, size)])
    _girder(solid, xs, ys, size)
    flare, rise = _even(0, 1, size / LEG), np.linspace(0, 1, round(32 / size) + 1)[1:] ** 1.5

    def column(x: float, y: float) -> list[Floats]:
        base = np.array([x, y, _TOP])
        neck = np.array([np.interp(x, [-BEHIND, -T, LEG], [-BEHIND, -T, 0]), y * _SIDE / foot, _TOP + LEG])
        up = np.array([0, 0, NOSE - neck[0] - neck[2]])
        return [base + share * (neck - base) for share in flare] + [neck + share * up for share in rise]

    solid.block([[column(x, y) for y in ys[ys <= foot]] for x in xs])
    return solid


def knuckle(size: float) -> Solid:
    """The weld fills the open side of the knuckle, with full penetration. The other joints have no fillets."""
    heel, face = np.round(-_TOP + np.array([-1, 1]) * T / np.sqrt(2), 3).tolist()
    solid = Solid(face + LEG, lambda x, z: z == RISE or x + max(z - _TOP, 0) < 0.01 - BEHIND)
    steps = (_even(start, end, size) for start, end in ((heel, -_TOP), (-_TOP, _TOP), (_TOP, solid.toe)))
    xs = np.unique([*_growing(heel, -BEHIND, size), *np.concatenate(list(steps))])
    ys = np.unique([*_even(0, _SIDE, size), *_growing(_SIDE, HALF_WIDTH, size)])
    solid.box(xs[np.abs(xs) <= _TOP], ys[ys >= _SIDE], _girder(solid, xs, ys, size))
    neck = LEG / np.sqrt(2)
    rises = np.unique([*_even(0, neck, size), *_growing(neck, RISE - _TOP, size)])

    def point(x: float, y: float, rise: float) -> tuple[float, float, float]:
        narrowed = np.interp(x, [-BEHIND, heel, solid.toe], [-BEHIND, heel, face])
        return x + (narrowed - x) * min(rise / neck, 1) - rise, y, _TOP + rise

    for along, across in ((xs[xs >= heel], ys), (xs[xs <= heel], ys[ys <= _SIDE])):
        grid = [point(*place) for place in product(along, across, rises)]
        solid.block(np.reshape(grid, (len(along), len(across), len(rises), 3)))
    return solid


@dataclass(frozen=True)
class Surface:
    """σ_xx on the plate, in the plane of symmetry."""

    toe: float
    xs: Floats
    stresses: Floats

    def at(self, x: float) -> float:
        return float(np.interp(x, self.xs, self.stresses))

    def extrapolated(self, near: float, far: float) -> float:
        """Linearly to the toe, from so many thicknesses ahead of it."""
        return (far * self.at(self.toe + near * T) - near * self.at(self.toe + far * T)) / (far - near)


def solved(bench: Bench, name: str, solid: Solid) -> Surface:
    _, results = bench.solved(name, CALCULIX, "\n".join(solid.lines()), ".frd")
    block = results.read_text().partition(" -4  STRESS")[2].partition("\n -3")[0]
    stress = {int(line[3:13]): float(line[13:25]) for line in block.splitlines() if line.startswith(" -1")}
    return Surface(solid.toe, *np.array(sorted((x, stress[node]) for node, x in solid.surface().items())).T)
