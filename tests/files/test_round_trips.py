"""The same data, saved in any usual way, read back the same."""

import contextlib
import gzip

import numpy as np
import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

import hurstbreak as hb

DATES = [
    "%Y-%m-%d",
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%d.%m.%Y",
    "%Y%m%d",
    "%d %b %Y",
    "%B %d, %Y",
    "%Y/%m/%d",
    "%Y-%m-%dT%H:%M:%SZ",
    "%d-%b-%y",
]
THOUSANDS = {".": ["", ",", " ", "'"], ",": ["", ".", "\xa0"]}


@st.composite
def saved_series(draw):
    def one(*choices):
        return draw(st.sampled_from(choices))

    n, rng = draw(st.integers(40, 70)), np.random.default_rng(draw(st.integers(0, 1000)))
    values = (rng.standard_normal(n) * one(1, 30, 5000) + one(0, 20_000)).round(2)
    values[draw(st.lists(st.integers(1, n - 2), max_size=3))] = np.nan
    series = pd.Series(
        values, pd.date_range(one("1999-12-05", "2020-02-01"), periods=n), name="Débit"
    )
    separator, decimal, spelling = one(",", ";", "\t", "|"), one(".", ","), one(*DATES)
    marks = str.maketrans({".": decimal, ",": one(*THOUSANDS[decimal])})
    missing, quote_all = one("", "NA", ".", "#N/A", "null", "-"), draw(st.booleans())

    def row(*cells):
        return separator.join(f'"{c}"' if quote_all or separator in c else c for c in cells)

    body = [
        row(
            date.strftime(spelling),
            missing if np.isnan(value) else f"{value:,.2f}".translate(marks),
        )
        for date, value in series.items()
    ]
    above = one([], ["# exported 2020-01-01"], ["Daily flow at the weir", ""])
    units = one([], [row("", "m3/s")])
    below = one([], [""], ["", "Source: the river authority"])
    lines = [*above, row("Date", series.name), *units, *body[:: one(1, -1)], *below]
    data = (
        one("\n", "\r\n", "\r")
        .join(lines)
        .encode(one("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"))
    )
    return series, gzip.compress(data) if draw(st.booleans()) else data


@settings(max_examples=300)
@given(saved_series())
def test_a_saved_series_reads_back(tmp_path, saved):
    expected, data = saved
    (path := tmp_path / "data").write_bytes(data)
    series = hb.read_series(path)
    assert (series.name, series.index.tolist()) == (expected.name, expected.index.tolist())
    np.testing.assert_allclose(series, expected, 1e-14)


PIECES = [
    "1",
    "2.5",
    "-",
    ",",
    ";",
    " ",
    "\n",
    "\n",
    '"',
    "a",
    "2001",
    "-01",
    "/",
    ":",
    "#",
    "e9",
    "\t",
    "year",
    "inf",
]


@settings(max_examples=300)
@given(st.lists(st.sampled_from(PIECES), max_size=40))
def test_any_text_gives_numbers_or_a_clear_refusal(tmp_path, pieces):
    (path := tmp_path / "data").write_text("".join(pieces))
    with contextlib.suppress(hb.InputError):
        assert hb.read_series(path).dtype == float
