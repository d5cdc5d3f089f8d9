"""The options that several commands share, in groups."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass, is_dataclass
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option


@dataclass(frozen=True, kw_only=True)
class Source:
    files: Annotated[
        list[str] | None,
        Argument(metavar="FILE", help="Text, Excel, Parquet or .npy; - is standard input."),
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
    sheet: Annotated[str | None, Option(metavar="NAME", help="The workbook's sheet.")] = None
    decimal: Annotated[str | None, Option(metavar=".|,", help="The decimal mark.")] = None
    dayfirst: Annotated[
        bool | None, Option("--day-first/--month-first", help="How to read 01/02/2003.")
    ] = None


@dataclass(frozen=True, kw_only=True)
class Preparation:
    kind: Annotated[
        str,
        Option(
            metavar="auto|noise|walk|price", help="Walks are differenced; prices give log returns."
        ),
    ] = "auto"
    missing: Annotated[
        str, Option(metavar="HOW", help="auto, close, interpolate, longest or refuse.")
    ] = "auto"
    season: Annotated[
        str, Option(metavar="auto|none|N", help="The cycle to remove; N is its period in values.")
    ] = "auto"
    transform: Annotated[
        str | None, Option(metavar="log|sqrt|abs", help="abs gives the memory of volatility.")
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
