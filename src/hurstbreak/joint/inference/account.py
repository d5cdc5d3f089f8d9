"""One account of the mean: some terms, the noise that they leave, and its marginal likelihood."""

import itertools
import math
import statistics
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from hurstbreak.joint import priors
from hurstbreak.joint.data.spread import information_share
from hurstbreak.joint.inference.contrasts import Regression, variance_ratio
from hurstbreak.joint.mean.curves import Choice
from hurstbreak.joint.mean.places import Places, occam_factor
from hurstbreak.joint.mean.terms import ABRUPT, KNOWN, SMOOTH, Term
from hurstbreak.joint.noise.bank import Prior
from hurstbreak.numerics.lazy import lazy
from hurstbreak.numerics.sums import block_means
from hurstbreak.numerics.types import Floats


def log_prior(terms: Sequence[Term]) -> float:
    """The odds for so many terms of each kind, against none, with their places in order."""
    return sum([_log_prior_of(*pair) for pair in _counted(terms).items() if pair[0] not in KNOWN])


def _counted(terms: Sequence[Term]) -> dict[str, int]:
    counts: dict[str, int] = {}
    for kind, _, _ in terms:
        counts[kind] = counts.get(kind, 0) + 1
    return counts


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
    steps = min(_counted(terms).get("step", 0), len(priors.LEVEL_ODDS) - 1)
    return Prior(prior.families, prior.rough, prior.wary, priors.LEVEL_ODDS[steps])


@dataclass(eq=False)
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

    @lazy
    def evidence(self) -> float:
        """The log of its prior times its marginal likelihood, summed over the places.

        An account with many steps also stands for those with some of them fewer, or with more.
        """
        if not self.further:
            return self.own_evidence
        fewer = [math.exp(-max(odds, 0)) for t, odds in self.support.items() if t.kind == "step"]
        more = [odds for odds, _ in self.further]
        return self.own_evidence + sum(map(math.log1p, fewer + more))

    @lazy
    def own_evidence(self) -> float:
        places = sum(self.log_shares.values())
        evidence = self.noise.evidence + log_prior(self.terms) + places + self.pooling
        evidence -= self.discount() + self.unevenness()
        return evidence

    @lazy
    def kinds(self) -> frozenset[object]:
        """Accounts with the same kinds stand for the same means."""
        counts = self.counts | {"step": min(self.count("step"), priors.MANY_STEPS)}
        return frozenset([*counts.items(), *(t for t in self.terms if t.kind == "curve")])

    @lazy
    def counts(self) -> dict[str, int]:
        return _counted(self.terms)

    def count(self, *kinds: str) -> int:
        count = 0
        for kind in kinds:
            count += self.counts.get(kind, 0)
        return count

    @property
    def shape(self) -> str:
        if self.count("curve", "ramp", "hump") or self.count("bend") > 1:
            return "curved"
        return "bent" if self.count("bend") else "straight" if self.count("line") else "flat"

    def mean(self, *kinds: str) -> Floats:
        """Of the terms of these kinds, or of all."""
        if not kinds:
            return self.record.mean(self.terms, self.noise.sizes)
        chosen = [i for i, term in enumerate(self.terms) if term.kind in kinds]
        return self.record.mean([self.terms[i] for i in chosen], self.noise.sizes.take(chosen))

    @lazy
    def deviation(self) -> float:
        """Of the noise."""
        return math.sqrt(abs(np.add.reduce(self.noise.moments.power)) / self.record.count)

    @lazy
    def estimates(self) -> dict[Term, tuple[float, float, float]]:
        """For each searched term: its size, the variance of that, and its Occam factor."""
        noise, estimates = self.noise, {}
        lists = noise.sizes.tolist(), noise.variances.tolist(), noise.moments.scales[0].tolist()
        for term, size, variance, scale in zip(self.terms, *lists, strict=True):
            if term.kind not in KNOWN:
                variance = abs(variance) + 1e-300
                estimates[term] = size, variance, occam_factor(size, variance, scale)
        return estimates

    @lazy
    def support(self) -> dict[Term, float]:
        """The log odds for each searched term, if the noise and the others stayed as they are."""
        return {
            term: size * size / (2 * variance)
            + occam
            + log_odds_of_more(term.kind, self.counts[term.kind] - 1)
            + self.log_shares.get(term, 0)
            + self.pooling_each.get(term, 0.0)
            for term, (size, variance, occam) in self.estimates.items()
        }

    @lazy
    def inadmissible(self) -> tuple[Term, ...]:
        """What the prior excludes: steps that do not last, and pulses that do not stand out."""
        if not self.count(*ABRUPT):
            return ()
        pairs = [(term, size) for term, (size, _, _) in self.estimates.items()]
        faults = [t for t, size in pairs if t.kind == "pulse" and not self.stands_out(t, size)]
        if steps := sorted([pair for pair in pairs if pair[0].kind == "step"]):
            starts, left = [0] + [int(term.at) for term, _ in steps], self.record.x
            if len(steps) < len(self.terms):
                left = left - self.mean(*KNOWN, "pulse", *SMOOTH)
            sums, stops = np.add.reduceat(left, starts).tolist(), [*starts[1:], self.record.n]
            levels = [total / (b - a) for total, a, b in zip(sums, starts, stops, strict=True)]
            share = priors.LASTING_SHARE
            for (term, size), before, after in zip(steps, levels, levels[1:], strict=False):
                lasts = share * size * size < (after - before) * size < size * size / share
                if not lasts or self._is_end_effect(term):
                    faults.append(term)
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
        spectrum = self.noise.log_spectrum
        if spectrum[0] > spectrum[-1] - 1:
            return False
        i = self.terms.index(step)
        variance = self.noise.variances[i] * variance_ratio(self, np.eye(len(self.terms))[i])
        return bool(self.noise.sizes[i] ** 2 < variance * (2 * math.log(self.record.n) + 4))

    def unevenness(self) -> float:
        """Where the memory changes, the noise swings further at long scales in some stretches, and
        many steps could follow those swings. So their gain is tempered by the information that an
        uneven spread at such scales takes."""
        if self.count("step") < priors.MANY_STEPS:
            return 0.0
        record, places = self.record, sorted(term.at for term in self.terms if term.kind == "step")
        regime = statistics.median([b - a for a, b in itertools.pairwise(places)])
        width = min(regime / priors.BLOCKS_IN_REGIME, record.n / priors.FEWEST_BLOCKS)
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
        if self.freedom == math.inf or not self.count(*ABRUPT):
            return 0.0
        total = self.record.count
        innovation = math.exp(self.noise.log_spectrum.dot(self.noise.moments.counts) / total)
        abrupt = [
            (len(term.edges()), size * size / variance, variance)
            for term, (size, variance, _) in self.estimates.items()
            if term.kind in ABRUPT
        ]
        squares, discount = sum([square for _, square, _ in abrupt]), 0.0
        for edges, square, variance in abrupt:
            freedom = self.freedom / min(max(edges * variance / innovation, 1e-50), 1) ** 2
            gaussian = total * math.log1p(squares / total) * square / (squares or 1)
            student = edges * (freedom + 1) * math.log1p(square / (edges * freedom))
            discount += max(gaussian - student, 0) / 2
        return discount
