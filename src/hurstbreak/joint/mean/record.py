"""A series in the cosine domain, ready to be regressed on its design matrix and on any terms."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from hurstbreak.joint import priors
from hurstbreak.joint.data.spread import local_spread
from hurstbreak.joint.mean.design import Design
from hurstbreak.joint.mean.terms import ABRUPT, KNOWN, Term
from hurstbreak.joint.noise import likelihood
from hurstbreak.joint.noise.bands import Bands, bands_for
from hurstbreak.joint.noise.bank import Prior
from hurstbreak.joint.noise.gaps import Gaps
from hurstbreak.joint.noise.posterior import Moments
from hurstbreak.numerics.fourier import cosine_transform
from hurstbreak.numerics.types import Floats, Mask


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
        weights, bands = self.weights, self.bands
        self._root = None if weights is None else np.sqrt(weights)
        self.counts = bands.widths.astype(float) if weights is None else bands.total(weights)
        self.coefficients = self.weighted(self._transform(None))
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
        total, jumps = np.zeros(self.n), np.zeros(self.n + 1)
        for term, size in zip(terms, sizes, strict=True):
            for at, sign in term.edges():
                jumps[at] += sign * size
            if term.kind not in ABRUPT:
                total += size * self.column(term)
        return total + np.cumsum(jumps[:-1]) if jumps.any() else total

    def transform(self, column: Floats) -> Floats:
        """The cosine coefficients of a column, once its gaps are filled."""
        return cosine_transform(column) if self.gaps is None else self.gaps.transform(column)

    def unfilled(self, term: Term) -> Floats:
        """A term's cosine coefficients, as if there were no gaps."""
        if term.kind == "line":
            return _line(self.n)
        return self._transform(term) if self.gaps is None else cosine_transform(self.column(term))

    def residuals(self, terms: Sequence[Term], sizes: Floats) -> Floats:
        """As weighted cosine coefficients."""
        return self.coefficients - self.fitted(terms, sizes) if terms else self.coefficients

    def fitted(self, terms: Sequence[Term], sizes: Floats) -> Floats:
        """As weighted cosine coefficients."""
        total = np.zeros(self.n - 1)
        for term, size in zip(terms, sizes, strict=True):
            total += size * self._transform(term)
        return self.weighted(total)

    def moments(self, terms: Sequence[Term], weights: Floats | None = None) -> Moments:
        """`weights`, the inverse of a spectrum near the right one, give the fit its start."""
        count, bands = len(terms), len(self.bands)
        gram, scales = self._gram(terms), np.zeros((2, count))
        if not count:
            return Moments(self.bands, gram, self.counts, scales, gram[0, 0])
        weights = np.ones(bands) if weights is None else weights
        sizes, power, inverse = np.empty(count), np.empty(bands), np.empty((count, count))
        likelihood.regress(gram, weights, scales, inverse, sizes, power, np.empty(bands))
        whole = gram[0, 0].sum()
        if (power < priors.LEAST_RESIDUAL * gram[0, 0]).any():
            # The residuals would be lost to rounding, so the regression is of them instead.
            left, gram = self.residuals(terms, sizes), gram.copy()
            rows = (left, *(self.weighted(self._transform(term)) for term in terms))
            gram[0] = gram[:, 0] = [self.bands.total(left * row) for row in rows]
            scales[1], power = sizes, gram[0, 0]
        # A shift is measured against the noise; a smooth mean may itself be most of the variance.
        noise, whole = priors.SIZE_SCALE * np.sqrt([power.sum(), whole] / self.counts.sum())
        widths = dict.fromkeys(KNOWN, priors.FLAT) | dict.fromkeys(ABRUPT, noise)
        scales[0] = [widths.get(term.kind, whole) for term in terms]
        searched = sum(term.kind not in KNOWN for term in terms)
        return Moments(self.bands, gram, self.counts, scales, power, searched)

    @functools.cached_property
    def drifting_spread(self) -> Floats | None:
        return None if self.weights is None else local_spread(self.x)

    @functools.cached_property
    def spread(self) -> Floats | None:
        """With a mean square of 1; None if it is much the same throughout."""
        local = self.drifting_spread
        if self.seasonal_spread is None:
            return local
        both = self.seasonal_spread if local is None else local * self.seasonal_spread
        return np.asarray(both / np.sqrt(np.mean(both**2)))

    def _transform(self, term: Term | None) -> Floats:
        held = self._transforms
        if (row := held.pop(term, None)) is None:
            if term is not None and term.kind == "line" and self.gaps is None:
                return _line(self.n)
            row = self.transform(self.x if term is None else self.column(term))
        held[term] = row
        return row

    def _gram(self, terms: Sequence[Term]) -> Floats:
        """Of the series and the terms, by band. What the last call computed is used again."""
        keys, (places, latest) = (None, *terms), self._latest
        old = np.array([places.get(key, -1) for key in keys])
        gram, known = np.zeros((len(keys), len(keys), len(self.bands))), np.flatnonzero(old >= 0)
        gram[known[:, None], known] = latest[old[known, None], old[known]]
        if len(known) < len(keys):
            _add_products([*map(self._transform, keys)], old < 0, self._root, self.bands, gram)
        spare = max(priors.SPARE_VALUES // self.n, 2)
        for key in [key for key in self._transforms if key not in keys][:-spare]:
            del self._transforms[key]
        self._latest = {key: i for i, key in enumerate(keys)}, gram
        return gram


def _add_products(
    rows: Sequence[Floats], fresh: Mask, root: Floats | None, bands: Bands, gram: Floats
) -> None:
    """In pieces that fit the processor's cache."""
    length = max(2**16 // len(rows), 256)
    for first in range(0, bands.n - 1, length):
        piece = np.array([row[first : first + length] for row in rows])
        if root is not None:
            piece *= root[first : first + length]
        starts = np.minimum(np.maximum(bands.starts - first, 0), piece.shape[1])
        likelihood.band_products(piece, fresh.astype(np.int64), starts, gram)


@functools.lru_cache(maxsize=4)
def _line(n: int) -> Floats:
    coefficients, angles = np.zeros(n - 1), np.arange(1, n, 2) * (np.pi / (2 * n))
    coefficients[::2] = -np.cos(angles) / (np.sin(angles) ** 2 * n * np.sqrt(2 * n))
    return coefficients
