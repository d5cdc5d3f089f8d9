"""Each calendar is cut short, and must be continued as it was."""

import numpy as np
import pandas as pd
import pytest

from hurstbreak.timeline.future import following

HOURS, DAYS = pd.date_range("2024", periods=2000, freq="h"), pd.date_range("2000", "2008-03-20")
FREQUENCIES = ["YS", "YE", "QE", "MS", "ME", "BME", "SMS", "SME", "W", "4W", "10D", "D", "B", "h"]
CALENDARS = {
    **{each: pd.date_range("1990", periods=100, freq=each) for each in FREQUENCIES},
    "mid-month": pd.date_range("1990", periods=100, freq="MS") + pd.Timedelta(days=14),
    "dekads": DAYS[DAYS.day.isin([10, 20]) | DAYS.is_month_end],
    "opening hours": HOURS[(HOURS.hour > 8) & (HOURS.hour < 16) & (HOURS.day_of_week < 5)],
    "holidays": pd.bdate_range(end="2024-04-10", periods=150, tz="US/Eastern").delete([70, 105]),
    "Sunday to Thursday": DAYS[~DAYS.day_of_week.isin([4, 5])],
    "no leap days": DAYS[(DAYS.month != 2) | (DAYS.day != 29)],
    "days into summer": pd.date_range(end="2024-04-10", periods=99, tz="Europe/Paris"),
    "hours into summer": pd.date_range(end="2024-04-01", periods=99, freq="h", tz="Europe/Paris"),
    "periods": pd.period_range("1500", periods=100, freq="Q"),
    "durations": pd.to_timedelta(np.arange(100), "s"),
    "years": pd.Index(np.delete(np.arange(1800, 2000, 2), [5, 6])),
    "years before present": pd.RangeIndex(1000, 0, -10),
}


@pytest.mark.parametrize("name", CALENDARS)
def test_a_calendar_is_continued(name):
    index = CALENDARS[name]
    for past in index[:-35], pd.Index(index[:-35].tolist()):  # with its `freq`, and without
        assert following(past, 35).tolist() == index[-35:].tolist()


def test_rounded_or_wandering_months_stay_in_step():
    decimal = pd.Index(np.round(1950 + np.arange(121) / 12, 2))
    assert following(decimal, 120)[-1] == pytest.approx(1970, abs=0.01)
    starts = pd.date_range("1990", periods=300, freq="MS")
    middles = starts + pd.to_timedelta(starts.days_in_month / 2, "D")
    assert following(middles[:60], 240).to_period("M").equals(starts[60:].to_period("M"))


def test_dates_go_past_the_end_of_nanoseconds():
    index = pd.date_range("2200", periods=50, freq="YS", unit="ns")
    assert following(index, 100)[-1].year == 2349


@pytest.mark.parametrize("labels", [["a", "b", "c"], [7, 2, 5]])
def test_labels_that_tell_no_time_give_positions(labels):
    assert following(pd.Index(labels), 2).tolist() == [3, 4]
