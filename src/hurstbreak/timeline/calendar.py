"""The spacing of a time index, and the rows that are absent from a regular one."""

from typing import TypeVar

import numpy as np
import pandas as pd

from hurstbreak.numerics.types import Floats, Indices

Labelled = TypeVar("Labelled", pd.Series, pd.DataFrame)

_FEWEST_STEPS = 8  # fewer show no rhythm
_JITTER = 0.12  # of a step: months written as 1950.08 and 1950.17 stray by 0.08
_ON_THE_GRID = 0.95  # the share of steps that must be whole multiples of the usual one
_UNBROKEN = 0.35  # with fewer single steps than this, the rows are events and not a record
_MOST_GROWTH = 10  # past this there is too little record left to call the rest gaps
_RARELY_OPEN = 0.2  # a weekday or an hour with under this share of the busiest one's rows is shut
_ENOUGH_CYCLES = 10  # weeks or days, after which an empty place in them is no accident
_DAY, _HOUR = np.timedelta64(1, "D"), np.timedelta64(1, "h")
_SHORTEST_MONTH = 28
_PIECE = 2**15


def ticks_of(index: pd.Index) -> np.ndarray:
    """Times as plain numbers, in the index's own unit."""
    return np.asarray(index.asi8 if index.dtype.kind in "Mm" else index.to_numpy())


def is_even(ticks: np.ndarray) -> bool:
    """Whether all steps are the same. Taken in pieces, they stay in the processor's cache."""
    pieces = (ticks[at : at + _PIECE + 1] for at in range(0, len(ticks) - 1, _PIECE))
    return not any(np.count_nonzero(p[1:] - p[:-1] != ticks[1] - ticks[0]) for p in pieces)


def steps_of(index: pd.Index) -> Floats | None:
    """Differences between labels, in days for dates. None if labels are not times or numbers."""
    if isinstance(index, pd.DatetimeIndex):
        stamps = index.tz_convert(None) if index.tz else index
        return np.asarray(np.diff(stamps.to_numpy()) / _DAY)
    return np.diff(index.to_numpy(float)) if index.dtype.kind in "iuf" else None


def with_absent_rows(rows: Labelled) -> Labelled:
    """Insert NaN where a regular calendar skips times, since closing up shifts every lag.

    The rows must be in order. Trading calendars, which skip nights or weekends by design, are
    left as they are.
    """
    index = rows.index
    if len(index) <= _FEWEST_STEPS or index.dtype.kind not in "iufMm":
        return rows
    if isinstance(index, pd.RangeIndex):
        return rows
    dated = index.dtype.kind in "Mm"
    ticks = ticks_of(index)
    if is_even(ticks):
        return rows
    steps = np.diff(ticks)
    if steps.max() < 1.5 * steps.min() or not steps.min() >= 0 or not 0 < steps.max() < np.inf:
        return rows
    if isinstance(index, pd.DatetimeIndex):
        found = _full_calendar(index)
    elif (grid := _grid(ticks)) is not None and not skips_by_design(ticks):
        found = grid[0], pd.Index(grid[1].view(index.dtype) if dated else grid[1])
    else:
        found = None
    if found is None or len(found[1]) == len(index):
        return rows
    places, full = found
    return rows.set_axis(places).reindex(range(len(full))).set_axis(full.rename(index.name))


def without_closed_days(rows: Labelled, empty: np.ndarray) -> Labelled:
    """Drop the empty rows of weekdays that never hold a value: a market's weekends are no gaps."""
    index = rows.index
    if not isinstance(index, pd.DatetimeIndex) or len(index) < 3 * 7:
        return rows
    if not empty.any() or empty.all():
        return rows
    weekday = np.asarray(index.day_of_week)
    held = np.bincount(weekday[~empty], minlength=7)
    closed = held < _RARELY_OPEN * held.max()
    idle = empty & closed[weekday]
    weeks = len(np.unique(index[~empty].tz_localize(None).to_numpy().astype("M8[W]")))
    by_design = weeks >= _ENOUGH_CYCLES or (weeks >= 3 and idle.sum() > 0.8 * empty.sum())
    return rows[~idle] if by_design and closed.sum() <= 3 else rows


def keeps_business_hours(local: pd.DatetimeIndex) -> bool:
    """Whether the same weekdays, or the same hours of the day, are always left out."""
    stamps = local.to_numpy()
    steps = np.diff(stamps) / _DAY
    step, span = _usual_step(steps), float(steps.sum())
    if step > 1.5:
        return False
    days = stamps.astype("M8[D]")
    slots = int(1.001 / max(step, _HOUR / _DAY))
    cycles = [(days.astype(np.int64) % 7, 7, 7.0)]
    if slots > 1:
        cycles.append((((stamps - days) / _DAY * slots).astype(int), slots, 1.0))
    covered = len(stamps) * step
    open_share, certain = 1.0, False
    for places, count, length in cycles:
        if span > length:
            share = _open_share(places, count)
            open_share *= share
            certain |= share < 1 and covered / share >= _ENOUGH_CYCLES * length
    # In a short record, the shut places must account for most of what is absent.
    return certain or (open_share < 1 and (1 - open_share) * span > 0.6 * (span - covered))


def _open_share(places: Indices, count: int) -> float:
    held = np.bincount(places, minlength=count)
    return float(np.mean(held >= _RARELY_OPEN * np.quantile(held, 0.9)))


def skips_by_design(ticks: np.ndarray) -> bool:
    """Day numbers without weekends, and codes such as 1059, 1100 for the time of day."""
    if ticks.dtype.kind == "f" or _usual_step(np.diff(ticks)) != 1:
        return False
    return any(
        len(ticks) >= _ENOUGH_CYCLES * cycle / 2
        and _open_share((ticks % cycle).astype(int), cycle) < 0.9
        for cycle in (7, 100)
    )


def _full_calendar(index: pd.DatetimeIndex) -> tuple[Indices, pd.DatetimeIndex] | None:
    local = index.tz_localize(None)
    instants = index.tz_convert(None) if index.tz else index
    step = _usual_step(np.diff(instants.to_numpy()) / _DAY)
    if keeps_business_hours(local):
        return None
    # Days and months follow the local clock; shorter steps follow the true one.
    stamps = (local if step > 0.9 else instants).to_numpy()
    grid = _monthly_grid(stamps) if step >= _SHORTEST_MONTH else None
    if (grid := grid or _grid(stamps.view(np.int64))) is None:
        return None
    places, full = grid[0], pd.DatetimeIndex(grid[1].view(stamps.dtype))
    if index.tz is not None and step > 0.9:
        summer = np.ones(len(full), bool)
        full = full.tz_localize(index.tz, ambiguous=summer, nonexistent="shift_forward")
    elif index.tz is not None:
        full = full.tz_localize("UTC").tz_convert(index.tz)
    return _without_leap_days(places, full) if step < 1.5 else (places, full)


def _without_leap_days(places: Indices, full: pd.DatetimeIndex) -> tuple[Indices, pd.DatetimeIndex]:
    """Climate models and some archives have no 29 February."""
    leap = np.asarray((full.month == 2) & (full.day == 29))
    only_those = len(places) + leap.sum() == len(full)
    if leap[places].any() or not (only_those or full[leap].year.nunique() >= _FEWEST_STEPS):
        return places, full
    return places - np.cumsum(leap)[places], full[~leap]


def _monthly_grid(stamps: np.ndarray) -> tuple[Indices, np.ndarray] | None:
    months = stamps.astype("M8[M]")
    if np.diff(months).astype(int).min() < 1 or (grid := _grid(months.view(np.int64))) is None:
        return None
    places, full = grid[0], grid[1].view("M8[M]")
    one_month = np.timedelta64(1, "M")
    into_month = np.sort(stamps - months)[len(stamps) // 2]
    last_days = (full + one_month).astype(stamps.dtype) - _DAY
    at_the_end = into_month >= _SHORTEST_MONTH * _DAY
    dates = last_days if at_the_end else full.astype(stamps.dtype) + into_month
    dates[places] = stamps
    return places, dates


def _grid(ticks: np.ndarray) -> tuple[Indices, np.ndarray] | None:
    """Each tick's place on a regular grid, and the grid, which keeps the ticks as they are."""
    steps = np.diff(ticks)
    if not (usual := _usual_step(steps)) > 0:
        return None
    multiples = steps / usual
    if multiples.sum() > _MOST_GROWTH * len(ticks):
        return None
    counts = np.maximum(np.round(multiples), 1).astype(np.int64)
    on_the_grid = np.abs(multiples - counts) <= _JITTER
    if on_the_grid.mean() < _ON_THE_GRID or np.mean(counts == 1) < _UNBROKEN:
        return None
    places = np.concatenate([[0], np.cumsum(counts)])
    before = np.repeat(np.arange(len(steps)), counts)
    strides = steps / counts if ticks.dtype.kind == "f" else steps.astype(np.int64) // counts
    full = ticks[before] + ((np.arange(places[-1]) - places[before]) * strides[before]).astype(
        ticks.dtype
    )
    return places, np.append(full, ticks[-1])


def _usual_step(steps: np.ndarray) -> float:
    """The length of a single step, however many are longer."""
    forward = steps[steps > 0]
    if not len(forward):
        return 0.0
    low = np.quantile(forward, 0.2, method="lower")
    single = forward[(forward > 0.6 * low) & (forward < 1.5 * low)]
    return float(low if np.mean(single == low) > 0.9 else single.mean())
