"""The commands that take a user's series: analyze, estimate and test."""

import functools
import inspect
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import pandas as pd
from typer import Argument, Option

import hurstbreak as hb
from hurstbreak.analysis.catalogue import FAMILIES, Functions
from hurstbreak.analysis.preparation import prepare
from hurstbreak.cli.answers import AnalysisAnswer, MethodsAnswer
from hurstbreak.cli.options import Output, Preparation, Source, Workers
from hurstbreak.cli.series_runner import run_on_series
from hurstbreak.core.errors import InputError
from hurstbreak.core.options import one_of

_ESTIMATORS = {"estimate": hb.estimate} | FAMILIES["estimators"] | FAMILIES["robust"]
_TESTS: dict[str, Functions] = {
    "mean": {"mean_change_test": hb.mean_change_test} | FAMILIES["mean_change"],
    "memory": {"memory_change_test": hb.memory_change_test}
    | {name: test for name, test in FAMILIES["memory_change"].items() if name != "segment"},
    "spurious": {"spurious_memory_test": hb.spurious_memory_test},
}
_LONGEST_CALIBRATED_EXACTLY = 2000


def analyze(
    source: Source,
    preparation: Preparation,
    output: Output,
    workers: Workers,
    report: Annotated[Path | None, Option(metavar="FILE", help="Save an HTML report.")] = None,
) -> None:
    """Measure the memory, and find changes in the mean and in the memory."""
    run_on_series(functools.partial(_analyze, preparation), source, output, workers, report)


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
    output: Output,
    workers: Workers,
) -> None:
    """Estimate H, by default with the joint fit."""
    chosen = _with_option(_choose(_ESTIMATORS, method, every), "bandwidth", bandwidth)
    if every:
        chosen = {name: f for name, f in chosen.items() if name not in FAMILIES["robust"]}
    for name, function in chosen.items():
        if calibrate or (every and name != "estimate"):
            chosen[name] = functools.partial(_calibrated, function, every)
        else:
            chosen[name] = functools.partial(_with_interval, function)
    run_on_series(functools.partial(_apply, chosen, every, preparation), source, output, workers)


def test(
    *,
    source: Source,
    question: Annotated[str, Argument(metavar="mean|memory|spurious", help="What to test for.")],
    method: Annotated[
        str | None, Option(metavar="NAME", help="A test other than the recommended one.")
    ] = None,
    every: Annotated[bool, Option("--all", help="Every test of this question.")] = False,
    d: Annotated[float | None, Option("--d", help="A known d, for the named mean tests.")] = None,
    preparation: Preparation,
    output: Output,
    workers: Workers,
) -> None:
    """Test for a shift in the mean, a change in memory, or spurious memory."""
    if question not in _TESTS:
        raise InputError(f"After the file, give mean, memory or spurious, not {question!r}.")
    chosen = _with_option(_choose(_TESTS[question], method, every), "d", d)
    run_on_series(functools.partial(_apply, chosen, every, preparation), source, output, workers)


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
        raise InputError(f"{', '.join(functions)} takes no --{option}; drop it or change --method.")
    return functions | takers


def _analyze(preparation: Preparation, series: pd.Series) -> AnalysisAnswer:
    return AnalysisAnswer(hb.analyze(series, **preparation.arguments()))


def _apply(
    functions: Functions, several: bool, preparation: Preparation, given: pd.Series
) -> MethodsAnswer:
    series, described = prepare(given, **preparation.arguments())
    results, refusals = {}, {}
    for name, function in functions.items():
        try:
            results[name] = function(series)
        except InputError as error:
            refusals[name] = error
    if not results:
        raise next(iter(refusals.values()))
    left_out = [f"{name} was left out. {error}" for name, error in refusals.items()]
    return MethodsAnswer(described, results, (*given.attrs.get("notes", ()), *left_out), several)


def _with_interval(estimator: Any, series: pd.Series) -> Any:
    result = estimator(series)
    if result._known_interval():
        return result
    return replace(result, _distribution=result._simulate_distribution())


def _calibrated(estimator: Any, one_of_many: bool, series: pd.Series) -> hb.Estimate:
    exact = estimator is hb.estimators.maximum_likelihood
    if one_of_many and exact and len(series) > _LONGEST_CALIBRATED_EXACTLY:
        raise InputError("It is slow to calibrate at this length, and agrees with whittle.")
    return hb.calibrated(series, estimator)
