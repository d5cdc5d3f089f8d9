"""The three recommended tests for a change, on slices of benchmarks/hard_cases.py."""

import numpy as np
import pytest

import hurstbreak as hb
from benchmarks import hard_series as hard
from tests.monte_carlo import assert_rate_within, assert_uniform

TESTS = {"mean": "mean_change", "spread": "variance_change", "memory": "memory_change"}


def pvalues_of(cases, reps):
    rng, found = np.random.default_rng(0), {}
    for case, (names, make) in cases.items():
        analyses = [hb.analyze(make(rng), kind="noise") for _ in range(reps)]
        for name in names:
            tests = (getattr(analysis, TESTS[name]) for analysis in analyses)
            found[name, case] = np.array([test.pvalue for test in tests if test])
    return found


@pytest.fixture(scope="module")
def nulls():
    return pvalues_of(hard.NULLS, 60)


def pooled(found, name):
    return np.concatenate([pvalues for (test, _), pvalues in found.items() if test == name])


def test_no_hard_case_is_rejected_often(nulls):
    # A true 0.075 gives over 11 of 60 once in 700.
    assert [key for key, pvalues in nulls.items() if np.sum(pvalues < 0.05) > 11] == []


@pytest.mark.parametrize("name", TESTS)
def test_the_level_holds_over_all_the_hard_cases(nulls, name):
    # A true 0.035 gives under 0.02 once in 500.
    assert 0.02 <= np.mean(pooled(nulls, name) < 0.05) <= 0.06


def test_the_memory_tests_pvalues_are_uniform(nulls):
    assert_uniform(pooled(nulls, "memory"), slack=0.25)
    with pytest.raises(AssertionError):
        assert_uniform(np.minimum(2 * pooled(nulls, "memory"), 1), slack=0.25)


def test_the_mean_test_uses_its_level_under_strong_memory():
    pvalues = hb.mean_change_test(hb.simulate.arfima(250, 0.45, size=400, rng=0)).pvalue
    assert_rate_within(pvalues < 0.1, 0.067, 0.15, nominal=0.1)
    with pytest.raises(AssertionError):
        assert_rate_within(2 * pvalues < 0.1, 0.067, 0.15, nominal=0.1)


def test_power_is_kept():
    cases = {name: case for name, case in hard.ALTERNATIVES.items() if case[0][0] in TESTS}
    found = {key: np.mean(p < 0.05) for key, p in pvalues_of(cases, 40).items()}
    assert found["memory", "H from 0.6 to 0.85"] >= 0.85
    assert found["spread", "Spread times 1.5, n = 1,500"] >= 0.85
    assert found["mean", "A shift of 1"] >= 0.7
    # True powers of 0.7 and 0.95 give less once in 150.
    assert found["spread", "Spread halved, n = 100"] >= 21 / 40
    assert found["mean", "Counts, rate from 0.1 to 0.5, n = 600"] >= 34 / 40


@pytest.mark.parametrize("n", [1500, 100_000])
def test_a_change_in_spread_is_dated_and_sized_beside_a_shift(n):
    x = hard.dated(10 * hard.spread(hb.simulate.fgn(n, 0.7, rng=0), 3), "h")
    x.iloc[n // 4 :] += 100
    test = hb.variance_change_test(x)
    assert (test.pvalue < 0.01, abs(test.location - n // 2) < 15) == (True, True)
    assert test.label == x.index[test.location]
    assert (test.before, test.after) == pytest.approx((10, 30), rel=0.1)


def test_a_change_in_the_short_range_alone_is_called_that():
    rng = np.random.default_rng(0)
    rows = [np.concatenate([hard.ar(rng, 2000, 0.1), hard.ar(rng, 2000, 0.7)]) for _ in range(20)]
    tests = hb.memory_change_test(rows)
    assert np.sum(tests.pvalue < 0.05) <= 4
    assert sum(abs((test.short_range_label or 0) - 2000) < 200 for test in tests) >= 15


def test_one_huge_shift_survives_a_survey_of_300():
    x = np.random.default_rng(0).standard_normal(200)
    test = hb.mean_change_test(hard.plus(x, (100, 200, 20)))
    assert 0 < 300 * test.pvalue < 0.001


def test_a_drift_is_found_under_clustered_volatility():
    rng = np.random.default_rng(0)
    drifting, still = (
        hb.trend_test([np.log(hard.price(rng, 2000, drift).to_numpy()) for _ in range(30)]).pvalue
        for drift in (0.0012, 0)
    )
    assert np.sum(drifting < 0.05) >= 25
    assert np.sum(still < 0.05) <= 5
