"""The test for a change in the seasonal cycle."""

from __future__ import annotations

import numpy as np

from hurstbreak.core.batch import Batch
from hurstbreak.core.results import ChangeTest
from hurstbreak.core.types import SeriesLike
from hurstbreak.execution.calls import one_or_many
from hurstbreak.joint import (
    Observed,
    Posterior,
    Season,
    cycle_name,
    fit_problem,
    problem_of,
    run_joint,
)
from hurstbreak.season_change.scan import FEWEST_TURNS, scan_season, testable
from hurstbreak.season_change.statistic import FEWEST_BLOCKS, TRIM, null_of
from hurstbreak.timeline.gaps import Missing

_HYPOTHESIS = "the seasonal cycle is constant"
_IN_LOGS = (
    "The swings grow with the level, so the test is of the cycle in proportion to the level. The "
    "amplitudes are in the series' own units, and may differ through the level alone."
)
_NO_CYCLE = (
    f"The series shows no cycle that turns {FEWEST_TURNS} times or more, so there is none to "
    "test. If it has one, give its period in observations as the season."
)


@one_or_many
def season_change_test(
    x: SeriesLike, *, missing: Missing | None = None, season: Season = "auto"
) -> ChangeTest | Batch[ChangeTest]:
    """Test for a change in the size or timing of the seasonal cycle, in the middle 80% of a series.

    It holds under long memory, shifts, trends and a changing spread. Where the swings grow with
    the level, the cycle is judged in logarithms. With no cycle to test, p is 1, with a note.

    Parameters
    ----------
    x : array_like
        A series of at least 32 values, or several. A cycle must turn at least 4 times.
    missing : str, optional
        What to do with NaN, as in `estimate`.
    season : {"auto", "none"} or int, default "auto"
        Test the cycles that `estimate` finds, or one with this period in observations.

    Returns
    -------
    ChangeTest
        `before` and `after` are the cycle's amplitudes, half the distance from trough to crest.
        ``settings["cycle"]`` names the cycle that changed most, and ``settings["change"]`` is the
        size of the change in its shape, as a share of the larger side. A `Batch` for several
        series.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> import numpy as np
    >>> t = np.arange(720)
    >>> x = hb.simulate.fgn(720, H=0.7, rng=0) + np.where(t < 480, 3, 1) * np.sin(t * np.pi / 6)
    >>> test = hb.season_change_test(x, season=12)
    >>> test.pvalue < 0.01, round(test.before), round(test.after)
    (True, 3, 1)
    """
    return run_joint(
        lambda seen: season_change_given(seen, fit_problem(problem_of(seen, season))), x, missing
    )


def season_change_given(observed: Observed, fit: Posterior) -> ChangeTest:
    if not testable(fit):
        return _without_cycle(observed, fit)
    scan = scan_season(observed, fit)
    location, (cuts, path) = observed.location(scan.place), observed.path(scan.cuts, scan.path)
    early, late = (observed.seen(side) * observed.scale for side in scan.sides)
    change = np.std(np.subtract(*scan.sides)) / max(side.std() for side in scan.sides)
    return ChangeTest(
        method="season_change_test",
        hypothesis=_HYPOTHESIS,
        statistic=float(path.max()),
        pvalue=scan.pvalue,
        d=scan.d,
        n=observed.values.n,
        settings={
            "trim": TRIM,
            "cycle": cycle_name(observed, scan.wave),
            "change": float(change),
            "in_logs": scan.in_logs,
        },
        notes=(*observed.notes, *[_IN_LOGS] * scan.in_logs),
        location=location,
        label=observed.values.label(location),
        before=float(np.ptp(early[:location])) / 2,
        after=float(np.ptp(late[location:])) / 2,
        path=path,
        cuts=cuts,
        _null=scan.null,
        _index=observed.values.index,
    )


def _without_cycle(observed: Observed, fit: Posterior) -> ChangeTest:
    """Not an error, so that one such series does not stop a batch."""
    middle = observed.values.n // 2
    return ChangeTest(
        method="season_change_test",
        hypothesis=_HYPOTHESIS,
        statistic=0.0,
        pvalue=1.0,
        d=fit.reported.noise.mean_d,
        n=observed.values.n,
        settings={"trim": TRIM, "cycle": None, "change": 0.0, "in_logs": False},
        notes=(*observed.notes, _NO_CYCLE),
        location=middle,
        label=observed.values.label(middle),
        before=0.0,
        after=0.0,
        path=np.zeros(1),
        cuts=np.array([middle]),
        _null=null_of(FEWEST_BLOCKS, 1),
        _index=observed.values.index,
    )
