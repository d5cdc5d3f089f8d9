"""The figures of docs/forecasts.md. Each name prints a table in Markdown.

python benchmarks/forecasts.py [coverage] [rivers] [memory] [cost] [--share 0.1] [--seed 1]

`rivers` needs the folder of real data that HURSTBREAK_DATA names.
"""

import argparse
import os
import pickle
import time
from pathlib import Path

from timing import best_seconds  # isort: skip

import numpy as np
import pandas as pd
from tables import markdown

import hurstbreak as hb

RIVERS = "lees_ferry_monthly", "nile_aswan_monthly"
NOISES = {
    **{
        f"fGn, H = {H}": lambda n, rng, H=H: hb.simulate.fgn(n, H, rng=rng) for H in (0.5, 0.7, 0.9)
    },
    "ARFIMA(0,0.4,0)": lambda n, rng: hb.simulate.arfima(n, 0.4, rng=rng),
    "ARFIMA(1,0.25,0), AR 0.5": lambda n, rng: hb.simulate.arfima(n, 0.25, ar=0.5, rng=rng),
}


def coverage(share, rng):
    """Of 90% intervals: for the next value, and for the mean and the least of the next n/3."""
    rows = {}
    for name, draw in NOISES.items():
        for n in 150, 600:
            hits = []
            for _ in range(round(400 * share)):
                past, future = np.split(draw(n + n // 3, rng), [n])
                paths = hb.forecast(past, n // 3).paths(400, rng)
                both = np.vstack([future, paths])
                found = np.array([both[:, 0], both.mean(axis=1), both.min(axis=1)])
                low, high = np.quantile(found[:, 1:], [0.05, 0.95], axis=1, method="weibull")
                hits.append((low <= found[:, 0]) & (found[:, 0] <= high))
            rows[f"{name}; n = {n}"] = np.mean(hits, axis=0)
    return pd.DataFrame(rows, ["Next value", "Mean", "Least"]).T


def refitted(fit, count, rng, n=12_000):
    """The mean H of long synthetic records, which have the fit's calendar."""
    index = fit.series.index
    dated = isinstance(index, pd.DatetimeIndex)
    index = pd.date_range(index[0], periods=n, freq="MS", unit="s") if dated else None
    return np.mean([hb.estimate(pd.Series(x, index)).H for x in fit.simulate(n, count, rng)])


def rivers(share, rng):
    """Synthetic flows over the record's own."""
    rows = {}
    for name in RIVERS:
        flow = hb.read_series(Path(os.environ["HURSTBREAK_DATA"], "documented", f"{name}.csv"))
        fit, months = hb.estimate(flow), flow.index.month
        records = fit.simulate(size=500, rng=rng)
        means = pd.Series(records.mean(axis=0)).groupby(months).mean() / flow.groupby(months).mean()
        rows[name] = {
            "Least flow": records.min(),
            "Monthly means, from": means.min(),
            "to": means.max(),
            "Standard deviation": records.std() / flow.std(),
            "H": fit.H,
            "Refitted": refitted(fit, max(round(20 * share), 2), rng),
        }
    return pd.DataFrame(rows).T


def memory(share, rng):
    """H of synthetic records of 12,000 values, less that fitted to 1,000: ten fits a row."""
    shapes = {"": np.asarray, ", log-normal": np.exp, ", Pareto": hb.simulate.pareto}
    rows = {}
    for name, draw in NOISES.items():
        for shape, skewed in list(shapes.items())[: 3 if "fGn" in name else 1]:
            fits = [hb.estimate(skewed(draw(1000, rng))) for _ in range(max(round(10 * share), 2))]
            errors = np.array([refitted(fit, 4, rng) - fit.H for fit in fits])
            rows[name + shape] = errors.mean(), np.abs(errors).max()
    return pd.DataFrame(rows, ["Mean", "Largest"]).T


def cost(share, rng):
    """CPU time over that of `hb.estimate`, and the bytes that a fit keeps for forecasts."""
    dates = pd.date_range("1950", periods=840, freq="MS")
    river = np.exp(hb.simulate.fgn(840, 0.8, rng=rng) / 2 + np.sin(dates.month * np.pi / 6))
    records = {
        f"fGn, n = {n:,}": hb.simulate.fgn(n, 0.8, rng=rng) for n in (100, 1000, 10**4, 10**5)
    }
    records["Monthly river, n = 840"] = pd.Series(river, dates)
    records["The same, a tenth missing"] = pd.Series(river, dates).mask(rng.random(840) < 0.1)
    rows = {}
    for name, x in records.items():
        fit = hb.estimate(x, missing="auto")
        estimate, *others = (
            best_seconds(call, 0.3 * share, time.process_time)
            for call in (
                lambda x=x: hb.estimate(x, missing="auto"),
                lambda x=x: hb.forecast(x, 12),
                lambda x=x: hb.forecast(x, 120),
                lambda x=x: hb.forecast(x, len(x) // 3),
                lambda fit=fit: fit.forecast(12),
            )
        )
        rows[name] = *np.divide(others, estimate), len(pickle.dumps(fit._outlook))
    return pd.DataFrame(
        rows, ["12 steps", "120 steps", "n/3 steps", "`fit.forecast(12)`", "Bytes"]
    ).T


TABLES = {table.__name__: table for table in (coverage, rivers, memory, cost)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(TABLES))
    parser.add_argument("--share", type=float, default=1.0, help="of the usual replications")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    for chosen in options.names or TABLES:
        table = TABLES[chosen](options.share, np.random.default_rng(options.seed))
        print(TABLES[chosen].__doc__, markdown(table), sep="\n\n", end="\n\n", flush=True)
