"""The simulations behind the named tests and the test of a link. Each prints a table in Markdown.

python benchmarks/links.py [NAME ...] [--share 0.1] [--seed 1]
"""

import argparse
from functools import partial

import numpy as np
import pandas as pd
from scipy import linalg, stats
from tables import markdown

import hurstbreak as hb
from hurstbreak.models.covariance import fgn_covariance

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


def walk(n, rng):
    return rng.standard_normal(n).cumsum()


def with_mean(noise, mean):
    return lambda n, rng: noise(n, rng) + mean(n)


def monthly(draw):
    return lambda n, rng: pd.Series(draw(n, rng), pd.date_range("1950", periods=n, freq="MS"))


def rise(size, power=1):
    return lambda n: size * np.linspace(0, 1, n) ** power


INDEPENDENT = {
    "White noise": fgn(0.5),
    "fGn 0.8": fgn(0.8),
    "fGn 0.95": fgn(0.95),
    "Walks": walk,
    "fGn 0.9 under as much noise": under_noise,
    "fGn 0.7, a shared season of ±2": monthly(with_mean(fgn(0.7), season)),
    "The same without dates": with_mean(fgn(0.7), season),
    "A season of ±0.7, without dates": with_mean(fgn(0.7), partial(season, amplitude=0.7)),
    "Monthly flows, exp(season + fGn 0.7 / 2)": monthly(
        lambda n, rng: np.exp(season(n, 1) + fgn(0.7)(n, rng) / 2)
    ),
    "fGn 0.7, both spreads trebling half way": lambda n, rng: (
        fgn(0.7)(n, rng) * np.where(np.arange(n) < n / 2, 1, 3)
    ),
    "White noise, both rising by 1.5": with_mean(fgn(0.5), rise(1.5)),
    "fGn 0.7, both rising by 3": with_mean(fgn(0.7), rise(3)),
    "fGn 0.7, both rising by 6 t³": with_mean(fgn(0.7), rise(6, 3)),
}


def link_size(reps, rng):
    def rejected(draw, n):
        return rejections(
            lambda pair: hb.correlation_test(*pair),
            lambda: (draw(n, rng), draw(n, rng)),
            reps(600 if n == 50 else 300),
        )

    return {
        kind: {f"n = {n}": rejected(draw, n) for n in (50, 360)}
        for kind, draw in INDEPENDENT.items()
    }


def linked_pairs(reps, rng):
    """Of x's H, the noise's, n and r."""
    for H, H_noise, n, r in [
        (0.5, 0.5, 50, 0.35),
        (0.9, 0.9, 50, 0.35),
        (0.9, 0.5, 50, 0.45),
        (0.5, 0.9, 50, 0.25),
        (0.7, 0.7, 100, 0.25),
        (0.9, 0.5, 100, 0.3),
        (0.9, 0.9, 500, 0.12),
        (0.9, 0.5, 500, 0.15),
    ]:
        x, noise = (hb.simulate.fgn(n, each, size=reps(1000), rng=rng) for each in (H, H_noise))
        yield (
            f"H {H} and {H_noise}, n = {n}, r = {r}",
            x,
            r * x + np.sqrt(1 - r * r) * noise,
            H_noise,
        )


def told_the_noise(x, y, H):
    """The p-values of generalised least squares with the true correlations."""
    n = x.shape[1]
    root = linalg.cholesky(linalg.toeplitz(fgn_covariance(n, H)), lower=True)
    level, x, y = (
        linalg.solve_triangular(root, each.T, lower=True).T for each in (np.ones(n), x, y)
    )
    x, y = (each - np.outer(each @ level, level) / (level @ level) for each in (x, y))
    r = np.vecdot(x, y) / np.sqrt(np.vecdot(x, x) * np.vecdot(y, y))
    return 2 * stats.t.sf(np.abs(r) * np.sqrt((n - 2) / (1 - r * r)), n - 2)


def link_power(reps, rng):
    rows = {}
    for case, x, y, H in linked_pairs(reps, rng):
        ours = np.mean(hb.correlation_test(x, y).pvalue < LEVEL)
        best = np.mean(told_the_noise(x, y, H) < LEVEL)
        rows[case] = {
            "Power": f"{ours:.0%}",
            "Told the noise": f"{best:.0%}",
            "Ratio": f"{ours / best:.2f}",
        }
    return rows


def link_coverage(reps, rng):
    """Of pairs with one kind of noise, whose r is the same at every scale."""
    rows = {}
    for name, noise, n, r in [
        ("White noise", fgn(0.5), 50, 0.5),
        ("fGn 0.7", fgn(0.7), 200, 0.9),
        ("fGn 0.9", fgn(0.9), 200, 0.5),
        ("Walks", walk, 200, 0.5),
    ]:
        x, u = np.array([[noise(n, rng) for _ in range(reps(300))] for _ in range(2)])
        tests = hb.correlation_test(x, r * x + np.sqrt(1 - r * r) * u)
        bands = pd.concat(test.by_scale for test in tests)
        ends = {
            "r": np.array([test.interval() for test in tests]).T,
            "Short-run slope": np.array([test.slope_interval() for test in tests]).T,
            "r by scale": (bands["r_low"], bands["r_high"]),
            "Slope by scale": (bands["slope_low"], bands["slope_high"]),
        }
        rows[f"{name}, n = {n}, r = {r}"] = {
            title: f"{np.mean((low <= r) & (r <= high)):.1%}" for title, (low, high) in ends.items()
        }
    return rows


STUDIES = {
    study.__name__: study
    for study in (named_size, named_power, link_size, link_power, link_coverage)
}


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
