"""The few sums of a panel's element stresses from which every rule takes its reference stresses.

They are linear in the stresses. So each solver case is reduced to them once, and the cases are combined afterwards.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fepost.arrays import Bools, Floats, Ints, column
from fepost.strength.inputs import Panels, PanelStresses, Plating, of_edges

TERMS = 12


@dataclass(frozen=True)
class StressFit:
    """Arrays (panels, cases) in MPa, with tension positive. Means and fits are weighted by area."""

    terms: Floats
    """(TERMS, panels, cases)."""
    regular: Bools
    """(panels, 1): whether the elements are spread well enough for a parabola (CSR Pt 1 Ch 8 App 1)."""
    narrow: Bools
    """(panels, 1): whether the panel is one element wide in either direction."""

    @classmethod
    def of(cls, panels: Panels, plating: Plating) -> "StressFit":
        fitter = StressFitter(panels.a, panels.b, plating)
        terms = [fitter.terms(stress) for stress in np.moveaxis(plating.stress, 1, 0)]
        return cls(np.stack(terms, axis=-1), fitter.regular, fitter.narrow)

    @property
    def mean(self) -> Floats:
        """Along `a`, along `b`, and shear."""
        return self.terms[:3]

    @property
    def parabola(self) -> Floats:
        """The factors on 1, x and x² of the stress along the longer side, where x runs from -1 to 1 along it."""
        return self.terms[7:10]

    @property
    def line(self) -> Floats:
        """The factors on 1 and x of the stress along the shorter side."""
        return self.terms[10:]

    def on_sides(self, fitted: ArrayLike = True) -> PanelStresses:
        """A plane through each normal stress, read at the middles of the sides; the means where not `fitted`."""
        sides = [np.where(column(fitted, bool), self.terms[3 + side], self.mean[side // 2]) for side in range(4)]
        return of_edges([*sides, self.mean[2]])


class StressFitter:
    """The sparse matrix from the stresses of a `Plating`'s elements to the terms of a `StressFit`."""

    def __init__(self, a: ArrayLike, b: ArrayLike, plating: Plating) -> None:
        from scipy.sparse import csr_array

        count, panel = len(plating.area), plating.panel
        halves = np.hstack([np.broadcast_to(column(side), (len(plating.start), 1)) for side in (a, b)]) / 2
        at, longer = plating.at / halves[panel], (halves[:, 0] < halves[:, 1])[panel].astype(np.int32)
        x, ones = at[np.arange(count), longer], np.ones(count)
        (mean,) = plating.fit_weights(ones[:, None]).T
        level, slope_a, slope_b = plating.fit_weights(np.column_stack([ones, at])).T
        parabola, line = (plating.fit_weights(np.vander(x, size, increasing=True)).T for size in (3, 2))
        sides = level - slope_b, level + slope_b, level + slope_a, level - slope_a
        weights = np.concatenate([mean, mean, mean, *sides, *parabola, *line])
        components = 0, 1, 2, 0, 0, 1, 1, longer, longer, longer, 1 - longer, 1 - longer
        first = 3 * np.arange(count, dtype=np.int32)
        columns = np.concatenate([first + component for component in components])
        starts = np.append(plating.start + count * np.arange(TERMS)[:, None], TERMS * count).astype(np.int32)
        self._matrix = csr_array((weights, columns, starts), shape=(TERMS * len(plating.start), 3 * count))
        self.regular = _is_regular(plating.start, panel, x)[:, None]
        self.narrow = (plating.mean(at**2) - plating.mean(at) ** 2).min(axis=1, keepdims=True) <= 1e-4

    def terms(self, stress: Floats) -> Floats:
        """(TERMS, panels) from one case's stresses (elements, 3)."""
        return (self._matrix @ stress.ravel()).reshape(TERMS, -1)


def _is_regular(start: Ints, panel: Ints, x: Floats) -> Bools:
    """Whether each third of the longer side has an element's centre, a quarter of that side from one in the next."""
    first, last = (extreme.reduceat(x, start) for extreme in (np.minimum, np.maximum))
    apart = np.minimum(x - first[panel], last[panel] - x) >= 0.5 - 1e-4
    return (first < -1 / 3) & (last > 1 / 3) & np.logical_or.reduceat(apart & (np.abs(x) <= 1 / 3), start)
