"""Things about a series that should temper trust in its analysis."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from hurstbreak.analysis.kinds import odds_for_logs
from hurstbreak.analysis.preparation import Input
from hurstbreak.analysis.sentences import CHANGE_THAT_MATTERS, LEVEL, OWN_DYNAMICS
from hurstbreak.core.results import Estimate
from hurstbreak.core.text import format_label
from hurstbreak.joint import JointEstimate
from hurstbreak.memory_change.result import MemoryChangeTest
from hurstbreak.numerics.ranks import skewness_and_kurtosis
from hurstbreak.timeline.calendar import steps_of

_SHORT = 200
_CLEARLY_GROWING = 8.0  # log odds
_STUCK = 10  # equal values in a row
_DISAGREEMENT = 0.15
_UNSEEN_CAUSES = "short-range dependence, a cycle or noise at some scales"


def memory_cautions(test: MemoryChangeTest | None) -> Iterator[str]:
    if _memory_changed(test):
        yield "The memory changed, so a single H is misleading: quote one for each regime."


def _memory_changed(test: MemoryChangeTest | None) -> bool:
    if test is None:
        return False
    return test.pvalue < LEVEL and abs(test.after - test.before) >= CHANGE_THAT_MATTERS


def kind_cautions(kind: str, as_given: JointEstimate) -> Iterator[str]:
    if kind in ("walk", "price") and as_given.interval()[1] < 1:
        yield (
            f"The series does not wander as a {kind} does (H = {as_given.H:.2f}), so differencing "
            'only makes it look anti-persistent; kind="noise" suits it.'
        )


def growth_cautions(described: Input, as_given: JointEstimate) -> Iterator[str]:
    moves = described.kind == "walk" or as_given.trend_shape != "flat"
    if moves and described.kind != "price" and described.transform is None and not as_given.cycles:
        values = as_given.series.to_numpy()
        if values.max() > 3 * values.min() and (odds_for_logs(values) or 0) > _CLEARLY_GROWING:
            yield 'Its swings grow with its level, so transform="log" may suit it better.'


def data_cautions(given: pd.Series) -> Iterator[str]:
    """Of the values as they came."""
    values = given.to_numpy()
    if np.count_nonzero(values[1:] == values[:-1]) < _STUCK - 1:
        return
    observed = given.dropna()
    values = observed.to_numpy()
    edges = np.concatenate([[0], np.flatnonzero(np.diff(values)) + 1, [len(values)]])
    runs = np.diff(edges)
    levels = values[edges[:-1]]
    # A dry spell rests on the floor of the record, at 0 or at a limit that it keeps returning to.
    dry = levels == levels.min()
    start = int(edges[(runs * ~dry if levels.min() == 0 or dry.sum() > 2 else runs).argmax()])
    longest, same = int(runs[edges[:-1] == start][0]), levels == values[start]
    # Coarse data repeat values by chance, and some values more than others: it must outdo both.
    chance_of_repeat = max(
        (total - count - longest + 2) / (total - longest + 2)
        for total, count in ((len(values), len(runs)), (runs[same].sum(), same.sum()))
        if count > 1
    )
    surprise = (longest - 1) * -math.log(chance_of_repeat)
    if longest >= _STUCK and surprise > math.log(1000 * len(values)):
        yield (
            f"The value {values[start]:g} repeats {longest:,} times in a row from "
            f"{format_label(observed.index[start])}. A stuck sensor or a filled gap raises H."
        )


def spacing_cautions(index: pd.Index) -> Iterator[str]:
    steps = None if isinstance(index, pd.RangeIndex) else steps_of(index)
    if steps is None or not (usual := float(np.median(steps))) > 0:
        return
    uneven = np.abs(steps / usual - 1) > 0.25
    if (
        isinstance(index, pd.DatetimeIndex)
        and 0.9 < usual < 1.1
        and np.mean(index.day_of_week > 4) < 0.01
    ):
        uneven &= steps > 5.5  # weekends and holidays
    if uneven.mean() > 0.05 or steps.max() > 15 * usual:
        yield (
            f"The times are unevenly spaced (the widest step, after "
            f"{format_label(index[steps.argmax()])}, is {steps.max() / usual:.3g} times the usual "
            "one), but the analysis takes the values as equally spaced."
        )


def fit_cautions(
    fit: JointEstimate, comparison: Sequence[Estimate], change: MemoryChangeTest | None
) -> Iterator[str]:
    if fit.n < _SHORT:
        yield f"The series is short ({fit.n} values), so H is rough and changes are hard to see."
    if fit.settings["normal_scores"]:
        noise = fit.series.to_numpy() - fit.mean.to_numpy()
        skewness, kurtosis = skewness_and_kurtosis(noise / (np.abs(noise).max() or 1))
        if kurtosis > 2 or abs(skewness) > 1:
            yield (
                f"The values have heavy tails or are skewed (excess kurtosis {kurtosis:.1f}, "
                f"skewness {skewness:.1f}), so H was estimated from their ranks."
            )
    values = [each.H for each in comparison]
    if values and np.ptp(values) > max(_DISAGREEMENT, 5 / math.sqrt(fit.n)):
        found = {
            "the changes in the mean": bool(fit.shifts) or fit.trend is not None,
            "the change in memory": _memory_changed(change),
            "short-range dependence": fit.scales[0] > OWN_DYNAMICS and not _memory_changed(change),
        }
        cause = " and ".join(name for name, present in found.items() if present)
        cause = f"{cause}, which most of them ignore" if cause else _UNSEEN_CAUSES
        yield (
            f"The estimators disagree (H from {min(values):.2f} to {max(values):.2f}). The likely "
            f"cause is {cause}."
        )
