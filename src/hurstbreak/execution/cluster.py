"""Tasks on a Dask cluster. A wait ends in a result or an error, whatever befalls the cluster.

This uses Dask's futures, not joblib's Dask back end, which never reports a task that Dask marks
as failed, and runs the work on the client when the cluster has one thread.
"""

import collections
import contextlib
import time
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import CancelledError
from typing import Any, TypeVar

from hurstbreak.core.errors import InputError
from hurstbreak.execution.versions import own_version

R = TypeVar("R")

UNSENDABLE = (
    "The work cannot be sent to other processes: a function holds something, such as an open "
    "file or a lock, that cannot be pickled. Create it inside the function, or use jobs=1."
)
# A scheduler that is up answers in milliseconds.
_CONNECTION_SECONDS = 10
# Time for a worker to start, or for its nanny to restart it. Dask's configuration overrides it.
_PATIENCE_SETTING, _PATIENCE = "hurstbreak.worker-timeout", "30s"
# How long a wait lasts before the cluster is looked at again.
_POLL_SECONDS = 1.0
# Results may be taken in order, so a queue this deep keeps workers busy behind one slow task.
_TASKS_PER_THREAD = 8


def check_client(client: Any) -> None:
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError("A cluster needs Dask: run pip install 'dask[distributed]'.") from error
    if not isinstance(client, Client) and not (isinstance(client, str) and client.strip()):
        raise InputError(
            f"client={client!r} cannot be used; give a Dask Client, or a scheduler's address "
            "such as tcp://127.0.0.1:8786."
        )


def on_cluster(
    tasks: Iterable[Callable[[], R]], client: Any, ordered: bool
) -> Generator[R, None, None]:
    """The results. Dask runs again elsewhere the tasks of a worker that is lost."""
    with _connect(client) if isinstance(client, str) else contextlib.nullcontext(client) as active:
        cluster = _Cluster(active)
        take = cluster.take_first if ordered else cluster.take_any
        pending: collections.deque[Any] = collections.deque()
        try:
            for task in tasks:
                pending.append(cluster.submit(task))
                while len(pending) >= _TASKS_PER_THREAD * max(cluster.threads, 1):
                    yield take(pending)
            while pending:
                yield take(pending)
        finally:
            for future in pending:
                future.release()


class _Cluster:
    def __init__(self, client: Any) -> None:
        import dask

        self._client = client
        self._patience = dask.utils.parse_timedelta(dask.config.get(_PATIENCE_SETTING, _PATIENCE))
        self._staffed_at = time.monotonic()
        self._count_threads()

    def submit(self, task: Callable[[], Any]) -> Any:
        import cloudpickle

        # A local function travels by value, and the task as bytes with its data inside. So the
        # scheduler needs no hurstbreak, and no data is lost with a worker.
        def hurstbreak_task(pickled: bytes, version: str) -> tuple[str | None, Any]:
            import importlib
            import pickle

            try:
                found = importlib.import_module("hurstbreak").__version__
                if found != version:
                    return f"it has hurstbreak {found}, and this is {version}", None
                work = pickle.loads(pickled)
            except (ImportError, AttributeError) as error:
                return str(error), None
            return None, work()

        try:
            pickled = cloudpickle.dumps(task)
        except Exception as error:
            raise InputError(UNSENDABLE) from error
        self._require_running()
        return self._client.submit(hurstbreak_task, pickled, own_version(), pure=False)

    def take_any(self, pending: collections.deque[Any]) -> Any:
        while not (ready := [place for place, future in enumerate(pending) if future.done()]):
            if not self._one_finishes_soon(list(pending)):
                self._count_threads()
        pending.rotate(-ready[0])
        return self.take_first(pending)

    def take_first(self, pending: collections.deque[Any]) -> Any:
        from distributed import KilledWorker

        try:
            obstacle, result = self._outcome(pending[0])
        except KilledWorker as error:
            raise InputError(
                "One task killed every Dask worker that tried it. They may have run out of "
                "memory: see their logs, and give them more."
            ) from error
        except CancelledError as error:
            raise _lost() from error
        pending.popleft()
        if obstacle:
            raise InputError(
                f"A Dask worker cannot do this work: {obstacle}. Install the same hurstbreak, and "
                "any module of your own, on every worker."
            )
        if time.monotonic() - self._counted_at > _POLL_SECONDS:
            self._count_threads()
        return result

    def _outcome(self, future: Any) -> Any:
        while True:
            if self._one_finishes_soon([future]):
                try:
                    return future.result(timeout=self._patience)
                except TimeoutError:  # the result was lost with its worker, and is awaited anew
                    if future.status == "error":
                        raise
            self._count_threads()

    def _one_finishes_soon(self, futures: list[Any]) -> bool:
        from distributed import wait

        self._require_running()
        try:
            with self._client.as_current():
                wait(futures, timeout=_POLL_SECONDS, return_when="FIRST_COMPLETED")
        except TimeoutError:
            return False
        except CancelledError as error:
            raise _lost() from error
        return True

    def _count_threads(self) -> None:
        self._require_running()
        try:
            self.threads: int = sum(self._client.nthreads().values())
        except (OSError, RuntimeError) as error:
            raise _lost() from error
        self._counted_at = time.monotonic()
        if self.threads:
            self._staffed_at = self._counted_at
        elif self._counted_at - self._staffed_at > self._patience:
            raise InputError(
                f"The Dask cluster has had no worker for {self._patience:g} seconds. Start one "
                "with `dask worker ADDRESS`, or set DASK_HURSTBREAK__WORKER_TIMEOUT=10m to wait."
            )

    def _require_running(self) -> None:
        if self._client.status != "running":
            raise _lost()


def _lost() -> InputError:
    return InputError(
        "The connection to the Dask scheduler was lost, or it cancelled the work. Check that it "
        "is running, and run this again."
    )


def _connect(address: str) -> Any:
    from distributed import Client

    try:
        return Client(address, timeout=_CONNECTION_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError, OverflowError) as error:
        raise InputError(
            f"No Dask scheduler answered at {address}. Start one with `dask scheduler`, and give "
            "the address that it prints, such as tcp://127.0.0.1:8786."
        ) from error
