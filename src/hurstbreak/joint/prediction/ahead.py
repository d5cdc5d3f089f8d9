"""The law of the values to come: one scenario for each draw from the posterior."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import fft
from scipy.special import ndtri

from hurstbreak.forecasting.law import Changes, Law, Scenario
from hurstbreak.joint.mean.design import Design
from hurstbreak.joint.mean.record import Record
from hurstbreak.joint.mean.terms import Term
from hurstbreak.joint.prediction import constants as c
from hurstbreak.joint.prediction.drift import combs_of, spread_ahead
from hurstbreak.joint.prediction.kept import Draws, Kept
from hurstbreak.joint.prediction.latent import Latent, future_column
from hurstbreak.joint.prediction.spectra import frequencies_for, spectra_of_changes
from hurstbreak.models.conditioning import Conditioning
from hurstbreak.numerics.types import Floats, Indices

# Normal quantiles, in an order that is unrelated to that of the draws.
_DOUBTS = ndtri((np.argsort(np.arange(1, c.DRAWS + 1) * 0.618 % 1) + 0.5) / c.DRAWS)
_DOUBTS /= _DOUBTS.std()


@dataclass(frozen=True, eq=False)
class Sized:
    """One account's terms by generalised least squares, under each of its noises: one a row."""

    terms: tuple[Term, ...]
    log_spectra: Floats
    """At the level that fits the residuals."""
    d: Floats
    """The slope below the record's lowest frequency."""
    sizes: Floats
    roots: Floats
    """Times its own transpose, each is the covariance of the sizes."""


def law_of(kept: Kept, latent: Latent, steps: int) -> Law:
    n, record = len(latent.z), record_of(kept, latent)
    doubts = np.split(_DOUBTS, np.cumsum([len(each.d) for each in kept.draws])[:-1])
    accounts = [sized(record, latent, *each) for each in zip(kept.draws, doubts, strict=True)]
    lead = max(accounts, key=lambda account: len(account.d))
    deviations = record.bands.each(np.exp(lead.log_spectra.mean(axis=0) / 2))
    residuals = record.residuals(lead.terms, lead.sizes.mean(axis=0))
    combs, white = combs_of(
        np.asarray(residuals / deviations), [wave.period for wave in kept.waves]
    )
    seen = np.ones(n)
    seen[latent.unseen] = 0
    spread = spread_ahead(white, seen, steps)

    reach = max([c.SHORTEST_PAST, c.PASTS_IN_HORIZON * max([steps, *(e.period for e in combs)])])
    start = n - min(n, int(reach), c.LONGEST_PAST)
    frequencies = frequencies_for(n - start + steps)
    log_spectra, d = (
        np.concatenate(e) for e in zip(*((a.log_spectra, a.d) for a in accounts), strict=True)
    )
    spectra = spectra_of_changes(log_spectra, d, record.bands, frequencies)
    for comb in combs:
        spectra *= comb.gains(frequencies)
    covariances = fft.idct(spectra, 1)[:, : n - start - 1 + steps]
    covariances[:, 0] *= 1 + c.NUGGET
    scenarios: list[Scenario] = []
    for account in accounts:
        own = covariances[len(scenarios) :][: len(account.d)]
        scenarios += _scenarios(account, own, record, latent, kept, start, spread, len(scenarios))
    return Law(scenarios, latent.back.during(slice(n, None)), stairs=kept.tied)


def record_of(kept: Kept, latent: Latent) -> Record:
    n = len(latent.z)
    record = Record(latent.z, kept.prior, Design([column[:n] for column in latent.given]))
    if kept.usable < len(record.bands) and record.bands.widths[kept.usable :].any():
        return record.reweighed(
            record.bands.each(1.0 * (np.arange(len(record.bands)) < kept.usable))
        )
    return record


def sized(record: Record, latent: Latent, draws: Draws, doubts: Floats) -> Sized:
    """Each noise is first moved by so many of its standard errors, in d and at its slow end."""
    bands, count = record.bands, len(draws.terms)
    slowest = np.flatnonzero(bands.widths)[:2]
    lowest, pivot = bands.centres[slowest[0]], np.pi / np.e
    # A wandering level is a walk, unless it reverts and so is flat at the longest scales.
    slopes = np.diff(draws.log_spectra[:, slowest])[:, 0] / np.diff(np.log(bands.centres[slowest]))
    walks = draws.wanders & (slopes < -1)
    # The spectrum is surest at the geometric mean of the frequencies.
    lowness = np.log(bands.centres / pivot) / math.log(lowest / pivot)
    log_spectra = draws.log_spectra + np.outer(doubts * draws.lowest_errors, lowness)
    moments = record.moments(draws.terms, np.exp(-log_spectra[0]))
    products = (moments.gram @ np.exp(-log_spectra.T)).transpose(2, 0, 1)
    covariances = np.linalg.inv(products[:, 1:, 1:] * (1 + 1e-10 * np.eye(count)))
    sizes = (covariances @ products[:, 1:, :1])[:, :, 0]
    squares = np.abs(products[:, 0, 0] - (sizes * products[:, 0, 1:]).sum(axis=1))
    # As in a Student t; and the errors of the fitted cycles add to each value's.
    freedom = max(record.counts.sum() - count - latent.cyclic_parameters - 2, 2)
    levels = squares / freedom * (1 + latent.cyclic_parameters / record.n) + 1e-200
    values, axes = np.linalg.eigh(covariances)
    return Sized(
        draws.terms,
        log_spectra + np.log(levels)[:, None],
        np.where(walks, 1.0, draws.d + doubts * draws.d_errors),
        sizes + moments.scales[1],
        axes * np.sqrt(np.abs(values) * levels[:, None])[:, None],
    )


def _scenarios(
    account: Sized,
    covariances: Floats,
    record: Record,
    latent: Latent,
    kept: Kept,
    start: int,
    spread: Floats,
    first: int,
) -> Iterator[Scenario]:
    """`first` is the number of this account's first draw among all."""
    n, steps, terms = record.n, len(spread), account.terms
    columns = np.array(
        [np.r_[record.column(t)[start:], future_column(t, n, steps, latent.given)] for t in terms]
    ).reshape(len(terms), n - start + steps)
    moving = np.flatnonzero(np.ptp(columns, axis=1))
    gaps = latent.unseen[latent.unseen > start][-c.MOST_EXACT_GAPS :]
    unsettled = (
        np.intersect1d(gaps, kept.outliers[kept.outliers >= n - c.UNSETTLED]) if len(gaps) else gaps
    )
    ways = [(np.arange(len(account.d)), latent.z, gaps)]
    if len(unsettled):
        odd, z = (first + ways[0][0]) % 2 == 1, latent.z.copy()
        z[unsettled] = latent.with_outliers[unsettled]
        ways = [
            (np.flatnonzero(~odd), latent.z, gaps),
            (np.flatnonzero(odd), z, np.setdiff1d(gaps, unsettled)),
        ]
    for draws, z, unknown in (way for way in ways if len(way[0])):
        conditioning = Conditioning(covariances[draws], n - start - 1)
        rows = np.vstack([z[start:], columns[moving, : n - start]])
        expected, of_gaps = conditioned(conditioning, rows, unknown - start)
        for i, draw in enumerate(draws.tolist()):
            # The part of each term's future that its own past does not already carry forward.
            exposure = columns[moving, n - start :] - expected[i, 1:]
            yield Scenario(
                expected[i, 0] + account.sizes[draw, moving] @ exposure,
                conditioning.errors(i).summed(),
                np.vstack([_fewest(account.roots[draw, moving].T @ exposure), of_gaps[i]]),
                changes_to_come(terms, account.sizes[draw], n),
                spread,
            )


def conditioned(conditioning: Conditioning, rows: Floats, gaps: Indices) -> tuple[Floats, Floats]:
    """Each row carried forward under each noise, about an unknown level and without its `gaps`;
    and the loadings of the doubt that these add. The `conditioning` is of the changes."""
    count, marks = len(rows), np.zeros((len(gaps), rows.shape[1]))
    marks[np.arange(len(gaps)), gaps] = 1
    rows = np.vstack([rows, marks])
    changes = np.diff(rows)
    solved = conditioning.solved(changes[None])
    expected = rows[:, -1:] + conditioning.expected(solved).cumsum(axis=2)
    if not len(gaps):
        return expected, expected[:, :0]
    products = solved @ changes[count:].T
    root = np.linalg.inv(np.linalg.cholesky(products[:, count:]))
    loadings = root @ expected[:, count:]
    return expected[:, :count] - products[:, :count] @ root.mT @ loadings, loadings


def _fewest(loadings: Floats) -> Floats:
    """No more rows than steps, for the same covariance."""
    many = len(loadings) > loadings.shape[1]
    return np.asarray(np.linalg.qr(loadings, "r")) if many else loadings


def changes_to_come(terms: Sequence[Term], sizes: Floats, n: int) -> list[Changes]:
    """Of level and of slope, as often and as large as those of the record.

    A ramp is a slow shift, and a hump is two. A polynomial of degree k turns k - 1 times, and
    each turn reverses a slope that is about 2 over the record for a size of 1.
    """
    shifts: list[float] = []
    bends: list[float] = []
    for term, size in zip(terms, sizes.tolist(), strict=True):
        shifts += [size] * {"step": 1, "ramp": 1, "hump": 2}.get(term.kind, 0)
        if term.kind == "bend":
            bends.append(size / (n * (1 - term.at)))
        elif term.kind == "curve":
            bends += [4 * size / n] * (int(term.at) - 1)
    return [
        Changes(len(seen) / n, math.hypot(*seen) / math.sqrt(len(seen)), of_slope)
        for seen, of_slope in ((shifts, False), (bends, True))
        if seen
    ]
