"""A random series in a random layout, among columns that are easily taken for it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

import hurstbreak as hb

# For each step: the ways to write its times, as each column's usual name and its format.
DAYS = [
    [("date", "%Y-%m-%d")],
    [("date", "%Y%m%d")],
    [("date", "%d-%b-%Y")],
    [("date", "%d.%m.%Y")],
    [("year", "%Y"), ("month", "%m"), ("day", "%d")],
    [("year", "%Y"), ("doy", "%j")],
]
CLOCKS = [[("time", "%H:%M")], [("UTC", "%H%M")], [("hour", "%H"), ("minute", "%M")]]
SPELLINGS = {
    "YS": [[("year", "%Y")]],
    "MS": [
        [("month", "%Y-%m")],
        [("date", "%Y%m")],
        [("year", "%Y"), ("period", "M%m")],
        *DAYS[:5],
    ],
    "7D": DAYS,
    "D": DAYS,
    "h": [[("time", "%Y-%m-%dT%H:%M")], *(day + clock for day in DAYS for clock in CLOCKS)],
    "10min": [[("time", "%Y%m%d%H%M")], *(day + clock for day in DAYS for clock in CLOCKS)],
}
WEATHER = [0, 1, 2, 3, 45, 51, 61, 63, 80, 95]


@dataclass
class Written:
    text: str
    series: pd.Series
    by_hand: dict
    """The options that say how to read it."""


def impostors(times, rng):
    """None is constant, and none has a name that tells what it is."""
    n, days = len(times), np.asarray((times - pd.Timestamp("1980-01-06")) / pd.Timedelta("1D"))
    rows = np.arange(n)
    found = {
        "counter": 5 * rows + rng.integers(1000),
        "countdown": n - rows,
        "packet": (rows + rng.integers(16)) % 16,
        "slow counter": rows // 7 + 30,
        "week": days // 7,
        "weekday": days // 1 % 7,
        "julian day": np.round(days + 2444244.5, 4),
        "seconds": np.round(days * 86400 + rng.uniform(0, 2, n), 1),
        "decimal year": np.round(1980 + days / 365.25, 6),
        "local clock": np.asarray((times - pd.Timedelta("7h")).strftime("%H%M"), int),
        "fraction of the day": np.round(days % 1, 4),
        "weather": rng.choice(WEATHER, n),
        "direction": 10 * rng.permutation(np.resize(np.arange(1, 37), n)),
        "veering": np.round(np.cumsum(rng.normal(9, 25, n)) % 360),
        "station": np.where(rows < n // 3, 72503, 72509),
    }
    return [column for column in found.values() if len(np.unique(column)) > 1]


def written(seed):
    rng = np.random.default_rng(seed)

    def pick(choices):
        return choices[rng.integers(len(choices))]

    step, n = pick(list(SPELLINGS)), int(rng.integers(90, 200))
    start = pd.Timestamp(int(rng.integers(1981, 2020)), int(rng.integers(1, 13)), 20)
    times = pd.date_range(start - pd.DateOffset(years=n * (step == "YS")), periods=n, freq=step)
    noise = hb.simulate.fgn(n, rng.uniform(0.3, 0.95), rng=rng)
    level, spread, digits = pick([(0, 1, 3), (15, 4, 1), (1013, 8, 1), (60, 12, 0), (5, 0.1, 4)])
    values = np.round(level + spread * pick([noise, noise + np.arange(n) / 40]), digits)
    code = pick(["NA", "-999", "-9999", "9999.9"])
    values[rng.choice(np.arange(1, n - 1), pick([0, 0, 4]), replace=False)] = np.nan

    spelling, named = pick(SPELLINGS[step]), rng.random() < 0.6
    columns = [(name, times.strftime(layout)) for name, layout in spelling]
    others = impostors(times, rng)
    beside = [others[i] for i in rng.choice(len(others), rng.integers(4), replace=False)]
    beside = [(f"k{'abc'[i]}", [f"{v:.14g}" for v in each]) for i, each in enumerate(beside)]
    place = int(rng.integers(len(beside) + 1))
    own = ("reading", [code if np.isnan(v) else f"{v:.{digits}f}" for v in values])
    columns += [*beside[:place], own, *beside[place:]]

    separator = pick([",", ";", "\t", "  "])
    rows = list(map(separator.join, zip(*(cells for _, cells in columns), strict=True)))
    above = pick([[], ["Made-up readings", ""], ["# Gauge 7", "# In metres"], ["44.1", "120"]])
    header = [separator.join(name for name, _ in columns)] * named
    lines = [*above, *header, *rows[:: pick([1, 1, 1, -1])], *pick([[], ["", "End of data"]])]
    parts = {"%Y": "year", "%m": "month", "M%m": "month", "%d": "day", "%j": "yearday"}
    parts |= {"%H": "hour", "%M": "minute"}
    by_hand = {
        "column": len(spelling) + place + 1,
        "time": {i: parts.get(layout, layout) for i, (_, layout) in enumerate(spelling, 1)},
        "header": named,
        "skip_rows": len(above),
    }
    series = pd.Series(values, times.year if step == "YS" else times)
    return Written("\n".join(lines) + "\n", series, by_hand)


def is_right(found, wanted):
    same = len(found) == len(wanted) and np.array_equal(found, wanted, equal_nan=True)
    return same and found.index.tolist() == wanted.index.tolist()
