"""Numbers that vary and yet measure nothing: counters, clocks, codes and other axes of time.

These checks go by the values alone, so they hold under any name, in any language, or under none.
"""

import numpy as np

from hurstbreak.numerics.types import Floats, Indices

_FEWEST = 20
_FEWEST_MOVES = 8
_RISING, _ALIKE = 0.7, 0.8
"""Of a counter's moves, the share that go its way; and of those, the share of one size."""
_ROUNDING = 1.2  # units of the last digit, between the highest and lowest strays from a line
_JITTER = 1e-3  # of the whole rise, or of a clock's step
_MOST_CODES, _ROWS_PER_CODE, _SPARSE = 25, 8, 3
_COMPASS = 360


def follows_line(values: Floats, along: np.ndarray) -> bool:
    """Whether values that run one way are the rows' numbers or times, in other units, rounded."""
    along = (along - along[0]).astype(float)
    rise = float(values[-1]) - float(values[0])
    if len(values) < 3 or not along[-1] or not np.isfinite(rise):
        return False
    along, values = along / along[-1], values - values[0]
    if np.abs(values - rise * along).max() <= 0.01 * abs(rise) / len(values):
        return True
    if len(values) < _FEWEST:
        return False
    centred = along - along.mean()
    strays = np.ptp(values - centred * (centred @ values) / (centred @ centred))
    unit = _last_digit(values)
    # A slow count, as of weeks in daily rows, is a staircase; a fast one hardly shows its steps.
    return bool(strays <= max(_ROUNDING * unit * (abs(rise) >= 2 * unit), _JITTER * abs(rise)))


def _last_digit(values: Floats) -> float:
    """The unit to which the values were rounded, or 0."""
    for digits in range(7):
        scaled = values * 10.0**digits
        if np.abs(scaled - np.round(scaled)).max() < 1e-3:
            return 10.0**-digits
    return 0.0


def goes_round(values: Floats, rows: Indices) -> bool:
    """Whether the values move by one step at a time, at one pace, and then start again.

    So do the hours of a day, the days of a week, a clock written as 1730, and a sample's number
    within its packet.
    """
    neighbours = np.diff(rows) == 1
    if _is_one_pace(values, neighbours):
        return True
    if values.min() < 0 or not 100 <= values.max() <= 240_000 or (values % 100 >= 60).any():
        return False
    hundreds, rest = np.divmod(values, 100)
    return _is_one_pace(3600 * (hundreds // 100) + 60 * (hundreds % 100) + rest, neighbours)


def _is_one_pace(values: Floats, neighbours: np.ndarray) -> bool:
    steps = np.diff(values)[neighbours]
    steps = steps if np.sum(steps > 0) > np.sum(steps < 0) else -steps
    moved = np.flatnonzero(steps)
    rises = steps[steps > 0]
    if len(steps) < _FEWEST or len(moved) < _FEWEST_MOVES or len(rises) < _RISING * len(moved):
        return False
    # The tips of a rain gauge are of one size too, but come at no one pace.
    waits, usual = np.diff(moved), np.median(rises)
    if np.mean(waits == np.median(waits)) < _RISING:
        return False
    rounding = 1.01 * _last_digit(values)
    alike = np.abs(rises - usual) <= (rounding if usual > 8 * rounding else 0) + _JITTER * usual
    falls = -steps[steps < 0]
    return bool(alike.mean() >= _ALIKE and (not len(falls) or np.median(falls) > 2.5 * usual))


def are_codes(values: Floats) -> bool:
    """A few whole numbers, each often used, that are scattered and not steps of one scale."""
    if len(values) < 2 * _FEWEST or (values % 1).any() or np.abs(values).max() >= 2**53:
        return False
    levels, counts = np.unique(values.astype(np.int64), return_counts=True)
    if not 2 < len(levels) <= min(_MOST_CODES, len(values) / _ROWS_PER_CODE):
        return False
    gaps = np.diff(levels)
    sparse = gaps.sum() > _SPARSE * len(levels) * np.gcd.reduce(gaps)
    return bool(sparse and gaps.max() > 4 * gaps.min() and np.sum(counts == 1) <= 1)


def are_directions(values: Floats) -> bool:
    """Degrees that fill the compass, and are given in tens or pass through north."""
    if len(values) < _FEWEST or values.min() < 0 or values.max() > _COMPASS:
        return False
    unseen = _COMPASS - np.ptp(values)
    if unseen > _COMPASS / 4:
        return False
    if unseen <= 40 and not ((values % 10).any() and (values % 22.5).any()):
        return True
    steps = np.abs(np.diff(values))
    across, halfway = np.sum(steps > 0.75 * _COMPASS), np.sum(np.abs(steps - 180) < 45)
    spread = np.histogram(values, 4, (0, _COMPASS))[0].min() > len(values) / 8
    return bool(across > halfway or (spread and across and unseen <= 40))


def run_one_way(values: Floats) -> bool:
    """As the ages down a core do, at whatever pace."""
    steps = np.diff(values)
    return len(values) >= _FEWEST and bool((steps > 0).all() or (steps < 0).all())
