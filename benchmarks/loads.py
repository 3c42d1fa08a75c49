"""Pressures on a million elements in twelve cases, and 10,000 ends of longitudinals, beside the yielding check."""

import json
import shutil
import sys
from pathlib import Path

from benchmarks.measure import conclude, measure, options
from benchmarks.models import flat_plate
from benchmarks.yielding import run_job

EXAMPLE = Path(__file__).parents[1] / "example_models" / "longitudinals"
CONNECTIONS = 10_000

# Every element has the sea on one side and a cargo tank on the other, which is the most work that it can have.
_PRESSURES = """
import sys
import numpy as np
from fepost import loads
ship = loads.Ship(type="oil-tanker", length=225, breadth=40, depth=20, draught=14, block_coefficient=0.81, speed=15)
loading = loads.IscLoading(ship, loads.Condition("full load"))
tank = loads.Tank(loads.prism(0, 225, [[-20, 0], [20, 0], [20, 20], [-20, 20]]), "oil")
points = np.random.default_rng(1).uniform([0, -20, 0], [225, 20, 20], (int(sys.argv[1]), 3))
net = [loading.sea_pressure(case, points) - loading.liquid_pressure(case, tank, points) for case in loading.cases]
assert np.isfinite(net).all()
"""


def long_list(folder: Path) -> Path:
    """The example's section, repeated along its tanks."""
    folder.mkdir(exist_ok=True)
    head, *rows = (EXAMPLE / "stiffeners.csv").read_text().splitlines()
    lines = [f"{98 + 29 * at / CONNECTIONS:.4f},{at} {rows[at % len(rows)]}" for at in range(CONNECTIONS - 1)]
    (folder / "stiffeners.csv").write_text("\n".join([f"x,{head}", *lines, f"112.5,{rows[15]}"]))
    shutil.copy(EXAMPLE / "job.toml", folder)
    return folder / "job.toml"


def main() -> None:
    given = options(__doc__)
    yielding = run_job(flat_plate(given.folder, given.shells, given.cases) / "yielding.toml")
    pressures = measure([sys.executable, "-c", _PRESSURES, str(given.shells)], 3)
    job = long_list(given.folder / "longitudinals")
    longitudinals = run_job(job)
    found = json.loads((job.with_suffix("") / "results.json").read_text())["longitudinals"]["connections"]
    if len(found) != CONNECTIONS or not all(one["life"] for one in found):
        raise SystemExit("Some connections have no life.")

    print(yielding.row(f"yielding, {given.shells} shells"))
    print(pressures.row("pressures, twelve cases"), longitudinals.row(f"{CONNECTIONS} connections"), sep="\n")
    conclude(
        ("pressures over yielding", pressures.seconds / yielding.seconds, "at most", 1),
        ("connections over yielding", longitudinals.seconds / yielding.seconds, "at most", 1),
    )


if __name__ == "__main__":
    main()
