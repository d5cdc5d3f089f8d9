"""The statistics for a shift in the mean, at every cut. Each takes centred rows."""

import numpy as np
from scipy.special import gamma

from hurstbreak.core.options import cuts_for, floor
from hurstbreak.estimators.base import BANDWIDTH_POWER
from hurstbreak.mean_change.long_run import long_run_variance, variance_about_shift
from hurstbreak.models.filters import difference
from hurstbreak.numerics.fourier import frequencies, periodogram
from hurstbreak.numerics.jit import kernel
from hurstbreak.numerics.ranks import mid_ranks
from hurstbreak.numerics.types import Floats, Indices

_TINY = 1e-30  # in place of a variance of 0, so that a noiseless step gives a finite statistic


def cusum_path(x: Floats, d: Floats, *, trim: float, bandwidth: int | None = None) -> Floats:
    n = x.shape[1]
    scale = np.sqrt(2 * np.pi * _spectral_constant(x, d, bandwidth)) * n ** (0.5 + d)
    return np.asarray(np.abs(_partial_sums(x, cuts_for(n, trim))) / scale)


def sup_wald_path(x: Floats, d: Floats, *, trim: float, bandwidth: int | None = None) -> Floats:
    share = cuts_for(x.shape[1], trim) / x.shape[1]
    return np.asarray(cusum_path(x, d, trim=trim, bandwidth=bandwidth) ** 2 / (share * (1 - share)))


def wilcoxon_path(x: Floats, d: Floats, *, trim: float, bandwidth: int | None = None) -> Floats:
    return cusum_path(_centred_ranks(x), d, trim=trim, bandwidth=bandwidth)


def printed_wilcoxon_path(x: Floats, d: Floats, *, trim: float) -> Floats:
    n = x.shape[1]
    return np.asarray(np.abs(_partial_sums(_centred_ranks(x), cuts_for(n, trim))) / n ** (1.5 + d))


def printed_wilcoxon_limit(noise: Floats, d: Floats, *, trim: float) -> Floats:
    """A fractional Brownian bridge over 2 sqrt(π), from fGn of unit variance."""
    n = noise.shape[1]
    bridge = _partial_sums(noise, cuts_for(n, trim)) / n ** (0.5 + d)
    return np.asarray(np.abs(bridge) / (2 * np.sqrt(np.pi)))


def sn_wilcoxon_path(x: Floats, _d: Floats, *, trim: float) -> Floats:
    return _self_normalized_cusum(_centred_ranks(x), cuts_for(x.shape[1], trim))


def sn_sup_wald_path(x: Floats, _d: Floats, *, trim: float) -> Floats:
    n = x.shape[1]
    cuts = cuts_for(n, trim)
    return np.asarray(_self_normalized_cusum(x, cuts) * (n / cuts) * (n / (n - cuts)))


def fixed_b_path(x: Floats, _d: Floats, *, trim: float, kernel: str, width: float) -> Floats:
    n = x.shape[1]
    cuts = cuts_for(n, trim)
    variance = np.maximum(variance_about_shift(x, cuts, kernel, width), _TINY)
    return np.asarray(_partial_sums(x, cuts) ** 2 * (n / cuts / (n - cuts)) / variance)


def fixed_bandwidth_cusum_path(
    x: Floats, _d: Floats, *, trim: float, kernel: str, width: float, residuals: str
) -> Floats:
    n = x.shape[1]
    cuts = cuts_for(n, trim)
    if residuals == "null":
        variance = long_run_variance(x, kernel, width)
    else:
        variance = variance_about_shift(x, cuts, kernel, width)
    return np.asarray(np.abs(_partial_sums(x, cuts)) / np.sqrt(n * np.maximum(variance, _TINY)))


def differenced_cusum_path(
    x: Floats, d: Floats, *, trim: float, bandwidth: int | None = None
) -> Floats:
    noise = difference(x, d[:1, 0] if np.ptp(d) == 0 else d[:, 0])
    noise = noise - noise.mean(axis=1, keepdims=True)
    return cusum_path(noise, np.zeros_like(d), trim=trim, bandwidth=bandwidth)


def pettitt_path(x: Floats) -> Floats:
    """The textbook statistics try every cut, and take the values to be independent."""
    return np.asarray(2 * np.abs(np.cumsum(_centred_ranks(x), axis=1)[:, :-1]))


def snht_path(x: Floats) -> Floats:
    n = x.shape[1]
    cuts = np.arange(1.0, n)
    sums = np.cumsum(x, axis=1)[:, :-1] / x.std(axis=1, ddof=1, keepdims=True)
    return np.asarray(sums**2 * n / (cuts * (n - cuts)))


def range_path(x: Floats) -> Floats:
    """The running sum's distance from its lesser extreme, so that it peaks at the greater."""
    sums = np.cumsum(x, axis=1)[:, :-1] / np.linalg.norm(x, axis=1, keepdims=True)
    high, low = (extreme(sums, axis=1, keepdims=True, initial=0) for extreme in (np.max, np.min))
    return np.asarray(np.where(high >= -low, sums - low, high - sums))


def mac_factor(d: float) -> float:
    """The MAC long-run variance over 2πG. It has a pole at d = 1/2, so it stays out of the
    paths above, whose tables would otherwise not interpolate."""
    return float(gamma(1 - 2 * d) * np.sinc(d) / (1 + 2 * d))


def default_bandwidth(n: int) -> int:
    return floor(n**BANDWIDTH_POWER)


def _spectral_constant(x: Floats, d: Floats, bandwidth: int | None) -> Floats:
    n = x.shape[1]
    m = bandwidth or default_bandwidth(n)
    constant = (frequencies(n, m) ** (2 * d) * periodogram(x, m)).mean(axis=1, keepdims=True)
    return np.asarray(np.maximum(constant, _TINY))


def _partial_sums(x: Floats, cuts: Indices) -> Floats:
    return np.cumsum(x[:, : cuts[-1]], axis=1)[:, cuts[0] - 1 :]


def _centred_ranks(x: Floats) -> Floats:
    ranks = mid_ranks(x)
    ranks -= (x.shape[1] + 1) / 2
    return ranks


def _self_normalized_cusum(x: Floats, cuts: Indices) -> Floats:
    n, first, last = x.shape[1], cuts[0], cuts[-1]
    before = _bridge_squares(x, last, False)[:, first - 1 :]
    after = _bridge_squares(x, n - first, True)[:, n - last - 1 :][:, ::-1]
    return np.asarray(np.abs(_partial_sums(x, cuts)) / np.sqrt((before + after) / n + _TINY))


@kernel
def _bridge_squares(x: Floats, count: int, backwards: bool) -> Floats:
    """Σ_t (S_t - t mean)² over the first k values, for k = 1 to `count`.

    Updated about the running mean, as Welford does a variance: the expansion in running sums
    cancels when a shift dwarfs the noise.
    """
    rows, n = x.shape
    out = np.empty((rows, count))
    for row in range(rows):
        mean, squares, moment, time_squares = 0.0, 0.0, 0.0, 0.0
        for k in range(count):
            drop = (mean - x[row, n - 1 - k if backwards else k]) * (1 / (k + 1))
            time_squares += float(k) * k
            squares += drop * (2 * moment + drop * time_squares)
            moment += drop * time_squares
            mean -= drop
            out[row, k] = max(squares, 0.0)
    return out
