"""The options that several commands share, in groups."""

import functools
import inspect
import re
from collections.abc import Callable
from dataclasses import dataclass, is_dataclass
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from hurstbreak.core.errors import InputError


@dataclass(frozen=True, kw_only=True)
class Reading:
    """How to read a file: the options of `read_table`."""

    where: Annotated[
        list[str] | None,
        Option(metavar="COLUMN=VALUE", help="The rows to keep, as PARAM=1. Repeatable."),
    ] = None
    na: Annotated[
        list[str] | None,
        Option(metavar="CODE|none", help="A code for missing, in place of guesses. Repeatable."),
    ] = None
    sheet: Annotated[
        str | None, Option(metavar="NAME", help="A workbook's sheet, or a file in a zip archive.")
    ] = None
    encoding: Annotated[
        str | None, Option(metavar="NAME", help="The text's encoding, such as cp1250.")
    ] = None
    decimal: Annotated[str | None, Option(metavar=".|,", help="The decimal mark.")] = None
    dayfirst: Annotated[
        bool | None, Option("--day-first/--month-first", help="How to read 01/02/2003.")
    ] = None
    time: Annotated[
        list[str] | None,
        Option(metavar="COLUMN[=PART]|none", help="A column of time, as doy=yearday. Repeatable."),
    ] = None
    header: Annotated[
        str | None, Option(metavar="N|NAMES|none", help="The line of names, from 1, or a,b,c.")
    ] = None
    skip_rows: Annotated[
        str | None, Option(metavar="N|A-B", help="Pass over the first N lines, or lines A to B.")
    ] = None

    def reader_arguments(self) -> dict[str, Any]:
        """The keyword arguments of `read_table`."""
        where: dict[str, Any] = {}
        for condition in self.where or ():
            key, equals, value = condition.partition("=")
            if not (equals and key):
                raise InputError(f"--where needs COLUMN=VALUE, as PARAM=1, not {condition!r}.")
            where.setdefault(key, []).append(value)
        return {
            "where": {key: each if len(each) > 1 else each[0] for key, each in where.items()},
            "na": [code for code in self.na if code != "none"] if self.na else None,
            "sheet": self.sheet,
            "encoding": self.encoding,
            "decimal": self.decimal,
            "dayfirst": self.dayfirst,
            "time": _time(self.time) if self.time else None,
            "header": None if self.header is None else _header(self.header),
            "skip_rows": None if self.skip_rows is None else _skip_rows(self.skip_rows),
        }


def _time(typed: list[str]) -> dict[str, str | None]:
    stated = (each.partition("=") for each in typed if each != "none")
    return {column: meaning or None for column, _, meaning in stated}


def _header(typed: str) -> int | list[str]:
    return int(typed) if typed.isdecimal() else False if typed == "none" else typed.split(",")


def _skip_rows(typed: str) -> int | range:
    if (found := re.fullmatch(r"(\d{1,9})(?:-(\d{1,9}))?", typed)) is None:
        raise InputError(f"--skip-rows needs a number, as 3, or lines, as 2-4, not {typed!r}.")
    return range(int(found[1]), int(found[2]) + 1) if found[2] else int(typed)


@dataclass(frozen=True, kw_only=True)
class _Selection:
    files: Annotated[
        list[str] | None,
        Argument(
            metavar="FILE", help="Text, JSON, Excel, Parquet, NetCDF, .mat, .npy; - is stdin."
        ),
    ] = None
    example: Annotated[str | None, Option(metavar="nile", help="Use a built-in series.")] = None
    column: Annotated[
        list[str] | None, Option(metavar="NAME", help="A name, or a position from 1. Repeatable.")
    ] = None
    all_columns: Annotated[bool, Option("--all-columns", help="Every series, one row each.")] = (
        False
    )
    start: Annotated[
        str | None, Option("--from", metavar="TIME", help="The first time to use.")
    ] = None
    end: Annotated[str | None, Option("--to", metavar="TIME", help="The last time to use.")] = None


@dataclass(frozen=True, kw_only=True)
class Source(Reading, _Selection):
    """Which series to take, from which files, and how to read them."""


@dataclass(frozen=True, kw_only=True)
class Preparation:
    kind: Annotated[
        str,
        Option(
            metavar="auto|noise|walk|price", help="Walks are differenced; prices give log returns."
        ),
    ] = "auto"
    missing: Annotated[
        str,
        Option(
            metavar="HOW",
            help="auto or model (fit around gaps), close, interpolate, longest or refuse.",
        ),
    ] = "auto"
    season: Annotated[
        str, Option(metavar="auto|none|N", help="The cycles to fit; N is a period in values.")
    ] = "auto"
    transform: Annotated[
        str | None,
        Option(
            metavar="none|log|sqrt|abs",
            help="none keeps the units; abs gives the memory of volatility.",
        ),
    ] = None

    def arguments(self) -> dict[str, Any]:
        return vars(self) | {"season": int(self.season) if self.season.isdecimal() else self.season}


@dataclass(frozen=True, kw_only=True)
class Output:
    json: Annotated[bool, Option("--json", help="Print JSON.")] = False
    csv: Annotated[bool, Option("--csv", help="Print CSV.")] = False
    plot: Annotated[
        Path | None, Option(metavar="FILE", help="Save a .png, .svg or .pdf picture.")
    ] = None


@dataclass(frozen=True, kw_only=True)
class Workers:
    jobs: Annotated[int, Option(help="Processes to use; -1 is one for each core.")] = 1
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Work on a Dask cluster.")] = (
        None
    )


def with_option_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer the fields of each parameter that is one of the groups above."""
    own = inspect.signature(command).parameters
    groups = {
        name: inspect.signature(each.annotation).parameters  # type: ignore[arg-type]
        for name, each in own.items()
        if is_dataclass(each.annotation)
    }

    @functools.wraps(command)
    def flat(**values: Any) -> None:
        for name, fields in groups.items():
            values[name] = own[name].annotation(**{field: values.pop(field) for field in fields})
        command(**values)

    parameters = [
        each.replace(kind=each.KEYWORD_ONLY)
        for name in own
        for each in groups.get(name, {name: own[name]}).values()
    ]
    vars(flat)["__signature__"] = inspect.Signature(parameters)
    flat.__annotations__ = {each.name: each.annotation for each in parameters}
    return flat
