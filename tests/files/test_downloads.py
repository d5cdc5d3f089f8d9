"""Made-up numbers in publishers' layouts, and the real downloads where they are to hand."""

import json
from pathlib import Path

import pandas as pd
import pytest

import hurstbreak as hb

LAYOUTS = Path(__file__).with_name("layouts")
EXPECTED = pd.read_csv(LAYOUTS / "expected.csv", keep_default_na=False, dtype=str)


@pytest.mark.parametrize("row", list(EXPECTED.itertuples()), ids=EXPECTED.file.tolist())
def test_a_layout_reads_as_listed(row):
    options = json.loads(row.options or "{}")
    series = hb.read_series(LAYOUTS / row.file, row.column or None, **options)
    assert (series.count(), series.isna().sum()) == (int(row.n_valid), int(row.n_missing))
    assert series.iloc[[0, -1]].tolist() == [float(row.first), float(row.last)]
    if row.first_date:
        ends = [pd.Timestamp(str(label)) for label in series.index[[0, -1]]]
        assert ends == [pd.Timestamp(row.first_date), pd.Timestamp(row.last_date)]


@pytest.mark.parametrize(
    ("file", "choices"),
    [("wsc_two_params.csv", "'PARAM': 1, 2"), ("worldbank_wide.csv", "'Land Aa', 'Land Ab'")],
)
def test_several_series_are_a_question(file, choices):
    with pytest.raises(hb.InputError, match=choices):
        hb.read_series(LAYOUTS / file)


def test_minus_one_is_a_trace_where_the_heading_says_so(read):
    text = (LAYOUTS / "knmi_trace_rain.txt").read_text()
    rain = read("# RH : rain in 0.1 mm (-1 for <0.05 mm)\n" + text, "RH")
    assert (rain.hasnans, rain.min()) == (False, -1)
    unexplained = read(text, "RH")
    assert unexplained.hasnans
    assert "trace of rain (na=[] keeps it)" in unexplained.attrs["notes"][0]
    assert hb.read_series(LAYOUTS / "silso_daily.csv", na=[]).min() == -1


def test_the_notes_name_the_other_columns_and_tables():
    notes = " ".join(hb.read_series(LAYOUTS / "berkeley_two_tables.txt").attrs["notes"])
    assert 'where={"table": 2}' in notes
    assert "'Unc.'" in notes
    assert hb.read_series(LAYOUTS / "berkeley_false_short_rows.txt").attrs["notes"] == (
        "Took the column 'Anomaly'. The file also has 'Unc.' (column=\"Unc.\" chooses another).",
    )


def test_a_table_holds_every_series_and_names_the_rest():
    assert hb.read_table(LAYOUTS / "worldbank_wide.csv").shape == (58, 60)
    table = hb.read_table(LAYOUTS / "ecad_souid.txt")
    assert table.TG.equals(hb.read_series(LAYOUTS / "ecad_souid.txt"))
    assert list(table) == ["TG"]
    assert "'SOUID' (identifier), 'Q_TG' (flag)" in " ".join(table.attrs["notes"])


@pytest.mark.parametrize(
    ("file", "options", "name", "count", "start"),
    [
        ("bom_rain_066062.csv", {}, "Rainfall amount (millimetres)", 59222, "1858-07-01"),
        ("cboe_VIX_History.csv", {}, "close", 8723, "1990-01-02"),
        ("co2_mm_mlo.csv", {}, "monthly average", 763, "1958-03-01"),
        ("cpc_nao_daily.txt", {}, "Index", 24286, "1950-01-01"),
        ("ecad_TG_STAID000011.txt", {}, "TG", 53477, "1876-01-01"),
        ("ff_factors.zip", {}, "Mkt-RF", 1129, "1926-07-01"),
        ("ff_factors.zip", {"where": {"table": 2}}, "Mkt-RF", 93, "1927"),
        ("hadcrut5.nc", {}, "tas_mean", 2068, "1850-01-16"),
        ("mfgarch.csv", {}, "return", 11938, "1971-01-04"),
        ("nab_nyc_taxi.csv", {}, "value", 10320, "2014-07-01"),
        ("nab_rds_cpu.csv", {}, "value", 4032, "2014-02-14 14:30"),
        ("nasa_annual.txt", {}, "No_Smoothing", 141, "1880"),
        ("psmsl_marseille.rlrdata", {}, "column 2", 1601, "1885-02-01"),
        ("r_Nile.csv", {}, "Nile", 100, "1871"),
        ("rhrv_beat_times.txt", {}, "column 1", 7182, "0"),
        ("worldbank_pop.csv", {"column": "NOR"}, "Norway", 57, "1960"),
        ("wsc_04JD005.csv", {}, "Flow", 17898, "1968-01-01"),
        ("wsc_stave.csv", {"where": {"PARAM": 2}}, "Value", 2168, "2011"),
    ],
)
def test_a_real_download(real_data, file, options, name, count, start):
    series = hb.read_series(real_data / "series" / file, **options)
    assert (series.name, series.count()) == (name, count)
    assert str(series.index[0]).startswith(start)
