"""Kendall's score and Sen's slopes, without listing the n² / 2 pairs.

A pair's slope is below b just when x - bt falls from the one to the other, and a merge sort counts
such pairs in O(n log n).
"""

import numpy as np

from hurstbreak.numerics.jit import finite_kernel
from hurstbreak.numerics.types import Floats, Indices

_MOST_LISTED = 500_000
"""Up to this many pairs (1,000 values), sorting their slopes is about as quick as searching."""
_WIDENING = 4
_PRECISION = 1e-14
"""Relative to the spread over the whole span: a finer slope is lost in rounding x - bt."""
_MOST_STEPS = 500
"""Bisection alone would reach that precision in about 50."""


def tie_sizes(x: Floats) -> Floats:
    """The size of each group of equal values."""
    return np.unique(x, return_counts=True)[1].astype(float)


def kendall_score(x: Floats) -> int:
    """The number of pairs that rise, less the number that fall."""
    return int(_falls(-x) - _falls(x))


class PairSlopes:
    """The slopes between all pairs of points, or all that share a group, found by their rank."""

    def __init__(self, x: Floats, times: Floats, groups: Indices | None = None) -> None:
        parts = [(x, times)]
        if groups is not None:
            order = np.argsort(groups, kind="stable")
            members = np.split(order, np.flatnonzero(np.diff(groups[order])) + 1)
            parts = [(x[each], times[each]) for each in members]
        self.count = sum(len(values) * (len(values) - 1) // 2 for values, _ in parts)
        self._parts = [(values - np.median(values), at) for values, at in parts]
        self._below: dict[float, int] = {}
        self._listed = None
        if self.count <= _MOST_LISTED:
            self._listed = np.sort(np.concatenate([_all_slopes(*part) for part in parts]))
        else:
            centred = np.concatenate([values for values, _ in self._parts])
            self._unit = float(np.median(np.abs(centred[centred != 0])) / times[-1])
            rising = sum(int(_falls(-values)) for values, _ in self._parts)
            # Ties give many pairs a slope of exactly 0, which a search would only approach.
            self._flat = range(self._count_below(0.0), self.count - rising)

    def median(self) -> float:
        return self.at((self.count - 1) / 2)

    def at(self, rank: float, slack: float = 0) -> float:
        """Ranks start at 0 and are interpolated. A search may stop `slack` ranks short."""
        rank = min(max(rank, 0), self.count - 1)
        whole, part = int(rank), rank % 1
        if self._listed is None and slack >= 1:
            return self._select(whole, slack)
        low = self._select(whole, 0)
        return low + part * (self._select(whole + 1, 0) - low) if part else low

    def _select(self, rank: int, slack: float) -> float:
        from scipy.optimize import brentq

        if self._listed is not None:
            return float(self._listed[rank])
        if rank in self._flat:
            return 0.0

        def excess(slope: float) -> float:
            gap = self._count_below(slope) - rank - 0.5
            return 0.0 if abs(gap) < slack else gap

        low, high = self._bracket(rank)
        return float(brentq(excess, low, high, xtol=_PRECISION * self._unit, maxiter=_MOST_STEPS))

    def _bracket(self, rank: int) -> tuple[float, float]:
        """The nearest slopes tried so far on either side, after trying as many as that takes."""
        reach = self._unit if rank >= self._below[0.0] else -self._unit
        while not min(self._below.values()) <= rank < max(self._below.values()):
            self._count_below(reach)
            reach *= _WIDENING
        low = max(slope for slope, below in self._below.items() if below <= rank)
        return low, min(slope for slope, below in self._below.items() if below > rank)

    def _count_below(self, slope: float) -> int:
        if slope not in self._below:
            self._below[slope] = sum(int(_falls(x - slope * times)) for x, times in self._parts)
        return self._below[slope]


def _all_slopes(x: Floats, times: Floats) -> Floats:
    i, j = np.triu_indices(len(x), 1)
    return np.asarray((x[j] - x[i]) / (times[j] - times[i]))


@finite_kernel
def _falls(x: Floats) -> int:
    """The number of pairs i < j with x[i] > x[j]."""
    n, falls, width = len(x), 0, 1
    runs, merged = x.copy(), np.empty_like(x)
    while width < n:
        for start in range(0, n, 2 * width):
            middle, stop = min(start + width, n), min(start + 2 * width, n)
            left, right = start, middle
            while left < middle and right < stop:
                # No branch on the data, which the processor could not predict.
                fell = runs[right] < runs[left]
                merged[left + right - middle] = min(runs[left], runs[right])
                falls += fell * (middle - left)
                right += fell
                left += 1 - fell
            for rest in range(left, middle):
                merged[rest + stop - middle] = runs[rest]
            for rest in range(right, stop):
                merged[rest] = runs[rest]
        runs, merged, width = merged, runs, 2 * width
    return falls
