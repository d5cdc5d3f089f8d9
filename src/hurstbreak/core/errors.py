"""The one exception that bad input raises."""

import contextlib
from collections.abc import Iterator


class InputError(ValueError):
    """The data or a setting cannot be used. The message names the cause and the remedy."""


@contextlib.contextmanager
def errors_within(place: str) -> Iterator[None]:
    """Put the name of a file, column or key before the message of an `InputError`."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from error
