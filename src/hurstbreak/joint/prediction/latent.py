"""A record as a Gaussian series with a mean, and the way back, at its own and at later times.

    y = power⁻¹(cycles + mean + spread · marginal(z − mean))

The fit says which cycles and terms there are, and whether there is a spread and a marginal. They
are sized here, since normal scores alone could not be carried beyond the record.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from hurstbreak.core.options import FIXED_SEED
from hurstbreak.joint import priors
from hurstbreak.joint.mean.cycles import CycleFinder, Wave
from hurstbreak.joint.mean.seasons import Season, calendar_seasons, fixed_season
from hurstbreak.joint.mean.terms import ABRUPT, Term
from hurstbreak.joint.noise.gaps import fill, interpolated
from hurstbreak.joint.prediction import scales
from hurstbreak.joint.prediction.constants import (
    CLASS_EDGES,
    FEWEST_IN_SEASON,
    MOST_SEASONS,
    PARTS_LEVEL,
)
from hurstbreak.joint.prediction.kept import Kept
from hurstbreak.numerics.types import Floats, Indices
from hurstbreak.timeline.future import following


@dataclass(frozen=True, eq=False)
class WayBack:
    """From z to the user's values. The arrays hold a value for each time."""

    mean: Floats
    cycles: Floats
    spread: Floats
    marginals: scales.Marginals | None
    origin: float
    unit: float
    scale: scales.Scale

    def __call__(self, z: Floats) -> Floats:
        noise = z - self.mean if self.marginals is None else self.marginals(z - self.mean)
        return self.scale(self.origin + self.unit * (self.cycles + self.mean + self.spread * noise))

    def during(self, times: slice) -> "WayBack":
        mean, cycles, spread = (
            each[times].copy() for each in (self.mean, self.cycles, self.spread)
        )
        marginals = None if self.marginals is None else self.marginals.during(times)
        scale = self.scale.during(times)
        return WayBack(mean, cycles, spread, marginals, self.origin, self.unit, scale)


@dataclass(frozen=True, eq=False)
class Latent:
    z: Floats
    """Over the record, with a draw at each of the `unseen` places."""
    unseen: Indices
    """The gaps and the outliers."""
    with_outliers: Floats
    given: Sequence[Floats]
    """The regressors and breaks, less their cycles, over all the times."""
    sizes: Floats
    """Of the reported terms, by least squares."""
    cyclic_parameters: int
    back: WayBack
    guessed: dict[str, int]
    """For each season, the steps that fall in a part of it which the record never saw."""


def latent_of(
    kept: Kept, values: Floats, steps: int, given: Sequence[Floats], *, faithful: bool = False
) -> Latent:
    """`values` are the user's own. The `given` columns run `steps` beyond the record.

    If `faithful`, the noise keeps the record's own distribution in each season, even where a
    forecast would do better with a Gaussian, or with one for all seasons.
    """
    n, seen = len(kept.axis), np.delete(np.arange(len(kept.axis)), kept.absent)
    ranked = (faithful or kept.on_scores) and not kept.tied and not kept.walks
    # Normal scores tame an outlier, and keep the chance of another.
    unseen = kept.absent if ranked or kept.tied else np.union1d(kept.absent, kept.outliers)
    present = np.ones(n)
    present[unseen] = 0
    finder, waves = _cycles(kept, steps, present if len(unseen) else None)
    if kept.tied:
        parts = _parts([wave.season for wave in waves if wave.season], values, seen, n + steps)
        scale, y = scales.Scale.of_ties(values, seen, parts)
    else:
        scale, y = scales.Scale.of(values, _power(kept, values, seen))
    origin, reach = float(y[0]), float(np.ptp(y))
    x = np.interp(np.arange(n), seen, (y - origin) / reach)
    if kept.noiseless:
        x += priors.NOISELESS * np.random.default_rng(FIXED_SEED).standard_normal(n)

    terms = kept.reported.terms
    cycles: Floats = np.zeros(n + steps)
    if waves:
        searched = [term for term in terms if term.kind != "given"]
        level = _least_squares(x, searched, (), present)[0] if searched else 0.0
        cycles = finder.continued(x - level, waves)
        given = [column - finder.continued(column[:n], waves) for column in given]
    fitted, sizes = _least_squares(x - cycles[:n], terms, given, present)
    mean = np.r_[fitted, np.full(steps, sizes[0])]
    for term, size in zip(terms, sizes[1:], strict=True):
        mean[n:] += size * future_column(term, n, steps, given)

    noise = x - cycles[:n] - fitted
    uneven = kept.uneven_spread or (kept.on_scores and not kept.tied)
    found = finder.spread(noise, waves) if uneven else None
    spread = np.ones(n + steps) if found is None else found
    noise /= spread[:n]
    unit, marginals = float(np.std(noise[present > 0])) + 1e-300, None
    noise /= unit
    if ranked:
        parts = _parts([] if found is None else finder.seasons, spread[seen], seen, n + steps)
        parts *= faithful or _differ(noise[seen], parts[seen])
        marginals, noise[seen] = scales.Marginals.of(noise[seen], seen, parts)
    guessed = {}
    for season in (wave.season for wave in waves if wave.season):
        if (blind := season.unseen(finder.present)[season.places[n:]]).any():
            # The cycle there may be as far from the guess as the seen part swings.
            doubt = np.ptp(cycles[seen]) / (2 * unit)
            spread[n:] = np.hypot(spread[n:], doubt * blind)
            guessed[season.name] = int(blind.sum())
    back = WayBack(mean / unit, cycles / unit, spread, marginals, origin, reach * unit, scale)
    drawn = fill(interpolated(noise, unseen), unseen, kept.prior)[0] if len(unseen) else noise
    count = sum(min(2 * w.harmonics, round(w.period) - 1) + 3 * len(w.lines) for w in waves)
    level = back.mean[:n]
    sizes = sizes[1:] / unit
    return Latent(level + drawn, unseen, level + noise, given, sizes, count, back, guessed)


def _parts(seasons: Sequence[Season], values: Floats, seen: Indices, length: int) -> Indices:
    """Of the season that the values follow most: as many as leave enough values in each."""

    def explained(season: Season) -> float:
        parts = season.places[seen] * MOST_SEASONS // season.slots
        return float(np.sum(np.bincount(parts, values) ** 2 / np.maximum(np.bincount(parts), 1)))

    if season := max(seasons, key=explained, default=None):
        for count in range(min(MOST_SEASONS, season.slots), 1, -1):
            parts = season.places * count // season.slots
            if np.bincount(parts[seen], minlength=count).min() >= FEWEST_IN_SEASON:
                return parts
    return np.zeros(length, np.int64)


def _differ(values: Floats, parts: Indices) -> bool:
    """Whether the parts have distributions of their own."""
    if not (more := int(parts.max())):
        return False
    classes = np.searchsorted(np.quantile(values, CLASS_EDGES), values)
    counts = np.zeros((more + 1, len(CLASS_EDGES) + 1))
    np.add.at(counts, (parts, classes), 1)
    expected = np.outer(counts.sum(axis=1), counts.sum(axis=0)) / len(values)
    statistic = np.sum((counts - expected) ** 2 / (expected + 1e-300))
    return bool(chdtrc(more * len(CLASS_EDGES), statistic) < PARTS_LEVEL)


def future_column(term: Term, n: int, steps: int, given: Sequence[Floats]) -> Floats:
    """A polynomial would soon fly off, so it goes on along its tangent, which fades over the
    span in which it last turned."""
    if term.kind == "given":
        return given[int(term.at)][n:]
    if term.kind in ABRUPT:
        return np.full(steps, float(term.kind == "step"))
    beyond = (np.arange(steps) + 0.5) / n
    if term.kind != "curve":
        return term.at_times(1 + beyond)
    return np.asarray(1 / term.at - (term.at + 1) * np.expm1(-beyond * term.at**2) / term.at**2)


def _power(kept: Kept, values: Floats, seen: Indices) -> scales.Power:
    """The terms of a fit of normal scores hold on any scale; those of any other, on its own."""
    if kept.scale != "auto":
        return kept.scale
    if not kept.on_scores:
        return None
    x = np.interp(np.arange(len(kept.axis)), seen, values)
    return scales.likeliest_power(x, kept.absent, [each.column for each in kept.known])


def _cycles(kept: Kept, steps: int, present: Floats | None) -> tuple[CycleFinder, list[Wave]]:
    """Over the record and the steps after it."""
    n, seasons = len(kept.axis), []
    if isinstance(kept.season, tuple):
        period, positions = kept.season
        positions = np.arange(n) if positions is None else positions
        seasons = [fixed_season(period, np.r_[positions, positions[-1] + 1 + np.arange(steps)])]
    elif kept.season and (kept.waves or kept.uneven_spread or kept.on_scores):
        times = kept.axis.append(following(kept.axis, steps)) if steps else kept.axis
        seasons = [*calendar_seasons(times, n)]
    by_name, blank = {season.name: season for season in seasons}, np.zeros(n + steps)
    waves = [
        Wave(wave.period, blank, by_name.get(wave.season or ""), wave.harmonics, wave.lines)
        for wave in kept.waves
    ]
    return CycleFinder(seasons, False, present), waves


def _least_squares(
    x: Floats, terms: Sequence[Term], given: Sequence[Floats], present: Floats
) -> tuple[Floats, Floats]:
    """The fitted values; and the constant, with the terms' sizes."""
    n = len(x)
    own = (given[int(term.at)][:n] if term.kind == "given" else term.values(n) for term in terms)
    columns = np.array([np.ones(n), *own])
    weighted = columns * present
    sizes = np.linalg.lstsq(weighted @ columns.T, weighted @ x)[0]
    return sizes @ columns, sizes
