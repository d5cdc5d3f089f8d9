"""The CF conventions. Each file is read as one series and as a grid, and the two must agree."""

import io
import sys
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
import pytest
import xarray as xr

import hurstbreak as hb
from hurstbreak.analysis import survey_grids
from hurstbreak.cli.options import Source
from hurstbreak.cli.survey_netcdf import read_grid
from hurstbreak.files.netcdf_values import same_units

pytestmark = [
    pytest.mark.filterwarnings("ignore:numpy.ndarray size changed"),
    pytest.mark.usefixtures("quick"),
]
NAN, F4, I2 = np.nan, np.float32, np.int16
DAYS = {"units": "days since 2000-01-01"}
PACKED = {"scale_factor": 0.5, "add_offset": 100.0}
ORDINARY = np.array([11, 17, 12, 19, 13, 14, 18, 16])


def write(path, stored, attrs=(), times=None, about=DAYS, lon=(0.0, 1.0), axis="time", **options):
    """Exactly these numbers and attributes, the same at each longitude unless they are 2-D."""
    import netCDF4

    stored, attrs = np.asarray(stored), dict(attrs)
    with netCDF4.Dataset(path, "w", **options) as file:
        times = np.arange(len(stored), dtype=float) if times is None else times
        for name, values, said in (axis, np.asarray(times), about), ("lon", np.asarray(lon), {}):
            file.createDimension(name, len(values))
            file.createVariable(name, values.dtype, name)[:] = values
            file[name].setncatts(said)
        fill = attrs.pop("_FillValue", None)
        tas = file.createVariable("tas", stored.dtype, (axis, "lon"), fill_value=fill)
        tas[:] = np.broadcast_to(stored.reshape(len(stored), -1), tas.shape)
        tas.setncatts(attrs)
    return path


def of_grid(*paths, notes=None, **options):
    array, _ = read_grid(Source(files=list(paths), **options), None, [] if notes is None else notes)
    return array.isel(lon=0).to_pandas()


def both_readings(path):
    return hb.read_series(path, where={"lon": 0}), of_grid(path)


VALUES = {
    "valid_range": ("f4", {"valid_range": F4([0, 50])}, [-1, 0, 50, 51], [NAN, 0, 50, NAN]),
    "valid_min": ("i2", {"valid_min": I2(0)}, [-1, 0, 40], [NAN, 0, 40]),
    "valid_max of another type": ("f4", {"valid_max": 20.1}, [20.1, 20.2], [F4(20.1), NAN]),
    "a range as text": ("f8", {"valid_range": "0., 50."}, [-1, 51, 7], [NAN, NAN, 7]),
    "a placeholder": ("f4", {"valid_range": F4([0, 0])}, [-1, 5], [-1, 5]),
    "a packed range": ("i2", PACKED | {"valid_range": I2([0, 30])}, [30, 31], [115, NAN]),
    "an unpacked range": ("i2", PACKED | {"valid_range": [99.0, 115.0]}, [30, 31], [115, NAN]),
    "packed default fill": ("i2", PACKED, [-32767, 2], [NAN, 101]),
    "another fill": ("i2", PACKED | {"_FillValue": I2(9)}, [9, -32767], [NAN, -16283.5]),
    "default fill of floats": ("f4", {"_FillValue": F4(NAN)}, [9.96921e36, 1], [NAN, 1]),
    "default fill of integers": ("i4", {}, [-2147483647], [NAN]),
    "bytes have no default": ("i1", {}, [-127], [-127]),
    "a wider code": ("f4", {"missing_value": -77.7}, [-77.7, -77.5], [NAN, -77.5]),
    "a narrower code": ("f8", {"missing_value": F4(-77.7)}, [-77.7, F4(-77.7)], [NAN, NAN]),
    "a code as text": ("f4", {"missing_value": "-77.7f"}, [-77.7], [NAN]),
    "a code that is no integer": ("i2", {"missing_value": -7.7}, [-7, -8], [-7, -8]),
    "a code out of range": ("i2", {"missing_value": 1e20}, [0], [0]),
    "three codes": ("i2", {"missing_value": I2([1, 2]), "_FillValue": 3}, [1, 2, 3], [NAN] * 3),
    "an unpacked code": ("i2", PACKED | {"missing_value": -77.0}, [-354, -356], [NAN, -78]),
    "unsigned": (
        "i1",
        {"_Unsigned": "true", "_FillValue": -1, "valid_range": np.int8([0, -6])},
        [-1, -5, -6],
        [NAN, NAN, 250],
    ),
}


@pytest.mark.parametrize("format", ["NETCDF4", "NETCDF3_CLASSIC"])
@pytest.mark.parametrize(("dtype", "attrs", "stored", "meant"), VALUES.values(), ids=VALUES)
def test_what_the_file_calls_missing_is_missing(dtype, attrs, stored, meant, format):
    path = write("a.nc", np.r_[ORDINARY, stored, ORDINARY].astype(dtype), attrs, format=format)
    ordinary = 100 + ORDINARY / 2 if "scale_factor" in attrs else ORDINARY
    for series in both_readings(path):
        np.testing.assert_array_equal(series, np.r_[ordinary, meant, ordinary])


def test_a_valid_range_is_named(survey):
    write("a.nc", I2([*ORDINARY, 31, 32, 1]), PACKED | {"valid_range": I2([0, 30])})
    notes = " ".join(hb.read_series("a.nc", where={"lon": 0}).attrs["notes"])
    assert "2 values of 'tas' outside the file's valid range, 100 to 115" in notes
    assert "valid range, 100 to 115" in survey("a.nc").err


AGES = {
    "years before 1950": (1950, 1),
    "years BP": (1950, 1),
    "cal yr B.P.": (1950, 1),
    "yr b2k": (2000, 1),
    "years before 1850-01-01": (1850, 1),
    "ka": (1950, 1000),
    "kyr BP": (1950, 1000),
    "thousands of years ago": (1950, 1000),
    "years": (1950, 1),  # of a variable called age
}


@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize("units", AGES)
def test_ages_run_forwards_however_they_are_stored(units, direction):
    (origin, years), ages = AGES[units], 2000 + 100 * np.arange(8)[::-1]
    stored = F4(ORDINARY[::direction]), {}, F4(ages / years)[::direction], {"units": units}
    path, notes = write("a.nc", *stored, axis="age" if units == "years" else "time"), []
    series, grid = hb.read_series(path, where={"lon": 0}), of_grid(path, notes=notes)
    for each, said in (series, series.attrs["notes"]), (grid, notes):
        assert each.to_dict() == dict(zip(origin - ages, ORDINARY, strict=True))
        assert (each.index.is_monotonic_increasing, each.index.name) == (True, "year")
        assert "oldest first" in " ".join(said)


def test_ages_are_the_time_only_where_nothing_else_is():
    ages = "time", 100.0 * np.arange(8), {"units": "yr BP"}
    xr.Dataset({"age": ages, "d18O": ("time", ORDINARY)}).to_netcdf("core.nc")
    assert hb.read_series("core.nc").loc[[1250, 1950]].tolist() == [ORDINARY[-1], ORDINARY[0]]
    places = {"time": range(2001, 2009), "age": ("age", [0, 5], {"units": "years"})}
    xr.DataArray(np.c_[ORDINARY, 2 * ORDINARY], places, name="deaths").to_netcdf("census.nc")
    assert hb.read_series("census.nc", where={"age": 5})[2001] == 2 * ORDINARY[0]


TIMES = {
    "days before 2000-01-08": (np.arange(8)[::-1], pd.date_range("2000", periods=8)),
    "days since 2000-01-01": (np.arange(8), pd.date_range("2000", periods=8)),
    "years since 1990": (F4(np.arange(8) / 12 + 5), pd.date_range("1995", periods=8, freq="MS")),
    "years since 0000-01-01": (np.arange(8) - 3, np.arange(8) - 3),
    "years since 2000-01-01": (np.arange(8) * 5000, 2000 + np.arange(8) * 5000),
    "step": (np.arange(8) * 2, np.arange(8) * 2),
}


@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize("units", TIMES)
def test_other_times_run_forwards_too(units, direction):
    times, meant = TIMES[units]
    path = write("a.nc", F4(ORDINARY[::direction]), {}, times[::direction], {"units": units})
    for series in both_readings(path):
        assert list(series.items()) == list(zip(meant, ORDINARY, strict=True))


def test_steps_that_were_never_written_are_left_out():
    path = write("a.nc", F4([*ORDINARY, 5]), {}, [*range(8), 9.969209968386869e36])
    assert [series.tolist() for series in both_readings(path)] == [ORDINARY.tolist()] * 2


@pytest.mark.parametrize(
    ("lon", "wanted", "place"),
    [
        (np.arange(0.0, 360, 15), -75, 285),
        (np.arange(-180.0, 180, 15), 285, -75),
        (np.arange(0, 360, 15), -75, 285),
        (np.arange(0.0, 360, 15), 358, 0),
        (np.arange(0.0, 361, 15), 360, 360),
        (F4([284.9]), -75.1, F4(284.9)),
        ([350.0, 355, 0, 5], -6, 355),
        ([350.0, 355, 0, 5], 90, None),
    ],
)
def test_a_longitude_is_found_either_way_round(lon, wanted, place):
    path = write("a.nc", ORDINARY[:, None] + np.asarray(lon, float), lon=lon)
    if place is None:
        with pytest.raises(hb.InputError, match="never 90"):
            hb.read_series(path, where={"lon": wanted})
    else:
        found = hb.read_series(path, where={"lon": wanted})
        np.testing.assert_allclose(found, ORDINARY + place, rtol=1e-6)


def test_the_survey_finds_such_a_longitude_too(survey):
    places = {"time": pd.date_range("2000", periods=8), "lat": [0.0, 1], "lon": [280.0, 285]}
    xr.DataArray(np.ones((8, 2, 2)), places, name="tas").to_netcdf("a.nc")
    assert set(pd.read_csv(io.StringIO(survey("a.nc --where lon=-75 --csv").out)).lon) == {285}


@pytest.mark.parametrize(
    ("first", "second", "same"),
    [
        ("K", "Kelvin", True),
        ("degrees_C", "°C", True),
        ("kg m-2 s-1", "kg/m^2/s", True),
        ("m s**-1", "metres/second", True),
        ("K", "degC", False),
        ("mm/day", "mm s-1", False),
        ("Pa", "hPa", False),
        ("mm", "Mm", False),
        ("0.1 mm", "mm", False),
        ("m2", "m", False),
    ],
)
def test_units_are_compared_by_meaning(first, second, same):
    assert same_units(first, second) == same


@pytest.mark.parametrize(
    ("other", "words"),
    [
        ({"attrs": {"units": "degC"}}, "'K' in a.nc, but in 'degC' in b.nc"),
        ({"lon": [0.0, 2.0]}, "a.nc and b.nc are not one grid at different times: they differ in"),
        ({"lon": [0.0, 1.0, 2.0]}, "2 and 3 places"),
        ({"times": np.arange(7, 15)}, "both hold the time 2000-01-08"),
        ({"about": {"units": "days"}}, "'days' in b.nc"),
        ({"about": {"units": "days since the flood"}}, "since the flood"),
    ],
)
def test_files_that_do_not_fit_are_refused_by_name(survey, other, words):
    write("a.nc", F4(ORDINARY), {"units": "K"})
    write("b.nc", F4(ORDINARY), **{"times": np.arange(8, 16)} | other)
    assert words in survey("a.nc b.nc", status=2).err


def test_each_file_has_its_own_packing_origin_and_order():
    write("a.nc", I2(ORDINARY), PACKED | {"units": "K"}, 2 * np.arange(8), lon=F4([0, 0.1]))
    hours = {"units": "hours since 2000-01-02"}
    write("b.nc", ORDINARY / 3, {"units": "kelvin"}, 48 * np.arange(8), hours, lon=[0, 0.1])
    xr.load_dataset("b.nc", decode_times=False).transpose().to_netcdf("b.nc")
    expected = np.c_[100 + ORDINARY / 2, ORDINARY / 3].ravel()
    expected = pd.Series(expected, pd.date_range("2000", periods=16))
    assert of_grid("b.nc", "a.nc").to_dict() == expected.to_dict()
    part = of_grid("a.nc", "b.nc", start="2000-01-04", end="2000-01-09")
    assert part.to_dict() == expected[3:9].to_dict()


@pytest.mark.parametrize(
    ("year", "calendar"),
    [(2250, "standard"), (1670, "standard"), (850, "noleap"), (9990, "360_day")],
)
def test_far_dates_are_joined(year, calendar):
    for path, start in ("a.nc", year), ("b.nc", year + 10):
        months = xr.date_range("0001", periods=120, freq="MS", calendar=calendar, use_cftime=True)
        months = [month.replace(year=month.year + start - 1) for month in months]
        places = {"time": months, "lon": [0.0, 1.0]}
        xr.DataArray(np.full((120, 2), start), places, name="tas").to_netcdf(path)
    joined = of_grid("b.nc", "a.nc")
    times = joined.index
    years = times if year == 9990 else times.year + (times.month - 1) / 12
    np.testing.assert_allclose(years, year + np.arange(240) / 12)
    assert joined.tolist() == [year] * 120 + [year + 10] * 120


def test_many_files_are_read_a_slab_at_a_time_without_dask(survey, monkeypatch):
    values, paths = np.full((4000, 200), NAN), [f"{number}.nc" for number in range(4)]
    values[:, 150] = np.arange(4000)
    for path, times in zip(paths, np.split(np.arange(4000), 4), strict=True):
        write(path, values[times], times=times, lon=np.arange(200.0))
    survey(f"{paths[0]} --csv")  # what is imported is not counted
    monkeypatch.setattr(survey_grids, "_VALUES_PER_READ", values.size // 10)
    monkeypatch.setitem(sys.modules, "dask", None)
    monkeypatch.setattr(xr.Variable, "chunk", None)
    tracemalloc.start()
    try:
        found = pd.read_csv(io.StringIO(survey([*paths, "--csv"]).out))
        assert tracemalloc.get_traced_memory()[1] < values.nbytes / 2
    finally:
        tracemalloc.stop()
    assert found.H.dropna().to_dict() == {150: values[:, 150].sum()}


@pytest.mark.parametrize("format", ["NETCDF4", "NETCDF3_CLASSIC"])
def test_no_file_stays_open_between_slabs(format):
    paths = [
        write(f"{n}.nc", F4(ORDINARY), {}, 8 * n + np.arange(8.0), format=format) for n in (0, 1)
    ]
    array, _ = read_grid(Source(files=paths), None, [])
    for lon in 0, 1:
        assert array[:, lon].values.tolist() == 2 * ORDINARY.tolist()
        assert not [f for f in psutil.Process().open_files() if f.path.endswith(tuple(paths))]
    Path("1.nc").unlink()
    with pytest.raises(hb.InputError, match=r"1\.nc: The file has gone"):
        array.load()
