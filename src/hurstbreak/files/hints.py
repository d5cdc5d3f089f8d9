"""What the user has said about how to read a file."""

import codecs
import json
import numbers
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from hurstbreak.core.errors import InputError
from hurstbreak.core.options import listed, one_of

Code = str | float
Column = str | int
Time: TypeAlias = Column | Sequence[Column] | Mapping[Column, str | None] | Literal[False] | None
Header: TypeAlias = int | Sequence[str] | None
SkipRows: TypeAlias = int | Collection[int] | None
_MOST_LISTED = 12


@dataclass(frozen=True, kw_only=True)
class Hints:
    """The options of `read_series`, checked. None leaves a matter to the reader."""

    sheet: str | None = None
    dayfirst: bool | None = None
    decimal: str | None = None
    where: Mapping[str, Any] = field(default_factory=dict)
    na: tuple[Code, ...] | None = None
    encoding: str | None = None
    by: tuple[str, ...] = ()
    """The key columns of a survey."""
    time: Mapping[Column, str | None] | None = None
    """The columns of time, each with its meaning if that was given. Empty for no time."""
    header: int | tuple[str, ...] | None = None
    """The line of names, from 1, or the names themselves. Empty for none."""
    skip_rows: Collection[int] | None = None
    """The lines to pass over, from 1."""

    @property
    def counts_lines(self) -> bool:
        return self.header is not None or self.skip_rows is not None


def checked_hints(*, where: Any = None, na: Any = None, **others: Any) -> Hints:
    one_of("decimal", others.get("decimal"), (None, ".", ","))
    for name, checked in ("time", _time), ("header", _header), ("skip_rows", _skip_rows):
        if others.get(name) is not None:
            others[name] = checked(others[name])
    if where is not None and not isinstance(where, Mapping):
        raise InputError('where must map columns to the values to keep, as where={"PARAM": 1}.')
    if na is not None:
        na = tuple(na) if isinstance(na, Iterable) and not isinstance(na, str) else (na,)
        if not all(isinstance(code, str | numbers.Real) for code in na):
            raise InputError("na must list numbers or text, as na=[-99].")
    if (encoding := others.get("encoding")) is not None:
        try:
            b"    ".decode(codecs.lookup(encoding).name, "ignore")
        except (LookupError, TypeError, ValueError) as error:
            raise InputError(
                f"The encoding {encoding!r} is not known; give one such as "
                'encoding="utf-8" or encoding="cp1250".'
            ) from error
    return Hints(where={str(key): each for key, each in (where or {}).items()}, na=na, **others)


def _time(time: Any) -> dict[Column, str | None]:
    if time is False:
        return {}
    several = isinstance(time, list | tuple)
    stated = dict(time.items()) if isinstance(time, Mapping) else None
    columns = list(stated if stated is not None else time if several else [time])
    meant = all(isinstance(meaning, str | None) for meaning in (stated or {}).values())
    if not meant or not all(isinstance(each, str) or _is_count(each, 1) for each in columns):
        raise InputError(
            'time must name columns, or count them from 1, as time="date", time=[1, 2, 3] or '
            'time={"yr": "year", "doy": "yearday"}; time=False is for none.'
        )
    return {c if isinstance(c, str) else int(c): (stated or {}).get(c) for c in columns}


def _header(header: Any) -> int | tuple[str, ...]:
    if isinstance(header, bool):
        return 1 if header else ()
    if _is_count(header, 1):
        return int(header)
    if isinstance(header, list | tuple) and all(isinstance(name, str) for name in header):
        return tuple(header)
    raise InputError(
        "header must be the number of the line of names, counted from 1, as header=1, or a list "
        "of names; header=False is for none."
    )


def _skip_rows(rows: Any) -> Collection[int]:
    if _is_count(rows, 0):
        return range(1, rows + 1)
    if isinstance(rows, range) and rows.step > 0 and rows.start > 0:
        return rows
    if isinstance(rows, list | tuple | set) and all(_is_count(row, 1) for row in rows):
        return set(rows)
    raise InputError(
        "skip_rows must be a number of lines at the top, as skip_rows=3, or list the lines, "
        "counted from 1."
    )


def _is_count(value: Any, least: int) -> bool:
    return (
        isinstance(value, numbers.Integral) and not isinstance(value, bool) and int(value) >= least
    )


def option(name: str, value: Any) -> str:
    """An option as it is written in Python, for a message."""
    if isinstance(value, bool):
        return f"{name}={value}"
    return f"{name}={json.dumps(value, ensure_ascii=False, default=str)}"


def some_of(choices: Iterable[Any]) -> str:
    """The first few choices, for a message."""
    every = list(choices)
    more = len(every) - _MOST_LISTED
    return listed(every[:_MOST_LISTED]) + (f" and {more:,} more" if more > 0 else "")
