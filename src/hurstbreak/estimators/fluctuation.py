"""Estimators from the fluctuation of the running sum within windows: DFA and R/S."""

from __future__ import annotations

import functools
import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import gammaln

from hurstbreak.core.batch import Batch
from hurstbreak.core.options import between, flag, floor, log_grid, scales_for, whole
from hurstbreak.core.results import Estimate
from hurstbreak.core.series import Checked
from hurstbreak.core.types import Scales, SeriesLike
from hurstbreak.estimators.base import MIN_SCALING_LENGTH, NEARLY_ONE, estimates, power_laws, slopes
from hurstbreak.estimators.linear_dfa import linear_variances, mean_linear_variances
from hurstbreak.execution.calls import one_or_many, run
from hurstbreak.numerics.jit import finite_kernel
from hurstbreak.numerics.sums import running_sums
from hurstbreak.numerics.types import Floats, Indices

HIGHEST_ORDER = 10  # higher polynomials would need more digits than a float has
_SCALES = 20  # more add little, since neighbouring scales are strongly correlated
_RESCALED_RANGE_LIMIT = 0.68  # about its mean estimate when H = 0.8
_MOST_OVERLAP = 0.99  # which costs a hundred times the work
_SHORT_SCALE = 16  # the end of the range of heartbeats' alpha1
_LIKE_A_WALK = 1.25  # half way from 1/f noise to a walk
FLAT = 1e-18
"""A window's variance, in units of the series' variance, that is only rounding error."""


@one_or_many
def dfa(
    x: SeriesLike,
    *,
    scales: Scales = None,
    order: int = 1,
    both_ends: bool = True,
    overlap: float = 0,
) -> Estimate | Batch[Estimate]:
    """Estimate H by detrended fluctuation analysis.

    F(s) is the root mean square of the running sum about a polynomial fitted in each window of s
    values. It grows as s^H.

    Parameters
    ----------
    x : array_like
        A noise, such as returns or anomalies. A 2-D array or a table holds several.
    scales : sequence of int or callable, optional
        The lengths of the windows, or a function of n that gives them. By default up to 20, spaced
        evenly in logarithms from 4 (order + 1) to n/10.
    order : int, default 1
        The degree of the polynomial. Order 2 ignores a linear trend in the series.
    both_ends : bool, default True
        Lay windows from the end as well as from the start, so that every value is used.
    overlap : float, default 0
        The share of each window that the next one covers too, from 0 to 0.99. True means a half.

    Returns
    -------
    Estimate or Batch
        H, with the log-log points in `fit`. Several series give a `Batch`.

    References
    ----------
    Olsen, L. T. (2012). Estimators of long range dependence: a survey of finite samples and
    robustness. Master's thesis, University of Agder. Section 4.1.4.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> x = hb.simulate.fgn(2000, H=0.7, rng=0)
    >>> round(hb.estimators.dfa(x).H, 2)
    0.73
    """
    return run(_dfa, x, MIN_SCALING_LENGTH, scales, order, both_ends, overlap)


def _dfa(x: Checked, scales: Scales, order: int, both_ends: bool, overlap: float) -> list[Estimate]:
    order = whole("order", order, 0, min(HIGHEST_ORDER, x.n // 8 - 2))
    sizes = dfa_scales(scales, x.n, order)
    both_ends, chosen = flag("both_ends", both_ends), tuple(sizes.tolist())
    overlap = overlap / 2 if isinstance(overlap, bool | np.bool_) else overlap
    overlap = between("overlap", overlap, 0, _MOST_OVERLAP, closed=True)
    if order == 1 and not overlap:
        squares = mean_linear_variances(x.values, chosen, both_ends)
    else:
        profile = running_sums(x.values)
        squares = np.array(
            [_mean_variance(profile, s, order, both_ends, overlap) for s in chosen]
        ).T
    fluctuation = np.sqrt(squares * (squares > FLAT))
    H, fits = power_laws(x, sizes, fluctuation, ("scale", "fluctuation"))
    settings = {"scales": chosen, "order": order, "both_ends": both_ends, "overlap": overlap}
    settled = None if scales is None else _settles_beyond(x, H, chosen[-1])
    return estimates(x, dfa, H, settings, fits=fits, explained=settled)


def _mean_variance(profile: Floats, s: int, order: int, both_ends: bool, overlap: float) -> Floats:
    if not overlap:
        return np.asarray(window_variances(profile, s, order, both_ends).mean(axis=1))
    windows, stride = sliding_window_view(profile, s, axis=1), max(floor(s * (1 - overlap)), 1)
    starts = np.arange(0, windows.shape[1], stride)
    if both_ends:
        starts = np.concatenate([starts, starts + (windows.shape[1] - 1) % stride])
    total = np.zeros(len(profile))
    for some in np.array_split(starts, math.ceil(len(starts) * s / profile.shape[1])):
        end_to_end = windows[:, some].reshape(len(profile), -1)
        total += window_variances(end_to_end, s, order, both_ends=False).sum(axis=1)
    return total / len(starts)


def _settles_beyond(x: Checked, H: Floats, longest: int) -> list[bool] | None:
    """Whether each series is no walk at scales beyond those that were chosen.

    A stationary series that is smooth from one value to the next, as heartbeats are, has an
    exponent above 1 at short scales.
    """
    if H.max() < NEARLY_ONE or longest > max(x.n // 16, _SHORT_SCALE):
        return None
    beyond = log_grid(max(min(longest, x.n // 16), 4), x.n // 4, _SCALES)
    squares = np.maximum(mean_linear_variances(x.values, tuple(beyond.tolist()), True), FLAT)
    return [each < _LIKE_A_WALK for each in (slopes(np.log(beyond), np.log(squares)) / 2).tolist()]


@one_or_many
def rescaled_range(
    x: SeriesLike, *, scales: Scales = None, corrected: bool = True
) -> Estimate | Batch[Estimate]:
    """Estimate H by Hurst's rescaled range, R/S.

    The range of a window's running sum, over the window's standard deviation, grows as s^H. The
    estimate is drawn towards the middle of its range; `hb.calibrated` corrects that.

    Parameters
    ----------
    x : array_like
        A noise, such as returns or anomalies. A 2-D array or a table holds several.
    scales : sequence of int or callable, optional
        The lengths of the windows, or a function of n that gives them. By default up to 20, spaced
        evenly in logarithms from 8 to n/16.
    corrected : bool, default True
        Divide by Anis and Lloyd's expectation for white noise, over sqrt(s).

    Returns
    -------
    Estimate or Batch
        H, with the log-log points in `fit`. Several series give a `Batch`.

    References
    ----------
    Olsen, L. T. (2012). Estimators of long range dependence: a survey of finite samples and
    robustness. Master's thesis, University of Agder. Section 4.1.1.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> x = hb.simulate.fgn(2000, H=0.7, rng=0)
    >>> round(hb.estimators.rescaled_range(x).H, 2)
    0.64
    """
    return run(_rescaled_range, x, MIN_SCALING_LENGTH, scales, corrected)


def _rescaled_range(x: Checked, scales: Scales, corrected: bool) -> list[Estimate]:
    corrected = flag("corrected", corrected)
    # The longest windows are few, so their noise outweighs what they add.
    default = log_grid(8 if x.n >= 128 else 4, max(x.n // 16, min(x.n // 4, 32)), _SCALES)
    sizes = scales_for(scales, x.n, default, 3, x.n)
    ratios = _mean_rescaled_ranges(x.values, running_sums(x.values), sizes)
    if corrected:
        ratios *= [math.sqrt(s) / expected_rescaled_range(s) for s in sizes.tolist()]
    H, fits = power_laws(x, sizes, ratios, ("scale", "rescaled range"))
    settings = {"scales": tuple(sizes.tolist()), "corrected": corrected}
    return estimates(x, rescaled_range, H, settings, fits=fits, saturates=_RESCALED_RANGE_LIMIT)


@functools.lru_cache(maxsize=1024)
def expected_rescaled_range(s: int) -> float:
    steps = np.arange(1, s)
    factor = math.exp(gammaln((s - 1) / 2) - gammaln(s / 2)) / math.sqrt(math.pi)
    return factor * float(np.sqrt((s - steps) / steps).sum())


def dfa_scales(scales: Scales, n: int, order: int) -> Indices:
    smallest = min(4 * (order + 1), max(n // 8, order + 2))
    return scales_for(
        scales, n, log_grid(smallest, max(n // 10, 2 * smallest), _SCALES), order + 2, n
    )


def window_variances(profile: Floats, s: int, order: int, both_ends: bool) -> Floats:
    """The residual variance in each window of each row: those from the start come first."""
    n = profile.shape[1]
    used = n - n % s
    sides = [profile[:, :used], profile[:, n - used :]][: 1 + (both_ends and used < n)]
    out = np.empty((len(profile), len(sides), n // s))
    for side, part in enumerate(sides):
        if order == 1:
            for row in range(len(profile)):
                linear_variances(part[row], s, out[row, side])
            continue
        basis = np.linalg.qr(np.polynomial.legendre.legvander(np.linspace(-1, 1, s), order))[0]
        windows = part.reshape(len(profile), -1, s)
        out[:, side] = ((windows - windows @ basis @ basis.T) ** 2).mean(axis=2)
    return out.reshape(len(profile), -1)


@finite_kernel
def _mean_rescaled_ranges(x: Floats, profile: Floats, sizes: Indices) -> Floats:
    """Constant windows have no R/S and are left out of the mean."""
    rows, n = x.shape
    means = np.zeros((rows, len(sizes)))
    for row in range(rows):
        for i in range(len(sizes)):
            s = sizes[i]
            total, count = 0.0, 0
            for first in range(0, n - s + 1, s):
                values, sums = x[row, first : first + s], profile[row, first : first + s]
                mean = (sums[s - 1] - sums[0] + values[0]) / s
                high, low, squares = sums[0], sums[0], 0.0
                for t in range(s):
                    y = sums[t] - mean * np.int32(t)  # 32-bit integers convert in vectors
                    high = y if y > high else high
                    low = y if y < low else low
                    squares += (values[t] - mean) ** 2
                if squares > FLAT * s:
                    total += (high - low) / math.sqrt(squares / s)
                    count += 1
            means[row, i] = total / max(count, 1)
    return means
