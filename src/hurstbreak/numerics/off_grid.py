"""Fourier sums at any evenly spaced frequencies, for lengths whose own transform is slow.

The series is transformed at a quick length, and the result interpolated with a Kaiser-Bessel
window whose effect has been divided out beforehand. The error is about 1e-12 of the series' norm.
"""

import functools

import numpy as np
from scipy import fft
from scipy.special import i0

from hurstbreak.numerics.jit import lean_kernel
from hurstbreak.numerics.types import Complexes, Floats

# Together these give that error: a short padding needs a wide window.
_OVERSAMPLING = 1.25
_WIDTH = 24
_DEGREE = 11
_NODES = 40  # Chebyshev points at which the window's polynomials are fitted
_SHAPE = np.pi * _WIDTH * (1 - 0.5 / _OVERSAMPLING)
_LARGEST_QUICK_FACTOR = 150  # a transform costs in proportion to the factors of its length


@functools.lru_cache(maxsize=256)
def is_awkward(n: int) -> bool:
    """Whether a length has so large a prime factor that this is the quicker way."""
    for factor in range(2, _LARGEST_QUICK_FACTOR):
        while n % factor == 0:
            n //= factor
    return n > 1


def off_grid_dft(x: Floats, spacing: float, m: int) -> Complexes:
    """Σ_t x_t exp(-2πi j spacing t) for j = 1, ..., m, with t counted from the middle."""
    rows, count = x.reshape(-1, x.shape[-1]), x.shape[-1]
    (size, undo), middle = _padding(count), count // 2
    padded = np.zeros((len(rows), size))
    np.multiply(rows[:, middle:], undo[: count - middle], out=padded[:, : count - middle])
    np.multiply(rows[:, :middle], undo[:0:-1], out=padded[:, size - middle :])
    grid, out = fft.rfft(padded, overwrite_x=True), np.empty((len(rows), m), complex)
    reals, imaginaries = np.empty((2, len(rows), grid.shape[1] + 2 * _WIDTH))
    for whole, part, sign in (reals, grid.real, 1), (imaginaries, grid.imag, -1):
        # Past either end, the transform of a real series mirrors as its conjugate.
        whole[:, :_WIDTH], whole[:, _WIDTH:-_WIDTH] = sign * part[:, _WIDTH:0:-1], part
        whole[:, -_WIDTH:] = sign * part[:, -2 : -2 - _WIDTH : -1]
    _interpolate(reals, imaginaries, spacing * size, _window_polynomials(), np.empty(_WIDTH), out)
    return out.reshape(*x.shape[:-1], m)


@functools.lru_cache(maxsize=4)
def _padding(count: int) -> tuple[int, Floats]:
    """The quick length, and what undoes the window at each distance from the middle."""
    size = 2 * fft.next_fast_len(int(_OVERSAMPLING * count / 2) + _WIDTH, True)
    undo = np.arange(count // 2 + 1.0) * (np.pi * _WIDTH / size)
    undo = np.sqrt(_SHAPE**2 - undo * undo, out=undo)
    undo *= np.exp(-undo) * (2 / _WIDTH)  # the window's transform is a sinh of 30 or more
    return size, undo


@functools.cache
def _window_polynomials() -> Floats:
    """The weight of each neighbour, as a polynomial in the offset from the middle of a step."""
    offsets = np.cos(np.pi * (np.arange(_NODES) + 0.5) / _NODES) / 2
    distances = offsets[:, None] + (_WIDTH - 1) / 2 - np.arange(_WIDTH)
    window = i0(_SHAPE * np.sqrt(1 - (2 * distances / _WIDTH) ** 2))
    return np.ascontiguousarray(np.polyfit(offsets, window, _DEGREE))


@lean_kernel
def _interpolate(
    reals: Floats,
    imaginaries: Floats,
    step: float,
    polynomials: Floats,
    weights: Floats,
    out: Complexes,
) -> None:
    for j in range(out.shape[1]):
        place = (j + 1) * step
        first, offset = int(place) + _WIDTH // 2 + 1, place - int(place) - 0.5
        # The length is not written as a constant, or the loop would be unrolled, not vectorised.
        for i in range(len(weights)):
            weight = 0.0
            for power in range(_DEGREE + 1):
                weight = weight * offset + polynomials[power, i]
            weights[i] = weight
        for row in range(len(out)):
            near_reals, near_imaginaries = reals[row, first:], imaginaries[row, first:]
            real, imaginary = 0.0, 0.0
            for i in range(len(weights)):
                real += weights[i] * near_reals[i]
                imaginary += weights[i] * near_imaginaries[i]
            out[row, j] = complex(real, imaginary)
