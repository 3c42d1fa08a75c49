"""DNV-RP-C203, Fatigue Design of Offshore Steel Structures, April 2016."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fepost.arrays import Floats, column, given_or
from fepost.errors import InputError
from fepost.fatigue import spectrum
from fepost.fatigue.categories import Categories, CategoriesLike
from fepost.fatigue.curves import Curve
from fepost.fatigue.protocol import Details
from fepost.fatigue.schemes import TWO_POINTS, ReadOuts, on_surface

CURVES = {
    "B1": (4, 15.117, 14.917, 17.146, 0.00, 12.436, 0.00),
    "B2": (4, 14.885, 14.685, 16.856, 0.00, 12.262, 0.00),
    "C": (3, 12.592, 12.192, 16.320, 0.05, 12.115, 0.15),
    "C1": (3, 12.449, 12.049, 16.081, 0.10, 11.972, 0.15),
    "C2": (3, 12.301, 11.901, 15.835, 0.15, 11.824, 0.15),
    "D": (3, 12.164, 11.764, 15.606, 0.20, 11.687, 0.20),
    "E": (3, 12.010, 11.610, 15.350, 0.20, 11.533, 0.20),
    "F": (3, 11.855, 11.455, 15.091, 0.25, 11.378, 0.25),
    "F1": (3, 11.699, 11.299, 14.832, 0.25, 11.222, 0.25),
    "F3": (3, 11.546, 11.146, 14.576, 0.25, 11.068, 0.25),
    "G": (3, 11.398, 10.998, 14.330, 0.25, 10.921, 0.25),
    "W1": (3, 11.261, 10.861, 14.101, 0.25, 10.784, 0.25),
    "W2": (3, 11.107, 10.707, 13.845, 0.25, 10.630, 0.25),
    "W3": (3, 10.970, 10.570, 13.617, 0.25, 10.493, 0.25),
    "T-2014": (3, 12.164, 11.764, 15.606, 0.25, 11.687, 0.25),
}
"""m_1; log a_1 in air and with cathodic protection; log a_2 and k of both; log a and k in free corrosion."""

ENVIRONMENTS = {"air": (0.0, 0.0), "cathodic-protection": (1.0, 0.0), "free-corrosion": (0.0, 1.0)}
SECOND_SLOPE, FREE_SLOPE = 5.0, 3.0
SHEAR_WEIGHT = 0.81


@dataclass(frozen=True, kw_only=True)
class DnvDetails(Details):
    """The inputs that only DNV uses."""

    environment: CategoriesLike = ""
    """DNV: air, cathodic-protection or free-corrosion."""
    parallel_factor: ArrayLike = np.nan
    """DNV: α of the effective stress."""


def effective_range(normal: Floats, shear: Floats, largest_principal: Floats, parallel_factor: Floats) -> Floats:
    """Δσ_eff (4.3)."""
    return np.maximum(np.sqrt(normal**2 + SHEAR_WEIGHT * shear**2), parallel_factor * largest_principal)


class Dnv2016(spectrum.SpectrumRule):
    name = "dnv-2016"
    title = "DNV-RP-C203, Fatigue Design of Offshore Steel Structures, April 2016"
    read_outs = ReadOuts(
        {
            "extrapolation": on_surface("4.3, method A", 1.0, *TWO_POINTS),
            "half-thickness": on_surface("4.3, method B", 1.0, (0.5, 1.12)),
        },
        sources=(
            "DNV-RP-C203's read-outs (4.3), with their points at 0.5t and 1.5t and method B's 1.12, are not verified "
            "against the rule text.",
        ),
    )
    inputs = spectrum.INPUTS | {"curve", "environment", "parallel_factor"}
    sources = (
        "DNV-RP-C203's S-N curves are not verified against the rule text. They are from two third-party "
        "transcriptions of the 2014 and April 2016 editions, which agree; the thickness exponents in seawater and "
        "curve T-2014 are the 2014 edition's. The October 2024 edition changes curves B1 to C2.",
        "The formula of the effective hot-spot stress (4.3), with its 0.81 on the shear range squared, is not "
        "verified against the rule text.",
    )
    not_covered = (
        "design fatigue factors, unless the job gives them",
        "misalignment, unless scf holds it",
        "mean stress and weld improvement",
    )
    symbols: Mapping[str, tuple[str, str]] = spectrum.symbols("4.3", "2.4") | {
        "normal_range": ("Δσ_⊥ = scf × the range across the weld, in MPa", "4.3"),
        "shear_range": ("Δτ = scf × the range of the shear, in MPa", "4.3"),
        "parallel_factor": ("α, by the detail's class for stress along the weld", "4.3"),
        "effective_range": ("Δσ_eff = max(√(Δσ_⊥² + 0.81·Δτ²), α × each principal range), in MPa", "4.3"),
    }

    def _named_curve(self, details: Details) -> spectrum.Resistance:
        name, environment = Categories.of(details.curve), Categories.of(DnvDetails.of(details).environment)
        if name.among("", "t").any():
            cause = f"{self.name} needs curve: the one that 4.3 prescribes for hot-spot stress, or the detail's class."
            raise InputError("", cause, f"Give one of {', '.join(CURVES)}; or own_curve, as for the later curve T.")
        if environment.among("").any():
            cause = f"{self.name} needs environment, which chooses among its three tables of curves (2.4)."
            raise InputError("", cause, f"Give one of: {', '.join(ENVIRONMENTS)}.")
        slope, in_air, cathodic, second, exponent, corroding, corroding_exponent = name.looked_up("curve", CURVES)
        protected, free = (flag > 0 for flag in environment.looked_up("environment", ENVIRONMENTS))
        first = np.where(protected, cathodic, in_air)
        knee = 10 ** ((second - first) / (SECOND_SLOPE - slope))
        curve = Curve(
            10 ** np.where(free, corroding, first), np.where(free, FREE_SLOPE, slope), np.where(free, 0, knee)
        )
        tubular = name.among("t-2014")
        exponent = np.where(
            tubular & (column(details.joint_scf) > 10), 0.3, np.where(free, corroding_exponent, exponent)
        )
        exponent = given_or(details.thickness_exponent, exponent)
        return spectrum.Resistance(name, curve, np.where(tubular, 32.0, 25.0), exponent)

    def _effective(self, first: Floats, second: Floats, details: Details) -> dict[str, Floats]:
        """A stress in one direction needs no α. A web has no one weld direction, and takes its larger range."""
        steps, scf = super()._effective(first, second, details), column(details.scf)
        plain = Categories.of(details.method).among("free-edge", "edge-beam", "tubular", "cruciform-web")
        meaning = "α of the effective hot-spot stress (4.3), set by the detail's class for stress along the weld"
        given = self.required(
            "parallel_factor", DnvDetails.of(details).parallel_factor, meaning, "Give it; 1 is safe.", ~plain
        )
        factor = np.where(plain, 1.0, given)
        normal, shear = (scf * np.abs(first[..., part] - second[..., part]) for part in (0, 2))
        effective = effective_range(normal, shear, steps.pop("effective_range"), factor)
        return steps | {
            "normal_range": normal,
            "shear_range": shear,
            "parallel_factor": factor,
            "effective_range": effective,
        }
