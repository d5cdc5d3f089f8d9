"""Numbers such as -99.99 that stand for a missing value."""

import re
from collections.abc import Collection

import numpy as np

from hurstbreak.core.text import counted
from hurstbreak.numerics.types import Floats

_USUAL_CODE = re.compile(
    r"-?9{2,}(\.9*)?|-[09]\.99+|-9\.9|(-777|-?7777|-888|-?8888)[78]*(\.[78]*)?|-32768|-?32767"
)
_CODE_LIKE = re.compile(r"-?(99+\d|88+|77+|66+6)(\.\d+)?|255|65535|2147483647")
"""These are codes only where they recur, far from the other values: 990 among directions."""
_FEWEST_LEVELS, _SAMPLE = 10, 1000
_HUGE = 1e20  # the fill values of NetCDF and Fortran
_NUMBER = r"(?<![\w.-])(-\d+(?:\.\d+)?|9{2,}(?:\.9+)?)(?![\w-]|\.\d)"
_ABSENT = r"(?:missing|no ?data|fill.?value|fehlwert)"
_DECLARED = re.compile(
    rf"{_ABSENT}[^\n\d]{{0,60}}?{_NUMBER}|{_NUMBER}[^\n\d,;]{{0,20}}?{_ABSENT}", re.IGNORECASE
)
_TRACE = re.compile(r"(?<![\w.])-1\b[^\n\d]{0,12}(<|trace|less than)", re.IGNORECASE)
_REPEATED = 3  # an extreme that comes this often is no chance extreme
_LONGEST_PREAMBLE = 20_000


class Codes:
    """The codes that a user gives, or else those that the file declares or its values betray."""

    def __init__(self, given: Collection[float] | None, preamble: str) -> None:
        preamble = preamble[:_LONGEST_PREAMBLE]
        declared = {float(a or b) for a, b in _DECLARED.findall(preamble)}
        self._given, self._declared = given, sorted(declared)
        self._trace = _TRACE.search(preamble) is not None

    def removed(self, values: Floats) -> tuple[Floats, list[str]]:
        """The values with NaN for each code, and a note for each."""
        notes: list[str] = []
        for code in self._declared if self._given is None else self._given:
            ends = np.fmin.reduce(values), np.fmax.reduce(values)
            # A code declared for one column may be an ordinary value of another.
            if self._given is not None or code in ends or code < -99:
                values = _without(values, code, notes, "")
        if self._given is not None or _is_one_body(values):
            return values, notes
        while (guess := _outlying_code(values)) is not None:
            if guess == -1 and self._trace:
                notes.append("Kept -1, which the file's heading gives to a trace, as a low value.")
                break
            doubt = ", though it can mean a trace of rain" if _is_like_rain(values, guess) else ""
            values = _without(values, guess, notes, f"{doubt} (na=[] keeps it)")
        while (spike := _lone_level(values)) is not None:
            if not _CODE_LIKE.fullmatch(f"{spike:.10g}"):
                cells = counted(int((values == spike).sum()), "cell")
                notes.append(
                    f"Kept {cells} of exactly {spike:.10g}, far from all the other values. If that "
                    f"is a code, give na=[{spike:.10g}]."
                )
                break
            values = _without(values, spike, notes, " (na=[] keeps it)")
        return values, notes


def _is_one_body(values: Floats) -> bool:
    """Most columns are cleared by their two ends and a sample, with no search for codes."""
    low, high = float(np.fmin.reduce(values)), float(np.fmax.reduce(values))
    if any(_may_be_code(end) for end in (low, high)):
        return False
    some = values[:: 1 + len(values) // _SAMPLE]
    inner = some[(low < some) & (some < high)]
    return bool(len(inner) and max(high - inner.max(), inner.min() - low) < np.ptp(inner))


def _may_be_code(end: float) -> bool:
    spelt = _USUAL_CODE.fullmatch(f"{end:.7g}") or _CODE_LIKE.fullmatch(f"{end:.10g}")
    return bool(spelt or not abs(end) < _HUGE or (end < 0 and end % 1 == 0))


def _without(values: Floats, code: float, notes: list[str], remark: str) -> Floats:
    # A code stored in single precision is not quite the number that was typed.
    with np.errstate(over="ignore"):
        coded = (values == code) | (values == float(np.float32(code)))
    if not coded.any():
        return values
    cells = counted(int(coded.sum()), "cell")
    notes.append(f"Took {code:g} as a code for a missing value ({cells}){remark}.")
    return np.where(coded, np.nan, values)


def _is_like_rain(values: Floats, code: float) -> bool:
    return code == -1 and bool(np.mean(values == 0) > 0.1)


def _outlying_code(values: Floats) -> float | None:
    """A code counts as one only where it lies apart from the data."""
    for end in (np.fmin.reduce(values), np.fmax.reduce(values)):
        usual = _HUGE <= abs(end) < np.inf or _USUAL_CODE.fullmatch(f"{end:.7g}") is not None
        if not (usual or (-np.inf < end < 0 and end % 1 == 0)):
            continue
        repeats = int((values == end).sum())
        if not (usual or end == -1 or repeats >= _REPEATED):
            continue
        rest = values[np.isfinite(values) & (values != end)]
        # A second code, such as -99 beside -999, must not widen the range that judges this one.
        for other in (rest.min(), rest.max()) if len(rest) else ():
            if _USUAL_CODE.fullmatch(f"{other:.7g}"):
                rest = rest[rest != other]
        if _lies_apart(end, rest, repeats, usual):
            return float(end)
    return None


def _lone_level(values: Floats) -> float | None:
    """An extreme that recurs exactly, further from the other values than they are spread."""
    for end in (np.fmax.reduce(values), np.fmin.reduce(values)):
        if not np.isfinite(end) or np.count_nonzero(at_end := values == end) < _REPEATED:
            continue
        rest = values[~at_end & np.isfinite(values)]
        if _CODE_LIKE.fullmatch(f"{end:.10g}"):  # 997 and 998 may stand beside 999
            rest = rest[np.abs(rest - end) >= min(10, abs(end) / 50)]
        if len(rest) and max(rest.min() - end, end - rest.max()) > np.ptp(rest):
            return float(end) if len(np.unique(rest[:1000])) >= _FEWEST_LEVELS else None
    return None


def _lies_apart(end: float, rest: Floats, repeats: int, usual: bool) -> bool:
    if not len(rest):
        return usual and (end < -9 or end >= 999)
    low, high = rest.min(), rest.max()
    gap, spread = max(low - end, end - high), high - low
    if abs(end) >= _HUGE:
        return bool(gap > 1e6 * spread)
    if end == -1:
        return bool(low >= 0 and high > 20 and repeats > 1)
    if not usual:
        return bool(end <= -9 and spread > 0 and (low >= 0 or gap > spread))
    alone_below_zero = end < 0 <= low and (end < -50 or repeats >= _REPEATED)
    return bool(alone_below_zero or gap > spread * (1 if repeats < _REPEATED else 0.3))
