"""Gauges that run in summer only, so that half of the annual cycle is never seen."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import hurstbreak as hb

DAYS = pd.date_range("1990", "1999-12-31")
MONTHS = pd.date_range("1960", periods=600, freq="MS")


def season(times):
    return 10 + 5 * np.sin(2 * np.pi * np.asarray(times.day_of_year) / 365.25)


def summers(times, seed):
    values = pd.Series(season(times) + hb.simulate.fgn(len(times), 0.7, rng=seed), times)
    return values[(times.month >= 5) & (times.month <= 10)]


@pytest.mark.parametrize(("times", "steps"), [(DAYS, 300), (MONTHS, 10)], ids=["days", "months"])
def test_a_forecast_into_the_winter_is_wide_and_says_why(times, steps):
    ahead = hb.forecast(summers(times, 0), steps)
    (low, high), truth = ahead.interval(0.95), season(ahead.labels)
    assert ((low < truth) & (truth < high)).all()
    widths = high - low
    assert 3 * widths[widths.index.month == 7].max() < widths[widths.index.month == 2].min() < 25
    assert any("never saw the part of the annual cycle" in note for note in ahead.notes)


def test_the_winters_do_not_pass_for_a_change_in_memory():
    tests = [hb.memory_change_test(summers(DAYS, seed)) for seed in range(16)]
    assert stats.kstest([test.pvalue for test in tests], "uniform").pvalue > 0.001


def test_a_season_that_is_steep_where_it_is_high_is_not_taken_for_growth():
    records = [summers(MONTHS, seed) for seed in range(12)]
    assert sum(hb.analyze(x).input.in_logs for x in records) < 6  # by their steps alone, all are
    assert all(hb.analyze(np.exp(x / 3)).input.in_logs for x in records)


def test_a_series_with_no_noise_is_refused_by_its_cause():
    x = summers(MONTHS, 0)
    with pytest.raises(hb.InputError, match="given exactly by its regressors"):
        hb.analyze(x, exog=x)
    with pytest.raises(hb.InputError, match="an exact cycle"):
        hb.analyze((-1.0) ** np.arange(200))
