import re

import numpy as np
import pandas as pd
import pytest

import hurstbreak as hb
from benchmarks import hard_series as hard
from hurstbreak.analysis.amounts import percentage
from tests.monte_carlo import assert_mean


def white(n, seed=0):
    return np.random.default_rng(seed).standard_normal(n)


def dated(values, freq="D"):
    return pd.Series(values, pd.date_range("1960-01-01", periods=len(values), freq=freq))


def test_the_nile(nile):
    analysis = hb.analyze(nile)
    assert (analysis.input.kind, analysis.shifts) == ("noise", ())
    assert analysis.mean_change.pvalue > 0.05 > analysis.memory_change.pvalue
    assert abs(analysis.memory_change.label - 722) < 10
    assert "single H is misleading" in analysis.notes[0]
    as_json = analysis.to_dict()
    assert (as_json["format"], as_json["input"]["n"], len(as_json["estimate"]["interval"])) == (
        1,
        663,
        2,
    )


def test_a_shift_is_dated_and_the_naive_estimate_is_shown():
    series = dated(hb.simulate.add_shifts(hb.simulate.fgn(1000, 0.7, rng=0), at=400, by=6))
    analysis = hb.analyze(series)
    assert [shift.label for shift in analysis.shifts] == [series.index[400]]
    assert "naive estimate" in analysis.findings()["Memory"][-1]


@pytest.mark.parametrize(
    ("kind", "make"),
    [
        ("price", lambda e: pd.Series(100 * np.exp(0.03 * e.cumsum()), name="Adj Close")),
        ("walk", np.cumsum),
        ("noise", lambda e: hb.simulate.add_shifts(100 + e, at=[0.2, 0.5, 0.7], by=[10, 20, -15])),
    ],
)
def test_prices_walks_and_shifted_noise_are_told_apart(kind, make):
    analyses = [hb.analyze(make(white(1000, seed))) for seed in range(20)]
    assert sum(analysis.input.kind == kind for analysis in analyses) >= 18
    assert_mean([analysis.estimate.H for analysis in analyses], 0.5, slack=0.01)


@pytest.mark.parametrize(
    ("freq", "period", "n", "name"),
    [
        ("MS", 12, 720, "annual"),
        ("D", 365.25, 3000, "annual"),
        ("W", 52.18, 800, "annual"),
        ("h", 24, 1500, "daily"),
        ("D", 7, 600, "weekly"),
    ],
)
def test_white_noise_under_a_strong_cycle_has_no_memory(freq, period, n, name):
    cycle = 5 * np.exp(np.sin(2 * np.pi * np.arange(n) / period))
    analyses = [hb.analyze(dated(cycle + white(n, seed), freq)) for seed in range(8)]
    assert all(f"{name} cycle" in analysis.input.steps[0] for analysis in analyses)
    assert_mean([analysis.estimate.H for analysis in analyses], 0.5, slack=0.02)


def test_memory_is_not_taken_for_a_season():
    paths = hb.simulate.fgn(1100, 0.9, size=30, rng=0)
    assert sum(bool(hb.analyze(dated(path)).input.steps) for path in paths) <= 2


def test_a_season_can_be_given_or_kept():
    x = np.tile([5.0, 0, -2, 1, 9], 200) + white(1000)
    assert pytest.approx(0.5, abs=0.08) == hb.analyze(x, season=5).estimate.H
    assert hb.analyze(dated(x), season="none").input.steps == ()


def test_absolute_returns_show_the_memory_of_volatility():
    returns = 0.01 * np.exp(hb.simulate.fgn(4000, 0.9, rng=1)) * white(4000)
    prices = pd.Series(100 * np.exp(returns.cumsum()), name="Close")
    assert (
        hb.analyze(prices).estimate.H < 0.56 < 0.7 < hb.analyze(prices, transform="abs").estimate.H
    )


def test_gaps_keep_their_place_unless_too_little_is_left():
    series = dated(white(500))
    series.iloc[[0, 1, 50, 200, 499]] = np.nan
    analysis = hb.analyze(series)
    assert (analysis.input.n, analysis.series.hasnans) == (495, False)
    assert [step.split()[:2] for step in analysis.input.steps] == [
        ["Trimmed", "3"],
        ["Fitted", "around"],
    ]
    with pytest.raises(hb.InputError, match=r"starts at 1960-02-10.*longest.*interpolate"):
        hb.analyze(series.mask((np.arange(500) >= 40) & (np.arange(500) < 460)))
    series.iloc[300:400] = np.nan
    sizes = {
        how: hb.analyze(series, missing=how).input.n for how in ("close", "interpolate", "longest")
    }
    assert sizes == {"close": 395, "interpolate": 497, "longest": 149}


@pytest.mark.parametrize(
    ("series", "caution"),
    [
        (np.concatenate([white(300), np.full(40, 0.3), white(300, 1)]), "stuck sensor"),
        (
            pd.Series(white(300), np.random.default_rng(0).exponential(size=300).cumsum()),
            "unevenly",
        ),
        (hb.simulate.memory_change(4000, [0.2, 0.9], rng=0), "one for each regime"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_cautions(series, caution):
    assert caution in " ".join(hb.analyze(series).notes)


@pytest.mark.parametrize(
    "series",
    [dated(white(1000), "B"), white(60), hb.simulate.arfima(2000, 0, ar=0.7, rng=0)],
    ids=["white", "short", "AR"],
)
def test_what_the_fit_allows_for_draws_no_caution(series):
    assert hb.analyze(series).notes == ()


def test_columns_in_parallel_equal_columns_in_turn():
    frame = pd.DataFrame({"a": white(200), "b": white(200, 1).cumsum()})
    parallel, in_turn = hb.analyze(frame, jobs=2), hb.analyze(frame)
    assert list(map(repr, parallel)) == list(map(repr, in_turn))
    assert parallel["b"].estimate.d == pytest.approx(in_turn["b"].estimate.d, abs=1e-8)


def test_a_walk_leads_with_itself_and_names_its_differences():
    analysis = hb.analyze(pd.Series(100 + white(1000).cumsum(), name="open water level"))
    assert (analysis.input.kind, analysis.as_given.verdict) == ("walk", "wanders like a walk")
    assert (analysis.as_given.n, analysis.estimate.n) == (1000, 999)
    first, *_, last = analysis.findings()["Memory"]
    assert first.startswith("H = 1.")
    assert last.startswith("Its differences have H = 0.")


def test_returns_come_with_the_memory_of_their_volatility():
    returns = 0.01 * np.exp(hb.simulate.fgn(4000, 0.9, rng=1)) * white(4000)
    for given in returns, 100 * np.exp(returns.cumsum()):
        assert hb.analyze(given).volatility.verdict == "long memory"
    assert hb.analyze(white(4000)).volatility is None


def test_noise_declared_a_walk_gets_a_note():
    assert "does not wander" in " ".join(hb.analyze(white(500), kind="walk").notes)


def test_a_trend_is_said_in_the_users_units_and_never_denied_beside_it():
    years = np.arange(1900, 2020)
    [rise, shift] = hb.analyze(pd.Series(0.1 * white(120) + 0.01 * years, years)).findings()["Mean"]
    assert re.fullmatch(r"Rising by 0\.(09|10)\d* a decade \(95% interval .* p < 0.001\)\.", rise)
    assert shift.startswith("No date stands out for a shift")


def test_a_small_change_in_memory_is_no_reason_to_split_the_record():
    x = np.concatenate([hb.simulate.fgn(30_000, H, rng=0) for H in (0.7, 0.75)])
    analysis = hb.analyze(x)
    assert "but H hardly did" in analysis.findings()["Change in memory"][0]
    assert analysis.notes == ()


def test_a_dry_spell_is_no_stuck_sensor():
    flow = np.maximum(hb.simulate.fgn(3000, 0.7, rng=0), 0)
    flow[1000:1200] = 0
    assert "stuck" not in " ".join(hb.analyze(flow).notes)


def test_unnamed_growth_is_taken_in_logs_and_is_no_price():
    rng = np.random.default_rng(0)
    for analysis in (hb.analyze(hard.output(rng)) for _ in range(8)):
        text = repr(analysis)
        assert (analysis.input.in_logs, analysis.input.transform) == (True, None)
        assert "Took logarithms" in text
        assert not re.search(r"price|returns|e[+-]\d+%", text)


def test_a_multiplicative_season_is_taken_in_logs_unless_the_units_are_wanted():
    x = dated(np.exp(hard.wave(480, 12) + 0.2 * white(480)), "MS")
    assert hb.analyze(x).as_given.cycles[0].amplitude == pytest.approx(1, abs=0.1)
    for options in {"transform": "none"}, {"transform": None}, {"breaks": ["1980-01-01"]}:
        assert not hb.analyze(x, **options).input.in_logs


@pytest.mark.parametrize(
    "x",
    [np.exp(white(480)), 8 + 4 * hard.wave(480, 12) + white(480), 4 + np.arange(480) + white(480)],
    ids=["skewed", "added season", "added trend"],
)
def test_other_positive_series_keep_their_units(x):
    assert not hb.analyze(dated(x, "MS")).input.in_logs


@pytest.mark.parametrize(
    ("ratio", "written"),
    [
        (1.05, "5%"),
        (0.5, "-50%"),
        (1 + 2e-8, "0.000002%"),
        (8104, "810,000%"),
        (1e-9, "-99.9% or more"),
    ],
)
def test_a_percentage_has_no_exponent(ratio, written):
    assert percentage(np.log(ratio)) == written


def test_exact_steps_are_said_plainly(tmp_path):
    analysis = hb.analyze(np.repeat([0.0, 1.0], 100))
    assert analysis.findings()["Mean"] == ["Shift of +1 at 100."]
    assert analysis.conclusions["memory"] == "no noise"
    assert (analysis.variance_change, analysis.memory_change, analysis.comparison) == (
        None,
        None,
        (),
    )
    hb.write_report(analysis, path := tmp_path / "steps.html")
    page = re.sub(r"base64,[^\"]*", "", path.read_text("utf-8"))
    # Only the note that explains the missing H may name NaN.
    said = (repr(analysis) + page).replace("its fields are NaN", "")
    assert not re.search(r"\bnan\b", said, re.IGNORECASE)
    assert analysis.to_dict()["estimate"]["H"] is None
    assert len(hb.plot(analysis).axes) == 1


def test_a_step_that_the_test_finds_is_never_denied():
    analyses = [hb.analyze(hard.plus(white(100, seed), (40, 100, 1.2))) for seed in range(30)]
    found = [" ".join(a.findings()["Mean"]) for a in analyses if a.mean_change.pvalue < 0.05]
    assert len(found) >= 20
    assert [text for text in found if re.search("No shift|No date", text)] == []
    assert any("A step also fits" in text for text in found)
    assert any("A trend with no shift" in text for text in found)


def test_a_wandering_level_is_named_beside_h():
    level = 0.06 * white(4000, 1).cumsum()
    analysis = hb.analyze(level + white(4000))
    assert analysis.as_given.level_wanders
    assert "H is that of the noise around a level that moves." in analysis.findings()["Memory"]
    assert analysis.notes == ()


def test_a_series_that_reverts_is_not_called_a_walk():
    analysis = hb.analyze(hb.simulate.fgn(4000, 0.15, rng=0).cumsum())
    assert analysis.conclusions["memory"] == "reverts slowly"
    assert "like a walk" not in repr(analysis)


def test_a_leap_is_named_in_a_walk_that_has_one_and_seldom_in_others():
    steps = white(1000)
    steps[500:516] += 2.5
    assert "A step is likely from" in repr(hb.analyze(steps.cumsum()))
    plain = [repr(hb.analyze(white(1000, seed).cumsum())) for seed in range(20)]
    assert sum("A step is likely" in text for text in plain) <= 2


def test_a_season_that_vanishes_takes_the_spread_down_with_it():
    rng = np.random.default_rng(0)
    for analysis in (hb.analyze(hard.vanishing(rng)) for _ in range(5)):
        assert "annual cycle all but vanished at about 197" in repr(analysis)
        assert "standard deviation of the values fell" in analysis.findings()["Spread"][0]
        assert analysis.to_dict()["conclusions"]["season"] == "changed"
    assert hb.analyze(white(200)).season_change is None
