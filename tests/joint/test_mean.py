"""Shifts, excursions, trends, cycles, outliers and known effects."""

import numpy as np
import pandas as pd
import pytest

import hurstbreak as hb
from benchmarks import hard_series as hard
from hurstbreak.joint.mean.lines import _inverse_level, find_lines
from hurstbreak.study import Scenario
from tests.monte_carlo import assert_mean, assert_rate_within, draws


@pytest.mark.parametrize("name", [name for name in hard.MEANS if name != "Plus 2 t, n = 100"])
def test_hard_means_get_their_right_answer(name):
    (make, is_right), rng = hard.MEANS[name], np.random.default_rng(0)
    assert sum(is_right(hb.analyze(make(rng))) for _ in range(8)) >= 6


def test_no_shift_is_the_usual_answer_when_there_is_none():
    scenarios = Scenario(H=0.5), Scenario(H=0.9), Scenario(process="arfima", ar=0.5)
    fits = [fit for scenario in scenarios for fit in hb.estimate(draws(scenario, 70))]
    assert np.mean([bool(fit.shifts or fit.pulses or fit.cycles) for fit in fits]) <= 0.05


def test_three_shifts_are_found_with_honest_intervals():
    results = hb.estimate(draws(Scenario(shift=2, shift_at=(0.25, 0.5, 0.75)), 100))
    three = [result.shifts for result in results if len(result.shifts) == 3]
    pairs = [pair for shifts in three for pair in zip(shifts, (250, 500, 750), strict=True)]
    assert len(three) >= 88
    assert np.mean([abs(shift.location - true) <= 15 for shift, true in pairs]) >= 0.97
    assert np.mean([s.interval()[0] <= true <= s.interval()[1] for s, true in pairs]) >= 0.92
    assert_mean([shift.size for shift, _ in pairs], 2, slack=0.05)


@pytest.mark.parametrize(("count", "size"), [(1, 1e6), (20, 50), (30, 10)])
def test_plain_steps_are_all_placed_exactly(count, size):
    at = [1000 * (k + 1) // (count + 1) for k in range(count)]
    x = hb.simulate.add_shifts(
        hb.simulate.fgn(1000, 0.7, rng=0), at=at, by=size * (-1.0) ** np.arange(count)
    )
    result = hb.estimate(pd.Series(x, index=np.arange(1000, 2000)))
    assert [(s.location, s.label) for s in result.shifts] == [(k, 1000 + k) for k in at]
    assert result.interval(0.999)[0] < 0.7 < result.interval(0.999)[1]


def test_outliers_are_counted_and_change_little():
    x = hb.simulate.fgn(1000, 0.8, rng=0)
    spoilt = hb.estimate(np.where(np.arange(1000) % 200 == 77, 1e4, x))
    assert pytest.approx(hb.estimate(x).H, abs=0.01) == spoilt.H
    assert (spoilt.shifts, spoilt.outliers) == ((), (77, 277, 477, 677, 877))
    assert "5 isolated outliers" in spoilt.notes[0]


def test_a_bend_gives_the_rate_on_each_side_in_the_users_units():
    years = np.arange(1820, 2020)
    series = pd.Series(
        10 * hb.simulate.fgn(200, 0.6, rng=0) + 2.0 * np.maximum(years - 1970, 0), years
    )
    fit = hb.estimate(series)
    _, early, late = fit.rates
    assert (fit.trend_shape, late.unit, abs(late.start - 1970) < 8) == ("bent", "year", True)
    assert early.interval()[0] < 0 < early.interval()[1]
    assert late.interval(0.99)[0] < 2 < late.interval(0.99)[1]


def test_several_cycles_of_any_period_are_found_and_sized():
    x = hb.simulate.fgn(3000, 0.7, rng=0) + 2 * hard.wave(3000, 7.3) + 3 * hard.wave(3000, 131.7)
    fit = hb.estimate(x)
    found = sorted((cycle.period, cycle.amplitude) for cycle in fit.cycles)
    np.testing.assert_allclose(found, [(7.3, 2), (131.7, 3)], 0.08)
    assert (fit.series - fit.mean).std() == pytest.approx(1, abs=0.1)
    assert hb.estimate(x, season="none").cycles == ()


def test_a_season_in_the_spread_is_allowed_for():
    rows = hb.simulate.fgn(1200, 0.75, size=20, rng=0) * np.exp(hard.wave(1200, 12))
    assert_mean([hb.estimate(hard.dated(row, "MS")).H for row in rows], 0.75, slack=0.01)


def test_regressors_and_breaks_get_honest_intervals():
    rng, inside = np.random.default_rng(0), []
    for row in hb.simulate.fgn(300, 0.75, size=200, rng=rng):
        rainfall = 50 + 20 * hb.simulate.fgn(300, 0.6, rng=rng)
        x = row + 0.03 * rainfall - 1.5 * (np.arange(300) >= 120)
        effects = hb.estimate(x, exog=rainfall, breaks=[120]).effects
        for effect, size in zip(effects, (0.03, -1.5), strict=True):
            inside.append(effect.interval(0.9)[0] <= size <= effect.interval(0.9)[1])
    assert_rate_within(inside, 0.85, 0.933, nominal=0.9)


def test_regressors_and_breaks_line_up_by_date():
    rainfall = hard.dated(hb.simulate.fgn(400, 0.5, rng=1), "MS").rename("rain")
    flow = (2 * rainfall + hb.simulate.fgn(400, 0.7, rng=0) + 5 * (rainfall.index >= "1935")).iloc[
        24:
    ]
    rain, dam = hb.estimate(flow.drop(flow.index[50:60]), exog=rainfall, breaks="1935").effects
    assert (rain.name, dam.name, dam.location) == ("rain", "the break at 1935-01-01", 146)
    assert (rain.size, dam.size) == pytest.approx((2, 5), rel=0.15)
    with pytest.raises(hb.InputError, match=r"'rain' has no usable value at 1922-01-01"):
        hb.estimate(flow, exog=rainfall.iloc[30:])
    with pytest.raises(hb.InputError, match="repeats another"):
        hb.estimate(flow, breaks=["1935", "1935-01-01"])


def test_a_shift_after_a_hole_keeps_its_date_and_counts_only_values():
    series = hard.dated(hard.plus(hb.simulate.fgn(1000, 0.7, rng=0), (700, 1000, 6)))
    for given, missing in (
        (series.drop(series.index[200:400]), None),
        (series.mask(np.arange(1000) // 200 == 1), "model"),
    ):
        [shift] = hb.estimate(given, missing=missing).shifts
        assert (shift.location, shift.label) == (500, series.index[700])


def test_there_is_no_small_cap_on_the_number_of_shifts():
    rng = np.random.default_rng(17)
    level = np.repeat(np.cumsum(rng.choice([-8, 8], 121)), rng.integers(10, 30, 121))
    fit = hb.estimate(level + rng.standard_normal(len(level)))
    assert {s.location for s in fit.shifts} >= set(np.flatnonzero(np.diff(level)) + 1)
    assert (len(fit.shifts) < 125, fit.H) == (True, pytest.approx(0.5, abs=0.1))


def test_overdifferenced_noise_has_no_shifts():
    fits = hb.estimate(np.diff(hb.simulate.fgn(1001, 0.5, size=20, rng=0)))
    assert sum(bool(fit.shifts) for fit in fits) <= 2
    assert "differenced once too often" in fits[0].notes[0]


def test_a_hump_turns_at_its_peak():
    x = -16 * (hard.time(140) - 0.5) ** 2 + hb.simulate.fgn(140, 0.5, rng=0)
    _, early, late = hb.estimate(x).rates
    assert (early.rate > 0 > late.rate, abs(late.start - 70) < 12) == (True, True)


@pytest.mark.parametrize("days", [600, 730])
def test_the_dates_name_a_season_that_repeats_only_once(days):
    x = hard.dated(10 * hard.wave(days, 365.25) + 2 * hb.simulate.fgn(days, 0.5, rng=0))
    assert [cycle.name for cycle in hb.estimate(x).cycles] == ["the annual cycle"]
    assert "too short to tell an annual cycle" in hb.estimate(x[:400]).notes[0]


def test_a_regressor_must_keep_the_series_pace_but_not_its_day_of_the_month():
    daily = hard.dated(hb.simulate.fgn(3653, 0.7, rng=0))
    flow = 2 * daily.resample("MS").mean() + 0.1 * hb.simulate.fgn(120, 0.5, rng=1)
    [rain] = hb.estimate(flow, exog={"rain": daily.resample("ME").mean()}).effects
    assert (rain.name, rain.size) == ("rain", pytest.approx(2, rel=0.05))
    with pytest.raises(hb.InputError, match=r"1 day apart.*Average or sum"):
        hb.estimate(flow, exog=daily)


def test_methods_that_ignore_cycles_say_so():
    x = 10 * hard.wave(600, 12) + hb.simulate.fgn(600, 0.6, rng=0)
    for result in hb.arfima.fit(x, p=0, q=0), hb.trend.mann_kendall(x):
        assert "cycle of about 12" in " ".join(result.notes)


@pytest.mark.parametrize("seed", range(6, 15))
def test_a_shift_in_a_skewed_river_has_the_size_of_the_change_in_level(seed):
    days = pd.date_range("1990", "2019-12-31")
    noise = hb.simulate.arfima(len(days), d=0, ar=0.95, rng=seed)
    season = 0.8 * np.sin(2 * np.pi * days.day_of_year / 365.25)
    flow = pd.Series(np.exp(3 + season + 0.6 * noise / noise.std()), days)
    flow["2005":] /= 2
    [shift] = hb.estimate(flow).shifts
    change = flow.iloc[shift.location :].mean() - flow.iloc[: shift.location].mean()
    assert shift.size == pytest.approx(change, rel=0.1)


@pytest.mark.parametrize("n", [2000, 2001])
def test_an_alternation_that_fades_is_not_found_again_and_again(n):
    t = np.arange(n)
    x = hb.simulate.fgn(n, 0.6, rng=0) + (-1.0) ** t * np.where(t < 0.75 * n, 0.3, 6)
    frequencies = [line.frequency for line in find_lines(x, None)[0]]
    assert frequencies.count(0.5) == 1


def test_the_level_of_the_periodogram_ignores_the_rounding_error_at_frequency_zero():
    power = np.random.default_rng(0).exponential(size=500)
    exact, rounded = (_inverse_level(np.r_[first, power]) for first in (0, 1e-26))
    np.testing.assert_array_equal(exact, rounded)
    assert 0.2 < exact[0] < 5
