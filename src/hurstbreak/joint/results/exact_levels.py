"""A series of exact levels. Its shifts are read off it, and it has no noise to have an H."""

import math
from dataclasses import replace

import numpy as np

from hurstbreak.joint.data.observed import Observed
from hurstbreak.joint.findings import Shift
from hurstbreak.joint.result import JointEstimate
from hurstbreak.joint.results.changes import change_point
from hurstbreak.numerics.distribution import Distribution


def as_exact_levels(observed: Observed, estimate: JointEstimate) -> JointEstimate:
    jumps = np.diff(observed.raw, prepend=observed.raw[0])
    named = {effect.location for effect in estimate.effects}
    places = observed.seen(np.arange(len(observed.axis))).tolist()
    shifts = tuple(
        Shift(
            size=float(jumps[at]),
            probability=1.0,
            _sizes=_certain(jumps[at]),
            **change_point(observed, places[at], places[at], np.ones(1)),
        )
        for at in np.flatnonzero(jumps).tolist()
        if at not in named
    )
    chances = np.zeros(len(jumps))
    chances[[shift.location for shift in shifts]] = 1
    account = "shifts" if shifts else "constant"
    note = "The values are exact levels. There is no noise around them, so H is NaN."
    return replace(
        estimate,
        H=math.nan,
        stderr=None,
        verdict="cannot tell",
        long_memory_probability=math.nan,
        notes=(*observed.notes, note),
        mean_probabilities={name: float(name == account) for name in estimate.mean_probabilities},
        shift_probability=observed.series(chances),
        level_wanders=False,
        shifts=shifts,
        possible_shifts=(),
        bends=(),
        pulses=(),
        trend_shape="flat",
        trend=None,
        rates=(),
        cycles=(),
        outliers=(),
        series=observed.series(observed.raw.copy()),
        mean=observed.series(observed.raw.copy()),
        _distribution=_certain(math.nan),
    )


def _certain(value: float) -> Distribution:
    return Distribution(np.full(2, value), np.array([-1.0, 1.0]))
