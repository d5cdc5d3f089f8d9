import os
import shutil
from importlib import metadata

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import sync_playwright

import hurstbreak as hb

NAME = '</title><script>console.error("ran")</script><img src=//127.0.0.1:9/x> {{ 7 * 7 }} $x$'


@pytest.fixture(scope="module")
def browser():
    program = shutil.which(os.environ.get("HURSTBREAK_CHROMIUM", "chromium"))
    if program is None:
        pytest.skip("Chromium is not on PATH; install it, or name it in HURSTBREAK_CHROMIUM")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    x = hb.simulate.add_shifts(hb.simulate.fgn(600, 0.7, rng=0), at=300, by=6)
    analysis = hb.analyze(pd.Series(x, pd.date_range("1950", periods=600, freq="MS"), name=NAME))
    hb.write_report(analysis, path := tmp_path_factory.mktemp("report") / "report.html")
    return analysis, path


@pytest.mark.parametrize("width", [360, 1280])
def test_the_page_in_a_browser(browser, report, width):
    analysis, path = report
    page, complaints, requests = browser.new_page(viewport={"width": width, "height": 800}), [], []
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(error))
    page.on("request", lambda request: requests.append(request.url))
    page.goto(path.as_uri())
    assert page.inner_text("h1") == f"Long memory in {NAME}"
    assert page.locator("h2").all_inner_texts() == [
        "Findings",
        "Pictures",
        "Tables",
        "Methods",
        "Settings",
        "References",
    ]
    findings = page.inner_text(".cards")
    assert f"H = {analysis.estimate.H:.3f}" in findings
    assert "1975-01-01" in findings
    assert (
        page.evaluate("[...document.images].map(image => image.naturalWidth > 500)") == [True] * 7
    )
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert complaints == []
    assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]


def test_a_series_too_short_for_the_memory_test_is_reported(tmp_path, x):
    hb.write_report(hb.analyze(x[:50]), path := tmp_path / "short.html")
    assert "Not tested: that needs 80 values." in path.read_text("utf-8")


def test_only_an_analysis_makes_a_report(tmp_path, x):
    with pytest.raises(hb.InputError, match=r"hb\.analyze"):
        hb.write_report(hb.estimate(x), tmp_path / "no.html")


def test_the_title_claims_only_what_was_found_and_the_methods_name_what_was_done(tmp_path):
    x = pd.Series(np.random.default_rng(0).standard_normal(60), name="flow")
    hb.write_report(hb.analyze(x), path := tmp_path / "short.html")
    page = path.read_text("utf-8")
    assert "<title>Analysis of flow</title>" in page
    methods = page.split('<p class="methods">')[1].split("</p>")[0]
    assert f"hurstbreak {metadata.version('hurstbreak')}" in methods
    assert ("change in spread" in methods, "change in memory" in methods) == (True, False)


def test_an_estimate_on_its_bound_is_not_shown_as_a_number(tmp_path):
    analysis = hb.analyze(hb.simulate.fgn(500, 0.5, rng=0).cumsum(), kind="noise")
    hb.write_report(analysis, path := tmp_path / "walk.html")
    assert "<td>whittle</td><td>at its upper bound</td>" in path.read_text("utf-8")
