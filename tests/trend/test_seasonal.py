import numpy as np
import pandas as pd
import pymannkendall
import pytest

import hurstbreak as hb
from hurstbreak.models.covariance import fractional_covariance
from hurstbreak.trend import seasonal_kendall
from tests.monte_carlo import assert_rate_within
from tests.naive import kendall as naive


def monthly(n, H=0.6, rise=0.0, rng=0):
    time = np.arange(n)
    values = hb.simulate.fgn(n, H, rng=rng) + 3 * np.sin(time * np.pi / 6) + rise * time / 12
    return pd.Series(values, pd.date_range("1950-03", periods=n, freq="MS"))


@pytest.mark.parametrize("kind", ["plain", "ties", "gaps"])
def test_without_memory_it_is_pymannkendalls(kind):
    x = monthly(187, rise=0.03)
    x = {"plain": x, "ties": x.round(), "gaps": x.mask(np.arange(187) % 7 == 3)}[kind]
    theirs = pymannkendall.seasonal_test(x.to_numpy(), period=12)
    dated = seasonal_kendall(x.dropna(), d=0)
    for test in dated, seasonal_kendall(x.to_numpy(), season=12, d=0, missing="model"):
        found = test.S, test.variance, test.statistic, test.pvalue, 12 * test.slope
        assert found == pytest.approx(
            (theirs.s, theirs.var_s, abs(theirs.z), theirs.p, theirs.slope)
        )
        assert test.classical_pvalue == test.pvalue
        assert kind == "ties" or test.tau == pytest.approx(theirs.Tau)
    assert (dated.rate, dated.unit) == (pytest.approx(theirs.slope), "year")


@pytest.mark.parametrize(("n", "period"), [(50, 12), (2203, 4)])
def test_the_score_and_the_slope_equal_their_naive_twins(n, period):
    x = np.round(
        hb.simulate.fgn(n, 0.7, rng=0) + 1e6 * (np.arange(n) % period) + np.arange(n) / n, 2
    )
    test, (S, slopes) = seasonal_kendall(x, season=period), naive.seasonal(x, period)
    assert (test.S, test.slope) == (S, pytest.approx(np.median(slopes), rel=1e-6))


@pytest.mark.parametrize("d", [-0.2, 0.2, 0.45])
@pytest.mark.parametrize(("n", "period"), [(48, 12), (180, 12), (80, 4)])
def test_the_variance_is_near_its_naive_twin(n, period, d):
    x = pd.Series(hb.simulate.fgn(n, 0.7, rng=0)).mask(np.arange(n) % 11 == 5)
    exact = naive.seasonal_variance(
        x.dropna().index.to_numpy(), period, fractional_covariance(n, d)
    )
    ratio = seasonal_kendall(x, season=period, d=d, missing="model").variance / exact
    assert ratio == pytest.approx(1, abs=0.05 if d > 0 else 0.07)  # negative terms cancel


def test_the_level_holds_under_strong_memory_where_the_textbook_test_fails():
    rows = hb.simulate.fgn(120, 0.9, size=800, rng=0) + 3 * np.sin(np.arange(120) * np.pi / 6)
    tests = seasonal_kendall(rows, season=12)
    assert_rate_within(tests.pvalue < 0.05, 0.033, 0.075, nominal=0.05)
    assert np.mean(tests.classical_pvalue < 0.05) > 0.4
    low, high = np.array([test.interval() for test in tests]).T
    assert np.mean(((low > 0) | (high < 0)) != (tests.pvalue < 0.05)) < 0.01


def test_a_trend_is_found_and_not_taken_for_memory():
    test = seasonal_kendall(monthly(360, rise=0.1))
    assert test.pvalue < 0.001
    assert test.rate_interval()[0] < 0.1 < test.rate_interval()[1]
    assert pytest.approx(0.6, abs=0.1) == test.H


def test_the_seasons_come_from_the_dates_or_else_from_the_values():
    x = monthly(240, rise=0.1)
    test = seasonal_kendall(x)
    for same in x[::-1], x.to_period("M"), x.to_numpy():
        assert seasonal_kendall(same).pvalue == test.pvalue
    periods = [seasonal_kendall(each).settings["period"] for each in (x, x[::3], x[::12])]
    assert periods == [12, 4, 1]
    assert "give season=12" in seasonal_kendall(hb.simulate.fgn(100, 0.5, rng=0)).notes[0]
    assert seasonal_kendall(x, season="none", d=0).S == hb.trend.mann_kendall(x, d=0).S


def test_days_and_irregular_samples_give_monthly_medians():
    days = pd.date_range("2000", "2011-12-31")
    x = pd.Series(hb.simulate.fgn(len(days), 0.6, rng=0) + np.arange(len(days)) / 365.25, days)
    for series in x, x.sample(150, random_state=0):
        test = seasonal_kendall(series)
        assert test.S == seasonal_kendall(series.resample("MS").median().dropna()).S
        assert test.rate == pytest.approx(1, abs=0.1)
        assert "median" in test.notes[-1]


def test_what_cannot_be_tested_is_refused():
    with pytest.raises(hb.InputError, match="no two different values"):
        seasonal_kendall(np.tile(np.arange(12.0), 5), season=12)
    with pytest.raises(hb.InputError, match="season=12"):
        seasonal_kendall(monthly(20), season=12)


def sampled(days):
    years = days / 365.25
    values = years + 3 * np.sin(2 * np.pi * years) + hb.simulate.fgn(len(days), 0.5, rng=0) / 2
    return pd.Series(values, pd.Timestamp("2000") + pd.to_timedelta(days, "D"))


def test_uneven_decimal_years_have_the_seasons_of_their_dates():
    x = sampled(np.random.default_rng(0).integers(3, 60, 120).cumsum())
    decimal = x.index.year + (x.index.day_of_year - 0.5) / (365 + x.index.is_leap_year)
    test, dated = seasonal_kendall(x.set_axis(decimal)), seasonal_kendall(x)
    assert (test.S, test.rate) == (dated.S, dated.rate)
    assert test.rate == pytest.approx(1, abs=0.1)


def test_a_count_of_values_that_is_not_the_calendars_gets_a_note():
    assert "or 12 days" in seasonal_kendall(sampled(np.arange(800)), season=12, d=0).notes[0]
    uneven = sampled(np.random.default_rng(0).integers(3, 60, 120).cumsum())
    assert "uneven" in seasonal_kendall(uneven, season=12, d=0).notes[0]
    months = monthly(120)
    for x in months, months.drop(months.index[30:50]):
        assert not seasonal_kendall(x, season=12, d=0).notes
    trading = months.set_axis(pd.bdate_range("2000", periods=120))
    assert not seasonal_kendall(trading, season=5, d=0).notes
