"""The posterior over the noise bank, for one regression of a series."""

import functools
import math
from dataclasses import dataclass

import numpy as np

from hurstbreak.joint import priors
from hurstbreak.joint.noise import likelihood
from hurstbreak.joint.noise.bands import Bands, size_class
from hurstbreak.joint.noise.bank import Bank, Prior, bank_for, screen_for
from hurstbreak.numerics.types import Floats, Indices

QUICK, THOROUGH = 6, 64
"""How many cells are fitted exactly: while searching, and for an answer."""


@dataclass(frozen=True, eq=False)
class Moments:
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


@dataclass(frozen=True, eq=False)
class CellFits:
    cells: Indices
    summary: Floats
    log_spectra: Floats
    """By cell and band: the log variance of a cosine coefficient."""
    sizes: Floats
    variances: Floats
    slope: Floats
    leverage: Floats


@dataclass(frozen=True, eq=False)
class Noise:
    """`weights`, `d` and `d_errors` are for every cell of the bank; `exact` for the likeliest."""

    bank: Bank
    moments: Moments
    evidence: float
    weights: Floats
    d: Floats
    d_errors: Floats
    exact: CellFits

    @functools.cached_property
    def exact_weights(self) -> Floats:
        weights = self.weights[self.exact.cells] + 1e-300
        return np.asarray(weights / weights.sum())

    @functools.cached_property
    def log_spectrum(self) -> Floats:
        return np.asarray(self.exact_weights @ self.exact.log_spectra)

    @functools.cached_property
    def sizes(self) -> Floats:
        return np.asarray(self.exact_weights @ self.exact.sizes)

    @property
    def variances(self) -> Floats:
        return np.asarray(self.exact_weights @ self.exact.variances)

    @functools.cached_property
    def level_probability(self) -> float:
        """That the level wanders."""
        return float(self.weights @ self.bank.wanders)

    @property
    def mean_d(self) -> float:
        return float(self.weights @ self.d)


def fit_noise(moments: Moments, prior: Prior, depth: int = THOROUGH) -> Noise:
    """Screen every cell about one flexible fit, then fit the `depth` likeliest exactly."""
    counts, n = moments.counts, moments.bands.n
    depth = max(int(depth * min(priors.FEW_COLUMNS / len(moments.gram), 1)), 3)
    screen = screen_for(
        size_class(n), size_class(max(counts.sum() / n, 0.01)), _class_of(moments.searched)
    )
    bank, first = screen.bank, flexible_fit(moments)
    log_weights, anchor = prior.log_weights(bank), first.log_spectra[0]
    rough, d = screen.scores(anchor + first.slope / screen.precision)
    logs = rough + log_weights
    cells = np.argpartition(logs, -depth)[-depth:]
    # The screen knows nothing of scales left out, so a user's few families are all fitted.
    behind = priors.IN_THE_RUNNING if prior.families is None else 1e300
    cells = cells[logs[cells] > logs.max() - behind]
    precision = np.maximum(counts - first.leverage, 0) ** 2 / (2 * counts + 1e-300) + 1e-9
    target = anchor + np.clip(first.slope / np.maximum(precision, 0.25), -3, 3)
    exact = _fit(moments, bank, cells, target, precision)
    found = exact.summary[:, likelihood.EVIDENCE] + log_weights[cells]
    best = found.max()
    # The other cells keep their rough scores, on the level of the exact ones.
    logs += (
        math.log(np.exp(found - best).sum() / np.exp(logs[cells] - logs.max()).sum()) - logs.max()
    )
    logs[cells] = found - best
    weights = np.exp(logs)
    total, d_errors, deviations = weights.sum(), screen.d_errors.copy(), bank.deviations[cells, 0]
    d[cells] = bank.centres[cells, 0] + deviations * exact.summary[:, likelihood.PARAMETERS]
    d_errors[cells] = deviations * exact.summary[:, likelihood.D_ERROR]
    return Noise(bank, moments, best + math.log(total), weights / total, d, d_errors, exact)


def _class_of(terms: int) -> int:
    """The nearest of 0, 6, 24, 96 and so on."""
    return 0 if terms < 3 else 6 * 4 ** int(math.log(terms / 3, 4))


def flexible_fit(moments: Moments) -> CellFits:
    """A smooth spectrum that follows the data, whatever their family."""
    counts, bank = moments.counts, bank_for(size_class(moments.bands.n))
    # The log of a mean of few squares falls short by about one over their number.
    target = np.log(moments.power / (counts + 1e-300) + 1e-26) + 1 / np.maximum(counts, 1)
    return _fit(moments, bank, np.array([len(bank.family) - 1]), target, counts / 2)


def _fit(
    moments: Moments, bank: Bank, cells: Indices, target: Floats, precision: Floats
) -> CellFits:
    count, bands, p = len(cells), len(target), len(moments.gram) - 1
    fits = CellFits(
        cells,
        np.zeros((count, likelihood.SUMMARY_WIDTH)),
        np.empty((count, bands)),
        np.empty((count, p)),
        np.empty((count, p)),
        np.empty(bands),
        np.empty(bands),
    )
    likelihood.fit_cells(
        moments.gram,
        moments.counts,
        moments.scales,
        target,
        precision,
        bank.log_spectra,
        bank.directions,
        bank.starts,
        cells,
        fits.summary,
        fits.log_spectra,
        fits.sizes,
        fits.variances,
        fits.slope,
        fits.leverage,
        np.empty((5 + p + bands, max(bands, p))),
    )
    return fits
