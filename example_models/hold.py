"""Three holds of a tanker, with t × t zones at a hopper knuckle and a bracket toe, in N and mm.

`python -m example_models.hold [FOLDER]` builds it, solves it with MYSTRAN and writes the store hold.h5.
"""

import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np

import fepost
from example_models.decks import Structure, solve
from example_models.hold_structure import PROFILES, SPACING, THICKNESS, Hull, Tanker
from example_models.meshing import Cell, Points, Refined

FOLDER = Path(__file__).with_name("hold")
MOMENT = 1e12
"""Of both bending cases, in N·mm: hogging, and with the port side in tension."""
FULL_DRAUGHT, BALLAST_DRAUGHT = 10000.0, 5600.0
SEA, CARGO = 1.025 * 9.81e-6, 0.9 * 9.81e-6
"""Weights, in N/mm³."""
CASES = ("VERTICAL", "HORIZONTAL", "SEA FULL", "CARGO", "SEA BALLAST", "BALLAST", "WAVE FULL", "WAVE BALLAST", "ROLL")

_SHELL = ("bottom", "bilge", "side")
_INNER_HULL = ("inner bottom", "hopper", "inner side")
_WEBS = ("floors", "hopper webs", "side webs")


def profile_properties(profile: str) -> tuple[float, float]:
    """The area, and the centroid's distance from the plating."""
    width, height, *rest = PROFILES[profile]
    flange, web = rest or (0.0, width)
    clear = height - flange
    area = clear * web + flange * width
    return area, (web * clear**2 / 2 + flange * width * (clear + flange / 2)) / area


@dataclass
class Hold:
    ship: Tanker
    hull: Hull
    model: Structure
    cells: dict[int, Cell]
    """Each shell's, by its number."""
    edge_beams: list[int]

    @property
    def panels(self) -> int:
        return len({cell.panel for cell in self.hull.cells})

    def deck(self, cases: tuple[str, ...] = CASES) -> str:
        return self.model.deck("THREE HOLDS OF A TANKER", cases)


def section(hull: Hull) -> list[tuple[Points, float, Points]]:
    """The members that run the whole length: each node's (y, z), its share of area, and that area's centroid."""
    parts = []
    for cell in hull.cells:
        aft = cell.corners[cell.corners[:, 0] == 0, 1:]
        if len(aft) == 2 and cell.corners[:, 0].any():
            area = float(np.linalg.norm(aft[1] - aft[0])) * THICKNESS[cell.member] / 2
            # Gauss points, so that each strip's own inertia counts.
            parts += [(node, area, aft.mean(axis=0) + (node - aft.mean(axis=0)) / 3**0.5) for node in aft]
    for one in hull.stiffeners:
        if one.points[0, 0] == 0 < one.points[-1, 0]:
            area, offset = profile_properties(one.profile)
            parts.append((one.points[0, 1:], area, one.points[0, 1:] + offset * np.array(one.outward[1:])))
    return parts


def beam_theory(hull: Hull) -> tuple[float, float]:
    """The height of the neutral axis, and the moment of inertia about it."""
    areas, heights = np.array([(area, at[1]) for _, area, at in section(hull)]).T
    neutral = areas @ heights / areas.sum()
    return neutral, areas @ (heights - neutral) ** 2


def structure(ship: Tanker) -> Hold:
    """The mesh with its sets, and neither supports nor loads."""
    hull, model = Hull(ship), Structure()
    spots = np.array([ship.knuckle, ship.toe])

    def near_spots(cell: Cell) -> Cell:
        if not (np.abs(cell.corners[:, None] - spots).max(axis=2) < 1).any():
            return cell
        if cell.member == "hopper webs":  # ten of its slanted elements reach farther than ten square ones
            return replace(cell, measured=spots[0] + 0.7 * (cell.corners - spots[0]))
        return replace(cell, insert=cell.member in _INNER_HULL)

    refined = Refined([near_spots(cell) for cell in hull.cells], spots, 5, SPACING, 260.0)
    model.add("MAT1", 1, 206000.0, None, 0.3, comment="steel")
    numbers = {name: number for number, name in enumerate([*THICKNESS, *PROFILES, "edge beams"], 1)}
    for name, thickness in THICKNESS.items():
        model.add("PSHELL", numbers[name], 1, thickness, 1, None, 1, comment=name)
    for name, size in PROFILES.items():
        model.add("PBARL", numbers[name], 1, None, "T" if size[2:] else "BAR", *[None] * 4, *size, comment=name)
    model.add(
        "PBARL", numbers["edge beams"], 1, None, "BAR", *[None] * 4, 0.07, THICKNESS["girders"], comment="edge beams"
    )

    cells = {}
    for cell in refined.cells:
        kind = "CQUAD4" if len(cell.corners) == 4 else "CTRIA3"
        cells[model.element(kind, numbers["inserts" if cell.insert else cell.member], cell.corners)] = cell
    for one in hull.stiffeners:
        points = [*(point for ends in pairwise(one.points) for point in refined.along(*ends)), one.points[-1]]
        outward = np.round(one.outward, 5) + 0.0
        offset = np.round(profile_properties(one.profile)[1] * outward, 1).tolist()
        model.line("CBAR", numbers[one.profile], points, *outward.tolist(), None, None, None, *offset, *offset)
    hold = Hold(ship, hull, model, cells, model.line("CBAR", numbers["edge beams"], hull.hole_edge, 0.0, 1.0, 0.0))
    for number, (name, members) in enumerate(_sets(hold).items(), 1):
        model.add("SET1", number, *members, comment=f"Group : {name}")
    return hold


def _add_supports(hold: Hold) -> None:
    ship, model = hold.ship, hold.model
    ends = [point for point in model.nodes if point[0] in (0, 3 * ship.hold)]
    model.fix(3, [point for point in ends if abs(point[1]) == ship.breadth / 2])
    model.fix(2, [point for point in ends if point[1] == 0 and point[2] in (0, ship.depth)])
    model.fix(1, [(0, 0, 0)])


def _sets(hold: Hold) -> dict[str, list[int]]:
    """The sea's boundary and each tank's, and the plating of the middle hold."""
    ship = hold.ship
    sets: dict[str, list[int]] = {"wetted shell": [], "midhold": []}
    sets |= {f"{kind} tank {number}": [] for kind in ("cargo", "ballast") for number in (1, 2, 3)}
    for number, cell in hold.cells.items():
        x, y, _ = cell.corners.mean(axis=0).tolist()
        over_cargo = abs(y) < ship.breadth / 2 - ship.double_hull
        cargo = cell.member in (*_INNER_HULL, "bulkheads") or (cell.member == "deck" and over_cargo)
        ballast = cell.member in (*_SHELL, *_INNER_HULL) or (cell.member == "deck" and not over_cargo)
        ballast |= cell.member in _WEBS and round(x) in (ship.hold, 2 * ship.hold)  # the end tanks run on
        names = ["wetted shell"] * (cell.member in _SHELL)
        for tank in (tank for tank in (1, 2, 3) if (tank - 1) * ship.hold - 1 < x < tank * ship.hold + 1):
            names += [f"cargo tank {tank}"] * cargo + [f"ballast tank {tank}"] * ballast + ["midhold"] * (tank == 2)
        for name in names:
            sets[name].append(number)
    hold.model.sets.update(sets)
    return sets


def _add_loads(hold: Hold) -> None:
    ship, model = hold.ship, hold.model
    nodes, areas = (
        np.array([node for node, _, _ in section(hold.hull)]),
        np.array([a for _, a, _ in section(hold.hull)]),
    )
    for case, axis in ((1, 1), (2, 0)):
        lever = nodes[:, axis] - areas @ nodes[:, axis] / areas.sum()
        for node, force in zip(nodes, MOMENT * areas * lever / (areas @ lever**2), strict=True):
            model.force(case, (0, *node), (-force, 0, 0))
            model.force(case, (3 * ship.hold, *node), (force, 0, 0))

    def press(case: int, fluid: str, pressure: Callable[[float, float], float]) -> None:
        """Each wall is pushed away from its fluid, whichever way its normal points."""
        for name in (name for name in model.sets if name.startswith(fluid)):
            middle = np.array([(int(name[-1]) - 0.5 if "tank" in name else 0) * ship.hold, 0, ship.depth / 2])
            for cell in (hold.cells[number] for number in model.sets[name]):
                at, centre = cell.corners, cell.corners.mean(axis=0)
                area = np.cross(at[2] - at[0], at[-1] - at[1]) / 2
                inward = fluid == "wetted" or (fluid == "ballast" and cell.member in _INNER_HULL)
                force = area * np.sign(area @ (centre - middle)) * (-1 if inward else 1) * pressure(*centre[1:])
                # As nodal forces: MYSTRAN 16 gives every subcase the pressures of the first one that has any.
                for corner in at if force.any() else []:
                    model.force(case, corner, force / len(at))

    def crest(draught: float) -> Callable[[float, float], float]:
        """A wave that lifts the surface by 1 m, and is felt less with depth."""
        return lambda _, z: SEA * float(np.clip(draught + 1000 - z, 0, 1000) * np.exp(min(z - draught, 0) / 24000))

    press(3, "wetted", lambda _, z: SEA * max(FULL_DRAUGHT - z, 0))
    press(4, "cargo", lambda _, z: CARGO * (ship.depth - z))
    press(5, "wetted", lambda _, z: SEA * max(BALLAST_DRAUGHT - z, 0))
    press(6, "ballast", lambda _, z: SEA * (ship.depth - z))
    press(7, "wetted", crest(FULL_DRAUGHT))
    press(8, "wetted", crest(BALLAST_DRAUGHT))
    press(9, "cargo", lambda y, _: 0.1 * CARGO * y)  # 0.1 g to starboard


def build(ship: Tanker | None = None) -> Hold:
    hold = structure(ship or Tanker())
    _add_supports(hold)
    _add_loads(hold)
    return hold


def main(folder: Path) -> None:
    hold, deck = build(), folder / "hold.bdf"
    deck.write_text(hold.deck(), newline="\n")
    print(f"{len(hold.cells)} shells in {hold.panels} panels")
    solve(deck)
    fepost.convert(deck, deck.with_suffix(".op2"), units="N-mm", output=folder / "hold.h5")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else FOLDER)
