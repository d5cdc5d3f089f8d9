"""Panels of estimates and of the scaling laws behind them."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes

from hurstbreak.core.options import log_grid
from hurstbreak.core.results import Estimate, HypothesisTest
from hurstbreak.core.series import check
from hurstbreak.estimators.base import checked_periodogram
from hurstbreak.estimators.local import WIDE_BOUNDS, power_law_memory, whittle_stderr
from hurstbreak.joint import JointEstimate
from hurstbreak.multifractal import GeneralizedSpectrum, SingularitySpectrum
from hurstbreak.numerics.fourier import frequencies
from hurstbreak.plots.canvas import DATA, FIT, MUTED, finish, literal

_MOST_POINTS = 3000


def estimate(result: Estimate, axes: Axes) -> None:
    if (fit := result.fit) is None:
        intervals({result.method: result}, axes)
        return
    shown = log_grid(1, len(fit.x), _MOST_POINTS) - 1 if len(fit.x) > _MOST_POINTS else slice(None)
    ends = fit.x[[0, -1]]
    axes.loglog(fit.x[shown], fit.y[shown], "o", color=DATA, markersize=4 if len(fit.x) < 50 else 2)
    axes.loglog(
        ends, np.exp(fit.intercept) * ends**fit.slope, color=FIT, label=f"slope {fit.slope:.3f}"
    )
    finish(axes, f"{result.method}: H = {result.H:.3f}", fit.x_name, fit.y_name)


def intervals(estimates: Mapping[str, Estimate], axes: Axes) -> None:
    for row, each in enumerate(estimates.values()):
        axes.plot(each.H, row, "o", color=DATA)
        if interval := each._known_interval():
            axes.plot(interval, [row, row], color=DATA)
    axes.axvline(0.5, color=MUTED, linestyle=":")
    axes.set_yticks(range(len(estimates)), map(literal, estimates), fontsize=9)
    axes.set_ylim(len(estimates) - 0.5, -0.5)
    finish(axes, "Estimates, with 95% intervals where known", "H")


def against_bandwidth(fit: JointEstimate, axes: Axes) -> None:
    """Shifts raise local Whittle most at narrow bandwidths, and AR terms at wide ones."""
    bandwidths = log_grid(max(fit.n**0.4, 6), fit.n // 2, 24)
    at, power = (
        frequencies(fit.n, fit.n // 2),
        checked_periodogram(check(fit.series, 1), fit.n // 2),
    )
    H = np.array([power_law_memory(power[:, :m], at[:m], WIDE_BOUNDS)[0] + 0.5 for m in bandwidths])
    reach = 1.96 * np.array([whittle_stderr(at[:m]) for m in bandwidths])
    axes.semilogx(bandwidths, H, color=DATA, label="local Whittle")
    axes.fill_between(bandwidths, H - reach, H + reach, color=DATA, alpha=0.15, linewidth=0)
    axes.axhline(fit.H, color=FIT, label="joint fit")
    axes.axhspan(*fit.interval(), color=FIT, alpha=0.15, linewidth=0)
    finish(axes, "H against bandwidth", "frequencies used", "H")


def null_tail(test: HypothesisTest, axes: Axes) -> None:
    statistics = test._null.quantiles
    axes.semilogy(statistics, [test._null.tail(s) for s in statistics], color=DATA)
    axes.axvline(test.critical_value(), color=FIT, linestyle="--", label="5% critical value")
    axes.plot(test.statistic, test.pvalue, "o", color="black", label="observed")
    finish(axes, test.method, "statistic", "p-value")


def moments(spectrum: GeneralizedSpectrum, axes: Axes) -> None:
    axes.plot(spectrum.q, spectrum.qH, "o-", color=DATA, label="series")
    axes.plot(spectrum.q, spectrum.shuffled, color=FIT, label="shuffled copies")
    axes.fill_between(
        spectrum.q, *spectrum.band, color=FIT, alpha=0.2, linewidth=0, label="their 95% band"
    )
    finish(axes, "Scaling of moments", "q", "qH(q)")


def exponents(spectrum: SingularitySpectrum, axes: Axes) -> None:
    axes.plot(spectrum.q, spectrum.H, "o-", color=DATA)
    finish(axes, "MFDFA", "q", "H(q)")


def singularities(spectrum: SingularitySpectrum, axes: Axes) -> None:
    axes.plot(spectrum.alpha, spectrum.f, "o-", color=DATA)
    finish(axes, "Singularity spectrum", "α", "f(α)")
