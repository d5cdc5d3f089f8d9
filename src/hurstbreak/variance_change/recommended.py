"""A shift in the sizes of the residuals, under whatever memory those sizes have."""

from __future__ import annotations

import math

import numpy as np
from scipy.special import ndtri

from hurstbreak.core.batch import Batch
from hurstbreak.core.errors import InputError
from hurstbreak.core.results import ChangeTest
from hurstbreak.core.types import SeriesLike
from hurstbreak.execution.calls import one_or_many
from hurstbreak.joint import (
    TRIM,
    Observed,
    Posterior,
    Prior,
    Season,
    blocked,
    fit_problem,
    moving_mean,
    problem_of,
    record_of,
    refined,
    run_joint,
    scan_for_shift,
    thinned,
    total,
)
from hurstbreak.nulls.one_shift import IN_DISTANCES, null_of
from hurstbreak.numerics.ranks import mid_ranks, quick_scores
from hurstbreak.numerics.types import Floats
from hurstbreak.season_change.scan import scan_season, testable
from hurstbreak.timeline.gaps import Missing

_MOST_BLOCKS, _FEWEST_BLOCKS = 4096, 128
_MOST_RANKED = 2**16
_SEASON_LEVEL = 0.05
_SPELLS, _LEAST_REACH = 20, 10  # the local level reaches a twentieth of the record each way
_UNCLIPPED = 0.995
_ROUNDING = 1e-9  # of the spread; values that tie must still tie once the mean is taken out


@one_or_many
def variance_change_test(
    x: SeriesLike, *, missing: Missing | None = None, season: Season = "auto"
) -> ChangeTest | Batch[ChangeTest]:
    """Test for a lasting change in the spread, in the middle 70% of a series.

    It is `mean_change_test` on the ranks of the distances from the fitted mean. So it holds under
    heavy tails, shifts in the mean, long memory and clustered volatility. For a series that
    wanders like a walk, it tests the steps from value to value.

    Parameters
    ----------
    x : array_like
        A series of at least 32 values, or several.
    missing : str, optional
        What to do with NaN, as in `estimate`.
    season : {"auto", "none"} or int, default "auto"
        The cycles to allow for, as in `estimate`.

    Returns
    -------
    ChangeTest
        `before` and `after` are standard deviations about the fitted mean, and `d` is the memory
        of the distances; a `Batch` for several series.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> x = hb.simulate.fgn(1500, H=0.7, rng=0)
    >>> x[900:] *= 2
    >>> test = hb.variance_change_test(x)
    >>> test.pvalue < 0.01, round(test.after / test.before)
    (True, 2)
    """
    return run_joint(
        lambda seen: variance_change_given(seen, fit_problem(problem_of(seen, season))), x, missing
    )


def variance_change_given(observed: Observed, fit: Posterior) -> ChangeTest:
    noise, judged = (observed.seen(each) for each in _residuals(observed, fit))
    wanders = fit.overall_memory.H > 1
    if wanders:
        noise, judged = (np.diff(each, prepend=each[1]) for each in (noise, judged))
    sizes: Floats = np.abs(judged) / _deviation(judged)
    if np.ptp(sizes) < _ROUNDING:
        raise InputError("Every value lies equally far from the mean, so the spread is constant.")
    if fit.prepared.on_scores and not fit.prepared.tied:
        # As in Klotz's test. Else a spell in the long tail would pass for a wider spread.
        sizes = np.abs(quick_scores(np.round(judged / _deviation(judged) / _ROUNDING)))
    elif not fit.prepared.tied:
        # The slowest swings would lend the distances a memory in which a change could hide.
        level = moving_mean(judged, max(len(judged) // _SPELLS, _LEAST_REACH))
        sizes = np.abs(judged - level) / _deviation(judged)
    if len(sizes) > _MOST_RANKED or fit.prepared.tied:
        # This tames the tail as well, and ranks would order tied values by the fitted mean.
        sizes = np.sqrt(np.minimum(sizes, np.quantile(thinned(sizes), _UNCLIPPED)))
    else:
        sizes = _scores(np.round(sizes / _ROUNDING))
    scores, finder = observed.spread_out(sizes), fit.problem.finder
    if fit.prepared.waves or fit.prepared.seasonal_spread is not None:
        scores = scores - total(finder.find(scores))
    # Distances that move together are far from Gaussian; their means over blocks are nearer.
    most = min(max(len(scores) // fit.block_width, _FEWEST_BLOCKS), _MOST_BLOCKS)
    scores, absent, width = blocked(scores, finder.present, most)
    record = record_of(scores, absent, Prior(rough=True))
    scan = scan_for_shift(record)
    null = null_of(scan, record.n, IN_DISTANCES * math.sqrt(width))
    cuts, path = observed.path(scan.cuts * width, scan.path)
    location = refined(sizes, int(cuts[path.argmax()]), width)
    before, after = (_deviation(part) * observed.scale for part in np.split(noise, [location]))
    steps = "The series wanders, so the spread is that of its steps from value to value."
    return ChangeTest(
        method="variance_change_test",
        hypothesis="the spread is constant",
        statistic=float(path.max()),
        pvalue=null.tail(path.max()),
        d=scan.d,
        n=observed.values.n,
        settings={"trim": TRIM, "of_steps": wanders},
        notes=(*observed.notes, *[steps] * wanders),
        location=location,
        label=observed.values.label(location),
        before=before,
        after=after,
        path=path,
        cuts=cuts,
        _null=null,
        _index=observed.values.index,
    )


def _residuals(observed: Observed, fit: Posterior) -> tuple[Floats, Floats]:
    """Those that are reported, and those that are tested.

    If the season changed they are about that of each side, since one steady cycle would leave the
    difference. If it also scaled the noise, its logarithms are tested.
    """
    if testable(fit) and (season := scan_season(observed, fit)).pvalue < _SEASON_LEVEL:
        noise, judged = season.residuals, season.judged
        return noise - observed.seen(noise).mean(), judged - observed.seen(judged).mean()
    noise = fit.residuals()
    return noise, noise


def _scores(sizes: Floats) -> Floats:
    """Those of a Gaussian's distances, with the power that Wilson and Hilferty give a chi-square.

    They weigh the wide values, where a change in spread shows most, and are nearly symmetric.
    """
    return np.asarray(ndtri((1 + mid_ranks(sizes) / (len(sizes) + 1)) / 2) ** (2 / 3))


def _deviation(noise: Floats) -> float:
    return float(np.sqrt(noise @ noise / len(noise)))
