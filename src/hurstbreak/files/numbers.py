"""Cells to numbers: decimal and thousands marks, marks for missing values, detection limits."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator

import numpy as np
import pandas as pd

from hurstbreak.core.text import counted
from hurstbreak.files.magnitudes import WITH_UNIT, are_counts, unit_sizes
from hurstbreak.numerics.types import Floats, Indices

MISSING_MARKS = [
    "",
    ".",
    "..",
    "...",
    "-",
    "--",
    "---",
    "?",
    "NA",
    "N/A",
    "n/a",
    "NaN",
    "nan",
    "null",
    "NULL",
    "None",
    "#N/A",
    "M",
    "MM",
    "NAN",
]
PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_MISSING = re.compile(
    r"[-–—.*?/:_]*|#.*[!?]|#?n[./]? ?[ad]\.?|n/e|#nv|nan|null|none|missing|mm?", re.IGNORECASE
)
_DECORATION = re.compile(
    r"^(?:[$€£¥]|[A-Z]{1,2}\$) ?|(?<=[-+(])[$€£¥] ?| ?[%$€£¥]$|(?<=\d)[*#]$|^'"
)
_SPELLINGS = str.maketrans(
    {"−": "-", "–": "-", "\xa0": " ", "\u202f": " ", "\u2009": " ", "’": "'"}
) | {wide: wide - 0xFEE0 for wide in range(0xFF0B, 0xFF1A)}  # full-width digits and signs
_WITH_MARK = {
    mark: re.compile(
        rf"[+-]?((\d+|[1-9]\d{{0,2}}(?P<group>[{other} '])(\d{{2,3}}(?P=group))*\d{{3}})"
        rf"([{mark}]\d*)?|[{mark}]\d+)([eEdD][+-]?\d+)?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}
_ISO_DATE = re.compile(r"\d{4}-\d")
_INFINITE = re.compile(r"[+-]?inf(inity)?", re.IGNORECASE)
_LIMIT = re.compile(r"(?:([<≤])|[>≥])=? ?(.*\d)")
_BELOW_DETECTION = re.compile(r"t|tr|trace|bdl|bql|<? ?(lod|loq|mdl)|< ?[dr]l|not detected", re.I)
_NOT_DETECTED = re.compile(r"n\.?d\.?", re.IGNORECASE)  # or else "no data"
# A flag or a unit after a number, but no K, M or B, which would scale it.
_FLAGGED = re.compile(
    r"(.*\d)(?: (?![kKMB]$|bn$)[A-Za-z°]{1,3}|[ac-jln-zACEFILPRX]| ?[(\[][A-Za-z]{1,3}[)\]])"
)
_LONGEST_SIGN = len("None")
_JUDGED_CELLS = 5000
_FEWEST_AMONG_MARKS = 20
_HALF = "Took {cells} below a detection limit as half the limit: {example!r} as {value:g}."
_AT_THE_LIMIT = "Took {cells} beyond a limit as the limit itself: {example!r} as {value:g}."
_LOW = "Took {cells} of {example!r}, too small to measure, as {value:g}, half the least measured."
_WITHOUT_LETTERS = "Left out the letters after the number in {cells}: {example!r} is {value:g}."
_NO_DATA = "Took {cells} of {example!r} as missing: as no data, and not as none detected."


def is_missing(cell: str) -> bool:
    return _MISSING.fullmatch(cell.strip()) is not None


def marks_that_fit(cell: str) -> list[str]:
    """The decimal marks under which the cell is a number."""
    if PLAIN.fullmatch(cell):
        return [".", ","] if _WITH_MARK[","].fullmatch(cell) else ["."]
    if _ISO_DATE.match(cell):  # the commonest cell that is no number
        return []
    cell = _bare(limit[2] if (limit := _LIMIT.fullmatch(cell)) else cell)
    if _INFINITE.fullmatch(cell):
        return list(_WITH_MARK)
    return [mark for mark, pattern in _WITH_MARK.items() if pattern.fullmatch(cell)]


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark that these cells prove to be decimal, if any."""
    votes, undecided, unmarked = {".": 0, ",": 0}, set(), False
    for cell in cells:
        fitting = marks_that_fit(cell)
        if len(fitting) == 1:
            votes[fitting[0]] += 1
        elif fitting:
            found = set(cell) & set(votes)
            undecided |= found
            unmarked |= not found and len(cell.strip(" -")) == 3
    if any(votes.values()):
        return max(votes, key=votes.__getitem__)
    # 935 beside 1,157, and never one or two digits after the mark: it groups thousands.
    return ("," if "." in undecided else ".") if unmarked and undecided else None


def parse_numbers(
    column: pd.Series, usual_mark: str, forced: bool, absent: Collection[str] = ()
) -> tuple[Floats, list[str]] | None:
    """The column's numbers and any cautions; None if it is mostly text.

    Cells spelt as in `absent` are missing, whatever else they might mean.
    """
    if column.dtype.kind in "biuf":
        return column.to_numpy(float, na_value=np.nan), []
    if column.dtype.kind in "Mmc":
        return None
    codes, unique = pd.factorize(column)
    cells = ["" if text in absent else text for text in (str(cell).strip() for cell in unique)]
    proven = usual_mark if forced else decimal_mark(cells[:: 1 + len(cells) // _JUDGED_CELLS])
    mark = proven or usual_mark
    values = np.array([*(number(cell, mark) for cell in cells), np.nan])
    uses = np.bincount(codes[codes >= 0], minlength=len(cells))
    odd = {int(i): cells[i] for i in np.flatnonzero(np.isnan(values[:-1]))}
    cautions = _read_units(odd, values, uses, mark)
    odd = {i: cell for i, cell in odd.items() if np.isnan(values[i])}
    cautions += _read_remarks(odd, values, uses, mark)
    unread = [i for i in odd if np.isnan(values[i]) and not is_missing(cells[i])]
    unreadable, numbers = int(uses[unread].sum()), values[codes]
    # One word that fills most of a column, as "X" or "Ice" may, marks gaps among its numbers.
    marked = len(unread) <= 2 and np.isfinite(values).sum() > _FEWEST_AMONG_MARKS
    if unread and unreadable >= np.isfinite(numbers).sum() and not marked:
        return None
    if unread:
        examples = ", ".join(repr(cells[i][:20]) for i in unread[:3])
        cautions.append(f"Took {counted(unreadable, 'cell')} of text ({examples}) as missing.")
    if proven is None and (example := next((c for c in cells if "," in c), None)):
        cautions.append(
            f"Read {example!r} as {number(example, mark):g}, though the comma could mean either "
            'thousands or decimals. H is the same both ways (decimal="," or decimal="." chooses).'
        )
    return numbers, cautions


def _read_units(odd: dict[int, str], values: Floats, uses: Indices, mark: str) -> list[str]:
    """Fill in the `values` of cells whose units differ, in the commonest of them, and say so."""
    found = {i: parts for i, cell in odd.items() if (parts := WITH_UNIT.fullmatch(cell))}
    amounts = {i: number(parts[1], mark) for i, parts in found.items()}
    found = {i: parts for i, parts in found.items() if not np.isnan(amounts[i])}
    units = Counter[str]()
    for i, parts in found.items():
        units[parts[2]] += int(uses[i])
    if (sizes := unit_sizes(units, float(np.fmax.reduce(np.abs(values), initial=0)))) is None:
        return []
    usual = "" if are_counts(sizes) else units.most_common(1)[0][0]
    for i, parts in found.items():
        values[i] = amounts[i] * sizes[parts[2]] / sizes.get(usual, 1.0)
    example = next(i for i, parts in found.items() if parts[2] != usual)
    converted = f"{values[example]:.12g} {usual}".strip()
    return [f"Put the values in one unit: {odd[example][:20]!r} is {converted}."]


def _read_remarks(odd: dict[int, str], values: Floats, uses: Indices, mark: str) -> Iterator[str]:
    """Fill in the `values` of cells such as "<0.2", "trace" and "5.1 p", and say how."""
    taken: dict[str, list[int]] = {}
    for i, cell in odd.items():
        if (limit := _LIMIT.fullmatch(cell)) and not np.isnan(bound := number(limit[2], mark)):
            halved = bool(limit[1]) and bound > 0
            values[i] = bound / 2 if halved else bound
            taken.setdefault(_HALF if halved else _AT_THE_LIMIT, []).append(i)
        elif (flagged := _FLAGGED.fullmatch(cell)) and marks_that_fit(flagged[1]):
            values[i] = number(flagged[1], mark)
            taken.setdefault(_WITHOUT_LETTERS, []).append(i)
    known = values[np.isfinite(values)]
    for i, cell in odd.items():
        undetected = _NOT_DETECTED.fullmatch(cell) is not None
        low = _BELOW_DETECTION.fullmatch(cell) or (undetected and _HALF in taken)
        if low and len(known) > 2 and known.min() >= 0 < known.max():
            values[i] = values[taken[_HALF]].min() if _HALF in taken else known[known > 0].min() / 2
            taken.setdefault(_LOW, []).append(i)
        elif undetected:
            taken.setdefault(_NO_DATA, []).append(i)
    for template, places in taken.items():
        cells = counted(int(uses[places].sum()), "cell")
        yield template.format(cells=cells, example=odd[places[0]][:20], value=values[places[0]])
        if template == _HALF and len(limits := np.unique(2 * values[places])) > 1:
            yield (
                f"The detection limit varies, from {limits[0]:g} to {limits[-1]:g}. If it changed "
                "over time, that alone can look like a trend or a change in spread."
            )


def are_limit_signs(column: pd.Series) -> bool:
    """Whether the column holds only short remarks, of which "<" is one."""
    if any(len(str(cell).strip()) > _LONGEST_SIGN for cell in column.iloc[:20].tolist()):
        return False
    return "<" in {str(cell).strip() for cell in column.unique()}


def below_limits(values: Floats, signs: pd.Series) -> tuple[Floats, str]:
    """The values, with half the limit where the sign beside them is "<", and a note."""
    below = (signs.astype(str).str.strip() == "<").to_numpy(bool) & (values > 0)
    note = (
        f"Took {counted(int(below.sum()), 'value')} below a detection limit, marked '<' under "
        f"{signs.name!r}, as half the limit."
    )
    return np.where(below, values / 2, values), note


def _bare(cell: str) -> str:
    cell = _DECORATION.sub("", cell.translate(_SPELLINGS).strip())
    if cell.startswith("(") and cell.endswith(")"):
        return "-" + _DECORATION.sub("", cell[1:-1])
    return "-" + cell[:-1] if cell.endswith("-") else cell


def number(cell: str, mark: str) -> float:
    """NaN if the cell is not a number under this decimal mark."""
    if mark == "." and PLAIN.fullmatch(cell):
        return float(cell)
    cell = _bare(cell)
    if not _WITH_MARK[mark].fullmatch(cell):
        return float(cell) if _INFINITE.fullmatch(cell) else np.nan
    digits = re.sub(f"[ '{',' if mark == '.' else '.'}]", "", cell)
    return float(digits.replace(",", ".").lower().replace("d", "e"))
