"""How often H's interval holds the truth when a process is seen only at random times.

python benchmarks/uneven_times.py [REPLICATIONS]
"""

import sys

import numpy as np
import pandas as pd

import hurstbreak as hb

SEED, HOURS, SEEN = 2, 20_000, 1000


def sampled(H: float, denser: float, rng: np.random.Generator) -> pd.Series:
    """The first half of the record is seen `denser` times as often as the second."""
    weights = np.where(np.arange(HOURS) < HOURS / 2, denser, 1.0)
    hours = np.sort(rng.choice(HOURS, SEEN, replace=False, p=weights / weights.sum()))
    times = pd.Timestamp("2000") + pd.to_timedelta(hours, "h")
    return pd.Series(hb.simulate.fgn(HOURS, H, rng=rng)[hours], times)


def main(replications: int = 300) -> None:
    print("| H | First half denser by | Mean estimate | Covers | Covers without the times |")
    print("|---|---|---|---|---|")
    for H, denser in (0.5, 1), (0.7, 1), (0.8, 1), (0.8, 5), (0.9, 1):
        rng, rows = np.random.default_rng(SEED), []
        for _ in range(replications):
            x = sampled(H, denser, rng)
            fits = hb.estimate(x), hb.estimate(x.to_numpy())
            intervals = (fit.interval() for fit in fits)
            rows.append([fits[0].H, *(low <= H <= high for low, high in intervals)])
        print(f"| {H} | {denser} |", *(f"{mean:.2f} |" for mean in np.mean(rows, axis=0)))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
