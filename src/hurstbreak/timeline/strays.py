"""Times far from all the others, such as the 1970 of a clock that was reset."""

import numpy as np
import pandas as pd

from hurstbreak.core.text import counted, format_label
from hurstbreak.timeline.calendar import Labelled, ticks_of

SET_ASIDE = "Set aside"
_FEWEST_TIMES = 20
_FAR_IN_STEPS = 100  # a flood of 1862, before a record that starts in 1930, is no stray
_FAR_IN_GAPS, _FAR_IN_SPANS = 5, 0.1
_LONE, _LONE_SHARE = 3, 0.001
_REMOTE_IN_SPANS, _REMOTE_SHARE = 10, 0.05
"""So far off, even a short run of times is no part of the record."""
_NAMED = 3


def without_strays(rows: Labelled, empty: np.ndarray, notes: list[str]) -> Labelled:
    """The rows, in any order, that lie within the body of the record. The others are named."""
    if (outside := _outside(rows.index, empty)) is None:
        return rows
    described = _described(rows.index, outside, empty)
    notes.append(f"{SET_ASIDE} {described}. If that is a slip, mend the time.")
    return rows[~outside]


def stray_times(index: pd.Index, empty: np.ndarray) -> str | None:
    """A sentence that names them, if there are any."""
    outside = _outside(index, empty)
    return None if outside is None else f"The series has {_described(index, outside, empty)}."


def _outside(index: pd.Index, empty: np.ndarray) -> np.ndarray | None:
    if len(index) < _FEWEST_TIMES or index.dtype.kind not in "iufMm":
        return None
    if isinstance(index, pd.RangeIndex) and not empty.any():
        return None
    ticks, ordered = ticks_of(index), index.is_monotonic_increasing
    if not ordered and index.hasnans:
        return None
    held = ticks[~empty] if empty.any() else ticks
    body = None if ordered and _has_close_ends(held) else _body(held)
    return None if body is None else np.asarray((ticks < body[0]) | (ticks > body[1]))


def _described(index: pd.Index, outside: np.ndarray, empty: np.ndarray) -> str:
    strays, others = index[outside & ~empty], index[~outside]
    named = ", ".join(map(format_label, strays.unique()[:_NAMED]))
    return (
        f"{counted(len(strays), 'value')} at {named}{' and so on' * (strays.nunique() > _NAMED)}, "
        f"far from all the other times ({format_label(others.min())} to "
        f"{format_label(others.max())})"
    )


def _has_close_ends(ticks: np.ndarray) -> bool:
    """Four times in order show that most records have no stray, without a pass over the rest."""
    few = max(_LONE, int(_REMOTE_SHARE * len(ticks)))
    if len(ticks) < _FEWEST_TIMES:
        return True
    first, low, high, last = ticks[[0, few, -1 - few, -1]].tolist()
    return bool(max(low - first, last - high) < _FAR_IN_SPANS * (high - low))


def _body(ticks: np.ndarray) -> tuple[float, float] | None:
    """The first and last times that are not strays. None if there are none."""
    steps = np.diff(ticks)
    if len(steps) < _FEWEST_TIMES - 1:
        return None
    if steps.min() <= 0:
        steps = np.diff(ticks := np.unique(ticks))
    if len(steps) < _FEWEST_TIMES - 1 or not steps.max() / _FAR_IN_STEPS > steps.min():
        return None
    first, last = 0, len(steps)
    for share, spans in (_LONE_SHARE, _FAR_IN_SPANS), (_REMOTE_SHARE, _REMOTE_IN_SPANS):
        few = max(_LONE, int(share * len(ticks)))
        inner = steps[few:-few].astype(float)
        far = max(_FAR_IN_STEPS * inner.mean(), _FAR_IN_GAPS * inner.max(), spans * inner.sum())
        breaks = np.flatnonzero(steps > far)
        first = max([first, *(breaks[breaks < few] + 1)])
        last = min([last, *breaks[breaks >= few]])
    return None if (first, last) == (0, len(steps)) else (ticks[first], ticks[last])
