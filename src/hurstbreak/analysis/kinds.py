"""Is the series a noise, a walk or a price? Only its name, or the user, makes it a price."""

import math
import re
from typing import Literal, TypeAlias

import numpy as np

from hurstbreak.joint import Memory, Posterior, total
from hurstbreak.numerics.growth import is_additive, odds_for_logs
from hurstbreak.numerics.sums import block_means, lag_one
from hurstbreak.numerics.types import Floats

Kind: TypeAlias = Literal["auto", "noise", "walk", "price"]

_PRICE_NAME = re.compile(r"\b(close|price|last|settle)$|^(open|price)( \(.*\))?$", re.IGNORECASE)
WALK, _RANDOM_WALK = 1.25, 1.35
"""H from which the differences are the simpler series, and from which they may be returns."""
_PERSISTENT = 0.8  # the least lag-one correlation of a price
_CLEAR = 2.0  # a log likelihood ratio that is no tie
_AVERAGED = 0.45  # returns of averaged prices have a lag-one correlation of 1/4, give or take
_STEADY = 0.3
"""The drift of a step over its spread, past which growth is too steady for a market."""
_CLUSTERED = 4.0  # standard errors


def wanders(memory: Memory, least: float = WALK) -> bool:
    return least < memory.H and memory.probability_above(1.0) > 0.7


def is_named_a_price(name: str | None) -> bool:
    return bool(_PRICE_NAME.search((name or "").replace("_", " ").strip()))


def moves_like_a_price(x: Floats, name: str | None) -> bool:
    """Positive, with steps that grow with its level and that are hard to foresee."""
    if x.min() <= 0 or lag_one(logs := np.log(x)) < _PERSISTENT:
        return False
    returns = np.diff(logs)
    if (ratio := odds_for_logs(x)) is None:
        return False
    named = is_named_a_price(name)
    steady = abs(returns.mean()) / returns.std() > _STEADY + 2 / math.sqrt(len(x))
    if abs(lag_one(returns)) > _AVERAGED or (steady and not named):
        return False
    return bool(ratio > (-2 * _CLEAR if named else _CLEAR))


def is_random_walk(memory: Memory) -> bool:
    return wanders(memory, _RANDOM_WALK)


def grows_or_cycles(in_logs: Posterior, scale: float) -> bool:
    """Whether the level at least doubles, by a walk, a trend or a cycle. `scale` is the fit's."""
    if wanders(in_logs.overall_memory):
        return True
    swing = float(np.ptp(total(in_logs.prepared.waves)))
    if in_logs.reported.shape != "flat":
        swing += abs(in_logs.slope.quantile(0.5)) * in_logs.unit_of(in_logs.with_line)
    if swing * scale <= math.log(2):
        return False
    # A season that is steepest where it is high also makes the steps grow with the level.
    problem, noise = in_logs.problem, in_logs.residuals()
    return not is_additive(problem.seen(problem.x - noise) * scale, problem.seen(noise) * scale)


def look_like_returns(x: Floats) -> bool:
    """Centred near 0 and nearly uncorrelated, though their sizes cluster."""
    x = x / np.abs(x).max()
    if len(x) < 200 or abs(x.mean()) > _STEADY * x.std() or abs(lag_one(x)) > 0.2:
        return False
    sizes = np.abs(x - x.mean())
    sizes = np.minimum(sizes, 4 * sizes.mean())
    blocks = block_means(sizes, 10)
    return lag_one(blocks) * math.sqrt(len(blocks)) > _CLUSTERED
