"""The panels of a link between two series."""

from matplotlib.axes import Axes

from hurstbreak.multifractal import CrossFluctuation
from hurstbreak.plots.canvas import DATA, MUTED, finish


def detrended_correlation(result: CrossFluctuation, axes: Axes) -> None:
    axes.semilogx(result.scales, result.rho, "o-", color=DATA)
    axes.axhline(0, color=MUTED, linestyle=":")
    axes.set_ylim(-1.05, 1.05)
    finish(axes, "Detrended cross-correlation", "scale", "ρ")
