"""The types and meanings of results that the manual promises, beyond their names."""

import json

import numpy as np
import pandas as pd
import pytest

import hurstbreak as hb

N, AT = 240, 150
MONTHS = pd.period_range("1990-01", periods=N, freq="M")
VALUES = np.random.default_rng(0).standard_normal(N) + 6 * (np.arange(N) >= AT)
INDEXES = {
    "text": pd.Index(MONTHS.strftime("%Y-%m")),
    "dates": pd.Index(MONTHS.to_timestamp().date),
    "periods": MONTHS,
    "stamps": MONTHS.to_timestamp(),
    "years": pd.Index(np.arange(1701, 1701 + N)),
}


@pytest.fixture(scope="module", params=INDEXES)
def x(request):
    return pd.Series(VALUES, INDEXES[request.param], name="x")


@pytest.fixture(scope="module")
def analysis(x):
    return hb.analyze(x, kind="noise")


def test_a_location_splits_the_series_and_a_label_finds_its_value(x, analysis):
    tests = analysis.mean_change, hb.mean_change_test(x), hb.mean_change.fixed_b(x)
    for found in (*tests, analysis.shifts[0], hb.estimate(x).shifts[0]):
        assert type(found.location) is int
        assert found.location == AT
        assert type(found.label) is type(x.index.tolist()[AT])
        assert x.loc[found.label] == VALUES[AT]
    for test in tests:
        assert (test.before, test.after) == pytest.approx((VALUES[:AT].mean(), VALUES[AT:].mean()))


def test_spans_and_series_have_the_users_labels(x, analysis):
    assert [analysis.input.start, analysis.input.end] == x.index[[0, -1]].tolist()
    assert analysis.series.index.equals(x.index)
    assert hb.rolling(x, 100, step=70).labels.equals(x.index[99::70])
    low, high = analysis.shifts[0].label_interval()
    assert VALUES[AT] in x.loc[low:high].tolist()


def test_numbers_are_plain_and_json_is_strict(analysis):
    fit, test = analysis.estimate, analysis.mean_change
    for number in fit.H, fit.d, *fit.interval(), test.pvalue, test.statistic:
        assert isinstance(number, float)
    assert (fit.d, fit.n) == (pytest.approx(fit.H - 0.5), N)
    assert isinstance(analysis.notes, tuple)
    stored = json.loads(json.dumps(analysis.to_dict(), allow_nan=False))
    assert str(test.label).startswith(str(stored["mean_change"]["label"]))


@pytest.mark.parametrize("layout", ["%Y-%m-%d", "%Y-%m-%dT%H:%M+01:00"])
def test_times_with_one_offset_are_read_without_a_zone(tmp_path, layout):
    days = pd.date_range("2024-03-01", periods=60)
    (path := tmp_path / "x.csv").write_text(
        pd.DataFrame({"time": days.strftime(layout), "x": VALUES[:60]}).to_csv(index=False)
    )
    series = hb.read_series(path)
    assert (series.dtype, series.index.tz, len(series)) == (float, None, 60)
    assert isinstance(series.attrs["notes"], tuple)
