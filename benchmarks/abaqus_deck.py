"""Reading an Abaqus deck of a million shells, beside meshio."""

import json
import sys
from math import isqrt
from pathlib import Path

import numpy as np

from benchmarks.measure import FEPOST, conclude, measure, options

_MESHIO = """import sys, meshio
mesh = meshio.read(sys.argv[1])
print(len(mesh.points), len(mesh.cells[0].data), *mesh.points.max(axis=0))"""


def write_deck(path: Path, side: int) -> None:
    """A curved plate, laid out as Abaqus/CAE writes a flat deck."""
    row, column = np.divmod(np.arange((side + 1) ** 2), side + 1)
    numbers = np.arange(1, len(row) + 1)
    first = numbers[(row < side) & (column < side)]
    nodes = np.column_stack([numbers, column * 20.37, 9e3 * np.sin(row / side), 9e3 * np.cos(row / side)])
    shells = np.column_stack([numbers[: len(first)], first, first + 1, first + side + 2, first + side + 1])
    with path.with_suffix(".part").open("w") as file:
        file.write("*Heading\n*Node\n")
        np.savetxt(file, nodes, "%7d, %12.9g, %12.9g, %12.9g")
        file.write("*Element, type=S4R\n")
        np.savetxt(file, shells, "%7d", ", ")
        file.write(f"*Elset, elset=Plate, generate\n1, {len(first)}, 1\n")
        file.write(
            "*Shell Section, elset=Plate, material=Steel\n20., 5\n*Material, name=Steel\n*Elastic\n206000., 0.3\n"
        )
    path.with_suffix(".part").replace(path)


def main() -> None:
    given = options(__doc__)
    side = isqrt(given.shells)
    deck = given.folder / f"plate-{side**2}.inp"
    if not deck.exists():
        write_deck(deck, side)
    command = [*FEPOST, "info", str(deck), "--json"]
    measure(command)  # warms the kernel cache and the disk cache
    ours, peer = measure(command, 3), measure([sys.executable, "-c", _MESHIO, deck], 3)
    found = json.loads(ours.output)
    if not np.allclose(
        [found["nodes"], found["elements"]["S4R"], *found["box"][1]], np.array(peer.output.split(), float), 1e-9
    ):
        raise SystemExit(f"The meshes differ: {ours.output} and {peer.output}")
    print(f"{side**2} shells, {deck.stat().st_size / 1e6:.0f} MB; whole processes, imports included")
    print(peer.row("meshio"), ours.row("fepost info"), sep="\n")
    conclude(("times faster", peer.seconds / ours.seconds, "at least", 5))


if __name__ == "__main__":
    main()
