"""What every method promises. A new one joins as soon as it is in a public module's __all__."""

import dataclasses
import inspect
import json
import pickle
from functools import partial

import numpy as np
import pandas as pd
import pytest

import hurstbreak as hb
from hurstbreak.core.batch import takes_batches
from tests.public import PUBLIC

OF_TWO_SERIES = ["correlation_test", "multifractal.dcca"]
METHODS = {name: function for name, function in PUBLIC.items() if takes_batches(function)}


def with_partner(method, x, **options):
    """A method of two series, as one of its second. The first is tied to the usual `x`."""
    n = len(x) if isinstance(x, pd.DataFrame) else np.shape(x)[-1]
    return method(hb.simulate.fgn(n, 0.7, rng=2) + hb.simulate.fgn(n, 0.7, rng=9), x, **options)


METHODS |= {name: partial(with_partner, PUBLIC[name]) for name in OF_TWO_SERIES}
METHODS |= {
    "analyze": hb.analyze,
    "forecast": partial(hb.forecast, steps=3, missing="refuse"),
    "calibrated": partial(hb.calibrated, estimator=hb.estimators.gph, reps=50),
    "rolling": partial(hb.rolling, window=64, step=32),
}
SLOW = {"memory_change.averaged_periodogram"}
pytestmark = pytest.mark.parametrize("name", METHODS)


@pytest.fixture
def x():
    return hb.simulate.add_shifts(hb.simulate.fgn(256, 0.7, rng=2), at=0.4, by=0.5)


def numbers(result):
    """Those that do not carry the series' units."""
    if isinstance(result, hb.Analysis):
        parts = result.estimate, result.mean_change, result.memory_change, *result.comparison
        return np.concatenate([numbers(part) for part in parts])
    if isinstance(result, hb.Forecast):
        return (result.interval()[1] - result.mean).to_numpy() / np.ptp(result.history)
    names = "H", "statistic", "pvalue", "location", "locations", "rho", "r"
    return np.concatenate([np.ravel(getattr(result, name, ())) for name in names])


@pytest.mark.parametrize(("level", "unit"), [(1e9, 1000), (0, 1e-150), (0, 1e150)])
def test_level_and_units_do_not_matter(name, x, level, unit):
    method = METHODS[name]
    np.testing.assert_allclose(numbers(method(level + unit * x)), numbers(method(x)), 1e-4, 1e-5)


def test_containers_agree(name, x):
    method, counts = METHODS[name], np.round(100 * x).astype(np.int32)
    expected = numbers(method(counts.astype(float)))
    labelled = pd.Series(counts, index=np.arange(1700, 1956))
    for container in counts, counts.tolist(), labelled, labelled.astype("Int64"):
        np.testing.assert_allclose(numbers(method(container)), expected, 1e-9)


def test_a_batch_equals_a_loop(name, x):
    method, rows = METHODS[name], np.array([x, x[::-1], hb.simulate.fgn(256, 0.4, rng=3)])
    frame = method(pd.DataFrame(rows.T, columns=list("abc")))
    for row, from_array, column in zip(rows, method(rows), "abc", strict=True):
        for batched in from_array, frame[column]:
            np.testing.assert_allclose(numbers(batched), numbers(method(row)), 1e-6, 1e-8)


def test_it_repeats_and_leaves_its_input_alone(name, x):
    x.flags.writeable = False
    state = np.random.get_state()[1].copy()  # noqa: NPY002
    assert METHODS[name](x) == METHODS[name](x)
    assert (np.random.get_state()[1] == state).all()  # noqa: NPY002


def test_the_result_is_frozen_printable_portable_and_drawable(name, x):
    result = METHODS[name](pd.Series(x, pd.date_range("2000", periods=len(x), freq="YS")))
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.notes = ()
    assert 0 < len(repr(result).splitlines()) < 12
    assert result._repr_html_().startswith("<div")
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False)) == result.to_dict()
    assert pickle.loads(pickle.dumps(result)) == result
    assert any(axes.lines for axes in hb.plot(result).axes)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda x: np.where(np.arange(256) // 50 == 2, np.nan, x), "missing.* 100"),
        (lambda x: np.where(np.arange(256) == 7, np.inf, x), "infinite value at position 7"),
        (lambda x: np.full(256, 0.1), "constant"),
        (lambda x: x[:5], "too short"),
        (lambda x: x.astype(str), "text"),
        (lambda x: pd.DataFrame({"good": x, "bad": 1.0}), "'bad'"),
    ],
)
def test_bad_input_names_its_cause(name, x, spoil, cause):
    with pytest.raises(hb.InputError, match=cause):
        METHODS[name](spoil(x), **{"missing": "refuse"} if name == "analyze" else {})


@pytest.mark.parametrize(
    "odd",
    [
        np.arange(256.0),
        np.repeat([0.0, 1.0], 128),
        np.tile([1.0, -1.0], 128),
        np.sin(np.arange(256) / 5),
        np.eye(256)[100],
        np.eye(256)[-1],
        np.random.default_rng(0).standard_cauchy(256) ** 3,
        np.random.default_rng(0).poisson(0.05, 256),
    ],
    ids=["line", "step", "zigzag", "sine", "spike", "last spike", "wild", "sparse"],
)
def test_a_degenerate_series_is_answered_or_refused_but_never_nan(name, odd):
    try:
        result = METHODS[name](odd)
    except hb.InputError:
        return
    assert np.isfinite(numbers(result)).all() or "NaN" in " ".join(result.notes)


def test_the_settings_that_a_result_reports_repeat_it(name):
    """So a default that is given explicitly changes nothing."""
    method, x = METHODS[name], hb.simulate.fgn(2100, 0.7, rng=0)[: 256 if name in SLOW else None]
    result, options = method(x), inspect.signature(method).parameters
    given = {k: v for k, v in getattr(result, "settings", {}).items() if k in options}
    given.pop("estimator", None)  # it is reported by name
    if name == "multifractal.generalized_spectrum":
        del given["scales"]  # its default is the mean of several fits, not one fit over these
    np.testing.assert_array_equal(numbers(method(x, **given)), numbers(result))


def test_a_batchs_table_holds_its_numbers_under_its_labels(name, x):
    batch = METHODS[name](pd.DataFrame({7: x, 0: x[::-1] ** 3}))
    table = batch.to_frame()
    assert table.index.tolist() == [7, 0]
    assert batch[0] is list(batch)[1]
    with pytest.raises(KeyError):
        batch[1]
    for label in table.index:
        result = getattr(batch[label], "estimate", batch[label])
        for field in "H", "pvalue":
            if isinstance(value := getattr(result, field, None), float):
                np.testing.assert_equal(table[field][label], value)
    assert table.select_dtypes("number").shape[1] > 1
