"""From values with gaps to a `Record`, whose coefficients count as much as they are worth."""

import itertools
from dataclasses import replace

import numpy as np

from hurstbreak.core.errors import InputError
from hurstbreak.joint import priors
from hurstbreak.joint.data import marginal
from hurstbreak.joint.data.spread import information_share
from hurstbreak.joint.mean.design import Design, least_squares
from hurstbreak.joint.mean.record import Record
from hurstbreak.joint.mean.segmentation import levels, sheer_edges
from hurstbreak.joint.mean.terms import LINE, Term
from hurstbreak.joint.noise.bank import Prior
from hurstbreak.joint.noise.gaps import fill
from hurstbreak.joint.noise.smoothing import usable_bands
from hurstbreak.numerics.cosines import cosine_transform
from hurstbreak.numerics.sums import centred, deviation
from hurstbreak.numerics.types import Floats, Indices


def record_of(noise: Floats, absent: Indices, prior: Prior) -> Record:
    """Of a series that has no mean, cycles or outliers to be found."""
    return on_grid(centred(noise), 0.0, absent, prior, Design())[0]


def on_grid(
    x: Floats,
    mean: Floats | float,
    absent: Indices,
    prior: Prior,
    design: Design,
    *,
    like: Record | None = None,
    spread: Floats | None = None,
) -> tuple[Record, float]:
    """Also the unit by which the series was divided.

    The gaps are filled about the pilot's `mean`; or they are filled already, as in `like`.
    """
    gaps = None if like is None else like.gaps
    if len(absent) and like is None:
        noise, gaps = fill(x - mean, absent, prior, float(x.var()))
        x = noise + mean
    n, unit = len(x), deviation(x)
    if unit < priors.EXACT:
        raise InputError(
            "Apart from a few isolated values the series is constant, so it has no memory to "
            "measure. Check that it is the right column."
        )
    record = Record(x / unit, prior, design, gaps=gaps, seasonal_spread=spread)
    weights = _band_weights(record)
    weights = weights if record.kept is None else weights * record.kept**2
    if not design.projected and not np.count_nonzero(weights != 1):
        return record, unit
    factors = record.bands.each(weights)
    if design.sinusoids and not weights.all():
        record = _with_sized_cycles(record, factors) if like is None else record
        factors = record.sparing_cycles(factors)
    # Least squares took the power of the two coefficients beside each such frequency.
    factors.put([int(2 * n * f) - side for f in design.projected for side in (0, 1)], 0, "clip")
    return record.reweighed(factors), unit


def _with_sized_cycles(record: Record, factors: Floats) -> Record:
    """A sinusoid in the bands that are left out cannot be sized. Least squares has taken it out."""
    design, kept = record.design, factors > 0
    squares = [cosine_transform(column) ** 2 for column in design.sinusoids]
    sized = [each[kept].sum() > each.sum() / 2 for each in squares]
    sinusoids = list(itertools.compress(design.sinusoids, sized))
    owners = list(itertools.compress(design.owners, sized))
    return replace(
        record, design=replace(design, sinusoids=sinusoids, owners=owners), _transforms={}
    )


def _band_weights(record: Record) -> Floats:
    """Less than 1 under a changing spread, and 0 where a filter has emptied the spectrum."""
    given, count = record.fixed[: len(record.design.given)], len(record.bands)
    moments, x = record.moments(given), record.x
    if given:
        x = x - least_squares(x, record.design.given, None)
    share, usable = information_share(x), usable_bands(moments)
    if share < 1 or usable < count:
        # Large steps and strong trends have the same signs, so judge again without them.
        reach = priors.SHEER * marginal.outlying_reach(x)
        if edges := sheer_edges(x, reach, priors.MOST_STEPS):
            record, given = Record(x - levels(x, edges), record.prior), ()
            share = information_share(record.x)
    if usable < count:
        usable = usable_bands(record.moments((*given, LINE, Term("curve", 2))))
    return (np.arange(count) < usable) * share
