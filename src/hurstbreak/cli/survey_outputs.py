"""A survey's result as CSV, Parquet or NetCDF."""

import contextlib
import importlib.util
import io
import os
import tempfile
import warnings
from pathlib import Path
from typing import Any

import pandas as pd

from hurstbreak.analysis.survey_checkpoint import RESCUED
from hurstbreak.analysis.survey_rows import FIELDS, as_text
from hurstbreak.analysis.survey_summary import as_table
from hurstbreak.cli.survey_names import distinct, for_netcdf
from hurstbreak.core.errors import InputError
from hurstbreak.core.options import listed
from hurstbreak.execution.output import csv_text, write_whole

# For each ending: the extra that writing it needs, and that extra's modules.
_FORMATS = {
    ".csv": ("", ()),
    ".parquet": ("parquet", ("pyarrow",)),
    ".nc": ("xarray", ("xarray", "netCDF4")),
}


def check_format(path: Path) -> None:
    if path.suffix.lower() not in _FORMATS:
        raise InputError(f"--out needs a name that ends in one of {listed(_FORMATS)}.")
    extra, modules = _FORMATS[path.suffix.lower()]
    if not all(map(importlib.util.find_spec, modules)):
        raise InputError(
            f"Writing {path} needs hurstbreak's {extra} extra: run pip install {' '.join(modules)}."
        )


def flat(result: Any) -> pd.DataFrame:
    """The table with its index as columns, and its labels of one type in each column."""
    table = as_table(result)
    mixed = [name for name in table if table[name].dtype == object]
    table = table.assign(**{name: _texts(table[name]) for name in mixed})
    return table.rename_axis(distinct(table.index.names, table.columns)).reset_index()


def save(result: Any, path: Path) -> None:
    write_whole(path, content(result, path))


def content(result: Any, path: Path) -> str | bytes:
    """What the file would hold. Writers fail in many ways, and each has the same remedy."""
    suffix = path.suffix.lower()
    if suffix == ".csv":
        return csv_text(flat(result))
    try:
        if suffix == ".parquet":
            flat(result).to_parquet(data := io.BytesIO(), index=False)
            return data.getvalue()
        return _netcdf(_dataset(result) if isinstance(result, pd.DataFrame) else result)
    except MemoryError:
        raise
    except Exception as error:
        raise InputError(
            f"{path} cannot be written ({type(error).__name__}: {error}). Choose another format, "
            "such as .csv."
        ) from error


def rescue(result: Any, checkpoint: Path | None) -> Path | None:
    """Write the results wherever they can be: in the checkpoint, or among temporary files."""
    text = csv_text(flat(result))
    if checkpoint is not None:
        with contextlib.suppress(InputError):
            write_whole(checkpoint / RESCUED, text)
            return checkpoint / RESCUED
    with contextlib.suppress(OSError):
        descriptor, name = tempfile.mkstemp(".csv", "hurstbreak-survey-")
        os.close(descriptor)
        with contextlib.suppress(InputError):
            write_whole(name, text)
            return Path(name)
        Path(name).unlink()
    return None


def _texts(column: pd.Series) -> pd.Series:
    return column.astype(object).map(lambda value: "" if pd.isna(value) else as_text(value))


def _dataset(result: pd.DataFrame) -> Any:
    import xarray as xr

    variables = {}
    for name, column in flat(result).items():
        if column.dtype.kind in "iuf":
            values = column.to_numpy(float, na_value=float("nan"))
        else:  # dates as text: those of a table may have zones, or lie beyond NetCDF readers' range
            values = _texts(column).to_numpy(object)
        variables[name] = ("series", values, {"long_name": FIELDS.get(name, ("", name))[1]})
    return xr.Dataset(variables).set_coords([name for name in variables if name not in FIELDS])


def _netcdf(dataset: Any) -> bytes:
    """Older versions of the library write only to a named file."""
    dataset = for_netcdf(dataset.drop_encoding())
    for coordinate in dataset.coords.values():
        coordinate.attrs.pop("bounds", None)  # it names a variable that is not carried over
    # As integers, absent dates would have no fill value, and other programs would misread them.
    dates = {name: {"dtype": "f8"} for name, v in dataset.data_vars.items() if v.dtype.kind in "mM"}
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "coordinate .* has a space")  # it is saved all the same
        dataset.to_netcdf(draft := Path(folder) / "survey.nc", engine="netcdf4", encoding=dates)
        return draft.read_bytes()
