"""A series less some known terms. NaN marks a gap."""

from collections.abc import Iterable

import numpy as np

from hurstbreak.numerics.types import Floats


def apart_from(values: Floats, terms: Iterable[Floats]) -> Floats:
    """The least-squares residuals on a constant and these terms."""
    seen, design = ~np.isnan(values), np.column_stack([np.ones(len(values)), *terms])
    return np.asarray(values - design @ np.linalg.lstsq(design[seen], values[seen])[0])


def time_of(values: Floats) -> Floats:
    return np.linspace(-1, 1, len(values))


def less_line(values: Floats) -> Floats:
    return apart_from(values, [time_of(values)])


def less_waves(values: Floats, periods: list[float]) -> Floats:
    """They are fitted beside the line, which stays."""
    angles = np.outer(2 * np.pi / np.array(periods), np.arange(len(values)))
    waves = [*np.cos(angles), *np.sin(angles)]
    return values - less_line(values) + apart_from(values, [time_of(values), *waves])


def filled(values: Floats) -> Floats:
    """With straight lines across the gaps."""
    seen = np.flatnonzero(~np.isnan(values))
    return np.interp(np.arange(len(values)), seen, values[seen])


def whitened(values: Floats, like: Floats) -> Floats:
    """Less the first-order autoregression that `like` has. Neither may have gaps."""
    lag_one = like[1:] @ like[:-1] / (like @ like + np.finfo(float).tiny)
    return np.asarray(values[1:] - lag_one * values[:-1])
