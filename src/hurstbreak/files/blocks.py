"""Several tables in one text."""

import functools
import itertools
import re
from dataclasses import dataclass, field

from hurstbreak.core.errors import InputError
from hurstbreak.core.text import counted
from hurstbreak.files.headers import wider_header
from hurstbreak.files.hints import option
from hurstbreak.files.rows import NUMBER, TEXT, TIME, Row, has_content, kind_of, split, usual_width

TABLE = "table"
"""The key of `where` that picks one of several tables."""
_SECTION = re.compile(r"\[[^\W\d][\w ]*\]")
_SIGN_ALONE = re.compile(r"(?<=\d)-(?=\d*\.\d|9{2,}\b)")
_SHAPE = str.maketrans("123456789", "0" * 9)
_FEWEST_ROWS = 3  # a shorter run of another width is a title with a number in it
_LONGEST_PREAMBLE = 7  # rows of numbers above the data that describe it: a place, a date
_ROWS_COMPARED = 400
_SUBSTANTIAL = 0.25  # of the longest table's rows
_MOST_TO_CHOOSE_FROM = 3  # among more tables than this, the first has no special claim


@dataclass
class _Block:
    """A table, from the first line of its heading."""

    start: int
    heading: list[str]
    opening: list[Row] = field(default_factory=list)
    rows: int = 0


def chosen_table(
    text: str, separator: str, wanted: object, notes: list[str], *, first: bool
) -> tuple[str, bool]:
    """The lines of one table, by default the first large one, and whether there were several."""
    lines = text.split("\n")
    blocks = _blocks(lines, text.translate(_SHAPE).split("\n"), separator)
    if len(blocks) < 2:
        return text, False
    large = [b for b in blocks if b.rows >= _SUBSTANTIAL * max(each.rows for each in blocks)]
    if first:
        large = [next((b for b in blocks if b.rows > _LONGEST_PREAMBLE), large[0])]
    tables = [b for b in blocks if b.start >= large[0].start or b.rows > _LONGEST_PREAMBLE]
    numbers = {str(number): block for number, block in enumerate(tables, 1)}
    if len(tables) > 1 and (
        str(wanted) not in numbers and (wanted is not None or len(large) > _MOST_TO_CHOOSE_FROM)
    ):
        raise InputError(
            f"The file holds {len(tables)} tables, one below another. Choose one with "
            f"{option('where', {TABLE: 1})}, counting from the top."
        )
    chosen = numbers.get(str(wanted), large[0])
    if len(tables) > 1 and wanted is None:
        number = tables.index(chosen) + 1
        notes.append(
            f"Read table {number} of the file's {len(tables)}. Left out "
            f"{counted(sum(b.rows for b in tables) - chosen.rows, 'row')} "
            f"({option('where', {TABLE: 2 if number == 1 else 1})} chooses another table)."
        )
    stop = next((block.start for block in blocks if block.start > chosen.start), len(lines))
    return "\n".join(lines[chosen.start : stop]), len(tables) > 1


def _blocks(lines: list[str], shapes: list[str], separator: str) -> list[_Block]:
    # Lines that differ only in their digits are judged once.
    examples = dict(zip(shapes, lines, strict=True))
    is_data = functools.cache(lambda shape: _is_data(examples[shape], separator))
    blocks: list[_Block] = []
    at = after_data = 0
    for data, group in itertools.groupby(shapes, is_data):
        first, at = at, at + sum(1 for _ in group)
        if not data:
            continue
        rows = [_cells(line, separator) for line in lines[first : min(at, first + _ROWS_COMPARED)]]
        gap = [line.strip() for line in lines[after_data:first]]
        stray = len(rows) < _FEWEST_ROWS and blocks and len(rows[0]) != _width(blocks[-1])
        if stray and blocks[-1].rows > _LONGEST_PREAMBLE:
            continue
        if not blocks or _opens_another(blocks[-1], gap, rows, separator):
            blocks.append(_Block(after_data, gap))
        blocks[-1].opening += rows[: _ROWS_COMPARED - len(blocks[-1].opening)]
        blocks[-1].rows += at - first
        after_data = at
    return blocks


def _cells(line: str, separator: str) -> Row:
    """A minus sign may take the one space between two fields of fixed width."""
    return split(_SIGN_ALONE.sub(" -", line) if separator == " " else line, separator)


def _is_data(line: str, separator: str) -> bool:
    if not has_content(line):
        return False
    kinds = [kind_of(cell) for cell in _cells(line, separator)[:40]]
    values = kinds.count(NUMBER) + kinds.count(TIME)
    return values > 0 and (separator != " " or 2 * values >= kinds.count(TEXT))


def _width(block: _Block) -> int:
    return usual_width(block.opening)


def _opens_another(block: _Block, gap: list[str], rows: list[Row], separator: str) -> bool:
    """A header that only opens a new page does not: it is the same, and the times run on."""
    width = usual_width(rows)
    headers = [line for line in gap if _is_header(line, separator, width)]
    same_header = any(line in block.heading for line in headers)
    set_apart = any(not line.strip(separator) for line in gap)
    if any(map(_SECTION.fullmatch, gap)):
        return True
    if headers and not same_header and (set_apart or (width > 1 and separator != " ")):
        return True
    if width != _width(block):
        return not same_header and len(rows) >= _FEWEST_ROWS
    return width > 1 and (_starts_again(block.opening, rows) or _is_respelt(block.opening, rows))


def _is_header(line: str, separator: str, width: int) -> bool:
    if wider_header(line, separator, width):
        return True
    row = split(line, separator)
    named = all(kind_of(cell) == TEXT for cell in row[1:]) and any(kind_of(c) == TEXT for c in row)
    return has_content(line) and len(row) == width and named and (width > 1 or len(line) > 3)


def _starts_again(before: list[Row], rows: list[Row]) -> bool:
    """Whether the leading cells, which tell the earlier rows apart, come a second time."""
    for count in range(1, min(len(before[0]), 6)) if len(before) > 1 else ():
        keys = {tuple(row[:count]) for row in before}
        if len(keys) == len(before):
            return len(rows) > 1 and all(tuple(row[:count]) in keys for row in rows[:2])
    return False


def _is_respelt(before: list[Row], rows: list[Row]) -> bool:
    """Years below months, as 1927 below 192612."""
    old, new = before[-1][0], rows[-1][0]
    return len(new) == 4 and new.isdecimal() and len(old) > 5 and old[:4].isdecimal()
