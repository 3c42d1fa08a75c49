"""What the rule sets have in common: defaults, the names of details, and the way to ask for an input."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fepost.arrays import Bools, Floats, column
from fepost.errors import InputError, Note
from fepost.fatigue import schemes
from fepost.fatigue.categories import Categories
from fepost.fatigue.protocol import Details, FineZone, Joints, ReadOutScheme
from fepost.ship.condition import Condition
from fepost.ship.particulars import Ship
from fepost.text import keyword

WELD_EXPONENTS = {
    "cruciform": (0.25, 0.2),
    "transverse-t": (0.25, 0.2),
    "transverse-butt": (0.2, 0.1),
    "longitudinal-weld": (0.1, 0.1),
    "edge-attachment": (0.1, 0.1),
    "flat-bar-attachment": (0.0, 0.0),
    "longitudinal-attachment": (0.2, 0.1),
    "supported-longitudinal-attachment": (0.1, 0.0),
}
"""The welds that every rule knows by name, with n as welded and with the toe treated, in which ISC and CSR agree."""

EDGES = ("rolled-edge", "ground-edge", "rounded-edge", "cut-edge", "hand-cut-edge", "rough-cut-edge")
"""The finishes of a free edge, best first."""

CONDITION_NAMES = {
    "full-load": "full load",
    "homogeneous-full-load": "full load",
    "alternate-full-load": "alternate full load",
    "ballast": "ballast",
    "normal-ballast": "ballast",
    "maximum-ballast": "maximum ballast",
}

SYMBOLS = {
    "scf": "the job's own factor on range and mean",
    "stresses": "across, along and shear in each of the pair's two load cases, in MPa",
    "angle": "φ = ½·atan(2·Δτ/(Δσ_across − Δσ_along)), of the principal range from the weld's normal, in degrees",
    "governing_pair": "the pair with the largest design range",
    "curve": "the S-N curve",
    "curve_constant": "K in N = K/S^m",
    "slope": "m",
    "knee": "S_q, the range at which the slope changes, in MPa; 0 if it does not",
    "second_slope": "m_2: below S_q, N = K·S_q^(m_2 − m)/S^m_2",
}


def symbols(stress_clause: str, curve_clause: str) -> dict[str, tuple[str, str]]:
    """The keys that every rule's working has, and those of the read-outs."""
    of_curve = ("curve", "curve_constant", "slope", "knee", "second_slope")
    shared = {key: (text, curve_clause if key in of_curve else stress_clause) for key, text in SYMBOLS.items()}
    return {key: (text, "see the read-out") for key, text in schemes.SYMBOLS.items()} | shared


def condition_kind(name: str) -> str:
    """The standard loading condition that a name means, or nothing."""
    return CONDITION_NAMES.get(keyword(name), "")


def detail_names(details: Details, weld: str = "cruciform") -> Categories:
    """Each place's detail: where none is given, what its method suggests, or else the rule's most severe weld."""
    method, named = Categories.of(details.method), Categories.of(details.detail)
    named = named.otherwise("cut-edge", method.among("free-edge"))
    return named.otherwise("edge-attachment", method.among(*schemes.ON_PLATE_EDGE)).otherwise(weld)


def weld_curve_remark(details: Details, clause: str) -> dict[str, Bools]:
    """For the rules that put every weld on curve D."""
    other = Categories.of(details.curve).among("b", "c") & ~Categories.of(details.method).among("free-edge")
    return {f"the rule puts welds on curve D ({clause}), and the job's curve gives a longer life": other}


def total(conditions: Sequence[Mapping[str, Any]], key: str = "damage") -> Floats:
    return np.asarray(sum(condition[key] for condition in conditions))


def years(period: float, damage: Floats) -> Floats:
    """The life of what takes this damage in this period."""
    with np.errstate(divide="ignore", over="ignore"):
        return period / damage


def grinding(ground: Bools, faults: Mapping[str, Bools], duty: str) -> tuple[Bools, dict[str, Bools]]:
    """Where burr grinding counts, and the remarks that say so or why not."""
    credited = ground & ~np.any(np.broadcast_arrays(*faults.values()), axis=0)
    remarks = {f"burr grinding is not credited: {fault}": ground & where for fault, where in faults.items()}
    return credited, remarks | {f"burr grinding is credited, which needs {duty}": credited}


class Rule(ABC):
    """A base for rule sets, with the defaults of one that says nothing on a matter."""

    name: str
    scantlings = "net"
    design_life: float | None = None
    time_at_sea = 1.0
    fraction_hint = ""
    splits_cases = False
    inputs: frozenset[str]
    sources: tuple[str, ...] = ()
    not_covered: tuple[str, ...] = ()
    hand_check_notes: tuple[str, ...] = ()
    fine_zone = FineZone(4, (60.0, 120.0), "the read-out's demands")
    plain_joint_method = "extrapolation"
    read_outs = schemes.ReadOuts()
    lenders: Mapping[str, schemes.ReadOuts]
    """Every rule's read-outs, by the rule's name. The list of rules sets it."""

    def scope(self, ship: Ship, design_life: float) -> list[Note]:
        return []

    def fractions(self, ship: Ship, conditions: Sequence[str]) -> list[float | None]:
        return [None] * len(conditions)

    def part_factors(self, ship: Ship, details: Details) -> tuple[Floats, Floats]:
        return np.ones(()), np.ones(())

    def direct_part_factors(self, ship: Ship, details: Details) -> tuple[Floats, Floats]:
        return self.part_factors(ship, details)

    def scheme(self, method: str, joints: Joints) -> ReadOutScheme:
        return schemes.scheme(self.name, method, joints, self.lenders)

    reading = scheme  # its name in the first release

    def damage(
        self,
        design_range: ArrayLike,
        ship: Ship,
        details: Details | None = None,
        condition: Condition | None = None,
        design_life: float | None = None,
    ) -> tuple[Floats, Floats]:
        ranges = np.asarray(design_range, float)
        details, condition = details or Details(thickness=0.0), condition or Condition("")
        damage, life = self._hand_check(
            column(ranges.ravel()), ship, details, condition, design_life or self.design_life
        )
        shape = ranges.shape if damage.size == ranges.size else (-1,)
        return damage.reshape(shape), life.reshape(shape)

    @abstractmethod
    def _hand_check(
        self, design_range: Floats, ship: Ship, details: Details, condition: Condition, design_life: float | None
    ) -> tuple[Floats, Floats]: ...

    def required(self, key: str, values: Any, meaning: str, remedy: str, where: Bools | bool = True) -> Floats:
        """An input as a column. Where it is needed and missing, it is refused with what it means."""
        found = column(np.nan if values is None else values)
        if (np.isnan(found) & where).any():
            raise InputError("", f"{self.name} needs {key}: {meaning}.", remedy)
        return found

    def cycles(self, details: Details, remedy: str) -> float:
        return self.required("cycles", details.cycles, "the number of stress cycles in the design life", remedy).item()

    def length(self, ship: Ship, clause: str) -> float:
        if ship.length is None:
            raise InputError(
                "", f"{self.name} needs the ship's rule length ({clause}).", "Give it in m: [ship] length, or --length."
            )
        return ship.length

    def refuse_tubular(self, method: Categories) -> None:
        if method.among("tubular").any():
            raise InputError("", f"{self.name} has no method for tubular joints.", "Use isc-2021 or dnv-2016 for them.")
