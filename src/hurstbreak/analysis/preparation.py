"""From a series as it comes to a noise that can be analysed, with each step recorded."""

import functools
from dataclasses import dataclass, replace
from typing import Any, get_args

import numpy as np
import pandas as pd

from hurstbreak.analysis.kinds import Kind, is_random_walk, moves_like_a_price, wanders
from hurstbreak.core.options import one_of
from hurstbreak.core.results import Result
from hurstbreak.core.text import format_label
from hurstbreak.joint import (
    MIN_JOINT_LENGTH,
    Breaks,
    Exog,
    Known,
    Observed,
    Posterior,
    ScaleRange,
    Season,
    Transform,
    check_transform,
    cycle_name,
    fit_problem,
    known_terms,
    logarithm,
    problem_of,
    repaired,
    transformed,
    without_cycles,
)
from hurstbreak.timeline.gaps import Missing, repair_gaps

_LONGEST_BRIDGED = 4
"""Steps. A difference across a holiday is kept; one across a longer gap would be an outlier."""


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Input(Result):
    """What was analysed.

    Attributes
    ----------
    name, source : str or None
        The series' name, and the file that it came from.
    n : int
        The number of values after the `steps`.
    kind : str
        "noise", "walk" or "price".
    start, end : object
        The first and last index labels after the `steps`.
    n_observed : int
        The number of values before any differencing.
    transform : str or None
        The transform that was asked for.
    steps : tuple of str
        All that was done to the series, in order.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> hb.analyze(hb.datasets.nile()).input.kind
    'noise'
    """

    name: str | None
    source: str | None
    n: int
    kind: str
    start: Any
    end: Any
    n_observed: int
    transform: str | None
    steps: tuple[str, ...]

    @property
    def title(self) -> str:
        changes = {"price": ["log returns"], "walk": ["differences"]}.get(self.kind, [])
        done = [*changes, "abs"] if self.transform == "abs" else [self.transform, *changes]
        described = ", ".join(filter(None, done))
        return (self.name or "Series") + (f" ({described})" if described else "")

    def _lines(self) -> list[str]:
        span = f"{format_label(self.start)} to {format_label(self.end)}"
        return [f"{self.title}: {self.n:,} values, {span}"]


@dataclass(frozen=True, kw_only=True)
class Options:
    """Those of `analyze`."""

    kind: Kind = "auto"
    missing: Missing = "auto"
    season: Season = "auto"
    transform: Transform = None
    model: str | None = None
    scales: ScaleRange = None
    exog: Exog = None
    breaks: Breaks = None

    def __post_init__(self) -> None:
        one_of("kind", self.kind, get_args(Kind))
        one_of("missing", self.missing, get_args(Missing))
        check_transform(self.transform)


@dataclass(frozen=True, eq=False)
class Stage:
    """The series at one point of its preparation. It is fitted when that is first needed."""

    observed: Observed
    known: list[Known]
    options: Options

    @functools.cached_property
    def fit(self) -> Posterior:
        o = self.options
        return fit_problem(problem_of(self.observed, o.season, self.known, o.model, o.scales))

    def mapped(self, series: pd.Series) -> "Stage":
        """With other values at the same times."""
        return replace(self, observed=self.observed.with_values(series, MIN_JOINT_LENGTH))

    def differenced(self, series: pd.Series) -> "Stage":
        """`series` is this stage's, with NaN in its gaps."""
        places = np.flatnonzero(series.notna())
        usual = len(series) / len(places) if self.observed.uneven else 1
        kept = np.diff(places) <= _LONGEST_BRIDGED * usual
        steps = np.full(len(series), np.nan)
        steps[places[1:][kept]] = np.diff(series.to_numpy()[places])[kept]
        trimmed, span = repair_gaps(pd.Series(steps, series.index, name=series.name), "model", [])
        observed = self.observed.with_values(trimmed, MIN_JOINT_LENGTH, span)
        return Stage(observed, [each.differenced(span) for each in self.known], self.options)


@dataclass(frozen=True, eq=False)
class Prepared:
    level: Stage
    """Before any differencing. A price is in logarithms."""
    final: Stage
    input: Input

    def series(self) -> pd.Series:
        """Free of gaps and of cycles."""
        observed = self.final.observed
        if self.final.options.season in (None, "none"):
            return observed.series(observed.raw)
        return observed.series(without_cycles(observed, self.final.fit))


def prepare(given: pd.Series, options: Options) -> Prepared:
    name, transform = None if given.name is None else str(given.name), options.transform
    steps: list[str] = []
    observed, series = repaired(given, options.missing, MIN_JOINT_LENGTH, steps)
    level = Stage(observed, known_terms(observed, options.exog, options.breaks, given), options)
    if transform in ("log", "sqrt"):
        level = level.mapped(series := transformed(series, transform))
        steps.append(f"Took {'logarithms' if transform == 'log' else 'square roots'}.")
    kind, level, series = _kind_of(level, series, name)
    final = level
    if kind != "noise":
        final = level.differenced(series)
        taken = "log returns" if kind == "price" else "differences"
        steps.append(f'Treated the series as a {kind} and took {taken} (kind="noise" keeps it).')
    if transform == "abs":
        final = final.mapped(final.observed.on_axis().abs())
        level = final if kind == "noise" else level
        steps.append("Took absolute values, so H describes volatility.")
    if options.season not in (None, "none"):
        names = [cycle_name(final.observed, wave) for wave in final.fit.prepared.waves]
        steps += [f'Removed {cycle} (season="none" keeps it).' for cycle in names]
    values = final.observed.values
    described = Input(
        name=name,
        source=given.attrs.get("source"),
        n=values.n,
        kind=kind,
        start=values.label(0),
        end=values.label(values.n - 1),
        n_observed=observed.values.n,
        transform=transform,
        steps=tuple(steps),
    )
    return Prepared(level, final, described)


def _kind_of(level: Stage, series: pd.Series, name: str | None) -> tuple[str, Stage, pd.Series]:
    """Also the stage and its series, in logarithms if it is a price."""
    kind, untransformed = level.options.kind, level.options.transform in (None, "abs")
    if kind == "auto" and level.observed.values.n == MIN_JOINT_LENGTH:
        return "noise", level, series  # its differences would be too few
    if kind == "price" or (
        kind == "auto" and untransformed and moves_like_a_price(level.observed.raw, name)
    ):
        logged = level.mapped(logs := logarithm(series, "A price"))
        if kind == "price" or (
            is_random_walk(logged.fit.overall_memory) and not logged.fit.prepared.waves
        ):
            return "price", logged, logs
    if kind == "auto":
        kind = "walk" if wanders(level.fit.overall_memory) else "noise"
    return kind, level, series
