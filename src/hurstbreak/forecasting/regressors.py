"""Regressors, checked and lined up with a series."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from hurstbreak.core.errors import InputError, errors_within
from hurstbreak.core.options import listed
from hurstbreak.core.series import as_rows, require_finite
from hurstbreak.core.text import counted, format_label
from hurstbreak.numerics.types import Floats
from hurstbreak.timeline.labels import as_times


@dataclass(frozen=True, eq=False)
class Regressors:
    names: tuple[str, ...]
    rows: Floats
    """One regressor a row."""
    named: bool = False
    """Whether the names are the user's own."""


def same_regressors(
    fitted: Regressors, exog: Any, labels: pd.Index, option: str = "exog"
) -> Regressors:
    """The values of the fitted regressors at other labels. `option` names them in errors."""
    if exog is None and fitted.names:
        raise InputError(
            f"The model has regressors ({listed(fitted.names)}); give their values as {option}=, "
            f"with {counted(len(labels), 'row')}."
        )
    if exog is None:
        return Regressors((), np.empty((0, len(labels))))
    if not fitted.names:
        raise InputError(
            f"The model was fitted without exog=; leave {option} out, or fit again with it."
        )
    found = lined_up(exog, labels, len(fitted.names), option)
    by_name = fitted.named and found.named and not isinstance(exog, pd.Series)
    if len(found.names) != len(fitted.names) or (by_name and {*found.names} != {*fitted.names}):
        raise InputError(
            f"{option} has the columns {listed(found.names)}; give those that were fitted, "
            f"{listed(fitted.names)}."
        )
    rows = found.rows[[found.names.index(name) for name in fitted.names]] if by_name else found.rows
    return Regressors(fitted.names, rows, fitted.named)


def lined_up(exog: Any, labels: pd.Index, expected: int = 0, option: str = "exog") -> Regressors:
    if isinstance(exog, Mapping):
        exog = _table_of(dict(exog), option)
    if isinstance(exog, pd.Series | pd.DataFrame):
        exog = _at_labels(exog, labels, option)
    with errors_within(option):
        values, index, columns = as_rows([exog] if np.isscalar(exog) else exog)
    one_step_of_many = values.shape == (expected,) and len(labels) == 1
    if values.ndim == 1:
        values = values[None] if one_step_of_many else values[:, None]
    rows = values if columns else values.T
    if rows.shape[1] != len(labels) or not len(rows):
        raise InputError(
            f"{option} has {counted(rows.shape[1], 'row')}; give {len(labels):,}, one for each "
            "time, with one column for each regressor."
        )
    if isinstance(exog, pd.Series) and exog.name is not None:
        columns = (exog.name,)
    names = tuple(map(str, columns or (f"x{k}" for k in range(1, len(rows) + 1))))
    if len(set(names)) < len(names):
        raise InputError(
            f"{option} repeats a name among {listed(names)}; give each column its own."
        )
    for name, row in zip(names, rows, strict=True):
        if np.isnan(row).any():
            place = format_label((labels if index is None else index)[np.isnan(row).argmax()])
            raise InputError(
                f"Column {name!r} of {option} has a missing value at {place}; fill it."
            )
        require_finite(row, index, f"Column {name!r} of {option}")
    return Regressors(names, rows.copy(), named=columns is not None)


def _table_of(columns: dict[Any, Any], option: str) -> pd.DataFrame:
    try:
        return pd.DataFrame(columns)
    except ValueError as error:
        raise InputError(f"The columns of {option} must be sequences of one length.") from error


def _at_labels(table: Any, labels: pd.Index, option: str) -> Any:
    """Rows are matched by label where both sides have labels, and otherwise by position."""
    if table.index.equals(labels) or _only_numbers_rows(table.index):
        return table
    if _only_numbers_rows(labels) and len(table) == len(labels):
        return table
    if isinstance(labels, pd.DatetimeIndex):
        table = table.set_axis(as_times(table.index, []))
    absent = ~labels.isin(table.index)
    if absent.any() or not table.index.is_unique:
        fault = (
            f"has no row for {format_label(labels[absent][0])}"
            if absent.any()
            else "repeats labels"
        )
        raise InputError(
            f"The index of {option} {fault}; give it one row for each time, or pass an array to "
            "match the rows by position."
        )
    return table.loc[labels]


def _only_numbers_rows(index: pd.Index) -> bool:
    return bool(index.equals(pd.RangeIndex(len(index))))
