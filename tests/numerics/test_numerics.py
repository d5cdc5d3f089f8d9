import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import fft, stats

from hurstbreak.numerics.cosines import cosine_transform, from_cosines, padded_power, wave_sums
from hurstbreak.numerics.distribution import Distribution
from hurstbreak.numerics.fourier import convolve, inverse_head, periodogram
from hurstbreak.numerics.normal import mixture_below
from hurstbreak.numerics.ranks import mid_ranks


@pytest.mark.parametrize("n", [101, 2**15, 40_009])
@pytest.mark.parametrize("share", [0.01, 0.2, 0.5])
def test_every_route_to_the_periodogram_equals_the_fft(n, share):
    x, m = np.random.default_rng(0).standard_normal((2, n)), int(share * n)
    expected = np.abs(np.fft.rfft(x)[:, 1 : m + 1]) ** 2 / (2 * np.pi * n)
    np.testing.assert_allclose(periodogram(x, m), expected, 1e-7, 1e-12)


@pytest.mark.parametrize("half", [100, 2**18])
def test_the_head_of_an_inverse_transform(half):
    spectrum = np.random.default_rng(0).standard_normal((2, 2 * half + 2)).view(complex)
    expected = np.fft.irfft(spectrum)[:, : half - 3]
    np.testing.assert_allclose(inverse_head(spectrum, half - 3), expected, atol=1e-15)


@pytest.mark.parametrize("n", [107, 827, 1657, 2 * 1657, 3**10, 2**17, 40_009])
def test_every_route_to_the_sums_of_waves_equals_scipys(n):
    rows = np.random.default_rng(0).standard_normal((3, n))
    rows[:, 0] = 0
    coefficients = fft.dct(rows, norm="ortho")[:, 1:]
    np.testing.assert_allclose(cosine_transform(rows), coefficients, atol=1e-9)
    centred = rows - rows.mean(axis=1, keepdims=True)
    np.testing.assert_allclose(from_cosines(coefficients), centred, atol=1e-9)
    sums, (cosines, sines) = fft.rfft(rows, 2 * n), wave_sums(rows)
    np.testing.assert_allclose(cosines, sums[0].real, atol=1e-7)
    np.testing.assert_allclose(sines, sums[1:].imag, atol=1e-7)
    np.testing.assert_allclose(padded_power(rows[0]) ** 0.5, np.abs(sums[0, 1:n]), atol=1e-7)


def test_convolution(x):
    np.testing.assert_allclose(convolve(x, x[:40]), np.convolve(x, x[:40])[: len(x)], atol=1e-11)


@given(st.lists(st.integers(-3, 3), min_size=1, max_size=30))
def test_mid_ranks_equal_scipys(values):
    rows = np.array([values, values[::-1]], float)
    np.testing.assert_array_equal(mid_ranks(rows), stats.rankdata(rows, axis=1))


def test_a_simulated_tail_is_never_zero():
    null = Distribution.from_draws(np.arange(1.0, 100))
    assert null.tail(1e9) == pytest.approx(0.01)
    assert null.tail(null.quantile(0.9)) == pytest.approx(0.1)


def test_a_normal_mixture_equals_scipys_far_into_its_lower_tail():
    rng = np.random.default_rng(0)
    scores = np.linspace(-8, 12, 500)[:, None] + rng.uniform(-0.5, 0.5, 7)
    weights = rng.dirichlet(np.ones(7))
    np.testing.assert_allclose(
        mixture_below(scores, weights), stats.norm.cdf(scores) @ weights, 1e-7
    )


@pytest.mark.parametrize("n", [30, 3000])
def test_the_mid_ranks_of_one_series_equal_scipys(n):
    x = np.random.default_rng(0).integers(n // 2, size=n).astype(float)
    np.testing.assert_array_equal(mid_ranks(x), stats.rankdata(x))
