"""Weighted sums of the normal distribution function, ten times quicker than by `ndtr`."""

import math

import numpy as np
from scipy.special import ndtr

from hurstbreak.numerics.jit import lean_kernel
from hurstbreak.numerics.types import Floats

_REACH, _PER_UNIT = 9, 128  # beyond, a tail is under 1e-18
_NODES = np.arange(-_REACH * _PER_UNIT, _REACH * _PER_UNIT + 1) / _PER_UNIT
_DENSITY = np.exp(-(_NODES**2) / 2) / math.sqrt(2 * math.pi)
_TAYLOR = np.column_stack(
    [ndtr(_NODES), _DENSITY, -_NODES * _DENSITY / 2, (_NODES**2 - 1) * _DENSITY / 6]
)
"""About each node. The error is under 1e-11, and under 1e-7 of a lower tail."""


def mixture_below(scores: Floats, weights: Floats) -> Floats:
    """`ndtr(scores) @ weights`, for scores by row and component."""
    sums = np.empty(len(scores))
    _sum_rows(scores, weights, _TAYLOR, sums)
    return sums


@lean_kernel
def _sum_rows(scores: Floats, weights: Floats, taylor: Floats, sums: Floats) -> None:
    for row in range(len(sums)):
        total = 0.0
        for i in range(len(weights)):
            z = scores[row, i]
            if z >= _REACH:
                total += weights[i]
            elif z > -_REACH:
                node = int((z + _REACH) * _PER_UNIT + 0.5)
                x = z + _REACH - node / _PER_UNIT
                rise = taylor[node, 1] + x * (taylor[node, 2] + x * taylor[node, 3])
                total += weights[i] * (taylor[node, 0] + x * rise)
        sums[row] = total
