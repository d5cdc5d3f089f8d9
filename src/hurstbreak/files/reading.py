"""From a path to a series, or to a table of them."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import Any, Literal

import pandas as pd

from hurstbreak.core.errors import errors_within
from hurstbreak.files.formats import load_cells
from hurstbreak.files.hints import Header, Hints, SkipRows, Time, checked_hints
from hurstbreak.files.table import Table


def read_series(
    path: str | os.PathLike[str],
    column: str | int | None = None,
    *,
    sheet: str | None = None,
    dayfirst: bool | None = None,
    decimal: Literal[".", ","] | None = None,
    where: Mapping[str, Any] | None = None,
    na: Iterable[str | float] | str | float | None = None,
    encoding: str | None = None,
    time: Time = None,
    header: Header = None,
    skip_rows: SkipRows = None,
) -> pd.Series:
    """Read one series from a file as it was downloaded.

    It reads delimited and fixed-width text, JSON, Excel workbooks, Parquet, NetCDF, MATLAB and
    .npy, packed (zip, gzip, bzip2, xz) or not. The file's content decides, not its name.

    Parameters
    ----------
    path : str or path-like
        The file, or ``"-"`` for standard input.
    column : str or int, optional
        A name, or a position from 1. Where time runs across the columns, it is a row's label.
        By default it is the column with a usual name such as Close or value, or else the first
        that holds values, and not times, identifiers, flags or counts.
    sheet : str, optional
        The sheet of a workbook, the file in a zip archive, the path of a list in JSON, or a
        MATLAB variable.
    dayfirst : bool, optional
        Whether 01/02/2003 is in February. By default the whole column decides.
    decimal : {".", ","}, optional
        The decimal mark. By default the numbers decide.
    where : mapping, optional
        The rows to keep, as ``{"PARAM": 1}``; a list keeps any of its values. ``{"table": 2}``
        picks the second of several tables, and in NetCDF the keys are dimensions.
    na : list of float or str, optional
        The codes that mean missing, in place of the guessed ones; ``[]`` for none. Empty cells
        and marks such as NA are always missing.
    encoding : str, optional
        The encoding of a text file, such as ``"cp1250"``. By default it is detected.
    time : str, int, list, mapping or False, optional
        The column or columns of time, or False for none. A mapping says what each holds: a part
        such as ``"year"``, ``"yearday"`` or ``"clock"``, a format such as ``"%d%m%y"``, or a count
        such as ``"days since 1858-11-17"``. Time then runs down the rows.
    header : int, list of str or False, optional
        The line of names, counted from 1 after `skip_rows`; the names themselves; or False.
    skip_rows : int or list of int, optional
        How many lines to pass over at the top, or which lines, counted from 1.

    Returns
    -------
    pandas.Series
        Oldest first, labelled by time, with gaps as NaN. ``attrs["notes"]`` lists what had to be
        assumed, and `analyze` repeats those notes while the series is unchanged.
        ``attrs["account"]`` names the columns of time and of values, and counts the numbers that
        were taken and those that were left out, by reason.

    Raises
    ------
    InputError
        If the file cannot be read, or holds several series of which none is clearly the one.
        The message lists the choices and the option that chooses.

    See Also
    --------
    read_table : Every series in the file.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import hurstbreak as hb
    >>> text = "station;year;flow\\n7;2001;1,5\\n7;2002;-999\\n7;2003;2,5\\n7;2004;2,0\\n"
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "flow.csv")
    ...     _ = path.write_text(text)
    ...     flow = hb.read_series(path)
    >>> flow.to_dict()
    {2001: 1.5, 2002: nan, 2003: 2.5, 2004: 2.0}
    """
    hints = checked_hints(
        sheet=sheet,
        dayfirst=dayfirst,
        decimal=decimal,
        where=where,
        na=na,
        encoding=encoding,
        time=time,
        header=header,
        skip_rows=skip_rows,
    )
    with errors_within(str(path)):
        return _opened(path, hints).series(column)


def read_table(
    path: str | os.PathLike[str],
    *,
    sheet: str | None = None,
    dayfirst: bool | None = None,
    decimal: Literal[".", ","] | None = None,
    where: Mapping[str, Any] | None = None,
    na: Iterable[str | float] | str | float | None = None,
    encoding: str | None = None,
    time: Time = None,
    header: Header = None,
    skip_rows: SkipRows = None,
) -> pd.DataFrame:
    """Read every series in a file, on one axis of time.

    Parameters
    ----------
    path : str or path-like
        The file, in any format that `read_series` reads, or ``"-"`` for standard input.
    sheet : str, optional
        The sheet of a workbook, the file in a zip archive, or the path of a list in JSON.
    dayfirst : bool, optional
        Whether 01/02/2003 is in February. By default the whole column decides.
    decimal : {".", ","}, optional
        The decimal mark. By default the numbers decide.
    where : mapping, optional
        The rows to keep, as ``{"PARAM": 1}``.
    na : list of float or str, optional
        The codes that mean missing, in place of the guessed ones; ``[]`` for none.
    encoding : str, optional
        The encoding of a text file. By default it is detected.
    time : str, int, list, mapping or False, optional
        The column or columns of time, as in `read_series`.
    header : int, list of str or False, optional
        The line of names, counted from 1 after `skip_rows`; the names themselves; or False.
    skip_rows : int or list of int, optional
        How many lines to pass over at the top, or which lines, counted from 1.

    Returns
    -------
    pandas.DataFrame
        A column for each series, oldest row first, with gaps as NaN. Times, identifiers, flags,
        counts and text are left out. ``attrs["notes"]`` names them, and lists what had to be
        assumed.

    Raises
    ------
    InputError
        If the file cannot be read, or stacks several series in the same columns.

    See Also
    --------
    read_series : One series, and the formats.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import hurstbreak as hb
    >>> text = "year,site_no,rain,flow\\n2001,7,810,1.5\\n2002,7,640,0.9\\n2003,7,905,2.5\\n"
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "river.csv")
    ...     _ = path.write_text(text)
    ...     table = hb.read_table(path)
    >>> list(table.columns), table.index.tolist()
    (['rain', 'flow'], [2001, 2002, 2003])
    """
    hints = checked_hints(
        sheet=sheet,
        dayfirst=dayfirst,
        decimal=decimal,
        where=where,
        na=na,
        encoding=encoding,
        time=time,
        header=header,
        skip_rows=skip_rows,
    )
    with errors_within(str(path)):
        return _opened(path, hints).frame()


def open_table(path: str | os.PathLike[str], **options: Any) -> Table:
    """The file's table, before a column is chosen. The options are those of `read_table`."""
    return _opened(path, checked_hints(**options))


def _opened(path: str | os.PathLike[str], hints: Hints) -> Table:
    notes: list[str] = []
    return Table(load_cells(path, hints, notes), hints, notes)
