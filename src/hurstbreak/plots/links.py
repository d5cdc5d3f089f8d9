"""The panels of a link between two series."""

import numpy as np
from matplotlib.axes import Axes

from hurstbreak.core.text import format_pvalue
from hurstbreak.correlation.result import CorrelationTest
from hurstbreak.multifractal import CrossFluctuation
from hurstbreak.plots.canvas import DATA, FIT, MUTED, OTHER, finish, line, literal, time_axis


def detrended_correlation(result: CrossFluctuation, axes: Axes) -> None:
    axes.semilogx(result.scales, result.rho, "o-", color=DATA)
    axes.axhline(0, color=MUTED, linestyle=":")
    axes.set_ylim(-1.05, 1.05)
    finish(axes, "Detrended cross-correlation", "scale", "ρ")


def anomalies(test: CorrelationTest, axes: Axes) -> None:
    table = test.anomalies
    time = time_axis(axes, table.index, len(table))
    for role, name, color in zip("xy", test.names, (DATA, FIT), strict=True):
        values = table[role] / table[role].abs().max()
        label = literal(role if name == role else f"{role}: {name}")
        line(axes, time, values / values.std(), color, 0.7, label=label)
    finish(axes, f"{test._described()}, {format_pvalue(test.pvalue)}", y="standardised anomaly")


def correlation_by_scale(test: CorrelationTest, axes: Axes) -> None:
    _by_scale(test, "r", axes)
    axes.axhline(test.r, color=FIT, label="r")
    axes.set_ylim(-1.05, 1.05)
    finish(axes, "Correlation by scale, with 95% intervals", "period, in observations", "r")


def slope_by_scale(test: CorrelationTest, axes: Axes) -> None:
    _by_scale(test, "slope", axes)
    axes.axhline(test.short_run_slope, color=FIT, label="short-run slope")
    axes.axhline(test.long_run_slope, color=OTHER, linestyle="--", label="long-run slope")
    finish(axes, "Slope by scale, with 95% intervals", "period, in observations", "slope")


def _by_scale(test: CorrelationTest, column: str, axes: Axes) -> None:
    table = test.by_scale
    periods = np.sqrt(table["shortest"] * table["longest"])
    axes.semilogx(periods, table[column], "o", color=DATA)
    axes.vlines(periods, table[f"{column}_low"], table[f"{column}_high"], color=DATA)
    axes.hlines(table[column], table["shortest"], table["longest"], color=DATA, linewidth=0.6)
    axes.axhline(0, color=MUTED, linestyle=":")
