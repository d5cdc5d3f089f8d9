"""The series of a survey, from wide tables, long tables or many files."""

import collections
import contextlib
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from hurstbreak.analysis.survey_rows import FIELDS
from hurstbreak.cli.options import Source
from hurstbreak.cli.sources import called_by, each_series
from hurstbreak.cli.spans import select_span
from hurstbreak.cli.survey_names import as_unicode, distinct
from hurstbreak.cli.wording import for_command
from hurstbreak.core.errors import InputError
from hurstbreak.execution.progress import progress_bar
from hurstbreak.files.blocks import TABLE
from hurstbreak.files.cells import Cells
from hurstbreak.files.formats import load_cells
from hurstbreak.files.hints import Hints, checked_hints
from hurstbreak.files.roles import Role
from hurstbreak.files.stacks import find_column, key_label, rows_where
from hurstbreak.files.table import Table
from hurstbreak.timeline.provenance import notes_of, with_notes

Key = tuple[str, ...]


@dataclass
class Members:
    """Each series, or why it could not be read, under its source, its keys and its name."""

    levels: list[str]
    series: dict[Key, Any] = field(default_factory=dict)
    unread: list[str] = field(default_factory=list)
    """What was wrong with each file that gave nothing."""
    notes: list[str] = field(default_factory=list)


def read_members(source: Source, by: list[str]) -> Members:
    members = Members(["source", *distinct(by, ["source", "name", *FIELDS]), "name"])
    if source.example is not None:
        if by:
            raise InputError("The example has one column; leave --by out.")
        members.series["", source.example] = next(each_series(source))
    paths, hints = source.files or [], checked_hints(by=tuple(by), **source.reader_arguments())
    with progress_bar("Reading", len(paths)) as advance:
        for path in paths:
            called = as_unicode(called_by(path))
            try:
                for key, series in _of_file(path, source, by, hints, members.notes):
                    members.series[called, *key] = series
            except InputError as error:
                reason = for_command(str(error))
                members.series[called, *[""] * len(by), ""] = InputError(reason)
                members.unread.append(f"{called}: {reason}")
            advance(1)
    return members


def _of_file(
    path: str, source: Source, by: list[str], hints: Hints, remarks: list[str]
) -> Iterator[tuple[Key, Any]]:
    notes: list[str] = []
    cells, asked = load_cells(path, hints, notes), list(source.column or ())
    if by:
        # A position counts the key columns, which the parts lack.
        asked = [find_column(cells.frame.columns, c) if c.isdecimal() else c for c in asked]
        parts = dict(_parts(cells, by, hints, notes))
    else:
        parts = {(): (whole := Table(cells, hints, notes))}
        if whole.question is not None:
            raise InputError(f"{whole.question} Or name the key with --by, to survey them all.")
    tables = [part for part in parts.values() if isinstance(part, Table)]
    if not tables:
        raise InputError(str(next(iter(parts.values()))))
    every = source.all_columns or not (asked or by or len(source.files or ()) > 1)
    columns = asked or (_all_columns(tables) if every else []) or [_usual_column(tables)]
    if every:
        remarks += [f"{called_by(path)}: {note}" for note in tables[0].left_out(columns)]
    for column in columns:
        found = {(*key, column): _series(part, column, source) for key, part in parts.items()}
        if column in asked and all(isinstance(each, InputError) for each in found.values()):
            raise next(iter(found.values()))
        yield from found.items()


def _parts(
    cells: Cells, by: list[str], hints: Hints, notes: list[str]
) -> Iterator[tuple[Key, Table | InputError]]:
    """The rows of each key are read as a file of their own would be."""
    where = {key: each for key, each in hints.where.items() if key not in cells.answered}
    run = {TABLE: where.pop(TABLE)} if TABLE in where and TABLE not in cells.frame else {}
    frame = rows_where(cells.frame, where)
    keys = [find_column(frame.columns, key) for key in by]
    if len(set(keys)) < len(keys) or frame.empty:
        raise InputError("--by needs a table with rows, and each key column named once.")
    labels = [frame[key].map(lambda level: str(key_label(level))) for key in keys]
    rest, hints = frame.drop(columns=keys), replace(hints, where=run)
    for key, rows in rest.groupby(labels, sort=False):
        try:
            yield key, Table(replace(cells, frame=rows.reset_index(drop=True)), hints, list(notes))
        except InputError as error:
            yield key, error


def _all_columns(tables: list[Table]) -> list[str]:
    return list(dict.fromkeys(name for t in tables for name in t.series_names(empty_too=True)))


def _usual_column(tables: list[Table]) -> str:
    """One column for every key, so that the rows can be compared."""
    votes = collections.Counter[str]()
    for table in tables:
        with contextlib.suppress(InputError):
            votes[table.default()] += 1
    return votes.most_common(1)[0][0] if votes else tables[0].default()


def _series(table: Table | InputError, column: str, source: Source) -> Any:
    if isinstance(table, InputError):
        return InputError(for_command(str(table)))
    if table.roles.get(column) == Role.EMPTY:
        return pd.Series(dtype=float)
    try:
        series = select_span(table.series(column), source.start, source.end)
    except InputError as error:
        return InputError(for_command(str(error)))
    return with_notes(series, map(for_command, notes_of(series)))
