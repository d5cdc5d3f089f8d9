import numpy as np
import pandas as pd
import pytest

import hurstbreak as hb
from hurstbreak.multifractal import dcca
from tests.monte_carlo import assert_mean
from tests.naive import links as naive

SCALES = [6, 17, 50]


@pytest.fixture
def y(x):
    return x + hb.simulate.fgn(300, 0.6, rng=2)


@pytest.mark.parametrize("both_ends", [True, False])
@pytest.mark.parametrize("order", [0, 1, 3])
def test_it_equals_its_naive_twin(x, y, order, both_ends):
    options = {"scales": SCALES, "order": order, "both_ends": both_ends}
    result, (rho, H) = dcca(x, -1e9 * y, **options), naive.dcca(x, -y, **options)
    assert (*result.rho, result.H) == pytest.approx((*rho, H))
    assert result.H_y == pytest.approx(hb.estimators.dfa(y, **options).H)


def test_it_finds_the_correlation_and_the_exponent_of_a_linked_pair():
    x, noise = hb.simulate.fgn(2000, 0.8, size=80, rng=0).reshape(2, 40, -1)
    results = dcca(x, 0.6 * x + 0.8 * noise, scales=[16, 32, 64])
    assert_mean([each.rho for each in results], 0.6)
    assert_mean(results.H, 0.8, slack=0.01)


def test_a_covariance_that_changes_sign_has_no_exponent(x):
    result = dcca(
        x, pd.Series(x).rolling(9, center=True, min_periods=1).mean() * 2 - x, scales=SCALES
    )
    assert result.rho[0] < 0 < result.rho[-1]
    assert np.isnan(result.H)
    assert "changes sign" in result.notes[0]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (
            pd.date_range("1900", periods=300, freq="MS"),
            pd.date_range("1900", periods=300, freq="ME"),
        ),
        (pd.period_range("1900", periods=300, freq="M"), np.round(1900 + np.arange(300) / 12, 2)),
        (pd.date_range("1700-07", periods=300, freq="12MS"), np.arange(1700, 2000)),
        (
            pd.date_range("2000", periods=300),
            pd.date_range("2000-01-01 12:00", periods=300, tz="CET"),
        ),
        (
            pd.date_range("2000", periods=300, freq="h", tz="UTC"),
            pd.date_range("2000-01-01 01:00", periods=300, freq="h", tz="CET"),
        ),
        (pd.RangeIndex(300), pd.RangeIndex(300)),
    ],
    ids=["months", "fractions", "years", "days", "zones", "rows"],
)
def test_series_are_matched_by_their_dates(x, y, first, second):
    result = dcca(pd.Series(x, first).iloc[:250], pd.Series(y, second).iloc[20:])
    np.testing.assert_allclose(result.rho, dcca(x[20:250], y[20:250]).rho)
    assert result.notes[:2] == (
        "Left out 20 values of x, at times that y lacks.",
        "Left out 50 values of y, at times that x lacks.",
    )


def test_series_that_cannot_be_matched_are_refused(x, y):
    days = pd.Series(x, pd.date_range("2000", periods=300))
    for other, cause in [
        (days.shift(290, freq="D"), "too little overlap: they share 10 times.* 2000-10-26"),
        (days.resample("W").mean(), "1 day apart, and those of y 7 days"),
        (pd.concat([days, days[:3]]), "dates of y repeat"),
        (y[:-1], "x has 300 values and y has 299"),
        (np.ones(300), "y: The series is constant"),
    ]:
        with pytest.raises(hb.InputError, match=cause):
            dcca(days, other)
    with pytest.raises(hb.InputError, match="x holds 2 series and y holds 3"):
        dcca([x, y], [x, y, y])
