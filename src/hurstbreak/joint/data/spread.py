"""A spread that changes over the record."""

import math

import numpy as np

from hurstbreak.joint import priors
from hurstbreak.numerics.types import Floats


def local_spread(x: Floats) -> Floats | None:
    """With a mean square of 1; None if it is much the same throughout."""
    if information_share(x) == 1:
        return None
    squares = _squared_steps(x)
    variance = moving_mean(np.concatenate([squares[:1], squares]), math.isqrt(len(x)))
    return np.asarray(np.sqrt(np.maximum(variance / variance.mean(), priors.LEAST_LOCAL_SPREAD**2)))


def moving_mean(x: Floats, reach: int) -> Floats:
    """Of the values within `reach` of each."""
    sums, n = np.cumsum(np.concatenate([np.zeros(reach + 1), x, np.zeros(reach)])), len(x)
    means = sums[2 * reach + 1 :] - sums[:n]
    counts = np.full(n, 2.0 * reach + 1)
    counts[:reach] -= np.arange(reach, 0, -1)
    counts[n - reach :] -= np.arange(1, reach + 1)
    return np.asarray(means / counts)


def information_share(x: Floats) -> float:
    """What is left of a periodogram's information when some stretches outweigh the others.

    Its variance grows by the mean of s⁴ over the squared mean of s², for a local spread s.
    Neighbouring blocks share s but not their noise, so their product measures that.
    """
    length = max(10, math.isqrt(len(x)) // 2)
    blocks = (len(x) - 1) // length
    if blocks < 6:
        return 1.0
    energy = np.add.reduce(_squared_steps(x)[: blocks * length].reshape(blocks, length), 1)
    energy /= np.add.reduce(energy) / blocks + 1e-300
    inflation = float(energy[1:].dot(energy[:-1])) / (blocks - 1) - 1
    noise = 3 / length / math.sqrt(blocks)  # a block's energy has a variance of about 3 / length
    return 1 / (1 + inflation) if inflation > max(priors.LEAST_INFLATION, 4 * noise) else 1.0


def _squared_steps(x: Floats) -> Floats:
    squares = np.square(x[1:] - x[:-1])
    sample = squares[:: 1 + len(x) // 2**14].copy()
    sample.partition(at := int(priors.UNCLIPPED_CHANGES * len(sample)))
    highest = sample[at]
    return np.asarray(np.minimum(squares, highest, out=squares))
