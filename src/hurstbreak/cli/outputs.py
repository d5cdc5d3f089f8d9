"""Results as JSON, CSV and files."""

import json
import os
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from hurstbreak.cli.options import Output
from hurstbreak.cli.wording import for_command
from hurstbreak.core.errors import InputError
from hurstbreak.core.options import listed
from hurstbreak.core.text import printable
from hurstbreak.execution.output import csv_text, require_writable, write_whole
from hurstbreak.plots import plot

_PICTURES = (".png", ".svg", ".pdf")


def check_outputs(
    output: Output, inputs: Iterable[str], other: Path | None = None, new_folder: Path | None = None
) -> None:
    """Before any work is done, so that none is wasted."""
    if output.json and output.csv:
        raise InputError("Give --json or --csv, not both.")
    paths = [path for path in (output.plot, other) if path is not None]
    for path in paths:
        if any(_same_file(path, source) for source in inputs):
            raise InputError(f"{path} is an input and is never overwritten; choose another name.")
        if _is_folder(path) or not (_is_folder(path.parent) or path.parent == new_folder):
            raise InputError(f"{path} cannot be written; give a file name in a folder that exists.")
    if len(set(map(os.path.realpath, paths))) < len(paths):
        raise InputError("Two outputs have the same path; give each its own.")
    if output.plot is not None and output.plot.suffix.lower() not in _PICTURES:
        raise InputError(f"--plot needs a name that ends in one of {listed(_PICTURES)}.")
    for path in paths:
        if _is_folder(path.parent):
            require_writable(path)


def _is_folder(path: Path) -> bool:
    try:
        return path.is_dir()
    except OSError:
        return False


def _same_file(path: Path, source: str) -> bool:
    try:
        return os.path.samestat(
            path.stat(), os.fstat(sys.stdin.fileno()) if source == "-" else Path(source).stat()
        )
    except (OSError, ValueError):
        return False


def save_plot(result: Any, path: Path) -> None:
    from hurstbreak.plots.canvas import image_of

    write_whole(path, image_of(plot(result), path.suffix[1:].lower()))


def print_json(value: Any) -> None:
    print(json.dumps(value, indent=2, allow_nan=False))


def print_csv(table: pd.DataFrame) -> None:
    prose = table.columns.intersection(["notes", "error"])
    table = table.assign(**{c: table[c].map(for_command, na_action="ignore") for c in prose})
    texts = table.select_dtypes(["object", "string"])
    shown = {
        name: texts[name].map(lambda v: printable(v) if isinstance(v, str) else v) for name in texts
    }
    sys.stdout.write(csv_text(table.assign(**shown)))
