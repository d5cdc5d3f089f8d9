"""The joint fit, with dense matrices and plain sums."""

import itertools

import numpy as np
from scipy import fft, linalg, special


def whitener(variances):
    """Rows that turn a series into independent cosine coefficients of unit variance."""
    return (
        fft.dct(np.eye(len(variances) + 1), norm="ortho", axis=0)[1:] / np.sqrt(variances)[:, None]
    )


def least_squares(x, columns, variances):
    """The sizes, their covariance, and the restricted log likelihood less its constant."""
    whiten = whitener(variances)
    design, y = whiten @ np.column_stack(columns), whiten @ x
    sizes, square = np.linalg.lstsq(design, y)[0], design.T @ design
    misfit = np.sum((y - design @ sizes) ** 2)
    restricted = -(np.log(variances).sum() + np.linalg.slogdet(square)[1] + misfit) / 2
    return sizes, np.linalg.inv(square), restricted


def conditional_means(x, absent, variances):
    whiten = whitener(variances)
    precision, present = whiten.T @ whiten, np.delete(np.arange(len(x)), absent)
    pull = precision[np.ix_(absent, present)] @ x[present]
    return -np.linalg.solve(precision[np.ix_(absent, absent)], pull)


def fgn_covariance(n, H):
    lags = np.arange(n, dtype=float)
    return linalg.toeplitz(
        (abs(lags + 1) ** (2 * H) + abs(lags - 1) ** (2 * H)) / 2 - lags ** (2 * H)
    )


def arfima_covariance(n, d):
    lags = np.arange(1, n)
    return linalg.toeplitz(np.r_[1, np.cumprod((lags - 1 + d) / (lags - d))])


def marginal_likelihood(y, design, covariance):
    """With flat priors on the coefficients and on the log scale; and the coefficients' t law."""
    root = np.linalg.cholesky(covariance)
    design, y = (linalg.solve_triangular(root, each, lower=True) for each in (design, y))
    square, freedom = design.T @ design, len(y) - design.shape[1]
    sizes = np.linalg.solve(square, design.T @ y)
    misfit = np.sum((y - design @ sizes) ** 2)
    logs = (
        -np.log(np.diag(root)).sum() - (np.linalg.slogdet(square)[1] + freedom * np.log(misfit)) / 2
    )
    return logs, sizes, np.linalg.inv(square) * misfit / freedom


def posterior(y, columns, covariance_of, prior_of_d):
    """The mean of H, and the mean and deviation of the first column's effect. NaN is a gap.

    The rows and columns of the gaps are struck out of the exact covariance, and d is summed on a
    grid. The mean is the constant and the `columns`.
    """
    seen, grid = ~np.isnan(y), np.arange(-0.49, 0.5, 0.02)
    design = np.column_stack([*columns, np.ones(len(y))])[seen]
    fits = [
        marginal_likelihood(y[seen], design, covariance_of(len(y), d)[np.ix_(seen, seen)])
        for d in grid
    ]
    logs, effects, variances = np.array([(log, b[0], v[0, 0]) for log, b, v in fits]).T
    weights = np.exp(logs - logs.max()) * prior_of_d(grid)
    weights /= weights.sum()
    effect = weights @ effects
    return 0.5 + weights @ grid, effect, np.sqrt(weights @ (variances + (effects - effect) ** 2))


def step_posterior(y, scale, log_prior_of_count, shortest, most):
    """For white noise: the probability of each number of steps up to `most`, by trying every set
    of places. Sizes are Cauchy with `scale` times the residuals' deviation."""
    n, totals = len(y), []
    for count in range(most + 1):
        logs = []
        for places in itertools.combinations(range(shortest, n - shortest + 1), count):
            if count > 1 and np.diff(places).min() < shortest:
                continue
            design = np.column_stack([np.ones(n), *(np.arange(n) >= at for at in places)])
            log, sizes, covariance = marginal_likelihood(y, design, np.eye(n))
            freedom, width = n - count - 1, scale * np.std(y - design @ sizes)
            log += special.gammaln(freedom / 2) - freedom / 2 * np.log(np.pi)
            blurred = special.voigt_profile(sizes, np.sqrt(np.diag(covariance)), width)[1:]
            logs.append(log + np.log(blurred).sum() - count * np.log(n))
        totals.append(special.logsumexp(logs) + log_prior_of_count(count))
    return special.softmax(totals)
