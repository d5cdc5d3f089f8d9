"""The whole fit against exact inference with dense matrices, on random short series."""

import numpy as np
import pytest
from scipy import stats

import hurstbreak as hb
from hurstbreak.joint import priors
from hurstbreak.joint.inference.account import log_odds_of_more
from tests.naive import joint as naive

CASES = 24


@pytest.fixture(scope="module")
def narrow_priors():
    """The twin has no wandering level, and no term but those that a test asks for."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(priors, "LEVEL_ODDS", (0.0,))
        patch.setattr(priors, "TERM_ODDS", dict.fromkeys(priors.TERM_ODDS, 1e-30))
        patch.setattr(priors, "TREND_LEVEL", 0.0)
        yield patch


def prior_of_d(d):
    return sum(weight * stats.norm.pdf(d, mean, spread) for mean, spread, weight in priors.MEMORY)


def draw(rng):
    n, period = rng.integers(120, 260), rng.choice([4, 7, 12])
    phases = np.arange(n) % period
    seasons = [(phases == k).astype(float) for k in range(1, period)]
    regressor = hb.simulate.fgn(n, rng.uniform(0.5, 0.9), rng=rng) + np.sin(phases)
    y = hb.simulate.fgn(n, rng.uniform(0.4, 0.8), rng=rng) + rng.normal(0, 2, period)[phases]
    y += rng.normal(0, 3) * regressor
    gaps = rng.random(n) < rng.uniform(0, 0.25)
    start = rng.integers(10, n - 40)
    gaps[start : start + rng.choice([0, 25])] = True
    gaps[[0, -1]] = False
    return np.where(gaps, np.nan, y), regressor, int(period), seasons


@pytest.fixture(scope="module")
def cases(narrow_priors):
    rng, found = np.random.default_rng(0), []
    for y, regressor, period, seasons in (draw(rng) for _ in range(CASES)):
        fit = hb.estimate(y, exog=regressor, season=period, model="fgn", missing="model")
        found.append((fit, y, [regressor, *seasons]))
    return found


def assert_agrees(cases, spoil=lambda y, columns: (y, columns)):
    gaps = []
    for fit, y, columns in cases:
        H, effect, error = naive.posterior(
            *spoil(y, columns), lambda n, d: naive.fgn_covariance(n, d + 0.5), prior_of_d
        )
        width = np.diff(fit.effects[0].interval(0.6827))[0] / 2
        gaps.append(
            [
                (fit.H - H) / fit.stderr,
                (fit.effects[0].size - effect) / error,
                np.log(width / error),
            ]
        )
    # H and the effect in standard errors, and the log of the effect's standard error.
    assert (np.sqrt(np.mean(np.square(gaps), axis=0)) < [0.3, 0.2, 0.06]).all()
    assert (np.abs(gaps).max(axis=0) < [0.75, 0.5, 0.15]).all()


def test_the_fit_agrees_with_its_twin(cases):
    assert_agrees(cases)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda y, columns: (y, columns[:1]),
        lambda y, columns: (np.where(np.isnan(y), np.nanmean(y), y), columns),
    ],
    ids=["no cycle", "gaps filled by the mean"],
)
def test_a_twin_of_another_model_does_not_agree(cases, spoil):
    with pytest.raises(AssertionError):
        assert_agrees(cases[:6], spoil)


def test_an_outlier_counts_as_a_gap(cases):
    fit, y, columns = cases[0]
    at = np.flatnonzero(~np.isnan(y))[50]
    options = {"exog": columns[0], "season": len(columns), "model": "fgn", "missing": "model"}
    wild, gap = (
        hb.estimate(np.where(np.arange(len(y)) == at, v, y), **options) for v in (1e3, np.nan)
    )
    assert wild.outliers == (50,)
    assert pytest.approx(gap.H, abs=0.1 * fit.stderr) == wild.H
    assert wild.effects[0].interval() == pytest.approx(gap.effects[0].interval(), abs=0.01)


def test_the_evidence_for_shifts_is_the_sum_over_their_places(narrow_priors):
    rng, gaps = np.random.default_rng(0), []
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(priors.TERM_ODDS, "step", 0.8)
        for size in np.linspace(0, 1.6, 8):
            y = rng.standard_normal(40) + size * (np.arange(40) >= rng.integers(10, 30))
            fit = hb.estimate(y, model="white noise", season="none")
            exact = naive.step_posterior(
                y,
                priors.SIZE_SCALE,
                lambda k: log_odds_of_more("step", 0, k),
                priors.SHORTEST_REGIME,
                2,
            )
            gaps.append((fit.mean_probabilities["shifts"], 1 - exact[0]))
    ours, exact = np.transpose(gaps)
    assert np.ptp(exact) > 0.5
    np.testing.assert_allclose(ours, exact, atol=0.06)
