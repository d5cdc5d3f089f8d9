"""A series on a regular axis of time."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from hurstbreak.core.errors import InputError
from hurstbreak.core.text import counted
from hurstbreak.numerics.types import Floats, Indices
from hurstbreak.timeline import order
from hurstbreak.timeline.calendar import Labelled, with_absent_rows, without_closed_days
from hurstbreak.timeline.coded import are_years
from hurstbreak.timeline.labels import as_times
from hurstbreak.timeline.zones import with_summer_time


@dataclass(frozen=True, eq=False)
class Placed:
    series: pd.Series
    """Oldest first, with NaN where a row is absent."""
    rows: Indices | None = None
    """The user's row at each place, or -1. None if every row is where it was."""


def on_regular_axis(series: pd.Series, steps: list[str]) -> pd.Series:
    return placed_in_time(series, steps).series


def placed_in_time(series: pd.Series, steps: list[str]) -> Placed:
    """What was done is added to `steps`.

    Dates of any kind become a DatetimeIndex whose `hour` is the local clock's. Years and other
    numbers stay numbers, and labels that tell no time are left alone.
    """
    index = series.index
    if isinstance(index, pd.RangeIndex) and index.step > 0:
        return Placed(series)
    if (times := as_times(index, steps)) is not index:
        series = series.set_axis(times)
    if times.dtype.kind not in "iufMm":
        return Placed(series)
    values = series.to_numpy()
    numbered = rows = pd.Series(np.arange(len(series)), times)
    if isinstance(times, pd.DatetimeIndex) and times.freq is not None and times.freq.n > 0:
        rows = _without_closed_days(rows, np.isnan(values), steps)
    else:
        if not order.only_rises(times):
            if times.dtype.kind in "iuf" and not (times.is_unique and are_years(times.to_numpy())):
                return Placed(series)  # row numbers, which a shuffle leaves out of order
            rows = _in_order(rows, values, steps)
        rows = with_summer_time(rows, steps, _empty(rows, values))
        rows = completed(rows, steps, "index", _empty(rows, values))
    if rows is numbered:
        return Placed(series)
    found = rows.fillna(-1).to_numpy(np.int64)
    placed = np.where(found < 0, np.nan, values[found])
    return Placed(pd.Series(placed, rows.index, name=series.name), found)


def _empty(rows: pd.Series, values: Floats) -> np.ndarray:
    return np.asarray(np.isnan(values[rows.to_numpy()]))


def completed(
    rows: Labelled, notes: list[str], source: str, empty: np.ndarray | None = None
) -> Labelled:
    """Rows in order, without those of closed days, and with those absent from their `source`."""
    if empty is None:
        empty = np.asarray(pd.DataFrame(rows).isna().to_numpy().all(axis=1))
    rows = _without_closed_days(rows, empty, notes)
    full = with_absent_rows(rows)
    if absent := len(full) - len(rows):
        notes.append(f"Took {counted(absent, 'time step')} absent from the {source} as missing.")
    return full


def _without_closed_days(rows: Labelled, empty: np.ndarray, notes: list[str]) -> Labelled:
    kept = without_closed_days(rows, empty)
    if closed := len(rows) - len(kept):
        notes.append(
            f"Left out {counted(closed, 'empty row')} on days of the week that have no values: "
            "they are closed days, not gaps."
        )
    return kept


def _in_order(rows: pd.Series, values: Floats, steps: list[str]) -> pd.Series:
    if rows.index.hasnans:
        raise InputError("Some dates in the index are missing (NaT); fill them or drop those rows.")
    backwards = order.runs_backwards(rows.index)
    rows = rows.iloc[::-1] if backwards else rows
    rows = with_summer_time(rows, steps, _empty(rows, values))
    held = pd.Series(values[rows.to_numpy()], rows.index)
    ordered = rows.index.is_monotonic_increasing
    repeats = int(np.sum(rows.index.duplicated()))
    if not ordered and repeats > order.MANY_REPEATS * len(rows) and not order.are_copies(held):
        raise InputError(
            f"{counted(repeats, 'date')} in the index are duplicates: the values seem to be "
            "several series, one after another. Keep one, or give each its own column."
        )
    if backwards or not ordered:
        steps.append("Sorted the values by date, oldest first.")
    return order.without_copies(rows, steps, held).sort_index(kind="stable")
