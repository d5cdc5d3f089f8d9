"""A user's names, in forms that a survey's outputs can hold."""

import os
import re
import unicodedata
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

# NetCDF's rule: no slash or control character, no punctuation first, and no space last.
_FORBIDDEN = re.compile(r"[/\x00-\x1f\x7f\ud800-\udfff]|^[^\w\x80-\U0010ffff]| $|^$")
# It allows 256 bytes. The rest is room to tell apart names that begin alike.
_MOST_BYTES = 200
# Attributes that NetCDF-4 keeps for itself, and that a classic file may have.
_RESERVED = ("CLASS", "DIMENSION_LIST", "NAME", "REFERENCE_LIST")


def distinct(names: Iterable[Any], taken: Iterable[Hashable]) -> list[Any]:
    """The names, each with `_` after it until it is like no other."""
    used, result = set(taken), []
    for name in names:
        while name is not None and name in used:
            name = f"{name}_"
        used.add(name)
        result.append(name)
    return result


def as_unicode(path: str) -> str:
    """A file's name may have bytes that are not UTF-8, which no output can hold."""
    return os.fsencode(path).decode(errors="backslashreplace")


def for_netcdf(dataset: Any) -> Any:
    """A variable that has to be renamed keeps its name in the attribute `original_name`."""
    dataset = dataset.copy()
    renamed = _renamed([*dataset.variables, *dataset.dims])
    for name, variable in list(dataset.variables.items()):
        if variable.dtype.kind in "OU" and any(_text(v) != v for v in set(variable.values.flat)):
            texts = np.frompyfunc(_text, 1, 1)(variable.values)
            dataset[name] = variable.dims, texts, variable.attrs
    for name in renamed:
        if name not in dataset.variables:  # a bare dimension has no attributes of its own
            dataset.coords[name] = range(dataset.sizes[name])
        dataset[name].attrs["original_name"] = str(name)
    for each in [dataset, *dataset.variables.values()]:
        keys = _renamed(each.attrs, reserved=_RESERVED)
        each.attrs = {keys.get(key, key): _text(value) for key, value in each.attrs.items()}
    return dataset.rename(renamed)


def _renamed(names: Iterable[Hashable], reserved: Iterable[str] = ()) -> dict[Any, str]:
    """Names that need no change keep their claim."""
    safe = {name: _safe(str(name)) for name in names}
    changed = [name for name in safe if safe[name] != name or name in reserved]
    taken = [*reserved, *(name for name in safe if name not in changed)]
    return dict(zip(changed, distinct((safe[name] for name in changed), taken), strict=True))


def _safe(name: str) -> str:
    short = unicodedata.normalize("NFC", name).encode(errors="replace")[:_MOST_BYTES]
    return _FORBIDDEN.sub("_", short.decode(errors="ignore"))


def _text(value: Any) -> Any:
    """NetCDF would end a text at its first NUL."""
    return value.replace("\0", "\\x00") if isinstance(value, str) else value
