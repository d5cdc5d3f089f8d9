"""Dates written as one number: 19620102, 196201, 1962.01, a decimal year, Unix time."""

import numpy as np
import pandas as pd

from hurstbreak.numerics.types import Floats
from hurstbreak.timeline.dates import (
    SECONDS_A_DAY,
    disorder,
    from_parts,
    from_weeks,
    later,
    with_century,
)

FIRST_YEAR, LAST_YEAR = 500, 2500
"""Numbers outside these are not taken for years on their looks alone."""
_CODED_YEARS = 1000, 2300
_READABLE = 0.95  # the share of numbers that must make dates
_UNIX_SECONDS = 3e8, 5e9  # 1979 to 2128
_SPREADSHEET_DAYS = 3000, 80_000  # 1908 to 2119
MATLAB_DAYS, _MATLAB_1970 = (657_000, 770_000), 719_529  # 1800 to 2108
_FEWEST_DAYS = 32
_YEAR_IN_DAYS = 365.25


def are_years(values: Floats) -> bool:
    """Whether the numbers, without NaN, all lie where years do."""
    return bool(len(values) and values.min() >= FIRST_YEAR and values.max() <= LAST_YEAR)


def coded_dates(values: Floats) -> pd.DatetimeIndex | None:
    """The dates that these numbers spell, with NaT for NaN; None if they spell none."""
    known = values[np.isfinite(values)]
    if len(known) < 2 or known.min() < _CODED_YEARS[0]:
        return None
    values = np.where(np.isfinite(values), values, np.nan)
    whole = not (known % 1).any()
    dates = _from_digits(values, known) if whole else _from_fractions(values, known)
    return dates if dates is not None and dates.notna().sum() > _READABLE * len(known) else None


def evenest_dates(values: Floats, usual: pd.DatetimeIndex | None) -> pd.DatetimeIndex | None:
    """The `usual` reading, unless 150301 or 01032015 read as days run more evenly."""
    if len(values) < _FEWEST_DAYS or not (values.min() > 100 and values.max() < 3.2e7):
        return usual
    if (values[:_FEWEST_DAYS] % 1).any() or (
        usual is not None and values.max() > 1e6 and not usual.hasnans
    ):
        return usual
    digits = 4 if values.max() > 1e6 else 2
    head, tail = np.divmod(values, 10**digits)
    first, second = np.divmod(head, 100)
    orders = [
        (tail, second, first),
        (tail, first, second),
        *[(first, second, tail)] * (digits == 2),
    ]
    readings = [] if usual is None else [usual]
    for year, month, day in orders:
        if month.min() >= 1 and month.max() <= 12 and day.min() >= 1 and day.max() <= 31:
            dates = from_parts(with_century(year, np.full(len(year), digits == 2)), month, day)
            # Counts spell dates too, but not from one month into the next.
            if disorder(dates)[:2] == (0, 0) and len(np.unique(month)) > 1:
                readings.append(dates)
    return min(readings, key=disorder, default=None)


def counted_dates(values: Floats, *, days_too: bool) -> pd.DatetimeIndex | None:
    """Unix time in any unit, or the days of a spreadsheet or MATLAB, for known times."""
    known = values[np.isfinite(values)]
    low, high = known.min(), known.max()
    values = np.where(np.isfinite(values), values, np.nan)
    for unit, scale in (("s", 1), ("ms", 1e3), ("us", 1e6), ("ns", 1e9)):
        earliest = -_UNIX_SECONDS[1] if unit == "ms" and days_too else _UNIX_SECONDS[0]
        latest = _UNIX_SECONDS[1] * scale
        if low > earliest * scale and high < latest and max(high, -low) > _UNIX_SECONDS[0] * scale:
            return pd.DatetimeIndex(pd.to_datetime(values, unit=unit))
    if days_too and low > _SPREADSHEET_DAYS[0] and high < _SPREADSHEET_DAYS[1]:
        return pd.DatetimeIndex(pd.to_datetime(values, unit="D", origin="1899-12-30")).round("s")
    if days_too and low > MATLAB_DAYS[0] and high < MATLAB_DAYS[1]:
        return pd.DatetimeIndex(pd.to_datetime(values - _MATLAB_1970, unit="D")).round("s")
    return None


def _from_digits(values: Floats, known: Floats) -> pd.DatetimeIndex | None:
    """The digits after the year's four tell which code it is."""
    extra = len(str(int(known.min()))) - 4
    if not 1 <= extra <= 10 or known.max() // 10**extra > _CODED_YEARS[1]:
        return None
    year, rest = np.divmod(values, 10**extra)
    most, years = np.nanmax(rest), np.nanmax(year) - np.nanmin(year)
    if extra == 1:
        return from_parts(year, 3 * rest - 2) if most == 4 and years else None
    if extra == 2:
        if most <= 13:
            return from_parts(year, rest)
        return from_weeks(year, rest) if most in (52, 53) and years else None
    if extra == 3:
        days = np.where(rest >= 1, rest - 1, np.nan)
        return later(from_parts(year), days * SECONDS_A_DAY) if most in (365, 366) else None
    if extra % 2:
        return None
    day, clock = np.divmod(rest, 10 ** (extra - 4))
    hours, rest = np.divmod(clock * 10 ** (10 - extra), 10**4)
    minutes, seconds = np.divmod(rest, 100)
    real = (hours <= 24) & (minutes < 60) & (seconds < 60)
    dates = from_parts(year, day // 100, day % 100)
    return later(dates, np.where(real, 3600 * hours + 60 * minutes + seconds, np.nan))


def _from_fractions(values: Floats, known: Floats) -> pd.DatetimeIndex | None:
    if known.max() > _CODED_YEARS[1]:
        return _days_and_fractions(values, known)
    year, fraction = np.divmod(values, 1)
    hundredths = known % 1 * 100
    if np.abs(hundredths - hundredths.round()).max() < 1e-6:
        used = set(hundredths.round().astype(int))
        if used <= set(range(1, 14)) and len(used) > 2:
            return from_parts(year, np.round(fraction * 100))  # 1900.1 is October
        if used == {10, 20, 30, 40}:
            return from_parts(year, 3 * np.round(fraction * 10) - 2)
    steps = np.abs(np.diff(np.unique(known)))
    if not len(steps):
        return None
    step = steps[steps < 1.6 * np.quantile(steps, 0.3)].mean()
    for months in (1, 3):
        if abs(step * 12 / months - 1) < 0.05:
            # The margin allows for a month's start that was rounded down, as in 1950.08.
            count = np.floor(values * 12 / months + 0.06) * months
            return from_parts(count // 12, count % 12 + 1)
    if abs(step * _YEAR_IN_DAYS - 1) < 0.1:
        return _days(year, fraction)
    return None


def _days_and_fractions(values: Floats, known: Floats) -> pd.DatetimeIndex | None:
    """20010131.75 is six in the evening, and so is 20010131.1800 if every fraction is a clock."""
    if known.min() < 1e7 or known.max() >= 1e8:
        return None
    day, fraction = np.divmod(values, 1)
    if (days := _from_digits(day, np.floor(known))) is None:
        return None
    hours, rest = np.divmod(np.round(fraction * 1e6), 10**4)
    minutes, seconds = np.divmod(rest, 100)
    if ((hours > 24) | (minutes >= 60) | (seconds >= 60)).any():
        return later(days, np.round(fraction * SECONDS_A_DAY))
    return later(days, 3600 * hours + 60 * minutes + seconds)


def _days(year: Floats, fraction: Floats) -> pd.DatetimeIndex | None:
    """A decimal year may mark the start of its day or the middle."""
    starts = from_parts(year)
    days = fraction * (365 + np.asarray(starts.is_leap_year))
    at_the_start = np.nanmean(np.abs(days - np.round(days))) < 0.25
    dates = later(starts, np.floor(days + 0.5 * at_the_start) * SECONDS_A_DAY)
    return dates if dates.nunique() == pd.Index(year + fraction).nunique() else None
