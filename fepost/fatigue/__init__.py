"""Fatigue checkers. They take and return NumPy arrays, and know no mesh."""

from fepost.fatigue.isc import Isc2021
from fepost.fatigue.protocol import Assessment, Condition, Details, FatigueRule, Ship
from fepost.text import choose

__all__ = ["Assessment", "Condition", "Details", "FatigueRule", "Ship", "rule"]

_RULES: dict[str, FatigueRule] = {one.name: one for one in (Isc2021(),)}


def rule(name: str) -> FatigueRule:
    """The rule set that a job calls by this name, such as "isc-2021"."""
    return _RULES[choose("fatigue rule", name, _RULES)]
