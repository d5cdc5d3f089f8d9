"""The commands that look beyond a record: forecast and synthesize."""

import contextlib
import functools
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import pandas as pd
from typer import Option

import hurstbreak as hb
from hurstbreak.analysis.preparation import Input
from hurstbreak.cli import outputs, terminal
from hurstbreak.cli.fit_options import Knowledge
from hurstbreak.cli.options import Output, Source, Workers
from hurstbreak.cli.series_runner import run_on_series
from hurstbreak.cli.sources import Failure, check_source, each_series, is_several
from hurstbreak.core.errors import InputError
from hurstbreak.core.options import between, generator, one_of, whole
from hurstbreak.core.text import format_label, to_json
from hurstbreak.execution.output import csv_text, write_whole
from hurstbreak.forecasting.limits import checked_steps
from hurstbreak.timeline.future import following, writable
from hurstbreak.timeline.provenance import notes_of


@dataclass(frozen=True, kw_only=True)
class Modelling:
    transform: Annotated[
        str, Option(metavar="auto|log|sqrt|none", help="The scale of the model, not of the output.")
    ] = "auto"
    season: Annotated[
        str, Option(metavar="auto|none|N", help="The cycles to fit; N is a period in values.")
    ] = "auto"
    missing: Annotated[
        str,
        Option(
            metavar="HOW", help="auto (fit around gaps), close, interpolate, longest or refuse."
        ),
    ] = "auto"

    def arguments(self) -> dict[str, Any]:
        one_of("transform", self.transform, ("auto", "log", "sqrt", "none"))
        return {
            "transform": None if self.transform == "none" else self.transform,
            "season": int(self.season) if self.season.isdecimal() else self.season,
            "missing": self.missing,
        }


@dataclass(frozen=True)
class ForecastAnswer:
    input: Input
    result: hb.Forecast
    level: float
    notes: tuple[str, ...]

    def show(self) -> None:
        source = f", from {self.input.source}" if self.input.source else ""
        terminal.say([f"{self.input!r}{source}", f"Intervals of {100 * self.level:g}%", ""])
        table = pd.DataFrame(self.rows()).drop(columns="notes")
        terminal.show_table(table)
        terminal.say(f"Note: {note}" for note in self.notes)

    def rows(self) -> list[dict[str, Any]]:
        table = self.result.to_frame(self.level)
        notes = [" ".join(self.notes), *[""] * (len(table) - 1)]
        return [
            {"time": format_label(label), **row, "notes": note}
            for label, row, note in zip(table.index, table.to_dict("records"), notes, strict=True)
        ]

    def to_dict(self) -> dict[str, Any]:
        low, high = map(to_json, self.result.interval(self.level))
        chosen = {"level": self.level, "low": low, "high": high, "notes": list(self.notes)}
        return {"input": self.input.to_dict()} | self.result.to_dict() | chosen


def forecast(
    *,
    source: Source,
    steps: Annotated[int, Option(metavar="N", help="How many values to forecast.")],
    level: Annotated[float, Option(help="Of the intervals.")] = 0.95,
    modelling: Modelling,
    knowledge: Knowledge,
    output: Output,
    workers: Workers,
) -> None:
    """Forecast, with intervals that allow for memory and shifts.

    The column of an --exog must run on, past the end of the series, for as many steps.
    """
    arguments = modelling.arguments() | knowledge.arguments(source)
    work = functools.partial(
        _forecast, checked_steps(steps), between("level", level, 0, 1), arguments
    )
    run_on_series(work, source, output, workers)


def _forecast(
    steps: int, level: float, arguments: dict[str, Any], series: pd.Series
) -> ForecastAnswer:
    if (exog := arguments.get("exog")) is not None:
        arguments = arguments | {"future_exog": _after(exog, series, steps)}
    ahead = hb.forecast(series, steps, **arguments)
    history = ahead.history
    described = Input(
        name=None if series.name is None else str(series.name),
        source=series.attrs.get("source"),
        n=len(history),
        kind="noise",
        start=history.index[0],
        end=history.index[-1],
        n_observed=len(history),
        transform=ahead.transform,
        steps=(),
    )
    return ForecastAnswer(described, ahead, level, (*notes_of(series), *ahead.notes))


def _after(exog: pd.DataFrame, series: pd.Series, steps: int) -> pd.DataFrame:
    last = series.last_valid_index()
    with contextlib.suppress(TypeError):  # dates cannot be compared with row numbers
        if len(later := exog[exog.index > last]) >= steps:
            return later.iloc[:steps]
    raise InputError(
        f"Each --exog needs values for the {steps:,} times after {format_label(last)}. Add rows "
        "for them, in which the series' own column is empty, or forecast fewer --steps."
    )


def synthesize(
    *,
    source: Source,
    n: Annotated[
        int | None, Option("--n", "-n", help="The length; by default the record's.")
    ] = None,
    size: Annotated[int, Option(help="The number of records.")] = 1,
    seed: Annotated[int | None, Option(help="For repeatable records.")] = None,
    out: Annotated[Path | None, Option(metavar="FILE", help="In place of standard output.")] = None,
    modelling: Modelling,
    knowledge: Knowledge,
) -> None:
    """Write synthetic records with a file's seasons, distribution and memory, as CSV."""
    check_source(source)
    if is_several(source):
        raise InputError("Synthetic records are like one series; give one FILE and one --column.")
    outputs.check_outputs(Output(), source.files or (), out)
    arguments, rng = modelling.arguments() | knowledge.arguments(source), generator(seed)
    if arguments["transform"] == "auto":
        arguments["transform"] = None
    [series] = each_series(source)
    if isinstance(series, Failure):
        raise InputError(str(series))
    fit = hb.estimate(series, **arguments)
    records = fit.simulate(n, whole("size", size, 1), rng)
    for note in *notes_of(series), *fit.notes:
        terminal.warn(f"Note: {note}")
    table = pd.DataFrame(records.T, columns=[f"record_{k + 1}" for k in range(size)])
    table.insert(0, *_times(fit._axis, len(table)))
    if out is None:
        outputs.print_csv(table)
    else:
        write_whole(out, csv_text(table))


def _times(axis: pd.Index, n: int) -> tuple[str, pd.Index]:
    """A column's name and values: the record's times, continued, as far as they can be written."""
    if n <= len(axis):
        return "time", axis[:n]
    if axis.dtype.kind in "iufMm":
        with contextlib.suppress(InputError):
            return "time", axis.append(writable(following(axis, n - len(axis)), axis))
    return "step", pd.RangeIndex(n)
