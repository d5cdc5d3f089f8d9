"""The order of rows in time, and times that come twice."""

import numpy as np
import pandas as pd

from hurstbreak.core.text import counted, format_label
from hurstbreak.timeline.calendar import Labelled, ticks_of

MANY_REPEATS = 0.2
"""With a larger share of repeated times, rows that are out of order hold several series."""


def only_rises(index: pd.Index) -> bool:
    """Whether each time is later than the one before."""
    if isinstance(index, pd.RangeIndex):
        return bool(index.is_monotonic_increasing)
    ticks = ticks_of(index)
    return bool((ticks[1:] > ticks[:-1]).all()) and not (len(index) and pd.isna(index.values[0]))


def runs_backwards(index: pd.Index) -> bool:
    """Whether the rows run from newest to oldest, by a wide majority of their steps."""
    ticks = ticks_of(index.dropna())
    return bool(np.sum(ticks[1:] < ticks[:-1]) > 3 * np.sum(ticks[1:] > ticks[:-1]))


def are_copies(rows: Labelled) -> bool:
    """Whether every row with a repeated time repeats the values too."""
    shared = pd.DataFrame(rows)[rows.index.duplicated(keep=False)]
    whole = shared.set_axis(range(shared.shape[1]), axis=1).assign(time=ticks_of(shared.index))
    return bool((whole.duplicated().to_numpy() == shared.index.duplicated()).all())


def without_copies(rows: Labelled, notes: list[str], values: pd.Series | None = None) -> Labelled:
    """Drop rows that are exact copies. Times that repeat with other values stay, with a note.

    Where `rows` are row numbers, `values` are what those rows hold.
    """
    repeated = rows.index.duplicated()
    if not repeated.any():
        return rows
    count, example = int(repeated.sum()), format_label(rows.index[repeated.argmax()])
    if are_copies(rows if values is None else values):
        notes.append(f"Dropped {counted(count, 'duplicate row')}, the first at {example}.")
        return rows[~repeated]
    notes.append(
        f"Kept {counted(count, 'row')} with a duplicate date but other values, the first at "
        f"{example}."
    )
    return rows
