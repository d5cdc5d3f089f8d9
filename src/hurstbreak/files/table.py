"""A table in time order, with a role for each column."""

import functools
from collections import Counter
from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd

from hurstbreak.core.errors import InputError
from hurstbreak.files import choice, names
from hurstbreak.files.account import LeftOut, Reason, account_of, numbers_in, numbers_under
from hurstbreak.files.blocks import TABLE
from hurstbreak.files.cells import Cells
from hurstbreak.files.codes import Codes
from hurstbreak.files.hints import Hints, option, some_of
from hurstbreak.files.numbers import are_limit_signs, below_limits, number, parse_numbers
from hurstbreak.files.ordering import in_time_order
from hurstbreak.files.panels import joined_panels
from hurstbreak.files.reshape import Turned, turned
from hurstbreak.files.roles import Role, role_by_name, role_of
from hurstbreak.files.stacks import find_column, rows_where
from hurstbreak.files.stated_times import stated_timeline
from hurstbreak.files.times import find_timeline
from hurstbreak.numerics.types import Floats, Indices
from hurstbreak.timeline.axis import completed
from hurstbreak.timeline.provenance import table_with_notes, with_notes
from hurstbreak.timeline.strays import without_strays
from hurstbreak.timeline.units import step_in_days

_SAMPLE = 300  # rows from the top, and as many spread over the rest, decide a column's role
_BEAT_SECONDS = 0.25, 2.0  # 240 to 30 beats a minute
_FEWEST_BEATS = 20
_FEWEST_OWN_STEPS = 10


def _quietly() -> np.errstate:
    """A cell may hold infinity or 1e308. Its column then fails the tests for a time or a code."""
    return np.errstate(over="ignore", invalid="ignore")


class Table:
    """Columns are parsed when they are asked for. `notes` say what was assumed."""

    @_quietly()
    def __init__(self, cells: Cells, hints: Hints, notes: list[str]) -> None:
        if not cells.frame.size:
            raise InputError("The table is empty; export the data again.")
        self.notes, self._mark, self._forced = notes, cells.mark, hints.decimal is not None
        given = [number(c, cells.mark) if isinstance(c, str) else c for c in hints.na or ()]
        self._codes = Codes(None if hints.na is None else given, cells.preamble)
        self._absent = {code.strip() for code in hints.na or () if isinstance(code, str)}
        self._left_out = LeftOut({Reason.OUTSIDE: cells.outside})
        self._own_columns, self._coded = cells.frame.columns, dict[str, int]()
        where = {key: each for key, each in hints.where.items() if key not in cells.answered}
        run = {TABLE: where.pop(TABLE)} if TABLE in where and TABLE not in cells.frame else {}
        frame, self._turned = self._chosen_rows(cells.frame, where, run.get(TABLE), hints)
        if self._turned is not None:
            notes.append(self._turned.note)
            self._left_out[Reason.BESIDE] = self._turned.left_out
            run = {} if self._turned.copies > 1 else run
        if hints.time is None:
            timeline = find_timeline(frame, hints.dayfirst)
        else:
            timeline = stated_timeline(frame, hints.time, hints.dayfirst, cells.mark)
        self.time_columns = timeline.columns if timeline else []
        self._cells, self.question = in_time_order(frame, timeline, run, notes, hints.time is None)
        """The `question` must be answered before any series is read: which of several?"""
        why = Reason.NOT_ASKED_FOR if run else Reason.NO_OBSERVATION
        self._count_dropped(why, frame, self._cells, self.time_columns)
        if self._cells.empty:
            raise InputError("No row of the table has a time and a value; export the data again.")
        self._counts, self._uncounted = Counter[str](), set(self._cells.columns)
        self._samples: dict[str, tuple[Floats, Indices] | None] = {}

    def _chosen_rows(
        self, frame: pd.DataFrame, where: dict[str, Any], copy: Any, hints: Hints
    ) -> tuple[pd.DataFrame, Turned | None]:
        """A key may be one of the file's columns, or one that turning the table makes."""
        own = {str(name).casefold() for name in frame.columns}
        later = {
            k: v for k, v in where.items() if not (k.strip().casefold() in own or k.isdecimal())
        }
        rows = rows_where(frame, {key: each for key, each in where.items() if key not in later})
        self._count_dropped(Reason.NOT_ASKED_FOR, frame, rows)
        turn = None
        if hints.time is None:
            copy = int(copy) if str(copy).isdecimal() else 1
            turn = joined_panels(rows, hints.dayfirst) or turned(rows, copy)
        frame = rows if turn is None else turn.frame
        self._count_dropped(Reason.NOT_ASKED_FOR, frame, rows := rows_where(frame, later))
        return rows, turn

    def _count_dropped(
        self, why: Reason, before: pd.DataFrame, after: pd.DataFrame, but: Collection[str] = ()
    ) -> None:
        if len(after) < len(before):
            self._left_out[why] += numbers_in(before, but) - numbers_in(after, but)

    @property
    def index(self) -> pd.Index:
        return self._cells.index

    @functools.cached_property
    def roles(self) -> dict[str, Role]:
        return {name: self._role(name) for name in self._cells.columns}

    def series_names(self, *, empty_too: bool = False) -> list[str]:
        """The columns of values. Beside two or more, one that is stuck or empty is a series too."""
        values = sum(role == Role.VALUE for role in self.roles.values())
        kept = {Role.VALUE, Role.CONSTANT} if values > 1 else {Role.VALUE}
        return [
            name
            for name, role in self.roles.items()
            if role in kept
            or (empty_too and values > 1 and role == Role.EMPTY and not names.is_unnamed(name))
        ]

    def left_out(self, kept: list[str]) -> list[str]:
        """A sentence that names the other columns, but for those that gave the times."""
        passed = {*kept, *self.time_columns}
        others = [f"{name!r} ({role})" for name, role in self.roles.items() if name not in passed]
        return [f"Left out the columns that hold no series: {', '.join(others)}."] if others else []

    @_quietly()
    def default(self) -> str:
        """The column that is read when none is named."""
        self._require_one_series()
        if self._rows_are_series and len(choices := list(self.roles)[1:]) > 1:
            choice.ask(choices)
        name = choice.default_column(
            self.roles, self._sampled, timed=bool(self.time_columns), dated=self._is_dated
        )
        if self._turned and len(beside := self._turned.beside) > len(self._turned.across):
            raise InputError(
                f"Only {len(self._turned.across)} columns could be read as times across the table, "
                f"and {len(beside)} others would be left out: {some_of(beside)}. To read just "
                f"those, give {option('column', name)}; time=False reads the columns as they are."
            )
        return name

    @_quietly()
    def series(self, column: str | int | None = None) -> pd.Series:
        self._require_one_series()
        name = self.default() if column is None else self._find(column)
        values, notes = self._require_numbers(name)
        present = ~np.isnan(values)
        if not present.any():
            raise InputError(f"Column {name!r} is empty; choose from {self._choices()}.")
        if column is None:
            numeric = [each for each, sample in self._samples.items() if sample is not None]
            notes = [*choice.choice_note(name, self.roles, numeric), *notes]
            if doubt := choice.doubt_about(name, self._sampled(name), dated=True):
                notes.append(f"Column {name!r} seems to hold {doubt}, which H does not describe.")
        span = slice(int(present.argmax()), len(values) - int(present[::-1].argmax()))
        own_times = self._turned is not None and self._turned.own_times
        if not own_times and self.time_columns and _at_its_own_step(present[span]):
            own_times = True
            notes.append("Read the column at its own step, which is longer than the table's.")
        kept = present if own_times else span
        index = self._cells.index[kept]
        if self.time_columns == [name]:  # the times of events are values, not labels
            index = pd.RangeIndex(len(index))
        series = pd.Series(values[kept], index=index, name=name)
        series = completed(without_strays(series, ~present[kept], notes), notes, "file")
        series.attrs["account"] = self._account([name], int(present.sum()), int(series.count()))
        return with_notes(series, (*self.notes, *notes, *_beat_notes(series)))

    @_quietly()
    def frame(self) -> pd.DataFrame:
        """Every series, on one axis."""
        self._require_one_series()
        kept = self.series_names(empty_too=True) or [self.default()]
        parsed = {name: self._require_numbers(name) for name in kept}
        frame = pd.DataFrame({name: each[0] for name, each in parsed.items()}, self._cells.index)
        filled = np.flatnonzero(frame.notna().to_numpy().any(axis=1))
        shared = list(self.notes)
        frame, read = frame.iloc[filled[0] : filled[-1] + 1], numbers_in(frame)
        frame = without_strays(frame, frame.isna().to_numpy().all(axis=1), shared)
        frame = completed(frame, shared, "file")
        frame.attrs["account"] = self._account(kept, read, numbers_in(frame))
        own = {name: (*shared, *each[1]) for name, each in parsed.items()}
        return table_with_notes(frame, own, self.left_out(kept))

    @_quietly()
    def summary(self) -> pd.DataFrame:
        """A row for each column: its position, name and role, and a look at its cells."""
        rows = []
        for position, (name, role) in enumerate(self.roles.items(), 1):
            as_spelt = role in (Role.TIME, Role.TEXT, Role.IDENTIFIER)
            parsed = None if as_spelt else self._numbers(name)
            cells = (self._cells[name] if parsed is None else pd.Series(parsed[0])).dropna()
            ends = cells.iloc[[0, -1]].tolist() if len(cells) else [None, None]
            rows.append((position, name, str(role), len(cells), *ends))
        columns = ["position", "name", "role", "values", "first", "last"]
        return pd.DataFrame(rows, columns=columns, dtype=object)

    def _account(self, columns: list[str], read: int, taken: int) -> dict[str, Any]:
        """Of the numbers under these columns, so many were `read` as values, and so many kept."""
        own = {
            Reason.OTHER_COLUMNS: self._numbers_beside(columns),
            Reason.CODES: sum(self._coded.get(name, 0) for name in columns),
            Reason.STRAYS: read - taken,
        }
        time = self.time_columns
        if self._turned and self._turned.across:
            across = self._turned.across
            time = [*(n for n in time if n in self._own_columns), f"{across[0]} to {across[-1]}"]
        return account_of(time, columns, taken, {**self._left_out, **own})

    def _numbers_beside(self, columns: list[str]) -> int:
        """Each column is counted once, however many series are read."""
        read = {*columns, *self.time_columns}
        for name in self._uncounted - read:
            self._counts[name] = numbers_under(self._cells[name])
        self._uncounted &= read
        return self._counts.total() - sum(self._counts[name] for name in read)

    @property
    def _is_dated(self) -> bool:
        return self.index.dtype.kind == "M" or step_in_days(self.index) is not None

    @property
    def _rows_are_series(self) -> bool:
        return self._turned is not None and self._turned.rows_are_series

    def _require_one_series(self) -> None:
        if self.question is not None:
            raise InputError(self.question)

    def _choices(self) -> str:
        return some_of(self.series_names()) or "none: no column holds a series"

    def _find(self, column: str | int) -> str:
        aliases = self._turned.aliases if self._turned else {}
        matches = aliases.get(str(column).strip().casefold(), [])
        if column in self._cells.columns or isinstance(column, int) or not matches:
            return find_column(self._cells.columns, column)
        if len(matches) > 1:
            raise InputError(
                f"Several rows are labelled {column!r}: {some_of(matches)}. Choose one with "
                f"{option('column', matches[0])}."
            )
        return matches[0]

    def _require_numbers(self, name: str) -> tuple[Floats, list[str]]:
        if (parsed := self._numbers(name)) is None:
            raise InputError(
                f"Column {name!r} holds text or dates, not numbers. Choose from {self._choices()}."
            )
        if (signs := self._limit_signs.get(name)) is not None:
            values, note = below_limits(parsed[0], self._cells[signs])
            return values, [*parsed[1], note]
        return parsed

    @functools.cached_property
    def _limit_signs(self) -> dict[str, str]:
        """For a column of values, the column beside it that holds "<" where they are limits."""
        labels = list(self._cells.columns)
        texts = [i for i, dtype in enumerate(self._cells.dtypes) if dtype.kind == "O"]
        signs = [i for i in texts if are_limit_signs(self._cells.iloc[:, i])]
        # The signs all stand before their values, or all after.
        for side in (1, -1):
            pairs = {labels[i + side]: labels[i] for i in signs if 0 <= i + side < len(labels)}
            if len(pairs) == len(signs) and all(self.roles[name] == Role.VALUE for name in pairs):
                return pairs
        return {}

    def _numbers(self, name: str, rows: Indices | None = None) -> tuple[Floats, list[str]] | None:
        column = self._cells[name]
        if column.dtype.kind in "iuf" and isinstance(column.dtype, np.dtype):
            numbers = column.to_numpy()
            parsed = np.asarray(numbers if rows is None else numbers[rows], float), list[str]()
        else:
            column = column if rows is None else column.iloc[rows]
            if (found := parse_numbers(column, self._mark, self._forced, self._absent)) is None:
                return None
            parsed = found
        values, coded = self._codes.removed(parsed[0])
        if coded and rows is None:
            self._coded[name] = int(np.isnan(values).sum() - np.isnan(parsed[0]).sum())
        return values, parsed[1] + coded

    @functools.cached_property
    def _sample_rows(self) -> Indices:
        size = len(self._cells)
        spread = np.arange(_SAMPLE, size, 1 + size // _SAMPLE)
        return np.concatenate([np.arange(min(size, _SAMPLE)), spread])

    @functools.cached_property
    def _sample_times(self) -> pd.Index:
        return self.index[self._sample_rows]

    def _sample(self, name: str) -> tuple[Floats, Indices] | None:
        """Some of a column's numbers and their rows; all of them if those few do not vary."""
        if name not in self._samples:
            size, rows = len(self._cells), self._sample_rows
            parsed = self._numbers(name, rows)
            if len(rows) < size and parsed is not None and _has_few_levels(parsed[0]):
                rows, parsed = np.arange(size), self._numbers(name)
            self._samples[name] = parsed and (parsed[0], rows)
        return self._samples[name]

    def _sampled(self, name: str) -> Floats:
        sample = self._sample(name)
        return np.empty(0) if sample is None else sample[0][:: 1 + len(sample[0]) // (4 * _SAMPLE)]

    @functools.cached_property
    def _kinds(self) -> dict[str, str]:
        return {name: dtype.kind for name, dtype in self._cells.dtypes.items()}

    @_quietly()
    def _role(self, name: str) -> Role:
        if name in self.time_columns or self._kinds[name] == "M":
            return Role.TIME
        if (sample := self._sample(name)) is None:
            return role_by_name(name) or Role.TEXT
        values, rows = sample
        if self._rows_are_series:
            return Role.EMPTY if np.isnan(values).all() else Role.VALUE
        times = self.index if len(rows) == len(self.index) else self._sample_times
        role = role_of(name, values, times, rows)
        # Without a name, a constant before the date is a station's number.
        leads = name == self._cells.columns[0] and names.is_unnamed(name) and self.time_columns
        return Role.IDENTIFIER if role == Role.CONSTANT and leads else role


def _at_its_own_step(present: np.ndarray) -> bool:
    """Whether a column is filled at a longer step than the table's: hourly, among minutes."""
    if 2 * np.count_nonzero(present) > len(present) + 1:
        return False
    steps = np.diff(np.flatnonzero(present))
    if len(steps) < _FEWEST_OWN_STEPS or np.mean(steps == 1) > 0.02:
        return False
    return bool(np.mean(np.abs(steps / np.median(steps) - 1) < 0.12) > 0.6)


def _has_few_levels(values: Floats) -> bool:
    """Rain in a desert looks like a flag, or like nothing, until every row is seen."""
    return len(np.unique(values)) < 10


def _beat_notes(series: pd.Series) -> list[str]:
    opening = np.diff(series.to_numpy()[:_SAMPLE])
    if len(opening) < _FEWEST_BEATS or isinstance(series.index, pd.DatetimeIndex):
        return []
    if not (opening.min() > 0 and np.ptp(opening) > 0 and series.is_monotonic_increasing):
        return []
    usual = float(np.median(opening))
    if not any(_BEAT_SECONDS[0] <= usual / unit <= _BEAT_SECONDS[1] for unit in (1, 1000)):
        return []
    return [
        f"The values only rise, by about {usual:.3g} each, as the times of heartbeats do. The "
        'intervals between beats are their differences, which kind="walk" analyses.'
    ]
