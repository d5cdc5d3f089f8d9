"""The recommended test for a trend."""

from __future__ import annotations

import math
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
    Prior,
    Season,
    error_of_mean,
    fit_noise,
    fit_problem,
    known_terms,
    problem_of,
    record_of,
    run_joint,
    two_sided,
)
from hurstbreak.numerics.distribution import Distribution
from hurstbreak.numerics.types import Floats
from hurstbreak.timeline.gaps import Missing
from hurstbreak.trend.result import TrendTest

_WALK = 1.25  # the H from which the steps are the simpler series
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
    rises = _rises(fit)
    slopes, pvalue = rises.scaled(observed.scale / n), two_sided(rises)
    slope = slopes.quantile(0.5)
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


def _rises(fit: Posterior) -> Distribution:
    """Over the record, in the units of the problem."""
    found, raw = fit.with_line, fit.prepared.raw
    plain = fit.reported.shape in ("flat", "straight") and not fit.problem.given
    if plain and raw.drifting_spread is not None and fit.overall_memory.H > _WALK:
        return _drift(fit)
    rises, record = fit.slope.scaled(fit.unit_of(found)), found.record
    if record.weights is None or record.kept is not None:
        return rises
    # A changing spread tempers the likelihood, and the law has allowed for it exactly as well.
    middle, excess = rises.quantile(0.5), math.sqrt(record.weights.max())
    return Distribution(middle + (rises.quantiles - middle) * excess, rises.scores)


def _drift(fit: Posterior) -> Distribution:
    """A walk's changing spread is that of its steps, and its rise is their sum."""
    steps = np.diff(fit.prepared.raw.x - fit.in_units.mean("cycle", "pulse")) * fit.prepared.unit
    record = record_of(steps, np.empty(0, np.int64), Prior())
    errors, _ = error_of_mean(fit_noise(record.moments(()), record.prior), None)
    rises = (steps.mean() + errors.quantiles * steps.std()) * (len(steps) + 1)
    return Distribution(rises, errors.scores)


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
