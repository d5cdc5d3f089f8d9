"""A checkpoint gives a row back only to the work that made it, and exactly as it was."""

import datetime
import enum
import json
import logging
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import hurstbreak as hb
from hurstbreak.analysis import survey_grids, survey_rows, survey_work
from hurstbreak.analysis.survey_checkpoint import MANIFEST, open_checkpoint
from hurstbreak.execution import versions
from hurstbreak.timeline.provenance import with_notes
from tests.surveys import QuickRows

RELEASED = Path(__file__).with_name("checkpoint_1")
MONTHS = pd.date_range("1990", periods=60, freq="MS", unit="us")


@pytest.fixture
def table():
    return pd.DataFrame(np.random.default_rng(0).normal(size=(60, 8)), MONTHS, list("abcdefgh"))


@pytest.fixture
def quick(monkeypatch, caplog):
    caplog.set_level(logging.INFO, "hurstbreak")
    monkeypatch.setattr(survey_work, "row_for", rows := QuickRows())
    return rows


def assert_identical(found, expected):
    pd.testing.assert_frame_equal(found, expected, check_exact=True)


def chunks(folder):
    return sorted((folder / "chunks").iterdir())


def test_real_analyses_come_back_exactly(tmp_path, monkeypatch):
    shifted = hb.simulate.fgn(160, 0.6, rng=1) + 8 * (np.arange(160) >= 80)
    hours = pd.date_range("2021-03-25", periods=160, freq="h", tz="Europe/Paris")
    data = {"hours": pd.Series(shifted, hours), "bare": shifted, "stuck": [1.0] * 99}
    first = hb.survey(data, checkpoint=tmp_path)
    monkeypatch.delattr(survey_rows, "analyze_briefly")
    assert_identical(hb.survey(data, checkpoint=tmp_path), first)
    assert first.H.count() == 2


Stage = enum.Enum("Stage", [f"s{i}" for i in range(60)])
INDEXES = {
    "nanoseconds": pd.date_range("2001", periods=60, freq="7ns"),
    "far dates": pd.DatetimeIndex(np.arange("0850", "0910", dtype="M8[Y]").astype("M8[s]")),
    "a repeated hour": pd.date_range("2021-10-31 01:00Z", periods=60, freq="min").tz_convert(
        "Europe/Paris"
    ),
    "dateutil's zone": MONTHS.tz_localize("dateutil/Asia/Tokyo"),
    "an offset": MONTHS.tz_localize(datetime.timezone(datetime.timedelta(hours=-3.5))),
    "durations": pd.to_timedelta(np.arange(60), "ms"),
    "periods": MONTHS.to_period(),
    "floats": pd.Index(np.arange(60) / 3),
    "text": pd.Index([f"run {i}" for i in range(60)]),
    "pairs": pd.MultiIndex.from_product([["x", "y"], range(30)]),
    "objects": pd.Index(list(Stage)),
}


@pytest.mark.parametrize("index", INDEXES.values(), ids=INDEXES)
def test_labels_of_every_type_come_back_as_they_were(table, tmp_path, quick, index):
    table = table[["a", "b"]].set_axis(index)
    first = hb.survey(table, checkpoint=tmp_path)
    assert_identical(again := hb.survey(table, checkpoint=tmp_path), first)
    assert (repr(again.start["a"]), quick.taken()) == (repr(first.start["a"]), 2)


def test_a_stop_loses_little_and_says_how_to_resume(tmp_path, quick, caplog):
    values = np.random.default_rng(1).normal(size=(400, 20))
    whole = hb.survey(values)
    quick.taken(stop_after=299)
    with pytest.raises(KeyboardInterrupt):
        hb.survey(values, checkpoint=tmp_path)
    assert "run the same survey again to resume" in caplog.text
    quick.taken()
    assert_identical(hb.survey(values, checkpoint=tmp_path), whole)
    left = quick.taken()
    assert 101 <= left <= 101 + 400 / 64
    assert f"holds {400 - left} of the 400 series" in caplog.text


def test_a_grid_resumes_however_it_is_cut_and_reads_no_slab_twice(
    table, tmp_path, quick, monkeypatch
):
    values = table.assign(c=np.nan).to_numpy().reshape(60, 4, 2)
    grid = xr.DataArray(values, {"time": MONTHS}, ["time", "y", "x"])
    whole = hb.survey(grid)
    quick.taken(stop_after=4)
    with pytest.raises(KeyboardInterrupt):
        hb.survey(grid.chunk(x=1, time=7).transpose("x", ...), checkpoint=tmp_path / "turned")
    quick.taken()
    xr.testing.assert_identical(hb.survey(grid.chunk(y=3), checkpoint=tmp_path / "turned"), whole)
    assert quick.taken(stop_after=4) == 3

    with pytest.raises(KeyboardInterrupt):
        hb.survey(grid, checkpoint=tmp_path / "plain")
    reads, compute = [], xr.Variable.compute
    monkeypatch.setattr(survey_grids, "_VALUES_PER_READ", 60)
    monkeypatch.setattr(xr.Variable, "compute", lambda v: reads.append(v.size) or compute(v))
    quick.taken()
    xr.testing.assert_identical(hb.survey(grid, checkpoint=tmp_path / "plain"), whole)
    assert len(reads) == 8 + 1  # but for the one that showed where the saved cells end


def one_bit_more(table):
    table.iloc[30, 2] = np.nextafter(table.iloc[30, 2], np.inf)
    return table


CHANGES = {
    "a value": (one_bit_more, 1),
    "a gap": (lambda t: t.assign(b=t.b.mask(t.index.month == 2)), 1),
    "a name, which can tell a price": (lambda t: t.rename(columns={"a": "close"}), 1),
    "the reader's notes": (lambda t: dict(t.items()) | {"a": with_notes(t.a.copy(), ["x"])}, 1),
    "the dates": (lambda t: t.shift(freq="MS"), 8),
    "the zone": (lambda t: t.tz_localize("UTC"), 8),
    "the name of the index": (lambda t: t.rename_axis("year"), 8),
}


@pytest.mark.parametrize(("change", "changed"), CHANGES.values(), ids=CHANGES)
def test_changed_data_are_done_afresh(table, tmp_path, quick, caplog, change, changed):
    hb.survey(table, checkpoint=tmp_path)
    expected = hb.survey(other := change(table))
    quick.taken()
    assert_identical(hb.survey(other, checkpoint=tmp_path), expected)
    assert quick.taken() == changed
    assert f"Not using {changed} series in {tmp_path}, saved for other data." in caplog.text


def test_series_may_be_added_or_moved(table, tmp_path, quick):
    hb.survey(table[list("abc")], checkpoint=tmp_path)
    found = hb.survey(table[list("hcab")], checkpoint=tmp_path)
    assert quick.taken() == 4
    assert_identical(found, hb.survey(table[list("hcab")]))


@pytest.mark.parametrize(
    "option", [{"kind": "walk"}, {"missing": "close"}, {"season": 12}, {"transform": "abs"}]
)
def test_changed_options_are_done_afresh_and_destroy_nothing(
    table, tmp_path, quick, caplog, option
):
    first = hb.survey(table, checkpoint=tmp_path)
    hb.survey(table, checkpoint=tmp_path, **option)
    assert quick.taken() == 16
    assert f"saved with other options ({next(iter(option))} was " in caplog.text
    assert_identical(hb.survey(table, checkpoint=tmp_path), first)
    assert quick.taken() == 0


def test_the_version_of_the_method_follows_its_code(table, tmp_path, quick, caplog, monkeypatch):
    def version(*edited):
        package = tmp_path / "-".join(["copy", *edited]).replace("/", "_")
        for name in {"joint/fit.py", "nulls/tables/score.npz", "cli/terminal.py", *edited}:
            (package / name).parent.mkdir(parents=True, exist_ok=True)
            (package / name).write_text("new" if name in edited else "old")
        monkeypatch.setattr(versions, "_PACKAGE", package)
        return versions.method_version()

    assert (versions._PACKAGE / "analysis/pipeline.py").exists()
    assert version("cli/terminal.py", "joint/__pycache__/fit.nbi") == (first := version())
    hb.survey(table, checkpoint=tmp_path / "saved")
    edits = ["joint/fit.py", "nulls/tables/score.npz", "yet/to/come.py"]
    assert len({first, *map(version, edits)}) == 4
    hb.survey(table, checkpoint=tmp_path / "saved")
    assert quick.taken() == 16
    assert "saved by another version of the method" in caplog.text


@pytest.mark.parametrize(
    "tear",
    [
        lambda text: text[: len(text) // 2],
        lambda text: b"",
        lambda text: b"\0" * len(text),
        lambda text: text.replace(b'"n": 60', b'"n": 61'),
    ],
    ids=["half", "empty", "zeros", "a digit"],
)
def test_a_torn_file_costs_only_its_own_chunk(table, tmp_path, quick, caplog, tear):
    first = hb.survey(table, checkpoint=tmp_path)
    for file in chunks(tmp_path)[3], tmp_path / MANIFEST:
        file.write_bytes(tear(file.read_bytes()))
    assert_identical(hb.survey(table, checkpoint=tmp_path), first)
    assert quick.taken() == 8 + 1
    assert "1 damaged chunk" in caplog.text


def test_a_full_disk_does_not_stop_the_survey(table, tmp_path, quick, caplog, monkeypatch):
    def disk_full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", disk_full)
    assert_identical(hb.survey(table, checkpoint=tmp_path), hb.survey(table))
    assert caplog.text.count("No space left") == 1


def test_a_fault_is_tried_again(table, tmp_path, monkeypatch):
    monkeypatch.setattr(survey_rows, "analyze_briefly", lambda *_, **__: 1 / 0)
    assert "ZeroDivisionError" in hb.survey(table, checkpoint=tmp_path).error["a"]
    assert not chunks(tmp_path)


def test_ctrl_c_in_compiled_code_is_no_fault_of_the_series(table, monkeypatch):
    def as_numba_does(*_, **__):
        raise SystemError("returned a result with an exception set") from KeyboardInterrupt()

    monkeypatch.setattr(survey_rows, "analyze_briefly", as_numba_does)
    with pytest.raises(KeyboardInterrupt):
        hb.survey(table)


def test_a_folder_that_is_not_free_is_refused_and_left_alone(table, tmp_path, quick):
    def refusal(path):
        with pytest.raises(hb.InputError) as refused:
            hb.survey(table, checkpoint=path)
        return str(refused.value)

    (mine := tmp_path / "notes.txt").write_text("mine")
    assert "other files" in refusal(tmp_path)
    assert "Choose another folder" in refusal(mine)
    assert all("path of a folder" in refusal(path) for path in (True, ""))
    with open_checkpoint(tmp_path / "held", survey_rows.Settings("auto", "auto", "auto", None)):
        assert "Another run" in refusal(tmp_path / "held")
    assert (list(tmp_path.iterdir()), quick.taken()) == ([mine], 0)
    hb.survey(table, checkpoint=(newer := tmp_path / "newer"))
    (newer / MANIFEST).write_text('{"format": 2}')
    assert "Upgrade hurstbreak" in refusal(newer)
    assert len(chunks(newer)) == 8


def released_series():
    """Those of the folder `checkpoint_1`, whose rows are made up."""
    values = np.where(np.arange(60) == 7, np.nan, np.arange(60) % 7 / 4)
    kinds = ["far dates", "a repeated hour", "durations", "floats", "text", "pairs"]
    named = {kind: pd.Series(values, INDEXES[kind], name=kind) for kind in kinds}
    named["a repeated hour"].index = named["a repeated hour"].index.as_unit("s")
    named["durations"].index = named["durations"].index.as_unit("ms")
    return named | {"list": values.tolist()}


def test_a_folder_of_format_1_still_opens(tmp_path, quick, monkeypatch, caplog):
    folder, data = shutil.copytree(RELEASED, tmp_path / "saved"), released_series()
    expected = hb.survey(data)
    [method] = {json.loads(file.read_text())["method"] for file in chunks(folder)}
    with monkeypatch.context() as patch:
        patch.setattr(versions, "method_version", lambda: method)
        quick.taken()
        assert_identical(hb.survey(data, checkpoint=folder), expected)
        assert quick.taken() == 0
    assert_identical(hb.survey(data, checkpoint=folder), expected)
    assert f"Not using 7 series in {folder}, saved by another version" in caplog.text
