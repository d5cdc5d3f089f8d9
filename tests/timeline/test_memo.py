import pandas as pd
import pytest

from hurstbreak.timeline.units import YEAR, step_in_days


def test_what_is_remembered_of_an_index_is_not_given_for_another():
    years = pd.Index([5, 6, 7, 9, 10, 11, 12, 13], name="year")
    assert step_in_days(years) == step_in_days(years.view()) == pytest.approx(YEAR * 8 / 7)
    assert step_in_days(years[:3]) == YEAR
    assert step_in_days(years) == pytest.approx(YEAR * 8 / 7)
    years.name = "station"
    assert step_in_days(years) is None
