"""The products of rows of cosine coefficients, summed over each band."""

from collections.abc import Iterable

import numpy as np

from hurstbreak.numerics.jit import lean_kernel
from hurstbreak.numerics.types import Floats, Indices

_WORTH_BLAS = 600  # products, from which a call for each band beats one compiled loop


def band_products(
    pieces: Iterable[tuple[int, Floats]], starts: Indices, old: list[int], latest: Floats
) -> Floats:
    """By row, row and band. Each piece of the rows comes after its first coefficient's number.

    `old` gives each row's place in the `latest` products, or -1 if it has none.
    """
    count, places = len(old), np.array(old)
    gram = np.zeros((count, count, len(starts) - 1))
    if old.count(-1) * count < _WORTH_BLAS:
        for first, piece in pieces:
            _add_products(piece, first, starts, places, latest, gram)
        return gram
    fresh, known = np.flatnonzero(places < 0), np.flatnonzero(places >= 0)
    sums = np.zeros((len(starts) - 1, len(fresh), count))
    for first, piece in pieces:
        ends, own = np.clip(starts - first, 0, piece.shape[1]), piece[fresh]
        for band in np.flatnonzero(np.diff(ends)).tolist():
            part = slice(ends[band], ends[band + 1])
            sums[band] += own[:, part] @ piece[:, part].T
    gram[known[:, None], known] = latest[places[known, None], places[known]]
    gram[fresh] = sums.transpose(1, 2, 0)
    gram[known[:, None], fresh] = gram[fresh, known[:, None]]
    return gram


@lean_kernel
def _add_products(
    rows: Floats, first: int, starts: Indices, old: Indices, latest: Floats, gram: Floats
) -> None:
    lowest, highest = 0, len(starts) - 1
    while starts[lowest + 1] <= first:
        lowest += 1
    while starts[highest - 1] >= first + rows.shape[1]:
        highest -= 1
    for i in range(len(rows)):
        for j in range(i + 1):
            known = old[i] >= 0 and old[j] >= 0
            for b in range(lowest, highest):
                total = latest[old[i], old[j], b] if known else gram[i, j, b]
                if not known:
                    low, high = starts[b] - first if b > lowest else 0, starts[b + 1] - first
                    left, right = rows[i, low:high], rows[j, low:high]
                    for k in range(len(left)):
                        total += left[k] * right[k]
                gram[i, j, b] = gram[j, i, b] = total
