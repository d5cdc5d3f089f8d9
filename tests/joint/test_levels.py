"""Many shifts, bends and wandering levels, on small slices of benchmarks/levels.py."""

import numpy as np
import pandas as pd
import pytest

import hurstbreak as hb
from benchmarks import level_series as cases


def fits(make, reps):
    rng = np.random.default_rng(0)
    return [hb.estimate(make(rng)) for _ in range(reps)]


def test_a_moving_level_does_not_pass_for_long_memory():
    pairs = [(H, fit) for H, make in cases.MOVING.values() for fit in fits(make, 8)]
    assert np.mean([fit.interval()[0] <= H <= fit.interval()[1] for H, fit in pairs]) >= 0.87
    assert np.mean([fit.verdict == "long memory" for H, fit in pairs if H == 0.5]) <= 0.1
    assert np.sqrt(np.mean([(fit.H - H) ** 2 for H, fit in pairs])) < 0.12


@pytest.mark.parametrize("name", list(cases.ACCOUNTS)[:3])
def test_the_mean_gets_its_right_account(name):
    make, is_right = cases.ACCOUNTS[name]
    assert sum(map(is_right, fits(make, 6))) >= 4


@pytest.mark.parametrize("name", cases.SIGNALS)
def test_the_standard_signals_are_fitted_nearly_as_if_their_places_were_known(name):
    deviation, ends, levels = cases.SIGNALS[name]
    mean = np.repeat(levels, np.diff(ends, prepend=0))
    found = fits(lambda rng: mean + deviation * rng.standard_normal(len(mean)), 6)
    errors = [np.sum((fit.mean - mean) ** 2) / deviation**2 for fit in found]
    assert 1 < np.median(errors) / len(levels) < 6  # known places give 1, and PELT about 4


def test_shifts_too_small_to_date_are_a_wandering_level():
    rng = np.random.default_rng(0)
    level = np.cumsum(0.03 * rng.standard_normal(6000))
    fit = hb.estimate(level + rng.standard_normal(6000))
    assert (fit.level_wanders, fit.H) == (True, pytest.approx(0.5, abs=0.05))
    assert "noise around it" in fit.notes[0]
    assert np.std(fit.mean - level) < 0.25 * np.std(level)


def test_the_probabilities_are_those_of_one_posterior():
    x = pd.Series(
        hb.simulate.add_shifts(hb.simulate.fgn(600, 0.6, rng=0), at=250, by=2),
        pd.period_range("1950-01", periods=600, freq="M"),
    )
    fit = hb.estimate(x)
    [shift], chances = fit.shifts, fit.mean_probabilities
    assert list(chances) == ["constant", "trend", "shifts", "trend and shifts", "wandering level"]
    assert sum(chances.values()) == pytest.approx(1)
    assert fit.shift_probability.index.equals(fit.series.index)
    first, last = shift.interval(0.99)
    assert 0.9 < shift.probability <= chances["shifts"] + chances["trend and shifts"] + 1e-9
    assert fit.shift_probability.iloc[first : last + 1].sum() == pytest.approx(1, abs=0.1)
    assert (shift.label, shift.time) == (x.index[shift.location], shift.label.start_time)
    assert hb.estimate(x - 2 * (np.arange(600) >= 250)).mean_probabilities["constant"] > 0.5


def test_a_step_that_a_trend_also_fits_is_reported_or_offered():
    make, is_right = cases.ACCOUNTS["A step of 1.2 in 100 values: reported, or the rival"]
    found = fits(make, 40)
    assert sum(map(is_right, found)) >= 30
    assert all("Possibly: Shift" in repr(fit) for fit in found if fit.possible_shifts)
    assert any(fit.trend and fit.possible_shifts for fit in found)


def test_a_step_with_no_noise_is_placed_and_has_no_h():
    fit = hb.estimate(np.r_[np.zeros(100), np.full(100, 2.5)])
    assert [(shift.location, shift.size) for shift in fit.shifts] == [(100, 2.5)]
    assert (np.isnan(fit.H), fit.to_dict()["H"], "nan" in repr(fit)) == (True, None, False)


def test_exact_levels_with_gaps_give_their_shifts_and_no_others():
    x = np.repeat([0.0, 1, 22, 3], [200, 100, 6, 50])
    x[np.r_[20:60, 190:200, 299]] = np.nan
    fit = hb.estimate(x, missing="model")
    assert [(s.label, s.size) for s in fit.shifts] == [(200, 1), (300, 21), (306, -19)]
    assert (fit.shift_probability.sum(), fit.mean_probabilities["shifts"]) == (3, 1)


def test_bends_are_dated_and_sized():
    time = np.arange(2000)
    line = np.interp(time, [0, 400, 800, 1200, 1600, 2000], [0, 12, 0, 12, 0, 12])
    bends = hb.estimate(line + hb.simulate.fgn(2000, 0.6, rng=0)).bends
    assert [bend.size for bend in bends] == pytest.approx([-0.06, 0.06] * 2, rel=0.1)
    for bend, true in zip(bends, (400, 800, 1200, 1600), strict=True):
        low, high = bend.interval(0.999)
        assert true - 50 < low <= true <= high < true + 50


def test_a_rounded_slow_series_is_not_cut_into_its_runs():
    fit = hb.estimate(np.floor(cases.ar(np.random.default_rng(0), 2500, 0.97) / 2.5))
    assert len(fit.shifts) <= 1


def test_the_study_of_moving_levels_tells_a_good_estimator_from_a_poor_one():
    good = hb.study.moving_levels(reps=6, longest=2000)
    poor = hb.study.moving_levels(hb.estimators.whittle, reps=6, longest=2000)
    assert poor.coverage["All"] < 0.4 < 0.85 < good.coverage["All"]


def test_evenly_spaced_shifts_are_not_taken_for_a_filter():
    rng = np.random.default_rng(0)
    fit = hb.estimate(rng.standard_normal(4000) + np.repeat(5 * rng.standard_normal(40), 100))
    assert 32 <= len(fit.shifts) <= 41
    assert pytest.approx(0.5, abs=0.05) == fit.H


def test_many_regimes_are_found_in_counts():
    rates = np.repeat(np.resize([0.2, 6], 24), np.random.default_rng(0).integers(25, 60, 24))
    assert 21 <= len(hb.estimate(np.random.default_rng(1).poisson(rates)).shifts) <= 26


def test_a_shift_in_a_gap_is_said_to_lie_anywhere_in_it():
    x = hb.simulate.fgn(360, 0.5, rng=0) + 3 * (np.arange(360) >= 180)
    x[160:200] = np.nan
    assert "dated 200 follows a gap" in " ".join(hb.estimate(x, missing="model").notes)
