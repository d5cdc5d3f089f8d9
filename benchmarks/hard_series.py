"""Series on which simpler methods go wrong. Each takes a NumPy Generator."""

import os
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import signal, stats
from scipy.special import expit, ndtr

import hurstbreak as hb
from hurstbreak.joint import Prior, Record, scan_for_shift
from hurstbreak.memory_change import scan as memory
from hurstbreak.nulls.one_shift import null_of
from hurstbreak.study.ordinary_series import KINDS, log_uniform
from hurstbreak.study.ordinary_series import autoregression as ar


def fgn(rng, n, H):
    return hb.simulate.fgn(n, H, rng=rng)


def arfima(rng, n, d, **terms):
    return hb.simulate.arfima(n, d, rng=rng, **terms)


def time(n):
    return np.linspace(0, 1, n)


def wave(n, period):
    return np.sin(2 * np.pi * np.arange(n) / period)


def returns(rng, n):
    return np.exp(0.35 * arfima(rng, n, 0.4)) * rng.standard_normal(n)


def low_passed(rng, n, H):
    return signal.lfilter(*signal.butter(4, 0.2), fgn(rng, n + 200, H))[200:]


def spiked(rng, n, H):
    return fgn(rng, n, H) + (rng.random(n) < 0.02) * rng.choice([-10, 10], n)


def ectopic(rng, n, H):
    x, at = fgn(rng, n, H), rng.choice(n - 1, 20, replace=False)
    x[at] -= 10
    x[at + 1] += 10
    return x


def plus(x, *runs):
    for start, stop, size in runs:
        x[start:stop] += size
    return x


def spread(x, factor):
    return x * np.where(time(len(x)) < 0.5, 1, factor)


def dated(x, freq="D"):
    return pd.Series(x, pd.date_range("1920-01-01", periods=len(x), freq=freq))


def scattered(rng, x, share):
    return np.where(rng.random(len(x)) < share, np.nan, x)


def holed(rng, x):
    start = rng.integers(len(x) // 10, 7 * len(x) // 10)
    x[start : start + len(x) // 5] = np.nan
    return x


def rain(rng, n):
    return dated(np.maximum(rng.standard_normal(n) + 0.6 * wave(n, 365.25) - 0.6, 0))


def strong(rng, n):
    x = arfima(rng, n, 0.4, ar=0.5)
    return (x - x.mean()) / x.std()


def counts(rng, rates):
    return rng.poisson(rates).astype(float)


def clustered(rng, n):
    """Its log spread is an AR of 0.98, with innovations of sd 0.1."""
    return np.exp(0.1 / np.sqrt(1 - 0.98**2) * ar(rng, n, 0.98)) * rng.standard_normal(n)


def price(rng, n, drift):
    returns = drift + 0.008 * clustered(rng, n)
    return pd.Series(100 * np.exp(returns.cumsum()), name="Close")


def vanishing(rng):
    cycle = np.exp(1.2 * np.cos(2 * np.pi * np.arange(744) / 12))
    cycle[624:] = cycle.mean()
    return dated(cycle * np.exp(0.3 * rng.standard_normal(744)), "MS")


def output(rng):
    return np.exp(np.cumsum(0.045 + 0.15 * rng.standard_normal(200)))


MEMORY = {
    "AR 0.2, n = 500": (0.5, lambda r: ar(r, 500, 0.2)),
    "AR 0.5, n = 150": (0.5, lambda r: ar(r, 150, 0.5)),
    "AR 0.95, n = 500": (0.5, lambda r: ar(r, 500, 0.95)),
    "AR 0.9 plus noise, n = 2,000": (0.5, lambda r: ar(r, 2000, 0.9) + r.standard_normal(2000)),
    "AR 0.99 plus AR 0.6, n = 20,000": (0.5, lambda r: ar(r, 20_000, 0.99) + ar(r, 20_000, 0.6)),
    "ARFIMA(1, 0.2, 0), AR 0.3": (0.7, lambda r: arfima(r, 1000, 0.2, ar=0.3)),
    "fGn 0.9 plus noise, n = 10,000": (
        0.9,
        lambda r: fgn(r, 10_000, 0.9) + r.standard_normal(10_000),
    ),
    "Log squared returns, n = 4,000": (0.9, lambda r: np.log(returns(r, 4000) ** 2)),
    "fGn 0.7, low-passed, n = 4,000": (0.7, lambda r: low_passed(r, 4000, 0.7)),
    "fGn 0.7, period 12, n = 1,200": (0.7, lambda r: fgn(r, 1200, 0.7) + 2 * wave(1200, 12)),
    "fGn 0.7, period 365.25, n = 7,300": (
        0.7,
        lambda r: fgn(r, 7300, 0.7) + 3 * wave(7300, 365.25),
    ),
    "fGn 0.8, 2% spikes, n = 4,000": (0.8, lambda r: spiked(r, 4000, 0.8)),
    "fGn 0.9, ectopic beats, n = 2,000": (0.9, lambda r: ectopic(r, 2000, 0.9)),
    "fBm 0.1, n = 2,000": (1.1, lambda r: fgn(r, 2000, 0.1).cumsum()),
    "White noise": (0.5, lambda r: r.standard_normal(1000)),
    "fGn 0.7": (0.7, lambda r: fgn(r, 1000, 0.7)),
}

GAPS = {
    f"fGn {H}, {name}": (H, lambda r, H=H, make=make: make(r, fgn(r, 2000, H)))
    for name, make in (("35% missing", lambda r, x: scattered(r, x, 0.35)), ("a hole", holed))
    for H in (0.3, 0.6, 0.9)
}


def _covers(fit, H):
    return fit.interval()[0] <= H <= fit.interval()[1]


def _smooth(analysis):
    return analysis.as_given.trend_shape != "flat" and not analysis.as_given.shifts


def _one_shift(analysis, at, size):
    shifts = analysis.as_given.shifts
    near = len(shifts) == 1 and abs(shifts[0].location - at) <= 15
    return near and abs(shifts[0].size / size - 1) < 0.3


def _pulses(analysis, *sizes):
    fit = analysis.as_given
    found = [pulse.size for pulse in fit.pulses]
    alone = len(found) == len(sizes) and not fit.shifts
    return alone and np.allclose(found, sizes, rtol=0.3)


def _on(H, mean, n=2000):
    return lambda r: fgn(r, n, H) + mean(time(n))


MEANS = {
    "Plus 10 t²": (_on(0.6, lambda t: 10 * t**2), _smooth),
    "A rise of 8 over the last 30%": (
        _on(0.6, lambda t: np.maximum(t - 0.7, 0) / 0.3 * 8),
        _smooth,
    ),
    "Plus 6 √t": (_on(0.6, lambda t: 6 * np.sqrt(t)), _smooth),
    "Plus 10 t⁵": (_on(0.7, lambda t: 10 * t**5), _smooth),
    "A hump of 4": (_on(0.7, lambda t: 4 * np.sin(np.pi * t)), _smooth),
    "A narrow hump of 5": (_on(0.6, lambda t: 5 * np.exp(-(((t - 0.4) / 0.1) ** 2))), _smooth),
    "A sigmoid of 5": (_on(0.7, lambda t: 5 * expit((t - 0.55) / 0.04)), _smooth),
    "A step of 3 on 10 t²": (
        _on(0.6, lambda t: 10 * t**2 + 3 * (t >= 0.4)),
        lambda a: _one_shift(a, 800, 3),
    ),
    "Plus 6 on the last 20 values": (
        lambda r: plus(fgn(r, 2000, 0.7), (1980, 2000, 6)),
        lambda a: _one_shift(a, 1980, 6) and a.memory_change.pvalue >= 0.05,
    ),
    "Plus 8 on 40 values": (
        lambda r: plus(fgn(r, 2000, 0.7), (980, 1020, 8)),
        lambda a: _pulses(a, 8),
    ),
    "Plus 6 on two runs of 10, n = 1,000": (
        lambda r: plus(fgn(r, 1000, 0.6), (300, 310, 6), (700, 710, 6)),
        lambda a: _pulses(a, 6, 6) and _covers(a.as_given, 0.6),
    ),
    "A shift in the last 0.5% of 41,999": (
        lambda r: plus(fgn(r, 41_999, 0.7), (41_800, 41_999, 3)),
        lambda a: _one_shift(a, 41_800, 3),
    ),
    "Plus 15 t, 151 of 1,200 months absent": (
        lambda r: dated(fgn(r, 1200, 0.6) + 15 * time(1200), "MS").iloc[np.r_[:400, 551:1200]],
        _smooth,
    ),
    "fGn 0.8, 30% of 4,000 missing": (
        lambda r: scattered(r, fgn(r, 4000, 0.8), 0.3),
        lambda a: _covers(a.as_given, 0.8) and not a.shifts,
    ),
    "Plus 2 t, n = 100": (_on(0.7, lambda t: 2 * t, 100), _smooth),
    "Rain on 7,300 days": (
        lambda r: rain(r, 7300),
        lambda a: _covers(a.as_given, 0.5) and "stuck" not in " ".join(a.notes),
    ),
}


def _seasonal(make, freq="MS", period=12):
    return lambda r: dated((x := make(r)) + 2 * x.std() * wave(len(x), period), freq)


ALL_TESTS = "mean", "spread", "memory"
SEASON, WITH_SEASON = ("season",), (*ALL_TESTS, "season")
NULLS = {
    "fGn 0.1": (ALL_TESTS, lambda r: fgn(r, 1000, 0.1)),
    "fGn 0.2": (ALL_TESTS, lambda r: fgn(r, 1000, 0.2)),
    "fGn 0.3": (ALL_TESTS, lambda r: fgn(r, 1000, 0.3)),
    "fGn 0.7": (ALL_TESTS, lambda r: fgn(r, 1000, 0.7)),
    "fGn 0.95": (ALL_TESTS, lambda r: fgn(r, 1000, 0.95)),
    "ARFIMA(1, 0.4, 0), AR 0.5": (ALL_TESTS, lambda r: arfima(r, 1000, 0.4, ar=0.5)),
    "AR 0.98": (ALL_TESTS, lambda r: ar(r, 1000, 0.98)),
    "fGn 0.7, low-passed": (ALL_TESTS, lambda r: low_passed(r, 1000, 0.7)),
    "Log squared returns": (ALL_TESTS, lambda r: np.log(returns(r, 1000) ** 2)),
    "Returns with clustered volatility": (ALL_TESTS, lambda r: returns(r, 1000)),
    "Rain on a quarter of the days": (
        ALL_TESTS,
        lambda r: (r.random(1000) < 0.25) * r.gamma(0.7, 8, 1000),
    ),
    "fGn 0.9, spread times 4": (("mean", "memory"), lambda r: spread(fgn(r, 1000, 0.9), 4)),
    "fGn 0.9, spread times 10": (("mean", "memory"), lambda r: spread(fgn(r, 1000, 0.9), 10)),
    "fGn 0.7, spread times 5": (("mean", "memory"), lambda r: spread(fgn(r, 1000, 0.7), 5)),
    "fGn 0.7, a shift of 3": (
        ("spread", "memory"),
        lambda r: plus(fgn(r, 1000, 0.7), (400, 1000, 3)),
    ),
    "fGn 0.7, a pulse of 6": (ALL_TESTS, lambda r: plus(fgn(r, 1000, 0.7), (300, 320, 6))),
    "ARFIMA(1, 0.4, 0), lognormal, n = 500": (ALL_TESTS, lambda r: np.exp(strong(r, 500))),
    "ARFIMA(1, 0.4, 0), counts, n = 500": (
        ALL_TESTS,
        lambda r: stats.poisson.ppf(ndtr(strong(r, 500)), 1),
    ),
    "Counts at a rate of 0.02": (ALL_TESTS, lambda r: counts(r, np.full(1000, 0.02))),
    "Counts at a rate of 0.01, n = 5,000": (ALL_TESTS, lambda r: counts(r, np.full(5000, 0.01))),
    "White noise, n = 100": (ALL_TESTS, lambda r: r.standard_normal(100)),
}


def _drawn(make):
    """With a length of its own each time."""
    return lambda r: make(r, round(log_uniform(r, 200, 5000)))


def _any_fgn(rng, n):
    return fgn(rng, n, rng.uniform(0.1, 0.95))


def _any_spread(rng, n):
    factor = log_uniform(rng, 2, 10) ** rng.choice([-1, 1])
    fading, jumping = factor ** time(n), np.where(time(n) < rng.uniform(0.2, 0.8), 1, factor)
    return _any_fgn(rng, n) * (fading if rng.random() < 0.5 else jumping)


def _any_pulse(rng, n):
    start = rng.integers(n // 10, 9 * n // 10)
    run = start, start + rng.integers(3, n // 30), rng.uniform(3, 10) * rng.choice([-1, 1])
    return plus(_any_fgn(rng, n), run)


def _any_clustering(rng, n):
    sizes = fgn(rng, n, rng.uniform(0.7, 0.9)) if rng.random() < 0.5 else ar(rng, n, 1 - 50 / n)
    return _any_fgn(rng, n) * np.exp(rng.uniform(0.2, 0.6) * sizes)


RANDOM_NULLS = {
    "fGn, H from 0.1 to 0.95": (ALL_TESTS, _drawn(_any_fgn)),
    "AR near 1": (ALL_TESTS, _drawn(lambda r, n: ar(r, n, 1 - log_uniform(r, 10, 50) / n))),
    "Clustered volatility": (ALL_TESTS, _drawn(_any_clustering)),
    "A fading or jumping spread": (("mean", "memory"), _drawn(_any_spread)),
    "With a pulse": (ALL_TESTS, _drawn(_any_pulse)),
    **{
        kind: (ALL_TESTS, _drawn(lambda r, n, make=make: make(r, n).x))
        for kind, make in list(KINDS.items())[1:]
    },
}


RANDOM_NULLS["With cycles"] = WITH_SEASON, RANDOM_NULLS["With cycles"][1]
SEASONAL_NULLS = {
    **{name: (SEASON, _seasonal(make)) for name, (_, make) in (NULLS | RANDOM_NULLS).items()},
    "Ten years of months": (SEASON, _seasonal(lambda r: fgn(r, 120, 0.7))),
    "Six years of days": (SEASON, _seasonal(lambda r: fgn(r, 2200, 0.8), "D", 365.25)),
    "A season in the spread too": (
        SEASON,
        _seasonal(lambda r: fgn(r, 600, 0.7) * np.exp(wave(600, 12))),
    ),
    "A multiplicative season on fGn 0.9": (
        SEASON,
        lambda r: dated(np.exp(wave(600, 12) + 0.5 * fgn(r, 600, 0.9)), "MS"),
    ),
}
"""Each null with a steady cycle on it."""


def _changing(rng, first, second):
    return np.concatenate([fgn(rng, 500, first), fgn(rng, 500, second)])


ALTERNATIVES = {
    "H from 0.6 to 0.85": (("memory",), lambda r: _changing(r, 0.6, 0.85)),
    "H from 0.6 to 0.75": (("memory",), lambda r: _changing(r, 0.6, 0.75)),
    "Spread times 1.5, n = 1,500": (("spread",), lambda r: spread(fgn(r, 1500, 0.7), 1.5)),
    "A shift of 1": (("mean",), lambda r: plus(fgn(r, 1000, 0.7), (500, 1000, 1))),
    "A season that vanishes": (SEASON, vanishing),
    "A drift under clustered volatility": (("trend",), lambda r: np.log(price(r, 16_000, 0.0004))),
    "Spread halved, n = 100": (("spread",), lambda r: spread(r.standard_normal(100), 0.5)),
    "Counts, rate from 0.1 to 0.5, n = 600": (
        ("mean",),
        lambda r: counts(r, np.repeat([0.1, 0.5], 300)),
    ),
}


def _shift_pvalue(rng):
    x = arfima(rng, 100, 0.45)
    scan = scan_for_shift(Record(x / x.std(), Prior()))
    return null_of(scan, len(x)).tail(scan.path.max())


def _memory_pvalue(rng):
    found = memory.scan(arfima(rng, 200, 0.2))
    return memory.null_of(found).tail(found.path.max())


FAR_TAILS = {
    "Shift, d = 0.45, n = 100": (_shift_pvalue,),
    "Memory, d = 0.2, n = 200": (_memory_pvalue,),
}

TRENDS = {
    **{
        f"fGn {H}, n = {n:,}": (0, lambda r, n=n, H=H: fgn(r, n, H))
        for H in (0.2, 0.5, 0.7, 0.9)
        for n in (50, 1000)
    },
    "fGn 0.8, n = 10,000": (0, lambda r: fgn(r, 10_000, 0.8)),
    "ARFIMA(1, 0.3, 0), AR 0.5, n = 200": (0, lambda r: arfima(r, 200, 0.3, ar=0.5)),
    "AR 0.8, n = 100": (0, lambda r: ar(r, 100, 0.8)),
    "fGn 0.9 plus noise, n = 500": (0, lambda r: fgn(r, 500, 0.9) + r.standard_normal(500)),
    "Lognormal fGn 0.8, n = 300": (0, lambda r: np.exp(fgn(r, 300, 0.8)) - np.exp(0.5)),
    "fGn 0.7, a rise of 2, n = 100": (2, _on(0.7, lambda t: 2 * t, 100)),
    "fGn 0.7, a rise of 1, n = 1,000": (1, _on(0.7, lambda t: t, 1000)),
}

RECORDS = {
    "files/usgs_rdb_wildcat.txt": None,
    "series/wsc_04JD005.csv": None,
    "series/cpc_nao_daily.txt": "Index",
}


def real_record(path):
    return hb.read_series(Path(os.environ["HURSTBREAK_DATA"]) / path, RECORDS[path])


def whole_years(record):
    """From 1 October, without leap days."""
    record = record[~((record.index.month == 2) & (record.index.day == 29))].dropna()
    years = record.groupby(record.index.year + (record.index.month >= 10))
    return np.array([year.to_numpy() for _, year in years if len(year) == 365])


def shuffled(rng, years):
    days = pd.date_range("1950-10-01", periods=366 * len(years))
    days = days[~((days.month == 2) & (days.day == 29))][: years.size]
    return pd.Series(rng.permutation(years).ravel(), days)
