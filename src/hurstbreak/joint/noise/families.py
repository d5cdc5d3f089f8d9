"""The families of noise, each cut into cells in which its log spectrum is linear.

A cell is a Gaussian prior on the log spectrum: a centre, and one direction for each parameter.
The cells of a family tile its parameters, so together they stand for its whole prior, however
many modes the likelihood has and however long the series is.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import zeta

from hurstbreak.joint import priors
from hurstbreak.joint.noise.bands import warped
from hurstbreak.numerics.types import Floats, Mask

CLEAN = ("fGn", "ARFIMA(0,d,0)", "fBm")
"""A power law at every scale."""
SHORT = (
    *("white noise", "AR(1)", "MA(1)", "ARMA(1,1)", "AR(1) + AR(1)", "AR(1) + AR(1) + AR(1)"),
    *("tempered", "short memory"),
)
UNIT_ROOT = ("random walk", "ARIMA(1,1,0)", "walk")
AR_PARAMETER = {"ARFIMA(1,d,0)": 1, "AR(1)": 1, "ARMA(1,1)": 1, "ARIMA(1,1,0)": 1}
MA_PARAMETER = {"ARFIMA(0,d,1)": 1, "MA(1)": 1, "ARMA(1,1)": 2}
"""Which parameter is atanh of the coefficient. The first is always d."""

_PROBE = 0.05  # of a deviation, for the derivatives


@dataclass(frozen=True, eq=False)
class Cells:
    """Cells of one family that have equally many parameters."""

    family: str
    mass: Floats
    """Each cell's share of the family's prior, up to a factor."""
    centres: Floats
    """By cell and parameter."""
    deviations: Floats
    log_spectra: Floats
    """By cell and band."""
    directions: Floats
    """By cell, parameter and band: the change for one deviation."""
    level_shares: Floats | None = None
    """By cell and band: the share of the power that is a wandering level's, if there is one."""


@dataclass(frozen=True, eq=False)
class _Axis:
    centres: Floats
    deviations: Floats
    mass: Floats


def all_cells(edges: Floats, n: float) -> Iterator[Cells]:
    middle, half = (edges[1:] + edges[:-1]) / 2, np.diff(edges) / 2
    at = np.stack([middle - half / math.sqrt(3), middle + half / math.sqrt(3)])  # Gauss's nodes
    sine, cosine = 2 * np.sin(at / 2), np.cos(at)

    def fractional(d: Floats) -> Floats:
        return np.asarray(sine ** (-2 * d))

    def fgn(d: Floats) -> Floats:
        """Beyond H = 1 this is the spectrum of the block means of fBm. It is 1 at Nyquist."""
        return np.asarray(sine**2 / 4 * _aliased(at, 2 * d + 2))

    def between(d: Floats, mix: Floats) -> Floats:
        """From fGn at 0 to ARFIMA at 1. They differ at the shortest scales only."""
        return np.asarray(fgn(d) ** (1 - mix) * (fractional(d) * 4**d) ** mix)

    def pole(a: Floats) -> Floats:
        """Of an AR(1), and 1 at frequency 0."""
        phi = np.tanh(a)
        return np.asarray((1 - phi) ** 2 / (1 - 2 * phi * cosine + phi**2))

    def at_corner(d: Floats, a: Floats) -> Floats:
        """Roughly `fgn` at the frequency where `pole` bends."""
        return np.asarray((2 * np.exp(-2 * a) / np.pi) ** (-2 * d))

    def with_ar(d: Floats, a: Floats, ratio: Floats, mix: Floats) -> Floats:
        return np.asarray(between(d, mix) + np.exp(ratio) * at_corner(d, a) * pole(a))

    def outweighs_ar(d: Floats, a: Floats, ratio: Floats, mix: Floats) -> Mask:
        """At the longest scales in the record."""
        return np.asarray(ratio < 2 * d * (clear - 2 * a + 0.5))

    def three_ars(
        d: Floats, slow: Floats, middle: Floats, fast: Floats, first: Floats, second: Floats
    ) -> Floats:
        """`first` and `second` are the logs of the slower two's variances, over the fastest's."""
        slower = ((slow, first), (middle, second))
        return np.asarray(pole(fast) + sum(np.exp(r + 2 * (a - fast)) * pole(a) for a, r in slower))

    def about_a_level(
        family: str, spectrum: Callable[..., Floats], *axes: _Axis, reverts: float = 0.0
    ) -> Cells:
        """Adds a random walk that equals the noise at the cosine coefficient exp(corner).

        A level that `reverts`, as regimes do, has a flat spectrum below that coefficient.
        `spectrum` tends to `(λ / π) ** (-2 * d)` at low frequencies.
        """

        def walk(d: Floats, corner: Floats) -> Floats:
            share = np.exp(corner) / n
            return np.asarray(
                share ** (-2 * d) * share**2 / ((sine / np.pi) ** 2 + (reverts / n) ** 2)
            )

        lowest, highest = priors.LEVEL_CORNERS
        corners = _even(
            math.log(max(lowest, 2 * reverts)),
            math.log(highest * math.sqrt(n)),
            0.6 if axes[1:] else 0.45,
        )
        cells = _tile(family, lambda *p: spectrum(*p[:-1]) + walk(p[0], p[-1]), *axes, corners)
        power = walk(*cells.centres.T[[0, -1], :, None, None]).mean(axis=1)
        mass = cells.mass / cells.mass.sum() * (priors.REVERTING_ODDS if reverts else 1)
        return replace(cells, mass=mass, level_shares=power / np.exp(cells.log_spectra))

    clear = math.log(n / priors.FEWEST_CLEAR_OF_NOISE)
    slowest = math.log(2 * n / priors.FEWEST_TIME_CONSTANTS) / 2
    broad = _Axis(*np.array(priors.MEMORY).T)
    either = _Axis(np.array([0.5]), np.array([0.7]), np.ones(1))
    none, unit = _fixed(0.0), _fixed(1.0)
    ar, ma = _coefficient(-1.8, slowest, 0.3), _coefficient(-1.2, 2.1, 0.3)
    step = 0.5 if n < priors.SHOWS_CURVATURE else 0.25
    coarse_ar, slow_ar = _coefficient(-0.5, slowest, 0.5), _coefficient(0.6, slowest, step)

    yield _tile("fGn", lambda d: fgn(d), _memory(np.r_[-0.48, -0.44, -0.38:1.45:0.08]))
    yield _tile("ARFIMA(0,d,0)", fractional, broad)
    walks = _memory(0.5 + np.r_[0.02, 0.035, 0.06, 0.1, 0.15, 0.22:1:0.08])
    yield _tile("fBm", lambda d: _aliased(at, 2 * d), walks)
    yield _tile("ARFIMA(1,d,0)", lambda d, a: fractional(d) * pole(a), broad, ar)
    yield _tile("ARFIMA(0,d,1)", lambda d, a: fractional(d) / pole(-a), broad, ma)
    yield _tile(
        "fGn + noise",
        lambda d, ratio: fgn(d) + np.exp(ratio),
        _memory(np.r_[0.1:0.5:0.1, 0.5:1.2:0.15]),
        _even(-0.9, 2 * clear, 0.9),
        keep=lambda d, ratio: ratio < 2 * d * clear,
        shared=True,
    )
    added = (_memory(np.r_[0.1:0.5:0.12]), _coefficient(0.2, slowest, step, centre=1.0))
    yield _tile("fGn + AR(1)", with_ar, *added, _even(-1.5, 3.5, 1.2), either, keep=outweighs_ar)
    # Such memory shows only at scales shorter than the AR's.
    yield _tile(
        "fGn under AR(1)",
        with_ar,
        *added,
        _even(-1.5, 2 * slowest + priors.MOST_BURIED, 1.2),
        either,
        keep=lambda d, a, ratio, mix: (
            ~outweighs_ar(d, a, ratio, mix) & (ratio < 2 * a * (1 - 2 * d) + priors.MOST_BURIED)
        ),
    )
    yield _tile("white noise", fractional, none)
    yield _tile("AR(1)", lambda d, a: pole(a), none, ar)
    yield _tile("MA(1)", lambda d, a: 1 / pole(-a), none, ma)
    yield _tile(
        "ARMA(1,1)",
        lambda d, a, b: pole(a) / pole(-b),
        none,
        coarse_ar,
        _coefficient(min(1 - slowest, -1), 1.5, 0.5, centre=0.0),
        keep=lambda d, a, b: -b < np.maximum(a, 1.2),
    )
    yield _tile(
        "AR(1) + AR(1)",
        lambda d, slow, fast, ratio: pole(fast) + np.exp(ratio + 2 * (slow - fast)) * pole(slow),
        none,
        slow_ar,
        _coefficient(0.0, slowest, step),
        _even(-2.6, 2.7, 1.3),
        keep=lambda d, slow, fast, ratio: slow > fast + 0.4,
    )
    third = math.log(2 * n / priors.FEWEST_TIME_CONSTANTS_OF_THREE) / 2
    wide_ar, shares = _even(0.3, max(third, 1), 0.45), _even(-0.8, 1.0, 1.6)
    yield _tile(
        "AR(1) + AR(1) + AR(1)",
        three_ars,
        none,
        _even(1.2, third, 0.45),
        wide_ar,
        _even(0.3, 1.3, 0.45),
        shares,
        shares,
        keep=lambda d, slow, middle, fast, *_: (slow > middle + 0.1) & (middle > fast + 0.1),
    )
    # Rounding or clipping a slow AR leaves a gentler slope than an AR's, and still a flat top.
    yield _tile(
        "tempered",
        lambda d, a, slope, floor: pole(a) ** slope + np.exp(floor - 4 * a * slope),
        none,
        _coefficient(1.1, slowest, 0.5),
        _even(0.55, 0.9, 0.15),
        _Axis(np.array([-0.5]), np.array([0.7]), np.ones(1)),
    )
    yield _tile("random walk", fractional, unit)
    yield _tile("ARIMA(1,1,0)", lambda d, a: fractional(d) * pole(a), unit, _even(-0.3, 1.3, 0.4))
    for family, memory in ("crossover", broad), ("short memory", none), ("walk", unit):
        yield from _crossovers(_tile(family, fractional, memory), middle, n)
    stationary, few = _memory(np.r_[-0.35:0.46:0.1]), _memory(np.r_[-0.2:0.46:0.2])
    quick_ar = _coefficient(-0.8, max(slowest / 2, 1.3), 0.4)
    yield about_a_level("white noise", fractional, none)
    yield about_a_level("AR(1)", lambda d, a: pole(a), none, quick_ar)
    yield about_a_level("MA(1)", lambda d, a: 1 / pole(-a), none, _coefficient(-0.4, 1.3, 0.4))
    yield about_a_level("fGn", fgn, stationary)
    yield about_a_level("fGn", fgn, _memory(np.r_[0.05:0.46:0.1]), reverts=priors.REVERTING_LEVEL)
    yield about_a_level("ARFIMA(0,d,0)", lambda d: fractional(d) * np.pi ** (2 * d), few)
    yield about_a_level(
        "ARFIMA(1,d,0)", lambda d, a: fractional(d) * np.pi ** (2 * d) * pole(a), few, quick_ar
    )


def flexible_cell(edges: Floats, n: float) -> Cells:
    """One cell that can follow any spectrum, for a first fit."""
    middle = (edges[1:] + edges[:-1]) / 2
    sine = 2 * np.sin(middle / 2)[None]
    wide = _Axis(np.array([0.3]), np.array([0.6]), np.ones(1))
    plain = _tile("crossover", lambda d: sine ** (-2 * d), wide)
    return _bent(plain, middle, np.pi * min(priors.FEWEST_BELOW_CROSSOVER / n, 0.5), 1.0)


def _crossovers(plain: Cells, middle: Floats, n: float) -> Iterator[Cells]:
    """The power law holds below a cut, at any octave. Above, its slope changes at random."""
    for octave in range(1, max(int(math.log2(n / priors.FEWEST_BELOW_CROSSOVER)), 1) + 1):
        for bend in priors.BENDS:
            yield _bent(plain, middle, np.pi / 2**octave, bend)


def _bent(plain: Cells, middle: Floats, cut: float, bend: float) -> Cells:
    places = warped(middle)
    # Every cut has the same knots above it, so that none wins by where they happen to fall.
    knots = places[-3 :: -priors.BANDS_PER_KNOT]
    knots = knots[knots > warped(np.array(cut)) - priors.BAND_WIDTH * priors.BANDS_PER_KNOT / 2]
    hinges = bend * np.maximum(places - knots[:, None], 0)
    hinges = np.broadcast_to(hinges, (len(plain.mass), *hinges.shape))
    directions = np.concatenate([plain.directions, hinges], axis=1)
    return Cells(
        plain.family, plain.mass, plain.centres, plain.deviations, plain.log_spectra, directions
    )


def _tile(
    family: str,
    spectrum: Callable[..., Floats],
    *axes: _Axis,
    keep: Callable[..., Mask] | None = None,
    shared: bool = False,
) -> Cells:
    """With `shared`, each d keeps its mass, and shares it among the cells that are kept."""
    index = np.indices([len(axis.centres) for axis in axes]).reshape(len(axes), -1)

    def gathered(name: str) -> Floats:
        return np.column_stack(
            [getattr(axis, name)[i] for axis, i in zip(axes, index, strict=True)]
        )

    if keep is not None:
        index = index[:, keep(*gathered("centres").T)]
    centres, deviations = gathered("centres"), gathered("deviations")
    mass = gathered("mass").prod(axis=1)
    if shared:
        mass /= np.bincount(index[0])[index[0]]

    def log_spectra(parameters: Floats) -> Floats:
        return np.asarray(np.log(spectrum(*parameters.T[:, :, None, None]).mean(axis=1)))

    probes = _PROBE * deviations * np.eye(len(axes))[:, None, :]
    changes = [log_spectra(centres + probe) - log_spectra(centres - probe) for probe in probes]
    directions = np.stack(changes, axis=1) / (2 * _PROBE)
    return Cells(family, mass, centres, deviations, log_spectra(centres), directions)


def _aliased(at: Floats, power: Floats) -> Floats:
    """Σ_k |λ + 2πk|^-power, over its value at Nyquist."""
    distinct, which = np.unique(power, return_inverse=True)
    s, turns = distinct[:, None, None], at / (2 * np.pi)
    sums = (zeta(s, turns) + zeta(s, 1 - turns)) / (2 * zeta(s, 0.5))
    return np.asarray(sums[which.ravel()])


def _fixed(value: float) -> _Axis:
    return _Axis(np.array([value]), np.zeros(1), np.ones(1))


def _even(low: float, high: float, step: float) -> _Axis:
    centres = np.arange(low, max(high, low + step / 2), step)
    return _Axis(centres, np.full(len(centres), priors.CELL_OVERLAP * step), np.ones(len(centres)))


def _coefficient(low: float, high: float, step: float, centre: float = priors.AR_CENTRE) -> _Axis:
    axis = _even(low, high, step)
    mass = 1 / (1 + ((axis.centres - centre) / priors.AR_SPREAD) ** 2)
    return _Axis(axis.centres, axis.deviations, mass)


def _memory(centres: Floats) -> _Axis:
    spacing = np.gradient(centres)
    density = sum(
        weight / deviation * np.exp(-(((centres - mean) / deviation) ** 2) / 2)
        for mean, deviation, weight in priors.MEMORY
    )
    return _Axis(centres, priors.CELL_OVERLAP * spacing, density * spacing)
