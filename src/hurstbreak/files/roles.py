"""What each column is for, judged from its values as well as its name."""

from enum import StrEnum

import numpy as np
import pandas as pd

from hurstbreak.files import names
from hurstbreak.files.impostors import follows_line, goes_round
from hurstbreak.numerics.types import Floats
from hurstbreak.timeline.calendar import ticks_of
from hurstbreak.timeline.coded import are_years, coded_dates
from hurstbreak.timeline.dates import from_parts

_MOST_FLAG_LEVELS = 4  # for a column known as a flag only by its values
_MOST_NAMED_FLAG_LEVELS = 30
_ENOUGH_TO_JUDGE = 20
_SMALLEST_IDENTIFIER = 1000
_ROWS_PER_IDENTIFIER = 25
_NEARLY_ALL = 0.95
_CYCLES = {"quarter": 4, "day_of_week": 7, "month": 12, "hour": 24, "day": 31, "minute": 60}
_CYCLES |= {"day_of_year": 366}


class Role(StrEnum):
    TIME = "time"
    IDENTIFIER = "identifier"
    FLAG = "flag"
    COUNT = "count"
    VALUE = "value"
    CONSTANT = "constant"
    EMPTY = "empty"
    TEXT = "text"


def role_by_name(name: str) -> Role | None:
    """For a column whose values say nothing: text, a constant, or none at all."""
    if names.is_flag(name):
        return Role.FLAG
    if names.is_identifier(name) or names.is_place(name):
        return Role.IDENTIFIER
    return Role.TIME if names.says_time(name) else None


def role_of(name: str, values: Floats, times: pd.Index, rows: np.ndarray) -> Role:
    """`values` stand in the table's `rows`, at its `times`, and are in order."""
    present = np.isfinite(values)
    known = values[present]
    if not len(known):
        return role_by_name(name) or Role.EMPTY
    if known.min() == known.max():
        return role_by_name(name) or Role.CONSTANT
    if names.is_place(name):
        return Role.IDENTIFIER
    whole = bool((known == np.round(known)).all())
    if len(known) < len(values):
        times, rows = times[present], rows[present]
    if _tells_time(name, known, whole, times, rows):
        return Role.TIME
    if not whole or names.bare(name) in names.CONVENTIONAL:
        return Role.VALUE
    levels, changes = len(np.unique(known)), np.count_nonzero(np.diff(known))
    judged = len(known) >= _ENOUGH_TO_JUDGE
    if names.is_flag(name) and levels <= _MOST_NAMED_FLAG_LEVELS:
        return Role.FLAG
    # Nitric oxide and cadmium, NO and Cd, go up and down; identifiers seldom do.
    element = name.strip() in ("NO", "Cd") and changes > levels
    if names.is_identifier(name) and not element:
        return Role.IDENTIFIER
    if names.is_count(name):
        return Role.COUNT
    if not judged:
        return Role.VALUE
    if changes < len(known) / _ROWS_PER_IDENTIFIER and known.min() >= _SMALLEST_IDENTIFIER:
        return Role.IDENTIFIER
    if levels <= _MOST_FLAG_LEVELS:
        return Role.FLAG
    numbers_blocks = changes == levels - 1 == known[-1] - known[0] and known[0] in (0, 1)
    return Role.IDENTIFIER if numbers_blocks and len(known) > 2 * levels else Role.VALUE


def _tells_time(name: str, known: Floats, whole: bool, times: pd.Index, rows: np.ndarray) -> bool:
    steps = np.diff(known)
    one_way = bool((steps >= 0).all() or (steps <= 0).all())
    if one_way and (names.says_time(name) or names.is_position(name) or _are_days(known)):
        return True  # "Response time" is a series: it turns back
    if one_way and follows_line(known, rows):
        return True
    if one_way and times.dtype.kind in "iufM" and follows_line(known, ticks_of(times)):
        return True
    if goes_round(known, rows):
        return True
    small = whole and known.min() >= 0 and known.max() <= 366
    if small and names.bare(name).isalpha() and any(names.is_part(name, p) for p in names.PARTS):
        return True
    if not (one_way or whole):
        return False
    if times.dtype.kind == "i" and are_years(times.to_numpy()):
        times = from_parts(times.to_numpy(float))
    elif not isinstance(times, pd.DatetimeIndex):
        return False
    if one_way and len(known) > 2 and abs(known[0] - times[0].year) < 2:
        return bool(np.abs(known - np.asarray(times.year)).max() <= 1)
    return whole and len(known) >= _ENOUGH_TO_JUDGE and _agrees_with_calendar(known, times)


def _agrees_with_calendar(known: Floats, times: pd.DatetimeIndex) -> bool:
    """At uneven times a clock keeps no pace, but it is still a part of the time, moved on."""
    if known.min() < 0 or known.max() > 366:
        return _is_clock(known, times)
    for name, cycle in _CYCLES.items():
        if np.ptp(known) < cycle and (part := getattr(times, name)).nunique() > 2:
            moves = (known.astype(np.int64) - np.asarray(part)) % cycle
            if np.bincount(moves).max() > _NEARLY_ALL * len(known):
                return True
    return False


def _are_days(known: Floats) -> bool:
    """Eight digits or more that spell dates, which other numbers hardly ever do."""
    return known.min() >= 1e7 and coded_dates(known) is not None


def _is_clock(known: Floats, times: pd.DatetimeIndex) -> bool:
    """1730 for half past five, in any time zone."""
    minutes = 60 * (known // 100) + known % 100 - np.asarray(60 * times.hour + times.minute)
    return bool(known.max() <= 2400 and len(np.unique(minutes % 1440)) <= 2 < times.hour.nunique())
