"""Sizes and rates in the user's units. Those of logarithms are percentages or factors."""

import math
from typing import Any

import numpy as np
import pandas as pd

from hurstbreak.core.text import digits_for, format_amount, format_label
from hurstbreak.joint import JointEstimate
from hurstbreak.timeline.units import YEAR, rate_unit, step_in_days

_SLOW_RATE = 0.1  # a year, below which a decade reads better
_LARGEST_LOG = math.log(1e12)


def percentage(log_ratio: float, *, signed: bool = False, digits: int = 3) -> str:
    """Never with an exponent, and never a fall of 100%."""
    sign = "-" if log_ratio < 0 else "+" * signed
    if log_ratio > _LARGEST_LOG:
        return f"over {sign}{100 * math.exp(_LARGEST_LOG):,.0f}%"
    percent = 100 * abs(math.expm1(log_ratio))
    if log_ratio < 0 and percent > 99.9:
        return "-99.9% or more"
    if percent >= 1000:
        return f"{sign}{float(f'{percent:.3g}'):,.0f}%"
    return f"{sign}{np.format_float_positional(percent, digits, fractional=False, trim='-')}%"


class Amounts:
    """How the sizes and rates of one fit are written."""

    def __init__(self, fit: JointEstimate, in_logs: bool) -> None:
        self.in_logs, self._axis, self._factor = in_logs, fit._axis, 1.0
        n, (unit, observations) = len(fit._axis), rate_unit(fit._axis)
        years, spread = n / observations, float(fit.series.max() - fit.series.min())
        self.per = f"{'an' if unit in ('hour', 'observation') else 'a'} {unit}"
        if unit == "observation" and not in_logs and len(fit.rates) <= 1:
            self._factor, self.per = n, "over the record"
        elif unit == "year" and years >= 20 and not in_logs and spread < _SLOW_RATE * years:
            self._factor, self.per = 10.0, "a decade"

    def size(self, value: float, *, signed: bool = True, digits: int = 3) -> str:
        if self.in_logs:
            return percentage(value, signed=signed, digits=digits)
        return format_amount(value, "+" * signed, digits)

    def swing(self, amplitude: float) -> str:
        """Of a cycle."""
        if self.in_logs:
            return f"{format_amount(math.exp(min(2 * amplitude, _LARGEST_LOG)))}-fold"
        return f"±{format_amount(amplitude)}"

    def between(self, interval: tuple[float, float]) -> str:
        low, high = (self.size(end * self._factor) for end in interval)
        return f"between {low} and {high} {self.per}"

    def movement(self, rate: float, interval: tuple[float, float], pvalue: str = "") -> str:
        low, high = interval
        if low <= 0 <= high:
            return f"no clear rise or fall ({self.between(interval)})"
        digits = max(digits_for(interval), 3)
        size, *ends = (
            self.size(value * self._factor, signed=False, digits=digits).lstrip("-")
            for value in (rate, *sorted(interval, key=abs))
        )
        way = "rising" if low > 0 else "falling"
        return f"{way} by {size} {self.per} (95% interval {' to '.join(ends)}{pvalue})"

    def roughly(self, label: Any) -> str:
        """A turn in a trend is not known to the day."""
        if not isinstance(label, pd.Timestamp):
            return format_label(label)
        days = (step_in_days(self._axis) or 0) * len(self._axis)
        if days > 20 * YEAR:
            return str(label.year)
        return format_label(label)[: 7 if days > YEAR else 16]
