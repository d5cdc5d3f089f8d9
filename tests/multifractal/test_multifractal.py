import numpy as np
import pytest

import hurstbreak as hb
from hurstbreak.multifractal import generalized_spectrum, mfdfa
from tests.naive import estimators as naive


def test_mfdfa_equals_its_naive_twin(x):
    q, scales = [-3, 0, 2, 4], [10, 21, 64]
    expected = [naive.fluctuation_slope(x, scales, 2, order) for order in q]
    np.testing.assert_allclose(mfdfa(x, q=q, scales=scales, order=2).H, expected, 1e-7)


def test_mfdfa_recovers_the_binomial_cascade():
    ones = np.array([k.bit_count() for k in range(2**15)])
    result = mfdfa(0.7**ones * 0.3 ** (15 - ones), q=[-4, -2, 2, 4], scales=2 ** np.arange(7, 13))
    assert (
        pytest.approx((1 - np.log2(0.7**result.q + 0.3**result.q)) / result.q, abs=0.05) == result.H
    )
    assert result.f == pytest.approx(result.q * result.alpha - result.tau)


def test_a_flat_run_is_named():
    x = hb.simulate.fgn(2000, 0.7, rng=0)
    x[700:800] = 0
    result = mfdfa(x)
    assert "100 values starts at position 700" in result.notes[0]
    assert np.isfinite(result.H).all()


def test_shuffles_tell_heavy_tails_from_dependence():
    dependent = generalized_spectrum(x := hb.simulate.fgn(4000, 0.8, rng=0))
    assert dependent.H[3] == pytest.approx(naive.generalized_hurst(x, 2))
    assert (dependent.band[1] < dependent.qH).all()
    heavy = generalized_spectrum(np.random.default_rng(0).standard_t(2, 4000))
    assert heavy.shuffled[-1] < 1.5
    assert (np.abs(heavy.qH - heavy.shuffled) < heavy.band[1] - heavy.band[0]).all()
