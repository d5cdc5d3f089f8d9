"""The mean of a series with memory, and how little a long record may say of it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from hurstbreak.core.batch import Batch
from hurstbreak.core.options import between
from hurstbreak.core.results import Result
from hurstbreak.core.text import digits_for, format_amount
from hurstbreak.core.types import SeriesLike
from hurstbreak.execution.calls import one_or_many
from hurstbreak.joint import (
    Observed,
    Posterior,
    Season,
    error_of_mean,
    fit_noise,
    fit_problem,
    problem_of,
    run_joint,
    without_cycles,
)
from hurstbreak.numerics.distribution import Distribution
from hurstbreak.timeline.gaps import Missing


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class MeanInterval(Result):
    """The long-run mean of a series, with an interval that allows for its memory.

    Attributes
    ----------
    mean : float
        The average of the values, less any cycles.
    stderr : float
        Its typical error.
    effective_n : float
        The number of independent values that would give a mean as precise.
    n : int
        The number of values in the series.
    d : float
        The memory parameter that was found.
    notes : tuple of str
        Reasons to doubt that the series has one mean.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> level = hb.mean_interval(hb.datasets.nile())
    >>> level.n, level.effective_n < 20
    (663, True)
    """

    mean: float
    stderr: float
    effective_n: float
    n: int
    d: float
    notes: tuple[str, ...] = ()
    _errors: Distribution
    _series: pd.Series

    def interval(self, level: float = 0.95) -> tuple[float, float]:
        """Give a confidence interval for the mean.

        Parameters
        ----------
        level : float, default 0.95
            The share of such intervals that hold the true mean.

        Returns
        -------
        tuple of float
            The lowest and highest means.
        """
        low, high = self._errors.interval(between("level", level, 0, 1))
        return self.mean + low, self.mean + high

    def _items(self) -> dict[str, Any]:
        return super()._items() | {"interval": self.interval()}

    def _described(self) -> str:
        low, high = self.interval()
        digits = max(digits_for((low, high)), 3)
        mean, lowest, highest = (format_amount(v, digits=digits) for v in (self.mean, low, high))
        return f"{mean} (95% interval {lowest} to {highest})"

    def _lines(self) -> list[str]:
        worth = f"{self.effective_n:.2g}" if self.effective_n < 10 else f"{self.effective_n:,.0f}"
        ones = "one" if worth == "1" else "ones"
        return [
            f"mean_interval: {self._described()}",
            f"The {self.n:,} values are worth about {worth} independent {ones} (d = {self.d:.2f})",
        ]


@one_or_many
def mean_interval(
    x: SeriesLike, *, missing: Missing | None = None, season: Season = "auto"
) -> MeanInterval | Batch[MeanInterval]:
    """Estimate the long-run mean, with an interval that allows for memory.

    The interval is a mixture over every noise that `estimate` considers, so it carries
    the doubt about H. It supposes one mean throughout; a note says if the data deny that.

    Parameters
    ----------
    x : array_like
        A series of at least 32 values, or several.
    missing : str, optional
        What to do with NaN, as in `estimate`.
    season : {"auto", "none"} or int, default "auto"
        The cycles to take out, as in `estimate`.

    Returns
    -------
    MeanInterval
        The mean, its interval and the effective sample size; a `Batch` for several series.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> low, high = hb.mean_interval(hb.simulate.fgn(1000, H=0.8, rng=0) + 10).interval()
    >>> low < 10 < high
    True
    """
    return run_joint(
        lambda seen: mean_given(seen, fit_problem(problem_of(seen, season))), x, missing
    )


def mean_given(observed: Observed, fit: Posterior) -> MeanInterval:
    prepared = fit.prepared
    noise = fit_noise(
        prepared.raw.moments(prepared.raw.fixed), prepared.raw.prior._replace(wary=True)
    )
    unit = prepared.unit * observed.scale
    errors, variance = error_of_mean(noise, prepared.record.kept)
    outliers = prepared.plain[prepared.outliers]
    # Outliers are left out of the noise, but they are in the mean, and so in its error.
    stray = float(outliers @ outliers) / (observed.values.n * prepared.unit) ** 2
    unit *= np.sqrt(1 + stray / variance)
    notes = list(observed.notes)
    if fit.memory.verdict == "wanders like a walk":
        notes.append("The series wanders like a walk, which has no mean: no interval can hold.")
    elif fit.reported.count("step") or fit.reported.shape != "flat" or fit.level_wanders:
        notes.append("The level shifts or trends, so one mean does not describe the series.")
    stderr = float(unit * np.sqrt(variance))
    return MeanInterval(
        mean=float(without_cycles(observed, fit).mean()),
        stderr=stderr,
        effective_n=max(
            float(observed.seen(prepared.plain).var()) * (observed.scale / stderr) ** 2, 1
        ),
        n=observed.values.n,
        d=noise.mean_d,
        notes=tuple(notes),
        _errors=errors.scaled(unit),
        _series=observed.series(observed.raw.copy()),
    )
