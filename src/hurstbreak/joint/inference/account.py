"""One account of the mean: some terms, the noise that they leave, and its marginal likelihood."""

import functools
import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from hurstbreak.joint import priors
from hurstbreak.joint.data.spread import information_share
from hurstbreak.joint.inference.contrasts import Regression, variance_ratio
from hurstbreak.joint.mean.curves import Choice
from hurstbreak.joint.mean.places import Places, occam_factor
from hurstbreak.joint.mean.terms import ABRUPT, KNOWN, SMOOTH, Term
from hurstbreak.joint.noise.bank import Prior
from hurstbreak.numerics.sums import block_means
from hurstbreak.numerics.types import Floats


def log_prior(terms: Sequence[Term]) -> float:
    """The odds for so many terms of each kind, against none, with their places in order."""
    counts = Counter(term.kind for term in terms if term.kind not in KNOWN)
    return sum(_log_prior_of(kind, count) for kind, count in counts.items())


def log_odds_of_more(kind: str, count: int, more: int = 1) -> float:
    return _log_prior_of(kind, count + more) - _log_prior_of(kind, count)


def _log_prior_of(kind: str, count: int) -> float:
    if not count:
        return 0.0
    first, orders = math.log(priors.TERM_ODDS[kind]), math.lgamma(count + 1)
    if kind in priors.COUNT_DECAY:
        return first - priors.COUNT_DECAY[kind] * math.log(count) + orders
    return count * first + orders * (kind == "pulse")


def noise_prior(prior: Prior, terms: Sequence[Term]) -> Prior:
    """The more shifts can be dated, the likelier it is that there are others which cannot."""
    steps = sum(term.kind == "step" for term in terms)
    return replace(prior, level_odds=priors.LEVEL_ODDS[min(steps, len(priors.LEVEL_ODDS) - 1)])


@dataclass(frozen=True, eq=False)
class Account(Regression):
    """It stands for its terms at all their places, and lists each at its likeliest."""

    log_shares: Mapping[Term, float] = field(default_factory=dict)
    """Of each term's possible places, the prior share that fits about as well as its own."""
    edges: Mapping[int, Places] = field(default_factory=dict)
    """The posterior of each step's place, and of each edge of a pulse."""
    curves: Mapping[Term, Choice] = field(default_factory=dict)
    further: Sequence[tuple[float, Places]] = ()
    """With many steps: the odds for one more in each stretch, and its place."""
    pooling: float = 0.0
    """With many steps: what the joint prior on their sizes adds to the log evidence."""
    pooling_each: Mapping[Term, float] = field(default_factory=dict)
    """What it adds to each step's log odds."""
    freedom: float = math.inf
    """Of the Student t that the series' changes from value to value follow."""

    @functools.cached_property
    def evidence(self) -> float:
        """The log of its prior times its marginal likelihood, summed over the places.

        An account with many steps also stands for those with some of them fewer, or with more.
        """
        if not self.further:
            return self.own_evidence
        steps = [term.kind == "step" for term in self.terms]
        fewer = np.log1p(np.exp(-np.maximum(self.support[steps], 0))).sum()
        return float(self.own_evidence + fewer + sum(math.log1p(odds) for odds, _ in self.further))

    @functools.cached_property
    def own_evidence(self) -> float:
        places = sum(self.log_shares.values())
        evidence = self.noise.evidence + log_prior(self.terms) + places + self.pooling
        evidence -= self.discount() + self.unevenness()
        return evidence

    @property
    def kinds(self) -> tuple[object, ...]:
        """Accounts with the same kinds stand for the same means."""
        counts = Counter((t.kind, t.at if t.kind == "curve" else 0) for t in self.terms)
        counts["step", 0] = min(counts["step", 0], priors.MANY_STEPS)
        return tuple(sorted(counts.items()))

    @functools.cached_property
    def _counts(self) -> Counter[str]:
        return Counter(term.kind for term in self.terms)

    def count(self, *kinds: str) -> int:
        return sum(self._counts[kind] for kind in kinds)

    @property
    def shape(self) -> str:
        if self.count("curve", "ramp", "hump") or self.count("bend") > 1:
            return "curved"
        return "bent" if self.count("bend") else "straight" if self.count("line") else "flat"

    def mean(self, *kinds: str) -> Floats:
        """Of the terms of these kinds, or of all."""
        chosen = [i for i, term in enumerate(self.terms) if not kinds or term.kind in kinds]
        return self.record.mean([self.terms[i] for i in chosen], self.noise.sizes[chosen])

    @property
    def deviation(self) -> float:
        """Of the noise."""
        moments = self.noise.moments
        return math.sqrt(abs(moments.power.sum()) / moments.counts.sum())

    def occam_factors(self) -> Floats:
        noise = self.noise
        return occam_factor(noise.sizes, np.abs(noise.variances) + 1e-300, noise.moments.scales[0])

    @functools.cached_property
    def support(self) -> Floats:
        """The log odds for each term, if the noise and the other terms stayed as they are."""
        odds = [
            math.inf
            if term.kind in KNOWN
            else log_odds_of_more(term.kind, self.count(term.kind) - 1)
            + self.log_shares.get(term, 0)
            for term in self.terms
        ]
        squares = self.noise.sizes**2 / (np.abs(self.noise.variances) + 1e-300)
        pooling = [self.pooling_each.get(term, 0.0) for term in self.terms]
        return np.asarray(squares / 2 + self.occam_factors() + odds + pooling)

    @functools.cached_property
    def inadmissible(self) -> tuple[Term, ...]:
        """What the prior excludes: steps that do not last, and pulses that do not stand out."""
        if not self.count(*ABRUPT):
            return ()
        pairs = list(zip(self.terms, self.noise.sizes.tolist(), strict=True))
        faults = [t for t, size in pairs if t.kind == "pulse" and not self.stands_out(t, size)]
        if steps := sorted((term, size) for term, size in pairs if term.kind == "step"):
            walls = np.array([0, *(int(term.at) for term, _ in steps), self.record.n])
            left = self.record.x - self.mean(*KNOWN, "pulse", *SMOOTH)
            jumps = np.diff(np.add.reduceat(left, walls[:-1]) / np.diff(walls))
            share = priors.LASTING_SHARE
            faults += [
                term
                for (term, size), jump in zip(steps, jumps.tolist(), strict=True)
                if not share * size**2 < jump * size < size**2 / share or self._is_end_effect(term)
            ]
        return tuple(faults)

    def stands_out(self, pulse: Term, size: float) -> bool:
        """Whether an excursion is high, and far from other changes for its length."""
        (start, _), (stop, _) = pulse.edges()
        reach = priors.PULSE_ISOLATION * pulse.width
        others = (at for term in self.terms for at, _ in term.edges() if at not in (start, stop))
        near = any(start - reach < at < stop + reach for at in others)
        return not near and abs(size) >= priors.LEAST_PULSE * self.deviation

    def _is_end_effect(self, step: Term) -> bool:
        """Under anti-persistence the transform overrates a step, and most of all near an end."""
        spectrum, i = self.noise.log_spectrum, self.terms.index(step)
        if spectrum[0] > spectrum[-1] - 1:
            return False
        variance = self.noise.variances[i] * variance_ratio(self, np.eye(len(self.terms))[i])
        return bool(self.noise.sizes[i] ** 2 < variance * (2 * math.log(self.record.n) + 4))

    def unevenness(self) -> float:
        """Where the memory changes, the noise swings further at long scales in some stretches, and
        many steps could follow those swings. So their gain is tempered by the information that an
        uneven spread at such scales takes."""
        places = sorted(term.at for term in self.terms if term.kind == "step")
        if len(places) < priors.MANY_STEPS:
            return 0.0
        record = self.record
        width = min(
            np.median(np.diff(places)) / priors.BLOCKS_IN_REGIME, record.n / priors.FEWEST_BLOCKS
        )
        if width < 2:
            return 0.0
        share = information_share(block_means(record.x - self.mean(), int(width)))
        allowed = 1.0 if record.weights is None else float(record.weights.max())
        if share >= allowed:
            return 0.0
        steps = [term.kind == "step" for term in self.terms]
        squares = self.noise.sizes[steps] ** 2 / (np.abs(self.noise.variances[steps]) + 1e-300)
        # A step that is plain however the spread varies needs no such doubt.
        return float((1 - share / allowed) * np.minimum(squares, priors.PLAIN_Z**2).sum() / 2)

    def discount(self) -> float:
        """In a very persistent series, such as a river's daily flow, one large innovation looks
        like a shift. The more an edge's evidence rests on one innovation, the more its score is
        read as Student's t instead of as a Gaussian."""
        edges = np.array([len(term.edges()) for term in self.terms])
        if self.freedom == math.inf or not edges.any():
            return 0.0
        counts, abrupt = self.noise.moments.counts, edges > 0
        total, edges = counts.sum(), edges[abrupt]
        variances = np.abs(self.noise.variances[abrupt]) + 1e-300
        innovation = math.exp(self.noise.log_spectrum @ counts / total)
        freedom = self.freedom / np.clip(edges * variances / innovation, 1e-50, 1) ** 2
        squares = self.noise.sizes[abrupt] ** 2 / variances
        gaussian = total * np.log1p(squares.sum() / total) * squares / (squares.sum() or 1)
        student = edges * (freedom + 1) * np.log1p(squares / (edges * freedom))
        return float(np.maximum(gaussian - student, 0).sum() / 2)
