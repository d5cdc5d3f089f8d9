"""MATLAB files up to version 7.2, through SciPy."""

import io
import math
import struct
import warnings
import zlib
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from hurstbreak.core.errors import InputError
from hurstbreak.files import limits, names
from hurstbreak.files.hints import option, some_of
from hurstbreak.numerics.types import Floats
from hurstbreak.timeline.coded import MATLAB_DAYS, are_years, counted_dates
from hurstbreak.timeline.dates import from_parts, later, mostly_times
from hurstbreak.timeline.order import only_rises

_HEADER, _COMPRESSED, _CHUNK = 128, 15, 2**12
_JUDGED, _LONGEST_DATE = 40, 60
_VERSION_4_TYPES = range(52)  # the precision in tens, and 1 for text


def is_matlab(data: bytes) -> bool:
    """Version 4, which PhysioNet still exports, has no mark but its first matrix's header."""
    if data.startswith(b"MATLAB 5.0") or len(data) < 24:
        return len(data) >= _HEADER
    kind, rows, columns, imaginary, length = struct.unpack("<5I", data[:20])
    named = 1 < length <= 64 and data[20 : 20 + length - 1].decode("latin-1").isidentifier()
    return bool(named and kind in _VERSION_4_TYPES and imaginary < 2 and rows * columns < len(data))


def matlab_frame(
    data: bytes, sheet: str | None, notes: list[str], *, find_times: bool
) -> pd.DataFrame:
    """The longest arrays, side by side. Time is taken to run along an array's longer axis."""
    found = dict(_arrays(_variables(data), ""))
    texts = {name: each for name, each in found.items() if each.dtype.kind == "U"}
    grids = {name: each for name, each in found.items() if each.ndim > 2}
    arrays = {name: each for name, each in found.items() if name not in texts | grids}
    if not arrays:
        raise InputError(
            "The MATLAB file holds no vector or matrix of real numbers. Save a table or a "
            "timetable as CSV, with writetable or writetimetable."
        )
    named = [n for n in arrays if sheet is None or sheet == n or n.startswith(f"{sheet}.")]
    if not named:
        raise InputError(f"There is no variable {sheet!r}; choose from {some_of(arrays)}.")
    length = max(len(arrays[name]) for name in named)
    taken = {name: arrays[name] for name in named if len(arrays[name]) == length}
    if others := [name for name in named if name not in taken]:
        notes.append(
            f"Read the longest variables, and not {some_of(others)} "
            f"({option('sheet', others[0])} chooses another)."
        )
    limits.require_shape(length, sum(array.shape[1] for array in taken.values()))
    if grids and (sheet is None or sheet not in arrays):
        if all(array.shape[1] == 1 and _is_axis(name) for name, array in taken.items()):
            raise InputError(
                f"The values, in {some_of(grids)}, have more than two dimensions. Save one place's "
                "series, or save the grid as NetCDF for hurstbreak survey."
            )
        notes.append(f"Left out {some_of(grids)}, with more than two dimensions.")
    columns = _columns(taken, find_times)
    dated = any(column.dtype.kind == "M" for column in columns.values())
    for name, text in texts.items() if not dated else ():
        if len(text) == length and mostly_times(text[:_JUDGED].tolist()):
            return pd.DataFrame(columns | {name: text.astype(object)})
    return pd.DataFrame(columns)


def _is_axis(name: str) -> bool:
    last = name.rpartition(".")[2]
    return names.is_time(last) or names.is_place(last)


def _columns(arrays: dict[str, Floats], find_times: bool) -> dict[str, Any]:
    columns: dict[str, Any] = {}
    widths = sorted(array.shape[1] for array in arrays.values())
    yearly = any(are_years(a) and (np.diff(a.ravel()) == 1).all() for a in arrays.values())
    if by_month := find_times and yearly and widths == [1, 12]:
        arrays = dict(sorted(arrays.items(), key=lambda each: each[1].shape[1]))
    for name, array in arrays.items():
        if find_times and len(arrays) > 1 and (dates := _from_date_vectors(array)) is not None:
            columns[name] = dates
            continue
        stem = "column" if len(arrays) == 1 else "month" if by_month else name
        for i, column in enumerate(array.T, 1):
            may_be_time = find_times and i == 1 and sum(widths) > 1
            dates = _from_date_numbers(column) if may_be_time else None
            label = name if array.shape[1] == 1 else f"{stem} {i}"
            columns[label] = column if dates is None else dates
    return columns


def _from_date_numbers(values: Floats) -> pd.DatetimeIndex | None:
    """As datenum gives them. Here, numbers of that size that only rise are nothing else."""
    within = values.min() > MATLAB_DAYS[0] and values.max() < MATLAB_DAYS[1]
    rising = within and (np.diff(values) >= 0).all() and values[0] < values[-1]
    return counted_dates(values, days_too=True) if rising else None


def _from_date_vectors(array: Floats) -> pd.DatetimeIndex | None:
    """As datevec gives them: a year, a month and a day, with or without the three of a clock."""
    if array.shape[1] not in (3, 6) or not are_years(array[:, 0]) or (array[:, :5] % 1).any():
        return None
    clock = array[:, 3:]
    if ((clock < 0) | (clock > 60)).any():
        return None
    dates = later(from_parts(*array.T[:3]), clock @ np.array([3600, 60, 1])[: clock.shape[1]])
    return dates if only_rises(dates) else None


def _variables(data: bytes) -> dict[str, Any]:
    from scipy.io import loadmat, whosmat

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            if data.startswith(b"MATLAB"):
                _require_modest(data)
            for _, shape, _ in whosmat(io.BytesIO(data)):
                limits.require_shape(math.prod(shape), 1)
            found = loadmat(io.BytesIO(data), simplify_cells=True)
    except InputError:
        raise
    except Exception as error:  # SciPy raises errors of a dozen types for damage
        raise InputError("The MATLAB file is damaged or cut short; save it again.") from error
    return {name: each for name, each in found.items() if not name.startswith("__")}


def _require_modest(data: bytes) -> None:
    """Each variable is packed by itself, and is measured before it is loaded."""
    order, at, size = "<" if data[_HEADER - 2 : _HEADER] == b"IM" else ">", _HEADER, 0
    while at + 8 <= len(data):
        kind, length = struct.unpack_from(f"{order}2I", data, at)
        start, at = at + 8, at + 8 + length
        stream = zlib.decompressobj()
        for i in range(start, min(at, len(data)), _CHUNK) if kind == _COMPRESSED else ():
            size += len(stream.decompress(data[i : min(i + _CHUNK, at)]))
            limits.require_bytes(size)


def _arrays(value: Any, path: str) -> Iterator[tuple[str, np.ndarray]]:
    """Every array, by its path through structs and cells; a matrix with time down the rows."""
    if isinstance(value, Mapping):
        for name, each in value.items():
            yield from _arrays(each, f"{path}.{name}".lstrip("."))
    elif isinstance(value, np.ndarray) and value.ndim == 1 and _is_text(value):
        yield path, np.char.strip(value.astype(str))
    elif isinstance(value, list) or (isinstance(value, np.ndarray) and value.dtype.kind == "O"):
        for i, each in enumerate(value if isinstance(value, list) else value.flat, 1):
            yield from _arrays(each, f"{path}.{i}")
    elif isinstance(value, np.ndarray) and value.dtype.kind in "biuf" and value.ndim in (1, 2):
        table = np.atleast_2d(value).astype(float)
        if table.size > 1:
            yield path, table.T if len(table) < table.shape[1] else table
    elif isinstance(value, np.ndarray) and value.dtype.kind in "biuf" and value.ndim > 2:
        yield path, value


def _is_text(vector: np.ndarray) -> bool:
    """The rows of a character matrix, or cells of text, each short enough for a date."""
    return len(vector) > 1 and all(isinstance(c, str) and len(c) <= _LONGEST_DATE for c in vector)
