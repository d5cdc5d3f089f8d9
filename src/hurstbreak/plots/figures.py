"""The figure for each kind of result."""

import functools
from collections.abc import Callable, Mapping
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hurstbreak.analysis.result import Analysis
from hurstbreak.analysis.sentences import bound_reached
from hurstbreak.analysis.survey_summary import is_survey
from hurstbreak.arfima import ArfimaFit, Forecast
from hurstbreak.core.batch import Batch
from hurstbreak.core.errors import InputError
from hurstbreak.core.results import ChangeTest, Estimate, HypothesisTest
from hurstbreak.correlation.result import CorrelationTest
from hurstbreak.estimators.windows import RollingEstimate
from hurstbreak.joint import JointEstimate
from hurstbreak.memory_change import Segmentation
from hurstbreak.multifractal import CrossFluctuation, GeneralizedSpectrum, SingularitySpectrum
from hurstbreak.plots import forecasts, links, over_time, scaling, spectra, trends
from hurstbreak.plots.canvas import DATA, finish, literal, new_figure
from hurstbreak.plots.studies import study_figure
from hurstbreak.plots.surveys import draw_survey, survey_figure
from hurstbreak.study.result import StudyResult
from hurstbreak.trend.mean import MeanInterval
from hurstbreak.trend.result import TrendTest

Panel = Callable[[Axes], None]

# Subclasses come before their bases.
_PANELS: dict[type, tuple[Callable[[Any, Axes], None], ...]] = {
    JointEstimate: (over_time.series_and_mean, spectra.spectrum),
    MeanInterval: (trends.series_and_level,),
    ArfimaFit: (over_time.residuals,),
    Estimate: (scaling.estimate,),
    ChangeTest: (over_time.statistic_path,),
    TrendTest: (trends.series_and_trend,),
    CorrelationTest: (links.anomalies, links.correlation_by_scale, links.slope_by_scale),
    HypothesisTest: (scaling.null_tail,),
    Segmentation: (over_time.regimes,),
    RollingEstimate: (over_time.rolling_estimate,),
    Forecast: (forecasts.fan_chart,),
    CrossFluctuation: (links.detrended_correlation,),
    GeneralizedSpectrum: (scaling.moments,),
    SingularitySpectrum: (scaling.exponents, scaling.singularities),
}
_MOST_STACKED = 12
_MOST_LISTED = 60


def figure_of(result: Any) -> Figure:
    if is_survey(result):
        return survey_figure(result)
    if isinstance(result, StudyResult):
        return study_figure(result)
    if isinstance(result, Analysis):
        return _analysis_figure(result)
    if isinstance(result, Batch):
        return _batch_figure(result)
    drawers = _drawers(result)
    figure = new_figure(8, 0.6 + 3 * len(drawers))
    for draw, axes in zip(drawers, figure.subplots(len(drawers), squeeze=False).flat, strict=True):
        draw(result, axes)
    return figure


def draw_on(axes: Axes, result: Any) -> Figure:
    """Draw the result's first panel on a user's axes."""
    if not isinstance(axes, Axes):
        raise InputError(
            f"ax takes one Matplotlib Axes, and not a {type(axes).__name__}; pass one of those "
            "that plt.subplots() returns."
        )
    _first_panel(result)(axes)
    return axes.figure.figure  # the axes may lie in a subfigure


def _first_panel(result: Any) -> Panel:
    if is_survey(result):
        return functools.partial(draw_survey, result)
    if isinstance(result, Analysis):
        return next(iter(analysis_panels(result).values()))
    if isinstance(result, Batch) and (summary := _batch_summary(_by_name(result))):
        return summary
    if isinstance(result, StudyResult | Batch):
        raise InputError(
            "This result takes several panels, which do not fit one Axes; leave out ax"
            + (", or plot one result of the batch." if isinstance(result, Batch) else ".")
        )
    return functools.partial(_drawers(result)[0], result)


def analysis_panels(analysis: Analysis) -> dict[str, Panel]:
    fit, change = analysis.estimate, analysis.memory_change
    marked = change if analysis.conclusions["memory_change"] == "changed" else None
    compared = {"joint fit": fit} | {
        each.method: each for each in analysis.comparison if not bound_reached(each)
    }
    described, of_changes = analysis.input, analysis.input.kind != "noise"
    shown = fit if described.transform == "abs" else analysis.as_given
    title = described.title if shown is fit else f"{described.name or 'Series'}"
    title += " (log)" * (shown is not fit and described.in_logs)
    title += ", less its cycles" * (shown is fit and bool(fit.cycles))
    panels: dict[str, Panel] = {
        "series": lambda axes: over_time.series_and_mean(shown, axes, title, marked),
    }
    if analysis.conclusions["memory"] == "no noise":
        return panels
    panels["spectrum"] = functools.partial(spectra.spectrum, shown)
    for name, test, subject in (
        ("mean", analysis.mean_change, "Shift in the mean"),
        ("spread", analysis.variance_change, "Change in spread"),
        ("memory", change, "Change in memory"),
    ):
        if test is not None:
            subject += " of the changes" * of_changes
            panels[name] = functools.partial(over_time.statistic_path, test, title=subject)
    if (season := analysis.season_change) is not None:
        draw = functools.partial(over_time.statistic_path, season, title="Change in the season")
        panels["season"] = draw
    if not analysis.comparison:
        return panels
    return panels | {
        "bandwidth": functools.partial(scaling.against_bandwidth, fit),
        "comparison": functools.partial(scaling.intervals, compared),
    }


def _analysis_figure(analysis: Analysis) -> Figure:
    series, *others = analysis_panels(analysis).values()
    if not (count := (len(others) + 1) // 2):
        figure = new_figure(10, 3.3)
        series(figure.add_subplot())
        return figure
    figure = new_figure(10, 2.85 + 2.55 * count)
    rows = figure.add_gridspec(2, height_ratios=[2, 1.8 * count])
    top, rest = figure.add_subfigure(rows[0]), figure.add_subfigure(rows[1])
    series(top.add_subplot())
    for number, panel in enumerate(others, 1):
        panel(rest.add_subplot(count, 2, number))
    return figure


def _batch_figure(batch: Batch[Any]) -> Figure:
    results = _by_name(batch)
    if summary := _batch_summary(results):
        figure = new_figure(8, 1.4 + 0.28 * len(results)) if _listed(results) else new_figure()
        summary(figure.add_subplot())
        return figure
    if len(results) > _MOST_STACKED:
        raise InputError(
            f"{len(results):,} such results are too many for one picture; plot one of them."
        )
    figure = new_figure(8, 2.6 * len(results))
    stacked = figure.subplots(len(results), squeeze=False).flat
    for (name, result), axes in zip(results.items(), stacked, strict=True):
        _drawers(result)[0](result, axes)
        axes.set_title(literal(name), loc="right", fontsize=9)
    return figure


def _by_name(batch: Batch[Any]) -> dict[str, Any]:
    names = map(str, batch._names or range(len(batch)))
    each = [r.as_given if isinstance(r, Analysis) else r for r in batch]
    return dict(zip(names, each, strict=True))


def _listed(results: Mapping[str, Any]) -> bool:
    return len(results) <= _MOST_LISTED and isinstance(next(iter(results.values())), Estimate)


def _batch_summary(results: Mapping[str, Any]) -> Panel | None:
    """The one panel that shows a whole batch, if there is one."""
    each = list(results.values())
    if _listed(results):
        return functools.partial(scaling.intervals, results)
    if len(each) <= _MOST_STACKED or not isinstance(each[0], Estimate | HypothesisTest):
        return None
    field = "H" if isinstance(each[0], Estimate) else "pvalue"

    def histogram(axes: Axes) -> None:
        axes.hist([getattr(result, field) for result in each], 30, color=DATA)
        finish(axes, f"{each[0].method} on {len(each):,} series", field, "series")

    return histogram


def _drawers(result: Any) -> tuple[Callable[[Any, Axes], None], ...]:
    for kind, drawers in _PANELS.items():
        if isinstance(result, kind):
            return drawers
    raise InputError(
        f"hb.plot draws a result, such as that of hb.analyze(x), and not a {type(result).__name__}."
    )
