"""The accounts that lie next to one: with its terms moved, fewer, or more."""

import bisect
import itertools
import math
from collections.abc import Iterator

import numpy as np

from hurstbreak.joint import priors
from hurstbreak.joint.inference.account import Account, log_odds_of_more
from hurstbreak.joint.mean.curves import CurveScan
from hurstbreak.joint.mean.places import Places
from hurstbreak.joint.mean.sizes import log_pooling_factor
from hurstbreak.joint.mean.steps import StepScan
from hurstbreak.joint.mean.terms import ABRUPT, LINE, SMOOTH, Term, longest_pulse
from hurstbreak.numerics.lazy import lazy

Change = tuple[float, list[Term]]
"""The log odds that a change promises if the noise stays as it is, and the terms after it."""


class Neighbours:
    """It completes a fresh `account`, with the sums over its terms' places."""

    def __init__(self, account: Account) -> None:
        self.account, self.n = account, account.record.n
        self._scale = priors.SIZE_SCALE * account.deviation
        edges, log_shares, smooth = {}, {}, []
        for term in account.terms:
            if term.kind in SMOOTH:
                smooth.append(term)
            elif term.kind in ABRUPT:
                reach = longest_pulse(self.n) if term.width else self.n
                log_shares[term] = -math.log(self.n)
                for at, _ in term.edges():
                    edges[at] = self._scan.relocations(self._column(at), self._scale, reach)
                    log_shares[term] += edges[at].log_count
                if term.width:  # widths are log-uniform
                    log_shares[term] -= math.log(term.width * math.log(reach / 2))
        if placed := [term for term in smooth if term != LINE]:
            scan = CurveScan(self._scan, smooth_scale(account))
            account.curves = {term: scan.relocation(smooth, term) for term in placed}
            log_shares |= {term: choice.log_share for term, choice in account.curves.items()}
        account.edges, account.log_shares = edges, log_shares
        if account.count("step") >= priors.MANY_STEPS:
            self._pool()
            account.further = [(math.exp(min(odds, 0)), at) for odds, at in self._additions]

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
        gaps = self.account.record.gaps
        if gain and (gaps is None or not gaps.is_absent[at : at + width].all()):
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
                both = [self._column(up.at), self._column(down.at)]
                variance = self._scan.regression.covariance[both][:, both].sum()
                if (rise + fall) ** 2 < priors.SAME_LEVEL_Z**2 * variance:
                    terms = [term for term in terms if term not in (up, down)] + [pulse]
        return terms if len(terms) < len(account.terms) else None

    @lazy
    def _scan(self) -> StepScan:
        account = self.account
        return StepScan(
            account.record, account.terms, account.noise.sizes, account.noise.log_spectrum
        )

    @lazy
    def _additions(self) -> list[tuple[float, Places]]:
        """In each stretch: the log odds for one more step anywhere in it, and its place."""
        prior = log_odds_of_more("step", self.account.count("step")) - math.log(self.n)
        return [
            (prior + at.log_odds + at.log_count, at) for at in self._scan.additions(self._scale)
        ]

    def _column(self, at: float) -> int:
        return bisect.bisect_left(self._scan.edges, at)

    def _pool(self) -> None:
        account, steps = self.account, sorted(t for t in self.account.terms if t.kind == "step")
        columns, scan = np.array([self._column(step.at) for step in steps]), self._scan
        covariance = scan.regression.covariance[columns[:, None], columns]
        account.pooling, each = log_pooling_factor(
            scan.sizes[columns], covariance, account.deviation
        )
        account.pooling_each = dict(zip(steps, each.tolist(), strict=True))

    def _is_free(self, at: int) -> bool:
        """Whether a step could lie there."""
        gaps = self.account.record.gaps
        clear = min(abs(wall - at) for wall in self._scan.walls) >= priors.SHORTEST_REGIME
        return bool(clear and (gaps is None or not gaps.is_absent[at]))

    def _without(self, least: float) -> Change:
        """Less what is inadmissible, or has log odds below `least`.

        Terms can stand in for each other, so of any two that may, only the weaker goes.
        """
        account = self.account
        if faults := account.inadmissible:
            split = [Term("step", at) for term in faults if term.width for at, _ in term.edges()]
            return 0.0, [term for term in account.terms if term not in faults] + split
        steps = sorted(term for term in account.terms if term.kind == "step")
        groups = [(odds, [term]) for term, odds in account.support.items() if odds < least]
        groups += [pair for pair in self._pair_supports(steps) if pair[0] < least]
        dropped: set[Term] = set()
        spared: set[Term] = set()
        gain = 0.0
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
        prior, covariance = log_odds_of_more("step", len(steps) - 2, 2), scan.regression.covariance
        for pair in itertools.pairwise(steps):
            i, j = self._column(pair[0].at), self._column(pair[1].at)
            first, second = (math.sqrt(abs(covariance.item(k, k))) + 1e-300 for k in (i, j))
            y, z = scan.sizes.item(i) / first, scan.sizes.item(j) / second
            rho = covariance.item(j, i) / first / second
            left = max(1 - rho * rho, 1e-12)
            odds = prior + ((y * y + z * z - 2 * rho * y * z) / left + math.log(left)) / 2
            for step in pair:
                odds += account.estimates[step][2] + account.log_shares[step]
                odds += account.pooling_each.get(step, 0)
            yield odds, list(pair)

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
    return priors.SIZE_SCALE * math.sqrt(account.record.variance)
