"""Records whose key packs a station, a year and more into one word, as climate archives' do."""

import re

import numpy as np
import pandas as pd

from hurstbreak.files import limits

_KEY = re.compile(
    r"(?P<station>\w{4,}?) ?(?P<year>(?:1[6-9]|2[01])\d\d)(?P<month>0[1-9]|1[0-2])?"
    r"(?P<element>[A-Z][A-Z\d]{2,3})"
)
_YEARLY_KEY = re.compile(_KEY.pattern.replace("0[1-9]|1[0-2]", "(?!)"))
_OPENS = re.compile(rf"{_KEY.pattern}[ \d-]")
_NUMBER = re.compile(r" *-?\d+(\.\d+)?")
_WIDTHS = range(4, 13)  # of a number and its flags
_LINES_JUDGED = 200
_YEAR_DIGITS = 10_000


def packed_frame(text: str) -> pd.DataFrame | None:
    """Lines of a key, then a number and its flags for each day or month, all of fixed width."""
    if not _OPENS.match(text):
        return None
    lines = [line for line in text.split("\n") if line.strip()]
    judged = lines[:: 1 + len(lines) // _LINES_JUDGED]
    for count, key in (31, _KEY), (12, _YEARLY_KEY):
        if (fields := _fields(judged, count, key)) is None:
            continue
        limits.require_shape(len(lines), count)
        keys = [key.fullmatch(line[: fields[0].start]) for line in lines]
        if not all(keys):
            return None
        frame = pd.DataFrame([each.groupdict() for each in keys if each]).dropna(axis=1)
        frame = frame.astype({part: int for part in ("year", "month") if part in frame})
        stem = "day" if count == 31 else "month"
        cells = {f"{stem} {i}": [line[at] for line in lines] for i, at in enumerate(fields, 1)}
        return pd.concat([frame, pd.DataFrame(cells, dtype=object)], axis=1)
    return None


def _fields(lines: list[str], count: int, key: re.Pattern[str]) -> list[slice] | None:
    """Where the numbers stand: `count` fields, evenly spaced, from the key to the line's end."""
    longest = max(len(line.rstrip()) for line in lines)
    for stride in _WIDTHS:
        for start in range(max(longest - count * stride, 0), longest - (count - 1) * stride):
            if not all(key.fullmatch(line[:start]) for line in lines):
                continue
            for width in range(3, stride + 1):
                fields = [slice(at, at + width) for at in range(start, longest, stride)]
                if all(_is_whole_field(line, at) for line in lines for at in fields):
                    return fields
    return None


def _is_whole_field(line: str, at: slice) -> bool:
    """The last digit of a number stands in the same place in every line, and ends it."""
    return _NUMBER.fullmatch(line[at]) is not None and not line[at.stop : at.stop + 1].isdigit()


def with_year_apart(cells: pd.DataFrame) -> pd.DataFrame:
    """A first column such as 0010021975, 0010021976 as a code and a year."""
    first = cells.iloc[:, 0]
    if len(first) < 3 or not str(first.iloc[0]).isdecimal():
        return cells
    numbers = pd.to_numeric(first, errors="coerce").to_numpy(float)
    code, year = np.divmod(numbers, _YEAR_DIGITS)
    if not (code.min() >= 1 and year.min() >= 1600 and year.max() <= 2200):
        return cells
    if np.mean(np.diff(numbers) == 1) < 0.9:
        return cells
    apart = pd.DataFrame({"code": code, "year": year}, cells.index).astype(np.int64)
    return pd.concat([apart, cells.iloc[:, 1:]], axis=1)
