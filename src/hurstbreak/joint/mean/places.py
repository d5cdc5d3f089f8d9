"""The odds for a term at each of its places, given the other terms and one spectrum.

A candidate column has a *score*, its product with the residuals, and a *precision*, its squared
length once the other columns are projected out. Both products are weighted by the inverse spectrum.
"""

import math
from dataclasses import dataclass

import numpy as np

from hurstbreak.joint import priors
from hurstbreak.numerics.jit import lean_kernel
from hurstbreak.numerics.types import Floats


@dataclass(frozen=True, eq=False)
class Places:
    """The posterior of where a term lies."""

    first: int
    probabilities: Floats
    """Of the places from `first` on."""
    best: int
    log_count: float
    """The sum of the odds over the places, in units of the best place's."""
    log_odds: float
    """At the best place."""

    @classmethod
    def of(cls, first: int, log_odds: Floats) -> "Places":
        peak = int(log_odds.argmax())
        if len(log_odds) > priors.KNOTS:
            matter = log_odds > log_odds[peak] - priors.NEGLIGIBLE
            start, stop = int(matter.argmax()), len(matter) - int(matter[::-1].argmax())
            first, peak, log_odds = first + start, peak - start, log_odds[start:stop]
        odds = np.exp(log_odds - log_odds[peak])
        total = odds.sum()
        return cls(first, odds / total, first + peak, float(np.log(total)), float(log_odds[peak]))


def occam_factor(sizes: Floats, variances: Floats, scale: Floats | float) -> Floats:
    """The log of the prior mass near an estimate: what a term pays for its free size.

    The Cauchy prior, blurred by the estimate's error, is taken as a Cauchy with the same tails
    and a normal that holds the rest of the mass. That is exact if either is much the wider.
    """
    factors = np.empty(len(sizes))
    _occam(sizes, variances, np.full(len(sizes), scale, float), factors)
    return factors


@lean_kernel
def _occam(sizes: Floats, variances: Floats, scales: Floats, factors: Floats) -> None:
    for i in range(len(sizes)):
        square, wide = sizes[i] ** 2, scales[i] ** 2 + variances[i]
        middle = (1 - scales[i] / math.sqrt(wide + variances[i])) / math.sqrt(wide)
        tails = scales[i] * math.sqrt(2 / np.pi) / (wide + variances[i] + square)
        factors[i] = (
            math.log(tails + middle * math.exp(-square / (2 * wide))) + math.log(variances[i]) / 2
        )


def log_bayes_factors(scores: Floats, precisions: Floats, scale: float) -> Floats:
    """For adding each candidate."""
    sizes = scores / precisions
    return np.asarray(scores * sizes / 2 + occam_factor(sizes, 1 / precisions, scale))
