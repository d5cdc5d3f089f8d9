"""What a survey keeps of each analysis, and the adjustment of its p-values."""

import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias, get_args

import numpy as np
import pandas as pd

from hurstbreak.analysis.kinds import Kind
from hurstbreak.analysis.pipeline import analyze_briefly
from hurstbreak.analysis.result import Analysis
from hurstbreak.core.containers import as_rows
from hurstbreak.core.errors import InputError
from hurstbreak.core.options import one_of, whole
from hurstbreak.core.text import format_label
from hurstbreak.joint import Season, Transform
from hurstbreak.numerics.types import Floats
from hurstbreak.timeline.gaps import Missing
from hurstbreak.timeline.labels import as_times
from hurstbreak.timeline.provenance import notes_of, with_notes
from hurstbreak.timeline.units import observations_in

Row: TypeAlias = dict[str, Any]

EMPTY = "The series has no values."
FAULT = "The analysis failed unexpectedly"
VALUES_PER_TASK = 2**12
"""Under a second of work: much more than it costs to send, and little to lose."""

TESTS = {
    "trend": "a trend",
    "mean_change": "a shift in the mean",
    "variance_change": "a change in the spread",
    "memory_change": "a change in memory",
}
FIELDS: dict[str, tuple[Literal["count", "number", "text", "label"], str]] = {
    "n": ("count", "values observed"),
    "start": ("label", "first time analysed"),
    "end": ("label", "last time analysed"),
    "kind": ("text", "noise, walk or price"),
    "H": ("number", "Hurst exponent of the series before any differencing"),
    "H_low": ("number", "lower end of the 95% interval for H"),
    "H_high": ("number", "upper end of the 95% interval for H"),
    "verdict": ("text", "what the record shows of its memory"),
    "long_memory_probability": ("number", "probability of long memory"),
    "trend": ("number", "change per trend_unit"),
    "trend_low": ("number", "lower end of the 95% interval for the trend"),
    "trend_high": ("number", "upper end of the 95% interval for the trend"),
    "trend_unit": ("text", "unit of time of the trend"),
    "trend_shape": ("text", "shape of the fitted trend"),
    "shifts": ("count", "shifts in the mean"),
    "shift_labels": ("text", "times of all the shifts"),
    "largest_shift": ("number", "size of the largest shift"),
    "largest_shift_label": ("label", "time of the largest shift"),
}
for _test, _sought in TESTS.items():
    FIELDS[f"{_test}_p"] = ("number", f"p-value of the test for {_sought}")
    FIELDS[f"{_test}_q"] = ("number", f"false-discovery-adjusted p-value for {_sought}")
    if _test != "trend":
        FIELDS[f"{_test}_label"] = ("label", f"likeliest time of {_sought}")
FIELDS["notes"] = ("text", "repairs and cautions")
FIELDS["error"] = ("text", "why the series was not analysed")
FIELDS["trend_scale"] = ("text", "what the trend and shifts are of: values, log, sqrt or abs")
LATER_FIELDS = ("trend_scale",)
"""A result saved by an earlier release lacks these."""

_DAILY = pd.date_range("2000-01-01", periods=2)


@dataclass(frozen=True)
class Settings:
    """The options of `analyze`. A wrong one is refused once, not for every series."""

    kind: Kind
    missing: Missing
    season: Season
    transform: Transform | Literal["none"]

    def __post_init__(self) -> None:
        one_of("kind", self.kind, get_args(Kind))
        one_of("missing", self.missing, get_args(Missing))
        one_of("transform", self.transform, (None, "none", *get_args(get_args(Transform)[0])))
        if isinstance(self.season, str):
            one_of("season", self.season, ("auto", "none"))
        elif self.season is not None:
            whole("season", self.season, 2)


def row_for(series: Any, settings: Settings) -> Row:
    """Whatever is wrong with one series, or is given in its place, becomes the row's `error`."""
    if isinstance(series, InputError):
        return {"error": str(series)}
    try:
        if isinstance(series, pd.Series) and pd.isna(series.array).all():
            return {"error": EMPTY}
        steps: list[str] = []
        return row_of(analyze_briefly(_timed(series, steps), **vars(settings)), steps)
    except InputError as error:
        return {"error": str(error)}
    except MemoryError:
        raise
    except Exception as error:
        _raise_any_stop_behind(error)
        return {"error": f"{FAULT} ({type(error).__name__}: {error})."}


def _timed(series: Any, steps: list[str]) -> Any:
    """A column of labels has one type, so periods, dates and their text become Timestamps."""
    values, index, _ = as_rows(series)
    if index is None or values.ndim > 1 or (times := as_times(index, steps)) is index:
        return series
    timed = pd.Series(values, times, name=getattr(series, "name", None))
    return with_notes(timed, notes_of(series)) if isinstance(series, pd.Series) else timed


def _raise_any_stop_behind(error: BaseException) -> None:
    """Ctrl-C within compiled code comes out as the cause of a SystemError."""
    cause: BaseException | None = error
    while isinstance(cause, SystemError):
        cause = cause.__cause__
    if isinstance(cause, KeyboardInterrupt | SystemExit):
        raise cause from None


def row_of(analysis: Analysis, earlier_steps: Sequence[str] = ()) -> Row:
    """The `FIELDS` that this analysis has. The adjusted p-values come later."""
    given, fit, shifts = analysis.input, analysis.as_given, analysis.as_given.shifts
    row: Row = {"n": given.n_observed, "start": given.start, "end": given.end, "kind": given.kind}
    row["H"], (row["H_low"], row["H_high"]) = fit.H, fit.interval()
    row |= {key: getattr(fit, key) for key in ("verdict", "long_memory_probability", "trend_shape")}
    for name in TESTS:
        if (test := getattr(analysis, name)) is None:
            continue
        row[f"{name}_p"] = test.pvalue
        if name == "trend":
            row["trend"], row["trend_unit"] = test.rate, test.unit
            row["trend_low"], row["trend_high"] = test.rate_interval()
        else:
            row[f"{name}_label"] = test.label
    of_steps = given.transform == "abs" and given.kind != "noise"  # taken after the trend's fit
    scale = None if of_steps else given.transform
    row["trend_scale"] = "log" if given.in_logs else scale or "values"
    row["shifts"] = len(shifts)
    row["shift_labels"] = "; ".join(format_label(shift.label) for shift in shifts)
    if largest := max(shifts, key=lambda shift: abs(shift.size), default=None):
        row["largest_shift"], row["largest_shift_label"] = largest.size, largest.label
    return row | {"notes": " ".join([*earlier_steps, *given.steps, *analysis.notes])}


def in_unit(row: Row, unit: str) -> Row:
    """The row with its trend per `unit`, so that long and short records can be compared."""
    own = row.get("trend_unit", unit)
    if own == unit or "observation" in (own, unit):
        return row
    factor = observations_in(unit, _DAILY) / observations_in(own, _DAILY)
    rates = {name: factor * row[name] for name in ("trend", "trend_low", "trend_high")}
    return row | rates | {"trend_unit": unit}


def as_text(value: Any) -> str:
    """Many rows hold the same words, which are then stored once."""
    return "" if value is None else sys.intern(format_label(value))


def adjusted(pvalues: Floats) -> Floats:
    """Benjamini and Hochberg's adjustment, over all the tests that were made."""
    from scipy.stats import false_discovery_control

    result, tested = np.full(np.shape(pvalues), np.nan), np.isfinite(pvalues)
    if tested.any():
        result[tested] = false_discovery_control(np.asarray(pvalues)[tested])
    return result


def with_adjusted(columns: Mapping[str, Any], adjust: Any = adjusted) -> dict[str, Any]:
    return {**columns, **{f"{test}_q": adjust(columns[f"{test}_p"]) for test in TESTS}}
