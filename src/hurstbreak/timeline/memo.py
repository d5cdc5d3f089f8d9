"""What depends on the index alone is worked out once, for all the series that share it."""

import functools
import weakref
from collections.abc import Callable
from typing import Any, TypeVar, cast

F = TypeVar("F", bound=Callable[..., Any])


def per_index(function: F) -> F:
    """Remember the result for as long as the first argument lives. It must not hold that index."""
    known: dict[int, dict[Any, Any]] = {}

    @functools.wraps(function)
    def remembering(index: Any, *options: Any) -> Any:
        if index is None:
            return function(index, *options)
        if (results := known.get(id(index))) is None:
            results = known[id(index)] = {}
            weakref.finalize(index, known.pop, id(index), None)
        key = index.name, options  # all of an index that can change is its name
        if key not in results:
            results[key] = function(index, *options)
        return results[key]

    return cast(F, remembering)
