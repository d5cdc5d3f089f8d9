"""Counts of observations as spans of time, and back."""

import datetime
import math
import re
from numbers import Real

import numpy as np
import pandas as pd

from hurstbreak.core.errors import InputError
from hurstbreak.core.text import counted
from hurstbreak.timeline.labels import as_times
from hurstbreak.timeline.memo import per_index

YEAR = 365.25
"""Days in a Julian year."""
_DAYS = {
    "year": YEAR,
    "month": YEAR / 12,
    "day": 1.0,
    "hour": 1 / 24,
    "minute": 1 / 1440,
    "second": 1 / 86_400,
}
_SPELLINGS = {
    spelling: days
    for spellings, days in {
        "century centuries": 100 * YEAR,
        "decade decades": 10 * YEAR,
        "y a yr yrs year years": YEAR,
        "q quarter quarters": YEAR / 4,
        "mo mon month months": _DAYS["month"],
        "w wk week weeks": 7.0,
        "d day days": 1.0,
        "h hr hrs hour hours": _DAYS["hour"],
        "min mins minute minutes": _DAYS["minute"],
        "s sec secs second seconds": _DAYS["second"],
        "millisecond milliseconds": _DAYS["second"] / 1000,
    }.items()
    for spelling in spellings.split()
}
_AMBIGUOUS = {"m": '"min" or "months"', "ms": '"milliseconds" or "months"'}
_DURATION = re.compile(r"\s*(\d+\.?\d*|\.\d+)?\s*([a-z]+)\s*")

_YEAR_NAMES = {"year", "years", "yr", "yyyy"}
_TIME_NAMES = {"", "time", "date", "t", "index"}
_CALENDAR = (1600, 2300)
"""Numbers not named as years are taken for them from the first instruments to the last climate
projections. A wider range would take more slices of numbered rows, such as x[1000:2000]."""
_ABOUT_TWO = 1.9
"""A unit suits a span that holds about two of it: 24 monthly values are two years."""


@per_index
def step_in_days(index: pd.Index | None) -> float | None:
    """The mean time between observations, or None unless the labels are dates or plainly years."""
    if index is None or len(index) < 2 or isinstance(index, pd.MultiIndex) or index.hasnans:
        return None
    if isinstance(index, pd.PeriodIndex):
        index = as_times(index, [])
    if isinstance(index, pd.DatetimeIndex | pd.TimedeltaIndex):
        # NumPy's subtraction, at a coarse unit, does not overflow on spans of centuries.
        times = index.values
        first, last = np.array([times.min(), times.max()]).astype(f"{times.dtype.kind}8[us]")
        days = float((last - first) / np.timedelta64(1, "D"))
    elif _holds_years(index):
        days = YEAR * (float(index.max()) - float(index.min()))
    else:
        return None
    return days / (len(index) - 1) if 0 < days < math.inf else None


def _holds_years(index: pd.Index) -> bool:
    if index.dtype.kind not in "iuf":
        return False
    name = "" if index.name is None else str(index.name).strip().lower()
    words = re.findall(r"[a-z]+", name)
    if _YEAR_NAMES.intersection(words) and not {"of", "per"}.intersection(words):
        return True
    return name in _TIME_NAMES and _CALENDAR[0] <= index.min() <= index.max() <= _CALENDAR[1]


def rate_unit(index: pd.Index | None) -> tuple[str, float]:
    """A unit of time that suits the span, and the number of observations in it."""
    step = step_in_days(index)
    if index is None or step is None:
        return "observation", 1.0
    unit = _unit_for(step * len(index))
    return unit, _DAYS[unit] / step


def describe_span(observations: float, index: pd.Index | None) -> str:
    """Such as "3 days", "14 months" or "25 years"; without dates, "40 observations"."""
    step = step_in_days(index)
    if step is None:
        return counted(round(observations), "observation")
    days = observations * step
    # One step of a yearly record is "1 year", not "12 months".
    single = (unit for unit, length in _DAYS.items() if abs(days / length - 1) < 0.02)
    unit = next(single, _unit_for(days))
    amount = days / _DAYS[unit]
    # Below 10, rounding to a whole number could be out by more than a twentieth.
    shown = f"{amount:.2g}" if amount < 10 else f"{round(amount):,}"
    return f"{shown} {unit}{'' if shown == '1' else 's'}"


def _unit_for(days: float) -> str:
    return next((unit for unit, length in _DAYS.items() if days >= _ABOUT_TWO * length), "second")


def observations_in(duration: object, index: pd.Index | None) -> float:
    """How many observations a duration holds. A number is a count of them already."""
    is_number = isinstance(duration, Real) and not isinstance(duration, bool | np.timedelta64)
    amount = float(duration) if is_number else days_in(duration)  # type: ignore[arg-type]
    if not 0 < amount < math.inf:
        raise InputError(f"{duration!r} cannot be used as a duration; give one above zero.")
    if is_number:
        return amount
    step = step_in_days(index)
    if step is None:
        raise InputError(
            f"{duration!r} is a span of time, but the series has no dates; give a number of "
            "observations, or a series indexed by dates or years."
        )
    return amount / step


def days_in(duration: object) -> float:
    if isinstance(duration, np.timedelta64):
        unit, multiple = np.datetime_data(duration.dtype)
        if np.isnat(duration) or unit == "generic":
            return math.nan
        if unit in ("Y", "M"):
            return multiple * int(duration.astype(int)) * _DAYS["year" if unit == "Y" else "month"]
        return float(duration / np.timedelta64(1, "D"))
    if isinstance(duration, datetime.timedelta):
        return duration.total_seconds() * _DAYS["second"]
    found = _DURATION.fullmatch(duration.lower()) if isinstance(duration, str) else None
    if found and found[2] in _SPELLINGS:
        return float(found[1] or 1) * _SPELLINGS[found[2]]
    if found and found[2] in _AMBIGUOUS:
        raise InputError(f"The unit of {duration!r} is ambiguous; write {_AMBIGUOUS[found[2]]}.")
    raise InputError(
        f"{duration!r} is not a duration; give a number of observations, a Timedelta, or text "
        'such as "30D", "6 months" or "10y".'
    )
