"""Sums along a series."""

import math

import numpy as np

from hurstbreak.numerics.jit import kernel
from hurstbreak.numerics.types import Floats


def centred(x: Floats) -> Floats:
    """`x - x.mean()`, in a third of the time on a short series."""
    return np.asarray(x - np.add.reduce(x) / len(x))


def deviation(x: Floats) -> float:
    """`x.std()`, likewise."""
    x = centred(x)
    return math.sqrt(x.dot(x) / len(x))


def lag_one(x: Floats) -> float:
    """The correlation between neighbours."""
    x = centred(x)
    return float(x[1:].dot(x[:-1]) / (x.dot(x) + 1e-300))


def running_sums(rows: Floats) -> Floats:
    """`np.cumsum` along each row, several times faster."""
    out = np.empty(rows.shape)
    _accumulate(np.ascontiguousarray(rows), out)
    return out


@kernel
def _accumulate(rows: Floats, out: Floats) -> None:
    for row in range(rows.shape[0]):
        total = 0.0
        for t in range(rows.shape[1]):
            total += rows[row, t]
            out[row, t] = total


def block_means(x: Floats, width: int) -> Floats:
    """Of whole blocks; what is left over at the end is dropped."""
    if width == 1:
        return x
    return np.asarray(x[: len(x) - len(x) % width].reshape(-1, width).sum(axis=1) / width)
