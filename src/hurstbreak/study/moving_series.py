"""Series whose level moves, drawn at random. Each has the H of the noise around its level."""

import functools
import math
from collections.abc import Callable

import numpy as np

from hurstbreak import simulate
from hurstbreak.numerics.types import Floats
from hurstbreak.study.ordinary_series import Drawn, Random, autoregression, log_uniform


def _places(rng: Random, n: int, most: int) -> Floats:
    """From 1 to `most` of them, log-uniformly, with 40 values for each."""
    count = int(log_uniform(rng, 1, min(most, n / 40) + 1))
    return np.sort(rng.uniform(0, n, count))


def _steps(n: int, places: Floats, sizes: Floats) -> Floats:
    return np.asarray(np.r_[0, np.cumsum(sizes)][np.searchsorted(places, np.arange(n))])


def _lasting(rng: Random, n: int) -> Floats:
    places = _places(rng, n, 50)
    return _steps(n, places, log_uniform(rng, 0.4, 3) * rng.standard_normal(len(places)))


def _regimes(rng: Random, n: int) -> Floats:
    places = _places(rng, n, 30)
    return _steps(n, places, log_uniform(rng, 0.8, 3) * (-1.0) ** np.arange(len(places)))


def _staircase(rng: Random, n: int) -> Floats:
    count = len(_places(rng, n, 12)) + 1
    places = (np.arange(1, count + 1) + rng.uniform(-0.3, 0.3, count)) * n / (count + 1)
    return _steps(n, places, log_uniform(rng, 0.5, 3) * rng.uniform(0.7, 1.3, count))


def _bends(rng: Random, n: int) -> Floats:
    count = rng.integers(1, min(math.isqrt(n) // 5, 5) + 1)
    corners = np.r_[0, np.arange(1, count + 1) + rng.uniform(-0.3, 0.3, count), count + 1]
    heights = log_uniform(rng, 1, 6) * rng.standard_normal(count + 2)
    return np.asarray(np.interp(np.linspace(0, count + 1, n), corners, heights))


def _around(level: Callable[[Random, int], Floats], long: bool, rng: Random, n: int) -> Drawn:
    noise: Floats
    if long:
        H = rng.uniform(0.6, 0.9)
        fgn = rng.random() < 0.5
        noise = simulate.fgn(n, H, rng=rng) if fgn else simulate.arfima(n, H - 0.5, rng=rng)
    else:
        H, noise = 0.5, autoregression(rng, n, rng.uniform(0, 0.7) * (rng.random() < 0.6))
    return Drawn(noise / noise.std() + level(rng, n), H)


_LEVELS = {
    "Lasting shifts": _lasting,
    "Regimes": _regimes,
    "Staircases": _staircase,
    "Bends": _bends,
}
KINDS: dict[str, Callable[[Random, int], Drawn]] = {
    f"{name}, {'long' if long else 'short'} memory": functools.partial(_around, level, long)
    for name, level in _LEVELS.items()
    for long in (False, True)
}
