"""An analysis in plain words, in the user's units."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from hurstbreak.analysis.preparation import Input
from hurstbreak.core.results import ChangeTest, Estimate
from hurstbreak.core.text import (
    counted,
    digits_for,
    format_amount,
    format_interval,
    format_label,
    format_pvalue,
)
from hurstbreak.joint import JointEstimate, Pulse, Rate, Shift, format_probability
from hurstbreak.memory_change.result import MemoryChangeTest, describe_regimes
from hurstbreak.timeline.units import YEAR, rate_unit, step_in_days
from hurstbreak.trend.result import TrendTest

LEVEL = 0.05
CHANGE_THAT_MATTERS = 0.1
"""In H. It moves the error of a mean of 1,000 values by a factor of 2."""
_SPREAD_THAT_MATTERS = 1.1
_MOST_LISTED = 5
_UNLIKELY = 0.1
_MINOR = 0.1  # of the largest shift
OWN_DYNAMICS = 8  # the shortest scale past which a reader should be told why
_SLOW_RATE = 0.1  # a year, below which a decade reads better


def memory(described: Input, as_given: JointEstimate, fit: JointEstimate) -> list[str]:
    changes = _changes(described)
    if described.transform == "abs" and changes:
        return [f"Of the sizes of the {changes}: {_value(fit)}.", _meaning(fit), _scales(fit)]
    if changes and only_rises(as_given):
        lead = f"The values only rise, so this is of their {changes}: {_value(fit)}."
        return [lead, _meaning(fit), _scales(fit)]
    subject = "Of the log price: " if described.kind == "price" else ""
    lines = [f"{subject}{_value(as_given)}, d = {as_given.d:.3f}.", _meaning(as_given)]
    lines.append(_scales(as_given))
    if changes:
        lines.append(f"Its {changes} have {_value(fit)}: {_of_changes(fit)}.")
    return lines


def only_rises(fit: JointEstimate) -> bool:
    """As a running total does, or the times of heartbeats."""
    return bool(fit.series.is_monotonic_increasing)


def _changes(described: Input) -> str:
    return {"price": "log returns", "walk": "differences"}.get(described.kind, "")


def _value(fit: Estimate) -> str:
    return f"H = {fit.H:.3f} (95% interval {format_interval(fit.interval())})"


def _meaning(fit: JointEstimate) -> str:
    chance, high = format_probability(fit.long_memory_probability), fit.interval()[1]
    around = " around its trend" if fit.trend_shape != "flat" else ""
    if fit.verdict == "wanders like a walk":
        if high < 1.5:
            return (
                f"Very strong persistence{around}: on these scales it wanders like a walk, though "
                "it strays less than a random one."
            )
        return f"It wanders like a walk{around}: on these scales it returns to no level."
    if fit.verdict == "long memory":
        strength = "Strong long" if fit.H > 0.8 else "Long" if fit.H > 0.6 else "Weak long"
        border = " The record cannot rule out that it wanders like a walk." if high > 1 else ""
        return (
            f"{strength} memory{around} (probability {chance}): high and low spells persist, and "
            f"averages settle slowly.{border}"
        )
    if fit.verdict == "anti-persistence":
        return f"Anti-persistence{around}: high values tend to be offset by low ones."
    if fit.verdict == "short memory only":
        if fit.scales[0] <= OWN_DYNAMICS and not any(abs(c) > 0.15 for c in (*fit.ar, *fit.ma)):
            return f"Short memory only{around}: the values are close to uncorrelated."
        return f"Short memory only{around}: dependence fades, and long averages settle as usual."
    if fit.long_memory_probability < _UNLIKELY:
        return (
            f"Long memory{around} is unlikely (probability {chance}), but this record cannot tell "
            "short memory from anti-persistence."
        )
    return (
        f"Cannot tell from this record whether the memory{around} is long (probability {chance}): "
        "short memory alone could look like this."
    )


def _scales(fit: JointEstimate) -> str:
    own = "; faster swings follow dynamics of their own" if fit.scales[0] > OWN_DYNAMICS else ""
    return f"H describes scales from {fit.scales_in_words}{own}."


def _of_changes(fit: JointEstimate) -> str:
    if fit.verdict == "anti-persistence":
        return "a step tends to be partly undone by later ones"
    if fit.verdict in ("long memory", "wanders like a walk"):
        return "a step tends to be followed by more of the same"
    if fit.verdict == "short memory only":
        return "they have no long memory"
    return "they show no clear memory"


def volatility(fit: JointEstimate | None) -> Iterator[str]:
    if fit is not None:
        verdict = {
            "long memory": "has long memory",
            "wanders like a walk": "has very strong long memory",
            "cannot tell": "may or may not have long memory",
        }.get(fit.verdict, "has no long memory")
        yield f"The volatility (the size of the changes) {verdict}: {_value(fit)}."


def naive(fit: JointEstimate, comparison: Sequence[Estimate]) -> Iterator[str]:
    if not comparison:
        return
    (low, high), H = fit.interval(), comparison[0].H
    allowed = ["the shifts"] * bool(fit.shifts) + ["the trend"] * bool(fit.trend)
    if not low <= H <= high or (allowed and abs(H - fit.H) > 0.02):
        allowed += ["short-range dependence"] * (fit.scales[0] > OWN_DYNAMICS)
        ignoring = f", which ignores {' and '.join(allowed)}," if allowed else ""
        yield f"The naive estimate (local Whittle){ignoring} is H = {H:.2f}."


def mean(described: Input, fit: JointEstimate, trend: TrendTest, test: ChangeTest) -> list[str]:
    """One account only: each test is quoted where the fit has nothing to say against it."""
    units = _Units(fit, described.kind == "price")
    lines = [f"{effect!r}." for effect in fit.effects]
    if fit.rates:
        lines += _trend(fit, trend, units)
    lines += _events(fit.shifts, "smaller shift") + _events(fit.pulses, "more excursion")
    if not fit.rates and not fit.shifts:
        low, high = (units.number(end, signed=True) for end in trend.rate_interval())
        if trend.pvalue >= LEVEL:
            drift = f"any drift is between {low} and {high} {units.per}"
            lines.append(f"No trend found ({format_pvalue(trend.pvalue)}): {drift}.")
        if described.kind == "noise":
            lines.append(_lone_shift(test))
    elif not fit.shifts:
        lines.append("No shift on top of that.")
    if fit.cycles:
        strongest = sorted(fit.cycles, key=lambda cycle: -cycle.amplitude)[:_MOST_LISTED]
        lines.append(f"Allowed for {', '.join(map(repr, strongest))}.")
    return lines


def mean_of_differences(fit: JointEstimate, test: ChangeTest) -> list[str]:
    events = _events(fit.shifts, "smaller shift") + _events(fit.pulses, "more excursion")
    drift = [f"{rate!r}." for rate in fit.rates[:1]]
    return [
        f"The differences average {fit.series.mean():.4g}.",
        *(drift + events or [_lone_shift(test)]),
    ]


def _roughly(label: Any, fit: JointEstimate) -> str:
    """A turn in a trend is not known to the day."""
    if not isinstance(label, pd.Timestamp):
        return format_label(label)
    days = (step_in_days(fit._axis) or 0) * len(fit._axis)
    return str(label.year) if days > 20 * YEAR else format_label(label)[: 7 if days > YEAR else 16]


class _Units:
    """How a rate is written. That of a log price is a percentage."""

    def __init__(self, fit: JointEstimate, in_logs: bool) -> None:
        self.in_logs, self.factor, self.per = in_logs, 1.0, ""
        self._n, self._spread = len(fit._axis), float(fit.series.max() - fit.series.min())
        unit, observations = rate_unit(fit._axis)
        years = self._n / observations
        if unit == "observation":
            self.factor, self.per = self._n, "over the record"
        elif unit == "year" and years >= 20 and not in_logs and self._spread < _SLOW_RATE * years:
            self.factor, self.per = 10.0, "a decade"
        else:
            self.per = f"{'an' if unit == 'hour' else 'a'} {unit}"
        self.dated = unit != "observation"

    def number(self, rate: float, *, signed: bool = False, digits: int = 3) -> str:
        value, sign = rate * self.factor, "+" if signed else ""
        if self.in_logs:
            return f"{100 * math.expm1(min(value, 700)):{sign}.3g}%"
        return format_amount(value, sign, digits)

    def movement(self, rate: Rate, pvalue: str = "") -> str:
        low, high = rate.interval()
        if low <= 0 <= high:
            span = " and ".join(self.number(end, signed=True) for end in (low, high))
            return f"no clear rise or fall (between {span} {self.per})"
        digits = max(digits_for((low, high)), 3)
        size, *ends = (
            self.number(value, digits=digits).lstrip("-")
            for value in (rate.rate, *sorted((low, high), key=abs))
        )
        way = "rising" if low > 0 else "falling"
        return f"{way} by {size} {self.per} (95% interval {' to '.join(ends)}{pvalue})"


def _trend(fit: JointEstimate, test: TrendTest, units: _Units) -> list[str]:
    whole, *parts = fit.rates
    if not parts:
        pvalue = "" if fit.shifts else f", {format_pvalue(test.pvalue)}"
        said = units.movement(whole, pvalue)
        return [f"Apart from the shifts, {said}." if fit.shifts else f"{said.capitalize()}."]
    early, late = parts
    turn = _roughly(late.start, fit)
    same_way = early.rate * late.rate > 0 or early.pvalue >= LEVEL
    (early_low, early_high), (late_low, late_high) = early.interval(), late.interval()
    pace = ""
    if same_way and late.pvalue < LEVEL and (late_low > early_high or late_high < early_low):
        pace = f", {'faster' if abs(late.rate) > abs(early.rate) else 'slower'} since about {turn}"
    until = "Until" if fit.trend_shape == "bent" else "Averaged until"
    if not units.dated:
        units.factor, units.per = 1.0, "an observation"
    return [
        f"On average {units.movement(whole)}{pace}.",
        f"The trend is {fit.trend_shape}. {until} {turn}: {units.movement(early)}. Since then: "
        f"{units.movement(late)}.",
    ]


def _events(events: Sequence[Shift | Pulse], rest: str) -> list[str]:
    largest = sorted(events, key=lambda event: -abs(event.size))[:_MOST_LISTED]
    largest = [event for event in largest if abs(event.size) >= _MINOR * abs(largest[0].size)]
    lines = [f"{event!r}." for event in sorted(largest, key=lambda event: event.location)]
    return lines + [f"And {counted(len(events) - len(lines), rest)}."] * (len(events) > len(lines))


def _lone_shift(test: ChangeTest) -> str:
    pvalue = format_pvalue(test.pvalue)
    if test.pvalue >= LEVEL:
        return f"No shift found ({pvalue})."
    size, when = format_amount(test.settings["size"], "+"), format_label(test.label)
    return f"A possible shift of {size} at about {when} ({pvalue}), too uncertain to fit."


def spread(described: Input, test: ChangeTest | None) -> list[str]:
    if test is None:
        return ["Not tested."]
    pvalue = format_pvalue(test.pvalue)
    if test.pvalue >= LEVEL:
        return [f"No lasting change found ({pvalue})."]
    changes = _changes(described) or ("steps" if test.settings["of_steps"] else "")
    subject = f"The standard deviation{f' of the {changes}' if changes else ''}"
    low, high = sorted((test.before, test.after))
    slight = ", which is little" if high < _SPREAD_THAT_MATTERS * low else ""
    return [
        f"{subject} went from {format_amount(test.before)} to {format_amount(test.after)} at about "
        f"{format_label(test.label)} ({pvalue}){slight}."
    ]


def memory_change(described: Input, test: MemoryChangeTest | None) -> list[str]:
    if test is None:
        return ["Not tested."]
    when, pvalue = format_label(test.label), format_pvalue(test.pvalue)
    if test.pvalue >= LEVEL:
        lines = [f"No change in H found ({pvalue})."]
        if test.short_range_label is not None:
            when = format_label(test.short_range_label)
            lines.append(f"Only the short-range dynamics changed, at about {when}.")
        return lines
    subject = f"H of the {_changes(described)}" if _changes(described) else "H"
    regimes = f"{subject} was {describe_regimes(test.regimes)}."
    if abs(test.after - test.before) < CHANGE_THAT_MATTERS:
        return [f"The dependence changed at about {when} ({pvalue}), but H hardly did.", regimes]
    return [f"The memory changed at about {when} ({pvalue}).", regimes]
