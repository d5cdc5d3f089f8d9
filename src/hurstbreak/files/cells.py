"""A file of any format as a table of cells."""

from dataclasses import dataclass

import pandas as pd

from hurstbreak.files.names import distinct


@dataclass(frozen=True)
class Cells:
    """Named columns of numbers, dates or text, in the file's order."""

    frame: pd.DataFrame
    mark: str = "."
    """The usual decimal mark."""
    preamble: str = ""
    """The text above the table."""
    answered: tuple[str, ...] = ()
    """The keys of `where` that the format has already used."""
    outside: int = 0
    """How many numbers stand in rows above and below the table."""


def plain_cells(frame: pd.DataFrame, answered: tuple[str, ...] = ()) -> Cells:
    """A frame from a typed format, with the names and types that a text file would give."""
    labels = distinct(str(name).encode(errors="replace").decode() for name in frame.columns)
    columns = {name: _plain(frame.iloc[:, i]) for i, name in enumerate(labels)}
    return Cells(pd.DataFrame(columns), answered=answered)


def _plain(column: pd.Series) -> pd.Series:
    if isinstance(column.dtype, pd.PeriodDtype):
        return column.dt.to_timestamp()
    if isinstance(column.dtype, pd.CategoricalDtype):
        column = column.astype(object)
    if column.dtype.kind == "m":
        return column.dt.total_seconds()
    if column.dtype.kind != "O":
        return column
    kind = pd.api.types.infer_dtype(column)
    if kind in ("integer", "floating", "mixed-integer-float", "decimal", "boolean", "empty"):
        try:
            return column.where(column.notna(), float("nan")).astype(float)
        except OverflowError:
            return column.astype(str)
    return column
