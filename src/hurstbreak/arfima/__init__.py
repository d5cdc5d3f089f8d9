"""ARFIMA(p, d, q) models: fitting, choice of orders, and forecasts."""

from hurstbreak.arfima.fitting import fit
from hurstbreak.arfima.result import ArfimaFit
from hurstbreak.forecasting.result import Forecast

__all__ = ["ArfimaFit", "Forecast", "fit"]
