"""Clocks, counters and codes are told from measurements; so are the parts of a time."""

import numpy as np
import pandas as pd
import pytest

import hurstbreak as hb

RNG = np.random.default_rng(0)
V = (20 + 3 * hb.simulate.fgn(3600, 0.7, rng=0)).round(2)
DAYS = pd.date_range("2015-03-01", periods=300)
MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split()  # noqa: SIM905


def lines(*rows):
    return "\n".join(rows) + "\n"


@pytest.mark.parametrize(
    "values",
    [
        np.cumsum(RNG.poisson(3, 300)),
        np.round(0.2 * (np.cumsum(RNG.random(300) < 0.3) % 17), 1),
        np.round(10 + 8 * np.sin(np.arange(300) / 20) + 0.3 * RNG.standard_normal(300)),
        np.round(np.round(RNG.normal(50, 2, 300)) * 50 / 9),
        RNG.poisson(0.4, 300) * RNG.poisson(9, 300),
        100 + 25 * np.cumsum(RNG.choice([-1, 0, 1], 300, p=[0.04, 0.9, 0.06])) + 200,
        np.round(355 * np.sin(np.arange(300) / 4).clip(0)),
        np.round(315 + np.arange(300) / 10 + 0.1 * RNG.standard_normal(300), 2),
    ],
    ids=["total", "rain gauge", "rounded", "converted", "sparse", "policy rate", "sun", "trend"],
)
def test_a_measurement_that_looks_like_one_is_taken_unasked(read, values):
    rows = (f"{t:%Y-%m-%d},{a},{b}" for t, a, b in zip(DAYS, values, V, strict=False))
    series = read(lines("date,a,b", *rows))
    np.testing.assert_array_equal(series, values)


def test_an_age_beside_a_depth_is_no_series(read):
    rows = [f"{i}.5;{age:.1f};{V[i]}" for i, age in enumerate(np.cumsum(V[:99] ** 2))]
    assert read(lines("depth;gas age;d18O", *rows)).name == "d18O"
    with pytest.raises(hb.InputError, match=r'another axis of time.*column="d18O"'):
        read(lines("Tiefe;Alter;d18O", *rows))


def test_a_value_that_recurs_far_from_the_rest_is_noticed(read):
    values = np.where(np.arange(99) % 20 == 7, 0, V[:99] + 990).round(2)
    series = read(lines("p", *map(str, values)))
    assert series.tolist() == values.tolist()
    assert "5 cells of exactly 0" in series.attrs["notes"][0]
    assert read(lines("p", *map(str, values)), na=[0]).isna().sum() == 5
    coded = np.r_[V[:50], [997, 998, 999] * 3, V[:50]]
    assert read(lines("p", *map(str, coded))).isna().sum() == 9


@pytest.mark.parametrize(
    ("header", "spell", "step"),
    [
        ("date,x", lambda t: f"{t:%y%m%d}", "D"),
        ("Datum,x", lambda t: f"{t:%d%m%Y}", "D"),
        ("Year,DOY,UT,x", lambda t: f"{t:%Y,%j},{3600 * t.hour}", "h"),
        ("date,k,x", lambda t: f"{t:%Y-%m-%d},{t.hour + t.minute / 60}", "30min"),
        ("year,period,x", lambda t: f"{t.year},{t.quarter}", "QS"),
        (
            "year,half,x",
            lambda t: f"{t.year},{2 * t.month - (t.day == 1)}",
            pd.offsets.SemiMonthBegin(day_of_month=16),
        ),
    ],
)
def test_times_written_as_counts(read, header, spell, step):
    times = pd.date_range("2015", periods=99, freq=step)
    series = read(lines(header, *(f"{spell(t)},{v}" for t, v in zip(times, V, strict=False))))
    assert (series.index.tolist(), series.tolist()) == (times.tolist(), V[:99].tolist())


def test_a_clock_without_a_name_beside_decimal_commas(read):
    rows = (f"2018;291;{100 * (i // 60) + i % 60};{V[i]}".replace(".", ",") for i in range(150))
    series = read(lines("Year;DOY;MST;x", *rows))
    assert series.index.equals(pd.date_range("2018-10-18", periods=150, freq="min"))


def test_a_typical_year_of_hours_without_names_keeps_its_order(read):
    times, years = pd.date_range("2001", periods=3600, freq="h"), [1986, 1977, 1985, 1999, 1980]
    rows = (f"{years[t.month - 1]},{t.month},{t.day},{t.hour + 1},0" for t in times)
    series = read(lines(*map("{},{}".format, rows, V)))
    assert series.tolist() == V.tolist()
    assert series.index.equals(times + pd.Timedelta("1h"))


def across(values, lead, cell="{}"):
    return [",".join([lead(i), *map(cell.format, row)]) for i, row in enumerate(values)]


def test_times_of_day_across(read):
    ends = pd.date_range("2015-03-01 00:30", periods=480, freq="30min")
    header = ",".join(["date", *(f"{t.hour}:{t:%M}" for t in ends[:48])])
    rows = across(V[:480].reshape(10, 48), lambda i: f"{DAYS[i]:%Y-%m-%d}")
    series = read(lines(header, *rows))
    assert (series.index.tolist(), series.tolist()) == (ends.tolist(), V[:480].tolist())
    with pytest.raises(hb.InputError, match="time running across them"):
        read(lines(",".join(["date", *(f"hh_{i}" for i in range(48))]), *rows))


def test_months_across_twice_are_two_tables(read):
    values = V[:240].reshape(10, 24)
    text = lines(",".join(["Year", *MONTHS * 2]), *across(values, lambda i: str(2001 + i)))
    first, second = read(text), read(text, where={"table": 2})
    assert 'where={"table": 2}' in first.attrs["notes"][0]
    assert first.tolist() == values[:, :12].ravel().tolist()
    assert second.tolist() == values[:, 12:].ravel().tolist()


def test_a_packed_key_before_twelve_months_with_flags(read):
    values = (100 * V[:120]).round().astype(int).reshape(10, 12)
    rows = across(values, lambda i: f"ACW00011604{1961 + i}TAVG", "{:5d}  k")
    series = read(lines(*rows).replace(",", ""))
    assert (series.index[0], series.tolist()) == (pd.Timestamp("1961"), values.ravel().tolist())
