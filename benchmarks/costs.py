"""Costs where there is no peer, each as a ratio to a baseline in the same run.

python benchmarks/costs.py [real] [many] [fft] [scaling] [shifts] [startup] [compiling] [reading]

`real` needs the folder of real data that HURSTBREAK_DATA names.
"""

from timing import best_seconds  # isort: skip

import os
import subprocess
import sys
import tempfile
import time
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import scipy.fft
from scipy.stats import gmean
from tables import markdown

import hurstbreak as hb
from hurstbreak.analysis.catalogue import BY_PATH

ROUND, PRIME = 10**6, 1_000_003
TURNS = 12  # the rivals take turns, so that a busy spell on the machine falls on all alike
# These are quadratic or worse, or simulate their own series; the manual gives their costs.
NOT_SCALED = {
    "calibrated",
    "long_memory_test",
    "estimators.maximum_likelihood",
    "memory_change.averaged_periodogram",
}


def series(n):
    return hb.simulate.fgn(n, 0.7, rng=1)


def timed(function, x):
    start = time.perf_counter()
    function(x)
    return time.perf_counter() - start


def peak_bytes(call):
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def real():
    import pyelw

    def ratios(x, *methods):
        plain = x.interpolate().dropna().to_numpy(float)
        # Each call gets an index of its own, or it would reuse the last call's calendar.
        copies = (x.set_axis(x.index.copy(deep=True)) for _ in range(TURNS * len(methods)))
        turns = [
            [timed(pyelw.LWLFC().fit, plain), *(timed(f, next(copies)) for f in methods)]
            for _ in range(TURNS)
        ]
        peer, *own = np.min(turns, axis=0)
        return own / peer

    paths = sorted((Path(os.environ["HURSTBREAK_DATA"]) / "documented").glob("*.csv"))
    records = [hb.read_series(path) for path in paths if path.stem != "facts"]
    methods = partial(hb.estimate, missing="model"), hb.analyze
    estimate, analyze = np.transpose([ratios(x, *methods) for x in records])
    months = pd.date_range("1980", periods=480, freq="MS")
    mean = 3 * np.sin(np.pi * months.month.to_numpy() / 6) + np.linspace(0, 1.5, 480)
    grid = pd.DataFrame((hb.simulate.fgn(480, 0.7, size=50, rng=1) + mean).T, months)
    calls = lambda cells: [pyelw.LWLFC().fit(x) for x in cells.to_numpy().T], hb.survey
    peer, survey = np.min([[timed(call, grid) for call in calls] for _ in range(TURNS)], axis=0)
    return {
        "`hb.estimate`, real series": {"Times LWLFC": gmean(estimate), "At most": estimate.max()},
        "`hb.analyze`, real series": {"Times LWLFC": gmean(analyze), "At most": analyze.max()},
        "`hb.survey`, a cell": {"Times LWLFC": survey / peer},
    }


def shifts():
    def shifted(n):
        rng = np.random.default_rng(1)
        level = np.r_[0, np.cumsum(2 * rng.standard_normal(100))]
        return series(n) + level[np.searchsorted(np.sort(rng.integers(n, size=100)), np.arange(n))]

    short, long = (partial(hb.estimate, shifted(n)) for n in (ROUND // 10, ROUND))
    return {
        "`hb.estimate`, 100 shifts": {
            "Time, 10^6 over 10^5": best_seconds(long) / best_seconds(short),
            "Memory, 10^6 over 10^5": peak_bytes(long) / peak_bytes(short),
        }
    }


def many():
    import pyelw

    rows = hb.simulate.fgn(1000, 0.7, size=200, rng=1)
    calls = {
        "loop": lambda: [pyelw.LWLFC().fit(row) for row in rows],
        "`hb.estimate`": partial(hb.estimate, rows),
        "`hb.analyze`": partial(hb.analyze, rows),
    }
    # In turns, so that a busy spell on the machine falls on all alike.
    turns = [{name: best_seconds(call) for name, call in calls.items()} for _ in range(3)]
    best = pd.DataFrame(turns).min()
    return {
        name: {"Times the loop": best[name] / best["loop"], "ms a series": 1000 * best[name] / 200}
        for name in list(calls)[1:]
    }


def fft():
    x = series(2**20)
    calls = {n: partial(getattr(hb.mean_change, n), x, d=0.2) for n in hb.mean_change.__all__}
    for function in (
        hb.mean_change_test,
        hb.robust.overlapping_blocks,
        hb.estimate,
        hb.trend_test,
        hb.memory_change_test,
        hb.analyze,
    ):
        calls[function.__name__] = partial(function, x)
    shifted = hb.simulate.add_shifts(x, at=[0.25, 0.5, 0.75], by=2)
    calls["analyze, three shifts"] = partial(hb.analyze, shifted)
    calls["analyze, a curve"] = partial(hb.analyze, x + 5 * np.linspace(0, 1, len(x)) ** 2)
    absent = np.random.default_rng(0).random(len(x)) < 0.1
    calls["analyze, a tenth missing"] = partial(hb.analyze, np.where(absent, np.nan, x))
    calls["analyze, lognormal"] = partial(hb.analyze, np.exp(x))
    calls["analyze, a walk"] = partial(hb.analyze, np.cumsum(x))
    return {
        name: {
            "FFTs": best_seconds(call) / best_seconds(partial(scipy.fft.rfft, x), 0.1),
            "Peak MB": peak_bytes(call) / 1e6,
        }
        for name, call in calls.items()
    }


def scaling():
    methods = {name: f for name, f in BY_PATH.items() if name not in NOT_SCALED} | {
        "analyze": hb.analyze,
        "arfima.fit": hb.arfima.fit,
        "multifractal.mfdfa": hb.multifractal.mfdfa,
        "multifractal.generalized_spectrum": partial(hb.multifractal.generalized_spectrum, reps=2),
        "fracdiff": partial(hb.fracdiff, d=0.3),
        "simulate.fgn": lambda x: hb.simulate.fgn(len(x), 0.7),
    }
    inputs, rows = [series(n) for n in (ROUND // 10, ROUND, PRIME)], {}
    for name, method in methods.items():
        short, long, prime = (partial(method, x) for x in inputs)
        seconds = best_seconds(long)
        rows[name] = {
            "Time, 10^6 over 10^5": seconds / best_seconds(short),
            "Memory, 10^6 over 10^5": peak_bytes(long) / peak_bytes(short),
            "Time, prime over round": best_seconds(prime) / seconds,
        }
    return rows


def startup():
    def seconds(*arguments):
        command = [sys.executable, *arguments]
        return best_seconds(partial(subprocess.run, command, check=True, capture_output=True), 3)

    return {
        f"`hurstbreak {line}`": {
            "Times the import of pandas and scipy.fft": seconds("-m", "hurstbreak", *line.split())
            / seconds("-c", "import pandas, scipy.fft")
        }
        for line in ("--help", "analyze --example nile")
    }


def compiling():
    """PYTHONPATH can point this at another version, to compare."""
    command = [sys.executable, "-m", "hurstbreak", "analyze", "--example", "nile"]
    firsts, seconds = [], []
    for _ in range(3):
        with tempfile.TemporaryDirectory() as cache:
            for times in firsts, seconds:
                start = time.perf_counter()
                env = os.environ | {"NUMBA_CACHE_DIR": cache}
                subprocess.run(command, env=env, check=True, capture_output=True)
                times.append(time.perf_counter() - start)
    return {"The README's command": {"First run, s": min(firsts), "Later runs, s": min(seconds)}}


def reading():
    rows = {}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "series.csv"
        for n in 100_000, 1_000_000:
            values = pd.DataFrame(
                {"value": series(n)}, pd.date_range("1990", periods=n, freq="min", name="date")
            )
            wide = values.assign(**{f"other {k}": values.value + k for k in range(5)})
            for name, table, dated in (
                ("One column", values, False),
                ("Dates and a column", values, True),
                ("Dates and six columns", wide, True),
            ):
                table.to_csv(path, index=dated)
                plain = partial(pd.read_csv, path, parse_dates=["date"] * dated)
                ratio = best_seconds(partial(hb.read_series, path)) / best_seconds(plain)
                rows.setdefault(name, {})[f"Times pandas.read_csv, {n:,} rows"] = ratio
    return rows


if __name__ == "__main__":
    benchmarks = {
        each.__name__: each
        for each in (real, many, fft, scaling, shifts, startup, compiling, reading)
    }
    for chosen in sys.argv[1:] or benchmarks:
        print(f"{chosen}\n\n{markdown(pd.DataFrame(benchmarks[chosen]()).T, 2)}\n", flush=True)
