"""Where the table is in a text: its separator, its header, and its first and last rows."""

import itertools
import re
from collections import Counter
from dataclasses import dataclass

from hurstbreak.core.errors import InputError
from hurstbreak.files import limits
from hurstbreak.files.headers import (
    StatedHeader,
    find_header,
    stated_names,
    times_across,
    wider_header,
)
from hurstbreak.files.numbers import PLAIN
from hurstbreak.files.rows import (
    BLANK,
    NUMBER,
    TEXT,
    TIME,
    Row,
    has_content,
    holds_values,
    kind_of,
    split,
    usual_width,
)

SEPARATORS = ("\t", ";", "|", ",", " ")
_HEAD_CHARACTERS, _HEAD_LINES, _SAMPLE_CELLS = 4_000_000, 3000, 600
_FEWEST_COUNTED = 10
_DAMAGED_DATE = re.compile(r"[^\d\s]{0,4} ?\d\S{0,20}( \S+)?")


@dataclass(frozen=True)
class Layout:
    separator: str
    """A space stands for any run of white space."""
    header: Row | None
    sample: list[Row]
    width: int
    start: int
    stop: int
    """`text[start:stop]` holds the data rows."""
    stated: StatedHeader = None


def find_layout(text: str, stated: StatedHeader = None) -> Layout:
    empty = len(text) - len(text.lstrip("\n")) if text[:1] == "\n" else 0
    lines = text[empty : empty + _HEAD_CHARACTERS].split("\n", _HEAD_LINES)
    if len(lines) > _HEAD_LINES or (len(lines) > 1 and len(text) - empty > _HEAD_CHARACTERS):
        lines.pop()
    content = [i for i, line in enumerate(lines) if line[:1].isdigit() or has_content(line)]
    if not content:
        raise InputError("The file holds only comments or empty rows; export the data again.")
    middle = lines[content[len(content) // 2]]
    columns = max(len(middle.split()), *(middle.count(mark) + 1 for mark in SEPARATORS[:3]))
    columns = max(
        columns, 1 if any(mark in middle for mark in SEPARATORS[:3]) else middle.count(",") + 1
    )
    if columns > 2 * limits.MOST_COLUMNS:
        limits.require_shape(1, columns)
    later = content[len(content) // 4 :]
    picked = [
        lines[i] for i in later[:: 1 + len(later) // min(max(_SAMPLE_CELLS // columns, 5), 60)]
    ]
    above = itertools.takewhile(lambda i: not holds_values(split(lines[i], ",")), content)
    heading = stated if isinstance(stated, str) else lines[max(above, default=content[0])]
    separator = _choose_separator(picked, heading)
    sample = [row for line in picked if holds_values(row := split(line, separator))]
    if not sample:
        raise InputError(
            f"No column holds numbers: the rows are text, such as {middle[:40]!r}. Check that "
            "this is the data file."
        )
    width = usual_width(sample)
    limits.require_shape(1, width)
    sample = [row for row in sample if len(row) == width]
    if len(sample) > 1 and times_across(sample[0]) and not times_across(sample[1]):
        del sample[0]
    kinds = [_column_kind(column) for column in zip(*sample, strict=True)]
    first = next(
        (i for i in content if _opens_data(split(lines[i], separator), kinds, sample)), None
    )
    if first is None:
        raise InputError("No table of numbers was found; put one observation in each row.")
    filled = [place for place, kind in enumerate(kinds) if kind != BLANK]
    header = find_header(lines[:first], separator, width, filled)
    if stated is not None:
        header = stated_names(stated, separator, width)
    elif first and (wider := wider_header(lines[first - 1], separator, width)):
        header = wider
    elif header is None and _names_the_rest(top := split(lines[first], separator), kinds, sample):
        header, first = top, first + 1
    if header is not None and len(header) > width:
        width = len(header)
        sample = [row + [""] * (width - len(row)) for row in sample]
    start = empty + sum(map(len, lines[:first])) + first
    stop = _end_of_data(text, start, len(text), separator, kinds)
    return Layout(separator, header, sample, width, start, stop, stated)


def _names_the_rest(row: Row, kinds: list[str], sample: list[Row]) -> bool:
    """A header whose first cell is a number, such as the time at which a recording began."""
    found = [kind_of(cell) if cell[:1].isalpha() else None for cell in row[1:]]
    words = len(row) == len(kinds) > 1 and set(found) == {TEXT} and set(kinds) == {NUMBER}
    return words and not any(each[1] == row[1] for each in sample if each != row)


def _column_kind(cells: tuple[str, ...]) -> str:
    counts = Counter(kind for cell in cells if (kind := kind_of(cell)) != BLANK)
    return counts.most_common(1)[0][0] if counts else BLANK


def _choose_separator(lines: list[str], heading: str) -> str:
    """The one that leaves the most characters in cells that read as numbers or times."""
    scores, tables = {}, {}
    for mark in SEPARATORS:
        if mark == SEPARATORS[0] or any(mark in line for line in lines):
            rows = tables[mark] = [split(line, mark) for line in lines]
            width = usual_width(rows)
            scores[mark] = sum(
                (len(line) - sum(len(cell) + 1 for cell in row if kind_of(cell) == TEXT))
                * (1 if len(row) == width else 0.8)
                * holds_values(row)
                for line, row in zip(lines, rows, strict=True)
            )
    # Spaces also stand inside text, where splitting on them would turn up stray numbers.
    spaced = tables.get(" ", [])
    wordless = _splits_evenly(spaced) and all(PLAIN.fullmatch(c) for row in spaced for c in row)
    rivals = any(_splits_evenly(tables[m]) and scores[m] > 0 for m in scores if m != " ")
    if spaced and rivals and not wordless:
        scores[" "] *= 0.6
    best = max(scores, key=scores.__getitem__)
    if usual_width(tables[best]) == 1:
        for mark in (",", " "):
            if mark in tables and _is_several_numbers(tables[mark], split(heading, mark), mark):
                return mark
        return SEPARATORS[0]
    return best


def _splits_evenly(rows: list[Row]) -> bool:
    return len(set(map(len, rows))) == 1 and len(rows[0]) > 1


def _is_several_numbers(rows: list[Row], heading: Row, mark: str) -> bool:
    """Both "1,5" and "1 234" may be one number or two. A header tells, or the first one's order."""
    rows = list(filter(holds_values, rows))
    if not _splits_evenly(rows):
        return False
    counts = [int(row[0]) for row in rows if row[0].isdecimal()]
    steps = {b - a for a, b in itertools.pairwise(counts)} if len(counts) == len(rows) else {0}
    many = len(rows) >= _FEWEST_COUNTED
    if many and len(steps) == 1 and steps != {0}:  # years, say, under a title of one cell
        return True
    if mark == "," and not holds_values(heading):
        return len(heading) == len(rows[0])
    return min(steps, default=1) > 0 or (many and max(steps) < 0)


def _is_data(row: Row, kinds: list[str]) -> bool:
    pairs = [
        (kind_of(c), kind) for c, kind in zip(row, kinds, strict=False) if kind in (NUMBER, TIME)
    ]
    if not pairs or (len(row) == 1 < len(kinds)):
        return False
    if pairs[0] == (TIME, TIME):
        return True
    if pairs[0][0] == TEXT and pairs[0][1] == NUMBER and row[kinds.index(NUMBER)][0].isdigit():
        return 2 * sum(found == NUMBER for found, _ in pairs) > len(pairs)  # "5.1 p"
    if pairs[0][0] == TEXT:
        # A damaged date is still a row of data; "Total" and "Mean" are not.
        damaged = _DAMAGED_DATE.fullmatch(row[kinds.index(pairs[0][1])]) is not None
        return damaged and pairs[0][1] == TIME and any(a == b for a, b in pairs[1:])
    fitting = sum(found in (wanted, BLANK) for found, wanted in pairs)
    return 2 * fitting >= len(pairs) and any(found == wanted for found, wanted in pairs)


def _opens_data(row: Row, kinds: list[str], sample: list[Row]) -> bool:
    unnamed_index = not row[0] and all(other[0] for other in sample)  # pandas writes ",0"
    if unnamed_index or not _is_data(row, kinds):
        return False
    if len(row) < len(kinds) and not _is_cut_short(row, kinds, sample):
        return False
    if kinds[0] == TIME and kind_of(row[0]) == NUMBER and len(row[0]) < len("1990"):
        return False  # the columns' numbers or scales
    # Years or dates across the first row are its names, unless every row has them.
    return not times_across(row) or bool(times_across(sample[-1]))


def _is_cut_short(row: Row, kinds: list[str], sample: list[Row]) -> bool:
    """Whether a short row starts as the others do, and so is no station's place and height."""
    if kind_of(row[0]) != kinds[0] or kinds[0] == TIME:
        return kind_of(row[0]) == kinds[0]
    worded = any(
        kind == NUMBER and c.isalpha() and kind_of(c) == TEXT
        for c, kind in zip(row, kinds, strict=False)
    )
    spelt_alike = any(("." in row[0]) == ("." in other[0]) for other in sample)
    return len(row) > 2 and spelt_alike and not worded


def _end_of_data(text: str, start: int, stop: int, separator: str, kinds: list[str]) -> int:
    while stop > start:
        begin = text.rfind("\n", 0, stop) + 1
        line = text[begin:stop]
        if has_content(line) and _is_data(split(line, separator), kinds):
            break
        stop = begin - 1
    return stop
