"""Two series, matched by their dates."""

import contextlib
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import pandas as pd

from hurstbreak.core.batch import Batch
from hurstbreak.core.errors import InputError, errors_within
from hurstbreak.core.series import Checked
from hurstbreak.core.text import counted, format_label
from hurstbreak.core.types import SeriesLike
from hurstbreak.execution.with_gaps import check_with_gaps
from hurstbreak.numerics.types import Indices
from hurstbreak.timeline.labels import as_times
from hurstbreak.timeline.units import YEAR, describe_span, step_in_days

R = TypeVar("R")

_LIKE_STEPS = 1.5  # usual steps that differ by a greater ratio measure different things
_MONTH = YEAR / 12


@dataclass(frozen=True, eq=False)
class Pair:
    """Two series on one index. They are named "x" and "y" if they came without names."""

    x: pd.Series
    y: pd.Series
    notes: tuple[str, ...]


def run_on_pairs(
    work: Callable[[Pair], R], x: SeriesLike, y: SeriesLike, min_length: int, *, gaps: bool = False
) -> R | Batch[R]:
    """One series goes with each of several; several go with as many, in their order."""
    with errors_within("x"):
        first, x_rows = check_with_gaps(x, min_length, allowed=gaps)
    with errors_within("y"):
        second, y_rows = check_with_gaps(y, min_length, allowed=gaps)
    if not (first.single or second.single or len(first) == len(second)):
        raise InputError(
            f"x holds {len(first):,} series and y holds {len(second):,}; give one series as "
            "either, or as many in both."
        )
    in_x, in_y, index = _shared(first, second, min_length)
    notes = [
        f"Left out {counted(each.n - len(index), 'value')} of {name}, at times that {other} lacks."
        for each, name, other in ((first, "x", "y"), (second, "y", "x"))
        if each.n > len(index)
    ]
    several = second if first.single else first
    results = []
    for row in range(len(several)):
        pair = Pair(
            pd.Series(x_rows[row % len(first)][in_x], index, name=_name(x, first, row, "x")),
            pd.Series(y_rows[row % len(second)][in_y], index, name=_name(y, second, row, "y")),
            tuple(notes),
        )
        subject = f"Row {row}" if several.names is None else f"Column {several.names[row]!r}"
        with contextlib.nullcontext() if several.single else errors_within(subject):
            results.append(work(pair))
    return results[0] if several.single else Batch(results, several.names)


def _name(given: SeriesLike, checked: Checked, row: int, default: str) -> str:
    name: Hashable = getattr(given, "name", None) if checked.single else None
    name = name if checked.names is None else checked.names[row % len(checked)]
    return default if name is None or name == "" else str(name)


def _shared(x: Checked, y: Checked, min_length: int) -> tuple[Indices, Indices, pd.Index]:
    """The rows of each that have a partner in the other, and their labels."""
    own, other = (None if _numbers_rows(each.labels) else each.labels for each in (x, y))
    if own is None or other is None or own.equals(other):
        are_slices = (
            x.index is not None and y.index is not None and (own is None) != (other is None)
        )
        if not (are_slices and _are_rows(x.labels) and _are_rows(y.labels)):
            if x.n != y.n:
                raise InputError(
                    f"x has {x.n:,} values and y has {y.n:,}; give as many of each, or give both "
                    "an index of dates."
                )
            return np.arange(x.n), np.arange(x.n), y.labels if own is None else own
    x_keys, y_keys = _keys(as_times(x.labels, []), as_times(y.labels, []))
    if not (x_keys.is_unique and y_keys.is_unique):
        raise InputError(
            f"The series cannot be matched, since some dates of {'y' if x_keys.is_unique else 'x'} "
            "repeat. Keep one value for each."
        )
    partners = y_keys.get_indexer(x_keys)
    in_x = np.flatnonzero(partners >= 0)
    if len(in_x) < min_length:
        raise InputError(
            f"The series have too little overlap: they share {counted(len(in_x), 'time')}, and "
            f"this method needs {min_length}. x runs {_span(x.labels)}, and y {_span(y.labels)}. "
            "Choose records that overlap, or pass plain arrays to match them by position."
        )
    return in_x, partners[in_x], x.labels[in_x]


def _numbers_rows(index: pd.Index) -> bool:
    return index.dtype.kind in "iu" and index.equals(pd.RangeIndex(len(index)))


def _are_rows(index: pd.Index) -> bool:
    return as_times(index, []).dtype.kind in "iu" and step_in_days(index) is None


def _span(index: pd.Index) -> str:
    return "from {} to {}".format(*map(format_label, index[[0, -1]]))


def _keys(x: pd.Index, y: pd.Index) -> tuple[pd.Index, pd.Index]:
    """Labels that are equal for the same time. A month may be dated by any of its days."""
    steps = _usual_days(x), _usual_days(y)
    if steps[0] is None or steps[1] is None:
        return x, y
    step = min(steps[0], steps[1])
    if max(steps[0], steps[1]) > _LIKE_STEPS * step:
        spans = (describe_span(1, pd.to_timedelta([0, each], "D")) for each in steps)
        raise InputError(
            "The values of x are {} apart, and those of y {}. Average or sum the finer series "
            "over the steps of the coarser first.".format(*spans)
        )
    if step > 0.9 * _MONTH and all(each.dtype.kind != "m" for each in (x, y)):
        return _months(x) // round(step / _MONTH), _months(y) // round(step / _MONTH)
    if not (isinstance(x, pd.DatetimeIndex) and isinstance(y, pd.DatetimeIndex)):
        return x, y
    if step > 0.9:
        return x.tz_localize(None).normalize(), y.tz_localize(None).normalize()
    if (x.tz is None) != (y.tz is None):
        raise InputError("Only one of the series has a time zone; give one to both, or neither.")
    return x, y


def _usual_days(index: pd.Index) -> float | None:
    if (mean := step_in_days(index)) is None:
        return None
    ticks = np.unique(index.asi8 if index.dtype.kind in "Mm" else index.to_numpy()).astype(float)
    return float(mean * (len(index) - 1) * np.median(np.diff(ticks)) / (ticks[-1] - ticks[0]))


def _months(index: pd.Index) -> pd.Index:
    if isinstance(index, pd.DatetimeIndex):
        return pd.Index(np.asarray(12 * index.year + index.month - 1, np.int64))
    # Years with a fraction, which may be written to two places: 1950.08 is February.
    return pd.Index(np.floor(12 * index.to_numpy(float) + 0.1).astype(np.int64))
