"""The score test for a change in memory."""

from __future__ import annotations

from hurstbreak.core.batch import Batch
from hurstbreak.core.options import seed_for
from hurstbreak.core.series import Checked
from hurstbreak.core.types import Seed, SeriesLike
from hurstbreak.estimators.likelihood import whittle
from hurstbreak.execution.calls import one_or_many, run
from hurstbreak.joint import is_tied, needs_scores
from hurstbreak.memory_change.result import (
    MIN_CHANGE_LENGTH,
    MemoryChangeTest,
    common_fields,
    estimate_regimes,
)
from hurstbreak.memory_change.scan import DEFAULT_TRIM, log_tail, scan, statistic_for
from hurstbreak.nulls.simulation import null_distribution
from hurstbreak.numerics.ranks import normal_scores

_ANY_D = 0.2
"""The statistic is of a filtered series, so one d serves to simulate its null."""


@one_or_many
def score(
    x: SeriesLike, *, trim: float = DEFAULT_TRIM, rng: Seed = None
) -> MemoryChangeTest | Batch[MemoryChangeTest]:
    """Test for a change in H by the weighted CUSUM of the score for d.

    The score is e_t Σ_j e_(t-j) / j, where e is the series with its spread evened out and its
    fitted spectrum divided out. It weighs the shortest lags most, and takes the mean as constant;
    `memory_change_test` is free of both limits.

    Parameters
    ----------
    x : array_like
        A series of at least 80 values, or several.
    trim : float, default 0.1
        The share of the series at each end in which no change is sought.
    rng : int or numpy.random.Generator, optional
        Seeds the null distribution, which is simulated unless `trim` is the default.

    Returns
    -------
    MemoryChangeTest
        The p-value, the likeliest place and H on each side; a `Batch` for several series.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> x = hb.study.Scenario(H=0.5, H_after=0.9, n=2000).draw(seed=0, replication=0)
    >>> test = hb.memory_change.score(x)
    >>> test.pvalue < 0.01, round(test.location, -3)
    (True, 1000)
    """
    return run(_score, x, MIN_CHANGE_LENGTH, trim, rng)


def _score(x: Checked, trim: float, rng: Seed) -> list[MemoryChangeTest]:
    results, seed = [], seed_for(rng)
    for series in x:
        values = series.values[0]
        found = scan(
            normal_scores(values) if needs_scores(values) else values, trim, tied=is_tied(values)
        )
        statistic = statistic_for(trim)
        d = found.d if statistic.table else _ANY_D
        null = null_distribution(statistic, x.n, d, seed=seed, reps=2000).with_far_tail(log_tail)
        regimes = estimate_regimes(series, [found.location], whittle)
        results.append(
            MemoryChangeTest(
                method="score",
                d=found.d,
                settings={"trim": trim},
                path=found.path,
                cuts=found.cuts,
                **common_fields(series, found.path.max(), null, found.location, regimes),
            )
        )
    return results
