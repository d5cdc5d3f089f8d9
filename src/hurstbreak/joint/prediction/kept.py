"""The little that a fit keeps of its posterior: a few draws, and nothing as long as the record
but the regressors and the places of gaps."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from hurstbreak.joint.data.known import Known
from hurstbreak.joint.data.observed import Observed
from hurstbreak.joint.inference.account import Account
from hurstbreak.joint.inference.posterior import Posterior
from hurstbreak.joint.mean.lines import Line
from hurstbreak.joint.mean.terms import Term
from hurstbreak.joint.noise.bank import Prior
from hurstbreak.joint.noise.likelihood import LOWEST_ERROR
from hurstbreak.joint.noise.posterior import Noise
from hurstbreak.joint.prediction.constants import DRAWS, NEAR_IN_D, WALKS_FROM
from hurstbreak.numerics.types import Floats, Indices

ScaleName = Literal["auto", "log", "sqrt"] | None
_STRATA = (np.arange(DRAWS) + 0.5) / DRAWS


class Draws(NamedTuple):
    """An account of the mean without its cycles, and some noises under it: one a row."""

    terms: tuple[Term, ...]
    log_spectra: np.ndarray
    d: Floats
    d_errors: Floats
    lowest_errors: Floats
    """Of the log spectrum in the lowest band."""
    wanders: np.ndarray
    """Whether a wandering level is added."""


class KeptWave(NamedTuple):
    period: float
    season: str | None
    harmonics: int
    lines: tuple[Line, ...]


@dataclass(frozen=True, eq=False)
class Kept:
    draws: Sequence[Draws]
    reported: Draws
    """With the one noise that stands for the reported `d`."""
    d: float
    waves: Sequence[KeptWave]
    season: tuple[int, Indices | None] | Literal["calendar"] | None
    """If the user gave a period: that, and the positions of the axis where gaps were closed."""
    known: Sequence[Known]
    axis: pd.Index
    absent: Indices
    outliers: Indices
    usable: int
    """How many bands lie below any that a filter has emptied."""
    prior: Prior
    scale: ScaleName
    """Of the fit. With "auto" it is of the values as given, or of their normal scores."""
    on_scores: bool
    tied: bool
    uneven_spread: bool
    noiseless: bool

    @property
    def walks(self) -> bool:
        """Whether the noise has no one distribution to keep."""
        return self.d >= WALKS_FROM or bool(self.reported.wanders[0])


def kept_of(observed: Observed, fit: Posterior, scale: ScaleName) -> Kept:
    prepared, problem, noise = fit.prepared, fit.problem, fit.reported.noise
    d, cells = fit.overall_memory.H - 0.5, noise.exact.cells
    distances = ((noise.d[cells] - d) / NEAR_IN_D) ** 2 / 2
    unlike = noise.bank.wanders[cells] != fit.level_wanders
    typical = (np.log(noise.exact_weights) - distances - 1e9 * unlike).argmax(keepdims=True)
    seasons = problem.finder.seasons
    season = (seasons[0].slots, observed.positions) if seasons and seasons[0].certain else None
    return Kept(
        draws=_stratified(fit),
        reported=_draws(fit.reported.terms, noise, typical),
        d=d,
        waves=[
            KeptWave(
                wave.period, wave.season.name if wave.season else None, wave.harmonics, wave.lines
            )
            for wave in prepared.waves
        ],
        season=season or ("calendar" if seasons else None),
        known=problem.known,
        axis=observed.axis,
        absent=problem.absent,
        outliers=prepared.outliers,
        usable=int(noise.moments.counts.nonzero()[0][-1]) + 1,
        prior=prepared.record.prior,
        scale=scale,
        on_scores=prepared.on_scores,
        tied=prepared.tied,
        uneven_spread=prepared.seasonal_spread is not None,
        noiseless=problem.noiseless,
    )


def _stratified(fit: Posterior) -> list[Draws]:
    """Evenly through the accounts' weights, and within each through its noises in order of d."""
    draws = []
    counts = np.bincount(fit.weights.cumsum().searchsorted(_STRATA))
    for account, count in zip(fit.accounts, counts.tolist(), strict=False):
        if count:
            noise = account.noise
            order = (noise.d[noise.exact.cells] + noise.bank.wanders[noise.exact.cells]).argsort()
            strata = _STRATA[:count] * (DRAWS / count)
            chosen = order[noise.exact_weights[order].cumsum().searchsorted(strata)]
            draws.append(_draws(_at_median_places(account), noise, chosen))
    return draws


def _at_median_places(account: Account) -> Sequence[Term]:
    """An account stands for its steps at all their places. The likeliest place of a doubtful step
    is where chance has made it largest, so the median speaks better for them."""
    terms = list(account.terms)
    for i, term in enumerate(terms):
        if term.kind == "step" and (places := account.edges.get(int(term.at))):
            median = places.first + int(places.probabilities.cumsum().searchsorted(0.5))
            terms[i] = term._replace(at=median)
    return terms if len(set(terms)) == len(terms) else account.terms


def _draws(terms: Sequence[Term], noise: Noise, chosen: Indices) -> Draws:
    cells = noise.exact.cells[chosen]
    return Draws(
        tuple(term for term in terms if term.kind != "cycle"),
        noise.exact.log_spectra.take(chosen, 0).astype(np.float32),
        noise.d[cells],
        noise.d_errors[cells],
        noise.exact.summary[:, LOWEST_ERROR][chosen],
        noise.bank.wanders[cells],
    )
