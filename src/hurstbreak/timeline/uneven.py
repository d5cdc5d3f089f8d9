"""Uneven times, put on an even grid with gaps.

Values are never averaged or interpolated, since either would smooth the dense stretches more
than the sparse ones, and so feign a change in spread or in memory.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from hurstbreak.numerics.types import Floats, Indices
from hurstbreak.timeline.calendar import is_even, keeps_business_hours, skips_by_design, ticks_of
from hurstbreak.timeline.memo import per_index

_FEWEST_VALUES = 32
_ODD_STEP = 1.5  # times the usual step, or as many times less
_ODD_SHARE, _HOLE = 0.05, 15
_FINENESS = (1.0, 1.1, 1.25, 1.5, 2.0, 2.5, 3.0)
"""Places for each value. The fit needs values at a quarter of its places."""
_LARGEST_MOVE = 0.75  # steps of the grid, in root mean square
_LEAST_KEPT = 0.1


@dataclass(frozen=True, eq=False)
class Grid:
    axis: pd.Index
    kept: Indices
    """The values that have a place: all, unless the times come in dense bursts."""
    places: Indices


def grid_for(times: pd.Index) -> Grid | None:
    """The coarsest grid on which each value has a place of its own, near its time.

    The times must be in order. None if no grid can hold them.
    """
    ticks = ticks_of(times)
    shares = (ticks - ticks[0]) / float(ticks[-1] - ticks[0])
    for fineness in _FINENESS:
        count = round(fineness * len(times))
        wanted = shares * (count - 1)
        places = _nearest_free(wanted, count)
        if np.mean((places - wanted) ** 2) <= _LARGEST_MOVE**2:
            return Grid(_axis(times, count), np.arange(len(times)), places)
    return _thinned(times, shares)


@per_index
def are_uneven(times: pd.Index) -> bool:
    """Heartbeats and months are not: their steps differ, but seldom by half."""
    if len(times) < _FEWEST_VALUES or times.dtype.kind not in "iufMm":
        return False
    if is_even(ticks := ticks_of(times)) or times.hasnans:
        return False
    steps = np.diff(ticks)
    if not (steps.min() >= 0 and _ODD_STEP * steps.min() < steps.max() < np.inf):
        return False
    if not (usual := np.median(steps)):  # most times repeat, so they are labels and not instants
        return False
    odd = (steps > _ODD_STEP * usual) | (_ODD_STEP * steps < usual)
    if odd.mean() <= _ODD_SHARE and steps.max() <= _HOLE * usual:
        return False
    if steps.max() > steps.sum(dtype=float) / 2:  # no night or weekend is most of a record
        return True
    if isinstance(times, pd.DatetimeIndex):
        return not keeps_business_hours(times.tz_localize(None))
    return not skips_by_design(ticks)


def _nearest_free(wanted: Floats, count: int) -> Indices:
    """Rising whole numbers below `count`, as near to those wanted as least squares can put them."""
    from scipy.optimize import isotonic_regression  # a sixth of the package's import time

    ranks = np.arange(len(wanted))
    skipped = isotonic_regression(wanted - ranks).x
    return np.asarray(ranks + np.round(skipped).clip(0, count - len(wanted)).astype(np.int64))


def _thinned(times: pd.Index, shares: Floats) -> Grid | None:
    """The finest grid that is a third full, with the value nearest to each place."""
    count = round(_FINENESS[-1] * len(times))
    while count >= _FEWEST_VALUES:
        wanted = shares * (count - 1)
        cells = np.round(wanted).astype(np.int64)
        filled = 1 + np.count_nonzero(np.diff(cells))
        if filled < max(_FEWEST_VALUES, _LEAST_KEPT * len(times)):
            break
        if filled * _FINENESS[-1] >= count:
            nearest_first = np.lexsort((np.abs(wanted - cells), cells))
            places, firsts = np.unique(cells[nearest_first], return_index=True)
            return Grid(_axis(times, count), nearest_first[firsts], places)
        count = int(0.9 * count)
    return None


def _axis(times: pd.Index, count: int) -> pd.Index:
    if times.dtype.kind in "iuf":
        return pd.Index(np.linspace(times[0], times[-1], count), name=times.name)
    # A step of the grid may be a fraction of the times' own unit.
    times = times if times.unit == "ns" else times.as_unit("us")
    first, last = map(int, times.asi8[[0, -1]])
    ticks = first + np.linspace(0, last - first, count).astype(np.uint64).astype(np.int64)
    axis = pd.Index(ticks.view(f"{times.dtype.kind}8[{times.unit}]"), name=times.name)
    zone = getattr(times, "tz", None)
    return axis if zone is None else axis.tz_localize("UTC").tz_convert(zone)
