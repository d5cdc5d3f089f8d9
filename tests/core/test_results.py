import pandas as pd
import pytest

import hurstbreak as hb


def test_a_batch_collects_fields_under_the_column_names(x):
    batch = hb.estimators.gph(pd.DataFrame({"a": x, "b": x**3}))
    assert batch.H["b"] == batch["b"].H == batch[1].H == batch.to_frame().H["b"]
    assert batch.interval(0.9)["a"] == batch["a"].interval(0.9)


def test_an_interval_follows_from_the_standard_error():
    assert hb.Estimate(H=0.7, n=9, stderr=0.1).interval() == pytest.approx((0.504, 0.896), abs=1e-4)
    with pytest.raises(hb.InputError, match="calibrated"):
        hb.Estimate(H=0.7, n=9).interval()


def test_a_name_stays_text_in_a_notebook_and_a_terminal(x):
    analysis = hb.analyze(pd.Series(x, name="<img src=x>\x1b[2J"))
    assert "<img" not in analysis._repr_html_()
    assert "<img src=x>\\x1b[2J" in repr(analysis)
