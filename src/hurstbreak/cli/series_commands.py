"""The commands that take a user's series: analyze, estimate, test and mean."""

import functools
import inspect
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import pandas as pd
from typer import Argument, Option

import hurstbreak as hb
from hurstbreak.analysis.catalogue import FAMILIES, Functions
from hurstbreak.analysis.preparation import Options, Prepared, prepare
from hurstbreak.cli.answers import AnalysisAnswer, MethodsAnswer
from hurstbreak.cli.fit_options import Expertise, Knowledge
from hurstbreak.cli.options import Output, Preparation, Source, Workers
from hurstbreak.cli.series_runner import run_on_series
from hurstbreak.core.errors import InputError
from hurstbreak.core.options import one_of
from hurstbreak.timeline.provenance import notes_of

_ESTIMATORS = {"estimate": hb.estimate} | FAMILIES["estimators"] | FAMILIES["robust"]
_TESTS: dict[str, Functions] = {
    "mean": {"mean_change_test": hb.mean_change_test} | FAMILIES["mean_change"],
    "memory": {"memory_change_test": hb.memory_change_test}
    | {name: test for name, test in FAMILIES["memory_change"].items() if name != "segment"},
    "trend": {"trend_test": hb.trend_test, **FAMILIES["trend"]},
    "variance": {"variance_change_test": hb.variance_change_test},
    "season": {"season_change_test": hb.season_change_test},
    "spurious": {"spurious_memory_test": hb.spurious_memory_test},
}
_LONGEST_CALIBRATED_EXACTLY = 2000


def analyze(
    source: Source,
    preparation: Preparation,
    expertise: Expertise,
    output: Output,
    workers: Workers,
    report: Annotated[Path | None, Option(metavar="FILE", help="Save an HTML report.")] = None,
) -> None:
    """Measure the memory, find the trend and shifts, and test for changes."""
    arguments = preparation.arguments() | expertise.arguments(source)
    arguments["transform"] = preparation.transform or "auto"
    run_on_series(functools.partial(_analyze, arguments), source, output, workers, report)


def estimate(
    *,
    source: Source,
    method: Annotated[
        str | None, Option(metavar="NAME", help=f"One of {', '.join(_ESTIMATORS)}.")
    ] = None,
    every: Annotated[bool, Option("--all", help="Every estimator, calibrated.")] = False,
    calibrate: Annotated[bool, Option("--calibrate", help="Correct the method's bias.")] = False,
    bandwidth: Annotated[
        int | None, Option(help="Frequencies, for a method that takes them.")
    ] = None,
    preparation: Preparation,
    expertise: Expertise,
    output: Output,
    workers: Workers,
) -> None:
    """Estimate H, by default with the joint fit."""
    chosen = _with_option(_choose(_ESTIMATORS, method, every), "bandwidth", bandwidth)
    if every:
        chosen = {name: f for name, f in chosen.items() if name not in FAMILIES["robust"]}
    chosen = _with_fit_options(chosen, expertise.arguments(source))
    for name, function in chosen.items():
        if calibrate or (every and name != "estimate"):
            chosen[name] = functools.partial(_calibrated, function, every)
        elif name != "estimate":
            chosen[name] = functools.partial(_with_interval, function)
    run_on_series(functools.partial(_apply, chosen, every, preparation), source, output, workers)


def test(
    *,
    source: Source,
    question: Annotated[str, Argument(metavar="|".join(_TESTS), help="What to test for.")],
    method: Annotated[
        str | None, Option(metavar="NAME", help="A test other than the recommended one.")
    ] = None,
    every: Annotated[bool, Option("--all", help="Every test of this question.")] = False,
    d: Annotated[float | None, Option("--d", help="A known d, for the named mean tests.")] = None,
    preparation: Preparation,
    knowledge: Knowledge,
    output: Output,
    workers: Workers,
) -> None:
    """Test for a trend, a change in the mean, spread, memory or season, or spurious memory."""
    if question not in _TESTS:
        raise InputError(f"After the file, give one of {', '.join(_TESTS)}, not {question!r}.")
    chosen = _with_option(_choose(_TESTS[question], method, every), "d", d)
    chosen = _with_fit_options(chosen, knowledge.arguments(source))
    preparation = _undifferenced(preparation) if question in ("trend", "season") else preparation
    run_on_series(functools.partial(_apply, chosen, every, preparation), source, output, workers)


def mean(source: Source, preparation: Preparation, output: Output, workers: Workers) -> None:
    """Estimate the mean, with an interval that allows for memory."""
    chosen: Functions = {"mean_interval": hb.mean_interval}
    work = functools.partial(_apply, chosen, False, _undifferenced(preparation))
    run_on_series(work, source, output, workers)


def _undifferenced(preparation: Preparation) -> Preparation:
    return replace(preparation, kind="noise") if preparation.kind == "auto" else preparation


def _with_fit_options(functions: Functions, options: dict[str, Any]) -> Functions:
    """The named methods have options called `model` and `scales` too, with other meanings.

    So with any of these options, they are left out.
    """
    joint = {name: function for name, function in functions.items() if _stands_on_fit(function)}
    for option, value in options.items():
        if not joint:
            raise InputError(f"{_flag(option)} is for the joint fit; drop it, or drop --method.")
        joint = _with_option(joint, option, value)
    return joint if options else functions


def _stands_on_fit(function: Any) -> bool:
    return "season" in inspect.signature(function).parameters


def _flag(option: str) -> str:
    return "--break" if option == "breaks" else f"--{option}"


def _choose(functions: Functions, method: str | None, every: bool) -> Functions:
    """The first function is the recommended one."""
    if every and method is not None:
        raise InputError("Give --method or --all, not both.")
    name = next(iter(functions)) if method is None else method.replace("-", "_")
    one_of("method", name, functions)
    return dict(functions) if every else {name: functions[name]}


def _with_option(functions: Functions, option: str, value: Any) -> Functions:
    if value is None:
        return functions
    takers = {
        name: functools.partial(function, **{option: value})
        for name, function in functions.items()
        if option in inspect.signature(function).parameters
    }
    if not takers:
        raise InputError(
            f"{', '.join(functions)} takes no {_flag(option)}; drop it or change --method."
        )
    return functions | takers


def _analyze(arguments: dict[str, Any], series: pd.Series) -> AnalysisAnswer:
    return AnalysisAnswer(hb.analyze(series, **arguments))


def _apply(
    functions: Functions, several: bool, preparation: Preparation, given: pd.Series
) -> MethodsAnswer:
    options = Options(**preparation.arguments())
    if options.missing == "auto" and not any(map(_stands_on_fit, functions.values())):
        options = replace(options, missing="close")
    prepared = prepare(given, options)
    results, refusals = {}, {}
    for name, function in functions.items():
        try:
            results[name] = _call(function, prepared)
        except InputError as error:
            refusals[name] = error
    if not results:
        raise next(iter(refusals.values()))
    left_out = [f"{name} was left out. {error}" for name, error in refusals.items()]
    return MethodsAnswer(prepared.input, results, (*notes_of(given), *left_out), several)


def _call(function: Any, prepared: Prepared) -> Any:
    """The joint fit allows for gaps and cycles itself; a named method needs them taken out."""
    if not _stands_on_fit(function):
        return function(prepared.series())
    options = prepared.final.options
    missing = "model" if options.missing in ("auto", "model") else "close"
    result = function(prepared.final.observed.on_axis(), missing=missing, season=options.season)
    return replace(result, notes=tuple(n for n in result.notes if n not in prepared.input.steps))


def _with_interval(estimator: Any, series: pd.Series) -> Any:
    result = estimator(series)
    if result._known_interval():
        return result
    return replace(result, _distribution=result._simulate_distribution())


def _calibrated(estimator: Any, one_of_many: bool, series: pd.Series) -> hb.Estimate:
    exact = estimator is hb.estimators.maximum_likelihood
    if one_of_many and exact and len(series) > _LONGEST_CALIBRATED_EXACTLY:
        raise InputError("It is slow to calibrate at this length, and agrees with whittle.")
    return hb.calibrated(series, estimator)  # type: ignore[no-any-return]
