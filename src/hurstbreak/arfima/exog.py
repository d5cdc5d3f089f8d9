"""Regressors to be fitted: checked, and standardised."""

from typing import Any

import numpy as np
import pandas as pd

from hurstbreak.core.errors import InputError
from hurstbreak.forecasting.regressors import Regressors, lined_up
from hurstbreak.numerics.types import Floats

_VALUES_PER_REGRESSOR = 4
"""Leaves three quarters of the series for the noise."""
_COLLINEAR = 1e-7
"""A singular value this far below the largest is lost to rounding once it is squared."""


def regressors_for(exog: Any, labels: pd.Index) -> Regressors:
    """Regressors to be fitted: each must add something to a constant and the others."""
    if exog is None:
        return Regressors((), np.empty((0, len(labels))))
    found = lined_up(exog, labels)
    count, n = found.rows.shape
    if count * _VALUES_PER_REGRESSOR > n:
        raise InputError(
            f"exog has {count} columns, too many for {n} values; give at most "
            f"{n // _VALUES_PER_REGRESSOR}."
        )
    for name, row in zip(found.names, found.rows, strict=True):
        if row.min() == row.max():
            raise InputError(
                f"Column {name!r} of exog is constant; leave it out, as a mean is always fitted."
            )
    if np.linalg.matrix_rank(standardized(found.rows)[0], rtol=_COLLINEAR) < count:
        raise InputError(
            "A column of exog is a combination of the others and a constant; leave one out, such "
            "as one of a full set of seasonal indicators."
        )
    return found


def standardized(rows: Floats) -> tuple[Floats, Floats, Floats]:
    """The rows centred and scaled to lie within ±1, with their means and scales."""
    means = rows.mean(axis=1)
    scales = np.abs(rows - means[:, None]).max(axis=1)
    return (rows - means[:, None]) / scales[:, None], means, scales


def with_time(rows: Floats, x: Floats) -> Floats | None:
    """Standardised regressors with a line added; None if it adds nothing, or leaves no noise."""
    wider = standardized(np.vstack([rows, np.arange(len(x))]))[0]
    independent = np.linalg.matrix_rank(np.vstack([wider, x]), rtol=_COLLINEAR) > len(wider)
    return wider if independent else None
