"""Every weld point of the example hold on submodels: a first run, a second one, and 240 load cases beside 24."""

import json
import shutil
from pathlib import Path

import numpy as np

from benchmarks.measure import FEPOST, Measured, conclude, measure, options
from fepost.arrays import Floats, Ints
from fepost.formats.store import write_store
from fepost.model.loading import CaseLoads
from fepost.model.model import SolvedModel
from fepost.model.reading import read
from fepost.model.results import LoadCase

HOLD = Path(__file__).parents[1] / "example_models" / "hold"
ISC = 'rules = "isc-2021"\ndesign_life = 25\n'
CSR = """rules = "csr-2024"
corrosive_years = 5
design_life = 25
condition = [{ name = "full load", fraction = 0.5 }, { name = "ballast", fraction = 0.5 }]
"""
WHOLE = "[[19199, -13000, 0], [38401, 13000, 14400]]"
ONE_BAY = "[[22400, -13000, 0], [25600, 13000, 14400]]"
TURNS = 5


class Mixed:
    """`Results` whose cases are random sums of a model's. fepost solves each as if it were independent."""

    stress_request = surface_request = displacement_request = ""
    warnings = ()

    def __init__(self, model: SolvedModel, count: int) -> None:
        self._model, self._factors = model, np.random.default_rng(0).normal(0, 0.1, (count, len(model.cases)))
        self._loads = [model.loads(case) or CaseLoads() for case in range(len(model.cases))]
        self._read: dict[tuple[str, bytes], Floats] = {}
        self.cases = [LoadCase(str(case + 1), "") for case in range(count)]

    def _sum(self, name: str, case: int, rows: Ints) -> Floats:
        key = name, rows.tobytes()
        if key not in self._read:
            self._read[key] = np.array([getattr(self._model, name)(own, rows) for own in range(len(self._loads))])
        return np.tensordot(self._factors[case], self._read[key], 1)

    def shell_stress(self, case: int, shells: Ints) -> Floats:
        return self._sum("shell_stress", case, shells)

    def line_stress(self, case: int, lines: Ints) -> Floats:
        return self._sum("line_stress", case, lines)

    def displacement(self, case: int, nodes: Ints) -> Floats:
        return self._sum("displacement", case, nodes)

    def rotation(self, case: int, nodes: Ints) -> Floats:
        return self._sum("rotation", case, nodes)

    def loads(self, case: int) -> CaseLoads:
        mesh = self._model.mesh
        pressures, forces = np.zeros((len(mesh.shells), 4)), np.zeros((len(mesh.nodes), 6))
        for loads, factor in zip(self._loads, self._factors[case], strict=True):
            np.add.at(pressures, loads.shells, factor * loads.pressures)
            np.add.at(forces, loads.nodes, factor * loads.forces)
        shells, nodes = np.flatnonzero(pressures.any(axis=1)), np.flatnonzero(forces.any(axis=1))
        return CaseLoads(shells, pressures[shells], nodes, forces[nodes])


def mixed_model(folder: Path, count: int) -> str:
    """The tables of a job on the hold with so many cases, all in pairs."""
    store = folder / f"hold-{count}.h5"
    if not store.exists():
        hold = read(HOLD / "hold.h5", units="N-mm")
        write_store(SolvedModel(hold.mesh, {store: Mixed(hold, count)}, (), hold.units), "N-mm", store)
    pairs = ", ".join(f'p{case} = ["{case}", "{case + 1}"]' for case in range(1, count, 2))
    return (
        f'[model]\nmesh = "{store.name}"\nunits = "N-mm"\n[ship]\ntype = "oil-tanker"\nlength = 150\n'
        f'[[fatigue.condition]]\nname = "full load"\npairs = {{ {pairs} }}\n'
    )


def run(folder: Path, name: str, model: str, box: str, rule: str = ISC, fresh: bool = True) -> Measured:
    if fresh:
        shutil.rmtree(folder / "kept", ignore_errors=True)
    job = folder / "job.toml"
    job.write_text(
        f"{model}[fatigue]\n{rule}[group.part]\nbox = {box}\n"
        '[screening]\nwithin = ["part"]\n[refine]\nfolder = "kept"\n'
    )
    measured = measure([*FEPOST, "run", job, "-o", folder / "results", "--no-report"])
    coverage = json.loads((folder / "results" / "results.json").read_text())["coverage"]["screening"]
    print(measured.row(name), f"{coverage['assessed']:6} of {coverage['scope']} points have a verdict")
    return measured


def main() -> None:
    given = options(__doc__)
    folder = given.folder / "submodels"
    folder.mkdir(exist_ok=True)
    ship = f'include = ["{(HOLD / "ship.toml").as_posix()}"]\n'
    first = run(folder, "the middle hold, 9 cases", ship, WHOLE)
    second = run(folder, "again, by another rule", ship, WHOLE, CSR, fresh=False)
    jobs = [(f"one frame bay, {count} cases", mixed_model(folder, count)) for count in (given.cases, 10 * given.cases)]
    # In turns, since the machine's speed drifts by more than the difference.
    few, many = zip(*([run(folder, *job, ONE_BAY) for job in jobs] for _ in range(TURNS)), strict=True)
    growth = sum(one.seconds for one in many) / sum(one.seconds for one in few)
    conclude(
        ("minutes for the hold", first.seconds / 60, "at most", 5),
        ("time of the second run over the first", second.seconds / first.seconds, "at most", 0.33),
        ("time for ten times the cases", growth, "at most", 1.3),
        ("gigabytes", max(one.megabytes for one in (first, *many)) / 1000, "at most", 2),
        ("cores in use", first.cores, "at least", 1.3),
    )


if __name__ == "__main__":
    main()
