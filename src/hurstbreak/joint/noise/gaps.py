"""Missing values.

In exact terms each is one more indicator column of the design matrix. Under a given noise, that is
the same as replacing the missing values of the series, and of every column, by their conditional
means. So the noise is fitted to the filled series and the gaps are filled under that noise, in
turn. Filling takes power from each band. Simulated series, emptied and filled in the same way,
measure how much.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import fft

from hurstbreak.core.options import FIXED_SEED
from hurstbreak.joint import priors
from hurstbreak.joint.noise.bands import Bands, bands_for
from hurstbreak.joint.noise.bank import Prior
from hurstbreak.joint.noise.posterior import QUICK, Moments, fit_noise
from hurstbreak.numerics.cosines import cosine_transform, from_cosines
from hurstbreak.numerics.fourier import fast_length
from hurstbreak.numerics.lazy import lazy
from hurstbreak.numerics.types import Floats, Indices, Mask

_SIMULATED_VALUES = 2**14
_SAMPLE = 2**15
_SHORT_BANDS = 45  # periods up to about 200 values
_POOLED = 600  # simulated coefficients behind each band's gain
_LONG_GAP = 8
_MOST_ITERATIONS = 40
_TOLERANCE = 1e-4  # of the squared error at the start


@dataclass(frozen=True, eq=False)
class Gaps:
    """Fills any column as the noise would. With no `log_spectrum` they are few, and bridged."""

    n: int
    absent: Indices
    log_spectrum: Floats | None = None
    kept: Floats | None = None
    """The share of each band's power that the present values account for."""
    tolerance: float = _TOLERANCE

    def transform(self, column: Floats) -> Floats:
        """The cosine coefficients of filled columns, with the power that the gaps took."""
        filled = interpolated(column, self.absent)
        if self.log_spectrum is None or self.kept is None:
            return cosine_transform(filled)
        self._solver.expected(filled.reshape(-1, self.n), self.log_spectrum, self.tolerance)
        return cosine_transform(filled) / self._solver.bands.each(np.sqrt(self.kept))

    def spare(self, edges: list[int]) -> bool:
        """Whether a column that is level between these edges stays as it is, when filled."""
        return self.kept is None and self._beside.isdisjoint(edges)

    @lazy
    def is_absent(self) -> Mask:
        mask = np.zeros(self.n, bool)
        mask[self.absent] = True
        return mask

    @lazy
    def _beside(self) -> set[int]:
        return {at + after for at in self.absent.tolist() for after in (0, 1)}

    @lazy
    def _solver(self) -> "_Solver":
        return _Solver(self.absent, bands_for(self.n))


def interpolated(x: Floats, absent: Indices) -> Floats:
    """Each row, with straight lines across the gaps."""
    present = np.ones(x.shape[-1], bool)
    present[absent] = False
    times, filled = present.nonzero()[0], x.copy()
    if x.ndim == 1:
        filled[absent] = np.interp(absent, times, x[times])
        return filled
    shares, before = np.modf(np.interp(absent, times, np.arange(len(times))))
    left, right = (x[:, times.take(before.astype(int) + side, mode="clip")] for side in (0, 1))
    filled[:, absent] = left + shares * (right - left)
    return filled


def fill(noise: Floats, absent: Indices, prior: Prior, whole: float = 0.0) -> tuple[Floats, Gaps]:
    """The noise with a draw in each gap, and the means to fill other columns alike.

    What `noise` holds in the gaps is ignored. `whole` is the variance of the series with its mean:
    the more of that the mean explains, the more exactly its columns must be filled.
    """
    if len(absent) < priors.HARMLESS_GAPS * math.sqrt(len(noise)):
        return interpolated(noise, absent), Gaps(len(noise), absent)
    drawn, kept, log_spectrum = _fill(noise, absent, prior)
    tolerance = _TOLERANCE * drawn.var() / max(whole, drawn.var())
    return drawn, Gaps(len(noise), absent, log_spectrum, kept, tolerance)


def _fill(noise: Floats, absent: Indices, prior: Prior) -> tuple[Floats, Floats, Floats]:
    """The filled noise, the share kept of each band, and the log spectrum that filled it."""
    n, share, guess = len(noise), len(absent) / len(noise), interpolated(noise, absent)
    bands, random = bands_for(n), np.random.default_rng(FIXED_SEED)
    white = random.standard_normal((max(_SIMULATED_VALUES // n, 1), n))[:, 1:]
    solver = _Solver(absent, bands)
    # Closing up the gaps keeps the roughness, which interpolation would smooth away.
    log_spectrum = _closed_up_spectrum(np.delete(noise, absent), bands, prior)
    rounds = 1 + int(math.log(max(share * math.sqrt(n), 1)) / math.log(max(0.7 / share, 3)))
    if n > 4 * _SAMPLE:
        log_spectrum, rounds = _with_short_scales(log_spectrum, noise, absent, prior), 1
    for left in reversed(range(min(rounds, 4))):
        whole = white * bands.each(np.exp(log_spectrum / 2))
        simulated = from_cosines(whole)
        rows = np.vstack([guess, interpolated(simulated, absent)])
        expected = solver.expected(rows, log_spectrum)
        guess, spectra = expected[0], cosine_transform(expected)
        kept = _kept(spectra[1:], whole, log_spectrum, bands)
        coefficients = spectra[0] / bands.each(np.sqrt(kept))
        if left:
            power = bands.total(coefficients**2) * kept**2
            log_spectrum = _spectrum(power, bands.widths * kept**2, bands, prior)
    return guess + simulated[0] - expected[1], kept, log_spectrum


def _with_short_scales(closed_up: Floats, noise: Floats, absent: Indices, prior: Prior) -> Floats:
    """Closing up distorts only the short scales, and a sample of the record can settle those."""
    whole = len(noise) // _SAMPLE
    counts = np.bincount(absent // _SAMPLE, minlength=whole)[:whole]
    start = _SAMPLE * int(np.argsort(counts)[whole // 2])
    inside = absent[(start <= absent) & (absent < start + _SAMPLE)] - start
    if not 0 < len(inside) < 0.8 * _SAMPLE:
        return closed_up
    sample = _fill(noise[start : start + _SAMPLE], inside, prior)[2][-_SHORT_BANDS:]
    return np.concatenate([closed_up[:-_SHORT_BANDS], sample])


def _spectrum(power: Floats, counts: Floats, bands: Bands, prior: Prior) -> Floats:
    moments = Moments(bands, power[None, None], counts, np.empty((2, 0)), power)
    return fit_noise(moments, prior, QUICK).log_spectrum


def _closed_up_spectrum(present: Floats, bands: Bands, prior: Prior) -> Floats:
    present = present[: fast_length(len(present))]
    own = bands_for(len(present))
    power = own.total(cosine_transform(present) ** 2)
    log_spectrum = _spectrum(power, own.widths.astype(float), own, prior)
    return np.asarray(np.interp(np.log(bands.centres), np.log(own.centres), log_spectrum))


def _kept(filled: Floats, whole: Floats, log_spectrum: Floats, bands: Bands) -> Floats:
    """Thin bands borrow from their neighbours."""
    weights = np.exp(-log_spectrum)
    after, before = (
        np.r_[0, np.cumsum(bands.total((rows**2).sum(axis=0)) * weights)]
        for rows in (filled, whole)
    )
    counts = bands.starts * len(whole)
    middles = (counts[1:] + counts[:-1]) / 2
    own = np.arange(len(bands))
    low = np.minimum(np.searchsorted(counts, middles - _POOLED / 2), own)
    high = np.maximum(np.searchsorted(counts, middles + _POOLED / 2, "right") - 1, own + 1)
    after, before = (sums[high] - sums[low] + 1e-300 for sums in (after, before))  # some are empty
    return np.asarray(np.clip(after / before, 0.02, 1))


class _Solver:
    """Conditional means, by conjugate gradients: the precision is diagonal in the cosine domain."""

    def __init__(self, absent: Indices, bands: Bands) -> None:
        self.absent, self.bands = absent, bands
        runs = np.diff(np.r_[0, np.flatnonzero(np.diff(absent) > 1) + 1, len(absent)])
        self.longest = int(runs.max())
        self.in_long = np.repeat(runs >= _LONG_GAP, runs)

    def expected(self, rows: Floats, log_spectrum: Floats, tolerance: float = _TOLERANCE) -> Floats:
        spectrum = np.exp(log_spectrum)
        # A filtered series' empty band would make the equations too stiff to solve.
        spectrum += (
            1e-4
            * (spectrum @ self.bands.widths)
            / self.bands.n
            * (spectrum[-1] < 1e-6 * spectrum.max())
        )
        precision = np.r_[0, self.bands.each(1 / spectrum)]
        # Inside a long gap the covariance, up to the gap's length, is nearly the inverse.
        band = int(np.searchsorted(self.bands.centres, np.pi / self.longest))
        within = spectrum[min(band, len(spectrum) - 1)]
        covariance = np.r_[within, self.bands.each(np.minimum(spectrum, within))]

        def precondition(residual: Floats) -> Floats:
            scaled = residual / precision.mean()
            if self.longest >= _LONG_GAP:
                places = self.absent[self.in_long]
                scaled[:, self.in_long] = self._apply(covariance, residual[:, self.in_long], places)
            return np.asarray(scaled)

        residual = -_filtered(rows, precision)[:, self.absent]
        direction = scaled = precondition(residual)
        energy = first = _products(residual, scaled)
        values = rows[:, self.absent]
        for _ in range(_MOST_ITERATIONS):
            if (energy <= tolerance * first).all():
                break
            image = self._apply(precision, direction, self.absent)
            step = energy / _products(direction, image)
            values += step * direction
            residual = residual - step * image
            scaled = precondition(residual)
            previous, energy = energy, _products(residual, scaled)
            direction = scaled + energy / previous * direction
        rows[:, self.absent] = values
        return rows

    def _apply(self, gains: Floats, values: Floats, places: Indices) -> Floats:
        rows = np.zeros((len(values), self.bands.n))
        rows[:, places] = values
        return _filtered(rows, gains)[:, places]


def _filtered(rows: Floats, gains: Floats) -> Floats:
    return np.asarray(fft.idct(fft.dct(rows) * gains, overwrite_x=True))


def _products(a: Floats, b: Floats) -> Floats:
    return np.asarray(np.einsum("ij,ij->i", a, b)[:, None] + 1e-300)
