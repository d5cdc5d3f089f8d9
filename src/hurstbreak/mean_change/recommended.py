"""The recommended test: a Bayes factor, averaged over places and noise models."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from hurstbreak.core.batch import Batch
from hurstbreak.core.results import ChangeTest
from hurstbreak.core.types import SeriesLike
from hurstbreak.execution.calls import one_or_many
from hurstbreak.joint import (
    KNOWN,
    TRIM,
    Account,
    Observed,
    Posterior,
    Record,
    Season,
    ShiftScan,
    blocked,
    fit_problem,
    jump_freedom,
    problem_of,
    record_of,
    refined,
    run_joint,
    scan_for_shift,
    without_cycles,
)
from hurstbreak.nulls.one_shift import null_of
from hurstbreak.timeline.gaps import Missing

_MOST_BLOCKS, _FEWEST_BLOCKS = 2**15, 128
_ALIKE = 0.9  # values so correlated with their ranks, as counts are, have little to add to them


@one_or_many
def mean_change_test(
    x: SeriesLike, *, missing: Missing | None = None, season: Season = "auto"
) -> ChangeTest | Batch[ChangeTest]:
    """Test for a shift in the mean, in the middle 70% of a series whose memory is unknown.

    The statistic is the log Bayes factor, averaged over the place and size of the shift and over
    every noise that `estimate` considers. Cycles, outliers, short excursions and a changing
    spread are allowed for. A trend is not: it is a change in the mean too.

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
        `before` and `after` are the means on each side, and `d` allows for the shift.
        ``settings["size"]`` is the jump itself, which differs on a curve. A `Batch`
        for several series.

    References
    ----------
    Wenger, Leschinski and Sibbertsen (2019). Change-in-mean tests in long-memory time series: a
    review of recent developments.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> x = hb.simulate.add_shifts(hb.simulate.fgn(1000, H=0.7, rng=0), at=400, by=3)
    >>> test = hb.mean_change_test(x)
    >>> test.pvalue < 0.01, test.location
    (True, 400)
    """
    return run_joint(
        lambda seen: mean_change_given(seen, fit_problem(problem_of(seen, season))), x, missing
    )


def mean_change_given(observed: Observed, fit: Posterior) -> ChangeTest:
    prepared = fit.prepared
    scan, n, width, place = _scan(fit, fit.reported)
    if prepared.tied and np.corrcoef(prepared.record.x, prepared.raw.x)[0, 1] < _ALIKE:
        # Ranks of many ties say when it rains, and little of how much. Average the two odds.
        # The stored null is of a record whose short scales keep their full weight.
        other = _scan(fit, replace(fit.in_units, record=prepared.raw))
        both = np.logaddexp(scan.path.max(), other[0].path.max()) - math.log(2)
        scan, n, width, place = max((scan, n, width, place), other, key=lambda s: s[0].path.max())
        scan = replace(scan, path=scan.path + both - scan.path.max())
    null, statistic = null_of(scan, n), float(scan.path.max())
    cuts, path = observed.path(scan.cuts * width, scan.path)
    location, values = observed.location(place), without_cycles(observed, fit)
    before, after = float(values[:location].mean()), float(values[location:].mean())
    in_units = width == 1 and prepared.raw is prepared.record
    size = scan.size * prepared.unit * observed.scale if in_units else after - before
    wanders = f"The estimate of d is {scan.d:.2f}, so the series may not be stationary."
    return ChangeTest(
        method="mean_change_test",
        hypothesis="the mean is constant",
        statistic=statistic,
        pvalue=null.tail(statistic),
        d=scan.d,
        n=observed.values.n,
        settings={"trim": TRIM, "size": size},
        notes=(*observed.notes, *[wanders] * (scan.d >= 0.5)),
        location=location,
        label=observed.values.label(location),
        before=before,
        after=after,
        path=path,
        cuts=cuts,
        _null=null,
        _index=observed.values.index,
    )


def _scan(fit: Posterior, found: Account) -> tuple[ShiftScan, int, int, int]:
    """The scan of a record's blocks, their number and width, and the likeliest place."""
    record, most = found.record, _MOST_BLOCKS
    others = tuple(term for term in found.terms if term.kind in (*KNOWN, "pulse"))
    if jump_freedom(record.x) < math.inf:
        # The onset of one storm would pass for a shift, so judge the scales that H rests on.
        most = min(most, max(record.n // fit.block_width, _FEWEST_BLOCKS))
    noise, width = record.x, 1
    if record.n > most:
        noise = record.x - found.mean(*KNOWN, "pulse")
        means, absent, width = blocked(noise, fit.problem.finder.present, most)
        record, others = record_of(means, absent, record.prior), ()
    scan = scan_for_shift(_untempered(record), others)
    return scan, record.n, width, refined(noise, int(scan.cuts[scan.path.argmax()]) * width, width)


def _untempered(record: Record) -> Record:
    """As the stored null has it. The scan allows for a changing spread itself, and exactly."""
    prior = record.prior._replace(rough=False)
    if record.weights is None:
        return replace(record, prior=prior)
    of_gaps = 1.0 if record.kept is None else record.bands.each(record.kept**2) + 1e-300
    return replace(record, prior=prior, weights=record.weights / np.max(record.weights / of_gaps))
