import numpy as np
import pytest
from scipy import stats

import hurstbreak as hb
from benchmarks import hard_series as hard
from hurstbreak.season_change.statistic import cuts_among, null_of, welch_squares
from tests.monte_carlo import assert_uniform


def test_the_statistic_is_welchs_test_at_each_cut():
    blocks = np.random.default_rng(0).standard_normal(40) * np.repeat([1, 3], 20)
    tests = [stats.ttest_ind(blocks[:k], blocks[k:], equal_var=False) for k in cuts_among(40)]
    expected = [stats.norm.isf(test.pvalue / 2) for test in tests]
    assert np.sqrt(welch_squares(blocks, borrowed=0)) == pytest.approx(expected, abs=0.03)


def test_the_null_holds_between_the_simulated_numbers_of_blocks():
    blocks = np.random.default_rng(1).standard_normal((3000, 2, 50))
    peaks = welch_squares(blocks).sum(axis=1).max(axis=1)
    assert_uniform([null_of(50, 2).tail(peak) for peak in peaks], slack=0.15)


def test_a_steady_cycle_on_long_memory_gives_uniform_pvalues():
    rows = hb.simulate.fgn(384, 0.8, size=300, rng=0) + 2 * hard.wave(384, 12)
    pvalues = hb.season_change_test(rows, season=12).pvalue
    assert_uniform(pvalues, slack=0.25)
    with pytest.raises(AssertionError):
        assert_uniform(pvalues / 2, slack=0.25)


def test_a_vanished_season_is_dated_and_sized_and_is_no_growing_spread():
    rng = np.random.default_rng(0)
    for x in (hard.vanishing(rng) for _ in range(8)):
        test, spread = hb.season_change_test(x), hb.variance_change_test(x)
        assert (test.pvalue < 0.05, abs(test.location - 624) <= 12) == (True, True)
        assert (test.settings["cycle"], test.label) == ("the annual cycle", x.index[test.location])
        assert test.after < 0.5 < 1.3 < test.before < 1.9
        assert spread.pvalue > 0.05 or spread.after < spread.before


def test_a_change_of_timing_alone_is_found_across_gaps():
    t, rng = np.arange(720), np.random.default_rng(0)
    x = 2 * np.sin(2 * np.pi * (t + (t >= 360)) / 12) + hard.fgn(rng, 720, 0.7)
    test = hb.season_change_test(hard.dated(hard.scattered(rng, x, 0.1), "MS"), missing="model")
    assert (test.pvalue < 0.01, abs(test.label.year - 1950) <= 3) == (True, True)
    assert test.after == pytest.approx(test.before, rel=0.25)


def test_no_cycle_is_no_change_and_says_so():
    test = hb.season_change_test(hb.simulate.fgn(300, 0.7, rng=0))
    assert (test.pvalue, test.settings["cycle"]) == (1, None)
    assert "no cycle" in test.notes[0]
