"""A fitted ARFIMA model."""

from __future__ import annotations

import functools
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from hurstbreak.arfima.forecasting import LONGEST_PAST, in_users_units, predict
from hurstbreak.arfima.noise import Noise, Regression, regress
from hurstbreak.core.errors import InputError
from hurstbreak.core.results import NOT_IN_JSON, Estimate
from hurstbreak.core.series import as_rows, finite_rows
from hurstbreak.core.types import SeriesLike
from hurstbreak.execution.irregular import irregularities
from hurstbreak.forecasting.law import Law
from hurstbreak.forecasting.limits import checked_steps
from hurstbreak.forecasting.regressors import Regressors, same_regressors
from hurstbreak.forecasting.result import Forecast
from hurstbreak.timeline.future import following, writable

_APPLIED = "The parameters, their errors and the BIC are those fitted to another series."


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class ArfimaFit(Estimate):
    """The model (1 - Σ ar_j L^j)(1 - L)^d (x - mean - exog · beta) = (1 + Σ ma_j L^j) e.

    It is an `Estimate`: `stderr` is that of d, and `interval` is for H = d + 1/2, from the
    profile likelihood.

    Attributes
    ----------
    p, q : int
        The orders of the autoregressive (AR) and moving-average (MA) parts.
    ar, ma, ar_stderr, ma_stderr : tuple of float
        Their coefficients from lag 1 up, and the standard errors of these.
    exog_names : tuple of str
        The names of the regressors: those of their columns, or "x1", "x2" and so on.
    beta, beta_stderr : tuple of float
        The regressors' coefficients, and their standard errors under the fitted noise.
    mean : float
        The average of x - exog · beta. With d of 1/2 or more the series does not return to it.
    sigma : float
        The standard deviation of the innovations e.
    bic : float
        The Bayesian information criterion, less a constant. It compares orders, on one series
        with the same regressors.
    residuals, series : pandas.Series
        The estimated innovations, and the series. They are left out of `to_dict`.

    Examples
    --------
    >>> import numpy as np
    >>> import hurstbreak as hb
    >>> model = hb.arfima.fit(hb.datasets.nile(), exog={"year": np.arange(663)})
    >>> model.exog_names, round(model.beta[0], 2), round(model.beta_stderr[0], 1)
    (('year',), 0.07, 0.1)
    """

    p: int
    q: int
    ar: tuple[float, ...]
    ma: tuple[float, ...]
    ar_stderr: tuple[float, ...]
    ma_stderr: tuple[float, ...]
    exog_names: tuple[str, ...] = ()
    beta: tuple[float, ...] = ()
    beta_stderr: tuple[float, ...] = ()
    mean: float
    sigma: float
    bic: float
    residuals: pd.Series = field(metadata=NOT_IN_JSON)
    series: pd.Series = field(metadata=NOT_IN_JSON)
    _regressors: Regressors = field(default_factory=lambda: Regressors((), np.empty((0, 0))))
    _regression: Regression | None = None

    def forecast(self, steps: int, *, exog: SeriesLike | None = None) -> Forecast:
        """Give the best linear forecast from the last 2,000 values.

        Parameters
        ----------
        steps : int
            How many values to forecast, at most 100,000.
        exog : array_like, optional
            The regressors at the times forecast, one row a step. Needed if the fit had any.

        Returns
        -------
        Forecast
            The values, with intervals that include the doubt about the mean and `beta`.

        Examples
        --------
        >>> import hurstbreak as hb
        >>> hb.arfima.fit(hb.datasets.nile()).forecast(3).labels.tolist()
        [1285, 1286, 1287]
        """
        steps = checked_steps(steps)
        labels = writable(following(self.series.index, steps), self.series.index)
        future = same_regressors(self._regressors, exog, labels).rows
        rows = np.hstack([self._regressors.rows.reshape(len(future), self.n), future])
        held = self._held()
        ahead = predict(self._noise(), held, self.series.to_numpy(), rows, self.sigma)
        back = functools.partial(in_users_units, held.origin, self.sigma)
        return Forecast(
            mean=pd.Series(back(ahead.mean), index=labels, name="forecast"),
            stderr=pd.Series(self.sigma * np.sqrt(ahead.variances), index=labels, name="stderr"),
            labels=labels,
            history=self.series,
            _law=Law([ahead], back),
        )

    def apply(self, x: SeriesLike, *, exog: SeriesLike | None = None) -> ArfimaFit:
        """Put this model, with every parameter held, on other data.

        Parameters
        ----------
        x : array_like
            One series of at least 2 values. It replaces the fitted one, so to add new values
            to a record, pass the old and the new together.
        exog : array_like, optional
            The regressors at the times of `x`. Needed if the fit had any.

        Returns
        -------
        ArfimaFit
            The same model, whose `residuals` are those of `x` and whose forecast follows `x`.

        Examples
        --------
        >>> import hurstbreak as hb
        >>> nile = hb.datasets.nile()
        >>> early = hb.arfima.fit(nile.loc[:1200])
        >>> later = early.apply(nile)
        >>> later.d == early.d, later.forecast(1).labels.tolist()
        (True, [1285])
        """
        values = finite_rows(x)
        if values.ndim != 1 or len(values) < 2:
            raise InputError(
                f"apply was given the shape {values.shape}; pass one series of at least 2 values."
            )
        index = as_rows(x)[1]
        labels = pd.RangeIndex(len(values)) if index is None else index
        regressors = same_regressors(self._regressors, exog, labels)
        residuals = self._noise().innovations(values - self.mean - self.beta @ regressors.rows)
        of_data = {_APPLIED, *irregularities(self.series.index)}
        of_model = [note for note in self.notes if note not in of_data]
        return replace(
            self,
            n=len(values),
            notes=(*of_model, _APPLIED, *irregularities(labels)),
            residuals=pd.Series(residuals, index=labels, name="residual"),
            series=pd.Series(values, index=labels, copy=True),
            _regressors=regressors,
            _regression=self._held(),
        )

    def _noise(self) -> Noise:
        return Noise(self.d, self.ar, self.ma)

    def _held(self) -> Regression:
        """A mean alone is fitted only when a forecast needs it, to the values that this uses."""
        if self._regression is not None:
            return self._regression
        recent = self.series.to_numpy()[-LONGEST_PAST:]
        return regress(self._noise(), recent, np.empty((0, len(recent))), self.sigma)

    def _lines(self) -> list[str]:
        parts = ("ar", self.ar, self.ar_stderr), ("ma", self.ma, self.ma_stderr)
        terms = [
            f"{name}{lag} = {value:.3f} ± {error:.3f}"
            for name, values, errors in parts
            for lag, (value, error) in enumerate(zip(values, errors, strict=True), 1)
        ]
        level = [] if self._noise().differences else [f"mean {self.mean:.4g}"]
        effects = zip(self.exog_names, self.beta, self.beta_stderr, strict=True)
        return [
            *super()._lines(),
            ", ".join([*terms, *level, f"sigma {self.sigma:.4g}"]),
            *(f"{name}: {value:.4g} ± {error:.3g}" for name, value, error in effects),
        ]
