"""The scale on which a record is forecast, and the ways back from it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy.special import ndtri

from hurstbreak.core.options import FIXED_SEED
from hurstbreak.joint.data.marginal import is_tied
from hurstbreak.joint.noise.gaps import interpolated
from hurstbreak.joint.prediction.constants import (
    FARTHEST_TIED,
    KNEE,
    LARGEST_LOG,
    POOLED,
    STEEPEST_TAIL,
    TAIL,
    WORTH_A_SCALE,
)
from hurstbreak.numerics.cosines import cosine_transform
from hurstbreak.numerics.lazy import lazy
from hurstbreak.numerics.ranks import normal_scores
from hurstbreak.numerics.types import Floats, Indices

Power = Literal["log", "sqrt"] | None
_EXPONENTS: dict[Power, float] = {None: 1.0, "sqrt": 0.5, "log": 0.0}
_ENOUGH = 2**14  # of the latest values, to choose a scale by


def powered(values: Floats, power: Power) -> Floats:
    return values if power is None else np.log(values) if power == "log" else np.sqrt(values)


def unpowered(values: Floats, power: Power) -> Floats:
    if power == "log":
        return np.asarray(np.exp(np.clip(values, -LARGEST_LOG, LARGEST_LOG)))
    return values if power is None else values**2


def likeliest_power(x: Floats, absent: Indices, regressors: list[Floats]) -> Power:
    """Box and Cox's choice. It needs no fit: by Kolmogorov's formula, the variance of the
    innovations is the geometric mean of the spectrum, which cycles and trends hardly move."""
    present = np.delete(x, absent)
    if present.min() < 0 or is_tied(present):
        return None
    x = (interpolated(x, absent) if len(absent) else x)[-_ENOUGH:] / present.max()
    if not x.any():
        return None
    # A zero stands for anything too small to be recorded, and has no logarithm.
    logs = np.log(np.maximum(x, x[x > 0].min() / 2)).mean()
    powers = [power for power in _EXPONENTS if power != "log" or present.min() > 0]
    rows = np.array([powered(x, power) / (_EXPONENTS[power] or 1) for power in powers])
    if regressors:
        changes = np.diff([column[-_ENOUGH:] for column in regressors])
        sizes = np.linalg.lstsq(changes.T, np.diff(rows).T)[0]
        rows = rows - sizes.T @ np.array([column[-_ENOUGH:] for column in regressors])
    squares = cosine_transform(rows)[:, (len(x) - 1) % POOLED :] ** 2
    spectra = squares.reshape(len(rows), -1, POOLED).mean(axis=2) + 1e-300
    jacobians = (np.array([_EXPONENTS[power] for power in powers]) - 1) * logs
    scores = min(len(present), _ENOUGH) * (jacobians - np.log(spectra).mean(axis=1) / 2)
    scores[0] += WORTH_A_SCALE
    return powers[int(scores.argmax())]


@dataclass(frozen=True, eq=False)
class Marginal:
    """From normal scores back to the values that had them, and straight on beyond those."""

    scores: Floats
    values: Floats

    @classmethod
    def of(cls, values: Floats) -> "Marginal":
        n = len(values)
        # Each value stands at the middle of its share, which keeps the moments best.
        return cls(ndtri((np.arange(n) + 0.5) / n), np.sort(values))

    @lazy
    def _slopes(self) -> tuple[float, float]:
        return _tail_slope(self.scores, -self.values[::-1]), _tail_slope(self.scores, self.values)

    def __call__(self, scores: Floats) -> Floats:
        edge = self.scores[-1]
        below, above = self._slopes
        beyond = above * np.maximum(scores - edge, 0) + below * np.minimum(scores + edge, 0)
        return np.asarray(np.interp(scores, self.scores, self.values) + beyond)


def _tail_slope(scores: Floats, values: Floats) -> float:
    """Of the upper tail. A wild value would set it alone, so Sen's slope of the rises caps it."""
    start = scores[-1] - TAIL
    slope = float(values[-1] - np.interp(start, scores, values)) / TAIL
    first = max(int(np.searchsorted(scores, start)) - 1, 0)
    rises, runs = (np.subtract.outer(each[first:], each[first:]) for each in (values, scores))
    if not (rising := rises > 0).any():
        return slope
    return min(slope, STEEPEST_TAIL * float(np.median(rises[rising] / runs[rising])))


@dataclass(frozen=True, eq=False)
class Marginals:
    """One for each part of a cycle."""

    each: Sequence[Marginal]
    parts: Indices
    """Of each time."""

    @classmethod
    def of(cls, values: Floats, seen: Indices, parts: Indices) -> tuple["Marginals", Floats]:
        """Also the normal scores of the `values`, which stand at the places `seen`."""
        each, scores, own = [], np.empty(len(values)), parts[seen]
        for part in range(parts.max() + 1):
            each.append(Marginal.of(values[own == part]))
            scores[own == part] = normal_scores(values[own == part])
        return cls(each, parts), scores

    def __call__(self, scores: Floats) -> Floats:
        values = np.empty(scores.shape)
        for part in np.unique(self.parts):
            times = self.parts == part
            values[..., times] = self.each[part](scores[..., times])
        return values

    def during(self, times: slice) -> "Marginals":
        return Marginals(self.each, self.parts[times].copy())


@dataclass(frozen=True, eq=False)
class Scale:
    """Back to the user's values, which stay above 0 if all of the record's did, or at or above."""

    power: Power
    least: float
    """Of the record, on the scale of the `power`."""
    ranks: Marginals | None = None
    """In place of a power, for a record with many ties."""
    whole_numbers: bool = False

    @classmethod
    def of(cls, values: Floats, power: Power) -> tuple["Scale", Floats]:
        """Also the values on that scale."""
        scaled = powered(values, power)
        return cls(power, float(scaled.min())), scaled

    @classmethod
    def of_ties(cls, values: Floats, seen: Indices, parts: Indices) -> tuple["Scale", Floats]:
        """By ranks within each part of a cycle, so that a dry season stays dry."""
        ranks, scores = Marginals.of(values, seen, parts)
        for own in (parts[seen] == part for part in range(len(ranks.each))):
            if not np.ptp(scores[own]):  # any scores would stand for these values
                scores[own] = np.random.default_rng(FIXED_SEED).standard_normal(own.sum())
            # Tied scores vary less than the Gaussian whose ranks they stand for.
            scores[own] = (scores[own] - scores[own].mean()) / scores[own].std()
        return cls(None, float(values.min()), ranks, not (values % 1).any()), scores

    def __call__(self, scaled: Floats) -> Floats:
        if self.ranks is not None:
            values = self._floored(self.ranks(np.clip(scaled, -FARTHEST_TIED, FARTHEST_TIED)))
            least = min(self.least, 1) if self.least >= 0 else -np.inf
            return np.maximum(np.round(values), least) if self.whole_numbers else values
        return unpowered(scaled if self.power == "log" else self._floored(scaled), self.power)

    def during(self, times: slice) -> "Scale":
        return self if self.ranks is None else replace(self, ranks=self.ranks.during(times))

    def bends(self, values: Floats) -> bool:
        """Whether any of these, in the user's units, lies where it was bent away from 0."""
        if self.power == "log" or self.ranks is not None or self.least <= 0:
            return False
        return bool(powered(values, self.power).min() < KNEE * self.least)

    def _floored(self, values: Floats) -> Floats:
        if self.least <= 0:
            return values if self.least < 0 else np.maximum(values, 0)
        if values.min() >= (knee := KNEE * self.least):
            return values
        bent = knee * (knee / (2 * knee - np.minimum(values, knee)))
        return np.where(values < knee, bent, values)
