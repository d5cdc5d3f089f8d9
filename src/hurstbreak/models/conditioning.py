"""The exact law of a stationary Gaussian series' next values, given its last n.

One pass of Durbin and Levinson's recursion gives the predictor of order n. All else follows from
it by Fourier transforms, and no matrix of n rows is ever formed.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import fft

from hurstbreak.numerics.jit import lean_kernel
from hurstbreak.numerics.types import Floats

_COLUMNS_AT_ONCE = 128


@dataclass(frozen=True, eq=False)
class Errors:
    """The covariance C of forecast errors: C[i, j] = C[i - 1, j - 1] + u[i] u[j] - v[i] v[j].

    u is each value's covariance with the next innovation. v is what the record's start hides: it
    would be 0 after an endless past.
    """

    u: Floats
    v: Floats

    @property
    def variances(self) -> Floats:
        return np.asarray(np.maximum(np.cumsum(self.u**2 - self.v**2), 0))

    def summed(self) -> "Errors":
        """Those of the running sums."""
        return Errors(np.cumsum(self.u), np.cumsum(self.v))

    def coloured(self, white: Floats) -> Floats:
        """Rows of independent standard normal values, as rows of errors."""
        errors = np.zeros(white.shape)
        for first, columns in self._factor():
            errors[:, first:] += white[:, first : first + len(columns)] @ columns
        return errors

    def _factor(self) -> Iterator[tuple[int, Floats]]:
        """Cholesky's, some columns at a time, by Schur's algorithm."""
        u, v, steps = self.u, self.v, len(self.u)
        for first in range(0, steps, _COLUMNS_AT_ONCE):
            columns = np.zeros((min(_COLUMNS_AT_ONCE, steps - first), steps - first))
            for j, column in enumerate(columns):
                partial = v[0] / u[0]
                shrink = math.sqrt(1 - partial**2)
                column[j:] = u = (u - partial * v) / shrink
                u, v = u[:-1], (shrink * v - partial * u)[1:]
            yield first, columns


class Conditioning:
    """Under several noises at once: each has a row of `covariances`, from lag 0 to n + steps - 1.

    The rows that the methods take and give lie along the axes (noise, row, time).
    """

    def __init__(self, covariances: Floats, n: int) -> None:
        covariances = np.ascontiguousarray(covariances)
        self._n, self._stop = n, covariances.shape[1]
        self._size = fft.next_fast_len(max(2 * n, self._stop + 1), real=True)
        filters = np.zeros((len(covariances), 2, n + 1))
        for covariance, (forward, backward) in zip(covariances, filters, strict=True):
            deviation = math.sqrt(_prediction_error_filter(covariance, forward, backward))
            forward /= deviation
            backward /= deviation
        self._covariances = fft.rfft(covariances, self._size)[:, None]
        self._filters = fft.rfft(filters, self._size)
        self._generators = self._ahead(self._filters)

    def errors(self, noise: int) -> Errors:
        v, u = self._generators[noise]
        return Errors(u.copy(), v.copy())

    def solved(self, rows: Floats) -> Floats:
        """Times the inverse of the past's covariance, by Gohberg and Semencul's formula."""
        n, size, filters = self._n, self._size, self._filters[:, :, None]
        halves = fft.irfft(fft.rfft(rows, size)[:, None] * filters.conj(), size)[..., :n]
        both = fft.rfft(halves, size) * filters
        return np.asarray(fft.irfft(both[:, 0] - both[:, 1], size)[..., :n])

    def expected(self, solved: Floats) -> Floats:
        """The conditional means of the next values, from a past that was `solved`."""
        return self._ahead(fft.rfft(solved, self._size))

    def _ahead(self, transforms: np.ndarray) -> Floats:
        return np.asarray(
            fft.irfft(transforms * self._covariances, self._size)[..., self._n : self._stop]
        )


@lean_kernel
def _prediction_error_filter(covariance: Floats, forward: Floats, backward: Floats) -> float:
    """Fills the filter, in both orders so that the loop vectorises. Gives the error's variance."""
    n = len(forward) - 1
    forward[0] = backward[n] = 1.0
    variance, unexplained = covariance[0], covariance[1]
    for order in range(1, n + 1):
        partial = unexplained / variance
        variance *= 1 - partial * partial
        reverse, lagged, unexplained = backward[n - order :], covariance[1:], 0.0
        for j in range(order + 1):
            old = forward[j]
            forward[j] = old - partial * reverse[j]
            reverse[j] -= partial * old
        for j in range(order + 1 if order < n else 0):
            unexplained += reverse[j] * lagged[j]
    return float(variance)
