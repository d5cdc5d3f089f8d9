"""Whether the swings of a positive series grow with its level."""

import math

import numpy as np

from hurstbreak.numerics.types import Floats

_CLEAR = 8.0  # log odds
_LEAST_RANGE = 3.0  # the largest value over the least; within it, logarithms are nearly linear


def grows_with_level(x: Floats) -> bool:
    return bool(0 < _LEAST_RANGE * x.min() < x.max() and (odds_for_logs(x) or 0) > _CLEAR)


def odds_for_logs(x: Floats) -> float | None:
    """That the steps grow with the level: the log likelihood ratio of two Laplace laws."""
    if x.min() <= 0:
        return None
    logs = np.log(x)
    plain, relative = _spread(np.diff(x)), _spread(np.diff(logs))
    if not plain > 0 or not relative > 1e-12:
        return None
    return float(len(x) * (math.log(plain) - math.log(relative) - logs.mean()))


def is_additive(log_level: Floats, log_noise: Floats) -> bool:
    """Whether the noise about a fitted level is clearly more even without the logarithms."""
    plain = np.exp(log_level - log_level.mean()) * np.expm1(log_noise)
    return _spread(log_noise) > _spread(plain) * math.exp(_CLEAR / len(plain))


def _spread(x: Floats) -> float:
    """The scale of the likeliest Laplace law."""
    return float(np.abs(x - np.median(x)).mean())
