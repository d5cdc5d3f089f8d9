"""How an estimator fares on series that are drawn at random."""

from __future__ import annotations

import functools
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from hurstbreak.core.errors import InputError
from hurstbreak.core.options import whole
from hurstbreak.core.results import Estimate
from hurstbreak.estimators.sampling import Estimator
from hurstbreak.execution.parallel import run_tasks
from hurstbreak.joint import joint_estimate as estimate
from hurstbreak.study import moving_series, ordinary_series
from hurstbreak.study.ordinary_series import Drawn, Random, log_uniform

_SHORTEST = 100
_PER_TASK = 25
_Kinds = Mapping[str, Callable[[Random, int], Drawn]]


def ordinary(
    estimator: Estimator = estimate,
    *,
    reps: int = 200,
    longest: int = 100_000,
    seed: int = 0,
    jobs: int = 1,
    client: Any = None,
) -> pd.DataFrame:
    """Try an estimator on series whose H is known, and hidden as it is in real data.

    There are ten kinds: plain, ARMA, ARFIMA with ARMA terms, sums, added noise, filters, cycles,
    outliers, counts and skewed values. Each series draws its own H, settings and length. Short
    memory has a time constant of at most a fiftieth of the length.

    Parameters
    ----------
    estimator : callable, default hurstbreak.estimate
        Any function from a series to an `Estimate` that has an interval.
    reps : int, default 200
        The number of series of each kind.
    longest : int, default 100,000
        Lengths are log-uniform from 100 to this.
    seed : int, default 0
        Each seed draws other series. The priors of `estimate` were tuned on seed 1.
    jobs : int, default 1
        Processes to use; -1 is one for each core.
    client : distributed.Client or str, optional
        A Dask cluster to use in their place.

    Returns
    -------
    pandas.DataFrame
        A row for each kind, and one for all: the `bias` and `rmse` of H, the `coverage` and median
        `width` of the 95% interval, and the shares of series whose interval lies above 1/2 when
        their memory is short (`false_long`) and long (`true_long`), or that were `refused`.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> table = hb.study.ordinary(reps=3, longest=500)
    >>> table.shape, table.index[-1]
    ((11, 7), 'All')
    """
    return _study(ordinary_series.KINDS, estimator, reps, longest, seed, jobs, client)


def moving_levels(
    estimator: Estimator = estimate,
    *,
    reps: int = 200,
    longest: int = 100_000,
    seed: int = 0,
    jobs: int = 1,
    client: Any = None,
) -> pd.DataFrame:
    """Try an estimator on series whose level moves. The true H is that of the noise around it.

    The level has up to 50 lasting shifts, switches between two regimes, climbs a staircase, or
    bends up to 5 times. The noise is white or an AR up to 0.7, or has an H from 0.6 to 0.9.

    Parameters
    ----------
    estimator : callable, default hurstbreak.estimate
        As in `ordinary`.
    reps : int, default 200
        The number of series of each of the eight kinds.
    longest : int, default 100,000
        Lengths are log-uniform from 100 to this.
    seed : int, default 0
        The priors of `estimate` were tuned on seed 1.
    jobs : int, default 1
        As in `ordinary`.
    client : distributed.Client or str, optional
        As in `ordinary`.

    Returns
    -------
    pandas.DataFrame
        With the columns of `ordinary`.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> hb.study.moving_levels(reps=2, longest=500).shape
    (9, 7)
    """
    return _study(moving_series.KINDS, estimator, reps, longest, seed, jobs, client)


def _study(
    kinds: _Kinds, estimator: Estimator, reps: int, longest: int, seed: int, jobs: int, client: Any
) -> pd.DataFrame:
    if not callable(estimator):
        raise InputError(f"estimator={estimator!r} cannot be used; give a function of a series.")
    reps, seed = whole("reps", reps, 1, 10**6), whole("seed", seed, 0)
    longest = whole("longest", longest, _SHORTEST, 10**7)
    tasks = (
        functools.partial(
            _trials, kinds, estimator, kind, range(reps)[at : at + _PER_TASK], longest, seed
        )
        for kind in kinds
        for at in range(0, reps, _PER_TASK)
    )
    trials = pd.DataFrame([row for rows in run_tasks(tasks, jobs, client) for row in rows])
    parts = [*trials.groupby("kind", sort=False), ("All", trials)]
    return pd.DataFrame({kind: _summary(part) for kind, part in parts}).T


def _trials(
    kinds: _Kinds, estimator: Estimator, kind: str, replications: range, longest: int, seed: int
) -> list[dict[str, Any]]:
    rows = []
    for replication in replications:
        rng = np.random.default_rng([seed, list(kinds).index(kind), replication])
        drawn = kinds[kind](rng, round(log_uniform(rng, _SHORTEST, longest)))
        try:
            found = estimator(drawn.x)
        except InputError:
            found = Estimate(H=np.nan, n=len(drawn.x), stderr=np.nan)
        if not isinstance(found, Estimate):
            raise InputError(
                f"The estimator gave a {type(found).__name__}; it must give an Estimate."
            )
        H, (low, high) = found.H, found.interval()
        rows.append({"kind": kind, "true": drawn.H, "H": H, "low": low, "high": high})
    return rows


def _summary(trials: pd.DataFrame) -> dict[str, float]:
    answered = trials.dropna()
    true, errors, long = answered.true, answered.H - answered.true, answered.low > 0.5
    return {
        "bias": errors.mean(),
        "rmse": (errors**2).mean() ** 0.5,
        "coverage": true.between(answered.low, answered.high).mean(),
        "width": (answered.high - answered.low).median(),
        "false_long": long[true == 0.5].mean(),
        "true_long": long[true > 0.5].mean(),
        "refused": 1 - len(answered) / len(trials),
    }
