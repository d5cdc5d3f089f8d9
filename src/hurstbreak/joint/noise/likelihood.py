"""The restricted Whittle likelihood of a regression, maximised within cells of the noise bank.

`gram[i, j, b]` sums, over band b, the products of the cosine coefficients of the series (index
0) and of the regressors. So nothing here grows with the series' length.
"""

import math

import numpy as np

from hurstbreak.numerics.jit import lean_kernel
from hurstbreak.numerics.types import Floats, Indices

EVIDENCE, D_ERROR, LOWEST_ERROR, PARAMETERS = range(4)
"""Columns of the summary. Errors and parameters are in units of the cell's deviations, save
that of the log spectrum in the lowest band."""
SIZES = PARAMETERS + 3
"""From this column on come the sizes of the regressors, and then their variances."""

_SETTLED = 0.02  # the gain in log likelihood below which scoring stops
_LONGEST_STEP = 2.0  # in the log spectrum; scoring overshoots from far below the data
_MOST_ITERATIONS = 40
_FLOOR = 1e-26  # of power, for a series of unit variance: rounding error


@lean_kernel
def fit_cells(
    gram: Floats,
    counts: Floats,
    scales: Floats,
    guide: Floats,
    log_spectra: Floats,
    directions: Floats,
    starts: Indices,
    cells: Indices,
    summary: Floats,
    fitted: Floats,
    work: Floats,
) -> None:
    """Fisher scoring in each cell, from a least-squares fit to the `guide`: its two rows are a
    log spectrum, and the precision of that.

    The evidence is by Laplace's method, with a Cauchy prior of these `scales` on the sizes.
    `work` has 8 more rows than twice the most parameters, and the most regressors, together. Its
    first two are left as the last cell's gradient in the log spectrum, and the coefficients that
    the regression used up.
    """
    bands, p = len(counts), len(gram) - 1
    lowest = 0
    while counts[lowest] == 0:
        lowest += 1
    slope, leverage, weights, change = work[0], work[1], work[2], work[3]
    theta, gradient, step, sizes, inverse = work[4], work[5], work[6], work[7], work[8:]
    basis = work[8 + p :]
    for i in range(len(cells)):
        cell, eta = cells[i], fitted[i]
        q = starts[cell + 1] - starts[cell] + 1
        covariance = basis[q:]
        for b in range(bands):
            eta[b] = log_spectra[cell, b]
            slope[b] = guide[1, b] * (guide[0, b] - eta[b])
        for j in range(q):
            theta[j], row = 0.0, starts[cell] + j - 1 if j else 0
            for b in range(bands):
                basis[j, b] = directions[row, b] if j else 1.0
            for k in range(j + 1):
                total = 1.0 if j == k and j else 0.0
                for b in range(bands):
                    total += basis[j, b] * basis[k, b] * guide[1, b]
                covariance[j, k] = covariance[k, j] = total
        log_determinant = invert(covariance, q)
        evidence = 0.0
        for iteration in range(_MOST_ITERATIONS):
            for j in range(q):
                total = -theta[j] if j else 0.0
                for b in range(bands):
                    total += basis[j, b] * slope[b]
                gradient[j] = total
            gain, longest = 0.0, _LONGEST_STEP
            for j in range(q):
                total = 0.0
                for k in range(q):
                    total += covariance[j, k] * gradient[k]
                step[j] = total
                gain += total * gradient[j] / 2
                for b in range(bands):
                    change[b] = total * basis[j, b] + (change[b] if j else 0.0)
            for b in range(bands - lowest if iteration else 0):
                if abs(change[bands - 1 - b]) > longest:
                    longest = abs(change[bands - 1 - b])
            share = _LONGEST_STEP / longest / (1.0 if iteration < 6 else 2.0)
            for j in range(q):
                theta[j] += share * step[j]
            for b in range(bands):
                eta[b] += share * change[b]
                # exp(-eta), as a short series to the power 1024. Unlike math.exp, it vectorises.
                x = eta[b] / -1024
                weights[b] = (
                    1 + x * (1 + x * (0.5 + x * (1 / 6 + x * (1 / 24 + x / 120))))
                ) ** 1024
            if iteration and gain < _SETTLED:
                evidence += gain
                break
            evidence = regress(gram, weights, scales, inverse, sizes, slope, leverage)
            for b in range(bands):
                misfit = (abs(slope[b]) + _FLOOR * counts[b]) * weights[b]
                leverage[b] *= weights[b]
                evidence -= (counts[b] * eta[b] + misfit) / 2
                slope[b] = (misfit + leverage[b] - counts[b]) / 2
            for j in range(1, q):
                evidence -= theta[j] * theta[j] / 2
        summary[i, EVIDENCE] = evidence - log_determinant / 2
        summary[i, D_ERROR] = math.sqrt(covariance[1, 1])
        total = 0.0
        for j in range(q):
            for k in range(q):
                total += basis[j, lowest] * covariance[j, k] * basis[k, lowest]
            if 0 < j <= SIZES - PARAMETERS:
                summary[i, PARAMETERS + j - 1] = theta[j]
        summary[i, LOWEST_ERROR] = math.sqrt(abs(total))
        for j in range(p):
            summary[i, SIZES + j], summary[i, SIZES + p + j] = sizes[j], inverse[j, j]


@lean_kernel
def regress(
    gram: Floats,
    weights: Floats,
    scales: Floats,
    inverse: Floats,
    sizes: Floats,
    power: Floats,
    leverage: Floats,
) -> float:
    """Generalised least squares. Gives the log of the sizes' prior mass near their estimate.

    `power` is that of the residuals, and `leverage` that of the errors in the fitted mean.
    """
    bands, p = gram.shape[2], len(gram) - 1
    for j in range(p):
        for k in range(j + 1):
            total = 0.0
            for b in range(bands):
                total += gram[j + 1, k + 1, b] * weights[b]
            inverse[j, k] = inverse[k, j] = total
        inverse[j, j] *= 1 + 1e-12
        sizes[j] = 0.0
    log_mass = (p * math.log(2 * np.pi) - invert(inverse, p)) / 2
    for j in range(p):
        total = 0.0
        for b in range(bands):
            total += gram[0, j + 1, b] * weights[b]
        for k in range(p):
            sizes[k] += inverse[k, j] * total
    for b in range(bands):
        power[b], leverage[b] = gram[0, 0, b], 0.0
    for j in range(p):
        for b in range(bands):
            power[b] -= 2 * sizes[j] * gram[0, j + 1, b]
        for k in range(j + 1):
            times = 1.0 if k == j else 2.0
            product, entry = times * sizes[j] * sizes[k], times * inverse[j, k]
            for b in range(bands):
                power[b] += product * gram[j + 1, k + 1, b]
                leverage[b] += entry * gram[j + 1, k + 1, b]
    for j in range(p):
        sizes[j] += scales[1, j]
        # As `mean.places.occam_factor` has it.
        scale, variance, square = scales[0, j], abs(inverse[j, j]), sizes[j] * sizes[j]
        wide = scale * scale + variance
        middle = (1 - scale / math.sqrt(wide + variance)) / math.sqrt(2 * np.pi * wide)
        tails = scale / (np.pi * (wide + variance + square))
        log_mass += math.log(tails + middle * math.exp(-square / (2 * wide)))
    return log_mass


@lean_kernel
def invert(a: Floats, size: int) -> float:
    """In place, the leading block of a positive definite matrix. Gives its log determinant."""
    log_determinant = 0.0
    for k in range(size):
        pivot = abs(a[k, k]) + 1e-300
        log_determinant += math.log(pivot)
        a[k, k] = 1.0
        for j in range(size):
            a[k, j] *= 1 / pivot
        for side in range(2):  # the compiler vectorises only if it sees that row k is not written
            for i in range(k + 1 if side else 0, size if side else k):
                factor = a[i, k]
                a[i, k] = 0.0
                for j in range(size):
                    a[i, j] -= factor * a[k, j]
    return log_determinant
