"""Fluctuations and links, window by window and wave by wave."""

import numpy as np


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
