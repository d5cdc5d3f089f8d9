"""`hurstbreak survey`, from each kind of input to each kind of output."""

import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import hurstbreak as hb
from hurstbreak.analysis.survey_summary import is_survey
from tests.processes import PATIENCE

pytestmark = [
    pytest.mark.timeout(2 * PATIENCE),
    pytest.mark.filterwarnings("ignore:numpy.ndarray size changed"),
]
MONTHS = pd.date_range("1990", periods=120, freq="MS", name="date")
NAME = "=<b>$x$</b>"


@pytest.fixture(scope="module")
def table():
    first, second = np.round(hb.simulate.fgn(len(MONTHS), 0.6, size=2, rng=2), 4)
    second[:24] = np.nan
    return pd.DataFrame({"Aswan": first, "Dry": np.nan, NAME: second, "Stuck": 1.5}, MONTHS)


@pytest.fixture(scope="module")
def expected(table):
    return pytest.approx(hb.survey(table).H.tolist(), nan_ok=True)


@pytest.fixture
def grid(table):
    places = {"time": MONTHS.to_numpy(), "lat": [5.0, 0.0], "lon": [1.0, 2.0]}
    return xr.DataArray(table.to_numpy().reshape(-1, 2, 2), places, name="rain")


@pytest.fixture(autouse=True)
def files(table, grid, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    table.assign(remark="fine").to_csv("wide.csv")
    long = table.melt(var_name="name", value_name="flow", ignore_index=False)
    long.sort_index(kind="stable").to_csv("long.csv")
    grid.to_dataset().assign(time_bnds=(("time", "side"), np.ones((120, 2)))).to_netcdf("grid.nc")


def rows(printed):
    return pd.read_csv(io.StringIO(printed.out))


def test_a_wide_table(survey, expected):
    printed = survey("wide.csv --csv")
    found = rows(printed)
    assert found.name.tolist() == ["Aswan", "Dry", f"'{NAME}", "Stuck"]
    assert found.H.tolist() == expected
    assert found.error[1] == "The series has no values."
    assert "'remark' (text)" in printed.err


def test_a_long_table(survey, expected):
    found = rows(survey("long.csv --by name --csv")).set_index("name_")
    assert found.H.tolist() == expected
    assert set(found.name) == {"flow"}
    chosen = rows(survey("long.csv --by 2 --column 3 --where name=Aswan --from 1992 --csv"))
    assert (chosen.n.tolist(), chosen.start.tolist()) == ([96], ["1992-01-01"])


def test_many_files_of_which_one_is_lost(survey, table):
    table.Aswan.to_csv("a.csv")
    table.Aswan[:100].rename("Close").to_frame().assign(Open=table.Aswan**2).to_csv("b.csv")
    printed = survey("a.csv lost.csv b.csv --json", status=1)
    first, lost, last = json.loads(printed.out)["series"]
    assert (first["source"], first["n"], last["name"], last["n"]) == ("a.csv", 120, "Close", 100)
    assert (lost["H"], "not found" in lost["error"], "lost.csv" in printed.err) == (
        None,
        True,
        True,
    )


def test_the_summary(survey):
    shown = survey("long.csv --by name").out
    assert NAME in shown
    assert "Analysed 2 of 4 series." in shown
    assert "Survey of 1 series" in survey("--example nile").out


@pytest.mark.parametrize("given", ["wide.csv", "grid.nc"])
@pytest.mark.parametrize(
    ("name", "read"),
    [("o.csv", pd.read_csv), ("o.parquet", pd.read_parquet), ("o.nc", xr.load_dataset)],
)
def test_every_format_holds_the_result(survey, expected, given, name, read):
    survey(f"{given} --out {name}")
    assert is_survey(saved := read(name))
    assert np.ravel(saved["H"]).tolist() == expected


def test_a_grid_goes_to_a_map_and_a_report(survey):
    survey("grid.nc --plot map.svg --report page.html --out o.nc")
    assert "Hurst exponent" in Path("map.svg").read_text("utf-8")
    assert Path("page.html").read_text("utf-8").count("<img") == 2
    assert xr.load_dataset("o.nc").error.sel(lat=5, lon=2) == "The series has no values."


def test_a_grid_in_several_files(survey, grid, expected):
    grid[:50].to_netcdf("early.nc")
    grid[50:].to_netcdf("late.nc")
    assert rows(survey("late.nc early.nc --csv")).H.tolist() == expected
    assert "not one grid" in survey("grid.nc early.nc", status=2).err


def test_a_grid_with_months_and_codes_of_its_own(survey, grid, expected):
    months = ("time", np.arange(120) + 0.5, {"units": "months since 1990-01-01"})
    coded = grid.fillna(-999.9).assign_coords(time=months).transpose("lat", "time", "lon")
    xr.Dataset({"rain": coded, "snow": coded}).to_netcdf("own.nc", format="NETCDF3_CLASSIC")
    assert "'rain', 'snow' with --column" in survey("own.nc", status=2).err
    assert rows(survey("own.nc --column rain --na -999.9 --csv")).H.tolist() == expected
    part = rows(survey("own.nc --column rain --where lon=1 --na -999.9 --to 1998 --csv"))
    assert (part.n.tolist(), set(part.end)) == ([108, 84], {"1998-12-01"})


@pytest.mark.parametrize("calendar", ["noleap", "360_day"])
def test_a_model_run_of_the_last_millennium(survey, grid, calendar):
    months = xr.date_range("0850", periods=120, freq="MS", calendar=calendar, use_cftime=True)
    grid.assign_coords(time=months).to_netcdf("model.nc")
    found = rows(survey("model.nc --out o.nc --csv"))
    assert found.start.dropna().str.lstrip("0").tolist() == ["850-01-01", "852-01-01"]
    assert xr.load_dataset("o.nc", decode_times=False).start.count() == 2


def test_survey_and_analyze_take_ages_in_one_direction(survey, grid):
    ages = ("time", 50.0 * np.arange(120)[::-1], {"units": "years before 1950"})
    rising = grid[:, :1, :1] + 0.05 * np.arange(120)[:, None, None]
    xr.concat([rising, rising.assign_coords(lon=[2.0]) * np.nan], "lon").assign_coords(
        time=ages
    ).to_netcdf("ages.nc")
    row = rows(survey("ages.nc --kind noise --csv")).iloc[0]
    trend = hb.analyze(hb.read_series("ages.nc", where={"lon": 1}), kind="noise").trend
    assert (row.trend, row.trend_unit) == (pytest.approx(trend.rate), "year")
    assert (row.start, row.end, row.trend > 0) == (-4000, 1950, True)


def test_stations_in_netcdf_keep_their_names_and_places(survey, table):
    about = {"label": ("site", np.array([b"Aswan", b"Dry"])), "lat": ("site", [24.1, 30.0])}
    flow = (("site", "time"), table[["Aswan", "Dry"]].T)
    xr.Dataset({"flow": flow, **about}, {"time": MONTHS.to_numpy()}).to_netcdf("sites.nc")
    found = rows(survey("sites.nc --csv"))
    assert (found.label.tolist(), found.lat.tolist()) == (["Aswan", "Dry"], [24.1, 30.0])


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("long.csv", "--by"),
        ("long.csv --by river", "no column 'river'"),
        ("long.csv --by name --by name", "once"),
        ("wide.csv --column Nile", "no column 'Nile'"),
        ("wide.csv --column Dry --column Stuck", "No series could be analysed"),
        ("wide.csv --out o.txt", "'.parquet'"),
        ("wide.csv --out wide.csv", "never overwritten"),
        ("wide.csv --out o.csv --report o.csv", "same path"),
        ("wide.csv --kind rain", "kind"),
        ("wide.csv --dim time", "NetCDF"),
        ("lost.csv", "not found"),
        ("grid.nc --by lat", "long table"),
        ("grid.nc --dim depth", "depth"),
        ("grid.nc --column snow", "snow"),
        ("grid.nc --from 2050", "No values lie"),
        ("cut.nc", "damaged"),
    ],
)
def test_a_mistake_ends_in_one_line_and_writes_nothing(survey, line, message):
    Path("cut.nc").write_bytes(Path("grid.nc").read_bytes()[:999])
    before = set(Path().iterdir())
    printed = survey(f"{line} --plot p.png", status=2)
    assert message in printed.err
    assert (printed.err.count("Error:"), printed.out, set(Path().iterdir())) == (1, "", before)


@pytest.mark.parametrize("keys", [["00123", "0123"], ["1.10", "1.1"], ["NA", "1E5"]])
def test_keys_keep_their_spelling(survey, table, keys):
    parts = [table[["Aswan"]].assign(well=key) for key in keys]
    pd.concat(parts).to_csv("keys.csv")
    survey("keys.csv --by well --out found.csv")
    found = pd.read_csv("found.csv", dtype=str, keep_default_na=False)
    assert (found.well.tolist(), found.n.tolist()) == (keys, ["120", "120"])


def test_classic_netcdf_is_kept_from_the_c_library(survey, grid, expected, monkeypatch):
    grid.to_netcdf("classic.nc", engine="scipy")
    monkeypatch.delattr("netCDF4.Dataset")
    survey("classic.nc --out found.csv")
    assert pd.read_csv("found.csv").H.tolist() == expected
    whole = Path("classic.nc").read_bytes()
    for damaged in whole[:12] + b"\x7f\xff\xff\xff" + whole[16:], whole[:-500]:
        Path("damaged.nc").write_bytes(damaged)
        survey("damaged.nc", 2)
