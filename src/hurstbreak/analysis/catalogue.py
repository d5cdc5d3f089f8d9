"""The methods by name, for the command line and design files."""

from collections.abc import Callable
from types import ModuleType
from typing import Any

from hurstbreak import estimators, mean_change, memory_change, robust, trend
from hurstbreak.estimators.calibration import calibrated, long_memory_test
from hurstbreak.joint import joint_estimate as estimate
from hurstbreak.mean_change.recommended import mean_change_test
from hurstbreak.mean_change.spurious import spurious_memory_test
from hurstbreak.memory_change.recommended import memory_change_test
from hurstbreak.trend.mean import mean_interval
from hurstbreak.trend.recommended import trend_test
from hurstbreak.variance_change.recommended import variance_change_test

Functions = dict[str, Callable[..., Any]]


def _functions_of(module: ModuleType) -> Functions:
    return {name: getattr(module, name) for name in module.__all__ if name.islower()}


FAMILIES = {
    "estimators": _functions_of(estimators),
    "robust": _functions_of(robust),
    "mean_change": _functions_of(mean_change),
    "memory_change": _functions_of(memory_change),
    "trend": _functions_of(trend),
}
RECOMMENDED: Functions = {
    function.__name__: function
    for function in (
        estimate,
        mean_change_test,
        memory_change_test,
        long_memory_test,
        spurious_memory_test,
        calibrated,
        trend_test,
        mean_interval,
        variance_change_test,
    )
}
BY_PATH = RECOMMENDED | {
    f"{family}.{name}": function
    for family, functions in FAMILIES.items()
    for name, function in functions.items()
}
"""Named as in Python, without `hb.`."""
