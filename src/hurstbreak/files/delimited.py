"""Delimited text to a table of cells."""

import contextlib
import io
import re
import warnings
from dataclasses import replace

import pandas as pd

from hurstbreak.core.errors import InputError
from hurstbreak.core.text import counted
from hurstbreak.files import fixed_width, limits, names
from hurstbreak.files.blocks import TABLE, chosen_table
from hurstbreak.files.cells import Cells
from hurstbreak.files.headers import (
    StatedHeader,
    column_names,
    find_header,
    stated_names,
    times_across,
)
from hurstbreak.files.hints import Hints, option
from hurstbreak.files.layout import Layout, find_layout
from hurstbreak.files.lists import as_one_list
from hurstbreak.files.numbers import MISSING_MARKS, PLAIN, decimal_mark, is_missing, marks_that_fit
from hurstbreak.files.rows import COMMENT, NUMBER, TEXT, has_content, holds_values, kind_of, split
from hurstbreak.files.stacks import find_column
from hurstbreak.files.time_cells import are_spans_of_years
from hurstbreak.files.yearbooks import joined_pages

_ISO = re.compile(r"\d{4}-\d\d(-\d\d([T ]\d\d:\d\d(:\d\d(\.\d+)?)?Z?)?)?")
_GROUPED = re.compile(r"[+-]?([1-9]\d{0,2}(\.\d{3})?|0)")
_PADDED = re.compile(r"0\d+")
_BLANK_LINE = re.compile(r"\n[ \t,;]*\n")
_COMMENTED = re.compile(r"\n[ \t]*(#|%|//)")
_OPENING = 20_000  # characters; a break further down shows in the parsed cells
_FEWEST_TO_ASK = 20  # fewer rows of numbers around a table describe it

Keys = tuple[str, ...]


class _UnevenError(InputError):
    """The rows do not split as the layout says; another way of splitting them may work."""


def read_cells(text: str, hints: Hints, notes: list[str]) -> Cells:
    """The cells of the text's table, as numbers where that is beyond doubt."""
    text, header = _by_hand(text, hints)
    layout, own_notes = find_layout(text, header), list[str]()
    guessing = not hints.counts_lines and hints.time is None and TABLE not in hints.where
    if guessing and (pages := joined_pages(text, layout.separator)):
        table, between = pages
        notes.append("Joined the file's tables, each in the year that its title gives.")
        joined = _one_table(table, find_layout(table, None), hints, notes)
        numbers = sum(_numbers_by_row(between, layout.separator))
        return replace(joined, preamble=between, outside=numbers)
    preamble, part = text[: layout.start], text
    try:
        cells = _one_table(text, layout, hints, own_notes)
        whole = TABLE not in hints.where and not _is_interrupted(text, layout, cells.frame)
    except _UnevenError:
        cells, whole = None, False
    several = False
    if not whole:
        # Lines that the user counts lead to the table that is meant.
        wanted, first = hints.where.get(TABLE), hints.counts_lines
        part, several = chosen_table(text, layout.separator, wanted, notes, first=first)
        if cells is None or part is not text:
            above, own_notes = text.count("\n", 0, text.find(part)), []
            layout = find_layout(part, header)
            cells = _one_table(part, layout, hints, own_notes, above)
    assert cells is not None
    notes += own_notes
    start = 0 if part is text else text.find(part)
    before, after = text[: start + layout.start], text[start + layout.stop :]
    outside = [_numbers_by_row(lines, layout.separator) for lines in (before, after)]
    if not (several or hints.counts_lines):
        _require_most_rows(sum(map(len, outside)), before.count("\n"), len(cells.frame))
    answered = (TABLE,) if several else ()
    return replace(cells, preamble=preamble, answered=answered, outside=sum(map(sum, outside)))


def _by_hand(text: str, hints: Hints) -> tuple[str, StatedHeader]:
    """Lines that are passed over are left empty, so that the others keep their numbers."""
    if not hints.counts_lines:
        return text, None
    skipped, lines = hints.skip_rows or (), text.split("\n")
    kept = [i for i in range(len(lines)) if i + 1 not in skipped]
    header: StatedHeader = None if isinstance(hints.header, int) else hints.header
    if isinstance(hints.header, int) and hints.header <= len(kept):
        header, kept = lines[kept[hints.header - 1]], kept[hints.header :]
    elif isinstance(hints.header, int):
        kept = []
    if not any(lines[i].strip() for i in kept):
        raise InputError(
            f"The file has {counted(text.rstrip().count(chr(10)) + 1, 'line')}, and header and "
            "skip_rows leave none for the values. Give smaller numbers."
        )
    left = [""] * len(lines)
    for i in kept:
        left[i] = lines[i]
    return "\n".join(left), header


def _numbers_by_row(text: str, separator: str) -> list[int]:
    """How many numbers stand in each line that could be a row of data."""
    rows = (split(line, separator) for line in text.split("\n") if has_content(line))
    counts = ((sum(kind_of(cell) == NUMBER for cell in row), row) for row in rows)
    return [n for n, row in counts if n and 2 * n >= sum(map(bool, row)) and not times_across(row)]


def _require_most_rows(outside: int, start: int, taken: int) -> None:
    if outside > max(taken, _FEWEST_TO_ASK):
        raise InputError(
            f"Only {counted(taken, 'row')} from line {start + 1:,} on make one table, and "
            f"{outside:,} other rows of numbers would be left out. To read just those, give "
            f"{option('skip_rows', max(start - 1, 0))}; otherwise mend the rows that differ."
        )


def _is_interrupted(text: str, layout: Layout, frame: pd.DataFrame) -> bool:
    """Whether there is any sign of a second table, which a clean file is not searched for."""
    around = text[: layout.start].split("\n") + text[layout.stop :].split("\n")
    if any(has_content(line) and holds_values(split(line, layout.separator)) for line in around):
        return True
    if _BLANK_LINE.search(text, layout.start, min(layout.start + _OPENING, layout.stop)):
        return True
    if any(text.find(mark, layout.start, layout.stop) >= 0 for mark in "#%"):
        return True
    # A second header leaves text in every column.
    return all(dtype.kind == "O" for dtype in frame.dtypes)


def _one_table(
    text: str, layout: Layout, hints: Hints, notes: list[str], lines_above: int = 0
) -> Cells:
    footer = [line for line in text[layout.stop :].split("\n") if _could_be_data(line, layout)]
    if footer:
        notes.append(
            f"Left out {counted(len(footer), 'row')} below the table, such as {footer[0][:40]!r}."
        )
    keys = (*hints.where, *hints.by)
    proven = hints.decimal or next(filter(None, map(decimal_mark, _sampled_columns(layout))), None)
    opening = text[layout.start : min(layout.start + 2000, layout.stop)]
    mark = proven or ("," if layout.separator != "," and "," in opening else ".")
    if layout.separator == " ":
        frame, layout = _parse_spaced(text, layout, mark, keys, notes, lines_above)
    else:
        frame = _parse_delimited(text, layout, mark, keys, notes, lines_above)
    if layout.width > 1 and frame.iloc[:, 0].hasnans:
        frame = frame.dropna(how="all").reset_index(drop=True)
    if len(frame) == 1 and layout.header is None:
        return Cells(pd.DataFrame({"values": frame.iloc[0].to_numpy()}), mark)
    if layout.stated and layout.header is None:
        raise InputError(
            f"The header does not have a name for each of the table's {layout.width} columns. "
            "Give another line, or list the names."
        )
    frame.columns = _names(layout)
    if layout.header is None and not hints.time:
        frame = as_one_list(frame, notes)
    return Cells(frame, mark)


def _parse_delimited(
    text: str, layout: Layout, mark: str, keys: Keys, notes: list[str], lines_above: int
) -> pd.DataFrame:
    """Words after a row's last field are a remark. A number there is a fault."""
    try:
        return _parse(text, layout, mark, keys, lines_above)
    except _UnevenError:
        lines, remarks = text[layout.start : layout.stop].split("\n"), []
        numeric = [any(map(marks_that_fit, column)) for column in _sampled_columns(layout)]
        for i, line in enumerate(lines):
            if '"' in line or line.count(layout.separator) < layout.width:
                continue
            *own, rest = line.split(layout.separator, layout.width)
            # A number in a column of words shows that the row has slipped.
            slipped = any(marks_that_fit(c) and not n for c, n in zip(own, numeric, strict=True))
            rest = rest.strip(f" {layout.separator}")
            if not slipped and not rest[:1].isdigit() and not marks_that_fit(rest):
                lines[i] = layout.separator.join(own)
                remarks.append(rest)
        if not remarks:
            raise
    if said := list(filter(None, remarks)):
        notes.append(f"Left out remarks after {counted(len(said), 'row')}: {said[0][:30]!r}.")
    text = text[: layout.start] + "\n".join(lines)
    return _parse(text, replace(layout, stop=len(text)), mark, keys, lines_above)


def _parse_spaced(
    text: str, layout: Layout, mark: str, keys: Keys, notes: list[str], lines_above: int
) -> tuple[pd.DataFrame, Layout]:
    """Runs of spaces separate the fields, unless rows differ in length and columns line up."""
    frame, failure = None, None
    try:
        frame = _parse(text, layout, mark, keys, lines_above)
    except _UnevenError as error:
        failure = error
    if frame is not None and not frame.iloc[:, -1].hasnans:
        texts = any(dtype.kind == "O" for dtype in frame.dtypes)
        if not (texts and fixed_width.TOUCHING.search(text, layout.start, layout.stop)):
            return frame, layout
    body = text[layout.start : layout.stop]
    if failure:
        # A word after the last field, such as "Provisional", is a remark.
        remark = rf"(?m)^([ \t]*(?:\S+[ \t]+){{{layout.width}}})([A-Za-z][^\n\d]*)$"
        body = re.sub(remark, lambda found: found[1] + " " * len(found[2]), body)
    lines = [line.rstrip() for line in body.split("\n") if _is_spaced_data(line)]
    lengths = [len(line.split()) for line in lines]
    uneven = set(lengths) != {layout.width} or fixed_width.TOUCHING.search(body)
    fields = fixed_width.find_fields(lines) if uneven and '"' not in body else None
    if fields and len(fields) >= min(lengths):
        rows = [fixed_width.cut(line, fields) for line in lines]
        heading = text[: layout.start].rstrip("\n -=_").split("\n")
        if layout.stated is not None:
            header = stated_names(layout.stated, " ", len(fields), fields)
        elif not (header := find_header(heading, " ", len(fields))) and _could_be_names(
            heading[-1]
        ):
            header = fixed_width.names_above(heading[-1], fields)
        tabbed = "\n".join(map("\t".join, rows))
        sample = rows[:: 1 + len(rows) // 60]
        layout = Layout("\t", header, sample, len(fields), 0, len(tabbed), layout.stated)
        return _parse(tabbed, layout, mark, keys, lines_above), layout
    if frame is None:
        frame = _parse(text[: layout.start] + body, layout, mark, keys, lines_above)
    if layout.width > 2 and (short := sum(length < layout.width for length in lengths[:-1])):
        notes.append(
            f"{counted(short, 'row')} may lack a field. With spaces as separators there is no "
            "telling which, so later columns may have moved left there."
        )
    return frame, layout


def _is_spaced_data(line: str) -> bool:
    """Headers and remarks between the rows have mostly words."""
    words = line.split()
    if not words or not has_content(line):
        return False
    return words[0][-1].isdigit() or 3 * sum(w[-1].isdigit() for w in words) >= len(words)


def _could_be_names(line: str) -> bool:
    return "  " in line.strip() and all(kind_of(word) == TEXT for word in line.split()[:1])


def _sampled_columns(layout: Layout) -> list[list[str]]:
    return [
        [cell for cell in column if cell[-1:].isdigit() or not is_missing(cell)]
        for column in zip(*layout.sample, strict=True)
    ]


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
        commented = _COMMENTED.search(body)
        return io.BytesIO((COMMENT.sub("", body) if commented else body).encode())
    rows = io.BytesIO(text.encode())
    rows.seek(len(text[: layout.start].encode()))
    return rows


def _parse(text: str, layout: Layout, mark: str, keys: Keys, lines_above: int) -> pd.DataFrame:
    """Naming a type slows pandas tenfold, so only the columns that it could take for other
    numbers than they are get one."""
    columns = _sampled_columns(layout)
    dates = [
        i
        for i, cells in enumerate(columns)
        if cells and all(map(_ISO.fullmatch, cells)) and not are_spans_of_years(cells)
    ]
    spelt = [i for i in _key_places(layout, columns, keys) if i not in dates]
    as_text = [
        i
        for i, cells in enumerate(columns)
        if any(map(marks_that_fit, cells)) and not _is_plain(cells, mark)
    ]
    missing = {i: [""] if i in spelt else MISSING_MARKS for i in range(layout.width)}
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", pd.errors.DtypeWarning)
            warnings.simplefilter("ignore", FutureWarning)  # pandas 2, of mixed offsets
            warnings.simplefilter("error", pd.errors.ParserWarning)
            frame = pd.read_csv(
                _data_rows(text, layout),
                sep=r"\s+" if layout.separator == " " else layout.separator,
                names=range(layout.width),
                index_col=False,
                nrows=limits.MOST_VALUES // layout.width + 1,
                dtype=dict.fromkeys([*as_text, *spelt], object) or None,
                parse_dates=dates,
                date_format="ISO8601",
                decimal=mark if mark != layout.separator else ".",
                na_values=missing if spelt else MISSING_MARKS,
                keep_default_na=not spelt,
                skipinitialspace=True,
            )
    except (pd.errors.ParserError, pd.errors.ParserWarning) as error:
        found = re.search(r"line (\d+)", str(error))
        if "EOF inside string" in str(error):
            raise _UnevenError("A quotation mark is never closed; mend or remove it.") from error
        lines_above += text.count("\n", 0, layout.start)
        raise _UnevenError(
            f"Line {lines_above + (int(found[1]) if found else 1)} has more than the table's "
            f"{counted(layout.width, 'field')}. Mend that line; a number that holds the separator "
            "needs quotation marks."
        ) from error
    limits.require_shape(*frame.shape)
    return frame


def _names(layout: Layout) -> list[str]:
    return column_names(layout.header, layout.sample, layout.separator)


def _key_places(layout: Layout, columns: list[list[str]], keys: Keys) -> list[int]:
    """The columns to keep as they are spelt: station 0123 is not 123, and NA is Namibia."""
    labels, asked = _names(layout), set()
    for key in keys:
        with contextlib.suppress(InputError):
            asked.add(find_column(labels, key))
    return [
        i
        for i, (name, cells) in enumerate(zip(labels, columns, strict=True))
        if (name in asked or (any(map(_PADDED.fullmatch, cells)) and names.is_identifier(name)))
        and not names.says_time(name)
    ]
