"""The hand check of one stress range."""

import math
from typing import TYPE_CHECKING

from fepost.errors import InputError

if TYPE_CHECKING:
    pass


from fepost import fatigue


def damage(
    stress_range: float,
    *,
    rules: str,
    length: float,
    curve: str | None = None,
    fraction: float = 1.0,
    corrosive_years: float | None = None,
) -> dict[str, float]:
    """The hand check: `damage` and `life` of one design stress range in MPa, with its factors already applied."""
    for name, value, low, high, unit in (
        ("range", stress_range, 0, 5000, " MPa"),
        ("length", length, 10, 600, " m"),
        ("fraction", fraction, 0, 1, ""),
        ("corrosive years", corrosive_years or 0, 0, 200, ""),
    ):
        if not (math.isfinite(value) and low <= value <= high):
            raise InputError(name, f"{value:g} is out of range.", f"Give a number from {low} to {high}{unit}.")
    found = fatigue.rule(rules).damage(stress_range, fatigue.Ship(length=length), curve, fraction, corrosive_years)
    return {"damage": float(found[0]), "life": float(found[1])}
