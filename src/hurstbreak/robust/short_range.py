"""A check for the short-range dependence that biases estimates on short blocks."""

import functools

import numpy as np

from hurstbreak.estimators.base import NO_POWER
from hurstbreak.numerics.cosines import cosine_transform
from hurstbreak.numerics.types import Floats

_LENGTH = 32  # so that a shift spoils one block of many
_MOST_BLOCKS = 1000  # by then the size of the bias decides, and not its significance
_LOG_VARIANCE = np.pi**2 / 2  # of the logarithm of a squared normal variable
_SIGNIFICANT = 3.0  # standard errors
_BIAS_THAT_MATTERS = 0.2  # fGn is ARFIMA with a short-range part too, which moves d by up to 0.15


def short_range_bias(x: Floats) -> Floats:
    """For each row, how far its short-range part raises an estimate of d; 0 unless that is clear.

    The blocks' mean log spectrum is fitted with the first term of Bloomfield's exponential model,
    cos λ, beside the power law.
    """
    count = x.shape[1] // _LENGTH
    blocks = x[:, : count * _LENGTH].reshape(len(x), count, _LENGTH)[
        :, :: 1 + count // _MOST_BLOCKS
    ]
    power = cosine_transform(blocks) ** 2
    varies = power.max(axis=2, keepdims=True) > NO_POWER
    used = np.maximum(varies.sum(axis=1), 1)
    logs = (np.log(power + NO_POWER) * varies).sum(axis=1) / used
    contrast = _bias_contrast()
    bias, error = logs @ contrast, np.sqrt(_LOG_VARIANCE * (contrast @ contrast) / used[:, 0])
    return np.asarray(bias * (np.abs(bias) > np.maximum(_SIGNIFICANT * error, _BIAS_THAT_MATTERS)))


@functools.cache
def _bias_contrast() -> Floats:
    """The weights that give d without the term, less those that give it with the term."""
    at = np.pi * np.arange(1, _LENGTH) / _LENGTH
    design = np.column_stack([-2 * np.log(2 * np.sin(at / 2)), np.ones(len(at)), np.cos(at)])
    return np.asarray(np.linalg.pinv(design[:, :2])[0] - np.linalg.pinv(design)[0])
