"""From a statistic's path to a `ChangeTest`: the choice of d, the p-value and the place."""

import math
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import numpy as np

from hurstbreak.core.errors import InputError
from hurstbreak.core.options import cuts_for, finite, seed_for
from hurstbreak.core.results import ChangeTest
from hurstbreak.core.series import Checked
from hurstbreak.core.types import Seed
from hurstbreak.estimators.local import local_whittle
from hurstbreak.estimators.sampling import Estimator, estimate_rows
from hurstbreak.nulls.simulation import (
    D_GRID,
    LONGEST_SIMULATED,
    Statistic,
    null_distribution,
    stored_table,
)
from hurstbreak.numerics.distribution import Distribution
from hurstbreak.numerics.types import Floats, Indices

Memory: TypeAlias = float | Estimator | None

MIN_TEST_LENGTH = 32  # the shortest series in the stored tables
DEFAULT_TRIM = 0.15  # the usual share, which Wenger, Leschinski and Sibbertsen take from Andrews


def run_test(
    x: Checked,
    name: str,
    statistic: Statistic,
    d: Memory,
    rng: Seed,
    settings: Mapping[str, Any],
    *,
    on_ranks: bool = False,
    unit: Callable[[float], float] = lambda _d: 1.0,
    null_of: Statistic | None = None,
) -> list[ChangeTest]:
    """`unit(d)` multiplies the statistic and its null distribution alike."""
    cuts, seed = cuts_for(x.n, settings["trim"]), seed_for(rng)
    memories, notes = memory_for(x, d)
    paths = statistic.path(x.raw if on_ranks else x.values, memories)
    results = []
    for row, (series, memory) in enumerate(zip(x, memories.tolist(), strict=True)):
        seen = _memory_of_ranks(statistic, x.n, memory) if on_ranks and not null_of else memory
        null = null_distribution(null_of or statistic, x.n, seen, seed=seed)
        path, null = paths[row] * unit(memory), null.scaled(unit(memory))
        results.append(shift_result(series, name, path, cuts, null, memory, settings, notes[row]))
    return results


def shift_result(
    x: Checked,
    name: str,
    path: Floats,
    cuts: Indices,
    null: Distribution,
    d: float,
    settings: Mapping[str, Any],
    notes: tuple[str, ...],
) -> ChangeTest:
    peak = int(path.argmax())
    location = separating_cut(x.values[0], cuts) or int(cuts[peak])
    return ChangeTest(
        method=name,
        hypothesis="the mean is constant",
        statistic=float(path[peak]),
        pvalue=null.tail(path[peak]),
        d=d,
        n=x.n,
        settings=dict(settings),
        notes=notes,
        location=location,
        label=x.label(location),
        before=float(x.raw[0, :location].mean()),
        after=float(x.raw[0, location:].mean()),
        path=path,
        cuts=cuts,
        _null=null,
        _index=x.index,
    )


def separating_cut(x: Floats, cuts: Indices) -> int | None:
    """A cut with no overlap between the values on its two sides. Ranks cannot see how wide
    such a gap is, so their statistics may peak a few values away from it."""
    cut = int(cuts[np.abs(np.cumsum(x[: cuts[-1]])[cuts[0] - 1 :]).argmax()])
    before, after = x[:cut], x[cut:]
    return cut if before.max() < after.min() or after.max() < before.min() else None


def memory_for(x: Checked, d: Memory) -> tuple[Floats, list[tuple[str, ...]]]:
    if d is None or callable(d):
        found = estimate_rows(local_whittle if d is None else d, x, strict=True) - 0.5
        return np.clip(found, D_GRID[0], D_GRID[-1]), [memory_notes(v) for v in found.tolist()]
    if not -0.5 < finite("d", d) < 0.5:
        raise InputError(
            f"d={d!r} is outside the stationary range; give d strictly between -0.5 and 0.5 "
            "(d = H - 1/2), or difference the series first."
        )
    return np.full(len(x), float(d)), [()] * len(x)


def memory_notes(d: float) -> tuple[str, ...]:
    if d >= 0.5:
        return (
            f"The estimate of d is {d:.2f}, so the series may not be stationary (a large shift "
            f"also does this). The test took d = {D_GRID[-1]}.",
        )
    if d <= -0.5:
        return (
            f"The estimate of d is {d:.2f}, so the series may have been differenced once too "
            f"often. The test took d = {D_GRID[0]}.",
        )
    return ()


def _memory_of_ranks(statistic: Statistic, n: int, d: float) -> float:
    """Ranking adds white noise, which in time outgrows a negative memory. So past the longest
    simulated series d is drawn towards 0, which errs on the side of caution."""
    longest = stored_table(statistic.table)[0][-1] if statistic.table else LONGEST_SIMULATED
    return d * math.log(longest) / math.log(n) if d < 0 and n > longest else d
