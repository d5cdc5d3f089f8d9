"""The simulations behind docs/accuracy.md. Each prints its table in Markdown.

python benchmarks/accuracy.py [NAME ...] [--share 0.1] [--jobs 2]
"""

import argparse
from functools import partial

import numpy as np
import pandas as pd
from tables import markdown

import hurstbreak as hb
from hurstbreak.study import Design, Scenario, grid, known_d

ESTIMATORS = {name: getattr(hb.estimators, name) for name in hb.estimators.__all__}
SHIFT_TESTS = {name: getattr(hb.mean_change, name) for name in hb.mean_change.__all__}
THREE_SHIFTS = Scenario(shift=2, shift_at=(0.25, 0.5, 0.75))


def by_case(run, cases, methods, reps):
    """Values by case, method and measure."""
    tables = {case: run(Design(scenario, methods), reps) for case, scenario in cases.items()}
    table = pd.concat(tables, names=["case"]).reset_index()
    return table.pivot_table("value", "case", ["method", "measure"], sort=False)


def estimators(run):
    calibrated = {
        f"{n} calibrated": partial(hb.calibrated, estimator=f) for n, f in ESTIMATORS.items()
    }
    table = run(Design(grid(H=[0.35, 0.5, 0.8], n=600), ESTIMATORS | calibrated), 500)
    values = table.pivot_table("value", "method", ["measure", "H"], sort=False)
    raw, fixed = (
        values.loc[list(ESTIMATORS)],
        values.loc[list(calibrated)].set_axis(list(ESTIMATORS)),
    )
    yield pd.DataFrame(
        {
            "Largest bias": raw["bias"].abs().max(axis=1),
            "Largest RMSE": raw["rmse"].max(axis=1),
            "Calibrated: largest bias": fixed["bias"].abs().max(axis=1),
            "Calibrated: largest RMSE": fixed["rmse"].max(axis=1),
            "Calibrated: lowest coverage": fixed["coverage"].min(axis=1),
        }
    )


def _arfima_covers(x):
    fit = hb.arfima.fit(x[:-10], p=1, q=0)
    (low, high), (below, above) = fit.interval(), fit.forecast(10).interval()
    inside = (below.to_numpy() <= x[-10:]) & (x[-10:] <= above.to_numpy())
    return {
        "d": low <= 0.8 <= high,
        "AR coefficient": abs(fit.ar[0] - 0.4) <= 1.96 * fit.ar_stderr[0],
        "1 step ahead": inside[0],
        "10 steps ahead": inside[9],
    }


def arfima(run):
    cases = {f"n = {n}": Scenario(process="arfima", H=0.8, ar=0.4, n=n + 10) for n in (500, 1000)}
    yield by_case(run, cases, {"fit": _arfima_covers}, 500)["fit"]


def ordinary(run):
    yield hb.study.ordinary(reps=round(500 * run.share), seed=3, jobs=run.jobs)


def moving_levels(run):
    yield hb.study.moving_levels(reps=round(200 * run.share), seed=3, jobs=run.jobs)


def calibration(run):
    yield hb.study.calibration(reps=round(2000 * run.share), seed=3, jobs=run.jobs)


def published_shifts(run):
    paper = hb.study.paper("rooch")
    best = {}
    for (scenario, _, _), figure in paper.published.items():
        best[scenario] = min(figure.value, best.get(scenario, np.inf))
    table = run(Design(best, [hb.estimate]), 500)
    rmse, coverage = (table[table.measure == m].value.to_numpy() for m in ("rmse", "coverage"))
    rows = pd.DataFrame({"ratio": rmse / list(best.values()), "coverage": coverage})
    rows["table"] = [f"Table {paper.published[s, 'lw', 'rmse'].table}" for s in best]
    yield pd.DataFrame(
        {
            name: {
                "Scenarios": len(part),
                "RMSE ratio: geometric mean": np.exp(np.log(part.ratio).mean()),
                "Largest ratio": part.ratio.max(),
                "Lowest coverage": part.coverage.min(),
            }
            for name, part in [
                *rows.groupby("table"),
                ("Tables 1 to 4", rows[rows.table.str.len() == 7]),
            ]
        }
    ).T


def _finds(true, x):
    found = [shift.location for shift in hb.estimate(x).shifts]
    return {"right": len(found) == len(true) and np.allclose(found, true, rtol=0, atol=15)}


def found_shifts(run):
    cases = {f"No shift, fGn, H = {H}": Scenario(H=H) for H in (0.5, 0.7, 0.9)}
    cases["No shift, ARFIMA(1, 0.2, 0), coefficient 0.5"] = Scenario(process="arfima", ar=0.5)
    cases["Three shifts of 2, fGn, H = 0.7"] = THREE_SHIFTS
    each = ({case: s} for case, s in cases.items())
    tables = [
        by_case(run, c, {"f": partial(_finds, next(iter(c.values())).mean_changes)}, 1000)
        for c in each
    ]
    yield pd.concat(tables)["f"].set_axis(["Exactly the true shifts"], axis=1)


def stress(run):
    shifted = partial(Scenario, shift=2)
    cases = {f"H = {H}, shift of 2": shifted(H=H) for H in (0.2, 0.5, 0.95)}
    cases |= {f"n = {n:,}, shift of 2": shifted(n=n) for n in (100, 10_000)}
    cases |= {f"{m} marginal, shift of 2": shifted(marginal=m) for m in ("lognormal", "counts")}
    cases |= {
        "Trend of 2 and shift of -2": Scenario(trend=2, shift=-2),
        "Shifts of 2, -3, 1.5, -2": Scenario(shift=(2, -3, 1.5, -2)),
        "ARFIMA with AR 0.5, shift of 3": Scenario(process="arfima", ar=0.5, shift=3),
    }
    methods = [hb.estimate, hb.estimators.local_whittle, hb.robust.modified_local_whittle]
    values = pd.concat([by_case(run, {c: s}, methods, 300) for c, s in cases.items()])
    yield values["estimate"][["bias", "rmse", "coverage"]].assign(
        **{f"rmse of {m.__name__}": values[m.__name__]["rmse"] for m in methods[1:]}
    )


def known_memory(run):
    scenarios = grid(process="arfima", H=[0.15, 0.35, 0.55, 0.75, 0.95], n=[180, 700])
    methods = {name: known_d(test) for name, test in SHIFT_TESTS.items()}
    table = run(Design(scenarios, methods, measures=["size"]), 4000)
    yield table.groupby("method", sort=False).value.agg(["min", "max"]).add_suffix(" size")


def mean_tests(run):
    methods = {"mean_change_test": hb.mean_change_test} | SHIFT_TESTS
    review = {"process": "arfima", "H": [0.3, 0.5, 0.7, 0.9], "ar": [0, 0.5], "shift_unit": "sd"}
    table = run(Design(grid(**review, n=[250, 500, 1000], shift=[0, 1]), methods), 500)
    odd = run(Design(grid(**review, n=500, marginal=["lognormal", "counts"]), methods), 300)

    def each(rows, measure):
        return rows[rows.measure == measure].groupby("method", sort=False).value

    yield pd.DataFrame(
        {
            "Largest size": each(table, "size").max(),
            "Mean power": each(table, "power").mean(),
            "Largest size, skewed": each(odd[odd.marginal == "lognormal"], "size").max(),
            "Largest size, counts": each(odd[odd.marginal == "counts"], "size").max(),
        }
    )


def memory_tests(run):
    names = ("score", "split_whittle", "block_cusum", "averaged_periodogram")
    methods = [hb.memory_change_test, *(getattr(hb.memory_change, name) for name in names)]
    nuisances = {
        "nothing": {},
        "a mean shift of 2": {"shift": 2},
        "a doubled spread": {"scale_after": 2},
        "AR 0.5": {"process": "arfima", "ar": 0.5},
        "Student-t(3) marginal": {"marginal": "student"},
    }
    rows = {}
    for name, nuisance in nuisances.items():
        table = run(Design(grid(H=[0.55, 0.7, 0.9], **nuisance), methods, measures=["size"]), 400)
        rows[f"Size under {name}"] = table.groupby("method", sort=False).value.max()
    for H, at in (0.85, 0.5), (0.75, 0.5), (0.85, 0.25):
        table = run(Design(Scenario(H=0.6, H_after=H, change_at=at), methods), 400)
        values = table.pivot_table("value", "method", "measure", sort=False)
        rows[f"Power, 0.6 to {H} at {at}"] = values["power"]
        rows["Median location error, first change"] = rows.get(
            "Median location error, first change", values["location_error"]
        )
    yield pd.DataFrame(rows).T


def _recovers(x):
    found = hb.memory_change.segment(x)
    two = len(found.locations) == 2
    placed = two and np.allclose(found.locations, [2000, 4000], rtol=0, atol=200)
    return {
        "No change": not found.locations,
        "Two changes": two,
        "Each within 200, and each H within 0.1": placed
        and np.allclose(found.H, [0.6, 0.9, 0.6], rtol=0, atol=0.1),
    }


def segments(run):
    cases = {
        "H = 0.6, 0.9, 0.6": Scenario(H=0.6, H_after=(0.9, 0.6), n=6000),
        "H = 0.75 throughout": Scenario(H=0.75, n=6000),
    }
    yield by_case(run, cases, {"segment": _recovers}, 200)["segment"]


STUDIES = {
    study.__name__.replace("_", "-"): study
    for study in (
        ordinary,
        moving_levels,
        calibration,
        published_shifts,
        found_shifts,
        stress,
        estimators,
        arfima,
        mean_tests,
        known_memory,
        memory_tests,
        segments,
    )
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(STUDIES))
    parser.add_argument("--share", type=float, default=1.0, help="of the full replications")
    parser.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args()

    def run(design, reps):
        result = hb.study.run(design, reps=max(round(reps * options.share), 2), jobs=options.jobs)
        for note in result.notes:
            print(note)
        return result.table

    run.share, run.jobs = options.share, options.jobs
    for name in options.names or STUDIES:
        for table in STUDIES[name](run):
            print(f"{name}\n\n{markdown(table)}\n", flush=True)


if __name__ == "__main__":
    main()
