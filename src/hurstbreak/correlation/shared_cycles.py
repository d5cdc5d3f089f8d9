"""Cycles that are too weak to be found in either series, and stand out in the two together."""

import numpy as np
from scipy import fft

from hurstbreak.correlation.anomalies import filled, less_line, whitened
from hurstbreak.numerics.types import Floats

_LEVEL = 0.05  # of finding one in independent noises; a false one costs only its two parameters
_MOST = 3
_FEWEST_TURNS = 3  # with fewer, a wave is hard to tell from any other slow swing
_FINENESS = 8  # frequencies tried between those of the Fourier grid
_NEIGHBOURS = range(2, 10)  # on each side, in steps of that grid; the nearest share a line's power
_TINY = 1e-300


def shared_periods(x: Floats, y: Floats) -> list[float]:
    """Those at which both periodograms stand above their neighbours, the clearest first."""
    n = len(x)
    size = fft.next_fast_len(_FINENESS * n, real=True)
    # Under a steep spectrum, as a walk's is, the slowest waves would all stand out.
    own, other = (
        fft.rfft(whitened(each, each), size) for each in map(less_line, map(filled, (x, y)))
    )
    surprises = np.array([_surprise(np.abs(each) ** 2) for each in (own, other)])
    surprises[:, : _FEWEST_TURNS * _FINENESS] = 0
    surprises[:, -_FINENESS // 2 :] /= 2  # a wave of period 2 has one degree of freedom, not two
    # About n frequencies are independent. At each, the lesser of two surprises has the tail
    # exp(-2s / (1 + coherence)): the closer the link, the less a second series adds.
    coherence = abs(float(np.cos(np.angle(own * other.conj())).mean()))
    least = np.log(n / _LEVEL) * (1 + coherence) / 2
    periods: list[float] = []
    while len(periods) < _MOST and (clear := surprises.min(axis=0) > least).any():
        peak = int((surprises.sum(axis=0) * clear).argmax())
        periods.append(size / peak)
        surprises[:, peak - _FINENESS : peak + _FINENESS + 1] = 0
    return periods


def _surprise(power: Floats) -> Floats:
    """-log p of each ordinate against the mean of its neighbours, an F ratio."""
    total, count = np.full(len(power), _TINY), np.zeros(len(power))
    for gap in (_FINENESS * steps for steps in _NEIGHBOURS):
        total[gap:] += power[:-gap]
        total[:-gap] += power[gap:]
        count[gap:] += 1
        count[:-gap] += 1
    return np.asarray(count * np.log1p(power / total))
