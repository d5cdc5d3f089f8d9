"""What all estimators share: results from arrays, and the log-log regression."""

import functools
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from hurstbreak.core.batch import name_of
from hurstbreak.core.results import Estimate, LogLogFit
from hurstbreak.core.series import Checked
from hurstbreak.estimators.sampling import confidence_distribution
from hurstbreak.numerics.types import Bounds, Floats, Indices

MIN_LENGTH = 8  # four frequencies
MIN_SCALING_LENGTH = 32  # a few windows at each of a few scales
BANDWIDTH_POWER = 0.65
"""The default bandwidth is n to this power, which reproduces Olsen's (2012) tables."""
NO_POWER = 1e-22
"""A power, in units of the series' variance, that is only rounding error."""
TINY = 1e-300
"""Stands in for 0 under a logarithm."""
SATURATED = 0.8
"""Past this, an estimator that cannot exceed 1 falls short by 0.03 or more."""
NEARLY_ONE = 0.995  # prints as 1.00
_FEW_POINTS = 1000  # the regression on more costs little beside their logarithms
_ON_BOUND = 1e-6  # the searches' precision
_NARROWEST_SCALES = 3  # the least ratio of the longest scale to the shortest that gives a slope


def estimates(
    x: Checked,
    function: Callable[..., Estimate],
    H: Floats,
    settings: Mapping[str, Any],
    *,
    stderr: float | Floats | None = None,
    fits: Sequence[LogLogFit] | None = None,
    notes: Sequence[Sequence[str]] | None = None,
    saturates: float | None = None,
    explained: Sequence[bool] | None = None,
) -> list[Estimate]:
    """One result for each row. `function(x, **settings)` must repeat the estimate, since
    that is how an interval is simulated where there is no standard error. An estimator that
    cannot exceed 1 gives the estimate above which it `saturates`. A row whose high H is
    `explained` in another way gets no note on it."""
    name, n, shown = function.__name__, x.n, _readable(settings)
    errors = stderr.tolist() if isinstance(stderr, np.ndarray) else [stderr] * len(H)
    bounds, narrow = settings.get("bounds"), scale_notes(settings.get("scales") or ())
    simulate = functools.partial(
        confidence_distribution, functools.partial(function, **settings), n
    )
    return [
        Estimate(
            H=value,
            n=n,
            method=name,
            stderr=errors[row],
            settings=dict(shown),
            notes=(
                *(notes[row] if notes else ()),
                *narrow,
                *(() if explained and explained[row] else range_notes(value, bounds, saturates)),
            ),
            fit=None if fits is None else fits[row],
            _simulate_distribution=functools.partial(simulate, value) if stderr is None else None,
        )
        for row, value in enumerate(H.tolist())
    ]


def _readable(settings: Mapping[str, Any]) -> dict[str, Any]:
    return {key: name_of(value) if callable(value) else value for key, value in settings.items()}


def scale_notes(scales: Sequence[int]) -> tuple[str, ...]:
    if not scales or scales[-1] >= _NARROWEST_SCALES * scales[0]:
        return ()
    return (
        f"The scales run only from {scales[0]:,} to {scales[-1]:,}, too narrow a range to give a "
        "reliable slope. Use wider scales, or a longer series.",
    )


def on_bound(H: Any, bounds: Bounds) -> Any:
    return (bounds[0] + _ON_BOUND >= H) | (bounds[1] - _ON_BOUND <= H)


def range_notes(
    H: float, bounds: Bounds | None = None, saturates: float | None = None
) -> tuple[str, ...]:
    notes = []
    if bounds is not None and on_bound(H, bounds):
        notes.append(
            f"The estimate lies on a bound of its search, {bounds[0]:g} to {bounds[1]:g}; the "
            "true H may be beyond it."
        )
    if H >= NEARLY_ONE:
        notes.append(
            "An H of 1 or more means that the series may not be stationary. If it is a level or "
            "a price, take differences or returns."
        )
    elif saturates is not None and saturates < H:
        notes.append(
            "This estimator understates a high H, and stays below 1 even for a level or a price. "
            "Its interval allows for the bias, and hb.calibrated corrects it."
        )
    return tuple(notes)


def checked_periodogram(x: Checked, m: int) -> Floats:
    """The periodogram of each row, refusing one that holds nothing but rounding error."""
    power = x.periodogram(m)
    x.refuse(
        power.max(axis=1) < NO_POWER,
        f"does not vary at its lowest {m} frequencies: it is an exact cycle, with no noise "
        "whose memory could be measured.",
    )
    return np.maximum(power, TINY)


def slopes(log_x: Floats, log_y: Floats, weights: Floats | None = None) -> Floats:
    """Least-squares slopes along the last axis."""
    if weights is None:
        centred = weighted = log_x - log_x.sum() / len(log_x)
    else:
        centred = log_x - weights @ log_x / weights.sum()
        weighted = weights * centred
    return np.asarray(log_y @ weighted / (centred @ weighted))


def power_laws(
    x: Checked,
    abscissa: Floats | Indices,
    ordinates: Floats,
    names: tuple[str, str],
    slope: Floats | None = None,
) -> tuple[Floats, list[LogLogFit]]:
    """The slope of each row in a log-log plot, unless it is given, and the plotted points."""
    if not np.minimum.reduce(ordinates, None) > 0:
        x.refuse(
            ~(ordinates.min(axis=1) > 0),
            f"has no {names[1]} at some {names[0]}: it is an exact line, step or cycle there. "
            "Choose other scales, or check the data.",
        )
    points = np.asarray(abscissa, float)
    regression = _remembered_regression if len(points) <= _FEW_POINTS else _regression
    weights, middle = regression(points.tobytes())
    fitted = np.log(ordinates).dot(weights)
    slope, means = fitted[:, 0] if slope is None else slope, fitted[:, 1].tolist()
    return slope, [
        LogLogFit(
            x=points,
            y=ordinates[row],
            slope=b,
            intercept=means[row] - b * middle,
            x_name=names[0],
            y_name=names[1],
        )
        for row, b in enumerate(slope.tolist())
    ]


def _regression(points: bytes) -> tuple[Floats, float]:
    """The weights that give the slope and the mean of log y, and the mean of log x."""
    log_x = np.log(np.frombuffer(points))
    middle, weights = float(np.add.reduce(log_x)) / len(log_x), np.empty((2, len(log_x)))
    log_x -= middle
    weights[0], weights[1] = log_x / log_x.dot(log_x), 1 / len(log_x)
    return weights.T, middle


_remembered_regression = functools.lru_cache(maxsize=64)(_regression)
