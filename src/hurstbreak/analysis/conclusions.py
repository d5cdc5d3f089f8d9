"""The table of conclusions. Every decision about what an analysis found is taken here, once.

The sentences, the cautions, the report, its title, the picture and the JSON only read it.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np
from scipy.special import ndtri

from hurstbreak.analysis.kinds import WALK
from hurstbreak.core.results import ChangeTest
from hurstbreak.joint import JointEstimate, Shift
from hurstbreak.memory_change.result import MemoryChangeTest
from hurstbreak.numerics.sums import lag_one

if TYPE_CHECKING:
    from hurstbreak.analysis.result import Analysis

LEVEL = 0.05
HINT = 0.1
"""A p-value below this is no finding, but forbids saying that there is no sign of one."""
RIVAL = 0.2
"""The probability from which another account of the mean is given beside the reported one."""
MINOR = 0.1
"""A shift under this share of the largest is counted, and not listed."""
_CONCEIVABLE = 0.05  # the probability of a shift below which the test's place is not offered
_CHANGE_THAT_MATTERS = 0.1  # in H; it moves the error of a mean of 1,000 values by a factor of 2
_SPREAD_THAT_MATTERS, _SPREAD_THAT_SHOWS = 1.1, 1.5  # ratios
_SEASON_THAT_MATTERS = 0.2  # of the cycle
_SHIFT_THAT_MATTERS = 0.1  # of the noise's standard deviation
_SAME_PLACE = 0.05  # of the record
_PROBABLE, _IMPROBABLE = 0.8, 0.1
_LONGEST_LEAP = 1 / 32  # of the record

Memory: TypeAlias = Literal[
    "no noise",
    "anti-persistence",
    "short memory",
    "short memory or anti-persistence",
    "no sign of long memory",
    "cannot tell",
    "probably long memory",
    "long memory",
    "reverts slowly",
    "walk",
]
Mean: TypeAlias = Literal["constant", "trend", "shifts", "trend and shifts", "wandering level"]
Change: TypeAlias = Literal["changed", "slight", "possible", "none found", "not tested"]


@dataclass(frozen=True)
class Leap:
    """A quick and lasting move of a walk, far larger than its others."""

    start: Any
    end: Any
    size: float
    ratio: float
    """To the standard deviation of its moves over so long."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Conclusions:
    fit: JointEstimate
    """The one whose memory leads: of the series as given, unless only its changes have a use."""
    memory: Memory
    lag_one: float | None
    """The correlation of neighbouring values of its noise, unless a changed season is in that."""
    mean: Mean
    rival_shifts: tuple[Shift, ...]
    """Those of the fit's rival account that are large enough to matter beside the reported."""
    tested_shift: Literal["rival", "outdone", "void", "too small"] | None
    """What to make of a test that finds a shift where the fit has none; None if it finds none."""
    rival_trend: bool
    unsteady: bool
    """No trend or shift stands out, and yet a constant mean is improbable."""
    leap: Leap | None
    season: Change
    spread: Change
    spread_with_season: tuple[float, float] | None
    """The standard deviation of the values on each side, if the season's change moved it much."""
    memory_change: Change

    def verdicts(self) -> dict[str, str]:
        names = "memory", "mean", "season", "spread", "memory_change"
        return {name: getattr(self, name) for name in names}


def conclusions_of(found: Analysis) -> Conclusions:
    given, differenced = found.as_given, found.input.kind != "noise"
    of_changes = found.input.transform == "abs" or (differenced and only_rises(given))
    fit = found.estimate if of_changes else given
    memory, mean, season = memory_of(fit), _mean(found), _season(found.season_change)
    noise = fit.series.to_numpy() - fit.mean.to_numpy()
    largest = max((abs(shift.size) for shift in given.shifts), default=0.0)
    return Conclusions(
        fit=fit,
        memory=memory,
        lag_one=lag_one(noise / np.abs(noise).max())
        if noise.any() and season != "changed"
        else None,
        mean=mean,
        rival_shifts=tuple(s for s in given.possible_shifts if abs(s.size) >= MINOR * largest),
        tested_shift=None if differenced else _tested_shift(given, found.mean_change, memory, mean),
        rival_trend=mean == "shifts" and given.mean_probabilities["trend"] >= RIVAL,
        unsteady=mean == "constant"
        and not differenced
        and given.mean_probabilities["constant"] < _IMPROBABLE,
        leap=_leap(given) if memory == "walk" and not (given.shifts or of_changes) else None,
        season=season,
        spread=_spread(found.variance_change),
        spread_with_season=_with_season(found) if season == "changed" else None,
        memory_change=_memory_change(found.memory_change),
    )


def only_rises(fit: JointEstimate) -> bool:
    """As a running total does, or the times of heartbeats."""
    return bool(fit.series.is_monotonic_increasing)


def memory_of(fit: JointEstimate) -> Memory:
    """The fit's verdict, with its "cannot tell" and its walks told apart further."""
    if math.isnan(fit.H):
        return "no noise"
    chance, high = fit.long_memory_probability, fit.interval()[1]
    if fit.verdict == "wanders like a walk" or fit.H > WALK:
        return "reverts slowly" if high < 1.5 else "walk"
    if fit.verdict == "short memory only":
        return "short memory"
    if fit.verdict != "cannot tell":
        return fit.verdict
    if chance < _IMPROBABLE:
        return "short memory or anti-persistence"
    if chance >= _PROBABLE:
        return "probably long memory"
    near_half = fit.H < 0.5 + _CHANGE_THAT_MATTERS
    return "no sign of long memory" if near_half and chance <= 0.5 else "cannot tell"


def _mean(found: Analysis) -> Mean:
    fit = found.as_given
    if fit.shifts:
        return "trend and shifts" if fit.rates else "shifts"
    if fit.rates or found.trend.pvalue < LEVEL:
        return "trend"
    return "wandering level" if fit.level_wanders else "constant"


def shift_chance(fit: JointEstimate) -> float:
    return fit.mean_probabilities["shifts"] + fit.mean_probabilities["trend and shifts"]


def step_may_replace_trend(fit: JointEstimate) -> bool:
    return fit.mean_probabilities["shifts"] >= _CONCEIVABLE


def _tested_shift(
    fit: JointEstimate, test: ChangeTest, memory: Memory, mean: Mean
) -> Literal["rival", "outdone", "void", "too small"] | None:
    reach, spans = _SAME_PLACE * fit.n, (shift.interval() for shift in fit.possible_shifts)
    offered = any(first - reach <= test.location <= last + reach for first, last in spans)
    # Beside a trend the mean is known to move, and a hint is enough to doubt how.
    if test.pvalue >= (HINT if mean == "trend" else LEVEL) or fit.shifts or offered:
        return None
    sure, size = test.pvalue < LEVEL, test.settings["size"]
    if memory in ("reverts slowly", "walk"):
        return "void" if sure else None
    if fit.rates and shift_chance(fit) < _CONCEIVABLE:
        return "outdone" if sure else None
    if abs(size) < _SHIFT_THAT_MATTERS * (fit.series - fit.mean).std():
        return "too small" if sure else None
    return "rival"


def _leap(fit: JointEstimate) -> Leap | None:
    """Among the moves over spans of 2, 4, 8 and so on, one that no Gaussian walk would make.

    It must also be as large as the series' own standard deviation, and not be undone soon after.
    """
    x = fit.series.to_numpy() - fit.mean.to_numpy()
    unit, best = np.abs(x).max(), None
    x = x / unit
    least = -float(ndtri(LEVEL / (4 * len(x))))  # the moves over all spans are worth 2 n trials
    for span in (2**k for k in range(1, int(_LONGEST_LEAP * len(x)).bit_length())):
        moves = x[span:] - x[:-span]
        at = int(np.abs(moves).argmax())
        size, usual = moves[at], np.delete(moves, np.s_[max(at - span, 0) : at + span]).std()
        reach = max(4 * span, len(x) // 10)
        lasting = np.median(x[at + span :][:reach]) - np.median(x[: at + 1][-reach:])
        stands_out = (
            abs(size) > max(least * usual, (fit.series / unit).std()) and lasting / size > 0.5
        )
        if stands_out and (best is None or abs(size) > abs(best.size) / unit):
            start, end = fit.series.index[[at, at + span]]
            best = Leap(start, end, float(size * unit), float(abs(size) / (usual + 1e-300)))
    return best


def _season(test: ChangeTest | None) -> Change:
    if test is None:
        return "not tested"
    if test.pvalue >= LEVEL:
        return "none found"
    return "changed" if test.settings["change"] >= _SEASON_THAT_MATTERS else "slight"


def _ratio(first: float, second: float) -> float:
    return max(first, second) / max(min(first, second), 1e-300)


def _spread(test: ChangeTest | None) -> Change:
    if test is None:
        return "not tested"
    ratio = _ratio(test.before, test.after)
    if test.pvalue < LEVEL:
        return "changed" if ratio >= _SPREAD_THAT_MATTERS else "slight"
    return "possible" if test.pvalue < 2 * HINT and ratio >= _SPREAD_THAT_SHOWS else "none found"


def _with_season(found: Analysis) -> tuple[float, float] | None:
    test, values = found.season_change, found._values
    if test is None or values is None or found.input.kind != "noise":
        return None
    values = np.exp(values) if found.input.in_logs else values
    unit = np.abs(values).max()
    before, after = (float(part.std() * unit) for part in np.split(values / unit, [test.location]))
    same_way = (after - before) * (test.after - test.before) > 0
    return (before, after) if same_way and _ratio(before, after) >= _SPREAD_THAT_SHOWS else None


def _memory_change(test: MemoryChangeTest | None) -> Change:
    """H changed if its estimates differ enough to matter, and each rules the other out."""
    if test is None:
        return "not tested"
    if test.pvalue >= LEVEL:
        return "none found"
    if abs(test.after - test.before) < _CHANGE_THAT_MATTERS:
        return "slight"
    lower, higher = sorted(test.regimes, key=lambda regime: regime.H)
    apart = lower.interval()[1] < higher.H and higher.interval()[0] > lower.H
    return "changed" if apart else "possible"
