"""The command that takes two series."""

from dataclasses import replace
from typing import Annotated, Any

import pandas as pd
from typer import Option

from hurstbreak.analysis.result import JSON_FORMAT
from hurstbreak.cli import outputs, terminal
from hurstbreak.cli.options import Output, Source
from hurstbreak.cli.sources import Failure, each_series
from hurstbreak.core.errors import InputError
from hurstbreak.correlation.recommended import correlation_test
from hurstbreak.execution.calls import as_list
from hurstbreak.timeline.provenance import notes_of


def correlate(
    *,
    source: Source,
    season: Annotated[
        str, Option(metavar="auto|none|N", help="The cycles to fit; N is a period in values.")
    ] = "auto",
    detrend: Annotated[
        bool, Option("--detrend/--no-detrend", help="Set aside the trend and shifts of the first.")
    ] = True,
    bandwidth: Annotated[int | None, Option(help="Frequencies in the long-run slope.")] = None,
    output: Output,
) -> None:
    """Test for a link between two series: two files, or two columns of one. The driver is first."""
    outputs.check_outputs(output, source.files or ())
    x, y = map(_read, _two_sources(source))
    cycles: Any = int(season) if season.isdecimal() else season
    [test] = as_list(
        correlation_test(x, y, season=cycles, detrend=detrend, bandwidth=bandwidth, missing="model")
    )
    of_reading = dict.fromkeys([*notes_of(x), *notes_of(y)])
    test = replace(test, notes=(*of_reading, *test.notes))
    inputs = {
        role: {"name": name, "source": series.attrs["source"]}
        for role, name, series in zip("xy", test.names, (x, y), strict=True)
    }
    if output.json:
        outputs.print_json({"format": JSON_FORMAT, "input": inputs} | test.to_dict())
    elif output.csv:
        row = {f"{role}_{key}": text for role in inputs for key, text in inputs[role].items()}
        row |= {key: value for key, value in test._row().items() if key != "names"}
        outputs.print_csv(pd.DataFrame([row]))
    else:
        terminal.say(
            f"{role}: {each['name']}, from {each['source']}" for role, each in inputs.items()
        )
        terminal.say(["", *repr(test).splitlines(), "", "By scale, with periods in observations:"])
        terminal.show_table(test.by_scale)
    if output.plot:
        outputs.save_plot(test, output.plot)


def _two_sources(source: Source) -> list[Source]:
    """One --column serves two files, and one file serves two columns."""
    files, columns = source.files or [], source.column or []
    if source.example or source.all_columns or not files or max(len(files), len(columns)) != 2:
        raise InputError(
            "Give two series: FILE --column A --column B, or two FILEs, with a --column for each "
            "if they need one."
        )
    if files == ["-"] or files == ["-", "-"]:
        raise InputError("Standard input can be read only once; save it as a file first.")
    return [
        replace(source, files=[files[end]], column=columns and [columns[end]]) for end in (0, -1)
    ]


def _read(source: Source) -> pd.Series:
    [series] = each_series(source)
    if isinstance(series, Failure):
        raise InputError(str(series))
    return series
