"""The grid of a survey, from NetCDF files that are read a part at a time."""

import contextlib
import functools
from collections.abc import Hashable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hurstbreak.analysis.survey_rows import FIELDS
from hurstbreak.cli.options import Source
from hurstbreak.cli.spans import select_span
from hurstbreak.cli.survey_names import distinct
from hurstbreak.core.errors import InputError, errors_within
from hurstbreak.core.options import listed, one_of
from hurstbreak.execution.progress import progress_bar
from hurstbreak.files import netcdf
from hurstbreak.files.netcdf_times import time_variable
from hurstbreak.files.stacks import find_column


def read_grid(source: Source, dim: str | None, notes: list[str]) -> tuple[Any, Hashable] | None:
    """A lazy DataArray and its dimension of time, or None unless the files hold a grid."""
    paths = list(dict.fromkeys(source.files or ()))
    if not paths or not all(map(_is_netcdf, paths)):
        return None
    na = pd.Series(source.reader_arguments()["na"] or [], dtype=object)
    codes, grid = pd.to_numeric(na, errors="coerce").dropna().tolist(), None
    with progress_bar("Reading", len(paths)) as advance:
        for path in paths:
            # A file is closed at once, and opened again for each slab.
            with (
                errors_within(path),
                netcdf.opened(Path(path)) as (raw, close),
                netcdf.damage_refused(),
            ):
                if (found := _variable(raw, source, dim, notes)) is None:
                    return None
            from hurstbreak.files.netcdf_grids import Grid

            array, times = found
            grid = grid or Grid(array, times.dims[0], codes)
            grid.add(path, array, times, close)
            advance(1)
    assert grid is not None
    array, time = grid.array(functools.partial(_span, source), notes)
    taken = [name for name in FIELDS if name in {*array.dims, *array.coords} and name != time]
    renamed = dict(zip(taken, distinct(taken, [*array.dims, *array.coords]), strict=True))
    return array.rename(renamed), time


def _is_netcdf(path: str) -> bool:
    """A pipe is not looked into, since it can be read only once."""
    with contextlib.suppress(OSError):
        return Path(path).is_file() and netcdf.opening_mark(Path(path)) in netcdf.NETCDF_MARKS
    return False


def _variable(raw: Any, source: Source, dim: str | None, notes: list[str]) -> Any:
    """The values as they are stored, and their times; or None for a file of single series."""
    from hurstbreak.analysis.survey_grids import main_variables

    options = source.reader_arguments()
    dataset = netcdf.decoded(raw)
    if dim is not None:
        one_of("--dim", dim, tuple(dataset.dims))
    time = time_variable(dataset) if dim is None else dim
    along = dataset[time].dims[0]
    for dimension, wanted in options["where"].items():
        one_of("--where", dimension, tuple(each for each in dataset.dims if each != along))
        dataset = netcdf.at_place(dataset, dimension, wanted, notes)
    timeless = [name for name, each in dataset.data_vars.items() if along not in each.dims]
    dataset = dataset.set_coords([name for name in timeless if name not in FIELDS])
    names = main_variables(dataset)
    if all(dataset[name].size == dataset.sizes[along] for name in names):
        return None
    if source.column:
        names = [find_column(dataset.data_vars, column) for column in source.column]
    if len(names) > 1:
        raise InputError(f"A survey takes one grid; choose from {listed(names)} with --column.")
    if along not in (array := dataset[names[0]]).dims:
        raise InputError(f"{names[0]!r} does not run along {along!r}; choose another --column.")
    if array.dtype.kind not in "biuf":
        raise InputError(f"{names[0]!r} holds no real numbers; choose another --column.")
    places = {
        n: netcdf.coordinate(c).variable for n, c in array.coords.items() if along not in c.dims
    }
    return array.drop_vars(array.coords).assign_coords(places), netcdf.coordinate(dataset[time])


def _span(source: Source, times: pd.Index) -> np.ndarray:
    places = pd.Series(range(len(times)), times)
    if len(times) and (source.start is not None or source.end is not None):
        places = select_span(places.sort_index(kind="stable"), source.start, source.end)
    return np.asarray(places)
