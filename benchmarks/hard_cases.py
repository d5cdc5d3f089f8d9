"""The recommended methods on the series of hard_series.py. Each table prints in Markdown.

python benchmarks/hard_cases.py [TABLE ...] [--reps N] [--seed 0] [--only WORD] [--jobs 2]

The table `records` needs the folder of real data that HURSTBREAK_DATA names.
"""

import argparse
import zlib
from functools import partial

import hard_series as hard
import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from tables import markdown

import hurstbreak as hb


def _memory(H, make, rng):
    fit = hb.estimate(make(rng), missing="model")
    low, high = fit.interval()
    return {
        "Bias": fit.H - H,
        "RMSE": (fit.H - H) ** 2,
        "Covers": low <= H <= high,
        "Median width": high - low,
        "Says long": low > 0.5,
        "False shift": bool(fit.shifts),
    }


def _mean(make, is_right, rng):
    analysis = hb.analyze(make(rng))
    return {"Right": is_right(analysis), "Any shift": bool(analysis.as_given.shifts)}


def _tests(names, make, rng):
    found = hb.analyze(make(rng), kind="noise")
    tests = {
        "mean": found.mean_change,
        "spread": found.variance_change,
        "memory": found.memory_change,
        "season": found.season_change,
        "trend": found.trend,
    }
    return {name.capitalize(): tests[name].pvalue < 0.05 for name in names if tests[name]}


def _season(_names, make, rng):
    test = hb.season_change_test(make(rng))
    return {"Season": test.pvalue < 0.05} if test.settings["cycle"] else {}


def _far_tail(pvalue_of, rng):
    """Each rate over its level, so that 1 is exact. The last two levels are extrapolated."""
    pvalue = pvalue_of(rng)
    return {f"{level:g}": (pvalue < level) / level for level in (0.01, 0.001, 0.0001)}


def _trend(rise, make, rng):
    import pymannkendall

    x = make(rng)
    test = hb.trend_test(x)
    low, high = test.interval()
    row = {"trend_test": test.pvalue < 0.05, "Slope covered": low <= rise / (len(x) - 1) <= high}
    if not rise:
        low, high = hb.mean_interval(x).interval()
        row["Mean covered"] = low <= 0 <= high
    if len(x) <= 300:  # these take time and memory as the square of the length
        with np.errstate(invalid="ignore"):
            row["Mann-Kendall"] = pymannkendall.original_test(x).h
            row["Hamed and Rao"] = pymannkendall.hamed_rao_modification_test(x).h
            row["Yue and Wang"] = pymannkendall.yue_wang_modification_test(x).h
    return row


def _record(years, rng):
    found = hb.analyze(hard.shuffled(rng, years))
    low, high = found.as_given.interval()
    return {
        "Covers 1/2": low <= 0.5 <= high,
        "A shift": bool(found.as_given.shifts),
        "Mean test": found.mean_change.pvalue < 0.05,
        "Spread test": found.variance_change.pvalue < 0.05,
        "Memory test": found.memory_change.pvalue < 0.05,
    }


TABLES = {
    "memory": (_memory, lambda: hard.MEMORY),
    "gaps": (_memory, lambda: hard.GAPS),
    "means": (_mean, lambda: hard.MEANS),
    "sizes": (_tests, lambda: hard.NULLS),
    "random-sizes": (_tests, lambda: hard.RANDOM_NULLS),
    "season-sizes": (_season, lambda: hard.SEASONAL_NULLS),
    "far-tails": (_far_tail, lambda: hard.FAR_TAILS),
    "powers": (_tests, lambda: hard.ALTERNATIVES),
    "trends": (_trend, lambda: hard.TRENDS),
    "records": (
        _record,
        lambda: {
            path.split("/")[1]: (hard.whole_years(hard.real_record(path)),) for path in hard.RECORDS
        },
    ),
}


REPS = {
    "far-tails": 30_000,
    "means": 200,
    "records": 200,
    "gaps": 200,
    "random-sizes": 500,
    "sizes": 600,
    "trends": 2000,
}


def summary(name, measure, reps, seed):
    rng = np.random.default_rng([seed, zlib.crc32(name.encode())])
    rows = pd.DataFrame([measure(rng) for _ in range(reps)]).astype(float)
    row = rows.mean()
    if "RMSE" in row:
        row[row.index.str.startswith("RMSE")] **= 0.5
        row["Median width"] = rows["Median width"].median()
    return row


def main(description, tables, usual_reps):
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=", ".join(tables))
    parser.add_argument("--reps", type=int, help="by default, as in the manual")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", action="append", help="rows whose name holds this")
    parser.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args()
    for table in options.tables or tables:
        measure, cases = tables[table][0], tables[table][1]()
        names = [name for name in cases if any(word in name for word in options.only or [""])]
        reps = options.reps or usual_reps.get(table, 400)
        rows = Parallel(options.jobs)(
            delayed(summary)(name, partial(measure, *cases[name]), reps, options.seed)
            for name in names
        )
        print(f"{table}\n\n{markdown(pd.DataFrame(rows, names))}\n", flush=True)


if __name__ == "__main__":
    main(__doc__, TABLES, REPS)
