"""The fan chart."""

import numpy as np
from matplotlib.axes import Axes

from hurstbreak.forecasting.result import Forecast
from hurstbreak.plots.canvas import FIT, finish, line, time_axis
from hurstbreak.timeline.labels import as_times

_FAN = {0.95: 0.15, 0.8: 0.25, 0.5: 0.4}  # each interval's level, and its opacity
_FEWEST_SHOWN, _HORIZONS_SHOWN = 150, 4


def fan_chart(ahead: Forecast, axes: Axes) -> None:
    steps, past = len(ahead.labels), ahead.history
    times = past.index if past.index.dtype == ahead.labels.dtype else as_times(past.index, [])
    shown = slice(-max(_FEWEST_SHOWN, _HORIZONS_SHOWN * steps), None)
    labels = times[shown].append(ahead.labels)
    before, after = np.split(time_axis(axes, labels, len(labels)), [len(labels) - steps])
    line(axes, before, past.iloc[shown])
    # The fan opens from the last value, so that even one step has a width.
    fanned, last = np.r_[before[-1], after], past.iloc[-1]
    for level, alpha in _FAN.items():
        low, high = (np.r_[last, limit] for limit in ahead.interval(level))
        label = f"{level:.0%} interval"
        axes.fill_between(fanned, low, high, color=FIT, alpha=alpha, linewidth=0, label=label)
    line(axes, after, ahead.mean, color=FIT, linewidth=1.8, marker="." * (steps < 10), label="mean")
    finish(axes, "Forecast" if past.name is None else f"Forecast of {past.name}")
