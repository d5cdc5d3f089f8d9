"""Overlapping windows in DFA, and rolling windows by duration and over gaps."""

import numpy as np
import pandas as pd
import pytest

import hurstbreak as hb
from hurstbreak.estimators import dfa, local_whittle
from tests.naive import links as naive


@pytest.fixture
def days(x):
    return pd.Series(x, pd.date_range("2000", periods=300))


@pytest.mark.parametrize(("overlap", "strides"), [(True, [2, 8, 20]), (0.9, [1, 1, 4])])
@pytest.mark.parametrize(("order", "both_ends"), [(1, True), (1, False), (2, True)])
def test_overlapping_dfa_equals_its_naive_twin(x, overlap, strides, order, both_ends):
    scales = [5, 17, 40]
    each = zip(scales, strides, strict=True)
    squares = [np.mean(naive.residuals(x, s, order, both_ends, k) ** 2) for s, k in each]
    found = dfa(x, scales=scales, order=order, both_ends=both_ends, overlap=overlap)
    assert pytest.approx(naive.exponent(scales, squares)) == found.H


@pytest.mark.parametrize("n", [300, 3000])
def test_a_high_exponent_at_short_scales_is_a_walks_only_if_it_lasts(n):
    beats = dfa(800 + hb.simulate.arfima(n, 0.1, ar=0.8, rng=0), scales=range(4, 17))
    assert (beats.H > 1.2, beats.notes) == (True, ())
    assert "take differences" in dfa(hb.simulate.fbm(n, 0.5, rng=0), scales=range(4, 17)).notes[0]


def test_a_duration_is_so_many_values(days):
    counted = hb.rolling(days, 98, step=7)
    for window in "98D", "14 weeks", pd.Timedelta(days=98):
        assert hb.rolling(days, window, step="7D") == counted
    assert hb.rolling(days[::-1], "98D", step=7).H.equals(counted.H)
    months = days.set_axis(pd.date_range("2000", periods=300, freq="MS"))
    for series in months, months.to_period("M"):
        assert hb.rolling(series, "10y") == hb.rolling(series, 120)
    assert hb.rolling(hb.datasets.nile(), "100 years", step=50).window == 100


def test_on_uneven_times_a_window_holds_what_pandas_puts_in_it(x):
    minutes = np.cumsum(np.random.default_rng(0).integers(1, np.repeat([20, 60], 150)))
    events = pd.Series(x, pd.to_datetime(minutes, unit="m"))
    trading = pd.Series(x, pd.bdate_range("2000", periods=300))
    for series, window in (events, "20h"), (trading, "100D"):
        found = hb.rolling(series, window).H
        plain = series.rolling(window, min_periods=8).apply(lambda v: local_whittle(v).H, raw=True)
        assert len(found) > 150
        np.testing.assert_allclose(found, plain[found.index], atol=1e-6)


def test_a_window_with_a_gap_is_skipped_or_closed_up(days):
    whole, holed = hb.rolling(days, "60D").H, days.mask(np.arange(300) // 5 == 30)
    touched = holed.isna().rolling(60).max()[whole.index] > 0
    for series in holed, holed.dropna():
        for window in "60D", 60:
            result = hb.rolling(series, window, missing="skip")
            pd.testing.assert_series_equal(result.H, whole.mask(touched), check_freq=False)
            assert "64 windows lacked values and gave NaN." in result.notes
    closed = hb.rolling(holed, "60D", missing="close").H
    assert closed[days.index[179]] == pytest.approx(local_whittle(holed[120:180].dropna()).H)
    both = hb.rolling(pd.DataFrame({"whole": days, "holed": holed}), "60D", missing="skip")
    assert (both["whole"].H.count(), both["holed"].H.count()) == (241, 177)


def test_windows_that_cannot_be_laid_are_refused(x, days):
    for series, window, options, cause in [
        (x, "60D", {}, "window.* no dates"),
        (days, "3D", {}, "from 8 days to 9.9 months"),
        (days.drop(days.index[100]), "60D", {}, 'first at 2000-04-10. Set missing="skip"'),
        (days.mask(np.arange(300) % 40 == 9), 60, {"missing": "skip"}, 'missing="close"'),
    ]:
        with pytest.raises(hb.InputError, match=cause):
            hb.rolling(series, window, **options)
