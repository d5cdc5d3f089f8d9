"""Dates in their usual spellings. The whole column settles what one cell leaves open."""

import datetime
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from hurstbreak.numerics.types import Floats
from hurstbreak.timeline.words import MONTH_NUMBERS, plain
from hurstbreak.timeline.zones import from_offsets

SECONDS_A_DAY = 86_400
CLOCK = re.compile(
    r"(?:^|[T\s,_]+)(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*(?:([AaPp])\.?[Mm]\.?)?"
    r"\s*(?:Z|[A-Z]{3,4})? ?(?:([+-])(\d\d):?(\d\d)?)?(?: ?[(\[][\w/ ]+[)\]])?$"
)
_NUMERIC = re.compile(r"(\d{1,4})([-/.]) ?(\d{1,2})\2 ?(\d{1,4})\.?|(\d{1,4})[-/:](\d{1,4})")
_PERIOD = re.compile(r"(\d{4}) ?([qmwhs]) ?(\d\d?)|([qh])(\d) (\d{4})")
_FISCAL = re.compile(r"(?:([1-4])([qh])|([qh])([1-4]) ) ?(\d\d|\d{4})")  # 1Q90, Q1 '90
_LOGGED = re.compile(r"^\[?(\d\d/[A-Za-z]{3}/\d{4}):([^\]]+)\]?$")  # by a web server
_MONTHS_IN = {"m": 1, "q": 3, "h": 6, "s": 6}
_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?([+-]\d\d:\d\d)?)?")
_OFFSET_LENGTH = len("+01:00")
# The end of a span, "... - 01.01.2024 01:00", and an hour without minutes, "2024-01-01T05".
_END_OF_SPAN = re.compile(r"(?<=\S{4})(?: [-–] | to |/(?=\d{4}-))\d[^a-z]{4,}$")
_BARE_HOUR = re.compile(r"^(\d{4}-\d\d-\d\d|\d{8})[T :](\d\d)(\d\d)?(\d\d)?Z?$")
_DOTTED_CLOCK = re.compile(r"^(\S{6,10}) (\d\d?)\.(\d\d)(?:\.(\d\d))?$")
_SEPARATOR = re.compile(r"[;|\t]")
_LONGEST_DATE = 40
_MOST_SECONDS = 1e11  # three thousand years
_FILLERS = re.compile(
    r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]* |(?<=\d)(st|nd|rd|th)\b| (of|de)\b|[年月日년월일]"
)
_LATEST_TWO_DIGIT_YEAR = 2040  # leaves room for forecasts, and reaches back to 1941


class _Parts(NamedTuple):
    """If `open_order`, the month and day are as month-first would read them."""

    year: int
    month: int
    day: int
    open_order: bool = False
    short_year: bool = False
    open_year: bool = False
    """As in 14JAN07, where the year and the day may be the other way round."""


def looks_like_time(cell: str) -> bool:
    cell = _start(cell.strip())
    clock = CLOCK.search(cell)
    if clock is not None and clock.start() == 0:
        return True
    day = cell[: clock.start()] if clock else cell
    return (clock is not None or not day.isdigit()) and _parts(day) is not None


def mostly_times(cells: Sequence[str]) -> bool:
    """Whether more than half of these cells are dates or times of day."""
    return 2 * sum(map(looks_like_time, cells)) > len(cells)


def parse_dates(
    column: pd.Series | pd.Index, dayfirst: bool | None
) -> tuple[pd.DatetimeIndex, list[str]]:
    """NaT where a cell cannot be read, and any cautions."""
    cells = [str(cell).strip() for cell in column.tolist()]
    if (iso := _all_iso(cells)) is not None:
        return iso
    if any(_start(cell) != cell for cell in cells[:: 1 + len(cells) // 20]):
        cells = list(map(_start, cells))
    clocks = [CLOCK.search(cell) if ":" in cell else None for cell in cells]
    days = [c[: clock.start()] if clock else c for c, clock in zip(cells, clocks, strict=True)]
    codes, unique = pd.factorize(np.array(days, object))
    parts = np.array([_parts(day) or _Parts(0, 0, 0) for day in unique], int)[codes]
    within_days = 2 * len(unique) < len(cells)
    dates, cautions = _choose_order(parts, cells, dayfirst, within_days)
    if not any(clocks):
        return dates, cautions
    seconds, offsets = np.array([clock_seconds(clock) if clock else (0, 0) for clock in clocks]).T
    times, zone_cautions = from_offsets(later(dates, seconds), offsets)
    return times, cautions + zone_cautions


def later(dates: pd.DatetimeIndex, seconds: Floats) -> pd.DatetimeIndex:
    """In microseconds, which reach years that nanoseconds do not. NaN gives NaT."""
    usable = np.abs(seconds) < _MOST_SECONDS
    shifts = np.round(np.where(usable, seconds, 0) * 1e6).astype("m8[us]")
    return pd.DatetimeIndex(dates.as_unit("us") + shifts).where(usable)


def _start(cell: str) -> str:
    """A span is labelled by its start."""
    if hour := _BARE_HOUR.match(cell) or _DOTTED_CLOCK.match(cell):
        return f"{hour[1]} {hour[2]}:{hour[3] or '00'}:{hour[4] or '00'}"
    return _END_OF_SPAN.sub("", _LOGGED.sub(r"\1 \2", cell))


def _all_iso(cells: list[str]) -> tuple[pd.DatetimeIndex, list[str]] | None:
    """The commonest spelling, read at pandas' speed."""
    if not cells or not (first := _ISO.fullmatch(cells[0])):
        return None
    offsets = np.zeros(len(cells))
    if first[1]:
        codes, endings = pd.factorize(np.array([c[-_OFFSET_LENGTH:] for c in cells], object))
        clocks = [CLOCK.fullmatch(f"0:00{ending}") for ending in endings]
        if not all(clocks):
            return None
        offsets = np.array([clock_seconds(clock)[1] for clock in clocks if clock])[codes]
        cells = [cell[:-_OFFSET_LENGTH] for cell in cells]
    if len(set(map(len, cells))) > 1:
        return None
    try:
        local = pd.DatetimeIndex(pd.to_datetime(cells, format="ISO8601"))
    except ValueError:
        return None
    return from_offsets(local.as_unit("us"), offsets)


def clock_seconds(clock: re.Match[str]) -> tuple[float, float]:
    """Since midnight, and ahead of UTC."""
    hour, minute, second, half, sign, zone_hours, zone_minutes = clock.groups()
    hours = int(hour) % 12 + 12 * (half in "Pp") if half else int(hour)
    offset = 3600 * int(zone_hours or 0) + 60 * int(zone_minutes or 0)
    seconds = 3600 * hours + 60 * int(minute) + float((second or "0").replace(",", "."))
    return seconds, -offset if sign == "-" else offset


def from_parts(year: Floats, month: Floats | int = 1, day: Floats | int = 1) -> pd.DatetimeIndex:
    """NaT where there is no such day."""
    y, m, d = (
        np.nan_to_num(np.asarray(v, float)).clip(0, 1e5).astype(int) for v in (year, month, day)
    )
    months = ((y - 1970) * 12 + m - 1).astype("M8[M]")
    days = months.astype("M8[D]") + (d - 1).astype("m8[D]")
    valid = (y >= 1) & (y <= 9999) & (m >= 1) & (m <= 12) & (days.astype("M8[M]") == months)
    return pd.DatetimeIndex(np.where(valid, days, np.datetime64("NaT", "D")).astype("M8[us]"))


def from_weeks(year: Floats, week: Floats) -> pd.DatetimeIndex:
    """The Monday of each week, as ISO 8601 counts them."""
    fourth = from_parts(year, 1, 4)
    days = 7 * (week - 1) - fourth.day_of_week.to_numpy(float)
    return later(fourth, np.where((week >= 1) & (week <= 53), days, np.nan) * SECONDS_A_DAY)


def _choose_order(
    parts: np.ndarray, cells: list[str], dayfirst: bool | None, within_days: bool
) -> tuple[pd.DatetimeIndex, list[str]]:
    year, month, day, is_open, short, open_year = parts.T
    if open_year.any():
        ways: list[Any] = [
            (year, day),
            (np.where(open_year, day, year), np.where(open_year, year, day)),
        ]
        faults = [disorder(from_parts(with_century(y, short == 1), month, d))[:2] for y, d in ways]
        year, day = ways[faults.index(min(faults))]
    orders = {"month first": (year, month, day), "day first": (year, day, month)}
    if dayfirst is not None:
        del orders["month first" if dayfirst else "day first"]
    elif (short & is_open).any():
        orders["year first"] = (month, day, year)
    readings = {}
    for name, order in orders.items():
        y, m, d = np.where(is_open, order, (year, month, day))
        readings[name] = from_parts(with_century(y, short == 1), m, d)
    dotted = "." in cells[int(is_open.argmax())][:6]

    def unlikeliness(name: str) -> tuple[float, ...]:
        # A record with several values a day runs over successive days, not months.
        months = np.unique(readings[name].to_numpy().astype("M8[M]")) if within_days else ()
        return *disorder(readings[name]), len(months), (name == "day first") != dotted

    ranked = sorted(readings, key=unlikeliness)
    best = readings[ranked[0]]
    rivals = [readings[name] for name in ranked[1:] if not readings[name].equals(best)]
    if not rivals or disorder(rivals[0])[:2] > disorder(best)[:2]:
        return best, []
    example = int(np.argmax(best != rivals[0]))
    return best, [
        f"The dates are ambiguous: they could be day first or month first. Read {cells[example]!r} "
        f"{ranked[0]}, as {str(best[example])[:10]} (dayfirst=True or dayfirst=False chooses)."
    ]


def disorder(dates: pd.DatetimeIndex) -> tuple[int, int, int]:
    """Unreadable dates, steps against the run of time, and the unevenness of the steps."""
    steps = np.diff(dates.dropna().to_numpy()) / np.timedelta64(1, "D")
    sizes = np.abs(steps[steps != 0])
    uneven = round(float(np.log2(sizes.max() / sizes.min()))) if len(sizes) else 0
    return int(dates.isna().sum()), int(min((steps < 0).sum(), (steps > 0).sum())), uneven


def with_century(years: np.ndarray, short: np.ndarray) -> np.ndarray:
    """Two-digit years run on without a jump, and end by 2040."""
    if not short.any():
        return years
    running = np.unwrap(years[short], period=100)
    years = years.copy()
    years[short] = running + (_LATEST_TWO_DIGIT_YEAR - running.max()) // 100 * 100
    return years


def _parts(text: str) -> _Parts | None:
    if len(text) > _LONGEST_DATE or _SEPARATOR.search(text):
        return None
    if len(text) == 8 and text.isdecimal():
        return _Parts(int(text[:4]), int(text[4:6]), int(text[6:]))
    if numeric := _NUMERIC.fullmatch(text):
        return _from_numbers([group for group in numeric.groups() if group and group.isdigit()])
    words = plain(text)
    if period := _PERIOD.fullmatch(words):
        year, kind, number = period.group(1, 2, 3) if period[1] else period.group(6, 4, 5)
        return _from_period(int(year), kind, int(number))
    if fiscal := _FISCAL.fullmatch(words):
        month = _MONTHS_IN[fiscal[2] or fiscal[3]] * (int(fiscal[1] or fiscal[4]) - 1) + 1
        return _Parts(int(fiscal[5]), month, 1, short_year=len(fiscal[5]) == 2)
    tokens = re.findall(r"\d+|[^\W\d]+", _FILLERS.sub(" ", words))
    numbers = [token for token in tokens if token.isdecimal()]
    if len(tokens) == len(numbers):
        return _from_numbers(numbers) if _FILLERS.search(words) else None
    months = [MONTH_NUMBERS.get(token) for token in tokens if not token.isdecimal()]
    if len(months) > 1 or months[0] is None or len(numbers) not in (1, 2):
        return None
    if max(map(len, numbers)) > 4:
        return None
    if len(numbers) == 1 and len(numbers[0]) <= 2 and tokens[0] == numbers[0]:
        return None  # "12-May": a spreadsheet has lost either the day or the century
    year, *day = numbers if len(numbers[0]) > 2 else numbers[::-1]
    short = len(year) <= 2
    return _Parts(
        int(year), months[0], int(day[0]) if day else 1, False, short, short and bool(day)
    )


def _from_numbers(numbers: list[str]) -> _Parts | None:
    values = [int(number) for number in numbers]
    if len(numbers) == 2:
        year, month = values if len(numbers[0]) > 2 else values[::-1]
        return _Parts(year, month, 1) if year >= 100 and 1 <= month <= 12 else None
    if len(numbers) != 3 or max(values) > 9999:
        return None
    if len(numbers[0]) > 2:
        return _Parts(values[0], values[1], values[2]) if len(numbers[2]) <= 2 else None
    return _Parts(values[2], values[0], values[1], True, len(numbers[2]) <= 2)


def _from_period(year: int, kind: str, number: int) -> _Parts | None:
    if kind != "w":
        return _Parts(year, _MONTHS_IN[kind] * (number - 1) + 1, 1)
    try:
        monday = datetime.date.fromisocalendar(year, number, 1)
    except ValueError:
        return None
    return _Parts(monday.year, monday.month, monday.day)
