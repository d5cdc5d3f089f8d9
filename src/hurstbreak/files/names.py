"""What column names usually mean. A name is a hint, which the column's values must bear out."""

import functools
import re
from collections import Counter
from collections.abc import Iterable

from hurstbreak.timeline.words import plain

CONVENTIONAL = (
    "adj close",
    "adjusted close",
    "adjclose",
    "close",
    "close last",
    "price",
    "value",
    "obs value",
)
"""The names of a table's main series, the likeliest first."""
PARTS = {
    "year": "year yr yyyy yy years jahr annee ano anno jaar rok ar vuosi год 年",
    "month": "month mon mo mth mnth monat mois mes mese maand месяц 月",
    "day": "day dd dy tag jour dia giorno dag день 日",
    "quarter": "quarter qtr quartal trimestre",
    "week": "week wk woche kw semaine semana epiweek",
    "yearday": "doy yday jday yearday",
    "hour": "hour hh stunde heure hora ora uur",
    "minute": "minute",
    "second": "second",
}
ABBREVIATED_PARTS = {
    "year": "y an",
    "month": "m mm mn period",
    "day": "d da",
    "quarter": "q period",
    "week": "w",
    "yearday": "day dy julian",
    "hour": "h hr he time",
    "minute": "mm mn min mi",
    "second": "s ss sec",
}
"""These have other meanings too: millimetres, heart rate, a minimum."""

_TIME = re.compile(
    r"\b(date|time|datetime|timestamp|datum|fecha|zeit|yyyymm(dd)?|[mhb]?jd|epoch|unix)\b"
)
_AXES = {"t", "period", "index", "frame", "step", "sample", "age", "depth", "seconds", "beat", "ts"}
_POSITION = re.compile(
    r"^(distance|elapsed|step|sample|frame|iteration)\b|^(bp|ka|kyr|ma|myr)$"
    r"|\b(age|depth|(cal|yrs?|ky?r?|ka) ?b(p|2k))\b"
)
_KEY = re.compile(
    r"^(param(eter)?|variable|element|indicator|series|measure|pollutant|units?|ticker|symbol|"
    r"station|site|sta|stn|staid|stations|country|entity|location|region|geo|gauge|sensor|subject|"
    r"participant|patient|group|replicate|id|unique id)( ?(id|no|nr|number|code|name))?$"
)
_IDENTIFIER = re.compile(
    r"\b(id|no|nr|code|cd|zip|fips|wban|wmo|identifier)$|^id\b|^(sta|sou|stn|obj|object|site)id$"
    r"|\b(station|site|gauge|serial|record|row|line) (number|num)$"
    r"|^(row|rows|rownames|record|obs|unnamed|realization|version)( \d+)?$"
)
_PLACE = re.compile(r"\b(lat|lon|long|lng|latitude|longitude|easting|northing)$")
_FLAG = re.compile(
    r"\b(flags?|qc|qa|qf|qn|qflag|quality|qualifier|status|sym|grade|approval|provisional|"
    r"definitive|attributes|decimals|valid)\b|^q \w|\w q$"
)
_COUNT = re.compile(
    r"^n$|^(n|num|number|no|nb)( of)? ?(obs|observations|days?|stations|samples|values|points|"
    r"providers|sites|missing)$|\b(obs|observation|sample|station) count$|^days$|^period over\b"
)
_SUPPORTING = re.compile(
    r"\b(unc|uncertainty|err|error|sd|std|stdev|stddev|st dev|sigma|se|stderr|deviation|lower|"
    r"upper|ci|confidence|percent complete|coverage|batt(ery)?v?|w?dir|direction|elevation)\b"
    r"|^depth$"
)
_UNNAMED = re.compile(r"column \d+|[VX]\d+|\d+(\.\d+)?")


@functools.lru_cache(maxsize=4096)
def bare(name: str) -> str:
    """Lower-case words, split at capitals, without a unit in brackets."""
    return plain(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", re.sub(r"[(\[].*?[)\]]", "", name)))


def is_part(name: str, part: str) -> bool:
    """Whether the name is that of a year, a month and so on, as "Month" or "obs_month" is."""
    words = bare(name).split()
    if words[-3:] == ["day", "of", "year"] or words == ["julian", "day"]:
        return part == "yearday"
    short = 0 < len(words) <= 2 and words[0] != "per"
    return short and words[-1] in PARTS[part].split() and (len(words) == 1 or len(words[-1]) > 2)


def may_be_part(name: str, part: str) -> bool:
    """Whether the name could be that part's, were its values to agree."""
    first = re.sub(r" \d+$", "", bare(name)).partition(" ")[0]
    return first in ABBREVIATED_PARTS[part].split() or first in PARTS[part].split()


def is_time(name: str) -> bool:
    """Whether the name is one that an axis of time may have."""
    return says_time(name) or bare(name) in _AXES


def is_position(name: str) -> bool:
    """Whether a column that runs one way is, under this name, the axis: a core's depth or age."""
    return _POSITION.search(bare(name)) is not None


@functools.lru_cache(maxsize=4096)
def says_time(name: str) -> bool:
    """Whether the name speaks of dates or times."""
    return _TIME.search(bare(name)) is not None or any(is_part(name, part) for part in PARTS)


def is_key(name: str) -> bool:
    """Whether different values under this name mean different series."""
    return _KEY.match(bare(name)) is not None


def is_identifier(name: str) -> bool:
    return is_key(name) or _IDENTIFIER.search(bare(name)) is not None


def is_place(name: str) -> bool:
    return _PLACE.search(bare(name)) is not None


def is_flag(name: str) -> bool:
    return _FLAG.search(bare(name)) is not None


def is_count(name: str) -> bool:
    """Whether the name counts the observations behind another column."""
    return _COUNT.search(bare(name)) is not None


def is_supporting(name: str) -> bool:
    """Whether the name is of an error, a limit or a reading that is seldom the subject."""
    return _SUPPORTING.search(bare(name)) is not None


def is_unnamed(name: str) -> bool:
    """Whether the name is only a position, as this reader, R and pandas give them."""
    return _UNNAMED.fullmatch(name) is not None


def distinct(labels: Iterable[str]) -> list[str]:
    """A name for every column, and no name twice."""
    seen: Counter[str] = Counter()
    found: dict[str, None] = {}
    for position, label in enumerate(labels, 1):
        name = stem = label or f"column {position}"
        while name in found:
            seen[stem] += 1
            name = f"{stem} ({seen[stem] + 1})"
        found[name] = None
    return list(found)
