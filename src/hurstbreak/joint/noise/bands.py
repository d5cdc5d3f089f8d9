"""Bands of frequency, the same for every length, in which the cosine coefficients are pooled."""

import functools
import math
from dataclasses import dataclass

import numpy as np
from scipy.special import lambertw

from hurstbreak.joint import priors
from hurstbreak.numerics.lazy import lazy
from hurstbreak.numerics.types import Floats, Indices

_LINEAR_FROM = 1.5  # radians; above it, bands stop widening
_COUNT = 170  # reaches the lowest frequency of 2**30 values


def warped(frequency: Floats) -> Floats:
    """Logarithmic at low frequencies, and nearly linear at high ones."""
    return np.asarray(np.log(frequency) + frequency / _LINEAR_FROM)


_PLACES = warped(np.array(np.pi)) - priors.BAND_WIDTH * np.arange(_COUNT, -1, -1)
EDGES = _LINEAR_FROM * lambertw(np.exp(_PLACES) / _LINEAR_FROM).real


@dataclass(frozen=True, eq=False)
class Bands:
    """The bands from the one that holds a length's lowest frequency. Some low ones are empty."""

    n: int
    starts: Indices
    """Band b holds the coefficients from `starts[b]` to `starts[b + 1]`."""
    widths: Indices
    centres: Floats

    @lazy
    def log_chords(self) -> Floats:
        """Times -2d, it is the log spectrum of a power law."""
        return np.asarray(np.log(2 * np.sin(self.centres / 2)))

    @lazy
    def _firsts(self) -> Indices:
        return np.minimum(self.starts[:-1], self.n - 2)

    def __len__(self) -> int:
        return len(self.widths)

    def total(self, values: Floats) -> Floats:
        """Sums over each band, along the last axis."""
        sums = np.add.reduceat(values, self._firsts, axis=-1)
        return np.asarray(sums * (self.widths > 0))

    def each(self, by_band: Floats) -> Floats:
        """One value for each coefficient."""
        return by_band.repeat(self.widths, axis=-1)


@functools.lru_cache(maxsize=256)
def size_class(n: float) -> float:
    """The nearest of three sizes to an octave. Lengths of one class share their candidates."""
    return float(2 ** (round(3 * math.log2(n)) / 3))


def edges_for(size: float) -> Floats:
    """They reach the lowest frequency of every length in this class."""
    return np.asarray(EDGES[np.searchsorted(EDGES, np.pi / (size * 2 ** (1 / 6))) - 1 :])


@functools.lru_cache(maxsize=2048)
def bands_for(n: int) -> Bands:
    edges = edges_for(size_class(n))
    starts = np.minimum((edges * (n / np.pi)).astype(np.int64), n - 1)
    return Bands(n, starts, np.diff(starts), (edges[1:] + edges[:-1]) / 2)
