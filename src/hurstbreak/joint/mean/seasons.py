"""Cycles whose place at each time is known: those of the calendar, or one that the user gives."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import fft

from hurstbreak.joint import priors
from hurstbreak.joint.mean.lines import stands_out
from hurstbreak.numerics.types import Floats, Indices
from hurstbreak.timeline.calendar import steps_of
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

    def fit(self, x: Floats, present: Floats | None, harmonics: int) -> tuple[Floats, Floats]:
        """The fitted cycle, and each harmonic's periodogram. A straight line is kept out of it.

        The cycle has a value for each of the `places`, which may run on beyond `x`.
        """
        places = self.places[: len(x)]
        weights = np.ones(len(x)) if present is None else present
        time = np.linspace(-1, 1, len(x))
        time -= time @ weights / weights.sum()
        x = (x - x @ weights / weights.sum()) * weights
        root = np.sqrt(np.bincount(places, weights, self.slots))
        angles = np.outer(np.arange(self.slots), np.arange(1, harmonics + 1)) * (
            2 * np.pi / self.slots
        )
        waves = np.hstack([np.cos(angles), np.sin(angles), np.ones((self.slots, 1))])
        totals = np.column_stack(
            [np.bincount(places, each, self.slots) for each in (x, time * weights)]
        )
        fits = (
            waves
            @ np.linalg.lstsq(
                waves * root[:, None], totals / np.maximum(root, 1)[:, None], rcond=1e-8
            )[0]
        )
        slope = (time @ x - totals[:, 1] @ fits[:, 0]) / (
            time**2 @ weights - totals[:, 1] @ fits[:, 1]
        )
        cycle = fits[:, 0] - slope * fits[:, 1]
        cycle -= cycle @ root**2 / weights.sum()
        projections = (cycle * root**2) @ waves[:, :-1]
        return cycle[self.places], (projections.reshape(2, -1) ** 2).sum(axis=0)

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
            left - left.mean()
            if present is None
            else (left - left @ present / present.sum()) * present
        )
        size = fft.next_fast_len(n, real=True)
        power = np.abs(fft.rfft(left, size)) ** 2
        highest = 0
        for k, peak in enumerate(peaks.tolist(), 1):
            if stands_out(
                power, places[k - 1], peak, n / size, priors.SEASON_LEVEL / harmonics, places
            ):
                highest = k
        whole = highest and most is None and self.period < priors.SHORT_CYCLE
        return self.harmonics if whole else highest


def fixed_season(period: int, positions: Indices) -> Season:
    name = f"a cycle of {period} observations"
    return Season(name, positions % period, period, period, min(period // 2, 24), certain=True)


def calendar_seasons(index: pd.Index, seen: int | None = None) -> list[Season]:
    """The daily, weekly and annual cycles that these dates, or the first `seen`, could show."""
    if not isinstance(index, pd.DatetimeIndex):
        return []
    record = index if seen is None else index[:seen]
    steps, mean_step = steps_of(record[: 2**12]), step_in_days(record)
    if steps is None or mean_step is None or not (step := float(np.median(steps))) > 0:
        return []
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
        months, harmonics = np.asarray(index.month - 1), round(YEAR / step) // 2
        seasons.append(Season("the annual cycle", months, 12, YEAR / mean_step, harmonics))
    return [season for season in seasons if season.harmonics]
