"""Removal of short-range dependence before estimating H."""

import itertools

import numpy as np

from hurstbreak.core.batch import method
from hurstbreak.core.options import whole
from hurstbreak.core.results import Estimate
from hurstbreak.core.series import Checked
from hurstbreak.estimators.base import estimates
from hurstbreak.estimators.sampling import Estimator, estimate_rows
from hurstbreak.models.filters import difference, remove_arma
from hurstbreak.models.scoring import MAX_ORDER
from hurstbreak.models.whittle import best_by_bic, cosine_power
from hurstbreak.robust.default import block_local_whittle


@method(16)
def arma_corrected(
    x: Checked, *, estimator: Estimator = block_local_whittle, max_order: int = 1
) -> list[Estimate]:
    """Alternate between estimating d and filtering out an ARMA part (Reisen et al. 2001).

    The ARMA orders, each up to `max_order`, are chosen once, by BIC with d free: chosen
    afresh each round, they absorb the estimator's own bias and H drifts downwards. It stops
    when d moves by less than 0.01, or after ten rounds.
    """
    orders = list(
        itertools.product(range(whole("max_order", max_order, 0, MAX_ORDER) + 1), repeat=2)
    )
    H = estimate_rows(estimator, x, strict=True)
    powers, bins = cosine_power(x.values, 0.1)
    chosen = [best_by_bic(power, bins, orders).family.with_d(0) for power in powers]
    moving = np.arange(len(x))
    for _ in range(10):
        series = x.values[moving]
        powers, bins = cosine_power(difference(series, H[moving] - 0.5), 0.1)
        fits = [chosen[row].fit(power, bins) for row, power in zip(moving, powers, strict=True)]
        filtered = [remove_arma(row, f.ar, f.ma) for row, f in zip(series, fits, strict=True)]
        previous, H[moving] = H[moving], estimate_rows(estimator, np.array(filtered), strict=True)
        moving = moving[np.abs(H[moving] - previous) >= 0.01]
        if not len(moving):
            break
    return estimates(x, arma_corrected, H, {"estimator": estimator, "max_order": max_order})
