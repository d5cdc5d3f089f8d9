"""A progress bar that shows on a terminal only."""

import contextlib
import sys
from collections.abc import Callable, Iterator

from hurstbreak.core.text import printable

# The time left comes from the pace of this long. Rich's 30 seconds may hold no finished task.
_PACE_SECONDS = 600


@contextlib.contextmanager
def progress_bar(
    title: str, total: int | None, *, done: int = 0, show: bool = True
) -> Iterator[Callable[[int], None]]:
    """Gives a function that moves the bar on. With no `total` the bar only pulses.

    What an earlier run has `done` fills the bar, and does not count towards the pace.
    """
    if not (show and sys.stderr is not None and sys.stderr.isatty()):
        yield lambda _steps: None
        return
    from rich import progress
    from rich.console import Console

    left: list[progress.ProgressColumn | str]
    left = [progress.MofNCompleteColumn(), progress.TimeRemainingColumn(), "left"]
    with progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        *(left if total else [progress.TimeElapsedColumn()]),
        speed_estimate_period=_PACE_SECONDS,
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    ) as bar:
        task = bar.add_task(printable(title), total=total, completed=done)
        yield lambda steps: bar.advance(task, steps)
