"""How much may be asked for at once."""

from typing import Any

from hurstbreak.core.errors import InputError
from hurstbreak.core.options import whole

MOST_STEPS = 100_000
"""Of a forecast, which then holds 25 MB."""
MOST_VALUES = 50_000_000
"""In paths or synthetic records: 400 MB."""


def checked_steps(steps: Any) -> int:
    if (steps := whole("steps", steps, 1)) > MOST_STEPS:
        raise InputError(
            f"steps={steps} cannot be used: so long a forecast would take too much memory. Give "
            f"at most {MOST_STEPS:,}, or average the series over longer steps first."
        )
    return int(steps)


def checked_size(size: Any, length: int) -> int:
    if (size := whole("size", size, 1)) * length > MOST_VALUES:
        raise InputError(
            f"size={size} cannot be used: so many rows of {length:,} values would take too much "
            f"memory. Draw at most {MOST_VALUES // length:,} at a time."
        )
    return int(size)
