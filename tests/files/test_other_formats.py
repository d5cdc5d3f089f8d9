"""MATLAB files are read; other binary formats are named."""

import io
import pickle
import sqlite3
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat, wavfile

import hurstbreak as hb
from hurstbreak.files import limits

LAYOUTS = Path(__file__).with_name("layouts")
V, W = np.random.default_rng(0).uniform(5, 30, (2, 50))


def bytes_of(write, *arguments, **options):
    write(file := io.BytesIO(), *arguments, **options)
    return file.getvalue()


@pytest.mark.parametrize("options", [{}, {"do_compression": True}, {"format": "4"}])
@pytest.mark.parametrize("shape", [(1, 50), (50, 1)])
def test_a_matlab_vector(read, options, shape):
    series = read(bytes_of(savemat, {"fs": 250.0, "flow": V.reshape(shape)}, **options))
    assert (series.name, series.tolist()) == ("flow", V.tolist())


def test_matlab_structs_matrices_and_dates(read, saved):
    gauge = {"datenum": 730486.0 + np.arange(50), "flow": V, "name": "Aa"}
    data = bytes_of(savemat, {"gauge": gauge, "short": np.array([W[:30], V[:30]])})
    series = read(data, time={"gauge.datenum": "days since 2000-01-01"}, column="gauge.flow")
    assert series.tolist() == V.tolist()
    assert 'sheet="short"' in series.attrs["notes"][0]
    assert hb.read_table(saved(data), sheet="short").shape == (30, 2)
    dated = read(bytes_of(savemat, {"date": gauge["datenum"], "flow": V}))
    assert dated.index.equals(pd.date_range("2000", periods=50))
    with pytest.raises(hb.InputError, match="no variable 'x'"):
        read(data, sheet="x")


def test_a_matlab_file_that_is_damaged_empty_or_too_large(read, monkeypatch):
    with pytest.raises(hb.InputError, match="damaged"):
        read(bytes_of(savemat, {"flow": V})[:-40])
    with pytest.raises(hb.InputError, match="no vector or matrix"):
        read(bytes_of(savemat, {"name": "Aa"}))
    monkeypatch.setattr(limits, "MOST_BYTES", 10_000)
    with pytest.raises(hb.InputError, match="larger than the limit"):
        read(bytes_of(savemat, {"s": {"x": np.zeros(10_000)}}, do_compression=True))


def database():
    connection = sqlite3.connect(":memory:")
    connection.execute("create table t (x)")
    data = connection.serialize()
    connection.close()
    return data


@pytest.mark.parametrize(
    ("make", "words"),
    [
        ((LAYOUTS / "r_frame.rds").read_bytes, "an R object.*readRDS"),
        ((LAYOUTS / "one_channel.edf").read_bytes, "EDF.*mne"),
        (lambda: bytes_of(pd.DataFrame({"x": V}).to_stata), "Stata.*read_stata"),
        (lambda: bytes_of(pd.DataFrame({"x": V}).to_stata, version=118), "Stata"),
        (lambda: bytes_of(wavfile.write, 100, V), "WAV"),
        (lambda: pickle.dumps(V), "pickle"),
        (database, "SQLite.*sqlite3"),
        (lambda: b"MATLAB 7.3 MAT-file".ljust(512) + b"\x89HDF\r\n\x1a\n", "7.3.*-v7"),
    ],
)
def test_a_format_that_is_not_read_is_named_with_the_way_to_convert_it(read, make, words):
    with pytest.raises(hb.InputError, match=words):
        read(make())
