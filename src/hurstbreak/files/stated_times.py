"""The times of the rows, from the columns that the user names."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from hurstbreak.core.errors import InputError
from hurstbreak.core.options import listed
from hurstbreak.files.hints import Column, option
from hurstbreak.files.numbers import marks_that_fit, parse_numbers
from hurstbreak.files.parts import Timeline, successive_weeks
from hurstbreak.files.stacks import find_column
from hurstbreak.files.time_cells import as_floats, time_of_day
from hurstbreak.files.times import find_timeline
from hurstbreak.numerics.types import Floats
from hurstbreak.timeline import dates
from hurstbreak.timeline.coded import coded_dates, counted_dates
from hurstbreak.timeline.units import days_in

_SECONDS = {"hour": 3600, "minute": 60, "second": 1, "clock": 1}
_MEANINGS = ("date", "year", "quarter", "month", "week", "yearday", "day", *_SECONDS, "number")
_IN_TURN = ("year", "month", "day", "hour", "minute", "second")
_SINCE = re.compile(r"(.+) since (.+)")
_DIGITS = {"Y": 4, "j": 3}  # other codes of a format stand for two


def stated_timeline(
    cells: pd.DataFrame, time: Mapping[Column, str | None], dayfirst: bool | None, mark: str
) -> Timeline | None:
    """`time` gives each column its meaning, or None to have that worked out."""
    meanings = {find_column(cells.columns, column): each for column, each in time.items()}
    if not meanings:
        return None
    columns = list(meanings)
    if not any(meanings.values()):
        found = find_timeline(cells[columns].assign(**{" ": 0.0}), dayfirst)
        dated = found is not None and isinstance(found.index, pd.DatetimeIndex)
        if found is not None and dated and set(found.columns) == set(columns):
            return found
    cautions: list[str] = []
    parts: dict[str, Floats | pd.DatetimeIndex] = {}
    for name, meaning in _completed(cells, meanings, dayfirst).items():
        part, values = _read(cells[name], meaning, dayfirst, mark, cautions)
        if part in parts:
            raise InputError(f"Two columns are given as the {part}; keep one.")
        if np.mean(pd.isna(values)) > 0.5:
            example = next(iter(cells[name].dropna()), "")
            raise InputError(
                f"Column {name!r} holds {str(example)[:30]!r}, which cannot be read as "
                f"{meaning!r}. Give its format, as {option('time', {name: '%d.%m.%Y'})}."
            )
        parts[part] = values
    if (index := _joined(parts)).isna().mean() > 0.5:
        raise InputError(f"The columns {listed(columns)} make no real dates. {_how(columns)}")
    return Timeline(index, columns, cautions)


def _how(columns: list[str]) -> str:
    example = option("time", dict(zip(columns, _IN_TURN, strict=False)))
    return f"Say what each holds, as {example}; choose from {listed(_MEANINGS)}."


def _completed(
    cells: pd.DataFrame, meanings: Mapping[str, str | None], dayfirst: bool | None
) -> dict[str, str]:
    """Without meanings: one axis; a date and its clock; or a year, a month and so on, in turn."""
    names = list(meanings)
    dated = _dates(cells[names[0]], dayfirst, []).notna().mean() > 0.5
    usual: tuple[str, ...] = _IN_TURN
    if len(names) == 1:
        some = [str(cell).strip() for cell in cells[names[0]].dropna().iloc[:20]]
        numeric = not dated and any(map(marks_that_fit, some))
        usual = (
            "number" if numeric else "clock" if all(map(dates.CLOCK.fullmatch, some)) else "date",
        )
    elif dated:
        hours = len(names) > 2 or np.fmax.reduce(as_floats(cells[names[1]])) <= 24
        usual = ("date", *_IN_TURN[3:]) if hours else ("date", "clock")
    if len(names) > len(usual) and not all(meanings.values()):
        raise InputError(f"That is too many columns for one time. {_how(names)}")
    return {name: meanings[name] or usual[i] for i, name in enumerate(names)}


def _read(
    column: pd.Series, meaning: str, dayfirst: bool | None, mark: str, cautions: list[str]
) -> tuple[str, Floats | pd.DatetimeIndex]:
    """The part of the time that the column gives, and its values."""
    if meaning == "date":
        return meaning, _dates(column, dayfirst, cautions)
    if meaning == "clock":
        seconds = time_of_day(column)
        return meaning, np.full(len(column), np.nan) if seconds is None else seconds
    if "%" in meaning:
        stamps = _by_format(column, meaning)
        if re.search("%[YyG]", meaning):
            return "date", stamps
        if re.search("%[mbBdj]", meaning):
            raise InputError(f"The format {meaning!r} has no year; add %Y, or name the parts.")
        return "clock", np.asarray((stamps - stamps.normalize()).total_seconds())
    if meaning in _MEANINGS and meaning != "number":
        return meaning, as_floats(column)
    parsed = parse_numbers(column, mark, False)
    numbers = np.full(len(column), np.nan) if parsed is None else parsed[0]
    if meaning == "number":
        return meaning, numbers
    if (since := _SINCE.fullmatch(meaning)) is None:
        raise InputError(
            f"{meaning!r} is no meaning of a column of time; choose from {listed(_MEANINGS)}, a "
            'format such as "%d.%m.%Y", or a count such as "days since 1858-11-17".'
        )
    origin, _ = dates.parse_dates(pd.Index([since[2]]), dayfirst)
    if origin.hasnans:
        raise InputError(f"{since[2]!r} is not a date; write it as 1858-11-17.")
    seconds = numbers * days_in(since[1]) * dates.SECONDS_A_DAY
    return "date", dates.later(origin.repeat(len(column)), seconds)


def _dates(column: pd.Series, dayfirst: bool | None, cautions: list[str]) -> pd.DatetimeIndex:
    if column.dtype.kind == "M":
        return pd.DatetimeIndex(column)
    if column.dtype.kind == "O":
        found, said = dates.parse_dates(column, dayfirst)
        cautions += said
        return found
    numbers = as_floats(column)
    found = coded_dates(numbers)
    if found is None and np.isfinite(numbers).any():
        found = counted_dates(numbers, days_too=False)
    return pd.DatetimeIndex([pd.NaT] * len(column)) if found is None else found


def _by_format(column: pd.Series, layout: str) -> pd.DatetimeIndex:
    if column.dtype.kind == "M":  # ISO dates, which were read with the table
        return pd.DatetimeIndex(column)
    text = column.astype(str).str.strip()
    if column.dtype.kind in "iuf":  # a number has lost its leading zeros
        width = sum(_DIGITS.get(code, 2) for code in re.findall("%(.)", layout))
        text = text.str.removesuffix(".0").str.zfill(width)
    try:
        return pd.DatetimeIndex(
            pd.to_datetime(text, format=layout, errors="coerce", utc="%z" in layout)
        )
    except (ValueError, re.error) as error:
        raise InputError(f'{layout!r} is not a format; write one such as "%d.%m.%Y".') from error


def _joined(parts: Mapping[str, Floats | pd.DatetimeIndex]) -> pd.Index:
    if set(parts) in ({"number"}, {"year"}):
        (numbers,) = parts.values()
        whole = (np.abs(numbers) < 2**53).all() and not (numbers % 1).any()
        return pd.Index(numbers.astype(np.int64) if whole else numbers)
    seconds = sum(parts[part] * size for part, size in _SECONDS.items() if part in parts)
    days = {part: values for part, values in parts.items() if part not in _SECONDS}
    if not days:  # a clock alone counts seconds, and runs on past midnight
        known = np.isfinite(seconds := np.array(seconds))
        seconds[known] = np.unwrap(seconds[known], period=dates.SECONDS_A_DAY)
        return pd.Index(seconds)
    start = _days(days)
    return dates.later(start, np.asarray(seconds)) if len(days) < len(parts) else start


def _days(parts: Mapping[str, Floats]) -> pd.DatetimeIndex:
    if set(parts) == {"date"}:
        return parts["date"]
    if "year" in parts:
        year, others = parts["year"], set(parts) - {"year"}
        year = dates.with_century(year, (year >= 0) & (year < 100))
        if others in ({"month"}, {"month", "day"}):
            return dates.from_parts(year, parts["month"], parts.get("day", 1))
        if others == {"quarter"}:
            return dates.from_parts(year, 3 * parts["quarter"] - 2)
        if others == {"week"}:
            return successive_weeks(year, parts["week"])
        if others == {"yearday"}:
            return dates.later(dates.from_parts(year), (parts["yearday"] - 1) * dates.SECONDS_A_DAY)
    raise InputError(
        f"The parts {listed(parts)} make no date. Give a date, or a year with its month and day, "
        "its quarter, its week or its yearday."
    )
