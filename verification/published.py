"""The checkers on plain numbers, against published results."""

from scipy.optimize import brentq

import fepost
from fepost.strength import Panels, PanelStresses, buckling_rule
from verification.bench import Bench
from verification.page import Row, Section

_SHAPES = (0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.1, 1.2)
_ALLOWABLE = {
    ("5-2", "air", 1e-3): (949.9, 662.1, 495.4, 390.7, 320.8, 271.5, 235.4, 208.1),
    ("5-3", "cathodic-protection", 1.5e-3): (747.8, 536.7, 413.0, 334.2, 280.7, 242.4, 213.9, 191.9),
}
_AT_TEN_MILLION = {"B1": 106.97, "B2": 93.59, "C": 73.10, "C1": 65.50, "C2": 58.48, "D": 52.63, "E": 46.78}
_AT_TEN_MILLION |= {"F": 41.52, "F1": 36.84, "F3": 32.75, "G": 29.24, "W1": 26.32, "W2": 23.39, "W3": 21.05}


def _allowable(curve: str, environment: str, shape: float | None = None) -> float:
    """The range with a damage of 1: the largest of 10⁸ in a Weibull distribution, or else 10⁷ equal ones."""

    def spare(size: float) -> float:
        found = fepost.damage(
            size,
            rules="dnv-2016",
            curve=curve,
            environment=environment,
            design_life=20,
            weibull_shape=shape,
            cycles=1e8 if shape else None,
            histogram=None if shape else [(1.0, 1e7)],
        )
        return found["damage"] - 1

    return brentq(spare, 10, 2000, xtol=1e-5)


def values(_: Bench) -> Section:
    plate = Panels(
        a=3400, b=1350, thickness=12, youngs_modulus=210000, yield_stress=235, corrosion_addition=0, straight_edges=True
    )
    found = buckling_rule("csr-2024").buckling(plate, PanelStresses(along=-37.14, across=-25.12, shear=16.34))
    rows = [
        Row("Plate benchmark: utilisation, by hand", 0.567, found.utilisation.item(), 2e-3),
        Row("Plate benchmark: utilisation, by their program", 0.562, found.utilisation.item(), None),
    ]
    for (number, environment, tolerance), sizes in _ALLOWABLE.items():
        for shape, size in zip(_SHAPES, sizes, strict=True):
            case = f"Table {number}: curve D, {environment}, shape {shape}"
            rows.append(Row(case, size, _allowable("D", environment, shape), tolerance))
    for curve, size in _AT_TEN_MILLION.items():
        rows.append(Row(f"Table 2-1: curve {curve} at 10⁷ cycles", size, _allowable(curve, "air"), 1e-3))
    text = """The plate is SDC Verifier's benchmark for BV NR615 and IACS UR S35: 3400 × 1350 × 12, E = 210000 MPa,
    yield stress 235 MPa, compressions of 37.14 and 25.12 MPa and a shear of 16.34 MPa. fepost checks it by `csr-2024`,
    method A. The publisher's hand calculation and program disagree, and the tolerance is the last digit of the former.

    The tables are DNV-RP-C203's, against `dnv-2016`. Tables 5-2 and 5-3 give the largest range in 10⁸ cycles, in MPa,
    at which the damage is 1. They were taken from third-party transcriptions, and not from the publication."""
    return Section("Published values", text, rows)
