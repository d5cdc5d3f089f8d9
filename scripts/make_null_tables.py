"""Simulate the stored null distributions, with the statistics that the package ships.

python scripts/make_null_tables.py [NAME ...]
"""

import sys
from pathlib import Path

import numpy as np

from hurstbreak.mean_change import homogeneity, named
from hurstbreak.memory_change import scan
from hurstbreak.nulls import one_shift, simulation
from hurstbreak.nulls.unknown_memory import STRONG_MEMORY
from hurstbreak.trend import seasonal

SEED = 1925
FOLDER = Path(simulation.__file__).parent / "tables"
SHORT = dict.fromkeys([32, 60, 120, 250, 500, 1000], 20_000)
FULL = (simulation.D_GRID, SHORT | {4000: 10_000, 16_000: 5000})
PLANS = {statistic.table: (statistic, *FULL) for statistic in named.TABULATED} | {
    **{
        name: (statistic, simulation.D_GRID, dict.fromkeys([10, 14, 20], 20_000) | FULL[1])
        for name, statistic in homogeneity.STATISTICS.items()
    },
    # These stand on the three above, and must be remade after them.
    **{
        statistic.table: (
            statistic,
            [STRONG_MEMORY],
            dict.fromkeys([10, 20, 50, 120, 500, 4000], 6000),
        )
        for statistic in homogeneity.MIXTURE_SCORES.values()
    },
    "seasonal_kendall_mixture": (
        seasonal.MIXTURE_SCORE,
        [STRONG_MEMORY],
        dict.fromkeys([36, 60, 120, 360, 2400], 6000),
    ),
    "mean_change_test": (
        one_shift.STATISTIC,
        one_shift.MEMORIES,
        dict.fromkeys([32, 80, 250, 1000, 4000], 10_000) | {32_000: 5000},
    ),
    "mean_change_test_ar": (
        one_shift.UNDER_AR,
        [one_shift.MEMORY_UNDER_AR],
        dict.fromkeys([32, 80, 250, 500, 1000, 4000], 5000) | {32_000: 2000},
    ),
    # The series is filtered first, so this null hardly depends on d.
    "score": (
        scan.STATISTIC,
        [0.2],
        dict.fromkeys([80, 120, 200, 400, 1000, 4000, 16_000], 10_000),
    ),
}


def make_table(statistic, memories, reps_by_length):
    nodes = [
        [simulation.simulate(statistic, n, d, reps, SEED + n) for d in memories]
        for n, reps in reps_by_length.items()
    ]
    scores = min((row[0].scores for row in nodes), key=max)
    quantiles = [[np.interp(scores, node.scores, node.quantiles) for node in row] for row in nodes]
    np.savez_compressed(
        FOLDER / f"{statistic.table}.npz",
        lengths=list(reps_by_length),
        d=memories,
        quantiles=np.array(quantiles, np.float32),
        scores=scores,
        reps=list(reps_by_length.values()),
        seed=SEED,
        process=statistic.model,
        settings=repr(statistic.settings),
    )


if __name__ == "__main__":
    for name in sys.argv[1:] or PLANS:
        make_table(*PLANS[name])
        print("wrote", name, flush=True)
