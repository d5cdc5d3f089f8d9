"""Panels whose abscissa is time."""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from scipy.ndimage import uniform_filter1d

from hurstbreak.arfima.fitting import ArfimaFit
from hurstbreak.core.results import ChangeTest
from hurstbreak.core.text import format_pvalue
from hurstbreak.estimators.windows import RollingEstimate
from hurstbreak.joint import JointEstimate
from hurstbreak.memory_change import BlockCusumTest, Segmentation
from hurstbreak.plots.canvas import DATA, FIT, MUTED, OTHER, finish, line, time_axis

_STRIP_HEIGHT = 0.15  # of the panel, for a probability of 1


def series_and_mean(
    fit: JointEstimate, axes: Axes, title: str = "", memory_change: ChangeTest | None = None
) -> None:
    time = time_axis(axes, fit.series.index, fit.n)
    line(axes, time, fit.series, linewidth=0.6)
    line(axes, time, fit.mean, color=FIT, linewidth=1.8, label="fitted mean")
    for number, shift in enumerate(fit.shifts):
        label = None if number else "95% interval of a shift"
        axes.axvspan(*time[list(shift.interval())], color=FIT, alpha=0.2, linewidth=0, label=label)
    if fit.shifts or fit.possible_shifts:
        _shift_strip(fit, axes, time)
    if memory_change is not None:
        label = f"H from {memory_change.before:.2f} to {memory_change.after:.2f}"
        at = time[memory_change.location + fit.n - memory_change.n]  # differences are fewer
        axes.axvline(at, color=OTHER, linestyle="--", label=label)
    finish(axes, title or f"H = {fit.H:.2f}")


def _shift_strip(fit: JointEstimate, axes: Axes, time: Any) -> None:
    """Along the foot of the panel: the probability of a shift within a hundredth of the record."""
    width = fit.n // 100 | 1
    chances = np.minimum(width * uniform_filter1d(fit.shift_probability.to_numpy(), width), 1)
    shown = slice(None, None, max(width // 4, 1))
    axes.fill_between(
        time[shown],
        _STRIP_HEIGHT * chances[shown],
        step="mid",
        transform=axes.get_xaxis_transform(),
        color=OTHER,
        linewidth=0,
        label=f"probability of a shift (peak {chances.max():.2f})",
    )


def statistic_path(test: ChangeTest, axes: Axes, title: str = "") -> None:
    time = time_axis(axes, test._index, test.n)
    line(axes, time[test.cuts], test.path, linewidth=1.2)
    places: Sequence[int] = [test.location]
    if isinstance(test, BlockCusumTest):
        # Its statistic sums the squared path, so the line is a root mean square.
        places, level = test.locations, test.critical_value() ** 0.5
        if test.settings["statistic"].startswith("m1"):
            axes.axhline(level, color=FIT, linestyle="--", label="5% critical root mean square")
            axes.axhline(-level, color=FIT, linestyle="--")
    else:
        axes.axhline(test.critical_value(), color=FIT, linestyle="--", label="5% critical value")
    for number, place in enumerate(places):
        axes.axvline(
            time[place], color=MUTED, linestyle=":", label=None if number else "likeliest change"
        )
    axes.set_xlim(time[0], time[-1])
    axes.set_ylim(top=np.dot(axes.get_ylim(), [-0.22, 1.22]))  # room for the legend
    finish(axes, f"{title or test.method} ({format_pvalue(test.pvalue)})", y="statistic")


def regimes(found: Segmentation, axes: Axes) -> None:
    time = time_axis(axes, found._labels, found.n)
    spans = itertools.pairwise([0, *found.locations, found.n - 1])
    for number, (span, regime) in enumerate(zip(spans, found.regimes, strict=True)):
        ends, label = time[list(span)], None if number else "95% interval"
        axes.plot(ends, [regime.H] * 2, color=DATA, linewidth=2)
        axes.fill_between(ends, *regime.interval(), color=DATA, alpha=0.2, linewidth=0, label=label)
    _no_memory(axes)
    finish(axes, "H in each regime", y="H")


def rolling_estimate(rolling: RollingEstimate, axes: Axes) -> None:
    line(axes, time_axis(axes, rolling.labels, len(rolling.H)), rolling.H, linewidth=1.2)
    _no_memory(axes)
    finish(axes, f"{rolling.method} on the last {rolling.window:,} values", y="H")


def residuals(fit: ArfimaFit, axes: Axes) -> None:
    line(axes, time_axis(axes, fit.residuals.index, fit.n), fit.residuals, linewidth=0.6)
    finish(axes, f"Residuals of {fit.method}, d = {fit.d:.2f}")


def _no_memory(axes: Axes) -> None:
    axes.axhline(0.5, color=MUTED, linestyle=":", label="no memory")
