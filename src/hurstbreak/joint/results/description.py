"""From a posterior to a `JointEstimate`, in the user's units and dates."""

import numpy as np

from hurstbreak.joint.data.observed import Observed
from hurstbreak.joint.inference.posterior import Posterior
from hurstbreak.joint.prediction.kept import ScaleName, kept_of
from hurstbreak.joint.prediction.outlook import Outlook
from hurstbreak.joint.result import JointEstimate
from hurstbreak.joint.results import changes, notes, sizes
from hurstbreak.joint.results.exact_levels import as_exact_levels
from hurstbreak.joint.results.noise import noise_fields, settings_of
from hurstbreak.numerics.sums import centred
from hurstbreak.numerics.types import Floats
from hurstbreak.timeline.units import rate_unit


def describe(
    observed: Observed, fit: Posterior, *, keep_cycles: bool = True, scale: ScaleName = "auto"
) -> JointEstimate:
    """Without `keep_cycles` they are taken out of both the `series` and the `mean`.

    `scale` is what a forecast must undo, to be of the user's own values.
    """
    prepared, found, unit = fit.prepared, fit.in_units, fit.prepared.unit * observed.scale
    series = without_cycles(observed, fit)
    mean = found.mean() - found.mean("cycle") if prepared.waves else found.mean()
    mean = observed.seen(mean + fit.wandering_level()) * unit
    if keep_cycles and prepared.waves:
        series, mean = observed.raw.copy(), mean + (observed.raw - series)
    rates, (shifts, possible) = tuple(sizes.rates(observed, fit)), changes.shifts(observed, fit)
    outliers = tuple(observed.location(place) for place in prepared.outliers.tolist())
    fields = noise_fields(observed, fit.memory, fit.noise, fit.problem.scales)
    said = (*notes.outlier_notes(observed, outliers), *notes.fit_notes(observed, fit))
    estimate = JointEstimate(
        n=observed.values.n,
        settings=settings_of(observed.values.n, prepared.on_scores),
        notes=(*observed.notes, *said, *fields.pop("notes")),
        level_wanders=fit.level_wanders,
        shifts=shifts,
        possible_shifts=possible,
        bends=tuple(changes.bends(observed, fit)),
        pulses=tuple(changes.pulses(observed, found, unit)),
        trend_shape=found.shape,
        trend=rates[0].rate / rate_unit(observed.axis)[1] if rates else None,
        rates=rates,
        cycles=tuple(sizes.cycles(observed, fit)),
        effects=tuple(sizes.effects(observed, fit)),
        outliers=outliers,
        series=observed.series(series),
        mean=observed.series(mean + np.add.reduce(series - mean) / len(mean)),
        _outlook=Outlook(
            kept_of(observed, fit, scale),
            observed.notes,
            observed.raw.copy() if prepared.waves and not keep_cycles else None,
        ),
        mean_probabilities=changes.mean_probabilities(fit),
        shift_probability=observed.series(changes.shift_probability(observed, fit)),
        **fields,
    )
    return as_exact_levels(observed, estimate) if fit.problem.noiseless else estimate


def without_cycles(observed: Observed, fit: Posterior) -> Floats:
    prepared = fit.prepared
    if not prepared.waves:
        return observed.raw.copy()
    corrections = observed.seen(fit.in_units.mean("cycle")) * prepared.unit
    cycles = observed.seen(fit.problem.x - prepared.plain) + centred(corrections)
    return np.asarray(observed.raw - cycles * observed.scale)
