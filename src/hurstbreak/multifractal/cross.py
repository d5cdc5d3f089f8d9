"""Detrended cross-correlation analysis."""

from __future__ import annotations

import functools
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from hurstbreak.core.batch import Batch
from hurstbreak.core.errors import errors_within
from hurstbreak.core.options import flag, whole
from hurstbreak.core.results import Result
from hurstbreak.core.series import check
from hurstbreak.core.types import Scales, SeriesLike
from hurstbreak.estimators.base import MIN_SCALING_LENGTH, scale_notes, slopes
from hurstbreak.estimators.fluctuation import FLAT, HIGHEST_ORDER, dfa_scales, window_variances
from hurstbreak.execution.irregular import irregularities
from hurstbreak.execution.pairs import Pair, run_on_pairs
from hurstbreak.numerics.sums import running_sums
from hurstbreak.numerics.types import Floats, Indices


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class CrossFluctuation(Result):
    """The result of `dcca`.

    Attributes
    ----------
    scales : ndarray
        The lengths of the windows.
    rho : ndarray
        The detrended cross-correlation coefficient at each scale, from -1 to 1.
    covariances : ndarray
        The detrended covariance F²(s) at each scale, of the standardised series.
    H : float
        The cross exponent, often written λ: half the slope of log |F²(s)| against log s. It is
        NaN if the covariance changes sign.
    H_x, H_y : float
        Each series' own exponent on the same scales, as `dfa` gives it.
    n : int
        The number of times that the series share.
    settings : mapping
        The options used.
    notes : tuple of str
        Reasons to doubt the result.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> x = hb.simulate.fgn(1000, 0.7, rng=0)
    >>> result = hb.multifractal.dcca(x, -x, scales=[10, 100])
    >>> result.rho.round(6).tolist(), round(result.H - result.H_x, 6) == 0
    ([-1.0, -1.0], True)
    """

    scales: Indices
    rho: Floats
    covariances: Floats
    H: float
    H_x: float
    H_y: float
    n: int
    settings: Mapping[str, Any]
    notes: tuple[str, ...] = ()

    def _lines(self) -> list[str]:
        exponent = "No cross exponent" if math.isnan(self.H) else f"Cross exponent {self.H:.3f}"
        return [
            f"dcca: rho from {self.rho[0]:.3f} at scale {self.scales[0]:,} to {self.rho[-1]:.3f} "
            f"at scale {self.scales[-1]:,} (n = {self.n:,})",
            f"{exponent}; H of x {self.H_x:.3f}, H of y {self.H_y:.3f}",
        ]


def dcca(
    x: SeriesLike, y: SeriesLike, *, scales: Scales = None, order: int = 1, both_ends: bool = True
) -> CrossFluctuation | Batch[CrossFluctuation]:
    """Measure how two series move together at each scale (detrended cross-correlation analysis).

    F²(s) is the covariance of the two running sums about polynomials fitted in each window of s
    values. Over the two fluctuations of `dfa` it is the coefficient rho. It describes a link and
    does not test one: `hb.correlation_test` does.

    Parameters
    ----------
    x, y : array_like
        Two noises of at least 32 values, matched by their dates if both have them. Either may
        hold several series, or both as many.
    scales : sequence of int or callable, optional
        The lengths of the windows, or a function of n that gives them. By default as in `dfa`.
    order : int, default 1
        The degree of the polynomial.
    both_ends : bool, default True
        Lay windows from the end as well as from the start, so that every value is used.

    Returns
    -------
    CrossFluctuation or Batch
        The coefficient at each scale, and the cross exponent. Several series give a `Batch`.

    References
    ----------
    Podobnik and Stanley (2008). Detrended cross-correlation analysis. Physical Review Letters 100,
    084102. The coefficient is from Zebende (2011), Physica A 390, 614-618.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> x, noise = hb.simulate.fgn(20_000, 0.7, size=2, rng=0)
    >>> result = hb.multifractal.dcca(x, x + noise, scales=[10, 30, 100])
    >>> result.rho.round(1).tolist(), round(result.H, 1)
    ([0.7, 0.7, 0.7], 0.7)
    """
    work = functools.partial(_dcca, scales, order, flag("both_ends", both_ends))
    return run_on_pairs(work, x, y, MIN_SCALING_LENGTH)


def _dcca(scales: Scales, order: int, both_ends: bool, pair: Pair) -> CrossFluctuation:
    n = len(pair.x)
    order = whole("order", order, 0, min(HIGHEST_ORDER, n // 8 - 2))
    sizes = dfa_scales(scales, n, order)
    with errors_within("Where the series overlap"):
        both = check(pair.x.to_frame("x").assign(y=pair.y.to_numpy()), MIN_SCALING_LENGTH)
    profiles = running_sums(both.values)
    own = np.array([window_variances(profiles, s, order, both_ends).mean(axis=1) for s in sizes]).T
    both.refuse(own.min(axis=1) <= FLAT, "has no fluctuation at some scale; use larger scales.")
    rho = np.array(
        [
            _coefficient(profiles / np.sqrt(own[:, [i]]), s, order, both_ends)
            for i, s in enumerate(sizes)
        ]
    )
    covariances = rho * np.sqrt(own[0] * own[1])
    H_x, H_y = (slopes(np.log(sizes), np.log(own)) / 2).tolist()
    one_sign = (rho > 0).all() or (rho < 0).all()
    unsigned = "The covariance changes sign, so it follows no power law: the cross exponent is NaN."
    return CrossFluctuation(
        scales=sizes,
        rho=rho,
        covariances=covariances,
        H=float(slopes(np.log(sizes), np.log(abs(covariances)))) / 2 if one_sign else math.nan,
        H_x=H_x,
        H_y=H_y,
        n=n,
        settings={"order": order, "both_ends": both_ends},
        notes=(
            *pair.notes,
            *irregularities(pair.x.index),
            *scale_notes(sizes.tolist()),
            *[unsigned] * (not one_sign),
        ),
    )


def _coefficient(profiles: Floats, s: int, order: int, both_ends: bool) -> float:
    """From the variances of the sum and the difference of two profiles of equal fluctuation."""
    mixed = np.array([profiles[0] + profiles[1], profiles[0] - profiles[1]])
    together, apart = np.maximum(window_variances(mixed, s, order, both_ends).mean(axis=1), 0)
    return float((together - apart) / (together + apart))
