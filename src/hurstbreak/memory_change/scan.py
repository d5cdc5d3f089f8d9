"""The weighted CUSUM of the score for d, on a series whose spread has been evened out."""

import functools
import math
from dataclasses import dataclass

import numpy as np
from scipy import fft

from hurstbreak.core.options import cuts_for
from hurstbreak.joint import (
    QUICK,
    Design,
    Noise,
    Prior,
    Record,
    fit_noise,
    local_spread,
    moving_mean,
)
from hurstbreak.memory_change.result import SHORTEST_REGIME
from hurstbreak.nulls.simulation import Statistic, null_distribution
from hurstbreak.numerics.cosines import from_cosines
from hurstbreak.numerics.distribution import Distribution
from hurstbreak.numerics.sums import centred, deviation
from hurstbreak.numerics.types import Complexes, Floats, Indices

DEFAULT_TRIM = 0.1
_QUIETEST = 0.05  # of the mean variance; a stretch with less may be no noise at all
_TAMED = 3.0  # local standard deviations


@dataclass(frozen=True, eq=False)
class Scan:
    cuts: Indices
    path: Floats
    location: int
    d: float
    terms: Floats
    """Each value's part in the score."""


def scan(
    x: Floats, trim: float = DEFAULT_TRIM, noise: Noise | None = None, *, tied: bool = False
) -> Scan:
    """`noise` is that of `x`, if it has been fitted already.

    Where `tied` values stay put they have no spread to even out.
    """
    n = len(x)
    cuts = cuts_for(n, trim, SHORTEST_REGIME)
    innovations, d = _innovations(x, noise, tied)
    # Ranks would blow the slight differences among values that were tied up into a signal.
    innovations = centred(np.minimum(np.maximum(innovations, -_TAMED), _TAMED))
    size = fft.next_fast_len(2 * n - 1, real=True)
    past = fft.irfft(fft.rfft(innovations, size) * _harmonic_weights(n, size), size)[:n]
    terms = centred(innovations * past)
    sums, squares, shares = terms.cumsum()[cuts - 1], (terms * terms).cumsum(), cuts / n
    # Each side brings its own variance, which a change of spread or of tails cannot then bias.
    variances = squares[cuts - 1] * (1 - 2 * shares) + squares[-1] * shares**2
    path = np.abs(sums) / np.sqrt(np.maximum(variances, 1e-12))
    return Scan(cuts, path, _locate(terms, past, cuts, int(cuts[path.argmax()])), d, terms)


@functools.lru_cache(maxsize=2)
def _harmonic_weights(n: int, size: int) -> Complexes:
    return np.asarray(fft.rfft(np.concatenate([[0], 1 / np.arange(1, n)]), size))


def _innovations(x: Floats, noise: Noise | None, tied: bool) -> tuple[Floats, float]:
    """White, with an even spread; and d."""
    x, given = centred(x), []
    if not tied and (spread := local_spread(x)) is not None:
        # The true mean is unknown, and dividing by the spread divides its error too.
        x, given, noise = x / spread, [1 / spread], None
    record = Record(x / (deviation(x) or 1), Prior(), Design(given))
    if noise is None:
        noise = fit_noise(record.moments(record.fixed), record.prior, QUICK)
    residuals = record.residuals(record.fixed, noise.sizes[: len(given)])
    places = record.bands.centres * (record.n / np.pi)
    gains = np.interp(np.arange(1, record.n), places, np.exp(-noise.log_spectrum / 2))
    white = from_cosines(residuals * gains)
    variance = moving_mean(white * white, math.isqrt(len(x)) * 3 // 2)
    least = (1.0 if tied else _QUIETEST) * variance.mean() + 1e-300
    return white / np.sqrt(np.maximum(variance, least)), noise.mean_d


def _locate(terms: Floats, past: Floats, cuts: Indices, guess: int) -> int:
    """The posterior median of the place, given the change in d on each side of a guess."""
    scores, information = terms.cumsum(), (past**2).cumsum() + 1e-300
    before = scores[guess - 1] / information[guess - 1]
    after = (scores[-1] - scores[guess - 1]) / max(information[-1] - information[guess - 1], 1e-9)
    log_odds = (before - after) * (scores - (before + after) / 2 * information)[cuts - 1]
    mass = np.cumsum(np.exp(log_odds - log_odds.max()))
    return int(cuts[np.searchsorted(mass, mass[-1] / 2)])


def _paths(rows: Floats, _d: Floats, *, trim: float) -> Floats:
    return np.array([scan(row, trim).path for row in rows])


def statistic_for(trim: float) -> Statistic:
    return Statistic(_paths, (("trim", trim),), "score" if trim == DEFAULT_TRIM else None)


STATISTIC = statistic_for(DEFAULT_TRIM)


def log_tail(peak: Floats) -> Floats:
    """Of the peak of a standardised Brownian bridge (Miller and Siegmund 1982), less a constant."""
    return np.asarray(np.log(peak) - peak**2 / 2)


def null_of(found: Scan) -> Distribution:
    return null_distribution(STATISTIC, len(found.terms), found.d).with_far_tail(log_tail)
