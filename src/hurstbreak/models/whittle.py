"""Whittle fits of spectral models to a binned periodogram."""

import functools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from hurstbreak.core.types import Model
from hurstbreak.models import scoring
from hurstbreak.numerics.cosines import cosine_transform
from hurstbreak.numerics.fourier import bin_edges, fast_length
from hurstbreak.numerics.types import Bounds, Floats, Indices

STATIONARY: Bounds = (-0.499, 0.499)  # the spectrum degenerates at ±1/2
_LARGEST_PARTIAL = 0.995  # keeps ARMA roots off the unit circle
# A bin's width as a share of its frequency. The spectrum is nearly flat across even a coarse one.
_FINE, _MEDIUM, COARSE = 0.002, 0.02, 0.1
_USUAL_D = 0.2  # where a search starts
_AR_FOR_MEMORY = (-0.1, 0.85)  # d and an AR term near the second mode


@dataclass(frozen=True, eq=False)
class Bins:
    """Neighbouring frequencies pooled, so that a fit costs the same however long the series."""

    edges: Indices
    widths: Indices
    counts: Floats
    """Complex ordinates in each bin. A cosine coefficient is half of one."""
    basis: Floats

    @property
    def centres(self) -> Floats:
        return np.asarray(self.basis[scoring.FREQUENCY])

    def average(self, power: Floats) -> Floats:
        if len(self.widths) == power.shape[-1]:
            return np.array(power)
        return np.asarray(np.add.reduceat(power, self.edges[:-1], axis=-1) / self.widths)


@functools.lru_cache(maxsize=256)
def fourier_bins(n: int, m: int, growth: float = _FINE) -> Bins:
    """For frequencies 2πj/n, j = 1, ..., m. By default the lowest 1,000 stay apart."""
    return _bins(bin_edges(m, growth), 2 * np.pi / n, 1.0)


@functools.lru_cache(maxsize=64)
def cosine_bins(n: int, growth: float) -> Bins:
    """For the squares of `cosine_transform`."""
    return _bins(bin_edges(n - 1, growth), np.pi / n, 0.5)


def cosine_power(x: Floats, growth: float = _MEDIUM) -> tuple[Floats, Bins]:
    n = fast_length(x.shape[-1])
    bins = cosine_bins(n, growth)
    return bins.average(cosine_transform(x[..., :n]) ** 2) + 1e-30, bins


def _bins(edges: Indices, spacing: float, weight: float) -> Bins:
    centres = spacing * (edges[:-1] + 1 + edges[1:]) / 2
    aliases = np.abs(centres + 2 * np.pi * np.array(scoring.ALIASES)[:, None])
    cosines = np.cos(np.arange(1, scoring.MAX_ORDER + 1)[:, None] * centres)
    basis = np.vstack([np.log(2 * np.sin(centres / 2)), centres, np.log(aliases), cosines])
    return Bins(edges, np.diff(edges), weight * np.diff(edges), basis)


@dataclass(frozen=True, eq=False)
class Family:
    """A spectral model with the range, and any Gaussian prior, of its parameters."""

    name: str
    shape: Indices
    box: Floats
    prior: Floats

    @property
    def p(self) -> int:
        return int(self.shape[1])

    @property
    def q(self) -> int:
        return int(self.shape[2])

    def fit(
        self, power: Floats, bins: Bins, start: Floats | None = None, tolerance: float = 1e-11
    ) -> "WhittleFit":
        start = self.prior[0] if start is None else start
        inside = np.minimum(np.maximum(start, self.box[0]), self.box[1])
        found = scoring.maximize(
            self.shape, inside, self.box, self.prior, power, bins.counts, bins.basis, tolerance
        )
        return WhittleFit(self, *found)

    def starts(self) -> list[Floats]:
        """An AR root near 1 can stand in for d, which makes a second mode to look for."""
        if not self.p or self.box[0, 0] == self.box[1, 0]:
            return [self.prior[0]]
        return [self.prior[0], np.concatenate([_AR_FOR_MEMORY, self.prior[0, 2:]])]

    def fit_globally(self, power: Floats, bins: Bins) -> "WhittleFit":
        fits = [self.fit(power, bins, start, 1e-9) for start in self.starts()]
        return min(fits, key=lambda fit: fit.loss)

    def with_d(self, d: float) -> "Family":
        box = self.box.copy()
        box[:, 0] = d
        return Family(self.name, self.shape, box, self.prior)


@functools.lru_cache(maxsize=256)
def family(model: Model, p: int = 0, q: int = 0, d_range: Bounds = STATIONARY) -> Family:
    name = "fGn" if model == "fgn" else f"ARFIMA({p},d,{q})"
    shape = np.array([scoring.FGN if model == "fgn" else scoring.ARFIMA, p, q])
    ranges = [d_range] + [(-_LARGEST_PARTIAL, _LARGEST_PARTIAL)] * (p + q)
    prior = np.zeros((2, 1 + p + q))
    prior[0, 0] = _USUAL_D
    prior[0, 1 : 1 + p] = 0.05  # unequal AR and MA roots, which would otherwise cancel
    return Family(name, shape, np.array(ranges, float).T.copy(), prior)


@dataclass(frozen=True, eq=False)
class WhittleFit:
    family: Family
    theta: Floats
    loss: float
    """Minus the log likelihood, and log prior, less a constant."""
    information: Floats
    log_spectrum: Floats

    @property
    def d(self) -> float:
        return float(self.theta[0])

    @property
    def ar(self) -> tuple[float, ...]:
        return arma_coefficients(self.theta, self.family.p)[0]

    @property
    def ma(self) -> tuple[float, ...]:
        return arma_coefficients(self.theta, self.family.p)[1]

    @property
    def d_stderr(self) -> float:
        return math.sqrt(self.curvature()[1])

    def curvature(self) -> tuple[float, float]:
        """The log determinant of the information, and the variance of d."""
        return scoring.curvature(self.information)

    def bic(self, n: int) -> float:
        return 2 * self.loss + len(self.theta) * math.log(n)

    def profile(self, power: Floats, bins: Bins, grid: Floats) -> list["WhittleFit"]:
        """The best fit at each d of a rising grid, following the ridge out from this fit."""
        middle = int(np.searchsorted(grid, self.d))
        fits = {}
        for side in (range(middle, len(grid)), range(middle - 1, -1, -1)):
            theta = self.theta
            for i in side:
                fits[i] = self.family.with_d(grid[i]).fit(power, bins, theta, 1e-3)
                theta = fits[i].theta
        return [fits[i] for i in range(len(grid))]


def arma_coefficients(theta: Floats, p: int) -> tuple[tuple[float, ...], tuple[float, ...]]:
    ar, ma = scoring.coefficients(theta[1 : 1 + p]), -scoring.coefficients(theta[1 + p :])
    return tuple(ar.tolist()), tuple(ma.tolist())


def best_by_bic(
    power: Floats, bins: Bins, orders: Iterable[Sequence[int]], d_range: Bounds = STATIONARY
) -> WhittleFit:
    fits = [family("arfima", p, q, d_range).fit_globally(power, bins) for p, q in orders]
    return min(fits, key=lambda fit: fit.bic(int(2 * bins.counts.sum())))
