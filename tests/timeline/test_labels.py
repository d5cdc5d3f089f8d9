"""`label` is the user's own, of the user's type, on every path; `time` is what it stands for."""

import numpy as np
import pandas as pd
import pytest

import hurstbreak as hb

N, AT = 120, 70
MONTHS = pd.period_range("1990-01", periods=N, freq="M")
INDEXES = {
    "text": pd.Index(MONTHS.strftime("%Y-%m")),
    "dates": pd.Index(MONTHS.to_timestamp().date),
    "periods": MONTHS,
    "codes": pd.Index(100 * MONTHS.year + MONTHS.month),
    "levels": pd.MultiIndex.from_arrays([MONTHS.year, MONTHS.month]),
}
CHANGE = MONTHS[AT].start_time


def stepped(index):
    noise = np.random.default_rng(0).standard_normal(len(index))
    return pd.Series(noise + 8 * (np.arange(len(index)) >= AT), index)


def assert_same(label, own):
    own = own.item() if isinstance(own, np.generic) else own
    assert label == own
    assert type(label) is type(own)


@pytest.mark.parametrize("kind", INDEXES)
def test_analyze_gives_the_users_labels_through_sorting_and_gaps(kind):
    index = INDEXES[kind]
    x = stepped(index).iloc[np.delete(np.arange(N), [20, 21])[::-1]]
    analysis = hb.analyze(x, kind="noise")
    assert_same(analysis.shifts[0].label, index[AT])
    assert_same(analysis.mean_change.label, index[AT])
    assert_same(analysis.input.start, index[0])
    assert analysis.series.index.equals(x.index[::-1])
    assert_same(analysis.mean_change.time, CHANGE)


@pytest.mark.parametrize("kind", ["text", "dates", "periods"])
@pytest.mark.parametrize("test", [hb.mean_change_test, hb.mean_change.fixed_b])
def test_a_change_has_a_label_and_a_time(test, kind):
    found = test(stepped(INDEXES[kind]))
    assert_same(found.label, INDEXES[kind][AT])
    assert_same(found.time, CHANGE)
    assert found.to_dict()["time"] == "1995-11-01"


@pytest.mark.parametrize("missing", ["auto", "close", "interpolate", "longest"])
@pytest.mark.parametrize("kind", ["text", "periods"])
def test_repairs_keep_the_labels(kind, missing):
    x = stepped(INDEXES[kind]).drop(INDEXES[kind][[5, 6]])
    assert_same(hb.estimate(x, missing=missing).shifts[0].label, INDEXES[kind][AT])


def test_differences_keep_the_label_of_their_later_value():
    walk = stepped(INDEXES["text"]).cumsum().drop(INDEXES["text"][30])
    analysis = hb.analyze(walk, kind="walk")
    assert analysis.series.index.equals(walk.index[1:])
    assert analysis.mean_change.label == "1995-11"


@pytest.mark.parametrize(
    ("index", "time"),
    [(range(1900, 1900 + N), 1900 + AT), ([f"run {i}" for i in range(N)], AT)],
    ids=["years", "names"],
)
def test_without_dates_the_time_is_a_number(index, time):
    assert_same(hb.mean_change.fixed_b(stepped(pd.Index(index))).time, time)
