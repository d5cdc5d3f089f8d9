"""Welch's comparison of the blocks on the two sides of each cut, and its null distribution."""

import functools
import math

import numpy as np

from hurstbreak.core.options import FIXED_SEED, generator
from hurstbreak.numerics.distribution import Distribution
from hurstbreak.numerics.types import Floats, Indices

TRIM = 0.1
FEWEST_BLOCKS, MOST_BLOCKS = 32, 128
_FEWEST_ON_A_SIDE = 4
_BORROWED = 3.0
"""Blocks' worth of the pooled variance that each side adds to its own. A few skewed blocks, as of
rare counts, can otherwise show next to none."""
_REPS = 4000  # gives a p-value of 0.05 to about 0.003


def cuts_among(blocks: int) -> Indices:
    least = max(round(TRIM * blocks), _FEWEST_ON_A_SIDE)
    return np.arange(least, blocks - least + 1)


def welch_squares(blocks: Floats, borrowed: float = _BORROWED) -> Floats:
    """The squared normal score of Welch's t at each cut, along the last axis."""
    n = blocks.shape[-1]
    cuts = cuts_among(n)
    counts = np.array([cuts, n - cuts])
    running = np.cumsum([blocks, blocks * blocks], axis=-1)
    before = running[..., cuts - 1]
    sums, squares = np.stack([before, running[..., -1:] - before], axis=-2)
    errors = np.maximum(squares - sums**2 / counts, 1e-12 * squares + 1e-100)
    pooled = errors.sum(axis=-2, keepdims=True) / (n - 2)
    errors = (errors + borrowed * pooled) / (counts * (counts - 1 + borrowed))
    error = errors.sum(axis=-2)
    t_squared = np.diff(sums / counts, axis=-2)[..., 0, :] ** 2 / error
    freedom = error**2 / (errors**2 / (counts - 1 + borrowed)).sum(axis=-2)
    # Wallace's normal score, so that a short side has no heavier tail than a long one.
    shrinkage = ((8 * freedom + 1) / (8 * freedom + 3)) ** 2
    return np.asarray(freedom * np.log1p(t_squared / freedom) * shrinkage)


def null_of(blocks: int, columns: int) -> Distribution:
    """Of the peak of the squares' sum over the columns. It hardly depends on the blocks' number."""
    return _simulated(2 ** round(math.log2(blocks)), columns)


@functools.cache
def _simulated(blocks: int, columns: int) -> Distribution:
    random = generator(FIXED_SEED)
    paths = sum(welch_squares(random.standard_normal((_REPS, blocks))) for _ in range(columns))
    # The tail is that of the peak of a squared Bessel bridge, standardised.
    return Distribution.from_draws(np.max(paths, axis=1)).with_far_tail(
        lambda peak: (columns * np.log(peak) - peak) / 2
    )
