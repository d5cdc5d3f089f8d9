"""The joint prior on the sizes of many steps.

One or two sizes are Cauchy and independent. More may also be alike, or lead to levels that are
alike, as where a series switches between regimes; how alike is learnt from them.
"""

import functools
import math

import numpy as np

from hurstbreak.joint import priors
from hurstbreak.joint.mean.places import occam_factor
from hurstbreak.numerics.types import Floats

_SPREADS = np.geomspace(*priors.SIZE_SPREADS, 16)[:, None] ** 2


def log_pooling_factor(sizes: Floats, covariance: Floats, deviation: float) -> tuple[float, Floats]:
    """The marginal likelihood under that prior, over the one under independent Cauchy sizes.

    Also the same for each size given the others, under the likeliest law. `sizes` are the
    estimates in order of time, and `deviation` is the noise's.
    """
    variances = np.abs(covariance.diagonal()) + 1e-300
    scale, pairs = (
        priors.SIZE_SCALE * deviation,
        zip(sizes.tolist(), variances.tolist(), strict=True),
    )
    apart = np.array([occam_factor(*pair, scale) for pair in pairs]) - np.log(variances) / 2
    logs, each = [math.log(priors.SIZE_LAWS["independent"])], np.zeros(len(sizes))
    whiten, log_volumes, log_weights = _laws(len(sizes))
    errors, axes = np.linalg.eigh(whiten @ covariance @ whiten.transpose(0, 2, 1) / deviation**2)
    axes = whiten.transpose(0, 2, 1) @ axes / deviation
    spreads, along = _SPREADS + np.abs(errors)[:, None], sizes @ axes
    densities = (np.log(spreads) + (along**2)[:, None] / spreads).sum(2) / -2
    log_volumes = log_volumes - len(sizes) * math.log(deviation) - apart.sum()
    logs += (np.logaddexp.reduce(densities, 1) + log_volumes + log_weights).tolist()
    if (law := logs.index(max(logs)) - 1) >= 0:
        best = spreads[law, densities[law].argmax()]
        precisions, pulls = axes[law] ** 2 @ (1 / best), axes[law] @ (along[law] / best)
        each = (np.log(precisions) - pulls**2 / precisions) / 2 - apart
    return float(np.logaddexp.reduce(logs)), each


@functools.lru_cache(maxsize=16)
def _laws(count: int) -> tuple[Floats, Floats, Floats]:
    """For each law: what whitens the sizes, its log determinant, and each spread's log weight."""
    shapes = _shapes(count)
    whiten = np.linalg.inv(np.linalg.cholesky(list(shapes.values())))
    weights = np.array([priors.SIZE_LAWS[name] for name in shapes]) / len(_SPREADS)
    return whiten, np.log(whiten.diagonal(0, 1, 2)).sum(1), np.log(weights)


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
