"""What a forecast returns."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from hurstbreak.core.errors import InputError
from hurstbreak.core.options import between, generator
from hurstbreak.core.results import NOT_IN_JSON, Result
from hurstbreak.core.text import counted, format_label
from hurstbreak.core.types import Seed
from hurstbreak.forecasting.law import Law
from hurstbreak.forecasting.limits import checked_size
from hurstbreak.numerics.types import Floats

_STEPS_SHOWN = 5


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Forecast(Result):
    """The next values of a series, and the doubt about them.

    Attributes
    ----------
    mean, stderr : pandas.Series
        The mean and standard deviation of each value to come, on `labels`. They are on the
        series' own scale, even if the model is of its logarithms.
    labels : pandas.Index
        The times forecast, which continue the index of the series.
    history : pandas.Series
        The series so far. It is left out of `to_dict`.
    transform : str or None
        "log" or "sqrt", if the model is of the logarithms or the square roots.
    notes : tuple of str
        What was done to the series, and reasons to doubt the forecast.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> ahead = hb.arfima.fit(hb.datasets.nile()).forecast(10)
    >>> low, high = ahead.interval(0.9)
    >>> round(low[1285]), round(ahead.mean[1285]), round(high[1285])
    (1019, 1134, 1249)
    """

    mean: pd.Series
    stderr: pd.Series
    labels: pd.Index
    history: pd.Series = field(metadata=NOT_IN_JSON)
    transform: str | None = None
    notes: tuple[str, ...] = ()
    _law: Law | None = None

    def quantile(self, q: float) -> pd.Series:
        """Give, for each time, the value that will not be exceeded with probability q.

        Parameters
        ----------
        q : float
            Between 0 and 1; 0.5 gives the median.

        Returns
        -------
        pandas.Series
            On `labels`.
        """
        q = between("q", q, 0, 1)
        return pd.Series(self._quantiles(q)[0], index=self.labels, name=q)

    def interval(self, level: float = 0.95) -> tuple[pd.Series, pd.Series]:
        """Give an interval for each value, which it misses as often above as below.

        Parameters
        ----------
        level : float, default 0.95
            The chance that a value falls within its interval.

        Returns
        -------
        tuple of pandas.Series
            The lower and the upper limits.
        """
        table = self.to_frame(level)
        return table["low"], table["high"]

    def paths(self, size: int, rng: Seed = None) -> Floats:
        """Draw possible futures. They keep the memory, so their sums and extremes are honest.

        Parameters
        ----------
        size : int
            How many.
        rng : int or numpy.random.Generator, optional
            A seed or a generator; without it, each call differs.

        Returns
        -------
        numpy.ndarray
            One path in each row, with a column for each of the `labels`.
        """
        size = checked_size(size, len(self.labels))
        if self._law is None:
            raise InputError("This forecast holds no model to draw paths from; make it again.")
        return self._law.paths(size, generator(rng))

    def to_frame(self, level: float = 0.95) -> pd.DataFrame:
        """Tabulate the forecast.

        Parameters
        ----------
        level : float, default 0.95
            That of the interval from `low` to `high`.

        Returns
        -------
        pandas.DataFrame
            A row for each of the `labels`, with `mean`, `stderr`, `median`, `low` and `high`.
        """
        tail = (1 - between("level", level, 0, 1)) / 2
        median, low, high = self._quantiles(0.5, tail, 1 - tail)
        columns = {"mean": self.mean.to_numpy(), "stderr": self.stderr.to_numpy()}
        return pd.DataFrame(columns | {"median": median, "low": low, "high": high}, self.labels)

    def _quantiles(self, *levels: float) -> Floats:
        if self._law is not None:
            return self._law.quantiles(np.array(levels))
        return np.asarray(self.mean.to_numpy() + np.outer(ndtri(levels), self.stderr))

    def _items(self) -> dict[str, Any]:
        table = self.to_frame()
        return super()._items() | {name: table[name] for name in ("median", "low", "high")}

    def _row(self) -> dict[str, Any]:
        first = self.to_frame().iloc[0]
        return {f"next_{name}": value for name, value in first.items()} | super()._row()

    def _lines(self) -> list[str]:
        shown = self.to_frame()[["mean", "low", "high"]].head(_STEPS_SHOWN)
        return [
            f"Forecast of {counted(len(self.labels), 'step')}, with 95% intervals",
            *(
                f"{format_label(t)}: {v:.4g} ({a:.4g} to {b:.4g})"
                for t, v, a, b in shown.itertuples()
            ),
            *["..."] * (len(self.labels) > _STEPS_SHOWN),
        ]
