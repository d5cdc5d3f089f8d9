"""A survey of a DataArray, as a Dataset over its other dimensions. Needs xarray."""

import functools
import itertools
import math
import re
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from hurstbreak.analysis.survey_rows import (
    EMPTY,
    FIELDS,
    Row,
    Settings,
    adjusted,
    as_text,
    in_unit,
    row_for,
    with_adjusted,
)
from hurstbreak.analysis.survey_work import Plan, survey_each
from hurstbreak.core.containers import as_rows, time_dimension
from hurstbreak.core.errors import InputError
from hurstbreak.core.options import listed, one_of
from hurstbreak.execution.versions import own_version
from hurstbreak.timeline.labels import as_times
from hurstbreak.timeline.units import rate_unit

_VALUES_PER_READ = 2**22
"""32 MiB. Smaller reads would unpack a compressed file, stored a time step at a time, too often."""
_TEXT = np.dtype(object, metadata={"element_type": str})
"""xarray's mark for text, without which it would load each lazy variable of text to save it."""
_BOUNDS = re.compile("b(ou)?nds$")

Columns = tuple[np.ndarray, ...]


@dataclass(frozen=True)
class _Cells:
    """What every cell of a grid shares."""

    index: pd.Index
    name: Hashable
    settings: Settings
    unit: str
    dtypes: tuple[np.dtype[Any], ...]

    def survey(self, values: np.ndarray) -> Columns:
        """From values with time last, an array for each of the `FIELDS`."""
        columns = self.blank(values.shape[:-1])
        for place in np.ndindex(values.shape[:-1]):
            self.put(columns, place, row_for(self.series(values[place]), self.settings))
        return columns

    def series(self, values: np.ndarray) -> pd.Series | InputError:
        """A copy, which does not keep its slab in memory."""
        if np.isnan(values).all():
            return InputError(EMPTY)
        return pd.Series(values, self.index, name=self.name, copy=True)

    def put(self, columns: Columns, place: Any, row: Row) -> None:
        row = in_unit(row, self.unit)
        for name, column in zip(FIELDS, columns, strict=True):
            if (value := row.get(name)) is not None:
                column[place] = _stored(value, column.dtype)

    def blank(self, shape: tuple[int, ...]) -> Columns:
        absent = {"O": "", "f": np.nan, "M": "NaT", "m": "NaT"}
        return tuple(np.full(shape, absent[dtype.kind], dtype) for dtype in self.dtypes)


def _stored(value: Any, dtype: np.dtype[Any]) -> Any:
    if dtype.kind == "O":
        return as_text(value)
    return value.to_numpy() if dtype.kind in "mM" else value


def survey_grid(
    data: Any, dim: Hashable | None, settings: Settings, plan: Plan, *, lazy: bool = False
) -> Any:
    array = _only_variable(data) if isinstance(data, xr.Dataset) else data
    if dim is not None:
        one_of("dim", dim, array.dims)
    time = time_dimension(array) if dim is None else dim
    if array.dtype.kind not in "biuf" or not array.size:
        raise InputError("The DataArray holds no real numbers; pass another variable or span.")
    cells = _cells_for(array, time, settings)
    others = [name for name in array.dims if name != time]
    kept = {name: each for name, each in array.coords.items() if time not in each.dims}
    if taken := [name for name in FIELDS if name in kept or name in others]:
        raise InputError(f"The result needs the name {listed(taken)}; rename it in the DataArray.")
    if array.chunks is not None and lazy:
        columns = _lazily(_whole_in_time(array.variable, time), time, cells)
    else:
        computed = _at_once(array.variable, time, cells, plan)
        columns = with_adjusted(dict(zip(FIELDS, computed, strict=True)))
    return xr.Dataset(
        {name: (others, columns[name], _attributes(name, array, cells)) for name in FIELDS},
        kept,
        {"source": f"hurstbreak {own_version()}", "variable": as_text(array.name)}
        | {name: str(value) for name, value in vars(settings).items()},
    )


def _only_variable(dataset: Any) -> Any:
    if len(names := main_variables(dataset)) != 1:
        raise InputError(f"Pass one of the Dataset's variables: {listed(names) or 'it has none'}.")
    return dataset[names[0]]


def main_variables(dataset: Any) -> list[Hashable]:
    """The numeric variables with the most dimensions: not masks, areas or the bounds of cells."""
    bounds = {each.attrs.get("bounds") for each in dataset.variables.values()}
    depths = {
        name: each.ndim
        for name, each in dataset.data_vars.items()
        if each.dtype.kind in "biuf" and name not in bounds and not _BOUNDS.search(str(name))
    }
    return [name for name, depth in depths.items() if depth == max(depths.values())]


def _cells_for(array: Any, time: Hashable, settings: Settings) -> _Cells:
    along = {name: each.variable for name, each in array.coords.items() if each.dims == (time,)}
    given = as_rows(xr.DataArray(np.zeros(array.sizes[time]), along, [time]))[1]
    index = pd.RangeIndex(array.sizes[time]) if given is None else as_times(given, [])
    if index.dtype.kind in "iuf":
        label: np.dtype[Any] = np.dtype(float)
    elif given is not None and isinstance(given.dtype, np.dtype) and given.dtype.kind in "mM":
        label = given.dtype
    else:  # a model's calendar, say, whose dates have no value for "none"
        label = _TEXT
    dtypes = {"label": label, "text": _TEXT, "count": np.dtype(float), "number": np.dtype(float)}
    kinds = tuple(dtypes[kind] for kind, _ in FIELDS.values())
    return _Cells(index, array.name, settings, rate_unit(index)[0], kinds)


def _attributes(name: str, array: Any, cells: _Cells) -> dict[str, str]:
    """The size's unit is in the name: as `units`, xarray would decode "days" as a duration."""
    meaning = FIELDS[name][1].replace("trend_unit", cells.unit)
    sized = name in ("trend", "trend_low", "trend_high", "largest_shift")
    plain = cells.settings.transform in (None, "none") and cells.settings.kind != "price"
    unit = array.attrs.get("units") if sized and plain else None
    scale = {"comment": "in natural logarithms where trend_scale is log"} if sized else {}
    return {"long_name": f"{meaning} ({unit})" if unit else meaning} | scale


def _whole_in_time(values: Any, time: Hashable) -> Any:
    if len(values.chunksizes[time]) == 1:
        return values
    return values.chunk(dict.fromkeys(values.dims, "auto") | {time: -1})


def _lazily(values: Any, time: Hashable, cells: _Cells) -> dict[str, Any]:
    variables = xr.apply_ufunc(
        cells.survey,
        values,
        input_core_dims=[[time]],
        output_core_dims=[[]] * len(FIELDS),
        dask="parallelized",
        dask_gufunc_kwargs={"meta": cells.blank((0,) * (values.ndim - 1))},
    )
    columns = {name: variable.data for name, variable in zip(FIELDS, variables, strict=True)}
    # The adjustment needs every p-value at once; they are one number a cell.
    return with_adjusted(
        columns, lambda p: p.rechunk(-1).map_blocks(adjusted, meta=p._meta).rechunk(p.chunks)
    )


def _at_once(values: Any, time: Hashable, cells: _Cells, plan: Plan) -> Columns:
    shape = tuple(size for name, size in values.sizes.items() if name != time)
    columns = cells.blank((count := math.prod(shape),))
    members = functools.partial(_members, values, time, cells)
    survey_each(members, count, cells.settings, plan, functools.partial(cells.put, columns))
    return tuple(column.reshape(shape) for column in columns)


def _members(
    values: Any, time: Hashable, cells: _Cells, wanted: np.ndarray
) -> Iterator[tuple[int, Any]]:
    """A slab is read only when the workers are ready for it, and only if it has work for them."""
    others = [name for name in values.dims if name != time]
    numbers = np.arange(len(wanted)).reshape([values.sizes[name] for name in others])
    for slab in itertools.product(*_cuts(values, time)):
        if not wanted[here := numbers[slab]].any():
            continue
        part = values.isel(dict(zip(others, slab, strict=True))).compute()
        part = part.transpose(*others, time).values
        for place in np.ndindex(here.shape):
            if wanted[here[place]]:
                yield int(here[place]), cells.series(part[place])
        del part  # before the next is read


def _cuts(values: Any, time: Hashable) -> list[list[slice]]:
    """For each other dimension, runs of cells that lie together in a file or in Dask's chunks."""
    cuts: list[list[slice]] = []
    room = _VALUES_PER_READ // values.sizes[time]
    if values.chunks is not None and len(values.chunksizes[time]) == 1:
        room = values.size  # such a chunk is computed whole for any part of it
    for name in reversed([name for name in values.dims if name != time]):
        sizes = values.chunksizes.get(name, [values.sizes[name]])
        chunks = itertools.pairwise([0, *itertools.accumulate(sizes)])
        edges = [edge for start, stop in chunks for edge in range(start, stop, max(room, 1))]
        cuts.insert(0, list(itertools.starmap(slice, itertools.pairwise([*edges, sum(sizes)]))))
        room //= max(sizes)
    return cuts
