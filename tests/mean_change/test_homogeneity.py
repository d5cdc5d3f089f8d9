from functools import partial

import numpy as np
import pytest

import hurstbreak as hb
from hurstbreak.nulls.unknown_memory import memory_about
from tests.monte_carlo import assert_rate_within
from tests.naive import homogeneity as naive

NAMES = ["pettitt", "snht", "buishand"]


@pytest.mark.parametrize("name", NAMES)
def test_the_statistic_equals_its_naive_twin(name, x):
    for series in x, x[:10], np.round(x), -np.exp(3 * x), x + 5 * (np.arange(300) > 290):
        test = getattr(hb.mean_change, name)(series)
        assert (test.statistic, test.location) == pytest.approx(getattr(naive, name)(series))
        assert test.path[test.location - 1] == test.statistic


def test_pettitts_textbook_pvalue_is_his_formula(x):
    for series in x[:60] + (np.arange(60) > 20), x + 3 * (np.arange(300) > 150):
        test, n = hb.mean_change.pettitt(series, d=0), len(series)
        formula = 2 * np.exp(-6 * test.statistic**2 / (n**3 + n**2))
        assert test.pvalue == test.classical_pvalue == pytest.approx(formula, rel=1e-3, abs=0)


@pytest.mark.parametrize("name", NAMES)
def test_the_level_holds_under_strong_memory_where_the_textbook_test_fails(name):
    rows = [hb.simulate.fgn(n, 0.9, size=400, rng=n) for n in (50, 200)]
    tests = [test for each in rows for test in getattr(hb.mean_change, name)(each)]
    assert_rate_within([test.pvalue < 0.05 for test in tests], 0.033, 0.075, nominal=0.05)
    assert np.mean([test.classical_pvalue < 0.05 for test in tests]) > 0.5
    assert all((t.statistic > t.critical_value()) == (t.pvalue < 0.05) for t in tests[:100])


@pytest.mark.parametrize("name", NAMES)
def test_a_shift_is_found_and_not_taken_for_memory(name):
    rows = hb.simulate.add_shifts(hb.simulate.fgn(100, 0.6, size=40, rng=0), at=40, by=2.5)
    tests = getattr(hb.mean_change, name)(rows)
    assert np.mean(tests.pvalue < 0.05) > 0.9
    assert np.median(tests.location) == 40
    assert np.median(tests.d) < 0.25


def test_ties_do_not_cost_pettitts_test_its_level():
    rows = np.maximum(hb.simulate.fgn(150, 0.5, size=800, rng=0), 0.8)
    assert_rate_within(
        hb.mean_change.pettitt(rows, d=1e-9).pvalue < 0.05, 0.033, 0.075, nominal=0.05
    )
    assert np.mean(hb.mean_change.pettitt(rows, d=0).pvalue < 0.05) < 0.02


def test_short_memory_counts_for_less_as_the_record_grows():
    def equivalent(x):
        return memory_about(x, np.arange(len(x), dtype=float)).mean

    assert equivalent(hb.simulate.arfima(20_000, 0.3, rng=0)) == pytest.approx(0.3, abs=0.02)
    ar = hb.simulate.arfima(20_000, 0, ar=0.6, rng=0)
    assert equivalent(ar) < 0.12 < 0.25 < equivalent(ar[:100])


def test_notes_name_a_walk_and_an_outlier_at_an_end(x):
    assert "as a walk" in hb.mean_change.pettitt(x.cumsum()).notes[0]
    assert "only 1 value" in hb.mean_change.snht(np.append(x, 20)).notes[0]
    assert hb.mean_change.pettitt(x).notes == ()


def test_wengers_advice_is_given_where_it_applies(x):
    for test in hb.mean_change.cusum, hb.mean_change.sup_wald:
        assert "plain local Whittle" in test(x, d=hb.robust.modified_local_whittle).notes[0]
        for d in None, 0.2, partial(hb.estimators.local_whittle, bandwidth=30):
            assert test(x, d=d).notes == ()
    assert "d > 0" in hb.mean_change.wilcoxon(x, d=-0.2).notes[0]
    assert hb.mean_change.wilcoxon(x, d=0.2).notes == ()


@pytest.mark.parametrize("name", ["pettitt", "snht", "buishand"])
def test_a_season_that_may_hide_a_shift_gets_a_note(name):
    test, time = getattr(hb.mean_change, name), np.arange(240)
    step = 2.0 * (time >= 120)
    shifted = step + hb.simulate.fgn(240, 0.5, rng=0)
    assert "a cycle of about 1" in test(shifted + 8 * np.sin(time * np.pi / 6)).notes[-1]
    for x in shifted, step, time:
        assert not any("cycle" in note for note in test(x).notes)
