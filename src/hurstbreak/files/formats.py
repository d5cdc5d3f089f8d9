"""Which format a file has. Its content decides, not its name."""

import os
from dataclasses import replace

from hurstbreak.core.errors import InputError
from hurstbreak.files import binary
from hurstbreak.files.cells import Cells, plain_cells
from hurstbreak.files.decoding import decode
from hurstbreak.files.delimited import read_cells
from hurstbreak.files.foreign import refuse_foreign
from hurstbreak.files.hints import Hints, option
from hurstbreak.files.matlab import is_matlab, matlab_frame
from hurstbreak.files.netcdf import NETCDF_MARKS, netcdf_frame
from hurstbreak.files.packed import packed_frame
from hurstbreak.files.parquet import parquet_frame
from hurstbreak.files.records import is_json, json_frame
from hurstbreak.files.sources import from_archive, read_bytes


def load_cells(path: str | os.PathLike[str], hints: Hints, notes: list[str]) -> Cells:
    data, sheet = from_archive(read_bytes(path), hints.sheet, notes)
    refuse_foreign(data)
    if data.startswith(binary.WORKBOOK_MARKS):
        text = binary.workbook_text(data, sheet, notes, every_row=hints.counts_lines)
        return read_cells(text, hints, notes)
    if (typed := _typed(data, sheet, hints, notes)) is not None:
        return _without_lines(typed, hints)
    text, guess = decode(data, hints.encoding)
    del data
    if is_json(text):
        cells = plain_cells(json_frame(text, sheet, notes))
        return _without_lines(replace(cells, mark=hints.decimal or "."), hints)
    if not hints.counts_lines and (packed := packed_frame(text)) is not None:
        return Cells(packed)
    cells = read_cells(text, hints, notes)
    if guess and (name := next((n for n in cells.frame.columns if not n.isascii()), None)):
        notes.append(
            f"The file is not UTF-8. Read it with {option('encoding', guess)}, which gives the "
            f"name {name!r}; if that is garbled, name another encoding."
        )
    return cells


def _typed(data: bytes, sheet: str | None, hints: Hints, notes: list[str]) -> Cells | None:
    if data.startswith(b"PAR1"):
        return plain_cells(parquet_frame(data, notes))
    if data.startswith(b"\x93NUMPY"):
        return plain_cells(binary.npy_frame(data))
    if data.startswith(NETCDF_MARKS):
        return plain_cells(netcdf_frame(data, hints.where, notes), tuple(hints.where))
    if is_matlab(data):
        return plain_cells(matlab_frame(data, sheet, notes, find_times=hints.time is None))
    return None


def _without_lines(cells: Cells, hints: Hints) -> Cells:
    if hints.counts_lines:
        raise InputError(
            "The file has no lines to count: header and skip_rows are for text and workbooks. "
            "Leave them out."
        )
    return cells
