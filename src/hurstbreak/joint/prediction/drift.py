"""What the fit averages over the record, and a forecast needs as it is now: the shape of each
season, and the spread. Both are judged on the noise that the fit leaves, once that is whitened."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hurstbreak.joint.prediction import constants as c
from hurstbreak.numerics.cosines import from_cosines
from hurstbreak.numerics.jit import lean_kernel
from hurstbreak.numerics.types import Floats

_PHASES = np.linspace(0, np.pi, c.PHASES + 1)
_PERSISTENCES = np.repeat(c.SEASON_PERSISTENCES, len(c.SEASON_SHARES))[:, None]
_SHARES = np.tile(c.SEASON_SHARES, len(c.SEASON_PERSISTENCES))[:, None]
_PEAKS = (1 - _PERSISTENCES**2) / (1 - 2 * _PERSISTENCES * np.cos(_PHASES) + _PERSISTENCES**2)
_COMBS = np.vstack([np.ones(len(_PHASES)), 1 - _SHARES + _SHARES * _PEAKS])
_SPANS = np.array(c.SPREAD_SPANS, float)


@dataclass(frozen=True, eq=False)
class Comb:
    """A season that drifts widens its harmonics into peaks, too narrow for the fit's bands."""

    period: float
    log_gains: Floats
    """From a harmonic to the trough beside it."""

    def gains(self, frequencies: Floats) -> Floats:
        """The peak at frequency 0 is left out: the fit has judged the slow waves already."""
        turns = frequencies * self.period / (2 * np.pi)
        logs = np.interp(2 * np.pi * np.abs(turns - np.round(turns)), _PHASES, self.log_gains)
        return np.asarray(np.exp(logs * np.clip(4 * turns - 1, 0, 1)))


def combs_of(white: Floats, periods: Sequence[float]) -> tuple[list[Comb], Floats]:
    """Also the `white` cosine coefficients, once the combs too are taken out of them."""
    n, combs = len(white) + 1, []
    for period in sorted(each for each in periods if 2 <= each <= n / c.FEWEST_DRIFTING_TURNS):
        frequencies = np.arange(1, n) * (np.pi / n)
        turns = frequencies * period / (2 * np.pi)
        off = np.abs(turns - np.round(turns))
        # The fixed season has taken the power of the coefficients at its harmonics.
        used = (turns > 0.5) & (off * 2 * n / period > 1) & (white != 0)
        if not used.any():
            continue
        phases = np.round(off[used] * 2 * c.PHASES).astype(np.int64)
        counts = np.bincount(phases, minlength=len(_PHASES))
        levels = (1 / _COMBS) @ np.bincount(phases, white[used] ** 2, len(_PHASES)) / len(phases)
        weights = _posterior(-(len(phases) * np.log(levels) + np.log(_COMBS) @ counts) / 2)
        combs.append(Comb(period, weights @ np.log(_COMBS * levels[:, None] / levels[0])))
        white = white / np.sqrt(combs[-1].gains(frequencies))
    return combs, white


def spread_ahead(white: Floats, seen: Floats, steps: int) -> Floats:
    """Over that of the record. The further ahead, the longer the past that it is judged by."""
    squares = from_cosines(white)[seen > 0] ** 2
    squares = squares[-8 * c.SPREAD_SPANS[-1] :] / (squares.mean() + 1e-300)
    variances = np.ones((len(_SPANS) + 1, len(squares) + 1))
    _running_variances(squares, _SPANS, variances[1:])
    variances = c.SPREAD_ANCHOR + (1 - c.SPREAD_ANCHOR) * variances
    before, freedom = variances[:, :-1], c.SPREAD_FREEDOM
    # Each is given its best level, so that heavy tails alone are not taken for a change.
    ratios = squares / before
    levels = np.mean(np.sqrt(ratios), axis=1, keepdims=True) ** 2 * (np.pi / 2) + 1e-300
    logs = np.log(before * levels) + (freedom + 1) * np.log1p(ratios / (levels * (freedom - 2)))
    weights = _posterior(-logs.sum(axis=1) / 2)
    lasting = _SPANS[:, None] / (_SPANS[:, None] + np.arange(steps))
    return np.asarray(np.sqrt(1 + (weights[1:] * (variances[1:, -1] - 1)) @ lasting))


def _posterior(log_likelihoods: Floats) -> Floats:
    """The first is that nothing drifts."""
    odds = np.exp(log_likelihoods - log_likelihoods.max())
    odds[0] *= (len(odds) - 1) * c.PRIOR_OF_STEADY / (1 - c.PRIOR_OF_STEADY)
    return np.asarray(odds / odds.sum())


@lean_kernel
def _running_variances(squares: Floats, spans: Floats, variances: Floats) -> None:
    for i in range(len(spans)):
        for t in range(len(squares)):
            variances[i, t + 1] = variances[i, t] + (squares[t] - variances[i, t]) / spans[i]
