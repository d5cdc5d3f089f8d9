"""From a spectrum by bands to a process that goes on beyond the record."""

import numpy as np
from scipy import fft

from hurstbreak.joint.noise.bands import Bands
from hurstbreak.joint.prediction.constants import MOST_D
from hurstbreak.models.covariance import fractional_covariance
from hurstbreak.numerics.types import Floats


def frequencies_for(length: int) -> Floats:
    """From 0 to π, on a circle that holds every lag of so many values."""
    return np.linspace(0, np.pi, fft.next_fast_len(length, real=True) + 1)


def log_sine(frequencies: Floats) -> Floats:
    """The log spectrum of a power law is -2d times this."""
    return np.asarray(np.log(2 * np.sin(frequencies / 2)))


def spectra_of_changes(log_spectra: Floats, d: Floats, bands: Bands, frequencies: Floats) -> Floats:
    """The eigenvalues, on that circle, of each noise's changes from value to value.

    Each noise is fractional noise through a filter. The first is embedded exactly, with its waves
    longer than any record; the second is what the bands hold beside it, and is flat below them.
    Changes serve for noises and for walks alike, and they leave the level unknown.
    """
    lowest = int(np.flatnonzero(bands.widths)[0])
    centres, at = bands.centres[lowest:], np.log(np.maximum(frequencies, frequencies[1] / 4))
    walks = d >= 0.5
    memories = np.clip(d - walks, -MOST_D, MOST_D)
    rest = log_spectra[:, lowest:] + 2 * (memories + walks)[:, None] * log_sine(centres)
    filters = np.exp([np.interp(at, np.log(centres), row) for row in rest])
    covariances = [fractional_covariance(len(frequencies), each) for each in memories.tolist()]
    spectra = np.maximum(fft.dct(covariances, 1), 0) * filters
    spectra[~walks] *= 4 * np.sin(frequencies / 2) ** 2
    return np.asarray(spectra)
