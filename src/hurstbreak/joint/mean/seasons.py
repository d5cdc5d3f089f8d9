"""Cycles whose place at each time is known: those of the calendar, or one that the user gives."""

import functools
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy import fft

from hurstbreak.joint import priors
from hurstbreak.joint.mean.lines import stands_out
from hurstbreak.numerics.types import Floats, Indices, Mask
from hurstbreak.timeline.calendar import steps_of
from hurstbreak.timeline.memo import per_index
from hurstbreak.timeline.units import YEAR, step_in_days


@dataclass(frozen=True, eq=False)
class Season:
    """Each value's place in a cycle of `slots` places, which lasts `period` observations."""

    name: str
    places: Indices
    slots: int
    period: float
    harmonics: int
    certain: bool = False
    _regressions: dict[tuple[int, int, bool], "_Harmonics"] = field(
        default_factory=dict, init=False
    )

    def fit(self, x: Floats, present: Floats | None, harmonics: int) -> tuple[Floats, Floats]:
        """The fitted cycle, and each harmonic's periodogram. A straight line is kept out of it.

        The cycle has a value for each of the `places`, which may run on beyond `x`.
        """
        known = self._regressions.get(key := (len(x), harmonics, present is None))
        if known is None or known.present is not present:
            known = self._regressions[key] = _Harmonics(self, len(x), present, harmonics)
        return known.fit(x)

    def unseen(self, present: Floats | None) -> Mask:
        """For each slot, whether it lies in a run without values that is too long to fit across."""
        if present is None:
            return np.zeros(self.slots, bool)
        seen = np.bincount(self.places[: len(present)], present, self.slots).nonzero()[0]
        runs = np.diff(seen, prepend=seen[-1] - self.slots, append=seen[0] + self.slots) - 1
        unseen = 2 * self.harmonics * runs[seen.searchsorted(np.arange(self.slots))] >= self.slots
        unseen[seen] = False
        return np.asarray(unseen)

    def sinusoids(self, harmonic: int) -> Floats:
        """The cosine and the sine, at each time."""
        waves = _waves(self.slots, self.harmonics)
        return waves.T[harmonic - 1 : -1 : self.harmonics].take(self.places, 1)

    def harmonics_needed(self, x: Floats, present: Floats | None, most: int | None = None) -> int:
        harmonics = min(self.harmonics, most or self.harmonics)
        if self.certain and most is None:
            return harmonics
        n = len(x)
        harmonics = harmonics if n > priors.FEW_SEASONS * self.period else min(harmonics, 2)
        places = np.minimum(np.arange(1, harmonics + 1) * (n / self.period), n / 2)
        fitted, peaks = self.fit(x, present, harmonics)
        left = x - fitted[:n]
        left = (
            left - np.add.reduce(left) / n
            if present is None
            else (left - left @ present / present.sum()) * present
        )
        size = fft.next_fast_len(n, real=True)
        power = np.abs(fft.rfft(left, size)) ** 2
        level = priors.SEASON_LEVEL / harmonics
        for k in reversed(range(harmonics)):
            if stands_out(power, places.item(k), peaks.item(k), n / size, level, places):
                whole = most is None and self.period < priors.SHORT_CYCLE
                return self.harmonics if whole else k + 1
        return 0


class _Harmonics:
    """Weighted least squares on a season's harmonics and a line, through each slot's total."""

    def __init__(self, season: Season, n: int, present: Floats | None, harmonics: int) -> None:
        self.present, weights = present, np.ones(n) if present is None else present
        self._all, self._places = season.places, season.places[: len(weights)]
        self._weights, self._shares = weights, weights / np.add.reduce(weights)
        time = np.arange(len(weights)) / len(weights)
        time -= time.dot(self._shares)
        self._unseen = season.unseen(present).nonzero()[0]
        self._time, self._waves = time, _waves(season.slots, harmonics)
        self._counts = np.bincount(self._places, weights, season.slots)
        # Slots that are never seen, and the sine of a period of two, leave the equations singular.
        values, axes = np.linalg.eigh((self._waves.T * self._counts).dot(self._waves))
        determined = values > 1e-13 * values[-1]
        self._basis = self._waves.dot(axes[:, determined] / np.sqrt(values[determined]))
        self._trend = np.bincount(self._places, time * weights, season.slots).dot(self._basis)
        self._precision = (time * time).dot(weights) - self._trend.dot(self._trend)

    def fit(self, x: Floats) -> tuple[Floats, Floats]:
        x = (x - x.dot(self._shares)) * self._weights
        sizes = np.bincount(self._places, x, len(self._counts)).dot(self._basis)
        slope = (self._time.dot(x) - self._trend.dot(sizes)) / self._precision
        cycle = self._basis.dot(sizes - slope * self._trend)
        if len(self._unseen):  # where the waves would swing without bound, a straight line
            seen = self._counts.nonzero()[0]
            cycle[self._unseen] = np.interp(self._unseen, seen, cycle[seen], period=len(cycle))
        cycle -= cycle.dot(self._counts) / np.add.reduce(self._counts)
        squares = (cycle * self._counts).dot(self._waves)[:-1].reshape(2, -1) ** 2
        return cycle.take(self._all), squares[0] + squares[1]


@functools.lru_cache(maxsize=32)
def _waves(slots: int, harmonics: int) -> Floats:
    angles = np.outer(np.arange(slots), np.arange(1, harmonics + 1)) * (2 * np.pi / slots)
    return np.hstack([np.cos(angles), np.sin(angles), np.ones((slots, 1))])


def fixed_season(period: int, positions: Indices) -> Season:
    name = f"a cycle of {period} observations"
    return Season(name, positions % period, period, period, min(period // 2, 24), certain=True)


@per_index
def calendar_seasons(index: pd.Index, seen: int | None = None) -> tuple[Season, ...]:
    """The daily, weekly and annual cycles that these dates, or the first `seen`, could show."""
    if not isinstance(index, pd.DatetimeIndex):
        return ()
    record = index if seen is None else index[:seen]
    steps, mean_step = (
        steps_of(record if len(record) <= 2**12 else record[: 2**12]),
        step_in_days(record),
    )
    if steps is None or mean_step is None or not (step := float(np.median(steps))) > 0:
        return ()
    span, seasons = mean_step * len(record) / priors.FEWEST_SEASONS, []
    if step < 0.4 and span >= 1:
        minutes = np.asarray(index.hour * 60 + index.minute)
        harmonics = min(round(1 / step) // 2, 24)
        seasons.append(Season("the daily cycle", minutes, 1440, 1 / mean_step, harmonics))
    if step < 1.5 and span >= 7:
        # Only the times that occur count, so a week of trading days has five places.
        times = np.asarray(
            index.day_of_week * 48 + (index.hour * 2 + index.minute // 30) * (step < 0.4)
        )
        occurs = np.bincount(times) > 0
        slots = int(occurs.sum())
        places = (np.cumsum(occurs) - 1)[times]
        seasons.append(Season("the weekly cycle", places, slots, 7 / mean_step, slots // 2))
    if step < 25 and span >= YEAR:
        days = np.asarray(index.day_of_year - 1)
        seasons.append(
            Season(
                "the annual cycle", days, 366, YEAR / mean_step, min(12, round(YEAR / step) // 2)
            )
        )
    elif step < 200 and span >= YEAR:
        months, harmonics = np.asarray(index.month) - 1, round(YEAR / step) // 2
        seasons.append(Season("the annual cycle", months, 12, YEAR / mean_step, harmonics))
    return tuple(season for season in seasons if season.harmonics)
