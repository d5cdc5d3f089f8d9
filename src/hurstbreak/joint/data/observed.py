"""A user's series in its place in time, and standardised."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from typing import Any, TypeVar, cast, get_args

import numpy as np
import pandas as pd

from hurstbreak.core.errors import InputError
from hurstbreak.core.options import one_of
from hurstbreak.core.series import Checked, as_rows, check
from hurstbreak.core.text import counted
from hurstbreak.execution.irregular import irregularities
from hurstbreak.numerics.lazy import lazy
from hurstbreak.numerics.types import Floats, Indices
from hurstbreak.timeline.axis import UNEVEN, placed_in_time
from hurstbreak.timeline.gaps import Missing, repair_gaps
from hurstbreak.timeline.labels import as_times, labels_like
from hurstbreak.timeline.strays import SET_ASIDE

_Array = TypeVar("_Array", bound=np.ndarray)


@dataclass(frozen=True, eq=False)
class Observed:
    """A location counts the `values`; a place counts the steps of `axis`, gaps and all."""

    values: Checked
    axis: pd.Index
    places: Indices | None = None
    """Of the values on the axis; None if there are no gaps."""
    positions: Indices | None = None
    """Of the axis in the calendar, where gaps were closed up."""
    name: Hashable = None
    notes: tuple[str, ...] = ()
    uneven: bool = False
    """Whether the axis stands in for uneven times, which sample a finer process."""

    @property
    def raw(self) -> Floats:
        return np.asarray(self.values.raw[0])

    @property
    def scale(self) -> float:
        return float(self.values.scale[0])

    @lazy
    def absent(self) -> Indices:
        if self.places is None:
            return np.empty(0, np.int64)
        return np.delete(np.arange(len(self.axis)), self.places)

    def spread_out(self, values: Floats) -> Floats:
        """One for each place, with straight lines across the gaps."""
        if self.places is None:
            return values
        return np.asarray(np.interp(np.arange(len(self.axis)), self.places, values))

    def seen(self, on_axis: _Array) -> _Array:
        return on_axis if self.places is None else cast("_Array", on_axis[self.places])

    def location(self, place: int) -> int:
        """How many values lie before this place."""
        return int(place if self.places is None else np.searchsorted(self.places, place))

    def label_at(self, place: int) -> Any:
        """Of the first value from this place on."""
        return self.values.label(min(self.location(place), self.values.n - 1))

    def path(self, places: Indices, values: Floats) -> tuple[Indices, Floats]:
        """A statistic's path by locations. Of the places in one gap, the highest stands."""
        if self.places is None:
            return places, values
        locations, firsts = np.unique(np.searchsorted(self.places, places), return_index=True)
        return locations, np.maximum.reduceat(values, firsts)

    def on_axis(self) -> pd.Series:
        """The values, with NaN in the gaps."""
        values = self.spread_out(self.raw).copy()
        values[self.absent] = np.nan
        return pd.Series(values, index=self.axis, name=self.name, copy=False)

    def with_values(
        self, series: pd.Series, shortest: int, span: Indices | None = None
    ) -> "Observed":
        """Other values on this axis, or on a `span` of it. They lie only where this has one."""
        places = np.arange(len(self.axis)) if span is None else span
        positions = None if self.positions is None else self.positions[places]
        observed = observed_from(series, shortest, positions)
        if self.values.own_labels is None:
            return observed
        kept = observed.seen(places)
        kept = kept if self.places is None else self.places.searchsorted(kept)
        times, labels = self.values.times[kept], self.values.labels[kept]
        values = replace(observed.values, index=times, own_labels=labels)
        return replace(observed, values=values, uneven=self.uneven)

    def series(self, values: Floats, labels: pd.Index | None = None) -> pd.Series:
        """`labels` are those of a part, if the values are."""
        labels = self.values.labels if labels is None else labels
        return pd.Series(values, index=labels, name=self.name, copy=False)


def observed_from(series: pd.Series, shortest: int, positions: Indices | None = None) -> Observed:
    """Of a series on a regular axis, with NaN in its gaps and none at its ends."""
    present = ~np.isnan(series.to_numpy())
    places = None if present.all() else np.flatnonzero(present)
    values = check(series if places is None else series[present], shortest)
    return Observed(values, series.index, places, positions, series.name)


def repaired(
    given: pd.Series, missing: Missing, shortest: int, steps: list[str]
) -> tuple[Observed, pd.Series]:
    """Also the series on its axis, with NaN in its gaps. What was done is added to `steps`."""
    placed = placed_in_time(given, steps, gridded=missing in ("auto", "model"))
    uneven = placed.times is not None
    # The empty places of a grid are no missing values to report.
    series, positions = repair_gaps(placed.series, missing, [] if uneven else steps)
    observed = observed_from(series, shortest, positions)
    if placed.series is given:
        return observed, series
    places = observed.seen(positions)
    times = observed.values.times if placed.times is None else placed.times[places]
    labels = labels_like(given.index, places if placed.rows is None else placed.rows[places], times)
    values = replace(observed.values, index=times, own_labels=labels)
    return replace(observed, values=values, uneven=uneven), series


def each_observed(
    x: Any, missing: Missing | None, shortest: int
) -> tuple[Iterator[tuple[str, Observed]], bool, tuple[Hashable, ...] | None]:
    """Each series with the words that name it in an error; whether there is one; their names.

    With `missing` None a NaN is refused, and only the rows that the index skips are gaps.
    """
    if missing is None:
        checked = check(x, shortest)
        name = getattr(x, "name", None) if checked.single else None
        each = _in_their_order(checked, name if isinstance(name, Hashable) else None, shortest)
        subjects = subjects_of(len(checked), checked.single, checked.names)
        return zip(subjects, each, strict=True), checked.single, checked.names
    one_of("missing", missing, (None, *get_args(Missing)))
    rows, index, names = as_rows(x)
    single, rows = rows.ndim == 1, np.atleast_2d(rows)
    subjects = subjects_of(len(rows), single, names)
    titles = names or [getattr(x, "name", None)] * len(rows)
    each_repaired = (
        (subject, _repaired(pd.Series(row, index, name=title), missing, shortest, subject))
        for subject, row, title in zip(subjects, rows, titles, strict=True)
    )
    return each_repaired, single, names


def subjects_of(count: int, single: bool, names: tuple[Hashable, ...] | None) -> list[str]:
    if names is not None:
        return [f"Column {name!r}" for name in names]
    return [""] if single else [f"Row {row}" for row in range(count)]


def _in_their_order(checked: Checked, name: Hashable, shortest: int) -> Iterator[Observed]:
    """The rows share an index, so their numbers are placed in time once for all."""
    labels = checked.labels
    numbered, notes = _placed(labels, shortest)
    for series in checked:
        title = series.names[0] if series.names else name
        if numbered is None:
            timed = series if series.index is None else series.at_times(as_times(labels, []))
            yield Observed(timed, labels, name=title, notes=notes)
            continue
        values, placed = series, numbered.values
        if placed.n < series.n:
            kept = check(series.raw[0, numbered.raw.astype(np.int64)], shortest)
            values = replace(kept, names=series.names, single=series.single)
        values = replace(values, index=placed.index, own_labels=placed.own_labels)
        yield replace(numbered, values=values, positions=None, name=title, notes=notes)


def _placed(labels: pd.Index, shortest: int) -> tuple[Observed | None, tuple[str, ...]]:
    """The rows' numbers in their places. None if there is no time, or their order would change."""
    if isinstance(labels, pd.RangeIndex) and labels.step > 0:
        return None, ()
    steps: list[str] = []
    try:
        numbers = pd.Series(np.arange(len(labels), dtype=float), labels)
        numbered, _ = repaired(numbers, "model", shortest, steps)
    except InputError:
        return None, irregularities(labels)
    if (np.diff(numbered.raw) < 0).any():
        return None, irregularities(labels)
    notes = [step for step in steps if step.startswith((SET_ASIDE, UNEVEN))]
    if len(numbered.absent) and not numbered.uneven:
        skipped = counted(len(numbered.absent), "time step")
        notes.append(f"The index skips {skipped}; the fit allows for the gaps.")
    return numbered, tuple(notes)


def _repaired(series: pd.Series, missing: Missing, shortest: int, subject: str) -> Observed:
    steps: list[str] = []
    try:
        observed, _ = repaired(series, missing, shortest, steps)
        return replace(observed, notes=tuple(steps))
    except InputError as error:
        raise InputError(f"{subject}: {error}" if subject else str(error)) from error
