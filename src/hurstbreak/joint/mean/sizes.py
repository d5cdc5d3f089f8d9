"""The joint prior on the sizes of many steps.

One or two sizes are Cauchy and independent. More may also be alike, or lead to levels that are
alike, as where a series switches between regimes; how alike is learnt from them.
"""

import math

import numpy as np
from scipy import linalg

from hurstbreak.joint import priors
from hurstbreak.joint.mean.places import occam_factor
from hurstbreak.numerics.types import Floats

_SPREADS = np.geomspace(*priors.SIZE_SPREADS, 16)[:, None] ** 2


def log_pooling_factor(sizes: Floats, covariance: Floats, deviation: float) -> float:
    """The marginal likelihood under that prior, over the one under independent Cauchy sizes.

    `sizes` are the estimates in order of time, and `deviation` is the noise's.
    """
    count, variances = len(sizes), np.abs(np.diagonal(covariance))
    occam = occam_factor(sizes, variances, priors.SIZE_SCALE * deviation)
    logs = {"independent": np.array([np.sum(occam - np.log(variances) / 2)])}
    between_levels = 2 * np.eye(count) - np.eye(count, k=1) - np.eye(count, k=-1)
    in_step = np.eye(count) * priors.STAIR_SCATTER**2 + 1
    for name, shape in ("jumps", np.eye(count)), ("regimes", between_levels), ("stairs", in_step):
        errors, axes = linalg.eigh(covariance, shape * deviation**2, check_finite=False)
        spreads = _SPREADS + np.abs(errors)
        densities = -(np.log(spreads) + (sizes @ axes) ** 2 / spreads).sum(axis=1) / 2
        logs[name] = densities + np.linalg.slogdet(axes)[1]
    weighted = [each + math.log(priors.SIZE_LAWS[name] / len(each)) for name, each in logs.items()]
    return float(np.logaddexp.reduce(np.concatenate(weighted)) - logs["independent"][0])
