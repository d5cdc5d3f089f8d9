"""A series on a regular axis of time."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from hurstbreak.core.errors import InputError
from hurstbreak.core.text import counted, format_label
from hurstbreak.numerics.types import Floats, Indices
from hurstbreak.timeline import order
from hurstbreak.timeline.calendar import Labelled, ticks_of, with_absent_rows, without_closed_days
from hurstbreak.timeline.coded import are_years
from hurstbreak.timeline.labels import as_times
from hurstbreak.timeline.memo import per_index
from hurstbreak.timeline.strays import without_strays
from hurstbreak.timeline.uneven import Grid, are_uneven, grid_for
from hurstbreak.timeline.units import describe_span, step_in_days
from hurstbreak.timeline.zones import with_summer_time

UNEVEN = "The times are unevenly spaced"


@dataclass(frozen=True, eq=False)
class Placed:
    series: pd.Series
    """Oldest first, with NaN where a row is absent."""
    rows: Indices | None = None
    """The user's row at each place, or -1. None if every row is where it was."""
    times: pd.Index | None = None
    """Where the axis stands in for uneven times: the true time of each place that has a value."""


def on_regular_axis(series: pd.Series, steps: list[str]) -> pd.Series:
    """Every value, oldest first, with NaN where a regular calendar skips a row."""
    return _on_calendar(series, steps, keep_strays=True).series


def placed_in_time(series: pd.Series, steps: list[str], *, gridded: bool = True) -> Placed:
    """The same without stray times, and with uneven times on a grid.

    What was done is added to `steps`.
    """
    placed = _on_calendar(series, steps, keep_strays=False)
    regular = placed.series
    if not gridded or isinstance(regular.index, pd.RangeIndex) or not are_uneven(regular.index):
        return placed
    present = np.flatnonzero(regular.notna())
    if not are_uneven(times := regular.index[present]):
        return placed
    if (grid := grid_for(times)) is None:
        # The mean step would mislead about every cycle and rate, so none is given in time.
        widest = format_label(times[np.diff(ticks_of(times)).argmax()])
        steps.append(
            f"{UNEVEN}, too much so for a grid: the widest gap follows {widest}. The values were "
            "taken one step apart. For rates and cycles in real time, take each stretch by itself."
        )
        return Placed(regular.reset_index(drop=True), placed.rows, regular.index)
    if len(grid.axis) == len(present):
        return placed
    kept = present[grid.kept]
    rows, values = np.full(len(grid.axis), -1), np.full(len(grid.axis), np.nan)
    rows[grid.places] = kept if placed.rows is None else placed.rows[kept]
    values[grid.places] = regular.to_numpy()[kept]
    steps.append(_grid_note(grid, len(present)))
    latest = np.searchsorted(grid.places, np.arange(len(rows)), "right") - 1
    return Placed(pd.Series(values, grid.axis, name=series.name), rows, regular.index[kept[latest]])


def _grid_note(grid: Grid, count: int) -> str:
    axis = grid.axis
    step = describe_span(1, axis) if step_in_days(axis) else f"{axis[1] - axis[0]:.3g}"
    how = "each value at the nearest free place"
    if left_out := count - len(grid.kept):
        how = f"with the value nearest to each place, which leaves out {left_out:,} of {count:,}"
    return (
        f"{UNEVEN}, so they were put on a grid of {len(axis):,} steps of "
        f"{step}, {how}. Trends and H refer to real time; a series without its index is taken "
        "value by value."
    )


def _on_calendar(series: pd.Series, steps: list[str], *, keep_strays: bool) -> Placed:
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
    if _is_in_step(times) and not np.isnan(values).any():
        return Placed(series)
    numbers = times.dtype.kind in "iuf" and not order.only_rises(times)
    if numbers and not (times.is_unique and are_years(times.to_numpy())):
        return Placed(series)  # row numbers, which a shuffle or a reversal leaves out of order
    numbered = pd.Series(np.arange(len(series)), times)
    rows = numbered if keep_strays else without_strays(numbered, np.isnan(values), steps)
    if isinstance(times, pd.DatetimeIndex) and times.freq is not None and times.freq.n > 0:
        rows = _without_closed_days(rows, _empty(rows, values), steps)
    else:
        if not order.only_rises(rows.index):
            rows = _in_order(rows, values, steps)
        rows = with_summer_time(rows, steps, _empty(rows, values))
        rows = completed(rows, steps, "index", _empty(rows, values))
    if rows is numbered:
        return Placed(series)
    found = rows.fillna(-1).to_numpy(np.int64)
    placed = np.where(found < 0, np.nan, values[found])
    return Placed(pd.Series(placed, rows.index, name=series.name), found)


@per_index
def _is_in_step(times: pd.Index) -> bool:
    """Whether each time follows the last by nearly the same step, and no clock can have changed.

    Most records are so, and then nothing can be stray, absent or out of order.
    """
    ticks = ticks_of(times)
    if len(ticks) < 2 or times.hasnans or not ticks[-1] > ticks[0]:
        return False
    steps = ticks[1:] - ticks[:-1]
    least, most = steps.min(), steps.max()
    return bool(0 < most < 1.2 * least and (least == most or (step_in_days(times) or 0) > 2))


def _empty(rows: pd.Series, values: Floats) -> np.ndarray:
    return np.asarray(np.isnan(values[rows.to_numpy()]))


def completed(
    rows: Labelled, notes: list[str], source: str, empty: np.ndarray | None = None
) -> Labelled:
    """Rows in order, without those of closed days, and with those absent from their `source`."""
    if empty is None:
        empty = np.asarray(np.isnan(rows.to_numpy()).reshape(len(rows), -1).all(axis=1))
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
