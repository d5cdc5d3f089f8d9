"""The rates, effects and cycles of the mean, with their intervals."""

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np

from hurstbreak.joint import priors
from hurstbreak.joint.data.observed import Observed
from hurstbreak.joint.findings import Cycle, Effect, Rate
from hurstbreak.joint.inference.account import Account
from hurstbreak.joint.inference.contrasts import (
    averaged_contrast,
    contrast,
    slope_weights,
    two_sided,
)
from hurstbreak.joint.inference.neighbours import smooth_scale
from hurstbreak.joint.inference.posterior import Posterior
from hurstbreak.joint.mean.curves import CurveScan
from hurstbreak.joint.mean.cycles import Wave
from hurstbreak.joint.mean.steps import StepScan
from hurstbreak.joint.mean.terms import LINE
from hurstbreak.numerics.distribution import Distribution
from hurstbreak.timeline.units import describe_span, rate_unit


def rates(observed: Observed, fit: Posterior) -> Iterator[Rate]:
    """Over the whole record; then, unless the trend is straight, before and after its main turn."""
    if fit.reported.shape == "flat":
        return
    # A line is always among the terms, so that no stretch is level by decree.
    found = fit.with_line
    if fit.reported.count("step"):
        terms = fit.reported.terms
        found = fit.regression(terms if LINE in terms else (*terms, LINE))
    n, stretches = found.record.n, [(0.0, 1.0)]
    if found.shape != "straight":
        stretches += itertools.pairwise([0.0, _turn(found), 1.0])
    name, observations = rate_unit(observed.axis)
    for start, stop in stretches:
        slopes = contrast(found, slope_weights(found.terms, start, stop))
        rate, doubt = _sized(slopes, fit.unit_of(found) * observed.scale * observations / n)
        first, last = (observed.label_at(round(share * n)) for share in (start, stop))
        yield Rate(start=first, end=last, rate=rate, unit=name, **doubt)


def _turn(found: Account) -> float:
    """The place of its bend, or of the one bend that would stand in best for its curves."""
    if found.shape == "bent":
        return next(term.at for term in found.terms if term.kind == "bend")
    scan = StepScan(found.record, found.terms, found.noise.sizes, found.noise.log_spectrum)
    return CurveScan(scan, smooth_scale(found)).addition([LINE], "bend").term.at


def effects(observed: Observed, fit: Posterior) -> Iterator[Effect]:
    """Averaged over the accounts of the mean, as well as over the noises."""
    if not fit.problem.known:
        return
    pairs = list(zip(fit.weights.tolist(), fit.accounts, strict=True))
    if fit.problem.breaks:  # the user's date stands, against unreported shifts just beside it
        steps = fit.reported.count("step")
        pairs = [pair for pair in pairs if pair[1].count("step") == steps] or [(1, fit.reported)]
    least = priors.MIXED * max(weight for weight, _ in pairs)
    parts = [(weight, fit.regression(each.terms)) for weight, each in pairs if weight > least]
    for i, known in enumerate(fit.problem.known):
        sizes = averaged_contrast([(w, a, np.eye(len(a.terms))[i]) for w, a in parts])
        size, doubt = _sized(sizes, fit.prepared.unit * observed.scale / known.scale)
        location = None if known.place is None else observed.location(known.place)
        yield Effect(name=known.name, size=size, location=location, **doubt)


def _sized(distribution: Distribution, factor: float) -> tuple[float, dict[str, Any]]:
    doubt = {"pvalue": two_sided(distribution), "_distribution": distribution.scaled(factor)}
    return distribution.quantile(0.5) * factor, doubt


def cycles(observed: Observed, fit: Posterior) -> Iterator[Cycle]:
    """Net of what the regressors bring with them, and over the times that have values."""
    problem, waves = fit.problem, fit.prepared.waves
    if not waves:
        return
    shapes, sizes = fit.cycles(), fit.in_units.noise.sizes * fit.prepared.unit
    if count := len(problem.given):
        brought = problem.finder.refit(sizes[:count] @ np.array(problem.given), waves)
        shapes = [shape - wave.values for shape, wave in zip(shapes, brought, strict=True)]
    for wave, shape in zip(waves, shapes, strict=True):
        amplitude = float(np.ptp(observed.seen(shape))) / 2 * observed.scale
        yield Cycle(name=cycle_name(observed, wave), period=float(wave.period), amplitude=amplitude)


def cycle_name(observed: Observed, wave: Wave) -> str:
    if wave.season:
        return wave.season.name
    length = describe_span(wave.period, observed.axis)
    return f"a cycle of {f'{wave.period:.4g} observations' if 'obs' in length else length}"
