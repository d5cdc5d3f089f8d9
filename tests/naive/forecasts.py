"""Conditioning by whole covariance matrices."""

import numpy as np
from scipy import linalg


def conditional(past, covariance):
    """The mean and covariance of the values that follow, about a known mean of 0."""
    n, matrix = len(past), linalg.toeplitz(covariance)
    weights = np.linalg.solve(matrix[:n, :n], matrix[:n, n:]).T
    return weights @ past, matrix[n:, n:] - weights @ matrix[:n, n:]


def ordinary_kriging(past, covariance):
    """The same about an unknown mean, from the values that are not NaN."""
    seen, matrix = np.flatnonzero(~np.isnan(past)), linalg.toeplitz(covariance)
    ahead = np.arange(len(past), len(matrix))
    bordered = np.pad(matrix[np.ix_(seen, seen)], (0, 1), constant_values=1)
    bordered[-1, -1] = 0
    targets = np.vstack([matrix[np.ix_(seen, ahead)], np.ones(len(ahead))])
    weights = np.linalg.solve(bordered, targets).T
    return weights[:, :-1] @ past[seen], matrix[np.ix_(ahead, ahead)] - weights @ targets
