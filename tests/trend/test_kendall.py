import numpy as np
import pandas as pd
import pymannkendall
import pytest
from scipy import stats

import hurstbreak as hb
from hurstbreak.models.covariance import fgn_covariance
from hurstbreak.trend import TrendTest, hamed, mann_kendall
from hurstbreak.trend.pairs import PairSlopes, kendall_score
from hurstbreak.trend.score_variance import fgn_variance
from tests.monte_carlo import assert_rate_within, assert_uniform
from tests.naive import kendall as naive
from tests.naive.arfima import plain_maximum_likelihood

KINDS = {
    "noise": lambda rng, n: rng.standard_normal(n),
    "steep": lambda rng, n: 1e9 - 1e3 * np.arange(n) + rng.standard_normal(n),
    "wild": lambda rng, n: 1e-150 * rng.standard_cauchy(n) ** 3,
    "counts": lambda rng, n: rng.poisson(3, n) + np.arange(n) // 50.0,
    "mostly dry": lambda rng, n: rng.exponential(size=n) * (rng.random(n) < 0.2),
    "one spike": lambda rng, n: np.eye(1, n)[0],
}


@pytest.mark.parametrize("n", [21, 1100, 1103])
@pytest.mark.parametrize("kind", KINDS)
def test_the_score_and_the_slopes_equal_their_naive_twins(kind, n):
    rng = np.random.default_rng(0)
    x, times = KINDS[kind](rng, n), np.cumsum(rng.integers(1, 3, n)).astype(float)
    found, listed = PairSlopes(x, times), naive.slopes(x, times)
    assert kendall_score(x) == naive.score(x)
    assert found.median() == pytest.approx(np.median(listed), rel=1e-9, abs=0)
    for rank in np.linspace(0, len(listed) - 1, 9).astype(int).tolist():
        assert found.at(rank) == pytest.approx(listed[rank], rel=1e-9, abs=0)


@pytest.mark.parametrize("H", [0.001, 0.2, 0.5, 0.8, 0.999])
def test_the_variance_equals_its_naive_twin(H):
    for n in 5, 13, 20, 53:
        assert fgn_variance(n, H) == pytest.approx(naive.variance(n, H), rel=1e-4)


def test_the_variance_of_a_long_series_without_memory_is_kendalls():
    n = 100_000
    assert fgn_variance(n, 0.5) == pytest.approx(n * (n - 1) * (2 * n + 5) / 18, rel=1e-9)


@pytest.mark.parametrize("H", [0.2, 0.85])
def test_the_variance_is_that_of_simulated_scores(H):
    scores = np.array([kendall_score(x) for x in hb.simulate.fgn(400, H, size=4000, rng=0)])
    error = np.sqrt(2 / len(scores))
    assert np.mean(scores**2.0) == pytest.approx(fgn_variance(400, H), rel=3.5 * error)


def test_the_fit_of_H_equals_its_naive_twin(x):
    H, [mean] = plain_maximum_likelihood(x, np.ones((len(x), 1)), fgn_covariance, (0.1, 0.9))
    assert hamed.fit_with_mean(x) == pytest.approx((H, mean), abs=2e-5)


@pytest.mark.parametrize("n", [60, 1500])
def test_without_memory_it_is_scipys_classical_test(n):
    x = (hb.simulate.fgn(n, 0.5, rng=0) + np.arange(n) / n).round(1)
    test, kendall = mann_kendall(x, d=0), stats.kendalltau(np.arange(n), x)
    sen = stats.theilslopes(x, method="joint")
    assert (test.slope, test.intercept) == pytest.approx((sen.slope, sen.intercept))
    assert test.tau == pytest.approx(kendall.statistic)
    assert test.pvalue == pytest.approx(test.classical_pvalue)
    # SciPy makes no correction for continuity, and rounds the ranks of the limits.
    assert 2 * stats.norm.sf(abs(test.S) / test.variance**0.5) == pytest.approx(kendall.pvalue)
    width = sen.high_slope - sen.low_slope
    assert test.interval() == pytest.approx((sen.low_slope, sen.high_slope), abs=width / 100)


def read(real_data, name):
    return pd.read_csv(real_data / name).iloc[:, 1].to_numpy(float)


def test_values_from_mlehk(real_data):
    nile, warmth = (read(real_data, f"data/{name}.csv") for name in ("nile_min", "nhemi_temp"))
    assert hamed.fit_with_mean(nile)[1] == pytest.approx(1149.8807, abs=1e-4)
    for x, H in (nile, 0.831464), (warmth, 0.827218):
        assert hamed.fit_with_mean(x)[0] == pytest.approx(H, abs=1e-5)
        assert pytest.approx(H, abs=1e-4) == hb.estimators.maximum_likelihood(x).H


@pytest.mark.skipif(
    np.finfo(np.longdouble).nmant != 63,
    reason="nine pairs of years tie, and only R's 80-bit sums put them in R's order",
)
def test_values_from_mannkendallltp(real_data):
    flow = read(real_data, "series/r_Nile.csv")
    months = read(real_data, "data/nhemi_temp.csv").reshape(136, 12)
    warmth = months.astype(np.longdouble).mean(axis=1).astype(float)
    for x, S, slope, H, variance, pvalue in [
        (flow, -1387, -2.6, 0.722170, 734_305.8, 0.105786),
        (warmth, 4469, 0.00394995, 0.774928, 2_870_068, 0.0083558),
    ]:
        test = mann_kendall(x)
        assert (test.S, test.slope) == (S, pytest.approx(slope, rel=2e-6))
        assert pytest.approx(H, abs=2e-5) == test.H
        assert (test.variance, test.pvalue) == pytest.approx((variance, pvalue), rel=5e-4)
        assert fgn_variance(test.n, H) * hamed.bias_factor(test.n, H) == pytest.approx(
            variance, rel=1e-5
        )


def test_with_the_true_memory_the_level_holds_and_the_classical_test_fails():
    tests = [
        test
        for seed, H in enumerate((0.3, 0.5, 0.7, 0.85))
        for test in mann_kendall(np.exp(hb.simulate.fgn(80, H, size=250, rng=seed)), d=H - 0.5)
    ]
    assert_uniform([test.pvalue for test in tests], slack=0.1)
    with pytest.raises(AssertionError):
        assert_uniform([test.classical_pvalue for test in tests], slack=0.1)


def test_with_estimated_memory_the_interval_covers_and_agrees_with_the_test():
    rows = np.vstack([hb.simulate.fgn(100, H, size=400, rng=k) for k, H in enumerate((0.6, 0.8))])
    tests = mann_kendall(rows + 0.01 * np.arange(100))
    low, high = np.array([test.interval() for test in tests]).T
    assert_rate_within((low <= 0.01) & (high >= 0.01), 0.92, 0.967, nominal=0.95)
    assert np.mean(((low > 0) | (high < 0)) != (np.array(tests.pvalue) < 0.05)) < 0.005
    assert all((test.statistic > test.critical_value()) == (test.pvalue < 0.05) for test in tests)


def test_a_long_series_gets_its_memory_and_its_slope():
    n = 20_000
    test = mann_kendall(hb.simulate.fgn(n, 0.8, rng=0) + 3 * np.arange(n) / n)
    assert pytest.approx(0.8, abs=0.015) == test.H
    assert 0 < test.interval()[0] < 3 / n < test.interval()[1]


def test_an_estimator_sees_the_series_without_its_trend(x):
    flat, steep = (mann_kendall(x + b * np.arange(300), d=hb.estimators.whittle) for b in (0, 1))
    assert steep.d == pytest.approx(flat.d)
    assert steep.d == pytest.approx(0.2, abs=0.1)
    assert steep.settings == {"d": "whittle"}


def test_dates_give_the_order_the_spacing_and_the_rate():
    months = pd.date_range("1950", periods=600, freq="MS")
    series = pd.Series(np.arange(600) + hb.simulate.fgn(600, 0.6, rng=0), months)
    whole, backwards = mann_kendall(series), mann_kendall(series[::-1])
    holed = mann_kendall(series.drop(months[200:400]))
    assert isinstance(whole, TrendTest)
    assert (whole.unit, whole.notes, backwards.slope) == ("year", (), whole.slope)
    assert (whole.rate, holed.rate) == pytest.approx((12, 12), rel=1e-3)
    assert backwards.series.index.is_monotonic_increasing
    assert "sorted by date" in backwards.notes[0]
    assert "skips 200 time steps" in holed.notes[0]


def test_notes_name_a_walk_an_alternation_and_ties(x):
    assert "may be a walk" in mann_kendall(x.cumsum()).notes[0]
    assert "lower bound" in mann_kendall(np.tile([1, -1], 150)).notes[0]
    assert "ignores ties" in mann_kendall(np.maximum(x, 0.5)).notes[0]
    assert mann_kendall(x).notes == mann_kendall(np.maximum(x, 0.5), d=0.2).notes == ()


@pytest.mark.parametrize("d", [0.5, -0.5, 0.7, np.nan, True, "0.2", [0.2]])
def test_a_meaningless_d_is_refused(x, d):
    with pytest.raises(hb.InputError, match="d="):
        mann_kendall(x, d=d)


@pytest.mark.parametrize("n", [50, 1500])
def test_an_exact_line_has_no_memory_to_estimate(n):
    with pytest.raises(hb.InputError, match="exact line"):
        mann_kendall(7 + 0.1 * np.arange(n))
    assert mann_kendall(np.arange(n), d=0).pvalue > 0


@pytest.mark.parametrize("labels", ["dates", "years", "shuffled", "working days"])
def test_the_slope_is_against_the_real_times_when_they_are_uneven(labels):
    rng = np.random.default_rng(0)
    days = np.cumsum(np.concatenate([rng.integers(5, 30, 30), rng.integers(100, 300, 15)]))
    dates = pd.Timestamp("2001-01-01") + pd.to_timedelta(days, "D")
    if labels == "working days":
        dates += pd.offsets.BDay()
    years = np.asarray((dates - dates[0]).days / 365.25)
    series = pd.Series(
        25 * years + rng.standard_normal(45), 2001 + years if labels == "years" else dates
    )
    test = mann_kendall(series.sample(frac=1, random_state=0) if labels == "shuffled" else series)
    assert test.rate == pytest.approx(stats.theilslopes(series, years).slope)
    assert test.rate_interval()[0] < 25 < test.rate_interval()[1]
    assert any("uneven" in note for note in test.notes)


def test_a_repeated_date_among_uneven_ones_leaves_the_slope_sound():
    days = np.sort(np.append(np.arange(40) ** 2, 25))
    series = pd.Series(days + hb.simulate.fgn(41, 0.5, rng=0), pd.to_datetime(days, unit="D"))
    assert mann_kendall(series).rate == pytest.approx(365.25, rel=0.01)


def test_trading_days_are_even(x):
    test = mann_kendall(pd.Series(x, pd.bdate_range("2020", periods=300)))
    assert (test.slope, test.notes) == (mann_kendall(x).slope, ())


def test_the_classical_test_takes_ten_values(x):
    test, theirs = mann_kendall(x[:10], d=0), pymannkendall.original_test(x[:10])
    assert (test.S, test.pvalue, test.slope) == pytest.approx((theirs.s, theirs.p, theirs.slope))
    with pytest.raises(hb.InputError, match="Give d=0"):
        mann_kendall(x[:19])
    with pytest.raises(hb.InputError, match="at least 10"):
        mann_kendall(x[:9], d=0)


@pytest.mark.parametrize("written", ["%Y-%m-%d", "%Y%m%d", "objects"])
def test_the_rate_is_for_a_year_however_the_dates_are_written(written):
    days = np.random.default_rng(0).integers(5, 90, 80).cumsum()
    dates = pd.Timestamp("2000") + pd.to_timedelta(days, "D")
    x = pd.Series(days / 365.25 + hb.simulate.fgn(80, 0.5, rng=0), dates)
    test = mann_kendall(x.set_axis(dates.date if written == "objects" else dates.strftime(written)))
    assert (test.unit, test.rate) == ("year", pytest.approx(mann_kendall(x).rate))
