"""Workbooks and NumPy files."""

import csv
import datetime
import io
import math
import re
import zipfile
from collections.abc import Sequence
from tokenize import TokenError
from typing import Any

import numpy as np
import pandas as pd

from hurstbreak.core.errors import InputError
from hurstbreak.files import limits
from hurstbreak.files.hints import option, some_of

WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_PARSED_DIGITS = 17  # pandas counts leading zeros among them, and drops the rest
_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?r="([A-Z]{1,3})(\d+)"[^>/]*>')


def workbook_text(data: bytes, sheet: str | None, notes: list[str], *, every_row: bool) -> str:
    """A sheet, by default the longest in view, as tab-separated text, to be read as any file is.

    With `every_row`, the empty rows at the top are kept, so that lines have the sheet's numbers.
    """
    try:
        rows = _sheet_rows(data, sheet, notes, every_row)
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # calamine's panics are not Exceptions
        raise InputError(
            "The file is not a workbook that can be read: it is damaged or locked. Save it again "
            "as .xlsx or CSV."
        ) from error
    text = io.StringIO()
    cells = ([_cell_text(cell) for cell in row] for row in rows)
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(cells)
    return text.getvalue()


def _sheet_rows(
    data: bytes, sheet: str | None, notes: list[str], every_row: bool
) -> Sequence[Sequence[Any]]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    if data.startswith(b"PK"):
        _require_modest_sheets(data)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    if sheet is not None and sheet not in book.sheet_names:
        raise InputError(f"There is no sheet {sheet!r}; choose from {some_of(book.sheet_names)}.")
    shown = [each.name for each in book.sheets_metadata if each.visible == SheetVisibleEnum.Visible]
    names = [sheet] if sheet is not None else shown or book.sheet_names
    chosen = max(map(book.get_sheet_by_name, names), key=lambda each: each.height)
    limits.require_shape(chosen.height, chosen.width)
    if sheet is None and (others := [name for name in book.sheet_names if name != chosen.name]):
        notes.append(
            f"Read the longest sheet in view, {chosen.name!r}, and not {some_of(others)} "
            f"({option('sheet', others[0])} chooses another)."
        )
    above = chosen.start[0] if every_row and chosen.start else 0
    return [*[()] * above, *chosen.to_python()]


def _cell_text(cell: Any) -> str:
    if isinstance(cell, float):
        if abs(cell) < 0.1 and len(repr(cell)) > _PARSED_DIGITS:
            return f"{cell:.16e}"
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
        limits.require_bytes(math.prod(shape) * dtype.itemsize)
        array = np.load(io.BytesIO(data), allow_pickle=False)
    except InputError:
        raise
    except (ValueError, EOFError, TypeError, SyntaxError, TokenError) as error:
        raise InputError("The .npy file is damaged or holds objects; save it again.") from error
    if dtype.names:
        flat = [name for name in dtype.names if dtype[name].kind in "biufMU"]
        return pd.DataFrame({name: array[name].ravel().tolist() for name in flat})
    table = np.atleast_2d(array).astype(float)
    table = table.T if len(table) < table.shape[1] else table
    return pd.DataFrame(table, columns=[f"column {i + 1}" for i in range(table.shape[1])])
