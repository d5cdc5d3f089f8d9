"""Cycles of any period: narrow peaks of the periodogram, each judged against its neighbours."""

import functools
import math
from dataclasses import dataclass

import numpy as np
from scipy import fft

from hurstbreak.joint import priors
from hurstbreak.numerics.fourier import bin_edges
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
        turning = _turning(line.frequency, n)
        frequency = _refined(x * weights, turning, line.frequency)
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
    pair = _turning(frequency, len(x)).view(float).reshape(-1, 2)
    weighted = pair.T * weights
    return np.asarray(pair @ np.linalg.lstsq(weighted @ pair, weighted @ x, rcond=1e-6)[0])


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
    index = np.arange(math.ceil(low / spacing), int(high / spacing) + 1)
    if fitted is not None:
        index = index[np.abs(index[:, None] * spacing - fitted).min(axis=1) >= priors.EMPTIED_WIDTH]
    else:
        index = index[np.abs(index * spacing - place) >= priors.PEAK_WIDTH]
    if len(index) * spacing < 4:
        return False
    offsets, around = np.log(index * spacing / place), power[index] + 1e-300
    centred = offsets - offsets.sum() / len(index)
    # The slope is drawn towards flat, since close neighbours say little about it.
    slope = centred @ np.log(around) / (centred @ centred + 0.2 / spacing)
    around = around * np.exp(-slope * offsets)
    count, near = len(index) * spacing, np.abs(index * spacing - place) <= priors.PEAK_NEAR
    chance = (1 + peak / (around.sum() * spacing)) ** -count
    return bool(
        chance < level
        and peak * near.sum() > min(priors.PROMINENT, -math.log(level) / 2) * around[near].sum()
    )


def _strongest(tapered: Floats, found: list[Line], least: float) -> Line | None:
    n = len(tapered)
    size = 2 * fft.next_fast_len(n, real=True)
    transform, spacing = fft.rfft(tapered, size), n / size
    power = transform.real**2 + transform.imag**2
    ratios = power * _inverse_level(power)
    ratios[: math.ceil(priors.FEWEST_TURNS / spacing)] = 0
    for line in found:
        _clear(ratios, line.frequency * size, 1 / spacing)
    for _ in range(4):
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
    edges = _blocks(len(power))
    widths = np.diff(edges)
    means = np.add.reduceat(np.log(power[::2] + 1e-300), edges[:-1] // 2) / ((widths + 1) // 2)
    # A level that falls through its block is taken at its lower end, so as to miss no peak.
    means[1:-1] = np.minimum(means[1:-1], (means[:-2] + means[2:]) / 2)
    return np.repeat(np.exp(-means - np.euler_gamma), widths)


@functools.lru_cache(maxsize=16)
def _blocks(count: int) -> Indices:
    """Even edges, from 12 Fourier frequencies apart."""
    edges = 24 * bin_edges(max(count // 24, 1), 0.2)
    edges[-1] = count
    return edges


def _refined(tapered: Floats, turning: Complexes, frequency: float) -> float:
    """Newton's method on the periodogram, through a few of the series' moments in time."""
    n = len(tapered)
    if frequency > 0.5 - 1 / n:
        return 0.5
    starts = np.unique(np.linspace(0, n, 128, endpoint=False).astype(np.int64))
    sums = np.add.reduceat(tapered * turning.conj(), starts)
    times = 2 * np.pi * (starts + np.diff(starts, append=n) / 2 - n / 2) / n
    offset = 0.0
    for _ in range(4):
        turned = sums * np.exp(-1j * offset * times)
        value, first, second = turned.sum(), -1j * (turned @ times), -(turned @ times**2)
        slope = (value.conjugate() * first).real
        curvature = abs(first) ** 2 + (value.conjugate() * second).real
        offset += float(np.clip(slope / max(-curvature, 1e-300), -0.2, 0.2))
    return min(frequency + offset / n, 0.5)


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


def _turning(frequency: float, n: int) -> Complexes:
    """exp(2πi frequency t), as a product of two short tables."""
    side = math.isqrt(n) + 1
    steps = 2j * np.pi * frequency * np.arange(side)
    return np.asarray(np.outer(np.exp(steps * side), np.exp(steps)).ravel()[:n])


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
