"""Times that are split over columns: year, month, day, hour and so on."""

import functools
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from hurstbreak.core.text import counted
from hurstbreak.files import names
from hurstbreak.files.impostors import goes_round
from hurstbreak.files.time_cells import (
    ROMAN,
    are_spans_of_years,
    as_floats,
    counted_clock,
    time_of_day,
)
from hurstbreak.files.water_years import calendar_years
from hurstbreak.numerics.types import Floats
from hurstbreak.timeline import dates
from hurstbreak.timeline.coded import are_years, coded_dates
from hurstbreak.timeline.words import plain

COLUMNS_SEARCHED = 30
LEAST_DAY = 17_000_000  # 1 January 1700 is 17000101
# Each part's least and greatest value, and what it must reach to be known by its values alone.
_RANGES = {
    "month": (1, 13, 12),
    "quarter": (1, 5, 4),
    "week": (1, 53, 52),
    "yearday": (1, 366, 54),
    "day": (1, 31, 28),
    "hour": (0, 24, 18),
    "minute": (0, 59, 30),
    "second": (0, 60, 30),
}
_NEARLY_ALL = 0.98
_SHARED = 0.4  # if more neighbouring rows than this share a time, a finer part is wanted
_NEIGHBOURS = 4
_INITIALS = {"q": "quarter", "m": "month", "w": "week"}
_JUDGED = 3000
_HALF_DAYS = {"am": 0, "a m": 0, "pm": 12, "p m": 12}
_FINER: dict[str, Callable[[Floats, Floats], pd.DatetimeIndex]] = {
    "month": dates.from_parts,
    "yearday": lambda year, day: dates.later(
        dates.from_parts(year), (day - 1) * dates.SECONDS_A_DAY
    ),
    "week": lambda year, week: successive_weeks(year, week),
    "quarter": lambda year, quarter: dates.from_parts(year, 3 * quarter - 2),
}


@dataclass(frozen=True)
class Timeline:
    """A label for each row, missing where it cannot be read, and the columns it came from."""

    index: pd.Index
    columns: list[str]
    cautions: list[str] = field(default_factory=list)
    surplus: np.ndarray | None = None
    """Rows that are no part of the series, such as a year's total."""


def from_calendar_parts(cells: pd.DataFrame) -> Timeline | None:
    """A year and its month, day, quarter or week, known by their names or by their values."""
    if (found := _year_column(cells)) is None:
        return None
    name, year = found
    timeline = Timeline(dates.from_parts(year), [name])
    spans = are_spans_of_years([str(cell) for cell in cells[name].iloc[:_JUDGED].dropna().unique()])

    def build(part: str, within: Floats) -> pd.DatetimeIndex:
        return _FINER[part](calendar_years(year, within, part, spans=spans), within)

    for by_name in (True, False):
        if not by_name and (counted_parts := _parts_of_year(cells, timeline, year)) is not None:
            return counted_parts
        fitting = []
        for part in _FINER:
            within = _extended(cells, timeline, part, functools.partial(build, part), by_name)
            if within is None:
                continue
            fitting.append((within, part))
            # Without a name, a part next to the year has the best claim.
            column = within[0].columns[-1]
            if not names.is_unnamed(column) or _follows(cells, timeline, column):
                return _down_to_days(cells, *within, year, part, spans)
        if fitting:
            return _down_to_days(cells, *fitting[0][0], year, fitting[0][1], spans)
    return None


def _parts_of_year(cells: pd.DataFrame, years: Timeline, year: Floats) -> Timeline | None:
    """A count that starts again each year after 24 half months, 36 dekads or 73 pentads."""
    place = cells.columns.get_loc(years.columns[-1]) + 1
    if place >= cells.shape[1] - 1 or not (ends := np.diff(year) == 1).any():
        return None
    count = as_floats(cells.iloc[:, place])
    most = count.max()
    if most not in (24, 36, 73) or (count[:-1][ends] != most).any() or (count[1:][ends] != 1).any():
        return None
    month, part = np.divmod(count - 1, most // 12)
    index = dates.from_parts(year, month + 1, 1 + part * 360 / most)
    if most == 73:
        index = dates.later(years.index, 5 * (count - 1) * dates.SECONDS_A_DAY)
    return Timeline(index, [*years.columns, cells.columns[place]])


def with_time_of_day(cells: pd.DataFrame, timeline: Timeline) -> Timeline:
    """Add the clock, and the column that says AM or PM."""
    timed = _with_clock(cells, timeline)
    for name in _unused(cells, timed) if timed is not timeline else ():
        if cells[name].dtype.kind == "O" and plain(str(cells[name].iloc[0])) in _HALF_DAYS:
            halves = cells[name].map(lambda cell: _HALF_DAYS.get(plain(str(cell)), np.nan))
            hours = timed.index.hour.to_numpy(float)
            shift = 3600 * (hours % 12 + halves.to_numpy(float) - hours)
            if halves.notna().all() and np.nanmax(hours) <= 12:
                index = dates.later(timed.index, shift)
                return replace(timed, index=index, columns=[*timed.columns, name])
    return timed


def _with_clock(cells: pd.DataFrame, timeline: Timeline) -> Timeline:
    """Add a clock, or hours and minutes, for as long as rows share their time."""
    if not isinstance(timeline.index, pd.DatetimeIndex) or timeline.index.is_unique:
        return timeline
    start = timeline.index
    for name in _unused(cells, timeline) if start.tz is None else ():
        if (clock := _clock(cells, timeline, name)) is not None:
            index = dates.later(start, clock)
            if index.nunique() > start.nunique() and (start.dropna().hour == 0).all():
                return replace(timeline, index=index, columns=[*timeline.columns, name])
    for part, seconds in (("hour", 3600), ("minute", 60), ("second", 1)):
        build = _adding(timeline.index, seconds)
        found = _extended(cells, timeline, part, build, True)
        if (found := found or _extended(cells, timeline, part, build, False)) is None:
            return _with_fixed_minute(cells, timeline) if part == "minute" else timeline
        timeline = found[0]
    return timeline


def _with_fixed_minute(cells: pd.DataFrame, timeline: Timeline) -> Timeline:
    """Hourly readings may all be taken at ten to the hour."""
    for name in _unused(cells, timeline)[:-1]:
        if _follows(cells, timeline, name) and names.may_be_part(name, "minute"):
            minutes = as_floats(cells[name])
            if np.ptp(minutes) == 0 and minutes[0] in range(60):
                index = dates.later(timeline.index, 60 * minutes)
                return replace(timeline, index=index, columns=[*timeline.columns, name])
    return timeline


def _year_column(cells: pd.DataFrame) -> tuple[str, Floats] | None:
    columns = list(cells.columns[:COLUMNS_SEARCHED]) if cells.shape[1] > 2 else []
    named = [name for name in columns if names.is_part(name, "year")]
    named.sort(key=lambda name: len(names.bare(name).split()))
    for name in [*named, *columns[: 2 * _NEIGHBOURS]]:
        if name not in named and _spells_days(cells[name]):
            return None  # a later number, such as a GPS week of 1145, only looks like a year
        if name not in named and not _could_be_years(cells[name]):
            continue
        year = as_floats(cells[name])
        known = year[np.isfinite(year)]
        if not len(known) or (known % 1).any():
            continue
        if name in named and len(known) < len(year) / 2:  # written only where it changes
            year = pd.Series(year).ffill().to_numpy()
        if name in named and known.min() >= 0 and known.max() < 100:
            year = year.copy()
            year[np.isfinite(year)] = dates.with_century(
                year[np.isfinite(year)], np.ones(np.isfinite(year).sum(), bool)
            )
        if name in named or (are_years(known) and np.mean(np.abs(np.diff(known)) <= 1) > 0.9):
            return name, year
    return None


def _spells_days(column: pd.Series) -> bool:
    if column.dtype.kind != "i" or column.iloc[0] < LEAST_DAY:
        return False
    ends = column.iloc[[0, len(column) // 2, -1]].to_numpy(float)
    return bool(np.ptp(ends)) and coded_dates(ends) is not None


def _could_be_years(column: pd.Series) -> bool:
    opening = as_floats(column.iloc[:12])
    return are_years(opening[np.isfinite(opening)]) and bool((np.diff(opening) == 0).any())


def _down_to_days(
    cells: pd.DataFrame, timeline: Timeline, within: Floats, year: Floats, part: str, spans: bool
) -> Timeline:
    named, year = year, calendar_years(year, within, part, spans=spans)
    if (year < named).any():
        note = (
            f"The years in {timeline.columns[0]!r} do not start in January. Took each to be named "
            "for the year in which it ends, as a water year is."
        )
        timeline = replace(timeline, cautions=[*timeline.cautions, note])
    surplus = within == _RANGES[part][1] if part in ("month", "quarter") else None
    what = f"numbered as {part} {_RANGES[part][1]}, which stand for the whole year"
    for by_name in (True, False) if part == "month" else ():
        found = _extended(
            cells, timeline, "day", lambda day: dates.from_parts(year, within, day), by_name
        )
        if found is not None:
            surplus = np.asarray(found[0].index.isna() & timeline.index.notna()) & (found[1] > 28)
            timeline, what = found[0], "for days that no calendar has, such as 30 February"
            break
    if surplus is not None and surplus.any():
        note = f"Left out {counted(int(surplus.sum()), 'row')} {what}."
        timeline = replace(timeline, surplus=surplus, cautions=[*timeline.cautions, note])
    return timeline


def _extended(
    cells: pd.DataFrame,
    timeline: Timeline,
    part: str,
    build: Callable[[Floats], pd.DatetimeIndex],
    by_name: bool,
) -> tuple[Timeline, Floats] | None:
    """The timeline with one more part, and that part's values."""
    least, most, reach = _RANGES[part]
    ticks = timeline.index.asi8
    if not by_name and (len(ticks) < 2 or np.mean(ticks[1:] == ticks[:-1]) < _SHARED):
        return None
    for name in _candidates(cells, timeline, part, by_name):
        values = as_floats(cells[name])
        known = values[np.isfinite(values)]
        fits = (
            (known >= least) & (known <= most) & ((known % 1 == 0) | (by_name and part == "hour"))
        )
        if len(known) < 0.8 * len(values) or fits.mean() < _NEARLY_ALL:
            continue
        if not by_name and _part_shown(name, cells[name], known) not in (None, part):
            continue
        index, cautions = build(values), timeline.cautions
        if not by_name:
            hinted = names.may_be_part(name, part) or cells[name].dtype.kind == "O"
            single = timeline.index.nunique() == 1
            likely = hinted or (single and names.is_unnamed(name))
            # A record within one month has a month that never changes.
            stays = single and likely and np.ptp(known) == 0 and _follows(cells, timeline, name)
            stays |= part == "month" and _each_from_its_year(values, ticks)
            if not (stays or ((likely or known.max() >= reach) and _refines(index, timeline))):
                continue
            if not hinted and not names.is_unnamed(name):
                cautions = [*cautions, f"Took {name!r}, from its values, as the {part}."]
        columns = [*timeline.columns, name]
        return replace(timeline, index=index, columns=columns, cautions=cautions), values
    return None


def _each_from_its_year(months: Floats, years: np.ndarray) -> bool:
    """A typical year is put together from the months of different years."""
    steps, new_year = np.diff(months), np.diff(years) != 0
    in_turn = months[0] == 1 and bool(np.isin(steps, (0, 1)).all())
    return bool(in_turn and 2 < new_year.sum() < 12 and (steps[new_year] == 1).all())


def _part_shown(name: str, column: pd.Series, known: Floats) -> str | None:
    """Q1 is a quarter, and so are periods that stop at the fourth, or at a fifth for the year."""
    spelt = plain(str(column.dropna().iloc[0]))
    if column.dtype.kind == "O" and spelt not in ROMAN and not spelt[-1:].isdecimal():
        return "quarter" if "q" in spelt else "month"
    if spelt[:1] in _INITIALS:
        return _INITIALS[spelt[0]]
    short = known.max() in (4, 5) and known.min() == 1 and len(known) > 5
    return "quarter" if short and (names.bare(name) == "period" or spelt in ROMAN) else None


def _candidates(cells: pd.DataFrame, timeline: Timeline, part: str, by_name: bool) -> Iterator[str]:
    unused = _unused(cells, timeline)
    if by_name:
        yield from (name for name in unused if names.is_part(name, part))
    elif len(unused) > 1:  # one must be left for the values
        last = cells.columns.get_loc(timeline.columns[-1])
        distance = {name: cells.columns.get_loc(name) - last for name in unused}
        for name in sorted(unused, key=lambda n: (abs(distance[n]), distance[n] < 0)):
            guessable = abs(distance[name]) <= _NEIGHBOURS and not names.is_identifier(name)
            other_part = any(names.is_part(name, other) for other in names.PARTS)
            below_a_day = part in ("minute", "second") and not names.is_unnamed(name)
            if names.may_be_part(name, part) or (guessable and not other_part and not below_a_day):
                yield name


def _unused(cells: pd.DataFrame, timeline: Timeline) -> list[str]:
    return [name for name in cells.columns[:COLUMNS_SEARCHED] if name not in timeline.columns]


def _follows(cells: pd.DataFrame, timeline: Timeline, name: str) -> bool:
    return bool(cells.columns.get_loc(name) == cells.columns.get_loc(timeline.columns[-1]) + 1)


def _refines(index: pd.DatetimeIndex, coarse: Timeline) -> bool:
    """Whether the rows that shared a time now follow one another, and the order still holds."""
    real = np.asarray(index.notna() & coarse.index.notna())
    steps, before = np.diff(index.asi8[real]), np.diff(coarse.index.asi8[real])
    rising, falling = np.sum(steps[before == 0] > 0), np.sum(steps[before == 0] < 0)
    return bool(real.mean() > 0.7 and min(rising, falling) < 0.02 * max(rising, falling))


def _adding(start: pd.DatetimeIndex, seconds: int) -> Callable[[Floats], pd.DatetimeIndex]:
    return lambda values: dates.later(start, values * seconds)


def successive_weeks(year: Floats, week: Floats) -> pd.DatetimeIndex:
    """Calendars differ on which years have 53 weeks, so successive weeks stay 7 days apart."""
    mondays = dates.from_weeks(year, week)
    new_year = (np.diff(year) == 1) & (week[1:] == 1) & (week[:-1] >= 52)
    slips = np.where(new_year, 7 - np.diff(mondays.to_numpy()) / np.timedelta64(1, "D"), 0)
    drift = np.concatenate([[0], np.cumsum(slips)])
    in_order = (np.diff(year) >= 0).all() and np.abs(drift).max() <= 7
    return dates.later(mondays, drift * dates.SECONDS_A_DAY) if in_order else mondays


def _clock(cells: pd.DataFrame, days: Timeline, name: str) -> Floats | None:
    """Seconds since midnight, if the column's name or its values show it to be a clock."""
    column = cells[name]
    word = re.search(r"\b(time|hour|hhmm|hrmn|period|interval)\b", names.bare(name))
    if column.dtype.kind not in "iuf":
        if (clock := time_of_day(column)) is not None or column.dtype.kind != "O":
            return clock
        column = pd.Series(as_floats(column))  # beside decimal commas, whole numbers are text
    if (
        word
        and word[1] not in ("period", "interval")
        and (clock := time_of_day(column)) is not None
    ):
        return clock
    values = as_floats(column)
    if not (np.isfinite(values).all() and values.min() >= 0):
        return None
    follows = _follows(cells, days, name) and name != cells.columns[-1]
    counts = goes_round(values[:_JUDGED], np.arange(min(len(values), _JUDGED)))
    if not (counts or (follows and names.is_unnamed(name))) or not (word or follows):
        return None
    clock = time_of_day(column)
    if clock is None and counts:
        clock = counted_clock(values)
    return clock if clock is not None and _refines(dates.later(days.index, clock), days) else None
