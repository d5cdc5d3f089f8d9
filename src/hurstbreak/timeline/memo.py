"""What depends on the index alone is worked out once, for all the series that share it."""

import functools
from collections.abc import Callable
from typing import Any, TypeVar, cast

import pandas as pd

F = TypeVar("F", bound=Callable[..., Any])


def per_index(function: F) -> F:
    """Remember the result for the latest index, and for its views: each column has its own."""
    latest: tuple[pd.Index, tuple[Any, ...], Any] | None = None

    @functools.wraps(function)
    def remembering(index: pd.Index | None, *options: Any) -> Any:
        nonlocal latest
        if index is None or isinstance(index, pd.RangeIndex):
            return function(index, *options)
        # A view can have another name, or read the same memory as another type.
        known, key = latest, (index.name, index.dtype, options)
        if known is None or not index.is_(known[0]) or known[1] != key:
            known = latest = index, key, function(index, *options)
        return known[2]

    return cast(F, remembering)
