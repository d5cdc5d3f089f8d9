"""Fitting ARFIMA(p, d, q) by Whittle's likelihood."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from hurstbreak.arfima.cautions import notes_on
from hurstbreak.arfima.exog import regressors_for, standardized
from hurstbreak.arfima.likelihood import Order, maximize
from hurstbreak.arfima.noise import Noise, regress
from hurstbreak.arfima.result import ArfimaFit
from hurstbreak.core.batch import Batch
from hurstbreak.core.options import bounds_for, whole
from hurstbreak.core.series import Checked
from hurstbreak.core.types import SeriesLike
from hurstbreak.estimators.base import MIN_SCALING_LENGTH
from hurstbreak.execution.calls import one_or_many, run
from hurstbreak.forecasting.regressors import Regressors
from hurstbreak.models.scoring import MAX_ORDER
from hurstbreak.numerics.types import Bounds, Floats

__all__ = ["ArfimaFit", "fit"]

_WIDEST = (0.001, 1.999)
"""The H of an invertible noise, or of its running sum."""
_NO_NOISE = 1e-10
"""Residuals this small, in standard deviations of the series, are rounding error."""


@one_or_many
def fit(
    x: SeriesLike,
    *,
    p: int | None = None,
    q: int | None = None,
    max_order: int = 2,
    exog: SeriesLike | None = None,
    bounds: Bounds = (0.001, 1.999),
) -> ArfimaFit | Batch[ArfimaFit]:
    """Fit an autoregressive fractionally integrated moving average, ARFIMA(p, d, q).

    The model is (1 - Σ ar_j L^j)(1 - L)^d (x - mean - exog · beta) = (1 + Σ ma_j L^j) e, where L
    is the lag and e is white noise. It is stationary for d below 1/2, and d = 1 is a random walk.
    The noise is fitted by Whittle's likelihood, and `beta` by generalised least squares.

    Parameters
    ----------
    x : array_like
        A series of at least 32 values, or many: one a row, or one a column of a DataFrame.
    p, q : int, optional
        The orders of the autoregressive and moving-average parts, from 0 to 5. One that is not
        given is chosen by the Bayesian information criterion (BIC).
    max_order : int, default 2
        The highest order that BIC may choose.
    exog : array_like, optional
        Regressors, with one row for each time and one column each, and no constant. A pandas
        object is matched to the series by its labels. A batch shares them.
    bounds : tuple of float, default (0.001, 1.999)
        The lowest and highest H = d + 1/2. `(0.001, 0.999)` holds the model stationary.

    Returns
    -------
    ArfimaFit
        The model, which can `forecast` and `apply` itself to newer data; a `Batch` of them for
        many series.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> model = hb.arfima.fit(hb.datasets.nile())
    >>> model.p, round(model.d, 1), model.q
    (0, 0.4, 0)
    """
    return run(_fit, x, MIN_SCALING_LENGTH, p, q, max_order, exog, bounds)


def _fit(
    x: Checked,
    p: int | None,
    q: int | None,
    max_order: int,
    exog: SeriesLike | None,
    bounds: Bounds,
) -> list[ArfimaFit]:
    searched = range(whole("max_order", max_order, 0, MAX_ORDER) + 1)
    ps = searched if p is None else [whole("p", p, 0, MAX_ORDER)]
    qs = searched if q is None else [whole("q", q, 0, MAX_ORDER)]
    orders, bounds = list(itertools.product(ps, qs)), bounds_for(bounds, *_WIDEST)
    regressors = regressors_for(exog, x.labels)
    rows = standardized(regressors.rows)[0]
    if len(rows):
        left = x.values - np.linalg.lstsq(rows.T, x.values.T)[0].T @ rows
        x.refuse(
            left.std(axis=1) < _NO_NOISE,
            "is an exact combination of exog, with no noise to model. Check that exog does not "
            "hold the series itself.",
        )
    return [_fit_one(series, regressors, rows, orders, bounds) for series in x]


def _fit_one(
    x: Checked, regressors: Regressors, rows: Floats, orders: Sequence[Order], bounds: Bounds
) -> ArfimaFit:
    found = maximize(x.values[0], rows, orders, (bounds[0] - 0.5, bounds[1] - 0.5))
    best, errors, scale = found.fit, found.coefficient_errors(), float(x.scale[0])
    p, q, noise = best.family.p, best.family.q, Noise(best.d, best.ar, best.ma)
    sigma = scale * math.sqrt(found.innovation_variance)
    regression = regress(noise, x.raw[0], regressors.rows, scale) if len(rows) else None
    beta, beta_stderr = regression.in_users_units(sigma) if regression else np.empty((2, 0))
    effect = beta @ regressors.rows
    centred = x.values[0] - (effect - effect.mean()) / scale
    return ArfimaFit(
        H=best.d + 0.5,
        n=x.n,
        method=f"ARFIMA({p},d,{q})",
        stderr=best.d_stderr,
        settings={"p": p, "q": q, "bounds": bounds},
        notes=notes_on(found, x.values[0], rows),
        p=p,
        q=q,
        ar=best.ar,
        ma=best.ma,
        ar_stderr=tuple(errors[:p]),
        ma_stderr=tuple(errors[p:]),
        exog_names=regressors.names,
        beta=tuple(beta.tolist()),
        beta_stderr=tuple(beta_stderr.tolist()),
        mean=float(x.raw.mean() - effect.mean()),
        sigma=sigma,
        bic=best.bic(x.n),
        residuals=pd.Series(scale * noise.innovations(centred), index=x.labels, name="residual"),
        series=pd.Series(x.raw[0], index=x.labels, copy=True),
        _distribution=found.distribution_of_H(),
        _regressors=regressors,
        _regression=regression,
    )
