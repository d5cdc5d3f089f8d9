"""The odds for a term at each of its places, given the other terms and one spectrum.

A candidate column has a *score*, its product with the residuals, and a *precision*, its squared
length once the other columns are projected out. Both products are weighted by the inverse spectrum.
"""

import math
from typing import NamedTuple

from hurstbreak.numerics.types import Floats


class Places(NamedTuple):
    """The posterior of where a term lies."""

    first: int
    probabilities: Floats
    """Of the places from `first` on."""
    best: int
    log_count: float
    """The sum of the odds over the places, in units of the best place's."""
    log_odds: float
    """At the best place."""


def occam_factor(size: float, variance: float, scale: float) -> float:
    """The log of the prior mass near an estimate: what a term pays for its free size.

    The Cauchy prior, blurred by the estimate's error, is taken as a Cauchy with the same tails
    and a normal that holds the rest of the mass. That is exact if either is much the wider.
    """
    square, wide = size * size, scale * scale + variance
    middle = (1 - scale / math.sqrt(wide + variance)) / math.sqrt(wide)
    tails = scale * math.sqrt(2 / math.pi) / (wide + variance + square)
    return (
        math.log(tails + middle * math.exp(-square / (2 * wide)) + 1e-300) + math.log(variance) / 2
    )
