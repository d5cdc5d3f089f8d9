import numpy as np
import pandas as pd
import pytest

import hurstbreak as hb
from benchmarks import hard_series as hard
from tests.monte_carlo import assert_rate_within


@pytest.fixture(scope="module")
def nulls():
    rng = np.random.default_rng(0)
    makers = [make for name, (rise, make) in hard.TRENDS.items() if not rise and "10,0" not in name]
    return [make(rng) for make in makers for _ in range(60)]


def test_it_holds_its_level_and_is_not_far_below_it(nulls):
    pvalues = np.array([hb.trend_test(x).pvalue for x in nulls])
    assert np.mean(pvalues < 0.05) <= 0.06
    assert_rate_within(pvalues < 0.2, 0.11, 0.2, nominal=0.155)
    for wrong in 0.5, 2:
        with pytest.raises(AssertionError):
            assert_rate_within(wrong * pvalues < 0.2, 0.11, 0.2, nominal=0.155)


def test_the_interval_for_the_mean_covers(nulls):
    levels = [hb.mean_interval(x) for x in nulls]
    errors = np.array([level.mean / (np.diff(level.interval(0.8))[0] / 2) for level in levels])
    assert np.mean([level.interval()[0] <= 0 <= level.interval()[1] for level in levels]) >= 0.9
    assert_rate_within(np.abs(errors) <= 1, 0.75, 0.86, nominal=0.8)
    with pytest.raises(AssertionError):
        assert_rate_within(np.abs(errors) <= 0.5, 0.75, 0.86, nominal=0.8)


def test_it_finds_a_rise_of_two_in_a_hundred_values():
    rows = hb.simulate.fgn(100, 0.7, size=200, rng=0) + 2 * hard.time(100)
    assert np.mean(hb.trend_test(rows).pvalue < 0.05) >= 0.53  # 0.62, less 2.5 standard errors


def test_the_rate_is_for_each_year_whatever_is_missing():
    series = hard.dated(0.1 * hb.simulate.fgn(600, 0.6, rng=0) + np.arange(600) / 12, "MS")
    for given in series, series.drop(series.index[100:300]):
        test = hb.trend_test(given)
        assert (test.unit, test.rate) == ("year", pytest.approx(1, rel=0.01))
        assert test.intercept == pytest.approx(0, abs=0.15)
        assert test.rate == hb.analyze(given).trend.rate


def test_the_interval_reaches_zero_at_the_level_of_the_pvalue(nile):
    test = hb.trend_test(nile)
    assert test.interval(1 - test.pvalue)[0] == pytest.approx(0, abs=1e-6)
    assert (test.statistic > test.critical_value()) == (test.pvalue < 0.05)


@pytest.mark.parametrize(
    ("name", "slope", "error"),
    [("nile_min", 0.076432, 0.095220), ("nhemi_temp", 3.20409e-4, 1.0524e-4)],
)
def test_it_agrees_with_hector(real_data, name, slope, error):
    """Hector plugs in one d. Here the doubt about d widens the interval."""
    x = pd.read_csv(real_data / f"data/{name}.csv").iloc[:, -1].to_numpy()
    test = hb.trend_test(x, season="none")
    assert test.slope == pytest.approx(slope, abs=0.3 * error)
    assert 0.7 < np.diff(test.interval())[0] / (2 * 1.96 * error) < 1.6


def test_a_known_break_is_no_trend_and_an_unknown_one_gets_a_note():
    x = hard.plus(hb.simulate.fgn(500, 0.6, rng=0), (250, 500, 5))
    assert "The level shifts at 250" in hb.trend_test(x).notes[0]
    assert hb.trend_test(x, breaks=[250]).pvalue > 0.05
    assert "one mean does not describe" in hb.mean_interval(x).notes[0]


def test_a_wandering_level_has_no_one_mean():
    noise, steps = np.random.default_rng(0).standard_normal((2, 12, 2000))
    rows = [x for x in noise + 0.04 * steps.cumsum(axis=1) if hb.estimate(x).level_wanders]
    assert rows
    assert all("one mean does not describe" in hb.mean_interval(x).notes[0] for x in rows)


def test_independent_values_are_each_worth_about_one():
    worth = hb.mean_interval(hb.simulate.fgn(2000, 0.5, size=20, rng=0)).effective_n
    assert 0.7 < np.median(worth) / 2000 < 1.3


@pytest.mark.parametrize(
    "make",
    [
        lambda e: np.maximum(e + 2 - 4 * hard.time(480), 0),
        lambda e: np.exp(e / 2 + 2 * hard.time(480)),
    ],
    ids=["drying up", "growing by a factor"],
)
def test_a_trend_that_scales_the_noise_is_found(make):
    rows = make(hb.simulate.fgn(480, 0.5, size=20, rng=0))
    tests = hb.trend_test(rows)
    assert np.sum(tests.pvalue < 0.05) >= 18
    assert np.median(tests.slope) == pytest.approx(np.polyfit(range(480), rows.mean(0), 1)[0], 0.2)
