"""The yielding check of a million shells in 24 load cases, beside a pyNastran script; and one named hot spot."""

import json
import math
from pathlib import Path

from benchmarks.measure import FEPOST, Measured, conclude, measure, options, peer_python
from benchmarks.models import MODEL, flat_plate

_HOT_SPOT = """
[fatigue]
rules = "isc-2021"
[[fatigue.condition]]
name = "at sea"
fraction = 0.85
pairs = {{ {pairs} }}
[[hot_spot]]
name = "spot"
at = [400, 400, 0]
direction = [1, 0, 0]
"""


def run_job(job: Path, repeats: int = 3) -> Measured:
    """`fepost run`, after one run that warms the kernel cache and the disk cache."""
    command = [*FEPOST, "run", str(job), "-o", str(job.with_suffix("")), "--no-report"]
    measure(command)
    return measure(command, repeats)


def run_peer(root: Path, folder: Path) -> Measured:
    return measure([peer_python(root), Path(__file__).with_name("peer.py"), folder / "model.bdf", folder / "model.op2"])


def main() -> None:
    given = options(__doc__)
    folder = flat_plate(given.folder, given.shells, given.cases)
    pairs = ", ".join(f"P{case} = [{case}, {case + 1}]" for case in range(1, given.cases, 2))
    (folder / "spot.toml").write_text(MODEL + _HOT_SPOT.format(pairs=pairs))
    ours, spot, peer = run_job(folder / "yielding.toml"), run_job(folder / "spot.toml"), run_peer(given.folder, folder)

    worst = json.loads((folder / "yielding" / "results.json").read_text())["yielding"]["worst"]
    expected = json.loads(peer.output.splitlines()[-1])
    same = (worst["element"], worst["case"]) == (expected["element"], str(expected["case"]))
    if not (same and math.isclose(worst["stress"], expected["stress"], rel_tol=1e-5)):
        raise SystemExit(f"The answers differ: {worst} and {expected}")

    print(f"{given.shells} shells, {given.cases} cases, {(folder / 'model.op2').stat().st_size / 1e9:.2f} GB of OP2")
    print(peer.row("pyNastran, worst stress"), ours.row("fepost, yielding"), spot.row("fepost, one hot spot"), sep="\n")
    conclude(
        ("times faster", peer.seconds / ours.seconds, "at least", 10),
        ("share of the memory", ours.megabytes / peer.megabytes, "at most", 1 / 3),
    )


if __name__ == "__main__":
    main()
