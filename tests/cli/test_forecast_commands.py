import io
import json
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hurstbreak as hb
from hurstbreak.cli import main


@pytest.fixture
def run(monkeypatch, capsys, tmp_path):
    """In a folder with river.csv, whose rain runs on for 6 months after its flow."""
    monkeypatch.chdir(tmp_path)
    months = pd.date_range("2000", periods=246, freq="MS", name="date")
    rain, noise = hb.simulate.fgn(246, 0.7, size=2, rng=0)
    flow = np.exp(np.sin(months.month * np.pi / 6) + (rain + noise) / 3).where(months.year < 2020)
    pd.DataFrame({"flow": flow, "rain": rain}, months).to_csv("river.csv")

    def call(line, status=0):
        monkeypatch.setattr(sys, "argv", ["hurstbreak", *line.split()])
        with pytest.raises(SystemExit) as stopped:
            main()
        printed = capsys.readouterr()
        assert stopped.value.code == status, printed.err
        return printed.err if status else printed.out

    return call


def test_every_form_of_a_forecast_is_the_librarys(run):
    expected = hb.forecast(hb.read_series("river.csv", "flow"), 3).to_frame(0.8)
    command = "forecast river.csv --column flow --steps 3 --level 0.8"
    table = pd.read_csv(io.StringIO(run(f"{command} --csv")))
    assert table.time.tolist() == ["2020-01-01", "2020-02-01", "2020-03-01"]
    np.testing.assert_allclose(table[expected.columns], expected)
    found = json.loads(run(f"{command} --json"))
    np.testing.assert_allclose(pd.DataFrame({name: found[name] for name in expected}), expected)
    assert f"{expected.high.iloc[-1]:.3f}" in run(f"{command} --plot fan.svg")
    assert "80% interval" in Path("fan.svg").read_text("utf-8")


def test_regressors_run_on_in_the_file(run):
    command = "forecast river.csv --column flow --json --steps"
    plain, informed = (json.loads(run(f"{command} 6 {more}")) for more in ("", "--exog rain"))
    spread = [np.log(np.divide(each["high"], each["low"])).mean() for each in (plain, informed)]
    assert spread[1] < 0.85 * spread[0]
    assert "7 times after 2019-12-01" in run(f"{command} 7 --exog rain", 2)


def test_synthetic_records_are_the_librarys_on_the_files_calendar(run):
    run("synthesize river.csv --column flow --n 300 --size 2 --seed 4 --out like.csv")
    table = pd.read_csv("like.csv", index_col="time")
    fit = hb.estimate(hb.read_series("river.csv", "flow"), missing="auto")
    np.testing.assert_allclose(table.T, fit.simulate(300, 2, rng=4))
    assert table.index[[0, -1]].tolist() == ["2000-01-01", "2024-12-01"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("forecast --example nile --steps 0", "--steps 0 cannot be used"),
        ("forecast --example nile --steps 1000000000", "too much memory"),
        ("forecast --example nile --steps 3 --transform abs", "--transform abs"),
        ("synthesize river.csv --all-columns", "one series"),
        ("synthesize river.csv --out river.csv", "never overwritten"),
        ("synthesize nowhere.csv", "nowhere.csv"),
    ],
)
def test_bad_requests_are_refused(run, line, cause):
    assert cause in run(line, 2)
