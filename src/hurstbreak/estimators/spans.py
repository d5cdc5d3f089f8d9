"""Where the windows of a rolling estimate lie."""

from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from hurstbreak.core.errors import InputError, errors_within
from hurstbreak.core.options import whole
from hurstbreak.estimators.base import MIN_LENGTH
from hurstbreak.numerics.types import Indices
from hurstbreak.timeline.labels import as_times
from hurstbreak.timeline.units import describe_span, observations_in

_EVEN = 1.2  # the longest step over the shortest; months reach 31 / 28
_ROUNDING = 1e-6  # of a step


@dataclass(frozen=True, eq=False)
class Spans:
    """Window i is ``x[starts[i] : stops[i]]``."""

    starts: Indices
    stops: Indices
    step: int

    @property
    def usual_length(self) -> int:
        return int(np.median(self.stops - self.starts))


def is_duration(value: Any) -> bool:
    return isinstance(value, np.timedelta64) or not isinstance(value, Real)


def spans_of(index: pd.Index, window: Any, step: Any) -> Spans:
    """On uneven times, a window of a duration holds the values later than its end less that."""
    n, times = (
        len(index),
        as_times(index, []) if is_duration(window) or is_duration(step) else index,
    )
    with errors_within("step"):
        step = max(round(observations_in(step, times)), 1) if is_duration(step) else step
    step = whole("step", step, 1)
    if is_duration(window):
        with errors_within("window"):
            length = observations_in(window, times)
        if not MIN_LENGTH <= round(length) <= n:
            raise InputError(
                f"window={window!r} holds {round(length):,} of these values; give a span from "
                f"{describe_span(MIN_LENGTH, times)} to {describe_span(n, times)}."
            )
        gaps = np.diff(times.asi8 if times.dtype.kind in "Mm" else times.to_numpy()).astype(float)
        if gaps.max() > _EVEN * gaps.min():
            elapsed = np.concatenate([[0], np.cumsum(gaps / gaps.mean())])
            first = min(int(np.searchsorted(elapsed, length - 1 - _ROUNDING)), n - 1)
            ends = np.arange(first, n, min(step, n))
            return Spans(
                np.searchsorted(elapsed, elapsed[ends] - length + _ROUNDING), ends + 1, step
            )
        window = round(length)
    window = whole("window", window, MIN_LENGTH, n)
    stops = np.arange(window, n + 1, min(step, n))
    return Spans(stops - window, stops, step)
