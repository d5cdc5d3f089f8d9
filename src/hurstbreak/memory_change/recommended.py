"""The recommended test for a change in memory."""

from __future__ import annotations

import numpy as np
from scipy.special import ndtri, stdtr

from hurstbreak.core.batch import Batch
from hurstbreak.core.text import format_label
from hurstbreak.core.types import SeriesLike
from hurstbreak.execution.calls import one_or_many
from hurstbreak.joint import Observed, Posterior, Season, fit_problem, problem_of, run_joint
from hurstbreak.memory_change.regimes import (
    Regime,
    all_plain,
    block_width,
    is_sparse,
    narrowest_width,
    noise_of,
    regimes_of,
)
from hurstbreak.memory_change.result import MIN_CHANGE_LENGTH, MemoryChangeTest, common_fields
from hurstbreak.memory_change.scan import DEFAULT_TRIM, Scan, null_of, scan
from hurstbreak.numerics.sums import block_means
from hurstbreak.numerics.types import Floats
from hurstbreak.timeline.gaps import Missing

_LEVEL = 0.05
_SHORT_RANGE_LEVEL = 0.01
_BATCHES = 24
_LONGEST_SHORT_RANGE = 2**17
_LONGER = 4  # times, for each further try


@one_or_many
def memory_change_test(
    x: SeriesLike, *, missing: Missing | None = None, season: Season = "auto"
) -> MemoryChangeTest | Batch[MemoryChangeTest]:
    """Test for a change in H, in the middle 80% of a series.

    It is the `score` test on the noise that `estimate` leaves, averaged over blocks so that only
    the scales that H rests on are judged. So shifts, excursions, cycles, outliers and a changing
    spread do not count. If only the short-range dynamics changed, a note says so.

    Parameters
    ----------
    x : array_like
        A series of at least 80 values, or several.
    missing : str, optional
        What to do with NaN, as in `estimate`.
    season : {"auto", "none"} or int, default "auto"
        The cycles to allow for, as in `estimate`.

    Returns
    -------
    MemoryChangeTest
        The p-value, the likeliest place and H on each side; a `Batch` for several series.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> x = hb.study.Scenario(H=0.55, H_after=0.9, n=2000).draw(seed=0, replication=0)
    >>> test = hb.memory_change_test(x)
    >>> test.pvalue < 0.01, test.before < 0.7 < test.after
    (True, True)
    """

    def one(observed: Observed) -> MemoryChangeTest:
        return memory_change_given(observed, fit_problem(problem_of(observed, season)))

    return run_joint(one, x, missing, MIN_CHANGE_LENGTH)


def memory_change_given(observed: Observed, fit: Posterior) -> MemoryChangeTest:
    return _tested(observed, fit, noise_of(fit), block_width(fit))


def _tested(observed: Observed, fit: Posterior, noise: Floats, width: int) -> MemoryChangeTest:
    finest, widest = narrowest_width(fit), len(noise) // MIN_CHANGE_LENGTH
    tied, short_range = fit.prepared.tied, None
    while True:
        found = scan(
            block_means(noise, width), noise=fit.reported.noise if width == 1 else None, tied=tied
        )
        null = null_of(found)
        regimes = regimes_of(observed, fit, noise, [found.location * width])
        if null.tail(found.path.max()) >= _LEVEL or _differ(*regimes) or width >= widest:
            break
        # Something changed, but one H explains both sides better than two.
        short_range = short_range or found.location * width
        width = min(_LONGER * width, widest)
    if null.tail(found.path.max()) < _LEVEL:
        short_range = None
    elif short_range is None and width > 1 and _has_short_range(fit):
        short_range = _short_range_change(noise, tied)
        if short_range is not None and width > finest:
            # Where only a part has long memory, the fit may have dated its swings as shifts.
            shifted = [noise + fit.reported.mean("step")] if fit.reported.count("step") else []
            for each in noise, *shifted:
                if all_plain(regimes_of(observed, fit, each, [short_range])):
                    return _tested(observed, fit, each, finest)
    cuts, path = observed.path(found.cuts * width, found.path)
    estimates = tuple(regime.estimate for regime in regimes)
    location = observed.location(found.location * width)
    label = None if short_range is None else observed.label_at(short_range)
    note = (
        f"The short-range dynamics changed at about {format_label(label)}, with no sign that H did."
    )
    return MemoryChangeTest(
        method="memory_change_test",
        d=found.d,
        settings={"trim": DEFAULT_TRIM, "block": width},
        notes=(*observed.notes, *[note] * (label is not None)),
        path=path,
        cuts=cuts,
        short_range_label=label,
        **common_fields(observed.values, path.max(), null, location, estimates),
    )


def _has_short_range(fit: Posterior) -> bool:
    return fit.prepared.record.n <= _LONGEST_SHORT_RANGE and not is_sparse(fit)


def _differ(before: Regime, after: Regime) -> bool:
    return all_plain([before, after]) or before.memory.odds_of_same(after.memory) < 1


def _short_range_change(noise: Floats, tied: bool) -> int | None:
    """Where the dynamics of the shortest lags changed, by more than they vary from time to time."""
    found = scan(noise, tied=tied)
    return found.location if _among_batches(found) < _SHORT_RANGE_LEVEL else None


def _among_batches(found: Scan) -> float:
    """The p-value, with the score's variance taken from batches on each side of the peak."""
    cut, width = int(found.cuts[found.path.argmax()]), len(found.terms) // _BATCHES
    sides = [block_means(part, width) for part in np.split(found.terms, [cut])]
    freedom = sum(map(len, sides)) - 2
    variance = width * sum(len(side) * side.var() for side in sides) / freedom
    t = found.path.max() * np.sqrt(min(found.terms.var() / (variance + 1e-300), 1))
    return null_of(found).tail(-ndtri(stdtr(freedom, -t)))
