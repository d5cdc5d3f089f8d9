"""Several changes in memory, by binary segmentation with the score test."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from hurstbreak.core.batch import Batch
from hurstbreak.core.errors import InputError
from hurstbreak.core.options import between
from hurstbreak.core.results import Estimate, Result
from hurstbreak.core.text import counted, format_label
from hurstbreak.core.types import SeriesLike
from hurstbreak.execution.calls import one_or_many
from hurstbreak.joint import Observed, describe, fit_problem, problem_of, run_joint
from hurstbreak.memory_change.regimes import (
    all_plain,
    block_width,
    narrowest_width,
    noise_of,
    regimes_of,
)
from hurstbreak.memory_change.result import MIN_CHANGE_LENGTH, describe_regimes
from hurstbreak.memory_change.scan import STATISTIC, scan
from hurstbreak.nulls.simulation import null_distribution
from hurstbreak.numerics.sums import block_means
from hurstbreak.numerics.types import Floats

_FINER_SHARE = 0.2  # of the level, for a second search at every scale


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Segmentation(Result):
    """The changes in H, and an estimate for each regime. No change is one regime.

    Attributes
    ----------
    locations : tuple of int
        The number of values before each change.
    labels : tuple
        The index label of the first value after each change.
    regimes : tuple of Estimate
        H in each regime, with its interval.
    H : tuple of float
        The same, as numbers.
    n : int
        The number of values in the series.
    settings : mapping
        The level, and the number of values in each `block` that was tested.
    notes : tuple of str
        Reasons for caution.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> hb.memory_change.segment(hb.simulate.fgn(1000, H=0.7, rng=0)).locations
    ()
    """

    locations: tuple[int, ...]
    labels: tuple[Any, ...]
    regimes: tuple[Estimate, ...]
    n: int
    settings: Mapping[str, Any]
    notes: tuple[str, ...] = ()
    _labels: pd.Index

    @property
    def H(self) -> tuple[float, ...]:
        return tuple(regime.H for regime in self.regimes)

    def _items(self) -> dict[str, Any]:
        return {"H": self.H} | super()._items()

    def _lines(self) -> list[str]:
        places = f", at {', '.join(map(format_label, self.labels))}" if self.labels else ""
        return [
            f"segment: {counted(len(self.locations), 'change')} in memory{places}",
            f"H in each regime: {describe_regimes(self.regimes)}",
        ]


@one_or_many
def segment(x: SeriesLike, *, level: float = 0.05) -> Segmentation | Batch[Segmentation]:
    """Find every change in H.

    Changes are added while any stretch, or any half of one, fails the score test at the scales
    that H rests on. Each is then placed afresh between its neighbours, and dropped if it fails
    there.

    Parameters
    ----------
    x : array_like
        A series of at least 80 values, or several.
    level : float, default 0.05
        Bounds the chance of reporting one change too many.

    Returns
    -------
    Segmentation
        The places of the changes, and H between them; a `Batch` for several series.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> x = hb.study.Scenario(H=0.6, H_after=(0.9, 0.6), n=6000).draw(seed=0, replication=0)
    >>> [round(location, -3) for location in hb.memory_change.segment(x).locations]
    [2000, 4000]
    """
    level = between("level", level, 0.005, 0.5, closed=True)
    return run_joint(lambda observed: _segment(observed, level), x, None, MIN_CHANGE_LENGTH)


def _segment(observed: Observed, level: float) -> Segmentation:
    fit = fit_problem(problem_of(observed))
    if fit.problem.noiseless:
        raise InputError("The values are exact levels, with no noise whose memory could change.")
    noise, width = noise_of(fit), block_width(fit)
    places, finest = _places(noise, width, fit.prepared.tied, level), narrowest_width(fit)
    if width > finest:
        finer = _places(noise, finest, fit.prepared.tied, level * _FINER_SHARE)
        if len(finer) > len(places) and all_plain(regimes_of(observed, fit, noise, finer)):
            places, width = finer, finest
    regimes = [each.estimate for each in regimes_of(observed, fit, noise, places)] if places else []
    return Segmentation(
        locations=tuple(map(observed.location, places)),
        labels=tuple(map(observed.label_at, places)),
        regimes=tuple(regimes) or (describe(observed, fit),),
        n=observed.values.n,
        settings={"level": level, "block": width},
        notes=observed.notes,
        _labels=observed.values.labels,
    )


def _places(noise: Floats, width: int, tied: bool, level: float) -> list[int]:
    test = _Stretches(block_means(noise, width), tied)
    return [width * cut for cut in _settle(test, _split(test, 0, len(test.noise), level), level)]


@dataclass(frozen=True, eq=False)
class _Stretches:
    noise: Floats
    tied: bool

    def excess(self, start: int, stop: int, level: float) -> tuple[float, int]:
        """How far the statistic of a stretch lies above its critical value, and where."""
        if stop - start < MIN_CHANGE_LENGTH or np.ptp(self.noise[start:stop]) == 0:
            return -1.0, start
        found = scan(self.noise[start:stop], tied=self.tied)
        critical = null_distribution(STATISTIC, stop - start, found.d).quantile(1 - level)
        return float(found.path.max()) - critical, start + found.location


def _split(test: _Stretches, start: int, stop: int, level: float) -> list[int]:
    # Halves catch a change and its reversal, which cancel over the whole stretch.
    quarter, share = (stop - start) // 4, level * (stop - start) / len(test.noise)
    halves = [(start + k * quarter, stop - (2 - k) * quarter, share / 8) for k in range(3)]
    excess, cut = max(test.excess(*span) for span in [(start, stop, share * 5 / 8), *halves])
    if excess <= 0:
        return []
    return [*_split(test, start, cut, level), cut, *_split(test, cut, stop, level)]


def _settle(test: _Stretches, locations: list[int], level: float) -> list[int]:
    edges, passes = [0, *locations, len(test.noise)], 0
    while passes < 2 and len(edges) > 2:
        excesses = []
        for i in range(1, len(edges) - 1):
            excess, cut = test.excess(edges[i - 1], edges[i + 1], level / len(edges))
            edges[i] = cut if excess > 0 else edges[i]
            excesses.append(excess)
        passes += 1
        if min(excesses) <= 0:
            del edges[1 + int(np.argmin(excesses))]
            passes = 0
    return edges[1:-1]
