"""The estimator that the wrappers use unless given another."""

from hurstbreak.core.batch import method
from hurstbreak.core.options import floor
from hurstbreak.core.results import Estimate
from hurstbreak.core.series import Checked
from hurstbreak.estimators.base import MIN_LENGTH
from hurstbreak.estimators.local import local_whittle

BLOCK_BOUNDS = (0.0001, 0.9999)
MIN_WRAPPED_LENGTH = 32


@method(MIN_LENGTH)
def block_local_whittle(x: Checked) -> list[Estimate]:
    """Local Whittle as in Rooch, Zelo and Fried's tables: bandwidth 0.8 n^0.79, H in (0, 1)."""
    return local_whittle.rows(x, bandwidth=block_bandwidth(x.n), bounds=BLOCK_BOUNDS)


def block_bandwidth(n: int) -> int:
    return min(floor(0.8 * n**0.79), n // 2)
