"""Estimators of H. Each takes a noise (returns, anomalies, increments) and gives an `Estimate`."""

from hurstbreak.estimators.fluctuation import dfa, rescaled_range
from hurstbreak.estimators.increments import aggregated_variance, generalized_hurst, higuchi
from hurstbreak.estimators.likelihood import maximum_likelihood, whittle
from hurstbreak.estimators.local import exact_local_whittle, local_whittle
from hurstbreak.estimators.log_periodogram import averaged_periodogram, gph, periodogram
from hurstbreak.estimators.wavelets import wavelet

__all__ = [
    "aggregated_variance",
    "averaged_periodogram",
    "dfa",
    "exact_local_whittle",
    "generalized_hurst",
    "gph",
    "higuchi",
    "local_whittle",
    "maximum_likelihood",
    "periodogram",
    "rescaled_range",
    "wavelet",
    "whittle",
]
