"""Series whose level moves, and series with regressors. Each takes a NumPy Generator."""

import numpy as np

from hurstbreak import simulate
from hurstbreak.study.ordinary_series import autoregression as ar


def fgn(rng, n, H):
    return simulate.fgn(n, H, rng=rng)


def steps(n, places, sizes):
    jumps = np.zeros(n)
    np.add.at(jumps, places, sizes)
    return jumps.cumsum()


def random_shifts(rng, n, count):
    return steps(n, rng.integers(1, n, count), rng.standard_normal(count))


def switching(rng, n, chance):
    return (rng.random(n) < chance).cumsum() % 2


def _white(rng, n, deviation=1):
    return deviation * rng.standard_normal(n)


MOVING = {
    "Noise of sd √5, 10 shifts": (
        0.5,
        lambda r: _white(r, 2000, 5**0.5) + random_shifts(r, 2000, 10),
    ),
    "Noise of sd √5, 20 shifts": (
        0.5,
        lambda r: _white(r, 2000, 5**0.5) + random_shifts(r, 2000, 20),
    ),
    "Two levels 1 apart": (0.5, lambda r: _white(r, 2000) + switching(r, 2000, 0.005)),
    "AR 0.4, 15 shifts": (0.5, lambda r: ar(r, 2000, 0.4) + random_shifts(r, 2000, 15)),
    "Three shifts of 1.5, n = 150": (
        0.5,
        lambda r: _white(r, 150) + steps(150, [37, 75, 112], [1.5, -1.5, 1.5]),
    ),
    "fGn 0.7, 15 shifts": (0.7, lambda r: fgn(r, 2000, 0.7) + random_shifts(r, 2000, 15)),
    "fGn 0.8, two levels 1.5 apart, n = 3,000": (
        0.8,
        lambda r: fgn(r, 3000, 0.8) + 1.5 * switching(r, 3000, 0.004),
    ),
    "fGn 0.6, six rises of 1, n = 2,400": (
        0.6,
        lambda r: (
            fgn(r, 2400, 0.6) + steps(2400, np.arange(1, 7) * 343 + r.integers(-60, 60, 6), 1)
        ),
    ),
    "Three ARs and no shift, n = 12,000": (
        0.5,
        lambda r: sum(ar(r, 12_000, c) for c in (0.4, 0.9, 0.98)),
    ),
}

# Fryzlewicz (2014), Annals of Statistics 42: the noise's sd, and each segment's end and level.
SIGNALS = {
    "blocks": (
        10,
        [205, 267, 308, 472, 512, 820, 902, 1332, 1557, 1598, 1659, 2048],
        [0, 14.64, -3.66, 7.32, -7.32, 10.98, -4.39, 3.29, 19.03, 7.68, 15.37, 0],
    ),
    "fms": (
        0.3,
        [139, 226, 243, 300, 309, 333, 497],
        [-0.18, 0.08, 1.07, -0.53, 0.16, -0.69, -0.16],
    ),
    "mix": (
        4,
        [11, 21, 41, 61, 91, 121, 161, 201, 251, 301, 361, 421, 491, 560],
        [7, -7, 6, -6, 5, -5, 4, -4, 3, -3, 2, -2, 1, -1],
    ),
}


def _near(found, places, reach):
    return len(found) == len(places) and np.allclose([e.location for e in found], places, 0, reach)


def _half(fit):
    return fit.interval()[0] <= 0.5 <= fit.interval()[1] and abs(fit.H - 0.5) < 0.1


def _time(n):
    return np.linspace(0, 1, n)


ACCOUNTS = {
    "49 steps of 5": (
        lambda r: _white(r, 5000) + steps(5000, np.arange(100, 5000, 100), r.choice([-5, 5], 49)),
        lambda f: _near(f.shifts, np.arange(100, 5000, 100), 3) and _half(f),
    ),
    "A line that rises, falls and rises by 8": (
        lambda r: _white(r, 1000) + np.interp(3 * _time(1000), range(4), [0, 8, 0, 8]),
        lambda f: _near(f.bends, [333, 667], 30) and not f.shifts and _half(f),
    ),
    "fGn 0.65 on 6 t², with a fall of 3": (
        lambda r: fgn(r, 1500, 0.65) + 6 * _time(1500) ** 2 + steps(1500, [600], -3),
        lambda f: _near(f.shifts, [600], 15) and f.trend_shape in ("bent", "curved"),
    ),
    "A step of 1.2 in 100 values: reported, or the rival": (
        lambda r: _white(r, 100) + steps(100, [40], 1.2),
        lambda f: any(
            s.interval()[0] <= 40 <= s.interval()[1] or abs(s.location - 40) <= 5
            for s in f.shifts + f.possible_shifts
        ),
    ),
    "A step with no noise": (lambda r: steps(200, [100], 1), lambda f: _near(f.shifts, [100], 0)),
    **{
        f"No shift in {name}, n = {n:,}": (
            lambda r, n=n, make=make: make(r, n),
            lambda f: not f.shifts,
        )
        for n in (100, 1000)
        for name, make in {
            "white noise": _white,
            "AR 0.7": lambda r, n: ar(r, n, 0.7),
            "fGn 0.9": lambda r, n: fgn(r, n, 0.9),
            "fGn 0.6 on a rise of 1.5": lambda r, n: fgn(r, n, 0.6) + 1.5 * _time(n),
            "white noise on a rise of 3": lambda r, n: _white(r, n) + 3 * _time(n),
        }.items()
    },
}

ONE_SHIFT = {
    f"A shift of {size} in fGn {H}, n = {n:,}": (n, H, size)
    for n, H, size in [
        (1000, 0.7, 1.5),
        (1000, 0.7, 3),
        (1000, 0.9, 2),
        (200, 0.6, 2),
        (3000, 0.6, 1),
    ]
}


def _season(n):
    return 2 * np.sin(2 * np.pi * np.arange(n) / 12)


def _shared_season(rng):
    return fgn(rng, 360, 0.7) + _season(360), fgn(rng, 360, 0.7) + _season(360)


def _two_seasons(rng):
    x = fgn(rng, 360, 0.7) + _season(360)
    return x + np.roll(_season(360), 1) + fgn(rng, 360, 0.7), x


def _with_gaps(rng, share=0.2):
    x = fgn(rng, 1000, 0.5)
    return np.where(rng.random(1000) < share, np.nan, 5 * x + fgn(rng, 1000, 0.7)), x


REGRESSORS = {
    "Independent, with the same season": (0, _shared_season),
    "An effect of 1, each with a season": (1, _two_seasons),
    "A strong regressor, a fifth missing": (5, _with_gaps),
    "A strong regressor, 1% missing": (5, lambda r: _with_gaps(r, 0.01)),
    "A strong regressor, half missing": (5, lambda r: _with_gaps(r, 0.5)),
}
