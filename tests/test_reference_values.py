"""Values that other programs compute, and values that the papers print."""

import ast
import operator
import re

import numpy as np
import pandas as pd
import pytest

import hurstbreak as hb
from hurstbreak import robust
from tests.naive import links as naive


@pytest.fixture(scope="module")
def series(real_data):
    def read(name):
        return pd.read_csv(real_data / f"data/{name}.csv")["value"].to_numpy(float)

    return {
        "nile_min": read("nile_min"),
        "log_video_vbr": np.log(read("video_vbr")),
        "nhemi_temp_1880_1989": read("nhemi_temp")[312:1632],
    }


def test_values_from_r(real_data, series):
    rows = pd.read_csv(real_data / "reference/values.csv")
    assert len(rows) >= 39
    for row in rows.itertuples():
        pairs = (option.split("=") for option in row.options.split())
        options = {key: text if text.isalpha() else ast.literal_eval(text) for key, text in pairs}
        result = operator.attrgetter(row.function)(hb)(series[row.dataset], **options)
        assert getattr(result, row.field) == pytest.approx(row.value, abs=row.tolerance), row


def test_critical_values_of_memochange(real_data):
    rows = pd.read_csv(real_data / "reference/critical_values.csv").query("level >= 0.05")
    x = hb.simulate.fgn(1000, 0.7, rng=0)
    assert len(rows) > 50
    for row in rows.itertuples():
        test = getattr(hb.mean_change, row.test)(x, d=row.d)
        assert test.critical_value(row.level) == pytest.approx(row.value, rel=0.07), row


def rooch_estimates(x):
    methods = (
        robust.block_local_whittle,
        robust.two_blocks,
        robust.remove_shift,
        robust.split_at_shift,
    )
    methods += robust.overlapping_blocks, robust.disjoint_blocks
    return [method(x).H for method in (*methods, robust.trimmed_local_whittle, robust.trimmed_gph)]


def test_rooch_table_5(nile):
    printed = [0.9706, 0.9639, 0.9339, 0.9486, 0.8358, 0.8749, 0.9999, 1.0071]
    assert rooch_estimates(nile.loc[773:1281]) == pytest.approx(printed, abs=0.008)


def test_rooch_table_6(series):
    x = series["nhemi_temp_1880_1989"]
    printed = [0.9383, 0.9109, 0.8457, 0.8658, 0.8541, 0.8618, 0.9052, 0.9300]
    assert rooch_estimates(x) == pytest.approx(printed, abs=0.008)
    assert hb.mean_change.wilcoxon(x).location == robust.remove_shift(x).settings["location"] == 547


def test_the_nile(nile):
    assert hb.estimators.local_whittle(nile, bandwidth=68).d == pytest.approx(0.409044, abs=1e-6)
    assert robust.modified_local_whittle(nile, bandwidth=180).d == pytest.approx(0.3250, abs=1e-4)
    assert hb.mean_change.sn_wilcoxon(nile).pvalue > 0.05
    for block, printed in (10, 1.59), (20, 2.67):
        test = hb.memory_change.block_cusum(nile, block=block, statistic="m1_weighted")
        assert test.statistic == pytest.approx(printed, abs=0.005)
    test = hb.memory_change.averaged_periodogram(nile, standardize=False)
    assert test.location == 39
    assert (test.before, test.after) == pytest.approx((0.963, 0.947), abs=0.001)


def wind(real_data, station, days=None):
    roots = np.sqrt(pd.read_csv(real_data / "data/irish_wind.csv")[station].to_numpy()[:days])
    angles = np.outer(np.arange(len(roots)), [1, 2, 3]) * 2 * np.pi / 365.25
    waves = np.column_stack([np.ones(len(roots)), np.cos(angles), np.sin(angles)])
    return roots - waves @ np.linalg.lstsq(waves, roots)[0]


def test_the_irish_wind(real_data):
    anomalies = wind(real_data, "BEL")[:4001]
    test = hb.memory_change.block_cusum(anomalies, block=10)
    assert test.spread == pytest.approx(0.270, abs=0.0005)
    assert test.statistic == pytest.approx(0.36, abs=0.005)
    assert test.blocks_before == (237,)
    test = hb.memory_change.block_cusum(anomalies, block=10, correction=True)
    assert (test.corrected_statistic, test.pvalue) == pytest.approx((0.457, 0.051), abs=0.001)


def peer_rows(real_data, program, count, function=""):
    rows = pd.read_csv(real_data / "reference/peer_values.csv")
    rows = rows[(rows.program == program) & rows.function.str.startswith(function)]
    assert len(rows) == count
    return rows.itertuples()


def test_values_from_pyhomogeneity(real_data, series):
    series = series | {"r_Nile": pd.read_csv(real_data / "series/r_Nile.csv").iloc[:, 1]}
    for row in peer_rows(real_data, "pyhomogeneity", 12):
        test = getattr(hb.mean_change, row.function.split("_")[0])(series[row.series])
        found = test.statistic if len(row.quantity) == 1 else test.location
        assert found == pytest.approx(row.value, rel=1e-8), row


def test_dcca_from_fathon(real_data):
    scales, winds = [8, 16, 32, 64, 128, 256], {}
    for row in peer_rows(real_data, "fathon", 24, "DCCA"):
        if row.series not in winds:
            winds[row.series] = [
                wind(real_data, name, 2000) for name in row.series[5:-1].split(",")
            ]
        both_ends = "revSeg=True" in row.arguments
        rho = hb.multifractal.dcca(*winds[row.series], scales=scales, both_ends=both_ends).rho
        assert rho[scales.index(int(row.quantity.split()[-1]))] == pytest.approx(row.value), row


@pytest.fixture(scope="module")
def beats(real_data):
    [path] = real_data.glob("*/physionet_rr_008*")
    return np.loadtxt(path, max_rows=2000)


def scales_in(row):
    if found := re.search(r"arange\((\d+),(\d+)\)", row.arguments):
        return range(*map(int, found.groups()))
    return range(4, 12) if row.quantity.endswith("1") else range(12, 201)


def test_dfa_from_fathon(real_data, beats):
    for row in peer_rows(real_data, "fathon", 2, "DFA"):
        found = hb.estimators.dfa(beats, scales=scales_in(row), both_ends=False)
        assert (found.H, found.notes) == (pytest.approx(row.value), ())


def test_dfa_from_neurokit2_differs_only_by_the_windows_that_it_drops(real_data, beats):
    """Those with no residual and, if they overlap, one that ends on the last value."""
    for row in peer_rows(real_data, "neurokit2", 10):
        scales, overlap, squares = scales_in(row), "overlap=False" not in row.arguments, []
        for s in scales:
            stride = s // 2 if overlap else s
            each = (naive.residuals(beats, s, 1, False, stride) ** 2).mean(axis=1)
            each = each[:-1] if overlap and (2000 - s) % stride == 0 else each
            squares.append(each[each > 1e-8].mean())
        assert naive.exponent(scales, squares) == pytest.approx(row.value), row
        ours = hb.estimators.dfa(beats, scales=scales, both_ends=False, overlap=overlap).H
        assert ours == pytest.approx(row.value, abs=0.007), row


def test_narrow_band_slopes_from_longmemoryts(real_data):
    def yields(name):
        [path] = real_data.glob(f"*/fred_*_{name}.*")
        return hb.read_series(path)["1962":"2001"].resample("MS").mean()

    for row in peer_rows(real_data, "LongMemoryTS", 5):
        x, y, m = re.findall(r"=(\w+)", row.arguments)
        pair = (yields(n) if "DGS" in n else wind(real_data, n, 2000) for n in (x, y))
        test = hb.correlation_test(*pair, season="none", detrend=False, bandwidth=int(m))
        assert test.long_run_slope == pytest.approx(row.value), row
    test = hb.correlation_test(yields("DGS5"), yields("DGS10"))
    assert (test.short_run_slope, test.long_run_slope) == pytest.approx((0.8, 0.97), abs=0.04)
    assert test.slope_interval()[1] < test.long_run_slope
