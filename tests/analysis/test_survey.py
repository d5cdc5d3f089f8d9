"""A survey gives, for each series, what `analyze` gives for it alone."""

import dask
import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr

import hurstbreak as hb
from hurstbreak.analysis import survey_grids, survey_rows
from hurstbreak.analysis.survey_summary import as_table, findings
from tests.processes import PATIENCE, dask_client

pytestmark = pytest.mark.timeout(2 * PATIENCE)
MONTHS = pd.date_range("1990", periods=160, freq="MS", name="time")
GOOD = ["plain", "shifted", "late"]


@pytest.fixture(scope="module")
def table():
    plain, shifted, late, infinite = hb.simulate.fgn(len(MONTHS), 0.6, size=4, rng=1)
    shifted[80:] += 8
    late[:30] = late[-10:] = np.nan
    infinite[5] = np.inf
    columns = {"plain": plain, "empty": np.nan, "shifted": shifted, "stuck": 1.0, "late": late}
    return pd.DataFrame(columns | {"infinite": infinite}, MONTHS)


@pytest.fixture(scope="module")
def found(table):
    return hb.survey(table)


@pytest.fixture(scope="module")
def grid(table):
    places = {"time": MONTHS, "lat": [10.0, 0.0], "lon": [1.0, 2.0, 3.0]}
    return xr.DataArray(table.to_numpy().reshape(-1, 2, 3), places, name="rain")


@pytest.fixture(scope="module")
def mapped(grid):
    return hb.survey(grid)


@pytest.fixture
def analyses(monkeypatch):
    """The series that were analysed."""
    seen = []

    def counting(series, **options):
        seen.append(series)
        return hb.analyze(series, **options)

    monkeypatch.setattr(survey_rows, "analyze_briefly", counting)
    return seen


@pytest.mark.parametrize("name", GOOD)
def test_a_row_holds_the_analysis(table, found, name):
    analysis, row = hb.analyze(table[name]), found.loc[name]
    fit, trend = analysis.as_given, analysis.trend
    assert (row.H, (row.H_low, row.H_high), row.error) == (fit.H, fit.interval(), "")
    assert (row.verdict, row.shifts) == (fit.verdict, len(fit.shifts))
    for test in survey_rows.TESTS:
        assert row[f"{test}_p"] == getattr(analysis, test).pvalue
    assert (row.trend, (row.trend_low, row.trend_high)) == (trend.rate, trend.rate_interval())


def test_shifts_and_spans_are_in_the_users_terms(found):
    assert found.largest_shift_label["shifted"] == MONTHS[80]
    assert found.largest_shift["shifted"] == pytest.approx(8, abs=1)
    assert found.loc["late", ["n", "start", "end"]].tolist() == [120, MONTHS[30], MONTHS[-11]]


def test_a_bad_series_gets_its_reason(table, found):
    assert found.index.tolist() == table.columns.tolist()
    assert found.drop(GOOD).select_dtypes("number").isna().all(axis=None)
    for name, reason in {"empty": "no values", "stuck": "constant", "infinite": "inf"}.items():
        assert reason in found.error[name]
    odd = hb.survey({"text": ["a"] * 99, "short": [1, 2, 4], "none": None, "two": np.eye(2)})
    assert odd.H.isna().all()
    assert (odd.error != "").all()
    assert not odd.error.str.contains("unexpectedly").any()


def test_a_fault_in_one_analysis_spares_the_rest(table, monkeypatch):
    def faulty(series, **options):
        return 1 / 0 if series.name == "late" else hb.analyze(series, **options)

    monkeypatch.setattr(survey_rows, "analyze_briefly", faulty)
    result = hb.survey(table[["late", "plain"]])
    assert "ZeroDivisionError" in result.error["late"]
    assert result.error["plain"] == ""


def naive_adjusted(pvalues):
    """The least level at which Benjamini and Hochberg's rule would reject each."""
    made = [p for p in pvalues if not np.isnan(p)]
    levels = {p: p * len(made) / sum(other <= p for other in made) for p in made}
    return [min((v for q, v in levels.items() if q >= p), default=np.nan) for p in pvalues]


def test_the_adjustment_counts_only_the_tests_made(found):
    pvalues = np.random.default_rng(0).choice([np.nan, *np.linspace(0.01, 1, 30) ** 3], (5, 12))
    np.testing.assert_allclose(
        survey_rows.adjusted(pvalues).ravel(), naive_adjusted(pvalues.ravel())
    )
    for test in survey_rows.TESTS:
        np.testing.assert_allclose(found[f"{test}_q"], naive_adjusted(found[f"{test}_p"].tolist()))


def test_trends_are_brought_to_one_unit():
    row = {"trend": 2.0, "trend_low": 1.0, "trend_high": 3.0, "trend_unit": "month"}
    yearly = {"trend": 24, "trend_low": 12, "trend_high": 36, "trend_unit": "year"}
    assert survey_rows.in_unit(row, "year") == pytest.approx(yearly)
    assert survey_rows.in_unit(row, "observation") == row


def long_form(table):
    return table.melt(var_name="site", ignore_index=False).dropna().sort_index(kind="stable")


FORMS = {
    "dates in a column": lambda table: table.reset_index(),
    "periods": lambda table: table.to_period(),
    "polars": lambda table: pl.from_pandas(table.reset_index()),
    "dict": lambda table: {name: column.dropna() for name, column in table.items()},
    "list": lambda table: [column for _, column in table.items()],
    "groups": lambda table: long_form(table).groupby("site")["value"],
    "levels": lambda table: long_form(table).set_index("site", append=True).value,
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_table_gives_the_same_rows(table, found, form):
    result = hb.survey(FORMS[form](table[["late", "shifted"]]))
    compared = ["n", "start", "H", "mean_change_p", "shift_labels"]
    assert result[compared].to_dict() == found.loc[["late", "shifted"], compared].to_dict()


def test_a_table_with_keys_in_its_index_gives_a_row_a_key_and_column(table, found):
    long = long_form(table[["late", "plain"]]).set_index("site", append=True).assign(dry=np.nan)
    result = hb.survey(long)
    assert result.H.dropna().to_dict() == {(k, "value"): found.H[k] for k in ("late", "plain")}
    assert len(result) == 4


def test_an_array_has_time_last(table):
    values = table[["plain", "shifted"]].to_numpy().T
    result = hb.survey(values.reshape(2, 1, -1))
    assert result.n.to_dict() == {(0, 0): 160, (1, 0): 160}
    assert result.largest_shift_label[1, 0] == 80
    assert hb.survey(values[0, :, None]).H.tolist() == [result.H[0, 0]]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda t, g: hb.survey("rain.csv"), "read_table"),
        (lambda t, g: hb.survey(t[[]]), "no series"),
        (lambda t, g: hb.survey(long_form(t)), "groupby.'site'"),
        (lambda t, g: hb.survey(long_form(t).groupby("site")), "column of values"),
        (lambda t, g: hb.survey(t, kind="rain"), "kind"),
        (lambda t, g: hb.survey(t, season=1), "season"),
        (lambda t, g: hb.survey(t, jobs=0), "jobs"),
        (lambda t, g: hb.survey(t, dim="time"), "DataArray"),
        (lambda t, g: hb.survey(g, dim="depth"), "depth"),
        (lambda t, g: hb.survey(g.astype(str)), "no real numbers"),
        (lambda t, g: hb.survey(g.rename(lat="n")), "rename"),
        (lambda t, g: hb.survey(xr.Dataset({"a": g, "b": g})), "'a', 'b'"),
    ],
)
def test_a_mistake_is_refused_before_any_work(table, grid, analyses, call, message):
    with pytest.raises(hb.InputError, match=message):
        call(table, grid)
    assert not analyses


def test_a_grid_holds_the_tables_rows_in_their_places(grid, mapped, found):
    assert mapped.H.dims == ("lat", "lon")
    assert mapped.lat.equals(grid.lat)
    rows = as_table(mapped).set_axis(found.index)
    pd.testing.assert_frame_equal(rows, found, check_dtype=False, check_exact=True)


def test_time_may_lie_anywhere_in_a_grid(grid, mapped):
    turned = grid.transpose("lon", "time", "lat").rename(time="step").to_dataset()
    turned["mask"] = grid.isel(time=0, drop=True)
    xr.testing.assert_equal(hb.survey(turned).transpose("lat", "lon"), mapped)


def test_one_series_of_a_grid_is_a_survey_too(grid, mapped):
    assert as_table(hb.survey(grid[:, 0, 0])).H.tolist() == [mapped.H[0, 0]]


def test_a_models_calendar_is_understood(grid):
    days = xr.date_range("1990", periods=160, freq="MS", calendar="360_day", use_cftime=True)
    result = hb.survey(grid[:, 0, 2:].assign_coords(time=days))
    assert result.largest_shift_label.item() == "1996-09-01"


@pytest.mark.parametrize("chunks", [{"lat": 1, "lon": 2}, {"time": 50}])
def test_a_chunked_grid_stays_lazy(grid, mapped, analyses, chunks):
    def refuse(*_, **__):
        raise AssertionError("something was computed")

    with dask.config.set(scheduler=refuse):
        lazy = hb.survey(grid.chunk(chunks))
    assert all(map(dask.is_dask_collection, lazy.data_vars.values()))
    assert not analyses
    xr.testing.assert_identical(lazy.compute(), mapped)
    assert len(analyses) == 5


@pytest.mark.filterwarnings("ignore:numpy.ndarray size changed")
def test_a_lazy_result_can_be_saved(grid, mapped, tmp_path):
    hb.survey(grid[:, :1, 1:].chunk(lon=1)).to_netcdf(tmp_path / "out.nc")
    kept = ["H", "largest_shift_label", "error"]
    xr.testing.assert_equal(
        xr.load_dataset(tmp_path / "out.nc")[kept], mapped[kept].isel(lat=[0], lon=[1, 2])
    )


@pytest.mark.parametrize("cells", [1, 2, 4])
def test_a_grid_is_read_a_slab_at_a_time(grid, mapped, monkeypatch, cells):
    sizes, compute = [], xr.Variable.compute
    monkeypatch.setattr(survey_grids, "_VALUES_PER_READ", cells * len(MONTHS))
    monkeypatch.setattr(xr.Variable, "compute", lambda v: sizes.append(v.size) or compute(v))
    xr.testing.assert_identical(hb.survey(grid), mapped)
    assert max(sizes) <= cells * len(MONTHS)


def assert_same(result, expected):
    """A kernel that was just compiled may round otherwise than its copy from the cache."""
    pd.testing.assert_frame_equal(as_table(result), as_table(expected), rtol=1e-7, atol=0)


def test_two_processes_give_the_same(table, found, grid, mapped, analyses, tmp_path):
    assert_same(hb.survey(table, jobs=2, checkpoint=tmp_path), found)
    assert_same(hb.survey(table, checkpoint=tmp_path), found)
    assert not analyses
    assert_same(hb.survey(grid.chunk(lon=1), jobs=2), mapped)


def test_a_dask_cluster_gives_the_same(table, found, grid, mapped, analyses, tmp_path):
    with dask_client(1) as client:
        assert_same(hb.survey(table, client=client), found)
        assert_same(hb.survey(grid, client=client, checkpoint=tmp_path), mapped)
        assert_same(hb.survey(grid, checkpoint=tmp_path), mapped)
        assert not analyses
        assert_same(hb.survey(grid.chunk(lat=1)).compute(scheduler=client), mapped)


def test_the_findings_count_the_series(found):
    said = findings(as_table(found.assign(mean_change_q=[0.2, np.nan, 0.01, np.nan, 0.05, np.nan])))
    assert said["Series"][:2] == ["Analysed 3 of 6 series.", "1 had no values."]
    assert "A shift in the mean in 1 of 3 tested." in said["Changes"]


@pytest.mark.parametrize(
    ("times", "start"),
    [
        ({"when": MONTHS.strftime("%Y-%m-%d")}, MONTHS[0]),
        ({"Year": MONTHS.year, "Month": MONTHS.month}, MONTHS[0]),
        ({"year": range(1801, 1961)}, 1801),
    ],
)
def test_times_as_read_csv_leaves_them_are_no_series(table, times, start):
    found = hb.survey(pd.DataFrame(times | {"flow": table.plain.to_numpy()}))
    assert found.start.to_dict() == {"flow": start}


def test_the_summary_warns_that_a_shift_can_be_counted_as_a_trend():
    noise = hb.simulate.fgn(600, 0.6, size=2, rng=0)
    stations = pd.DataFrame({"plain": noise[0], "dam": noise[1] - 2 * (np.arange(600) >= 300)})
    assert "That includes 1 of those with a trend" in str(findings(hb.survey(stations)))
