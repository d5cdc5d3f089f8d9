"""The commands that describe a file."""

from collections.abc import Callable
from typing import Annotated

import pandas as pd
from typer import Argument, Option

from hurstbreak.analysis.result import JSON_FORMAT
from hurstbreak.cli import outputs, terminal
from hurstbreak.cli.options import Reading
from hurstbreak.cli.sources import called_by
from hurstbreak.cli.wording import for_command
from hurstbreak.core.errors import InputError, errors_within
from hurstbreak.core.text import counted, format_label
from hurstbreak.files.account import in_words
from hurstbreak.files.reading import open_table

_LONGEST_CELL = 24


def columns(
    file: Annotated[str, Argument(metavar="FILE", help="The file; - is standard input.")],
    reading: Reading,
    json: Annotated[bool, Option("--json", help="Print JSON.")] = False,
) -> None:
    """List a file's columns, what each is taken for, and which is read by default."""
    options, called = reading.reader_arguments(), called_by(file)
    with errors_within(called):
        table = open_table(file, **options)
    default, question, account = None, None, None
    try:
        default = table.default()
        account = table.series(default).attrs["account"]
    except InputError as error:
        question = for_command(str(error))
    summary, notes = table.summary(), table.notes
    summary[["first", "last"]] = summary[["first", "last"]].map(_shown)
    if json:
        about = {"format": JSON_FORMAT, "source": called, "rows": len(table.index)}
        choice = {"default": default, "question": question, "notes": notes, "account": account}
        outputs.print_json(about | {"columns": summary.to_dict("records")} | choice)
        return
    span = f", {format_label(table.index[0])} to {format_label(table.index[-1])}"
    timed = table.time_columns and not isinstance(table.index, pd.RangeIndex)
    terminal.say([f"{called}: {counted(len(table.index), 'row')}{span if timed else ''}", ""])
    terminal.show_table(summary.astype({"position": int, "values": int}))
    terminal.say(["", *(in_words(account) if account else ())])
    terminal.say([question or f"Without --column, the series is {default!r}."])
    terminal.say(f"Note: {note}" for note in notes)


def _shown(cell: object) -> str:
    if isinstance(cell, float):
        return f"{cell:.10g}"
    text = "" if cell is None else format_label(cell)
    return text if len(text) <= _LONGEST_CELL else f"{text[: _LONGEST_CELL - 3]}..."


COMMANDS: tuple[Callable[..., None], ...] = (columns,)
