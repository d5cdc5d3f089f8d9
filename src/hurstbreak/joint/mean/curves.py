"""The odds for a line, bend, ramp, hump or polynomial at each of its places.

Such terms are made of slow waves, so the lowest cosine coefficients are enough to judge them.
"""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hurstbreak.joint import priors
from hurstbreak.joint.mean.steps import StepScan
from hurstbreak.joint.mean.terms import SMOOTH, Term, step_gain
from hurstbreak.joint.noise.likelihood import invert
from hurstbreak.numerics.cosines import cosine_transform
from hurstbreak.numerics.jit import lean_kernel
from hurstbreak.numerics.types import Floats


@dataclass(frozen=True, eq=False)
class _Candidates:
    """Terms of one kind, with the prior share of each, and their coefficients over √n."""

    terms: tuple[Term, ...]
    at: Floats
    widths: Floats
    log_shares: Floats
    waves: Floats
    """By frequency and term."""
    squares: Floats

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
        waves = np.ascontiguousarray(waves.T)
        logs = np.log(list(shares.values()))
        return cls(tuple(shares), at.copy(), widths.copy(), logs, waves, waves**2)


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


@functools.lru_cache(maxsize=1024)
def _alone(term: Term) -> _Candidates:
    return _Candidates.of({term: 1.0})


@functools.lru_cache(maxsize=256)
def _bends_near(at: float, step: float) -> _Candidates:
    return _Candidates.of({Term("bend", at + step * i): step for i in range(-8, 9)})


class Choice(NamedTuple):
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
        rows, (gram, _, scores) = scan.rows[:, :count] * root, scan.regression
        if scan.edges:
            angles = np.multiply.outer(scan.edges, np.arange(1, count + 1) * (np.pi / scan.n))
            rows = np.concatenate([np.sin(angles) * (step_gain(scan.n)[:count] * -root), rows])
        smooth = [False] * len(scan.edges) + [term.kind in SMOOTH for term in scan.others]
        trend = (scan.sizes * smooth).dot(rows)
        fixed = [i for i, is_smooth in enumerate(smooth) if not is_smooth]
        self._rows = [scan.pull[:count] / (root + 1e-300) + trend, *rows[fixed]]
        """The residuals with their trend, and then the fixed columns."""
        # The fixed columns are known from all their coefficients, not from the slow ones alone.
        self._fixed_gram = gram.take(fixed, 0).take(fixed, 1)
        self._fixed_scores = (scores + rows.dot(trend)).take(fixed)
        self._wholes: dict[_Candidates, Floats] = {}
        self._given: dict[tuple[Term, ...], tuple[Floats, Floats, Floats]] = {}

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
            fine = _bends_near(found.term.at, step)
            found = _choice(fine, self._log_odds(others, fine), None)
        own = self._log_odds(others, _alone(term))[0]
        gain = found.log_odds - found.log_share - own
        return Choice(
            found.term, found.log_share, found.log_odds, gain, found.at, found.probabilities
        )

    def _log_odds(self, terms: Sequence[Term], candidates: _Candidates) -> Floats:
        rows, covariance, scores = self._regression(tuple(terms))
        if (whole := self._wholes.get(candidates)) is None:
            whole = self._wholes[candidates] = (self._root**2).dot(
                candidates.squares[: self._count]
            )
        products, logs = rows.dot(candidates.waves[: self._count]), np.empty(len(whole))
        narrowest = priors.SHORTEST_REGIME / self.n
        _log_bayes_factors(products, whole, covariance, scores, self.scale, logs)
        if candidates.terms[0].kind != "bend":
            logs[candidates.widths < narrowest] = -1e300
            return logs
        bends = [0, 1, *(term.at for term in terms if term.kind == "bend")]
        distances = np.minimum.reduce(np.abs(np.subtract.outer(bends, candidates.at)))
        logs[distances <= max(priors.SHORTEST_LEG / 3, narrowest)] = -1e300
        return logs

    def _regression(self, terms: tuple[Term, ...]) -> tuple[Floats, Floats, Floats]:
        """What gives a candidate's products with the residuals and the columns; the columns'
        covariance; and their scores."""
        if terms not in self._given:
            smooth = [_alone(term).waves[: self._count, 0] * self._root for term in terms]
            rows, fixed = np.array(self._rows + smooth), len(self._fixed_scores)
            products = rows[1:].dot(rows.T)
            scores, gram = products[:, 0].copy(), products[:, 1:].copy()
            gram.reshape(-1)[:: len(gram) + 1] *= 1 + 1e-11
            gram[:fixed, :fixed], scores[:fixed] = self._fixed_gram, self._fixed_scores
            invert(gram, len(gram))
            self._given[terms] = rows * self._root, gram, scores
        return self._given[terms]


@lean_kernel
def _log_bayes_factors(
    products: Floats, whole: Floats, covariance: Floats, scores: Floats, scale: float, logs: Floats
) -> None:
    """For adding each candidate. One that the columns span cannot be added."""
    for i in range(len(logs)):
        score, precision = products[0, i], whole[i]
        for j in range(len(scores)):
            loading = 0.0
            for k in range(len(scores)):
                loading += covariance[j, k] * products[k + 1, i]
            score -= scores[j] * loading
            precision -= products[j + 1, i] * loading
        logs[i] = -1e300
        if precision > 1e-9 * whole[i]:  # as `places.occam_factor` has it
            error = 1 / precision
            square, wide = (score * error) ** 2, scale * scale + error
            middle = (1 - scale / math.sqrt(wide + error)) / math.sqrt(wide)
            tails = scale * math.sqrt(2 / np.pi) / (wide + error + square)
            mass = (tails + middle * math.exp(-square / (2 * wide))) * math.sqrt(error)
            logs[i] = square * precision / 2 + math.log(mass)


def _choice(candidates: _Candidates, logs: Floats, own: int | None) -> Choice:
    posterior = logs + candidates.log_shares
    best = int(posterior.argmax())
    odds = np.exp(posterior - posterior[best])
    log_count = math.log(total := np.add.reduce(odds))
    return Choice(
        term=candidates.terms[best],
        log_share=candidates.log_shares[best] + log_count,
        log_odds=posterior[best] + log_count,
        gain=0.0 if own is None else posterior[best] - posterior[own],
        at=candidates.at,
        probabilities=odds / total,
    )


def draw_smooth(kind: str, rng: np.random.Generator) -> Term:
    """From the prior on its place."""
    candidates = _candidates(kind)
    shares = np.exp(candidates.log_shares)
    return candidates.terms[rng.choice(len(shares), p=shares / shares.sum())]
