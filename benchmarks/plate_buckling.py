"""A million plate-panel cases under each buckling rule, beside the yielding check of a million shells."""

import sys

from benchmarks.measure import conclude, measure, options
from benchmarks.models import flat_plate
from benchmarks.yielding import run_job

_CHECK = """
import sys
import numpy as np
from fepost.strength import Panels, PanelStresses, buckling_rule

rule, count, cases = buckling_rule(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3])
random = np.random.default_rng(1)
a, b, thickness = random.uniform([900, 600, 9], [5000, 900, 25], (count, 3)).T
panels = Panels(a=a, b=b, thickness=thickness, yield_stress=315, corrosion_addition=3)
keys = "along", "along_opposite", "across", "across_opposite", "shear"
stresses = PanelStresses(**dict(zip(keys, random.normal(-20, 50, (5, count, cases)))))
utilisation = rule.buckling(panels, stresses).utilisation
assert utilisation.shape == (count, cases) and np.isfinite(utilisation).all()
"""


def main() -> None:
    given = options(__doc__)
    yielding = run_job(flat_plate(given.folder, given.shells, given.cases) / "yielding.toml")
    print(yielding.row(f"yielding, {given.shells} shells"))
    targets = []
    for rule in ("abs-2018", "csr-2024"):
        count = -(-given.shells // given.cases)
        checked = measure([sys.executable, "-c", _CHECK, rule, str(count), str(given.cases)], 3)
        print(checked.row(f"{rule}, {count} panels × {given.cases}"))
        targets.append((f"{rule} over yielding", checked.seconds / yielding.seconds, "at most", 2.0))
    conclude(*targets)


if __name__ == "__main__":
    main()
