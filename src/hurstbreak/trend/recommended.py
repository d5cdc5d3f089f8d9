"""The recommended test for a trend."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr, ndtri

from hurstbreak.core.batch import Batch
from hurstbreak.core.text import format_label
from hurstbreak.core.types import SeriesLike
from hurstbreak.execution.calls import one_or_many
from hurstbreak.joint import (
    Breaks,
    Exog,
    Observed,
    Posterior,
    Season,
    fit_problem,
    known_terms,
    problem_of,
    run_joint,
    two_sided,
)
from hurstbreak.numerics.distribution import Distribution
from hurstbreak.numerics.types import Floats
from hurstbreak.timeline.gaps import Missing
from hurstbreak.trend.result import TrendTest

_SIZES = np.linspace(0.01, 7.1, 72)
_HALF_NORMAL = Distribution.from_tail(_SIZES, 2 * ndtr(-_SIZES))


@one_or_many
def trend_test(
    x: SeriesLike,
    *,
    exog: Exog = None,
    breaks: Breaks = None,
    missing: Missing | None = None,
    season: Season = "auto",
) -> TrendTest | Batch[TrendTest]:
    """Test for a trend, and give its rate, allowing for memory and for the doubt about it.

    Each noise that `estimate` considers gives a slope by generalised least squares, with its
    Student law. The p-value and the interval come from the mixture of those laws, weighted by
    restricted likelihood. If the trend bends, the slope is its average over the record.

    Parameters
    ----------
    x : array_like
        A series of at least 32 values, or several.
    exog : array_like, optional
        Regressors to allow for, as in `estimate`.
    breaks : sequence, optional
        Known changes of level to allow for, as in `estimate`. Any other shift counts as trend,
        and gets a note.
    missing : str, optional
        What to do with NaN, as in `estimate`.
    season : {"auto", "none"} or int, default "auto"
        The cycles to allow for, as in `estimate`.

    Returns
    -------
    TrendTest
        The p-value, the slope and its interval, and with dates a rate; a `Batch` for several
        series. The statistic is the normal score of the p-value.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> test = hb.trend_test(hb.datasets.nile())
    >>> test.pvalue > 0.05, test.unit
    (True, 'year')
    """

    def one(observed: Observed) -> TrendTest:
        known = known_terms(observed, exog, breaks, x)
        return trend_given(observed, fit_problem(problem_of(observed, season, known)))

    return run_joint(one, x, missing)


def trend_given(observed: Observed, fit: Posterior) -> TrendTest:
    n, places = len(observed.axis), observed.places
    slopes = fit.slope.scaled(fit.unit_of(fit.with_line) * observed.scale / n)
    slope, pvalue = slopes.quantile(0.5), two_sided(fit.slope)
    middle = (n - 1) / 2 if places is None else float(places.mean())
    return TrendTest(
        method="trend_test",
        statistic=float(-ndtri(pvalue / 2)),
        pvalue=pvalue,
        d=fit.with_line.noise.mean_d,
        n=observed.values.n,
        settings={"shape": fit.reported.shape},
        notes=(*observed.notes, *_shape_notes(observed, fit)),
        slope=slope,
        intercept=float(observed.raw.mean()) - slope * middle,
        series=observed.series(observed.raw.copy()),
        _slopes=slopes,
        _null=_HALF_NORMAL,
        _times=None if places is None else places.astype(float),
        _axis=observed.axis,
    )


def _shape_notes(observed: Observed, fit: Posterior) -> list[str]:
    notes, steps = [], sorted(int(t.at) for t in fit.reported.terms if t.kind == "step")
    if steps:
        first = format_label(observed.label_at(steps[0]))
        where = f"{len(steps)} times, first at {first}" if len(steps) > 1 else f"at {first}"
        notes.append(
            f"The level shifts {where}, and this test takes a shift for trend or memory. Name it "
            "among the breaks to test for a trend beside it."
        )
    if fit.problem.given and _follow_time(fit.problem.given):
        notes.append("The regressors follow time so closely that no trend can be told from them.")
    if fit.reported.shape in ("bent", "curved"):
        notes.append("The trend is not straight, so the slope is its average over the record.")
    return notes


def _follow_time(columns: Sequence[Floats]) -> bool:
    time = np.linspace(-1, 1, len(columns[0]))
    design = np.column_stack([*columns, np.ones(len(time))])
    return bool(np.var(time - design @ np.linalg.lstsq(design, time)[0]) < 0.01 * time.var())
