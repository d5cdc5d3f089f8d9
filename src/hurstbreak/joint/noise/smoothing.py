"""The band that a filter or a running mean has emptied, and that the fit must leave out.

What is left there is leakage from the record's ends and rounding. A likelihood would give it an
enormous weight, and take any kink in it for a shift or a trend.
"""

import numpy as np

from hurstbreak.joint import priors
from hurstbreak.joint.noise.posterior import Moments


def usable_bands(moments: Moments) -> int:
    """How many bands lie below the first in which the differences' power has collapsed."""
    bands, power = moments.bands, moments.power
    if bands.n <= priors.FEWEST_UNFILTERED + 1:
        return len(bands)
    power = power * np.exp(2 * bands.log_chords)
    total, count = power.cumsum(), moments.counts.cumsum()
    pooled = np.maximum(count[2:] - count[:-2], 1e-9)
    level = (total[2:] - total[:-2]) / pooled
    judged = (pooled >= priors.FEWEST_TO_JUDGE) & (bands.starts[3:] > priors.FEWEST_UNFILTERED / 2)
    highest = np.maximum.accumulate(level * judged)
    single = power[2:] / np.maximum(moments.counts[2:], 1e-9)
    level = np.where(moments.counts[2:] >= 2 * priors.FEWEST_TO_JUDGE, single, level)
    # A mean of few squares scatters, so its fall must be the deeper.
    fallen = (
        judged
        & (level * priors.FILTER_FALL * (1 + 24 / pooled) < highest)
        & (bands.starts[3:] > priors.FEWEST_UNFILTERED)
    )
    first = int(fallen.argmax())
    # Evenly spaced steps leave such a hollow too, but the noise beside them rises above it again.
    return first + 3 if fallen[first] and level[-1] < highest[first] else len(bands)
