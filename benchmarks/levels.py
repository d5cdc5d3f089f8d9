"""The joint fit on the series of level_series.py. Each table prints in Markdown.

python benchmarks/levels.py [TABLE ...] [--reps N] [--seed 0] [--only WORD] [--jobs 2]

The table `signals` needs ruptures, and `documented` the folder that HURSTBREAK_DATA names.
"""

import os
from pathlib import Path

import level_series as cases
import numpy as np
import pandas as pd
from hard_cases import main
from hard_series import dated

import hurstbreak as hb


def _moving(H, make, rng):
    from pyelw import LWLFC

    fit = hb.estimate(x := make(rng))
    low, high = fit.interval()
    return {
        "RMSE": (fit.H - H) ** 2,
        "RMSE of LWLFC": (LWLFC().fit(x).d_hat_ + 0.5 - H) ** 2,
        "Covers": low <= H <= high,
        "Median width": high - low,
        "Says long": low > 0.5,
    }


def _signal(deviation, ends, levels, rng):
    import ruptures

    mean = np.repeat(levels, np.diff(ends, prepend=0))
    x = mean + deviation * rng.standard_normal(len(mean))
    penalty = 2 * deviation**2 * np.log(len(x))
    cuts = ruptures.KernelCPD("linear", min_size=3).fit(x).predict(pen=penalty)
    pelt = np.concatenate([np.full(len(part), part.mean()) for part in np.split(x, cuts[:-1])])
    return {
        "Squared error": 100 * np.mean((hb.estimate(x).mean - mean) ** 2) / deviation**2,
        "PELT's": 100 * np.mean((pelt - mean) ** 2) / deviation**2,
    }


def _account(make, is_right, rng):
    return {"Right": is_right(hb.estimate(make(rng)))}


def _one_shift(n, H, size, rng):
    at = rng.integers(n // 5, 4 * n // 5)
    shifts = hb.estimate(cases.fgn(rng, n, H) + cases.steps(n, [at], size)).shifts
    if not shifts:
        return {"Reported": False}
    shift = min(shifts, key=lambda each: abs(each.location - at))
    (first, last), (low, high) = shift.interval(), shift.size_interval()
    return {
        "Reported": True,
        "Date covered": first <= at <= last,
        "Size covered": low <= size <= high,
    }


def _regressor(effect, make, rng):
    y, x = make(rng)
    fit = hb.estimate(dated(y, "MS"), exog=x, missing="model")
    (low, high), (below, above) = fit.effects[0].interval(), fit.interval()
    return {
        "Effect covered": low <= effect <= high,
        "Mean H": fit.H,
        "H covered": below <= 0.7 <= above,
    }


def _documented_steps():
    folder = Path(os.environ["HURSTBREAK_DATA"]) / "documented"
    facts = pd.read_csv(folder / "facts.csv", index_col="name").dropna(subset="mean_breaks")
    return {
        f"{name}, {year}": (folder / f"{name}.csv", year, row.tolerance_years)
        for name, row in facts.iterrows()
        for year in row.mean_breaks.split(";")
    }


def _documented(path, year, tolerance, _rng):
    fit = hb.estimate(hb.read_series(path), missing="model")
    if year == "none":
        return {"Reported": bool(fit.shifts)}
    times = fit.series.index
    if isinstance(times, pd.DatetimeIndex):
        times = times.year + (times.month - 1) / 12
    near = np.abs(times - float(year)) <= tolerance
    reported = any(near[shift.location] for shift in fit.shifts)
    return {"Reported": reported, "Probability": min(fit.shift_probability[near].sum(), 1)}


TABLES = {
    "moving": (_moving, lambda: cases.MOVING),
    "signals": (_signal, lambda: cases.SIGNALS),
    "accounts": (_account, lambda: cases.ACCOUNTS),
    "one-shift": (_one_shift, lambda: cases.ONE_SHIFT),
    "regressors": (_regressor, lambda: cases.REGRESSORS),
    "documented": (_documented, _documented_steps),
}

if __name__ == "__main__":
    main(__doc__, TABLES, {"documented": 1, "signals": 100, "moving": 200, "accounts": 200})
