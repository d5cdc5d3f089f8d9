"""Running sums."""

import numpy as np

from hurstbreak.core.jit import kernel
from hurstbreak.core.types import Floats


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
