"""Segmentations under white noise. They are where the search starts, never its answer."""

import math

import numpy as np

from hurstbreak.joint import priors
from hurstbreak.numerics.jit import lean_kernel
from hurstbreak.numerics.sums import centred
from hurstbreak.numerics.types import Floats, Indices


class Partitions:
    """Optimal partitioning (Jackson and others 2005), for any penalty.

    Many shifts together look like memory, in which no one of them stands out. So they must be
    proposed all at once.
    """

    def __init__(self, x: Floats) -> None:
        sums = np.zeros(len(x) + 1)
        centred(x).cumsum(out=sums[1:])
        self.places = _likeliest_places(sums)
        self.sums = sums[self.places]

    def best(self, penalty: float) -> list[int]:
        """The change points that minimise the sum of squares, plus `penalty` for each."""
        count = len(self.places)
        previous, found = np.zeros(count, np.int64), []
        places, shortest = self.places.astype(float), priors.SHORTEST_REGIME
        _partition(places, self.sums, penalty, shortest, np.empty(count), np.empty(count), previous)
        last = count - 1
        while last := int(previous[last]):
            found.append(int(self.places[last]))
        return found[::-1]


def _likeliest_places(sums: Floats) -> Indices:
    """The ends, and in each block the place with the greatest contrast between its sides."""
    n = len(sums) - 1
    width = -(-n // min(priors.PARTITION_PLACES * math.isqrt(n), priors.MOST_PARTITION_PLACES))
    if width == 1:
        return np.arange(n + 1)
    padded = np.concatenate([np.zeros(width), sums, np.full(2 * width, sums[-1])])
    contrasts = np.abs(padded[2 * width :] - 2 * padded[width:-width] + padded[: -2 * width])
    blocks = contrasts[1 : 1 + -(-n // width) * width].reshape(-1, width)
    places = 1 + blocks.argmax(axis=1) + width * np.arange(len(blocks))
    return np.concatenate([[0], places[places < n], [n]])


@lean_kernel
def _partition(
    places: Floats,
    sums: Floats,
    penalty: float,
    shortest: int,
    gains: Floats,
    trials: Floats,
    previous: Indices,
) -> None:
    gains[0], usable = 0.0, 0
    for end in range(1, len(places)):
        while places[usable] + shortest <= places[end]:
            usable += 1
        for start in range(usable):
            total = sums[end] - sums[start]
            trials[start] = gains[start] + total * total / (places[end] - places[start])
        best = -1e300
        for start in range(usable):
            if trials[start] > best:
                best, previous[end] = trials[start], start
        gains[end] = best - penalty


def sheer_edges(x: Floats, reach: float, most: int) -> list[int]:
    """Places where the series jumps by more than `reach` in one step, and stays there."""
    edges, w = [0], priors.SHORTEST_REGIME
    candidates = (np.abs(x[1:] - x[:-1]) > reach).nonzero()[0] + 1
    for at in candidates[: 4 * most].tolist():
        if edges[-1] + w <= at <= len(x) - w:
            before, after = x[at - w : at], x[at : at + w]
            if max(after.min() - before.max(), before.min() - after.max()) > reach / 2:
                edges.append(at)
    return edges[1:] if len(edges) <= most + 1 and len(candidates) <= 4 * most else []


def levels(x: Floats, edges: list[int]) -> Floats:
    """The mean of each stretch between the edges, at every time."""
    walls = np.array([0, *edges, len(x)])
    lengths = walls[1:] - walls[:-1]
    return np.asarray((np.add.reduceat(x, walls[:-1]) / lengths).repeat(lengths))
