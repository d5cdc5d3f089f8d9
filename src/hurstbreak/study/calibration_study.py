"""Whether the joint fit's intervals hold the truth as often as they say."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from hurstbreak import simulate
from hurstbreak.core.errors import InputError
from hurstbreak.core.options import between, whole
from hurstbreak.execution.parallel import run_tasks
from hurstbreak.joint import MIN_JOINT_LENGTH, draw_from_prior
from hurstbreak.joint import joint_estimate as estimate

_PER_TASK = 25


def calibration(
    *,
    reps: int = 1000,
    n: int = 500,
    levels: Sequence[float] = (0.5, 0.8, 0.95),
    seed: int = 0,
    jobs: int = 1,
    client: Any = None,
) -> pd.DataFrame:
    """Draw truths from the prior of `estimate`, and count how often its intervals hold them.

    Each series has a noise, shifts, excursions and a trend from the prior, and one regressor with
    memory of its own. Exact inference would cover at each level exactly (Cook, Gelman and Rubin
    2006), so a gap measures the fit's approximations.

    Parameters
    ----------
    reps : int, default 1,000
        The number of series.
    n : int, default 500
        Their length.
    levels : sequence of float, default (0.5, 0.8, 0.95)
        The levels of the intervals.
    seed : int, default 0
        Each seed draws other series.
    jobs : int, default 1
        Processes to use; -1 is one for each core.
    client : distributed.Client or str, optional
        A Dask cluster to use in their place.

    Returns
    -------
    pandas.DataFrame
        A row for each level: the shares of the intervals for `H` and for the `effect` that held
        the truth, and the Monte Carlo `error` of such a share. A refused series counts as a miss.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> list(hb.study.calibration(reps=5, n=100))
    ['H', 'effect', 'error']
    """
    reps, seed = whole("reps", reps, 1, 10**6), whole("seed", seed, 0)
    n = whole("n", n, MIN_JOINT_LENGTH, 10**6)
    if isinstance(levels, str) or not np.iterable(levels) or not len(levels):
        raise InputError(f"levels={levels!r} cannot be used; give some, such as (0.5, 0.95).")
    levels = [between("levels", level, 0, 1) for level in levels]
    tasks = (
        functools.partial(_trials, range(reps)[at : at + _PER_TASK], n, levels, seed)
        for at in range(0, reps, _PER_TASK)
    )
    held = np.concatenate(list(run_tasks(tasks, jobs, client))).mean(axis=0)
    table = pd.DataFrame(held, pd.Index(levels, name="level"), ["H", "effect"])
    return table.assign(error=[(level * (1 - level) / reps) ** 0.5 for level in levels])


def _trials(replications: range, n: int, levels: list[float], seed: int) -> list[Any]:
    rows = []
    for replication in replications:
        rng = np.random.default_rng([seed, replication])
        mean, noise, H = draw_from_prior(n, rng)
        # The prior on an effect is flat, so its size does not matter.
        regressor, effect = simulate.fgn(n, rng.uniform(0.5, 0.95), rng=rng), rng.standard_normal()
        try:
            fit = estimate(mean + effect * regressor + noise, exog=regressor)
        except InputError:
            rows.append([(False, False)] * len(levels))
            continue
        intervals = [(fit.interval(level), fit.effects[0].interval(level)) for level in levels]
        rows.append([(a <= H <= b, c <= effect <= d) for (a, b), (c, d) in intervals])
    return rows
