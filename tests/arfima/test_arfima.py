import numpy as np
import pandas as pd
import pytest
from scipy import linalg

import hurstbreak as hb
from hurstbreak.models.covariance import arfima_covariance
from tests.monte_carlo import assert_mean, assert_rate, covers


def test_intervals_cover_at_about_their_stated_rate():
    paths = 50 + 3 * hb.simulate.arfima(1010, 0.3, ar=0.4, size=200, rng=0)
    fits = hb.arfima.fit(paths[:, :1000], p=1, q=0)
    assert_rate(covers(fits, 0.8), at_least=0.94, at_most=0.96)
    assert_mean(fits.sigma, 3, slack=0.01)
    bands = np.array([fit.forecast(10).interval(0.8) for fit in fits])
    inside = (bands[:, 0] < paths[:, 1000:]) & (paths[:, 1000:] < bands[:, 1])
    for step in 0, 9:
        assert_rate(inside[:, step], at_least=0.8, at_most=0.8)


@pytest.mark.parametrize(("ar", "ma"), [((), ()), ((-0.5,), ()), ((), (0.6,)), ((0.5, -0.4), ())])
def test_the_orders_are_chosen_and_the_residuals_are_white(ar, ma):
    fits = hb.arfima.fit(hb.simulate.arfima(3000, 0.25, ar=ar, ma=ma, size=20, rng=0))
    right = [fit for fit in fits if (fit.p, fit.q) == (len(ar), len(ma))]
    assert len(right) >= 17
    assert_mean([(fit.d, *fit.ar, *fit.ma) for fit in right], (0.25, *ar, *ma), slack=0.01)
    assert_mean([fit.residuals.autocorr() for fit in right], 0, slack=0.005)


def test_the_forecast_is_the_best_linear_one_and_continues_the_dates(x):
    fit = hb.arfima.fit(pd.Series(x, pd.date_range("1990-01", periods=300, freq="MS")), p=1, q=0)
    matrix = linalg.toeplitz(arfima_covariance(303, fit.d, fit.ar, fit.ma))
    inverse = np.linalg.inv(matrix[:300, :300])
    mean = inverse.sum(axis=0) @ x / inverse.sum()
    forecast = fit.forecast(3)
    np.testing.assert_allclose(forecast.mean, mean + matrix[300:, :300] @ inverse @ (x - mean))
    assert forecast.mean.index[0] == pd.Timestamp("2015-01")
