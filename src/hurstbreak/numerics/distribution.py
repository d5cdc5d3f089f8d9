"""A distribution held as a table of quantiles."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri, ndtri_exp

from hurstbreak.numerics.types import Floats

_FARTHEST_TAILS = (1e-8, 1e-5)  # upper and lower; beyond, a computed tail is mostly rounding error
SCORES = np.linspace(-3.5, 3.5, 57)
"""Normal scores at which quantiles are kept: tail probabilities down to 0.00023."""
_WELL_SIMULATED = 2.5
"""The normal score of a tail of 0.006. Beyond it a quantile rests on a few dozen draws."""
_BEYOND = np.r_[0, np.geomspace(0.02, 100, 80)]
_LEAST_LOG_TAIL = -35.0  # 6e-16


@dataclass(frozen=True, eq=False)
class Distribution:
    """Quantiles at rising normal scores, read by interpolation and held flat past the ends."""

    quantiles: Floats
    scores: Floats

    @classmethod
    def from_draws(cls, draws: Floats) -> "Distribution":
        """Tail probabilities never fall below 1 / (draws + 1)."""
        reach = min(SCORES[-1], -ndtri(1 / (len(draws) + 1)))
        scores = SCORES * (reach / SCORES[-1])
        return cls(np.quantile(draws, ndtr(scores), method="weibull"), scores)

    @classmethod
    def from_tail(cls, values: Floats, tail: Floats) -> "Distribution":
        """From P(X > value) at rising values."""
        keep = (tail > _FARTHEST_TAILS[0]) & (tail < 1 - _FARTHEST_TAILS[1])
        return cls(values[keep], -ndtri(tail[keep]))

    def with_far_tail(self, log_tail: Callable[[Floats], Floats]) -> "Distribution":
        """Carried on from where the draws thin out, by the tail's known form, less a constant."""
        start = np.interp(_WELL_SIMULATED, self.scores, self.quantiles)
        values = start + _BEYOND
        logs = log_tail(values)
        logs = logs - logs[0] + log_ndtr(-_WELL_SIMULATED)
        near, far = self.scores < _WELL_SIMULATED, logs > _LEAST_LOG_TAIL
        return Distribution(
            np.concatenate([self.quantiles[near], values[far]]),
            np.concatenate([self.scores[near], -ndtri_exp(logs[far])]),
        )

    def quantile(self, probability: float) -> float:
        return float(np.interp(ndtri(probability), self.scores, self.quantiles))

    def tail(self, value: float) -> float:
        """P(X >= value). Ties count as reached, which errs towards a larger p-value."""
        return float(ndtr(np.interp(-value, -self.quantiles[::-1], -self.scores[::-1])))

    def interval(self, level: float) -> tuple[float, float]:
        return self.quantile((1 - level) / 2), self.quantile((1 + level) / 2)

    def scaled(self, factor: float) -> "Distribution":
        return Distribution(self.quantiles * factor, self.scores)
