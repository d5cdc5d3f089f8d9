"""All the cycles of a series, in its mean and in its spread."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hurstbreak.joint import priors
from hurstbreak.joint.mean.lines import Line, find_lines, fitted_waves, turning
from hurstbreak.joint.mean.seasons import Season
from hurstbreak.numerics.types import Floats


@dataclass(frozen=True, eq=False)
class Wave:
    """One fitted cycle: a season with some harmonics, or lines that share a fundamental."""

    period: float
    values: Floats
    season: Season | None = None
    harmonics: int = 0
    lines: tuple[Line, ...] = ()

    @property
    def frequencies(self) -> list[float]:
        seasonal = [k / self.period for k in range(1, self.harmonics + 1)]
        return seasonal + [line.frequency for line in self.lines]

    def sinusoids(self, which: int) -> Floats:
        """The cosine and the sine at each time, of one of its `frequencies`."""
        if self.season is not None and which < self.harmonics:
            return self.season.sinusoids(which + 1)
        turns = turning(self.lines[which - self.harmonics].frequency, len(self.values))
        return np.array([turns.real, turns.imag])


@dataclass(frozen=True, eq=False)
class CycleFinder:
    seasons: Sequence[Season]
    any_period: bool
    present: Floats | None
    """0 in the gaps, and 1 elsewhere."""

    def find(self, x: Floats) -> list[Wave]:
        waves = []
        for season in self.seasons:
            if harmonics := season.harmonics_needed(x, self.present):
                values = season.fit(x, self.present, harmonics)[0]
                waves.append(Wave(season.period, values, season, harmonics))
                x = x - values
        if self.any_period:
            lines, fitted = find_lines(x, self.present)
            for fundamental in dict.fromkeys(line.fundamental for line in lines):
                own = [i for i, line in enumerate(lines) if line.fundamental == fundamental]
                values = np.sum([fitted[i] for i in own], axis=0)
                wave = Wave(1 / fundamental, values, lines=tuple(lines[i] for i in own))
                waves = merged(waves, wave)
        return waves

    def refit(self, x: Floats, waves: Sequence[Wave]) -> list[Wave]:
        """The same cycles, in another transform of the series."""
        fitted = []
        for wave in waves:
            values = np.zeros(len(x))
            if wave.season is not None:
                values += wave.season.fit(x, self.present, wave.harmonics)[0]
            if wave.lines:
                values += np.sum(fitted_waves(x - values, self.present, list(wave.lines)), axis=0)
            fitted.append(Wave(wave.period, values, wave.season, wave.harmonics, wave.lines))
            x = x - values
        return fitted

    def continued(self, x: Floats, waves: Sequence[Wave]) -> Floats:
        """The sum of the cycles in `x`, carried on for as long as the `waves` run."""
        n, cycles = len(x), np.zeros(len(waves[0].values))
        for wave in waves:
            if wave.season is not None:
                cycles += wave.season.fit(x - cycles[:n], self.present, wave.harmonics)[0]
            lines = fitted_waves(x - cycles[:n], self.present, [*wave.lines]) if wave.lines else []
            for line, values in zip(wave.lines, lines, strict=True):
                angles = np.arange(len(cycles)) * (2 * np.pi * line.frequency)
                pair = np.column_stack([np.cos(angles), np.sin(angles)])
                cycles += pair @ np.linalg.lstsq(pair[:n], values, rcond=1e-6)[0]
        return cycles

    def spread(self, residuals: Floats, waves: Sequence[Wave]) -> Floats | None:
        """The seasonal spread, about 1, or None if it is much the same all round.

        It runs for as long as the seasons and the waves do.
        """
        seasons = [*self.seasons, *(_as_season(w, len(w.values)) for w in waves if not w.season)]
        if not seasons:
            return None
        present = np.ones(len(residuals)) if self.present is None else self.present
        shares = present / np.add.reduce(present)
        sizes = np.abs(residuals - residuals.dot(shares))
        sizes /= sizes.dot(shares) + 1e-300
        spread = np.ones(len(seasons[0].places))
        for season in seasons:
            evened = sizes / spread[: len(sizes)]
            if harmonics := season.harmonics_needed(evened, self.present, priors.SPREAD_HARMONICS):
                swing = season.fit(evened, self.present, harmonics)[0]
                spread *= np.maximum(1 + swing, priors.LEAST_SEASONAL_SPREAD)
        return spread if math.log(spread.max() / spread.min()) > 2 * priors.LEAST_SWING else None


def _as_season(wave: Wave, n: int) -> Season:
    slots = 256
    places = (np.arange(n) / wave.period % 1 * slots + 0.5).astype(np.int64) % slots
    return Season("", places, slots, wave.period, max(int(wave.period // 2), 1))


def merged(waves: list[Wave], new: Wave) -> list[Wave]:
    """A line beside a season's harmonic is that season, changing slowly or in its finer shape."""
    n = len(new.values)
    for i, wave in reversed(list(enumerate(waves))):
        multiple = round(wave.period / new.period)
        if wave.season and multiple and abs(n / new.period - multiple * n / wave.period) < 3:
            joined = replace(wave, values=wave.values + new.values, lines=wave.lines + new.lines)
            return [*waves[:i], joined, *waves[i + 1 :]]
    return [*waves, new]


def total(waves: Sequence[Wave]) -> Floats | float:
    return sum((wave.values for wave in waves), 0.0)


def united(waves: list[Wave], others: Sequence[Wave]) -> list[Wave]:
    """With the frequencies of the others that they lack. The values must then be refitted."""
    waves = list(waves)
    for other in others:
        n, known = len(other.values), [f for wave in waves for f in wave.frequencies]
        lines = tuple(e for e in other.lines if all(n * abs(e.frequency - f) > 1 for f in known))
        same = [i for i, wave in enumerate(waves) if wave.season and wave.season is other.season]
        if same:
            wave = waves[same[0]]
            harmonics = max(wave.harmonics, other.harmonics)
            waves[same[0]] = replace(wave, harmonics=harmonics, lines=wave.lines + lines)
        elif other.season or lines:
            waves.append(replace(other, lines=lines))
    return waves
