import io

import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from matplotlib import dates

import hurstbreak as hb
from hurstbreak.plots.canvas import line, new_figure
from hurstbreak.study import Design, grid, paper, run


def svg_text(figure):
    with mpl.rc_context({"svg.fonttype": "none"}):
        figure.savefig(text := io.StringIO(), format="svg")
    return text.getvalue()


@pytest.mark.parametrize(
    "index",
    [pd.date_range("1750", periods=300, freq="YS"), pd.period_range("1750", periods=300, freq="Y")],
)
def test_axes_carry_the_users_dates(x, index):
    series = pd.Series(x, index)
    for result in (
        hb.analyze(series),
        hb.mean_change.cusum(series),
        hb.arfima.fit(series).forecast(80),
    ):
        axes = hb.plot(result).axes[0]
        assert dates.num2date(axes.get_xlim()[0]).year == pytest.approx(1750, abs=10)


def test_labels_that_are_not_times_are_shown_too(x):
    series = pd.Series(x, [f"run {k}" for k in range(300)])
    assert ">run 0<" in svg_text(hb.plot(hb.estimate(series)))


def test_dollar_signs_are_not_a_formula_and_no_setting_changes(x):
    before = dict(mpl.rcParams)
    figure = hb.plot(hb.analyze(pd.Series(x, name=r"US$ \nonsense{ $")))
    assert r">US$ \nonsense{ $<" in svg_text(figure)
    assert figure._repr_png_().startswith(b"\x89PNG")
    assert dict(mpl.rcParams) == before


def test_a_long_line_is_thinned_and_keeps_its_extremes():
    y, axes = np.random.default_rng(0).standard_normal(10**6 + 7), new_figure().add_subplot()
    line(axes, np.arange(len(y)), y)
    drawn = axes.lines[0].get_ydata()
    assert len(drawn) < 5000
    assert (drawn.min(), drawn.max()) == (y.min(), y.max())


def test_a_statistic_is_drawn_with_its_critical_line(nile):
    test = hb.mean_change.sn_wilcoxon(nile)
    path, critical, place = hb.plot(test).axes[0].lines
    assert (path.get_ydata().max(), critical.get_ydata()[0]) == (
        test.statistic,
        test.critical_value(),
    )
    assert place.get_xdata()[0] == test.label


@pytest.mark.parametrize(
    ("method", "size", "panels"),
    [(hb.estimators.gph, 3, 1), (hb.estimators.gph, 70, 1), (hb.mean_change.cusum, 3, 3)],
)
def test_batches(method, size, panels):
    assert len(hb.plot(method(hb.simulate.fgn(100, 0.7, size=size, rng=0))).axes) == panels


def test_studies():
    own = run(Design(grid(H=[0.6, 0.8], n=100), [hb.estimators.gph, hb.mean_change.cusum]), reps=5)
    assert [axes.get_title("left") for axes in hb.plot(own).axes] == [
        "bias",
        "rmse",
        "coverage",
        "size",
    ]
    assert ">published<" in svg_text(hb.plot(run(paper("lombard"), reps=3)))


def test_a_series_is_not_a_result(x):
    with pytest.raises(hb.InputError, match=r"hb\.analyze"):
        hb.plot(x)
