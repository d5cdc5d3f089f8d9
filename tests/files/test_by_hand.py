"""time=, header= and skip_rows=, and the account of a reading."""

import json
import shlex
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from typer.testing import CliRunner

import hurstbreak as hb
from hurstbreak.cli import app
from hurstbreak.cli.wording import for_command

LAYOUTS = Path(__file__).with_name("layouts")
V = np.random.default_rng(0).uniform(5, 30, 60).round(2)
DAYS = pd.date_range("2015-03-01", periods=60)
HOURS = pd.date_range("2015-03-01", periods=60, freq="h")


def table(header, template, times=DAYS):
    cells = enumerate(zip(times, V, strict=True))
    rows = [template.format(i=i, t=t, v=v, mjd=57082 + i) for i, (t, v) in cells]
    return "\n".join([header, *rows]) + "\n"


@pytest.mark.parametrize(
    ("header", "template", "time", "times"),
    [
        ("made,seen,x", "2020-01-{t:%d},{t:%Y-%m-%d},{v}", "seen", DAYS),
        ("a,x", "{t:%d%m%y},{v}", {"a": "%d%m%y"}, DAYS),
        ("a,x", "run_{t:%Y_%j},{v}", {1: "run_%Y_%j"}, DAYS),
        ("a,x", "{mjd},{v}", {"a": "days since 1858-11-17"}, DAYS),
        ("x,c,b,a", "{v},{t:%d,%m,%y}", ["a", "b", "c"], DAYS),
        ("x,b,a", "{v},{t:%H%M,%d.%m.%Y}", [3, 2], HOURS),
        ("a,b,c,x", "{t:%Y,%j,%H},{v}", {"a": "year", "b": "yearday", "c": "hour"}, HOURS),
        ("a,x", "{t:%H:%M},{v}", "a", HOURS),
        ("date,x", "{t:%Y-%m-%d},{v}", False, DAYS),
    ],
)
def test_time_says_which_columns_tell_it_and_how(read, header, template, time, times):
    series = read(table(header, template, times), time=time)
    wanted = range(60) if time is False else range(0, 216_000, 3600) if time == "a" else times
    assert series.index.tolist() == list(wanted)
    np.testing.assert_array_equal(series, V)


def test_time_keeps_a_table_from_being_turned(saved):
    rows = [f"{i}," + ",".join(map(str, V[i : i + 8])) for i in range(30)]
    path = saved("\n".join(["k," + ",".join(map(str, range(2001, 2009))), *rows]))
    assert hb.read_table(path).shape == (8, 30)
    assert hb.read_table(path, time="k").shape == (30, 8)


@pytest.mark.parametrize(
    ("options", "name"),
    [
        ({"header": 2, "skip_rows": [4]}, "300"),
        ({"header": 1, "skip_rows": range(1, 2)}, "300"),
        ({"skip_rows": 4, "header": ["day", "flow"]}, "flow"),
        ({"skip_rows": 4, "header": False}, "column 2"),
        ({"skip_rows": 2, "header": True}, "mm"),
    ],
)
def test_header_counts_the_lines_that_skip_rows_leaves(read, options, name):
    text = table("date,title\nday,300\nUTC,mm\n1,0.1", "{t:%Y-%m-%d},{v}")
    series = read(text, **options)
    assert (series.name, series.tolist(), series.index[0]) == (name, V.tolist(), DAYS[0])


def test_in_a_workbook_lines_have_the_numbers_of_the_sheet(tmp_path):
    book = openpyxl.Workbook()
    for row, cells in enumerate([("k", 7), *zip(DAYS, V, strict=True)], 4):
        for column, cell in enumerate(cells, 2):
            book.active.cell(row, column, cell)
    book.save(path := tmp_path / "book.xlsx")
    series = hb.read_series(path, header=4)
    assert (series.name, series.tolist()) == ("7", V.tolist())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"header": 0}, "counted from 1"),
        ({"header": 99}, "has 61 lines"),
        ({"header": ["a", "b", "c", "d"]}, "each of the table's 3 columns"),
        ({"skip_rows": -1}, "number of lines"),
        ({"skip_rows": 61}, "leave none"),
        ({"time": 0}, "count them from 1"),
        ({"time": "when"}, "no column 'when'"),
        ({"time": "b"}, "'ab0', which cannot be read"),
        ({"time": {"a": "fortnight"}}, "no meaning"),
        ({"time": {"a": "%Q%Y"}}, "not a format"),
        ({"time": {"a": "month"}}, "make no date"),
        ({"time": {"a": "days since then"}}, "'then' is not a date"),
        ({"time": {"a": "year", "x": "year"}}, "Two columns"),
    ],
)
def test_what_cannot_be_done_is_named(read, options, message):
    with pytest.raises(hb.InputError, match=message):
        read(table("a,b,x", "{i},ab{i},{v}"), **options)


def test_a_format_without_lines_refuses_to_count_them(read):
    with pytest.raises(hb.InputError, match="no lines to count"):
        read(json.dumps(V.tolist()), skip_rows=1)


def test_the_command_line_has_the_same_options(saved):
    path = saved(table("1,2,3\nyr,n,x\n0,0,0", "{t:%y,%j},{v}"))
    remedy = for_command('time={"yr": "year", "n": "yearday"} header=2', ["columns"])
    typed = ["columns", str(path), "--json", "--skip-rows", "3-3", *shlex.split(remedy)]
    found = json.loads(CliRunner().invoke(app, typed).stdout)
    assert found["account"] == {"time": ["yr", "n"], "values": ["x"], "taken": 60, "left_out": {}}
    assert for_command("Give time=False.", ["columns"]) == "Give --time none."


def test_the_account_has_every_number_of_the_file(read):
    rows = [f"{t:%Y-%m-%d},{k},{v},{v + 1:.2f}" for k in "AB" for t, v in zip(DAYS, V, strict=True)]
    rows[5], rows[60:60] = "2015-03-06,A,-999,3", [rows[59], "1970-01-01,A,7,8"]
    series = read("\n".join(["44.1,7.2", "date,site,x,y", *rows]), where={"site": "A"})
    assert series.attrs["account"] == {
        "time": ["date"],
        "values": ["x"],
        "taken": 59,
        "left_out": {
            "above or below the table": 2,
            "in rows that were not asked for": 120,
            "in totals, copies and rows without a time": 2,
            "in other columns": 61,
            "as codes for a missing value": 1,
            "at stray times": 1,
        },
    }
    assert series.index.equals(DAYS)
    assert "Set aside 1 value at 1970-01-01" in " ".join(series.attrs["notes"])


def test_the_account_of_a_turned_table_names_the_times_across():
    account = hb.read_table(LAYOUTS / "eurostat_week_99.tsv").attrs["account"]
    assert (account["time"], account["taken"]) == (["2016W52 to 2014W01"], 2 * 157)


def test_when_most_columns_would_be_left_out_it_asks(read):
    labels = [*map(str, range(2001, 2009)), *(f"wave {i}" for i in range(20))]
    text = "\n".join([",".join(["land", *labels]), ",".join(["Chad", *map(str, V[:28])])])
    with pytest.raises(hb.InputError, match=r'20 others would be left out.*column="Chad"'):
        read(text)
    left_out = read(text, column="Chad").attrs["account"]["left_out"]
    assert left_out == {"beside the columns that run across time": 20}


def test_when_most_rows_would_be_left_out_it_asks(read):
    below = "".join(f"x{i},{i},{i}\n" for i in range(12_000))
    text = "a,b,c\n" + "".join(f"{i},{V[i % 60]},1\n" for i in range(3200)) + below
    with pytest.raises(hb.InputError, match=r"12,000 other rows.*skip_rows=0"):
        read(text)
    assert len(read(text, skip_rows=0)) == 3200
