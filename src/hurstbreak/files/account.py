"""Where each number of a file went: into the series, or left out, and why."""

import re
from collections import Counter
from collections.abc import Collection, Mapping
from enum import StrEnum
from typing import Any

import numpy as np
import pandas as pd

from hurstbreak.core.options import listed
from hurstbreak.core.text import counted
from hurstbreak.files.hints import some_of
from hurstbreak.files.rows import NUMBER, kind_of

_SAMPLE = 20
_DIGIT = re.compile(r"\d")


class Reason(StrEnum):
    OUTSIDE = "above or below the table"
    NOT_ASKED_FOR = "in rows that were not asked for"
    BESIDE = "beside the columns that run across time"
    NO_OBSERVATION = "in totals, copies and rows without a time"
    OTHER_COLUMNS = "in other columns"
    CODES = "as codes for a missing value"
    STRAYS = "at stray times"


LeftOut = Counter[Reason]


def numbers_in(cells: pd.DataFrame, but: Collection[str] = ()) -> int:
    return sum(numbers_under(column) for name, column in cells.items() if name not in but)


def numbers_under(column: pd.Series) -> int:
    """A column of text counts if it holds numbers in the main."""
    if column.dtype.kind in "biuf":
        return int(len(column) - np.count_nonzero(pd.isna(column.to_numpy())))
    if column.dtype.kind != "O" or not _holds_numbers(column):
        return 0
    codes, unique = pd.factorize(column)
    numeric = np.array([*(bool(_DIGIT.search(str(cell))) for cell in unique), False])
    return int(numeric[codes].sum())


def _holds_numbers(column: pd.Series) -> bool:
    some = [str(cell).split() for cell in column.iloc[:: 1 + len(column) // _SAMPLE].tolist()]
    spelt = [words for words in some if words and _DIGIT.search(words[0])]
    return 2 * sum(kind_of(words[0]) == NUMBER and len(words) < 3 for words in spelt) > len(spelt)


def account_of(
    time: list[str], values: list[str], taken: int, left_out: Mapping[Reason, int]
) -> dict[str, Any]:
    """As plain values, which pandas can copy and store."""
    reasons = {str(why): int(left_out[why]) for why in Reason if left_out.get(why, 0) > 0}
    return {"time": list(time), "values": values, "taken": taken, "left_out": reasons}


def in_words(account: Mapping[str, Any]) -> list[str]:
    time = listed(account["time"]) if account["time"] else "none; the rows keep the file's order"
    reasons = [f"{count:,} {why}" for why, count in account["left_out"].items()]
    return [
        f"Time: {time}.",
        f"Values: {counted(account['taken'], 'number')} under {some_of(account['values'])}.",
        f"Left out: {'; '.join(reasons) or 'nothing'}.",
    ]
