"""A design life that is shared among seaways and histories, and its damage on a rule's curves."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from fepost.arrays import Floats, column
from fepost.fatigue import Assessment, Details
from fepost.fatigue.curves import Curve
from fepost.fatigue.endurance import Endurance, FactoredCurve
from fepost.fatigue.protocol import FatigueRule
from fepost.ship.particulars import Ship
from fepost.waves import planes
from fepost.waves.history import History
from fepost.waves.working import Period, distribution, history_working, seaway_working


@dataclass(frozen=True, eq=False)
class Share:
    """A loading condition in its seas, or a record that repeats, for a `fraction` of the design life."""

    name: str
    fraction: float
    source: planes.Source


@dataclass(frozen=True, eq=False)
class Service:
    rule: FatigueRule
    ship: Ship
    design_life: float
    shares: Sequence[Share]
    design_wave_probability: float = 1e-2

    def assess(self, stresses: Sequence[Floats], details: Details, safety: Floats | float = 1.0) -> Assessment:
        """From each share's stresses (its cases, places, surfaces, 3). `safety` is the design fatigue factor.

        "stress_cycles" of the working is a function of place and surface, since it is too large to make for all.
        """
        endurance = self.rule.endurance(details, self.ship, self.design_life)
        assessed = self._assess(stresses, endurance, column(safety))
        if not np.any(details.ground):
            return assessed
        as_welded = assessed.life.min(axis=1, keepdims=True)
        ground = self.rule.endurance(details, self.ship, self.design_life, as_welded)
        return self._assess(stresses, ground, column(safety))

    def _assess(self, stresses: Sequence[Floats], endurance: Endurance, safety: Floats) -> Assessment:
        periods = endurance.periods(self.design_life)
        curves = [curve.combined for curve, _ in periods]
        # Where the stress is only across the weld, as at a free edge, the weld's own plane has the most.
        angles = planes.WELD_PLANES if any(stress[..., 1:].any() for stress in stresses) else np.zeros(1)
        yearly = safety[..., None] * np.array(
            [
                share.fraction * planes.yearly_damage(share.source, stress, curves, angles)
                for share, stress in zip(self.shares, stresses, strict=True)
            ]
        )  # (shares, periods, places, surfaces, planes)
        by_share = sum(yearly[:, index] * column(years)[..., None] for index, (_, years) in enumerate(periods))
        by_plane = np.sum(by_share, axis=0)
        plane = np.argmax(by_plane, axis=-1)  # a NaN counts as the largest

        def on_plane(values: Any) -> Floats:
            return np.take_along_axis(values, plane[None, ..., None], -1)[..., 0]

        damages, in_a_year = on_plane(by_share), on_plane(yearly.sum(axis=0))
        damage = damages.sum(axis=0)
        working = {
            **endurance.working,
            "design_fatigue_factor": safety,
            "plane": np.where(damage > 0, angles[plane], 0.0),
            "conditions": [
                {"name": share.name, "fraction": share.fraction, "damage": part}
                for share, part in zip(self.shares, damages, strict=True)
            ],
            "stress_cycles": partial(self._cycles, stresses, endurance, safety, angles, by_plane),
        }
        life = endurance.life(in_a_year[0], in_a_year[-1], self.design_life)
        return Assessment(damage, life, damage <= 1, 1.0, working, endurance.remarks)

    def _cycles(
        self,
        stresses: Sequence[Floats],
        endurance: Endurance,
        safety: Floats,
        angles: Floats,
        by_plane: Floats,
        place: int,
        surface: int,
    ) -> dict[str, Any] | None:
        """Where one surface's damage comes from. None if it has no damage."""
        damage = by_plane[place, surface]
        if not damage.max() > 0:
            return None
        names = ("protected period", "corrosive period") if endurance.corrosive else ("design life",)
        named = zip(names, endurance.periods(self.design_life), strict=True)
        periods = [_period(name, curve, years, safety, place) for name, (curve, years) in named]
        periods = [period for period in periods if period.years > 0]
        spectral, histories, states = [], [], []
        for share, stress in zip(self.shares, stresses, strict=True):
            normal = planes.normal_stress(stress[:, place, surface], angles)[:, np.argmax(damage)]
            source, name = share.source, {"name": share.name}
            if isinstance(source, History):
                histories.append(name | history_working(source, normal, periods, share.fraction))
            else:
                steps = seaway_working(source, normal, periods, share.fraction, self.design_wave_probability)
                spectral.append(name | steps)
                states.append((source.sea_states(normal), share.fraction * self.design_life))
        return {
            "planes": angles.tolist(),
            "damage_by_plane": damage.tolist(),
            "spectral": spectral,
            "long_term": distribution(states) if states else None,
            "histories": histories,
        }


def _period(name: str, factored: FactoredCurve, years: Floats | float, safety: Floats, place: int) -> Period:
    def at(values: Floats | float) -> float:
        return float(np.ravel(values)[place if np.size(values) > 1 else 0])

    single = Curve(*map(at, factored.curve))
    return Period(name, single, at(factored.range_factor), at(factored.damage_factor) * at(safety), at(years))
