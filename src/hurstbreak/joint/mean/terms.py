"""The terms of which a mean is built."""

import functools
import math
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from scipy.special import eval_legendre, expit

from hurstbreak.joint import priors
from hurstbreak.numerics.jit import lean_kernel
from hurstbreak.numerics.types import Floats

TermKind: TypeAlias = Literal[
    "given", "cycle", "line", "curve", "bend", "ramp", "hump", "step", "pulse"
]
KNOWN = ("given", "cycle")
"""The columns of the design matrix X. The other kinds make up the searched mean m."""
SMOOTH = ("line", "curve", "bend", "ramp", "hump")
ABRUPT = ("step", "pulse")


class Term(NamedTuple):
    """A step starts at `at`, and a pulse lasts `width` from there: both count observations.

    A bend, a ramp or a hump lies at the share `at` of the record; `width` is a ramp's logistic
    scale, and a hump's deviation. A curve is the Legendre polynomial of degree `at`. A given term
    is the user's column number `at`, and a cycle the design's sinusoid of that number.
    """

    kind: TermKind
    at: float = 0
    width: float = 0

    def values(self, n: int) -> Floats:
        """Scaled so that a size of 1 moves the mean by about 1."""
        if self.kind in ABRUPT:
            column = np.zeros(n)
            column[int(self.at) : int(self.at + self.width) if self.width else n] = 1
            return column
        return self.at_times((np.arange(n) + 0.5) / n)

    def at_times(self, time: Floats) -> Floats:
        """A smooth term, at shares of the record."""
        if self.kind == "line":
            return time
        if self.kind == "curve":
            return np.asarray(eval_legendre(int(self.at), 2 * time - 1) / self.at)
        if self.kind == "bend":
            return np.asarray(np.maximum(time - self.at, 0) / (1 - self.at))
        if self.kind == "hump":
            return np.asarray(np.exp(-(((time - self.at) / self.width) ** 2) / 2))
        return np.asarray(expit((time - self.at) / self.width))

    def edges(self) -> list[tuple[int, int]]:
        """Where the term jumps, each with its sign."""
        kind, at, width = self
        if kind == "pulse":
            return [(int(at), 1), (int(at + width), -1)]
        return [(int(at), 1)] if kind == "step" else []


LINE = Term("line")


def longest_pulse(n: int) -> int:
    """A longer excursion is a regime, between two shifts."""
    return max(n // priors.PULSES_IN_RECORD, 2 * priors.SHORTEST_REGIME)


@functools.lru_cache(maxsize=4)
def step_gain(n: int) -> Floats:
    """The step at a has cosine coefficients -gain_k sin(πka/n)."""
    return np.asarray(math.sqrt(0.5 / n) / np.sin(np.arange(1, n) * (np.pi / (2 * n))))


def step_coefficients(n: int, edges: list[tuple[int, int]]) -> Floats:
    """The cosine coefficients of a column that jumps by these signs at these places."""
    coefficients = np.zeros(n - 1)
    for at, sign in edges:
        _add_step(_sines(n), step_gain(n), at, -sign, coefficients)
    return coefficients


@functools.lru_cache(maxsize=4)
def _sines(n: int) -> Floats:
    return np.asarray(np.sin(np.arange(n) * (np.pi / n)))


@lean_kernel
def _add_step(sines: Floats, gain: Floats, at: int, sign: int, coefficients: Floats) -> None:
    turn = 0
    for k in range(len(gain)):
        turn += at
        if turn >= len(sines):
            turn, sign = turn - len(sines), -sign
        coefficients[k] += sign * gain[k] * sines[turn]


@functools.lru_cache(maxsize=4)
def line_coefficients(n: int) -> Floats:
    coefficients, angles = np.zeros(n - 1), np.arange(1, n, 2) * (np.pi / (2 * n))
    coefficients[::2] = -np.cos(angles) / (np.sin(angles) ** 2 * n * np.sqrt(2 * n))
    return coefficients
