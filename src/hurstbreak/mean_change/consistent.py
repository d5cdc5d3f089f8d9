"""The published tests for a shift that divide by a consistent estimate of the variance."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from hurstbreak.core.batch import Batch
from hurstbreak.core.options import bandwidth_for, flag
from hurstbreak.core.results import ChangeTest
from hurstbreak.core.series import Checked
from hurstbreak.core.types import Bandwidth, Seed, SeriesLike
from hurstbreak.estimators.local import local_whittle
from hurstbreak.execution.calls import one_or_many, run
from hurstbreak.mean_change import paths
from hurstbreak.mean_change.named import statistic_for
from hurstbreak.mean_change.runner import DEFAULT_TRIM, MIN_TEST_LENGTH, Memory, run_test
from hurstbreak.nulls.simulation import LONGEST_SIMULATED, Statistic


@one_or_many
def cusum(
    x: SeriesLike,
    *,
    d: Memory = None,
    bandwidth: Bandwidth = None,
    trim: float = DEFAULT_TRIM,
    rng: Seed = None,
) -> ChangeTest | Batch[ChangeTest]:
    """Test for one shift in the mean by the CUSUM over the MAC long-run variance.

    MAC stands for memory and autocorrelation consistent.

    Parameters
    ----------
    x : array_like
        A noise, such as returns or anomalies. A 2-D array or a table holds several.
    d : float or callable, optional
        The memory, H - 1/2, or an estimator of it. By default `local_whittle`.
    bandwidth : int or callable, optional
        The number of frequencies in the variance, or a function of n that gives it. By default
        n^0.65.
    trim : float, default 0.15
        The share of the series at each end in which no shift is sought.
    rng : int or numpy.random.Generator, optional
        Seeds the p-value where settings other than the defaults have it simulated.

    Returns
    -------
    ChangeTest or Batch
        The p-value, the likeliest place of the shift, and the means on its two sides. Several
        series give a `Batch`.

    References
    ----------
    Wenger, K., Leschinski, C. and Sibbertsen, P. (2017). Change-in-mean tests in long-memory time
    series: a review of recent developments. Section 2.2.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> x = hb.simulate.add_shifts(hb.simulate.fgn(500, H=0.6, rng=0), at=200, by=2)
    >>> test = hb.mean_change.cusum(x, d=0.1)
    >>> test.pvalue < 0.05, test.location
    (True, 199)
    """
    return run(_cusum, x, MIN_TEST_LENGTH, d, bandwidth, trim, rng)


def _cusum(x: Checked, d: Memory, bandwidth: Bandwidth, trim: float, rng: Seed) -> list[ChangeTest]:
    statistic, settings = _with_bandwidth("cusum", x.n, bandwidth, trim)
    tests = run_test(x, "cusum", statistic, d, rng, settings, unit=_per_mac_deviation)
    return _with_estimator_advice(tests, d)


@one_or_many
def sup_wald(
    x: SeriesLike,
    *,
    d: Memory = None,
    bandwidth: Bandwidth = None,
    trim: float = DEFAULT_TRIM,
    rng: Seed = None,
) -> ChangeTest | Batch[ChangeTest]:
    """Test for one shift in the mean by the sup-Wald statistic over the MAC variance.

    Parameters
    ----------
    x : array_like
        A noise, such as returns or anomalies. A 2-D array or a table holds several.
    d : float or callable, optional
        The memory, H - 1/2, or an estimator of it. By default `local_whittle`.
    bandwidth : int or callable, optional
        The number of frequencies in the variance, or a function of n that gives it. By default
        n^0.65.
    trim : float, default 0.15
        The share of the series at each end in which no shift is sought.
    rng : int or numpy.random.Generator, optional
        Seeds the p-value where settings other than the defaults have it simulated.

    Returns
    -------
    ChangeTest or Batch
        The p-value, the likeliest place of the shift, and the means on its two sides. Several
        series give a `Batch`.

    References
    ----------
    Wenger, K., Leschinski, C. and Sibbertsen, P. (2017). Change-in-mean tests in long-memory time
    series: a review of recent developments. Section 2.4.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> x = hb.simulate.add_shifts(hb.simulate.fgn(500, H=0.6, rng=0), at=200, by=2)
    >>> test = hb.mean_change.sup_wald(x, d=0.1)
    >>> test.pvalue < 0.05, test.location
    (True, 199)
    """
    return run(_sup_wald, x, MIN_TEST_LENGTH, d, bandwidth, trim, rng)


def _sup_wald(
    x: Checked, d: Memory, bandwidth: Bandwidth, trim: float, rng: Seed
) -> list[ChangeTest]:
    statistic, settings = _with_bandwidth("sup_wald", x.n, bandwidth, trim)
    tests = run_test(x, "sup_wald", statistic, d, rng, settings, unit=_per_mac_variance)
    return _with_estimator_advice(tests, d)


@one_or_many
def wilcoxon(
    x: SeriesLike,
    *,
    d: Memory = None,
    bandwidth: Bandwidth = None,
    trim: float = DEFAULT_TRIM,
    standardize: bool = True,
    rng: Seed = None,
) -> ChangeTest | Batch[ChangeTest]:
    """Test for one shift in the mean by the CUSUM of the mid-ranks.

    Parameters
    ----------
    x : array_like
        A noise, such as returns or anomalies. A 2-D array or a table holds several.
    d : float or callable, optional
        The memory, H - 1/2, or an estimator of it. By default `local_whittle`.
    bandwidth : int or callable, optional
        The number of frequencies in the variance, or a function of n that gives it. By default
        n^0.65.
    trim : float, default 0.15
        The share of the series at each end in which no shift is sought.
    standardize : bool, default True
        Divide by the ranks' MAC variance. False gives the printed form, which takes the scale as 1
        and can reject nearly every true null.
    rng : int or numpy.random.Generator, optional
        Seeds the p-value where settings other than the defaults have it simulated.

    Returns
    -------
    ChangeTest or Batch
        The p-value, the likeliest place of the shift, and the means on its two sides. Several
        series give a `Batch`.

    References
    ----------
    Wenger, K., Leschinski, C. and Sibbertsen, P. (2017). Change-in-mean tests in long-memory time
    series: a review of recent developments. Section 2.3.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> x = hb.simulate.add_shifts(hb.simulate.fgn(500, H=0.6, rng=0), at=200, by=2)
    >>> test = hb.mean_change.wilcoxon(x, d=0.1)
    >>> test.pvalue < 0.05, test.location
    (True, 199)
    """
    return run(_wilcoxon, x, MIN_TEST_LENGTH, d, bandwidth, trim, standardize, rng)


def _wilcoxon(
    x: Checked, d: Memory, bandwidth: Bandwidth, trim: float, standardize: bool, rng: Seed
) -> list[ChangeTest]:
    statistic, settings = _with_bandwidth("wilcoxon", x.n, bandwidth, trim)
    if flag("standardize", standardize):
        tests = run_test(
            x, "wilcoxon", statistic, d, rng, settings, on_ranks=True, unit=_per_mac_deviation
        )
    else:
        printed = Statistic(paths.printed_wilcoxon_path, (("trim", trim),))
        limit = Statistic(paths.printed_wilcoxon_limit, printed.settings, model="fgn")
        settings = {"trim": trim, "standardize": False}
        tests = run_test(x, "wilcoxon", printed, d, rng, settings, on_ranks=True, null_of=limit)
    note = (
        "The Wilcoxon test is derived for d > 0, and here d is negative. Wenger, Leschinski and "
        "Sibbertsen advise sn_wilcoxon or fixed_b."
    )
    return [replace(test, notes=(*test.notes, note)) if test.d < 0 else test for test in tests]


@one_or_many
def differenced_cusum(
    x: SeriesLike,
    *,
    d: Memory = None,
    bandwidth: Bandwidth = None,
    trim: float = DEFAULT_TRIM,
    rng: Seed = None,
) -> ChangeTest | Batch[ChangeTest]:
    """Test for one shift in the mean by the CUSUM of (1 - L)^d x.

    The variance is the differenced series' spectrum at its lowest frequencies.

    Parameters
    ----------
    x : array_like
        A noise, such as returns or anomalies. A 2-D array or a table holds several.
    d : float or callable, optional
        The memory, H - 1/2, or an estimator of it. By default `local_whittle`.
    bandwidth : int or callable, optional
        The number of frequencies in the variance, or a function of n that gives it. By default
        n^0.65.
    trim : float, default 0.15
        The share of the series at each end in which no shift is sought.
    rng : int or numpy.random.Generator, optional
        Seeds the p-value where settings other than the defaults have it simulated.

    Returns
    -------
    ChangeTest or Batch
        The p-value, the likeliest place of the shift, and the means on its two sides. Several
        series give a `Batch`.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> x = hb.simulate.add_shifts(hb.simulate.fgn(500, H=0.6, rng=0), at=200, by=2)
    >>> test = hb.mean_change.differenced_cusum(x, d=0.1)
    >>> test.pvalue < 0.05, test.location
    (True, 198)
    """
    return run(_differenced_cusum, x, MIN_TEST_LENGTH, d, bandwidth, trim, rng)


def _differenced_cusum(
    x: Checked, d: Memory, bandwidth: Bandwidth, trim: float, rng: Seed
) -> list[ChangeTest]:
    statistic, settings = _with_bandwidth("differenced_cusum", x.n, bandwidth, trim)
    return run_test(x, "differenced_cusum", statistic, d, rng, settings)


def _with_estimator_advice(tests: list[ChangeTest], d: Memory) -> list[ChangeTest]:
    if not callable(d) or getattr(d, "func", d) is local_whittle:
        return tests
    note = (
        "Wenger, Leschinski and Sibbertsen advise this test only with plain local Whittle as the "
        "estimator of d: with one that withstands shifts, it rejects too often. Leave d out, or "
        "use fixed_b or sn_wilcoxon."
    )
    return [replace(test, notes=(*test.notes, note)) for test in tests]


def _with_bandwidth(
    name: str, n: int, bandwidth: Bandwidth, trim: float
) -> tuple[Statistic, dict[str, Any]]:
    default = paths.default_bandwidth(n)
    m = bandwidth_for(bandwidth, n, default)
    statistic = statistic_for(name, trim, bandwidth=None if m == default else m)
    if m != default and n > LONGEST_SIMULATED:
        statistic = replace(statistic, when_simulated=(("bandwidth", _shortened(m, n)),))
    return statistic, {"trim": trim, "bandwidth": m}


def _shortened(m: int, n: int) -> int:
    """The bandwidth that acts on the longest simulated series as m does on n values.

    A narrow band matters through its noise, so it keeps its count. A wide one matters through the
    spectrum's curvature, so it keeps its share of the frequencies.
    """
    return max(min(m, paths.default_bandwidth(LONGEST_SIMULATED)), m * LONGEST_SIMULATED // n)


def _per_mac_variance(d: float) -> float:
    return 1 / paths.mac_factor(d)


def _per_mac_deviation(d: float) -> float:
    return float(_per_mac_variance(d) ** 0.5)
