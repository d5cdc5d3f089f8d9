"""Fluctuations and links, window by window and wave by wave."""

import numpy as np
from scipy import linalg


def residuals(x, s, order=1, both_ends=True, stride=None):
    """Of the running sum about a polynomial, with a row for each window."""
    profile, time = np.cumsum(x - x.mean()), np.linspace(-1, 1, s)
    starts = list(range(0, len(x) - s + 1, stride or s))
    starts += [len(x) - s - start for start in starts] * both_ends
    windows = np.array([profile[start : start + s] for start in starts])
    return windows - np.polynomial.polynomial.polyval(
        time, np.polynomial.polynomial.polyfit(time, windows.T, order)
    )


def exponent(scales, squares):
    return np.polyfit(np.log(scales), np.log(np.abs(squares)), 1)[0] / 2


def dcca(x, y, scales, order, both_ends):
    """The coefficients and the cross exponent."""
    pairs = [[residuals(each, s, order, both_ends) for each in (x, y)] for s in scales]
    rho = [np.mean(a * b) / np.sqrt(np.mean(a * a) * np.mean(b * b)) for a, b in pairs]
    return rho, exponent(scales, [np.mean(a * b) for a, b in pairs])


def band(x, y, shortest, longest):
    """r and the slope of the cosine waves whose periods lie above `shortest`, up to `longest`."""
    n = len(x)
    ks = [k for k in range(1, n) if shortest < 2 * n / k <= longest]
    waves = np.array([np.cos(np.pi * k * (np.arange(n) + 0.5) / n) for k in ks])
    a, b = waves @ x, waves @ y
    return a @ b / np.sqrt((a @ a) * (b @ b)), a @ b / (a @ a)


def narrow_band_slope(x, y, m):
    waves = np.exp(2j * np.pi * np.outer(np.arange(1, m + 1), np.arange(len(x))) / len(x))
    return np.sum((waves @ x) * (waves @ y).conj()).real / np.sum(np.abs(waves @ x) ** 2)


def generalised_slope(x, y, covariance):
    design = np.column_stack([x, np.ones(len(x))])
    weighted = np.linalg.solve(linalg.toeplitz(covariance), design)
    return np.linalg.solve(weighted.T @ design, weighted.T @ y)[0]
