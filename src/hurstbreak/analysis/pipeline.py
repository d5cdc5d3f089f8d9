"""The main job."""

from __future__ import annotations

import contextlib
import functools
import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from hurstbreak.analysis.cautions import (
    data_cautions,
    fit_cautions,
    growth_cautions,
    kind_cautions,
    memory_cautions,
    spacing_cautions,
)
from hurstbreak.analysis.kinds import Kind, look_like_returns
from hurstbreak.analysis.preparation import Options, Prepared, Scale, Stage, prepare
from hurstbreak.analysis.result import Analysis
from hurstbreak.core.batch import Batch
from hurstbreak.core.errors import InputError, errors_within
from hurstbreak.core.results import Estimate
from hurstbreak.core.series import as_rows, check
from hurstbreak.core.types import SeriesLike
from hurstbreak.estimators import dfa, local_whittle, wavelet, whittle
from hurstbreak.execution.calls import as_list, one_or_many
from hurstbreak.execution.parallel import check_workers, run_tasks
from hurstbreak.joint import (
    MIN_JOINT_LENGTH,
    Breaks,
    Exog,
    JointEstimate,
    Observed,
    Posterior,
    ScaleRange,
    Season,
    describe,
    subjects_of,
)
from hurstbreak.mean_change.recommended import mean_change_given
from hurstbreak.memory_change.recommended import memory_change_given
from hurstbreak.memory_change.result import MIN_CHANGE_LENGTH
from hurstbreak.numerics.types import Floats
from hurstbreak.robust import modified_local_whittle, overlapping_blocks
from hurstbreak.season_change.recommended import season_change_given
from hurstbreak.season_change.scan import testable
from hurstbreak.timeline.gaps import Missing
from hurstbreak.timeline.provenance import notes_of
from hurstbreak.trend.recommended import trend_given
from hurstbreak.variance_change.recommended import variance_change_given

R = TypeVar("R")
_UNEVEN = "The times are unevenly spaced. The fit allows for that; the other estimators do not."
_IN_LOGS = "Sizes and rates are in natural logarithms: 0.01 is about 1%."
_LONGEST_EXACT = 4096
"""Past this, overlapping blocks start at every few values: that is ten times quicker, and moves H
by under 0.0001."""


def _step_of_blocks(n: int) -> int:
    return 1 if n <= _LONGEST_EXACT else math.isqrt(n) // 4


_COMPARED: tuple[Any, ...] = (
    local_whittle,
    whittle,
    dfa,
    wavelet,
    modified_local_whittle,
    functools.partial(overlapping_blocks, step=_step_of_blocks),
)


@one_or_many
def analyze(
    x: SeriesLike,
    kind: Kind = "auto",
    missing: Missing = "auto",
    season: Season = "auto",
    *,
    transform: Scale = "auto",
    model: str | None = None,
    scales: ScaleRange = None,
    exog: Exog = None,
    breaks: Breaks = None,
    jobs: int = 1,
    client: Any = None,
) -> Analysis | Batch[Analysis]:
    """Measure a series' memory, find its trend and shifts, and test for changes.

    Every repair is listed in the result's `input.steps`.

    Parameters
    ----------
    x : array_like
        A series of at least 32 values, or several. An index of dates gives its order, its gaps,
        its seasons and the units of its rates.
    kind : {"auto", "noise", "walk", "price"}, default "auto"
        The tests for changes take a noise as it is, a walk by its differences, and a price by its
        log returns.
    missing : {"auto", "model", "close", "interpolate", "longest", "refuse"}, default "auto"
        "auto" and "model" keep gaps in their place in time and fit around them. The others close
        them up, fill them with straight lines, keep the longest unbroken stretch, or raise.
    season : {"auto", "none"} or int, default "auto"
        Look for cycles; fit none; or always fit one with this period in observations.
    transform : {"auto", "none", "log", "sqrt", "abs"}, default "auto"
        "auto" takes logarithms where growth or seasons are multiplicative, unless `kind`, `exog`
        or `breaks` is given; `input.in_logs` says if it did. "log" and "sqrt" are taken first,
        and "abs" last, for the memory of volatility.
    model : str, optional
        Hold the noise to one family, as in `estimate`.
    scales : tuple, optional
        Judge H from these periods alone, as in `estimate`.
    exog : array_like, optional
        Regressors, as in `estimate`.
    breaks : sequence, optional
        Known changes of level, as in `estimate`.
    jobs : int, default 1
        Processes to share several series among; -1 is one for each core.
    client : distributed.Client or str, optional
        A Dask cluster to use in their place.

    Returns
    -------
    Analysis
        It prints its findings in plain words; a `Batch` for several series.

    See Also
    --------
    survey : The same for many series, as one table, where a bad series stops nothing.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> analysis = hb.analyze(hb.datasets.nile())
    >>> analysis.as_given.verdict, analysis.shifts
    ('long memory', ())
    """
    options = Options(
        kind=kind,
        missing=missing,
        season=season,
        transform=transform,
        model=model,
        scales=scales,
        exog=exog,
        breaks=breaks,
    )
    check_workers(jobs, client)
    rows, index, names = as_rows(x)
    if rows.ndim == 1:
        return _analyze_one(_as_series(x, rows, index), options)
    subjects, titles = subjects_of(len(rows), False, names), names or [None] * len(rows)
    tasks = (
        functools.partial(_naming, subject, pd.Series(row, index, name=title), options)
        for subject, row, title in zip(subjects, rows, titles, strict=True)
    )
    return Batch(list(run_tasks(tasks, jobs, client)), names)


def analyze_briefly(x: SeriesLike, **options: Any) -> Analysis:
    """Of one series, without the `comparison` and `volatility`, which a survey does not keep."""
    rows, index, _ = as_rows(x)
    if rows.ndim > 1:
        raise InputError("This entry holds several series; give each its own.")
    return _analyze_one(_as_series(x, rows, index), Options(**options), brief=True)


def _as_series(x: SeriesLike, values: Floats, index: pd.Index | None) -> pd.Series:
    series = pd.Series(values, index=index, name=getattr(x, "name", None), copy=False)
    series.attrs = x.attrs if isinstance(x, pd.Series) else {}
    return series


def _naming(subject: str, series: pd.Series, options: Options) -> Analysis:
    with errors_within(subject):
        return _analyze_one(series, options)


def _analyze_one(given: pd.Series, options: Options, *, brief: bool = False) -> Analysis:
    prepared = prepare(given, options)
    level, final = prepared.level, prepared.final
    fit = describe(final.observed, final.fit, keep_cycles=False)
    as_given = fit if level is final else describe(level.observed, level.fit)
    untested: list[str] = []
    noisy = not (level.fit.problem.noiseless or final.fit.problem.noiseless)
    found = Analysis(
        input=prepared.input,
        estimate=fit,
        as_given=as_given,
        shifts=fit.shifts,
        trend=trend_given(level.observed, level.fit),
        mean_change=mean_change_given(final.observed, final.fit),
        memory_change=None,
        comparison=(),
        notes=(),
        series=fit.series,
        _values=level.observed.raw,
    )
    if noisy:
        asides = {} if brief else _asides(prepared, fit)
        found = replace(found, **_tests_of_the_noise(prepared, untested), **asides)
    notes = (
        *memory_cautions(found._conclusions),
        *untested,
        *notes_of(given),
        *kind_cautions(options.kind, as_given),
        *growth_cautions(prepared.input, as_given),
        *fit_cautions(as_given, found._conclusions),
        *(data_cautions(given) if noisy else ()),
        *_spacing(level.observed),
    )
    found = replace(found, notes=notes)
    return _marked_as_logs(found) if prepared.input.in_logs else found


def _marked_as_logs(found: Analysis) -> Analysis:
    """A part that is printed or saved by itself must still tell its unit."""
    names = "as_given", "estimate", "trend", "mean_change", "variance_change", "season_change"
    parts = {name: part for name in names if (part := getattr(found, name)) is not None}
    marked = {id(part): replace(part, notes=(*part.notes, _IN_LOGS)) for part in parts.values()}
    fields: dict[str, Any] = {name: marked[id(part)] for name, part in parts.items()}
    return replace(found, **fields)


def _asides(prepared: Prepared, fit: JointEstimate) -> dict[str, Any]:
    x, comparison = check(fit.series.to_numpy(), MIN_JOINT_LENGTH), list[Estimate]()
    for estimator in _COMPARED:
        with contextlib.suppress(InputError):  # a side table must not stop the analysis
            comparison += as_list(estimator(x))
    return {"comparison": tuple(comparison), "volatility": _volatility(prepared, fit)}


def _tests_of_the_noise(prepared: Prepared, untested: list[str]) -> dict[str, Any]:
    level, final = prepared.level, prepared.final
    tests: dict[str, Any] = {}
    if final.observed.values.n >= MIN_CHANGE_LENGTH:
        tests["memory_change"] = _attempted(memory_change_given, final, "memory", untested)
    tests["variance_change"] = _attempted(variance_change_given, final, "spread", untested)
    if testable(level.fit):
        tests["season_change"] = _attempted(season_change_given, level, "the season", untested)
    return tests


def _spacing(observed: Observed) -> Iterable[str]:
    if not observed.uneven:
        return spacing_cautions(observed.axis)
    return () if isinstance(observed.axis, pd.RangeIndex) else [_UNEVEN]  # a step says the rest


def _attempted(
    test: Callable[[Observed, Posterior], R], stage: Stage, subject: str, notes: list[str]
) -> R | None:
    try:
        return test(stage.observed, stage.fit)
    except InputError as error:
        notes.append(f"A change in {subject} could not be tested. {error}")
        return None


def _volatility(prepared: Prepared, fit: JointEstimate) -> JointEstimate | None:
    final, described = prepared.final, prepared.input
    returns = prepared.market or look_like_returns(fit.series.to_numpy())
    if described.transform == "abs" or not returns:
        return None
    series = final.observed.on_axis()
    try:
        sizes = replace(final, known=[]).mapped(np.abs(series - series.median()))
        return describe(sizes.observed, sizes.fit)
    except InputError:
        return None
