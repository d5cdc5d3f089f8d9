import io
import json
from pathlib import Path

import pandas as pd
import pytest

import hurstbreak as hb
from tests.cli.test_cli import cli  # noqa: F401

# ruff: noqa: F811


def test_two_columns_or_two_files(cli, x):
    expected = hb.correlation_test(x, x[::-1] ** 3)
    found = json.loads(cli("correlate data.csv --column flow --column rain --json").out)
    assert (found["r"], found["pvalue"]) == pytest.approx((expected.r, expected.pvalue))
    assert found["input"]["y"] == {"name": "rain", "source": "data.csv"}
    table = pd.read_csv("data.csv", index_col="year")
    table.rain[:250].rename("flow").to_csv("other.csv")
    row = pd.read_csv(io.StringIO(cli("correlate data.csv other.csv --column flow --csv").out))
    assert (row.n[0], row.y_source[0]) == (250, "other.csv")
    assert row.interval_low[0] < row.r[0] < row.interval_high[0]
    done = cli("correlate data.csv other.csv --column flow --plot link.png")
    assert all(words in done.out for words in ("effective n", "long-run", "By scale"))
    assert Path("link.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("data.csv", "Give two series"),
        ("--example nile", "Give two series"),
        ("data.csv --column flow --column snow", "snow"),
        ("data.csv --column flow --column stuck", "constant"),
        ("data.csv --column flow --column rain --to 1720", "too short"),
    ],
)
def test_a_refusal_names_its_cause(cli, line, cause):
    done = cli(f"correlate {line}")
    assert (done.status, done.out) == (2, "")
    assert cause in done.errors[0]
