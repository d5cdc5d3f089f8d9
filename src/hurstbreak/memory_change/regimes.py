"""The joint fit's noise, at the scales that H rests on, and H in each stretch of it."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hurstbreak.core.errors import InputError
from hurstbreak.joint import (
    LINE,
    THOROUGH,
    JointEstimate,
    Memory,
    Observed,
    Posterior,
    blocked,
    fit_noise,
    mean_probabilities,
    memory_of,
    noise_fields,
    record_of,
    settings_of,
    shift_probability,
)
from hurstbreak.memory_change.result import MIN_CHANGE_LENGTH
from hurstbreak.numerics.fourier import fast_length
from hurstbreak.numerics.types import Floats

_MOST_BLOCKS = 2**16  # more would only find changes too small to matter
_EVENTS_IN_A_BLOCK = 0.25  # values off the commonest one; as on a rain gauge's days


@dataclass(frozen=True, eq=False)
class Regime:
    estimate: JointEstimate
    memory: Memory


def noise_of(fit: Posterior) -> Floats:
    return np.asarray(fit.prepared.record.x - fit.reported.mean())


def block_width(fit: Posterior) -> int:
    n = fit.prepared.record.n
    return max(min(fit.block_width, n // MIN_CHANGE_LENGTH), narrowest_width(fit))


def narrowest_width(fit: Posterior) -> int:
    n = fit.prepared.record.n
    return max(min(_width_with_events(fit), n // MIN_CHANGE_LENGTH), finest_width(n))


def is_sparse(fit: Posterior) -> bool:
    return _width_with_events(fit) > 1


def _width_with_events(fit: Posterior) -> int:
    """Between rare events the score drifts, which its sum of squares does not show."""
    if not fit.prepared.tied:
        return 1
    counts = np.unique(fit.problem.seen(fit.problem.x), return_counts=True)[1]
    return math.ceil(_EVENTS_IN_A_BLOCK / float(1 - counts.max() / counts.sum()))


def finest_width(n: int) -> int:
    return -(-n // _MOST_BLOCKS)


def all_plain(regimes: Sequence[Regime]) -> bool:
    """Plain power laws can differ only in H. Joined, they look like none, and so hide it."""
    return all(regime.memory.may_be_plain for regime in regimes)


def regimes_of(
    observed: Observed, fit: Posterior, noise: Floats, places: Sequence[int]
) -> list[Regime]:
    """Between these places on the axis. The mean is that of the whole series' fit."""
    regimes, prepared, present = [], fit.prepared, fit.problem.finder.present
    width = finest_width(len(noise))
    residuals = observed.seen(fit.residuals()) * observed.scale
    # The whole series' trend errs by as much as the strongest memory lets it. A calmer stretch
    # would take that error for memory of its own.
    terms = () if fit.reported.shape == "flat" else (LINE,)
    probabilities, chances = mean_probabilities(fit), shift_probability(observed, fit)
    for start, stop in itertools.pairwise([0, *places, len(noise)]):
        first, last = observed.location(start), observed.location(stop)
        if last - first < 2 or np.ptp(observed.raw[first:last]) == 0:
            raise InputError(f"The series is constant or missing from value {first} to {last}.")
        stretch = slice(start, start + width * fast_length((stop - start) // width))
        seen = None if present is None else present[stretch]
        means, absent, _ = blocked(noise[stretch], seen, (stretch.stop - start) // width)
        record = record_of(means, absent, prepared.record.prior)
        found = fit_noise(record.moments(terms), record.prior, THOROUGH // 2)
        memory, part = memory_of([(0.0, found)]), slice(first, last)
        labels = observed.values.labels[part]
        estimate = JointEstimate(
            n=last - first,
            settings=settings_of(last - first, prepared.on_scores),
            series=observed.series(observed.raw[part].copy(), labels),
            mean=observed.series(observed.raw[part] - residuals[part], labels),
            mean_probabilities=probabilities,
            shift_probability=observed.series(chances[part], labels),
            **noise_fields(observed, memory, found, width=width),
        )
        regimes.append(Regime(estimate, memory))
    return regimes
