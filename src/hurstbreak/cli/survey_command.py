"""The command that analyses many series at once."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import pandas as pd
import typer
from typer import Option

from hurstbreak.analysis.result import JSON_FORMAT
from hurstbreak.analysis.survey_checkpoint import Checkpoint, open_checkpoint
from hurstbreak.analysis.survey_rows import EMPTY, Settings
from hurstbreak.analysis.survey_summary import as_table, findings
from hurstbreak.analysis.survey_tables import survey_table
from hurstbreak.analysis.survey_work import Plan
from hurstbreak.cli import outputs, survey_outputs, terminal
from hurstbreak.cli.options import Output, Preparation, Source, Workers
from hurstbreak.cli.sources import check_source
from hurstbreak.cli.survey_netcdf import read_grid
from hurstbreak.cli.survey_sources import read_members
from hurstbreak.cli.wording import for_command
from hurstbreak.core.errors import InputError
from hurstbreak.core.text import to_json
from hurstbreak.execution.output import write_whole
from hurstbreak.execution.parallel import check_workers
from hurstbreak.execution.resuming import saying_how_to_resume

# A screenful. The rest of a larger survey is for --out, --csv or --json.
_MOST_SHOWN = 40
_SHOWN = [
    "n",
    "kind",
    "H",
    "H_low",
    "H_high",
    "verdict",
    "trend",
    "trend_unit",
    "trend_scale",
    "trend_q",
    "shifts",
    "error",
]
_UNSAVED = "Nothing was saved. With --out or --checkpoint, a survey resumes where it stopped."
_QUIETLY = Plan(progress=False)


def survey(
    *,
    source: Source,
    by: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="The key column of a long table. Repeatable."),
    ] = None,
    dim: Annotated[
        str | None, Option(metavar="NAME", help="A grid's dimension of time, if it is in doubt.")
    ] = None,
    preparation: Preparation,
    out: Annotated[
        Path | None, Option(metavar="FILE", help="Save the results as .csv, .parquet or .nc.")
    ] = None,
    output: Output,
    report: Annotated[Path | None, Option(metavar="FILE", help="Save an HTML report.")] = None,
    checkpoint: Annotated[
        Path | None,
        Option(
            metavar="DIR", help="Save finished work here, and keep it. By default beside --out."
        ),
    ] = None,
    no_checkpoint: Annotated[
        bool, Option("--no-checkpoint", help="Save nothing until the end.")
    ] = False,
    workers: Workers,
) -> None:
    """Analyse every series of a table, of many files or of a NetCDF grid."""
    check_source(source)
    _check_outputs(output, source.files or [], out, report)
    check_workers(workers.jobs, workers.scheduler)
    settings = Settings(**preparation.arguments())
    folder = _checkpoint_folder(checkpoint, no_checkpoint, out, [report, output.plot])
    with (
        open_checkpoint(folder, settings) as saved,
        contextlib.nullcontext() if saved else saying_how_to_resume(lambda: _UNSAVED),
    ):
        plan = Plan(jobs=workers.jobs, client=workers.scheduler, checkpoint=saved)
        result, unread = _run(source, by or [], dim, settings, plan, out)
        errors, is_passing = as_table(result).error, checkpoint is None and not unread
        if not (errors == "").any():
            if saved and is_passing and not saved.had_work:
                saved.discard()
            reason = next((error for error in errors if error != EMPTY), EMPTY)
            raise InputError(f"No series could be analysed. {reason}")
        if out is not None:
            with _results_kept(result, saved, None):
                survey_outputs.save(result, out)
        with _results_kept(result, saved, out):
            _save_views(_plainly_named(result), output.plot, report, source.files or [])
        if saved and is_passing:
            saved.discard()
    _print(result, output, saved=out is not None)
    for reason in unread:
        terminal.warn(f"Error: {reason}")
    if unread and folder is not None:
        terminal.warn(f"Note: {folder} is kept, so a rerun analyses only what is new.")
    if unread:
        raise typer.Exit(1)


def _checkpoint_folder(
    named: Path | None, unwanted: bool, out: Path | None, views: list[Path | None]
) -> Path | None:
    if named is None:
        return None if unwanted or out is None else out.with_name(f"{out.name}.checkpoint")
    if unwanted:
        raise InputError("Give --checkpoint or --no-checkpoint, not both.")
    for path in filter(None, [out, *views]):
        if Path(os.path.realpath(path)).is_relative_to(os.path.realpath(named)):
            raise InputError(f"{path} lies in the checkpoint; give --checkpoint its own folder.")
    return named


@contextlib.contextmanager
def _results_kept(result: Any, saved: Checkpoint | None, written: Path | None) -> Iterator[None]:
    """If an output fails after all, the results are put somewhere, and the error says where."""
    try:
        yield
    except Exception as error:
        place = written or survey_outputs.rescue(result, saved.path if saved else None)
        if place is None:
            outputs.print_csv(survey_outputs.flat(result))
        kept = f"The results are kept in {place}." if place else "The results were printed instead."
        if saved and saved.finished:
            kept += (
                f" A rerun resumes from {saved.path}; with another --out, name that folder "
                "with --checkpoint."
            )
        if isinstance(error, InputError):
            raise InputError(f"{error} {kept}") from error
        terminal.warn(kept)
        raise


def _run(
    source: Source, by: list[str], dim: str | None, settings: Settings, plan: Plan, out: Path | None
) -> tuple[Any, list[str]]:
    """The result, and what was wrong with the files that could not be read.

    An empty result with the same names is put into the format of `out` first, as a trial.
    """
    notes: list[str] = []
    if (grid := read_grid(source, dim, notes)) is not None:
        from hurstbreak.analysis.survey_grids import survey_grid

        if by:
            raise InputError("--by is for a long table; a grid needs none.")
        _tell(notes)
        array, time = grid
        if out is not None:
            corner = array.isel({name: slice(1) for name in array.dims if name != time})
            empty = corner.copy(deep=False, data=np.full(corner.shape, np.nan))
            survey_outputs.content(survey_grid(empty, time, settings, _QUIETLY), out)
        return survey_grid(array, time, settings, plan).load(), []
    if dim is not None:
        raise InputError("--dim is for a NetCDF grid. In a table, time runs down the rows.")
    members = read_members(source, by)
    if members.unread and len(members.unread) == len(source.files or ()):
        raise InputError(members.unread[0])
    _tell(members.notes)
    names = pd.MultiIndex.from_tuples(members.series, names=members.levels)
    names = names.droplevel("source") if len(source.files or ()) < 2 else names
    if out is not None:
        empty = survey_table(names, [InputError(EMPTY)] * len(names), settings, _QUIETLY)
        survey_outputs.content(empty, out)
    return survey_table(names, members.series.values(), settings, plan), members.unread


def _tell(notes: list[str]) -> None:
    for note in dict.fromkeys(notes):
        terminal.warn(f"Note: {note}")


def _plainly_named(result: Any) -> Any:
    """Without the parts of their names that all the series share."""
    if not isinstance(result, pd.DataFrame):
        return result
    index = result.index
    shared = [i for i in range(index.nlevels) if len(set(index.get_level_values(i)) - {""}) == 1]
    return result.droplevel(shared) if 0 < len(shared) < index.nlevels else result


def _check_outputs(
    output: Output, inputs: list[str], out: Path | None, report: Path | None
) -> None:
    for path in out, report:
        outputs.check_outputs(output, inputs, path)
    if out is not None:
        survey_outputs.check_format(out)
        if report is not None and os.path.realpath(out) == os.path.realpath(report):
            raise InputError("Two outputs have the same path; give each its own.")


def _print(result: Any, output: Output, *, saved: bool) -> None:
    if output.json:
        rows = survey_outputs.flat(result).astype(object)
        records = rows.where(rows.notna(), None).to_dict("records")
        outputs.print_json({"format": JSON_FORMAT, "series": to_json(records)})
    elif output.csv:
        outputs.print_csv(survey_outputs.flat(result))
    else:
        table = as_table(_plainly_named(result))
        if len(table) <= _MOST_SHOWN:
            shown = table[_SHOWN].assign(error=table.error.map(for_command))
            shown = shown.reset_index(allow_duplicates=True)
            terminal.show_table(shown.loc[:, (shown.notna() & ~shown.isin([""])).any().to_numpy()])
            terminal.say([""])
        terminal.show_sections(f"Survey of {len(table):,} series", findings(table))
        if not saved:
            terminal.say(["", "--out results.csv saves every finding and note of each series."])


def _save_views(result: Any, plot: Path | None, report: Path | None, files: list[str]) -> None:
    if plot is not None:
        from hurstbreak.plots.canvas import image_of
        from hurstbreak.plots.surveys import survey_figure

        write_whole(plot, image_of(survey_figure(result), plot.suffix[1:].lower()))
    if report is not None:
        from hurstbreak.report.survey_page import survey_page

        named = len(files) == 1 and files[0] != "-"
        write_whole(report, survey_page(result, Path(files[0]).name if named else None))
