"""Sums of waves at the frequencies πk/n, quick at any length n."""

import functools
import math

import numpy as np
from scipy import fft

from hurstbreak.numerics.off_grid import is_awkward, off_grid_dft
from hurstbreak.numerics.types import Complexes, Floats

_WORTH_INTERPOLATING = 1000  # values transformed; fewer are quick whatever their factors
_WORTH_SPLITTING = 2**14  # shorter transforms fit the cache as they are


def _is_slow(length: int) -> bool:
    return length > _WORTH_INTERPOLATING and is_awkward(length)


def cosine_transform(x: Floats) -> Floats:
    """Orthonormal coefficients at frequencies πk/n, k = 1, ..., n - 1.

    The transform mirrors the series at its ends where the DFT wraps it round, so the
    coefficients stay nearly uncorrelated under strong memory, a trend or a walk.
    """
    n = x.shape[-1]
    if not _is_slow(n):
        return np.asarray(fft.dct(x, norm="ortho")[..., 1:])
    # Makhoul (1980): the DFT of the odd times backwards, then the even ones.
    folded = np.concatenate([x[..., 1::2][..., ::-1], x[..., ::2]], axis=-1)
    turned = off_grid_dft(folded, 1 / n, n // 2) * _half_steps(n)[: n // 2]
    return np.concatenate([turned.real, -turned.imag[..., (n - 3) // 2 :: -1]], axis=-1)


def from_cosines(coefficients: Floats) -> Floats:
    """The series with these coefficients, and a mean of 0."""
    n = coefficients.shape[-1] + 1
    if not _is_slow(n):
        whole = np.zeros((*coefficients.shape[:-1], n))
        whole[..., 1:] = coefficients
        return np.asarray(fft.idct(whole, norm="ortho", overwrite_x=True))
    if coefficients.ndim > 1:
        return np.array([from_cosines(row) for row in coefficients])
    turned, rows = coefficients * _half_steps(n), np.zeros((2, n))
    rows[0, 1:], rows[1, 1:] = turned.real, -turned.imag
    cosines, sines = wave_sums(rows)
    return np.asarray(cosines[:n] + sines[0, :n])


@functools.lru_cache(maxsize=2)
def _half_steps(n: int) -> Complexes:
    return np.asarray(np.exp(np.arange(1, n) * (-0.5j * np.pi / n)) * math.sqrt(2 / n))


def padded_power(x: Floats) -> Floats:
    """|Σ_t x_t exp(iπkt/n)|² for k = 1, ..., n - 1."""
    n = len(x)
    sums = off_grid_dft(x, 0.5 / n, n - 1) if _is_slow(2 * n) else fft.rfft(x, 2 * n)[1:n]
    return np.asarray(sums.real**2 + sums.imag**2)


def wave_sums(rows: Floats) -> tuple[Floats, Floats]:
    """Σ_k x_k cos(πka/n) of the first row, and -Σ_k x_k sin(πka/n) of each other row.

    Both are for a = 0, ..., n. Each row holds k = 0, ..., n - 1, and starts with 0.
    """
    count, n = len(rows) - 1, rows.shape[1]
    if _is_slow(2 * n):
        # The cosines' row is an even sequence and a sines' row an odd one, so they can share.
        both = np.hstack([-rows[1:, :0:-1], rows[1:]])
        both[0] += np.concatenate([rows[0, :0:-1], rows[0]])
        cosines, sines = np.empty(n + 1), np.zeros((count, n + 1))
        for i, row in enumerate(both):
            sums = off_grid_dft(row, 0.5 / n, n)
            np.multiply(sums.imag, 0.5, out=sines[i, 1:])
            if i == 0:
                cosines[0], cosines[1:] = rows[0].sum(), sums.real / 2
        return cosines, sines
    if n < 2 * _WORTH_SPLITTING:
        sums = fft.rfft(rows, 2 * n)
        return sums[0].real.copy(), sums[1:].imag.copy()
    sines = np.zeros((count, n + 1))
    for row, out in zip(rows[1:], sines, strict=True):
        np.multiply(_dst_one(row[1:]), -0.5, out=out[1:-1])
    return _dct_one(np.append(rows[0], 0)) / 2, sines


def _dct_one(x: Floats) -> Floats:
    """As SciPy's type 1, which mirrors the input to twice its length. Here the even outputs are
    the same transform at half the length, and the odd ones a type-3 transform."""
    half, odd = divmod(len(x) - 1, 2)
    if odd or half < _WORTH_SPLITTING:
        return np.asarray(fft.dct(x, type=1))
    out, mirrored = np.empty(len(x)), x[::-1]
    out[::2] = _dct_one(x[: half + 1] + mirrored[: half + 1])
    out[1::2] = fft.dct(x[:half] - mirrored[:half], type=3, overwrite_x=True)
    return out


def _dst_one(x: Floats) -> Floats:
    half, odd = divmod(len(x) + 1, 2)
    if odd or half < _WORTH_SPLITTING:
        return np.asarray(fft.dst(x, type=1))
    out, mirrored = np.empty(len(x)), x[::-1]
    out[::2] = fft.dst(x[:half] + mirrored[:half], type=3, overwrite_x=True)
    out[1::2] = _dst_one(x[: half - 1] - mirrored[: half - 1])
    return out
