"""Workbooks, Parquet and NumPy files."""

import csv
import datetime
import io
import re
import zipfile
from typing import Any

import numpy as np
import pandas as pd

from hurstbreak.core.errors import InputError
from hurstbreak.core.options import listed
from hurstbreak.files import limits

WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?r="([A-Z]{1,3})(\d+)"[^>/]*>')


def workbook_text(data: bytes, sheet: str | None, notes: list[str]) -> str:
    """A sheet, by default the longest, as tab-separated text, to be read as any file is."""
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if data.startswith(b"PK"):
            _require_modest_sheets(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        if sheet is not None and sheet not in book.sheet_names:
            raise InputError(
                f"There is no sheet {sheet!r}; choose from {listed(book.sheet_names)}."
            )
        sheets = map(book.get_sheet_by_name, book.sheet_names if sheet is None else [sheet])
        chosen = max(sheets, key=lambda each: each.height)
    except (CalamineError, zipfile.BadZipFile) as error:
        raise InputError(
            "The file is not a workbook that can be read. If it is a zip archive, unpack it; "
            "otherwise save it again as .xlsx or CSV."
        ) from error
    limits.require_shape(chosen.height, chosen.width)
    if sheet is None and len(book.sheet_names) > 1:
        notes.append(f"Read the longest sheet, {chosen.name!r}; --sheet chooses another.")
    text = io.StringIO()
    rows = ([_cell_text(cell) for cell in row] for row in chosen.to_python())
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(rows)
    return text.getvalue()


def _cell_text(cell: Any) -> str:
    if isinstance(cell, float):
        # A true number must never look like "1.234", which could be read as thousands.
        return (
            str(int(cell)) if cell.is_integer() else repr(cell) + "0" * (repr(cell)[-4:-3] == ".")
        )
    if isinstance(cell, datetime.date | datetime.time):
        return cell.isoformat()
    return " ".join(str(cell).splitlines())


def _require_modest_sheets(data: bytes) -> None:
    """A sheet is loaded as a full grid, so one far-flung cell can exhaust the memory."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        limits.require_bytes(sum(member.file_size for member in archive.infolist()))
        for name in archive.namelist():
            if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                letters, last_row = {b"A"}, b"0"
                for cell in _CELL.finditer(archive.read(name)):
                    letters.add(cell[1])
                    last_row = cell[2]
                widest = max(letters, key=lambda column: (len(column), column))
                columns = sum((code - 64) * 26**i for i, code in enumerate(reversed(widest)))
                limits.require_shape(int(last_row), columns)


def parquet_frame(data: bytes) -> pd.DataFrame:
    try:
        import pyarrow
        from pyarrow import parquet
    except ImportError as error:
        raise InputError("Reading Parquet needs pyarrow: run pip install pyarrow.") from error
    try:
        file = parquet.ParquetFile(io.BytesIO(data))
        about = file.metadata
        limits.require_shape(about.num_rows, about.num_columns)
        groups = map(about.row_group, range(about.num_row_groups))
        limits.require_bytes(sum(group.total_byte_size for group in groups))
        frame = file.read().to_pandas(date_as_object=False)
    except (pyarrow.ArrowException, OSError) as error:
        raise InputError("The Parquet file is damaged or cut short; export it again.") from error
    if isinstance(frame.index, pd.PeriodIndex):
        frame = frame.to_timestamp()
    unlabelled = isinstance(frame.index, pd.RangeIndex) and frame.index.name is None
    return (frame if unlabelled else frame.reset_index()).rename(columns=str)


def npy_frame(data: bytes) -> pd.DataFrame:
    """Time is taken to run along the longer axis."""
    file, formats = io.BytesIO(data), np.lib.format
    try:
        old = formats.read_magic(file) == (1, 0)
        shape, _, dtype = (formats.read_array_header_1_0 if old else formats.read_array_header_2_0)(
            file
        )
        if len(shape) not in (1, 2) or not (dtype.kind in "biuf" or dtype.names):
            raise InputError(
                f"The array has shape {shape} and type {dtype}; save one or two dimensions of "
                "real numbers."
            )
        limits.require_shape(max(shape), min(shape) if len(shape) == 2 else 1)
        array = np.load(io.BytesIO(data), allow_pickle=False)
    except InputError:
        raise
    except (ValueError, EOFError) as error:
        raise InputError("The .npy file is damaged or holds objects; save it again.") from error
    if dtype.names:
        return pd.DataFrame(array)
    table = np.atleast_2d(array).astype(float)
    table = table.T if len(table) < table.shape[1] else table
    return pd.DataFrame(table, columns=[f"column {i + 1}" for i in range(table.shape[1])])
