"""Yielding and buckling checkers. They take and return NumPy arrays, and know no mesh."""

from fepost.strength.abs import Abs2018
from fepost.strength.protocol import Buckling, BucklingRule, Limits, Members, Panels, YieldingRule
from fepost.text import choose

__all__ = ["Buckling", "BucklingRule", "Limits", "Members", "Panels", "YieldingRule", "buckling_rule", "yielding_rule"]

_YIELDING: dict[str, YieldingRule] = {one.name: one for one in (Abs2018(),)}
_BUCKLING: dict[str, BucklingRule] = {one.name: one for one in (Abs2018(),)}


def yielding_rule(name: str) -> YieldingRule:
    """The rule set that a job calls by this name, such as "abs-2018"."""
    return _YIELDING[choose("yielding rule", name, _YIELDING)]


def buckling_rule(name: str) -> BucklingRule:
    """The rule set that a job calls by this name, such as "abs-2018"."""
    return _BUCKLING[choose("buckling rule", name, _BUCKLING)]
