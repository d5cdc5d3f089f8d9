"""The whole fit of one series: g(y) = Xβ + m + s u. docs/joint-fit.md has its equations."""

from dataclasses import replace

import numpy as np

from hurstbreak.joint import priors
from hurstbreak.joint.data import marginal
from hurstbreak.joint.inference.posterior import Posterior, posterior_over
from hurstbreak.joint.inference.preparation import Pilot, prepare
from hurstbreak.joint.inference.problem import Problem
from hurstbreak.joint.inference.search import candidate_means
from hurstbreak.joint.mean.terms import ABRUPT, SMOOTH
from hurstbreak.numerics.types import Floats


def fit_problem(problem: Problem) -> Posterior:
    posterior = _fit(problem)
    return _with_steps_for_cycles(posterior) or posterior


def _fit(problem: Problem) -> Posterior:
    pilot, prepared = None, prepare(problem)  # g, s, the outliers and the design matrix X
    for passes_left in reversed(range(priors.MOST_PASSES)):
        # The accounts of m, each with its marginal likelihood under every noise u.
        accounts = candidate_means(prepared.record, prepared.start, problem.sticky)
        posterior = posterior_over(problem, prepared, accounts)
        if not passes_left or (pilot := _better_pilot(posterior, pilot)) is None:
            break
        if (prepared := prepare(problem, pilot)).is_like(posterior.prepared):
            break
    return posterior.with_tested_line()


def _with_steps_for_cycles(posterior: Posterior) -> Posterior | None:
    """An even staircase is also a line with a sawtooth on it, and regimes of like lengths are
    also a cycle. If steps leave no cycle, they are the plainer account."""
    problem = posterior.problem
    longest = len(problem.x) / priors.FEW_TURNS
    slow = any(not wave.season and wave.period > longest for wave in posterior.prepared.waves)
    if not (slow and posterior.reported.count(*ABRUPT, *SMOOTH)):
        return None
    bare = _fit(replace(problem, finder=replace(problem.finder, any_period=False)))
    stairs = bare.reported.count("step") > 1 and not problem.finder.find(bare.residuals())
    return bare if stairs else None


def _better_pilot(posterior: Posterior, old: Pilot | None) -> Pilot | None:
    """None if preparing the series again, about the mean that was found, would change little."""
    prepared, reported = posterior.prepared, posterior.reported
    moving = reported.count(*ABRUPT, *SMOOTH) > 0
    if prepared.on_scores and not moving:
        return None
    steps = sorted(int(term.at) for term in reported.terms if term.kind == "step")
    smooth: Floats = np.zeros(1)
    abrupt = smooth
    if moving:
        smooth, abrupt = (prepared.unit * posterior.in_units.mean(*k) for k in (SMOOTH, ABRUPT))
    noise = posterior.residuals() if reported.terms else prepared.raw.x
    if prepared.seasonal_spread is not None:
        noise = (noise - noise.mean()) / prepared.seasonal_spread
    # The values of a walk, or of a wandering level, have no one distribution to be judged by.
    wanders = reported.noise.mean_d > 0.5 or posterior.level_wanders
    noise = posterior.problem.seen(noise)
    skewed = marginal.needs_scores(noise) if wanders else not marginal.looks_gaussian(noise)
    on_scores = prepared.tied or (skewed and (prepared.on_scores or not wanders))
    if on_scores == prepared.on_scores:
        about_mean = on_scores or prepared.waves or prepared.record.kept is not None
        if not moving or not (about_mean or prepared.seasonal_spread is not None):
            return None
        if old is not None and _agrees(old, steps, smooth):
            return None
    if not moving:
        return Pilot(on_scores=on_scores)
    return Pilot(smooth, abrupt, steps, on_scores, reported.terms)


def _agrees(old: Pilot, steps: list[int], smooth: Floats) -> bool:
    if min(len(steps), len(old.steps)) > priors.TOO_MANY_TO_SETTLE:
        return True
    if len(steps) != len(old.steps) or (np.ptp(old.smooth) > 0) != (np.ptp(smooth) > 0):
        return False
    return bool(np.allclose(steps, old.steps, rtol=0, atol=2))
