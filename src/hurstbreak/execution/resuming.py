"""Work that outlives its process: a folder that one run holds, and results saved as they finish.

Studies and surveys share this. Each has its own files in the folder.
"""

import contextlib
import functools
import logging
import os
from collections.abc import Callable, Generator, Iterable, Iterator
from pathlib import Path
from typing import Any, TypeVar

from hurstbreak.core.errors import InputError
from hurstbreak.execution.parallel import run_tasks

K = TypeVar("K")
R = TypeVar("R")

logger = logging.getLogger("hurstbreak.resuming")

LOCK = ".lock"


@contextlib.contextmanager
def held_folder(
    path: str | os.PathLike[str], manifest: str, holding: str, read: Callable[[Path], R]
) -> Iterator[R]:
    """What `read` makes of the folder, which is held against other runs until the block ends.

    The folder is made if need be. One that has files, but none called `manifest`, is not ours.
    """
    place = Path(path)
    with contextlib.ExitStack() as stack:
        try:
            place.mkdir(parents=True, exist_ok=True)
            names = [entry.name for entry in place.iterdir() if not entry.name.startswith(".")]
            if names and manifest not in names:
                raise InputError(
                    f"{path} holds other files and no {holding}; choose an empty folder."
                )
            _lock(place, stack)
            content = read(place)
        except OSError as error:
            raise InputError(
                f"{path} cannot be used for a {holding}: {error.strerror}. Choose another folder."
            ) from error
        yield content


def _lock(place: Path, stack: contextlib.ExitStack) -> None:
    """The system drops the lock when its process ends, so a killed run leaves none behind."""
    import filelock

    try:
        stack.enter_context(filelock.FileLock(place / LOCK, timeout=0))
    except filelock.Timeout as error:
        raise InputError(
            f"Another run is writing to {place}. Wait for it to end, or choose another folder."
        ) from error
    except NotImplementedError:
        logger.warning(f"{place} is on a file system without locks: start no other run in it.")


def require_format(folder: Path, found: Any, readable: int) -> None:
    if found != readable:
        raise InputError(
            f"{folder} has format {found!r}, and this release reads {readable}. "
            "Upgrade hurstbreak, or choose another folder."
        )


@contextlib.contextmanager
def saying_how_to_resume(advice: Callable[[], str]) -> Iterator[None]:
    """On Ctrl-C, and on the SIGTERM that the command turns into an exit."""
    try:
        yield
    except (KeyboardInterrupt, SystemExit):
        logger.warning(f"Stopped. {advice()}")
        raise


def as_finished(
    tasks: Iterable[tuple[K, Callable[[], R]]], jobs: int, client: Any
) -> Generator[tuple[K, R], None, None]:
    """Each task's key and result, at once: no result waits unsaved behind a slower task."""
    keyed = (functools.partial(_with_key, key, task) for key, task in tasks)
    return run_tasks(keyed, jobs, client, ordered=False)


def _with_key(key: K, task: Callable[[], R]) -> tuple[K, R]:
    return key, task()
