"""Which of the lines above a table names its columns."""

import itertools
import re
from collections.abc import Sequence

import numpy as np

from hurstbreak.core.errors import InputError
from hurstbreak.files import names
from hurstbreak.files.fixed_width import Fields, names_above
from hurstbreak.files.rows import (
    COMMENT,
    NUMBER,
    TIME,
    Row,
    has_content,
    holds_values,
    kind_of,
    split,
)
from hurstbreak.timeline.coded import FIRST_YEAR, LAST_YEAR

YEAR_LABEL = re.compile(r"(?:[XYFxy]|YR|FY)?(\d{3,4})(?:\.0)?(?: ?[\[(].*[\])]|\*| [a-z])?")
"""1960, and what R, spreadsheets and statistical offices make of it: X1960, 1960 [YR1960]."""
_HALVES = re.compile(r"[-+$€£]?\d+,\d+(\.\d+)?")
_LINES_SEARCHED = 12
_FEWEST_ACROSS = 6
_MOST_BETWEEN = 3


StatedHeader = str | tuple[str, ...] | None
"""The line of names that the user points to, or the names themselves, which may be none."""


def stated_names(
    stated: str | tuple[str, ...], separator: str, width: int, fields: Fields | None = None
) -> Row | None:
    """None if there are none, or if they do not fit the table."""
    row = _names_in(stated, separator, width) if isinstance(stated, str) else list(stated)
    if isinstance(stated, str) and fields and len(row) != width:
        return names_above(stated, fields)
    # Rows may leave off their empty last cells, and R leaves its row numbers without a name.
    loose = isinstance(stated, str) and separator != " " and len(row) > width
    return row if row and (loose or width - isinstance(stated, str) <= len(row) <= width) else None


def find_header(
    lines: list[str], separator: str, width: int, filled: Sequence[int] = ()
) -> Row | None:
    """Of the rows above the data, the one most like names: titles and units are passed over.

    Only the `filled` columns, by default all, need names.
    """
    written = [i for i, line in enumerate(lines) if line.strip(" \t,;|#%/\x0c")]
    plain = [i for i in written if has_content(lines[i])][-_LINES_SEARCHED:]
    # A line that opens with @ is a command to a plotting program.
    remarks = [i for i in written if COMMENT.match(lines[i]) and lines[i][0] != "@"]
    remarks = remarks[-_LINES_SEARCHED:]
    candidates: dict[int, Row] = {}
    for i in sorted([*plain, *remarks]):
        row = _names_in(lines[i], separator, width)
        # R leaves out the name of its row numbers; some exports end each row with a separator.
        one_short = len(row) == width - 1 > 0 and (separator != " " or '"' in lines[i])
        last = i == (plain or remarks)[-1]
        if i in remarks and not (last and i == len(lines) - 1) and not _could_name(row):
            continue
        if len(row) == width or (one_short and last):
            candidates[i] = row
    blank = [i for i in range(max(candidates, default=0)) if not lines[i].strip(" \t,;|")]

    def merit(i: int) -> tuple[bool, bool, int, bool, int]:
        row, kinds = candidates[i], list(map(kind_of, candidates[i]))
        wordy = width == 1 and len(row[0].split()) > 2
        dated = TIME in kinds  # "Last updated, 2020-01-01"
        return (
            bool(times_across(row)),
            2 * sum(map(bool, row)) > (len(filled) or width) and not wordy,
            0 if dated else _known_names(row),
            i in plain and i > max(blank, default=-1),
            -kinds.count(NUMBER) - kinds.count(TIME),
        )

    if not candidates:
        return None
    best = max(candidates, key=merit)
    return _told_apart(candidates[best], [candidates.get(best + 1), candidates.get(best - 1)])


def wider_header(line: str, separator: str, width: int) -> Row | None:
    """Names for more columns than most rows have, as where empty cells at the end are left off."""
    row = split(line, separator)
    wider = separator != " " and len(_names_in(line, separator, width)) > width > 1
    return row if wider and not holds_values(row) and _known_names(row[:width]) else None


def column_names(header: Row | None, sample: list[Row], separator: str) -> list[str]:
    """A name for every column. A header that is one short lacks its first name or its last."""
    width = len(sample[0])
    header = header or [""] * width
    if len(header) < width:
        starts_level = _tells(header[0], sample, 0) and not _tells(header[0], sample, 1)
        if starts_level and separator == "," and (row := _split_number(sample)):
            raise InputError(
                f"The rows have one more field than the header, as in {','.join(row)[:40]!r}. A "
                "number that holds a comma needs quotation marks; or else name the last column."
            )
        trailing_separator = not any(row[-1] for row in sample)
        header = [*header, ""] if starts_level or trailing_separator else ["", *header]
    return names.distinct(header)


def _tells(name: str, sample: list[Row], place: int) -> bool:
    """Whether the cells at this place are the times that the name speaks of."""
    yearly = names.is_part(name, "year")
    return names.says_time(name) and all(
        _year(row[place]) if yearly else kind_of(row[place]) == TIME for row in sample
    )


def _split_number(sample: list[Row]) -> Row | None:
    """A row, if two neighbouring columns could be the halves of one number."""
    for place in range(1, len(sample[0]) - 1):
        if all(_HALVES.fullmatch(",".join(row[place : place + 2])) for row in sample):
            return sample[0]
    return None


def times_across(labels: Sequence[str]) -> list[int]:
    """The places of the longest run of labels that are successive years, or dates.

    A few other labels may stand between them, as those of flags or of a year's total do.
    """
    if len(labels) < _FEWEST_ACROSS:
        return []
    years = [_year(label) for label in labels]
    kinds = [kind_of(label.removeprefix("X")) for label in labels]
    dated = [i for i, kind in enumerate(kinds) if kind == TIME and not years[i]]
    yearly = [i for i, year in enumerate(years) if year]
    if max(len(dated), len(yearly)) < _FEWEST_ACROSS:
        return []
    # Other numbers between them would make this a row of data.
    walls = np.cumsum(
        [kind == NUMBER and not year for kind, year in zip(kinds, years, strict=True)]
    )
    runs = _runs(dated, walls, _MOST_BETWEEN)
    for run in _runs(yearly, walls, 0) + _runs(yearly, walls, _MOST_BETWEEN):
        steps = [years[b] - years[a] for a, b in itertools.pairwise(run)]
        one_way = all(step > 0 for step in steps) or all(step < 0 for step in steps)
        if one_way and 2 * sum(abs(step) in (1, 5, 10) for step in steps) > len(steps):
            runs.append(run)
    longest = max(runs, key=len, default=[])
    return longest if len(longest) >= _FEWEST_ACROSS else []


def _runs(places: list[int], walls: np.ndarray, between: int) -> list[list[int]]:
    breaks = (np.diff(places) > between + 1) | (np.diff(walls[places]) > 0)
    return [run.tolist() for run in np.split(np.array(places, int), np.flatnonzero(breaks) + 1)]


def _year(label: str) -> int:
    found = YEAR_LABEL.fullmatch(label)
    return int(found[1]) if found and 2 * FIRST_YEAR <= int(found[1]) <= LAST_YEAR else 0


def _names_in(line: str, separator: str, width: int) -> Row:
    line = line.lstrip(" \t#%/") if COMMENT.match(line) else line
    line = line.rstrip(" |") if separator == " " else line
    row = split(line, separator)
    if separator == " " and width == 1:
        row = [line.strip()]
    elif separator == " ":
        splits = (row, re.split(r"\s{2,}|\t", line.strip()), split(line, ","))
        row = [cell.rstrip(",") for cell in next((s for s in splits if len(s) == width), row)]
    while len(row) > width and not row[-1]:
        row.pop()
    return row


def _known_names(row: Row) -> int:
    return sum(names.is_time(cell) or names.bare(cell) in names.CONVENTIONAL for cell in row[:30])


def _could_name(row: Row) -> bool:
    """A comment with as many words as the table has columns may still be a sentence."""
    return len(row) > 1 and _known_names(row[:3]) > 0 and not any(c.endswith(":") for c in row)


def _told_apart(header: Row, neighbours: list[Row | None]) -> Row:
    """Names that repeat take their second part from the row below or above: Close AAPL."""
    given = [name for name in header if name]
    for other in neighbours if len(set(given)) < len(given) else ():
        if other is not None and len(other) == len(header):
            joined = [f"{a} {b}".strip() for a, b in zip(header, other, strict=True)]
            if len(set(joined)) == len(joined) and not any(map(names.says_time, other[1:])):
                return [header[0], *joined[1:]]
    return header
