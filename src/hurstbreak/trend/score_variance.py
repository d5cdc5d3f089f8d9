"""The variance of Kendall's score for fractional Gaussian noise.

The signs of two Gaussian differences with correlation r have the covariance (2/π) arcsin r, and the
variance sums this over all pairs of pairs: n⁴ terms. A term depends only on the three gaps between
its four times, and smoothly so once a gap is long. So each gap is summed by a quadrature rule with
a few nodes to the octave, which leaves O(log³ n) terms.
"""

import functools
import math

import numpy as np
from scipy.special import bernoulli, binom

from hurstbreak.models.covariance import fgn_covariance, fractional_covariance
from hurstbreak.numerics.fourier import convolve
from hurstbreak.numerics.types import Floats, Indices

_NODES = 6
"""To the octave. The sum is then within 1e-4 of the full one, for every H."""


def independent_variance(n: int, ties: Floats) -> float:
    """Kendall's variance for independent values, in groups of these sizes."""
    return float(n * (n - 1) * (2 * n + 5) - ties @ ((ties - 1) * (2 * ties + 5))) / 18


def fgn_variance(n: int, H: float) -> float:
    """For four times a <= b <= c <= d, the gaps are u = b - a, v = c - b and w = d - c."""
    u, v, w, weights = _gaps(n)
    half_variance = 1 - fgn_covariance(n, H)
    ab, bc, cd, ac, bd, ad = (half_variance[lag] for lag in (u, v, w, u + v, v + w, u + v + w))
    # Where times coincide, the three ways to pair them repeat one another.
    apart = _arcsines(ad + bc - ac - bd, ab * cd, (u > 0) & (v > 0) & (w > 0))
    crossed = _arcsines(ad + bc - ab - cd, ac * bd, (u > 0) & (w > 0))
    nested = _arcsines(ac + bd - ab - cd, ad * bc, v > 0)
    both_orders = np.where((u == 0) & (w == 0), 1, 2)
    return float(2 / math.pi * weights @ (both_orders * (apart + crossed + nested)))


def seasonal_inflation(present: np.ndarray, d: float) -> float:
    """The variance of the seasonal score for ARFIMA(0, d, 0), over that for white noise.

    `present` has a row for each year and a column for each season. For two different pairs,
    (2/π) arcsin r is taken as 2r/3, which is exact at r = 1/2 and within 5% below it. The sum of
    all the r is the variance of a weighted sum of the values, and takes one convolution.
    """
    counts = present.sum(axis=0)
    pairs = float(counts @ (counts - 1) / 2)
    if not d:
        return 1.0
    return (pairs + 2 * _correlations(present, d)) / (pairs + 2 * _correlations(present, 0.0))


def _correlations(present: np.ndarray, d: float) -> float:
    covariance, seen = fractional_covariance(present.size, d), present.T.astype(float)
    yearly = covariance[:: present.shape[1]]
    per_spread = np.concatenate([[0], (2 * (yearly[0] - yearly[1:])) ** -0.5])
    earlier, later = convolve(seen, per_spread), convolve(seen[:, ::-1], per_spread)[:, ::-1]
    weights = ((earlier - later) * seen).T.ravel()
    return float(weights @ (2 * convolve(weights, covariance) - covariance[0] * weights))


def _arcsines(covariance: Floats, variances: Floats, counted: np.ndarray) -> Floats:
    correlation = np.divide(
        covariance, 2 * np.sqrt(variances), out=np.zeros(len(counted)), where=counted
    )
    return np.asarray(np.arcsin(np.clip(correlation, -1, 1)))


@functools.lru_cache(maxsize=1)
def _gaps(n: int) -> tuple[Indices, Indices, Indices, Floats]:
    """Nodes u, v, w, with weights that include the number of places where they fit in n."""
    _, u, weights = _rules(np.array([n]))
    outer, v, inner = _rules(n - u)
    u, weights = u[outer], weights[outer] * inner
    outer, w, inner = _rules(n - u - v)
    u, v = u[outer], v[outer]
    return u, v, w, weights[outer] * inner * (n - u - v - w)


def _rules(lengths: Indices) -> tuple[Indices, Indices, Floats]:
    """Nodes and weights for a sum from 0 to each length - 1, with the length that each serves."""
    octaves = max(int(lengths.max()) // _NODES, 1).bit_length() + 1
    edges = np.concatenate([[0], _NODES * 2 ** np.arange(octaves)])
    sizes = np.diff(np.minimum(edges, lengths[:, None]))
    distinct, which = np.unique(sizes, return_inverse=True)
    offsets, weights = (part[which.reshape(sizes.shape)] for part in _block_rules(distinct))
    used = weights != 0
    return np.nonzero(used)[0], (edges[:-1, None] + offsets)[used], weights[used]


def _block_rules(sizes: Indices) -> tuple[Indices, Floats]:
    """Whole nodes near Gauss's, and weights that sum a polynomial exactly from 0 to size - 1."""
    order, size = np.arange(_NODES), np.maximum(sizes, _NODES)[:, None]
    gauss = (np.polynomial.legendre.leggauss(_NODES)[0] + 1) / 2
    nodes = np.clip(np.round(gauss * size - 0.5), order, size - _NODES + order).astype(np.int64)
    # Faulhaber's formula gives the mean of (k / size)^j.
    j = order[:, None]
    terms = np.tril(binom(j + 1, order) * bernoulli(_NODES - 1) / (j + 1))
    means = (1 / size) ** order @ terms.T
    weights = size * np.linalg.solve((nodes / size)[:, None, :] ** j, means[..., None])[..., 0]
    return nodes, np.where(size > _NODES, weights, order < sizes[:, None])
