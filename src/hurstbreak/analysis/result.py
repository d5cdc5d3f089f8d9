"""The result of `hb.analyze`, and its findings in plain words."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from hurstbreak.analysis.preparation import Input
from hurstbreak.core.results import NOT_IN_JSON, ChangeTest, Estimate, Result
from hurstbreak.core.text import counted, format_interval, format_label, format_pvalue
from hurstbreak.memory_change.result import MemoryChangeTest, describe_regimes
from hurstbreak.robust.joint import JointEstimate, Shift

JSON_FORMAT = 1
LEVEL = 0.05
_SHIFTS_LISTED = 5


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Analysis(Result):
    """Locations count the values of `series`, the prepared series; labels are the user's own.

    `memory_change` is None for a series too short to test. `comparison` starts with the
    naive estimate, local Whittle.
    """

    input: Input
    estimate: JointEstimate
    shifts: tuple[Shift, ...]
    mean_change: ChangeTest
    memory_change: MemoryChangeTest | None
    comparison: tuple[Estimate, ...]
    notes: tuple[str, ...]
    series: pd.Series = field(metadata=NOT_IN_JSON)

    def findings(self) -> dict[str, list[str]]:
        """Sentences under the headings Memory, Mean and Change in memory."""
        return {
            "Memory": _memory(self),
            "Mean": _mean(self),
            "Change in memory": _memory_change(self.memory_change),
        }

    def _items(self) -> dict[str, Any]:
        return {"format": JSON_FORMAT} | super()._items()

    def _lines(self) -> list[str]:
        found = [f"{topic}: {' '.join(lines)}" for topic, lines in self.findings().items()]
        return [repr(self.input), *found, *(f"Step: {step}" for step in self.input.steps)]


def _memory(analysis: Analysis) -> list[str]:
    fit = analysis.estimate
    low, high = fit.interval()
    if fit.H >= 1:
        meaning = "The series wanders, and may have no fixed mean to return to."
    elif low > 0.5:
        strength = "Strong long" if fit.H > 0.8 else "Long" if fit.H > 0.6 else "Weak long"
        meaning = f"{strength} memory: high and low spells persist, and averages settle slowly."
    elif high < 0.5:
        meaning = "Anti-persistence: high values tend to be offset by low ones."
    else:
        meaning = "No clear long memory: the interval includes H = 0.5."
    lines = [
        f"H = {fit.H:.3f} (95% interval {format_interval((low, high))}), d = {fit.d:.3f}",
        meaning,
    ]
    naive = analysis.comparison[0].H if analysis.comparison else fit.H
    if not low <= naive <= high or ((fit.shifts or fit.trend) and abs(naive - fit.H) > 0.02):
        allowed = ["the shifts"] * bool(fit.shifts) + ["the trend"] * bool(fit.trend)
        allowed += ["short-range dependence"] * bool(fit.ar or fit.ma)
        ignoring = f", which ignores {' and '.join(allowed)}," if allowed else ""
        lines.append(f"The naive estimate (local Whittle){ignoring} is H = {naive:.2f}.")
    return lines


def _mean(analysis: Analysis) -> list[str]:
    fit, test = analysis.estimate, analysis.mean_change
    pvalue = format_pvalue(test.pvalue)
    largest = sorted(fit.shifts, key=lambda shift: -abs(shift.size))[:_SHIFTS_LISTED]
    lines = [f"{shift!r}." for shift in sorted(largest, key=lambda shift: shift.location)]
    if len(fit.shifts) > len(largest):
        lines.append(f"And {counted(len(fit.shifts) - len(largest), 'smaller shift')}.")
    if fit.trend is not None:
        lines.append(f"A trend of {fit.trend * fit.n:+.3g} over the whole span.")
    if lines:
        return [*lines, f"The test for a single shift gives {pvalue}."]
    if test.pvalue < LEVEL:
        return [
            f"A possible shift at {format_label(test.label)}, from {test.before:.4g} to "
            f"{test.after:.4g} ({pvalue}), too uncertain to build into the fit."
        ]
    return [f"No shift found ({pvalue}): the swings are what this memory would produce."]


def _memory_change(test: MemoryChangeTest | None) -> list[str]:
    if test is None:
        return ["Not tested."]
    if test.pvalue >= LEVEL:
        return [f"No change found ({format_pvalue(test.pvalue)})."]
    when, pvalue = format_label(test.label), format_pvalue(test.pvalue)
    return [
        f"The dependence changed at about {when} ({pvalue}).",
        f"H was {describe_regimes(test.regimes)}.",
    ]
