"""From a survey to the text of a page."""

import base64
from typing import Any

import jinja2
import pandas as pd

from hurstbreak.analysis.result import LEVEL
from hurstbreak.analysis.survey_rows import EMPTY, TESTS
from hurstbreak.analysis.survey_summary import as_table, findings, name_of
from hurstbreak.core.text import format_interval, printable
from hurstbreak.execution.versions import own_version
from hurstbreak.plots.canvas import image_of
from hurstbreak.plots.surveys import has_map, survey_figure

# Few would read a longer table, and it slows the page. The saved result has every row.
_MOST_ROWS = 300
# As for p-values elsewhere: the tails of the null laws are not known more finely.
_SMALLEST_SHOWN_Q = 0.001


def survey_page(result: Any, subject: str | None = None) -> str:
    """One self-contained HTML page. `subject` says what was surveyed, such as a file's name."""
    result = result if isinstance(result, pd.DataFrame) else result.compute()
    table = as_table(result)
    done, failed = table[table.error == ""], table[~table.error.isin(["", EMPTY])]
    tests = {test: sought for test, sought in TESTS.items() if done[f"{test}_q"].count()}
    if len(done) > _MOST_ROWS and tests:
        evidence = done[[f"{test}_q" for test in tests]].min(axis=1)
        shown = done.iloc[evidence.fillna(1).to_numpy().argsort(kind="stable")]
    else:
        shown = done
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("hurstbreak.report", "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    return environment.get_template("survey.html.jinja").render(
        title=f"Survey of {subject or f'{len(table):,} series'}",
        findings=findings(table),
        pictures=_pictures(result) if len(done) else [],
        tests=tests,
        rows=[_cells(key, row, tests) for key, row in shown.head(_MOST_ROWS).iterrows()],
        analysed=len(done),
        failures=[(name_of(key), error) for key, error in failed.error.head(_MOST_ROWS).items()],
        failed=len(failed),
        level=LEVEL,
        version=own_version(),
    )


def _cells(key: Any, row: pd.Series, tests: dict[str, str]) -> dict[str, Any]:
    scale = f" ({row.trend_scale})" * (row.trend_scale not in ("", "values"))
    return {
        "name": name_of(key),
        "n": f"{row.n:,}",
        "H": f"{row.H:.2f} ({format_interval((row.H_low, row.H_high))})",
        "verdict": row.verdict,
        "trend": "" if pd.isna(row.trend) else f"{row.trend:+.3g} per {row.trend_unit}{scale}",
        "shifts": row.shift_labels,
        "q": [(_shown_q(q), q < LEVEL) for q in (row[f"{test}_q"] for test in tests)],
        "notes": row.notes,
    }


def _shown_q(q: float) -> str:
    if pd.isna(q):
        return ""
    return f"< {_SMALLEST_SHOWN_Q}" if q < _SMALLEST_SHOWN_Q else f"{q:.3f}"


def _pictures(result: Any) -> list[tuple[str, str]]:
    """Each picture's PNG data in base 64, and its caption."""
    ranked = "The series in order of H. Chance alone spreads the estimates, so ranks are rough."
    figures = [(survey_figure(as_table(result)), ranked)]
    if has_map(result):
        figures.insert(0, (survey_figure(result), "The results by place. Grey cells have none."))
    return [(base64.b64encode(image_of(f, "png")).decode(), caption) for f, caption in figures]
