"""The recommended estimate of H, and the recommended forecast."""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from dataclasses import replace
from typing import Literal, TypeVar

from hurstbreak.core.batch import Batch
from hurstbreak.core.errors import InputError, errors_within
from hurstbreak.core.options import one_of
from hurstbreak.core.text import counted
from hurstbreak.core.types import SeriesLike
from hurstbreak.execution.calls import one_or_many
from hurstbreak.forecasting.limits import checked_steps
from hurstbreak.forecasting.result import Forecast
from hurstbreak.joint.data.known import Breaks, Exog, known_terms
from hurstbreak.joint.data.observed import Observed, each_observed
from hurstbreak.joint.data.transform import Transform, check_transform, transformed
from hurstbreak.joint.fit import fit_problem
from hurstbreak.joint.inference.problem import MIN_JOINT_LENGTH, ScaleRange, Season, problem_of
from hurstbreak.joint.prediction.kept import ScaleName, kept_of
from hurstbreak.joint.prediction.outlook import Outlook
from hurstbreak.joint.prediction.scales import likeliest_power
from hurstbreak.joint.result import JointEstimate
from hurstbreak.joint.results.description import describe
from hurstbreak.timeline.gaps import Missing

R = TypeVar("R")


@one_or_many
def estimate(
    x: SeriesLike,
    *,
    model: str | None = None,
    scales: ScaleRange = None,
    exog: Exog = None,
    breaks: Breaks = None,
    missing: Missing | None = None,
    season: Season = "auto",
    transform: Transform = None,
) -> JointEstimate | Batch[JointEstimate]:
    """Estimate H, allowing for all else that can pass for long memory.

    The mean (shifts, excursions, a trend, cycles) and the noise are fitted together. H and its
    interval average over many families of noise, among them short memory alone, so the interval
    is wide when the record cannot tell them apart.

    Parameters
    ----------
    x : array_like
        A series of at least 32 values, or several. A walk gives an H above 1.
    model : str, optional
        Hold the noise to one family: "fgn", "arfima" (with no ARMA terms), "fbm", or any name
        that a result's `model_probabilities` can hold, such as "ARFIMA(1,d,0)".
    scales : tuple, optional
        Judge H from these periods alone, as a plain power law: (shortest, longest), in
        observations or as durations such as "30D". None stands for the record's own limit.
    exog : array_like, optional
        Regressors, one a column. If both have an index, they are lined up by it.
    breaks : sequence, optional
        Known changes of level, each given by the first label after it, such as a date.
    missing : {"model", "close", "interpolate", "longest", "refuse"}, optional
        What to do with NaN, as in `analyze`. By default it is refused. Dates that the index
        skips are fitted around in any case.
    season : {"auto", "none"} or int, default "auto"
        Look for cycles; fit none; or always fit one with this period in observations.
    transform : {"log", "sqrt", "abs"}, optional
        Fit the logarithms, square roots or absolute values, as in `analyze`. "log" suits growth,
        and seasons that scale with the level. Every size is then on that scale.

    Returns
    -------
    JointEstimate
        H, its interval, a verdict, and what was found in the mean; a `Batch` for several series.

    References
    ----------
    Rooch, Zelo and Fried (2019). Estimation methods for the LRD parameter under a change in the
    mean.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> x = hb.simulate.add_shifts(hb.simulate.fgn(2000, H=0.7, rng=0), at=800, by=3)
    >>> fit = hb.estimate(x)
    >>> round(fit.H, 1), fit.verdict, [shift.location for shift in fit.shifts]
    (0.7, 'long memory', [800])
    """
    check_transform(transform)

    def one(observed: Observed) -> JointEstimate:
        known = known_terms(observed, exog, breaks, x)
        observed = _on_scale(observed, transform)
        fit = fit_problem(problem_of(observed, season, known, model, scales))
        found = describe(observed, fit, scale=None if transform == "abs" else transform or "auto")
        return (
            replace(found, settings={**found.settings, "transform": transform})
            if transform
            else found
        )

    return run_joint(one, x, missing)


@one_or_many
def forecast(
    x: SeriesLike,
    steps: int,
    *,
    exog: Exog = None,
    future_exog: Exog = None,
    transform: ScaleName | Literal["none"] = "auto",
    breaks: Breaks = None,
    season: Season = "auto",
    missing: Missing = "auto",
) -> Forecast | Batch[Forecast]:
    """Forecast a record as it is: with its gaps, seasons, shifts, trend, skew and memory.

    It averages over the accounts of the mean and the noises that `estimate` weighs. So intervals
    carry the doubt about H and the mean, and the chance of shifts at the rate seen so far. A
    record with no negative value gets no negative forecast.

    Parameters
    ----------
    x : array_like
        A series of at least 32 values, or several.
    steps : int
        How many values to forecast, at most 100,000.
    exog, future_exog : array_like, optional
        Regressors, one a column: at the times of `x`, and at the times forecast.
    transform : {"auto", "log", "sqrt", "none", None}, default "auto"
        The scale on which the parts of the model add up; by default the likeliest. The forecast
        is always on the series' own.
    breaks : sequence, optional
        Known changes of level, as in `estimate`.
    season : {"auto", "none"} or int, default "auto"
        Look for cycles; fit none; or always fit one with this period in observations.
    missing : {"auto", "model", "close", "interpolate", "longest", "refuse"}, default "auto"
        What to do with NaN, as in `analyze`. By default the fit goes around them.

    Returns
    -------
    Forecast
        Means, quantiles and paths, on labels that continue the index; a `Batch` for several series.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> ahead = hb.forecast(hb.datasets.nile(), 10)
    >>> low, high = ahead.interval(0.9)
    >>> bool(900 < low[1285] < ahead.mean[1285] < high[1285] < 1400)
    True
    >>> ahead.paths(1000, rng=0).min(axis=1).shape  # the lowest year of each possible decade
    (1000,)
    """
    steps = checked_steps(steps)
    one_of("transform", transform, ("auto", "log", "sqrt", "none", None))
    scale = None if transform == "none" else transform
    if (exog is None) != (future_exog is None):
        raise InputError(
            f"exog and future_exog go together: give the regressors at the times of the series as "
            f"exog, and at the {counted(steps, 'time')} to be forecast as future_exog."
        )

    def one(observed: Observed) -> Forecast:
        known = known_terms(observed, exog, breaks, x)
        power = (
            scale
            if scale != "auto"
            else likeliest_power(
                observed.spread_out(observed.raw), observed.absent, [each.column for each in known]
            )
        )
        scaled = _on_scale(observed, power)
        kept = kept_of(scaled, fit_problem(problem_of(scaled, season, known)), power)
        history = observed.series(observed.raw.copy())
        outlook = Outlook(kept, observed.notes)
        return outlook.forecast_from(history, steps, future_exog, "future_exog")

    return run_joint(one, x, missing)


def _on_scale(observed: Observed, transform: Transform) -> Observed:
    if transform is None:
        return observed
    values = transformed(observed.on_axis(), transform)
    return replace(observed.with_values(values, MIN_JOINT_LENGTH), notes=observed.notes)


def run_joint(
    work: Callable[[Observed], R],
    x: SeriesLike,
    missing: Missing | None,
    shortest: int = MIN_JOINT_LENGTH,
) -> R | Batch[R]:
    """`run`, for the functions that stand on the joint fit and so keep gaps in their place."""
    each, single, names = each_observed(x, missing, shortest)
    results = []
    for subject, observed in each:
        with errors_within(subject) if subject else contextlib.nullcontext():
            results.append(work(observed))
    return results[0] if single else Batch(results, names)
