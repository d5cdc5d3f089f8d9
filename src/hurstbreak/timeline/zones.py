"""Summer time: stamps that keep the local clock, yet neither skip an hour nor repeat one."""

import datetime
import zoneinfo
from collections.abc import Iterator

import numpy as np
import pandas as pd

from hurstbreak.numerics.types import Floats
from hurstbreak.timeline.calendar import Labelled, is_even, keeps_business_hours

# One zone for each widespread rule of summer time. Zones with the same offsets are as good.
_USUAL_ZONES = (
    "Europe/Berlin",
    "Europe/London",
    "Europe/Helsinki",
    "America/New_York",
    "America/Chicago",
    "America/Denver",
    "America/Los_Angeles",
    "Australia/Sydney",
    "Pacific/Auckland",
)
_HOUR = np.timedelta64(1, "h")
_SHORTEST_DAY = 23 * _HOUR
_SUNDAY, _LAST_HOUR_OF_CHANGE = 6, 4  # the usual zones change their clocks early on a Sunday


def from_offsets(local: pd.DatetimeIndex, offsets: Floats) -> tuple[pd.DatetimeIndex, list[str]]:
    """Clock times and their seconds ahead of UTC, as one index, and any cautions.

    The index has a time zone only where the clock alone would show false gaps or repeats.
    """
    known = np.asarray(local.notna())
    if len(np.unique(offsets[known])) < 2 or _clock_is_enough(local[known]):
        return local, []
    instants = (local - offsets.astype("m8[s]")).tz_localize("UTC")
    for zone in _zones_with(instants[known], offsets[known]):
        zoned = instants.tz_convert(zone)
        if (zoned.tz_localize(None) == local)[known].all():
            return zoned, []
    usual = datetime.timezone(datetime.timedelta(seconds=float(offsets[known].min())))
    return instants.tz_convert(usual), [
        f"The offsets from UTC follow no known time zone, so all times are given in {usual}."
    ]


def without_needless_zone(index: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """Clock times, unless they would show false gaps or repeats."""
    if index.tz is None:
        return index
    local = index.tz_localize(None)
    steady = (local - index.tz_convert(None)).nunique() < 2
    return local if steady or _clock_is_enough(local.dropna()) else index


def with_summer_time(rows: Labelled, notes: list[str], empty: np.ndarray | None = None) -> Labelled:
    """Give clock times a zone if they skip and repeat just the hours that summer time does.

    An `empty` row may stand at an hour that the clock skipped. By default those are rows with NaN.
    """
    index = rows.index
    if not isinstance(index, pd.DatetimeIndex) or index.tz is not None or len(index) < 3:
        return rows
    if is_even(index.asi8):
        return rows
    steps = np.diff(index.to_numpy())
    usual = np.sort(steps[:: 1 + len(steps) // 100])[min(len(steps), 100) // 4]
    if not np.timedelta64(0, "s") < usual <= _HOUR:
        return rows
    odd = np.flatnonzero(steps != usual)
    after = index[odd[np.abs(steps[odd] - usual) == _HOUR] + 1]
    if not ((after.day_of_week == _SUNDAY) & (after.hour <= _LAST_HOUR_OF_CHANGE)).any():
        return rows
    if empty is None:
        numbers = rows if isinstance(rows, pd.Series) else rows.select_dtypes("float")
        empty = np.asarray(pd.DataFrame(numbers).isna().to_numpy().any(axis=1))
    first_pass = ~index.duplicated()
    for name in _USUAL_ZONES:
        if (zone := _zone(name)) is None:
            continue
        zoned = index.tz_localize(zone, ambiguous=first_pass, nonexistent="NaT")
        real = np.asarray(zoned.notna())
        mended = np.diff(zoned[real].tz_convert(None).to_numpy())
        faults = int(np.sum(mended != usual))
        if (
            not (~empty & ~real).any()
            and mended.min() > np.timedelta64(0, "s")
            and faults < len(odd)
        ):
            notes.append(
                f"The clock skips or repeats an hour as summer time does in {name}, so that was "
                "taken as the time zone."
            )
            return rows.set_axis(zoned)[real]
    return rows


def _clock_is_enough(local: pd.DatetimeIndex) -> bool:
    """Daily values, and markets that are shut when the clocks change."""
    ordered = local.unique().sort_values()
    if len(ordered) < 2 or np.diff(ordered.to_numpy()).min() >= _SHORTEST_DAY:
        return True
    return bool(local.is_unique) and keeps_business_hours(ordered)


def _zones_with(instants: pd.DatetimeIndex, offsets: Floats) -> Iterator[zoneinfo.ZoneInfo]:
    """Those that agree on both sides of the first few changes of offset."""
    changes = np.flatnonzero(np.diff(offsets))[:4]
    probes = [(instants[i].to_pydatetime(warn=False), offsets[i]) for i in (*changes, *changes + 1)]

    def names() -> Iterator[str]:
        yield from _USUAL_ZONES
        yield from sorted(zoneinfo.available_timezones())

    for zone in filter(None, map(_zone, names())):
        if all(at.astimezone(zone).utcoffset().total_seconds() == ahead for at, ahead in probes):
            yield zone


def _zone(name: str) -> zoneinfo.ZoneInfo | None:
    try:
        return zoneinfo.ZoneInfo(name)
    except zoneinfo.ZoneInfoNotFoundError:
        return None
