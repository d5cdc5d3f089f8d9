"""The posterior over the accounts of the mean and the noises, and the account that is reported."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hurstbreak.core.errors import InputError
from hurstbreak.joint import priors
from hurstbreak.joint.inference.account import Account, noise_prior
from hurstbreak.joint.inference.contrasts import contrast, slope_weights, two_sided
from hurstbreak.joint.inference.memory import Memory, memory_of, shortest_scale
from hurstbreak.joint.inference.neighbours import Neighbours
from hurstbreak.joint.inference.preparation import Prepared
from hurstbreak.joint.inference.problem import Problem
from hurstbreak.joint.inference.search import fitted, likeliest_of_each_kind
from hurstbreak.joint.mean.terms import KNOWN, LINE, Term
from hurstbreak.joint.noise.bank import FAMILIES, Prior
from hurstbreak.joint.noise.families import CLEAN
from hurstbreak.joint.noise.posterior import Noise, fit_noise
from hurstbreak.numerics.cosines import cosine_transform, from_cosines
from hurstbreak.numerics.distribution import Distribution
from hurstbreak.numerics.lazy import lazy
from hurstbreak.numerics.types import Floats


@dataclass(frozen=True, eq=False)
class Posterior:
    problem: Problem
    prepared: Prepared
    accounts: list[Account]
    weights: Floats
    """The probability of each account."""
    reported: Account
    """The simplest account that the data support. All else averages over the `accounts`."""

    @lazy
    def memory(self) -> Memory:
        if self.problem.scales is not None:
            return memory_of([(0.0, self.noise)])
        return self.overall_memory

    @lazy
    def overall_memory(self) -> Memory:
        """Whatever scales the user chose."""
        return memory_of([(account.evidence, account.noise) for account in self.accounts])

    @lazy
    def level_probability(self) -> float:
        """That the level wanders, beside any shifts that are dated."""
        return float(self.weights @ [account.noise.level_probability for account in self.accounts])

    @property
    def level_wanders(self) -> bool:
        """Whether the reported account needs it, and the others do not all do without."""
        needed = self.reported.noise.level_probability > priors.SURE_OF_A_LEVEL
        return needed and self.level_probability > priors.WORTH_TELLING

    def better_family(self) -> str | None:
        """If the user's model fits far worse than it."""
        if self.problem.families is None or self.problem.scales is not None:
            return None
        own, reported = max(account.evidence for account in self.accounts), self.reported
        free = fit_noise(reported.noise.moments, noise_prior(Prior(), reported.terms))
        if free.evidence + reported.evidence - reported.noise.evidence < own + priors.MISFIT:
            return None
        return FAMILIES[int(np.bincount(free.bank.family, free.weights).argmax())]

    @lazy
    def noise(self) -> Noise:
        """The reported account's; or a plain power law, if the user chose the scales."""
        if self.problem.scales is None:
            return self.reported.noise
        record, (shortest, longest) = self.prepared.record, self.problem.scales
        periods = np.minimum(2 * record.n / np.arange(1, record.n), record.n)
        inside = (shortest <= periods) & (periods <= longest)
        prior = Prior(self.problem.families or CLEAN)
        # A cycle outside those scales could not be fitted within them, so it keeps its size.
        cycles = self.reported.mean("cycle")
        terms = [term for term in self.reported.terms if term.kind != "cycle"]
        record = replace(record, x=record.x - cycles, _transforms={})
        moments = record.reweighed(inside.astype(float), prior).moments(terms)
        if moments.counts.sum() < len(terms) + 2:
            raise InputError("Those scales hold too little of this series; widen them.")
        return fit_noise(moments, prior)

    @lazy
    def block_width(self) -> int:
        """Means of this many values keep the scales that H rests on, and lose the shorter ones."""
        if self.problem.scales is not None:
            return int(self.problem.scales[0] / 2)
        if self.memory.may_be_plain:
            return 1
        shortest = shortest_scale(self.reported.noise)
        return 1 if shortest <= priors.SHORT_ENOUGH else int(shortest / 2)

    @lazy
    def with_line(self) -> Account:
        """Without shifts of any size, and with a line that no prior draws towards 0.

        It is of the values themselves, unless a trend would scale their noise too.
        """
        others = [term for term in self.reported.terms if term.kind not in ("step", "line")]
        prepared, terms = self.prepared, (*others, LINE)
        uneven = prepared.raw.drifting_spread is not None
        record = (
            prepared.record if prepared.on_scores and (prepared.tied or uneven) else prepared.raw
        )
        moments = record.moments(terms, np.exp(-self.reported.noise.log_spectrum))
        moments.scales[0, -1] = priors.FLAT
        return Account(record, terms, fit_noise(moments, record.prior))

    @lazy
    def slope(self) -> Distribution:
        """The rise of `with_line` over the record."""
        return contrast(self.with_line, slope_weights(self.with_line.terms))

    def with_tested_line(self) -> "Posterior":
        """Between a flat mean and a straight one the trend test decides, so that the two agree."""
        reported, prepared = self.reported, self.prepared
        if reported.count("step") or reported.shape not in ("flat", "straight"):
            return self
        others = tuple(term for term in reported.terms if term != LINE)
        sloped = self._account((*others, LINE))
        at = sloped.terms.index(LINE)
        z = abs(sloped.noise.sizes[at]) / math.sqrt(abs(sloped.noise.variances[at]) + 1e-300)
        worth_testing = z > priors.WORTH_TESTING or prepared.raw is not prepared.record
        trending = worth_testing and two_sided(self.slope) < priors.TREND_LEVEL
        if trending == (reported.shape == "straight"):
            return self
        other = replace(self, reported=_thorough(sloped if trending else self._account(others)))
        vars(other).update({k: v for k, v in vars(self).items() if k in ("with_line", "slope")})
        return other

    def _account(self, terms: tuple[Term, ...]) -> Account:
        known = (each for each in (self.reported, *self.accounts) if set(each.terms) == set(terms))
        return (
            next(known, None)
            or Neighbours(fitted(self.prepared.record, terms, self.reported)).account
        )

    def unit_of(self, account: Account) -> float:
        """What a size of 1 is in the problem's units.

        By Stein's lemma, raising normal scores by 1 raises the mean of the values by their
        regression on the scores.
        """
        raw = self.prepared.raw
        if account.record is raw:
            return self.prepared.unit
        scores = account.record.x - account.record.x.mean()
        return self.prepared.unit * float(raw.x @ scores / (scores @ scores))

    @lazy
    def in_units(self) -> Account:
        """The reported terms, fitted to the values themselves."""
        return self.regression(self.reported.terms)

    def cycles(self) -> list[Floats]:
        """Each of the prepared waves, with what the fit adds to its least-squares values."""
        design, sizes = self.prepared.raw.design, self.in_units.noise.sizes * self.prepared.unit
        shapes, sizes = [wave.values for wave in self.prepared.waves], sizes[len(design.given) :]
        for owner, sinusoid, size in zip(design.owners, design.sinusoids, sizes, strict=False):
            shapes[owner] = shapes[owner] + size * sinusoid
        return shapes

    def residuals(self) -> Floats:
        """Of the values themselves, in the units of the problem, with a mean of 0."""
        prepared = self.prepared
        noise = prepared.unit * (prepared.raw.x - self.in_units.mean() - self.wandering_level())
        return np.asarray(noise - self.problem.seen(noise).mean())

    def wandering_level(self) -> Floats | float:
        """Its posterior mean, in the units of `in_units`; 0 unless the level is said to wander."""
        if not self.level_wanders:
            return 0.0
        noise, raw = self.reported.noise, self.prepared.raw
        weights = noise.exact_weights * noise.bank.wanders[noise.exact.cells]
        shares = -np.expm1(noise.bank.log_noise_shares[noise.exact.cells])
        gains = weights @ shares / (weights.sum() + 1e-300)
        residuals = cosine_transform(raw.x - self.in_units.mean())
        return from_cosines(residuals * raw.bands.each(gains))

    def regression(self, terms: tuple[Term, ...]) -> Account:
        """Of the values themselves on these terms."""
        raw = self.prepared.raw
        if raw is self.prepared.record:
            for account in self.reported, *self.accounts:
                if account.terms == terms:
                    return account
        lasting = any(term.kind in ("step", "given") for term in terms)
        if lasting and self.prepared.on_scores and self.block_width > 1:
            # Under strong dependence a step is sized by its first jump, and in skewed values that
            # may be a flood's. So the scales that H does not rest on count for less.
            beyond = np.arange(1, raw.n) * self.block_width / raw.n
            raw = raw.reweighed(raw.sparing_cycles(np.minimum(beyond**-2.0, 1)))
        return fitted(raw, terms, self.reported)


def posterior_over(problem: Problem, prepared: Prepared, scored: Sequence[Account]) -> Posterior:
    """The accounts that matter most have their noise fitted thoroughly first."""
    counted = likeliest_of_each_kind(scored)
    weights = _normalised(counted)
    better = {a: _thorough(a) for a, w in zip(counted, weights, strict=True) if w > priors.MATTERS}
    scored, counted = ([better.get(each, each) for each in both] for both in (scored, counted))
    weights = _normalised(counted)
    shifted = weights @ [account.count("step") > 0 for account in counted] > priors.SURE_OF_A_SHIFT
    rivals = (account for account in counted if (account.count("step") > 0) == shifted)
    kinds = max(rivals, key=lambda account: account.evidence - _margin(account)).kinds
    alike = (account for account in scored if account.kinds == kinds)
    reported = max(
        alike, key=lambda each: each.own_evidence - priors.FURTHER_MARGIN * each.count("step")
    )
    reported = reported if reported in better.values() else _thorough(reported)
    if reported.deviation < priors.NOISELESS / 10:
        steps = sorted(int(term.at) for term in reported.terms if term.kind == "step")
        shifts = f" It shifts after {', '.join(map(str, steps[:5]))} time steps." if steps else ""
        what = "an exact cycle" if prepared.waves else "an exact line or curve"
        if problem.regressors:
            what = "given exactly by its regressors"
            shifts += " Check that it is not among them."
        raise InputError(f"The series is {what}, with no noise to have a memory.{shifts}")
    return Posterior(problem, prepared, counted, weights, reported)


def _normalised(accounts: Sequence[Account]) -> Floats:
    best = max([account.evidence for account in accounts])
    odds = [math.exp(account.evidence - best) for account in accounts]
    return np.asarray(np.array(odds) / sum(odds))


def _margin(account: Account) -> float:
    """The loss from reporting a term that is not there, as log odds."""
    counts = account.counts | {"step": min(account.count("step"), priors.MANY_STEPS)}
    return sum([priors.REPORTING_MARGIN.get(kind, 0) * count for kind, count in counts.items()])


def _thorough(account: Account) -> Account:
    if all(term.kind in KNOWN for term in account.terms):
        return account
    prior = noise_prior(account.record.prior, account.terms)
    noise = fit_noise(account.noise.moments, prior, priors.CELLS_FOR_ANSWERS)
    return replace(account, noise=noise) if math.isfinite(noise.evidence) else account
