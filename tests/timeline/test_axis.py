"""Every kind of time index gives the same axis, and so the same analysis."""

import cftime
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import hurstbreak as hb
from hurstbreak.timeline.axis import on_regular_axis


def regular(index, values=None):
    values = np.arange(len(index), dtype=float) if values is None else values
    return on_regular_axis(pd.Series(values, index), [])


def kept_rows(n, share, seed=0):
    keep = np.random.default_rng(seed).random(n) >= share
    keep[[0, -1]] = True
    return keep


KINDS = {
    "date objects": lambda d: pd.Index(d.date),
    "datetime objects": lambda d: pd.Index(d.to_pydatetime(), dtype=object),
    "Arrow dates": lambda d: pd.Index(d.date, dtype=pd.ArrowDtype(pa.date32())),
    "Arrow stamps": lambda d: pd.Index(d, dtype=pd.ArrowDtype(pa.timestamp("us"))),
    "ISO text": lambda d: d.strftime("%Y-%m-%d"),
    "ISO months": lambda d: d.strftime("%Y-%m"),
    "month names": lambda d: d.strftime("%b %Y"),
    "categories": lambda d: pd.CategoricalIndex(d.strftime("%Y-%m-%d")),
    "periods": lambda d: d.to_period("M"),
    "decimal years": lambda d: pd.Index(np.round(d.year + (d.month - 0.5) / 12, 3)),
    "yyyymm": lambda d: pd.Index(100 * d.year + d.month),
    "year and month": lambda d: pd.MultiIndex.from_arrays([d.year, d.month]),
    "noleap": lambda d: pd.Index([cftime.DatetimeNoLeap(t.year, t.month, 1) for t in d]),
    "360 days": lambda d: pd.Index([cftime.Datetime360Day(t.year, t.month, 1) for t in d]),
}


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_of_index_is_sorted_and_has_its_gaps(kind):
    dates, keep = pd.date_range("1950", periods=240, freq="MS"), kept_rows(240, 0.35)
    values = np.arange(240.0)
    series = regular(KINDS[kind](dates[keep][::-1]), values[keep][::-1])
    assert series.index.tolist() == dates.tolist()
    np.testing.assert_array_equal(series, np.where(keep, values, np.nan))


def without_labels(found):
    """Labels are spelt as the index spells them. The times stay, and must agree."""
    if isinstance(found, list):
        return list(map(without_labels, found))
    if not isinstance(found, dict):
        return found
    spelt = ("label", "label_interval", "start", "end", "notes", "summary")
    return {key: without_labels(each) for key, each in found.items() if key not in spelt}


def test_each_kind_of_index_gives_the_same_analysis():
    dates, keep = pd.date_range("1950", periods=360, freq="MS"), kept_rows(360, 0.02)
    values = hb.simulate.fgn(360, 0.7, rng=3) + 3 * np.sin(np.arange(360) * np.pi / 6)
    expected = without_labels(hb.analyze(pd.Series(values, dates)[keep]).to_dict())
    assert "annual" in str(expected)
    for kind, convert in KINDS.items():
        found = hb.analyze(pd.Series(values[keep], convert(dates[keep]))).to_dict()
        assert without_labels(found) == expected, kind


def test_an_xarray_coordinate_gives_the_same_analysis():
    dates, keep = pd.date_range("1950", periods=360, freq="MS", name="time"), kept_rows(360, 0.02)
    values = hb.simulate.fgn(360, 0.7, rng=3) + 3 * np.sin(np.arange(360) * np.pi / 6)
    series = pd.Series(values, dates, name="t")[keep][::-1]
    assert hb.analyze(series.to_xarray()).to_dict() == hb.analyze(series).to_dict()


@pytest.mark.parametrize("zone", [None, "Europe/Paris", "America/Sao_Paulo"])
@pytest.mark.parametrize("freq", ["10min", "h", "6h", "D", "W", "ME", "QS", "YS"])
@pytest.mark.parametrize("absent", ["scattered", "hole"])
def test_absent_rows_keep_their_place(freq, zone, absent):
    start = "2010-10-10 12:00" if freq[-1] in "nh" else "1900-03-01 12:00"
    dates = pd.date_range(start, periods=300, freq=freq, tz=zone)
    keep = kept_rows(300, 0.35) if absent == "scattered" else np.abs(np.arange(300) - 140) > 70
    series = regular(dates[keep])
    np.testing.assert_array_equal(series.notna(), keep)
    assert series.index.date.tolist() == dates.date.tolist()


def test_random_gaps_are_hardly_ever_taken_for_closed_days():
    for freq, n in ("D", 100), ("h", 200), ("D", 1000):
        dates = pd.date_range("2001", periods=n, freq=freq)
        whole = [len(regular(dates[kept_rows(n, 0.35, seed)])) == n for seed in range(100)]
        assert sum(whole) >= 98, (freq, n)


def test_years_stay_whole_numbers():
    years = np.arange(1871, 1971)[kept_rows(100, 0.35)]
    for index in pd.Index(years[::-1]), pd.Index(years.astype(str)), pd.Index(years, dtype="Int64"):
        series = regular(index)
        assert (series.index.dtype.kind, series.index.tolist()) == ("i", list(range(1871, 1971)))


def test_what_needs_nothing_is_returned_as_it_is():
    weekdays = pd.bdate_range("2001", periods=400)[kept_rows(400, 0.04)]
    hours = pd.date_range("2021-03-01", periods=24 * 40, freq="h", tz="America/New_York")
    rng = np.random.default_rng(0)
    for index in (
        pd.RangeIndex(50),
        pd.RangeIndex(50)[::-1],
        pd.Index(rng.permutation(50)),
        pd.Index(list("abcdefghijkl")),
        pd.Index(rng.exponential(size=200).cumsum()),
        pd.date_range("2001", periods=50),
        weekdays,
        weekdays.delete(slice(100, 300)),
        weekdays.union(pd.DatetimeIndex(["2001-06-02", "2001-09-02"])),
        pd.Index((weekdays - pd.Timestamp("1900")).days),
        hours[(hours.hour >= 9) & (hours.hour < 16)],
        hours[hours.day_of_week < 5],
    ):
        series, steps = pd.Series(1.0, index), []
        assert on_regular_axis(series, steps) is series, index
        assert steps == []


def test_empty_weekends_are_not_gaps():
    days = pd.bdate_range("2001", periods=100)
    assert regular(*(lambda s: (s.index, s.values))(regular(days).asfreq("D"))).index.equals(days)


@pytest.mark.parametrize("zone", ["Europe/Paris", "America/Denver", "Australia/Adelaide"])
def test_summer_time_makes_no_gaps_and_keeps_the_local_clock(zone):
    hours = pd.date_range("2021-03-01", "2021-11-20", freq="h", tz=zone)
    text = pd.Index([each.isoformat() for each in hours])
    objects = pd.Index([pd.Timestamp(each).to_pydatetime() for each in text], dtype=object)
    for index in hours, text, objects, hours.tz_localize(None):
        series = regular(index)
        assert series.tolist() == list(range(len(hours)))
        assert series.index.hour.tolist() == hours.hour.tolist()
        assert len(set(np.diff(series.index.asi8))) == 1


def test_a_logger_that_runs_a_second_late_still_has_its_gaps():
    late = pd.to_timedelta(np.random.default_rng(0).integers(0, 3, 200), "s")
    stamps, keep = pd.date_range("2001", periods=200, freq="5min") + late, kept_rows(200, 0.2)
    series = regular(stamps[keep])
    assert series.dropna().index.equals(stamps[keep])
    np.testing.assert_array_equal(series.notna(), keep)


@pytest.mark.parametrize("calendar", ["noleap", "360_day", "all_leap", "julian"])
def test_the_days_of_a_model_calendar_have_no_gaps(calendar):
    days = cftime.num2date(np.arange(3000), "days since 1895-01-01", calendar)
    series = regular(pd.Index(days))
    assert series.tolist() == list(range(3000))
    assert series.index.is_unique
    assert series.index.year.tolist() == [day.year for day in days]


def test_series_one_after_another_are_refused_and_copies_are_dropped():
    days = pd.date_range("2001", periods=30)
    with pytest.raises(hb.InputError, match="several series"):
        regular(days.append(days))
    assert regular(days.append(days), np.tile(np.arange(30.0), 2)).tolist() == list(range(30))
