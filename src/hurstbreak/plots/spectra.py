"""The panel that shows why H is what it is."""

import numpy as np
from matplotlib.axes import Axes

from hurstbreak.joint import JointEstimate
from hurstbreak.plots.canvas import DATA, FIT, MUTED, OTHER, finish
from hurstbreak.timeline.units import rate_unit


def spectrum(fit: JointEstimate, axes: Axes) -> None:
    """The noise's power by period, the fit to it, and the power law on the scales used."""
    unit, observations = rate_unit(fit._axis)
    bands, (shortest, longest) = fit._spectrum, fit.scales
    periods, level = bands.periods / observations, bands.fitted.max()
    axes.loglog(periods, bands.power / level, "o", color=DATA, markersize=3, label="noise")
    axes.loglog(periods, bands.fitted / level, color=FIT, linewidth=1.6, label="fit")
    ends = np.array([shortest, longest]) / observations
    middle = np.sqrt(ends.prod())
    height = np.exp(np.interp(-np.log(middle), -np.log(periods), np.log(bands.fitted / level)))
    law = height * (ends / middle) ** (2 * fit.d)
    axes.loglog(ends, law, color=OTHER, linestyle="--", label=f"slope of H = {fit.H:.2f}")
    axes.axvspan(*ends, color=MUTED, alpha=0.1, linewidth=0, label="scales used")
    finish(axes, f"Spectrum: {fit.verdict}", f"period ({unit}s)", "relative power")
