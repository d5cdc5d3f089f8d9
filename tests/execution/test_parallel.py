"""Whatever befalls the workers, a run ends, in its results or in a clear error."""

import functools
import itertools
import os
import signal
import sys
import threading
import time
from concurrent.futures import Future

import dask
import distributed
import joblib
import psutil
import pytest

import hurstbreak as hb
from hurstbreak.execution.parallel import run_tasks
from hurstbreak.execution.resuming import as_finished
from tests.processes import PATIENCE, dask_client, is_running, started, wait_until

pytestmark = pytest.mark.timeout(2 * PATIENCE)


@pytest.fixture(scope="module")
def one_worker():
    with dask_client(1) as client:
        yield client


@pytest.fixture(params=["jobs", "dask"])
def workers(request):
    return (
        {"jobs": 2}
        if request.param == "jobs"
        else {"client": request.getfixturevalue("one_worker")}
    )


def test_work_runs_elsewhere_even_on_one_thread(workers):
    assert os.getpid() not in set(run_tasks([os.getpid] * 5, **workers))


def test_results_keep_their_order(workers):
    squares = run_tasks((functools.partial(pow, k, 2) for k in range(40)), **workers)
    assert list(squares) == [k * k for k in range(40)]


def test_a_finished_task_need_not_wait_for_a_slower_one(workers, tmp_path):
    def slow():
        while not (tmp_path / "go").exists():
            time.sleep(0.01)

    if client := workers.get("client"):  # it has one thread, which the slow task must give up
        slow = functools.partial(lambda wait: distributed.secede() or wait(), slow)
    finished = as_finished([("slow", slow), ("quick", int)], workers.get("jobs", 1), client)
    assert next(finished) == ("quick", 0)
    (tmp_path / "go").touch()
    assert list(finished) == [("slow", None)]


def test_a_failing_task_raises_its_own_error(workers):
    tasks = [os.getpid, functools.partial(hb.estimators.gph, [1.0] * 99), os.getpid]
    with pytest.raises(hb.InputError, match="constant"):
        list(run_tasks(tasks, **workers))
    with pytest.raises(ZeroDivisionError):
        list(run_tasks([lambda: 1 / 0], **workers))
    with pytest.raises(TimeoutError):
        list(run_tasks([lambda: Future().result(0)], **workers))


def test_a_task_that_cannot_be_sent_is_explained(workers):
    with pytest.raises(hb.InputError, match="cannot be pickled"):
        list(run_tasks([threading.Lock().locked], **workers))


def test_an_endless_supply_of_tasks_is_drawn_as_needed(one_worker):
    drawn = itertools.count()
    results = run_tasks((os.getpid for _ in drawn), client=one_worker)
    next(results)
    results.close()
    assert next(drawn) < 20


def test_a_worker_without_the_package_is_named(one_worker):
    def hide():
        sys.hidden = sys.modules.get("hurstbreak")
        sys.modules["hurstbreak"] = None

    def restore():
        del sys.modules["hurstbreak"]
        if sys.hidden:
            sys.modules["hurstbreak"] = sys.hidden

    one_worker.run(hide)
    try:
        with pytest.raises(hb.InputError, match="Install the same hurstbreak"):
            list(run_tasks([hb.datasets.nile], client=one_worker))
    finally:
        one_worker.run(restore)


def test_a_worker_with_another_version_is_refused(one_worker, monkeypatch):
    monkeypatch.setattr(hb, "__version__", "99")
    with pytest.raises(hb.InputError, match="and this is 99"):
        list(run_tasks([os.getpid], client=one_worker))


def test_a_task_that_kills_its_process_is_explained():
    with pytest.raises(hb.InputError, match="worker process died"):
        list(run_tasks([functools.partial(os._exit, 1)], jobs=2))


def test_a_task_that_kills_every_dask_worker_is_explained():
    with (
        dask.config.set({"distributed.scheduler.allowed-failures": 0}),
        dask_client(1) as client,
        pytest.raises(hb.InputError, match="killed every Dask worker"),
    ):
        list(run_tasks([functools.partial(os._exit, 1)], client=client))


@pytest.mark.parametrize("lost_with_its_result", [False, True])
def test_a_cluster_without_workers_is_not_waited_for_for_ever(monkeypatch, lost_with_its_result):
    if lost_with_its_result:  # the last worker dies between its report and the result's delivery
        monkeypatch.setattr(distributed, "wait", lambda *_, **__: None)
    with (
        dask.config.set({"hurstbreak.worker-timeout": "1s"}),
        dask_client(0) as client,
        pytest.raises(hb.InputError, match="no worker for 1 seconds"),
    ):
        list(run_tasks([os.getpid], client=client))


def test_a_scheduler_that_ends_ends_the_run():
    with dask_client(0) as client:
        ending = threading.Timer(1.5, client.cluster.close)
        ending.start()
        with pytest.raises(hb.InputError, match="scheduler was lost"):
            list(run_tasks([os.getpid], client=client.scheduler.address))
        ending.join()


@pytest.mark.parametrize(
    "options", [{"jobs": 0}, {"jobs": -2}, {"jobs": 1.5}, {"client": 4}, {"client": ""}]
)
def test_bad_settings_are_refused(options):
    with pytest.raises(hb.InputError, match="cannot be used"):
        list(run_tasks([os.getpid], **options))


def test_jobs_are_held_to_the_cores(monkeypatch, caplog):
    monkeypatch.setattr(joblib, "cpu_count", lambda: 2)
    before = set(psutil.Process().children())
    assert len(set(run_tasks([os.getpid] * 20, jobs=12))) <= 2
    assert len(set(psutil.Process().children()) - before) <= 4  # with two resource trackers
    assert "jobs=12 is more than" in caplog.text


@pytest.mark.skipif(os.name != "posix", reason="signals")
@pytest.mark.parametrize(
    ("ending", "status"),
    [("from hurstbreak.cli import main; main()", 143), ("study.run(plan, jobs=2)", -15)],
    ids=["command", "script"],
)
def test_sigterm_leaves_no_worker(tmp_path, ending, status):
    (tmp_path / "mine.py").write_text(
        "import os, time\ndef slow(x):\n    open(f'{os.getpid()}.pid', 'w')\n    time.sleep(600)\n"
    )
    (tmp_path / "d.toml").write_text('methods = ["mine.py:slow"]\n[scenarios]\nn = 20\n')
    code = f"from hurstbreak import study; plan = study.read_design('d.toml'); {ending}"
    with started(sys.executable, "-c", code, "study", "d.toml", "--jobs=2", cwd=tmp_path) as run:
        wait_until(lambda: len(list(tmp_path.glob("*.pid"))) == 2)
        children = psutil.Process(run.pid).children(recursive=True)
        try:
            run.send_signal(signal.SIGTERM)
            assert run.wait(PATIENCE) == status
            wait_until(lambda: not any(map(is_running, children)))
        finally:
            for child in filter(is_running, children):
                child.kill()
