"""Years that do not start in January, in tables with time down the rows."""

import numpy as np

from hurstbreak.numerics.types import Floats

_IN_A_YEAR = {"quarter": 4, "month": 12, "week": 53, "yearday": 366}
_MISPLACED = 0.25  # the share of years that may have a row out of order


def calendar_years(year: Floats, within: Floats, part: str, *, spans: bool) -> Floats:
    """The year in which each month or other `part` falls, which the order of the rows betrays.

    A water year is named for the year in which it ends. With `spans`, such as 1990/91, `year` is
    the one in which it starts.
    """
    known = np.flatnonzero(np.isfinite(year) & (within >= 1) & (within <= _IN_A_YEAR[part]))
    for rows in known, known[::-1]:
        if (early := _before_new_year(year[rows], within[rows], part)) is not None:
            calendar = year + spans
            calendar[rows] -= early
            return calendar
    return year


def _before_new_year(year: Floats, within: Floats, part: str) -> np.ndarray | None:
    """Which rows come before January, if every year's rows run on from the same later time."""
    same = np.diff(year) == 0
    steps = np.diff(within)
    falls = same & (steps < 0)
    if not 0 < falls.sum() <= np.sum(same & (steps > 0)):
        return None
    openings = within[:1] if same.all() else within[1:][~same]
    first = np.bincount(openings.astype(int)).argmax()
    early = within >= first
    if part in ("week", "yearday"):  # 1 October is day 274 or 275
        run = np.append(0, np.cumsum(~same))
        turn = np.full(run[-1] + 1, -1)
        turn[run[:-1][falls]] = np.flatnonzero(falls)
        near = (np.abs(within - first) <= 1) & (turn[run] >= 0) & (first > 2)
        early = np.where(near, np.arange(len(run)) <= turn[run], early)
    unexplained = same & (np.diff(within - _IN_A_YEAR[part] * early) < 0)
    return early if unexplained.sum() < _MISPLACED * falls.sum() else None
