"""The wavelet estimator of Abry and Veitch."""

from __future__ import annotations

import math

import numpy as np
import pywt
from scipy.special import digamma, zeta

from hurstbreak.core.batch import Batch
from hurstbreak.core.errors import InputError
from hurstbreak.core.options import scales_for, whole
from hurstbreak.core.results import Estimate
from hurstbreak.core.series import Checked
from hurstbreak.core.types import Scales, SeriesLike
from hurstbreak.estimators.base import (
    MIN_SCALING_LENGTH,
    NO_POWER,
    TINY,
    estimates,
    power_laws,
    slopes,
)
from hurstbreak.execution.calls import one_or_many, run
from hurstbreak.numerics.types import Floats

_HIGHEST_ORDER = 10  # longer filters lose too many details at the ends
_VALUES_PER_ORDER = 12  # leaves three details at each of two scales


@one_or_many
def wavelet(x: SeriesLike, *, scales: Scales = None, order: int = 2) -> Estimate | Batch[Estimate]:
    """Estimate H by Abry and Veitch's wavelet regression.

    The variance of the wavelet details at scale s grows as s^(2H - 1). Details that reach past an
    end of the series are left out.

    Parameters
    ----------
    x : array_like
        A noise, such as returns or anomalies. A 2-D array or a table holds several.
    scales : sequence of int or callable, optional
        Powers of 2, or a function of n that gives them. By default all, less the finest on long
        series.
    order : int, default 2
        The order of Daubechies' wavelet, which is blind to polynomials of lower degree.

    Returns
    -------
    Estimate or Batch
        H, with the log-log points in `fit`. Several series give a `Batch`.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> x = hb.simulate.fgn(2000, H=0.7, rng=0)
    >>> round(hb.estimators.wavelet(x).H, 2)
    0.74
    """
    return run(_wavelet, x, MIN_SCALING_LENGTH, scales, order)


def _wavelet(x: Checked, scales: Scales, order: int) -> list[Estimate]:
    order = whole("order", order, 1, min(_HIGHEST_ORDER, (x.n - 2) // _VALUES_PER_ORDER))
    details = _interior_details(x.values, order)
    available = 2 ** np.arange(1, len(details) + 1)
    # The finest scales do not yet follow the power law; longer series can spare more of them.
    skipped = min(max(round(math.log2(x.n) / 3) - 2, 0), len(details) - 2)
    sizes = scales_for(scales, x.n, available[skipped:], 2, int(available[-1]))
    if not set(available.tolist()).issuperset(sizes.tolist()):
        raise InputError(f"Wavelet scales are powers of 2; choose from {available.tolist()}.")
    chosen = [details[int(s).bit_length() - 2] for s in sizes]
    halves = np.array([detail.shape[1] / 2 for detail in chosen])
    variances = np.array([np.einsum("ij,ij->i", d, d) / d.shape[1] for d in chosen]).T
    unbiased = np.where(variances > NO_POWER, variances, 0) * halves / np.exp(digamma(halves))
    weights, log_sizes = 1 / zeta(2, halves), np.log(sizes)
    slope = slopes(log_sizes, np.log(np.maximum(unbiased, TINY)), weights)
    fits = power_laws(x, sizes, unbiased, ("scale", "wavelet variance"), slope)[1]
    settings = {"scales": tuple(sizes.tolist()), "order": order}
    return estimates(x, wavelet, (slope + 1) / 2, settings, fits=fits)


def _interior_details(x: Floats, order: int) -> list[Floats]:
    details, basis = [], pywt.Wavelet(f"db{order}")
    while (count := x.shape[1] // 2 - order + 1) >= 3:
        smooth, detail = pywt.dwt(x, basis, mode="zero")
        interior = slice(order - 1, order - 1 + count)
        x = smooth[:, interior]
        details.append(detail[:, interior])
    return details
