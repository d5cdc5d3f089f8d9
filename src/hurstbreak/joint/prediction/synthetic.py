"""Records like the one that was fitted."""

from dataclasses import replace

import numpy as np
from scipy import fft

from hurstbreak.joint.mean.terms import ABRUPT, SMOOTH
from hurstbreak.joint.prediction.ahead import record_of, sized
from hurstbreak.joint.prediction.constants import VALUES_AT_ONCE
from hurstbreak.joint.prediction.kept import Kept
from hurstbreak.joint.prediction.latent import Latent
from hurstbreak.joint.prediction.spectra import frequencies_for, log_sine, spectra_of_changes
from hurstbreak.numerics.types import Floats


def records_like(kept: Kept, latent: Latent, n: int, size: int, rng: np.random.Generator) -> Floats:
    """Each is the start of a noise with a mean of 0 over n values, or over the record if that is
    longer. Waves longer still would only move a record off the level that it is to be like."""
    length = max(n, len(latent.z))
    mean = _stretched_mean(kept, latent, n)
    back = replace(latent.back.during(slice(n)), mean=mean)
    roots = np.sqrt(_spectrum(kept, latent, length))
    records, rows = np.empty((size, n)), max(VALUES_AT_ONCE // (2 * length), 1)
    for first in range(0, size, rows):
        white = rng.standard_normal((min(rows, size - first), 2 * (len(roots) - 1)))
        noise = fft.irfft(fft.rfft(white) * roots)[:, :length].cumsum(axis=1)
        records[first : first + rows] = back(
            mean + noise[:, :n] - noise.mean(axis=1, keepdims=True)
        )
    return records


def _spectrum(kept: Kept, latent: Latent, length: int) -> Floats:
    """Of the changes of the one noise that has the reported d."""
    record, draws = record_of(kept, latent), kept.reported
    if not draws.wanders[0]:
        tilt = -2 * (kept.d - draws.d[0]) * log_sine(record.bands.centres)
        draws = draws._replace(log_spectra=draws.log_spectra + tilt, d=np.array([kept.d]))
    noise = sized(record, latent, draws, np.zeros(1))
    [spectrum] = spectra_of_changes(
        noise.log_spectra, noise.d, record.bands, frequencies_for(length)
    )
    if kept.walks:
        return np.asarray(spectrum)
    # The variance about a record's own mean is half the mean square of all its differences.
    covariances, lags = fft.idct(spectrum, 1)[: length - 1], np.arange(1, length)
    variogram = np.cumsum(2 * np.cumsum(covariances) - covariances[0])
    variance = variogram @ (length - lags) / length**2
    return np.asarray(spectrum * np.var(latent.z - latent.back.mean[: record.n]) / variance)


def _stretched_mean(kept: Kept, latent: Latent, n: int) -> Floats:
    """Shifts, breaks and trends keep their shares of the record; regressors keep their times."""
    own = len(latent.z)
    time = (np.arange(n) + 0.5) / n
    places, mean, fitted = (time * own).astype(np.int64), np.zeros(n), np.zeros(own)
    for term, size in zip(kept.reported.terms, latent.sizes.tolist(), strict=True):
        searched = term.kind in (*ABRUPT, *SMOOTH)
        column = term.values(own) if searched else latent.given[int(term.at)][:own]
        fitted += size * column
        if term.kind in SMOOTH:
            mean += size * term.at_times(time)
        elif searched:
            mean += size * column[places]
        elif (place := kept.known[int(term.at)].place) is None:
            mean += size * column[:n]
        else:
            mean += size * (places >= place)
    return np.asarray(mean + (latent.back.mean[:own] - fitted).mean())
