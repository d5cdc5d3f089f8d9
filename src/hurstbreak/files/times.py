"""Which columns of a table tell the time."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from hurstbreak.core.text import counted
from hurstbreak.files import names
from hurstbreak.files.parts import (
    COLUMNS_SEARCHED,
    LEAST_DAY,
    Timeline,
    from_calendar_parts,
    successive_weeks,
    with_time_of_day,
)
from hurstbreak.files.time_cells import are_spans_of_years, as_floats
from hurstbreak.numerics.types import Floats
from hurstbreak.timeline.coded import are_years, coded_dates, counted_dates, evenest_dates
from hurstbreak.timeline.dates import CLOCK, mostly_times, parse_dates
from hurstbreak.timeline.order import only_rises
from hurstbreak.timeline.zones import without_needless_zone

_SAMPLE = 40
_LEADING = 4  # an unnamed time stands among the first few columns
_OUT_OF_ORDER = 0.03  # the share of steps that may run against the rest
_LEAST_CODE = 170_000  # January 1700 is 170001
_FEWEST_ARRIVALS = 30
_COARSER = (re.compile(r"\d{4}"), re.compile(r"\d{4}[ -]?[QHS]\d|[QH]\d[ -]\d{4}"))
_YEAR_AND_NUMBER = re.compile(r"(\d{4})[-/_ ](\d\d?)")
_UNKNOWN_DAY = r"[12]\d{3}-\d\d-00"
_BOOKKEEPING = re.compile(r"\b(updated?|created|modified|retrieved|published|realtime|release)")


def find_timeline(cells: pd.DataFrame, dayfirst: bool | None) -> Timeline | None:
    """The first dates in the table, unless others tell far more of its rows apart."""
    best, distinct = None, 0
    for timeline in _calendars(cells, dayfirst):
        if only_rises(timeline.index):
            return timeline if best is None or len(cells) > 2 * distinct else best
        timeline = with_time_of_day(cells, timeline)
        if (count := timeline.index.nunique()) > 2 * distinct:
            best, distinct = timeline, count
        if 2 * distinct >= len(cells):
            break
    if best is not None and (distinct > 1 or len(cells) == 1):
        return best
    numbered = _from_numbers(cells)
    dated = numbered is not None and isinstance(numbered.index, pd.DatetimeIndex)
    if not dated and (timed := _within_one_day(cells)) is not None:
        return timed
    return with_time_of_day(cells, numbered) if numbered else best


def _within_one_day(cells: pd.DataFrame) -> Timeline | None:
    """A date such as 20020320 that never changes is known for one by the clock beside it."""
    for name in cells.columns[:_LEADING]:
        column = cells[name]
        if column.dtype.kind == "i" and LEAST_DAY < column.iloc[0] == column.iloc[-1]:
            day = coded_dates(as_floats(column))
            if day is not None and (timed := with_time_of_day(cells, Timeline(day, [name]))):
                return timed if len(timed.columns) > 1 else None
    return None


def _counts_evenly(values: Floats) -> bool:
    """Row numbers, years and decimal dates rise or fall in nearly equal steps."""
    for part in (values[:50], values):
        steps = np.diff(part[np.isfinite(part)])
        if not len(steps) or not (usual := np.median(steps)):
            return False
        even = np.abs(steps / usual - 1) < 0.12
        if (steps * usual < 0).mean() > _OUT_OF_ORDER or even.mean() < 0.75:
            return False
    return True


def _calendars(cells: pd.DataFrame, dayfirst: bool | None) -> Iterator[Timeline]:
    columns = list(cells.columns[:COLUMNS_SEARCHED])
    aside = [name for name in columns if _BOOKKEEPING.search(names.bare(name))]
    found = False
    for name in (name for name in columns if name not in aside):
        if (timeline := _from_dates(name, cells[name], dayfirst)) is not None:
            found = True
            yield timeline
    if (timeline := from_calendar_parts(cells)) is not None:
        found = True
        yield timeline
    for name in aside if not found and not any(names.is_part(n, "year") for n in columns) else ():
        if (timeline := _from_dates(name, cells[name], dayfirst)) is not None:
            yield timeline


def _from_dates(name: str, column: pd.Series, dayfirst: bool | None) -> Timeline | None:
    if column.dtype.kind == "M":
        index = without_needless_zone(pd.DatetimeIndex(column))
        return Timeline(index, [name]) if 2 * column.count() > len(column) else None
    if column.dtype.kind != "O":
        return None
    some = column.iloc[:: 1 + len(column) // _SAMPLE]
    sample = [str(cell).strip() for cell in some.dropna()]
    if 2 * len(sample) <= len(some) or all(map(CLOCK.fullmatch, sample)):
        return None
    if are_spans_of_years(sample):
        return None
    if all(map(_YEAR_AND_NUMBER.fullmatch, sample)) and (weeks := _from_weeks(name, column)):
        return weeks
    if not mostly_times(sample):
        return None
    dates, cautions = parse_dates(column, dayfirst)
    timeline = Timeline(dates, [name], cautions)
    if dates.hasnans and (rough := _with_unknown_days(timeline, column, dayfirst)) is not None:
        return rough
    return _finest(timeline, column) if dates.hasnans or not dates.is_unique else timeline


def _with_unknown_days(
    timeline: Timeline, column: pd.Series, dayfirst: bool | None
) -> Timeline | None:
    """An old flood is dated 1889-06-00 or 1889-00-00 where its day or month is not known."""
    rough = column.astype(str).str.fullmatch(_UNKNOWN_DAY).to_numpy(bool, na_value=False)
    if not rough.any():
        return None
    firsts = column.mask(rough, column[rough].astype(str).str.replace("-00", "-01"))
    dates, cautions = parse_dates(firsts, dayfirst)
    if dates[rough].isin(timeline.index.dropna()).any():  # a month's total among its days
        return None
    note = (
        f"Took an unknown day or month as the first, in {counted(int(rough.sum()), 'date')} such "
        f"as {column[rough].iloc[0]!r}."
    )
    return Timeline(dates, timeline.columns, [*cautions, note])


def _with_totals(name: str, values: Floats) -> Timeline | None:
    """200113, after 200112, stands for the whole of 2001."""
    totals = (values > _LEAST_CODE) & (values < 1e6) & (values % 100 == 13)
    if not 0 < totals.sum() < len(values) / 6 or (values[~totals] % 100 > 12).any():
        return None
    if (dates := coded_dates(np.where(totals, np.nan, values))) is None:
        return None
    rows = counted(int(totals.sum()), "row")
    note = f"Left out {rows} numbered as month 13, which stand for the whole year."
    return Timeline(dates, [name], [note], totals)


def _from_weeks(name: str, column: pd.Series) -> Timeline | None:
    """2014-07 is a week if the numbers run on to 52, or past 13 under the name of a week."""
    year, week = column.astype(str).str.extract(_YEAR_AND_NUMBER).to_numpy(float, na_value=np.nan).T
    most = np.nanmax(week)
    weekly = most in (52, 53) or (most > 13 and names.is_part(name, "week"))
    return Timeline(successive_weeks(year, week), [name]) if weekly else None


def _finest(timeline: Timeline, column: pd.Series) -> Timeline:
    """Years and quarters listed in one column with their months are other series."""
    codes, unique = pd.factorize(column)
    spelt = [str(cell).strip() for cell in unique]
    levels = [next((i for i, p in enumerate(_COARSER) if p.fullmatch(c)), 2) for c in spelt]
    level = np.array([*levels, 2])[codes]
    coarser = level < np.bincount(level).argmax()
    if not coarser.any():
        return timeline
    note = (
        f"Left out {counted(int(coarser.sum()), 'row')} for longer periods than the rest, such as "
        f"{str(column.iloc[int(coarser.argmax())])!r}."
    )
    return replace(timeline, surplus=coarser, cautions=[*timeline.cautions, note])


def _from_numbers(cells: pd.DataFrame) -> Timeline | None:
    """Dates written as numbers come first, then years, then any other axis."""
    if cells.shape[1] < 2:
        return None
    named = [name for name in cells.columns[:COLUMNS_SEARCHED] if names.is_time(name)]
    leading = [name for name in cells.columns[:-1][:_LEADING] if name not in named]
    found: list[tuple[int, Timeline]] = []
    for name in [*named, *leading]:
        values = as_floats(cells[name])
        known = values[np.isfinite(values)]
        if len(known) < max(2, (0.7 if name in named else 0.9) * len(values)):
            continue
        falling, rising = np.mean(known[1:] < known[:-1]), np.mean(known[1:] > known[:-1])
        one_way = min(falling, rising) < _OUT_OF_ORDER and falling + rising > 0
        ordered = one_way and max(falling, rising) > 0.5
        first = name == cells.columns[0]
        if one_way or name in named:
            if (months := _with_totals(name, values)) is not None:
                return months
            dates = _as_dates(values, name, name in named, bool(first and ordered))
            if dates is not None:
                return Timeline(dates, [name])
        whole = _are_integers(known)
        # Years repeat, or start again, where several series share a file.
        by_values = are_years(known) and whole and np.mean(np.abs(np.diff(known)) == 1) > 0.75
        years = (names.is_part(name, "year") and falling + rising > 0) or by_values
        arrivals = names.is_unnamed(name) and not falling and len(known) >= _FEWEST_ARRIVALS
        restarts = names.says_time(name) and _restarts(known)
        called = name in named or names.is_position(name)
        axis = ordered and (called or (first and (arrivals or _counts_evenly(known))))
        if years or axis or restarts:
            index = pd.Index(
                values.astype(np.int64) if whole and len(known) == len(values) else values
            )
            found.append((0 if years else 1, Timeline(index, [name])))
    return min(found, key=lambda each: each[0])[1] if found else _from_digits(cells, leading)


def _from_digits(cells: pd.DataFrame, tried: list[str]) -> Timeline | None:
    """Six digits or more that spell or count dates in order are the time, wherever they stand."""
    for name in cells.columns[:COLUMNS_SEARCHED]:
        column = cells[name]
        if name in tried or column.dtype.kind not in "iufO" or names.is_identifier(name):
            continue
        opening = as_floats(column.iloc[:_SAMPLE])
        if _are_integers(opening) and opening.min() > _LEAST_CODE and np.ptp(opening):
            steps = np.sign(np.diff(opening))
            one_way = abs(steps.sum()) == np.abs(steps).sum()
            dates = coded_dates(as_floats(column)) if one_way else None
            if dates is None and names.is_unnamed(name) and _counts_evenly(as_floats(column)):
                dates = counted_dates(as_floats(column), days_too=False)
            if dates is not None:
                return Timeline(dates, [name])
    return None


def _are_integers(values: Floats) -> bool:
    return bool((np.abs(values) < 2**53).all() and (values == np.round(values)).all())


def _restarts(known: Floats) -> bool:
    """Times that repeat in step, as they do when several series share a file row by row."""
    steps = np.diff(known)
    return bool((steps >= 0).all() and len(np.unique(known)) >= _FEWEST_ARRIVALS)


def _as_dates(values: Floats, name: str, named: bool, opens_rows: bool) -> pd.DatetimeIndex | None:
    dates = coded_dates(values)
    if names.says_time(name) or opens_rows:
        dates = evenest_dates(values, dates)
    if dates is not None and (named or opens_rows or not names.is_identifier(name)):
        return dates
    if named or (opens_rows and (names.is_unnamed(name) or len(name) <= 2)):
        return counted_dates(values, days_too="date" in names.bare(name))
    return None
