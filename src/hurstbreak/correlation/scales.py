"""A link at each scale, from the two series' waves."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import fft
from scipy.special import ndtri, stdtrit

from hurstbreak.numerics.cosines import cosine_transform
from hurstbreak.numerics.types import Floats, Indices

_FEWEST_WAVES = 6  # in a band; Fisher's interval for r needs a few more than two
_TINY = 1e-300
_NEARLY_ONE = 1 - 1e-15


@dataclass(frozen=True, eq=False)
class Waves:
    """The cosine coefficients of two series, which are nearly independent under any memory."""

    x: Floats
    y: Floats

    @classmethod
    def of(cls, x: Floats, y: Floats) -> "Waves":
        return cls(cosine_transform(x), cosine_transform(y))

    def by_scale(self, seen: float, unit: float, widened: float) -> pd.DataFrame:
        """A regression in each octave. `seen` is the share of the times that have values,
        `unit` that of the slope, and `widened` a factor on the errors."""
        n = len(self.x) + 1
        edges = _octaves(n, _FEWEST_WAVES / seen)
        xx, xy, yy = (
            np.add.reduceat(a * b, edges[:-1])
            for a, b in ((self.x, self.x), (self.x, self.y), (self.y, self.y))
        )
        xx, count = np.maximum(xx, _TINY), np.diff(edges) * seen
        slope, r = xy / xx * unit, np.clip(xy / np.sqrt(xx) / np.sqrt(yy + _TINY), -1, 1)
        fisher, reach = np.arctanh(r * _NEARLY_ONE), widened * ndtri(0.975) / np.sqrt(count - 2)
        doubt = stdtrit(count - 1, 0.975) * np.sqrt(yy / xx * (1 - r * r) / (count - 1))
        doubt *= unit * widened
        table = {
            "shortest": 2 * n / (edges[1:] + 1),
            "longest": 2 * n / (edges[:-1] + 1),
            "r": r,
            "r_low": np.tanh(fisher - reach),
            "r_high": np.tanh(fisher + reach),
            "slope": slope,
            "slope_low": slope - doubt,
            "slope_high": slope + doubt,
        }
        return pd.DataFrame({name: column[::-1] for name, column in table.items()})

    def effective_share(self) -> float:
        """Bartlett's 1 / Σ ρx(k) ρy(k), from the spectra: what a pair is worth to Pearson's r."""
        x, y = _spectrum(self.x), _spectrum(self.y)
        return min(1 / (len(x) * float(x @ y)), 1.0)

    def ratio_error(self) -> float:
        """The standard error of log(sd x / sd y), if the two are independent."""
        return math.sqrt(sum(float(f @ f) for f in map(_spectrum, (self.x, self.y))) / 2)


def narrow_band_slope(x: Floats, y: Floats, bandwidth: int) -> float:
    """Least squares on the lowest Fourier frequencies."""
    own, other = fft.rfft(np.array([x, y]))[:, 1 : bandwidth + 1]
    return float(np.vdot(own, other).real / max(np.vdot(own, own).real, _TINY))


def _octaves(n: int, fewest: float) -> Indices:
    """Edges among the n - 1 coefficients, at periods of 2, 4, 8, ... The lowest takes the rest."""
    edges = [n - 1]
    while (lower := math.ceil(n / 2 ** len(edges)) - 1) >= fewest:
        edges.append(lower)
    return np.array([0, *edges[::-1]])


def _spectrum(coefficients: Floats) -> Floats:
    """Each wave's share of the variance, smoothed over octaves."""
    edges = _octaves(len(coefficients) + 1, 2)
    power = np.add.reduceat(coefficients**2, edges[:-1]) + _TINY
    return np.repeat(power / power.sum() / np.diff(edges), np.diff(edges))
