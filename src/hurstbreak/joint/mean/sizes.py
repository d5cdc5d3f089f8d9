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
    for name, shape in _shapes(count).items():
        errors, axes = linalg.eigh(covariance, shape * deviation**2, check_finite=False)
        spreads = _SPREADS + np.abs(errors)
        densities = -(np.log(spreads) + (sizes @ axes) ** 2 / spreads).sum(axis=1) / 2
        logs[name] = densities + np.linalg.slogdet(axes)[1]
    weighted = [each + math.log(priors.SIZE_LAWS[name] / len(each)) for name, each in logs.items()]
    return float(np.logaddexp.reduce(np.concatenate(weighted)) - logs["independent"][0])


def draw_step_sizes(count: int, rng: np.random.Generator) -> Floats:
    """From the prior, in order of time and in deviations of the noise."""
    law = str(rng.choice(list(priors.SIZE_LAWS), p=list(priors.SIZE_LAWS.values())))
    if count < priors.MANY_STEPS or law == "independent":
        return np.asarray(priors.SIZE_SCALE * rng.standard_cauchy(count))
    return rng.multivariate_normal(np.zeros(count), rng.choice(_SPREADS) * _shapes(count)[law])


def _shapes(count: int) -> dict[str, Floats]:
    """The covariance of the sizes under each law, up to a factor."""
    one = np.eye(count)
    return {
        "jumps": one,
        "regimes": 2 * one - np.eye(count, k=1) - np.eye(count, k=-1),
        "stairs": one * priors.STAIR_SCATTER**2 + 1,
    }
