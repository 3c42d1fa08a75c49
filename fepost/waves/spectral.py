"""Spectral moments and damage of one loading condition. Clauses are those of the KR Rules, Pt 3 Annex 3-3."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse, special

from fepost.arrays import Floats
from fepost.fatigue.curves import Curve
from fepost.fatigue.weibull import slope_correction
from fepost.waves import spectra
from fepost.waves.scatter import Scatter
from fepost.waves.transfer import LoadTransfer

_STEP = 1 / 32
"""Of ln ν in the table of damage. Interpolation then changes a damage by about 1 part in 100,000."""
_TINY = 1e-150


def wirsching_factor(m0: Floats, m2: Floats, m4: Floats, slope: Floats | float) -> Floats:
    """λ, the rainflow correction of Wirsching and Light (6(5)(B))."""
    a, b = 0.926 - 0.033 * slope, 1.587 * slope - 2.323
    bandwidth = np.sqrt(np.clip(1 - m2 / np.maximum(m0, _TINY) * m2 / np.maximum(m4, _TINY), 0.0, 1 - 1e-12))
    return a + (1 - a) * (1 - bandwidth) ** b


@dataclass(frozen=True)
class SeaStates:
    """The response of one stress in every sea state. Arrays are (headings, heights, periods)."""

    moments: Floats
    """m0 in MPa², m2 and m4, along a first axis."""
    share: Floats
    """Of the time."""
    wirsching: bool

    @property
    def rate(self) -> Floats:
        """f, the zero up-crossings in a second (6(5)(A))."""
        return np.sqrt(self.moments[1] / np.maximum(self.moments[0], _TINY)) / (2 * np.pi)

    @property
    def yearly_cycles(self) -> Floats:
        return spectra.YEAR * self.share * self.rate

    def scaled(self, factor: float) -> "SeaStates":
        """With a factor on the stress."""
        return replace(self, moments=self.moments * factor**2)

    def working(self, curve: Curve) -> dict[str, Floats]:
        """ν, μ, λ and `damage` = n/K·(8·m0)^(m/2)·Γ(1 + m/2)·μ·λ in a year (6(5)(B))."""
        m0, m2, m4 = self.moments
        nu = np.square(curve.knee) / (8 * np.maximum(m0, _TINY))
        mu = slope_correction(nu, curve.slope, curve.second_slope, 2.0) if curve.knee else np.ones_like(m0)
        correction = wirsching_factor(m0, m2, m4, curve.slope) if self.wirsching else np.ones_like(m0)
        straight = self.yearly_cycles / curve.constant * (8 * m0) ** (curve.slope / 2)
        damage = straight * special.gamma(1 + curve.slope / 2) * mu * correction
        return {"nu": nu, "mu": mu, "lambda": correction, "damage": damage}


class Seaway:
    """A ship in one loading condition, in the seas of a scatter diagram.

    `speed` is in knots. `spreading` is n of cos^n, and `gamma` JONSWAP's peak enhancement factor. `heading_shares` has
    the share of time at each of the table's headings. `head_sea` is the table's heading of a head sea, 180 or 0.
    """

    def __init__(
        self,
        loads: LoadTransfer,
        scatter: Scatter,
        *,
        speed: float = 0.0,
        spreading: float = 0.0,
        gamma: float = 1.0,
        heading_shares: Floats | None = None,
        head_sea: float = 180.0,
        wirsching: bool = False,
    ) -> None:
        self.loads, self.scatter, self.gamma, self.wirsching = loads, scatter, gamma, wirsching
        headings, frequencies = loads.headings, loads.frequencies
        self.cases = loads.cases
        self.heading_shares = np.full(len(headings), 1 / len(headings)) if heading_shares is None else heading_shares
        self.peak_periods = scatter.periods / (spectra.period_ratio(gamma) if scatter.period == "Tz" else 1.0)
        self.spreading = spectra.spreading_weights(headings, spreading)
        self.encounter = spectra.encounter_frequency(frequencies, headings[:, None] + 180 - head_sea, speed)
        self.spectrum = spectra.wave_spectrum(frequencies, self.peak_periods[:, None], gamma)
        """(periods, frequencies), for Hs = 1 m."""
        self.widths = np.convolve(np.diff(frequencies), [0.5, 0.5])
        """Δω of the trapezoidal rule."""
        powers = self.encounter[:, None, None, :] ** np.array([0, 2, 4])[:, None, None]
        self._weights = (powers * self.spectrum * self.widths).reshape(len(headings), -1, len(frequencies))
        parts = sparse.vstack([loads.factors.real, loads.factors.imag], format="csr")
        self._parts = parts.toarray() if parts.nnz > 0.05 * np.prod(parts.shape) else parts
        self._tables: dict[tuple[float, float], tuple[float, Floats, Floats]] = {}
        self.values_per_stress = len(headings) * max(2 * len(frequencies), 4 * len(scatter.periods))

    def transfer_function(self, stress: Floats) -> np.ndarray:
        """H (headings, frequencies), complex, in MPa per m of wave amplitude, from the stress in each case."""
        return (self.loads.factors @ stress).reshape(self.encounter.shape)

    def _moments(self, stress: Floats, count: int) -> Floats:
        """The first `count` of m0, m2 and m4 for Hs = 1 m: (count, main headings, periods, stresses)."""
        parts = self._parts @ stress
        parts *= parts
        real, imaginary = parts.reshape(2, *self.encounter.shape, -1)
        headings, periods = len(self.spreading), len(self.peak_periods)
        long_crested = self._weights[:, : count * periods] @ (real + imaginary)
        spread = self.spreading @ long_crested.reshape(headings, -1)
        return spread.reshape(headings, count, periods, -1).swapaxes(0, 1)

    def sea_states(self, stress: Floats) -> SeaStates:
        """From one stress in each case, in MPa."""
        moments = self._moments(stress[:, None], 3)[:, :, None, :, 0] * self.scatter.heights[:, None] ** 2
        return SeaStates(moments, self.heading_shares[:, None, None] * self.scatter.shares, self.wirsching)

    def yearly_damage(self, stress: Floats, curves: Sequence[Curve]) -> Floats:
        """(curves, stresses) from stresses (cases, stresses) in MPa. Each field of a curve is (stresses,).

        m0 grows with Hs², and the rate of cycles does not depend on Hs. So the sum over the wave heights of a period
        is a function of one variable, which is read from a table.
        """
        moments = self._moments(stress, 3 if self.wirsching else 2)
        m0 = np.maximum(moments[0], _TINY)
        rate, log_scale = np.sqrt(moments[1] / m0), np.log(8 * m0)
        damage = np.empty((len(curves), stress.shape[1]))
        for row, curve in zip(damage, curves, strict=True):
            constant, slopes, knee, second_slopes = map(np.asarray, curve)
            kinds = set(zip(slopes.tolist(), second_slopes.tolist(), strict=True))
            for slope, second in kinds:
                at = np.flatnonzero((slopes == slope) & (second_slopes == second)) if len(kinds) > 1 else slice(None)
                terms = self._height_sum(log_scale[..., at], knee[at], slope, second)
                terms *= rate[..., at]
                if self.wirsching:
                    terms *= wirsching_factor(m0[..., at], moments[1][..., at], moments[2][..., at], slope)
                row[at] = self.heading_shares @ terms.sum(axis=1)
            row *= spectra.YEAR / (2 * np.pi) / constant
        return damage

    def _height_sum(self, log_scale: Floats, knee: Floats, slope: float, second_slope: float) -> Floats:
        """Σ p·(8·m0)^(m/2)·Γ(1 + m/2)·μ over the wave heights, from ln(8·m0) at Hs = 1 m."""
        start, values, steps = self._table(slope, second_slope)
        position = (2 * np.log(np.maximum(knee, _TINY)) - start) - log_scale
        position *= 1 / _STEP
        np.fmax(position, 0.0, out=position)
        # Past the table's end every range is below the knee, and the last step goes on as a straight line.
        index = np.minimum(position, values.shape[1] - 1).astype(np.intp)
        position -= index
        index += np.arange(0, values.size, values.shape[1])[:, None]
        position *= steps.take(index)
        position += values.take(index)
        position += slope / 2 * log_scale
        return np.exp(position, out=position)

    def _table(self, slope: float, second_slope: float) -> tuple[float, Floats, Floats]:
        """ln Σ p·Hs^m·Γ(1 + m/2)·μ for each period, over ln ν at Hs = 1 m: its start, values and steps."""
        if (slope, second_slope) not in self._tables:
            heights = np.maximum(self.scatter.heights, 1e-3)
            log_nu = np.arange(2 * np.log(heights.min()) - 8, 2 * np.log(heights.max()) + 5.5, _STEP)
            sums = np.zeros((len(self.peak_periods), len(log_nu)))
            for height, shares in zip(heights, self.scatter.shares, strict=True):
                mu = slope_correction(np.exp(log_nu) / height**2, slope, second_slope, 2.0)
                sums += np.outer(shares * height**slope * special.gamma(1 + slope / 2), mu)
            values = np.log(np.maximum(sums, 1e-300))
            self._tables[slope, second_slope] = float(log_nu[0]), values[:, :-1].copy(), np.diff(values)
        return self._tables[slope, second_slope]
