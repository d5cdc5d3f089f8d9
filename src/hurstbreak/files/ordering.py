"""A table's rows in the order of their times."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from hurstbreak.core.text import counted
from hurstbreak.files import names
from hurstbreak.files.blocks import TABLE
from hurstbreak.files.hints import option
from hurstbreak.files.numbers import marks_that_fit
from hurstbreak.files.parts import COLUMNS_SEARCHED, Timeline
from hurstbreak.files.stacks import nth_run, stacked_question
from hurstbreak.timeline import order
from hurstbreak.timeline.dates import CLOCK, from_parts
from hurstbreak.timeline.zones import with_summer_time

_SUMMARY = re.compile(
    r"\b(total|sum|mean|average|avg|annual|year|min(imum)?|max(imum)?|median)\b", re.IGNORECASE
)
_MOST_TOTALS = 3  # more rows than this without a time, at the end, are more likely data
_FEWEST_A_MONTH = 20
_UNDATED = "The rows keep the file's order, and have no dates."


def in_time_order(
    cells: pd.DataFrame,
    timeline: Timeline | None,
    where: Mapping[str, Any],
    notes: list[str],
    sought: bool,
) -> tuple[pd.DataFrame, str | None]:
    """The rows labelled by time, oldest first, and what to ask if they are several series.

    Unless the times were `sought`, it is the user who said that there are none.
    """
    if timeline is None:
        cells = nth_run(cells, where[TABLE]) if TABLE in where else cells
        notes += _unread_times(cells) if sought else []
        return cells, stacked_question(cells, [])
    notes += timeline.cautions
    cells = cells.set_axis(timeline.index.rename(timeline.columns[0]))
    if timeline.surplus is not None:
        cells = cells[~timeline.surplus]
    rising = order.only_rises(cells.index)
    if not rising and cells.index.hasnans:
        cells = _without_remarks(cells, timeline.columns, notes)
    if not rising and order.runs_backwards(cells.index):
        cells = cells.iloc[::-1]
        notes.append("Reversed the rows, which ran from newest to oldest.")
    if not rising and cells.index.hasnans:
        return _undated(cells, timeline.columns, notes)
    if not rising and (year := _typical_year(cells.index)) is not None:
        notes.append(
            "The months come from different years, in the order of the calendar, as in a typical "
            f"year. Kept that order, and dated them all in {year[0].year}."
        )
        return cells.set_axis(year), None
    cells = with_summer_time(cells, notes)
    if TABLE in where:
        cells = nth_run(cells, where[TABLE])
    if (question := stacked_question(cells, timeline.columns)) or rising:
        return cells, question
    cells = order.without_copies(cells, notes)
    if not cells.index.is_monotonic_increasing:
        notes.append("Sorted the rows by time; they were out of order.")
    return cells.sort_index(kind="stable"), None


def _typical_year(index: pd.Index) -> pd.DatetimeIndex | None:
    """The times moved into one year, if only their years put them out of order."""
    if not isinstance(index, pd.DatetimeIndex) or index.is_monotonic_increasing or index.tz:
        return None
    changes = np.count_nonzero(np.diff(index.year))
    if not 2 < changes <= 12 or len(index) < _FEWEST_A_MONTH * changes:
        return None
    # The last hour of a month may be written 24:00, and so fall on the next one's first day.
    ends = (index.hour == 0) & (index[0].hour != 0)
    days = (index - pd.to_timedelta(ends.astype(int), "D")).normalize()
    leap = ((days.month == 2) & (days.day == 29)).any()
    dates = from_parts(np.full(len(index), 2000 if leap else 2001), days.month, days.day)
    moved = (dates + (index - days)).rename(index.name)
    return moved if order.only_rises(moved) else None


def _unread_times(cells: pd.DataFrame) -> list[str]:
    """A note, if a column that is called a date gave none."""
    for name in filter(names.says_time, cells.columns[:COLUMNS_SEARCHED]):
        column = cells[name].dropna()
        if column.dtype.kind == "O" and 2 * column.nunique() > len(cells):
            example = str(column.iloc[0]).strip()
            if not marks_that_fit(example) and not CLOCK.fullmatch(example):
                return [
                    f"Times such as {example[:30]!r}, in {name!r}, could not be read. {_UNDATED} "
                    f"Their format can be given, as {option('time', {name: '%d.%m.%Y'})}."
                ]
    return []


def _without_remarks(cells: pd.DataFrame, times: list[str], notes: list[str]) -> pd.DataFrame:
    """A row with neither a time nor a number is a remark or a repeated header."""
    undated = np.flatnonzero(cells.index.isna())
    rows = cells.iloc[undated]
    numbered = [
        any(re.match(r"[-+$(<. ]*\d", str(cell)) for cell in row)
        for row in rows.drop(columns=times).to_numpy().tolist()
    ]
    labels = [" ".join(map(str, row)) for row in rows[times].to_numpy().tolist()]
    summaries = np.array([bool(_SUMMARY.search(label)) for label in labels]) & numbered
    if summaries.any():
        notes.append(
            f"Left out {counted(int(summaries.sum()), 'row')} of totals or means, such as "
            f"{labels[summaries.argmax()][:30]!r}."
        )
    last = undated >= len(cells) - len(undated)
    if last.all() and len(undated) <= _MOST_TOTALS < len(cells) / 2:
        unlabelled = rows[times].isna().all(axis=1).to_numpy() & numbered
        if count := int(unlabelled.sum()):
            notes.append(f"Left out {counted(count, 'row')} at the end with no time, as totals.")
        summaries |= unlabelled
    keep = np.ones(len(cells), bool)
    keep[undated] = ~summaries & numbered
    cells = cells[keep]
    ticks = cells.index.to_numpy()
    whole = ticks.dtype.kind == "f" and (np.abs(ticks) < 2**53).all() and not (ticks % 1).any()
    return cells.set_axis(cells.index.astype(np.int64)) if whole else cells


def _undated(
    cells: pd.DataFrame, times: list[str], notes: list[str]
) -> tuple[pd.DataFrame, str | None]:
    """Dates that cannot all be read label nothing, but those that can still betray a key."""
    unread = np.asarray(cells.index.isna())
    example = cells[times[0]][unread].iloc[0]
    notes.append(
        f"{counted(int(unread.sum()), 'date')} could not be read, such as {str(example)[:30]!r}. "
        + _UNDATED
    )
    question = stacked_question(cells[~unread], times, keyed_only=True)
    return cells.reset_index(drop=True), question
