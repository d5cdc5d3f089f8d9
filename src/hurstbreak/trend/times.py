"""When each value was observed, for a slope."""

import numpy as np
import pandas as pd

from hurstbreak.core.errors import InputError
from hurstbreak.core.text import counted
from hurstbreak.numerics.types import Floats, Indices
from hurstbreak.timeline.axis import on_regular_axis
from hurstbreak.timeline.calendar import keeps_business_hours
from hurstbreak.timeline.labels import as_times

_JITTER = 0.25  # of a step; the starts of months stray from even spacing by a tenth


def in_time(labels: pd.Index) -> tuple[Indices, Floats, list[str]]:
    """The order of the values, oldest first, and their times in mean steps."""
    n = len(labels)
    try:
        order, steps = places_on_axis(labels)
    except InputError as error:
        note = f"The values were taken in the order given, one step apart. {error}"
        return np.arange(n), np.arange(n, dtype=float), [note]
    notes = order_notes(order)
    if labels.dtype.kind == "M" and labels.has_duplicates:
        repeats = counted(int(labels.duplicated().sum()), "row")
        notes.append(f"A date is repeated in {repeats}, and each was taken as a step in time.")
    times, real = steps * (n - 1) / steps[-1], _real_times(as_times(labels, [])[order], n)
    allowance = (
        "The slope allows for that, but H and the variance take the values as evenly spaced."
    )
    if real is not None and np.abs(real - times).max() > _JITTER:
        return order, real, [*notes, f"The times are uneven. {allowance}"]
    if steps[-1] >= n:
        notes.append(f"The index skips {counted(int(steps[-1]) + 1 - n, 'time step')}. {allowance}")
    return order, times, notes


def places_on_axis(labels: pd.Index) -> tuple[Indices, Indices]:
    """The order of the values, and the number of steps from the first to each."""
    rows = pd.Series(np.arange(len(labels), dtype=float), labels)
    placed = on_regular_axis(rows, []).to_numpy()
    steps = np.flatnonzero(~np.isnan(placed))
    return placed[steps].astype(np.int64), steps


def order_notes(order: Indices) -> list[str]:
    note = "The dates were not in rising order, so the values were sorted by date."
    return [note] if (np.diff(order) < 0).any() else []


def _real_times(index: pd.Index, n: int) -> Floats | None:
    """None if the labels tell no time, or keep a market's hours, whose nights do not count."""
    if index.dtype.kind not in "iufMm" or not index.is_monotonic_increasing:
        return None
    ticks = (index.asi8 if index.dtype.kind in "Mm" else index.to_numpy()).astype(float)
    distinct, first, counts = np.unique(ticks - ticks[0], return_index=True, return_counts=True)
    if len(distinct) < 2 or not np.isfinite(distinct[-1]):
        return None
    if isinstance(index, pd.DatetimeIndex) and _is_trading_calendar(index, distinct):
        return None
    # Values that share a time have no slope between them, so they share the shortest step.
    turn = (np.arange(len(ticks)) - np.repeat(first, counts)) / np.repeat(counts, counts)
    elapsed = np.repeat(distinct, counts) + turn * np.diff(distinct).min()
    return np.asarray(elapsed * (n - 1) / elapsed[-1])


def _is_trading_calendar(index: pd.DatetimeIndex, distinct: Floats) -> bool:
    """Samples taken on some working days also shun weekends, but do not keep pace with time."""
    drift = np.abs(distinct / distinct[-1] - np.linspace(0, 1, len(distinct))).max()
    week = pd.Timedelta(days=7) / (index[-1] - index[0])
    return bool(drift < 2 * week and keeps_business_hours(index.tz_localize(None)))
