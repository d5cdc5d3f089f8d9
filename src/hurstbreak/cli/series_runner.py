"""One piece of work on every series that was asked for, and its output."""

import functools
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

import pandas as pd
import typer

from hurstbreak.analysis.result import JSON_FORMAT
from hurstbreak.cli import outputs, terminal
from hurstbreak.cli.answers import Answer
from hurstbreak.cli.options import Output, Source, Workers
from hurstbreak.cli.sources import Failure, check_source, each_series, is_several
from hurstbreak.core.batch import Batch
from hurstbreak.core.errors import InputError
from hurstbreak.core.text import format_label
from hurstbreak.execution.output import write_whole
from hurstbreak.execution.parallel import run_tasks
from hurstbreak.execution.progress import progress_bar

Work = Callable[[pd.Series], Answer]
_TOO_WIDE = [
    "d",
    "notes",
    "error",
    "shift_labels",
    "memory_change_label",
    "H_as_given_low",
    "H_as_given_high",
    "trend_low",
    "trend_high",
    "effects",
    "season_change_p",
    "in_logs",
]


def run_on_series(
    work: Work, source: Source, output: Output, workers: Workers, report: Path | None = None
) -> None:
    check_source(source)
    outputs.check_outputs(output, source.files or (), report)
    several, outcomes, left_out = is_several(source), [], dict[str, str]()
    tasks = [functools.partial(_attempt, work, each) for each in each_series(source, left_out)]
    with progress_bar("Working", len(tasks) if several else None) as advance:
        for outcome in run_tasks(tasks, workers.jobs, workers.scheduler):
            outcomes.append(outcome)
            advance(1)
    failures = [str(each) for each in outcomes if isinstance(each, Failure)]
    answers = [each for each in outcomes if not isinstance(each, Failure)]
    if failures and not several:
        raise InputError(failures[0])
    _print(outcomes, output, several, left_out)
    for failure in failures:
        terminal.warn(f"Error: {failure}")
    if answers and output.plot:
        outputs.save_plot(_together(answers) if several else answers[0].result, output.plot)
    if answers and report:
        from hurstbreak.report.page import page_of

        write_whole(report, page_of([answer.result for answer in answers], failures))
    if failures:
        raise typer.Exit(1 if answers else 2)


def _attempt(work: Work, series: pd.Series | Failure) -> Answer | Failure:
    if isinstance(series, Failure):
        return series
    try:
        return work(series)
    except InputError as error:
        source = series.attrs.get("source")
        return Failure(source, source and str(series.name), str(error))


def _print(
    outcomes: Sequence[Answer | Failure], output: Output, several: bool, left_out: Mapping[str, str]
) -> None:
    first = outcomes[0]
    if output.json:
        each = [{"format": JSON_FORMAT} | outcome.to_dict() for outcome in outcomes]
        outputs.print_json(each if several else each[0])
    elif output.csv:
        outputs.print_csv(_table(outcomes))
    elif several or isinstance(first, Failure):
        table = _table(outcomes)
        terminal.show_table(table.drop(columns=_TOO_WIDE, errors="ignore"))
        terminal.say(_note_lines(table, left_out))
    else:
        first.show()


def _note_lines(table: pd.DataFrame, left_out: Mapping[str, str]) -> list[str]:
    """The columns left out of a file are named once, and not for each of its series."""
    lines = [f"Note on {source}: {sentence}" for source, sentence in left_out.items()]
    rows = table.reindex(columns=["source", "name", "notes"]).dropna(subset="notes")
    for source, name, notes in rows.drop_duplicates().itertuples(index=False):
        if own := " ".join(notes.replace(left_out.get(source, ""), "").split()):
            lines.append(f"Note on {name} in {source}: {own}")
    return lines


def _table(outcomes: Sequence[Answer | Failure]) -> pd.DataFrame:
    rows: list[dict[str, object]] = []
    errors: list[str] = []
    for outcome in outcomes:
        if isinstance(outcome, Failure):
            rows.append({"source": outcome.source, "name": outcome.name})
            errors.append(outcome.error)
            continue
        given = outcome.input
        about = {"source": given.source, "name": given.name, "n": given.n, "kind": given.kind}
        span = {"start": format_label(given.start), "end": format_label(given.end)}
        rows += [about | span | row for row in outcome.rows()]
        errors += [""] * (len(rows) - len(errors))
    table = pd.DataFrame(rows).assign(error=errors)
    return table.astype(
        dict.fromkeys(table.columns.intersection(["n", "shifts", "location"]), "Int64")
    )


def _together(answers: Sequence[Answer]) -> Batch[object]:
    one_file = len({answer.input.source for answer in answers}) == 1
    results, names = [], []
    for answer in answers:
        given, result = answer.input, answer.result
        name = f"{given.name}" if one_file else f"{given.source}: {given.name}"
        parts = (
            zip(result._names or (), result, strict=True)
            if isinstance(result, Batch)
            else [("", result)]
        )
        for method, part in parts:
            results.append(part)
            names.append(f"{name} {method}".strip())
    return Batch(results, names)
