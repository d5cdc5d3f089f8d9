"""What the noise's posterior says of H: an estimate, an interval, a verdict and its scales."""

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
from hurstbreak.numerics.types import Floats, Indices, Mask

_SHORT = np.isin(FAMILIES, SHORT)
_UNIT_ROOT = np.isin(FAMILIES, UNIT_ROOT)
_FREE = ~_SHORT & ~_UNIT_ROOT
_CLEAN = np.isin(FAMILIES, (*CLEAN, "white noise", "random walk"))
_PRIOR = np.array(list(priors.FAMILY_WEIGHTS.values())) / sum(priors.FAMILY_WEIGHTS.values())
_ESTIMATE_WEIGHTS = np.array([extra for _, extra in priors.FAMILIES.values()])
_LIGHT = 2e-3
_MERGED_WITHIN = 0.05
_GRID = np.sinh(np.linspace(-5.4, 5.4, 73))
SCORES = np.linspace(-6, 6, 97)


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
        free = _FREE[self.family]
        if not free.any():
            return self.weights, self.centres, self.errors + 1e-9
        weights, centres, errors = self.weights[free], self.centres[free], self.errors[free]
        weights = weights / weights.sum()
        # Light components that lie together are merged into one with the same mean and variance.
        light = weights < _LIGHT * weights.max()
        bins = (np.clip(centres[light], -1, 3) / _MERGED_WITHIN + 1 / _MERGED_WITHIN).astype(int)
        mass, first, second = (
            np.bincount(bins, weights[light] * moment)
            for moment in (1, centres[light], centres[light] ** 2 + errors[light] ** 2)
        )
        mass, first, second = mass[mass > 0], first[mass > 0], second[mass > 0]
        merged = mass, first / mass, np.sqrt(np.abs(second / mass - (first / mass) ** 2)) + 1e-9
        kept = weights[~light], centres[~light], errors[~light]
        return np.r_[kept[0], merged[0]], np.r_[kept[1], merged[1]], np.r_[kept[2], merged[2]]

    @lazy
    def stderr(self) -> float:
        weights, centres, errors = self._free
        return float(np.sqrt(weights @ ((centres - weights @ centres) ** 2 + errors**2)))

    @lazy
    def H(self) -> float:
        """The posterior mean, with each family weighted further by its second weight."""
        extra = _ESTIMATE_WEIGHTS[self.family]
        wandering = (self.centres > 1) & _FREE[self.family]
        weights = self.weights * np.where(
            wandering, np.minimum(extra, priors.ESTIMATE_WEIGHT_OF_WALKS), extra
        )
        weights[self.about_a_level & _FREE[self.family]] *= priors.ESTIMATE_WEIGHT_OF_LEVELS
        low, high = self.distribution.interval(0.9)
        return float(np.clip(weights @ self.centres / weights.sum(), low, high))

    @lazy
    def distribution(self) -> Distribution:
        """An interval reaches 1/2, or 3/2, unless the families that hold H there are ruled out
        at its level."""
        weights, centres, errors = self._free
        grid = weights @ centres + self.stderr * _GRID / 2
        scores = ndtri(np.clip(self._below(grid), 1e-15, 1 - 1e-15))
        tails, exact = ndtr(-np.abs(SCORES)), self.probabilities[~_FREE].sum()
        # Once an interval holds those points, it needs less of the rest. It never shrinks for that.
        credit = min(exact, priors.MOST_HELD_EXACTLY)
        own = np.maximum(tails, np.minimum(tails / (1 - credit), credit / 2))
        free = np.interp(np.sign(SCORES) * -ndtri(own), scores, grid)
        held = {0.5: self.probabilities[_SHORT].sum(), 1.5: self.probabilities[_UNIT_ROOT].sum()}
        edges = {H: -float(ndtri(min(chance, 1 - 1e-6) / 2)) for H, chance in held.items()}
        jumps = [
            sign * (edge + nudge)
            for edge in edges.values()
            if edge < SCORES[-1]
            for sign in (-1, 1)
            for nudge in (-1e-7, 1e-7)
        ]
        at = np.sort(np.r_[SCORES, jumps])
        quantiles = np.interp(at, SCORES, free)
        for H, edge in edges.items():
            quantiles[at < -edge] = np.minimum(quantiles[at < -edge], H)
            quantiles[at > edge] = np.maximum(quantiles[at > edge], H)
        return Distribution(np.maximum(quantiles, np.clip(at * errors.min(), 0, 0.1)), at)

    def _below(self, grid: Floats) -> Floats:
        weights, centres, errors = self._free
        return np.asarray(ndtr((grid[:, None] - centres) / errors) @ weights)

    def probability_above(self, H: float) -> float:
        return float(self.weights @ ndtr((self.centres - H - 1e-6) / (self.errors + 1e-9)))

    @property
    def may_be_plain(self) -> bool:
        """Whether one power law could hold at every scale."""
        return bool(self.probabilities[_CLEAN].sum() > priors.PLAUSIBLY_PLAIN)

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


def memory_of(noises: Sequence[tuple[float, Noise]]) -> Memory:
    """From each explanation's log evidence, and its noise."""
    best = max(evidence for evidence, _ in noises)
    parts = [(np.exp(evidence - best), noise) for evidence, noise in noises if evidence > best - 25]
    weights = np.concatenate([odds * noise.weights for odds, noise in parts])
    family = np.concatenate([noise.bank.family for _, noise in parts])
    centres = np.concatenate([noise.d for _, noise in parts]) + 0.5
    errors = np.concatenate([noise.d_errors for _, noise in parts])
    wanders = np.concatenate(
        [noise.bank.wanders & (noise.moments.searched < priors.MANY_STEPS) for _, noise in parts]
    )
    free = _FREE[family]
    keep = weights > 1e-12 * np.where(free, weights[free].max(), weights.max())
    weights = weights[keep] / weights[keep].sum()
    probabilities = np.asarray(np.bincount(family[keep], weights, len(FAMILIES)), float)
    return Memory(family[keep], weights, centres[keep], errors[keep], probabilities, wanders[keep])


def shortest_scale(noise: Noise) -> float:
    """The shortest period, in observations, down to which the power law holds.

    It is the median over the cells. Where H is 1/2, it is where the spectrum stops being flat.
    """
    exact, bands = noise.exact, noise.moments.bands
    d = noise.d[exact.cells]
    own = exact.log_spectra + np.log1p(-noise.bank.level_shares[exact.cells] * (1 - 1e-12))
    levels = own + 2 * d[:, None] * np.log(2 * np.sin(bands.centres / 2))
    off = np.abs(levels - levels[:, :1]) > priors.OFF_THE_LINE
    off[_CLEAN[noise.bank.family[exact.cells]]] = False
    off[:, np.flatnonzero(noise.moments.counts)[-1] + 1 :] = True
    periods = np.where(off.any(axis=1), 2 * np.pi / bands.centres[off.argmax(axis=1)], 2.0)
    order = np.argsort(periods)
    return float(periods[order][np.searchsorted(np.cumsum(noise.exact_weights[order]), 0.5)])
