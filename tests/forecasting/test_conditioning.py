"""With the parameters given, forecasts are exact."""

import numpy as np
import pytest
from scipy import fft

import hurstbreak as hb
from hurstbreak.forecasting.law import Changes, Law, Scenario
from hurstbreak.joint.noise.bands import bands_for
from hurstbreak.joint.prediction.ahead import conditioned
from hurstbreak.joint.prediction.spectra import frequencies_for, log_sine, spectra_of_changes
from hurstbreak.models.conditioning import Conditioning, Errors
from hurstbreak.models.covariance import arfima_covariance, fgn_covariance, fractional_covariance
from tests.monte_carlo import assert_mean
from tests.naive import forecasts as naive

# TrenchForecast of the R package ltsa 1.4.6.1, on the Nile minima: ARFIMA(0,0.4,0) with a mean of
# 1150 and an innovation variance of 4900. By lead: the forecast and its standard deviation.
LTSA = {
    1: (1134.2956, 70.0084457),
    2: (1144.12711, 75.4076624),
    10: (1158.56313, 83.6186547),
    50: (1159.53153, 88.8615246),
}


def of_changes(covariance):
    both = np.r_[covariance[1], covariance]
    return 2 * both[1:-1] - both[:-2] - both[2:]


def covariance_of(errors):
    factor = errors.coloured(np.eye(len(errors.u)))
    return factor.T @ factor


def test_the_conditioning_equals_ltsa(nile):
    conditioning = Conditioning(4900 * fractional_covariance(713, 0.4)[None], 663)
    mean = 1150 + conditioning.expected(conditioning.solved(nile.to_numpy()[None, None] - 1150))
    found = np.column_stack([mean[0, 0], np.sqrt(conditioning.errors(0).variances)])
    np.testing.assert_allclose(found[np.array([*LTSA]) - 1], [*LTSA.values()], 1e-8)


@pytest.mark.parametrize(("n", "steps"), [(1, 1), (2, 7), (200, 5), (40, 300)])
def test_the_conditioning_equals_its_naive_twin(x, n, steps):
    covariances = [fgn_covariance(n + steps, H) for H in (0.1, 0.5, 0.95)]
    covariances.append(arfima_covariance(n + steps, 0.3, [0.8], [-0.3]))
    conditioning = Conditioning(np.array(covariances), n)
    means = conditioning.expected(conditioning.solved(x[None, None, :n]))
    for i, covariance in enumerate(covariances):
        mean, matrix = naive.conditional(x[:n], covariance)
        np.testing.assert_allclose(means[i, 0], mean, atol=1e-8)
        np.testing.assert_allclose(conditioning.errors(i).variances, np.diag(matrix), 1e-8)
        np.testing.assert_allclose(covariance_of(conditioning.errors(i)), matrix, atol=1e-7)


@pytest.mark.parametrize("gaps", [[], [5, 60, 61, 62, 98], [98, 99]])
def test_changes_with_gaps_equal_kriging_about_an_unknown_mean(x, gaps):
    covariance, past = fgn_covariance(120, 0.85), 50 + x[:100]
    conditioning = Conditioning(of_changes(covariance)[None], 99)
    [[mean]], [loadings] = conditioned(conditioning, past[None], np.array(gaps, int))
    past[gaps] = np.nan
    expected, matrix = naive.ordinary_kriging(past, covariance)
    np.testing.assert_allclose(mean, expected, 1e-9)
    found = covariance_of(conditioning.errors(0).summed()) + loadings.T @ loadings
    np.testing.assert_allclose(found, matrix, atol=1e-8)


@pytest.mark.parametrize("d", [-0.3, 0, 0.45, 0.7, 1.3])
def test_a_spectrum_by_bands_gives_back_its_covariance(d):
    bands = bands_for(500)
    logs = -2 * d * log_sine(bands.centres) - np.log(1.25 - np.cos(bands.centres))
    spectra = spectra_of_changes(logs[None], np.array([d]), bands, frequencies_for(600))
    exact = arfima_covariance(601, d - (d > 0.5), [0.5], [])
    exact = exact[:600] if d > 0.5 else of_changes(exact)
    # Straight lines between the bands' centres miss a smooth spectrum by under 1%.
    np.testing.assert_allclose(fft.idct(spectra[0], 1)[:600], exact, atol=0.01 * exact[0])


def test_a_laws_moments_and_quantiles_are_those_of_its_paths():
    walk = Errors(np.full(6, 0.2), np.zeros(6))
    changes = [Changes(0.02, 0.5), Changes(0.01, 0.1, of_slope=True)]
    scenarios = [
        Scenario(np.zeros(6), walk, np.full((1, 6), 0.1), changes),
        Scenario(np.arange(6) / 9, walk, np.empty((0, 6)), spread=0.5),
    ]
    law = Law(scenarios, np.exp)
    paths, (mean, deviation) = law.paths(20_000, np.random.default_rng(0)), law.moments()
    assert_mean(paths, mean)
    assert_mean((paths - mean) ** 2, deviation**2)
    for level, quantile in zip(
        (0.05, 0.5, 0.95), law.quantiles(np.array([0.05, 0.5, 0.95])), strict=True
    ):
        assert_mean(paths < quantile, level)


@pytest.mark.parametrize("summed", [False, True])
def test_the_paths_of_an_arfima_forecast_have_its_errors(x, summed):
    fit = hb.arfima.fit(x.cumsum() if summed else x, p=0, q=0)
    ahead = fit.forecast(4)
    errors = (ahead.paths(4000, rng=0) - ahead.mean.to_numpy()) / ahead.stderr.to_numpy()
    assert_mean(errors, 0)
    assert_mean(errors**2, 1)
    # That is after an endless past. The doubt about the mean adds under 0.01.
    assert_mean(errors[:, 0] * errors[:, 1], fit.d / np.hypot(1, fit.d), slack=0.01)
