"""The test of a link: the joint fit of one series, with the other as its regressor."""

from __future__ import annotations

import functools
import math
from collections.abc import Iterator
from typing import Literal

import numpy as np
import pandas as pd
from scipy.special import betainc, ndtri

from hurstbreak.core.batch import Batch
from hurstbreak.core.errors import InputError, errors_within
from hurstbreak.core.options import bandwidth_for, flag, one_of
from hurstbreak.core.series import check
from hurstbreak.core.text import format_label
from hurstbreak.core.types import Bandwidth, SeriesLike
from hurstbreak.correlation.anomalies import filled, less_line
from hurstbreak.correlation.link import Link, link_of
from hurstbreak.correlation.result import CorrelationTest, correlation_of
from hurstbreak.correlation.scales import Waves, narrow_band_slope
from hurstbreak.execution.pairs import Pair, run_on_pairs
from hurstbreak.joint import MIN_JOINT_LENGTH, Season, two_sided
from hurstbreak.nulls.half_normal import HALF_NORMAL
from hurstbreak.numerics.types import Floats
from hurstbreak.timeline.axis import placed_in_time
from hurstbreak.timeline.gaps import repair_gaps
from hurstbreak.timeline.units import describe_span

_MOST_LISTED = 3
_WORTH_A_NOTE = 1.1
_DOMINANT = 0.5  # of a sum of squares: more than all the other values together


def correlation_test(
    x: SeriesLike,
    y: SeriesLike,
    *,
    season: Season = "auto",
    detrend: bool = True,
    bandwidth: Bandwidth = None,
    missing: Literal["refuse", "model"] | None = None,
) -> CorrelationTest | Batch[CorrelationTest]:
    """Test whether two series move together, allowing for their memory, cycles and trends.

    Two persistent series look related when they are not, and so do two that share a season or
    that both rise. This is the joint fit of y with the anomalies of x as a regressor, so the
    p-value is averaged over every noise that `estimate` considers.

    Parameters
    ----------
    x, y : array_like
        The supposed driver and the response, matched by their dates if both have them. They must
        share at least 32 times. Either may hold several series, or both as many.
    season : {"auto", "none"} or int, default "auto"
        The cycles to allow for, as in `estimate`.
    detrend : bool, default True
        Set aside the trend and shifts of x. False counts them as evidence of a link, and leaves
        the straight lines in the `anomalies`.
    bandwidth : int or callable, optional
        The number of frequencies in the long-run slope, or a function of n that gives it. By
        default sqrt(n).
    missing : {"refuse", "model"}, optional
        NaN is refused by default. "model" fits around the times at which either series lacks a
        value. Dates that an index skips are fitted around in any case.

    Returns
    -------
    CorrelationTest or Batch
        The p-value, r with its interval, the effective n, and the slopes. Several series give a
        `Batch`.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> x, noise = hb.simulate.fgn(500, H=0.8, size=2, rng=0)
    >>> test = hb.correlation_test(x, 0.6 * x + 0.8 * noise)
    >>> round(test.r, 1), round(test.short_run_slope, 1), test.pvalue < 0.001
    (0.6, 0.6, True)
    """
    one_of("missing", missing, (None, "refuse", "model"))
    work = functools.partial(_test, season, flag("detrend", detrend), bandwidth)
    return run_on_pairs(work, x, y, MIN_JOINT_LENGTH, gaps=missing == "model")


def _test(season: Season, detrend: bool, bandwidth: Bandwidth, pair: Pair) -> CorrelationTest:
    notes = list(pair.notes)
    x, y, axis, (x_unit, y_unit) = _on_axis(pair, notes)
    count, unit = int((~np.isnan(x)).sum()), y_unit / x_unit
    bandwidth = bandwidth_for(bandwidth, len(x), math.sqrt(len(x)))
    pearson, link = float(np.nanmean(x * y)), link_of(x, y, axis, season, detrend)
    x, y, signal, noise = (
        less_line(each) if detrend else each for each in (link.x, link.y, link.signal, link.noise)
    )
    waves, ratio = Waves.of(filled(x), filled(y)), float(np.nanstd(signal) / np.nanstd(noise))
    slope, pvalue = link.slopes.quantile(0.5), two_sided(link.slopes)
    return CorrelationTest(
        method="correlation_test",
        statistic=abs(float(ndtri(pvalue / 2))),
        pvalue=pvalue,
        d=link.fit.d,
        n=count,
        settings={"season": season, "detrend": detrend, "bandwidth": bandwidth},
        notes=(*notes, *_notes(link, axis, detrend)),
        r=correlation_of(slope * ratio),
        effective_n=max(min(count, len(x) * waves.effective_share()) / link.widened**2, 2.0),
        short_run_slope=slope * unit,
        long_run_slope=narrow_band_slope(filled(x), filled(y), bandwidth) * unit,
        by_scale=waves.by_scale(count / len(x), unit, link.widened),
        pearson_r=pearson,
        classical_pvalue=max(float(betainc(count / 2 - 1, 0.5, 1 - pearson**2)), math.ulp(0)),
        names=(str(pair.x.name), str(pair.y.name)),
        anomalies=pd.DataFrame({"x": x * x_unit, "y": y * y_unit}, axis),
        _null=HALF_NORMAL,
        _slopes=link.slopes.scaled(unit),
        _ratio=ratio / unit,
        _ratio_error=Waves.of(filled(signal), filled(noise)).ratio_error(),
    )


def _on_axis(pair: Pair, notes: list[str]) -> tuple[Floats, Floats, pd.Index, list[float]]:
    """Both series standardised, with NaN where either lacks a value; their times and units."""
    both = np.array([pair.x, pair.y])
    rows = np.where(np.isnan(both).any(axis=0), np.nan, np.arange(both.shape[1]))
    if (shared := int((~np.isnan(rows)).sum())) < MIN_JOINT_LENGTH:
        raise InputError(
            f"The series have too little overlap: both have a value at {shared} times, and this "
            f"method needs {MIN_JOINT_LENGTH}. Choose records that overlap."
        )
    placed = repair_gaps(
        placed_in_time(pd.Series(rows, pair.x.index), notes).series, "model", notes
    )[0]
    seen, values = placed.notna().to_numpy(), np.full((2, len(placed)), np.nan)
    with errors_within("Where the series overlap"):
        table = pd.DataFrame(both[:, placed[seen].to_numpy(np.int64)].T, columns=["x", "y"])
        checked = check(table, MIN_JOINT_LENGTH)
    values[:, seen] = checked.values
    return values[0], values[1], placed.index, checked.scale.tolist()


def _notes(link: Link, axis: pd.Index, detrend: bool) -> Iterator[str]:
    own = link.own
    cycles = list(dict.fromkeys(cycle.name for cycle in (*own.cycles, *link.fit.cycles)))
    cycles += [f"a shared cycle of about {describe_span(period, axis)}" for period in link.shared]
    if len(cycles) > _MOST_LISTED + 1:
        cycles[_MOST_LISTED:] = [f"and {len(cycles) - _MOST_LISTED} more cycles"]
    if cycles:
        yield f"Allowed for {', '.join(cycles)}."
    if detrend and (own.shifts or own.trend_shape in ("bent", "curved")):
        yield (
            f"The mean of x {'shifts' if own.shifts else 'curves'}. The test and r set that aside; "
            "the long-run slope and the longest scales do not."
        )
    elif detrend and own.trend_shape != "flat":
        yield "The trend of x was set aside; detrend=False counts it as evidence of a link."
    shares = link.signal**2 / np.nansum(link.signal**2)
    if np.nanmax(shares) > _DOMINANT:
        yield (
            f"One value of x, at {format_label(axis[np.nanargmax(shares)])}, holds "
            f"{np.nanmax(shares):.0%} of its variance, so the result rests on it. If it is a "
            'fault, make it NaN and give missing="model".'
        )
    if link.widened > _WORTH_A_NOTE:
        yield (
            "The series are most variable at the same times, which widens the intervals by "
            f"{link.widened - 1:.0%}. If they are skewed, as flows are, their logarithms tell more."
        )
    if max(own.H, link.fit.H) > 1:
        yield "A series that wanders has no fixed variance, so r describes this record alone."
