"""The accounts that lie next to one: with its terms moved, fewer, or more."""

import functools
import itertools
import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hurstbreak.joint import priors
from hurstbreak.joint.inference.account import Account, log_odds_of_more
from hurstbreak.joint.mean.curves import CurveScan
from hurstbreak.joint.mean.places import Places
from hurstbreak.joint.mean.sizes import log_pooling_factor
from hurstbreak.joint.mean.steps import StepScan
from hurstbreak.joint.mean.terms import ABRUPT, LINE, SMOOTH, Term, longest_pulse

Change = tuple[float, list[Term]]
"""The log odds that a change promises if the noise stays as it is, and the terms after it."""


class Neighbours:
    """`account` is the one that was given, with the sums over its terms' places added."""

    def __init__(self, account: Account) -> None:
        self.account, self.n = account, account.record.n
        self._scale = priors.SIZE_SCALE * account.deviation
        edges, log_shares = {}, {}
        for term in (term for term in account.terms if term.kind in ABRUPT):
            reach = longest_pulse(self.n) if term.width else self.n
            log_shares[term] = -math.log(self.n)
            for at, _ in term.edges():
                edge = int(np.searchsorted(self._scan.edges, at))
                edges[at] = self._scan.relocations(edge, self._scale, reach)
                log_shares[term] += edges[at].log_count
            if term.width:  # widths are log-uniform
                log_shares[term] -= math.log(term.width * math.log(longest_pulse(self.n) / 2))
        smooth = [term for term in account.terms if term.kind in SMOOTH]
        scan = CurveScan(self._scan, smooth_scale(account)) if set(smooth) - {LINE} else None
        curves = {term: scan.relocation(smooth, term) for term in smooth if scan and term != LINE}
        log_shares |= {term: choice.log_share for term, choice in curves.items()}
        if many := account.count("step") >= priors.MANY_STEPS:
            account = self._pooled()
        further = [(math.exp(min(odds, 0)), at) for odds, at in self._additions] if many else []
        self.account = replace(
            account, log_shares=log_shares, edges=edges, curves=curves, further=further
        )

    def improvement(self) -> Change | None:
        """Every removal and move that pays; failing those, every addition that does."""
        gain, terms = self._without(0.0)
        moved, terms = self._moved(terms)
        if terms != list(self.account.terms):
            return gain + moved, terms
        paying = [(odds, places.best) for odds, places in self._additions if odds > 0]
        if paying:
            return sum(odds for odds, _ in paying), terms + [Term("step", at) for _, at in paying]
        return None

    def rivals(self) -> Iterator[Change]:
        """The likeliest of each sort of change, whether or not it pays."""
        terms = list(self.account.terms)
        if LINE not in terms:
            yield 0.0, [*terms, LINE]
        if self._additions:
            odds, places = max(self._additions, key=lambda addition: addition[0])
            yield odds, [*terms, Term("step", places.best)]
        at, width, gain = self._scan.best_box()
        if gain:
            odds = gain - math.log(self.n) - priors.SECOND_EDGE
            yield odds, [*terms, Term("pulse", at, width)]
        for ramp in (term for term in terms if term.kind == "ramp"):
            step = Term("step", round(ramp.at * self.n))
            if self._is_free(int(step.at)):
                yield 0.0, [step if term == ramp else term for term in terms]
        if (joined := self.with_pulses()) is not None:
            yield 0.0, joined
        if (fewer := self._without(priors.WEAK_SUPPORT)[1]) != terms:
            yield 0.0, fewer

    def with_pulses(self) -> list[Term] | None:
        """Two close steps that cancel are one excursion."""
        account, terms = self.account, list(self.account.terms)
        pairs = zip(terms, account.noise.sizes.tolist(), strict=True)
        for (up, rise), (down, fall) in itertools.pairwise(
            sorted(pair for pair in pairs if pair[0].kind == "step")
        ):
            pulse = Term("pulse", up.at, down.at - up.at)
            short = pulse.width <= longest_pulse(self.n) and abs(rise + fall) < abs(rise) / 2
            if short and up in terms and account.stands_out(pulse, (rise - fall) / 2):
                both = np.searchsorted(self._scan.edges, [up.at, down.at])
                variance = self._scan.covariance[np.ix_(both, both)].sum()
                if (rise + fall) ** 2 < priors.SAME_LEVEL_Z**2 * variance:
                    terms = [term for term in terms if term not in (up, down)] + [pulse]
        return terms if len(terms) < len(account.terms) else None

    @functools.cached_property
    def _scan(self) -> StepScan:
        account = self.account
        return StepScan(
            account.record, account.terms, account.noise.sizes, account.noise.log_spectrum
        )

    @functools.cached_property
    def _additions(self) -> list[tuple[float, Places]]:
        """In each stretch: the log odds for one more step anywhere in it, and its place."""
        prior = log_odds_of_more("step", self.account.count("step")) - math.log(self.n)
        return [
            (prior + at.log_odds + at.log_count, at) for at in self._scan.additions(self._scale)
        ]

    def _pooled(self) -> Account:
        account, steps = self.account, sorted(t for t in self.account.terms if t.kind == "step")
        columns = np.searchsorted(self._scan.edges, [step.at for step in steps])
        sizes, covariance = (
            self._scan.sizes[columns],
            self._scan.covariance[np.ix_(columns, columns)],
        )
        pooling, each = log_pooling_factor(sizes, covariance, account.deviation)
        return replace(
            account, pooling=pooling, pooling_each=dict(zip(steps, each.tolist(), strict=True))
        )

    def _is_free(self, at: int) -> bool:
        """Whether a step could lie there."""
        gaps = self.account.record.gaps
        clear = np.abs(self._scan.walls - at).min() >= priors.SHORTEST_REGIME
        return bool(clear and (gaps is None or at not in gaps.absent))

    def _without(self, least: float) -> Change:
        """Less what is inadmissible, or has log odds below `least`.

        Terms can stand in for each other, so of any two that may, only the weaker goes.
        """
        account = self.account
        support = dict(zip(account.terms, account.support.tolist(), strict=True))
        if faults := account.inadmissible:
            split = [Term("step", at) for term in faults if term.width for at, _ in term.edges()]
            return 0.0, [term for term in account.terms if term not in faults] + split
        steps = sorted(term for term in account.terms if term.kind == "step")
        groups = [(odds, [term]) for term, odds in support.items() if odds < least]
        groups += [pair for pair in self._pair_supports(steps) if pair[0] < least]
        gain, dropped, spared = 0.0, set[Term](), set[Term]()
        for odds, group in sorted(groups):
            if group[0].kind in SMOOTH:
                if not dropped:
                    return -odds, [term for term in account.terms if term not in group]
            elif not spared.intersection(group):
                gain -= odds
                dropped.update(group)
                if group[0].kind == "step":
                    first = steps.index(group[0])
                    spared.update(steps[max(first - 1, 0) : first + len(group) + 1])
        return gain, [term for term in account.terms if term not in dropped]

    def _pair_supports(self, steps: list[Term]) -> Iterator[tuple[float, list[Term]]]:
        """A rise and a fall can each need the other, while nothing needs the two."""
        if len(steps) < 2:
            return
        account, scan = self.account, self._scan
        occam = dict(zip(account.terms, account.occam_factors().tolist(), strict=True))
        prior = log_odds_of_more("step", len(steps) - 2, 2)
        columns = np.searchsorted(scan.edges, [step.at for step in steps])
        errors = np.sqrt(np.abs(scan.covariance[columns, columns]))
        z = scan.sizes[columns] / errors
        rho = scan.covariance[columns[1:], columns[:-1]] / (errors[1:] * errors[:-1])
        left = np.maximum(1 - rho**2, 1e-12)
        gains = ((z[1:] ** 2 + z[:-1] ** 2 - 2 * rho * z[1:] * z[:-1]) / left + np.log(left)) / 2
        for gain, pair in zip(gains.tolist(), itertools.pairwise(steps), strict=True):
            yield (
                gain
                + prior
                + sum(
                    occam[t] + account.log_shares[t] + account.pooling_each.get(t, 0) for t in pair
                ),
                list(pair),
            )

    def _moved(self, terms: list[Term]) -> Change:
        """Each step at its best place; and of the smooth terms, the one that gains most."""
        account, gain, moved = self.account, 0.0, []
        taken = {at for term in terms for at, _ in term.edges()}
        room = priors.SHORTEST_REGIME
        for term in terms:
            places = []
            for at, _ in term.edges():
                best = account.edges[at]
                taken.discard(at)
                # Two neighbours may both have moved into the room between them.
                low, high = min(at, best.best) - room, max(at, best.best) + room
                stays = best.log_odds < priors.WORTH_MOVING or any(low < e < high for e in taken)
                places.append(at if stays else best.best)
                gain += 0 if stays else best.log_odds
                taken.add(places[-1])
            if len(places) == 2 and places[1] - places[0] > longest_pulse(self.n):
                moved += [Term("step", at) for at in places]
            else:
                moved.append(Term(term.kind, places[0], places[-1] - places[0]) if places else term)
        choices = [(choice.gain, term) for term, choice in account.curves.items() if term in terms]
        if choices and max(choices)[0] > priors.WORTH_MOVING:
            better, term = max(choices)
            if account.curves[term].term not in moved:
                gain, moved[moved.index(term)] = gain + better, account.curves[term].term
        return gain, moved


def smooth_scale(account: Account) -> float:
    """Of the prior on a smooth term's size: in deviations of the series with its mean."""
    record = account.record
    return priors.SIZE_SCALE * math.sqrt(
        record.coefficients @ record.coefficients / record.counts.sum()
    )
