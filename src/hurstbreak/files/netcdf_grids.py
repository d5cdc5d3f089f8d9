"""One grid out of one or many NetCDF files, read a slab at a time. Needs xarray, and not Dask."""

import contextlib
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from xarray.core import indexing

from hurstbreak.core.errors import InputError, errors_within
from hurstbreak.core.text import format_label
from hurstbreak.files import netcdf
from hurstbreak.files.netcdf_times import are_dated, decoded_times
from hurstbreak.files.netcdf_values import CODING, RANGES, physical, same_units, valid_range

# Places that differ by less than this share are the same, stored in 32 bits and in 64.
_SAME_PLACE = 1e-6


@dataclass(frozen=True)
class Part:
    """What one file holds of the grid."""

    path: str
    stored: Any
    """A Variable of the values as they are stored, not yet read."""
    times: Any
    close: Callable[[], None]
    """An open file holds megabytes of cache. It opens again by itself when it is next read."""


class Grid:
    """Takes a file at a time, and keeps the coordinates of the first alone."""

    def __init__(self, first: Any, time: Hashable, codes: Sequence[float]) -> None:
        self._name, self._dims, self._codes, self._time = first.name, first.dims, codes, time
        self._sizes = {name: size for name, size in first.sizes.items() if name != time}
        self._places = {
            name: each.variable.load()
            for name, each in first.coords.items()
            if time not in each.dims
        }
        self._parts: list[Part] = []

    def add(self, path: str, array: Any, times: Any, close: Callable[[], None]) -> None:
        if self._parts and (difference := self._difference(array, times)):
            raise InputError(_not_one_grid(self._parts[0].path, path, difference))
        self._parts.append(Part(path, array.variable, times, close))

    def _difference(self, array: Any, times: Any) -> str | None:
        if array.name != self._name:
            return f"they hold {self._name!r} and {array.name!r}"
        if set(array.dims) != set(self._dims) or times.dims != (self._time,):
            return f"their dimensions are {self._dims} and {array.dims}"
        for name, size in self._sizes.items():
            if array.sizes[name] != size:
                return f"{name!r} has {size:,} and {array.sizes[name]:,} places"
        for name, places in self._places.items():
            if name in array.coords and not _same_places(places, array[name].variable):
                return f"they differ in {name!r}"
        return None

    def array(
        self, choose: Callable[[pd.Index], np.ndarray], notes: list[str]
    ) -> tuple[Any, Hashable]:
        """A lazy DataArray, oldest first, and its dimension of time.

        `choose` gives the positions of the times to keep.
        """
        parts = self._parts
        units = _shared_units(parts, [part.stored for part in parts], "values", notes)
        if not all(are_dated(part.times) for part in parts):
            _shared_units(parts, [part.times for part in parts], "times", notes)
        known = [netcdf.known_times(part.times, notes) for part in parts]
        owners = np.repeat(range(len(parts)), list(map(len, known)))
        with errors_within(", ".join(part.path for part in parts[:2]) + ", ..." * (len(parts) > 2)):
            times = decoded_times([p.times[k] for p, k in zip(parts, known, strict=True)], notes)
        order = self._in_order(times, owners, notes)
        order = order[choose(times[order])]
        for part in parts:
            if valid := valid_range(part.stored.dtype, part.stored.attrs):
                notes.append(f"Values outside the file's valid range, {valid}, count as missing.")
        steps = np.concatenate(known)[order]
        values = _Slabs(parts, owners[order], steps, self._dims, self._time, self._codes)
        attrs = {k: v for k, v in parts[0].stored.attrs.items() if k not in (*CODING, *RANGES)}
        variable = xr.Variable(self._dims, indexing.LazilyIndexedArray(values), attrs | units)
        coords = self._places | {self._time: times[order].to_numpy()}
        array = xr.DataArray(variable, coords, name=self._name)
        # The name tells the analysis that the numbers are years.
        if times.name is None or times.name in {*array.dims, *array.coords}:
            return array, self._time
        return array.rename({self._time: times.name}), times.name

    def _in_order(self, times: pd.Index, owners: np.ndarray, notes: list[str]) -> np.ndarray:
        """Times that repeat within a file are left for the analysis, which says what it does."""
        first = pd.Series(owners).groupby(times.to_numpy()).transform("first").to_numpy()
        if len(shared := np.flatnonzero(first != owners)):
            one, other = (self._parts[owner[shared[0]]].path for owner in (first, owners))
            when = format_label(times[shared[0]])
            raise InputError(_not_one_grid(one, other, f"both hold the time {when}"))
        is_alone = len(self._parts) == 1
        if times.dtype.kind not in "iufMm" or (is_alone and not times.is_unique):
            return np.arange(len(times))
        if is_alone and not times.is_monotonic_increasing:
            notes.append("Sorted the steps by time, oldest first.")
        return np.argsort(times.to_numpy(), kind="stable")


def _not_one_grid(first: str, second: str, difference: str) -> str:
    return (
        f"{first} and {second} are not one grid at different times: {difference}. Survey each by "
        "itself."
    )


def _same_places(first: Any, second: Any) -> bool:
    if dict(first.sizes) != dict(second.sizes):
        return False
    second = second.transpose(*first.dims)
    if "f" in (kinds := {first.dtype.kind, second.dtype.kind}) and kinds <= set("iuf"):
        return np.allclose(first.values, second.values, rtol=_SAME_PLACE, atol=0, equal_nan=True)
    return bool(first.equals(second))


def _shared_units(
    parts: Sequence[Part], variables: Sequence[Any], what: str, notes: list[str]
) -> dict[str, str]:
    """As an attribute. A file that states none is taken to agree, with a note."""
    units = {
        p.path: str(v.attrs.get("units", "")).strip() for p, v in zip(parts, variables, strict=True)
    }
    if (first := next((path for path in units if units[path]), None)) is None:
        return {}
    for path, own in units.items():
        if own and not same_units(own, units[first]):
            raise InputError(
                f"The {what} are in {units[first]!r} in {first}, but in {own!r} in {path}. Convert "
                "one to the other's units, or survey each by itself."
            )
    if silent := next((path for path in units if not units[path]), None):
        notes.append(f"{silent} gives no units for its {what}; took them as {units[first]!r}.")
    return {"units": units[first]}


class _Slabs(xr.backends.BackendArray):  # type: ignore[misc]
    """Step i of time is step `steps[i]` of the file `owners[i]`."""

    def __init__(
        self,
        parts: Sequence[Part],
        owners: np.ndarray,
        steps: np.ndarray,
        dims: tuple[Hashable, ...],
        time: Hashable,
        codes: Sequence[float],
    ) -> None:
        self._parts, self._owners, self._steps = parts, owners, steps
        self._dims, self._time, self._codes = dims, time, codes
        self.shape = tuple(len(steps) if d == time else parts[0].stored.sizes[d] for d in dims)
        unpacked = {physical(np.zeros(1, p.stored.dtype), p.stored.attrs).dtype for p in parts}
        self.dtype = np.result_type("f4", *unpacked)

    def __getitem__(self, key: Any) -> Any:
        basic = indexing.IndexingSupport.BASIC
        return indexing.explicit_indexing_adapter(key, self.shape, basic, self._read)

    def _read(self, key: tuple[int | slice, ...]) -> np.ndarray:
        runs = [k if isinstance(k, slice) else slice(k, k + 1 or None) for k in key]
        slab, axis = dict(zip(self._dims, runs, strict=True)), self._dims.index(self._time)
        owners, steps = self._owners[slab[self._time]], self._steps[slab[self._time]]
        shape = [len(range(size)[run]) for size, run in zip(self.shape, runs, strict=True)]
        values = np.empty(shape, self.dtype)
        for owner, here in pd.Series(owners).groupby(owners).indices.items():
            part, first = self._parts[owner], steps[here].min()
            with _reading(part):
                span = {self._time: slice(first, steps[here].max() + 1)}
                stored = part.stored.isel(slab | span).compute().transpose(*self._dims).values
            if len(here) != stored.shape[axis] or (np.diff(steps[here]) < 0).any():
                stored = stored.take(steps[here] - first, axis)
            values[(slice(None),) * axis + (here,)] = physical(
                stored, part.stored.attrs, self._codes
            )
        return values[tuple(slice(None) if isinstance(k, slice) else 0 for k in key)]


@contextlib.contextmanager
def _reading(part: Part) -> Iterator[None]:
    """Damage to the values shows only when they are read."""
    with errors_within(part.path), netcdf.damage_refused():
        try:
            yield
        except FileNotFoundError as error:
            raise InputError("The file has gone since the survey began; put it back.") from error
        finally:
            part.close()
