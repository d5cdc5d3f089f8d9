"""A survey of named series, as a DataFrame."""

import collections
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from hurstbreak.analysis.survey_rows import (
    FIELDS,
    Row,
    Settings,
    as_text,
    in_unit,
    with_adjusted,
)
from hurstbreak.analysis.survey_work import Plan, survey_each
from hurstbreak.core.errors import InputError


def survey_table(
    names: pd.Index, members: Iterable[Any], settings: Settings, plan: Plan
) -> pd.DataFrame:
    if not len(names):
        raise InputError("There is no series to survey; pass at least one.")
    series = list(members)

    def some(wanted: np.ndarray) -> Iterator[tuple[int, Any]]:
        return ((number, each) for number, each in enumerate(series) if wanted[number])

    rows: list[Row] = [{}] * len(names)
    survey_each(some, len(names), settings, plan, rows.__setitem__)
    return _frame(rows).set_axis(names)


def _frame(rows: list[Row]) -> pd.DataFrame:
    units = collections.Counter(row.get("trend_unit", "observation") for row in rows)
    del units["observation"]
    if units:
        rows = [in_unit(row, units.most_common(1)[0][0]) for row in rows]
    columns: dict[str, Any] = {}
    for name, (kind, _) in FIELDS.items():
        values = [row.get(name) for row in rows]
        if kind == "text":
            columns[name] = list(map(as_text, values))
        elif kind == "label":
            whole = all(isinstance(value, int | None) for value in values)
            columns[name] = pd.Series(values, dtype="Int64" if whole else None)
        else:
            columns[name] = (
                pd.array(values, "Int64") if kind == "count" else np.array(values, float)
            )
    # A column with no label at all still gets the type of the others.
    for name, (kind, _) in FIELDS.items():
        if kind == "label" and columns[name].isna().all():
            columns[name] = columns["start"].where(np.zeros(len(rows), bool))
    return pd.DataFrame(with_adjusted(columns))
