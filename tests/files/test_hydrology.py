"""Water years, yearbooks, and the times of climate models and of MATLAB."""

import io

import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

import hurstbreak as hb


def series(start, stop, step):
    times = pd.date_range(start, stop, freq=step)
    return pd.Series(np.random.default_rng(0).normal(20, 3, len(times)).round(2), times)


MONTHLY, DAILY = series("1990", "1999-12", "MS"), series("2003", "2005-12-31", "D")
WATER_MONTHS, WATER_DAYS = series("1990-10", "2000-09", "MS"), series("2002-10", "2005-09-30", "D")
BY_YEAR = MONTHLY.to_numpy().reshape(10, 12)


def text(header, truth, spell):
    return header + "".join(f"{spell(t)},{v}\n" for t, v in truth.items())


def water_year(t):
    return t.year + (t.month > 9)


def assert_is(found, truth):
    assert list(found.index) == list(truth.index)
    np.testing.assert_allclose(found, truth)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("header", "truth", "spell"),
    [
        ("water_year,month,q\n", WATER_MONTHS, lambda t: f"{water_year(t)},{t.month}"),
        ("WY,month,q\n", WATER_MONTHS[5:-2], lambda t: f"{water_year(t)},{t:%b}"),
        ("year,doy,q\n", WATER_DAYS, lambda t: f"{water_year(t)},{t.day_of_year}"),
        ("year,quarter,q\n", WATER_MONTHS[::3], lambda t: f"{water_year(t)},{t.quarter}"),
        (
            "year,week,q\n",
            WATER_DAYS[6:-7:7],
            lambda t: f"{t.isocalendar().year + (t.week > 39)},{t.week}",
        ),
        ("", WATER_MONTHS, lambda t: f"{water_year(t)},{t.month}"),
        ("year,month,day,q\n", WATER_DAYS[:365], lambda t: f"2003,{t.month},{t.day}"),
        ("year,month,day,q\n", WATER_DAYS, lambda t: f"{water_year(t)},{t.month},{t.day}"),
        ("year,month,q\n", WATER_MONTHS, lambda t: f"{water_year(t) - 1}/{water_year(t)},{t:%b}"),
        ("year,month,q\n", WATER_MONTHS, lambda t: f"{t.year},{t.month}"),
    ],
)
def test_water_years_down_the_rows_keep_their_order(read, header, truth, spell, order):
    assert_is(read(text(header, truth[::order], spell)), truth)


@pytest.mark.parametrize("key", ["%Y%b", "%m%Y"])
def test_calendar_years_in_another_order_are_only_sorted(read, key):
    shuffled = MONTHLY.iloc[np.argsort(MONTHLY.index.strftime(key))]
    assert_is(read(text("year,month,q\n", shuffled, lambda t: f"{t.year},{t.month}")), MONTHLY)


def test_a_water_year_is_noted_and_can_be_overruled(read):
    table = text("yr,mo,q\n", WATER_MONTHS, lambda t: f"{water_year(t)},{t.month}")
    assert "as a water year is" in read(table).attrs["notes"][0]
    assert read(table, time={"yr": "year", "mo": "month"}).index[0] == pd.Timestamp("1991-01")


def yearbook(truth, title, separator, absent):
    pages = []
    for start in truth.index[truth.index.day == 1][::12]:
        months = pd.date_range(start, periods=12, freq="MS")
        rows = [["Day", *months.strftime("%b")]]
        for day in range(1, 32):
            cells = [
                truth[m.replace(day=day)] if day <= m.days_in_month else absent for m in months
            ]
            rows.append([day, *cells])
        rows.append(["Mean", *[20.5] * 12])
        width = 7 * (separator == " ")
        table = "\n".join(separator.join(f"{c:>{width}}" for c in row) for row in rows)
        pages.append(f"{title.format(months[0], months[-1])}\nPrinted in 2021\n\n{table}\n")
    return "\n".join(pages)


@pytest.mark.parametrize(
    ("truth", "title", "separator", "absent"),
    [
        (DAILY, "Station 2044, discharge in {0:%Y}", " ", "---"),
        (DAILY, "Year: {0:%Y}", " ", ""),
        (DAILY, "Year;{0:%Y}", ";", ""),
        (WATER_DAYS, "Water year October {0:%Y} to September {1:%Y}", " ", "---"),
        (WATER_DAYS, "Year {0:%Y}/{1:%y}", ",", ""),
    ],
)
def test_the_pages_of_a_yearbook_are_one_series(read, truth, title, separator, absent):
    found = read(yearbook(truth, title, separator, absent))
    assert_is(found, truth)
    assert found.attrs["account"]["left_out"]["above or below the table"] >= 36


def test_months_without_a_year_are_not_read_as_january(read):
    with pytest.raises(hb.InputError, match="may be one series"):
        read(yearbook(DAILY, "Discharge", " ", "---"))


def wide(header, more=lambda year: ""):
    rows = enumerate(BY_YEAR, 1990)
    return header + "".join(f"{y} {' '.join(map(str, row))}\n{more(y)}" for y, row in rows)


@pytest.mark.parametrize(
    "labels",
    [
        "DJ JF FM MA AM MJ JJ JA AS SO ON ND",
        "DECJAN JANFEB FEBMAR MARAPR APRMAY MAYJUN JUNJUL JULAUG AUGSEP SEPOCT OCTNOV NOVDEC",
        "J F M A M J J A S O N D",
    ],
)
def test_other_labels_of_months(read, labels):
    assert_is(read(wide(f"YEAR {labels}\n")), MONTHLY)


def test_two_lines_a_year_are_two_series(read):
    table = wide("", lambda year: f"{year}" + f" {year - 1930}" * 12 + "\n")
    with pytest.raises(hb.InputError, match='"line": 1'):
        read(table)
    assert_is(read(table, where={"line": 1}), MONTHLY)


def test_month_13_in_one_number_is_a_total(read):
    rows = (f"{t:%Y%m},{v}\n" + f"{t.year}13,240\n" * (t.month == 12) for t, v in MONTHLY.items())
    assert_is(read("YYYYMM,Value\n" + "".join(rows)), MONTHLY)


def test_a_flood_of_unknown_day_keeps_its_year(read):
    peaks = "peak_dt,peak_va\n1889-00-00,91\n1890-06-00,75\n1891-03-12,62\n1892-04-02,88\n"
    days = pd.to_datetime(["1889-01-01", "1890-06-01", "1891-03-12", "1892-04-02"])
    assert_is(read(peaks), pd.Series([91, 75, 62, 88], days))


@pytest.mark.parametrize(
    "spell", [lambda t: f"{t:%Y%m%d}.{t.hour * 100 // 24:02}", "{:%Y%m%d.%H%M}".format]
)
def test_a_day_with_a_fraction_or_a_clock(read, spell):
    truth = series("2001-01-20", "2001-02-20", "6h")
    assert_is(read(text("time,q\n", truth, spell)), truth)


def test_absolute_times_in_netcdf(tmp_path):
    xr = pytest.importorskip("xarray")
    pytest.importorskip("netCDF4")
    from hurstbreak.files.netcdf_times import decoded_times

    stamps = DAILY.index.strftime("%Y%m%d.125").astype(float)
    time = xr.DataArray(stamps, dims="time", attrs={"units": "day as %Y%m%d.%f"})
    xr.Dataset({"q": ("time", DAILY.to_numpy())}, {"time": time}).to_netcdf(tmp_path / "a.nc")
    assert_is(hb.read_series(tmp_path / "a.nc"), DAILY.shift(3, "h"))
    model = time[:3].copy(data=[20010229.0, 20010230.0, 20010301.0])
    np.testing.assert_allclose(np.diff(decoded_times([model], [])), 1 / 360, rtol=1e-3)


def test_a_jittery_clock_that_restarts_is_no_series(read):
    jitter = np.random.default_rng(1).integers(900, 1100, 120)
    ticks = dict(zip(MONTHLY.index, np.arange(120) % 50 * 3_600_000 + jitter, strict=True))
    assert_is(read(text("date,millis,q\n", MONTHLY, lambda t: f"{t:%F},{ticks[t]}")), MONTHLY)


def matlab(**variables):
    savemat(file := io.BytesIO(), variables)
    return file.getvalue()


DATENUM = np.array([t.toordinal() + 366.0 for t in MONTHLY.index])
DATESTR = MONTHLY.index.strftime("%d-%b-%Y").to_numpy(object)


@pytest.mark.parametrize(
    "variables",
    [
        {"Q": MONTHLY.to_numpy(), "t": DATENUM},
        {"data": np.c_[DATENUM, MONTHLY]},
        {"dv": np.array([t.timetuple()[:6] for t in MONTHLY.index]), "Q": MONTHLY.to_numpy()},
        {"gauge": {"dates": DATESTR.astype(str), "flow": MONTHLY.to_numpy(), "name": "Mill"}},
        {"when": DATESTR, "Q": MONTHLY.to_numpy()},
        {"P": np.tile(BY_YEAR, (2, 1)), "year": np.arange(1990, 2010)},
    ],
)
def test_the_times_of_matlab(read, variables):
    assert_is(read(matlab(**variables))[:120], MONTHLY)


def test_a_matlab_grid_is_refused_for_what_it_is(read):
    with pytest.raises(hb.InputError, match="'sst', have more than two dimensions"):
        read(matlab(time=DATENUM, sst=np.ones((2, 3, 120))))
