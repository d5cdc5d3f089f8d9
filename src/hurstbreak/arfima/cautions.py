"""What a user should know before relying on a fit."""

import math

from hurstbreak.arfima.exog import with_time
from hurstbreak.arfima.likelihood import Maximum
from hurstbreak.arfima.noise import Noise, regress
from hurstbreak.joint import cycle_notes
from hurstbreak.numerics.types import Floats

_ON_BOUND = 1e-6
_NEAR_UNIT_ROOT = 0.02
"""A polynomial this small at L = 1 acts as a difference over the 50 steps that it remembers."""
_DICKEY_FULLER = 14
"""In n values, 95% of unit roots are fitted within this over n of 1."""
_FAR_FROM_ONE = 0.1
"""A root that forgets within 10 steps is no difference, however short the series."""
_CLEAR_DRIFT = 3.0
"""Standard errors. Above the usual 2, since they leave out the doubt about d."""


def notes_on(found: Maximum, x: Floats, regressors: Floats) -> tuple[str, ...]:
    fit, notes = found.fit, []
    low, high = fit.family.box[:, 0]
    if not low + _ON_BOUND < fit.d < high - _ON_BOUND:
        notes.append(
            f"The estimate lies on a bound of its search, d from {low:g} to {high:g}; the true d "
            "may be beyond it."
        )
    if fit.d >= 0.5:
        notes.append(
            "With d of 1/2 or more the model is not stationary: it has no mean to return to, and "
            "its forecast intervals widen without limit."
        )
    for name, at_one, change in ("AR", 1 - sum(fit.ar), "more"), ("MA", 1 + sum(fit.ma), "less"):
        if at_one < max(_NEAR_UNIT_ROOT, min(_DICKEY_FULLER / len(x), _FAR_FROM_ONE)):
            notes.append(
                f"The {name} part has a root near 1, which stands in for a unit of d: a model with "
                f"d {change} by 1, and without that root, behaves much the same."
            )
    if (rival := found.rival()) is not None:
        notes.append(
            f"{rival.family.name} with d = {rival.d:.2f} fits nearly as well. The record is too "
            "short to tell the two apart, and their long forecasts differ."
        )
    if fit.d >= 0.5 and _drifts(found, x, regressors):
        notes.append(
            "The series seems to drift, and the forecast does not carry the drift on for long. "
            "To fit one, include the time in exog=, as in exog=np.arange(len(x))."
        )
    return (*notes, *cycle_notes(x) * (not len(regressors)))


def _drifts(found: Maximum, x: Floats, regressors: Floats) -> bool:
    """Whether a straight line would be a clear addition to the regressors."""
    if (wider := with_time(regressors, x)) is None:
        return False
    line = regress(Noise(found.fit.d, found.fit.ar, found.fit.ma), x, wider, 1.0)
    slopes, errors = line.in_users_units(math.sqrt(found.innovation_variance))
    return bool(abs(slopes[-1]) > _CLEAR_DRIFT * errors[-1])
