"""One product that scores every cell of the bank roughly."""

import functools
from dataclasses import dataclass

import numpy as np

from hurstbreak.joint.noise.bands import edges_for
from hurstbreak.joint.noise.bank import Bank, bank_for
from hurstbreak.numerics.jit import lean_kernel
from hurstbreak.numerics.types import Floats, Indices

_SINGLE_PRECISION_SUFFICES = 5000  # values; its rounding then moves a log likelihood by under 0.01


@dataclass(frozen=True, eq=False)
class Screen:
    """Each cell's evidence, when the likelihood is taken as Gaussian in the log spectrum."""

    bank: Bank
    precision: Floats
    """Of each band's log power, for a typical length of this class."""
    matrix: Floats
    coefficients: Floats
    """For each direction of each cell: its offset, and its loading on d."""
    table: Floats
    """For each cell: the constant in its log evidence, its centre in d, and its error in d."""

    def scores(
        self, target: Floats, log_weights: Floats, depth: int, behind: float
    ) -> tuple[Floats, Indices]:
        """For a centred log spectrum: each cell's log posterior, less a constant, and its mean
        and error in d. Also the `depth` likeliest, unless they are `behind` by so much."""
        products = self.matrix.dot(target.astype(self.matrix.dtype)).astype(float)
        table, cells = self.table.copy(), np.zeros(depth, np.int64)
        starts = self.bank.starts
        return table, cells[
            : _rank(products, self.coefficients, starts, log_weights, behind, table, cells)
        ]


@functools.lru_cache(maxsize=128)
def screen_for(size: float, share: float, terms: int) -> Screen:
    """`share` is that of the coefficients' information which gaps and the like have left.

    So many `terms` in the mean use up about as many of the slowest coefficients.
    """
    bank, edges = bank_for(size), edges_for(size)
    left = 1 / (1 + (2 * terms / (size * edges[1:])) ** 2)
    precision = np.diff(edges) * (share * size / (2 * np.pi)) * left**2

    def centred(rows: Floats) -> Floats:
        return np.asarray(rows - (rows @ precision / precision.sum())[:, None])

    spectra, directions = centred(bank.log_spectra), centred(bank.directions)
    counts = np.diff(bank.starts)
    constants, d_errors = -(spectra**2 @ precision) / 2, np.empty(len(counts))
    whitened, d_loadings = np.empty(directions.shape), np.empty(len(directions))
    for count in np.unique(counts):
        cells = np.flatnonzero(counts == count)
        rows = bank.starts[cells, None] + np.arange(count)
        weighted = directions[rows] * precision
        information = weighted @ directions[rows].transpose(0, 2, 1) + np.eye(count)
        root = np.linalg.inv(np.linalg.cholesky(information))
        whitened[rows] = root @ weighted
        constants[cells] += np.log(np.diagonal(root, axis1=1, axis2=2)).sum(axis=1)
        d_loadings[rows] = root[:, :, 0] * bank.deviations[cells, :1]
        d_errors[cells] = np.linalg.norm(d_loadings[rows], axis=1)
    offsets = np.einsum("ij,ij->i", whitened, np.repeat(spectra, counts, axis=0))
    matrix = np.concatenate([spectra * precision, whitened])
    matrix = np.asfortranarray(matrix, np.float32 if size < _SINGLE_PRECISION_SUFFICES else float)
    table = np.array([constants, bank.centres[:, 0], d_errors])
    return Screen(bank, precision, matrix, np.array([offsets, d_loadings]), table)


@lean_kernel
def _rank(
    products: Floats,
    coefficients: Floats,
    starts: Indices,
    log_weights: Floats,
    behind: float,
    table: Floats,
    likeliest: Indices,
) -> int:
    """Adds each cell's score and its move in d to `table`. Gives how many are in the running."""
    cells, best, found = len(log_weights), -np.inf, 0
    for cell in range(cells):
        log, d = log_weights[cell] + products[cell], 0.0
        for row in range(starts[cell], starts[cell + 1]):
            explained = products[cells + row] - coefficients[0, row]
            log += explained * explained / 2
            d += explained * coefficients[1, row]
        table[0, cell] += log
        table[1, cell] += d
        if table[0, cell] > best:
            best = table[0, cell]
    least = best - behind
    for cell in range(cells):
        if table[0, cell] > least:
            if found < len(likeliest):
                found += 1
            place = found - 1
            while place and table[0, likeliest[place - 1]] < table[0, cell]:
                likeliest[place] = likeliest[place - 1]
                place -= 1
            likeliest[place] = cell
            if found == len(likeliest):
                least = table[0, likeliest[found - 1]]
    return found or 1  # none only if rounding has left NaN, which the evidence then shows
