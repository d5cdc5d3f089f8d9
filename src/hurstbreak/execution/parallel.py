"""Independent tasks on this process, on several, or on a Dask cluster."""

import contextlib
import logging
import os
import signal
import threading
import time
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor
from numbers import Integral
from pickle import PicklingError
from typing import Any, TypeVar

from hurstbreak.core.errors import InputError
from hurstbreak.core.options import whole
from hurstbreak.execution.cluster import UNSENDABLE, check_client, on_cluster

R = TypeVar("R")

logger = logging.getLogger("hurstbreak.workers")

# Often enough that workers seem to end with their parent, and too seldom to cost anything.
_PARENT_CHECK_SECONDS = 0.5


def check_workers(jobs: int, client: Any) -> None:
    """For callers that must refuse bad settings before they write or read anything."""
    if not (isinstance(jobs, Integral) and jobs == -1):
        whole("jobs", jobs, 1)
    if client is not None:
        check_client(client)


def run_tasks(
    tasks: Iterable[Callable[[], R]], jobs: int = 1, client: Any = None, *, ordered: bool = True
) -> Generator[R, None, None]:
    """The results, in order or else as they finish.

    `jobs=-1` uses every core; `client` is a Dask client or address. Tasks are drawn from `tasks`
    only a few ahead of the workers. A task's exception is raised here, and closing the generator
    stops the work.
    """
    check_workers(jobs, client)
    if client is not None:
        yield from on_cluster(tasks, client, ordered)
    elif jobs == 1:
        yield from (task() for task in tasks)
    else:
        yield from _on_processes(tasks, int(jobs), ordered)


def _on_processes(
    tasks: Iterable[Callable[[], R]], jobs: int, ordered: bool
) -> Generator[R, None, None]:
    import joblib

    # More processes than cores gain nothing, and each holds its own copy of the libraries.
    most = max(joblib.cpu_count(), 2)
    if jobs > most:
        logger.warning(f"jobs={jobs} is more than this machine's cores, so {most} are used.")
    parallel = joblib.Parallel(
        min(jobs, most),
        return_as="generator" if ordered else "generator_unordered",
        batch_size="auto" if ordered else 1,  # a batch would hold back its finished tasks
        initializer=_end_with,
        initargs=(os.getpid(),),
    )
    with _deaf_children():
        results = parallel(joblib.delayed(task)() for task in tasks)
    try:
        for result in results:  # noqa: UP028 (`yield from` would close `results` itself)
            yield result
    except BrokenExecutor as error:
        raise InputError(
            "A worker process died or could not load its task. It may have run out of memory: "
            "try fewer jobs, or jobs=1 to see the cause."
        ) from error
    except PicklingError as error:
        raise InputError(UNSENDABLE) from error
    finally:
        with warnings.catch_warnings():  # joblib warns of the tasks that an early end cancels
            warnings.simplefilter("ignore", UserWarning)
            results.close()


@contextlib.contextmanager
def _deaf_children() -> Iterator[None]:
    """Ctrl-C reaches every process. Those started in here miss it even while they import."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    from multiprocessing import resource_tracker

    from joblib.externals.loky.backend import resource_tracker as lokys_tracker

    for tracker in resource_tracker, lokys_tracker:  # starting one would lift the block
        tracker.ensure_running()
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _end_with(parent: int) -> None:
    """Runs in each new worker, which would otherwise outlive a parent that is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(_PARENT_CHECK_SECONDS)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent ends it, with no traceback
    if os.name == "posix":  # only there does an orphan get another parent
        threading.Thread(target=watch, daemon=True).start()
