"""Any estimator over moving windows."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import timedelta
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from hurstbreak.core.batch import Batch, chunk_sizes, name_of
from hurstbreak.core.errors import InputError
from hurstbreak.core.options import one_of
from hurstbreak.core.results import Result
from hurstbreak.core.series import Checked
from hurstbreak.core.text import counted, format_label
from hurstbreak.core.types import SeriesLike
from hurstbreak.estimators.base import MIN_LENGTH, on_bound, range_notes, scale_notes
from hurstbreak.estimators.local import local_whittle
from hurstbreak.estimators.sampling import Estimator, estimate_rows
from hurstbreak.estimators.spans import Spans, is_duration, spans_of
from hurstbreak.execution.calls import one_or_many, run
from hurstbreak.execution.with_gaps import check_with_gaps
from hurstbreak.numerics.types import Floats, Indices
from hurstbreak.timeline.axis import placed_in_time

_LEAST_PRESENT = 0.5  # with less, most neighbours in a closed window were not neighbours
_SHORTEST_JUDGED = 256  # for a standard error of 0.1, which tells a walk from a noise


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class RollingEstimate(Result):
    """H in each position of a moving window.

    Attributes
    ----------
    H, d : pandas.Series
        The estimates, and H - 1/2, indexed by `labels`.
    labels : pandas.Index
        The label of each window's last value.
    window : int
        The number of values in a window; the median number, if the times are uneven.
    step : int
        The number of values between windows.
    method : str
        The estimator's name.
    n : int
        The number of values in the series.
    notes : tuple of str
        Reasons to doubt the estimates.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> hb.rolling(hb.datasets.nile(), 300, step=150).labels.tolist()
    [921, 1071, 1221]
    """

    H: pd.Series
    labels: pd.Index
    window: int
    step: int
    method: str
    n: int
    notes: tuple[str, ...] = ()

    @property
    def d(self) -> pd.Series:
        return (self.H - 0.5).rename("d")

    def _row(self) -> dict[str, Any]:
        return {
            "H_mean": self.H.mean(),
            "H_min": self.H.min(),
            "H_max": self.H.max(),
        } | super()._row()

    def _lines(self) -> list[str]:
        return [
            f"rolling {self.method}: H from {self.H.min():.3f} to {self.H.max():.3f}, in "
            f"{counted(len(self.H), 'window')} of {self.window:,} values"
        ]


@one_or_many
def rolling(
    x: SeriesLike,
    window: int | str | timedelta,
    *,
    estimator: Estimator = local_whittle,
    step: int | str | timedelta = 1,
    missing: Literal["refuse", "skip", "close"] = "refuse",
) -> RollingEstimate | Batch[RollingEstimate]:
    """Estimate H in a window that moves along the series.

    Parameters
    ----------
    x : array_like
        A noise, such as returns or anomalies. A 2-D array or a table holds several.
    window : int, str or timedelta
        The number of values in each window, or its duration, such as "365D" or "30 years".
    estimator : callable, default local_whittle
        Any function from a series to an `Estimate`. Give it settings with `functools.partial`.
    step : int, str or timedelta, default 1
        The number of values by which the window moves, or a duration.
    missing : {"refuse", "skip", "close"}, default "refuse"
        What to do with NaN, and with dates that the index skips. "skip" gives NaN for a window
        with a gap. "close" closes the gaps up, in windows that have at least half their values.

    Returns
    -------
    RollingEstimate or Batch
        H in each window, or NaN where a window is skipped or does not vary. Several series give
        a `Batch`.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> hb.rolling(hb.datasets.nile(), 300, step=150).H.round(2).to_dict()
    {921: 0.93, 1071: 0.92, 1221: 0.91}
    """
    one_of("missing", missing, ("refuse", "skip", "close"))
    if missing == "refuse" and not is_duration(window):
        return run(_rolling, x, MIN_LENGTH, window, estimator, step)
    checked, rows = check_with_gaps(x, MIN_LENGTH, allowed=missing != "refuse")
    results = []
    for row in rows:
        notes: list[str] = []
        placed = placed_in_time(pd.Series(row, checked.labels), notes, gridded=False)
        series, own = placed.series, np.arange(checked.n) if placed.rows is None else placed.rows
        spans, absent = spans_of(series.index, window, step), series.isna().to_numpy()
        if missing == "refuse" and absent.any():
            raise InputError(
                f"The index skips {counted(int(absent.sum()), 'time step')}, the first at "
                f'{format_label(series.index[absent.argmax()])}. Set missing="skip" to pass over '
                'the windows with a gap, or missing="close" to close the gaps up.'
            )
        # A window may end in a gap, which has a time but no label of the user's.
        labels = series.index if own.min() < 0 else checked.labels[own]
        results.append(_roll(series.to_numpy(), labels, spans, estimator, missing, notes))
    return results[0] if checked.single else Batch(results, checked.names)


def _rolling(x: Checked, window: Any, estimator: Estimator, step: Any) -> list[RollingEstimate]:
    spans = spans_of(x.labels, window, step)
    return [_roll(series, x.labels, spans, estimator, "refuse", []) for series in x.raw]


def _roll(
    series: Floats,
    index: pd.Index,
    spans: Spans,
    estimator: Estimator,
    missing: str,
    notes: list[str],
) -> RollingEstimate:
    present = ~np.isnan(series)
    values, before = series[present], np.concatenate([[0], np.cumsum(present)])
    starts, lengths = before[spans.starts], before[spans.stops] - before[spans.starts]
    least = (spans.stops - spans.starts) * (_LEAST_PRESENT if missing == "close" else 1)
    usable = lengths >= np.maximum(least, MIN_LENGTH)
    if not usable.any():
        other = 'set missing="close"' if missing == "skip" else "fill the gaps"
        raise InputError(f"Every window has too many gaps; use shorter windows, or {other}.")
    H = np.full(len(starts), np.nan)
    for length in np.unique(lengths[usable]).tolist():
        alike = usable & (lengths == length)
        H[alike] = np.concatenate(list(_estimates_at(estimator, values, length, starts[alike])))
    first = int(usable.argmax() if np.isnan(H).all() else np.isnan(H).argmin())
    example = values[starts[first] : starts[first] + lengths[first]]
    if np.isnan(H).all():
        explain_failure(estimator, example)
    if skipped := int((~usable).sum()):
        notes = [*notes, f"{counted(skipped, 'window')} lacked values and gave NaN."]
    if closed := int((usable & (lengths < spans.stops - spans.starts)).sum()):
        notes = [*notes, f"Gaps were closed up in {counted(closed, 'window')}."]
    settings, labels = getattr(estimator(example.copy()), "settings", {}), index[spans.stops - 1]
    return RollingEstimate(
        H=pd.Series(H, index=labels, name="H"),
        labels=labels,
        window=spans.usual_length,
        step=spans.step,
        method=name_of(estimator),
        n=len(values),
        notes=(
            *notes,
            *_window_notes(H[usable], settings),
            *_walk_notes(values, spans.usual_length),
        ),
    )


def _window_notes(H: Floats, settings: Mapping[str, Any]) -> list[str]:
    scales, bounds = settings.get("scales"), settings.get("bounds")
    notes = list(scale_notes(scales)) if isinstance(scales, tuple) else []
    if failed := int(np.isnan(H).sum()):
        notes.append(f"{counted(failed, 'window')} did not vary and gave NaN.")
    if isinstance(bounds, tuple) and (held := int(on_bound(H, bounds).sum())):
        notes.append(
            f"In {counted(held, 'window')} the estimate lies on a bound of its search, "
            f"{bounds[0]:g} to {bounds[1]:g}; the true H may be beyond it."
        )
    return notes


def _walk_notes(series: Floats, window: int) -> tuple[str, ...]:
    """Judged by local Whittle, since many estimators stay below 1 even on a walk."""
    length = min(max(window, _SHORTEST_JUDGED), len(series))
    H = np.concatenate(list(window_estimates(local_whittle, series, length, length)))
    known = H[~np.isnan(H)]
    return range_notes(float(np.median(known))) if len(known) else ()


def window_estimates(
    estimator: Estimator, series: Floats, length: int, step: int
) -> Iterator[Floats]:
    """H in each window, a few windows at a time; NaN where the estimator refuses."""
    return _estimates_at(estimator, series, length, np.arange(0, len(series) - length + 1, step))


def _estimates_at(
    estimator: Estimator, series: Floats, length: int, starts: Indices
) -> Iterator[Floats]:
    windows, first = sliding_window_view(series, length), 0
    for count in chunk_sizes(len(starts), length):
        chunk = windows[starts[first : first + count]]
        varies = np.ptp(chunk, axis=1) > 0
        H = np.full(count, np.nan)
        H[varies] = estimate_rows(estimator, chunk[varies])
        yield H
        first += count


def explain_failure(estimator: Estimator, window: Floats) -> None:
    """Raise with the estimator's own reason for refusing every window."""
    problem = f"No window of {len(window)} values could be estimated; use longer ones."
    try:
        estimator(window.copy())
    except InputError as error:
        raise InputError(f"{problem} In the first: {error}") from error
    raise InputError(problem)
