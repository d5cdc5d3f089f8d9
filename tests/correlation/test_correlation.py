import numpy as np
import pandas as pd
import pytest
from scipy import stats

import hurstbreak as hb
from hurstbreak.correlation.scales import Waves
from hurstbreak.correlation.shared_cycles import shared_periods
from hurstbreak.models.covariance import fgn_covariance
from tests.monte_carlo import assert_mean, assert_uniform
from tests.naive import links as naive


def pairs(n, H, count, seed=0):
    return hb.simulate.fgn(n, H, size=2 * count, rng=seed).reshape(2, count, n)


def season(n):
    return np.sin(np.arange(n) * np.pi / 6)


@pytest.fixture
def y(x):
    return 0.6 * x + 0.8 * hb.simulate.fgn(300, 0.7, rng=2)


def test_its_numbers_equal_their_naive_twins(x, y):
    test = hb.correlation_test(5 * x, 20 * y + 7, season="none", detrend=False, bandwidth=9)
    assert (test.pearson_r, test.classical_pvalue) == pytest.approx(
        tuple(stats.pearsonr(x, y)), rel=1e-6, abs=0
    )
    assert test.long_run_slope == pytest.approx(4 * naive.narrow_band_slope(x, y, 9))
    for row in test.by_scale.itertuples():
        assert (row.r, row.slope / 4) == pytest.approx(naive.band(x, y, row.shortest, row.longest))
    assert (test.by_scale.shortest.iloc[0], test.by_scale.longest.iloc[-1]) == (2, 600)
    # The noise is estimated, so the slope is only near that for the true one.
    told = 4 * naive.generalised_slope(x, y, fgn_covariance(300, 0.7))
    assert test.short_run_slope == pytest.approx(told, abs=np.ptp(test.slope_interval()) / 10)


def test_the_level_holds_where_pearsons_test_fails():
    kinds = [
        pairs(60, 0.95, 35),
        pairs(60, 0.5, 35, 1).cumsum(axis=2),
        pairs(60, 0.7, 35, 2) + 2 * season(60),
        pairs(60, 0.7, 35, 3) + np.linspace(0, 3, 60),
    ]
    tests = hb.correlation_test(*np.concatenate(kinds, axis=1))
    assert_uniform(tests.pvalue)
    assert np.mean(tests.classical_pvalue < 0.1) > 0.6
    for test in tests:
        low, high = test.interval(0.9)
        assert low < test.r < high
        assert (low > 0 or high < 0) == (test.pvalue < 0.1) or abs(test.pvalue - 0.1) < 0.005


def test_a_link_is_measured_beneath_seasons_and_trends():
    x, noise = pairs(240, 0.8, 20)
    shared = 3 * season(240) + np.linspace(0, 5, 240)
    tests = hb.correlation_test(x + shared, -0.6 * x + 0.8 * noise + 2 * shared)
    assert (tests.pearson_r > 0.7).all()
    assert (tests.pvalue < 0.001).all()
    for found in tests.r, tests.short_run_slope, tests.long_run_slope:
        assert_mean(found, -0.6)


def test_the_slope_grows_with_the_scale_where_the_response_is_slow():
    x, noise = pairs(2000, 0.5, 1)[:, 0]
    level = x.cumsum()
    test = hb.correlation_test(level, level - 0.5 * x + 0.2 * noise)
    assert test.long_run_slope == pytest.approx(1, abs=0.01)
    assert test.by_scale.slope.iloc[0] == pytest.approx(1 - np.pi / 4, abs=0.05)  # of cos²(λ/2)


def test_the_effective_n_is_the_one_that_the_spread_of_pearsons_r_implies():
    x, y = pairs(200, 0.9, 2000)
    squares = np.array([np.corrcoef(a, b)[0, 1] ** 2 for a, b in zip(x, y, strict=True)])
    variances = [1 / (199 * Waves.of(a, b).effective_share()) for a, b in zip(x, y, strict=True)]
    assert_mean(squares - variances, 0)
    with pytest.raises(AssertionError):
        assert_mean(squares, 1 / 199)


def test_a_weak_cycle_is_found_in_two_series_and_seldom_in_noise():
    x, y = pairs(240, 0.7, 200)
    found = [
        shared_periods(*pair)
        for pair in zip(x + 0.7 * season(240), y + 0.7 * season(240), strict=True)
    ]
    assert np.mean([bool(periods) and abs(periods[0] - 12) < 0.5 for periods in found]) > 0.8
    for noise in (x, y), (x, x + 0.1 * y), (x.cumsum(axis=1), y.cumsum(axis=1)):
        assert 0 < np.mean([bool(shared_periods(*pair)) for pair in zip(*noise, strict=True)]) < 0.1


def test_a_spread_that_both_share_widens_the_interval_by_what_it_costs():
    spread = np.exp(season(1200))
    x, y = pairs(1200, 0.5, 1)[:, 0]
    even, uneven = hb.correlation_test(x, y), hb.correlation_test(spread * x, spread * y)
    cost = np.sqrt(np.mean(spread**4)) / np.mean(spread**2)
    assert np.ptp(uneven.interval()) / np.ptp(even.interval()) == pytest.approx(cost, rel=0.15)
    assert "most variable at the same times" in uneven.notes[-1]


def test_series_are_matched_by_their_dates_and_fitted_around_gaps(x, y):
    months = pd.period_range("1980", periods=300, freq="M")
    rain = pd.Series(x, months, name="rain")
    flow = pd.Series(y, months.to_timestamp(how="end").normalize(), name="flow")
    test = hb.correlation_test(rain.iloc[:280], flow.iloc[::-1].iloc[:260])
    assert (test.n, test.names) == (240, ("rain", "flow"))
    assert test.r == pytest.approx(hb.correlation_test(x[40:280], y[40:280]).r, abs=1e-3)
    holed = flow.mask(np.arange(300) % 13 == 5)
    around = hb.correlation_test(rain, holed, missing="model")
    assert around.r == pytest.approx(hb.correlation_test(rain, holed.dropna()).r)
    assert (around.n, around.anomalies.y.isna().sum()) == (277, 23)
    assert around.interval()[0] < 0.6 < around.interval()[1]
    with pytest.raises(hb.InputError, match="y: The series has a missing value"):
        hb.correlation_test(rain, holed)


def test_what_cannot_be_tested_is_refused(x, y):
    early = np.arange(300) < 150
    for first, second, cause in [
        (np.where(early, x, np.nan), np.where(early, np.nan, y), "too little overlap"),
        (x, 3 - 2 * x, "exact linear function"),
        (np.arange(300.0), y, "x is an exact line"),
        (season(300), y, "^x.* exact"),
    ]:
        with pytest.raises(hb.InputError, match=cause):
            hb.correlation_test(first, second, missing="model")


def test_a_value_of_x_that_outweighs_the_rest_is_named(x, y):
    assert not any("One value" in note for note in hb.correlation_test(x, y).notes)
    spoiled = pd.Series(x, range(1700, 2000)).mask(np.arange(300) == 50, 40)
    assert "One value of x, at 1750" in " ".join(hb.correlation_test(spoiled, y).notes)
    assert hb.correlation_test(spoiled.mask(spoiled == 40), y, missing="model").pvalue < 0.001


def test_a_line_as_y_is_not_blamed_on_x(x):
    with pytest.raises(hb.InputError, match=r"y is an exact line\. To test x"):
        hb.correlation_test(x, np.arange(300))
