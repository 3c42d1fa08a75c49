"""The structure of three holds of a 150 m double-hull tanker, as coarse cells and stiffeners, in mm.

x runs forward from the aft bulkhead, y to port and z up from the keel.
"""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from example_models.meshing import Cell, Points, filled, round_hole

SPACING = 800.0
Point = tuple[float, float]

THICKNESS = {
    "bottom": 15.0, "bilge": 15.0, "side": 14.0, "deck": 15.0, "inner bottom": 15.0, "hopper": 15.0,
    "inner side": 13.0, "girders": 14.0, "stringers": 12.0, "floors": 14.0, "hopper webs": 14.0, "side webs": 13.0,
    "deck transverses": 13.0, "bulkheads": 14.0, "bracket": 20.0, "inserts": 25.0,
}  # fmt: skip
PROFILES: dict[str, tuple[float, ...]] = {
    "bottom longitudinals": (120.0, 350.0, 15.0, 11.0),
    "upper longitudinals": (100.0, 280.0, 14.0, 10.0),
    "web stiffeners": (12.0, 150.0),
    "bulkhead stiffeners": (150.0, 420.0, 16.0, 11.0),
    "bulkhead stringers": (600.0, 2600.0, 35.0, 18.0),
    "face plates": (400.0, 22.0),
}
"""Width and height, and for a tee the thickness of its flange and of its web."""


@dataclass(frozen=True)
class Stiffener:
    """A row of beams. `outward` points from the plating to the flange."""

    points: Points
    profile: str
    outward: tuple[float, float, float]


@dataclass(frozen=True)
class Tanker:
    """Half the breadth, the depth and the frame spacing are multiples of SPACING."""

    breadth: float = 25600.0
    depth: float = 14400.0
    frame_spacing: float = 3200.0
    bays: int = 6
    """In each of the three holds."""

    double_hull = 2 * SPACING
    """The height of the double bottom, the width of the double side and the bilge's radius."""
    hopper = 3 * SPACING

    @property
    def hold(self) -> float:
        return self.bays * self.frame_spacing

    @property
    def knuckle(self) -> tuple[float, float, float]:
        """The refined one: to port, at the middle frame."""
        y = self.breadth / 2 - self.double_hull - self.hopper
        return self.hold + self.bays // 2 * self.frame_spacing, y, self.double_hull

    @property
    def toe(self) -> tuple[float, float, float]:
        """Of the bracket from the middle hold's aft bulkhead to the inner bottom, over the centre girder."""
        return self.hold + 2 * SPACING, 0.0, self.double_hull

    @property
    def opening(self) -> tuple[float, float, float]:
        """The centre of the hole in the starboard side girder."""
        return self.knuckle[0] + 2 * SPACING, -self.knuckle[1], SPACING


def _steps(start: float, end: float, step: float = SPACING) -> list[float]:
    return np.linspace(start, end, round(abs(end - start) / step) + 1).tolist()


class Hull:
    """Each cell names the panel that it belongs to, so the panels can be counted without being searched for."""

    def __init__(self, ship: Tanker) -> None:
        self.ship = ship
        self.cells: list[Cell] = []
        self.stiffeners: list[Stiffener] = []
        self.frames = _steps(0, 3 * ship.hold, ship.frame_spacing)
        fine = (ship.hold, ship.knuckle[0] - ship.frame_spacing, ship.knuckle[0])
        self._xs = sorted(
            {x for a, b in pairwise(self.frames) for x in _steps(a, b, SPACING * (1 if a in fine else 2))}
        )
        half, inset = ship.breadth / 2, ship.double_hull
        self._half, self._inner, self._knuckle, self._top = half, half - inset, ship.knuckle[1], inset + ship.hopper
        self._slope = [(self._knuckle + run, inset + run) for run in np.linspace(0, ship.hopper, 6).tolist()]
        angles = np.radians(np.arange(0, 91, 15))
        self._bilge = [(round(self._inner + inset * np.sin(a), 1), round(inset * (1 - np.cos(a)), 1)) for a in angles]
        self._tank_ys = [*_steps(0, self._knuckle), *(y for y, _ in self._slope[1:])]
        self._stringers = _steps(self._top, ship.depth - inset, 5.5 * SPACING)
        self._stringers = [self._top + round((z - self._top) / SPACING) * SPACING for z in self._stringers]
        for side in (1, -1):
            self._side = side
            self._longitudinal_members()
            for index, x in enumerate(self.frames):
                self._web_frame(x)
                (self._deck_transverse if index % ship.bays else self._bulkhead)(x)
        self._side = 1
        self._strip("girders", [(0, z) for z in _steps(0, inset)], "web stiffeners", (1, 0))
        self._bracket()
        self.hole_edge = self._opening()

    def _at(self, x: float, point: Point | Points) -> tuple[float, float, float]:
        return x, self._side * point[0] + 0.0, point[1]

    def _stiffen(
        self, points: list[tuple[float, float, float]], profile: str, outward: tuple[float, float, float]
    ) -> None:
        if self._side == 1 or any(y for _, y, _ in points):
            self.stiffeners.append(
                Stiffener(np.array(points), profile, (outward[0], self._side * outward[1], outward[2]))
            )

    def _strip(
        self, member: str, line: list[Point], profile: str = "", outward: Point = (0, 0), bare: tuple[Point, ...] = ()
    ) -> None:
        """Plating along the ship, with a longitudinal on each inner point of `line` that is not `bare`."""
        for x, ahead in pairwise(self._xs):
            for one, other in pairwise(line):
                corners = np.array([self._at(x, one), self._at(ahead, one), self._at(ahead, other), self._at(x, other)])
                self.cells.append(
                    Cell(corners, member, (member, self._side, x // self.ship.frame_spacing, line[0], profile and one))
                )
        for point in line[1:-1] if profile else []:
            if point not in bare:
                self._stiffen([self._at(x, point) for x in self._xs], profile, (0, *outward))

    def _longitudinal_members(self) -> None:
        ship, half, inner, inset = self.ship, self._half, self._inner, self.ship.double_hull
        low, high = "bottom longitudinals", "upper longitudinals"
        self._strip("bottom", [(y, 0) for y in _steps(0, inner)], low, (0, 1), ((self._knuckle, 0),))
        self._strip("bilge", self._bilge)
        self._stiffen([self._at(x, (inner, 0)) for x in self._xs], low, (0, 0, 1))
        self._stiffen([self._at(x, (half, inset)) for x in self._xs], low, (0, -1, 0))
        self._strip(
            "side",
            [(half, z) for z in _steps(inset, ship.depth)],
            high,
            (-1, 0),
            tuple((half, z) for z in self._stringers),
        )
        deck = [(y, ship.depth) for y in (*self._tank_ys, inner + SPACING, half)]
        self._strip("deck", deck, high, (0, -1), ((inner, ship.depth),))
        self._stiffen([self._at(x, deck[0]) for x in self._xs], high, (0, 0, -1))
        self._strip("inner bottom", [(y, inset) for y in _steps(0, self._knuckle)], low, (0, -1))
        self._strip("hopper", self._slope, low, (0.5**0.5, -(0.5**0.5)))
        wall = [(inner, z) for z in _steps(self._top, ship.depth)]
        self._strip("inner side", wall, high, (1, 0), tuple((inner, z) for z in self._stringers))
        self._strip("girders", [(self._knuckle, z) for z in _steps(0, inset)], "web stiffeners", (1, 0))
        for z in self._stringers:
            self._strip("stringers", [(y, z) for y in _steps(inner, half)], "web stiffeners", (0, -1))

    def _across(self, x: float, member: str, outline: list[Point] | Points, *panel: object) -> None:
        self.cells.append(
            Cell(np.array([self._at(x, point) for point in outline]), member, (member, self._side, x, *panel))
        )

    def _web(self, x: float, member: str, ys: list[float], zs: list[float], upright: bool) -> None:
        """A web two cells deep, with a stiffener at each longitudinal."""
        for y, far in pairwise(ys):
            for z, up in pairwise(zs):
                self._across(x, member, [(y, z), (far, z), (far, up), (y, up)], y if upright else z)
        for at in (ys if upright else zs)[1:-1]:
            if upright or at not in self._stringers:
                points = [self._at(x, (at, z)) for z in zs] if upright else [self._at(x, (y, at)) for y in ys]
                self._stiffen(points, "web stiffeners", (1, 0, 0))

    def _web_frame(self, x: float) -> None:
        half, inner, knuckle, inset = self._half, self._inner, self._knuckle, self.ship.double_hull
        self._web(x, "floors", _steps(0, knuckle), _steps(0, inset), True)
        self._web(x, "side webs", _steps(inner, half), _steps(self._top, self.ship.depth), False)
        # Two cells share the knuckle's 135°, so that none has a corner over 120°.
        corner, down, up = (
            np.array([knuckle, inset]),
            np.array([0, -SPACING]),
            np.subtract(self._slope[1], self._slope[0]),
        )
        between = np.array([700.0, -290.0])
        kites = [corner + np.array([(0, 0), side, side + between, between]) for side in (down, up)]
        edge = [*((y, 0) for y in _steps(knuckle, inner)), *self._bilge, *((half, z) for z in _steps(inset, self._top))]
        edge += [(inner + SPACING, self._top), *self._slope]
        inside = [(inner - 700, 750), (inner + 100, 750), (inner - 500, 1550), (inner + 500, 1550)]
        inside += [(inner - 150, 2400), (inner + 800, 2400), (inner + 100, 3200), (inner + 850, 3200)]
        for cell in filled(np.unique(np.vstack([edge, inside, *kites]), axis=0), kites):
            self._across(x, "hopper webs", cell)

    def _deck_transverse(self, x: float) -> None:
        zs = _steps(self.ship.depth - self.ship.double_hull, self.ship.depth)
        self._web(x, "deck transverses", self._tank_ys, zs, True)
        self._stiffen([self._at(x, (0, z)) for z in zs], "web stiffeners", (1, 0, 0))
        self._stiffen([self._at(x, (y, zs[0])) for y in self._tank_ys], "face plates", (0, 0, -1))

    def _bulkhead(self, x: float) -> None:
        zs = [*(z for _, z in self._slope[:-1]), *_steps(self._top, self.ship.depth)]
        for y, far in pairwise(self._tank_ys):
            foot = self.ship.double_hull + max(y - self._knuckle, 0)
            column = [z for z in zs if z >= foot]
            for z, up in pairwise(column):
                outline = [(y, z), (far, z), (far, up), (y, up)]
                if y >= self._knuckle and z == foot:
                    del outline[1]
                self._across(x, "bulkheads", outline, y, sum(z >= level for level in self._stringers))
            self._stiffen([self._at(x, (y, z)) for z in column], "bulkhead stiffeners", (-1, 0, 0))
        for z in self._stringers:
            self._stiffen([self._at(x, (y, z)) for y in self._tank_ys], "bulkhead stringers", (-1, 0, 0))

    def _bracket(self) -> None:
        foot, heights = self.ship.double_hull, (self._slope[1][1] - self.ship.double_hull, 280.0, 80.0)
        for (x, high), (ahead, low) in pairwise(zip(_steps(self.ship.hold, self.ship.toe[0]), heights, strict=True)):
            corners = np.array([(x, 0, foot), (ahead, 0, foot), (ahead, 0, foot + low), (x, 0, foot + high)])
            square = np.array([(x, 0, foot), (ahead, 0, foot), (ahead, 0, foot + SPACING), (x, 0, foot + SPACING)])
            self.cells.append(Cell(corners, "bracket", ("bracket",), square))

    def _opening(self) -> Points:
        """Cut the hole, and take the girder's stiffener out of its bay. Return the hole's edge."""
        centre, bay = np.array(self.ship.opening), self.ship.knuckle[0]
        panel = ("girder with the opening",)
        kept = []
        for cell in self.cells:
            x, y, _ = cell.corners.mean(axis=0)
            if cell.member != "girders" or y != centre[1] or not 0 < x - bay < self.ship.frame_spacing:
                kept.append(cell)
            elif abs(x - centre[0]) > SPACING:
                kept.append(replace(cell, panel=panel))
        square = SPACING * np.array([(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1)], float)
        rings, edge = round_hole(square, (560, 430, 360, 330, 300))
        self.cells = kept + [Cell(centre + np.insert(ring, 1, 0, axis=1), "girders", panel) for ring in rings]
        whole = next(one for one in self.stiffeners if (one.points[:, 1:] == centre[1:]).all())
        self.stiffeners = [one for one in self.stiffeners if one is not whole]
        for part in (whole.points[:, 0] <= bay, whole.points[:, 0] >= bay + self.ship.frame_spacing):
            self.stiffeners.append(replace(whole, points=whole.points[part]))
        return centre + np.insert(np.vstack([edge, edge[:1]]), 1, 0, axis=1)
