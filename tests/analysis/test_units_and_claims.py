"""Every size tells its unit, and no sentence belies another."""

import numpy as np
import pandas as pd
import pytest

import hurstbreak as hb
from hurstbreak.analysis.survey_summary import as_table, findings, is_survey

T = np.arange(240)
WAVE = np.sin(T * np.pi / 6)


def white(n=240, seed=0):
    return np.random.default_rng(seed).standard_normal(n)


def said(analysis, heading):
    return " ".join(analysis.findings()[heading])


@pytest.fixture(scope="module")
def market():
    return pd.Series(50 * np.exp(0.04 * white(900, 3).cumsum()), name="x")


def test_each_part_of_an_analysis_in_logs_says_so(tmp_path):
    x = np.exp(0.015 * T + 0.05 * white())
    analysis = hb.analyze(x)
    assert analysis.estimate is analysis.as_given
    for part in analysis.as_given, analysis.trend, analysis.mean_change, analysis.variance_change:
        assert "natural logarithms" in repr(part)
    assert "natural logarithms" not in repr(hb.analyze(x, transform="none").trend)
    hb.write_report(analysis, path := tmp_path / "growth.html")
    assert "Tests, in logarithms" in path.read_text("utf-8")


def test_an_unnamed_price_keeps_its_volatility(market):
    unnamed, named = hb.analyze(market), hb.analyze(market.rename("Close"))
    assert (unnamed.input.kind, named.input.kind) == ("walk", "price")
    assert unnamed.volatility.H == named.volatility.H
    assert "in the log differences" in said(unnamed, "Spread")
    assert "H of the log returns" in said(named, "Change in memory")


def test_a_survey_says_which_trends_are_in_logs(market):
    found = hb.survey({"market": market, "plain": white()})
    assert found.trend_scale.tolist() == ["log", "values"]
    assert "in logarithms for 1 of" in " ".join(findings(as_table(found))["Changes"])
    assert hb.survey({"market": market}, transform="none").trend_scale.tolist() == ["values"]
    earlier = found.drop(columns="trend_scale")
    assert is_survey(earlier)
    assert "logarithms" not in " ".join(findings(as_table(earlier))["Changes"])


def test_effects_in_logs_are_percentages_and_a_known_break_is_not_denied():
    doubled = (np.exp(np.log(2) * (T >= 120) + 0.01 * white(seed=i)) for i in range(5))
    texts = [said(hb.analyze(x, transform="log", breaks=[120]), "Mean") for x in doubled]
    for text in texts:
        assert float(text.split(": ")[1].split("%")[0]) == pytest.approx(100, abs=2)
        assert "No shift found" not in text
    assert any("No other shift found" in text for text in texts)


def test_a_narrow_interval_of_percentages_shows_its_width():
    text = said(hb.analyze(np.exp(0.015 * T + 0.001 * white()), transform="log"), "Mean")
    low, high = text.split("interval ")[1].split(",")[0].split(" to ")
    assert low != high


def test_square_roots_and_sizes_are_named():
    roots = hb.analyze((20 + white() * np.where(T < 120, 1, 4)) ** 2, transform="sqrt")
    assert all("square roots" in said(roots, heading) for heading in ("Mean", "Spread"))
    sizes = hb.analyze(white().cumsum(), kind="walk", transform="abs")
    assert all("sizes of the differences" in said(sizes, each) for each in sizes.findings())


def test_too_few_differences_are_counted():
    analysis = hb.analyze(white(80).cumsum(), kind="walk")
    assert "there are 79 differences" in said(analysis, "Change in memory")


def test_a_changed_cycle_has_two_sizes_and_a_verb_that_fits_them():
    x = np.exp(np.where(T < 120, 1.8, 1.55) * WAVE + 0.5 * (T >= 120) * np.cos(T * np.pi / 6))
    text = said(hb.analyze(x * np.exp(0.05 * white()), season=12, transform="log"), "Mean")
    assert text.count("-fold") == 2
    assert "weakened" in text
    assert "from trough to crest" in text


def test_a_season_judged_in_logs_says_so():
    x = np.exp(0.01 * T + 0.2 * WAVE + 0.03 * white())
    assert "in proportion to the level" in repr(hb.season_change_test(x, season=12))
