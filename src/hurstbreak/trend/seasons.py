"""A series laid out by year and season."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd

from hurstbreak.core.errors import InputError
from hurstbreak.core.options import whole
from hurstbreak.joint import joint_estimate as estimate
from hurstbreak.numerics.types import Floats, Indices
from hurstbreak.timeline.calendar import steps_of
from hurstbreak.timeline.coded import are_years
from hurstbreak.timeline.dates import SECONDS_A_DAY, from_parts, later
from hurstbreak.timeline.labels import as_times
from hurstbreak.timeline.uneven import are_uneven
from hurstbreak.timeline.units import YEAR, step_in_days
from hurstbreak.trend.times import order_notes, places_on_axis

Season: TypeAlias = Literal["auto", "none"] | int

_MONTHS_IN_A_SEASON = np.array([1, 2, 3, 4, 6, 12])
_CALENDAR_PARTS = (4, 12)
_FEWEST_YEARS = 2  # for a pair of values in one season
_SHORTEST_SEARCHED = 32  # the joint fit's least length


@dataclass(frozen=True, eq=False)
class Seasons:
    """`series` holds one value for each of the `places`, which count seasons from the first."""

    series: pd.Series
    places: Indices
    period: int
    axis: pd.Index | None
    """The time of every place, if there are dates."""
    notes: list[str]

    def on_grid(self, values: Floats) -> Floats:
        """One row for each year and one column for each season, with NaN in the gaps."""
        grid = np.full((self.places[-1] // self.period + 1, self.period), np.nan)
        grid.flat[self.places] = values
        return grid


def seasons_of(series: pd.Series, season: Season) -> Seasons:
    """`series` may hold NaN, which keeps its place."""
    if isinstance(season, str) and season not in ("auto", "none"):
        raise InputError(f"season={season!r} is not known; give auto, none or a whole number.")
    order, places = places_on_axis(series.index)
    seen = series.notna().to_numpy()[order]
    series, places, notes = series.iloc[order[seen]], places[seen], order_notes(order)
    places = places - places[0]
    dates = _as_dates(as_times(series.index, []))
    days = (step_in_days(dates) or 0) * (len(dates) - 1)
    if not isinstance(season, str):
        period = whole("season", season, 1, (int(places[-1]) + 1) // _FEWEST_YEARS)
        notes += _month_notes(period, days / places[-1])
    elif season == "none":
        period = 1
    elif isinstance(dates, pd.DatetimeIndex) and days > (_FEWEST_YEARS - 0.1) * YEAR:
        return _by_calendar(series, dates, notes)
    else:
        period = _strongest_period(series.to_numpy(), places)
        notes.append(
            f"The seasons are those of the strongest cycle found, of {period} values."
            if period > 1
            else "No cycle was found, so all the values were taken as one season. For monthly "
            "values without dates, give season=12."
        )
    if days and _are_uneven(dates, places):
        notes.append(
            "The times are uneven, and the seasons and the slope take the values as evenly spaced. "
            'On two years or more, season="auto" goes by the calendar.'
        )
    axis = _in_years(days / places[-1] / YEAR, places) if days else None
    return Seasons(series, places, period, axis, notes)


def _as_dates(times: pd.Index) -> pd.Index:
    """Samples at uneven decimal years, several to a year, have their months too."""
    if times.dtype.kind != "f" or not step_in_days(times) or not are_years(times.to_numpy()):
        return times
    if not are_uneven(times) or np.median(np.diff(times)) > 1 / 2:
        return times
    years, fractions = np.divmod(times.to_numpy(), 1)
    starts = from_parts(years)
    return later(starts, np.round(fractions * (365 + starts.is_leap_year) * SECONDS_A_DAY))


def _are_uneven(dates: pd.Index, places: Indices) -> bool:
    """Whether the places fail to keep pace with time, as skipped dates that have places do not."""
    return len(dates) == places[-1] + 1 and are_uneven(dates)


def _month_notes(period: int, step: float) -> list[str]:
    """Some who give 12 or 4 mean months or quarters. `step` is in days."""
    if period not in _CALENDAR_PARTS or not 1 <= step < YEAR / period / 1.5:
        return []
    return [
        f"season={period} makes a cycle of {period} values, or {period * step:.0f} days. For the "
        'seasons of the calendar, give season="auto".'
    ]


def _by_calendar(series: pd.Series, dates: pd.DatetimeIndex, notes: list[str]) -> Seasons:
    steps = np.asarray(steps_of(dates))
    usual = max(np.median(steps[steps > 0]) / (YEAR / 12), 1)
    months = int(_MONTHS_IN_A_SEASON[np.abs(np.log(_MONTHS_IN_A_SEASON / usual)).argmin()])
    cells = np.asarray((12 * dates.year + dates.month - 1) // months, np.int64)
    places, first = np.unique(cells - cells[0], return_index=True)
    if len(places) < len(series):
        medians = series.groupby(cells).median().to_numpy()
        series = pd.Series(medians, series.index[first], name=series.name)
        span = "month" if months == 1 else f"season of {months} months"
        notes.append(f"The values within each {span} were replaced by their median.")
    return Seasons(series, places, 12 // months, _in_years(months / 12, places), notes)


def _in_years(step: float, places: Indices) -> pd.Index:
    return pd.Index(step * np.arange(places[-1] + 1), name="year")


def _strongest_period(values: Floats, places: Indices) -> int:
    if len(values) < _SHORTEST_SEARCHED:
        return 1
    spread_out = np.full(places[-1] + 1, np.nan)
    spread_out[places] = values
    cycles = estimate(spread_out, missing="model").cycles  # type: ignore[union-attr,unused-ignore]
    usable = [cycle for cycle in cycles if _FEWEST_YEARS * round(cycle.period) <= len(spread_out)]
    return round(max(usable, key=lambda cycle: cycle.amplitude).period) if usable else 1
