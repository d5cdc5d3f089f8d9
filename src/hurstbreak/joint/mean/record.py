"""A series in the cosine domain, ready to be regressed on its design matrix and on any terms."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from hurstbreak.joint import priors
from hurstbreak.joint.data.spread import local_spread
from hurstbreak.joint.mean.design import Design
from hurstbreak.joint.mean.products import band_products
from hurstbreak.joint.mean.terms import (
    ABRUPT,
    KNOWN,
    LINE,
    Term,
    line_coefficients,
    step_coefficients,
)
from hurstbreak.joint.noise import likelihood
from hurstbreak.joint.noise.bands import bands_for
from hurstbreak.joint.noise.bank import Prior
from hurstbreak.joint.noise.gaps import Gaps
from hurstbreak.joint.noise.posterior import Moments
from hurstbreak.numerics.cosines import cosine_transform
from hurstbreak.numerics.lazy import lazy
from hurstbreak.numerics.types import Floats

_CACHED_VALUES = 2**16  # as many as stay in the processor's cache


@dataclass(eq=False)
class Record:
    """`x` has about unit variance. `weights` temper each coefficient, and 0 leaves it out."""

    x: Floats
    prior: Prior
    design: Design = field(default_factory=Design)
    weights: Floats | None = None
    gaps: Gaps | None = None
    seasonal_spread: Floats | None = None
    """One that is still in `x`."""
    _transforms: dict[Term | None, Floats] = field(default_factory=dict)
    """Unweighted, of the series (None) and of the terms used lately."""

    def __post_init__(self) -> None:
        self.n, self.bands = len(self.x), bands_for(len(self.x))
        self.fixed = (
            *(Term("given", i) for i in range(len(self.design.given))),
            *(Term("cycle", i) for i in range(len(self.design.sinusoids))),
        )
        self._known = [*self.design.given, *self.design.sinusoids]
        weights, bands = self.weights, self.bands
        self._root = None if weights is None else np.sqrt(weights)
        self.counts = bands.widths.astype(float) if weights is None else bands.total(weights)
        if None not in self._transforms:
            rows = self.transform(np.array([self.x, *self._known]) if self._known else self.x)
            self._transforms |= zip((None, *self.fixed), rows.reshape(-1, self.n - 1), strict=True)
        self.coefficients = self.weighted(self._transforms[None])
        self.count = float(np.add.reduce(self.counts))
        self.variance = float(self.coefficients.dot(self.coefficients)) / self.count
        self._latest: tuple[dict[Term | None, int], Floats] = {}, np.empty((0, 0, len(bands)))

    @property
    def kept(self) -> Floats | None:
        """The share of each band's power that gaps have left; None if that is all of it."""
        return None if self.gaps is None else self.gaps.kept

    def weighted(self, coefficients: Floats) -> Floats:
        return coefficients if self._root is None else coefficients * self._root

    def reweighed(self, factors: Floats, prior: Prior | None = None) -> "Record":
        weights = factors if self.weights is None else self.weights * factors
        return replace(self, weights=weights, prior=prior or self.prior)

    def sparing_cycles(self, factors: Floats) -> Floats:
        """Each sinusoid keeps one coefficient at full weight, or its size would be arbitrary."""
        factors, taken = factors.copy(), list[int]()
        for term in self.fixed[len(self.design.given) :]:
            sizes = np.abs(self._transform(term))
            sizes[taken] = 0
            taken.append(int(sizes.argmax()))
        factors[taken] = factors.max()
        return factors

    def column(self, term: Term) -> Floats:
        if term.kind not in KNOWN:
            return term.values(self.n)
        return (self.design.given if term.kind == "given" else self.design.sinusoids)[int(term.at)]

    def mean(self, terms: Sequence[Term], sizes: Floats) -> Floats:
        """The sum of the terms, with no constant."""
        columns, factors, jumps = [], [], None
        for term, size in zip(terms, sizes.tolist(), strict=True):
            if term.kind in ABRUPT:
                jumps = np.zeros(self.n + 1) if jumps is None else jumps
                for at, sign in term.edges():
                    jumps[at] += sign * size
            else:
                columns.append(self.column(term))
                factors.append(size)
        total = _combined(columns, np.array(factors), self.n)
        return total if jumps is None else total + jumps[:-1].cumsum()

    def transform(self, column: Floats) -> Floats:
        """The cosine coefficients of a column, or of several, once the gaps are filled."""
        return cosine_transform(column) if self.gaps is None else self.gaps.transform(column)

    def unfilled(self, term: Term) -> Floats:
        """A term's cosine coefficients, as if there were no gaps."""
        if self._is_whole(term):
            return self._transform(term)
        return line_coefficients(self.n) if term == LINE else cosine_transform(self.column(term))

    def residuals(self, terms: Sequence[Term], sizes: Floats) -> Floats:
        """As weighted cosine coefficients."""
        return self.coefficients - self.fitted(terms, sizes) if terms else self.coefficients

    def fitted(self, terms: Sequence[Term], sizes: Floats) -> Floats:
        """As weighted cosine coefficients."""
        return self.weighted(_combined([*map(self._transform, terms)], sizes, self.n - 1))

    def moments(self, terms: Sequence[Term], weights: Floats | None = None) -> Moments:
        """`weights`, the inverse of a spectrum near the right one, give the fit its start."""
        count, bands = len(terms), len(self.bands)
        gram, scales = self._gram(terms), np.zeros((2, count))
        if not count:
            return Moments(self.bands, gram, self.counts, scales, gram[0, 0])
        weights = np.ones(bands) if weights is None else weights
        sizes, power, inverse = np.empty(count), np.empty(bands), np.empty((count, count))
        likelihood.regress(gram, weights, scales, inverse, sizes, power, errors := np.empty(bands))
        if np.count_nonzero(power < priors.LEAST_RESIDUAL * gram[0, 0]):
            # The residuals would be lost to rounding, so the regression is of them instead.
            left, gram = self.residuals(terms, sizes), gram.copy()
            rows = (left, *(self.weighted(self._transform(term)) for term in terms))
            gram[0] = gram[:, 0] = [self.bands.total(left * row) for row in rows]
            scales[1], power = sizes, gram[0, 0]
        # A shift is measured against the noise; a smooth mean may itself be most of the variance.
        noise = priors.SIZE_SCALE * math.sqrt(np.add.reduce(power) / self.count)
        whole = priors.SIZE_SCALE * math.sqrt(self.variance)
        scales[0] = widths = [
            priors.FLAT if kind in KNOWN else noise if kind in ABRUPT else whole
            for kind, _, _ in terms
        ]
        searched = count - widths.count(priors.FLAT)
        return Moments(self.bands, gram, self.counts, scales, power, searched, errors * weights)

    @lazy
    def drifting_spread(self) -> Floats | None:
        return None if self.weights is None else local_spread(self.x)

    @lazy
    def spread(self) -> Floats | None:
        """With a mean square of 1; None if it is much the same throughout."""
        local = self.drifting_spread
        if self.seasonal_spread is None:
            return local
        both = self.seasonal_spread if local is None else local * self.seasonal_spread
        return np.asarray(both / np.sqrt(np.mean(both**2)))

    def _is_whole(self, term: Term) -> bool:
        """Whether filling the gaps leaves a term's column as it is."""
        if self.gaps is None:
            return True
        return term.kind in ABRUPT and self.gaps.spare([at for at, _ in term.edges()])

    def _transform(self, term: Term) -> Floats:
        if (row := self._transforms.get(term)) is None:
            if term.kind in ABRUPT and self._is_whole(term):
                row = step_coefficients(self.n, term.edges())
            elif term == LINE and self.gaps is None:
                row = line_coefficients(self.n)
            else:
                row = self.transform(self.column(term))
            self._transforms[term] = row
        return row

    def _gram(self, terms: Sequence[Term]) -> Floats:
        """Of the series and the terms, by band. What the last call computed is used again."""
        keys, (places, latest) = (None, *terms), self._latest
        old = [places.get(key, -1) for key in keys]
        gram = band_products(self._pieces(terms), self.bands.starts, old, latest)
        self._latest = dict(zip(keys, range(len(keys)), strict=True)), gram
        if len(self._transforms) > (spare := max(priors.SPARE_VALUES // self.n, 2)):
            needed = {*keys, *self.fixed}
            for key in [key for key in self._transforms if key not in needed][:-spare]:
                del self._transforms[key]
        return gram

    def _pieces(self, terms: Sequence[Term]) -> Iterator[tuple[int, Floats]]:
        """The weighted coefficients of the series and the terms, each piece after its start."""
        rows = [self._transforms[None], *map(self._transform, terms)]
        length = max(_CACHED_VALUES // len(rows), 256)
        for first in range(0, self.n - 1, length):
            part = slice(first, first + length)
            piece = np.array(rows if length >= self.n else [row[part] for row in rows])
            if self._root is not None:
                piece *= self._root[part]
            yield first, piece


def _combined(rows: list[Floats], factors: Floats, length: int) -> Floats:
    if 0 < len(rows) * length <= _CACHED_VALUES:
        return np.asarray(factors.dot(np.array(rows)))
    total = np.zeros(length)
    for row, factor in zip(rows, factors, strict=True):
        total += factor * row
    return total
