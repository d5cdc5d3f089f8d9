"""Tables in which time runs across the columns, turned so that it runs down the rows."""

import itertools
import re
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from hurstbreak.files import limits, names
from hurstbreak.files.account import numbers_in
from hurstbreak.files.blocks import TABLE
from hurstbreak.files.headers import YEAR_LABEL, times_across
from hurstbreak.files.hints import option
from hurstbreak.files.packed import with_year_apart
from hurstbreak.files.parts import from_calendar_parts
from hurstbreak.files.time_cells import ROMAN, SEASONS, are_spans_of_years, as_floats, time_of_day
from hurstbreak.files.times import find_timeline
from hurstbreak.timeline.coded import are_years
from hurstbreak.timeline.dates import SECONDS_A_DAY, from_parts, later
from hurstbreak.timeline.words import MONTH_NUMBERS

_VALUES = {
    "month": "monthly",
    "quarter": "quarterly",
    "week": "weekly",
    "day": "daily",
    "hour": "hourly",
}
# The labels that a part's columns have, and the letters that may stand beside their numbers.
_CYCLES = (
    ("day", list(range(1, 32)), "d|day|v|value|x|dia|tag"),
    ("hour", list(range(24)), "h|hr|hour|x"),
    ("hour", list(range(1, 25)), "h|hr|he|hour|x"),
    ("month", list(range(1, 13)), "m|month|x"),
    ("quarter", list(range(1, 5)), "q|qtr|quarter"),
    ("week", list(range(1, 53)), "w|wk|week|kw"),
)
_LETTERED = ("quarter", "week")  # so many bare numbers are more often those of stations
_MONTHS = "dec jan feb mar apr may jun jul aug sep oct nov dec"
# Two months, as DJ or DECJAN, are dated in the second.
_PAIRS = {
    first[:length] + second[:length]: number
    for number, (first, second) in enumerate(itertools.pairwise(_MONTHS.split()), 1)
    for length in (1, 3)
}
_MONTH_LABELS = _PAIRS | SEASONS | ROMAN | MONTH_NUMBERS
_INITIALS = "jfmamjjasond"
_COPY = re.compile(r"(.+) \((\d+)\)")
_FEWEST_COPIED = 4
_END_CODES = (999, -9999)
_MOST_LEADING = 12
_MOST_SUMMARIES = 1  # a year's mean or total, after twelve months without names


@dataclass(frozen=True)
class Turned:
    frame: pd.DataFrame
    note: str
    across: list[str] = field(default_factory=list)
    """The file's columns that gave the values."""
    rows_are_series: bool = False
    aliases: dict[str, list[str]] = field(default_factory=dict)
    """For each label of a row, such as a country's code, the columns that the rows became."""
    own_times: bool = False
    """Whether a column's empty cells stand for the times of other columns."""
    beside: list[str] = field(default_factory=list)
    """The file's columns of numbers that stand among or after those across, and were not read."""
    left_out: int = 0
    copies: int = 1


def turned(cells: pd.DataFrame, copy: int = 1) -> Turned | None:
    """None if time already runs down the rows. Of labels that come again, this `copy` is read."""
    if cells.shape[1] < 5:
        return None
    chosen, copies = _one_copy(cells, copy)
    if (turn := _turned(chosen)) is None:
        return None
    if copies > 1:
        other = option("where", {TABLE: 2 if copy == 1 else 1})
        note = f" Read table {copy} of the {copies} side by side ({other} chooses another)."
        turn = replace(turn, note=turn.note + note, copies=copies)
    read = {*chosen.columns[: chosen.columns.get_loc(turn.across[0])], *turn.across}
    beside = [name for name in chosen if name not in read]
    return replace(
        turn,
        beside=[name for name in beside if numbers_in(chosen[[name]])],
        left_out=numbers_in(cells) - numbers_in(chosen, but=beside) if beside or copies > 1 else 0,
    )


def _one_copy(cells: pd.DataFrame, copy: int) -> tuple[pd.DataFrame, int]:
    """January to December for the highs, and again for the lows, are two tables."""
    found = [(name, _COPY.fullmatch(name)) for name in cells.columns]
    copies = {name: (each[1], int(each[2])) for name, each in found if each and each[1] in cells}
    stems = {stem for stem, _ in copies.values()}
    count = max((number for _, number in copies.values()), default=1)
    if len(stems) < _FEWEST_COPIED or not 1 <= copy <= count:
        return cells, 1
    own = {name: copies.get(name, (name, 1 if name in stems else copy)) for name in cells.columns}
    kept = {name: stem for name, (stem, number) in own.items() if number == copy}
    return cells[list(kept)].rename(columns=kept), count


def _turned(cells: pd.DataFrame) -> Turned | None:
    labels = list(cells.columns)
    if run := times_across(labels):
        turn = _years_by_part(cells, run) or _clocks_by_day(cells, run)
        return turn or (None if _are_numbered(cells, run) else _transposed(cells, run))
    if decades := _decades(cells):
        return decades
    for part, cycle, letters in _CYCLES:
        if len(labels) > len(cycle) and (found := _named_cycle(labels, part, cycle, letters)):
            return _unfolded(cells, part, *found)
    return _unnamed_cycle(with_year_apart(cells)) if all(map(names.is_unnamed, labels)) else None


def _are_numbered(cells: pd.DataFrame, run: list[int]) -> bool:
    """Whether labels that look like years are the numbers of stations or runs."""
    labels, first = cells.columns, cells.iloc[:, 0]
    if not (run[0] and labels[run[0]].isdecimal()):
        return False
    dated = first.dtype.kind == "M" or names.says_time(labels[0])
    return labels[run[0] - 1] == str(int(labels[run[0]]) - 1) or (dated and first.is_unique)


def _clocks_by_day(cells: pd.DataFrame, run: list[int]) -> Turned | None:
    """A row for each day, and a column for each time of day. A last 0:00 ends its day."""
    leading, labels = cells.iloc[:, : run[0]], list(cells.columns[run])
    seconds = time_of_day(pd.Series(labels, dtype=object))
    if seconds is None or not run[0] or not _is_one_row_each(leading, "hour"):
        return None
    days = find_timeline(leading.assign(_=0), None)
    assert days is not None
    seconds = np.unwrap(seconds, period=SECONDS_A_DAY)
    long = _repeated(leading, len(run)).drop(columns=days.columns, errors="ignore")
    long.insert(0, "time", later(days.index.repeat(len(run)), np.tile(seconds, len(cells))), True)
    long.insert(long.shape[1], "values", _flat(cells[labels]), True)
    note = "Read the table as one row a day and one column a time of day."
    return Turned(_in_calendar_order(long.set_axis(names.distinct(long), axis=1)), note, labels)


def _decades(cells: pd.DataFrame) -> Turned | None:
    """A year and up to ten values, as tree rings are kept. A code may close each series."""
    start, labels = cells.shape[1] - 10, list(cells.columns)
    if start not in (1, 2) or not all(map(names.is_unnamed, labels[start:])):
        return None
    year = as_floats(cells.iloc[:, start - 1])
    if len(year) < 3 or not np.mean((np.diff(year) == 10) & (year[1:] % 10 == 0)) > 0.6:
        return None
    if not np.isfinite(year).all() or (year % 1).any() or not are_years(year.max(keepdims=True)):
        return None
    by_digit = labels[start:] == list("0123456789")
    years = ((year - by_digit * (year % 10))[:, None] + np.arange(10)).ravel().astype(np.int64)
    long = pd.DataFrame({"year": years, "yearly values": _flat(cells.iloc[:, start:])})
    if start == 2:
        long.insert(0, "series", np.repeat(cells.iloc[:, 0].to_numpy(), 10))
    long = long.dropna(subset="yearly values")
    last = ~long.duplicated("series", keep="last") if start == 2 else False
    long = long[~(long["yearly values"].isin(_END_CODES) & last)]
    return Turned(
        long.reset_index(drop=True), "Read the table as one row a decade.", labels[start:]
    )


def _named_cycle(
    labels: list[str], part: str, cycle: list[int], letters: str
) -> tuple[list[int], list[int]] | None:
    """The places of the columns that make up one cycle, and the number of each."""
    pattern = re.compile(rf"(?:(?:{letters}) ?)?(\d\d?)(?: 00)?(?: ?(?:{letters}))?")
    if part == "month" and (initials := _by_initials(labels)):
        return initials
    numbers: dict[int, int] = {}
    for place, label in enumerate(labels[1:], 1):
        word = names.bare(label)
        if part == "month" and (month := _MONTH_LABELS.get(word)):
            numbers[place] = month
        elif (found := pattern.fullmatch(word)) and not (part in _LETTERED and word.isdecimal()):
            numbers[place] = int(found[1])
    places, values = list(numbers)[: len(cycle)], list(numbers.values())[: len(cycle)]
    goes_on = cycle[-1] + 1 in numbers.values() and (part != "month" or 14 in numbers.values())
    if sorted(values) != cycle or goes_on or places[0] > _MOST_LEADING:
        return None
    return places, values


def _by_initials(labels: list[str]) -> tuple[list[int], list[int]] | None:
    """J, F, M and so on, from any month, are known only by their order."""
    words = [names.bare(label) for label in labels[: _MOST_LEADING + 12]]
    letters = "".join(word if len(word) == 1 else " " for word in words)
    for first in range(12):
        if (start := letters.find(_INITIALS[first:] + _INITIALS[:first], 1)) > 0:
            return list(range(start, start + 12)), [(first + i) % 12 + 1 for i in range(12)]
    return None


def _unnamed_cycle(cells: pd.DataFrame) -> Turned | None:
    """Twelve numbers after a year, or after a year and a day; 31 after a year and a month."""
    for start in range(1, 4):
        year = as_floats(cells.iloc[:, start - 1])
        known = year[np.isfinite(year)]
        if len(known) < max(2, 0.8 * len(year)) or not are_years(known) or (known % 1).any():
            continue
        steps, following = np.abs(np.diff(known)), cells.shape[1] - start
        if np.mean(steps == 1) > 0.9 and 0 <= following - 12 <= _MOST_SUMMARIES:
            return _unfolded(cells, "month", list(range(start, start + 12)), list(range(1, 13)))
        inner = set(as_floats(cells.iloc[:, start]))
        paired = len(steps) > 2 and not steps[::2].any() and (steps[1::2] == 1).all()
        if paired and len(inner) > 2 and 0 <= following - 12 <= _MOST_SUMMARIES:
            # A year's second line holds something else, such as the share of the globe covered.
            lines = pd.DataFrame({"line": 1 + np.arange(len(cells)) % 2}, cells.index)
            places = list(range(start + 1, start + 13))
            return _unfolded(lines.join(cells), "month", places, list(range(1, 13)))
        for part, other, count, size in ("month", "day", 12, 31), ("day", "month", 31, 12):
            if following == count + 1 and inner == set(range(1, size + 1)):
                named = cells.rename(columns={cells.columns[start]: other})
                places = list(range(start + 1, start + 1 + count))
                return _unfolded(named, part, places, list(range(1, count + 1)))
    return None


def _unfolded(
    cells: pd.DataFrame, part: str, places: list[int], numbers: list[int]
) -> Turned | None:
    """One long column, beside the leading columns and the new part of the time."""
    leading = cells.iloc[:, : places[0]]
    if part in ("month", *_LETTERED):
        if (year := _years_among(leading)) is None:
            return None
        leading = leading.rename(columns={year: "year"}) if "year" not in leading else leading
        cells = cells[kept := np.isfinite(as_floats(leading["year"]))]
        leading = leading[kept]
    elif not _is_one_row_each(leading, part):
        return None
    long = _repeated(leading, len(places))
    order = np.tile(numbers, len(leading))
    if part == "month":
        # A water year, October to September, is named for the year in which it ends; a season
        # such as 1990/91 is read as the year in which it starts.
        spans = are_spans_of_years([str(cell) for cell in leading["year"]])
        shift = 1 * (order < numbers[0]) if spans else -1 * (order > numbers[-1])
        long["year"] = as_floats(long["year"]) + shift
    if part == "day" and (months := find_timeline(leading.assign(_=0), None)) is not None:
        starts = months.index.repeat(len(places))
        long = long.drop(columns=months.columns)
        long.insert(0, "date", from_parts(starts.year, starts.month, order), True)
        real = long.iloc[:, 0].notna().to_numpy()
    else:
        long.insert(long.shape[1], part, order - (part == "hour") * min(numbers), True)
        real = np.ones(len(long), bool)
    long.insert(long.shape[1], f"{_VALUES[part]} values", _flat(cells.iloc[:, places]), True)
    long = long.set_axis(names.distinct(long.columns), axis=1)[real]
    row = {"day": "month", "hour": "day"}.get(part, "year")
    each = "an hour" if part == "hour" else f"a {part}"
    note = f"Read the table as one row a {row} and one column {each}."
    if any(names.is_part(name, "day") for name in leading) and part == "month":
        note = "Read the table as one row a day of the month and one column a month."
    if part == "month" and (shift < 0).any():
        note += " Took each row to be named for the year in which it ends."
    return Turned(_in_calendar_order(long), note, list(cells.columns[places]))


def _years_by_part(cells: pd.DataFrame, run: list[int]) -> Turned | None:
    """A row for each month or day of the year, and a column for each year."""
    leading, labels = cells.iloc[:, : run[0]], cells.columns[run]
    if not leading.shape[1] or not all(map(YEAR_LABEL.fullmatch, labels)):
        return None
    months = [
        name
        for name in leading
        if sum(names.bare(str(cell)) in MONTH_NUMBERS for cell in leading[name].iloc[:13]) >= 12
    ]
    if not months and not any(map(names.says_time, leading.columns)):
        return None
    if months:
        cells = cells[kept := np.isfinite(as_floats(leading[months[0]]))]
        leading = leading[kept].rename(columns={months[0]: "month"})
    long = _repeated(leading, len(labels))
    years = np.tile([int(YEAR_LABEL.sub(r"\1", label)) for label in labels], len(leading))
    long.insert(0, "year", years, True)
    long.insert(long.shape[1], "values", _flat(cells[labels]), True)
    long = long.set_axis(names.distinct(long.columns), axis=1).sort_values("year", kind="stable")
    if from_calendar_parts(long) is None:
        return None
    return Turned(long.reset_index(drop=True), "Read the table as one column a year.", list(labels))


def _transposed(cells: pd.DataFrame, run: list[int]) -> Turned:
    """Each row is a series, named by the labels that tell it from the others."""
    body, leading = cells.iloc[:, run], cells.iloc[:, : run[0]]
    limits.require_series(len(body))
    words = leading.astype(object).where(leading.notna(), "").map(_label)
    texts = [name for name in words if leading[name].dtype.kind == "O"] or list(words)
    unique = [name for name in texts if words[name].is_unique and words[name].all()]
    varied = unique[:1] or [name for name in texts if words[name].nunique() > 1]
    rows = [", ".join(filter(None, row)) for row in words[varied].to_numpy().tolist()]
    yearly = all(map(YEAR_LABEL.fullmatch, body.columns))
    times = [int(YEAR_LABEL.sub(r"\1", t)) if yearly else t.removeprefix("X") for t in body.columns]
    time, *labels = names.distinct(["year" if yearly else "date", *rows])
    frame = pd.DataFrame(body.to_numpy().T, columns=labels)
    frame.insert(0, time, times)
    aliases: dict[str, list[str]] = {}
    for label, row in zip(labels, words.to_numpy().tolist(), strict=True):
        for word in {each.casefold() for cell in row for each in (cell, *cell.split(","))}:
            aliases.setdefault(word.strip(), []).append(label)
    note = "Read the table as one row a series, with time running across the columns."
    return Turned(frame, note, list(body.columns), rows_are_series=True, aliases=aliases)


def _label(cell: object) -> str:
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell).strip()


def _years_among(leading: pd.DataFrame) -> str | None:
    nearest_first = list(reversed(leading.columns))
    for name in sorted(nearest_first, key=lambda name: not names.is_part(name, "year")):
        values = as_floats(leading[name])
        known = values[np.isfinite(values)]
        plausible = are_years(known) or names.is_part(name, "year")
        if len(known) >= max(1, len(values) / 2) and plausible and not (known % 1).any():
            return str(name)
    return None


def _is_one_row_each(leading: pd.DataFrame, part: str) -> bool:
    """Whether the rows are months, for days across, or days, for hours across."""
    timeline = find_timeline(leading.assign(_=0), None)
    if timeline is None or not isinstance(timeline.index, pd.DatetimeIndex):
        return False
    known = timeline.index.dropna()
    return bool((known.day == 1).all() if part == "day" else (known.hour == 0).all())


def _repeated(leading: pd.DataFrame, times: int) -> pd.DataFrame:
    """Only the columns that label a row: a row's own total or mean is no part of the long table."""
    labelling = [
        name
        for name, column in leading.items()
        if names.says_time(name)
        or names.is_identifier(name)
        or column.dtype.kind not in "iuf"
        or name == leading.columns[0]
        or column.nunique() <= max(31, len(column) // 4)
    ]
    return leading[labelling].iloc[np.repeat(np.arange(len(leading)), times)].reset_index(drop=True)


def _flat(block: pd.DataFrame) -> np.ndarray:
    return np.asarray(block.to_numpy().ravel())


def _in_calendar_order(long: pd.DataFrame) -> pd.DataFrame:
    """Without the days that no calendar has. The order of unfolded cells is not the user's."""
    timeline = find_timeline(long, None)
    if timeline is None or not isinstance(timeline.index, pd.DatetimeIndex):
        return long.reset_index(drop=True)
    real = np.flatnonzero(timeline.index.notna())
    return long.iloc[real[np.argsort(timeline.index.asi8[real], kind="stable")]].reset_index(
        drop=True
    )
