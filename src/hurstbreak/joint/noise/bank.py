"""The cells of every family in flat arrays, and the prior over them."""

import functools
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hurstbreak.joint import priors
from hurstbreak.joint.noise.bands import edges_for
from hurstbreak.joint.noise.families import Cells, all_cells, flexible_cell
from hurstbreak.numerics.types import Floats, Indices, Mask

FAMILIES = tuple(priors.FAMILY_WEIGHTS)
_MOST_NAMED_PARAMETERS = 3


@dataclass(frozen=True, eq=False)
class Bank:
    """Cell c has the directions from `starts[c]` to `starts[c + 1]`; its first is that of d.

    The last cell is the `flexible` one, which follows any spectrum and is in no family's prior.
    """

    size: float
    family: Indices
    log_share: Floats
    """Of the prior of its family, with or without a wandering level as the cell is."""
    wanders: Mask
    """Whether the cell adds a wandering level to its family's noise."""
    log_noise_shares: Floats
    """By cell and band, of the power that is not the level's."""
    centres: Floats
    deviations: Floats
    log_spectra: Floats
    directions: Floats
    starts: Indices
    flexible: Indices


@functools.lru_cache(maxsize=64)
def bank_for(size: float) -> Bank:
    edges = edges_for(size)
    groups = [*all_cells(edges, size), flexible_cell(edges, size)]
    family = np.concatenate([np.full(len(g.mass), FAMILIES.index(g.family)) for g in groups])
    mass = np.concatenate([g.mass for g in groups])
    mass[-1] = 1e-300
    counts = np.concatenate([np.full(len(g.mass), g.directions.shape[1]) for g in groups])
    level_shares = np.concatenate(
        [0 * g.log_spectra if g.level_shares is None else g.level_shares for g in groups]
    )
    wanders = np.asarray(level_shares.any(axis=1))
    group = 2 * family + wanders
    return Bank(
        size=size,
        family=family,
        log_share=np.log(mass / np.bincount(group, mass)[group]),
        wanders=wanders,
        log_noise_shares=np.log1p(-level_shares * (1 - 1e-12)),
        centres=np.concatenate([_padded(g, g.centres) for g in groups]),
        deviations=np.concatenate([_padded(g, g.deviations) for g in groups]),
        log_spectra=np.concatenate([g.log_spectra for g in groups]),
        directions=np.concatenate([g.directions.reshape(-1, len(edges) - 1) for g in groups]),
        starts=np.concatenate([[0], np.cumsum(counts)]),
        flexible=np.array([len(family) - 1]),
    )


def _padded(group: Cells, values: Floats) -> Floats:
    padded = np.zeros((len(group.mass), _MOST_NAMED_PARAMETERS))
    padded[:, : values.shape[1]] = values[:, :_MOST_NAMED_PARAMETERS]
    return padded


class Prior(NamedTuple):
    """Which families are allowed (all, if None), and whether the values carry rounding noise."""

    families: tuple[str, ...] | None = None
    rough: bool = False
    wary: bool = False
    """Of memory hidden under noise, which is what a test most easily takes for a shift."""
    level_odds: float = 0.0
    """Of a wandering level."""

    def log_weights(self, bank: Bank) -> Floats:
        return _log_weights(self, bank)


@functools.lru_cache(maxsize=256)
def _log_weights(prior: Prior, bank: Bank) -> Floats:
    weights = np.array(list(priors.FAMILY_WEIGHTS.values()))
    if prior.rough:
        weights *= [priors.IF_ROUGH.get(family, 1.0) for family in FAMILIES]
    if prior.wary:
        weights[FAMILIES.index("fGn + noise")] *= priors.HIDDEN_MEMORY_IN_TESTS
    if prior.families is not None:
        weights *= np.isin(FAMILIES, prior.families)
    twins = np.array([priors.ABOUT_A_LEVEL.get(family, 0.0) for family in FAMILIES]) * (weights > 0)
    twins *= prior.level_odds / (twins.sum() or 1)
    chances = np.array([weights / weights.sum(), twins]) / (1 + twins.sum())
    with np.errstate(divide="ignore"):
        logs = np.log(chances)[bank.wanders.astype(int), bank.family] + bank.log_share
    if not prior.wary:
        hidden = bank.family == FAMILIES.index("fGn + noise")
        d, log_ratio = bank.centres[hidden, :2].T
        clear = np.log(bank.size / priors.PLAINLY_CLEAR_OF_NOISE) - log_ratio / (2 * d)
        logs[hidden] += np.minimum(clear, 0)
        if twins.any():  # a walk that rules only at such long scales is the wandering level
            corners = clear + np.log(priors.PLAINLY_CLEAR_OF_NOISE)
            slow = corners < np.log(priors.LEVEL_CORNERS[1] * np.sqrt(bank.size))
            logs[np.flatnonzero(hidden)[slow & (d > priors.NEARLY_A_WALK)]] = -np.inf
    logs[-1] = -np.inf
    return np.asarray(logs)
