"""The Bayes factor for one shift, averaged over its place and over the noise bank."""

import math
from dataclasses import dataclass, replace

import numpy as np

from hurstbreak.core.options import cuts_for
from hurstbreak.joint import priors
from hurstbreak.joint.data.marginal import jump_freedom
from hurstbreak.joint.inference.account import Account
from hurstbreak.joint.inference.contrasts import variance_ratio
from hurstbreak.joint.mean.record import Record
from hurstbreak.joint.mean.steps import StepScan
from hurstbreak.joint.mean.terms import Term
from hurstbreak.joint.noise.posterior import Noise, fit_noise
from hurstbreak.numerics.sums import block_means
from hurstbreak.numerics.types import Floats, Indices

TRIM = 0.15
_SETTLED = 0.5  # the gain from moving the shift that is not worth a refit
_DEPTH = 16  # cells fitted exactly


@dataclass(frozen=True, eq=False)
class ShiftScan:
    cuts: Indices
    path: Floats
    """Its peak is the log of the Bayes factor."""
    d: float
    """With the shift allowed for."""
    apparent_d: float
    """Of the plain power law whose slowest swings are as large, beside its others."""
    size: float
    """Of the likeliest shift, in standard deviations of the series."""


def scan_for_shift(record: Record, others: tuple[Term, ...] = ()) -> ShiftScan:
    prior = record.prior._replace(wary=True)
    null = shifted = fit_noise(record.moments(others), prior, _DEPTH)
    cuts = cuts_for(record.n, TRIM)
    # A red spectrum seeks the sharpest jump, which an uneven spread puts among its widest values.
    start = null.log_spectrum if record.spread is None else 0 * null.log_spectrum
    gains = _gains(record, others, null, start, cuts)
    for _ in range(3):
        at = int(gains.argmax())
        terms = (*others, Term("step", int(cuts[at])))
        shifted = fit_noise(record.moments(terms, np.exp(-shifted.log_spectrum)), prior, _DEPTH)
        gains = _gains(record, others, null, shifted.log_spectrum, cuts)
        if gains.max() < gains[at] + _SETTLED:
            break
    found = Account(record, terms, shifted, freedom=jump_freedom(record.x))
    excess, room = variance_ratio(found, np.eye(len(terms))[-1]), found.estimates[terms[-1]][2]
    ratio = shifted.evidence - null.evidence - room + gains.max() - gains[at]
    ratio -= found.discount() - replace(found, terms=others, noise=null).discount()
    gains = (gains - gains.max()) / excess
    peak = (
        min(ratio / excess, ratio)
        + room
        + math.log(math.sqrt(excess) * np.add.reduce(np.exp(gains)) / len(gains))
    )
    size = float(shifted.sizes[-1])
    return ShiftScan(cuts, gains + peak, shifted.mean_d, _apparent_d(shifted), size)


def _apparent_d(noise: Noise) -> float:
    bands = noise.moments.bands
    lowest, logs = bands.widths.nonzero()[0][0], (noise.log_spectrum, bands.log_chords)
    rise, run = (each[lowest] - each.dot(bands.widths) / (bands.n - 1) for each in logs)
    return float(-rise / run / 2)


def blocked(x: Floats, present: Floats | None, most: int) -> tuple[Floats, Indices, int]:
    """At most `most` block means of the present values; the empty blocks; and their width."""
    width = -(-len(x) // most)
    if present is None:
        return block_means(x, width), np.empty(0, np.int64), width
    shares = block_means(present, width)
    means = block_means(x * present, width) / np.maximum(shares, 1 / width)
    return means, np.flatnonzero(shares == 0), width


def refined(x: Floats, cut: int, reach: int) -> int:
    """The place within `reach` of the cut that best parts the means on its two sides."""
    if reach == 1:
        return cut
    before, after, start = x[:cut].mean(), x[cut:].mean(), max(cut - reach, 1)
    near = x[start : min(cut + reach, len(x) - 1)] - (before + after) / 2
    return start + 1 + int(np.cumsum(near * (before - after)).argmax())


def _gains(
    record: Record, others: tuple[Term, ...], null: Noise, log_spectrum: Floats, cuts: Indices
) -> Floats:
    scan = StepScan(record, others, null.sizes, log_spectrum)
    scores, precisions = scan.candidates(int(cuts[0]), int(cuts[-1]))
    gains = scores**2 / (2 * precisions)
    for wall in scan.walls[1:-1]:  # a shift there is in the mean already
        gains[np.abs(cuts - wall) < priors.SHORTEST_REGIME] = 0
    return gains
