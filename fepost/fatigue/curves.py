"""S-N curves with one slope or two."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from fepost.arrays import Floats


class Curve(NamedTuple):
    """N = constant/S^slope. Below the stress range `knee` the line goes on with `second_slope`; 0 means no knee."""

    constant: Floats | float
    slope: Floats | float
    knee: Floats | float = 0.0
    second_slope: Floats | float = 5.0

    def cycle_damage(self, stress_range: Floats) -> Floats:
        """1/N."""
        with np.errstate(divide="ignore", invalid="ignore"):
            below = np.where(stress_range < self.knee, stress_range / self.knee, 1.0)
        return stress_range**self.slope / self.constant * below ** (self.second_slope - self.slope)

    def histogram_damage(self, stress_range: Floats, histogram: Sequence[tuple[float, float]]) -> Floats:
        """Miner's sum over blocks of (share of the range, cycles)."""
        return sum((cycles * self.cycle_damage(share * stress_range) for share, cycles in histogram), 0 * stress_range)

    @property
    def working(self) -> dict[str, Any]:
        second = np.where(np.asarray(self.knee) > 0, self.second_slope, self.slope)
        return {"curve_constant": self.constant, "slope": self.slope, "knee": self.knee, "second_slope": second}


@dataclass(frozen=True, kw_only=True)
class OwnCurve:
    """An S-N curve of your own: log N = `log_a` − `slope`·log S, with S in MPa.

    Beyond `knee_cycles` it goes on with `second_slope`. `reference_thickness` is in mm. Here N is 10⁶ at 100 MPa:

    >>> details = fatigue.Details(thickness=20, own_curve=fatigue.OwnCurve(log_a=12, slope=3), histogram=[(1, 1e5)])
    >>> damage, life = fatigue.rule("own-curve").damage([100], fatigue.Ship(), details, design_life=20)
    >>> damage.round(6).tolist()
    [0.1]
    """

    log_a: float
    slope: float
    knee_cycles: float | None = None
    second_slope: float | None = None
    reference_thickness: float | None = None
    """Thicker plates have their range multiplied by (t/reference_thickness)^thickness_exponent."""
    thickness_exponent: float | None = None

    @property
    def curve(self) -> Curve:
        constant = 10.0**self.log_a
        knee = (constant / self.knee_cycles) ** (1 / self.slope) if self.knee_cycles else 0.0
        return Curve(constant, self.slope, knee, self.second_slope or self.slope)


def thickness_factor(thickness: Floats, reference: Floats | float, exponent: Floats | float) -> Floats:
    """The penalty on the stress range for plates thicker than those that the curve was made from."""
    return np.maximum(thickness / reference, 1.0) ** exponent
