"""Best linear forecasts of an ARFIMA series."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy.special import ndtri

from hurstbreak.core.options import between, whole
from hurstbreak.core.results import NOT_IN_JSON, Result
from hurstbreak.core.text import counted, format_label
from hurstbreak.models.covariance import arfima_covariance

LONGEST_PAST = 2000
MOST_STEPS = 3000


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Forecast(Result):
    """`mean` and `stderr` are pandas Series on `labels`, which continue the series' index."""

    mean: pd.Series
    stderr: pd.Series
    labels: pd.Index
    history: pd.Series = field(metadata=NOT_IN_JSON)

    def interval(self, level: float = 0.95) -> tuple[pd.Series, pd.Series]:
        reach = ndtri((1 + between("level", level, 0, 1)) / 2) * self.stderr
        return self.mean - reach, self.mean + reach

    def _lines(self) -> list[str]:
        rows = list(zip(self.labels, self.mean, *self.interval(), strict=True))
        return [
            f"Forecast of {counted(len(rows), 'step')}, with 95% intervals",
            *(f"{format_label(t)}: {v:.4g} ({a:.4g} to {b:.4g})" for t, v, a, b in rows[:5]),
            *["..."] * (len(rows) > 5),
        ]


def forecast(
    series: pd.Series, d: float, ar: Sequence[float], ma: Sequence[float], sigma: float, steps: int
) -> Forecast:
    """From the last 2,000 values, with the mean fitted to them by generalised least squares."""
    from scipy import linalg

    steps = whole("steps", steps, 1, MOST_STEPS)
    past = series.to_numpy()[-LONGEST_PAST:]
    n, level = len(past), past.mean()
    factor = linalg.cholesky(linalg.toeplitz(arfima_covariance(n + steps, d, ar, ma)), lower=True)
    known = np.column_stack([past - level, np.ones(n)])
    data, ones = linalg.solve_triangular(factor[:n, :n], known, lower=True).T
    exposure = 1 - factor[n:, :n] @ ones
    mean = level + factor[n:, :n] @ data + exposure * (ones @ data) / (ones @ ones)
    variance = (factor[n:, n:] ** 2).sum(axis=1) + exposure**2 / (ones @ ones)
    labels = _continue_index(series.index, steps)
    return Forecast(
        mean=pd.Series(mean, index=labels, name="forecast"),
        stderr=pd.Series(sigma * np.sqrt(variance), index=labels, name="stderr"),
        labels=labels,
        history=series,
    )


def _continue_index(index: pd.Index, steps: int) -> pd.Index:
    if isinstance(index, pd.PeriodIndex):
        return pd.period_range(index[-1] + 1, periods=steps)
    if isinstance(index, pd.DatetimeIndex):
        frequency = index.freq or pd.DatetimeIndex(index[-30:], freq="infer").freq
        step = (index[1:] - index[:-1]).median()
        if frequency is None and step == pd.Timedelta(days=1) and index.day_of_week.max() < 5:
            frequency = "B"
        if frequency is not None:
            return pd.date_range(index[-1], periods=steps + 1, freq=frequency)[1:]
        return pd.DatetimeIndex([index[-1] + k * step for k in range(1, steps + 1)])
    if index.dtype.kind in "iuf":
        step = np.sort(np.diff(index))[len(index) // 2 - 1]
        return pd.Index(index[-1] + step * np.arange(1, steps + 1))
    return pd.RangeIndex(len(index), len(index) + steps)
