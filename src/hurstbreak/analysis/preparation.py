"""From a series as it comes to a noise that can be analysed, with each step recorded."""

from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias, get_args

import numpy as np
import pandas as pd

from hurstbreak.analysis.kinds import (
    Kind,
    grows_or_cycles,
    is_named_a_price,
    is_random_walk,
    moves_like_a_price,
    wanders,
)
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
    cycle_name,
    fit_problem,
    known_terms,
    logarithm,
    problem_of,
    repaired,
    transformed,
    without_cycles,
)
from hurstbreak.numerics.growth import grows_with_level
from hurstbreak.numerics.lazy import lazy
from hurstbreak.timeline.gaps import Missing, repair_gaps

Scale: TypeAlias = Literal["auto", "none"] | Transform
_LONGEST_BRIDGED = 4
"""Steps. A difference across a holiday is kept; one across a longer gap would be an outlier."""
_TOOK_LOGS = (
    'Took logarithms, as the swings grow with the level (transform="none" keeps the units).'
)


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
    in_logs : bool
        Whether logarithms were taken, asked for or not. Sizes and rates are then in logarithms.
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
    in_logs: bool = False
    steps: tuple[str, ...]

    @property
    def title(self) -> str:
        changes = {"price": ["log returns"], "walk": ["differences"]}.get(self.kind, [])
        done = [self._scale, *changes, "abs" * (self.transform == "abs")]
        described = ", ".join(filter(None, done))
        return (self.name or "Series") + (f" ({described})" if described else "")

    @property
    def _scale(self) -> str | None:
        """The transform that comes before any differencing. A price's goes without saying."""
        if self.transform in ("log", "sqrt"):
            return self.transform
        return "log" if self.in_logs and self.kind != "price" else None

    def _lines(self) -> list[str]:
        span = f"{format_label(self.start)} to {format_label(self.end)}"
        return [f"{self.title}: {self.n:,} values, {span}"]


@dataclass(frozen=True, kw_only=True)
class Options:
    """Those of `analyze`."""

    kind: Kind = "auto"
    missing: Missing = "auto"
    season: Season = "auto"
    transform: Scale = None
    model: str | None = None
    scales: ScaleRange = None
    exog: Exog = None
    breaks: Breaks = None

    def __post_init__(self) -> None:
        one_of("kind", self.kind, get_args(Kind))
        one_of("missing", self.missing, get_args(Missing))
        one_of("transform", self.transform, (None, "auto", "none", "log", "sqrt", "abs"))


@dataclass(frozen=True, eq=False)
class Stage:
    """The series at one point of its preparation. It is fitted when that is first needed."""

    observed: Observed
    known: list[Known]
    options: Options

    @lazy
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
    market: bool = False
    """It is a price, or moves like one, so that its volatility is of interest."""

    def series(self) -> pd.Series:
        """Free of gaps and of cycles."""
        observed = self.final.observed
        if self.final.options.season in (None, "none"):
            return observed.series(observed.raw)
        return observed.series(without_cycles(observed, self.final.fit))


def prepare(given: pd.Series, options: Options) -> Prepared:
    name = None if given.name is None else str(given.name)
    transform = None if options.transform in ("auto", "none") else options.transform
    steps: list[str] = []
    observed, series = repaired(given, options.missing, MIN_JOINT_LENGTH, steps)
    level = Stage(observed, known_terms(observed, options.exog, options.breaks, given), options)
    if transform in ("log", "sqrt"):
        level = level.mapped(series := transformed(series, transform))
        steps.append(f"Took {'logarithms' if transform == 'log' else 'square roots'}.")
    kind, logged = _kind_of(level, series, name)
    market = kind == "price"
    if market and options.kind == "auto" and not is_named_a_price(name):
        kind = "walk"
    if logged is not None:
        level, series = logged, np.log(series)
        steps += [_TOOK_LOGS] * (kind != "price")
    final = level
    if kind != "noise":
        final = level.differenced(series)
        taken = "the price's log returns" if kind == "price" else "differences"
        steps.append(f'Took {taken} for the tests of a change (kind="noise" keeps the series).')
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
        in_logs=transform == "log" or logged is not None,
        steps=tuple(steps),
    )
    return Prepared(level, final, described, market)


def _kind_of(level: Stage, series: pd.Series, name: str | None) -> tuple[str, Stage | None]:
    """Also the stage in logarithms, if the series is to be analysed in them.

    "price" is how it moves, whatever its name.
    """
    options, values = level.options, level.observed.raw
    if options.kind == "price":
        return "price", level.mapped(logarithm(series, "A price"))
    if options.kind != "auto":
        return options.kind, None
    if len(values) == MIN_JOINT_LENGTH:
        return "noise", None  # its differences would be too few
    named, free = is_named_a_price(name), options.transform in (None, "auto", "abs")
    market = (free or (named and options.transform == "none")) and moves_like_a_price(values, name)
    # The effect of a regressor or a break is wanted in the user's units.
    scaled = options.transform == "auto" and not level.known and grows_with_level(values)
    if market or scaled:
        logged = level.mapped(np.log(series))
        fit = logged.fit
        if market and is_random_walk(fit.overall_memory) and not fit.prepared.waves:
            return "price", logged
        if scaled and grows_or_cycles(fit, logged.observed.scale):
            return _walk_or_noise(logged), logged
    return _walk_or_noise(level), None


def _walk_or_noise(level: Stage) -> str:
    return "walk" if wanders(level.fit.overall_memory) else "noise"
