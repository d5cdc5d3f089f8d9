"""Best linear forecasts of an ARFIMA series."""

import numpy as np

from hurstbreak.arfima.noise import Noise, Regression
from hurstbreak.forecasting.law import Scenario
from hurstbreak.forecasting.result import Forecast as Forecast  # released pickles name it here
from hurstbreak.models.conditioning import Conditioning
from hurstbreak.numerics.types import Floats

LONGEST_PAST = 2000
"""An older past adds next to nothing."""


def predict(
    noise: Noise, regression: Regression, series: Floats, regressors: Floats, sigma: float
) -> Scenario:
    """The values for which `regressors` runs beyond the series, if the innovations have `sigma`.

    The doubt includes that about the regression's coefficients, of which the mean is one.
    """
    steps = regressors.shape[1] - len(series)
    past = (series[-LONGEST_PAST:] - regression.origin) / regression.scale
    recent = regressors[:, -(len(past) + steps) :]
    design = noise.design((recent - regression.centres[:, None]) / regression.spreads[:, None])
    n = len(past) - noise.differences
    conditioning = Conditioning(noise.covariance(n + steps)[None], n)
    known = np.vstack([noise.stationary(past), design[:, :n]])
    [ahead] = conditioning.expected(conditioning.solved(known[None]))
    # The part of each regressor's future that its own past does not already carry forward.
    exposure, errors = design[:, n:] - ahead[1:], conditioning.errors(0)
    mean = ahead[0] + regression.coefficients @ exposure
    if noise.differences:
        mean, exposure, errors = past[-1] + mean.cumsum(), exposure.cumsum(1), errors.summed()
    variances, axes = np.linalg.eigh(regression.covariance)
    loadings = (axes * np.sqrt(np.abs(variances))).T @ exposure
    # In units of sigma about the origin, so that no square overflows.
    return Scenario(regression.scale / sigma * mean, errors, loadings)


def in_users_units(origin: float, sigma: float, values: Floats) -> Floats:
    return origin + sigma * values
