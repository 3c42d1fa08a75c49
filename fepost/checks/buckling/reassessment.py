"""Panels checked again with other scantlings, without the model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fepost.arrays import Floats
from fepost.checks.buckling.assessment import Assessment, Change
from fepost.errors import InputError, suggestion

_RANGES = {"thickness": (0.1, 1000.0, "mm"), "yield_stress": (10.0, 3000.0, "MPa")}


def _values(key: str, given: ArrayLike | None, count: int) -> Floats:
    low, high, unit = _RANGES[key]
    try:
        values = np.broadcast_to(np.asarray(np.nan if given is None else given, float), count)
    except (TypeError, ValueError):
        remedy = f"Give one number, or {count}: one for each panel."
        raise InputError(key, "this is not a fitting list of numbers.", remedy) from None
    if len(wrong := values[(values < low) | (values > high)]):
        raise InputError(key, f"{wrong[0]:g} is not between {low:g} and {high:g}.", f"Give it in {unit}.")
    return values


@dataclass(frozen=True, eq=False)
class Reassessment:
    """What the rules were given for each panel that has a verdict."""

    assessments: Sequence[Assessment]
    rows: Mapping[str, tuple[int, int]]
    """For each panel's name: its assessment, and its row there."""
    cases: int

    def utilisation(
        self, names: Sequence[str], thickness: ArrayLike | None, yield_stress: ArrayLike | None, keep_forces: bool
    ) -> Floats:
        """(panels, cases), with values for each of the panels. One may be named more than once."""
        sizes, steel = _values("thickness", thickness, len(names)), _values("yield_stress", yield_stress, len(names))
        if unknown := [name for name in names if name not in self.rows]:
            remedy = suggestion(str(unknown[0]), self.rows)
            raise InputError("panels", f'no panel "{unknown[0]}" was assessed.', remedy)
        which, rows = np.array([self.rows[name] for name in names], int).reshape(-1, 2).T
        found = np.empty((len(names), self.cases))
        for index, assessment in enumerate(self.assessments):
            if (selected := which == index).any():
                change = Change(sizes[selected], steel[selected], keep_forces)
                found[selected] = np.concatenate(list(assessment.utilisation(rows[selected], change)))
        return found
