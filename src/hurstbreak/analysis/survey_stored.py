"""A series as a digest, and its row as JSON. Both are part of the format of a checkpoint."""

import contextlib
import hashlib
import json
import math
from typing import Any

import numpy as np
import pandas as pd

from hurstbreak.analysis.survey_rows import FIELDS, Row
from hurstbreak.core.containers import as_rows
from hurstbreak.timeline.provenance import notes_of

# 128 bits: no two of a billion series share a digest by accident.
_DIGEST_LENGTH = 32


def digest(*parts: bytes) -> str:
    return hashlib.sha256(b"".join(parts)).hexdigest()[:_DIGEST_LENGTH]


class Digests:
    """Of all that `analyze` reads of a series: its values, times, name and notes."""

    def __init__(self) -> None:
        self._last: tuple[pd.Index | None, str] = None, ""

    def of(self, series: Any) -> tuple[str, pd.Index | None] | None:
        """Also its index. None for what is not one series, which takes no time to refuse."""
        try:
            values, index, _ = as_rows(series)
        except MemoryError:
            raise
        except Exception:
            return None
        if values.ndim > 1:
            return None
        name = getattr(series, "name", None)
        notes = notes_of(series) if isinstance(series, pd.Series) else ()
        about = [None if name is None else str(name), list(map(str, notes)), self._of_times(index)]
        # NaN has many bit patterns, and which one arithmetic leaves depends on the machine.
        plain = np.where(np.isnan(values), np.nan, values).astype("<f8")
        return digest(json.dumps(about).encode(), plain.tobytes()), index

    def _of_times(self, index: pd.Index | None) -> str:
        """The series of a table or a grid share one index, which is read once."""
        if index is None:
            return ""
        last, known = self._last
        if last is None or not index.is_(last) or index.names != last.names:
            self._last = index, (known := _digest_of_index(index))
        return known


def _digest_of_index(index: pd.Index) -> str:
    if isinstance(index, pd.DatetimeIndex | pd.TimedeltaIndex | pd.PeriodIndex):
        kind, content = f"{index.dtype} {index.freqstr}", index.asi8.astype("<i8").tobytes()
    elif isinstance(index.dtype, np.dtype) and index.dtype.kind in "iuf":
        little = index.dtype.newbyteorder("<")
        kind, content = index.dtype.name, index.to_numpy().astype(little).tobytes()
    else:
        kind, content = "objects", ascii(index.tolist()).encode()
    return digest(json.dumps([kind, list(map(str, index.names))]).encode(), content)


def stored(row: Row, index: pd.Index | None) -> dict[str, Any] | None:
    """The row as strict JSON, or None if a label cannot be written down."""
    with contextlib.suppress(ValueError, TypeError):
        return {name: _stored(value, index) for name, value in row.items()}
    return None


def _stored(value: Any, index: pd.Index | None) -> Any:
    if isinstance(value, np.number):
        value = value.item()
    if type(value) is float and not math.isfinite(value):
        return {"number": repr(value)}
    if type(value) in (type(None), str, int, float):
        return value
    if isinstance(value, pd.Timestamp):
        zone = None if value.tz is None else str(value.tz)
        return {"time": str(value.to_datetime64()), "zone": zone}
    if isinstance(value, pd.Timedelta):
        return {"duration": int(value.to_timedelta64().astype("i8")), "unit": value.unit}
    return {"position": ([] if index is None else index.tolist()).index(value)}


def restored(row: dict[str, Any], index: pd.Index | None) -> Row | None:
    """The row as it was, or None if it cannot be had here, as when its zone is not known."""
    with contextlib.suppress(ValueError, TypeError, LookupError, AttributeError):
        return {name: _restored(row[name], index) for name in FIELDS if name in row}
    return None


def _restored(value: Any, index: Any) -> Any:
    if not isinstance(value, dict):
        return value
    if "number" in value:
        return float(value["number"])
    if "duration" in value:
        return pd.Timedelta(np.timedelta64(value["duration"], value["unit"]))
    if "position" in value:
        return index[value["position"]]
    time = pd.Timestamp(np.datetime64(value["time"]))
    if value["zone"] is None:
        return time
    own = getattr(index, "tz", None)
    return time.tz_localize("UTC").tz_convert(own if str(own) == value["zone"] else value["zone"])
