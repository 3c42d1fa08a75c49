"""The store of a million shells in 24 load cases: writing it, a job on it, and memory against the number of cases."""

import json
import math

from benchmarks.measure import FEPOST, conclude, measure, options
from benchmarks.models import flat_plate
from benchmarks.yielding import run_job

_FEW_CASES = 6


def main() -> None:
    given = options(__doc__)
    writing = {}
    for cases in (_FEW_CASES, given.cases):
        folder = flat_plate(given.folder, given.shells, cases)
        sources, store = [folder / "model.bdf", folder / "model.op2"], folder / "model.h5"
        writing[cases] = measure([*FEPOST, "convert", *sources, "--units", "N-mm", "-o", store])
        print(writing[cases].row(f"convert, {cases} cases"))
    lines = (folder / "yielding.toml").read_text().replace("model.bdf", store.name).splitlines()
    (folder / "stored.toml").write_text("\n".join(line for line in lines if not line.startswith("results")))
    stresses = []
    for name, source in (("yielding", sources[1]), ("stored", store)):
        print(run_job(folder / f"{name}.toml", 1).row(f"yielding, {source.stat().st_size / 1e6:.0f} MB {source.name}"))
        stresses.append(json.loads((folder / name / "results.json").read_text())["yielding"]["worst"]["stress"])
    if not math.isclose(*stresses, rel_tol=1e-6):
        raise SystemExit(f"The answers differ: {stresses}")
    growth = writing[given.cases].megabytes / writing[_FEW_CASES].megabytes
    conclude((f"memory for {given.cases} cases over {_FEW_CASES}", growth, "at most", 1.15))


if __name__ == "__main__":
    main()
