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
from hurstbreak.files import limits
from hurstbreak.files.hints import option, some_of
from hurstbreak.numerics.types import Floats

_HEADER, _COMPRESSED, _CHUNK = 128, 15, 2**12
_VERSION_4_TYPES = range(52)  # the precision in tens, and 1 for text


def is_matlab(data: bytes) -> bool:
    """Version 4, which PhysioNet still exports, has no mark but its first matrix's header."""
    if data.startswith(b"MATLAB 5.0") or len(data) < 24:
        return len(data) >= _HEADER
    kind, rows, columns, imaginary, length = struct.unpack("<5I", data[:20])
    named = 1 < length <= 64 and data[20 : 20 + length - 1].decode("latin-1").isidentifier()
    return bool(named and kind in _VERSION_4_TYPES and imaginary < 2 and rows * columns < len(data))


def matlab_frame(data: bytes, sheet: str | None, notes: list[str]) -> pd.DataFrame:
    """The longest arrays, side by side. Time is taken to run along an array's longer axis."""
    arrays = dict(_arrays(_variables(data), ""))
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
    columns = {}
    for name, array in taken.items():
        stem = "column" if len(taken) == 1 else name
        for i, column in enumerate(array.T, 1):
            columns[name if array.shape[1] == 1 else f"{stem} {i}"] = column
    return pd.DataFrame(columns)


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


def _arrays(value: Any, path: str) -> Iterator[tuple[str, Floats]]:
    """Every vector and matrix, by its path through structs and cells, with time down the rows."""
    if isinstance(value, Mapping):
        for name, each in value.items():
            yield from _arrays(each, f"{path}.{name}".lstrip("."))
    elif isinstance(value, list) or (isinstance(value, np.ndarray) and value.dtype.kind == "O"):
        for i, each in enumerate(value if isinstance(value, list) else value.flat, 1):
            yield from _arrays(each, f"{path}.{i}")
    elif isinstance(value, np.ndarray) and value.dtype.kind in "biuf" and value.ndim in (1, 2):
        table = np.atleast_2d(value).astype(float)
        if table.size > 1:
            yield path, table.T if len(table) < table.shape[1] else table
