"""What the posterior says of the noise."""

from typing import Any

import numpy as np

from hurstbreak.joint import priors
from hurstbreak.joint.data.observed import Observed
from hurstbreak.joint.findings import Spectrum
from hurstbreak.joint.inference.memory import Memory, shortest_scale
from hurstbreak.joint.noise import likelihood
from hurstbreak.joint.noise.bank import FAMILIES
from hurstbreak.joint.noise.families import AR_PARAMETER, MA_PARAMETER
from hurstbreak.joint.noise.posterior import Noise
from hurstbreak.joint.results.notes import memory_notes


def settings_of(n: int, on_scores: bool) -> dict[str, Any]:
    return {
        "normal_scores": on_scores,
        "shortest_regime": priors.SHORTEST_REGIME,
        "values_fitted": n,
    }


def noise_fields(
    observed: Observed,
    memory: Memory,
    noise: Noise,
    scales: tuple[float, float] | None = None,
    width: int = 1,
) -> dict[str, Any]:
    """The fields of a `JointEstimate` that do not depend on the mean.

    The noise was fitted to means of `width` values.
    """
    n, moments = noise.moments.bands.n * width, noise.moments
    family = int(np.bincount(noise.bank.family[noise.exact.cells], noise.exact_weights).argmax())
    chances = memory.probabilities.tolist()
    shortest = min(shortest_scale(noise) * width, n / 2)
    ma = _coefficient(noise, family, MA_PARAMETER)
    used = moments.counts > 0
    return {
        "H": memory.H,
        "stderr": memory.stderr,
        "method": "estimate",
        "notes": tuple(memory_notes(observed, memory, n, None if scales else shortest, ma)),
        "verdict": memory.verdict,
        "long_memory_probability": min(memory.probability_above(0.5), 1.0),
        "scales": scales or (shortest, float(n)),
        "model": FAMILIES[family],
        "ar": _coefficient(noise, family, AR_PARAMETER),
        "ma": ma,
        "model_probabilities": {f: p for f, p in zip(FAMILIES, chances, strict=True) if p > 1e-4},
        "_distribution": memory.distribution,
        "_axis": observed.axis,
        "_spectrum": Spectrum(
            2 * np.pi * width / moments.bands.centres[used],
            np.abs(moments.power[used]) / moments.counts[used],
            np.exp(noise.log_spectrum[used]),
        ),
    }


def _coefficient(noise: Noise, family: int, which: dict[str, int]) -> tuple[float, ...]:
    if (parameter := which.get(FAMILIES[family])) is None:
        return ()
    cells, bank = noise.exact.cells, noise.bank
    moves = noise.exact.summary[:, likelihood.PARAMETERS + parameter]
    values = np.tanh(bank.centres[cells, parameter] + bank.deviations[cells, parameter] * moves)
    return (
        float(np.average(values, weights=noise.exact_weights * (bank.family[cells] == family))),
    )
