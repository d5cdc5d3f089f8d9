"""The parts of the model that are chosen and not averaged over: g, s, outliers, X's cycles.

Each is judged about the mean, and the mean is judged given them. So they are chosen on a pilot
estimate of the mean, and again if the posterior finds more in it.
"""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from hurstbreak.core.errors import InputError
from hurstbreak.joint import priors
from hurstbreak.joint.data import marginal
from hurstbreak.joint.data.spread import information_share
from hurstbreak.joint.inference.problem import Problem
from hurstbreak.joint.inference.records import on_grid
from hurstbreak.joint.mean.cycles import Wave, merged, total
from hurstbreak.joint.mean.design import cycles_in, design_matrix, least_squares
from hurstbreak.joint.mean.record import Record
from hurstbreak.joint.mean.segmentation import levels, sheer_edges
from hurstbreak.joint.mean.terms import Term
from hurstbreak.joint.noise.bank import Prior
from hurstbreak.joint.noise.gaps import interpolated
from hurstbreak.numerics.ranks import quick_scores
from hurstbreak.numerics.sums import lag_one
from hurstbreak.numerics.types import Floats, Indices


@dataclass(frozen=True, eq=False)
class Pilot:
    """What is known of the mean beside its cycles, in the units of `Problem.x`."""

    smooth: Floats | float = 0.0
    """The trend and the regressors."""
    abrupt: Floats | float = 0.0
    steps: list[int] = field(default_factory=list)
    on_scores: bool | None = None
    terms: Sequence[Term] = ()


@dataclass(frozen=True, eq=False)
class Prepared:
    record: Record
    """g(y), evened by s: what the mean and the noise are fitted to."""
    raw: Record
    """The values themselves over `unit`, which give sizes. It is `record` if g and s do nothing."""
    unit: float
    plain: Floats
    """`Problem.x` less its `waves`."""
    waves: list[Wave]
    """The cycles by least squares. The design's sinusoids correct them under each noise."""
    seasonal_spread: Floats | None
    outliers: Indices
    start: Sequence[Term]
    """The pilot's terms."""
    on_scores: bool
    tied: bool

    def is_like(self, other: "Prepared") -> bool:
        """Whether both are the values themselves, with the same cycles and outliers."""
        records = self.record, self.raw, other.record, other.raw
        if any(each.kept is not None for each in records) or len(set(records)) > 2:
            return False
        mine, theirs = ([f for w in each.waves for f in w.frequencies] for each in (self, other))
        same = len(mine) == len(theirs) and np.allclose(mine, theirs, 0, 0.02 / self.record.n)
        return same and np.array_equal(self.outliers, other.outliers)


def prepare(problem: Problem, pilot: Pilot | None = None) -> Prepared:
    x, n, finder = problem.x, len(problem.x), problem.finder
    reach = marginal.outlying_reach(problem.seen(x))
    tame, sheer = marginal.mended(x, 2 * reach)[0], []
    if pilot is None:
        sheer = sheer_edges(tame, priors.SHEER * reach, min(priors.MOST_SHEER, n // 20))
        sheer = [at for at in sheer if all(abs(at - e) > 2 for e in problem.breaks)]
    known = pilot.abrupt + pilot.smooth if pilot else levels(tame, sheer) if sheer else 0.0
    waves, mean = _cycles_and_mean(problem, tame, known)
    plain = _less(problem, waves)
    if waves and plain.std() < priors.EXACT:
        raise InputError("The series is an exact cycle, with no noise to have a memory.")
    # Regressors move from value to value as the noise does, and would hide an outlier or fake one.
    local = mean - known if problem.given else 0.0
    if waves or problem.given:
        reach = marginal.outlying_reach(problem.seen(plain - local))
    mended, outliers = marginal.mended(plain - local, reach)
    mended = mended + local
    tied = marginal.is_tied(problem.seen(x)) and not sheer
    skewed = (
        marginal.needs_scores(problem.seen(mended - mean)) if pilot is None else pilot.on_scores
    )
    on_scores, values, centre = bool(tied or skewed), mended, mean
    if on_scores:
        values, centre, found = _scores(problem, pilot or Pilot(), local, waves, plain, tied)
        waves, mean = _cycles_and_mean(problem, tame, known, found)
        mended = plain = _less(problem, waves)
        if len(outliers):
            reach = marginal.outlying_reach(problem.seen(values))
            outliers = np.intersect1d(outliers, marginal.find_outliers(values, reach)[0])
    design = design_matrix(problem.given, problem.breaks, waves, finder)
    if on_scores and problem.given:
        centre = centre + least_squares(values - centre, design.given, finder.present)
    spread = finder.spread(values - centre, waves)
    if spread is not None:
        evened = (values - centre - np.mean(values - centre)) / spread
        values = centre + evened - total(finder.refit(evened, waves))
    outliers = np.setdiff1d(outliers, problem.absent) if len(outliers) else outliers
    absent = np.union1d(outliers, problem.absent) if len(outliers) else problem.absent
    # The noise of rounding changes nothing in values that are independent already.
    dependent = tied and abs(lag_one(problem.seen(values - centre))) * math.sqrt(n) > priors.CLEAR_Z
    prior = Prior(problem.families, rough=dependent or problem.sampled, wary=problem.sampled)
    record, unit = on_grid(values, centre, absent, prior, design)
    raw = record
    if on_scores or spread is not None:
        drawn = _unmapped(mended, record.x * unit - centre, absent, mean)
        prior = Prior(problem.families, rough=on_scores)
        # Ranking can even out a season in the spread that the values, and so their sizes, have.
        own = finder.spread(mended - mean, waves) if on_scores and problem.given else spread
        raw, unit = on_grid(drawn, mean, absent, prior, record.design, like=record, spread=own)
    start = () if pilot is None else pilot.terms
    return Prepared(record, raw, unit, plain, waves, spread, outliers, start, on_scores, tied)


def _cycles_and_mean(
    problem: Problem, x: Floats, known: Floats | float, waves: list[Wave] | None = None
) -> tuple[list[Wave], Floats | float]:
    """The cycles, found or refitted; and the rest of the mean. Both are by least squares."""
    finder = problem.finder
    if waves is None:
        waves = cycles_in(x - known, problem.regressors, finder, problem.given)
    else:
        waves = finder.refit(x - known, waves)
    if not problem.given:
        return waves, known
    given = [column - total(finder.refit(column, waves)) for column in problem.given]
    return waves, known + least_squares(x - known - total(waves), given, finder.present)


def _less(problem: Problem, waves: list[Wave]) -> Floats:
    """A cycle says nothing of a season that was never seen, so the gaps are bridged afresh."""
    plain = problem.x - total(waves)
    return interpolated(plain, problem.absent) if waves and len(problem.absent) else plain


def _scores(
    problem: Problem,
    pilot: Pilot,
    local: Floats | float,
    waves: list[Wave],
    plain: Floats,
    tied: bool,
) -> tuple[Floats, Floats | float, list[Wave]]:
    """Normal scores without their cycles, the mean within them, and those cycles.

    A cycle, a trend or a regressor is taken out before ranking only if it dominates. Otherwise it
    most likely scales the noise too, and taking it from tied values would rank them by their dates.
    """
    x, n, smooth = problem.x, len(problem.x), pilot.smooth + local
    cyclic = not tied and plain.var() < (1 - priors.DOMINANT) * x.var()
    source = plain if cyclic else x
    dominant = not tied and _adds_to_noise(smooth, source - pilot.abrupt)
    source = source - smooth if dominant else source
    present = np.delete(np.arange(n), problem.absent)
    places = np.unique(np.searchsorted(present, pilot.steps)).tolist()
    scores = marginal.regime_scores(source[present], [at for at in places if 0 < at < len(present)])
    scores = np.interp(np.arange(n), present, scores) if len(problem.absent) else scores
    mean = levels(scores, pilot.steps) if pilot.steps else 0.0
    if dominant:
        trend = smooth / np.std(source - levels(source, pilot.steps))
        scores, mean = scores + trend, mean + trend
    found = cycles_in(scores - mean, problem.regressors, problem.finder, problem.given)
    scores -= total(found)
    if cyclic:
        extra = [w for w in found if all(abs(n / w.period - n / v.period) > 1 for v in waves)]
        found = functools.reduce(merged, extra, waves)
    return interpolated(scores, problem.absent) if found else scores, mean, found


def _adds_to_noise(trend: Floats | float, x: Floats) -> bool:
    """Whether a trend dominates, and taking it out leaves a spread as even as ranking would."""
    if np.var(trend) <= priors.DOMINANT * np.var(x - trend):
        return False
    share = information_share(x - trend)
    return share == 1 or share >= information_share(quick_scores(x))


def _unmapped(values: Floats, drawn: Floats, absent: Indices, mean: Floats | float) -> Floats:
    """The values, with those of the same rank as the drawn scores in the gaps."""
    if not len(absent):
        return values
    noise = values - mean
    scores, ordered = (
        np.sort(marginal.thinned(np.delete(each, absent))) for each in (drawn, noise)
    )
    noise[absent] = np.interp(drawn[absent], scores, ordered)
    return noise + mean
