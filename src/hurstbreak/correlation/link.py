"""The regression of one series on another's anomalies, by the joint fit."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from hurstbreak import joint
from hurstbreak.core.errors import InputError, errors_within
from hurstbreak.correlation.anomalies import (
    apart_from,
    filled,
    less_line,
    less_waves,
    time_of,
    whitened,
)
from hurstbreak.correlation.shared_cycles import shared_periods
from hurstbreak.execution.calls import as_list
from hurstbreak.numerics.distribution import Distribution
from hurstbreak.numerics.types import Floats

_NO_NOISE = 1e-7  # of a series' spread
_ALL_CYCLE = 1e-3  # of a series' spread: what the error in a fitted period may leave of its cycle
_HINT_OF_A_TREND = 0.25
"""The probability of a trend in x from which one is fitted. A record that tells nothing gives about
0.15, and fitting it always costs a tenth of the power on a short, persistent x."""
_CLEAR = 1.0  # standard errors of the ratio of the variances, which for Gaussian values is 2 / √n
_MOST_LEVERAGE = 0.9  # keeps the factor finite where one value is all that x has


@dataclass(frozen=True, eq=False)
class Link:
    """y = slope x + noise, beside the cycles, trends and shifts. NaN marks a gap."""

    x: Floats
    y: Floats
    """Both less their cycles."""
    signal: Floats
    """The part of x that the slope rests on."""
    noise: Floats
    slopes: Distribution
    own: joint.JointEstimate
    """The fit of x alone."""
    fit: joint.JointEstimate
    shared: list[float]
    """The periods of cycles that only the two series together show."""
    widened: float
    """The factor on the slope's error, for a spread that rises and falls in both."""


def link_of(x: Floats, y: Floats, axis: pd.Index, season: joint.Season, detrend: bool) -> Link:
    _require_noise(x, y)
    with errors_within("x"):
        own, x, course = _fit(x, axis, season)
    shared = shared_periods(x, y) if season == "auto" else []
    x = less_waves(x, shared)
    if math.isnan(own.H) or np.nanstd(x) < _ALL_CYCLE:
        raise InputError(
            "x is an exact step, curve or cycle, so it has no anomalies to compare. For its "
            "effect on y, use hb.estimate(y, exog=x)."
        )
    slow = _slow_terms(own, course) if detrend else []
    with errors_within("y"):
        fit, y, mean = _fit(y, axis, season, [x, *slow])
    if math.isnan(fit.H):
        raise InputError("y is an exact step or curve, so it has no anomalies to compare.")
    slopes = fit.effects[0]._distribution
    size = slopes.quantile(0.5)
    signal = apart_from(x, slow)
    noise = less_waves(apart_from(y - size * x, slow) if fit.level_wanders else y - mean, shared)
    widened = _sandwich_factor(signal, noise, fit.outliers)
    slopes = replace(slopes, quantiles=size + widened * (slopes.quantiles - size))
    noise = apart_from(noise, slow)  # as the signal is, since r compares their spreads
    return Link(x, less_waves(y, shared), signal, noise, slopes, own, fit, shared, widened)


def _require_noise(x: Floats, y: Floats) -> None:
    if np.nanstd(less_line(x)) < _NO_NOISE:
        raise InputError("x is an exact line. To test y for a trend, use hb.trend_test.")
    if np.nanstd(less_line(y)) < _NO_NOISE:
        raise InputError("y is an exact line. To test x for a trend, use hb.trend_test.")
    if np.nanstd(apart_from(y, [x, time_of(x)])) < _NO_NOISE:
        raise InputError(
            "y is an exact linear function of x and of time, so there is no noise to test a link "
            "against. Check that they are two different series."
        )


def _fit(
    values: Floats, axis: pd.Index, season: joint.Season, regressors: list[Floats] | None = None
) -> tuple[joint.JointEstimate, Floats, Floats]:
    """The joint fit; and the series and its fitted mean, both less their cycles."""
    series = pd.Series(values, axis)
    exog = (
        None if regressors is None else pd.DataFrame(dict(enumerate(map(filled, regressors))), axis)
    )

    def one(observed: joint.Observed) -> joint.JointEstimate:
        problem = joint.problem_of(
            observed, season, joint.known_terms(observed, exog, None, series)
        )
        return joint.describe(observed, joint.fit_problem(problem), keep_cycles=False)

    [fit] = as_list(joint.run_joint(one, series, "model"))
    on_axis = np.full((2, len(values)), np.nan)
    on_axis[:, ~np.isnan(values)] = fit.series, fit.mean
    return fit, on_axis[0], on_axis[1]


def _slow_terms(own: joint.JointEstimate, course: Floats) -> list[Floats]:
    """What y may share with x through time alone. Each is fitted to y beside x."""
    time, terms = time_of(course), []
    chance = sum(own.mean_probabilities[account] for account in ("trend", "trend and shifts"))
    if own.trend_shape != "flat" or own.H > 1 or chance > _HINT_OF_A_TREND:
        terms = [time, time**2]  # a short record may hide the curve of a rise
    if own.shifts or own.trend_shape in ("bent", "curved"):
        rest = apart_from(course, terms)
        terms += [rest] * bool(np.nanstd(rest) > _NO_NOISE)
    return terms


def _sandwich_factor(signal: Floats, noise: Floats, outliers: tuple[int, ...]) -> float:
    """White's standard error (HC3) over the usual one, where it is larger by more than chance.

    Two rivers are both most variable in the wet season, so fewer values count than there seem to.
    """
    used = ~np.isnan(noise)
    used[np.flatnonzero(used)[list(outliers)]] = False
    x, u = (whitened(each[used], noise[used]) ** 2 for each in (signal, noise))
    if np.mean(x * u) < x.mean() * u.mean() * (1 + _CLEAR * 2 / math.sqrt(len(x))):
        return 1.0
    leverage = x / x.sum()
    ratio = leverage @ (u / (1 - np.minimum(leverage, _MOST_LEVERAGE)) ** 2) / u.mean()
    drifting = joint.local_spread(noise[used])  # the joint fit has allowed for that part already
    return math.sqrt(max(ratio / (1 if drifting is None else np.mean(drifting**4)), 1))
