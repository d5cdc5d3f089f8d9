"""Calibration, the test of H = 1/2 and rolling windows, which take any estimator."""

import numpy as np
import pandas as pd
import pytest

import hurstbreak as hb
from tests.monte_carlo import assert_mean, assert_rate, covers

SLOW = ("maximum_likelihood", "exact_local_whittle")


def lag_one(x):
    """A user's estimator, and a badly biased one."""
    return hb.Estimate(H=np.corrcoef(x[1:], x[:-1])[0, 1], n=len(x))


ESTIMATORS = [getattr(hb.estimators, name) for name in hb.estimators.__all__ if name not in SLOW]


@pytest.mark.parametrize("estimator", [*ESTIMATORS, lag_one])
def test_calibration_removes_bias_and_covers(estimator):
    for H in 0.35, 0.8:
        results = hb.calibrated(hb.simulate.fgn(600, H, size=200, rng=0), estimator)
        assert_mean(results.H, H, slack=0.02)
        assert_rate(covers(results, H), at_least=0.93)


def test_an_estimator_without_a_formula_simulates_its_interval(x):
    result = hb.estimators.dfa(x)
    assert result.stderr is None
    assert result.interval() == pytest.approx(hb.calibrated(x, hb.estimators.dfa).interval())


@pytest.mark.parametrize("alternative", ["two-sided", "greater", "less"])
def test_the_long_memory_test_holds_its_size(alternative):
    white = hb.simulate.fgn(300, 0.5, size=1000, rng=0)
    tests = hb.long_memory_test(
        white, estimator=hb.estimators.rescaled_range, alternative=alternative
    )
    assert_rate(tests.pvalue < 0.05, at_least=0.045, at_most=0.055)


def test_the_long_memory_test_has_a_direction(nile):
    assert 0 < hb.long_memory_test(nile).pvalue < 0.01
    assert hb.long_memory_test(nile, alternative="less").pvalue > 0.99


def test_rolling_keeps_the_dates_and_marks_constant_windows(x):
    series = pd.Series(np.append(x, np.zeros(100)), pd.date_range("2001", periods=400))
    result = hb.rolling(series, 100, estimator=lag_one, step=50)
    assert result.H[series.index[149]] == pytest.approx(lag_one(x[50:150]).H)
    assert result.H.isna().tolist() == [False] * 6 + [True]
    assert "did not vary" in result.notes[0]


def test_a_function_that_is_no_estimator_is_told_what_to_return(x):
    with pytest.raises(hb.InputError, match=r"hb\.Estimate"):
        hb.calibrated(x, np.mean)
