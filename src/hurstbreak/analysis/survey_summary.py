"""A survey's result as one table, and its findings in plain words."""

import re
from typing import Any

import pandas as pd

from hurstbreak.analysis.result import LEVEL
from hurstbreak.analysis.survey_rows import EMPTY, FIELDS, LATER_FIELDS, TESTS
from hurstbreak.core.containers import _is_a
from hurstbreak.core.text import counted, format_label

_REASONS_LISTED = 3
# Quartiles of fewer values than this say less than their range does.
_ENOUGH_FOR_QUARTILES = 8


def is_survey(result: Any) -> bool:
    """Whether this is what `survey` returned, or some of its series, perhaps saved and loaded."""
    is_table = isinstance(result, pd.DataFrame) or _is_a(result, "xarray", "Dataset")
    return is_table and all(name in result for name in FIELDS if name not in LATER_FIELDS)


def as_table(result: Any) -> pd.DataFrame:
    """A row for each series. A Dataset's dimensions make the index."""
    if isinstance(result, pd.DataFrame):
        table = result
    elif result.H.dims:
        table = result.to_dataframe(result.H.dims)
        order = [*table.columns.difference(list(FIELDS), sort=False), *FIELDS]
        table = table.reindex(columns=order)
    else:
        return as_table(result.expand_dims("series"))
    table = table.assign(**{name: "" for name in LATER_FIELDS if name not in table})
    texts = {name: table[name].fillna("") for name, (kind, _) in FIELDS.items() if kind == "text"}
    return table.assign(**texts).astype({"n": "Int64", "shifts": "Int64"})


def name_of(key: Any) -> str:
    parts = key if isinstance(key, tuple) else (key,)
    return ", ".join(
        f"{p:g}" if isinstance(p, float) else format_label(p) for p in parts if p != ""
    )


def findings(table: pd.DataFrame) -> dict[str, list[str]]:
    """Sentences under headings, for the terminal and the report."""
    done = table[table.error == ""]
    sections = {"Series": _coverage(table, len(done))}
    if len(done):
        sections |= {"Memory": _memory(done), "Changes": _changes(done)}
    return sections


def _coverage(table: pd.DataFrame, analysed: int) -> list[str]:
    lines = [f"Analysed {analysed:,} of {len(table):,} series."]
    if empty := int((table.error == EMPTY).sum()):
        lines.append(f"{empty:,} had no values.")
    errors = table.error[~table.error.isin(["", EMPTY])]
    # Messages that differ only in their numbers give one reason.
    groups = errors.groupby([re.sub(r"[-+]?\d[\d.,:-]*", "", error) for error in errors])
    reasons = sorted((group for _, group in groups), key=len, reverse=True)
    for group in reasons[:_REASONS_LISTED]:
        others = f" and {counted(len(group) - 1, 'other')} like it" if len(group) > 1 else ""
        lines.append(f"Not analysed: {name_of(group.index[0])}{others}. {group.iloc[0]}")
    if rest := sum(map(len, reasons[_REASONS_LISTED:])):
        lines.append(f"{rest:,} more failed for other reasons; see the column error.")
    return lines


def _memory(done: pd.DataFrame) -> list[str]:
    if len(done) >= _ENOUGH_FOR_QUARTILES:
        low, middle, high = done.H.quantile([0.25, 0.5, 0.75])
        lines = [f"The median H is {middle:.2f}; half lie from {low:.2f} to {high:.2f}."]
    elif len(done) > 1:
        lines = [f"H runs from {done.H.min():.2f} to {done.H.max():.2f}."]
    else:
        lines = [f"H is {done.H.iloc[0]:.2f}."]
    verdicts = done.verdict[done.verdict != ""].value_counts()
    if len(verdicts):
        counts = ", ".join(f'"{verdict}" for {n:,}' for verdict, n in verdicts.items())
        lines.append(f"The verdict is {counts}.")
    return lines


def _changes(done: pd.DataFrame) -> list[str]:
    lines = []
    for test, sought in TESTS.items():
        if tested := int(done[f"{test}_q"].count()):
            found = done[done[f"{test}_q"] < LEVEL]
            line = f"{sought.capitalize()} in {len(found):,} of {tested:,} tested"
            lines.append(line + (_directions(found) if test == "trend" else "") + ".")
    both = int(((done.shifts > 0) & (done.trend_q < LEVEL)).sum())
    caution = f" That includes {both:,} of those with a trend, which may be the shift alone."
    if logged := int((done.trend_scale == "log").sum()):
        lines.append(f"Trends and shifts are in logarithms for {logged:,} of the series.")
    return [
        *lines,
        f"These counts hold the false discovery rate to {LEVEL:.0%}, for each test.",
        f"Fitted one by one, {int((done.shifts > 0).sum()):,} of the series have a dated shift."
        + caution * (both > 0),
    ]


def _directions(found: pd.DataFrame) -> str:
    parts = []
    for word, part in ("rising", found[found.trend > 0]), ("falling", found[found.trend < 0]):
        if len(part):
            parts.append(f"{len(part):,} {word}")
    return f": {' and '.join(parts)}" if parts else ""
