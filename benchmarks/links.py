"""The simulations behind the named tests and the test of a link. Each prints a table in Markdown.

python benchmarks/links.py [NAME ...] [--share 0.1] [--seed 1]
"""

import argparse
from functools import partial

import numpy as np
import pandas as pd
from tables import markdown

import hurstbreak as hb

LEVEL = 0.05
SHIFT_TESTS = {
    "Pettitt": hb.mean_change.pettitt,
    "SNHT": hb.mean_change.snht,
    "Buishand": hb.mean_change.buishand,
}


def fgn(H):
    return lambda n, rng: hb.simulate.fgn(n, H, rng=rng)


def ar(coefficient):
    unit = np.sqrt(1 - coefficient**2)
    return lambda n, rng: unit * hb.simulate.arfima(n, 0, ar=coefficient, rng=rng)


def under_noise(n, rng):
    return (fgn(0.9)(n, rng) + rng.standard_normal(n)) / np.sqrt(2)


def season(n, amplitude=2):
    return amplitude * np.sin(np.arange(n) * np.pi / 6)


def seasonal_kendall(x):
    return hb.trend.seasonal_kendall(x + season(len(x)), season=12)


def rejections(test, draw, reps):
    """The share rejected, and in brackets that of the textbook form."""
    tests = [test(draw()) for _ in range(reps)]
    ours, textbook = np.mean([(t.pvalue < LEVEL, t.classical_pvalue < LEVEL) for t in tests], 0)
    return f"{ours:.1%} ({textbook:.0%})"


def named_size(reps, rng):
    noises = {f"fGn {H}": fgn(H) for H in (0.5, 0.7, 0.8, 0.9)}
    cases = [(name, noise, n) for name, noise in noises.items() for n in (50, 100, 500)]
    cases += [
        ("fGn 0.9", fgn(0.9), 5000),
        ("ARFIMA, d = 0.4", lambda n, rng: hb.simulate.arfima(n, 0.4, rng=rng), 100),
        ("AR 0.6", ar(0.6), 100),
        ("fGn 0.9 under as much noise", under_noise, 100),
        ("exp(fGn 0.8)", lambda n, rng: np.exp(fgn(0.8)(n, rng)), 100),
    ]
    tests = SHIFT_TESTS | {"Seasonal Kendall": seasonal_kendall}
    return {
        f"{name}, n = {n:,}": {
            title: rejections(test, partial(noise, n, rng), reps(2000))
            for title, test in tests.items()
        }
        for name, noise, n in cases
    }


def named_power(reps, rng):
    """Of a shift half way, or for the seasonal test a rise of twice that over the record."""

    def shifted(noise, n, size):
        return noise(n, rng) + size * (np.arange(n) >= n // 2)

    def rising(noise, n, size):
        return noise(n, rng) + np.linspace(0, 2 * size, n)

    cases = [("fGn 0.5", fgn(0.5), 50, 1.5), ("fGn 0.5", fgn(0.5), 100, 1)]
    cases += [("fGn 0.7", fgn(0.7), 100, 1.5), ("fGn 0.7", fgn(0.7), 500, 1)]
    cases += [("AR 0.6", ar(0.6), 500, 1)]
    return {
        f"{name}, n = {n}, size {size}": {
            title: rejections(test, partial(shifted, noise, n, size), reps(500))
            for title, test in SHIFT_TESTS.items()
        }
        | {
            "Seasonal Kendall": rejections(
                seasonal_kendall, partial(rising, noise, n, size), reps(500)
            )
        }
        for name, noise, n, size in cases
    }


STUDIES = {study.__name__: study for study in (named_size, named_power)}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(STUDIES))
    parser.add_argument("--share", type=float, default=1.0, help="of the full replications")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    for name in options.names or STUDIES:
        rows = STUDIES[name](
            lambda full: max(round(full * options.share), 2), np.random.default_rng(options.seed)
        )
        print(f"{name}\n\n{markdown(pd.DataFrame(rows).T, 2)}\n", flush=True)


if __name__ == "__main__":
    main()
