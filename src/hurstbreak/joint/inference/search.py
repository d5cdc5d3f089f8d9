"""The accounts that hold the posterior mass: Occam's window (Madigan and Raftery 1994)."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from hurstbreak.joint import priors
from hurstbreak.joint.data.marginal import jump_freedom
from hurstbreak.joint.inference import proposals
from hurstbreak.joint.inference.account import Account, noise_prior
from hurstbreak.joint.inference.neighbours import Neighbours
from hurstbreak.joint.mean.record import Record
from hurstbreak.joint.mean.terms import ABRUPT, KNOWN, Term
from hurstbreak.joint.noise.posterior import fit_noise


def candidate_means(
    record: Record, start: Sequence[Term] = (), sticky: bool = False
) -> list[Account]:
    """Every admissible account that was scored. The first has a constant mean.

    From each account that is nearly as likely as the best, its rivals are scored and improved.
    """
    search = _Search(record, sticky)
    constant = search.scored(record.fixed, None)
    if start:
        search.climb([*record.fixed, *(term for term in start if term.kind not in KNOWN)], constant)
    account: Account | None = constant
    while account is not None:
        search.expand(account)
        account = search.next_to_expand()
    return [account for account in search.accounts.values() if _counts(account)]


def most_steps(n: int) -> int:
    return min(priors.MOST_STEPS, n // 8, max(priors.MOST_HELD // n - 2, 4))


def likeliest_of_each_kind(accounts: Iterable[Account]) -> list[Account]:
    """The others are counted in these."""
    ranked = sorted(accounts, key=lambda account: account.evidence)
    return list({account.kinds: account for account in ranked}.values())


def fitted(
    record: Record,
    terms: Sequence[Term],
    near: Account | None,
    depth: int = priors.CELLS_FOR_ANSWERS,
) -> Account:
    """With its terms held at their places. The spectrum of `near` gives the fit its start."""
    moments = record.moments(terms, None if near is None else np.exp(-near.noise.log_spectrum))
    return Account(
        record, tuple(terms), fit_noise(moments, noise_prior(record.prior, terms), depth)
    )


def _counts(account: Account) -> bool:
    """Many curves that are nearly alike, on next to no noise, can be lost to rounding."""
    return not account.inadmissible and math.isfinite(account.evidence)


class _Search:
    def __init__(self, record: Record, sticky: bool) -> None:
        self.record, self.lead, self._proposed_at = record, -math.inf, -math.inf
        self.accounts: dict[frozenset[Term], Account] = {}
        self._expanded: list[Account] = []
        self._recent: dict[Account, Neighbours] = {}
        self._freedom, self._work = jump_freedom(record.x), 0
        self._exact = False  # some account leaves nothing but rounding error
        self._most = most_steps(record.n)
        if sticky:
            self._most = min(self._most, priors.MOST_STEPS_IF_STICKY)

    def scored(self, terms: Sequence[Term], parent: Account | None) -> Account:
        account = fitted(
            self.record,
            terms,
            parent,
            priors.CELLS_FOR_ANSWERS if parent is None else priors.CELLS_IN_SEARCH,
        )
        account.freedom = self._freedom
        if account.freedom < math.inf and account.count(*ABRUPT) > self.record.n / 200:
            # So many edges can themselves pass for a heavy tail.
            account.freedom = jump_freedom(self.record.x - account.mean())
        self._neighbours(account)
        self.accounts[frozenset(terms)] = account
        if _counts(account):
            self._exact |= account.deviation < priors.NOISELESS / 10
            self.lead = max(self.lead, account.evidence)
        return account

    def climb(self, terms: Sequence[Term], parent: Account) -> None:
        """Score the terms; then move, remove and add terms for as long as that may pay."""
        last = -math.inf
        for _ in range(priors.MOST_ROUNDS):
            edges = sum(len(term.edges()) for term in terms)
            if frozenset(terms) in self.accounts or edges > self._most:
                return
            if self._work > priors.MOST_WORK or self._exact:
                return
            self._work += len(terms) ** 2
            parent = self.scored(terms, parent)
            change = self._neighbours(parent).improvement()
            adds = change is not None and len(change[1]) > len(terms)
            if change is None or (adds and parent.evidence < last):
                return
            if parent.evidence + change[0] < self.lead - priors.HOPELESS:
                return
            if adds and parent.further and change[0] < priors.WORTH_MOVING:
                return
            terms, last = change[1], -math.inf if parent.inadmissible else parent.evidence

    def expand(self, account: Account) -> None:
        self._expanded.append(account)
        for log_odds, terms in [*self._neighbours(account).rivals()]:
            if log_odds > -priors.WORTH_SCORING:
                self.climb(terms, account)
        if self._exact:
            return
        if (
            account.evidence >= max(self.lead, self._proposed_at + priors.WEAK_SUPPORT)
            or account is self._expanded[0]
        ):
            self._proposed_at = account.evidence
            for terms in proposals.segmentations(account, self._most, lambda: self.lead):
                self.climb(terms, account)
            for terms in proposals.trends(account):
                self.climb(terms, account)

    def next_to_expand(self) -> Account | None:
        """The best that is in the window. After the first few, it must be the best of all."""
        window = priors.WINDOW if len(self._expanded) < priors.WIDE_EXPANSIONS else 0
        admissible = (account for account in self.accounts.values() if _counts(account))
        done = {account.kinds: account.evidence for account in self._expanded}
        waiting = [
            account
            for account in likeliest_of_each_kind(admissible)
            if account.evidence >= self.lead - window
            and account.evidence > done.get(account.kinds, -math.inf) + priors.WEAK_SUPPORT
        ]
        if self._exact or not waiting or len(self._expanded) >= priors.MOST_EXPANSIONS:
            return None
        return max(waiting, key=lambda account: account.evidence)

    def _neighbours(self, account: Account) -> Neighbours:
        """Each holds several arrays as long as the record, so only the latest are kept."""
        if account not in self._recent:
            if len(self._recent) > priors.SPARE_VALUES // 16 // self.record.n:
                del self._recent[next(iter(self._recent))]
            self._recent[account] = Neighbours(account)
        return self._recent[account]
