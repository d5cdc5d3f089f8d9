"""The Mann-Kendall test under long memory, with Sen's slope."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from hurstbreak.core.batch import Batch, name_of
from hurstbreak.core.errors import InputError
from hurstbreak.core.options import between
from hurstbreak.core.series import Checked, check
from hurstbreak.core.text import format_pvalue
from hurstbreak.core.types import SeriesLike
from hurstbreak.estimators.sampling import Estimator, estimate_rows
from hurstbreak.execution.calls import one_or_many, run
from hurstbreak.joint import cycle_notes
from hurstbreak.nulls.half_normal import HALF_NORMAL
from hurstbreak.numerics.distribution import Distribution
from hurstbreak.numerics.types import Floats, Indices
from hurstbreak.timeline.labels import as_times
from hurstbreak.trend.hamed import H_BOUNDS, bias_factor, detrended_scores, fitted_H
from hurstbreak.trend.pairs import PairSlopes, kendall_score, tie_sizes
from hurstbreak.trend.result import TrendTest
from hurstbreak.trend.score_variance import fgn_variance, independent_variance
from hurstbreak.trend.times import in_time

FEWEST_VALUES = 10
"""From here on, S is close enough to normal."""
_FEWEST_FOR_H = 20
"""At this length Hamed's factor already triples the variance: H about a line is a guess."""
_LEVELS = np.array([0.5, 0.8, 0.9, 0.95, 0.99, 0.999, 0.999999])
"""The slope's limits are found at these levels, and interpolated between them."""
_LIMIT_SLACK = 1e-3
"""On a long series a limit is sought to within this share of a standard error."""
_LOWER_BOUND = H_BOUNDS[0] + 1e-4
"""The search stops just short of a bound."""
_LIKE_A_WALK = 0.98
"""The likelihood keeps H off its bound; this is passed by 9 in 10 random walks of 100 steps."""
_MANY_TIES = 0.95
"""Ties that leave more of the variance than this move no p-value much."""


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class KendallTest(TrendTest):
    """The result of `mann_kendall` or `seasonal_kendall`.

    It also has all that a `TrendTest` has. Its `statistic` is |Z|, and its `slope` is Sen's.

    Attributes
    ----------
    S : int
        Kendall's score: the number of pairs that rise, less the number that fall.
    tau : float
        Kendall's rank correlation with time, corrected for ties (tau-b).
    H : float
        The Hurst exponent that the test used, d + 1/2.
    variance : float
        The variance of S under that memory, if there is no trend.
    classical_pvalue : float
        The p-value of the original test, which takes the values to be independent.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> test = hb.trend.mann_kendall(hb.datasets.nile())
    >>> test.classical_pvalue < 0.001, test.pvalue < 0.05
    (True, False)
    """

    S: int
    tau: float
    H: float
    variance: float
    classical_pvalue: float

    def _lines(self) -> list[str]:
        return [
            *super()._lines(),
            f"S = {self.S:,}, variance {self.variance:,.4g} at H = {self.H:.3f}, tau = "
            f"{self.tau:.3f}; for independent values, {format_pvalue(self.classical_pvalue)}",
        ]


@one_or_many
def mann_kendall(
    x: SeriesLike, *, d: float | Estimator | None = None
) -> KendallTest | Batch[KendallTest]:
    """Test for a rise or fall by Mann and Kendall's score, allowing for long memory.

    The score S sums the signs of the changes over all pairs of times, and Sen's slope is the
    median of their slopes. The variance of S is Hamed's: that for fractional Gaussian noise, at
    the H of the detrended ranks, times his factor for the bias of that H. The test takes this H
    as known, so on short records it rejects too often.

    Parameters
    ----------
    x : array_like
        A series with no seasons, of at least 20 values, or 10 if `d` is a number. A 2-D array or
        a table holds several. Dated values are put in order, and the slope is against their times.
    d : float or callable, optional
        The memory, H - 1/2, or an estimator to apply to the detrended normal scores. Either
        replaces Hamed's estimate and his factor, and the variance then allows for ties. `d=0`
        gives the classical test.

    Returns
    -------
    KendallTest or Batch
        A `TrendTest`: the two-sided p-value, and the slope with its interval. Several series
        give a `Batch`.

    References
    ----------
    Hamed (2008), Journal of Hydrology 349, 350-363, as the manual of the R package HKprocess
    describes it under MannKendallLTP.

    Examples
    --------
    >>> import numpy as np
    >>> import hurstbreak as hb
    >>> x = hb.simulate.fgn(200, H=0.7, rng=0) + 0.02 * np.arange(200)
    >>> test = hb.trend.mann_kendall(x)
    >>> round(test.slope, 2), test.pvalue < 0.01
    (0.02, True)
    """
    return run(_mann_kendall, check(x, FEWEST_VALUES), FEWEST_VALUES, d)


def _mann_kendall(x: Checked, d: float | Estimator | None) -> list[KendallTest]:
    if d is not None and not callable(d):
        d = between("d", d, -0.5, 0.5)
    elif x.n < _FEWEST_FOR_H:
        raise InputError(
            f"The series is too short to show its memory: it has {x.n} values, and that takes "
            f"{_FEWEST_FOR_H}. Give d=0 for the classical test, which takes them as independent."
        )
    order, times, notes = in_time(x.labels)
    return [_test(one, order, times, d, notes) for one in x]


def _test(
    x: Checked, order: Indices, times: Floats, d: float | Estimator | None, notes: list[str]
) -> KendallTest:
    values, n = x.raw[0][order], x.n
    slopes, S, ties = PairSlopes(values, times), kendall_score(values), tie_sizes(values)
    slope, classical = slopes.median(), independent_variance(n, ties)
    left_by_ties = classical / independent_variance(n, np.ones(n))
    if isinstance(d, float):
        H, cautions = d + 0.5, []
    else:
        scores = detrended_scores(values - np.median(values), slope * times)
        x.refuse([np.ptp(scores) == 0], "is an exact line, with no noise to test a trend against.")
        found = fitted_H(scores) if d is None else estimate_rows(d, scores[None], strict=True)[0]
        H = float(np.clip(found, *H_BOUNDS))
        cautions = _cautions(H, left_by_ties if d is None else 1)
    variance = fgn_variance(n, H) * (bias_factor(n, H) if d is None else left_by_ties)
    statistic = normal_score(S, variance)
    return KendallTest(
        method="mann_kendall",
        statistic=statistic,
        pvalue=two_sided(statistic),
        d=H - 0.5,
        n=n,
        settings={"d": name_of(d) if callable(d) else d},
        notes=(*notes, *cautions, *cycle_notes(x.values[0, order])),
        slope=slope,
        intercept=float(np.median(values - slope * times)),
        series=pd.Series(values, index=x.labels[order]),
        S=S,
        tau=S / math.sqrt(slopes.count * (slopes.count - ties @ (ties - 1) / 2)),
        H=H,
        variance=variance,
        classical_pvalue=two_sided(normal_score(S, classical)),
        _null=HALF_NORMAL,
        _slopes=slope_limits(slopes, math.sqrt(variance), HALF_NORMAL),
        _times=times,
        _axis=as_times(x.labels, [])[order],
    )


def normal_score(S: int, variance: float) -> float:
    """S moves in steps of 2, so half a step is taken off for continuity."""
    return max(abs(S) - 1, 0) / math.sqrt(variance)


def two_sided(score: float) -> float:
    return max(2 * float(ndtr(-score)), math.ulp(0))


def slope_limits(slopes: PairSlopes, spread: float, null: Distribution) -> Distribution:
    """The slopes whose removal leaves a score that the test just accepts."""
    reach, middle = ndtri((1 + _LEVELS) / 2), (slopes.count - 1) / 2
    scores = np.concatenate([-reach[::-1], [0], reach])
    accepted = np.array([null.quantile(level) for level in _LEVELS.tolist()]) * spread + 1
    ranks = middle + np.concatenate([-accepted[::-1], [0], accepted]) / 2
    slack = _LIMIT_SLACK * spread / 2
    limits = [slopes.at(rank, 0 if rank == middle else slack) for rank in ranks.tolist()]
    return Distribution(np.array(limits), scores)


def _cautions(H: float, left_by_ties: float) -> list[str]:
    notes = []
    if H > _LIKE_A_WALK:
        notes.append(
            "H is close to 1, so the series may be a walk, or follow a curve or a cycle. "
            "The test assumes a stationary noise about a line, and cannot be trusted here."
        )
    if H < _LOWER_BOUND:
        notes.append(
            "H lies on its lower bound, as it may by chance on a short record, and the p-value "
            "may be much too small. Compare classical_pvalue."
        )
    if left_by_ties < _MANY_TIES:
        notes.append(
            f"Hamed's variance ignores ties, which here would lower it by about "
            f"{1 - left_by_ties:.0%}. Giving d= allows for them."
        )
    return notes
