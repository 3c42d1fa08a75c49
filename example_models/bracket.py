"""The demo: a deck girder with a soft-toed bracket on its plating, in N and mm.

The bracket stands on a bulkhead at x = 0 and ends at x = 600. The mesh is t × t for ten elements round its toe and
round the assessed point of its free edge. Run `python -m example_models.bracket [FOLDER]` to build and solve it.
"""

import sys
from pathlib import Path

import numpy as np

from example_models.decks import Structure, graded, solve

T = 20.0
TOE, SPAN, HALF_WIDTH, DEPTH = 600.0, 3000.0, 400.0, 700.0
WEB, FLANGE_AREA = 12.0, 3000.0
WEB_STIFFENERS = (1200.0, 2100.0, SPAN)
TENSION, PRESSURE, SIDE_LOAD = 100.0, 0.05, 60.0
"""The three load cases: MPa along the girder, MPa on the deck, and N/mm across the deck at its end."""


def bracket_height(x: float) -> float:
    return 40 + 0.15 * (TOE - x) + 0.0007 * (TOE - x) ** 2


def build() -> Structure:
    model = Structure()
    fine = [*np.arange(312.0, TOE, 16), *np.arange(TOE, 821, T)]
    xs = np.unique([*graded(312, 0, T), *fine, *graded(820, 1200, T), *np.arange(1200, SPAN + 1, 150)])
    half = np.unique([*np.arange(0, 201, T), *graded(200, HALF_WIDTH, T)])
    ys, zs = np.unique([*-half, *half]), -np.unique([*np.arange(0, 201, T), *graded(200, DEPTH, T)])

    model.add("MAT1", 1, 206000.0, None, 0.3, comment="steel")
    for number, (name, thickness) in enumerate((("deck", T), ("web", WEB), ("bracket", T)), 1):
        model.add("PSHELL", number, 1, thickness, 1, None, 1, comment=name)
    model.add("PROD", 4, 1, FLANGE_AREA, comment="flange")
    model.add("PROD", 5, 1, 1.0, comment="edge rods")
    model.add("PBARL", 6, 1, None, "BAR", *[None] * 4, 12.0, 120.0, comment="web stiffeners")

    deck = model.plate(1, [[(x, y, 0) for y in ys] for x in xs])
    model.plate(2, [[(x, 0, z) for z in zs] for x in xs])
    bracket = np.array([[(x, 0, bracket_height(x) * row / 8) for row in range(9)] for x in xs[xs <= TOE]])
    model.plate(3, bracket)
    model.line("CROD", 4, [(x, 0, -DEPTH) for x in xs])
    model.line("CROD", 5, bracket[:, -1])
    for x in WEB_STIFFENERS:
        model.line("CBAR", 6, [(x, 0, z) for z in zs], 0.0, 1.0, 0.0)

    model.fix(123456, [point for point in list(model.nodes) if point[0] == 0])
    model.fix(2, [(x, 0, -DEPTH) for x in WEB_STIFFENERS])
    model.fix(4, [(x, y, 0) for x in xs[1:] for y in (-HALF_WIDTH, HALF_WIDTH)])

    deck_end, web_end = [(SPAN, y, 0) for y in ys], [(SPAN, 0, z) for z in zs]
    model.line_load(1, deck_end, (TENSION * T, 0, 0))
    model.line_load(1, web_end, (TENSION * WEB, 0, 0))
    model.force(1, web_end[-1], (TENSION * FLANGE_AREA, 0, 0))
    for shell in deck:
        model.add("PLOAD2", 2, -PRESSURE, shell)
    model.line_load(3, deck_end, (0, SIDE_LOAD, 0))
    return model


def main(folder: Path) -> None:
    deck = folder / "bracket.bdf"
    deck.write_text(build().deck("DECK GIRDER WITH BRACKET", ["TENSION", "PRESSURE", "SIDE LOAD"]), newline="\n")
    solve(deck)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent.parent / "fepost" / "demo")
