"""The cells of one column of time, as numbers or as times of day."""

import re

import numpy as np
import pandas as pd

from hurstbreak.numerics.types import Floats
from hurstbreak.timeline import dates
from hurstbreak.timeline.words import MONTH_NUMBERS, plain

SEASONS = {("djfmamjjasondj")[i : i + 3]: i + 1 for i in range(12)}
"""Three months' initials, and the middle month."""
_NUMERALS = "i ii iii iv v vi vii viii ix x xi xii"
ROMAN = {numeral: number for number, numeral in enumerate(_NUMERALS.split(), 1)}
"""Months and quarters are so numbered in much of Europe."""
_PERIOD = re.compile(
    r"(?:[mqw]|qtr|quarter|week|month) ?(\d\d?)|(\d)(?:st|nd|rd|th)? ?(?:q|qtr|quarter|quartal)"
)
_SPAN_OF_YEARS = re.compile(r"(\d\d(\d\d))[-/–](?:\d\d)?(\d\d)")
_GROUPED_YEAR = re.compile(r"([12])[,.\s'](\d{3}(?:[.,]\d+)?)")  # as a spreadsheet shows it
_DOTTED_CLOCK = re.compile(r"^(\d\d?)\.(\d\d)\.(\d\d)$")
_DAY_LENGTHS = (1, 24, 48, 96, 144, 288, 1440, 86_400)


def as_floats(column: pd.Series) -> Floats:
    """For columns that may tell the time: plain numbers, names of months, M01, Q1, 1990/91."""
    if column.dtype.kind in "biuf":
        return np.asarray(column.to_numpy(float, na_value=np.nan))
    some = column.iloc[:: 1 + len(column) // 50].dropna()
    grouped = len(some) and all(_GROUPED_YEAR.fullmatch(str(cell).strip()) for cell in some)

    def read(cell: object) -> float:
        return _float(_GROUPED_YEAR.sub(r"\1\2", str(cell)) if grouped else str(cell))

    if column.dtype.kind != "O" or (len(some) and all(np.isnan(read(cell)) for cell in some)):
        return np.full(len(column), np.nan)
    codes, unique = pd.factorize(column)
    return np.asarray(np.array([*map(read, unique), np.nan])[codes])


def are_spans_of_years(cells: list[str]) -> bool:
    """1990/91 and 1991/92, which are not months even when they reach 2001/02."""
    return len(set(cells)) > 1 and all(_span_start(cell) is not None for cell in cells)


def _span_start(cell: str) -> float | None:
    span = _SPAN_OF_YEARS.fullmatch(cell.strip())
    return float(span[1]) if span and (int(span[2]) + 1) % 100 == int(span[3]) else None


def _float(cell: str) -> float:
    try:
        return float(cell.replace(",", ".").rstrip("* "))
    except ValueError:
        word = plain(cell)
    if period := _PERIOD.fullmatch(word):
        return float(period[1] or period[2])
    return (
        _span_start(cell) or MONTH_NUMBERS.get(word) or SEASONS.get(word) or ROMAN.get(word, np.nan)
    )


def counted_clock(values: Floats) -> Floats | None:
    """A count that fills the day, in any unit: half hours from 1, minutes, a fraction."""
    steps = np.diff(values)
    steps = steps if np.sum(steps > 0) > np.sum(steps < 0) else -steps
    if not (steps < 0).any() or not (steps > 0).any():
        return None
    step = float(np.median(steps[steps > 0]))
    whole_day = step - float(np.median(steps[steps < 0]))
    for length in _DAY_LENGTHS:
        if abs(whole_day - length) < step / 2 and (length != 24 or step < 1):
            numbered = step == 1 == values.min()
            return np.asarray(np.round((values - numbered) * dates.SECONDS_A_DAY / length))
    return None


def time_of_day(column: pd.Series) -> Floats | None:
    """Seconds since midnight, from 17:30, 1730 or 173000."""
    if column.dtype.kind == "O":
        some = [str(cell).strip() for cell in column.iloc[:: 1 + len(column) // 40].dropna()]
        if not some or not all(dates.CLOCK.fullmatch(_span_of_day(cell)) for cell in some):
            return None
        codes, unique = pd.factorize(column)
        clocks = [dates.CLOCK.fullmatch(_span_of_day(str(cell).strip())) for cell in unique]
        seconds = [dates.clock_seconds(clock)[0] if clock else np.nan for clock in clocks]
        return np.asarray(np.array([*seconds, np.nan])[codes])
    values = as_floats(column)
    if not (np.isfinite(values).all() and values.min() >= 0) or (values % 1).any():
        return None
    if values.max() < 100 or values.max() > 240000 or (values % 100 >= 60).any():
        return None
    hours, rest = np.divmod(values * (100 if values.max() <= 2400 else 1), 10_000)
    if (rest >= 6000).any():
        return None
    return np.asarray(3600 * hours + 60 * (rest // 100) + rest % 100)


def _span_of_day(cell: str) -> str:
    return _DOTTED_CLOCK.sub(r"\1:\2:\3", cell.partition(" - ")[0])
