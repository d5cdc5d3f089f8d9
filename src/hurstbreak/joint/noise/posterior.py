"""The posterior over the noise bank, for one regression of a series."""

import math
from typing import NamedTuple

import numpy as np

from hurstbreak.joint import priors
from hurstbreak.joint.noise import likelihood
from hurstbreak.joint.noise.bands import Bands, size_class
from hurstbreak.joint.noise.bank import Bank, Prior
from hurstbreak.joint.noise.likelihood import D_ERROR, EVIDENCE, PARAMETERS, SIZES
from hurstbreak.joint.noise.screen import screen_for
from hurstbreak.numerics.jit import lean_kernel
from hurstbreak.numerics.types import Floats, Indices

QUICK, THOROUGH = 6, 64
"""How many cells are fitted exactly: while searching, and for an answer."""
_LOST = 1e9  # a gradient so large shows that rounding has ruined the flexible fit


class Moments(NamedTuple):
    """All that the likelihood needs of a series and its regressors."""

    bands: Bands
    gram: Floats
    counts: Floats
    """The coefficients in each band, each counted by its worth."""
    scales: Floats
    """Two rows: the width of each size's prior, and the part of it already taken out."""
    power: Floats
    """Of the residuals in each band, roughly: where the fit starts."""
    searched: int = 0
    """How many of the regressors are terms of the searched mean."""
    spent: Floats | None = None
    """The coefficients in each band that the regressors use up, roughly."""


class CellFits(NamedTuple):
    cells: Indices
    summary: Floats
    log_spectra: Floats
    """By cell and band: the log variance of a cosine coefficient."""


class Noise(NamedTuple):
    """`weights`, `d` and `d_errors` are for every cell of the bank; `exact` for the likeliest.

    The fields after `exact_weights` are posterior means over those.
    """

    bank: Bank
    moments: Moments
    evidence: float
    weights: Floats
    d: Floats
    d_errors: Floats
    exact: CellFits
    exact_weights: Floats
    log_spectrum: Floats
    sizes: Floats
    variances: Floats

    @property
    def level_probability(self) -> float:
        """That the level wanders."""
        return float(self.weights.dot(self.bank.wanders))

    @property
    def mean_d(self) -> float:
        return float(self.weights.dot(self.d))


def fit_noise(moments: Moments, prior: Prior, depth: int = THOROUGH) -> Noise:
    """Screen every cell about one flexible fit, then fit the `depth` likeliest exactly."""
    counts, n, p = moments.counts, moments.bands.n, len(moments.gram) - 1
    depth = max(int(depth * min(priors.FEW_COLUMNS / (p + 1), 1)), 3)
    screen = screen_for(
        size_class(n), size_class(max(np.add.reduce(counts) / n, 0.01)), _class_of(moments.searched)
    )
    bank, bands = screen.bank, len(counts)
    work, guide = np.empty((8 + p + bands, max(bands, p))), np.empty((3, bands))
    _rough_guide(
        moments.power, counts, 0 * counts if moments.spent is None else moments.spent, guide
    )
    flexible = _fit(moments, bank, bank.flexible, guide, work)
    _fitted_guide(flexible.log_spectra, work, counts, screen.precision, guide)
    # The screen knows nothing of scales left out, so a user's few families are all fitted.
    behind = priors.IN_THE_RUNNING if prior.families is None else 1e300
    log_weights = prior.log_weights(bank)
    table, cells = screen.scores(guide[2], log_weights, depth, behind)
    exact, shares = _fit(moments, bank, cells, guide, work), np.empty(len(cells))
    evidence = _merge(
        table, cells, exact.summary, log_weights, bank.centres, bank.deviations, shares
    )
    weights = np.exp(table[0], out=table[0])
    total, means = np.add.reduce(weights), shares.dot(exact.summary)
    weights *= 1 / total
    return Noise(
        bank,
        moments,
        evidence + math.log(total),
        weights,
        table[1],
        table[2],
        exact,
        shares,
        shares.dot(exact.log_spectra),
        means[SIZES : SIZES + p],
        means[SIZES + p :],
    )


def _class_of(terms: int) -> int:
    """The nearest of 0, 6, 24, 96 and so on."""
    return 0 if terms < 3 else 6 * 4 ** int(math.log(terms / 3, 4))


def _fit(moments: Moments, bank: Bank, cells: Indices, guide: Floats, work: Floats) -> CellFits:
    summary = np.zeros((len(cells), SIZES + 2 * len(moments.gram) - 2))
    log_spectra = np.empty((len(cells), len(moments.counts)))
    likelihood.fit_cells(
        moments.gram,
        moments.counts,
        moments.scales,
        guide,
        bank.log_spectra,
        bank.directions,
        bank.starts,
        cells,
        summary,
        log_spectra,
        work,
    )
    return CellFits(cells, summary, log_spectra)


@lean_kernel
def _rough_guide(power: Floats, counts: Floats, spent: Floats, guide: Floats) -> None:
    for b in range(len(counts)):
        # The log of a mean of few squares falls short by about one over their number.
        # Where columns are nearly alike, rounding can put what is spent anywhere.
        left = counts[b] - abs(spent[b]) if abs(spent[b]) < 0.99 * counts[b] else 0.01 * counts[b]
        shortfall = 1 / left if left > 1 else 1.0
        guide[0, b] = math.log(abs(power[b]) / (left + 1e-300) + 1e-26) + shortfall
        guide[1, b] = left * left / (2 * counts[b] + 1e-300)


@lean_kernel
def _fitted_guide(
    flexible: Floats, work: Floats, counts: Floats, typical: Floats, guide: Floats
) -> None:
    """One step of scoring in each band, from the flexible fit. The third row takes that step with
    the screen's `typical` precision, and is centred."""
    total, weight = 0.0, 0.0
    for b in range(len(counts)):
        slope = work[0, b] if abs(work[0, b]) < _LOST else 0.0
        left = counts[b] - work[1, b]
        precision = (left * left if left > 0 else 0.0) / (2 * counts[b] + 1e-300) + 1e-9
        step = slope / (precision if precision > 0.25 else 0.25)
        guide[0, b] = flexible[0, b] + (3.0 if step > 3 else -3.0 if step < -3 else step)
        guide[1, b], guide[2, b] = precision, flexible[0, b] + slope / typical[b]
        total, weight = total + guide[2, b] * typical[b], weight + typical[b]
    for b in range(len(counts)):
        guide[2, b] -= total / weight


@lean_kernel
def _merge(
    table: Floats,
    cells: Indices,
    summary: Floats,
    log_weights: Floats,
    centres: Floats,
    deviations: Floats,
    shares: Floats,
) -> float:
    """Puts the exact fits in the screen's table, and gives the log evidence of the best.

    The other cells keep their rough scores, on the level of the exact ones.
    """
    best, rough_best, total, rough_total = -np.inf, table[0, cells[0]], 0.0, 0.0
    for i in range(len(cells)):
        shares[i] = summary[i, EVIDENCE] + log_weights[cells[i]]
        if shares[i] > best:
            best = shares[i]
    for i in range(len(cells)):
        total += math.exp(shares[i] - best)
        rough_total += math.exp(table[0, cells[i]] - rough_best)
    level = math.log(total / rough_total) - rough_best
    for cell in range(len(log_weights)):
        table[0, cell] += level
    for i in range(len(cells)):
        cell = cells[i]
        table[0, cell] = shares[i] - best
        table[1, cell] = centres[cell, 0] + deviations[cell, 0] * summary[i, PARAMETERS]
        table[2, cell] = deviations[cell, 0] * summary[i, D_ERROR]
        shares[i] = math.exp(shares[i] - best) / total + 1e-300
    return best
