"""Reasons to doubt a fit, in words."""

from collections.abc import Iterator

import numpy as np

from hurstbreak.core.text import counted, format_label
from hurstbreak.joint import priors
from hurstbreak.joint.data.observed import Observed
from hurstbreak.joint.inference.memory import Memory
from hurstbreak.joint.inference.posterior import Posterior
from hurstbreak.joint.inference.search import most_steps
from hurstbreak.timeline.units import YEAR, describe_span, step_in_days


def memory_notes(
    observed: Observed, memory: Memory, n: int, shortest: float | None, ma: tuple[float, ...]
) -> Iterator[str]:
    if memory.H < priors.NEAR_ZERO or min(ma, default=0) < priors.NEAR_UNIT_ROOT:
        yield "Slow swings are all but absent: the series may have been differenced once too often."
    elif memory.H > 1.95:
        yield "H is near or beyond 2: the series is smoother than any walk. Try its differences."
    few_periods = shortest is not None and max(shortest, 4) * priors.PERIODS_TO_TRUST > n
    if few_periods and memory.verdict in ("long memory", "wanders like a walk"):
        slowest = describe_span(n / priors.FEWEST_TIME_CONSTANTS, observed.axis)
        yield f"Short memory that takes over {slowest} to fade would look the same in this record."


def fit_notes(observed: Observed, fit: Posterior) -> Iterator[str]:
    if family := fit.better_family():
        yield f"The chosen model fits far worse than {family!r} does, so its H may mislead."
    days = (step_in_days(observed.axis) or 0) * len(observed.axis)
    persistent = fit.memory.distribution.quantile(0.975) > 1 or fit.reported.shape != "flat"
    if YEAR / 4 < days < priors.FEWEST_SEASONS * YEAR and (persistent or fit.level_wanders):
        yield "The record is too short to tell an annual cycle from a trend or from memory."
    if fit.level_wanders:
        yield (
            "The level moves in shifts too many or too small to date. H is that of the noise "
            "around it."
        )
    elif fit.reported.count("step") > 0.9 * most_steps(len(observed.axis)):
        yield "The level jumps more often than the fit can place. That raises H, perhaps by much."
    steps = sorted(int(term.at) for term in fit.reported.terms if term.kind == "step")
    if after_gaps := [at for at in steps if np.isin([at - 2, at - 1], observed.absent).all()]:
        when = format_label(observed.label_at(after_gaps[0]))
        yield f"The shift dated {when} follows a gap, and may lie anywhere in it."
    for season in filter(None, (wave.season for wave in fit.prepared.waves)):
        twelfths = np.unique(season.places * 12 // season.slots)
        seen = np.unique(observed.seen(season.places) * 12 // season.slots)
        if len(seen) < priors.MOST_OF_A_SEASON * len(twelfths):
            yield f"Only a part of {season.name} was ever seen, and only that part is described."


def outlier_notes(observed: Observed, outliers: tuple[int, ...]) -> Iterator[str]:
    if outliers:
        first = format_label(observed.values.label(outliers[0]))
        where = f"the first at {first}" if len(outliers) > 1 else f"at {first}"
        yield f"Left {counted(len(outliers), 'isolated outlier')} out of H, {where}."
