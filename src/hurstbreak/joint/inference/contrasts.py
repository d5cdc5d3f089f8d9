"""The distribution of a size, a rate or the mean, with the doubt about the noise in it."""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from hurstbreak.joint import priors
from hurstbreak.joint.mean.record import Record
from hurstbreak.joint.mean.terms import SMOOTH, Term
from hurstbreak.joint.noise import likelihood
from hurstbreak.joint.noise.bands import Bands, bands_for
from hurstbreak.joint.noise.posterior import Noise
from hurstbreak.numerics.cosines import from_cosines, padded_power
from hurstbreak.numerics.distribution import Distribution
from hurstbreak.numerics.normal import mixture_below
from hurstbreak.numerics.types import Floats

_GRID = np.sinh(np.linspace(-9, 9, 91)) / 2  # in typical standard errors
_CENTRED = (np.arange(256) - 127.5) / 256  # times at which a slope is taken
_COUNTS = 1e-6  # of the likeliest cell's weight
_NODES = np.linspace(-2, 2, 7)  # across a cell's doubt about d


@dataclass(eq=False)
class Regression:
    record: Record
    terms: tuple[Term, ...]
    noise: Noise


def contrast(found: Regression, weights: Floats) -> Distribution:
    """Of `weights` times the terms' sizes: a Student t for each noise, mixed by their posterior."""
    return mixture(*_students(found, weights[None])[0])


def averaged_contrast(parts: Sequence[tuple[float, Regression, Floats]]) -> Distribution:
    """Over several regressions, each with its probability and its `weights`."""
    laws = [_students(found, weights[None])[0] for _, found, weights in parts]
    for law, (probability, _, _) in zip(laws, parts, strict=True):
        law[0] *= probability
    return mixture(*np.concatenate(laws, axis=1))


def size_laws(found: Regression, which: Sequence[int]) -> list[Distribution]:
    """Of the sizes of these terms."""
    return [mixture(*law) for law in _students(found, np.eye(len(found.terms))[list(which)])]


def _students(found: Regression, contrasts: Floats) -> list[Floats]:
    """For each row of weights, by noise: the probability, centre, squared scale and freedom."""
    noise, kept, laws = found.noise, found.record.kept, []
    moments, shares = noise.moments, noise.exact_weights
    keep = (shares > _COUNTS * np.maximum.reduce(shares)).nonzero()[0]
    # Gaps temper the likelihood of the noise, but the filled columns need no such allowance.
    whole, size = moments.gram if kept is None else moments.gram / kept, len(moments.gram)
    shares, whole = shares.take(keep), whole.reshape(size * size, -1)
    products = np.exp(-noise.exact.log_spectra.take(keep, 0)).dot(whole.T)
    products[:, :: size + 1] *= 1 + 1e-12
    products = products.reshape(-1, size, size)
    solutions = np.linalg.solve(products[:, 1:, 1:], contrasts.T).transpose(2, 0, 1)
    # The spectrum is least sure at its lowest frequency, and surest near its highest.
    logs = np.log(moments.bands.centres)
    logs /= logs[moments.counts.nonzero()[0][0]]
    errors, mixed = noise.exact.summary[:, likelihood.LOWEST_ERROR].take(keep), np.zeros(size)
    for weights, solved in zip(contrasts, solutions, strict=True):
        centres = np.vecdot(solved, products[:, 0, 1:]) + moments.scales[1].dot(weights)
        mixed[1:] = shares.dot(solved)
        information = (mixed[:, None] * mixed).ravel().dot(whole) * np.exp(-noise.log_spectrum)
        lowness = min(max(information.dot(logs) / (np.add.reduce(information) + 1e-300), 0), 1)
        variances = np.abs(solved.dot(weights)) * variance_ratio(found, weights)
        freedom = 2 / ((lowness * errors) ** 2 + 2 / found.record.count)
        laws.append(np.array([shares, centres, variances, freedom]))
    return laws


def mixture(shares: Floats, centres: Floats, variances: Floats, freedom: Floats) -> Distribution:
    shares, freedom = shares / np.add.reduce(shares), np.maximum(freedom, 2)
    middle, variances = shares.dot(centres), variances + 1e-300
    error = math.exp(shares.dot(np.log(variances + (centres - middle) ** 2)) / 2)
    grid = middle + error * _GRID
    t = grid[:, None] - centres
    # Wallace's normal score of a Student t.
    z = np.log1p(t * t * (1 / (variances * freedom)))
    z *= freedom * (1 - 2 / (8 * freedom + 3)) ** 2
    below = mixture_below(np.copysign(np.sqrt(z, out=z), t, out=z), shares)
    return Distribution(grid, ndtri(np.minimum(np.maximum(below, 1e-12), 1 - 1e-12)) + 1e-9 * _GRID)


def two_sided(distribution: Distribution) -> float:
    """The p-value of 0: the level at which the interval just reaches it."""
    tail = distribution.tail(0.0)
    return max(2 * min(tail, 1 - tail), 1e-12)


def variance_ratio(found: Regression, weights: Floats) -> float:
    """The true variance of `weights` times the sizes, over what the cosine transform makes of it.

    The transform mirrors the series at its ends, where the estimate's weights stop dead and so
    let in short scales: that matters under anti-persistence. And it knows nothing of a changing
    spread, which scales the noise's own offset, too, into something like a shift.
    """
    record, noise = found.record, found.noise
    spectrum, spread, n = np.exp(noise.log_spectrum), record.spread, record.n
    if spread is None and spectrum[0] > priors.RED_ENOUGH * spectrum[-1]:
        return 1.0
    square = noise.moments.gram[1:, 1:] @ (1 / spectrum)
    square += np.diag(1e-12 * square.diagonal() + 1e-100)
    loadings, variances = np.linalg.solve(square, weights), record.bands.each(spectrum)
    coefficients = record.weighted(record.fitted(found.terms, loadings) / variances)
    on_values = from_cosines(coefficients)
    offset = 0.0
    if spread is not None:
        on_values *= spread
        offset = on_values.sum() ** 2 * _offsets(noise)[2]
        on_values -= on_values.mean()
    true = padded_power(on_values) @ variances / n + offset
    return max(float(true / (coefficients**2 @ variances + 1e-300)), 1.0)


def slope_weights(terms: tuple[Term, ...], start: float = 0.0, stop: float = 1.0) -> Floats:
    """Each smooth term's least-squares slope, for the whole record, between two shares of it."""
    centred = (stop - start) * _CENTRED
    time = centred + (start + stop) / 2
    slopes = [centred @ t.at_times(time) if t.kind in SMOOTH else 0.0 for t in terms]
    return np.asarray(np.array(slopes) / (centred @ centred))


def error_of_mean(noise: Noise, kept: Floats | None) -> tuple[Distribution, float]:
    """Of the sample mean about the true one; and its typical variance."""
    shares, variances, typical, freedom = _offsets(noise)
    share = 1.0 if kept is None else float(kept[np.flatnonzero(noise.moments.bands.widths)[0]])
    return mixture(shares, np.zeros(len(shares)), variances / share, freedom), typical / share


def _offsets(noise: Noise) -> tuple[Floats, Floats, float, Floats]:
    """The sample mean's variance, by cell and d: the weights, values, typical value and freedom.

    It is mostly that of waves longer than the record, to which each power law is carried on.
    """
    exact, bands = noise.exact, noise.moments.bands
    lowest = int(np.flatnonzero(bands.widths)[0])
    d, errors = noise.d[exact.cells, None], noise.d_errors[exact.cells, None]
    memories = d + errors * _NODES
    shares = noise.exact_weights[:, None] * np.exp(-(_NODES**2) / 2)
    memories = np.clip(memories, -0.499, priors.MOST_MEMORY)
    doubt = exact.summary[:, likelihood.LOWEST_ERROR, None]
    # A larger d raises the spectrum's low end, by a lever that the range of the record limits.
    lever = np.minimum(doubt, 2 * errors * math.log(bands.n))
    spectra = np.exp(exact.log_spectra)
    beyond = spectra[:, lowest, None] * (bands.centres[lowest] * bands.n) ** (2 * memories)
    beyond = beyond * _beyond(memories) / bands.n
    within = spectra @ _window(bands.n)
    slow = np.minimum(spectra[:, lowest] / spectra.max(axis=1) * 4, 1)[:, None]
    variances = (beyond + within[:, None]) * np.exp(lever * slow * _NODES)
    freedom = 2 / (doubt**2 - lever**2 + 2 / bands.n) + 0 * memories
    shares, variances = shares.ravel() / shares.sum(), variances.ravel()
    typical = math.exp(shares @ np.log(variances + 1e-300))
    return shares, variances, typical, freedom.ravel()


def _beyond(d: Floats) -> Floats:
    """(1/π) ∫ u^-2d (sin(u/2) / (u/2))² du from 0 to π, by the series of the squared sine."""
    terms = (
        (-1) ** k * 2 / math.factorial(2 * k + 2) * np.pi ** (2 * k - 2 * d) / (2 * k + 1 - 2 * d)
        for k in range(6)
    )
    return np.asarray(sum(terms))


@functools.lru_cache(maxsize=16)
def _window(n: int) -> Floats:
    """Each band's weight in the variance of a sample mean, from the frequency π/n up."""
    bands: Bands = bands_for(n)
    k = np.arange(1, n)
    # The mean of sin² over the half turn that each coefficient stands for.
    swing = 0.5 - np.cos(np.pi * k) / np.pi
    weights = swing / (n**3 * np.sin(k * np.pi / (2 * n)) ** 2)
    weights[0] /= 2.6  # the lower part of its half turn lies beyond the record
    return bands.total(weights)
