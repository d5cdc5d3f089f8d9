"""What to tell a user whose dated series is not evenly spaced, oldest first."""

import numpy as np
import pandas as pd

from hurstbreak.core.errors import InputError
from hurstbreak.core.text import counted, format_label
from hurstbreak.timeline.axis import on_regular_axis
from hurstbreak.timeline.calendar import is_even
from hurstbreak.timeline.strays import stray_times
from hurstbreak.timeline.uneven import are_uneven


def irregularities(index: pd.Index) -> tuple[str, ...]:
    """Notes for a method that takes the values as they come, one step apart."""
    if isinstance(index, pd.RangeIndex) and index.step > 0:
        return ()
    dated = isinstance(index, pd.DatetimeIndex) and len(index) > 2
    if dated and index.asi8[0] < index.asi8[1] and is_even(index.asi8):
        return ()
    try:
        placed = on_regular_axis(pd.Series(np.arange(len(index), dtype=float), index), [])
    except InputError as error:
        return (f"The values were taken in the order given, one step apart. {error}",)
    absent, notes = placed.isna().to_numpy(), []
    if stray := stray_times(placed.index, absent):
        return (f"{stray} Each was taken as a step in time, in the order given.",)
    if (np.diff(placed.to_numpy()[~absent]) < 0).any():
        notes.append(
            "The dates are not in rising order, and the values were taken as they came. Sort "
            "them, oldest first."
        )
    if isinstance(placed.index, pd.DatetimeIndex) and placed.index.has_duplicates:
        repeats = counted(int(placed.index.duplicated().sum()), "row")
        notes.append(f"A date is repeated in {repeats}, and each was taken as a step in time.")
    if absent.any():
        notes.append(
            f"The index skips {counted(int(absent.sum()), 'time step')}, the first at "
            f"{format_label(placed.index[absent.argmax()])}. The values were taken as evenly "
            "spaced, which closes up the gaps; hb.analyze allows for them."
        )
    elif are_uneven(placed.index):
        notes.append(
            "The times are unevenly spaced, and the values were taken as evenly spaced; "
            "hb.estimate allows for their times."
        )
    return tuple(notes)
