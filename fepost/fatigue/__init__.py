"""Fatigue checkers. They take and return NumPy arrays, and know no mesh."""

from fepost.fatigue.csr import Csr2024
from fepost.fatigue.csr_ot import CsrOilTankers
from fepost.fatigue.curves import OwnCurve
from fepost.fatigue.dnv import Dnv2016
from fepost.fatigue.iiw import Iiw2008
from fepost.fatigue.isc import Isc2021
from fepost.fatigue.protocol import Assessment, Condition, Details, FatigueRule, Ship
from fepost.fatigue.rs import Rs2020
from fepost.fatigue.spectrum import OwnRule
from fepost.fatigue.tubular import eight_points
from fepost.fatigue.words import Words
from fepost.text import choose

__all__ = ["Assessment", "Condition", "Details", "FatigueRule", "OwnCurve", "Ship", "Words", "eight_points", "rule"]

_ALL: tuple[FatigueRule, ...] = Isc2021(), Csr2024(), CsrOilTankers(), Rs2020(), Dnv2016(), Iiw2008(), OwnRule()
RULES = {one.name: one for one in _ALL}


def rule(name: str) -> FatigueRule:
    """The rule set that a job calls by this name, such as "isc-2021"."""
    return RULES[choose("fatigue rule", name, RULES)]
