"""Rules that give S-N curves and leave the loads to the user: a Weibull distribution or a histogram of ranges."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from fepost.arrays import Bools, Floats, column, given_or
from fepost.errors import InputError
from fepost.fatigue import common
from fepost.fatigue.categories import Categories
from fepost.fatigue.common import Rule, total, years
from fepost.fatigue.curves import Curve, OwnCurve, thickness_factor
from fepost.fatigue.endurance import Endurance, FactoredCurve
from fepost.fatigue.protocol import Assessment, Details
from fepost.fatigue.ranges import cycle, governed
from fepost.fatigue.weibull import miner
from fepost.ship.condition import Condition
from fepost.ship.particulars import Ship

INPUTS = frozenset({"thickness_exponent", "weibull_shape", "cycles", "reference_cycles", "histogram", "own_curve"})


@dataclass(frozen=True, kw_only=True)
class SpectrumDetails(Details):
    """The inputs that only the rules without loads of their own use."""

    histogram: Sequence[tuple[float, float]] | None = None
    """(share of a pair's range, cycles in the design life)."""
    own_curve: OwnCurve | None = None
    """Holds wherever no `curve` is named."""


def symbols(stress_clause: str, curve_clause: str) -> dict[str, tuple[str, str]]:
    miners = "Miner's sum"
    return common.symbols(stress_clause, curve_clause) | {
        "range": ("scf × the principal range within 45° of the weld's normal, in MPa", stress_clause),
        "other_range": ("scf × the other principal range, in MPa", stress_clause),
        "effective_range": ("the larger of the two principal ranges, in MPa", stress_clause),
        "thickness": ("t, in mm", curve_clause),
        "reference_thickness": ("t_ref, in mm", curve_clause),
        "thickness_exponent": ("k", curve_clause),
        "thickness_factor": ("(max(t, t_ref)/t_ref)^k", curve_clause),
        "design_range": ("S_0 = thickness factor × effective range; a condition takes its largest, in MPa", miners),
        "fraction": ("α, the share of the cycles", miners),
        "cycles": ("n, in the design life", miners),
        "reference_cycles": ("n_0: S_0 is exceeded once in so many", miners),
        "histogram": ("blocks of (share of S_0, cycles in the design life)", miners),
        "weibull_shape": ("h", miners),
        "nu": ("ν = (S_q/S_0)^h·ln n_0", miners),
        "mu": ("μ = 1 − [γ(1 + m/h, ν) − ν^((m − m_2)/h)·γ(1 + m_2/h, ν)]/Γ(1 + m/h)", miners),
        "damage": ("α·n/K·S_0^m/(ln n_0)^(m/h)·μ·Γ(1 + m/h), or α·Σ cycles/N(share·S_0); summed", miners),
        "life": ("design life/damage, in years", miners),
        "allowable_damage": ("1, in the design life", miners),
    }


@dataclass(frozen=True)
class Resistance:
    """A curve with its thickness effect."""

    name: Categories | str
    curve: Curve
    reference_thickness: Floats | float
    exponent: Floats | float
    remarks: Mapping[str, Bools] = field(default_factory=dict)


def _own_resistance(own_curve: OwnCurve, details: Details) -> Resistance:
    if own_curve.reference_thickness is None:
        unused = "thickness_exponent is not used, since own_curve has no reference_thickness"
        return Resistance("own", own_curve.curve, np.inf, 0.0, {unused: column(details.thickness_exponent) > 0})
    exponent = given_or(details.thickness_exponent, own_curve.thickness_exponent or 0.0)
    return Resistance("own", own_curve.curve, own_curve.reference_thickness, exponent)


class SpectrumRule(Rule):
    scantlings = "gross"
    direct_factors = (
        "The S-N curve and its thickness effect apply. The normal stress on the worst plane takes the place of the "
        "effective or principal stress range, and no Weibull distribution or number of cycles is used."
    )

    def fractions(self, ship: Ship, conditions: Sequence[str]) -> list[float | None]:
        return [1.0] if len(conditions) == 1 else super().fractions(ship, conditions)

    @abstractmethod
    def _named_curve(self, details: Details) -> Resistance: ...

    def _effective(self, first: Floats, second: Floats, details: Details) -> dict[str, Floats]:
        """A pair's working as far as its `effective_range`."""
        both = cycle(first, second, column(details.scf))
        return both.working | {"effective_range": np.maximum(both.across, both.along)}

    def _resistance(self, details: Details) -> Resistance:
        """The job's own curve holds wherever none is named."""
        name = Categories.of(details.curve if "curve" in self.inputs else "")
        unnamed = name.among("")
        own_curve = SpectrumDetails.of(details).own_curve
        if own_curve is None or not unnamed.any():
            return self._named_curve(details)
        given = _own_resistance(own_curve, details)
        if unnamed.all():
            return given
        named = self._named_curve(replace(details, curve=name.otherwise(max(name.used().values()))))
        parameters = [(*one.curve, one.reference_thickness, one.exponent) for one in (given, named)]
        constant, slope, knee, second, reference, exponent = (
            np.where(unnamed, of_user, of_rule) for of_user, of_rule in zip(*parameters, strict=True)
        )
        remarks = {text: where & unnamed for text, where in given.remarks.items()}
        return Resistance(name.otherwise("own"), Curve(constant, slope, knee, second), reference, exponent, remarks)

    def _damage(self, design_range: Floats, details: Details, condition: Condition, curve: Curve) -> dict[str, Any]:
        shape = condition.weibull_shape or details.weibull_shape
        if histogram := SpectrumDetails.of(details).histogram:
            if details.cycles or details.reference_cycles or np.isfinite(column(shape)).any():
                cause = "a histogram has its own cycles and shape."
                raise InputError("histogram", cause, "Leave out cycles, reference_cycles and weibull_shape, or it.")
            return {"damage": condition.fraction * curve.histogram_damage(design_range, histogram)}
        remedy = "The rule leaves the loads to you: give cycles and weibull_shape, or a histogram."
        cycles = self.cycles(details, remedy)
        shape = self.required("weibull_shape", shape, "the shape h of the ranges' long-term distribution", remedy)
        reference = details.reference_cycles or cycles
        steps = {"cycles": cycles, "reference_cycles": reference, "weibull_shape": shape}
        return steps | miner(design_range, cycles * condition.fraction, curve, reference, shape)

    def endurance(
        self, details: Details, ship: Ship, design_life: float, as_welded_life: Floats | None = None
    ) -> Endurance:
        resistance, thickness, scf = self._resistance(details), column(details.thickness), column(details.scf)
        factor = thickness_factor(thickness, resistance.reference_thickness, resistance.exponent)
        working = {
            "scf": scf,
            "thickness": thickness,
            "reference_thickness": resistance.reference_thickness,
            "thickness_exponent": resistance.exponent,
            "thickness_factor": factor,
            "curve": resistance.name,
            **resistance.curve.working,
        }
        return Endurance(FactoredCurve(resistance.curve, scf * factor), working, resistance.remarks)

    def assess(self, details: Details, conditions: Sequence[Condition], ship: Ship, design_life: float) -> Assessment:
        endurance = self.endurance(details, ship, design_life)
        factor = endurance.working["thickness_factor"]
        steps = []
        for condition in conditions:
            pairs = {}
            for name, pair in condition.pairs.items():
                ranges = self._effective(*pair, details)
                pairs[name] = {"stresses": list(pair), **ranges, "design_range": factor * ranges["effective_range"]}
            step = governed(condition, pairs)
            steps.append(step | self._damage(step["design_range"], details, condition, endurance.protected.curve))
        damage, histogram = total(steps), SpectrumDetails.of(details).histogram
        working = {
            **endurance.working,
            **({"histogram": [list(block) for block in histogram]} if histogram else {}),
            "conditions": steps,
        }
        return Assessment(damage, years(design_life, damage), damage <= 1, 1.0, working, endurance.remarks)

    def _hand_check(
        self, design_range: Floats, ship: Ship, details: Details, condition: Condition, design_life: float | None
    ) -> tuple[Floats, Floats]:
        damage = self._damage(design_range, details, condition, self._resistance(details).curve)["damage"]
        period = self.required("design_life", design_life, "the years that the cycles take", "Give it in years.")
        return damage, years(period.item(), damage)


class OwnRule(SpectrumRule):
    name = "own-curve"
    title = "Miner's sum on the job's own S-N curve"
    inputs = INPUTS
    sources = ("The S-N curve and the distribution of ranges are the job's own, and no rule's.",)
    symbols: Mapping[str, tuple[str, str]] = symbols("the job", "own_curve")

    def _named_curve(self, details: Details) -> Resistance:
        cause = f"{self.name} needs own_curve: log N = log_a − slope·log S."
        raise InputError("", cause, "Give own_curve = { log_a = ..., slope = ... } in [fatigue], or --own-curve.")
