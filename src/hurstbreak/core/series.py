"""Input checked once, at the edge."""

import contextlib
import datetime
import functools
import math
import re
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from hurstbreak.core.containers import as_rows as as_rows
from hurstbreak.core.errors import InputError
from hurstbreak.core.text import format_label
from hurstbreak.numerics import fourier
from hurstbreak.numerics.types import Floats

_LARGEST = 1e140  # sums of squares of larger values may overflow
_LEAST_SPREAD = 1e-9  # of the level; below it, the mean's rounding error shows
_ISO_DATE = re.compile(r"\d{4}-\d\d(-\d\d|$)")


@dataclass(frozen=True)
class Checked:
    """Finite, non-constant series, one a row."""

    raw: Floats
    """In the user's units. It may be the user's own memory: never write to it."""
    values: Floats
    """Centred, with unit variance."""
    scale: Floats
    """The standard deviation of each raw row."""
    index: pd.Index | None
    """The times of the values, once their labels have been read as times."""
    names: tuple[Hashable, ...] | None
    single: bool
    own_labels: pd.Index | None = None
    """The user's index, where that is not `index`: text, periods or dates, say."""

    @property
    def n(self) -> int:
        return int(self.raw.shape[1])

    @property
    def labels(self) -> pd.Index:
        """The user's own."""
        return self.times if self.own_labels is None else self.own_labels

    @property
    def times(self) -> pd.Index:
        return pd.RangeIndex(self.n) if self.index is None else self.index

    def at_times(self, times: pd.Index) -> "Checked":
        """With the times that its labels stand for."""
        return self if times is self.index else replace(self, index=times, own_labels=self.labels)

    def periodogram(self, m: int) -> Floats:
        """The first m ordinates of each row, read-only. Methods that are given the same
        `Checked` share one transform."""
        if self._periodogram[0].shape[1] < m:
            self._periodogram[0] = fourier.periodogram(self.values, fourier.as_cheap(self.n, m))
            self._periodogram[0].flags.writeable = False
        return self._periodogram[0][:, :m]

    @functools.cached_property
    def _periodogram(self) -> list[Floats]:
        return [np.empty((0, 0))]

    def __len__(self) -> int:
        return len(self.raw)

    def __iter__(self) -> Iterator["Checked"]:
        for row in range(len(self)):
            keep = slice(row, row + 1)
            names = None if self.names is None else self.names[keep]
            raw, values, scale = self.raw[keep], self.values[keep], self.scale[keep]
            yield Checked(raw, values, scale, self.index, names, self.single, self.own_labels)

    def label(self, position: int) -> Any:
        """The user's index label at a position; the position itself if there is no index."""
        label = position if self.index is None else self.labels[position]
        return label.item() if isinstance(label, np.generic) else label

    def time(self, position: int) -> Any:
        return time_at(self.index, position)

    def refuse(self, bad_rows: Any, problem: str) -> None:
        """Raise for the first row marked bad, if any, naming it."""
        if np.asarray(bad_rows).any():
            raise InputError(
                f"{_subject(self.names, self.single, int(np.argmax(bad_rows)))} {problem}"
            )


def time_at(times: pd.Index | None, position: int) -> Any:
    """A Timestamp, a Timedelta or a number; the position, where the labels tell no time."""
    time = position if times is None else times[position]
    if isinstance(time, pd.Period):
        return time.start_time
    if isinstance(time, datetime.date) or (isinstance(time, str) and _ISO_DATE.match(time)):
        with contextlib.suppress(ValueError):
            return pd.Timestamp(time)
    time = time.item() if isinstance(time, np.generic) else time
    return time if isinstance(time, int | float | pd.Timedelta) else position


def check(x: Any, min_length: int) -> Checked:
    """Turn anything series-like into standardised rows, or say why that cannot be done."""
    if isinstance(x, Checked):
        _require_length(x.raw, min_length, hint_at_shape=False)
        return x
    raw, index, names = as_rows(x)
    single = raw.ndim == 1
    raw = raw[None] if single else raw
    _require_length(raw, min_length, hint_at_shape=not single and names is None)
    values, scale, extreme = _standardize(raw)
    for row in extreme:
        subject = _subject(names, single, row)
        require_finite(raw[row], index, subject)
        values[row], scale[row] = _standardize_extreme(raw[row], subject)
    return Checked(raw, values, scale, index, names, single)


def finite_rows(x: Any) -> Floats:
    """For transforms, which accept short and constant series."""
    values, index, names = as_rows(x)
    _require_length(np.atleast_2d(values), 1, hint_at_shape=False)
    for row, series in enumerate(np.atleast_2d(values)):
        require_finite(series, index, _subject(names, values.ndim == 1, row))
    return values


def require_finite(values: Floats, index: pd.Index | None, subject: str) -> None:
    bad = np.flatnonzero(~np.isfinite(values))
    if not len(bad):
        return
    first = int(bad[0])
    place = f"position {first}" + ("" if index is None else f" ({format_label(index[first])})")
    if np.isnan(values[first]):
        raise InputError(
            f"{subject} has a missing value (NaN) at {place}, {len(bad)} in all. Fill or remove "
            "them, or use hb.analyze, which fits around gaps. So does any function that takes "
            'missing="model".'
        )
    raise InputError(
        f"{subject} has an infinite value at {place}. Replace it; a logarithm of zero or a "
        "division by zero is the usual source."
    )


def _require_length(raw: Floats, min_length: int, *, hint_at_shape: bool) -> None:
    rows, n = raw.shape
    if n < min_length:
        hint = " Time runs along the last axis: transpose it?" if hint_at_shape and rows > n else ""
        raise InputError(
            f"The series is too short: it has {n} value{'s' * (n != 1)} and this method needs at "
            f"least {min_length}. Use a longer series.{hint}"
        )


@np.errstate(all="ignore")
def _standardize(raw: Floats) -> tuple[Floats, Floats, list[int]]:
    """Also the rows for which plain arithmetic will not do."""
    n = raw.shape[1]
    if len(raw) == 1:  # a third of the time, since Python's numbers beat arrays of one
        level = float(np.add.reduce(raw[0])) / n
        values = raw - level
        spread = math.sqrt(values[0].dot(values[0]) / n)
        values *= 1 / (spread or 1)
        return values, np.array([spread]), [] if _is_ordinary(level, spread) else [0]
    mean = raw.sum(axis=1) / n
    values = raw - mean[:, None]
    scale = np.sqrt(np.vecdot(values, values) / n)
    values *= 1 / scale[:, None]
    return values, scale, np.flatnonzero(~_is_ordinary(mean, scale)).tolist()


def _is_ordinary(mean: Any, scale: Any) -> Any:
    return (scale > 1 / _LARGEST + _LEAST_SPREAD * abs(mean)) & (scale < _LARGEST)


def _standardize_extreme(raw: Floats, subject: str) -> tuple[Floats, float]:
    """For rows whose squares overflow or underflow, or whose level dwarfs their spread."""
    if raw.min() == raw.max():
        raise InputError(
            f"{subject} is constant (every value is {raw[0]:g}), so it has no memory to "
            "measure. Check that it is the right column."
        )
    exponent = int(np.frexp(np.abs(raw).max())[1])
    values = np.ldexp(raw, -exponent)
    values -= values[0]
    values -= values.mean()
    spread = values.std()
    return values / spread, float(np.ldexp(spread, exponent))


def _subject(names: tuple[Hashable, ...] | None, single: bool, row: int) -> str:
    if names is not None:
        return f"Column {names[row]!r}"
    return "The series" if single else f"Row {row}"
