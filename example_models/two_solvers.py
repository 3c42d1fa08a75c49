"""The demo's bracket toe, solved by MYSTRAN and by CalculiX: the hot-spot stress of each load case, side by side.

Run `python -m example_models.two_solvers [FOLDER]`. It exits with 1 if the two disagree.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np

import fepost
from example_models import bracket, calculix, decks
from fepost.arrays import Floats

CASES = ("TENSION", "PRESSURE", "SIDE LOAD")
TOLERANCE = 0.05
"""Of the largest stress at the hot spot in each load case. The solvers' elements differ, and this mesh is t × t."""


def hot_spot(mesh: Path, results: Path) -> Floats:
    """(cases, 2, 3): across, along and shear on the top and the bottom of the deck."""
    outcome = fepost.run(
        {
            "model": {"mesh": mesh, "results": [results], "units": "N-mm"},
            "ship": {"type": "oil-tanker", "length": 234},
            "material": {"yield_stress": 315},
            "case": {"A": {"global": {"1": 0.4}, "local": {"2": 0.5}}, "B": {"local": {"3": 0.8}}},
            "fatigue": {"rules": "isc-2021", "condition": [{"name": "full load", "pairs": {"H": ["A", "B"]}}]},
            "hot_spot": [{"name": "toe", "at": [bracket.TOE, 0, 0], "direction": [1, 0, 0], "normal": [0, 0, 1]}],
        }
    )
    found = outcome.hot_spots["toe"].cases
    return np.array([[found[case][side] for side in ("top", "bottom")] for case in "123"])


def main(folder: Path) -> int:
    model, bdf, inp = bracket.build(), folder / "bracket.bdf", folder / "bracket.inp"
    bdf.write_text(model.deck("BRACKET", CASES))
    decks.solve(bdf)
    inp.write_text(calculix.deck(model, "BRACKET", CASES, frd=True))
    calculix.solve(inp, (".dat", ".frd"))
    op2, dat, frd = (hot_spot(m, m.with_suffix(end)) for m, end in ((bdf, ".op2"), (inp, ".dat"), (inp, ".frd")))
    print("| Load case | Stress, MPa | MYSTRAN | CalculiX .dat | CalculiX .frd |\n|---|---|--:|--:|--:|")
    for case, label in enumerate(CASES):
        component = int(np.argmax(np.abs(op2[case]).max(axis=0)))
        for side, surface in enumerate(("top", "bottom")):
            values = " | ".join(f"{one[case, side, component]:.1f}" for one in (op2, dat, frd))
            print(f"| {label} | {('across', 'along', 'shear')[component]}, {surface} | {values} |")
    apart = np.abs(dat - op2).max(axis=(1, 2)) / np.abs(op2).max(axis=(1, 2))
    print("\nThe .dat and MYSTRAN differ by at most", ", ".join(f"{share:.1%}" for share in apart))
    return int(not (apart <= TOLERANCE).all())


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(main(Path(sys.argv[1] if len(sys.argv) > 1 else scratch)))
