"""Any kind of time index as dates or as numbers."""

import datetime
from typing import Any

import numpy as np
import pandas as pd

from hurstbreak.numerics.types import Indices
from hurstbreak.timeline.coded import are_years, coded_dates
from hurstbreak.timeline.dates import (
    CLOCK,
    SECONDS_A_DAY,
    from_parts,
    later,
    mostly_times,
    parse_dates,
)
from hurstbreak.timeline.zones import from_offsets

_SAMPLE = 20
_MODEL_YEARS = {"360_day": 360, "all_leap": 366, "366_day": 366, "julian": 365.25}
"""The length of the year in the calendars that have days which ours lacks."""


def as_times(index: pd.Index, notes: list[str]) -> pd.Index:
    """A DatetimeIndex if the labels are dates, numbers if they are numbers, or else `index`."""
    if isinstance(index, pd.DatetimeIndex | pd.TimedeltaIndex) or not len(index):
        return index
    times = _converted(index, notes)
    return index if times is None or times is index else times.rename(index.names[0])


def labels_like(own: pd.Index, rows: Indices, times: pd.Index) -> pd.Index:
    """The user's label of each row. Where that is -1, the time is written in the user's way."""
    added = rows < 0
    if not added.any():
        return own[rows]
    if own.dtype == times.dtype:
        return times
    if isinstance(times, pd.DatetimeIndex):
        local = times.tz_localize(None)
        if isinstance(own, pd.PeriodIndex):
            return local.to_period(own.freq)
        if isinstance(own, pd.DatetimeIndex):
            return local if own.tz is None else times.tz_convert(own.tz)
    labels = own.to_flat_index().to_numpy(object)[rows]
    labels[added] = times[added].to_numpy(object)
    return pd.Index(labels, object, name=own.name, tupleize_cols=False)


def _converted(index: pd.Index, notes: list[str]) -> pd.Index | None:
    if isinstance(index, pd.PeriodIndex):
        return _period_starts(index)
    if isinstance(index, pd.MultiIndex):
        return _from_levels(index)
    if isinstance(index, pd.CategoricalIndex):
        return as_times(pd.Index(np.asarray(index)), notes)
    if isinstance(index, pd.IntervalIndex):
        return index.left if index.left.dtype.kind == "M" else None
    if index.dtype.kind in "iuf":
        return _from_numbers(index)
    if index.dtype.kind == "M":  # Arrow's dates and stamps
        arrow = index.array.__arrow_array__().to_pandas(date_as_object=False)
        return pd.DatetimeIndex(arrow)
    known = index.dropna() if index.hasnans else index
    first = known[0] if len(known) else None
    if isinstance(first, str):
        return _from_text(index, known, notes)
    try:
        return _from_objects(index, first, notes)
    except (TypeError, ValueError, AttributeError):  # labels of mixed kinds
        return None


def _from_objects(index: pd.Index, first: Any, notes: list[str]) -> pd.Index | None:
    if hasattr(first, "calendar"):
        return _from_model_calendar(index, first.calendar)
    if isinstance(first, pd.Period):
        return _period_starts(pd.PeriodIndex(index))
    if isinstance(first, datetime.datetime) and first.tzinfo is not None:
        local = np.array([each.replace(tzinfo=None) for each in index], "M8[us]")
        offsets = np.array([each.utcoffset().total_seconds() for each in index])
        times, cautions = from_offsets(pd.DatetimeIndex(local), offsets)
        notes += cautions
        return times
    if isinstance(first, datetime.date | np.datetime64):
        return pd.DatetimeIndex(np.array(index.where(index.notna(), None), "M8[us]"))
    if isinstance(first, int | float | np.number):
        return _from_numbers(pd.Index(pd.to_numeric(index)))
    return None


def _period_starts(index: pd.PeriodIndex) -> pd.DatetimeIndex:
    try:
        return index.to_timestamp()
    except pd.errors.OutOfBoundsDatetime:  # pandas 2 counts nanoseconds, from 1677 on
        days = index.asfreq("D", "start")
        return from_parts(days.year, days.month, days.day)


def _from_numbers(index: pd.Index) -> pd.Index | None:
    if index.hasnans or index.dtype.kind not in "iuf":
        return None
    if not isinstance(index.dtype, np.dtype):
        index = pd.Index(index.to_numpy(index.dtype.numpy_dtype))
    # A few labels rule out row numbers, which would be costly to decode in full.
    labels = index if isinstance(index, pd.RangeIndex) else index.values
    few = np.asarray(labels[:: 1 + len(index) // _SAMPLE], float)
    if few.min() < 1000 or (index.dtype.kind != "f" and few.max() < 10_000):
        return index
    dates = coded_dates(index.to_numpy(float))
    return index if dates is None or dates.hasnans else dates


def _from_text(index: pd.Index, known: pd.Index, notes: list[str]) -> pd.Index | None:
    sample = [str(label).strip() for label in known[:: 1 + len(known) // _SAMPLE]]
    if all(label.replace(".", "", 1).isdecimal() for label in sample):
        numbers = _from_numbers(pd.Index(pd.to_numeric(index.astype(object), errors="coerce")))
        dated = numbers is not None and (numbers.dtype.kind == "M" or are_years(numbers.to_numpy()))
        return numbers if dated else None
    if not mostly_times(sample) or all(map(CLOCK.fullmatch, sample)):
        return None
    dates, cautions = parse_dates(index, None)
    unread = np.asarray(dates.isna() & index.notna())
    if unread.any():
        notes.append(
            f"The labels look like dates, but {str(index[unread.argmax()])[:30]!r} cannot be read "
            "as one, so the values keep their order and are taken as equally spaced."
        )
        return None
    notes += [caution.partition(" (dayfirst")[0].rstrip(".") + "." for caution in cautions]
    return dates


def _from_levels(index: pd.MultiIndex) -> pd.DatetimeIndex | None:
    """The (year, month) that a `groupby` leaves."""
    if index.nlevels not in (2, 3) or any(level.dtype.kind not in "iu" for level in index.levels):
        return None
    year, month, *day = (index.get_level_values(i).to_numpy(float) for i in range(index.nlevels))
    dates = from_parts(year, month, *day)
    return dates if are_years(year) and month.max() == 12 and not dates.hasnans else None


def _from_model_calendar(index: pd.Index, calendar: str) -> pd.Index:
    """cftime's dates. A year with days that ours lacks is stretched or shrunk to fit ours."""
    year, month, day, yearday, seconds = np.array(
        [
            (t.year, t.month, t.day, t.dayofyr, 3600 * t.hour + 60 * t.minute + t.second)
            for t in index
        ],
        float,
    ).T
    fraction = (yearday - 1 + seconds / SECONDS_A_DAY) / _MODEL_YEARS.get(calendar, 365.25)
    monthly = len(np.unique(12 * year + month)) == len(index)
    if year.min() < 1 or year.max() > 9999:
        return pd.Index(year + ((month - 1) / 12 if monthly else fraction))
    dates = later(from_parts(year, month, day), seconds)
    if monthly:
        return dates.where(dates.notna(), from_parts(year, month, 28))
    if calendar != "360_day" and not dates.hasnans:
        return dates
    starts = from_parts(year)
    return later(starts, np.round(fraction * (365 + starts.is_leap_year) * SECONDS_A_DAY))
