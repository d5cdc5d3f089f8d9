"""A page for each year, with days down and months across, and the year only in its title."""

import re
from collections import Counter

from hurstbreak.files import names
from hurstbreak.files.rows import split
from hurstbreak.files.time_cells import ROMAN
from hurstbreak.timeline.words import MONTH_NUMBERS, plain

_MONTH_LABELS = ROMAN | MONTH_NUMBERS
_YEAR = re.compile(r"(?<![\d.])(?:1[6-9]|2[01])\d\d(?!\.?\d)")
_SPAN = re.compile(r"(?<!\d)(\d{4})[-/–](\d\d)(?![-/\d])")
_DAY = re.compile(r'[ \t]*"?(\d\d?)"?(?:[ \t,;|]|$)')
_OPENING = 20_000  # characters, within which the first page starts


def joined_pages(text: str, separator: str) -> tuple[str, str] | None:
    """The pages as one table with a column of years, and the lines that stood between them."""
    opening = text[:_OPENING].split("\n")
    header = next((line for line in opening if _is_header(line, separator)), None)
    if header is None:
        return None
    titles: list[list[str]] = []
    pages: list[list[str]] = []
    between: list[str] = []
    last, title_start, words = 0, 0, split(header, separator)
    for line in text.split("\n"):
        day = _DAY.match(line)
        if pages and day and int(day[1]) == last + 1:
            pages[-1].append(line)
            last, title_start = last + 1, len(between)
        elif not day and split(line, separator) == words:
            titles.append(between[title_start:])
            pages.append([])
            last, title_start = 0, len(between)
        else:
            between.append(line)
    if len(pages) < 2 or any(len(page) != 31 for page in pages):
        return None
    # A page with other columns, or with none named, must not vanish among the titles.
    if sum(map(bool, map(_DAY.match, between))) >= 28 or (years := _years(titles)) is None:
        return None
    rows = (f"{y}{separator}{row}" for y, page in zip(years, pages, strict=True) for row in page)
    return "\n".join([f"year{separator}{header}", *rows, ""]), "\n".join(between)


def _is_header(line: str, separator: str) -> bool:
    if line.count(separator) < 12 or _DAY.match(line) or line[:4].isdecimal():
        return False
    first, *others = split(line, separator) or [""]
    months = {_MONTH_LABELS.get(plain(cell)) for cell in others[:12]}
    return months == set(range(1, 13)) and names.may_be_part(first, "day")


def _years(titles: list[list[str]]) -> list[int] | None:
    """From the line nearest to each table that has a year. Of two, a water year has the later."""
    lines = [[_years_in(line) for line in title] for title in titles]
    # A station's number or the date of printing is the same on every page.
    counts = Counter(each for title in lines for each in set(title))
    own = [[each for each in title if each and counts[each] < len(titles)] for title in lines]
    if not all(own):
        return None
    nearest = [title[-1] for title in own]
    shared = frozenset.intersection(*nearest) if len(nearest) > 2 else frozenset[int]()
    years = [max(each - shared or each) for each in nearest]
    return years if len(set(years)) == len(years) else None


def _years_in(line: str) -> frozenset[int]:
    ends = [int(a) + 1 for a, b in _SPAN.findall(line) if (int(a) + 1) % 100 == int(b)]
    return frozenset([*map(int, _YEAR.findall(line)), *ends])
