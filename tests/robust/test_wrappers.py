import numpy as np
import pytest
from scipy import stats

import hurstbreak as hb
from hurstbreak import robust
from tests.monte_carlo import assert_mean
from tests.naive import estimators as naive


@pytest.fixture
def x():
    return hb.simulate.add_shifts(hb.simulate.fgn(160, 0.7, rng=5), at=60, by=2)


def spread(x):
    """A stand-in for a user's estimator."""
    return hb.Estimate(H=float(np.std(x)), n=len(x))


@pytest.mark.parametrize("trim", [0, 0.2])
@pytest.mark.parametrize(
    ("wrapper", "step"), [(robust.overlapping_blocks, 1), (robust.disjoint_blocks, 25)]
)
def test_blocks_equal_a_loop(x, wrapper, step, trim):
    blocks = [x[t : t + 25] for t in range(0, len(x) - 24, step)]
    expected = stats.trim_mean([naive.block_local_whittle(block) for block in blocks], trim)
    assert pytest.approx(expected, abs=1e-5) == wrapper(x, length=25, trim=trim).H
    expected = stats.trim_mean(np.std(blocks, axis=1), trim)
    assert pytest.approx(expected) == wrapper(x, length=25, trim=trim, estimator=spread).H


def test_the_sliding_transform_does_not_drift_after_a_huge_shift_or_a_flat_run():
    x = hb.simulate.add_shifts(hb.simulate.fgn(30_000, 0.7, rng=0), at=0.1, by=1e6)
    x[9000:9300] = x[9000]
    slow = robust.overlapping_blocks(x, estimator=lambda block: robust.block_local_whittle(block))
    fast = robust.overlapping_blocks(x)
    assert pytest.approx(slow.H, abs=1e-4) == fast.H
    assert fast.notes == slow.notes != ()


def test_two_blocks_equal_a_loop(x):
    cuts = np.arange(17, 144)
    before, after = np.array([[x[:k].std(), x[k:].std()] for k in cuts]).T
    plain, weighted = (before + after) / 2, (cuts * before + (160 - cuts) * after) / 160
    for options, expected in [
        ({}, plain.mean()),
        ({"weighted": True}, weighted.mean()),
        ({"combine": "mindiff"}, plain[np.abs(before - after).argmin()]),
    ]:
        assert pytest.approx(expected) == robust.two_blocks(x, estimator=spread, **options).H


def test_the_shift_is_removed_at_the_wilcoxon_location(x):
    k = max(range(1, 160), key=lambda k: abs(np.sign(np.subtract.outer(x[:k], x[k:])).sum()))
    level = np.concatenate([x[:k] - x[:k].mean(), x[k:] - x[k:].mean()])
    assert pytest.approx(level.std()) == robust.remove_shift(x, estimator=spread).H
    halves = (x[:k].std() + x[k:].std()) / 2
    assert pytest.approx(halves) == robust.split_at_shift(x, estimator=spread).H


def test_trimmed_estimators_equal_their_twins(x):
    expected = naive.local_whittle(x, 50, 0.0001, 0.9999, lowest=5)
    assert (
        pytest.approx(expected, abs=1e-6)
        == robust.trimmed_local_whittle(x, bandwidth=50, lowest=5).H
    )
    at, power = naive.periodogram(x, 50)
    expected = (1 - naive.slope(np.sin(at[4:] / 2), power[4:])) / 2
    assert pytest.approx(expected) == robust.trimmed_gph(x, bandwidth=50, lowest=5).H


@pytest.mark.parametrize("shift", [0, 1, 4])
@pytest.mark.parametrize("seed", range(3))
def test_modified_local_whittle_finds_the_global_minimum(shift, seed):
    x = hb.simulate.add_shifts(hb.simulate.fgn(400, 0.7, rng=seed), at=0.3, by=shift)
    expected = naive.modified_local_whittle(x, 120)
    assert pytest.approx(expected, abs=1e-3) == robust.modified_local_whittle(x, bandwidth=120).H


def test_the_arma_correction_removes_the_bias_of_an_ma_term():
    paths = hb.simulate.arfima(1000, 0.2, ma=0.6, size=100, rng=0)
    assert robust.block_local_whittle(paths).H.mean() > 0.73
    assert_mean(robust.arma_corrected(paths).H, 0.7, slack=0.01)


@pytest.mark.parametrize("length", [25, 70])
def test_overlapping_blocks_may_start_some_steps_apart(x, length):
    blocks = [naive.block_local_whittle(x[t : t + length]) for t in range(0, 161 - length, 6)]
    found = robust.overlapping_blocks(x, length=length, step=6).H
    assert found == pytest.approx(np.mean(blocks), abs=1e-5)


def test_short_range_dependence_gets_the_papers_advice_which_works():
    x = hb.simulate.add_shifts(hb.simulate.arfima(2000, 0.2, ma=0.6, rng=0), at=0.4, by=2)
    [note] = hb.robust.overlapping_blocks(x).notes
    assert "too high" in note
    assert "100 values or more, with hb.robust.arma_corrected" in note
    corrected = {"estimator": hb.robust.arma_corrected, "step": 25}
    advised = hb.robust.overlapping_blocks(x, length=200, **corrected)
    assert (advised.H, advised.notes) == (pytest.approx(0.7, abs=0.08), ())
    assert "too short" in hb.robust.overlapping_blocks(x, length=50, **corrected).notes[0]
    shifted = hb.simulate.add_shifts(hb.simulate.fgn(1000, 0.7, size=200, rng=0), at=0.43, by=3)
    assert np.mean([bool(each.notes) for each in hb.robust.disjoint_blocks(shifted)]) < 0.05
