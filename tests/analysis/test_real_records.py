"""What is said of real records must be what an expert would say."""

import numpy as np
import pandas as pd
import pytest

import hurstbreak as hb
from benchmarks import hard_series as hard


@pytest.fixture
def analysis_of(real_data):
    return lambda path: hb.analyze(hb.read_series(real_data / path))


@pytest.mark.parametrize(
    ("path", "said", "unsaid"),
    [
        ("series/r_Nile.csv", ["Shift of -25", "at 1899"], ["trend"]),
        ("series/nab_rds_cpu.csv", ["at 2014-02-25 07:15"], ["-0.1"]),
        ("series/nasa_annual.txt", ["rising by 0.0", "a decade", "faster since"], ["nti-pers"]),
        ("files/hadcrut5_monthly.csv", ["faster since about 19", "Since then: rising"], ["Shift"]),
        ("series/co2_mm_mlo.csv", ["faster since", "annual cycle"], ["price", "nti-pers"]),
        ("series/psmsl_marseille.rlrdata", ["Rising by 1.3", "a year (95%"], ["Shift"]),
        ("series/cboe_VIX_History.csv", ["strong persistence"], ["price", "hift of"]),
        ("series/mfgarch.csv", ["Short memory only", "long memory: H = "], ["memory changed"]),
        ("series/bom_rain_066062.csv", ["H = 0.6", "No change in H"], ["stuck"]),
        ("series/wsc_04JD005.csv", ["faster swings", "No shift found"], ["memory changed"]),
        ("series/nab_nyc_taxi.csv", ["daily cycle", "weekly cycle"], ["Shift", "rising", "Rising"]),
        ("files/physionet_rr_008.txt", ["ong memory"], ["single H is misleading"]),
        ("files/psl_oni.data", ["No shift found"], ["Long memory ("]),
        ("series/cpc_nao_daily.txt", ["Index", "No shift found"], ["Long memory ("]),
        ("series/rhrv_beat_times.txt", ["only rise, so this is of their diff"], ["Rising"]),
        ("documented/measles_nyc.csv", ["1964-"], ["No shift", "No date"]),
        ("documented/nile_aswan_monthly.csv", ["1899-"], ["No shift", "No date", "000,000"]),
        ("documented/saddle_peaks.csv", ["1968"], ["No shift", "No date"]),
        ("documented/guelph_phosphorus.csv", ["1974-02"], ["No shift", "No date"]),
        ("documented/la_ozone.csv", ["1960-01"], ["No shift", "No date"]),
        ("documented/boston_homicide.csv", ["1996-08"], ["No shift"]),
        ("documented/lake_victoria.csv", ["step is likely from 1961"], []),
        ("documented/real_interest.csv", ["1972-10"], []),
        ("documented/lees_ferry_monthly.csv", ["vanished at about 1963", "values fell"], []),
        ("documented/lees_ferry_treering.csv", ["lag-1 correlation 0.32"], ["weakly"]),
        ("documented/us_gdp_level.csv", ["like a walk", "% a year"], ["trong long", "price"]),
        ("documented/np_real_gnp.csv", ["like a walk"], ["trong long"]),
        ("documented/sp500_log_rv.csv", ["yet it reverts"], ["like a walk", "ossible shift"]),
        ("documented/global_land_temp.csv", ["faster since"], ["misleading", "in place of"]),
        ("documented/varve.csv", ["level probably moves"], ["misleading"]),
        ("documented/earthquakes.csv", ["Long memory ("], ["Strong", "level probably moves"]),
        ("documented/us_inflation_q.csv", ["memory changed"], ["rules out a random walk"]),
        ("documented/us_productivity.csv", [], ["misleading"]),
        ("documented/rhine_basel.csv", ["No sign of long memory", "rules out H above 0."], []),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_sentences(analysis_of, path, said, unsaid):
    text = repr(analysis_of(path))
    assert [words for words in said if words not in text] == []
    assert [words for words in unsaid if words in text] == []


def test_the_documented_series_draw_few_cautions(real_data, analysis_of):
    names = pd.read_csv(real_data / "documented/facts.csv").name
    assert np.mean([len(analysis_of(f"documented/{name}.csv").notes) for name in names]) <= 1


@pytest.mark.usefixtures("real_data")
@pytest.mark.parametrize("path", hard.RECORDS)
def test_shuffled_years_have_no_memory_and_no_changes(path):
    years, rng = hard.whole_years(hard.real_record(path)), np.random.default_rng(0)
    analyses = [hb.analyze(hard.shuffled(rng, years)) for _ in range(5)]
    assert sum(a.as_given.interval()[0] <= 0.5 <= a.as_given.interval()[1] for a in analyses) >= 4
    assert sum(bool(a.shifts) + (a.memory_change.pvalue < 0.05) for a in analyses) <= 2


@pytest.mark.usefixtures("real_data")
@pytest.mark.parametrize("path", hard.RECORDS)
def test_days_and_months_agree(path):
    days = hard.real_record(path)
    daily, monthly = (hb.analyze(each).as_given for each in (days, days.resample("MS").mean()))
    assert monthly.interval()[0] <= daily.H <= monthly.interval()[1]
    assert abs(daily.H - monthly.H) < np.diff(daily.interval())[0]
