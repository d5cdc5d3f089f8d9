"""Skewness, heavy tails, ties and outliers."""

import math

import numpy as np
from scipy.special import stdtrit

from hurstbreak.joint import priors
from hurstbreak.numerics.ranks import normal_scores, quick_scores, skewness_and_kurtosis
from hurstbreak.numerics.types import Floats, Indices

_FREEDOMS = np.array([60, 20, 10, 7, 5, 4, 3, 2, 1.5, 1])
_TAIL_RATIOS = stdtrit(_FREEDOMS, 0.9875) / stdtrit(_FREEDOMS, 0.875)


def thinned(x: Floats) -> Floats:
    """Enough of a long series to judge its distribution by. The stride is odd, to miss cycles."""
    return x[:: 1 + 2 * (len(x) // (2 * priors.ENOUGH_TO_JUDGE))]


def looks_gaussian(residuals: Floats) -> bool:
    """Departures too small to matter pass, however long the series."""
    sample = thinned(residuals)
    skewness, kurtosis = skewness_and_kurtosis(sample)
    noise = math.sqrt(6 / len(sample))
    return abs(skewness) < max(0.25, 3.5 * noise) and kurtosis < max(0.5, 8 * noise)


def needs_scores(x: Floats) -> bool:
    """Shifts and trends can skew the values, but only a skewed noise also marks their steps."""
    return not looks_gaussian(x) and jump_freedom(x) < math.inf


def is_tied(x: Floats) -> bool:
    """Whether two of the values, taken at random, are often equal."""
    ordered = np.sort(thinned(x))
    count = len(ordered)
    if not np.count_nonzero(ordered[1:] == ordered[:-1]):
        return False
    # Each value is equal to as many earlier ones as it lies beyond the first of its kind.
    pairs = count * (count - 1) // 2
    return bool(1 - np.add.reduce(ordered.searchsorted(ordered)) / pairs > priors.MANY_TIES)


def outlying_reach(x: Floats) -> float:
    """How far from its neighbours a value must lie to be an outlier."""
    steps = np.abs(thinned(x[1:]) - thinned(x[:-1]))
    steps.partition(at := 9 * len(steps) // 10)
    return priors.OUTLYING * float(steps[at]) or math.inf


def find_outliers(x: Floats, reach: float) -> tuple[Indices, Floats]:
    """The places of single values, or pairs, far from those around them, and the local medians."""
    jumps = (np.abs(x[1:] - x[:-1]) > reach * 0.9).nonzero()[0]
    if not len(jumps):
        return jumps, np.empty(0)
    beside = np.zeros(len(x), bool)
    beside[jumps] = beside[jumps + 1] = True
    places = beside.nonzero()[0]
    windows = np.minimum(np.maximum(places, 2), len(x) - 3)[:, None] + np.arange(-2, 3)
    middles = np.sort(x[windows], axis=1)[:, 2]
    far = np.abs(x[places] - middles) > reach
    far &= np.count_nonzero(far) <= priors.MOST_OUTLIERS * len(x)
    return places[far], middles[far]


def mended(x: Floats, reach: float) -> tuple[Floats, Indices]:
    """With each outlier replaced by its local median; and their places."""
    outliers, middles = find_outliers(x, reach)
    if len(outliers):
        x = x.copy()
        x[outliers] = middles
    return x, outliers


def jump_freedom(x: Floats) -> float:
    """The degrees of freedom of a Student t as heavy-tailed as the steps from value to value.

    It is judged by quantiles, which the few steps that are true shifts cannot move.
    """
    steps = np.sort(np.abs(thinned(x[1:]) - thinned(x[:-1])))
    usual, large = steps[int(0.75 * len(steps))], steps[int(0.975 * len(steps))]
    if usual == 0:
        return float(_FREEDOMS[-1])
    if large / usual < _TAIL_RATIOS[0] + 6 / math.sqrt(len(steps)):
        return math.inf
    return float(np.interp(large / usual, _TAIL_RATIOS, _FREEDOMS))


def regime_scores(x: Floats, locations: list[int]) -> Floats:
    """Normal scores within each regime, with the jumps between regimes put back.

    Scores of the whole series would squeeze each regime into a part of the bell curve.
    """
    scores = quick_scores(x)
    if not locations:
        return scores
    within = np.concatenate([normal_scores(part) for part in np.split(x, locations)])
    ranked, raw = _jumps(scores, locations), _jumps(x, locations)
    jumps = np.zeros(len(x))
    # Ranks cannot show a jump far beyond the noise; raw means understate one in heavy tails.
    jumps[locations] = np.where(np.abs(raw) > np.maximum(np.abs(ranked), 2), raw, ranked)
    return np.asarray(within + np.cumsum(jumps) * within.std())


def _jumps(x: Floats, locations: list[int]) -> Floats:
    parts = np.split(x, locations)
    spread = math.sqrt(sum(part.var() * len(part) for part in parts) / len(x))
    return np.diff([part.mean() for part in parts]) / max(spread, 1e-12)
