"""Surveys: a second worker, peak memory, many files, checkpoints, and one grid in three ways.

python benchmarks/survey.py [speed] [memory] [files] [checkpoint] [resume] [grid]
    [--cells N] [--chunks N] [--keep FOLDER]

It ends with status 1 if results that should be the same differ.
"""

from timing import best_seconds  # isort: skip

import argparse
import contextlib
import json
import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from unittest import mock

import dask.array
import numpy as np
import pandas as pd
import psutil
import xarray as xr
from distributed import Client
from tables import markdown

import hurstbreak as hb
from hurstbreak.analysis import survey_work
from hurstbreak.analysis.survey_rows import VALUES_PER_TASK, row_of
from hurstbreak.analysis.survey_summary import as_table

MONTHS = pd.date_range("1981", periods=480, freq="MS")
SURVEY = [sys.executable, "-m", "hurstbreak", "survey"]
LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
STARTUP_SECONDS = 120
PAIRS = 20
# A kernel that was just compiled may round otherwise than its copy from the cache.
ROUNDING = 1e-7
CHUNK = 100, 10_000  # cells by days: 8 MB
LAZY = """import sys, hurstbreak as hb, xarray as xr
grid = xr.open_dataarray(sys.argv[1], chunks={"cell": int(sys.argv[2])})
hb.survey(grid).compute(num_workers=2)"""
WITHOUT_DASK = """import sys; sys.modules["dask"] = None
from hurstbreak.cli import main; main()"""
OPENED_BY_DASK = """import sys, hurstbreak as hb, xarray as xr
xr.set_options(file_cache_maxsize=4)
hb.survey(xr.open_mfdataset(sys.argv[2:]).flow, checkpoint=sys.argv[1])"""
# Every process that finds this on its path adds a byte to the tally for each series that it ends.
COUNTING = """from hurstbreak.analysis import survey_work
def counted(*arguments, analysed=survey_work.row_for):
    row = analysed(*arguments)
    with open({tally!r}, "a") as tally: tally.write(".")
    return row
survey_work.row_for = counted"""
# Linux counts in a process's peak the size of the parent that forked it, so the parent is small.
PEAK = """import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"""


def climate(cells):
    """H rises to the north, and a trend to the east. A round third of the map is empty."""
    side, rng = math.isqrt(cells), np.random.default_rng(1)
    across, phase = np.linspace(-1, 1, side), np.arange(len(MONTHS)) / len(MONTHS)
    values = np.array([hb.simulate.fgn(480, 0.7 + 0.2 * y, size=side, rng=rng) for y in across])
    values += (1 + across[:, None]) * phase + 3 * np.cos(2 * np.pi * MONTHS.month.to_numpy() / 12)
    central = np.argsort(np.hypot(*np.meshgrid(across, across)), axis=None)[: side**2 // 3]
    values.reshape(side**2, -1)[central] = np.nan
    places = {"lat": 60 * across, "lon": 90 * across, "time": MONTHS}
    grid = xr.DataArray(values.astype("f4"), places, name="temperature", attrs={"units": "K"})
    return grid.transpose("time", ...)


@contextlib.contextmanager
def cluster(folder, size):
    """A real `dask scheduler`, as a client of it, and its workers' processes."""
    about = folder / "scheduler.json"
    about.unlink(missing_ok=True)
    with contextlib.ExitStack() as stack:

        def start(*arguments):
            command = [sys.executable, "-m", "dask", *arguments, *LOCAL]
            process = stack.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL))
            stack.callback(process.kill)
            return process

        start("scheduler", "--port=0", f"--scheduler-file={about}")
        deadline = time.monotonic() + STARTUP_SECONDS
        while not (about.exists() and about.read_text().endswith("}")):
            if time.monotonic() > deadline:
                sys.exit("The Dask scheduler did not start.")
            time.sleep(0.1)
        address = json.loads(about.read_text())["address"]
        workers = [start("worker", address, "--nthreads=1", "--no-nanny") for _ in range(size)]
        client = stack.enter_context(Client(address, set_as_default=False))
        client.wait_for_workers(size, STARTUP_SECONDS)
        yield client, workers


def speed(folder, options):
    """Workers are started and warm; `grid` counts their start as well."""
    work = partial(hb.survey, climate(options.cells or 576), progress=False)
    seconds = {"Processes": [best_seconds(partial(work, jobs=jobs)) for jobs in (1, 2)], "Dask": []}
    for size in 1, 2:
        with cluster(folder, size) as (client, _):
            seconds["Dask"].append(best_seconds(partial(work, client=client)))
    return {
        name: {"One worker, s": one, "Two workers, s": two, "Times as fast": one / two}
        for name, (one, two) in seconds.items()
    }


def memory(folder, options):
    """One cell in each chunk has values: the rest are read like any other, and cost no time."""
    chunk, path, rows = np.full(CHUNK, np.nan), folder / "chunks.nc", {}
    chunk[0] = hb.simulate.fgn(CHUNK[1], 0.7, rng=1)
    hb.analyze(chunk[0])  # compiling takes more memory than any run
    ways = {
        "Lazy, on two threads": [sys.executable, "-c", LAZY, path, str(CHUNK[0])],
        "Command": [*SURVEY, path],
    }
    for count in options.chunks // 4, options.chunks // 2, options.chunks:
        values = dask.array.concatenate([dask.array.from_array(chunk, chunks=-1)] * count)
        days = {"time": pd.date_range("1990", periods=CHUNK[1])}
        stored = {"flow": {"zlib": True, "complevel": 1, "chunksizes": CHUNK}}
        xr.DataArray(values, days, ["cell", "time"], "flow").to_netcdf(path, encoding=stored)
        rows[f"{count} chunks"] = {"Data, MB": values.nbytes / 1e6} | {
            f"{name}: peak MB": peak_bytes(command) / 1e6 for name, command in ways.items()
        }
    return rows


def files(folder, options):
    """A grid cut along time. One cell has values, as in `memory`."""
    values = np.full((CHUNK[1], options.chunks, CHUNK[0]), np.nan)
    values[:, 0, 0] = hb.simulate.fgn(CHUNK[1], 0.7, rng=1)
    hb.analyze(values[:, 0, 0])
    days = {"time": pd.date_range("1990", periods=CHUNK[1])}
    whole, rows = xr.DataArray(values, days, ["time", "y", "x"], "flow"), {}
    stored = {"flow": {"zlib": True, "complevel": 1, "chunksizes": (100, 4, CHUNK[0])}}
    for count in 1, 2, 50:
        paths = [folder / f"part{number}of{count}.nc" for number in range(count)]
        for path, steps in zip(paths, np.array_split(range(CHUNK[1]), count), strict=True):
            whole[steps].to_netcdf(path, encoding=stored)
        ways = {
            "Command": SURVEY,
            "Without Dask": [sys.executable, "-c", WITHOUT_DASK, "survey"],
            "open_mfdataset": [sys.executable, "-c", OPENED_BY_DASK, folder / f"saved{count}"],
        }
        rows[f"{count} files"] = {"Data, MB": values.nbytes / 1e6} | {
            f"{name}: peak MB": peak_bytes([*command, *paths]) / 1e6
            for name, command in ways.items()
        }
    return rows


def checkpoint(folder, options):
    """Runs with and without take turns. CPU time counts the workers and the scheduler too."""
    given, saved = climate(options.cells or 144), folder / "saved"

    def pairs(clock, **workers):
        def seconds(place):
            start = clock()
            hb.survey(given, checkpoint=place, progress=False, **workers)
            shutil.rmtree(saved, ignore_errors=True)
            return clock() - start

        seconds(saved)
        return np.array([(seconds(None), seconds(saved)) for _ in range(PAIRS)])

    row = row_of(hb.analyze(given[:, 0, 0]))
    times = {"Serial": pairs(family_seconds), "Two jobs": pairs(family_seconds, jobs=2)}
    with cluster(folder, 2) as (client, _):
        times["Dask"] = pairs(family_seconds, client=client)
    # The analysis varies by more than the saving costs, so that is also timed by itself.
    with mock.patch.object(survey_work, "row_for", return_value=row):
        alone = pairs(time.perf_counter)
    times["The saving alone, by the wall clock"] = alone - alone[:, :1] + times["Serial"][:, :1]
    rows = {}
    for name, taken in times.items():
        costs = 100 * np.diff(taken).ravel() / taken[:, 0].mean()
        rows[name] = {
            "Without, s": taken[:, 0].mean(),
            "Cost, %": costs.mean(),
            "Its standard error": costs.std(ddof=1) / math.sqrt(PAIRS),
        }
    return rows


def family_seconds():
    own = psutil.Process()
    return sum(sum(each.cpu_times()[:2]) for each in [own, *own.children(recursive=True)])


def resume(folder, options):
    """SIGKILL when three quarters of the cells are analysed, by a count that the workers keep."""
    given, rows = climate(options.cells or 400), {}
    given.to_netcdf(folder / "grid.nc")
    total = int(given[0].count())
    hb.survey(given[:, 0], progress=False)
    to_a_map(folder, "whole", "--no-checkpoint")
    (tally := folder / "tally").touch()
    (folder / "sitecustomize.py").write_text(COUNTING.format(tally=str(tally)))
    paths = os.pathsep.join([str(folder), str(Path(hb.__file__).parents[1])])
    with mock.patch.dict(os.environ, PYTHONPATH=paths), cluster(folder, 2) as (client, _):
        address = f"--scheduler={client.scheduler.address}"
        for name, option in {"serial": "--jobs=1", "jobs": "--jobs=2", "dask": address}.items():
            command = [*SURVEY, folder / "grid.nc", f"--out={folder / name}.nc", option]
            tally.write_text("")
            with subprocess.Popen(command) as run:
                while run.poll() is None and tally.stat().st_size < 0.75 * total:
                    time.sleep(0.005)
                run.kill()
                finished = tally.stat().st_size
            said = subprocess.run(command, capture_output=True, text=True, check=True).stderr
            kept = int(re.search(r"holds ([\d,]+) of", said)[1].replace(",", ""))
            rows[name] = {
                "Series": total,
                "Finished at the kill": finished,
                "Repeated, %": 100 * (1 - kept / finished),
                "Against one run": compared(folder / f"{name}.nc", folder / "whole.nc"),
            }
    return rows


def compared(path, other):
    found, expected = (as_table(xr.load_dataset(each)) for each in (path, other))
    pd.testing.assert_frame_equal(found, expected, rtol=ROUNDING, atol=0)
    return "identical" if found.equals(expected) else "equal but for rounding"


def peak_bytes(command):
    unit = 1 if sys.platform == "darwin" else 1024
    return unit * int(subprocess.check_output([sys.executable, "-c", PEAK, *command]))


def grid(folder, options):
    given = climate(options.cells or 10_000)
    given.to_netcdf(folder / "grid.nc")
    hb.survey(given[:, 0], progress=False)  # so that no run has to compile
    tasks = given.size / VALUES_PER_TASK
    seconds = {"serial": to_a_map(folder, "serial"), "jobs": to_a_map(folder, "jobs", "--jobs=2")}
    with cluster(folder, 2) as (client, workers):
        address = f"--scheduler={client.scheduler.address}"
        kill = partial(kill_at_work, client, workers[0], tasks / 4)
        seconds["dask"] = to_a_map(folder, "dask", address, meanwhile=kill)
        if workers[0].poll() is None:
            sys.exit("The run ended before a worker could be killed; use more cells.")
    rows = {}
    for name, taken in seconds.items():
        found = as_table(xr.load_dataset(folder / f"{name}.nc"))
        rows[name] = {
            "Cells": len(found),
            "Analysed": found.H.count(),
            "Seconds": taken,
            "Times as fast": seconds["serial"] / taken,
            "Against serial": compared(folder / f"{name}.nc", folder / "serial.nc"),
        }
    return rows


def to_a_map(folder, name, *arguments, meanwhile=None):
    """The seconds that the whole command takes."""
    command = [*SURVEY, "grid.nc", f"--out={name}.nc", f"--plot={name}.png", *arguments]
    # The command runs in the folder, and must find the same hurstbreak from there.
    paths = os.environ | {"PYTHONPATH": str(Path(hb.__file__).parents[1])}
    start = time.perf_counter()
    with subprocess.Popen(command, cwd=folder, env=paths, stdout=subprocess.DEVNULL) as run:
        if meanwhile:
            meanwhile(run)
    if run.returncode:
        sys.exit(f"The {name} run failed.")
    return time.perf_counter() - start


def kill_at_work(client, worker, tasks, run):
    """Kill the worker in mid-task, once the cluster has finished so many."""

    def counts(dask_worker):
        return os.getpid(), dask_worker.state.executed_count, dask_worker.state.executing_count

    while run.poll() is None:
        pids, finished, busy = zip(*client.run(counts).values(), strict=True)
        if sum(finished) >= tasks and busy[pids.index(worker.pid)]:
            worker.kill()
            print(f"Killed a Dask worker in mid-task, after {sum(finished)} tasks.", flush=True)
            return
        time.sleep(0.2)


if __name__ == "__main__":
    benchmarks = {each.__name__: each for each in (speed, memory, files, checkpoint, resume, grid)}
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("chosen", nargs="*", help="by default, all")
    parser.add_argument("--cells", type=int, help="by default from 144 to 10,000")
    parser.add_argument("--chunks", type=int, default=64, help="the most, for memory and files")
    parser.add_argument("--keep", type=Path, help="a folder for the grid, its results and maps")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        (folder := (options.keep or Path(scratch)).resolve()).mkdir(parents=True, exist_ok=True)
        for chosen in options.chosen or benchmarks:
            table = pd.DataFrame(benchmarks[chosen](folder, options)).T
            print(f"{chosen}\n\n{markdown(table, 2)}\n", flush=True)
