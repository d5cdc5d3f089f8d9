"""Forecasts and synthetic records from the joint fit."""

import pickle

import numpy as np
import pandas as pd
import pytest

import hurstbreak as hb
from tests.monte_carlo import assert_rate_within

MONTHS = pd.date_range("1960", periods=600, freq="MS")
SEASON = np.sin(MONTHS.month.to_numpy() * np.pi / 6)


def noise(n, H=0.7, rng=0):
    return hb.simulate.fgn(n, H, rng=rng)


def within(ahead, truth, level=0.99):
    low, high = ahead.interval(level)
    return bool(np.all((low < truth) & (truth < high)))


def width(ahead):
    return np.diff(ahead.interval(), axis=0)[0]


@pytest.fixture(scope="module")
def river():
    return pd.Series(np.exp(3 + SEASON + (0.4 + 0.15 * SEASON) * noise(600, 0.8)), MONTHS)


def test_the_mean_of_the_next_third_is_covered_only_if_paths_keep_the_memory():
    rng, hits = np.random.default_rng(0), []
    draws = [noise(160, H, rng) for H in (0.6, 0.75, 0.9) for _ in range(75)]
    for x in [*draws, *hb.simulate.arfima(160, 0.35, size=75, rng=rng)]:
        paths = hb.forecast(x[:120], 40).paths(200, rng)
        means = paths.mean(axis=1), rng.permuted(paths, axis=0).mean(axis=1)
        low, high = np.quantile(means, [0.1, 0.9], axis=1)
        hits.append((low < x[120:].mean()) & (x[120:].mean() < high))
    kept, shuffled = np.transpose(hits)
    assert_rate_within(kept, 0.73, 0.87, nominal=0.8)
    with pytest.raises(AssertionError):
        assert_rate_within(shuffled, 0.73, 0.87, nominal=0.8)


@pytest.mark.parametrize("at", [200, 385])
def test_after_a_shift_it_starts_from_the_new_level_and_allows_for_more(at):
    calm = noise(400, 0.6)
    ahead = hb.forecast(calm + 8 * (np.arange(400) >= at), 200)
    assert np.abs(ahead.mean - 8).max() < 1
    assert width(ahead)[0] < 5
    assert width(ahead)[-1] > 3 * width(hb.forecast(calm, 200))[-1]


@pytest.mark.parametrize("missing", [0, 0.3])
def test_a_river_keeps_its_seasons_its_dates_and_its_sign(river, missing):
    past = river[:-12].mask(np.random.default_rng(0).random(588) < missing)
    past.iloc[-1] = river.iloc[-13]
    for ahead in hb.forecast(past, 12), hb.estimate(past, missing="auto").forecast(12):
        assert ahead.labels.equals(MONTHS[-12:])
        assert np.corrcoef(np.log(ahead.quantile(0.5)), SEASON[-12:])[0, 1] > 0.95
        assert (ahead.mean > ahead.quantile(0.5)).all()
        assert ahead.paths(2000, 0).min() > 0
        assert within(ahead, river[-12:], 0.999)
        pd.testing.assert_series_equal(ahead.history, past.dropna(), check_freq=False)


def test_growth_is_forecast_in_logs_and_a_fall_never_crosses_zero():
    growth = np.exp(np.arange(210) / 40 + noise(210) / 10)
    ahead = hb.forecast(growth[:200], 10)
    assert ahead.transform == "log"
    assert within(ahead, growth[200:], 0.999)
    from_fit = hb.estimate(growth[:200], transform="log").forecast(10)
    np.testing.assert_allclose(from_fit.to_frame(), ahead.to_frame(), 1e-6)
    fall = np.linspace(30, 3, 200) + noise(200) / 2
    assert hb.forecast(growth[:200], 10, transform="none").transform is None
    assert hb.forecast(fall, 100, transform=None).quantile(0.001).min() > 0
    assert hb.forecast(fall - 10, 100).mean.iloc[-1] == pytest.approx(-20.5, abs=2)


def test_cycles_of_any_period_go_on():
    wave = 3 * np.sin(np.arange(430) / 2.7)
    assert np.abs(hb.forecast(wave[:400] + noise(400) / 3, 30).mean - wave[400:]).max() < 0.5
    fixed = np.tile([0.0, 5, 1, -2, 3], 22)
    ahead = hb.forecast(fixed[:103] + noise(103) / 5, 7, season=5)
    np.testing.assert_allclose(ahead.mean, fixed[103:], atol=0.4)


def test_a_season_and_a_spread_that_drift_are_taken_as_they_are_now():
    rng = np.random.default_rng(0)
    seasons = (rng.standard_normal((50, 12)).cumsum(axis=0) / 2).ravel() + 8 * SEASON
    x = pd.Series(seasons + rng.standard_normal(600) / 2, MONTHS)
    usual = x[:-12].to_numpy().reshape(-1, 12).mean(axis=0)
    assert np.std(hb.forecast(x[:-12], 12).mean - x[-12:]) < 0.7 * np.std(usual - x[-12:])
    calming = noise(600) * np.linspace(3, 0.5, 600)
    assert hb.forecast(calming, 1).stderr.iloc[0] < 0.7 * calming.std()


def test_regressors_and_breaks_are_carried_forward():
    rng = np.random.default_rng(0)
    exog = pd.DataFrame({"rain": 500 + 50 * SEASON + rng.normal(0, 30, 600)}, MONTHS)
    exog["heat"] = noise(600, rng=1)
    truth = 0.1 * exog.rain - 3 * exog.heat + 4 * (MONTHS.year >= 1990) + 2 * SEASON
    x = (truth + noise(600, 0.6) / 4)[:-6]
    ahead = hb.forecast(x, 6, exog=exog, future_exog=exog[["heat", "rain"]], breaks="1990")
    np.testing.assert_allclose(ahead.mean, truth[-6:], atol=0.4)
    fit = hb.estimate(x, exog=exog, breaks="1990")
    np.testing.assert_allclose(
        fit.forecast(6, exog=exog[-6:].to_numpy()).mean, truth[-6:], atol=0.4
    )
    assert np.std(fit.simulate(rng=0) - truth[:-6]) < 0.4
    with pytest.raises(hb.InputError, match="regressors are known for only 594"):
        fit.simulate(700)


def test_counts_stay_counts_and_a_dry_season_stays_dry():
    rates = np.maximum(3 * SEASON + 1, 0) * np.exp(noise(600) / 3)
    counts = pd.Series(np.random.default_rng(0).poisson(rates), MONTHS)
    fit = hb.estimate(counts)
    for drawn in fit.forecast(600).paths(30, 0), fit.simulate(size=30, rng=0):
        assert (drawn % 1 == 0).all()
        assert drawn.min() == drawn[:, rates == 0].max() == 0
        assert drawn.mean() == pytest.approx(counts.mean(), rel=0.15)


def test_a_wild_last_value_is_neither_trusted_nor_ignored():
    walk = noise(300, 0.5).cumsum()
    ahead = hb.forecast(np.r_[walk, walk[-1] + 30], 1)
    assert within(ahead, walk[-1])
    assert within(ahead, walk[-1] + 30)


def test_a_forecast_follows_the_units_and_survives_pickling(x):
    ahead = hb.forecast(x, 5)
    for unit in 1e-150, 1e150:
        np.testing.assert_allclose(
            hb.forecast(unit * x, 5).to_frame() / unit, ahead.to_frame(), 1e-4
        )
    again = pickle.loads(pickle.dumps(hb.estimate(x))).forecast(5)
    assert pickle.loads(pickle.dumps(again)) == ahead
    np.testing.assert_array_equal(again.paths(3, rng=1), ahead.paths(3, rng=1))
    assert hb.forecast(np.array([x, -x]), 5)[0] == ahead


def test_what_a_fit_keeps_does_not_grow_with_the_record():
    assert len(pickle.dumps(hb.estimate(noise(20_000))._outlook)) < 10_000


def test_an_analysis_forecasts_with_the_seasons_that_its_series_lacks(river):
    analysis = hb.analyze(river, transform=None)
    assert analysis.estimate.forecast(12).mean.equals(hb.estimate(river).forecast(12).mean)


def assert_like(flow, records):
    months = flow.index.month
    means = pd.Series(records.mean(axis=0)).groupby(months).mean()
    assert records.min() > 0
    np.testing.assert_allclose(means, flow.groupby(months).mean(), 0.15)
    assert records.std() == pytest.approx(flow.std(), rel=0.15)


def test_synthetic_flows_are_like_the_record(river):
    fit = hb.estimate(river)
    assert_like(river, fit.simulate(size=100, rng=0))
    assert_like(river, fit.simulate(6000, rng=0).reshape(10, 600))
    assert fit.simulate(7, rng=0).shape == (7,)


@pytest.mark.parametrize("name", ["lees_ferry_monthly", "nile_aswan_monthly"])
def test_synthetic_flows_are_like_real_rivers(real_data, name):
    flow = hb.read_series(real_data / "documented" / f"{name}.csv")
    assert_like(flow, hb.estimate(flow).simulate(size=100, rng=0))


@pytest.mark.parametrize(("H", "shape"), [(0.3, np.asarray), (0.85, np.asarray), (0.75, np.exp)])
def test_long_synthetic_records_give_back_the_fitted_H(H, shape):
    fit = hb.estimate(shape(noise(1000, H)))
    assert np.median(hb.estimate(fit.simulate(12_000, 5, rng=0)).H) == pytest.approx(
        fit.H, abs=0.04
    )


def test_a_shift_keeps_its_share_of_a_synthetic_record():
    fit = hb.estimate(noise(400, 0.6) + 6 * (np.arange(400) >= 100))
    assert [shift.location for shift in hb.estimate(fit.simulate(1200, rng=0)).shifts] == [300]


def test_bad_requests_name_their_cause(x):
    fit, other = hb.estimate(x), noise(300, rng=5)
    ahead, dated = fit.forecast(3), pd.Series(x, pd.date_range("1700", periods=300, freq="YS"))
    for steps in 0, -1, 2.5, "3", None, True, np.nan:
        with pytest.raises(hb.InputError, match=r"steps=.*whole number"):
            hb.forecast(x, steps)
    for call, cause in [
        (lambda: fit.forecast(10**12), "too much memory.*100,000"),
        (lambda: ahead.paths(10**9), "too much memory"),
        (lambda: fit.simulate(size=10**7), "too much memory"),
        (lambda: fit.simulate(0), "n=0"),
        (lambda: ahead.quantile(1), "q=1"),
        (lambda: hb.forecast(dated, 9000), "last date"),
        (lambda: hb.forecast(x, 3, exog=other), "3 times to be forecast as future_exog"),
        (lambda: hb.forecast(x, 3, exog=other, future_exog=[1, 2]), "future_exog has 2 rows"),
        (lambda: hb.forecast(x, 2, exog=other, future_exog=[1, np.nan]), "missing value at 301"),
        (lambda: hb.estimate(x, exog=other).forecast(3), "give their values as exog="),
        (lambda: fit.forecast(1, exog=[1]), "fitted without"),
        (lambda: hb.forecast(x, 3, transform="log"), "positive values"),
        (lambda: hb.forecast(x, 3, transform="abs"), "transform="),
    ]:
        with pytest.raises(hb.InputError, match=cause):
            call()


def test_a_forecast_that_is_bent_away_from_zero_says_so():
    falling = 130 - 0.5 * np.arange(240) + noise(240, 0.5)
    assert not hb.forecast(falling, 3).notes
    assert "bent to stay above 0" in hb.forecast(falling, 60).notes[0]
    free = hb.forecast(falling - falling.mean(), 60)
    assert not free.notes
    assert free.mean.iloc[-1] + falling.mean() == pytest.approx(-19.5, abs=1)


@pytest.mark.parametrize("index", [MONTHS[:140], None, pd.bdate_range("2000", periods=140)])
def test_the_fan_chart_draws_no_line_across_a_long_gap(index):
    x = pd.Series(noise(140), index)
    x.iloc[[20, *range(60, 80)]] = np.nan
    lines = hb.plot(hb.forecast(x, 5)).axes[0].lines
    assert [len(each.get_xdata()) for each in lines] == [59, 60, 5]


@pytest.mark.parametrize("seed", range(8))
def test_one_great_flood_does_not_blow_up_the_mean(seed):
    x = np.random.default_rng(seed).gamma(2, size=300)
    x[100] = 200
    ahead = hb.forecast(x, 12)
    # The truth lies between a flood that never comes again and one that comes as often.
    assert 0.8 * 2 < ahead.mean.iloc[-1] < 1.2 * x.mean()
    assert ahead.stderr.iloc[-1] < 3 * x.std()
