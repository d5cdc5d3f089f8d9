"""The values that a NetCDF variable stands for, by the CF conventions."""

import re
import warnings
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

_PACKING = ("scale_factor", "add_offset")
CODING = (*_PACKING, "_FillValue", "missing_value", "_Unsigned")
"""The attributes that say how values are stored."""
RANGES = ("valid_range", "valid_min", "valid_max")
# What the library leaves in cells that were never written. A byte has no value to spare for it.
_DEFAULT_FILLS = {
    "i2": -32767,
    "u2": 65535,
    "i4": -2147483647,
    "u4": 4294967295,
    "i8": -9223372036854775806,
    "u8": 18446744073709551614,
    "f4": 9.969209968386869e36,
    "f8": 9.969209968386869e36,
}
# The rounding of 32-bit arithmetic, with room to spare, as a share of a number.
_ROUNDING = 1e-6

_SPELLINGS = {
    spelling: unit
    for unit, spellings in {
        "K": "kelvin kelvins degk degreek degreesk degreekelvin degreeskelvin °k",
        "degC": "celsius degc degreec degreesc degcelsius degreecelsius degreescelsius °c",
        "degF": "fahrenheit degf degreef degreesf degreefahrenheit degreesfahrenheit °f",
        "m": "meter meters metre metres",
        "cm": "centimeter centimeters centimetre centimetres",
        "mm": "millimeter millimeters millimetre millimetres",
        "km": "kilometer kilometers kilometre kilometres",
        "kg": "kilogram kilograms",
        "s": "sec second seconds",
        "h": "hr hour hours",
        "d": "day days",
        "yr": "year years",
        "Pa": "pascal pascals",
        "hPa": "mb mbar millibar millibars hectopascal hectopascals",
        "W": "watt watts",
        "%": "percent",
    }.items()
    for spelling in spellings.split()
}
_FACTOR = re.compile(r"(/?)\s*([^\W\d]+|°\w|%)(?:\^|\*\*)?(-?\d+)?[\s.*]*")


def physical(stored: np.ndarray, attrs: Mapping[str, Any], codes: Iterable[float] = ()) -> Any:
    """Unpacked, with NaN for what is missing. `codes` are further values that mean missing."""
    values, absent = _unpacked_and_coded(stored, attrs, codes)
    if not attrs.keys().isdisjoint(RANGES):
        absent |= _outside(stored, values, attrs)
    if not absent.any():
        return values
    return np.where(absent, np.nan, values.astype(np.result_type(values, "f4"), copy=False))


def count_invalid(stored: np.ndarray, attrs: Mapping[str, Any]) -> int:
    """How many values are missing only because they lie outside the valid range."""
    if attrs.keys().isdisjoint(RANGES):
        return 0
    values, absent = _unpacked_and_coded(stored, attrs, ())
    return int(np.sum(_outside(stored, values, attrs) & ~absent))


def valid_range(dtype: np.dtype[Any], attrs: Mapping[str, Any]) -> str | None:
    """In words, and in the units of the unpacked values."""
    ends = list(_bounds(dtype, attrs))
    if not any(_is_unpacked(end, dtype, attrs) for end in ends):
        ends = [_unpacked(end, attrs) for end in ends][:: -1 if _scale(attrs) < 0 else 1]
    low, high = (f"{end[0]:g}" if end.size else None for end in ends)
    if low and high:
        return f"{low} to {high}"
    return f"{low} or more" if low else high and f"{high} or less"


def _scale(attrs: Mapping[str, Any]) -> float:
    return float(np.prod(_numbers(attrs.get("scale_factor", 1))))


def _unpacked_and_coded(
    stored: np.ndarray, attrs: Mapping[str, Any], codes: Iterable[float]
) -> tuple[np.ndarray, np.ndarray]:
    packed = _signed_as_said(stored, stored.dtype, attrs)
    values, absent = _unpacked(packed, attrs), np.zeros(stored.shape, bool)
    declared = [_numbers(attrs.get(name, ())) for name in ("_FillValue", "missing_value")]
    for numbers in [*declared, np.array(list(codes), float)]:
        for code in _signed_as_said(numbers, stored.dtype, attrs):
            absent |= _equal(packed, code)
    if _is_unpacked(declared[1], stored.dtype, attrs):
        for code in declared[1]:
            absent |= np.isclose(values, code, rtol=_ROUNDING, atol=0)
    # No measurement is as large as a float's default, which outlives a later _FillValue.
    is_unclaimed = "_FillValue" not in attrs and packed.dtype.kind == stored.dtype.kind
    default = _DEFAULT_FILLS.get(stored.dtype.str[1:])
    if default is not None and (is_unclaimed or stored.dtype.kind == "f"):
        absent |= stored == default
    return values, absent


def _equal(values: np.ndarray, code: np.generic) -> Any:
    """At the coarser precision of the two: -77.7 in 32 bits is not -77.7 in 64."""
    if values.dtype.kind != "f":
        return values == code
    coarser = code.dtype if code.dtype.kind == "f" and code.itemsize < values.itemsize else None
    with np.errstate(over="ignore"):
        kind = coarser or values.dtype
        return values.astype(kind, copy=False) == code.astype(kind)


def _outside(stored: np.ndarray, values: np.ndarray, attrs: Mapping[str, Any]) -> np.ndarray:
    packed, outside = _signed_as_said(stored, stored.dtype, attrs), np.zeros(stored.shape, bool)
    for bound, sign in zip(_bounds(stored.dtype, attrs), (-1, 1), strict=True):
        if not bound.size:
            continue
        beyond = np.less if sign < 0 else np.greater
        if _is_unpacked(bound, stored.dtype, attrs):
            # Packing has rounded each value by up to half a step.
            outside |= beyond(values, bound[0] + sign * abs(_scale(attrs)) / 2)
        else:
            outside |= beyond(packed, bound[0]) & ~_equal(packed, bound[0])
    return outside


def _bounds(dtype: np.dtype[Any], attrs: Mapping[str, Any]) -> tuple[np.ndarray, np.ndarray]:
    """The least and the greatest valid value, each as an array of one number or of none."""
    both, low, high = (_signed_as_said(_numbers(attrs.get(n, ())), dtype, attrs) for n in RANGES)
    low, high = (both[:1], both[1:]) if both.size == 2 else (low[:1], high[:1])
    if low.size and high.size and low[0] >= high[0]:  # a placeholder, which would leave nothing
        return low[:0], high[:0]
    return low, high


def _is_unpacked(numbers: np.ndarray, dtype: np.dtype[Any], attrs: Mapping[str, Any]) -> bool:
    """CF has these attributes packed like the values. Many files give them unpacked, as floats."""
    is_packed = dtype.kind in "iu" and any(name in attrs for name in _PACKING)
    return is_packed and numbers.dtype.kind == "f" and numbers.size > 0


def _numbers(attribute: Any) -> np.ndarray:
    """Some files write a number as text, such as "-999." or "1e20f"."""
    numbers = np.ravel(attribute)
    if numbers.dtype.kind not in "iuf":
        words = re.split(r"[\s,\[\]]+", " ".join(numbers.astype(str)))
        spelt = (pd.to_numeric(word.rstrip("fF"), errors="coerce") for word in words)
        numbers = np.array([number for number in spelt if not np.isnan(number)])
    return numbers[~np.isnan(numbers)]


def _signed_as_said(numbers: np.ndarray, dtype: np.dtype[Any], attrs: Mapping[str, Any]) -> Any:
    """Classic files have no unsigned types, and mark such a variable with `_Unsigned`."""
    kind = {"true": "u", "false": "i"}.get(str(attrs.get("_Unsigned")).lower())
    if kind is None or dtype.kind not in "iu" or numbers.dtype.kind not in "iu":
        return numbers
    return numbers.astype(f"{kind}{dtype.itemsize}")


def _unpacked(packed: np.ndarray, attrs: Mapping[str, Any]) -> np.ndarray:
    """By xarray, so that the numbers are those that its users see, to the last bit."""
    import xarray

    packing = {n: found[0] for n in _PACKING if (found := _numbers(attrs.get(n, ()))).size}
    if not packing:
        return packed.astype(packed.dtype.newbyteorder("="), copy=False)
    packing = {name: n if n.dtype.kind == "f" else float(n) for name, n in packing.items()}
    alone = xarray.Dataset({"values": ("cell", packed.ravel(), packing)})
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", xarray.SerializationWarning)
        return np.asarray(xarray.decode_cf(alone)["values"]).reshape(packed.shape)


def same_units(first: str, second: str) -> bool:
    """Whether two spellings, such as "m/s" and "m s-1" or "K" and "kelvin", mean one unit."""
    return _factors(first) == _factors(second)


def _factors(units: str) -> dict[str, int] | str:
    units = units.strip()
    if whole := _SPELLINGS.get(re.sub(r"[\s_.]", "", units).lower()):
        return {whole: 1}
    if _FACTOR.sub("", units):
        return " ".join(units.split())
    powers: dict[str, int] = {}
    for divided, name, power in _FACTOR.findall(units):
        unit = _SPELLINGS.get(name.lower(), name)
        powers[unit] = powers.get(unit, 0) + int(power or 1) * (-1 if divided else 1)
    return powers
