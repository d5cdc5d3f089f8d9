"""The odds for a step at every place at once.

With weights w_k, the step at a has cosine coefficients proportional to sin(πka/n) / sin(πk/2n).
So the product of two steps is g(a - b) - g(a + b), and their products with any column are one
sine transform.
"""

import bisect
import functools
import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hurstbreak.joint import priors
from hurstbreak.joint.mean.places import Places
from hurstbreak.joint.mean.record import Record
from hurstbreak.joint.mean.terms import SMOOTH, Term, longest_pulse, step_gain
from hurstbreak.joint.noise.likelihood import invert
from hurstbreak.numerics.cosines import wave_sums
from hurstbreak.numerics.jit import lean_kernel
from hurstbreak.numerics.lazy import lazy
from hurstbreak.numerics.types import Floats, Indices, Mask

_IMPOSSIBLE = -1e300
_SCANNED = ("given", *SMOOTH)
_NOWHERE = np.zeros(0, bool)


class Columns(NamedTuple):
    gram: Floats
    covariance: Floats
    scores: Floats
    """They are nearly 0."""


class StepScan:
    """One regression under one spectrum. Each edge of a pulse counts as a step of its own.

    The columns are the `edges`, then the `others`. Cycles overlap a step too little to matter.
    """

    def __init__(
        self, record: Record, terms: Sequence[Term], sizes: Floats, log_spectrum: Floats
    ) -> None:
        self.record, self.n, bands = record, record.n, record.bands
        self.others: list[Term] = []
        jumps, other_sizes = [], []
        for term, size in zip(terms, sizes.tolist(), strict=True):
            if term.kind in _SCANNED:
                self.others.append(term)
                other_sizes.append(size)
            elif term.kind != "cycle":
                jumps += [(at, sign * size) for at, sign in term.edges()]
        jumps.sort()
        self.edges = [at for at, _ in jumps]
        self.sizes = np.array([size for _, size in jumps] + other_sizes)
        self.walls = sorted({0, *self.edges, *record.design.breaks, self.n})
        inverse = np.exp(-log_spectrum)
        self.weights = weights = bands.each(inverse)
        if record.kept is not None:  # the residuals were filled, and the candidates are not
            weights = bands.each(inverse / np.sqrt(record.kept))
        self.pull = record.weighted(weights * record.residuals(terms, sizes))
        """Its product with a column's coefficients is that column's score."""
        if record.weights is not None:
            self.weights = self.weights * record.weights
        self.rows = np.array([record.unfilled(t) for t in self.others]).reshape(-1, self.n - 1)

    @lazy
    def regression(self) -> "Columns":
        """The steps' products are needed only if there is a step."""
        count, size = len(self.edges), len(self.sizes)
        gram, scores = np.empty((size, size)), np.empty(size)
        if self.others:
            gram[count:, count:] = (self.rows * self.weights).dot(self.rows.T)
            scores[count:] = self.rows.dot(self.pull)
        if count:
            edges, (g, sums) = np.array(self.edges), self._sums
            products = np.empty((size + 1, count))
            _step_products(g, sums, edges, edges, products)
            gram[:, :count], gram[:count, count:] = products[:-1], products[count:-1].T
            scores[:count] = sums[0].take(edges)
        gram.reshape(-1)[:: size + 1] *= 1 + 1e-11
        covariance = gram.copy()
        invert(covariance, size)
        return Columns(gram, covariance, scores)

    def candidates(self, low: int, high: int) -> tuple[Floats, Floats]:
        """The scores and precisions of one more step, at the places from `low` to `high`."""
        (knots, on_knots), places = self._on_knots, np.arange(low, high + 1)
        scores = self._sums[1][0, low : high + 1] - np.interp(places, knots, on_knots[-2])
        return scores, np.interp(places, knots, on_knots[-1])

    def additions(self, scale: float) -> list[Places]:
        """For one more step in each stretch between the walls. The odds are Bayes factors."""
        room = priors.SHORTEST_REGIME
        return [
            self._places(low + room, high - room, scale, -1, 0.0, 1.0, 0)
            for low, high in itertools.pairwise(self.walls)
            if high - low >= 2 * room
        ]

    def relocations(self, edge: int, scale: float, reach: int) -> Places:
        """For moving one edge by at most `reach`. The odds are against its staying."""
        at, (_, covariance, scores) = self.edges[edge], self.regression
        size = self.sizes[edge] + covariance[edge].dot(scores)
        wall = bisect.bisect_left(self.walls, at)
        low = min(max(self.walls[wall - 1] + priors.SHORTEST_REGIME, at - reach), at)
        high = max(min(self.walls[wall + 1] - priors.SHORTEST_REGIME, at + reach), at)
        return self._places(low, high, scale, edge, size, abs(covariance[edge, edge]), at)

    def _places(
        self, low: int, high: int, scale: float, edge: int, size: float, variance: float, own: int
    ) -> Places:
        """For a step at each place, in the stead of the `edge` of this size at `own`, if any."""
        (knots, on_knots), work = self._on_knots, np.empty((3, high - low + 1))
        knot = min(int(knots.searchsorted(low, "right")), len(knots) - 1) - 1
        _between_knots(knots, on_knots, self._sums[1], knot, low, edge, own, work)
        gaps = self.record.gaps  # a new level starts at a value, not in a gap
        barred = _NOWHERE if gaps is None else gaps.is_absent[low : high + 1]
        negligible = math.exp(-priors.NEGLIGIBLE) if high - low >= priors.KNOTS else -1.0
        start, best, stop, log_count, log_odds = _step_odds(
            work, barred, own - low, size, variance, scale, negligible
        )
        probabilities = work[0, start:stop] * math.exp(-log_count)
        return Places(low + start, probabilities, low + best, log_count, log_odds)

    def best_box(self) -> tuple[int, int, float]:
        """The start and width of the likeliest excursion, and its gain in log likelihood."""
        (g, sums), widths = self._sums, (priors.SHORTEST_REGIME, longest_pulse(self.n))
        return _scan_boxes(g, sums[0], np.array(self.walls), *widths)

    @lazy
    def _sums(self) -> tuple[Floats, Floats]:
        """g; and the products of every step with the `pull`, then with each of the `others`."""
        gain, rows = step_gain(self.n), np.zeros((2 + len(self.others), self.n))
        weighted = self.weights * gain
        np.multiply(weighted, gain, out=rows[0, 1:])
        np.multiply(self.pull, gain, out=rows[1, 1:])
        if self.others:
            np.multiply(self.rows, weighted, out=rows[2:, 1:])
        g, sums = wave_sums(rows)
        g *= 0.5
        return g, sums

    @lazy
    def _on_knots(self) -> tuple[Indices, Floats]:
        """The knots; and at each, a step's regression on the columns, the part of its score that
        they account for, and its precision. These vary smoothly, save beside a wall."""
        knots, size = _knots(self.n, self.walls), len(self.sizes)
        products, table = np.empty((size + 1, len(knots))), np.zeros((size + 2, len(knots)))
        _step_products(*self._sums, np.array(self.edges, np.int64), knots, products)
        left = whole = products[-1]
        if size:
            _, covariance, scores = self.regression
            loadings = covariance.dot(products[:-1], out=table[:size])
            scores.dot(loadings, out=table[-2])
            left = np.abs(whole - np.add.reduce(products[:-1] * loadings))
        np.add(left, 1e-10 * whole, out=table[-1])
        return knots, table


def _knots(n: int, walls: list[int]) -> Indices:
    """Evenly spread, and ever closer towards each wall."""
    spacing = n // priors.KNOTS
    if spacing < 3:
        return np.arange(1, n)
    chosen = np.zeros(n, bool)
    chosen[::spacing] = True
    chosen.put(np.abs(np.add.outer(walls, _offsets(spacing))), True, "clip")
    return chosen.nonzero()[0][1:]


@functools.lru_cache(maxsize=64)
def _offsets(spacing: int) -> Indices:
    offsets = np.unique((np.sqrt(2) ** np.arange(2 * math.log2(spacing) + 4)).astype(np.int64))
    return np.concatenate([-offsets, [0], offsets])


@lean_kernel
def _step_products(
    g: Floats, sums: Floats, edges: Indices, places: Indices, products: Floats
) -> None:
    """Of the steps at these places with each edge, with each other column, and with themselves."""
    n = len(g) - 1
    for row in range(len(products)):
        other = row - len(edges) + 1
        for i in range(len(places)):
            b = places[i]
            if 0 < other < len(sums):
                products[row, i] = sums[other, b]
            else:
                a = b if other > 0 else edges[row]
                products[row, i] = g[abs(a - b)] - g[n - abs(n - a - b)]


@lean_kernel
def _between_knots(
    knots: Indices,
    table: Floats,
    sums: Floats,
    knot: int,
    low: int,
    edge: int,
    own: int,
    work: Floats,
) -> None:
    """The score, precision and loading on one edge of a step at each place from `low` on."""
    for i in range(work.shape[1]):
        at = low + i
        while knot < len(knots) - 2 and knots[knot + 1] <= at:
            knot += 1
        after = (at - knots[knot]) / (knots[knot + 1] - knots[knot])
        before, other = 1 - after, 0.0 if at == own else 1.0
        offset = before * table[-2, knot] + after * table[-2, knot + 1]
        work[0, i] = other * (sums[0, at] - offset)
        work[1, i] = other * (before * table[-1, knot] + after * table[-1, knot + 1])
        work[2, i] = before * table[edge, knot] + after * table[edge, knot + 1] if own else 0.0


@lean_kernel
def _step_odds(
    work: Floats,
    barred: Mask,
    own: int,
    size: float,
    variance: float,
    scale: float,
    negligible: float,
) -> tuple[int, int, int, float, float]:
    """Leaves each place's odds against the best in the first row of `work`. Gives the first place
    that matters, the best, and the end of those that matter; then what `Places` calls `log_count`
    and `log_odds`. No loop calls exp or log, so that each vectorises."""
    count, ratio, odds, gains, loadings = work.shape[1], size / variance, work[0], work[1], work[2]
    for i in range(count):
        score, precision, loading = odds[i], gains[i], loadings[i]
        error = 1 / (precision + loading * loading / variance)
        # As `places.occam_factor` has it.
        square, wide = ((score + ratio * loading) * error) ** 2, scale * scale + error
        middle = (1 - scale / math.sqrt(wide + error)) / math.sqrt(wide)
        tails = scale * math.sqrt(2 / np.pi) / (wide + error + square)
        x = square / (2048 * wide)
        x = x if x < 0.2 else 0.2
        bell = 1 / (1 + x * (1 + x * (0.5 + x / 6))) ** 1024
        odds[i] = (tails + middle * bell) * math.sqrt(error)
        gains[i] = (score * (score + 2 * ratio * loading) - size * ratio * precision) * error / 2
    staying, peak = math.log(odds[own]) if own >= 0 else 0.0, _IMPOSSIBLE
    for i in range(count):
        if i < len(barred) and barred[i] and i != own:
            gains[i] = _IMPOSSIBLE
        if gains[i] > peak:
            peak = gains[i]
    total = 0.0
    for i in range(count):
        x = (peak - gains[i]) / 1024
        x = x if x < 0.2 else 0.2  # next to nothing, yet no denormal number, which would be slow
        odds[i] /= (1 + x * (1 + x * (0.5 + x * (1 / 6 + x / 24)))) ** 1024
        total += odds[i]
    start, best, stop, most = 0, 0, count, odds[0]
    for i in range(count):
        if odds[i] > most:
            best, most = i, odds[i]
    least = most * negligible
    while odds[start] <= least and start < best:
        start += 1
    while odds[stop - 1] <= least and stop - 1 > best:
        stop -= 1
    for i in range(count):
        odds[i] /= most
    return start, best, stop, math.log(total / most), peak + math.log(most) - staying


@lean_kernel
def _scan_boxes(
    g: Floats, scores: Floats, walls: Indices, shortest: int, longest: int
) -> tuple[int, int, float]:
    """Widths half as long again each, at four places to a width; the edges are moved afterwards."""
    n, best, best_at, best_width, width = len(g) - 1, 0.0, 0, 0, shortest
    while width <= longest:
        wall = 1
        for a in range(shortest, n - width - shortest + 1, 1 + width // 4):
            b = a + width
            score = scores[a] - scores[b]
            precision = 2 * (g[0] - g[width] + g[n - abs(n - a - b)])
            precision -= g[n - abs(n - 2 * a)] + g[n - abs(n - 2 * b)]
            if score * score > 2 * best * precision > -1e-300:
                while walls[wall] <= a - shortest:
                    wall += 1
                if walls[wall] >= b + shortest:
                    best, best_at, best_width = 0.5 * score * score / precision, a, width
        width += width // 2
    return best_at, best_width, best
