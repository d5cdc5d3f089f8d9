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

_ISO = re.compile(r"\d{4}-\d\d(-\d\d([T ]\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)?)?)?")
_GROUPED = re.compile(r"[+-]?([1-9]\d{0,2}(\.\d{3})?|0)")


def read_cells(text: str, decimal: str | None, notes: list[str]) -> tuple[pd.DataFrame, str]:
    """The cells, as numbers where that is beyond doubt, and the file's usual decimal mark."""
    layout = find_layout(text)
    limits.require_shape(text.count("\n", layout.start, layout.stop) + 1, layout.width)
    footer = [line for line in text[layout.stop :].split("\n") if _could_be_data(line, layout)]
    if footer:
        notes.append(
            f"Left out {counted(len(footer), 'row')} below the table, such as {footer[0][:40]!r}."
        )
    columns = [
        [cell for cell in column if not is_missing(cell)]
        for column in zip(*layout.sample, strict=True)
    ]
    proven = decimal or next(filter(None, map(decimal_mark, columns)), None)
    opening = text[layout.start : min(layout.start + 2000, layout.stop)]
    mark = proven or ("," if layout.separator != "," and "," in opening else ".")
    try:
        cells = _parse(text, layout, columns, mark)
    except InputError:
        if layout.separator != " ":
            raise
        # A word after the last field, such as "Provisional", is a remark.
        remark = rf"(?m)^([ \t]*(?:\S+[ \t]+){{{layout.width}}})([A-Za-z][^\n\d]*)$"
        blanked = re.sub(remark, lambda found: found[1] + " " * len(found[2]), text[layout.start :])
        cells = _parse(text[: layout.start] + blanked, layout, columns, mark)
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


def _data_rows(text: str, layout: Layout) -> io.BytesIO:
    """A clean file's text is not sliced, since a copy costs a third of pandas' whole parse."""
    if any(text.find(mark, layout.start) >= 0 for mark in "#%/") or text[layout.stop :].strip():
        body = text[layout.start : layout.stop]
        commented = re.search(r"\n[ \t]*(#|%|//)", body)
        return io.BytesIO((COMMENT.sub("", body) if commented else body).encode())
    rows = io.BytesIO(text.encode())
    rows.seek(len(text[: layout.start].encode()))
    return rows


def _parse(text: str, layout: Layout, columns: list[list[str]], mark: str) -> pd.DataFrame:
    """`columns` holds a sample of each. Naming a type slows pandas tenfold, so only those that
    it could take for other numbers than they are get one."""
    dates = [i for i, cells in enumerate(columns) if cells and all(map(_ISO.fullmatch, cells))]
    as_text = [
        i for i, c in enumerate(columns) if any(map(marks_that_fit, c)) and not _is_plain(c, mark)
    ]
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", pd.errors.DtypeWarning)
            warnings.simplefilter("error", pd.errors.ParserWarning)
            return pd.read_csv(
                _data_rows(text, layout),
                sep=r"\s+" if layout.separator == " " else layout.separator,
                names=range(layout.width),
                index_col=False,
                dtype=dict.fromkeys(as_text, object) or None,
                parse_dates=dates,
                date_format="ISO8601",
                decimal=mark if mark != layout.separator else ".",
                na_values=MISSING_MARKS,
                skipinitialspace=True,
            )
    except (pd.errors.ParserError, pd.errors.ParserWarning) as error:
        found = re.search(r"line (\d+)", str(error))
        if "EOF inside string" in str(error):
            raise InputError("A quotation mark is never closed; mend or remove it.") from error
        lines_above = text.count("\n", 0, layout.start)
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
