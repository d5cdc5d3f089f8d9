"""The mean of estimates on many short blocks, of which a shift spoils only a few."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from hurstbreak.core.batch import Batch
from hurstbreak.core.options import between, count_for
from hurstbreak.core.results import Estimate
from hurstbreak.core.series import Checked
from hurstbreak.core.types import Bandwidth, SeriesLike
from hurstbreak.estimators.base import MIN_LENGTH, estimates
from hurstbreak.estimators.sampling import Estimator
from hurstbreak.estimators.windows import explain_failure, window_estimates
from hurstbreak.execution.calls import one_or_many, run
from hurstbreak.numerics.types import Floats
from hurstbreak.robust.arma import arma_corrected
from hurstbreak.robust.default import (
    BLOCK_BOUNDS,
    MIN_WRAPPED_LENGTH,
    SHORTEST_PART,
    block_bandwidth,
    block_local_whittle,
)
from hurstbreak.robust.short_range import short_range_bias
from hurstbreak.robust.sliding import sliding_local_whittle

_MOST_TRIMMED = 0.499  # leaves the median
_SHORTEST_CORRECTED = 100  # from the paper's conclusions
_SATURATED = 0.85  # past this, so many blocks' estimates stop at 1 that their mean falls short


@one_or_many
def overlapping_blocks(
    x: SeriesLike,
    *,
    length: Bandwidth = None,
    estimator: Estimator = block_local_whittle,
    trim: float = 0.0,
    step: Bandwidth = 1,
) -> Estimate | Batch[Estimate]:
    """Estimate H by the mean of the estimates on every short block.

    A shift in the mean spoils only the few blocks that hold it.

    Parameters
    ----------
    x : array_like
        A noise, such as returns or anomalies. A 2-D array or a table holds several.
    length : int or callable, optional
        The number of values in a block, or a function of n that gives it. By default sqrt(n), and
        at least 10.
    estimator : callable, default block_local_whittle
        Any function from a series to an `Estimate`. The default runs on a sliding transform; any
        other is called on each block, which is slower.
    trim : float, default 0
        The share of the blocks' estimates left out at each extreme.
    step : int or callable, default 1
        The number of values between the blocks' starts, or a function of n that gives it. On a
        long series, a quarter of the length gives nearly the same estimate in less time.

    Returns
    -------
    Estimate or Batch
        H. Several series give a `Batch`.

    References
    ----------
    Rooch, A., Zelo, I. and Fried, R. Estimation methods for the LRD parameter under a change in the
    mean. Section 2.4.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> x = hb.simulate.add_shifts(hb.simulate.fgn(2000, H=0.7, rng=0), at=0.5, by=1)
    >>> round(hb.robust.overlapping_blocks(x).H, 2)
    0.67
    """
    return run(_overlapping_blocks, x, MIN_WRAPPED_LENGTH, length, estimator, trim, step)


def _overlapping_blocks(
    x: Checked, length: Bandwidth, estimator: Estimator, trim: float, step: Bandwidth
) -> list[Estimate]:
    size = _block_length(length, x.n)
    step = count_for("step", step, x.n, 1, 1, size)
    if estimator is block_local_whittle:
        m = block_bandwidth(size)
        each = (sliding_local_whittle(row, size, m, BLOCK_BOUNDS, step) for row in x.values)
    else:
        each = (window_estimates(estimator, row, size, step) for row in x.raw)
    return _averages(x, overlapping_blocks, each, size, estimator, trim, step=step)


@one_or_many
def disjoint_blocks(
    x: SeriesLike,
    *,
    length: Bandwidth = None,
    estimator: Estimator = block_local_whittle,
    trim: float = 0.0,
) -> Estimate | Batch[Estimate]:
    """Estimate H by the mean of the estimates on blocks laid end to end.

    A shift in the mean spoils one block at most. Values left over are not used.

    Parameters
    ----------
    x : array_like
        A noise, such as returns or anomalies. A 2-D array or a table holds several.
    length : int or callable, optional
        The number of values in a block, or a function of n that gives it. By default sqrt(n), and
        at least 10.
    estimator : callable, default block_local_whittle
        Any function from a series to an `Estimate`.
    trim : float, default 0
        The share of the blocks' estimates left out at each extreme.

    Returns
    -------
    Estimate or Batch
        H. Several series give a `Batch`.

    References
    ----------
    Rooch, A., Zelo, I. and Fried, R. Estimation methods for the LRD parameter under a change in the
    mean. Section 2.4.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> x = hb.simulate.add_shifts(hb.simulate.fgn(2000, H=0.7, rng=0), at=0.5, by=1)
    >>> round(hb.robust.disjoint_blocks(x).H, 2)
    0.66
    """
    return run(_disjoint_blocks, x, MIN_WRAPPED_LENGTH, length, estimator, trim)


def _disjoint_blocks(
    x: Checked, length: Bandwidth, estimator: Estimator, trim: float
) -> list[Estimate]:
    size = _block_length(length, x.n)
    each = (window_estimates(estimator, row, size, size) for row in x.raw)
    return _averages(x, disjoint_blocks, each, size, estimator, trim)


def _block_length(length: Bandwidth, n: int) -> int:
    return count_for("length", length, n, max(math.isqrt(n), SHORTEST_PART), MIN_LENGTH, n)


def _averages(
    x: Checked,
    function: Estimator,
    each: Iterable[Iterable[Floats]],
    length: int,
    estimator: Estimator,
    trim: float,
    **more: int,
) -> list[Estimate]:
    trim = between("trim", trim, 0, _MOST_TRIMMED, closed=True)
    settings: dict[str, Any] = {"length": length, "estimator": estimator, "trim": trim} | more
    H, notes = np.empty(len(x)), []
    for row, chunks in enumerate(each):
        H[row], refused = _trimmed_mean(chunks, trim)
        if np.isnan(H[row]):
            explain_failure(estimator, x.raw[row, :length])
        notes.append([f"Blocks left out because they do not vary: {refused:,}."] * (refused > 0))
    saturates = _SATURATED if estimator is block_local_whittle else None
    advice = _arma_advice(x, length, estimator)
    notes = [own + more for own, more in zip(notes, advice, strict=True)]
    biased = [bool(each) and saturates is not None for each in advice]
    return estimates(x, function, H, settings, notes=notes, saturates=saturates, explained=biased)


def _arma_advice(x: Checked, length: int, estimator: Estimator) -> list[list[str]]:
    remedy = (
        f"Rooch, Zelo and Fried advise overlapping blocks of {_SHORTEST_CORRECTED} values or more, "
        "with hb.robust.arma_corrected as the estimator."
    )
    if getattr(estimator, "func", estimator) is arma_corrected:
        short = f"Blocks of {length} values are too short to fit ARMA terms in. {remedy}"
        return [[short] * (length < _SHORTEST_CORRECTED)] * len(x)
    return [
        [
            "The series has short-range dependence, which makes this estimate too "
            f"{'high' if bias > 0 else 'low'}. {remedy}"
        ]
        * (bias != 0)
        for bias in short_range_bias(x.values).tolist()
    ]


def _trimmed_mean(chunks: Iterable[Floats], trim: float) -> tuple[float, int]:
    """Also the number of NaNs left out. Only trimming needs all the values at once."""
    total, count, refused = 0.0, 0, 0
    for chunk in [np.concatenate(list(chunks))] if trim else chunks:
        valid = chunk[~np.isnan(chunk)]
        refused += len(chunk) - len(valid)
        if cut := int(trim * len(valid)):
            valid = np.sort(valid)[cut:-cut]
        total += valid.sum()
        count += len(valid)
    return total / count if count else math.nan, refused
