"""Periodograms, convolution, and bins of frequencies."""

import functools
import math

import numpy as np
from scipy import fft

from hurstbreak.numerics.off_grid import off_grid_dft
from hurstbreak.numerics.types import Complexes, Floats, Indices

_NEVER_SHORTENED = 20_000  # values; up to here even a prime length transforms quickly enough
_TAYLOR_TERMS = 15  # exact to rounding for a turn of 0.8 radians
_LONG = 2**15  # below this, a plain FFT is fastest at any length
_LOW_SHARE = 1 / 64  # of the frequencies; for fewer, block moments beat the FFT
_PAST_CACHE = 2**18  # ordinates; a longer inverse transform is faster in two halves


def frequencies(n: int, m: int) -> Floats:
    return np.arange(1, m + 1) * (2 * np.pi / n)


def periodogram(x: Floats, m: int) -> Floats:
    """I_j = |Σ x_t exp(i t λ_j)|² / (2πn) for j = 1, ..., m, along the last axis."""
    n = x.shape[-1]
    transform = _low_dft(x, m) if _is_low(n, m) else _dft(x, m)
    return np.asarray((transform.real**2 + transform.imag**2) / (2 * np.pi * n))


def as_cheap(n: int, m: int) -> int:
    """The most ordinates that cost about the same as m: all, if a whole long transform is made."""
    return n // 2 if n >= _LONG and not _is_low(n, m) and fft.next_fast_len(n) == n else m


def _is_low(n: int, m: int) -> bool:
    return n >= _LONG and m <= _LOW_SHARE * n


def _dft(x: Floats, m: int) -> Complexes:
    n = x.shape[-1]
    if n < _LONG or fft.next_fast_len(n) == n:
        return np.asarray(fft.rfft(x)[..., 1 : m + 1])
    return off_grid_dft(x, 1 / n, m)


def _low_dft(x: Floats, m: int) -> Complexes:
    """The lowest m frequencies, up to phase, from the moments of short blocks.

    Within a block these waves turn by under 0.8 radians from its centre, so a short Taylor
    series is exact to rounding. The cost does not depend on the factors of n.
    """
    n = x.shape[-1]
    length = 2 ** int(math.log2(n / (4 * m)))
    whole = n - n % length
    offsets = np.arange(length) / length - 0.5
    powers = offsets ** np.arange(_TAYLOR_TERMS)[:, None]
    blocks = x[..., :whole].reshape(*x.shape[:-1], -1, length)
    moments = powers @ np.swapaxes(blocks, -1, -2)
    if whole == n:
        transforms = _dft(moments, m)
    else:
        last = x[..., whole:] @ powers[:, : n - whole].T
        transforms = off_grid_dft(
            np.concatenate([moments, last[..., None]], axis=-1), length / n, m
        )
    turn = -1j * length * frequencies(n, m)
    total = transforms[..., -1, :]
    for order in range(_TAYLOR_TERMS - 1, 0, -1):
        total = transforms[..., order - 1, :] + total * (turn / order)
    return np.asarray(total)


def inverse_head(spectrum: Complexes, n: int) -> Floats:
    """The first n values of the inverse real transform. `spectrum` is overwritten."""
    half = spectrum.shape[-1] - 1
    if half < _PAST_CACHE or half % 2:
        return np.array(fft.irfft(spectrum, overwrite_x=True)[..., :n])
    # Even and odd times apart: two transforms that fit the cache beat one that does not.
    spectrum.imag[..., [0, -1]] = 0
    lower, upper = spectrum[..., : half // 2 + 1], spectrum[..., : half // 2 - 1 : -1].conj()
    lower += upper
    upper *= -2
    upper += lower
    upper *= _half_turns(half)
    out = np.empty((*spectrum.shape[:-1], n))
    for times, part in (out[..., ::2], lower), (out[..., 1::2], upper):
        np.multiply(fft.irfft(part, overwrite_x=True)[..., : times.shape[-1]], 0.5, out=times)
    return out


@functools.lru_cache(maxsize=1)
def _half_turns(half: int) -> Complexes:
    return np.asarray(np.exp(np.arange(half // 2 + 1) * (1j * np.pi / half)))


def convolve(x: Floats, weights: Floats) -> Floats:
    """y_t = Σ_{j <= t} weights_j x_{t-j}, along the last axis."""
    n = x.shape[-1]
    size = fft.next_fast_len(n + weights.shape[-1] - 1, real=True)
    return np.asarray(fft.irfft(fft.rfft(x, size) * fft.rfft(weights, size), size)[..., :n])


def fast_length(n: int) -> int:
    """n itself up to 20,000; beyond, the nearest length below whose transforms are quick.

    At most 0.7% of a series is left out that way.
    """
    return n if n <= _NEVER_SHORTENED else int(fft.prev_fast_len(n))


def bin_edges(count: int, growth: float) -> Indices:
    """Edges of bins over `count` frequencies, each at most `growth` of its frequency wide,
    and at most a fifth of `growth` of the whole range."""
    widest = max(1, int(count * growth / 5))
    edges = [0]
    while edges[-1] < count:
        edges.append(edges[-1] + min(max(1, int(edges[-1] * growth)), widest))
    return np.asarray(np.minimum(np.array(edges), count))
