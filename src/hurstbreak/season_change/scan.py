"""How far each stretch of a series departs from one steady cycle, in its size and its timing."""

import math
from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

import numpy as np

from hurstbreak.joint import QUICK, Observed, Posterior, Prior, Wave, fit_noise, record_of, total
from hurstbreak.numerics.cosines import from_cosines
from hurstbreak.numerics.distribution import Distribution
from hurstbreak.numerics.growth import grows_with_level
from hurstbreak.numerics.sums import centred, deviation
from hurstbreak.numerics.types import Floats, Indices
from hurstbreak.season_change import statistic

FEWEST_TURNS = 4
_SIDEBAND = 4  # turns in the record; a line so near one of a cycle's harmonics is its own change
_SCANS: "WeakKeyDictionary[Posterior, SeasonScan]" = WeakKeyDictionary()
_NO_GAPS = np.empty(0, np.int64)


@dataclass(frozen=True, eq=False)
class SeasonScan:
    cuts: Indices
    """Places on the axis, as `place` is."""
    path: Floats
    null: Distribution
    place: int
    wave: Wave
    """The cycle that changed most."""
    d: float
    in_logs: bool
    sides: tuple[Floats, Floats]
    """That cycle as fitted before the place, and after it, in the units of the problem."""
    residuals: Floats
    """About the cycles of each side."""
    judged: Floats
    """The same, of the logarithms if the cycle was judged in them."""

    @property
    def pvalue(self) -> float:
        return self.null.tail(self.path.max())


def testable(fit: Posterior) -> list[Wave]:
    """The seasons, without their slow changes; or else the strongest cycle of any period."""
    n = len(fit.problem.x)
    waves = [wave for wave in fit.prepared.waves if n >= FEWEST_TURNS * wave.period]
    seasons = [replace(wave, lines=()) for wave in waves if wave.season]
    return seasons or sorted(waves, key=lambda wave: -wave.values.std())[:1]


def scan_season(observed: Observed, fit: Posterior) -> SeasonScan:
    """The series must have a cycle that is `testable`. The test of the spread needs this too."""
    if fit not in _SCANS:
        _SCANS[fit] = _scan(observed, fit)
    return _SCANS[fit]


def _scan(observed: Observed, fit: Posterior) -> SeasonScan:
    tested = testable(fit)
    finder, waves = fit.problem.finder, fit.prepared.waves
    own = [wave for wave in waves if _belongs(wave, tested)]
    values = fit.residuals() + sum(
        cycle for wave, cycle in zip(waves, fit.cycles(), strict=True) if wave in own
    )
    # Where the level scales the season, a long spell of high values would pass for a change in it.
    in_logs = not fit.problem.given and grows_with_level(observed.raw)
    judged = values
    if in_logs:
        judged = observed.spread_out(np.log(observed.raw))
        judged = judged - total(finder.refit(judged, [wave for wave in waves if wave not in own]))
    steady = finder.refit(judged, tested)
    white, d = _whitened(observed.spread_out(observed.seen(judged - total(steady))))
    # A free cycle's period was fitted to its timing, so only its size is left to test.
    columns = [(wave, wave.values) for wave in steady]
    columns += [(w, np.gradient(w.values)) for w in steady if w.season and w.period > 2]
    present = np.ones(len(white)) if finder.present is None else finder.present
    scores = np.array(
        [white * present * column / (deviation(column) or 1) for _, column in columns]
    )
    starts = _block_starts(present, max(wave.period for wave in tested))
    squares = statistic.welch_squares(np.add.reduceat(scores, starts, axis=1))
    cuts, path = starts[statistic.cuts_among(len(starts))], squares.sum(axis=0)
    leading = int(squares[:, path.argmax()].argmax())
    place, which = _likeliest(scores[leading], cuts), steady.index(columns[leading][0])
    early = np.arange(len(white)) < place
    halves = [replace(finder, present=present * side) for side in (early, ~early)]
    before, after = (half.refit(values, tested) for half in halves)
    residuals = values - np.where(early, total(before), total(after))
    if in_logs:
        judged = judged - np.where(early, *(total(half.refit(judged, tested)) for half in halves))
    return SeasonScan(
        cuts=cuts,
        path=path,
        null=statistic.null_of(len(starts), len(columns)),
        place=place,
        wave=tested[which],
        d=d,
        in_logs=in_logs,
        sides=(before[which].values, after[which].values),
        residuals=residuals,
        judged=judged if in_logs else residuals,
    )


def _belongs(wave: Wave, tested: list[Wave]) -> bool:
    return any(
        abs(frequency - harmonic) * len(wave.values) < _SIDEBAND
        for each in tested
        for harmonic in each.frequencies
        for frequency in wave.frequencies[:1]
    )


def _whitened(noise: Floats) -> tuple[Floats, float]:
    """With its fitted spectrum divided out; and d."""
    record = record_of(noise / (deviation(noise) or 1), _NO_GAPS, Prior())
    found = fit_noise(record.moments(()), record.prior, QUICK)
    places = record.bands.centres * (record.n / np.pi)
    gains = np.interp(np.arange(1, record.n), places, np.exp(-found.log_spectrum / 2))
    return from_cosines(record.coefficients * gains), found.mean_d


def _block_starts(present: Floats, period: float) -> Indices:
    """Whole turns are alike even if the noise has a season too, so a record of many is cut so."""
    places, turns = np.flatnonzero(present), len(present) / period
    ids: np.ndarray = places // (period * math.ceil(turns / statistic.MOST_BLOCKS))
    if np.count_nonzero(ids[1:] > ids[:-1]) + 1 < statistic.FEWEST_BLOCKS:
        ids = np.arange(len(places)) * statistic.FEWEST_BLOCKS // len(places)
    return np.concatenate([places[:1], places[1:][ids[1:] > ids[:-1]]])


def _likeliest(scores: Floats, cuts: Indices) -> int:
    """The least-squares place of a shift in the scores, between the first cut and the last."""
    places = np.arange(cuts[0], cuts[-1] + 1)
    sums = centred(scores).cumsum()[places - 1]
    return int(places[np.argmax(sums**2 / (places * (len(scores) - places)))])
