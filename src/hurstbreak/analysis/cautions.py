"""Cautions. Each is given only where it changes what the user should do."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from hurstbreak.analysis.conclusions import Conclusions
from hurstbreak.analysis.preparation import Input
from hurstbreak.core.text import format_label
from hurstbreak.joint import JointEstimate
from hurstbreak.numerics.growth import grows_with_level
from hurstbreak.timeline.calendar import steps_of
from hurstbreak.timeline.memo import per_index

_STUCK = 10  # equal values in a row
_AMONG_THE_FINDINGS = "The level moves in shifts", "The values are exact levels"
_MAY_REVERT = "Short memory that takes over"


def memory_cautions(table: Conclusions) -> Iterator[str]:
    if table.memory == "no noise":
        yield "With no noise there is no H to quote, and its fields are NaN."
    if table.memory_change == "changed":
        yield "The memory changed, so a single H is misleading: quote one for each regime."


def fit_cautions(fit: JointEstimate, table: Conclusions) -> Iterator[str]:
    """The fit's notes, less those that the findings have said."""
    said = (*_AMONG_THE_FINDINGS, *[_MAY_REVERT] * (table.memory == "walk"))
    return (note for note in fit.notes if not note.startswith(said))


def kind_cautions(kind: str, as_given: JointEstimate) -> Iterator[str]:
    if kind in ("walk", "price") and as_given.interval()[1] < 1:
        yield (
            f"The series does not wander as a {kind} does (H = {as_given.H:.2f}), so differencing "
            'only makes it look anti-persistent; kind="noise" suits it.'
        )


def growth_cautions(described: Input, as_given: JointEstimate) -> Iterator[str]:
    moves = described.kind == "walk" or as_given.trend_shape != "flat"
    plain = not described.in_logs and described.transform is None and not as_given.cycles
    if moves and plain and grows_with_level(as_given.series.to_numpy()):
        yield 'Its swings grow with its level, so transform="log" may suit it better.'


def data_cautions(given: pd.Series) -> Iterator[str]:
    """Of the values as they came."""
    values = given.to_numpy()
    if np.count_nonzero(values[1:] == values[:-1]) < _STUCK - 1:
        return
    observed = given.dropna()
    values = observed.to_numpy()
    edges = np.concatenate([[0], np.flatnonzero(np.diff(values)) + 1, [len(values)]])
    runs = np.diff(edges)
    levels = values[edges[:-1]]
    # A dry spell rests on the floor of the record, at 0 or at a limit that it keeps returning to.
    dry = levels == levels.min()
    start = int(edges[(runs * ~dry if levels.min() == 0 or dry.sum() > 2 else runs).argmax()])
    longest, same = int(runs[edges[:-1] == start][0]), levels == values[start]
    # Coarse data repeat values by chance, and some values more than others: it must outdo both.
    chance_of_repeat = max(
        (total - count - longest + 2) / (total - longest + 2)
        for total, count in ((len(values), len(runs)), (runs[same].sum(), same.sum()))
        if count > 1
    )
    surprise = (longest - 1) * -math.log(chance_of_repeat)
    if longest >= _STUCK and surprise > math.log(1000 * len(values)):
        yield (
            f"The value {values[start]:g} repeats {longest:,} times in a row from "
            f"{format_label(observed.index[start])}. A stuck sensor or a filled gap raises H."
        )


@per_index
def spacing_cautions(index: pd.Index) -> tuple[str, ...]:
    steps = None if isinstance(index, pd.RangeIndex) else steps_of(index)
    if steps is None or not (usual := float(np.median(steps))) > 0:
        return ()
    uneven = np.abs(steps / usual - 1) > 0.25
    if (
        isinstance(index, pd.DatetimeIndex)
        and 0.9 < usual < 1.1
        and np.mean(index.day_of_week > 4) < 0.01
    ):
        uneven &= steps > 5.5  # weekends and holidays
    if uneven.mean() <= 0.05 and steps.max() <= 15 * usual:
        return ()
    return (
        f"The times are unevenly spaced (the widest step, after "
        f"{format_label(index[steps.argmax()])}, is {steps.max() / usual:.3g} times the usual "
        "one), but the analysis takes the values as equally spaced.",
    )
