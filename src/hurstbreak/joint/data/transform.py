"""The scale that a user asks for."""

from typing import Literal, TypeAlias

import numpy as np
import pandas as pd

from hurstbreak.core.errors import InputError
from hurstbreak.core.options import one_of
from hurstbreak.core.text import format_label

Transform: TypeAlias = Literal["log", "sqrt", "abs"] | None


def check_transform(transform: Transform) -> None:
    one_of("transform", transform, (None, "log", "sqrt", "abs"))


def transformed(series: pd.Series, transform: Transform) -> pd.Series:
    """Gaps stay NaN."""
    if transform == "log":
        return logarithm(series, "The log transform")
    if transform == "sqrt":
        _require(series, series >= 0, "The square root needs values of 0 or more")
        return np.sqrt(series)
    return series.abs() if transform == "abs" else series


def logarithm(series: pd.Series, subject: str) -> pd.Series:
    _require(series, series > 0, f"{subject} needs positive values")
    return np.log(series)


def _require(series: pd.Series, good: pd.Series, need: str) -> None:
    if not (good := good | series.isna()).all():
        first = int(np.argmin(good))
        raise InputError(
            f"{need}, but the value at {format_label(series.index[first])} is "
            f"{series.iloc[first]:g}. Choose another kind or transform, or another span."
        )
