"""Whatever ends `hurstbreak survey`, its work is not lost."""

import io
import os
import re
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from hurstbreak.cli import survey_command, survey_outputs
from hurstbreak.execution.progress import progress_bar
from tests.processes import PATIENCE, started

pytestmark = [
    pytest.mark.timeout(2 * PATIENCE),
    pytest.mark.filterwarnings("ignore:numpy.ndarray size changed"),
]
MONTHS = pd.date_range("1990", periods=40, freq="MS", name="time")
VALUES = np.random.default_rng(0).normal(size=(40, 5, 8)).round(3)
GRID = xr.DataArray(VALUES, {"time": MONTHS}, ["time", "y", "x"], "rain")
HALTING = """
import time
from hurstbreak.analysis import survey_work
from hurstbreak.cli import main
from tests.surveys import QuickRows
survey_work.row_for = QuickRows(30, lambda: (print("halted", flush=True), time.sleep(600)))
main()
"""


@pytest.fixture(autouse=True)
def grid(quick):
    GRID.to_netcdf("grid.nc")


def files():
    return sorted(path.name for path in Path().iterdir())


def test_a_killed_survey_resumes_and_a_second_run_is_refused_till_then(survey, quick):
    paths = os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
    command = [sys.executable, "-c", HALTING, "survey", "grid.nc", "--out", "o.csv"]
    with started(*command, env=paths, stdout=subprocess.PIPE) as run:
        assert run.stdout.readline() == "halted\n"
        assert "Another run is writing" in survey("grid.nc --out o.csv", status=2).err
        run.kill()
    assert "holds 30 of the 40 series" in survey("grid.nc --out o.csv").err
    assert (quick.taken(), files()) == (10, ["grid.nc", "o.csv"])
    survey("grid.nc --out whole.csv --no-checkpoint")
    assert Path("o.csv").read_bytes() == Path("whole.csv").read_bytes()


@pytest.mark.parametrize(
    ("options", "advice", "left"),
    [
        ("--out o.nc", "o.nc.checkpoint holds 7 finished series; run the same survey again", 33),
        ("--checkpoint saved", "saved holds 7 finished series", 33),
        ("--out o.nc --no-checkpoint", "Nothing was saved", 40),
        ("", "With --out or --checkpoint", 40),
    ],
)
def test_ctrl_c_says_how_to_resume(survey, quick, options, advice, left):
    quick.taken(stop_after=7)
    said = survey(f"grid.nc {options}", status=128 + signal.SIGINT).err
    assert (advice in said, len(said.strip().splitlines())) == (True, 1)
    quick.taken()
    survey(f"grid.nc {options}")
    assert quick.taken() == left
    assert [name for name in files() if not name.endswith(".nc")] == ["saved"] * (
        "saved" in options
    )


def fail(*_):
    raise RuntimeError("NetCDF: HDF error")


@pytest.fixture
def failing_at_the_end(monkeypatch, quick):
    """The trial of the format succeeds, and the disk is full by the end."""

    def save(*arguments):
        with monkeypatch.context() as patch:
            patch.setattr(survey_outputs, "_netcdf", fail)
            real(*arguments)

    real = survey_outputs.save
    monkeypatch.setattr(survey_outputs, "save", save)
    monkeypatch.setattr(tempfile, "tempdir", str(Path.cwd()))


@pytest.mark.usefixtures("failing_at_the_end")
@pytest.mark.parametrize("option", ["", "--no-checkpoint"])
def test_a_failed_last_write_keeps_the_results(survey, quick, option):
    said = survey(f"grid.nc --out o.nc {option}", status=2).err
    kept = pd.read_csv(re.search(r"HDF error.* kept in (\S+\.csv)\.", said)[1])
    assert kept.H.tolist() == pytest.approx(VALUES.sum(axis=0).ravel())
    if not option:
        quick.taken()
        survey("grid.nc --out o.csv --checkpoint o.nc.checkpoint")
        assert (quick.taken(), pd.read_csv("o.csv").equals(kept)) == (0, True)


@pytest.mark.usefixtures("failing_at_the_end")
def test_results_that_no_disk_will_take_are_printed(survey, monkeypatch):
    def disk_full(_descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", disk_full)
    printed = survey("grid.nc --out o.nc --no-checkpoint", status=2)
    assert (len(pd.read_csv(io.StringIO(printed.out))), files()) == (40, ["grid.nc"])


def test_a_failed_picture_keeps_the_results_too(survey, quick, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(survey_command, "_save_views", fail)
        assert "kept in o.csv" in survey("grid.nc --out o.csv --plot p.png", status=70).err
    survey("grid.nc --out o.csv")
    assert (quick.taken(), files()) == (40, ["grid.nc", "o.csv"])


def test_a_file_that_was_lost_is_all_that_a_rerun_analyses(survey, quick):
    GRID[:, 0, 0].to_pandas().to_csv("a.csv")
    assert "is kept" in survey("a.csv b.csv --out o.csv", status=1).err
    GRID[:, 0, 1].to_pandas().to_csv("b.csv")
    survey("a.csv b.csv --out o.csv")
    assert (quick.taken(), files()) == (2, ["a.csv", "b.csv", "grid.nc", "o.csv"])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--out nowhere/o.csv", "folder that exists"),
        ("--out link.csv", "cannot be written"),
        (f"--report {'o' * 300}.html", "cannot be written"),
        ("--out o.nc", "Choose another format"),
        ("--out o.csv --checkpoint .", "its own folder"),
        ("--checkpoint .", "other files"),
        ("--checkpoint c --no-checkpoint", "not both"),
    ],
    ids=lambda words: words[:20],
)
def test_an_output_is_checked_before_the_work(survey, quick, monkeypatch, options, message):
    Path("link.csv").symlink_to("nowhere/o.csv")
    monkeypatch.setattr(survey_outputs, "_netcdf", fail)
    assert message in survey(f"grid.nc {options}", status=2).err
    assert (quick.taken(), files()) == (0, ["grid.nc", "link.csv"])


@pytest.mark.parametrize(
    ("keys", "names"),
    [
        (["State/Province", "State_Province"], ["State_Province_", "State_Province"]),
        (["(site)", "é" * 200], ["_site)", "é" * 100]),
        (["kind", "kind_"], ["kind_", "kind__"]),
        (["series", "a b"], ["series", "a b"]),
    ],
    ids=lambda keys: keys[0],
)
def test_keys_that_netcdf_cannot_hold_are_made_safe(survey, keys, names):
    rain = GRID[:, 0, 0].to_pandas().to_frame()
    parts = [rain.assign(**dict.fromkeys(keys, level)) for level in ("N/W", "S")]
    pd.concat(parts).to_csv("long.csv")
    survey(["long.csv", "--by", keys[0], "--by", keys[1], "--out", "o.nc"])
    saved = xr.load_dataset("o.nc")
    for key, name in zip(keys, names, strict=True):
        assert saved[name].values.tolist() == ["N/W", "S"]
        assert saved[name].attrs.get("original_name", name).rstrip("_") == key.rstrip("_")


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such a name")
@pytest.mark.parametrize("out", ["o.nc", "o.parquet", "o.csv"])
def test_a_file_name_that_is_not_utf_8_is_written_all_the_same(survey, out):
    for name in (names := [os.fsdecode(b"K\xf6ln.csv"), "Bonn.csv"]):
        GRID[:, 0, 0].to_pandas().to_csv(name)
    survey([*names, "--out", out])
    read = {"o.nc": xr.load_dataset, "o.parquet": pd.read_parquet, "o.csv": pd.read_csv}[out]
    assert list(np.asarray(read(out)["source"])) == ["K\\xf6ln.csv", "Bonn.csv"]


def test_a_grids_own_names_never_stand_in_the_way(survey):
    places = {"n": ("n", range(5), {"NAME": "row"}), "kind": ("x", list("abcdefgh"))}
    GRID.rename(y="n").assign_coords(places).to_netcdf("old.nc", engine="scipy")
    survey("old.nc --out o.nc")
    saved = xr.load_dataset("o.nc")
    assert (saved.H.dims, saved.n_.attrs) == (("n_", "x"), {"NAME_": "row"})


def test_the_table_shows_why_a_series_failed(survey):
    GRID.where(GRID.x != 1)[:, :1].to_netcdf("holed.nc")
    failed = [line for line in survey("holed.nc").out.splitlines() if line.startswith("0  1")]
    assert failed[0].endswith("The series has no values.")


def test_the_time_left_follows_the_pace_of_this_run_alone(monkeypatch):
    clock, screen = [0.0], io.StringIO()
    screen.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr("rich.console.monotonic", lambda: clock[0])
    monkeypatch.setenv("TERM", "xterm")
    with progress_bar("Surveying", 1000, done=900) as advance:
        for _ in range(10):
            clock[0] += 40
            advance(1)
    assert re.search(r"910/1000\S* \S*1:00:00\S* left", screen.getvalue())
