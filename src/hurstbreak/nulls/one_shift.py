"""The null distribution of the Bayes factor for one shift."""

import math

import numpy as np

from hurstbreak.joint import Prior, Record, ShiftScan, scan_for_shift
from hurstbreak.models.filters import arma_filter
from hurstbreak.nulls.simulation import Statistic, null_distribution
from hurstbreak.numerics.distribution import Distribution
from hurstbreak.numerics.types import Floats

MEMORIES = -0.4, -0.2, 0.45
"""The values of d at which the null is stored."""
MEMORY_UNDER_AR = 0.3
"""With an AR term of 0.5, the memory that passes most often for a shift in short memory."""

# These were chosen on the rows of benchmarks/hard_series.py, with another seed than the manual's.
_SEEN_AS = -0.4, -0.25, -0.05
_AS_WHITE = 0.05  # between the stored nulls, this d has the 5% point of white noise
IN_VALUES, IN_DISTANCES = 0.12, 0.2
"""The d that may hide behind a unit of apparent d, over the root of the length.

Distances from the mean are mostly noise, so the same memory shows less in them.
"""
_LEAST_HIDDEN = 2.0
_AR_SEEN_AS = 0.03, 0.1  # the apparent d less the fitted one


def _paths(rows: Floats, _d: Floats, *, ar: float = 0.0) -> Floats:
    rows = arma_filter(rows, [ar], []) if ar else rows
    return np.array([scan_for_shift(Record(row / row.std(), Prior())).path for row in rows])


STATISTIC = Statistic(_paths, table="mean_change_test")
UNDER_AR = Statistic(_paths, (("ar", 0.5),), "mean_change_test_ar")


def null_of(scan: ShiftScan, n: int, hidden: float = IN_VALUES) -> Distribution:
    """That of the least favourable noise which the series, less its shift, could be hiding."""
    null = null_distribution(STATISTIC, n, _strongest_memory(scan, n, hidden))
    share = np.interp(min(scan.apparent_d - scan.d, scan.apparent_d / 2), _AR_SEEN_AS, (0, 1))
    if share:
        other = null_distribution(UNDER_AR, n, MEMORY_UNDER_AR)
        excess = np.interp(null.scores, other.scores, other.quantiles) - null.quantiles
        null = Distribution(null.quantiles + share * np.maximum(excess, 0), null.scores)
    # By Markov's inequality, a Bayes factor exceeds B with a probability that falls as 1 / B.
    return null.with_far_tail(np.negative)


def _strongest_memory(scan: ShiftScan, n: int, hidden: float) -> float:
    """Strong memory can hide under noise, unless the series is clearly white or anti-persistent.

    An AR term can raise the slow swings of an anti-persistent noise, and they decide the null.
    """
    most = _AS_WHITE + max(hidden * math.sqrt(n), _LEAST_HIDDEN) * max(scan.apparent_d, 0)
    return min(float(np.interp(max(scan.d, scan.apparent_d), _SEEN_AS, MEMORIES)), most)
