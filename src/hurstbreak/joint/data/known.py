"""What a user knows of the mean: regressors, and the dates of breaks."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from hurstbreak.core.errors import InputError, errors_within
from hurstbreak.core.series import as_rows
from hurstbreak.core.text import format_label
from hurstbreak.core.types import SeriesLike
from hurstbreak.joint import priors
from hurstbreak.joint.data.observed import Observed
from hurstbreak.numerics.types import Floats, Indices
from hurstbreak.timeline.labels import as_times
from hurstbreak.timeline.units import describe_span, step_in_days

Exog: TypeAlias = SeriesLike | Mapping[str, SeriesLike] | None
Breaks: TypeAlias = Sequence[Hashable] | Hashable | None
_FINER = 0.6  # trading days are 0.7 as dense as days, and may still be lined up with them
_COLLINEAR = 1e-9  # the least eigenvalue of the regressors' correlations


@dataclass(frozen=True, eq=False)
class Known:
    """`column` has one value for each place on the axis, and is the user's own over `scale`."""

    name: str
    column: Floats
    scale: float
    place: int | None = None
    """Where a break falls."""
    origin: float = 0.0
    """The user's own value where `column` is 0."""

    def differenced(self, span: Indices) -> "Known":
        """At these places, none of which is the first."""
        place = None if self.place is None else self.place - int(span[0])
        column = self.column[span] - self.column[span - 1]
        return replace(self, column=column, place=place, origin=0.0)


def known_terms(observed: Observed, exog: Exog, breaks: Breaks, given: Any = None) -> list[Known]:
    """`given` is the series as the user passed it, with which an unlabelled `exog` lines up."""
    if exog is None and breaks is None:
        return []
    with errors_within("exog"):
        known = [*_regressors(observed, exog, given)]
    with errors_within("breaks"):
        known += _breaks(observed, breaks)
    if len(known) * priors.VALUES_PER_REGRESSOR > observed.values.n:
        raise InputError(
            f"{len(known)} regressors and breaks are too many for {observed.values.n} values; "
            f"keep at most {observed.values.n // priors.VALUES_PER_REGRESSOR}."
        )
    if len(known) > 1:
        correlations = np.corrcoef([observed.seen(each.column) for each in known])
        if np.linalg.eigvalsh(correlations)[0] < _COLLINEAR:
            raise InputError(
                "One of the regressors or breaks repeats another, or is a sum of others, so their "
                "sizes cannot be told apart. Leave one out."
            )
    return known


def _regressors(observed: Observed, exog: Exog, given: Any) -> Iterable[Known]:
    if exog is None:
        return
    if isinstance(exog, Mapping):
        exog = _table({name: pd.Series(column) for name, column in exog.items()})
    elif isinstance(exog, list | tuple) and exog and all(isinstance(e, pd.Series) for e in exog):
        exog = _table({getattr(e, "name", None) or f"exog {i}": e for i, e in enumerate(exog)})
    rows, own_index, names = as_rows(exog)
    originals, index, _ = as_rows(given)
    count, rows = originals.shape[-1], np.atleast_2d(rows)
    if names is None and len(rows) == count != rows.shape[1]:
        rows = rows.T  # one regressor a column, as in statsmodels
    # Columns that are merely numbered have no times by which to line up with dated values.
    if own_index is not None and own_index.equals(pd.RangeIndex(count)):
        own_index = own_index if index is None or index.isin(own_index).all() else None
    if own_index is None or index is None or own_index.equals(index):
        if rows.shape[1] != count:
            raise InputError(
                f"It has {rows.shape[1]:,} values and the series has {count:,}; give one for "
                "each value of the series, or give both an index of dates."
            )
        own_index = pd.RangeIndex(count) if index is None else index
    single_name = getattr(exog, "name", None) or "exog"
    titles = names or ([single_name] if len(rows) == 1 else [f"exog {i}" for i in range(len(rows))])
    for title, row in zip(map(str, titles), rows, strict=True):
        values = _lined_up(row, own_index, observed)
        if not np.isfinite(values).all():
            first = format_label(observed.values.label(int(np.isfinite(values).argmin())))
            raise InputError(
                f"The regressor {title!r} has no usable value at {first}, where the series has "
                "one. Fill it, or cut both to the span that they share."
            )
        if (reach := np.ptp(values)) == 0:
            raise InputError(f"The regressor {title!r} is constant; a level is always fitted.")
        centred = (values - values[0]) / reach
        origin = values[0] + reach * centred.mean()
        centred -= centred.mean()
        column = observed.spread_out(centred / centred.std())
        yield Known(title, column, reach * centred.std(), origin=origin)


def _table(columns: Mapping[Any, Any]) -> pd.DataFrame:
    try:
        table = pd.DataFrame(columns)
    except (ValueError, TypeError) as error:
        raise InputError("The regressors cannot be lined up; give them as one table.") from error
    if table.empty:
        raise InputError("There are no regressors in it.")
    return table


def _lined_up(row: Floats, index: pd.Index, observed: Observed) -> Floats:
    labels = observed.values.labels
    if index.equals(labels):
        return row
    index = as_times(index, [])
    labels = labels if isinstance(labels, pd.DatetimeIndex) else observed.values.times
    own, wanted = step_in_days(index), step_in_days(observed.axis)
    if own and wanted and own < _FINER * wanted:
        raise InputError(
            f"Its values are {describe_span(1, index)} apart, and the series' are "
            f"{describe_span(1, observed.axis)}. Average or sum it over the series' steps first."
        )
    if (
        wanted
        and wanted > 27
        and isinstance(index, pd.DatetimeIndex)
        and index.dtype.kind == labels.dtype.kind
    ):
        # A month or a year may be dated by its first day, its last, or any between.
        months = 12 if wanted > 360 else 3 if 88 < wanted < 94 else 1
        index, labels = ((12 * each.year + each.month - 1) // months for each in (index, labels))
    if not index.is_unique:
        raise InputError("It cannot be lined up with the series, since some dates repeat.")
    return np.asarray(pd.Series(row, index).reindex(labels).to_numpy())


def _breaks(observed: Observed, breaks: Breaks) -> Iterable[Known]:
    if breaks is None:
        return
    several = isinstance(breaks, Iterable) and not isinstance(breaks, str)
    for given in breaks if several else [breaks]:  # type: ignore[union-attr]
        place = _place_of(given, observed.values.times if observed.uneven else observed.axis)
        if observed.uneven and observed.places is not None:  # values stand near their times
            place = int(np.append(observed.places, len(observed.axis))[place])
        if not 2 <= observed.location(place) <= observed.values.n - 2:
            first, last = map(format_label, observed.axis[[0, -1]])
            raise InputError(
                f"The break {format_label(given)} must have at least 2 values on each side; the "
                f"series runs from {first} to {last}."
            )
        column = (np.arange(len(observed.axis)) >= place).astype(float)
        yield Known(f"the break at {format_label(observed.label_at(place))}", column, 1.0, place)


def _place_of(given: Any, axis: pd.Index) -> int:
    """The first place at or after a label. Among dates, a bare number is a year."""
    try:
        if isinstance(given, bool) or pd.isna(given):
            raise ValueError
        if isinstance(axis, pd.DatetimeIndex):
            date = given.start_time if isinstance(given, pd.Period) else given
            date = pd.Timestamp(str(int(float(date))) if isinstance(date, Real) else date)
            date = date.tz_localize(axis.tz) if date.tz is None else date.tz_convert(axis.tz)
            return int(np.sum(axis < date))
        if axis.dtype.kind in "iuf" and axis.is_monotonic_increasing:
            return int(np.sum(axis < (given if isinstance(given, Real) else float(given))))
        return int(np.flatnonzero(axis == given)[0])
    except (ValueError, TypeError, IndexError, OverflowError) as error:
        raise InputError(
            f"The break {given!r} is no time in this series; give the first label after the "
            f"change, in the form of {format_label(axis[len(axis) // 2])}."
        ) from error
