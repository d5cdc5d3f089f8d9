"""The check of input for a method that keeps missing values in their place."""

import numpy as np
import pandas as pd

from hurstbreak.core.errors import InputError
from hurstbreak.core.series import Checked, as_rows, check
from hurstbreak.core.types import SeriesLike
from hurstbreak.numerics.types import Floats


def check_with_gaps(
    x: SeriesLike | Checked, min_length: int, *, allowed: bool
) -> tuple[Checked, Floats]:
    """The series with any gaps filled, which serves for its labels alone, and the true rows."""
    if not allowed or isinstance(x, Checked):
        checked = check(x, min_length)
        return checked, checked.raw
    values, index, names = as_rows(x)
    rows = np.atleast_2d(values)
    if (fewest := int((~np.isnan(rows)).sum(axis=1).min())) < min_length:
        raise InputError(
            f"The series is too short: it has {fewest} values that are not missing, and this "
            f"method needs at least {min_length}. Use a longer series."
        )
    filled = np.where(np.isnan(rows), np.nanmedian(rows, axis=1, keepdims=True), rows)
    if values.ndim == 1:
        return check(filled[0] if index is None else pd.Series(filled[0], index), min_length), rows
    unlabelled = index is None and names is None
    return check(filled if unlabelled else pd.DataFrame(filled.T, index, names), min_length), rows
