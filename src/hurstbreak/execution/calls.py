"""How a public function hands over to its kernel, for one series or for many.

A module of public functions starts with `from __future__ import annotations`, so that `help()`
shows their types by name, not spelt out.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, Concatenate, ParamSpec, Protocol, TypeVar, cast, overload

from hurstbreak.core.batch import Batch
from hurstbreak.core.series import Checked, check
from hurstbreak.core.types import SeriesLike
from hurstbreak.execution.irregular import irregularities
from hurstbreak.timeline.labels import as_times

P = ParamSpec("P")
R = TypeVar("R")
R_co = TypeVar("R_co", covariant=True)


def run(
    kernel: Callable[Concatenate[Checked, P], list[R]],
    x: SeriesLike | Checked,
    min_length: int,
    /,
    *args: P.args,
    **kwargs: P.kwargs,
) -> R | Batch[R]:
    """Check `x`, and give the kernel's one result, or a `Batch` if there are many series.

    If the index skips rows or is out of order, each result's notes say so. A function that
    models gaps itself opts out by passing a `Checked`, which is taken as it is.
    """
    series = check(x, min_length)
    labels = None if series is x else series.index
    if labels is not None:
        series = series.at_times(as_times(labels, []))
    results = kernel(series, *args, **kwargs)
    if labels is not None and (notes := irregularities(series.times)):
        results = [_with_notes(result, notes) for result in results]
    return results[0] if series.single else Batch(results, series.names)


def _with_notes(result: Any, notes: tuple[str, ...]) -> Any:
    return replace(result, notes=(*result.notes, *notes)) if hasattr(result, "notes") else result


def as_list(results: R | Batch[R]) -> list[R]:
    """What a public function returned, as a list with a result for each series."""
    return list(results) if isinstance(results, Batch) else [results]


# Containers go by their structure. Naming pandas' classes would not do: without its stubs they
# are Any, which matches every input.
class _OneAxis(Protocol):
    @property
    def shape(self) -> tuple[int]: ...


class _TwoAxes(Protocol):
    @property
    def shape(self) -> tuple[int, int]: ...


class _PandasSeries(Protocol):
    def dropna(self) -> object: ...


class OneOrMany(Protocol[P, R_co]):
    """A public function as a type checker sees it: the result follows the shape of `x`."""

    __name__: str

    @overload
    def __call__(
        self, x: Sequence[float] | _OneAxis, *args: P.args, **kwargs: P.kwargs
    ) -> R_co: ...

    @overload
    def __call__(
        self,
        x: _TwoAxes | Sequence[Sequence[float] | _OneAxis | _PandasSeries],
        *args: P.args,
        **kwargs: P.kwargs,
    ) -> Batch[R_co]: ...

    @overload
    def __call__(self, x: _PandasSeries, *args: P.args, **kwargs: P.kwargs) -> R_co: ...

    @overload
    def __call__(
        self, x: SeriesLike | Checked, *args: P.args, **kwargs: P.kwargs
    ) -> R_co | Batch[R_co]: ...


def one_or_many(function: Callable[Concatenate[SeriesLike, P], R | Batch[R]]) -> OneOrMany[P, R]:
    """Mark a public function as one that takes batches. It is returned as it is."""
    vars(function)["_takes_batches"] = True
    return cast("OneOrMany[P, R]", function)
