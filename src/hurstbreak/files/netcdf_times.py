"""The times of NetCDF files, in any calendar, always running forwards."""

import re
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from hurstbreak.core.errors import InputError
from hurstbreak.files import names
from hurstbreak.timeline.dates import SECONDS_A_DAY, from_parts, later
from hurstbreak.timeline.labels import as_times

YEAR = "year"
"""The name of an index of years that are not dates."""

_YEARS_IN = {
    spelling: years
    for spellings, years in {
        "month months mon": 1 / 12,
        "a y yr yrs year years common_year common_years": 1.0,
        "decade decades": 10.0,
        "century centuries": 100.0,
        "ka ky kyr kyrs kyear kyears kiloyear kiloyears millennia": 1e3,
        "ma my myr myrs": 1e6,
    }.items()
    for spelling in spellings.split()
}
_MULTIPLES = {"thousand": 1e3, "1000": 1e3, "million": 1e6}
_SINCE = re.compile(r"(\w+) +(since|after|before) +(-?\d+)(?:-(\d+))?(.*)", re.IGNORECASE)
_ABSOLUTE = re.compile(r"(day|month|year) as %Y(?:%m)?(?:%d)?(?:\.%f)?")  # as CDO writes times
_AGE = re.compile(
    r"(?:cal(?:endar|ibrated)? )?(?:(thousand|1000|million)s? (?:of )?)?([a-z]+?)(?: cal)? ?"
    r"(bp|b p|before present|ago|b2k|bce?|before \d+(?: ad| ce)?)?(?: \d+)?"
)
# Where ages count from: "the present" is 1950, as in radiocarbon dating. 1 BC is the year 0.
_ORIGINS = {"b2k": 2000, "bc": 1, "bce": 1}
_PRESENT = 1950
# Of a month: 32 bits hold 1/12 of a year a little short of it.
_ROUNDING = 1e-2
_LAST_YEAR = 9999


def time_variable(dataset: Any) -> str:
    """The name of the variable that tells the time."""
    lines = {str(name): each for name, each in dataset.variables.items() if each.ndim == 1}
    dated = [name for name, each in lines.items() if _SINCE.match(_units(each))]
    named = [str(name) for name in [*dataset.dims, *lines] if names.is_time(str(name))]
    only = list(map(str, dataset.dims)) if len(dataset.dims) == 1 else []
    aged = [n for n, each in lines.items() if _age_scale(n, each) and _is_axis(dataset, n, named)]
    found = sorted(dated, key=lambda name: name not in dataset.dims) or aged or named or only
    if not found:
        raise InputError("The file has no dimension of time; name one 'time', or export CSV.")
    return found[0]


def _is_axis(dataset: Any, ages: str, named: list[str]) -> bool:
    """Ages may also be the measurements, or the classes of a population followed in time."""
    [along] = dataset[ages].dims
    if ages == along:
        return not named or named[0] == ages
    has_others = any(name != ages and along in v.dims for name, v in dataset.data_vars.items())
    if named and named[0] != ages:
        return has_others and named[0] == along and along not in dataset.variables
    return has_others and len(dataset.dims) == 1


def decoded_times(variables: Sequence[Any], notes: list[str]) -> pd.Index:
    """The times of one or more files, end to end: dates, years, or else the numbers as they are.

    They are converted together, since how that is best done depends on the whole span.
    """
    parts = [_stamps(each, notes) for each in variables]
    kinds = {part.dtype.kind for part in parts}
    if kinds == {"M", "O"} and all(_SINCE.match(_units(each)) for each in variables):
        parts = [_stamps(each, [], use_cftime=True) for each in variables]
    elif len({kind in "iuf" for kind in kinds}) > 1:  # only some of the years fit a date
        parts = [_stamps(each, [], as_years=True) for each in variables]
    if len({(part.dtype.kind in "iuf", part.name) for part in parts}) > 1:
        units = " and ".join(dict.fromkeys(repr(_units(each)) for each in variables))
        raise InputError(f"Times in {units} cannot be joined; survey each file by itself.")
    whole = parts[0].append(parts[1:]) if len(parts) > 1 else parts[0]
    if whole.name == YEAR:
        return whole
    times = as_times(whole, notes)
    is_far = whole.dtype.kind == "O" and times.dtype.kind == "f" and hasattr(whole[0], "calendar")
    return times.rename(YEAR) if is_far else times


def are_dated(variable: Any) -> bool:
    """Whether the units place the times in the calendar, so that those of two files compare."""
    units = _units(variable)
    return bool(
        _SINCE.match(units) or _ABSOLUTE.match(units) or _age_scale(str(variable.name), variable)
    )


def _units(variable: Any) -> str:
    return str(variable.attrs.get("units", "")).strip()


def _stamps(
    variable: Any, notes: list[str], *, use_cftime: bool | None = None, as_years: bool = False
) -> pd.Index:
    units, values = _units(variable), variable.to_numpy()
    since = _SINCE.match(units)
    if values.dtype.kind not in "iuf":
        return pd.Index(values)
    if absolute := _ABSOLUTE.match(units):
        return _absolute(values.astype(float), absolute[1], as_years)
    if not (since and since[4]) and (scale := _age_scale(str(variable.name), variable)):
        origin, years = scale
        notes.append(
            f"The times are ages, in {units!r}. Took each as the year {origin} less its age, so "
            "that time runs forwards, oldest first."
        )
        return _years(origin - years * _as_written(values))
    if since is None:
        return pd.Index(values)
    unit, is_backwards = since[1].lower(), since[2].lower() == "before"
    if is_backwards:
        notes.append(f"The times count back, in {units!r}. Took them forwards, oldest first.")
        values = -values.astype(float)
    if unit in _YEARS_IN:
        start = int(since[3]) + (int(since[4] or 1) - 1) / 12
        return _months_or_years(start, _YEARS_IN[unit] * _as_written(values), as_years)
    return _dates(values, f"{unit} since {units[since.start(3) :]}", variable.attrs, use_cftime)


def _absolute(values: np.ndarray, unit: str, as_years: bool) -> pd.Index:
    """Digits that spell a day, a month or a year, and then a fraction of it."""
    if unit == "year":
        return _years(values)
    whole, fraction = np.divmod(values, 1)
    year, month = np.divmod(whole // 100 if unit == "day" else whole, 100)
    day = whole % 100 if unit == "day" else np.ones(len(whole))
    within = fraction * (unit == "day")
    dates = later(from_parts(year, month, day), np.round(within * SECONDS_A_DAY))
    if not (as_years or dates.hasnans):
        return dates
    # A model's calendar may have a year 0, or 30 February.
    length = 31 if day.max(initial=0) > 30 else 30
    return _years(year + (month - 1 + (day - 1 + within) / length) / 12)


def _age_scale(name: str, variable: Any) -> tuple[int, float] | None:
    """If the values are ages: the year that they count back from, and the years in one unit."""
    words = " ".join(re.findall(r"[a-z\d]+", _units(variable).lower()))
    if not (found := _AGE.fullmatch(words)) or found[2] not in _YEARS_IN:
        return None
    years, mark = _YEARS_IN[found[2]] * _MULTIPLES.get(found[1], 1), found[3] or ""
    about = f"{name} {variable.attrs.get('long_name', '')}".lower().replace("_", " ")
    # Geologists keep "ka" and "Ma" for ages. Plain years are ages only if a name says so.
    is_age = mark or _units(variable) in ("ka", "Ma")
    if not is_age and not re.search(r"\b(age|bp|before present)\b", about):
        return None
    stated = re.search(r"before (\d+)", mark)
    return int(stated[1]) if stated else _ORIGINS.get(mark, _PRESENT), years


def _as_written(values: np.ndarray) -> np.ndarray:
    """In 32 bits, 0.1 thousand years would be 100.0000015."""
    return (values.astype(str) if values.dtype.str[1:] == "f4" else values).astype(float)


def _years(years: np.ndarray) -> pd.Index:
    years = years.round(6)
    return pd.Index(years if (years % 1).any() else years.astype(np.int64), name=YEAR)


def _months_or_years(start: float, elapsed: np.ndarray, as_years: bool) -> pd.Index:
    """Calendar months, where each time has its own and a date can hold it."""
    months = np.floor(12 * (start + elapsed) + _ROUNDING)
    fits = months.min(initial=12) >= 12 and months.max(initial=0) < 12 * (_LAST_YEAR + 1)
    if fits and not as_years and len(np.unique(months)) == len(np.unique(elapsed)):
        return from_parts(months // 12, months % 12 + 1)
    return _years(start + elapsed)


def _dates(values: np.ndarray, units: str, attrs: Any, use_cftime: bool | None) -> pd.Index:
    import xarray

    about = {"units": units, "calendar": str(attrs.get("calendar", "standard")).lower()}
    alone = xarray.Dataset({"stamps": ("row", values, about)})
    coder = xarray.coders.CFDatetimeCoder(use_cftime=use_cftime)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of dates before 1678, and of years before 1
        try:
            return pd.Index(xarray.decode_cf(alone, decode_times=coder)["stamps"].to_numpy())
        except (ValueError, OverflowError) as error:
            raise InputError(
                f"Times in {attrs['units']!r}, of the calendar {about['calendar']!r}, cannot be "
                "read; mend the units."
            ) from error
