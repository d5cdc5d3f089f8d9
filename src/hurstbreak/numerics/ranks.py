"""Mid-ranks and normal scores."""

import functools

import numpy as np
from scipy.special import ndtri

from hurstbreak.numerics.types import Floats

_FEW = 2000  # values; up to here two searches cost less than the bookkeeping of runs


def mid_ranks(x: Floats) -> Floats:
    """Ranks from 1 along the last axis; tied values share the mean of their ranks."""
    n = x.shape[-1]
    if x.ndim == 1 and n <= _FEW:
        ordered = x.take(order := x.argsort())
        ranks: Floats = np.empty(n)
        ranks[order] = (
            ordered.searchsorted(ordered) + ordered.searchsorted(ordered, "right") + 1
        ) / 2
        return ranks
    order = np.argsort(x, axis=-1)
    ordered = np.take_along_axis(x, order, axis=-1)
    opens_run = np.ones(x.shape, bool)
    opens_run[..., 1:] = ordered[..., 1:] != ordered[..., :-1]
    sorted_ranks: Floats = np.arange(1.0, n + 1)
    if not opens_run.all():
        starts = np.flatnonzero(opens_run)
        lengths = np.diff(starts, append=x.size)
        sorted_ranks = np.repeat(starts % n + (lengths + 1) / 2, lengths).reshape(x.shape)
    ranks = np.empty(x.shape)
    np.put_along_axis(ranks, order, np.broadcast_to(sorted_ranks, x.shape), axis=-1)
    return ranks


def normal_scores(x: Floats) -> Floats:
    """Blom's approximation to the expected order statistics of a normal sample."""
    return np.asarray(ndtri((mid_ranks(x) - 0.375) / (x.shape[-1] + 0.25)))


def quick_scores(x: Floats) -> Floats:
    """Normal scores of one series, by a table of them where no values tie."""
    order = np.argsort(x)
    ordered = x[order]
    if (ordered[1:] == ordered[:-1]).any():
        return normal_scores(x)
    scores = np.empty(len(x))
    scores[order] = _untied_scores(len(x))
    return scores


@functools.lru_cache(maxsize=4)
def _untied_scores(n: int) -> Floats:
    return np.asarray(ndtri((np.arange(n) + 0.625) / (n + 0.25)))


def skewness_and_kurtosis(x: Floats) -> tuple[float, float]:
    """Both are 0 for a Gaussian."""
    centred = x - np.add.reduce(x) / len(x)
    squares = centred * centred
    variance = np.add.reduce(squares) / len(x)
    if variance == 0:
        return 0.0, 0.0
    return (
        float(squares @ centred / len(x) / variance**1.5),
        float(squares @ squares / len(x) / variance**2 - 3),
    )
