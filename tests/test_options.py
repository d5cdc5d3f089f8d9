"""Every option of every method and simulator refuses a meaningless value, and names itself."""

import inspect
import json

import numpy as np
import pytest

import hurstbreak as hb
from hurstbreak.core.batch import takes_batches
from tests.public import PUBLIC

REQUIRED = {
    "x": hb.simulate.fgn(128, 0.7, rng=0),
    "y": hb.simulate.fgn(128, 0.7, rng=0) + hb.simulate.fgn(128, 0.5, rng=1),
    "estimator": hb.estimators.gph,
    "window": 64,
    "steps": 3,
    "n": 50,
    "H": 0.7,
    "d": 0.2,
    "at": 0.5,
    "by": 1,
    "weight": 0.5,
}
MEANINGLESS = ["nonsense", np.nan, np.inf, 1j, object(), [np.nan, np.nan], [[0.5], []], -7.5]
MAY_BE_NEGATIVE = {"by", "ma"}
DOUBTFUL = [None, True, 0, -1, 0.5, 10**400, "", [], {}, (2, 1), np.array([0.2, 0.4])]
DOUBTFUL += [lambda _: None]
OPTIONS = [
    (name, option)
    for name, function in PUBLIC.items()
    if takes_batches(function)
    or name.startswith(
        ("simulate.", "fracdiff", "analyze", "correlation_test", "multifractal.dcca")
    )
    for option in inspect.signature(function).parameters
    if option not in ("x", "y")
]
pytestmark = pytest.mark.parametrize(("name", "option"), OPTIONS)


def call(name, option, value):
    parameters = inspect.signature(PUBLIC[name]).parameters.values()
    required = {each.name: REQUIRED[each.name] for each in parameters if each.default is each.empty}
    return PUBLIC[name](**required | {option: value})


def test_a_meaningless_value_is_refused_by_name(name, option):
    is_signed = option in MAY_BE_NEGATIVE or (option == "q" and name.startswith("multifractal"))
    for value in MEANINGLESS[option == "client" : -1 if is_signed else None]:  # text is an address
        with pytest.raises(hb.InputError, match=rf"\b{option}\b"):
            call(name, option, value)


def test_a_doubtful_value_is_refused_or_gives_a_sound_result(name, option):
    for value in DOUBTFUL:
        try:
            result = call(name, option, value)
        except hb.InputError:
            continue
        if hasattr(result, "to_dict"):
            json.dumps(result.to_dict(), allow_nan=False)
            assert np.isfinite(getattr(result, "H", 0)).all(), value
            assert 0 <= getattr(result, "pvalue", 0) <= 1, value
        else:
            assert not np.isnan(result).any(), value
