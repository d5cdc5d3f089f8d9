"""The seasonal Kendall test under long memory, with the seasonal Sen slope."""

from __future__ import annotations

import math

import numpy as np
import pandas as pd
from scipy.special import ndtri

from hurstbreak.core.batch import Batch, name_of
from hurstbreak.core.options import between, one_of
from hurstbreak.core.series import Checked, check
from hurstbreak.core.types import SeriesLike
from hurstbreak.estimators.sampling import Estimator, estimate_rows
from hurstbreak.execution.calls import one_or_many
from hurstbreak.execution.with_gaps import check_with_gaps
from hurstbreak.nulls.half_normal import HALF_NORMAL
from hurstbreak.nulls.simulation import Statistic
from hurstbreak.nulls.unknown_memory import MemoryPosterior, memory_about, prepivoted
from hurstbreak.numerics.types import Floats
from hurstbreak.trend.hamed import H_BOUNDS, detrended_scores
from hurstbreak.trend.kendall import (
    FEWEST_VALUES,
    KendallTest,
    normal_score,
    slope_limits,
    two_sided,
)
from hurstbreak.trend.pairs import PairSlopes, kendall_score, tie_sizes
from hurstbreak.trend.score_variance import independent_variance, seasonal_inflation
from hurstbreak.trend.seasons import Season, Seasons, seasons_of

_MISSING = (None, "refuse", "model", "close")
_MONTHS = 12
_NODES = 6  # the logarithm of the variance is nearly straight in d between so many


@one_or_many
def seasonal_kendall(
    x: SeriesLike,
    *,
    season: Season = "auto",
    d: float | Estimator | None = None,
    missing: str | None = None,
) -> KendallTest | Batch[KendallTest]:
    """Test for a rise or fall within each season, allowing for long memory.

    The score S is the sum of Kendall's scores for the seasons, so January is compared with
    January alone. The slope is the median over those same pairs. The variance of S allows for
    dependence between the years and between the seasons.

    Parameters
    ----------
    x : array_like
        A series of at least 10 values. A 2-D array or a table holds several. Dated values are put
        in order, and absent dates keep their place.
    season : {"auto", "none"} or int, default "auto"
        The number of values in a cycle. "auto" takes the months or quarters of dates that span
        two years, with the median of several values in one; otherwise the strongest cycle that
        `hb.estimate` finds. "none" makes one season.
    d : float or callable, optional
        The memory, H - 1/2, or an estimator of it, to be taken as known. `d=0` gives the textbook
        test. By default the p-value is averaged over the memories that the series may have.
    missing : {"refuse", "model", "close"}, optional
        NaN is refused by default. The other two both leave it out and keep its place in time,
        since closing it up would mix the seasons.

    Returns
    -------
    KendallTest or Batch
        The two-sided p-value, and the slope from one season to the next with its interval;
        `rate` is the slope for a year. Several series give a `Batch`.

    References
    ----------
    Hirsch, Slack and Smith (1982). Techniques of trend analysis for monthly water quality data.
    Water Resources Research 18, 107-121.

    Examples
    --------
    >>> import numpy as np
    >>> import hurstbreak as hb
    >>> months = np.arange(360)
    >>> x = hb.simulate.fgn(360, H=0.7, rng=0) + 5 * np.sin(months * np.pi / 6) + 0.01 * months
    >>> test = hb.trend.seasonal_kendall(x, season=12)
    >>> round(test.slope, 2), test.pvalue < 0.01
    (0.01, True)
    """
    one_of("missing", missing, _MISSING)
    if d is not None and not callable(d):
        d = between("d", d, -0.5, 0.5)
    checked, rows = check_with_gaps(x, FEWEST_VALUES, allowed=missing in ("model", "close"))
    name = getattr(x, "name", None) if isinstance(x, pd.Series) else None
    results = [
        _test(one, seasons_of(pd.Series(row, checked.labels, name=name), season), d)
        for one, row in zip(checked, rows, strict=True)
    ]
    return results[0] if checked.single else Batch(results, checked.names)


def _test(
    x: Checked, seasons: Seasons, d: float | Estimator | None, *, prepivot: bool = True
) -> KendallTest:
    values, times = seasons.series.to_numpy(), seasons.places.astype(float)
    grid = seasons.on_grid(values)
    columns = [column[~np.isnan(column)] for column in grid.T]
    ties = [tie_sizes(column) for column in columns]
    classical = sum(map(independent_variance, map(len, columns), ties))
    x.refuse(
        [classical == 0],
        f"has no two different values in any one of its {seasons.period} seasons, so there is "
        "nothing to compare. Check season, or use a longer series.",
    )
    slopes = PairSlopes(values, times, seasons.places % seasons.period)
    S, slope = sum(map(kendall_score, columns)), slopes.median()
    memory = _memory(x, seasons, slope, d)
    inflations = _inflations(~np.isnan(grid), memory.d)
    variance = classical * float(memory.weights @ inflations)
    spreads = dict(zip(memory.d, np.sqrt(classical * inflations / variance), strict=True))
    null = memory.mixture(lambda each: HALF_NORMAL.scaled(spreads[each]))
    if d is None and prepivot:
        # Few years show little of the memory, however many seasons each has.
        null = prepivoted(
            null, MIXTURE_SCORE, len(values) * _MONTHS // max(seasons.period, _MONTHS)
        )
    statistic = normal_score(S, variance)
    untied = slopes.count - sum(each @ (each - 1) / 2 for each in ties)
    return KendallTest(
        method="seasonal_kendall",
        statistic=statistic,
        pvalue=null.tail(statistic) if d is None else two_sided(statistic),
        d=memory.mean,
        n=len(values),
        settings={"period": seasons.period, "d": name_of(d) if callable(d) else d},
        notes=(*seasons.notes, *(memory.notes if d is None else ())),
        slope=slope,
        intercept=float(np.median(values - slope * times)),
        series=seasons.series,
        S=S,
        tau=S / math.sqrt(slopes.count * untied),
        H=memory.mean + 0.5,
        variance=variance,
        classical_pvalue=two_sided(normal_score(S, classical)),
        _null=null,
        _slopes=slope_limits(slopes, math.sqrt(variance), null),
        _times=times,
        _axis=pd.RangeIndex(int(times[-1]) + 1) if seasons.axis is None else seasons.axis,
    )


def _mixture_scores(rows: Floats, _d: Floats) -> Floats:
    """The normal score of each monthly row's p-value before it is prepivoted."""
    each = check(rows, FEWEST_VALUES)
    tests = (_test(x, seasons_of(pd.Series(x.raw[0]), _MONTHS), None, prepivot=False) for x in each)
    return np.asarray(-ndtri([[test.pvalue] for test in tests]))


MIXTURE_SCORE = Statistic(_mixture_scores, table="seasonal_kendall_mixture", model="fgn")


def _memory(
    x: Checked, seasons: Seasons, slope: float, d: float | Estimator | None
) -> MemoryPosterior:
    """From the normal scores within each season, which have neither its level nor its spread."""
    if isinstance(d, float):
        return MemoryPosterior.known(d)
    values = seasons.series.to_numpy()
    grid, line = seasons.on_grid(values), seasons.on_grid(slope * seasons.places)
    for column, rise in zip(grid.T, line.T, strict=True):
        if (seen := ~np.isnan(column)).any():
            column[seen] = detrended_scores(column[seen] - np.median(column[seen]), rise[seen])
    scores = grid.flat[seasons.places]
    x.refuse(
        [np.ptp(scores) == 0],
        "is an exact line in each season, with no noise to test a trend against.",
    )
    if d is None:
        years = seasons.on_grid(seasons.places.astype(float))
        years -= np.nansum(years, axis=0) / np.maximum((~np.isnan(years)).sum(axis=0), 1)
        return memory_about(scores, years.flat[seasons.places])
    H = estimate_rows(d, scores[None], strict=True)[0]
    return MemoryPosterior.known(float(np.clip(H, *H_BOUNDS)) - 0.5)


def _inflations(present: np.ndarray, d: Floats) -> Floats:
    nodes = d if len(d) <= _NODES else np.linspace(d[0], d[-1], _NODES)
    logs = np.log([seasonal_inflation(present, each) for each in nodes.tolist()])
    return np.asarray(np.exp(np.interp(d, nodes, logs)))
