"""The conclusions about the mean, in plain words."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from hurstbreak.analysis.amounts import Amounts
from hurstbreak.analysis.conclusions import (
    HINT,
    LEVEL,
    MINOR,
    Conclusions,
    shift_chance,
    step_may_replace_trend,
)
from hurstbreak.core.results import ChangeTest
from hurstbreak.core.text import counted, format_label, format_pvalue
from hurstbreak.joint import Effect, JointEstimate, Pulse, Shift, format_probability

if TYPE_CHECKING:
    from hurstbreak.analysis.result import Analysis

_MOST_LISTED, _MOST_RIVALS = 5, 3
_SURE = 0.95
_WANDERS = "moves in shifts too many or too small to date."
_FADED, _MOVED = 1 / 3, 1.2  # ratios of a cycle's amplitudes


def mean(found: Analysis, table: Conclusions) -> list[str]:
    lines, described = _mean(found, table), found.input
    if described.transform == "sqrt":
        return ["Sizes and rates are those of the square roots.", *lines]
    if described.transform == "abs" and not _by_steps(found, table):
        of = "the absolute values" if described.kind == "noise" else "the series as given"
        return [f"Sizes and rates are those of {of}.", *lines]
    return lines


def _by_steps(found: Analysis, table: Conclusions) -> bool:
    of_changes = found.input.kind == "walk" and table.fit is not found.as_given
    return of_changes and found.trend.unit == "observation"


def _mean(found: Analysis, table: Conclusions) -> list[str]:
    fit = found.as_given
    amounts = Amounts(fit, found.input.in_logs)
    if table.memory == "no noise":
        return _events(fit.shifts, amounts, exact=True) + _events(fit.pulses, amounts)
    if _by_steps(found, table):
        return _of_differences(found)
    return [
        *(_effect(effect, amounts) for effect in fit.effects),
        *_trend(found, table, amounts),
        *_events(fit.shifts, amounts),
        *_events(fit.pulses, amounts),
        *[f"The level also {_WANDERS}"] * (fit.level_wanders and table.mean != "wandering level"),
        *_rivals(found, table, amounts),
        *_cycles(found, table, amounts),
    ]


def _effect(effect: Effect, amounts: Amounts) -> str:
    if not amounts.in_logs:
        return f"{effect!r}."
    per, ends = " per unit" * (effect.location is None), map(amounts.size, effect.interval())
    return (
        f"Effect of {effect.name}: {amounts.size(effect.size)}{per} (95% interval "
        f"{' to '.join(ends)}), {format_pvalue(effect.pvalue)}."
    )


def _of_differences(found: Analysis) -> list[str]:
    fit, test = found.estimate, found.mean_change
    amounts = Amounts(fit, found.input.in_logs)
    events = [
        *(f"{rate!r}." for rate in fit.rates[:1]),
        *_events(fit.shifts, amounts),
        *_events(fit.pulses, amounts),
    ]
    average = amounts.size(fit.series.mean(), signed=False, digits=4)
    return [
        f"The {'sizes of the ' * (found.input.transform == 'abs')}differences average {average}.",
        *(events or _step_change(test, amounts) or [f"No shift found ({_p(test)})."]),
    ]


def _p(test: ChangeTest) -> str:
    return format_pvalue(test.pvalue)


def _trend(found: Analysis, table: Conclusions, amounts: Amounts) -> Iterator[str]:
    fit, test = found.as_given, found.trend
    pvalue, interval = format_pvalue(test.pvalue), test.rate_interval()
    if table.mean == "wandering level":
        yield f"The level {_WANDERS}"
    if len(fit.rates) > 1:
        yield from _turning(fit, amounts)
    elif table.mean == "trend and shifts":
        [rate] = fit.rates
        yield f"Apart from the shifts, {amounts.movement(rate.rate, rate.interval())}."
    elif table.mean == "trend":
        yield f"{amounts.movement(test.rate, interval, f', {pvalue}').capitalize()}."
    elif table.mean != "shifts" and test.pvalue < HINT:
        way = "rise" if test.rate > 0 else "fall"
        yield f"A {way} is possible but not established ({pvalue}): {amounts.between(interval)}."
    elif table.mean != "shifts":
        yield f"No trend found ({pvalue}): any drift is {amounts.between(interval)}."


def _turning(fit: JointEstimate, amounts: Amounts) -> Iterator[str]:
    whole, early, late = (amounts.movement(rate.rate, rate.interval()) for rate in fit.rates)
    _, first, second = fit.rates
    turn, pace = amounts.roughly(second.start), ""
    (first_low, first_high), (low, high) = first.interval(), second.interval()
    same_way = first.rate * second.rate > 0 or first.pvalue >= LEVEL
    if same_way and second.pvalue < LEVEL and (low > first_high or high < first_low):
        pace = (
            f", {'faster' if abs(second.rate) > abs(first.rate) else 'slower'} since about {turn}"
        )
    yield f"{'Apart from the shifts, on' if fit.shifts else 'On'} average {whole}{pace}."
    if fit.bends:
        spans = (" to ".join(map(amounts.roughly, bend.label_interval())) for bend in fit.bends)
        bends = [
            f"{'up' if bend.size > 0 else 'down'} at about {amounts.roughly(bend.label)} "
            f"(95% interval {span})"
            for bend, span in zip(fit.bends[:_MOST_LISTED], spans, strict=False)
        ]
        rest = len(fit.bends) - len(bends)
        yield f"The trend bends {', then '.join(bends)}{f', and {rest} times more' * bool(rest)}."
    lead = "Until" if fit.trend_shape == "bent" else "Averaged until"
    yield f"{'The trend is curved. ' * (not fit.bends)}{lead} {turn}: {early}. Since then: {late}."


def _largest(events: Sequence[Shift | Pulse], most: int) -> list[Shift | Pulse]:
    largest = sorted(events, key=lambda event: -abs(event.size))[:most]
    largest = [event for event in largest if abs(event.size) >= MINOR * abs(largest[0].size)]
    return sorted(largest, key=lambda event: event.location)


def _events(events: Sequence[Shift | Pulse], amounts: Amounts, *, exact: bool = False) -> list[str]:
    lines = []
    for event in _largest(events, _MOST_LISTED):
        if isinstance(event, Shift):
            lines.append(f"Shift of {_shift(event, amounts, exact=exact)}.")
        else:
            span = f"{format_label(event.start)} to {format_label(event.end)}"
            lines.append(f"Excursion of {amounts.size(event.size)} from {span}.")
    if rest := len(events) - len(lines):
        noun = "smaller shift" if isinstance(events[0], Shift) else "more excursion"
        lines.append(f"And {counted(rest, noun)}.")
    return lines


def _shift(shift: Shift, amounts: Amounts, *, exact: bool = False) -> str:
    said = f"{amounts.size(shift.size)} at {format_label(shift.label)}"
    if exact:
        return said
    first, last = map(format_label, shift.label_interval())
    sizes = " to ".join(map(amounts.size, shift.size_interval()))
    doubt = f"interval {sizes}" if first == last else f"intervals {sizes}, and {first} to {last}"
    chance = f"; probability {format_probability(shift.probability)}" * (shift.probability < _SURE)
    return f"{said} (95% {doubt}{chance})"


def _rivals(found: Analysis, table: Conclusions, amounts: Amounts) -> Iterator[str]:
    """The other accounts that fit; or that there are none. No test's finding goes unanswered."""
    fit, test, trend = found.as_given, found.mean_change, found.trend
    places = [
        _shift(shift, amounts)
        for shift in _largest(table.rival_shifts, _MOST_RIVALS)
        if isinstance(shift, Shift)
    ]
    tested = (
        f"{amounts.size(test.settings['size'])} at about {format_label(test.label)} ({_p(test)})"
    )
    beside_trend = table.mean == "trend"
    places += [tested] * (table.tested_shift == "rival" and beside_trend)
    lead = "Possible shifts" if places[1:] else "A possible shift"
    if beside_trend:
        alone_too = table.tested_shift == "rival" or step_may_replace_trend(fit)
        where = "in place of the trend or beside it" if alone_too else "beside the trend"
        lead = f"A step also fits, {where}"
    lines = [f"{lead}: {'; and '.join(places)}."] if places else []
    if table.tested_shift == "rival":
        doubt = "though the joint fit cannot tell it from the noise's own swings"
        lines += [f"The test for a shift finds one of {tested}, {doubt}."] * (not beside_trend)
    elif table.tested_shift is not None:
        why = {
            "outdone": "the trend accounts for it far better than a step",
            "void": "it does not hold for a series that is not stationary, and the fit finds none",
            "too small": "the jump is too small to matter",
        }[table.tested_shift]
        lines.append(f"The test for a shift rejects ({_p(test)}), but {why}.")
    if leap := table.leap:
        lines.append(
            f"A step is likely from {format_label(leap.start)} to {format_label(leap.end)}: it "
            f"moved by {amounts.size(leap.size)}, {leap.ratio:.1f} times its usual change over so "
            "long, and did not soon return."
        )
    alone = format_probability(fit.mean_probabilities["trend"])
    if table.rival_trend:
        movement = amounts.movement(trend.rate, trend.rate_interval())
        lines.append(f"A trend with no shift also fits (probability {alone}): {movement}.")
    elif table.mean == "shifts" and trend.pvalue < LEVEL:
        lines.append(f"A trend with no shift fits less well (probability {alone}).")
    if found.input.kind != "noise":
        yield from lines + (_step_change(test, amounts) if found.input.transform != "abs" else [])
    elif lines or fit.shifts or fit.level_wanders:
        yield from lines
    elif table.mean == "constant":
        other = "other " * any(effect.location is not None for effect in fit.effects)
        yield f"No {other}shift found ({_p(test)})."
    else:
        chance = format_probability(shift_chance(fit))
        yield f"No date stands out for a shift (the probability of any is {chance})."
    if table.unsteady:
        moves = format_probability(1 - fit.mean_probabilities["constant"])
        yield (
            f"Yet the level probably moves (probability {moves}), by a trend, shifts or wandering "
            "that the fit cannot tell apart."
        )


def _step_change(test: ChangeTest, amounts: Amounts) -> list[str]:
    """A shift in the differences."""
    if test.pvalue >= LEVEL:
        return []
    return [
        f"The average step went from {amounts.size(test.before)} to {amounts.size(test.after)} at "
        f"about {format_label(test.label)} ({_p(test)})."
    ]


def _cycles(found: Analysis, table: Conclusions, amounts: Amounts) -> Iterator[str]:
    strongest = sorted(found.as_given.cycles, key=lambda cycle: -cycle.amplitude)[:_MOST_LISTED]
    test, span = found.season_change, " from trough to crest" * amounts.in_logs
    # One size would belie the two that follow.
    changed = test.settings["cycle"] if test and table.season == "changed" else None
    if strongest:
        each = (
            cycle.name + f" ({amounts.swing(cycle.amplitude)}{span})" * (cycle.name != changed)
            for cycle in strongest
        )
        yield f"Allowed for {' and '.join(each)}."
    if test is None:
        return
    relative = ", in proportion to the level" * (test.settings["in_logs"] and not amounts.in_logs)
    if table.season == "none found":
        cycles = "cycles" if strongest[1:] else "cycle"
        yield f"No change in the {cycles} found{relative} ({_p(test)})."
        return
    name, ratio = test.settings["cycle"], test.after / (test.before or 1e-300)
    growth = math.log(ratio or 1e-300)
    if amounts.in_logs:  # the reader compares the factors, which may be further apart
        growth = max(growth, 2 * (test.after - test.before), key=abs)
    if table.season == "slight":
        how = "changed slightly"
    elif growth < -math.log(_MOVED):
        how = "all but vanished" if ratio < _FADED else "weakened"
    else:
        how = "grew" if growth > math.log(_MOVED) else "changed in shape or timing"
    yield (
        f"{name[0].upper()}{name[1:]} {how} at about {format_label(test.label)} ({_p(test)}): its "
        f"swing{span} was {amounts.swing(test.before)}, then {amounts.swing(test.after)}."
    )
