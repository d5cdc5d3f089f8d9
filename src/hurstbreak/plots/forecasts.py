"""The fan chart."""

import numpy as np
from matplotlib.axes import Axes

from hurstbreak.forecasting.result import Forecast
from hurstbreak.numerics.types import Floats, Indices
from hurstbreak.plots.canvas import FIT, finish, line, time_axis
from hurstbreak.timeline.labels import as_times

_FAN = {0.95: 0.15, 0.8: 0.25, 0.5: 0.4}  # each interval's level, and its opacity
_FEWEST_SHOWN, _HORIZONS_SHOWN = 150, 4
_STEPS_IN_A_GAP, _SHARE_IN_A_GAP = 4.5, 0.02  # more than a long weekend, and wide enough to be seen


def fan_chart(ahead: Forecast, axes: Axes) -> None:
    steps, past = len(ahead.labels), ahead.history
    times = past.index if past.index.dtype == ahead.labels.dtype else as_times(past.index, [])
    shown = slice(-max(_FEWEST_SHOWN, _HORIZONS_SHOWN * steps), None)
    labels = times[shown].append(ahead.labels)
    before, after = np.split(time_axis(axes, labels, len(labels)), [len(labels) - steps])
    values = past.iloc[shown].to_numpy()
    for stretch in _between_gaps(before):
        line(axes, before[stretch], values[stretch], marker="." * (len(stretch) == 1))
    # The fan opens from the last value, so that even one step has a width.
    fanned, last = np.r_[before[-1], after], past.iloc[-1]
    for level, alpha in _FAN.items():
        low, high = (np.r_[last, limit] for limit in ahead.interval(level))
        label = f"{level:.0%} interval"
        axes.fill_between(fanned, low, high, color=FIT, alpha=alpha, linewidth=0, label=label)
    line(axes, after, ahead.mean, color=FIT, linewidth=1.8, marker="." * (steps < 10), label="mean")
    finish(axes, "Forecast" if past.name is None else f"Forecast of {past.name}")


def _between_gaps(times: Floats) -> list[Indices]:
    """The stretches to draw, since a line across a long gap would pass for data."""
    steps = np.diff(times)
    longest = max(_STEPS_IN_A_GAP * np.median(steps), _SHARE_IN_A_GAP * steps.sum())
    return np.split(np.arange(len(times)), np.flatnonzero(steps > longest) + 1)
