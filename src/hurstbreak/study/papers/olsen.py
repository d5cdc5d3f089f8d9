"""Olsen: the bias and spread of seven estimators, and their drift under corruption."""

import itertools
import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from hurstbreak import estimators
from hurstbreak.core.options import log_grid
from hurstbreak.core.types import MODELS
from hurstbreak.joint import joint_estimate as estimate
from hurstbreak.numerics.types import Indices
from hurstbreak.study.design import Figure
from hurstbreak.study.measures import breakdown
from hurstbreak.study.papers.reproduction import Reproduction, printed_rows
from hurstbreak.study.scenarios import Scenario, grid

_REPS = 500
_WEIGHTS = (0.9, 0.8, 0.7, 0.6)


def _range_scales(n: int) -> Indices:
    return log_grid(max(10, math.log10(n) ** 2), n / 5, 50)


def _middle_lags(n: int) -> Indices:
    lags = log_grid(1, n / 5, 50)
    return lags[len(lags) // 10 : len(lags) * 6 // 10]


def _octaves(n: int) -> Indices:
    return 2 ** np.arange(2, n.bit_length())


METHODS: dict[str, Any] = {
    "rescaled_range": partial(estimators.rescaled_range, scales=_range_scales, corrected=False),
    "periodogram": estimators.periodogram,
    "higuchi": partial(estimators.higuchi, scales=_middle_lags, center=False),
    "dfa": partial(estimators.dfa, scales=_octaves),
    "generalized_hurst": estimators.generalized_hurst,
    "aggregated_variance": partial(estimators.aggregated_variance, scales=_middle_lags),
    "exact_local_whittle": estimators.exact_local_whittle,
}


def design() -> Reproduction:
    study = Reproduction(METHODS, estimate, ("bias", "sd", "drift", "breakdown"), _REPS)
    lengths, memories = [2**k for k in range(6, 15)], [k / 10 for k in range(1, 10)]
    for cell in itertools.product(grid(process=list(MODELS), H=memories, n=lengths), METHODS):
        study.add(*cell)
    for row in printed_rows("olsen_corruption"):
        clean = Scenario(process=row["process"], H=float(row["H"]), n=int(row["n"]))  # type: ignore[arg-type]
        method, drifts = row["estimator"], {w: float(row[f"drift_{w}"]) for w in _WEIGHTS}
        study.compare(
            clean, method, "mean", Figure("A (means)", float(row["mean_clean"]), _REPS, 1e-4)
        )
        for weight, drift in drifts.items():
            # He prints the size of a drift; noise draws every estimate towards 1/2.
            signed = math.copysign(drift, 0.5 - clean.H)
            figure = Figure("A (drifts)", signed, _REPS, 1e-4, unpaired=True)
            study.compare(replace(clean, weight=weight), method, "drift", figure)
        # His Tables 6.2 and 6.3 follow from the drifts by his own rule.
        point = breakdown({weight: (drift, 0) for weight, drift in drifts.items()})[0]
        table = "6.2" if clean.H < 0.5 else "6.3"
        study.compare(clean, method, "breakdown", Figure(table, point, _REPS, 1e-4))
    return study
