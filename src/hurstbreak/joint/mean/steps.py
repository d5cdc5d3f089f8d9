"""The odds for a step at every place at once.

With weights w_k, the step at a has cosine coefficients proportional to sin(πka/n) / sin(πk/2n).
So the product of two steps is g(a - b) - g(a + b), and their products with any column are one
sine transform.
"""

import functools
import itertools
import math
from collections.abc import Sequence

import numpy as np

from hurstbreak.joint import priors
from hurstbreak.joint.mean.places import Places
from hurstbreak.joint.mean.record import Record
from hurstbreak.joint.mean.terms import SMOOTH, Term, longest_pulse, step_gain
from hurstbreak.numerics.jit import lean_kernel
from hurstbreak.numerics.type_one import dct_one, dst_one
from hurstbreak.numerics.types import Floats, Indices

_IMPOSSIBLE = -1e300


class StepScan:
    """One regression under one spectrum. Each edge of a pulse counts as a step of its own.

    The columns are the `edges`, then the `others`. Cycles overlap a step too little to matter.
    """

    def __init__(
        self, record: Record, terms: Sequence[Term], sizes: Floats, log_spectrum: Floats
    ) -> None:
        self.record, self.n, bands = record, record.n, record.bands
        pairs = list(zip(terms, sizes.tolist(), strict=True))
        jumps = sorted((at, sign * size) for term, size in pairs for at, sign in term.edges())
        others = [pair for pair in pairs if pair[0].kind in ("given", *SMOOTH)]
        self.edges = np.array([at for at, _ in jumps], np.int64)
        self.others = [term for term, _ in others]
        self.sizes = np.array([size for _, size in [*jumps, *others]])
        inverse = np.exp(-log_spectrum)
        self.weights = record.weighted(record.weighted(bands.each(inverse)))
        # The residuals were filled, and the candidates are not.
        inverse = inverse if record.kept is None else inverse / np.sqrt(record.kept)
        self.pull = record.weighted(bands.each(inverse) * record.residuals(terms, sizes))
        """Its product with a column's coefficients is that column's score."""
        self.rows = np.array([record.unfilled(t) for t in self.others]).reshape(-1, self.n - 1)
        self.walls = np.array(sorted({0, *self.edges.tolist(), *record.design.breaks, self.n}))

    @functools.cached_property
    def gram(self) -> Floats:
        count, gram = len(self.edges), np.empty((len(self.sizes), len(self.sizes)))
        gram[count:, count:] = (self.rows * self.weights) @ self.rows.T
        if count:
            gram[:, :count] = self._products(self.edges)
            gram[:count, count:] = gram[count:, :count].T
        return gram * (1 + 1e-11 * np.eye(len(gram)))

    @functools.cached_property
    def own_scores(self) -> Floats:
        """Of its columns. They are nearly 0."""
        return np.concatenate(
            [self._scores[self.edges] if len(self.edges) else [], self.rows @ self.pull]
        )

    @functools.cached_property
    def covariance(self) -> Floats:
        return np.linalg.inv(self.gram) if len(self.sizes) else self.gram

    def candidates(self, low: int, high: int) -> tuple[Floats, Floats]:
        """The scores and precisions of one more step, at the places from `low` to `high`."""
        (knots, _, precisions, offsets), places = self._on_knots, np.arange(low, high + 1)
        scores = self._scores[low : high + 1] - np.interp(places, knots, offsets)
        return scores, np.interp(places, knots, precisions)

    def additions(self, scale: float) -> list[Places]:
        """For one more step in each stretch between the walls. The odds are Bayes factors."""
        room, blank = priors.SHORTEST_REGIME, np.zeros(len(self._on_knots[0]))
        logs = self._log_odds(1, self.n - 1, blank, 0.0, 1.0, scale)
        return [
            Places.of(low + room, logs[low + room - 1 : high - room])
            for low, high in itertools.pairwise(self.walls.tolist())
            if high - low >= 2 * room
        ]

    def relocations(self, edge: int, scale: float, reach: int) -> Places:
        """For moving one edge by at most `reach`. The odds are against its staying."""
        at, variance = int(self.edges[edge]), abs(self.covariance[edge, edge])
        size = self.sizes[edge] + self.covariance[edge] @ self.own_scores
        wall = int(self.walls.searchsorted(at))
        low = min(max(int(self.walls[wall - 1]) + priors.SHORTEST_REGIME, at - reach), at)
        high = max(min(int(self.walls[wall + 1]) - priors.SHORTEST_REGIME, at + reach), at)
        logs = self._log_odds(low, high, self._on_knots[1][edge], size, variance, scale, at)
        logs -= logs[at - low]
        return Places.of(low, logs)

    def _log_odds(
        self,
        low: int,
        high: int,
        loadings: Floats,
        size: float,
        variance: float,
        scale: float,
        own: int = 0,
    ) -> Floats:
        """For a step at each place, in the stead of the one of this size at `own`."""
        (knots, _, precisions, offsets), logs = self._on_knots, np.empty(high - low + 1)
        first = int(knots.searchsorted(low, "right")) - 1
        _step_odds(
            knots,
            precisions,
            offsets,
            loadings,
            self._scores,
            first,
            low,
            own,
            size,
            variance,
            scale,
            logs,
        )
        if self.record.gaps is not None:  # a new level starts at a value, not in a gap
            absent = self.record.gaps.absent
            absent = absent[absent.searchsorted(low) : absent.searchsorted(high, "right")]
            logs[absent[absent != own] - low] = _IMPOSSIBLE
        return logs

    def best_box(self) -> tuple[int, int, float]:
        """The start and width of the likeliest excursion, and its gain in log likelihood."""
        blocked = np.zeros(self.n + 1, np.int64)
        blocked[self.walls[1:-1]] = 1
        widths = priors.SHORTEST_REGIME, longest_pulse(self.n)
        return _scan_boxes(self._g, self._scores, np.cumsum(blocked), *widths)

    @functools.cached_property
    def _g(self) -> Floats:
        padded = np.zeros(self.n + 1)
        padded[1:-1] = self.weights * step_gain(self.n) ** 2
        return dct_one(padded) / 4

    @functools.cached_property
    def _scores(self) -> Floats:
        return self._with_steps(self.pull)

    @functools.cached_property
    def _cross(self) -> Floats:
        rows = [self._with_steps(row * self.weights) for row in self.rows]
        return np.array(rows).reshape(-1, self.n + 1)

    def _with_steps(self, coefficients: Floats) -> Floats:
        products = np.zeros(self.n + 1)
        products[1:-1] = dst_one(coefficients * step_gain(self.n)) / -2
        return products

    def _among(self, a: Indices, b: Indices) -> Floats:
        return np.asarray(self._g[np.abs(a - b)] - self._g[self.n - np.abs(self.n - a - b)])

    def _products(self, places: Indices) -> Floats:
        """Of each column with the steps at these places."""
        return np.concatenate([self._among(self.edges[:, None], places), self._cross[:, places]])

    @functools.cached_property
    def _on_knots(self) -> tuple[Indices, Floats, Floats, Floats]:
        """The knots; and at each, a step's regression on the columns, its precision, and the part
        of its score that they account for. These vary smoothly, save beside a wall."""
        knots = _knots(self.n, self.walls)
        products, whole = self._products(knots), self._among(knots, knots)
        loadings = self.covariance @ products
        precisions = np.abs(whole - np.einsum("ij,ij->j", products, loadings)) + 1e-10 * whole
        return knots, loadings, precisions, self.own_scores @ loadings


def _knots(n: int, walls: Indices) -> Indices:
    """Evenly spread, and ever closer towards each wall."""
    spacing = n // priors.KNOTS
    if spacing < 3:
        return np.arange(1, n)
    chosen = np.zeros(n, bool)
    chosen[::spacing] = True
    chosen[np.minimum(np.abs(walls[:, None] + _offsets(spacing)), n - 1)] = True
    return np.flatnonzero(chosen)[1:]


@functools.lru_cache(maxsize=64)
def _offsets(spacing: int) -> Indices:
    offsets = np.unique((np.sqrt(2) ** np.arange(2 * math.log2(spacing) + 4)).astype(np.int64))
    return np.concatenate([-offsets, [0], offsets])


@lean_kernel
def _step_odds(
    knots: Indices,
    precisions: Floats,
    offsets: Floats,
    loadings: Floats,
    scores: Floats,
    knot: int,
    low: int,
    own: int,
    size: float,
    variance: float,
    scale: float,
    logs: Floats,
) -> None:
    """The regression is interpolated between the knots. In a long stretch the Occam
    factor, which varies little, is held from each."""
    occam, ratio = 0.0, size / variance
    for i in range(len(logs)):
        at = low + i
        while knot < len(knots) - 2 and knots[knot + 1] <= at:
            knot += 1
        share = (at - knots[knot]) / (knots[knot + 1] - knots[knot])
        precision = precisions[knot] + share * (precisions[knot + 1] - precisions[knot])
        loading = loadings[knot] + share * (loadings[knot + 1] - loadings[knot])
        score = scores[at] - offsets[knot] - share * (offsets[knot + 1] - offsets[knot])
        if at == own:
            score = precision = 0.0
        error = 1 / (precision + loading * loading / variance)
        if i == 0 or at == knots[knot] or len(logs) < 4096:  # as `places.occam_factor` has it
            square, wide = ((score + ratio * loading) * error) ** 2, scale * scale + error
            middle = (1 - scale / math.sqrt(wide + error)) / math.sqrt(wide)
            tails = scale * math.sqrt(2 / np.pi) / (wide + error + square)
            occam = math.log((tails + middle * math.exp(-square / (2 * wide))) ** 2 * error) / 2
        gain = score * (score + 2 * ratio * loading) - size * ratio * precision
        logs[i] = gain * error / 2 + occam


@lean_kernel
def _scan_boxes(
    g: Floats, scores: Floats, walls_so_far: Indices, shortest: int, longest: int
) -> tuple[int, int, float]:
    """Widths half as long again each, at four places to a width; the edges are moved afterwards."""
    n, best, best_at, best_width, width = len(g) - 1, 0.0, 0, 0, shortest
    while width <= longest:
        for a in range(shortest, n - width - shortest + 1, 1 + width // 4):
            b = a + width
            score = scores[a] - scores[b]
            precision = 2 * (g[0] - g[width] + g[n - abs(n - a - b)])
            precision -= g[n - abs(n - 2 * a)] + g[n - abs(n - 2 * b)]
            if (
                score * score > 2 * best * precision > -1e-300
                and walls_so_far[b + shortest - 1] == walls_so_far[a - shortest]
            ):
                best, best_at, best_width = 0.5 * score * score / precision, a, width
        width += width // 2
    return best_at, best_width, best
