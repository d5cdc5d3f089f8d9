"""NetCDF files as datasets, and those whose variables are single series as tables."""

import contextlib
import gc
import io
import re
import warnings
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hurstbreak.core.errors import InputError
from hurstbreak.core.text import counted
from hurstbreak.files import limits, names
from hurstbreak.files.hints import option, some_of
from hurstbreak.files.netcdf_times import decoded_times, time_variable
from hurstbreak.files.netcdf_values import CODING, count_invalid, physical, valid_range

_CLASSIC = (b"CDF\x01", b"CDF\x02")
NETCDF_MARKS = (*_CLASSIC, b"CDF\x05", b"\x89HDF")
_DAMAGE = OSError, ValueError, LookupError, TypeError, AttributeError, RuntimeError, OverflowError
DAMAGED = "The file is damaged, or is HDF5 but not NetCDF. Download it again, or export CSV."
_LONGITUDE = re.compile(r"lon(g|s|gitudes?)?|degrees?_?e(ast)?", re.IGNORECASE)
_TURN = 360
# Of a coordinate: 32 bits do not hold 0.1.
_ROUNDING = 1e-6


def netcdf_frame(data: bytes, where: Mapping[str, Any], notes: list[str]) -> pd.DataFrame:
    """The time and each variable along it. `where` picks a place on the other dimensions."""
    with opened(data) as (raw, _), damage_refused():
        return _frame(decoded(raw), where, notes)


@contextlib.contextmanager
def opened(source: bytes | Path) -> Iterator[tuple[Any, Callable[[], None]]]:
    """A Dataset of the values as they are stored, and a function that closes its file.

    A path's values are read only when used, and the file is then opened again if need be. The
    Dataset's own `close` works only once.
    """
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RuntimeWarning)  # of NumPy's version, and harmless
            import netCDF4
        import xarray
    except ImportError as error:
        raise InputError(
            'Reading NetCDF needs xarray and netCDF4: run pip install "hurstbreak[xarray]".'
        ) from error
    # The C library trusts the counts in a classic header: a damaged one can cost minutes.
    classic = opening_mark(source) in _CLASSIC
    with contextlib.ExitStack() as stack:
        with damage_refused():
            store: Any
            if classic:
                store = _classic_store(source)
            elif isinstance(source, Path):
                store = xarray.backends.NetCDF4DataStore.open(str(source.absolute()))
            else:
                store = xarray.backends.NetCDF4DataStore(netCDF4.Dataset("data.nc", memory=source))
            stack.enter_context(store)
            if not classic:
                limits.require_shape(max(map(len, store.ds.dimensions.values()), default=0), 1)
            raw = xarray.open_dataset(store, decode_cf=False, cache=False)
        yield raw, store.close


def _classic_store(source: bytes | Path) -> Any:
    import xarray

    with warnings.catch_warnings():
        # SciPy complains when it drops a half-read file, so that must happen in here.
        warnings.filterwarnings("ignore", "Cannot close a netcdf_file", RuntimeWarning)
        with contextlib.suppress(*_DAMAGE):
            file = str(source) if isinstance(source, Path) else io.BytesIO(source)
            store = xarray.backends.ScipyDataStore(file)
            store.get_dimensions()  # reads the header
            return store
        gc.collect()
    raise InputError(DAMAGED)


def opening_mark(source: bytes | Path) -> bytes:
    """The bytes that tell the format."""
    with source.open("rb") if isinstance(source, Path) else io.BytesIO(source) as file:
        return file.read(len(_CLASSIC[0]))


def decoded(raw: Any) -> Any:
    """With its coordinates found and its text joined. Numbers are left as they are stored."""
    import xarray

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", xarray.SerializationWarning)
        return xarray.decode_cf(
            raw, mask_and_scale=False, decode_times=False, decode_timedelta=False
        )


def coordinate(array: Any) -> Any:
    """A time or a place, read and unpacked. Its valid range is too often wrong to be used."""
    import xarray

    values, attrs = array.to_numpy(), array.attrs
    if values.dtype.kind in "iuf":
        values = physical(values, {name: attrs[name] for name in CODING if name in attrs})
    elif values.dtype.kind == "S":
        values = np.char.decode(values, errors="replace")
    rest = {name: value for name, value in attrs.items() if name not in CODING}
    return xarray.DataArray(values, dims=array.dims, name=array.name, attrs=rest)


def known_times(times: Any, notes: list[str]) -> np.ndarray:
    """The positions of the steps that have a time. A run that is cut short leaves others."""
    known = np.flatnonzero(pd.notna(times.to_numpy()))
    if absent := times.size - len(known):
        notes.append(f"Left out {counted(absent, 'step')} whose time is missing.")
    return known


@contextlib.contextmanager
def damage_refused() -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except _DAMAGE as error:
        raise InputError(DAMAGED) from error


def _frame(dataset: Any, where: Mapping[str, Any], notes: list[str]) -> pd.DataFrame:
    bounds = [variable.attrs.get("bounds") for variable in dataset.variables.values()]
    dataset = dataset.drop_vars(list(filter(None, bounds)), errors="ignore")
    time = time_variable(dataset)
    along = dataset[time].dims[0]
    for dimension, wanted in where.items():
        if dimension not in dataset.dims or dimension == along:
            others = some_of(str(each) for each in dataset.dims if each != along)
            raise InputError(f"There is no dimension {dimension!r}; choose from {others}.")
        dataset = at_place(dataset, dimension, wanted, notes)
    dataset = dataset.squeeze([d for d, size in dataset.sizes.items() if size == 1 and d != along])
    timed = {
        str(name): variable
        for name, variable in dataset.data_vars.items()
        if along in variable.dims
        and variable.dtype.kind in "biuf"
        and name != time
        and not re.search("b(ou)?nds$", str(name))
    }
    series = {name: variable for name, variable in timed.items() if variable.ndim == 1}
    grids = [variable for variable in timed.values() if variable.ndim > 1]
    if grids and all(names.is_time(name) or names.is_flag(name) for name in series):
        place = {str(d): coordinate(dataset[d]).item(0) for d in grids[0].dims if d != along}
        raise InputError(
            f"The file holds a series for each {' and '.join(place)}. Choose one with "
            f"{option('where', place)}, or analyse them all with hurstbreak survey."
        )
    if grids:
        notes.append(f"Left out {some_of(each.name for each in grids)}, with more dimensions.")
    limits.require_shape(dataset.sizes[along], len(series) + 1)
    known = known_times(stamps := coordinate(dataset[time]), notes)
    times = decoded_times([stamps if len(known) == stamps.size else stamps[known]], notes)
    columns = {name: _column(variable, known, notes) for name, variable in series.items()}
    called = time if times.name is None or times.name in columns else times.name
    return pd.DataFrame({called: times, **columns})


def _column(variable: Any, known: np.ndarray, notes: list[str]) -> Any:
    stored, attrs = variable.to_numpy()[known], variable.attrs
    if invalid := count_invalid(stored, attrs):
        notes.append(
            f"Took {counted(invalid, 'value')} of {variable.name!r} outside the file's valid "
            f"range, {valid_range(stored.dtype, attrs)}, as missing."
        )
    return physical(stored, attrs)


def at_place(dataset: Any, dimension: str, wanted: Any, notes: list[str]) -> Any:
    """The dataset at one label of a dimension, or at the nearest number.

    A longitude is found whichever way round it is counted: -75 is 285.
    """
    if np.ndim(wanted):
        raise InputError(f"{dimension!r} is given {len(wanted)} values; choose one.")
    labels = (axis := coordinate(dataset[dimension])).to_numpy()
    about = [dimension, axis.attrs.get("standard_name"), axis.attrs.get("units")]
    is_round = dimension in dataset.coords and any(_LONGITUDE.fullmatch(str(a)) for a in about)
    is_measured = labels.dtype.kind in ("iuf" if is_round else "f") and labels.size
    if is_measured and np.isfinite(number := pd.to_numeric(wanted, errors="coerce")):
        places = labels.astype(float)
        distances = np.nan_to_num(_apart(places - number, is_round), nan=np.inf)
        # A grid may hold both 0 and 360.
        nearest = int(np.lexsort([np.abs(places - number), distances])[0])
        reach = np.nanmax(_apart(np.diff(places), is_round), initial=_ROUNDING * abs(number))
        if distances[nearest] <= reach and not (is_round and abs(number) > 2 * _TURN):
            notes.append(f"Took the nearest {dimension}, {places[nearest]:g}.")
            return dataset.isel({dimension: nearest})
    elif str(wanted) in (spelt := labels.astype(str).tolist()):
        return dataset.isel({dimension: spelt.index(str(wanted))})
    raise InputError(f"{dimension!r} is never {wanted!r}; choose from {some_of(labels.tolist())}.")


def _apart(differences: np.ndarray, is_round: bool) -> Any:
    return np.abs((differences + _TURN / 2) % _TURN - _TURN / 2 if is_round else differences)
