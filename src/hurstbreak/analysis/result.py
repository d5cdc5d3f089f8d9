"""The result of `hb.analyze`."""

from __future__ import annotations

import functools
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from hurstbreak.analysis import sentences
from hurstbreak.analysis.conclusions import LEVEL, Conclusions, conclusions_of
from hurstbreak.analysis.preparation import Input
from hurstbreak.core.results import NOT_IN_JSON, ChangeTest, Estimate, Result
from hurstbreak.core.text import format_label
from hurstbreak.joint import JointEstimate, Shift
from hurstbreak.memory_change.result import MemoryChangeTest
from hurstbreak.numerics.types import Floats
from hurstbreak.trend.result import TrendTest

__all__ = ["JSON_FORMAT", "LEVEL", "Analysis"]

JSON_FORMAT = 1


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Analysis(Result):
    """All that `analyze` found. It prints as sentences.

    Locations count the values of `series`; labels are the user's own.

    Attributes
    ----------
    input : Input
        What was analysed, and each step of its preparation.
    as_given : JointEstimate
        The fit of the series before any differencing; of its logarithm, if `input.in_logs`.
    estimate : JointEstimate
        The fit of `series`. For a noise it is `as_given`.
    volatility : JointEstimate or None
        For returns, the fit of their sizes.
    shifts : tuple of Shift
        Those of `estimate`.
    trend : TrendTest
        Of the series before any differencing.
    mean_change : ChangeTest
        The test for a shift in the mean of `series`.
    variance_change : ChangeTest or None
        The test for a change in its spread; None, with a note, if it cannot be made.
    memory_change : MemoryChangeTest or None
        The test for a change in its memory; None below 80 values, or if it cannot be made.
    season_change : ChangeTest or None
        The test for a change in the cycle, before any differencing; None if there is no cycle.
    conclusions : dict
        A verdict on each of "memory", "mean", "season", "spread" and "memory_change". The
        sentences, the report and the picture follow them.
    comparison : tuple of Estimate
        Classical estimates for `series`, starting with local Whittle.
    notes : tuple of str
        What the reader assumed, and reasons for caution.
    series : pandas.Series
        The prepared series, free of gaps and cycles. `to_dict` leaves it out.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> list(hb.analyze(hb.datasets.nile()).findings())
    ['Memory', 'Mean', 'Spread', 'Change in memory']
    """

    input: Input
    as_given: JointEstimate
    estimate: JointEstimate
    volatility: JointEstimate | None = None
    shifts: tuple[Shift, ...]
    trend: TrendTest
    mean_change: ChangeTest
    variance_change: ChangeTest | None = None
    memory_change: MemoryChangeTest | None
    season_change: ChangeTest | None = None
    comparison: tuple[Estimate, ...]
    notes: tuple[str, ...]
    series: pd.Series = field(metadata=NOT_IN_JSON)
    _values: Floats | None = None
    """Those of `as_given`, with their cycles."""

    @functools.cached_property
    def _conclusions(self) -> Conclusions:
        return conclusions_of(self)

    @property
    def conclusions(self) -> dict[str, str]:
        return self._conclusions.verdicts()

    @property
    def _title(self) -> str:
        return sentences.title(self, self._conclusions)

    def findings(self) -> dict[str, list[str]]:
        """Put the findings into words.

        Returns
        -------
        dict
            Sentences under the headings Memory, Mean, Spread and Change in memory.
        """
        return sentences.findings(self, self._conclusions)

    def _items(self) -> dict[str, Any]:
        return (
            {"format": JSON_FORMAT}
            | super()._items()
            | {
                "conclusions": self.conclusions,
                "findings": self.findings(),
            }
        )

    def _row(self) -> dict[str, Any]:
        """H is that of the prepared series, as in `estimate`."""
        (low, high), memory = self.estimate.interval(), self.memory_change
        given_low, given_high = self.as_given.interval()
        rate_low, rate_high = self.trend.rate_interval()
        return {
            "H": self.estimate.H,
            "H_low": low,
            "H_high": high,
            "d": self.estimate.d,
            "shifts": len(self.shifts),
            "shift_labels": "; ".join(format_label(shift.label) for shift in self.shifts),
            "mean_change_p": self.mean_change.pvalue,
            "memory_change_p": memory and memory.pvalue,
            "memory_change_label": memory and format_label(memory.label),
            "notes": " ".join([*self.input.steps, *self.notes]),
            "n": self.input.n,
            "kind": self.input.kind,
            "verdict": self.as_given.verdict,
            "H_as_given": self.as_given.H,
            "H_as_given_low": given_low,
            "H_as_given_high": given_high,
            "trend": self.trend.rate,
            "trend_low": rate_low,
            "trend_high": rate_high,
            "trend_unit": self.trend.unit,
            "trend_p": self.trend.pvalue,
            "effects": " ".join(f"{effect!r}." for effect in self.as_given.effects),
            "variance_change_p": self.variance_change and self.variance_change.pvalue,
            "season_change_p": self.season_change and self.season_change.pvalue,
            "in_logs": self.input.in_logs,
        }

    def _heading(self) -> str:
        """The series as given, with which the findings lead."""
        first, last = map(format_label, self.as_given.series.index[[0, -1]])
        scale = self.input.transform or self.input._scale
        transform = f" ({scale})" if scale else ""
        name = self.input.name or "Series"
        return f"{name}{transform}: {self.input.n_observed:,} values, {first} to {last}"

    def _lines(self) -> list[str]:
        found = [f"{topic}: {' '.join(lines)}" for topic, lines in self.findings().items()]
        return [self._heading(), *found, *(f"Step: {step}" for step in self.input.steps)]
