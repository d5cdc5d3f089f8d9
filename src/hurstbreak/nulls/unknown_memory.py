"""Null distributions for the textbook tests when the memory is unknown.

Those tests set a slow swing, a shift or a trend, against the whole variance. So a noise matters to
them through one number, the share of its variance that is slow, and any noise can be replaced by
the ARFIMA(0, d, 0) with the same share: its equivalent d. The null is the mixture of the nulls at
each d, weighted by the posterior of that d.
"""

import functools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from hurstbreak.models.whittle import cosine_bins
from hurstbreak.nulls.simulation import D_GRID, Statistic, null_distribution
from hurstbreak.numerics.cosines import cosine_transform
from hurstbreak.numerics.distribution import Distribution
from hurstbreak.numerics.ranks import normal_scores
from hurstbreak.numerics.types import Floats

_EQUIVALENTS = np.linspace(0, D_GRID[-1], 50)
"""From 0, so that no test is bolder than its textbook form, to the end of the stored tables."""
_MEMORIES = np.linspace(0, 0.5, 51)
_AR = (-0.3, -0.15, 0.15, 0.3, 0.45, 0.6, 0.75, 0.9)
_ADDED_NOISE = (0.5, 1.5, 4.0, 10.0)  # times the variance of the memory's innovations
_SHORT_PARTS = np.array(
    [(0, 0, 1.0)]
    + [(ar, 0, 1 / len(_AR)) for ar in _AR]
    + [(0, noise, 1 / len(_ADDED_NOISE)) for noise in _ADDED_NOISE]
)
"""AR term, added white noise and prior weight: the three families are equally likely."""
_BAND_GROWTH = 0.05  # no spectrum here changes by much more than that within such a band
_NEGLIGIBLE = 1e-4  # of the posterior; below the smallest p-value of a stored table
_MIXTURE_POINTS = 400
STRONG_MEMORY = 0.4
"""A prepivoted test is exact for fGn with this d, and cautious under weaker memory."""


@dataclass(frozen=True, eq=False)
class MemoryPosterior:
    """Values of the equivalent d, rising, and their probabilities."""

    d: Floats
    weights: Floats

    @classmethod
    def known(cls, d: float) -> "MemoryPosterior":
        return cls(np.array([d]), np.ones(1))

    @property
    def mean(self) -> float:
        return float(self.weights @ self.d)

    def mixture(self, null_at: Callable[[float], Distribution]) -> Distribution:
        """The null distribution of a positive statistic."""
        nulls = [null_at(d) for d in self.d.tolist()]
        if len(nulls) == 1:
            return nulls[0]
        ends = np.array([null.quantiles[[0, -1]] for null in nulls])
        values = np.geomspace(ends.min(), ends.max(), _MIXTURE_POINTS)
        scores = np.array([np.interp(values, null.quantiles, null.scores) for null in nulls])
        return Distribution.from_tail(values, self.weights @ ndtr(-scores))

    @property
    def notes(self) -> tuple[str, ...]:
        if self.weights[self.d == _EQUIVALENTS[-1]].sum() < 0.9:
            return ()
        return (
            "The series wanders more than the test allows for, as a walk or a curve does, so the "
            "p-value may be too small.",
        )


def memory_about(residuals: Floats, term: Floats) -> MemoryPosterior:
    """By the restricted Whittle likelihood of the residuals' normal scores.

    `term`, the step or line that was taken out, is fitted afresh under each noise: least squares
    takes a part of the slow swings with it.
    """
    if np.ptp(residuals) == 0:
        return MemoryPosterior.known(0.0)
    scores, column = cosine_transform(np.array([normal_scores(residuals), term]))
    bins = cosine_bins(len(term), _BAND_GROWTH)
    spectra, equivalent, prior = _noises(len(term))
    products = bins.average(np.array([scores * scores, scores * column, column * column]))
    whole, shared, own = products * bins.widths @ (1 / spectra).T
    left = np.maximum(whole - shared**2 / own, np.finfo(float).eps * whole)
    deviance = np.log(spectra) @ bins.widths + np.log(own) + (len(scores) - 1) * np.log(left)
    weights = np.bincount(equivalent, prior * np.exp((deviance.min() - deviance) / 2))
    kept = np.flatnonzero(weights > _NEGLIGIBLE * weights.sum())
    return MemoryPosterior(_EQUIVALENTS[kept], weights[kept] / weights[kept].sum())


def prepivoted(mixture: Distribution, score: Statistic, n: int) -> Distribution:
    """Beran's prepivoting: the mixture's p-value, referred to its own null distribution.

    `score` is that p-value's normal score. It runs high under strong memory, since the fitted
    shift or trend takes the largest slow swing with it, and the residuals understate the rest.
    """
    null = null_distribution(score, n, STRONG_MEMORY)
    scores = -np.interp(-mixture.scores, -null.quantiles[::-1], -null.scores[::-1])
    return Distribution(mixture.quantiles, np.minimum(scores, mixture.scores))


@functools.lru_cache(maxsize=1024)
def slow_share(n: int, d: float) -> float:
    """That of ARFIMA(0, d, 0), over that of white noise."""
    sines = 2 * np.sin(cosine_bins(n, _BAND_GROWTH).centres / 2)
    return float(_slow_shares(sines ** (-2 * d), n) / _slow_shares(sines**0, n))


def _slow_shares(spectra: Floats, n: int) -> Floats:
    """The mean square of the centred running sum, over the variance."""
    bins = cosine_bins(n, _BAND_GROWTH)
    gain = (2 * np.sin(bins.centres / 2)) ** -2
    return np.asarray(spectra @ (bins.widths * gain) / (spectra @ bins.widths))


@functools.lru_cache(maxsize=8)
def _noises(n: int) -> tuple[Floats, np.ndarray, Floats]:
    """Each noise's spectrum, the place of its equivalent d, and its prior weight."""
    at = cosine_bins(n, _BAND_GROWTH).centres
    ar, added, prior = np.repeat(_SHORT_PARTS, len(_MEMORIES), axis=0).T
    d = np.tile(_MEMORIES, len(_SHORT_PARTS))[:, None]
    gain = 1 + ar[:, None] * (ar[:, None] - 2 * np.cos(at))
    spectra = (2 * np.sin(at / 2)) ** (-2 * d) / gain + added[:, None]
    shares = _slow_shares(spectra, n) / _slow_shares(np.ones(len(at)), n)
    ladder = np.log([slow_share(n, each) for each in _EQUIVALENTS.tolist()])
    places = np.interp(np.log(shares), ladder, np.arange(len(ladder)))
    return spectra, np.round(places).astype(np.int64), prior
