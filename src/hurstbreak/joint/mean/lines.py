"""Cycles of any period: narrow peaks of the periodogram, each judged against its neighbours."""

import functools
import math
from dataclasses import dataclass

import numpy as np
from scipy import fft

from hurstbreak.joint import priors
from hurstbreak.numerics.fourier import bin_edges
from hurstbreak.numerics.jit import lean_kernel
from hurstbreak.numerics.types import Complexes, Floats, Indices


@dataclass(frozen=True)
class Line:
    frequency: float
    """Turns for each observation."""
    fundamental: float
    """The line of which it is a harmonic, or its own frequency."""


def find_lines(x: Floats, present: Floats | None) -> tuple[list[Line], list[Floats]]:
    """The lines, and each one's fitted wave. `present` is 0 in the gaps, and 1 elsewhere."""
    n = len(x)
    weights = _taper(n) if present is None else _taper(n) * present
    size, x = x @ x, _levelled(x, weights)
    if x @ x <= np.finfo(float).eps ** 1.5 * size:  # an exact line leaves only rounding errors
        return [], []
    lines: list[Line] = []
    waves: list[Floats] = []
    least = priors.LEAST_CYCLE * (x @ x) * weights.sum() ** 2 / (2 * n)
    while len(lines) < priors.MOST_LINES and (line := _strongest(x * weights, lines, least)):
        frequency = _refined(x * weights, line.frequency)
        harmonic = line.fundamental != line.frequency
        lines.append(Line(frequency, line.fundamental if harmonic else frequency))
        waves.append(fitted_wave(x, weights, frequency))
        x = x - waves[-1]
    return _grouped(lines, n), waves


def cycle_notes(x: Floats) -> tuple[str, ...]:
    """For a method that does not allow for cycles."""
    x = x / np.abs(x).max()
    lines, waves = find_lines(x, None)
    if not lines or np.var(np.sum(waves, axis=0)) < priors.CYCLE_THAT_MATTERS * x.var():
        return ()
    return (
        f"The series has a cycle of about {1 / lines[0].fundamental:.4g} observations, which this "
        "method does not allow for. Take it out first: hb.analyze(x).series has none.",
    )


def fitted_waves(x: Floats, present: Floats | None, lines: list[Line]) -> list[Floats]:
    """The waves of lines that were found in a transform of this series."""
    weights = _taper(len(x)) if present is None else _taper(len(x)) * present
    x, waves = _levelled(x, weights), []
    for line in lines:
        waves.append(fitted_wave(x, weights, line.frequency))
        x = x - waves[-1]
    return waves


def fitted_wave(x: Floats, weights: Floats, frequency: float) -> Floats:
    pair = turning(frequency, len(x)).view(float).reshape(-1, 2)
    weighted = pair.T * weights
    return np.asarray(pair.dot(np.linalg.lstsq(weighted.dot(pair), weighted.dot(x), 1e-6)[0]))


def stands_out(
    power: Floats,
    place: float,
    peak: float,
    spacing: float,
    level: float,
    fitted: Floats | None = None,
) -> bool:
    """Whether a `peak` at `place` Fourier frequencies beats those on both sides of it.

    `power[i]` is at `i * spacing` Fourier frequencies. Its local slope is allowed for, so that
    memory is not taken for a cycle. Where waves were `fitted` already, the power is gone, and
    says nothing.
    """
    low = max(place / 3, place - priors.PEAK_NEIGHBOURS, 0.9)
    high = min(
        max(3 * place, priors.FEWEST_ABOVE_PEAK),
        place + priors.PEAK_NEIGHBOURS,
        (len(power) - 1) * spacing,
    )
    avoided, width = fitted, priors.EMPTIED_WIDTH
    if avoided is None:
        avoided, width = np.array([place]), priors.PEAK_WIDTH
    first, stop = math.ceil(low / spacing), int(high / spacing) + 1
    count, total, near, near_total = _around(
        power,
        first,
        np.empty(max(stop - first, 0)),
        spacing,
        place,
        avoided,
        width,
        priors.PEAK_NEAR,
    )
    if count * spacing < 4:
        return False
    chance = math.exp(-count * spacing * math.log1p(peak / (total * spacing)))
    return bool(
        chance < level and peak * near > min(priors.PROMINENT, -math.log(level) / 2) * near_total
    )


@lean_kernel
def _around(
    power: Floats,
    first: int,
    offsets: Floats,
    spacing: float,
    place: float,
    avoided: Floats,
    width: float,
    reach: int,
) -> tuple[int, float, int, float]:
    """The number of neighbours and their power, less its slope; and the same within `reach`.

    `offsets` is room for each frequency from the `first` on.
    """
    count, x, xx, y, xy = 0, 0.0, 0.0, 0.0, 0.0
    for i in range(len(offsets)):
        at = (first + i) * spacing
        offsets[i] = offset = math.log(at / place)
        for k in range(len(avoided)):
            if abs(at - avoided[k]) < width:
                offsets[i] = np.inf
        if offsets[i] < np.inf:
            log = math.log(power[first + i] + 1e-300)
            count, x, xx = count + 1, x + offset, xx + offset * offset
            y, xy = y + log, xy + offset * log
    # The slope is drawn towards flat, since close neighbours say little about it.
    slope = (xy - x * y / count) / (xx - x * x / count + 0.2 / spacing)
    near, total, near_total = 0, 0.0, 0.0
    for i in range(len(offsets)):
        if offsets[i] < np.inf:
            levelled = (power[first + i] + 1e-300) * math.exp(-slope * offsets[i])
            total += levelled
            if abs((first + i) * spacing - place) <= reach:
                near, near_total = near + 1, near_total + levelled
    return count, total, near, near_total


def _strongest(tapered: Floats, found: list[Line], least: float) -> Line | None:
    n = len(tapered)
    size = 2 * fft.next_fast_len(n, real=True)
    transform, spacing = fft.rfft(tapered, size), n / size
    power = transform.real**2 + transform.imag**2
    ratios = power * _inverse_level(power)
    ratios[: math.ceil(priors.FEWEST_TURNS / spacing)] = 0
    for line in found:
        # Every peak that `_refined` would take for a period of 2 is the line that has it.
        _clear(ratios, line.frequency * size, (3 if line.frequency == 0.5 else 1) / spacing)
    for _ in range(priors.PEAKS_TRIED):
        at = int(ratios.argmax())
        if ratios[at] < priors.PROMINENT + math.log(n) * 0.9:
            break
        at += int(power[max(at - 2, 0) : at + 3].argmax()) - 2
        # Half the risk is spread evenly over frequency, and half over its logarithm. A peak can
        # lie between Fourier frequencies, which doubles its chances.
        level = priors.LINE_LEVEL * (1 / n + 0.5 / (at * spacing * math.log(n))) / 2
        if power[at] > least and stands_out(power, at * spacing, power[at], spacing, level):
            return Line(at / size, at / size)
        _clear(ratios, at, 2 * priors.PEAK_WIDTH / spacing)
    for fundamental in {line.fundamental for line in found}:
        for multiple in range(2, min(priors.HARMONICS_SOUGHT, int(0.5 / fundamental + 0.01)) + 1):
            at = min(round(multiple * fundamental * size), size // 2)
            prominent = ratios[at] > priors.PROMINENT / 2 and power[at] > least
            if prominent and stands_out(
                power, at * spacing, power[at], spacing, priors.HARMONIC_LEVEL
            ):
                return Line(at / size, fundamental)
    return None


def _clear(ratios: Floats, at: float, reach: float) -> None:
    ratios[max(math.ceil(at - reach), 0) : int(at + reach) + 1] = 0


def _inverse_level(power: Floats) -> Floats:
    """Of blocks of frequencies, by their geometric means, which one peak hardly moves."""
    starts, counts, widths = _blocks(len(power))
    logs = np.log(power[::2] + 1e-300)
    logs[0] = logs[1]  # the mean was taken out, so its power is rounding error
    means = np.add.reduceat(logs, starts) / counts
    # A level that falls through its block is taken at its lower end, so as to miss no peak.
    means[1:-1] = np.minimum(means[1:-1], (means[:-2] + means[2:]) / 2)
    means[0] = means[:2].min()
    return np.exp(-np.euler_gamma - means).repeat(widths)


@functools.lru_cache(maxsize=16)
def _blocks(count: int) -> tuple[Indices, Indices, Indices]:
    """From 12 Fourier frequencies wide: the start and count among every other one; the width."""
    edges = 24 * bin_edges(max(count // 24, 1), 0.2)
    edges[-1] = count
    return edges[:-1] // 2, (np.diff(edges) + 1) // 2, np.diff(edges)


def _refined(tapered: Floats, frequency: float) -> float:
    """Newton's method on the periodogram, through a few of the series' moments in time."""
    n = len(tapered)
    if frequency > 0.5 - 1 / n:
        return 0.5
    starts, powers = _stretches(n)
    sums = np.add.reduceat(tapered * turning(-frequency, n), starts)
    offset = 0.0
    for _ in range(4):
        value, first, second = powers.dot(sums * np.exp(offset * powers[1])).tolist()
        slope = (value.conjugate() * first).real
        curvature = abs(first) ** 2 + (value.conjugate() * second).real
        offset += min(max(slope / max(-curvature, 1e-300), -0.2), 0.2)
    return min(frequency + offset / n, 0.5)


@functools.lru_cache(maxsize=4)
def _stretches(n: int) -> tuple[Indices, Complexes]:
    """Their starts, and the first three powers of -i times their angles from the middle."""
    starts = np.unique(np.linspace(0, n, 128, endpoint=False).astype(np.int64))
    times = 2 * np.pi * (starts + np.diff(starts, append=n) / 2 - n / 2) / n
    return starts, np.array([np.ones(len(times)), -1j * times, -(times**2)])


def _grouped(lines: list[Line], n: int) -> list[Line]:
    """Give each line the slowest of which it is a harmonic, or a side band."""
    fundamentals: list[float] = []
    family: dict[float, float] = {}
    for frequency in sorted(line.frequency for line in lines):
        for base in fundamentals:
            multiple = round(frequency / base)
            near = abs(frequency - multiple * base) * n < (
                3 if multiple == 1 else 0.5 + multiple / 10
            )
            # Among high multiples some always lie near by chance, so the lower ones must be there.
            highest = max(round(f / base) for f, own in family.items() if own == base)
            if near and multiple <= 2 * highest + 3:
                family[frequency] = base
                break
        else:
            fundamentals.append(frequency)
            family[frequency] = frequency
    return [Line(line.frequency, family[line.frequency]) for line in lines]


def turning(frequency: float, n: int) -> Complexes:
    """exp(2πi frequency t), as a product of two short tables."""
    side = math.isqrt(n) + 1
    steps = 2j * np.pi * frequency * np.arange(side)
    return np.asarray((np.exp(steps * side)[:, None] * np.exp(steps)).ravel()[:n])


def _levelled(x: Floats, weights: Floats) -> Floats:
    """Less its straight line, whose ends would leak into every frequency."""
    time, total = np.arange(len(x), dtype=float), weights.sum()
    time -= weights @ time / total
    weighted = weights * time
    return np.asarray(x - weights @ x / total - time * (weighted @ x / (weighted @ time)))


@functools.lru_cache(maxsize=4)
def _taper(n: int) -> Floats:
    from_end = np.minimum(np.arange(n), np.arange(n)[::-1]) + 0.5
    return np.asarray(np.sin(np.minimum(from_end / (priors.TAPERED * n), 1) * np.pi / 2) ** 2)
