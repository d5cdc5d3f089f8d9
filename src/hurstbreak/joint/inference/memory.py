"""What the noise's posterior says of H: an estimate, an interval, a verdict and its scales."""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from hurstbreak.joint import priors
from hurstbreak.joint.findings import Verdict
from hurstbreak.joint.noise.bank import FAMILIES
from hurstbreak.joint.noise.families import CLEAN, SHORT, UNIT_ROOT
from hurstbreak.joint.noise.posterior import Noise
from hurstbreak.numerics.distribution import Distribution
from hurstbreak.numerics.lazy import lazy
from hurstbreak.numerics.normal import mixture_below
from hurstbreak.numerics.types import Floats, Indices, Mask

_SHORT = np.isin(FAMILIES, SHORT)
_UNIT_ROOT = np.isin(FAMILIES, UNIT_ROOT)
_FREE = ~_SHORT & ~_UNIT_ROOT
_CLEAN = np.isin(FAMILIES, (*CLEAN, "white noise", "random walk"))
_PRIOR = np.array(list(priors.FAMILY_WEIGHTS.values())) / sum(priors.FAMILY_WEIGHTS.values())
_LIGHT = 2e-3
_MERGED_WITHIN = 0.05
_GRID = np.sinh(np.linspace(-5.4, 5.4, 73))
SCORES = np.linspace(-6, 6, 97)
_TAILS = ndtr(-np.abs(SCORES))


@dataclass(frozen=True, eq=False)
class Memory:
    """A mixture of normals for H, in which some families hold H at exactly 1/2 or 3/2."""

    family: Indices
    weights: Floats
    centres: Floats
    errors: Floats
    probabilities: Floats
    """Of each family."""
    about_a_level: Mask
    """With few other terms in the mean."""

    @lazy
    def _free(self) -> tuple[Floats, Floats, Floats]:
        if not (most := np.maximum.reduce(weights := self.weights * self._is_free)):
            return self.weights, self.centres, self.errors + 1e-9
        weights /= (total := np.add.reduce(weights))
        heavy = (weights >= _LIGHT * most / total).nonzero()[0]
        kept = weights.take(heavy), self.centres.take(heavy), self.errors.take(heavy)
        # Light components that lie together are merged into one with the same mean and variance.
        weights[heavy], centres = 0, self.centres
        bins = (
            np.minimum(np.maximum(centres, -1), 3) / _MERGED_WITHIN + 1 / _MERGED_WITHIN
        ).astype(int)
        mass = np.bincount(bins, weights)
        mass = mass.take(used := mass.nonzero()[0])
        first = np.bincount(bins, weights * centres).take(used) / mass
        second = np.bincount(bins, weights * (centres**2 + self.errors**2)).take(used) / mass
        merged = mass, first, np.sqrt(np.abs(second - first**2)) + 1e-9
        weights, centres, errors = np.concatenate([kept, merged], axis=1)
        return weights, centres, errors

    @lazy
    def _is_free(self) -> Mask:
        return _FREE.take(self.family)

    @lazy
    def stderr(self) -> float:
        weights, centres, errors = self._free
        return math.sqrt(weights.dot((centres - weights.dot(centres)) ** 2 + errors**2))

    @lazy
    def H(self) -> float:
        """The posterior mean, with each family weighted further by its second weight."""
        kinds = 4 * self.family + 2 * (self.centres > 1) + self.about_a_level
        weights = self.weights * _estimate_weights().take(kinds)
        low, high = self.distribution.interval(0.9)
        return min(max(float(weights.dot(self.centres) / np.add.reduce(weights)), low), high)

    @lazy
    def distribution(self) -> Distribution:
        """An interval reaches 1/2, or 3/2, unless the families that hold H there are ruled out
        at its level."""
        weights, centres, errors = self._free
        grid = weights.dot(centres) + self.stderr / 2 * _GRID
        scores = ndtri(np.minimum(np.maximum(self._below(grid), 1e-15), 1 - 1e-15))
        held = {0.5: self.probabilities.dot(_SHORT), 1.5: self.probabilities.dot(_UNIT_ROOT)}
        # Once an interval holds those points, it needs less of the rest. It never shrinks for that.
        credit = min(sum(held.values()), priors.MOST_HELD_EXACTLY)
        own = np.maximum(_TAILS, np.minimum(_TAILS / (1 - credit), credit / 2))
        free = np.interp(np.copysign(ndtri(own), SCORES), scores, grid)
        edges = {H: -float(ndtri(min(chance, 1 - 1e-6) / 2)) for H, chance in held.items()}
        jumps = [
            sign * (edge + nudge)
            for edge in edges.values()
            if edge < SCORES[-1]
            for sign in (-1, 1)
            for nudge in (-1e-7, 1e-7)
        ]
        at = np.concatenate([SCORES, jumps])
        at.sort()
        quantiles = np.interp(at, SCORES, free)
        for H, edge in edges.items():
            np.minimum(quantiles, H, out=quantiles, where=at < -edge)
            np.maximum(quantiles, H, out=quantiles, where=at > edge)
        least = np.minimum(np.maximum(at * np.minimum.reduce(errors), 0), 0.1)
        return Distribution(np.maximum(quantiles, least), at)

    def _below(self, grid: Floats) -> Floats:
        weights, centres, errors = self._free
        return mixture_below((grid[:, None] - centres) * (1 / errors), weights)

    def probability_above(self, H: float) -> float:
        scores = (self.centres - (H + 1e-6)) / (self.errors + 1e-9)
        return float(mixture_below(scores[None], self.weights)[0])

    @property
    def may_be_plain(self) -> bool:
        """Whether one power law could hold at every scale."""
        return bool(self.probabilities.dot(_CLEAN) > priors.PLAUSIBLY_PLAIN)

    def odds_of_same(self, other: "Memory") -> float:
        """The Bayes factor for one H in both series, against one for each."""
        odds = sum(
            self.probabilities[held].sum() * other.probabilities[held].sum() / _PRIOR[held].sum()
            for held in (_SHORT, _UNIT_ROOT)
        )
        weights, centres, _ = self._free
        grid = weights @ centres + self.stderr * _GRID / 2
        middles = (grid[1:] + grid[:-1]) / 2 - 0.5
        prior = sum(
            weight
            / (deviation * np.sqrt(2 * np.pi))
            * np.exp(-(((middles - mean) / deviation) ** 2) / 2)
            for mean, deviation, weight in priors.MEMORY
        )
        overlap = np.diff(self._below(grid)) * np.diff(other._below(grid)) / np.diff(grid)
        free = self.probabilities[_FREE].sum() * other.probabilities[_FREE].sum()
        return float(odds + free / _PRIOR[_FREE].sum() * np.sum(overlap / (prior + 0.01)))

    @lazy
    def verdict(self) -> Verdict:
        low, high = self.distribution.interval(0.95)
        if self.probability_above(1.0) > priors.SURE_OF_A_WALK:
            return "wanders like a walk"
        if low > 0.5:
            return "long memory"
        # So slight a dip only makes ordinary errors a little cautious.
        if (
            low > 0.5 - 2 * priors.NEGLIGIBLE_MEMORY
            and self.H > 0.5 - priors.NEGLIGIBLE_MEMORY
            and high < 0.5 + priors.NEGLIGIBLE_MEMORY
        ):
            return "short memory only"
        if high < 0.5:
            return "anti-persistence"
        below = 1 - self.probability_above(0.5 - priors.NEGLIGIBLE_MEMORY)
        absent = (
            self.probability_above(0.5 + priors.NEGLIGIBLE_MEMORY) < priors.RULED_OUT
            and below < 0.5
        )
        return "short memory only" if absent and high < priors.STRONG_MEMORY else "cannot tell"


@functools.cache
def _estimate_weights() -> Floats:
    """By family, whether H is above 1, and whether it is about a wandering level."""
    weights = np.array([np.full((2, 2), extra) for _, extra in priors.FAMILIES.values()])
    weights[_FREE, 1] = np.minimum(weights[_FREE, 1], priors.ESTIMATE_WEIGHT_OF_WALKS)
    weights[_FREE, :, 1] *= priors.ESTIMATE_WEIGHT_OF_LEVELS
    return weights


def memory_of(noises: Sequence[tuple[float, Noise]]) -> Memory:
    """From each account's log evidence, and its noise. They are of one record."""
    best, bank = max(evidence for evidence, _ in noises), noises[0][1].bank
    odds, parts = zip(
        *((math.exp(log - best), noise) for log, noise in noises if log > best - 25), strict=True
    )
    weights = np.array([noise.weights for noise in parts]) * np.array(odds)[:, None]
    most, free = np.maximum.reduce(weights), _FREE[bank.family]
    least = 1e-12 * np.where(free, (most * free).max(), most.max())
    keep = (weights > least).ravel().nonzero()[0]
    few = np.array([noise.moments.searched < priors.MANY_STEPS for noise in parts])
    weights, family = weights.take(keep), np.concatenate([bank.family] * len(parts)).take(keep)
    weights /= np.add.reduce(weights)
    return Memory(
        family=family,
        weights=weights,
        centres=np.concatenate([noise.d for noise in parts]).take(keep) + 0.5,
        errors=np.concatenate([noise.d_errors for noise in parts]).take(keep),
        probabilities=np.asarray(np.bincount(family, weights, len(FAMILIES)), float),
        about_a_level=(few[:, None] & bank.wanders).take(keep),
    )


def shortest_scale(noise: Noise) -> float:
    """The shortest period, in observations, down to which the power law holds.

    It is the median over the cells. Where H is 1/2, it is where the spectrum stops being flat.
    """
    bank, (cells, _, log_spectra), bands = noise.bank, noise.exact, noise.moments.bands
    levels = log_spectra + bank.log_noise_shares.take(cells, 0)
    levels += noise.d.take(cells)[:, None] * (2 * bands.log_chords)
    off = np.abs(levels - levels[:, :1]) > priors.OFF_THE_LINE
    off[_CLEAN.take(bank.family.take(cells))] = False
    off[:, noise.moments.counts.nonzero()[0][-1] + 1 :] = True
    first = off.argmax(axis=1)  # 0 only if none is off
    periods = np.where(first, 2 * np.pi / bands.centres.take(first), 2.0)
    order = periods.argsort()
    return float(periods[order[noise.exact_weights.take(order).cumsum().searchsorted(0.5)]])
