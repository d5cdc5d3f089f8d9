"""What is noted of each replication, and the measures that are made of those notes."""

import math
from collections.abc import Iterator, Mapping
from numbers import Real
from typing import Any

import numpy as np
from scipy.special import ndtr

from hurstbreak.core.errors import InputError
from hurstbreak.core.results import ChangeTest, Estimate, HypothesisTest
from hurstbreak.joint import JointEstimate
from hurstbreak.memory_change import MemoryChangeTest, Segmentation
from hurstbreak.study.scenarios import Scenario
from hurstbreak.study.tally import Tally

# The level at which the papers give size and power.
LEVEL = 0.05
# Olsen's limit: an estimator has broken down once its mean has drifted further.
BREAKDOWN_DRIFT = 0.035
# Stands in for a standard error of 0, so that a certain drift divides cleanly.
_TINY_ERROR = 1e-12
_NO_TREND, _CONSTANT_SPREAD = "there is no trend", "the spread is constant"
_CRITICAL = {"critical_10": 0.9, "critical_5": 0.95, "critical_1": 0.99}
MEASURES = (
    *("mean", "bias", "sd", "rmse", "drift", "breakdown"),
    *("coverage", "size", "power", "right_count", "location_error"),
    *_CRITICAL,
)


def record(tally: Tally, scenario: Scenario, result: Any, clean: Any = None) -> None:
    """`clean` is the method's result on the same series before it was corrupted."""
    values = _values(scenario, result)
    if clean is not None and "error" in values:
        values["drift"] = values["error"] - _values(scenario, clean)["error"]
    for name, value in values.items():
        if not isinstance(value, Real | np.bool_) or not math.isfinite(value):
            raise InputError(f"The method gave {value!r}, not a finite number, for {name!r}.")
    for name, value in values.items():
        (tally.count if name in ("statistic", "location_error") else tally.add)(name, value)


def _values(scenario: Scenario, result: Any) -> dict[str, Any]:
    if isinstance(result, Mapping):
        return {str(name): value for name, value in result.items()}
    if isinstance(result, Segmentation):
        return _changes_found(list(result.locations), scenario.memory_changes)
    if hasattr(result, "pvalue"):
        return _test_values(scenario, result)
    if isinstance(getattr(result, "mean", None), Real) and hasattr(result, "interval"):
        return _coverage(result, _true_mean(scenario))
    H = getattr(result, "H", result)
    if not isinstance(H, Real):
        raise InputError(
            f"The method returned {type(result).__name__}; return an estimate, a test, a number "
            "or a dict of numbers."
        )
    values: dict[str, Any] = {"error": H - scenario.H}
    if isinstance(result, Estimate) and (interval := result._known_interval()):
        values["coverage"] = interval[0] <= scenario.H <= interval[1]
    if isinstance(result, JointEstimate):
        values |= _changes_found([s.location for s in result.shifts], scenario.mean_changes)
    return values


def _test_values(scenario: Scenario, test: Any) -> dict[str, Any]:
    null_holds, changes = _truth(scenario, test)
    rejected = test.pvalue <= LEVEL if math.isfinite(test.pvalue) else math.nan
    values = {"size" if null_holds else "power": rejected}
    if null_holds and hasattr(test, "statistic"):
        values["statistic"] = test.statistic
    if changes and isinstance(test, ChangeTest):
        values["location_error"] = min(abs(test.location - true) for true in changes)
    if getattr(test, "hypothesis", None) == _NO_TREND and hasattr(test, "interval"):
        values |= _coverage(test, _true_slope(scenario))
    return values


def _truth(scenario: Scenario, test: Any) -> tuple[bool, list[int]]:
    """Whether the test's null holds, and the places of the changes that it seeks."""
    hypothesis, shifts = getattr(test, "hypothesis", None), scenario.mean_changes
    if hypothesis == _NO_TREND:
        return not scenario.trend, []
    if hypothesis == _CONSTANT_SPREAD:
        changes = _spread_changes(scenario)
        return not changes, changes
    if isinstance(test, MemoryChangeTest):
        return not scenario.memory_changes, scenario.memory_changes
    if isinstance(test, HypothesisTest) and test.method == "long_memory_test":
        return scenario.H == 0.5 and not scenario.H_after, shifts
    if isinstance(test, HypothesisTest):
        return not (shifts or scenario.trend), shifts
    return not (shifts or scenario.trend or scenario.H_after), shifts


def _spread_changes(scenario: Scenario) -> list[int]:
    """Only unfiltered fGn keeps its variance when H changes."""
    keeps_variance = scenario.process == "fgn" and not (scenario.ar or scenario.ma)
    scaled = [scenario.n // 2] if scenario.scale_after != 1 else []
    return scaled + ([] if keeps_variance else scenario.memory_changes)


def _true_slope(scenario: Scenario) -> float | None:
    """None if it is in each series' own standard deviations, and so differs between them."""
    if scenario.trend and scenario.shift_unit == "sd":
        return None
    return scenario.weight * scenario.trend / (scenario.n - 1)


def _true_mean(scenario: Scenario) -> float | None:
    """The expected value, averaged over the span; None as for the slope."""
    if (scenario.trend or scenario.shift) and scenario.shift_unit == "sd":
        return None
    shares = 1 - np.array(scenario.mean_changes) / scenario.n
    return scenario.weight * (scenario.trend / 2 + float(np.sum(shares * scenario.shift)))


def _coverage(result: Any, truth: float | None) -> dict[str, Any]:
    if truth is None:
        return {}
    low, high = result.interval()
    return {"coverage": low <= truth <= high}


def _changes_found(found: list[int], true: list[int]) -> dict[str, Any]:
    values: dict[str, Any] = {"right_count": len(found) == len(true)}
    if true and len(found) == len(true):
        values["location_error"] = max(abs(a - b) for a, b in zip(found, true, strict=True))
    return values


def measures_of(tally: Tally, scenario: Scenario) -> Iterator[tuple[str, float, float]]:
    """Each measure's name, value and Monte Carlo error."""
    for name in sorted(tally.sums, key=lambda name: (name != "error", name)):
        if name == "error":
            bias, error = tally.mean(name)
            yield "mean", scenario.H + bias, error
            yield "bias", bias, error
            yield "sd", *tally.deviation(name)
            yield "rmse", *tally.root_mean_square(name)
        else:
            yield name, *tally.mean(name)
    if "location_error" in tally.counts:
        yield "location_error", *tally.quantile("location_error", 0.5)
    if "statistic" in tally.counts:
        for name, level in _CRITICAL.items():
            yield name, *tally.quantile("statistic", level)


def breakdown(drifts: Mapping[float, tuple[float, float]]) -> tuple[float, float]:
    """The largest weight whose drift passes Olsen's limit, or 0 if none does, and its error:
    the spread of that weight as the drifts vary by their own errors."""
    weights = np.array([*sorted(drifts, reverse=True), 0.0])
    sizes, errors = np.abs([drifts[weight] for weight in weights[:-1].tolist()]).T
    passes = np.append(ndtr((sizes - BREAKDOWN_DRIFT) / np.maximum(errors, _TINY_ERROR)), 1)
    chances = passes * np.append(1, np.cumprod(1 - passes[:-1]))
    spread = math.sqrt(chances @ (weights - chances @ weights) ** 2)
    return float(weights[np.argmax([*(sizes > BREAKDOWN_DRIFT), True])]), spread
