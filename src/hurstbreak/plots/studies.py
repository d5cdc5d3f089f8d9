"""Pictures of a Monte Carlo study: one panel for each measure."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hurstbreak.plots.canvas import DATA, FIT, MUTED, finish, literal, new_figure
from hurstbreak.study.result import StudyResult

_LEADING = ["bias", "rmse", "coverage", "size", "power", "location_error", "drift"]
_MOST_PANELS = 6


def study_figure(study: StudyResult) -> Figure:
    table, compared = study.table, "published" in study.table
    if compared:
        table = table.dropna(subset="published")
    elif table.measure.isin(_LEADING).any():
        table = table[table.measure.isin(_LEADING)]
    panels = list(table.groupby("measure", sort=False))[:_MOST_PANELS]
    columns = min(len(panels), 2)
    rows = -(-len(panels) // columns)
    figure = new_figure(5 * columns, 3.4 * rows)
    for number, (measure, part) in enumerate(panels, 1):
        axes = figure.add_subplot(rows, columns, number)
        if compared:
            _against_published(part, axes)
            finish(axes, measure, "published", "simulated")
        else:
            finish(axes, measure, _across_scenarios(part, study.scenario_columns, axes))
    return figure


def _against_published(rows: pd.DataFrame, axes: Axes) -> None:
    axes.axline((rows.published.mean(),) * 2, slope=1, color=MUTED, linewidth=0.8)
    for agrees, colour, label in (
        (True, DATA, "within Monte Carlo error"),
        (False, FIT, "beyond it"),
    ):
        part = rows[rows.agrees == agrees]
        axes.plot(part.published, part.value, ".", color=colour, markersize=4, label=label)


def _across_scenarios(rows: pd.DataFrame, fields: list[str], axes: Axes) -> str:
    """Returns the name of the abscissa: the one field that varies, or else the scenario."""
    varied = [name for name in fields if rows[name].nunique() > 1] or ["H"]
    names = rows[varied].astype(str).replace("", "none").agg(", ".join, axis=1)
    places, labels = pd.factorize(names)
    for method, part in rows.assign(place=places).groupby("method", sort=False):
        style = "o-" if len(varied) == 1 else "o"
        # A legend drops a label that starts with an underscore.
        label = " " + literal(method)
        axes.errorbar(
            part.place, part.value, 1.96 * part.mc_error, fmt=style, markersize=3, label=label
        )
    step = -(-len(labels) // 12)
    axes.set_xticks(
        range(0, len(labels), step), labels[::step], rotation=45 * (len(varied) > 1), fontsize=8
    )
    return ", ".join(varied)
