"""Measure a constant of joint/priors.py on the tuning draw, beside half and twice its value.

python scripts/tune_priors.py NAME [NAME ...] [--reps 100] [--longest 10000] [--factors 0.5 1 2]

NAME is a constant, or an entry of one: SURE_OF_A_SHIFT, TERM_ODDS.step, LEVEL_ODDS.0 or
FAMILIES.fGn.1. Each value is tried in a process of its own, on the same series.
"""

import argparse
import importlib.util
import multiprocessing
import sys
from pathlib import Path

import numpy as np
import pandas as pd

SEED = 1


def scaled(value, path, factor):
    if path and isinstance(value, dict):
        return value | {path[0]: scaled(value[path[0]], path[1:], factor)}
    if isinstance(value, dict):
        return {key: scaled(each, path, factor) for key, each in value.items()}
    if isinstance(value, tuple):
        return tuple(
            scaled(each, path[1:], factor) if not path or i == int(path[0]) else each
            for i, each in enumerate(value)
        )
    return type(value)(value * factor)


def install_priors(name, factor):
    """Before hurstbreak is imported, since its tables are built from them."""
    package = Path(importlib.util.find_spec("hurstbreak").origin).parent
    path = package / "joint" / "priors.py"
    spec = importlib.util.spec_from_file_location("hurstbreak.joint.priors", path)
    priors = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(priors)
    constant, *entry = name.split(".")
    setattr(priors, constant, scaled(getattr(priors, constant), entry, factor))
    priors.FAMILY_WEIGHTS = {family: weight for family, (weight, _) in priors.FAMILIES.items()}


def measure(name, factor, reps, longest):
    install_priors(name, factor)
    import hurstbreak as hb

    row = {}
    for title, study in ("ordinary", hb.study.ordinary), ("moving", hb.study.moving_levels):
        shifts = []

        def estimator(x, shifts=shifts):
            fit = hb.estimate(x)
            shifts.append(bool(fit.shifts))
            return fit

        table = study(estimator, reps=reps, longest=longest, seed=SEED)
        figures = table.loc["All", ["rmse", "coverage", "width", "false_long", "true_long"]]
        extra = {"lowest coverage": table.coverage.min(), "any shift": np.mean(shifts)}
        row |= {(title, key): value for key, value in (figures.to_dict() | extra).items()}
    return row


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="+", metavar="NAME")
    parser.add_argument("--reps", type=int, default=100)
    parser.add_argument("--longest", type=int, default=10_000)
    parser.add_argument("--factors", type=float, nargs="+", default=[0.5, 1, 2])
    parser.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args()
    for name in options.names:
        tasks = [(name, factor, options.reps, options.longest) for factor in options.factors]
        with multiprocessing.get_context("spawn").Pool(options.jobs, maxtasksperchild=1) as pool:
            rows = pool.starmap(measure, tasks, chunksize=1)
        table = pd.DataFrame(rows, [f"times {factor:g}" for factor in options.factors])
        print(f"{name}\n{table.T.round(3)}\n", flush=True)


if __name__ == "__main__":
    main()
