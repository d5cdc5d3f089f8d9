"""Mean shifts, trends, heavy-tailed marginals and corruption. Each returns a new series."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.special import ndtr

from hurstbreak.core.errors import InputError
from hurstbreak.core.options import between, finite, floor, generator, whole
from hurstbreak.core.series import finite_rows, like
from hurstbreak.core.types import Seed, SeriesLike


def add_shifts(x: SeriesLike, *, at: float | Sequence[float], by: float | Sequence[float]) -> Any:
    """Raise the mean `by` an amount from each place `at` onwards.

    A place is a fraction of the length if below 1, else the number of values before it.
    """
    values = finite_rows(x).copy()
    locations = locations_for(at, values.shape[-1])
    sizes = [finite("by", size) for size in np.atleast_1d(by).tolist()]
    if len(sizes) not in (1, len(locations)):
        raise InputError(f"by needs one size, or one for each of the {len(locations)} places.")
    for location, size in zip(locations, np.broadcast_to(sizes, len(locations)), strict=True):
        values[..., location:] += size
    return like(x, values)


def add_trend(x: SeriesLike, *, by: float) -> Any:
    """Add a straight line that rises `by` this much from the first value to the last."""
    values = finite_rows(x)
    return like(x, values + np.linspace(0, finite("by", by), values.shape[-1]))


def pareto(x: SeriesLike, *, shape: float = 3.0) -> Any:
    """Map standard normal values to a Pareto marginal with mean 0 and variance 1.

    The map is Rooch, Zelo and Fried's, and is decreasing: low values become the long tail.
    """
    shape = between("shape", shape, 2, math.inf)
    mean, variance = shape / (shape - 1), shape / ((shape - 1) ** 2 * (shape - 2))
    uniform = np.maximum(ndtr(finite_rows(x)), 1e-300)
    return like(x, (uniform ** (-1 / shape) - mean) / math.sqrt(variance))


def corrupt(x: SeriesLike, *, weight: float, df: float = 4.0, rng: Seed = None) -> Any:
    """weight · x + (1 - weight) · unscaled Student-t noise (Olsen's equation 6.1.2)."""
    weight, df = between("weight", weight, 0, 1, closed=True), between("df", df, 0, math.inf)
    values = finite_rows(x)
    return like(x, weight * values + (1 - weight) * generator(rng).standard_t(df, values.shape))


def signal_to_noise(weight: float, *, df: float = 4.0, variance: float = 1.0) -> float:
    """The signal-to-noise ratio of `corrupt` in decibels, for a signal of this variance."""
    weight, df = between("weight", weight, 0, 1, closed=True), between("df", df, 2, math.inf)
    signal = weight**2 * between("variance", variance, 0, math.inf)
    with np.errstate(divide="ignore"):
        return float(10 * (np.log10(signal) - np.log10((1 - weight) ** 2 * df / (df - 2))))


def locations_for(at: float | Sequence[float], n: int, name: str = "at") -> list[int]:
    places = [finite(name, place) for place in np.atleast_1d(at).tolist()]
    return [floor(p * n) if 0 < p < 1 else whole(name, p, 1, n - 1) for p in places]
