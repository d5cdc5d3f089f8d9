"""The odds for a line, bend, ramp, hump or polynomial at each of its places.

Such terms are made of slow waves, so the lowest cosine coefficients are enough to judge them.
"""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hurstbreak.joint import priors
from hurstbreak.joint.mean.places import log_bayes_factors
from hurstbreak.joint.mean.steps import StepScan
from hurstbreak.joint.mean.terms import SMOOTH, Term, step_gain
from hurstbreak.numerics.fourier import cosine_transform
from hurstbreak.numerics.types import Floats


@dataclass(frozen=True, eq=False)
class _Candidates:
    """Terms of one kind, with the prior share of each, and their coefficients over √n."""

    terms: tuple[Term, ...]
    at: Floats
    widths: Floats
    log_shares: Floats
    waves: Floats

    @classmethod
    def of(cls, shares: dict[Term, float]) -> "_Candidates":
        at, widths = np.array([(term.at, term.width or np.inf) for term in shares]).T
        if next(iter(shares)).kind == "bend":
            angles = np.pi * np.arange(1, priors.SLOW_WAVES + 1)
            waves = math.sqrt(2) * (np.cos(angles) - np.cos(np.outer(at, angles))) / angles**2
            waves /= 1 - at[:, None]
        else:
            time = (np.arange(4 * priors.SLOW_WAVES) + 0.5) / (4 * priors.SLOW_WAVES)
            waves = cosine_transform(np.array([term.at_times(time) for term in shares]))
            waves = waves[:, : priors.SLOW_WAVES] / math.sqrt(len(time))
        return cls(tuple(shares), at, widths, np.log(list(shares.values())), waves)


def _grid(step: float) -> list[float]:
    return [float(at) for at in np.arange(priors.SHORTEST_LEG, 1 - priors.SHORTEST_LEG, step)]


@functools.cache
def _candidates(kind: str) -> _Candidates:
    if kind == "line":
        return _Candidates.of({Term("line"): 1.0})
    if kind == "curve":
        degrees = range(2, priors.HIGHEST_DEGREE + 1)
        return _Candidates.of({Term("curve", degree): 2.0 ** (1 - degree) for degree in degrees})
    if kind == "bend":
        places = _grid(priors.BEND_SPACING)
        return _Candidates.of({Term("bend", at): 1 / len(places) for at in places})
    shares: dict[Term, float] = {}
    for width in (widths := priors.SMOOTH_WIDTHS[kind]):
        places = _grid(max(width / 2, priors.BEND_SPACING))
        shares |= {Term(kind, at, width): 1 / len(places) / len(widths) for at in places}  # type: ignore[arg-type]
    return _Candidates.of(shares)


@functools.lru_cache(maxsize=256)
def _waves(term: Term) -> Floats:
    return np.asarray(_Candidates.of({term: 1.0}).waves[0])


@dataclass(frozen=True, eq=False)
class Choice:
    """The best of some candidates, and the posterior among them."""

    term: Term
    log_share: float
    """The prior share of the places that fit about as well."""
    log_odds: float
    """The Bayes factor for adding one of them, averaged over their places."""
    gain: float
    """Of the best place's log odds over those of the term that it would replace."""
    at: Floats
    probabilities: Floats


class CurveScan:
    """Regressions on any smooth terms, beside the steps and regressors of a `StepScan`."""

    def __init__(self, scan: StepScan, scale: float) -> None:
        self.n, self.scale, count = scan.n, scale, min(priors.SLOW_WAVES, scan.n - 1)
        root = np.sqrt(scan.weights[:count])
        self._root, self._count = root * math.sqrt(scan.n), count
        angles = np.outer(scan.edges, np.arange(1, count + 1) * (np.pi / scan.n))
        steps = -step_gain(scan.n)[:count] * np.sin(angles)
        rows = np.concatenate([steps, scan.rows[:, :count]]) * root
        smooth = np.array([False] * len(steps) + [t.kind in SMOOTH for t in scan.others], bool)
        trend = scan.sizes[smooth] @ rows[smooth]
        self._target = scan.pull[:count] / (root + 1e-300) + trend
        # The fixed columns are known from all their coefficients, not from the slow ones alone.
        self._fixed, self._fixed_scores = rows[~smooth], scan.own_scores[~smooth]
        self._fixed_scores = self._fixed_scores + self._fixed @ trend
        self._fixed_gram = scan.gram[np.ix_(~smooth, ~smooth)]

    def addition(self, terms: Sequence[Term], kind: str) -> Choice:
        """The best term of a kind to add to these smooth terms."""
        candidates = _candidates(kind)
        return _choice(candidates, self._log_odds(terms, candidates), None)

    def relocation(self, terms: Sequence[Term], term: Term) -> Choice:
        """The best place for one of the terms. A bend stays between its neighbours."""
        others, candidates = [each for each in terms if each != term], _candidates(term.kind)
        if term.kind != "bend":
            logs = self._log_odds(others, candidates)
            if term.kind == "curve":  # each degree is a shape of its own
                logs[candidates.at != term.at] = -1e300
            return _choice(candidates, logs, candidates.terms.index(term))
        bends = [each.at for each in others if each.kind == "bend"]
        low = max((at for at in bends if at < term.at), default=0)
        high = min((at for at in bends if at > term.at), default=1)
        logs = self._log_odds(others, candidates)
        logs[(candidates.at < low) | (candidates.at > high)] = -1e300
        coarse = _choice(candidates, logs, None)
        # A bend that is known more sharply than the grid is placed on finer and finer ones.
        found, step = coarse, priors.BEND_SPACING
        while found.probabilities.max() > 0.5 and step * self.n > 1 and found.log_odds > 0:
            step /= 4
            places = found.term.at + step * np.arange(-8, 9)
            fine = _Candidates.of({Term("bend", float(at)): step for at in places})
            found = _choice(fine, self._log_odds(others, fine), None)
        own = self._log_odds(others, _Candidates.of({term: 1.0}))[0]
        gain = found.log_odds - found.log_share - own
        return Choice(
            found.term, found.log_share, found.log_odds, gain, found.at, found.probabilities
        )

    def _log_odds(self, terms: Sequence[Term], candidates: _Candidates) -> Floats:
        count, fixed = self._count, len(self._fixed)
        waves = candidates.waves[:, :count]
        smooth = np.array([_waves(term)[:count] for term in terms]).reshape(-1, count) * self._root
        rows = np.concatenate([self._fixed, smooth])
        products = (np.concatenate([[self._target], rows]) * self._root) @ waves.T
        whole = np.einsum("ij,ij,j->i", waves, waves, self._root**2)
        scores, precisions = products[0], whole
        if len(rows):
            gram = rows @ rows.T * (1 + 1e-11 * np.eye(len(rows)))
            gram[:fixed, :fixed] = self._fixed_gram
            loadings = np.linalg.inv(gram) @ products[1:]
            scores = scores - np.concatenate([self._fixed_scores, smooth @ self._target]) @ loadings
            precisions = whole - (loadings * products[1:]).sum(axis=0)
        allowed = (precisions > 1e-9 * whole) & (
            candidates.widths * self.n >= priors.SHORTEST_REGIME
        )
        if candidates.terms[0].kind == "bend":
            leg = max(priors.SHORTEST_LEG / 3, priors.SHORTEST_REGIME / self.n)
            bends = np.array([0, 1, *(term.at for term in terms if term.kind == "bend")])
            allowed &= np.abs(candidates.at - bends[:, None]).min(axis=0) > leg
        logs = log_bayes_factors(scores, np.where(allowed, precisions, 1.0), self.scale)
        return np.asarray(np.where(allowed, logs, -1e300))


def _choice(candidates: _Candidates, logs: Floats, own: int | None) -> Choice:
    posterior = logs + candidates.log_shares
    best = int(posterior.argmax())
    odds = np.exp(posterior - posterior[best])
    log_count = math.log(odds.sum())
    return Choice(
        term=candidates.terms[best],
        log_share=candidates.log_shares[best] + log_count,
        log_odds=posterior[best] + log_count,
        gain=0.0 if own is None else posterior[best] - posterior[own],
        at=candidates.at,
        probabilities=odds / odds.sum(),
    )


def draw_smooth(kind: str, rng: np.random.Generator) -> Term:
    """From the prior on its place."""
    candidates = _candidates(kind)
    shares = np.exp(candidates.log_shares)
    return candidates.terms[rng.choice(len(shares), p=shares / shares.sum())]
