"""The times that follow a record, in its own calendar."""

import numpy as np
import pandas as pd

from hurstbreak.core.errors import InputError
from hurstbreak.core.text import format_label
from hurstbreak.timeline.calendar import keeps_business_hours

_RECENT = 30
"""Dates: enough to show a calendar's pattern, and few enough to miss an old gap."""
_RECENT_WEEKS = 26  # from which opening hours are learnt
_USUAL = 0.4  # of the commonest place's count; rarer places in the week are accidents
_MOST_IN_A_MONTH = 6  # pentads
_DAY, _WEEK, _MONTH = (np.timedelta64(*span) for span in ((1, "D"), (7, "D"), (1, "M")))
_LAST_YEAR = 9999


def following(index: pd.Index, steps: int) -> pd.Index:
    """Where the labels tell no time, the positions that follow."""
    if isinstance(index, pd.RangeIndex):
        first = index[-1] + index.step
        return pd.RangeIndex(first, first + steps * index.step, index.step, name=index.name)
    if isinstance(index, pd.PeriodIndex):
        return pd.period_range(index[-1] + 1, periods=steps, name=index.name)
    if isinstance(index, pd.DatetimeIndex):
        try:
            return _dates(index, steps).rename(index.name)
        except (OverflowError, ValueError) as error:
            raise _too_far(index, steps) from error
    ordered = index.is_monotonic_increasing or index.is_monotonic_decreasing
    if index.dtype.kind not in "iufm" or not ordered:
        return pd.RangeIndex(len(index), len(index) + steps)
    values = np.asarray(index, np.int64 if index.dtype.kind in "iu" else None)
    gaps = np.diff(values)
    step = np.sort(gaps)[len(index) // 2 - 1]
    if index.dtype.kind == "f" and step:  # months written as 1950.08 and 1950.17 are rounded
        step = gaps[np.abs(gaps - step) < abs(step) / 4].mean()
    return pd.Index(values[-1] + step * np.arange(1, steps + 1), name=index.name)


def writable(times: pd.Index, record: pd.Index) -> pd.Index:
    """The same times, unless they pass the last date that Python can write."""
    if isinstance(times, pd.DatetimeIndex | pd.PeriodIndex) and times[-1:].year[0] > _LAST_YEAR:
        raise _too_far(record, len(times))
    return times


def _too_far(index: pd.Index, steps: int) -> InputError:
    return InputError(
        f"{steps:,} steps from {format_label(index[-1])} go beyond the last date that can be "
        "written. Ask for fewer, or give the series without its dates."
    )


def _dates(index: pd.DatetimeIndex, steps: int) -> pd.DatetimeIndex:
    if index.unit == "ns" and not index[-_RECENT:].nanosecond.any():
        # Nanoseconds reach only to 2262, so they are used only if they will do.
        dates = _dates(index.as_unit("us"), steps)
        return dates.as_unit("ns") if dates[-1:].year[0] < pd.Timestamp.max.year else dates
    local = index.tz_localize(None).to_numpy()
    step = np.sort(np.diff(local[-1000:]))[(min(len(local), 1000) - 1) // 2]
    found = _by_month(local, steps) if step > 4 * _DAY else None
    if found is None and index.freq is None and step > 0 * _DAY:
        found = _by_week(local, step, steps)
        found = _without_leap_days(local, step, steps) if found is None else found
    if found is None:
        frequency = index.freq or pd.DatetimeIndex(index[-_RECENT:], freq="infer").freq
        if frequency is not None and (index.freq is not None or index.tz is None):
            return pd.date_range(index[-1], periods=steps + 1, freq=frequency, unit=index.unit)[1:]
        if step < _DAY:  # days follow the local clock; shorter steps follow the true one
            return index[-1] + pd.TimedeltaIndex(step * np.arange(1, steps + 1))
        found = _near_month(local, step, steps)
    summer = np.ones(steps, bool)
    dates = pd.DatetimeIndex(found.astype(local.dtype))
    return dates.tz_localize(index.tz, ambiguous=summer, nonexistent="shift_forward")


def _by_month(local: np.ndarray, steps: int) -> np.ndarray | None:
    """Dates that fall on the same days of each month, of which the last may be one."""
    recent = local[-_RECENT:]
    months = recent.astype("M8[M]")
    if len(distinct := np.unique(months)) < 2:
        return None
    stride, before_end = int(np.median(np.diff(distinct).astype(int))), recent - (months + _MONTH)
    for at_end in before_end >= -_DAY, np.zeros(len(recent), bool):  # 28 February may be either
        early, late = np.unique((recent - months)[~at_end]), np.unique(before_end[at_end])
        count = len(early) + len(late)
        if count == round(len(recent) / len(distinct)) <= _MOST_IN_A_MONTH and all(
            early < 28 * _DAY
        ):
            later = (months[-1] + stride * np.arange(steps // count + 2) * _MONTH)[:, None]
            dates = np.hstack([later + early, later + _MONTH + late]).ravel()
            return np.asarray(dates[dates > local[-1]][:steps])
    return None


def _near_month(local: np.ndarray, step: np.timedelta64, steps: int) -> np.ndarray:
    """Dates that wander within their months stay in step with the months; others keep `step`."""
    stride, counts = round(step / _DAY / 30.44), np.arange(1, steps + 1)
    months = local[-_RECENT:].astype("M8[M]")
    if not stride or np.mean(np.diff(months).astype(int) == stride) < 0.9 or not step % _WEEK:
        return np.asarray(local[-1] + step * counts)
    into = np.sort(local[-_RECENT:] - months)[len(months) // 2]
    later = months[-1] + stride * counts * _MONTH
    return np.asarray(np.minimum(later + into, (later + _MONTH) - _DAY))


def _by_week(local: np.ndarray, step: np.timedelta64, steps: int) -> np.ndarray | None:
    """Trading days and opening hours. Holidays to come are not known."""
    recent = local[local > local[-1] - _RECENT_WEEKS * _WEEK]
    if step > _DAY or len(recent) < 3 or not keeps_business_hours(pd.DatetimeIndex(recent)):
        return None
    days = recent.astype("M8[D]")
    weekdays, clock = (_usual(each) for each in (np.unique(days).astype(int) % 7, recent - days))
    if step == _DAY or len(clock) * len(np.unique(days)) > 2 * len(recent):
        clock = recent[-1:] - days[-1]
        if step < _DAY:  # the times of day never repeat
            return None
    if days[-1] - days[0] < _WEEK:  # too short to have shown which days are closed
        weekdays = np.union1d(weekdays, [4, 5, 6, 0, 1])
    later = days[-1] + np.arange(7 * (steps // (len(clock) * len(weekdays)) + 2))
    dates = (later[np.isin(later.astype(int) % 7, weekdays), None] + clock).ravel()
    return np.asarray(dates[dates > local[-1]][:steps])


def _usual(places: np.ndarray) -> np.ndarray:
    distinct, counts = np.unique(places, return_counts=True)
    return np.asarray(distinct[counts >= _USUAL * counts.max()])


def _without_leap_days(local: np.ndarray, step: np.timedelta64, steps: int) -> np.ndarray | None:
    """For a record that skips every 29 February, and nothing else."""
    skips = np.flatnonzero(np.diff(local) != step)
    if step > _DAY or not len(skips) or _is_leap_day(local).any():
        return None
    if not _is_leap_day(local[skips] + step).all():
        return None
    dates = local[-1] + step * np.arange(1, steps + steps // 1000 + int(_DAY / step) + 2)
    return np.asarray(dates[~_is_leap_day(dates)][:steps])


def _is_leap_day(dates: np.ndarray) -> np.ndarray:
    index = pd.DatetimeIndex(dates)
    return np.asarray((index.month == 2) & (index.day == 29))
