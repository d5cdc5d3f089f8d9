"""Delimited text to a table of cells."""

import io
import re
import warnings
from collections import Counter

import pandas as pd

from hurstbreak.core.errors import InputError
from hurstbreak.core.text import counted
from hurstbreak.files import limits
from hurstbreak.files.layout import COMMENT, Layout, find_layout, split
from hurstbreak.files.numbers import MISSING_MARKS, PLAIN, decimal_mark, is_missing, marks_that_fit

_GROUPED = re.compile(r"[+-]?([1-9]\d{0,2}(\.\d{3})?|0)")


def read_cells(text: str, decimal: str | None, notes: list[str]) -> tuple[pd.DataFrame, str]:
    """The cells, as numbers where that is beyond doubt, and the file's usual decimal mark."""
    layout = find_layout(text)
    body = text[layout.start : layout.stop]
    limits.require_shape(body.count("\n") + 1, layout.width)
    footer = [line for line in text[layout.stop :].split("\n") if _could_be_data(line, layout)]
    if footer:
        notes.append(
            f"Left out {counted(len(footer), 'row')} below the table, such as {footer[0][:40]!r}."
        )
    if any(mark in body for mark in "#%/") and re.search(r"\n[ \t]*(#|%|//)", body):
        body = COMMENT.sub("", body)
    columns = [
        [cell for cell in column if not is_missing(cell)]
        for column in zip(*layout.sample, strict=True)
    ]
    proven = decimal or next(filter(None, map(decimal_mark, columns)), None)
    mark = proven or ("," if layout.separator != "," and "," in body[:2000] else ".")
    as_text = [i for i, cells in enumerate(columns) if not _is_plain(cells, mark)]
    cells = _parse(body, layout, as_text, mark, text.count("\n", 0, layout.start))
    if layout.width > 1 and cells.iloc[:, 0].hasnans:
        cells = cells.dropna(how="all").reset_index(drop=True)
    if (
        layout.separator == " "
        and layout.width > 2
        and (short := int(cells.iloc[:-1, -1].isna().sum()))
    ):
        notes.append(
            f"{counted(short, 'row')} may lack a field. With spaces as separators there is no "
            "telling which, so later columns may have moved left there."
        )
    if len(cells) == 1 and layout.header is None:
        return pd.DataFrame({"values": cells.iloc[0].to_numpy()}), mark
    return cells.set_axis(_names(layout), axis=1), mark


def _could_be_data(line: str, layout: Layout) -> bool:
    row = split(line, layout.separator)
    return len(row) == layout.width and not COMMENT.match(line) and any(map(marks_that_fit, row))


def _is_plain(cells: list[str], mark: str) -> bool:
    """Whether pandas can be trusted with the column, which is many times faster."""
    if any("000000" in cell[:9] for cell in cells):  # pandas 3.0 counts these among its 17 digits
        return False
    if mark == ",":
        return all(
            "." not in c and PLAIN.fullmatch(c.replace(",", ".")) for c in cells
        ) and not all(_GROUPED.fullmatch(c.replace(",", ".")) for c in cells)
    maybe_thousands = all(map(_GROUPED.fullmatch, cells)) and any("." in cell for cell in cells)
    return all(map(PLAIN.fullmatch, cells)) and not maybe_thousands


def _parse(
    body: str, layout: Layout, as_text: list[int], mark: str, lines_above: int
) -> pd.DataFrame:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", pd.errors.DtypeWarning)
            warnings.simplefilter("error", pd.errors.ParserWarning)
            return pd.read_csv(
                io.BytesIO(body.encode()),
                sep=r"\s+" if layout.separator == " " else layout.separator,
                names=range(layout.width),
                index_col=False,
                dtype=dict.fromkeys(as_text, object),
                decimal=mark if mark != layout.separator else ".",
                na_values=MISSING_MARKS,
                skipinitialspace=True,
            )
    except (pd.errors.ParserError, pd.errors.ParserWarning) as error:
        found = re.search(r"line (\d+)", str(error))
        if "EOF inside string" in str(error):
            raise InputError("A quotation mark is never closed; mend or remove it.") from error
        raise InputError(
            f"Line {lines_above + (int(found[1]) if found else 1)} has more than the table's "
            f"{counted(layout.width, 'field')}. Mend that line; a number that holds the separator "
            "needs quotation marks."
        ) from error


def _names(layout: Layout) -> list[str]:
    header = layout.header or [""] * layout.width
    if len(header) < layout.width:
        trailing_separator = not any(row[-1] for row in layout.sample)
        header = [*header, ""] if trailing_separator else ["", *header]
    seen: Counter[str] = Counter()
    names = []
    for position, name in enumerate(header, 1):
        seen[name] += 1
        repeat = f" ({seen[name]})" if seen[name] > 1 else ""
        names.append(name + repeat if name else f"column {position}")
    return names
