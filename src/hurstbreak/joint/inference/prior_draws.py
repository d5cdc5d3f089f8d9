"""Truths drawn from the prior, against which the inference can be checked."""

import math

import numpy as np

from hurstbreak.joint import priors
from hurstbreak.joint.inference.account import log_odds_of_more, noise_prior
from hurstbreak.joint.inference.search import most_steps
from hurstbreak.joint.mean.curves import draw_smooth
from hurstbreak.joint.mean.sizes import draw_step_sizes
from hurstbreak.joint.mean.terms import SMOOTH, Term, longest_pulse
from hurstbreak.joint.noise.bands import bands_for, size_class
from hurstbreak.joint.noise.bank import Prior, bank_for
from hurstbreak.numerics.cosines import from_cosines
from hurstbreak.numerics.types import Floats


def draw_from_prior(n: int, rng: np.random.Generator) -> tuple[Floats, Floats, float]:
    """A mean m; a noise u with unit variance; and the H of that noise.

    No term is refused as inadmissible, so some truths are a little harder than the prior allows.
    """
    terms = _draw_terms(n, rng)
    sizes = priors.SIZE_SCALE * rng.standard_cauchy(len(terms))
    steps = sum(term.kind == "step" for term in terms)
    sizes[:steps] = draw_step_sizes(steps, rng)
    mean = sum((size * t.values(n) for t, size in zip(terms, sizes, strict=True)), np.zeros(n))
    bank = bank_for(size_class(n))
    odds = np.exp(noise_prior(Prior(), terms).log_weights(bank))
    H = 0.0
    while not 0 < H < 2:  # the outermost cells reach a little beyond the values that H can take
        cell = rng.choice(len(odds), p=odds / odds.sum())
        directions = bank.directions[bank.starts[cell] : bank.starts[cell + 1]]
        parameters = rng.standard_normal(len(directions))
        H = 0.5 + bank.centres[cell, 0] + bank.deviations[cell, 0] * parameters[0]
    log_spectrum = bank.log_spectra[cell] + parameters @ directions
    deviations = bands_for(n).each(np.exp((log_spectrum - log_spectrum.max()) / 2))
    noise = from_cosines(deviations * rng.standard_normal(n - 1))
    return mean, noise / noise.std(), float(H)


def _draw_terms(n: int, rng: np.random.Generator) -> list[Term]:
    def count(kind: str, most: int) -> int:
        # The prior of k places in order is k! times that of k free ones.
        ordered = kind in ("step", "bend", "pulse")
        odds = np.exp(
            [log_odds_of_more(kind, 0, k) - ordered * math.lgamma(k + 1) for k in range(most + 1)]
        )
        return int(rng.choice(most + 1, p=odds / odds.sum()))

    places = np.arange(priors.SHORTEST_REGIME, n - priors.SHORTEST_REGIME + 1)
    steps = np.sort(rng.choice(places, count("step", most_steps(n)), replace=False))
    terms = [Term("step", at) for at in steps]
    for _ in range(count("pulse", most_steps(n) // 2)):
        width = round(np.exp(rng.uniform(*np.log([priors.SHORTEST_REGIME, longest_pulse(n)]))))
        terms.append(Term("pulse", rng.choice(places[:-width]), width))
    for kind in SMOOTH:
        most = 1 if kind == "line" else min(priors.MOST_SMOOTH, n // 10)
        terms += [draw_smooth(kind, rng) for _ in range(count(kind, most))]
    return terms
