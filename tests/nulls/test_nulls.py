import numpy as np
import pytest
from scipy.special import ndtr

from hurstbreak.mean_change.named import TABULATED
from hurstbreak.memory_change.scan import STATISTIC as SCORE_STATISTIC
from hurstbreak.memory_change.scan import log_tail
from hurstbreak.nulls.limits import bridge_quadratic, qu_limit
from hurstbreak.nulls.one_shift import MEMORIES, MEMORY_UNDER_AR, UNDER_AR
from hurstbreak.nulls.one_shift import STATISTIC as MEAN_STATISTIC
from hurstbreak.nulls.simulation import null_distribution, stored_table
from hurstbreak.numerics.distribution import SCORES, Distribution
from hurstbreak.simulate import arfima
from tests.monte_carlo import assert_uniform

LOMBARD_TABLE_2 = {
    "m1": [0.347, 0.394, 0.461, 0.584, 0.743],
    "m2": [0.486, 0.542, 0.622, 0.764, 0.958],
    "u2": [0.152, 0.166, 0.187, 0.222, 0.268],
}


@pytest.mark.parametrize("statistic", LOMBARD_TABLE_2)
def test_lombards_percentage_points(statistic):
    points = [bridge_quadratic(statistic).quantile(1 - p) for p in (0.1, 0.075, 0.05, 0.025, 0.01)]
    assert points == pytest.approx(LOMBARD_TABLE_2[statistic], rel=0.007)


def test_qus_percentage_points():
    assert [qu_limit(t).quantile(0.95) for t in (0.02, 0.05)] == pytest.approx(
        [1.252, 1.155], rel=0.015
    )


@pytest.mark.parametrize(
    "statistic", [*TABULATED, MEAN_STATISTIC, SCORE_STATISTIC], ids=lambda s: s.table
)
def test_a_stored_table_fits_the_shipped_statistic_between_its_grid_points(statistic):
    reps = 4000 if statistic in TABULATED else 400
    # The recommended test's null is stored at its ends alone, and not meant to be true between.
    memories = MEMORIES[1:] if statistic is MEAN_STATISTIC else (-0.25, 0.35)
    for n, d in zip((180, 350), memories, strict=True):
        paths = arfima(n, d, size=reps, rng=0)
        peaks = statistic.path(paths - paths.mean(axis=1, keepdims=True), d).max(axis=1)
        null = null_distribution(statistic, n, d)
        assert_uniform([null.tail(peak) for peak in peaks], slack=0.05)


def test_the_table_under_an_ar_term_fits_its_statistic():
    peaks = UNDER_AR.path(arfima(500, MEMORY_UNDER_AR, size=400, rng=0), 0.0).max(axis=1)
    null = null_distribution(UNDER_AR, 500, MEMORY_UNDER_AR)
    assert_uniform([null.tail(peak) for peak in peaks], slack=0.05)


def test_a_far_tail_of_the_right_form_is_exact():
    exponential = Distribution(-np.log(ndtr(-SCORES)), SCORES).with_far_tail(np.negative)
    values = np.array([3.0, 6, 12, 30])
    assert [exponential.tail(v) for v in values] == pytest.approx(np.exp(-values), rel=0.05, abs=0)
    assert 0 < exponential.tail(1e9) < 1e-12


def far_tail_ratio(name, form):
    """Over the table's strongest nulls: the extrapolated tail over the simulated one, at 0.0009."""
    _, _, quantiles, scores = stored_table(name)
    at = np.searchsorted(scores, 3.1)
    tails = [Distribution(q, scores).with_far_tail(form).tail(q[at]) for q in quantiles[:, -1]]
    return np.exp(np.mean(np.log(tails))) / ndtr(-scores[at])


@pytest.mark.parametrize(("name", "form"), [("mean_change_test", np.negative), ("score", log_tail)])
def test_the_far_tail_agrees_with_the_draws_that_it_replaces(name, form):
    # Some 55 draws lie so far out, so the ratio has an error of 14%. Too large is the safe side.
    assert 0.7 < far_tail_ratio(name, form) < 2
    assert far_tail_ratio(name, lambda values: 2 * form(values)) < 0.7
