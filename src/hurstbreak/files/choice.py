"""Which column is the series, when the user has not said."""

import re
from collections.abc import Callable, Mapping

import numpy as np

from hurstbreak.core.errors import InputError
from hurstbreak.files import names
from hurstbreak.files.hints import option, some_of
from hurstbreak.files.impostors import are_codes, are_directions, run_one_way
from hurstbreak.files.roles import Role
from hurstbreak.numerics.types import Floats
from hurstbreak.timeline.words import MONTH_NUMBERS

_CLOSING = (
    re.compile(r"\badj(usted)? ?close\b"),
    re.compile(r"\b(close|closing|schluss|schlusskurs|cloture|cierre|settle|settlement)\b"),
)
_OPENING = re.compile(r"\b(open|opening|eroffnung|erster|ouverture|apertura)\b")
_LAST = re.compile(r"\b(last|zuletzt|dernier|ultimo|price)\b")
_MOST_NAMELESS = 12  # among more columns without names or times, the first has no special claim
_FEWEST_BARS = 20
_CYCLES = (12, 13, 24, 31, 48, 52, 53, 96, 365, 366)
_ALIKE = 3  # the most that the spread of one month may exceed another's
_BODY = 0.35  # of a bar's height lies between its open and its close, as a rule
_SPARSE = 0.25  # of the fullest column's values


def default_column(
    roles: Mapping[str, Role], sample: Callable[[str], Floats], *, timed: bool, dated: bool
) -> str:
    """The column with the usual name for the series, or else the first that holds values.

    Where the order of the columns is no guide, it asks.
    """
    values = [name for name, role in roles.items() if role == Role.VALUE]
    if not values:
        return _last_resort(roles, sample)
    if conventional := _conventional(values):
        return conventional[0] if len(conventional) == 1 else ask(conventional)
    if close := _close_of_bars(values, sample):
        return close
    main = [name for name in values if not names.is_supporting(name)] or values
    if len(main) > 1 and (doubt := doubt_about(main[0], sample(main[0]), dated=dated)):
        plain = (n for n in main[1:_MOST_NAMELESS] if not doubt_about(n, sample(n), dated=dated))
        if other := next(plain, None):
            return ask(values, other, f"The first, {main[0]!r}, seems to hold {doubt}. ")
    if len(main) == 1:
        return main[0]
    filled = [np.isfinite(sample(name)).sum() for name in main[:_MOST_NAMELESS]]
    nameless = not timed and len(main) > _MOST_NAMELESS and all(map(_is_nameless, main))
    if main[0] != values[0] or filled[0] < _SPARSE * max(filled) or nameless:
        return ask(values, main[int(np.argmax(filled))])
    if _are_one_cycle(main, sample):
        return ask(values, None, "They may be one series, with time running across them. ")
    return main[0]


def doubt_about(name: str, values: Floats, *, dated: bool) -> str | None:
    """What else the numbers may be. Beside dates, a series that only grows is common enough."""
    known = values[np.isfinite(values)]
    if are_directions(known):
        return "directions in degrees"
    if are_codes(known):
        return "codes"
    return "another axis of time" if not dated and run_one_way(known) else None


def _are_one_cycle(columns: list[str], sample: Callable[[str], Floats]) -> bool:
    """As many like columns as a year has months or a day hours, with no names of their own."""
    if len({MONTH_NUMBERS.get(names.bare(name)) for name in columns} - {None}) == 12:
        return True
    stems = {re.sub(r"\d+", "", names.bare(name)).strip() for name in columns}
    if len(columns) not in _CYCLES or len(stems) > 1:
        return False
    if not any(names.may_be_part(stem, part) for stem in stems for part in names.PARTS):
        if stems != {"column"}:
            return False
        known = [each[np.isfinite(each)] for each in map(sample, columns[:_MOST_NAMELESS])]
        spreads = [each.std() for each in known]
        return bool(max(spreads) < _ALIKE * min(spreads))
    return True


def ask(choices: list[str], example: str | None = None, why: str = "") -> str:
    raise InputError(
        f"The file holds several series, and none is clearly the main one: {some_of(choices)}. "
        f"{why}Choose one with {option('column', example or choices[0])}."
    )


def choice_note(chosen: str, roles: Mapping[str, Role], numeric: list[str]) -> list[str]:
    """Which column was taken, if any other of the `numeric` ones might have been."""
    rivals = [name for name in numeric if name != chosen and roles[name] == Role.VALUE]
    if rivals:
        return [
            f"Took the column {chosen!r}. The file also has {some_of(rivals)} "
            f"({option('column', rivals[0])} chooses another)."
        ]
    passed = (Role.IDENTIFIER, Role.FLAG, Role.COUNT)
    others = [f"{n!r} ({roles[n]})" for n in numeric if n != chosen and roles[n] in passed]
    return [f"Took the column {chosen!r}, and not {', '.join(others[:6])}."] if others else []


def _is_nameless(name: str) -> bool:
    return name.startswith("column ")


def _conventional(values: list[str]) -> list[str]:
    """The columns with the likeliest of the usual names. A prefix, as in "VIX Close", may go."""
    words = {name: names.bare(name) for name in values}
    for usual in names.CONVENTIONAL:
        if found := [name for name in values if words[name] == usual]:
            return found[:1]
    # "Previous close" and "open to close" are not the close.
    quotes = any(_OPENING.search(w) and not _CLOSING[1].search(w) for w in words.values())
    others = [n for n in values if not _OPENING.search(words[n]) and "prev" not in words[n]]
    for pattern in (*_CLOSING, *([_LAST] if quotes else [])):
        found = [name for name in others if pattern.search(words[name])]
        if found and (quotes or len(found) == 1):
            return found
    return []


def _close_of_bars(values: list[str], sample: Callable[[str], Floats]) -> str | None:
    """Open, high, low and close, known by their initials, or by how they bound one another."""
    initials = {name.casefold(): name for name in values}
    if initials.keys() >= set("ohlc"):
        return initials["c"]
    if len(values) < 4 or not all(map(_is_nameless, values)):
        return None
    bars = [sample(name) for name in values[:4]]
    if len(set(map(len, bars))) > 1 or len(bars[0]) < _FEWEST_BARS:
        return None
    opening, high, low, close = bars
    bounded = (low <= np.minimum(opening, close)) & (np.maximum(opening, close) <= high)
    if bounded.mean() <= 0.95:
        return None
    # A mean, a maximum, a minimum and a median are bounded too, but the first and last lie close
    # together, and no close opens the next row.
    body, carried = np.nanmedian(np.abs(opening - close)), np.abs(opening[1:] - close[:-1])
    bar = np.nanmedian(carried) < body or body > _BODY * np.nanmedian(high - low)
    return values[3] if bar else None


def _last_resort(roles: Mapping[str, Role], sample: Callable[[str], Floats]) -> str:
    """Counts, a few small whole numbers, or the times of events are a series if nothing else is."""
    counts = [name for name, role in roles.items() if role == Role.COUNT]
    coarse = [name for name, role in roles.items() if role == Role.FLAG and not names.is_flag(name)]
    events = [
        name for name, role in roles.items() if role == Role.TIME and _are_events(sample(name))
    ]
    if found := counts or coarse or events:
        return found[0] if len(found) == 1 else ask(found)
    columns = some_of(roles)
    if constant := next((name for name, role in roles.items() if role == Role.CONSTANT), None):
        raise InputError(f"Column {constant!r} is constant, and no other of {columns} is a series.")
    listing = ", ".join(f"{name!r} ({role})" for name, role in list(roles.items())[:_MOST_NAMELESS])
    numeric = [name for name in roles if np.isfinite(sample(name)).any()]
    remedy = f", or name the column, as {option('column', numeric[-1])}" if numeric else ""
    raise InputError(
        f"No column holds a series of numbers, only text, times or labels: {listing}. Check that "
        f"this is the data file{remedy}."
    )


def _are_events(values: Floats) -> bool:
    """Times that only rise, by steps of many lengths."""
    steps = np.diff(values[np.isfinite(values)][:200])
    return (
        len(steps) >= 20
        and steps.min() > 0
        and len(np.unique(np.round(steps / steps.mean(), 3))) > 8
    )
