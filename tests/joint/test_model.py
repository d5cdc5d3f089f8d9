"""One model, written down: its design matrix, its scale, its posterior, its table and its page."""

import ast
import importlib
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hurstbreak as hb
from benchmarks import hard_series as hard
from benchmarks import level_series as cases
from benchmarks.uneven_times import sampled
from hurstbreak.joint import priors
from tests.monte_carlo import assert_mean, assert_standardized


@pytest.mark.parametrize("name", list(cases.REGRESSORS)[:3])
def test_an_effect_is_not_confused_by_cycles_or_gaps(name):
    (true, make), rng = cases.REGRESSORS[name], np.random.default_rng(0)
    pairs = (make(rng) for _ in range(50))
    fits = [hb.estimate(y, exog=x, missing="model") for y, x in pairs]
    effects = [fit.effects[0] for fit in fits]
    assert_standardized([2 * (e.size - true) / np.diff(e.interval(0.6827))[0] for e in effects])
    assert_mean([fit.H for fit in fits], 0.7, slack=0.01)


def test_a_cycle_is_reported_net_of_what_a_regressor_brings():
    x = hb.simulate.fgn(600, 0.5, rng=0) + 5 * hard.wave(600, 12)
    y = 2 * x + 3 * hard.wave(600, 12) + 0.3 * hb.simulate.fgn(600, 0.6, rng=1)
    [cycle] = hb.estimate(hard.dated(y, "MS"), exog=x).cycles
    assert cycle.amplitude == pytest.approx(3, abs=0.25)


def test_a_regressor_that_is_a_cycle_keeps_its_effect():
    y = hard.dated(2 * hard.wave(480, 12) + hb.simulate.fgn(480, 0.7, rng=0), "MS")
    low, high = hb.estimate(y, exog=hard.wave(480, 12)).effects[0].interval(0.999)
    assert 1.5 < low < 2 < high < 2.5


def test_no_cycle_is_claimed_over_months_that_were_never_seen():
    days = pd.date_range("1980", "2019-12-31")
    x = pd.Series(3 * hard.wave(len(days), 365.25) + hb.simulate.fgn(len(days), 0.6, rng=0), days)
    summers = x[x.index.month.isin([6, 7, 8])]
    fit = hb.estimate(summers)
    assert [cycle.amplitude for cycle in fit.cycles] == [pytest.approx(2.05, abs=0.5)]
    assert "Only a part of the annual cycle" in " ".join(fit.notes)
    assert (fit.series - fit.mean).std() == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize(("name", "g"), [("log", np.log), ("sqrt", np.sqrt), ("abs", np.abs)])
def test_a_transform_fits_the_transformed_values(nile, name, g):
    gappy = nile.drop(nile.index[100:130])
    fit, direct = hb.estimate(gappy, transform=name), hb.estimate(g(gappy))
    assert (fit.H, fit.notes, fit.settings["transform"]) == (direct.H, direct.notes, name)
    assert fit.series.equals(direct.series)


def test_a_transform_names_the_value_that_it_cannot_take(nile):
    with pytest.raises(hb.InputError, match="needs positive values, but the value at 630 is 0"):
        hb.estimate(nile.mask(nile.index == 630, 0), transform="log")


def test_intervals_keep_widening_at_any_level(x):
    fit = hb.estimate(x + 6 * (np.arange(300) >= 100), exog=hb.simulate.fgn(300, 0.6, rng=2))
    for interval in fit.interval, fit.effects[0].interval, fit.shifts[0].size_interval:
        widths = [np.diff(interval(1 - 10.0**-k))[0] for k in range(1, 8)]
        assert (np.diff(widths) > 0).all()


def test_the_calibration_study_counts_at_each_level():
    table = hb.study.calibration(reps=120, levels=(0.3, 0.8))
    gaps = table[["H", "effect"]].sub(table.index, axis=0).abs()
    assert gaps.le(0.04 + 3 * table.error, axis=0).all(axis=None)


def test_every_constant_of_the_table_has_a_reason():
    body = ast.parse(Path(priors.__file__).read_text()).body
    pairs = zip(body, [*body[1:], None], strict=True)
    reasons = [after for node, after in pairs if isinstance(node, ast.Assign)]
    assert len(reasons) > 100
    assert all(re.match(r"(Derived|Cited|Tuned|Chosen)\. \w", r.value.value) for r in reasons)


def test_the_functions_and_priors_on_the_models_page_exist():
    page = (Path(__file__).parents[2] / "docs" / "joint-fit.md").read_text()
    functions = re.findall(r"\[`([\w.]+)`\]\(\.\./src/([\w/]+)\.py\)", page)
    assert len(functions) > 20
    for name, path in functions:
        found = importlib.import_module(path.replace("/", "."))
        for part in name.split("."):
            found = getattr(found, part)
    assert [name for name in re.findall(r"`([A-Z_]{4,})`", page) if not hasattr(priors, name)] == []


def test_h_is_covered_when_a_process_is_seen_at_random_times():
    rng = np.random.default_rng(0)
    series = [sampled(0.8, 1, rng) for _ in range(30)]

    def covered(each):
        return sum(low <= 0.8 <= high for low, high in (hb.estimate(x).interval() for x in each))

    assert covered(series) >= 26 > covered(x.to_numpy() for x in series)


def test_a_season_in_the_spread_of_both_series_is_charged_to_the_effect():
    rng = np.random.default_rng(0)

    def flow():
        return hard.dated(np.exp(0.5 * hard.fgn(rng, 240, 0.6) + 1.5 * hard.wave(240, 12)), "MS")

    effects = [hb.estimate(flow(), exog=flow()).effects[0] for _ in range(70)]
    assert_standardized([2 * e.size / np.diff(e.interval(0.6827))[0] for e in effects], slack=0.1)


def test_regressors_without_dates_line_up_by_position(x):
    y, z = hard.dated(x, "MS"), hb.simulate.fgn(300, 0.5, rng=5)
    given = z, {"z": z}, pd.Series(z), pd.DataFrame({"z": z})
    assert len({hb.estimate(y, exog=each).effects[0].size for each in given}) == 1


def test_time_as_a_regressor_brings_no_cycles():
    walk = hb.simulate.fbm(240, 0.5, rng=0)
    assert hb.estimate(walk, exog=np.linspace(-1, 1, 240)).cycles == ()


def test_a_cycle_beyond_a_filters_edge_keeps_its_size():
    noise = hard.low_passed(np.random.default_rng(0), 1000, 0.7)
    fit = hb.estimate(hard.dated(noise + hard.wave(1000, 12) + 0.5 * hard.wave(1000, 3), "MS"))
    assert [cycle.amplitude for cycle in fit.cycles] == [pytest.approx(1.4, abs=0.2)]
