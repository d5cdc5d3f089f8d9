"""Each fast path of the joint fit against its dense twin."""

import itertools

import numpy as np
import pytest
from scipy import fft, stats
from scipy.special import logsumexp, voigt_profile

import hurstbreak as hb
from hurstbreak.joint import priors
from hurstbreak.joint.data.spread import moving_mean
from hurstbreak.joint.mean.curves import CurveScan
from hurstbreak.joint.mean.record import Record
from hurstbreak.joint.mean.seasons import fixed_season
from hurstbreak.joint.mean.segmentation import Partitions
from hurstbreak.joint.mean.sizes import log_pooling_factor
from hurstbreak.joint.mean.steps import StepScan
from hurstbreak.joint.mean.terms import Term
from hurstbreak.joint.noise import likelihood
from hurstbreak.joint.noise.bands import bands_for
from hurstbreak.joint.noise.bank import Prior
from hurstbreak.joint.noise.gaps import Gaps, _Solver, interpolated
from hurstbreak.joint.noise.posterior import fit_noise
from hurstbreak.numerics.cosines import cosine_transform
from tests.monte_carlo import assert_mean
from tests.naive import joint as naive

TERMS = Term("step", 70), Term("pulse", 200, 9), Term("line"), Term("bend", 0.6)


@pytest.fixture
def record(x):
    return Record(x / x.std(), Prior())


@pytest.fixture
def log_spectrum(record):
    return np.linspace(2, 0, len(record.bands))


@pytest.mark.parametrize("n", [32, 33, 663, 1000, 41_999])
def test_the_bands_hold_every_coefficient_once(n):
    bands = bands_for(n)
    assert (bands.starts[0], bands.widths.sum()) == (0, n - 1)
    np.testing.assert_array_equal(bands.total(np.ones(n - 1)), bands.widths)


def test_the_regression_equals_dense_generalised_least_squares(record, log_spectrum):
    moments, count = record.moments(TERMS), len(TERMS)
    inverse, sizes, scratch = np.empty((count, count)), np.empty(count), np.empty(len(log_spectrum))
    weights = np.exp(-log_spectrum)
    likelihood.regress(
        moments.gram, weights, moments.scales, inverse, sizes, scratch, scratch.copy()
    )
    columns = [term.values(record.n) for term in TERMS]
    expected = naive.least_squares(record.x, columns, record.bands.each(1 / weights))
    np.testing.assert_allclose(sizes, expected[0], 1e-7)
    np.testing.assert_allclose(inverse, expected[1], 1e-7)


@pytest.mark.parametrize("absent", [[], [69, 150], [70, 203]], ids=["none", "beside", "at"])
@pytest.mark.parametrize(("n", "steps"), [(300, 2), (300, 40), (30_011, 2), (30_011, 40)])
def test_every_route_to_the_band_products_equals_plain_sums(n, steps, absent):
    x, absent = hb.simulate.fgn(n, 0.7, rng=0), np.array(absent, int)
    weights = np.linspace(1, 0.5, n - 1)
    record = Record(x, Prior(), weights=weights, gaps=Gaps(n, absent) if len(absent) else None)
    terms = [*TERMS, *(Term("step", 5 + 7 * i) for i in range(steps))]
    record.moments(terms[::-2])  # so that some products are reused
    columns = np.array([interpolated(c, absent) for c in (x, *(t.values(n) for t in terms))])
    rows = fft.dct(columns, norm="ortho")[:, 1:]
    parts = np.split(rows * np.sqrt(weights), record.bands.starts[1:-1], axis=1)
    expected = np.stack([part @ part.T for part in parts], axis=-1)
    np.testing.assert_allclose(record.moments(terms).gram, expected, 1e-7, 1e-7)


def test_the_scan_of_steps_equals_a_regression_on_each(record, log_spectrum):
    scores, precisions = StepScan(record, (), np.empty(0), log_spectrum).candidates(3, 297)
    whiten = naive.whitener(record.bands.each(np.exp(log_spectrum)))
    steps = whiten @ (np.arange(record.n)[:, None] >= np.arange(3, 298))
    np.testing.assert_allclose(precisions, (steps**2).sum(axis=0), 1e-7)
    expected = (whiten @ record.x @ steps) ** 2 / (steps**2).sum(axis=0) / 2
    np.testing.assert_allclose(scores**2 / precisions / 2, expected, 1e-6, 1e-10)


def dense_log_odds(record, terms, log_spectrum, scale):
    """For the last term, given the others."""
    variances, columns = (
        record.bands.each(np.exp(log_spectrum)),
        [t.values(record.n) for t in terms],
    )
    sizes, covariance, _ = naive.least_squares(record.x, columns, variances)
    error = np.sqrt(covariance[-1, -1])
    blurred = voigt_profile(sizes[-1], error, scale)
    return np.log(blurred) - stats.norm.logpdf(sizes[-1], 0, error)


@pytest.mark.parametrize("n", [200, 900], ids=["every place", "between knots"])
def test_the_odds_of_a_steps_places_equal_a_regression_on_each(n):
    x = hb.simulate.fgn(n, 0.7, rng=0) + 1.0 * (np.arange(n) >= 70)
    record, others = Record(x / x.std(), Prior()), [Term("step", 150), Term("line")]
    log_spectrum = np.linspace(1, 0, len(record.bands))
    scan = StepScan(record, [*others, Term("step", 70)], np.zeros(3), log_spectrum)
    for found, given in (
        (scan.relocations(0, 1.5, n), others),
        (scan.additions(1.5)[-1], [*others, Term("step", 70)]),
    ):
        some = np.linspace(0, len(found.probabilities) - 1, 12).astype(int)
        terms = ([*given, Term("step", found.first + at)] for at in some)
        exact = [dense_log_odds(record, each, log_spectrum, 1.5) for each in terms]
        assert np.ptp(np.log(found.probabilities[some]) - exact) < 0.25 < np.ptp(exact) / 4


def test_the_odds_of_a_bend_equal_a_regression_on_it(record, log_spectrum):
    terms = [Term("step", 70), Term("line")]
    scan = CurveScan(StepScan(record, terms, np.zeros(2), log_spectrum), 1.5)
    choice = scan.addition(terms[1:], "bend")
    exact = dense_log_odds(record, [*terms, choice.term], log_spectrum, 1.5)
    assert choice.log_odds - choice.log_share == pytest.approx(exact, abs=0.15)


def test_the_pooled_prior_on_sizes_equals_a_sum_of_normal_densities():
    sizes, covariance = np.array([2.0, -2.2, 1.7, -1.9]), 0.04 * np.eye(4) - 0.005
    levels, spreads = np.diff(np.eye(5), axis=0), np.geomspace(*priors.SIZE_SPREADS, 16)
    stairs = 1 + priors.STAIR_SCATTER**2 * np.eye(4)
    shapes = {"jumps": np.eye(4), "regimes": levels @ levels.T, "stairs": stairs}
    apart = voigt_profile(sizes, np.sqrt(0.035), priors.SIZE_SCALE).prod()
    total = priors.SIZE_LAWS["independent"] * apart + sum(
        priors.SIZE_LAWS[name]
        / 16
        * stats.multivariate_normal.pdf(sizes, cov=covariance + s**2 * shape)
        for name, shape in shapes.items()
        for s in spreads
    )
    assert log_pooling_factor(sizes, covariance, 1.0)[0] == pytest.approx(
        np.log(total / apart), abs=0.05
    )


def test_the_proposed_segmentation_is_the_best_of_all():
    x = np.random.default_rng(0).standard_normal(16) + np.repeat([0, 3, 1, 4], 4)

    def cost(places):
        parts = np.split(x, places)
        squares = sum(len(part) * part.var() for part in parts)
        return squares + 3 * len(places) + 1e9 * (min(map(len, parts)) < priors.SHORTEST_REGIME)

    every = (list(c) for k in range(5) for c in itertools.combinations(range(1, 16), k))
    assert Partitions(x).best(3.0) == min(every, key=cost)


def test_the_posterior_of_d_equals_whittles_likelihood_summed_on_a_grid():
    x = hb.simulate.arfima(2000, 0.25, rng=0)
    noise = fit_noise(Record(x / x.std(), Prior()).moments(()), Prior(("ARFIMA(0,d,0)",)))
    d, chords = np.linspace(0, 0.5, 501), 2 * np.sin(np.arange(1, 2000) * np.pi / 4000)
    spectra = chords ** (-2 * d[:, None])
    misfit = (cosine_transform(x) ** 2 / spectra).sum(axis=1)
    logs = -(np.log(spectra).sum(axis=1) + 1999 * np.log(misfit)) / 2
    weights = np.exp(logs - logsumexp(logs))
    assert noise.mean_d == pytest.approx(weights @ d, abs=0.002)
    spread = np.sqrt(weights @ (d - weights @ d) ** 2)
    assert noise.weights @ noise.d_errors == pytest.approx(spread, rel=0.03)


@pytest.mark.parametrize(
    "absent", [np.arange(5, 290, 3), np.arange(100, 160)], ids=["many", "hole"]
)
def test_gaps_are_filled_with_their_conditional_means(record, log_spectrum, absent):
    rows = interpolated(record.x, absent)[None]
    filled = _Solver(absent, record.bands).expected(rows, log_spectrum)[0]
    expected = naive.conditional_means(record.x, absent, record.bands.each(np.exp(log_spectrum)))
    np.testing.assert_allclose(filled[absent], expected, atol=0.04)


@pytest.mark.parametrize("H", [0.25, 0.5, 0.8])
def test_the_errors_of_mean_and_slope_are_those_of_the_exact_covariance(H):
    n, rows = 1000, hb.simulate.fgn(1000, H, size=30, rng=0)
    covariance, design = naive.fgn_covariance(n, H), np.vander(np.arange(n), 2)
    slope_error = np.linalg.inv(design.T @ np.linalg.solve(covariance, design))[0, 0] ** 0.5
    widths = np.diff(hb.trend_test(rows).interval(0.6827))[:, 0]
    assert_mean(np.log(widths / 2 / slope_error), 0, slack=0.15)
    assert_mean(np.log(hb.mean_interval(rows).stderr / n ** (H - 1)), 0, slack=0.2)


@pytest.mark.parametrize("seen", [12, 7], ids=["all year", "summers"])
def test_a_season_equals_least_squares_on_its_slots_and_a_line(x, seen):
    season, time = fixed_season(12, np.arange(len(x))), np.arange(len(x))
    present = season.places < seen
    design = np.column_stack([np.eye(12)[season.places], time])[present]
    expected = np.linalg.lstsq(design, x[present])[0][season.places[present]]
    for _ in range(2):  # the second reuses the regression
        cycle = season.fit(x, None if present.all() else 1.0 * present, 6)[0]
        np.testing.assert_allclose(cycle[present], expected - expected.mean(), atol=1e-9)


def test_the_moving_mean_is_cut_short_at_the_ends(x):
    expected = [x[max(t - 7, 0) : t + 8].mean() for t in range(len(x))]
    np.testing.assert_allclose(moving_mean(x, 7), expected)


def test_a_start_that_rounding_has_ruined_does_not_ruin_the_fit(record):
    moments = record.moments(TERMS)
    ruined = moments._replace(spent=np.where(np.arange(len(moments.counts)) < 25, -1e7, 0.0))
    expected = fit_noise(moments, Prior()).evidence
    assert fit_noise(ruined, Prior()).evidence == pytest.approx(expected, abs=0.1)
