"""The Mann-Kendall test, pair by pair."""

import numpy as np
from scipy import linalg

from hurstbreak.models.covariance import fgn_covariance


def score(x):
    i, j = np.triu_indices(len(x), 1)
    return int(np.sign(x[j] - x[i]).sum())


def slopes(x, times):
    i, j = np.triu_indices(len(x), 1)
    return np.sort((x[j] - x[i]) / (times[j] - times[i]))


def variance(n, H):
    """Every pair with every pair."""
    i, j = np.triu_indices(n, 1)
    changes = np.eye(n)[j] - np.eye(n)[i]
    covariance = changes @ linalg.toeplitz(fgn_covariance(n, H)) @ changes.T
    spread = np.sqrt(np.diag(covariance))
    return 2 / np.pi * np.arcsin(np.clip(covariance / np.outer(spread, spread), -1, 1)).sum()


def seasonal_variance(places, period, covariance):
    """Every pair within a season with every other such pair."""
    i, j = np.triu_indices(len(places), 1)
    same = (places[j] - places[i]) % period == 0
    changes = np.eye(len(places))[j[same]] - np.eye(len(places))[i[same]]
    covariance = changes @ linalg.toeplitz(covariance)[np.ix_(places, places)] @ changes.T
    spread = np.sqrt(np.diag(covariance))
    return 2 / np.pi * np.arcsin(np.clip(covariance / np.outer(spread, spread), -1, 1)).sum()


def seasonal(x, period):
    """The score, and the sorted slopes."""
    times = np.arange(len(x))
    each = [slopes(x[k::period], times[k::period]) for k in range(period)]
    return sum(score(x[k::period]) for k in range(period)), np.sort(np.concatenate(each))
