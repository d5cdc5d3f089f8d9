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


def log_pooling_factor(sizes: Floats, covariance: Floats, deviation: float) -> tuple[float, Floats]:
    """The marginal likelihood under that prior, over the one under independent Cauchy sizes.

    Also the same for each size given the others, under the likeliest law. `sizes` are the
    estimates in order of time, and `deviation` is the noise's.
    """
    variances = np.abs(np.diagonal(covariance))
    apart = occam_factor(sizes, variances, priors.SIZE_SCALE * deviation) - np.log(variances) / 2
    logs, each = [math.log(priors.SIZE_LAWS["independent"])], np.zeros(len(sizes))
    for name, shape in _shapes(len(sizes)).items():
        errors, axes = linalg.eigh(covariance, shape * deviation**2, check_finite=False)
        spreads, along = _SPREADS + np.abs(errors), sizes @ axes
        densities = np.linalg.slogdet(axes)[1] - (np.log(spreads) + along**2 / spreads).sum(1) / 2
        weight = math.log(priors.SIZE_LAWS[name] / len(densities))
        logs.append(weight + np.logaddexp.reduce(densities) - apart.sum())
        if logs[-1] == max(logs):
            best = spreads[densities.argmax()]
            precisions, pulls = axes**2 @ (1 / best), axes @ (along / best)
            each = (np.log(precisions) - pulls**2 / precisions) / 2 - apart
    return float(np.logaddexp.reduce(logs)), each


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
