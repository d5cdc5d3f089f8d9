"""Where the mean changes, and how sure that is."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.special import expit

from hurstbreak.joint import priors
from hurstbreak.joint.data.observed import Observed
from hurstbreak.joint.findings import Bend, Pulse, Shift
from hurstbreak.joint.inference.account import Account
from hurstbreak.joint.inference.contrasts import size_laws
from hurstbreak.joint.inference.posterior import Posterior
from hurstbreak.joint.mean.places import Places
from hurstbreak.joint.mean.terms import SMOOTH, Term
from hurstbreak.numerics.types import Floats


def mean_probabilities(fit: Posterior) -> dict[str, float]:
    """A level that wanders beside a trend or dated shifts counts with them."""
    names = "constant", "trend", "shifts", "trend and shifts", "wandering level"
    chances = [0.0] * len(names)
    for weight, account in zip(fit.weights.tolist(), fit.accounts, strict=True):
        which = bool(account.count(*SMOOTH)) + 2 * bool(account.count("step"))
        wandering = 0 if which else min(account.noise.level_probability, 1)
        chances[which] += weight * (1 - wandering)
        chances[-1] += weight * wandering
    return dict(zip(names, chances, strict=True))


def shift_probability(observed: Observed, fit: Posterior) -> Floats:
    """For each value, that a new level starts there."""
    chances = np.zeros(len(observed.axis))
    for weight, account in zip(fit.weights, fit.accounts, strict=True):
        for chance, places in _steps(account):
            stop = places.first + len(places.probabilities)
            chances[places.first : stop] += weight * chance * places.probabilities
    return np.minimum(observed.seen(chances), 1)


def _steps(account: Account) -> Iterator[tuple[float, Places]]:
    """Each step that an account may have: the probability that it has, and the step's place."""
    for term, support in account.support.items():
        if term.kind == "step":
            yield expit(max(support, 0)) if account.further else 1.0, account.edges[int(term.at)]
    yield from ((odds / (1 + odds), places) for odds, places in account.further)


class _Windows:
    """The probability of at least one shift between two places."""

    def __init__(self, fit: Posterior) -> None:
        self._accounts = [
            (weight, list(_steps(account)))
            for weight, account in zip(fit.weights.tolist(), fit.accounts, strict=True)
            if weight > 1e-4
        ]

    def probability(self, low: int, high: int) -> float:
        total = 0.0
        for weight, steps in self._accounts:
            none = math.prod(
                1
                - chance
                * np.add.reduce(at.probabilities[max(low - at.first, 0) : high + 1 - at.first])
                for chance, at in steps
                if at.first <= high and low < at.first + len(at.probabilities)
            )
            total += weight * (1 - none)
        return min(float(total), 1.0)


def shifts(observed: Observed, fit: Posterior) -> tuple[tuple[Shift, ...], tuple[Shift, ...]]:
    """The sure steps of the reported account; and its others, or those of the likeliest rival."""
    reported, n = fit.reported, len(observed.axis)
    ranked = [fit.accounts[i] for i in (-fit.weights).argsort() if fit.weights[i] > priors.MIXED]
    rival = next((each for each in ranked if each.count("step") > reported.count("step")), None)
    if not reported.count("step") and rival is None:
        return (), ()
    windows, reach = _Windows(fit), max(round(priors.POSSIBLE_WITHIN * n), 1)
    if rival and reported.count(*SMOOTH) and not reported.count("step") + rival.count(*SMOOTH):
        reach = n  # the mean moves in any case, and the doubt is how
    sure, weak = _sure_and_weak(reported)
    further = [
        term
        for term in sorted(rival.terms if rival else ())
        if term.kind == "step"
        and all(abs(term.at - other.at) > reach for other in sure + weak)
        and windows.probability(int(term.at) - reach, int(term.at) + reach) >= priors.WORTH_TELLING
    ]
    possible = [
        *_shifts(observed, fit, reported, weak, windows),
        *_shifts(observed, fit, rival or reported, further, windows),
    ]
    possible.sort(key=lambda shift: shift.location)
    return tuple(_shifts(observed, fit, reported, sure, windows)), tuple(possible)


def _sure_and_weak(account: Account) -> tuple[list[Term], list[Term]]:
    """Where shifts are many, chance offers more places for one, so each needs higher odds."""
    pairs = sorted(p for p in account.support.items() if p[0].kind == "step")
    least = -math.inf
    if account.further:
        least = min(priors.MULTIPLICITY * math.log(len(pairs)), max(odds for _, odds in pairs))
    return [t for t, odds in pairs if odds >= least], [t for t, odds in pairs if odds < least]


def _shifts(
    observed: Observed, fit: Posterior, account: Account, steps: list[Term], windows: _Windows
) -> Iterator[Shift]:
    if not steps:
        return
    sized = fit.in_units if account is fit.reported else fit.regression(account.terms)
    laws = size_laws(sized, [sized.terms.index(step) for step in steps])
    for step, law in zip(steps, laws, strict=True):
        places, at = account.edges[int(step.at)], int(step.at)
        sizes = law.scaled(fit.prepared.unit * observed.scale)
        tails = places.probabilities.cumsum().searchsorted([0.005, 0.995]) + places.first
        low, high = min(int(tails[0]), at - 2), max(int(tails[1]), at + 2)
        yield Shift(
            size=sizes.quantile(0.5),
            probability=windows.probability(low, high),
            _sizes=sizes,
            **change_point(observed, at, places.first, places.probabilities),
        )


def bends(observed: Observed, fit: Posterior) -> Iterator[Bend]:
    n, sized = len(observed.axis), fit.in_units
    for term in sorted(term for term in fit.reported.terms if term.kind == "bend"):
        choice, size = fit.reported.curves[term], sized.noise.sizes[sized.terms.index(term)]
        # Each candidate stands for the places nearer to it than to the next.
        half = (choice.at[1] - choice.at[0]) / 2
        ends = n * np.r_[choice.at[0] - half, choice.at + half]
        places = np.arange(max(math.floor(ends[0]) - 1, 0), min(math.ceil(ends[-1]), n - 1) + 1)
        below = np.interp(places + 0.5, ends, np.r_[0, np.cumsum(choice.probabilities)])
        yield Bend(
            size=float(size * fit.prepared.unit * observed.scale / (n * (1 - term.at))),
            **change_point(observed, round(term.at * n), int(places[1]), np.diff(below)),
        )


def change_point(observed: Observed, at: int, first: int, odds: Floats) -> dict[str, Any]:
    """The fields that count values, from the odds for the places from `first` on."""
    last = observed.values.n - 1
    if observed.places is not None:
        locations = np.searchsorted(observed.places, first + np.arange(len(odds)))
        first, odds = int(locations[0]), np.asarray(np.bincount(locations - locations[0], odds))
    cumulative = np.cumsum(odds[: last - first + 1])
    return {
        "location": observed.location(at),
        "label": observed.label_at(at),
        "_first": first,
        "_cumulative": cumulative / cumulative[-1],
        "_labels": observed.values.labels,
        "_times": observed.values.index,
    }


def pulses(observed: Observed, found: Account, unit: float) -> Iterator[Pulse]:
    for term, size in sorted(zip(found.terms, found.noise.sizes.tolist(), strict=True)):
        if term.kind == "pulse":
            start, stop = (observed.location(at) for at, _ in term.edges())
            if stop > start:
                yield Pulse(
                    location=start,
                    length=stop - start,
                    start=observed.values.label(start),
                    end=observed.values.label(stop - 1),
                    size=size * unit,
                )
