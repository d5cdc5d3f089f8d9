"""ARFIMA(p, d, q) models: fitting, choice of orders, and forecasts."""

from hurstbreak.arfima.fitting import ArfimaFit, fit
from hurstbreak.arfima.forecasting import Forecast

__all__ = ["ArfimaFit", "Forecast", "fit"]
