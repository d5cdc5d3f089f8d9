"""The joint distribution of the values to come: equally likely scenarios, and a rising map."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri, roots_hermitenorm

from hurstbreak.models.conditioning import Errors
from hurstbreak.numerics.types import Floats

_NODES = 10  # of Gauss and Hermite: a log-normal's mean is right to 1e-6 up to a deviation of 2
_NODES_FOR_STAIRS = 200
_HALVINGS = 40
_VALUES_AT_ONCE = 2**20


@dataclass(frozen=True)
class Changes:
    """They come at random, so many a step, with Gaussian sizes of this deviation."""

    rate: float
    size: float
    of_slope: bool = False

    def variances(self, steps: int) -> Floats:
        lags = np.arange(1.0, steps + 1)
        return np.asarray(
            self.rate * self.size**2 * (np.cumsum(lags**2) if self.of_slope else lags)
        )

    def draw(self, shape: tuple[int, int], rng: np.random.Generator) -> Floats:
        jumps = self.size * np.sqrt(rng.poisson(self.rate, shape)) * rng.standard_normal(shape)
        return np.asarray((jumps.cumsum(axis=1) if self.of_slope else jumps).cumsum(axis=1))


@dataclass(frozen=True, eq=False)
class Scenario:
    """The values to come under one noise and one account of the mean."""

    mean: Floats
    errors: Errors
    loadings: Floats
    """A row for each independent doubt about the mean: what one deviation does to each step."""
    changes: Sequence[Changes] = ()
    spread: Floats | float = 1.0
    """It multiplies the `errors`."""

    @property
    def variances(self) -> Floats:
        """If no change comes."""
        return np.asarray(self.spread**2 * self.errors.variances + (self.loadings**2).sum(axis=0))

    def normals(self) -> list[tuple[Floats, Floats, Floats]]:
        """The probability, mean and variance of each step: with no change yet, and with some."""
        steps, variances = len(self.mean), self.variances
        if not self.changes:
            return [(np.ones(steps), self.mean, variances)]
        some = -np.expm1(-sum(each.rate for each in self.changes) * np.arange(1, steps + 1))
        added = sum(each.variances(steps) for each in self.changes)
        return [(1 - some, self.mean, variances), (some, self.mean, variances + added / some)]

    def draw(self, size: int, rng: np.random.Generator) -> Floats:
        shape = size, len(self.mean)
        paths = self.mean + self.spread * self.errors.coloured(rng.standard_normal(shape))
        paths += rng.standard_normal((size, len(self.loadings))) @ self.loadings
        return np.asarray(paths + sum(each.draw(shape, rng) for each in self.changes))


@dataclass(frozen=True, eq=False)
class Law:
    scenarios: Sequence[Scenario]
    to_values: Callable[[Floats], Floats] = np.asarray
    """From the scenarios' scale to the user's. It rises at each step, with time last."""
    stairs: bool = False
    """Whether that map has flats, as for counts, which a few nodes would integrate badly."""

    def moments(self) -> tuple[Floats, Floats]:
        """Each value's mean and standard deviation."""
        weights, means, deviations = self._normals()
        nodes, shares = _quadrature(self.stairs)
        centre, reach = (weights * means).sum(axis=0), deviations.max(axis=0)
        # Sums about a value near the middle, in units of the reach, lose and overflow nothing.
        low, middle, high = self.to_values(centre + np.array([[-3], [0], [3]]) * reach)
        unit, first, second = np.where(high > low, high - low, 1.0), 0 * centre, 0 * centre
        count = max(_VALUES_AT_ONCE // (len(nodes) * len(centre)), 1)
        for start in range(0, len(weights), count):
            part = slice(start, start + count)
            values = self.to_values(means[part, None] + deviations[part, None] * nodes[:, None])
            values = (values - middle) / unit
            first += (weights[part] * (shares @ values)).sum(axis=0)
            second += (weights[part] * (shares @ values**2)).sum(axis=0)
        return middle + unit * first, unit * np.sqrt(np.maximum(second - first**2, 0))

    def quantiles(self, levels: Floats) -> Floats:
        """A row for each level."""
        weights, means, deviations = self._normals()
        each = means + ndtri(levels)[:, None, None] * deviations
        low, high = each.min(axis=1), each.max(axis=1)
        for _ in range(_HALVINGS if len(weights) > 1 else 0):
            middle = (low + high) / 2
            below = (weights * ndtr((middle[:, None] - means) / deviations)).sum(axis=1)
            short = below < levels[:, None]
            low, high = np.where(short, middle, low), np.where(short, high, middle)
        return self.to_values((low + high) / 2)

    def paths(self, size: int, rng: np.random.Generator) -> Floats:
        chosen = rng.integers(len(self.scenarios), size=size)
        paths = np.empty((size, len(self.scenarios[0].mean)))
        for which in np.unique(chosen):
            rows = np.flatnonzero(chosen == which)
            paths[rows] = self.to_values(self.scenarios[which].draw(len(rows), rng))
        return paths

    def _normals(self) -> tuple[Floats, Floats, Floats]:
        parts = np.array([part for each in self.scenarios for part in each.normals()])
        return parts[:, 0] / len(self.scenarios), parts[:, 1], np.sqrt(parts[:, 2]) + 1e-300


@functools.cache
def _quadrature(stairs: bool) -> tuple[Floats, Floats]:
    if stairs:
        nodes = np.linspace(-5, 5, _NODES_FOR_STAIRS)
        shares = np.exp(-(nodes**2) / 2)
    else:
        nodes, shares = roots_hermitenorm(_NODES)
    return nodes, shares / shares.sum()
