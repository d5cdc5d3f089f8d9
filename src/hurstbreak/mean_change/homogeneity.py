"""The homogeneity tests of hydrology and climatology, with p-values that allow for memory."""

from __future__ import annotations

import functools
import math
from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, ndtri

from hurstbreak.core.batch import Batch, name_of
from hurstbreak.core.results import ChangeTest
from hurstbreak.core.series import Checked
from hurstbreak.core.text import counted, format_pvalue
from hurstbreak.core.types import SeriesLike
from hurstbreak.execution.calls import one_or_many, run
from hurstbreak.joint import cycle_notes
from hurstbreak.mean_change import paths
from hurstbreak.mean_change.runner import Memory, memory_for, separating_cut
from hurstbreak.nulls.simulation import Statistic, null_distribution
from hurstbreak.nulls.unknown_memory import MemoryPosterior, memory_about, prepivoted, slow_share
from hurstbreak.numerics.distribution import Distribution
from hurstbreak.numerics.ranks import mid_ranks
from hurstbreak.numerics.types import Floats

_MIN_LENGTH = 10  # the shortest series in the stored tables
_NEAR_AN_END = 3  # values; so few may be outliers, and no new level
_PATHS = {"pettitt": paths.pettitt_path, "snht": paths.snht_path, "buishand": paths.range_path}
_PETTITT_SCORES = np.linspace(-4, 37, 2051)  # to the smallest tail that a float holds


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class HomogeneityTest(ChangeTest):
    """The result of `pettitt`, `snht` or `buishand`.

    It also has all that a `ChangeTest` has. Its `statistic` is the textbook one, whatever the
    memory. Unless `d` was given, it is the mean of those that the p-value is averaged over.

    Attributes
    ----------
    classical_pvalue : float
        The p-value of the textbook test, which takes the values to be independent.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> x = hb.simulate.fgn(100, H=0.9, rng=1)
    >>> test = hb.mean_change.pettitt(x)
    >>> test.classical_pvalue == hb.mean_change.pettitt(x, d=0).pvalue
    True
    """

    classical_pvalue: float

    def _lines(self) -> list[str]:
        classical = f"For independent values, {format_pvalue(self.classical_pvalue)}"
        return super()._lines() + [classical] * (self.pvalue != self.classical_pvalue)


@one_or_many
def pettitt(x: SeriesLike, *, d: Memory = None) -> HomogeneityTest | Batch[HomogeneityTest]:
    """Test for one shift by Pettitt's rank statistic, allowing for long memory.

    The statistic K is the largest size, over all cuts, of the sum of the signs of the differences
    between the values before the cut and those after it.

    Parameters
    ----------
    x : array_like
        A series of at least 10 values, with no seasons. A 2-D array or a table holds several.
    d : float or callable, optional
        The memory, H - 1/2, or an estimator of it, to be taken as known. `d=0` gives the textbook
        test. By default the p-value is averaged over the memories that the series may have.

    Returns
    -------
    HomogeneityTest or Batch
        A `ChangeTest`, with the textbook p-value beside its own. Several series give a `Batch`.

    References
    ----------
    Pettitt (1979). A non-parametric approach to the change-point problem. Applied Statistics 28,
    126-135.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> test = hb.mean_change.pettitt(hb.datasets.nile())
    >>> round(test.statistic, 2), test.classical_pvalue < 0.001, test.pvalue < 0.01
    (45001.0, True, False)
    """
    return run(_test_each, x, _MIN_LENGTH, "pettitt", d)


@one_or_many
def snht(x: SeriesLike, *, d: Memory = None) -> HomogeneityTest | Batch[HomogeneityTest]:
    """Test for one shift by the standard normal homogeneity test, allowing for long memory.

    With a and b the means of the standardised values before and after a cut at k, the statistic
    T is the largest of k a² + (n - k) b². It is the most alert of the three tests near the ends
    of a record, and the most easily misled by skewed values.

    Parameters
    ----------
    x : array_like
        A series of at least 10 values, with no seasons. A 2-D array or a table holds several.
    d : float or callable, optional
        The memory, H - 1/2, or an estimator of it, to be taken as known. `d=0` gives the textbook
        test. By default the p-value is averaged over the memories that the series may have.

    Returns
    -------
    HomogeneityTest or Batch
        A `ChangeTest`, with the textbook p-value beside its own. Several series give a `Batch`.

    References
    ----------
    Alexandersson (1986). A homogeneity test applied to precipitation data. Journal of Climatology
    6, 661-675.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> test = hb.mean_change.snht(hb.datasets.nile())
    >>> round(test.statistic, 2), test.classical_pvalue < 0.001, test.pvalue < 0.01
    (77.17, True, False)
    """
    return run(_test_each, x, _MIN_LENGTH, "snht", d)


@one_or_many
def buishand(x: SeriesLike, *, d: Memory = None) -> HomogeneityTest | Batch[HomogeneityTest]:
    """Test for a shift by Buishand's range, allowing for long memory.

    The statistic, R / sqrt(n), is the range of the running sum of the standardised values over
    the root of their number. The shift is placed where that sum is farthest from 0.

    Parameters
    ----------
    x : array_like
        A series of at least 10 values, with no seasons. A 2-D array or a table holds several.
    d : float or callable, optional
        The memory, H - 1/2, or an estimator of it, to be taken as known. `d=0` gives the textbook
        test. By default the p-value is averaged over the memories that the series may have.

    Returns
    -------
    HomogeneityTest or Batch
        A `ChangeTest`, with the textbook p-value beside its own. Several series give a `Batch`.

    References
    ----------
    Buishand (1982). Some methods for testing the homogeneity of rainfall records. Journal of
    Hydrology 58, 11-27.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> test = hb.mean_change.buishand(hb.datasets.nile())
    >>> round(test.statistic, 2), test.classical_pvalue < 0.001, test.pvalue < 0.01
    (4.66, True, False)
    """
    return run(_test_each, x, _MIN_LENGTH, "buishand", d)


def _test_each(x: Checked, name: str, d: Memory) -> list[HomogeneityTest]:
    settings: dict[str, object] = {"d": name_of(d) if callable(d) else d}
    if d is None:
        return [_test(one, name, None, settings, ()) for one in x]
    memories, notes = memory_for(x, d)
    return [
        _test(one, name, memory, settings, note)
        for one, memory, note in zip(x, memories.tolist(), notes, strict=True)
    ]


def _test(
    x: Checked, name: str, d: float | None, settings: dict[str, object], notes: tuple[str, ...]
) -> HomogeneityTest:
    n, on_ranks, cuts = x.n, name == "pettitt", np.arange(1, x.n)
    path = _PATHS[name](x.raw if on_ranks else x.values)[0]
    statistic, location = float(path.max()), int(path.argmax()) + 1
    memory = _memory_about_shift(x.values[0], location) if d is None else MemoryPosterior.known(d)
    classical = _pettitt_approximation(n) if on_ranks else _null(name, n, 0.0)
    null = classical if d == 0 else memory.mixture(functools.partial(_null, name, n))
    if d is None:
        null = prepivoted(null, MIXTURE_SCORES[name], n)
    if on_ranks and d != 0:  # ties narrow the ranks, which the textbook test ignores
        null = null.scaled(float(mid_ranks(x.raw[0]).std()) / math.sqrt((n * n - 1) / 12))
        location = separating_cut(x.values[0], cuts) or location
    return HomogeneityTest(
        method=name,
        hypothesis="the mean is constant",
        statistic=statistic,
        pvalue=null.tail(statistic),
        d=memory.mean,
        n=n,
        settings=dict(settings),
        notes=(
            *notes,
            *(memory.notes if d is None else ()),
            *_end_notes(location, n),
            *cycle_notes(x.values[0]),
        ),
        location=location,
        label=x.label(location),
        before=float(x.raw[0, :location].mean()),
        after=float(x.raw[0, location:].mean()),
        path=path,
        cuts=cuts,
        classical_pvalue=classical.tail(statistic),
        _null=null,
        _index=x.index,
    )


def _memory_about_shift(x: Floats, location: int) -> MemoryPosterior:
    residuals = np.concatenate([part - part.mean() for part in np.split(x, [location])])
    return memory_about(residuals, (np.arange(len(x)) >= location).astype(float))


def _end_notes(location: int, n: int) -> list[str]:
    if (fewest := min(location, n - location)) > _NEAR_AN_END:
        return []
    return [
        f"The likeliest change leaves only {counted(fewest, 'value')} on one side, so it may be "
        "an outlier and no new level."
    ]


def _unit(name: str, n: int, d: float) -> float:
    """How the statistic grows with n and d. The tables hold what is left, which has a limit."""
    share = slow_share(n, d)
    if name == "snht":  # under negative memory its peak is at an end, and does not shrink
        return max(share, 1.0)
    return math.sqrt(share * (n**3 + n**2 if name == "pettitt" else 1))


def _in_units(x: Floats, d: Floats, *, name: str) -> Floats:
    return _PATHS[name](x) / _unit(name, x.shape[1], float(d[0, 0]))


def _mixture_scores(x: Floats, _d: Floats, *, name: str) -> Floats:
    """The normal score of each row's p-value before it is prepivoted."""
    scores = []
    for row, path in zip(x, _PATHS[name](x), strict=True):
        memory = _memory_about_shift(row, int(path.argmax()) + 1)
        scores.append(
            -ndtri(memory.mixture(functools.partial(_null, name, len(row))).tail(path.max()))
        )
    return np.array(scores)[:, None]


STATISTICS = {name: Statistic(_in_units, (("name", name),), name) for name in _PATHS}
MIXTURE_SCORES = {
    name: Statistic(_mixture_scores, (("name", name),), f"{name}_mixture", "fgn") for name in _PATHS
}


@functools.lru_cache(maxsize=512)
def _null(name: str, n: int, d: float) -> Distribution:
    return null_distribution(STATISTICS[name], n, d).scaled(_unit(name, n, d))


@functools.lru_cache(maxsize=8)
def _pettitt_approximation(n: int) -> Distribution:
    """p = 2 exp(-6K² / (n³ + n²))."""
    exponents = math.log(2) - log_ndtr(-_PETTITT_SCORES)
    return Distribution(np.sqrt(exponents * (n**3 + n**2) / 6), _PETTITT_SCORES)
