"""Stray times are set aside, and uneven times are put on a grid."""

import numpy as np
import pandas as pd
import pytest

import hurstbreak as hb
from hurstbreak.timeline.axis import placed_in_time

START, DECADE = pd.Timestamp("2000-01-01"), pd.Timedelta(days=3652.5)


def dense_then_sparse(rng, n=400):
    """Shares of the span, five times sparser in its second half."""
    return np.sort(np.r_[rng.uniform(0, 0.5, 5 * n // 6), rng.uniform(0.5, 1, n - 5 * n // 6)])


def placed(index):
    steps = []
    return placed_in_time(pd.Series(np.arange(len(index), dtype=float), index), steps), steps


@pytest.mark.parametrize(("step", "n"), [("min", 3000), ("D", 7300), ("MS", 240)])
@pytest.mark.parametrize(
    ("at", "date"), [(0, "1970-01-01"), (100, "1970-01-01"), (9, "2200-01-01")]
)
def test_a_stray_date_is_set_aside_and_named(step, n, at, date):
    x = pd.Series(hb.simulate.fgn(n, 0.8, rng=0), pd.date_range(START, periods=n, freq=step))
    without = hb.estimate(x.drop(x.index[at]))
    x.index = x.index.delete(at).insert(at, pd.Timestamp(date))
    for fit in hb.estimate(x), hb.estimate(x, missing="model"):
        assert (fit.H, fit.n) == (pytest.approx(without.H), n - 1)
        assert f"Set aside 1 value at {date}" in fit.notes[0]
    assert date in hb.estimators.gph(x).notes[-1]


def test_analyze_and_the_tests_set_aside_the_run_after_a_clock_was_reset():
    reset, rest = (pd.date_range(t, periods=n, freq="min") for t, n in [("1970", 12), (START, 500)])
    x = pd.Series(hb.simulate.fgn(512, 0.8, rng=0), reset.append(rest))
    analysis, test = hb.analyze(x), hb.mean_change_test(x)
    assert (analysis.input.n, analysis.input.start, test.n) == (500, START, 500)
    assert "Set aside 12 values at 1970-01-01" in analysis.input.steps[0]
    assert test.notes[0] == analysis.input.steps[0]


@pytest.mark.parametrize(
    "index",
    [
        pd.Index([1862, *range(1930, 2020)]),
        pd.date_range("1900", periods=400).append(pd.date_range("1910", periods=4000)),
        pd.Index(np.geomspace(1, 1e4, 200)),
    ],
    ids=["a historic flood", "an early stretch", "ever longer steps"],
)
def test_a_long_gap_makes_no_stray(index):
    assert not any("Set aside" in step for step in placed(index)[1])


def test_a_line_at_uneven_times_is_a_line_with_its_true_rate():
    straight, as_if_even = 0, 0
    for seed in range(10):
        rng = np.random.default_rng(seed)
        shares = dense_then_sparse(rng)
        x = pd.Series(10 * shares + rng.standard_normal(400), START + shares * DECADE)
        fit, test = hb.estimate(x), hb.trend_test(x)
        straight += fit.trend_shape == "straight"
        as_if_even += hb.estimate(x.to_numpy()).trend_shape == "straight"
        assert test.rate == pytest.approx(1, abs=0.1)  # five standard errors
        assert "put on a grid" in fit.notes[0]
    assert straight >= 9
    assert as_if_even <= 1


def test_on_a_grid_locations_labels_and_times_are_still_the_users():
    rng = np.random.default_rng(0)
    times = pd.DatetimeIndex(START + dense_then_sparse(rng) * DECADE).tz_localize("Asia/Tokyo")
    x = pd.Series(rng.standard_normal(400) + 9 * (np.arange(400) >= 250), times)
    for test in hb.mean_change_test(x), hb.analyze(x, kind="noise").mean_change:
        assert (test.location, test.label, test.time) == (250, times[250], times[250])
    assert hb.estimate(x, breaks=times[250]).series.index.equals(times)
    assert hb.estimate(x, breaks=times[250]).shifts == ()
    assert hb.analyze(x.cumsum(), kind="walk").series.index.isin(times).all()


@pytest.mark.parametrize("unit", [1.0, pd.Timedelta("1s")], ids=["numbers", "durations"])
def test_each_value_gets_a_place_of_its_own_near_its_time(unit):
    times = pd.Index(1e4 * dense_then_sparse(np.random.default_rng(0))) * unit
    found, _ = placed(times)
    axis, present = found.series.index, found.series.notna().to_numpy()
    assert found.rows[present].tolist() == list(range(400))
    moves = np.asarray((axis[present] - times) / (axis[1] - axis[0]))
    assert np.sqrt(np.mean(moves**2)) <= 0.75


def test_two_stretches_far_apart_show_no_false_cycle():
    day = pd.date_range(START, periods=1500, freq="min")
    x = pd.Series(hb.simulate.fgn(3000, 0.8, rng=0), day.append(day + pd.Timedelta("800D")))
    fit, plain, analysis = hb.estimate(x), hb.estimate(x.to_numpy()), hb.analyze(x)
    assert fit.cycles == analysis.estimate.cycles == ()
    assert pytest.approx(plain.H, abs=plain.stderr) == fit.H
    assert "the widest gap follows 2000-01-02 00:59:00" in fit.notes[0]
    assert analysis.mean_change.time == x.index[analysis.mean_change.location]


def test_a_burst_is_thinned_and_never_averaged():
    rng = np.random.default_rng(0)
    times = pd.Index(np.sort(np.r_[rng.uniform(0, 100, 200), rng.uniform(50, 51, 800)]))
    found, steps = placed(times)
    kept = found.series.dropna()
    assert 150 < len(kept) < 220
    assert f"leaves out {1000 - len(kept)} of 1,000" in steps[0]
    step = found.series.index[1] - found.series.index[0]
    assert np.abs(kept.index - times[kept.astype(int)]).max() <= step / 2 + 1e-9


@pytest.mark.parametrize(
    "index",
    [
        pd.Index(np.cumsum(0.8 + 0.05 * hb.simulate.fgn(2000, 0.9, rng=0))),
        pd.bdate_range("2000", periods=500).delete([20, 21, 300]),
        pd.date_range("2000", periods=200, freq="MS"),
    ],
    ids=["heartbeats", "trading days", "months"],
)
def test_times_as_good_as_even_are_left_alone(index):
    found, steps = placed(index)
    assert found.series.index.equals(index)
    assert not steps
