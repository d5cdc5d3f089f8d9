"""The null distribution of the Bayes factor for one shift."""

import numpy as np

from hurstbreak.joint import Prior, Record, ShiftScan, scan_for_shift
from hurstbreak.nulls.simulation import Statistic, null_distribution
from hurstbreak.numerics.distribution import Distribution
from hurstbreak.numerics.types import Floats


def _paths(rows: Floats, _d: Floats) -> Floats:
    return np.array([scan_for_shift(Record(row / row.std(), Prior())).path for row in rows])


STATISTIC = Statistic(_paths, table="mean_change_test")


MEMORIES = -0.4, -0.2, 0.45
"""The values of d at which the null is stored."""
_SEEN_AS = -0.4, -0.25, -0.05


def null_of(scan: ShiftScan, n: int) -> Distribution:
    """Strong memory can hide under noise, so its null stands for all but clear anti-persistence.

    An AR term can raise the slow swings of an anti-persistent noise, and they decide the null.
    """
    seen = max(scan.d, scan.apparent_d)
    return null_distribution(STATISTIC, n, float(np.interp(seen, _SEEN_AS, MEMORIES)))
