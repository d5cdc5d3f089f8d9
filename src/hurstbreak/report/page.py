"""From analyses to the text of a page."""

import base64
from collections.abc import Sequence
from importlib import metadata

import jinja2

from hurstbreak.analysis.result import Analysis
from hurstbreak.analysis.sentences import bound_reached
from hurstbreak.core.text import format_interval, format_label, format_pvalue, printable
from hurstbreak.joint import format_probability
from hurstbreak.plots.canvas import image_of, new_figure
from hurstbreak.plots.figures import analysis_panels
from hurstbreak.report.methods import REFERENCES, methods_of

_CAPTIONS = {
    "series": "The series, with its fitted mean.",
    "spectrum": "The power of the noise at each period. Under long memory it keeps rising to the "
    "right; under short memory it levels off. H is read from the shaded scales.",
    "spread": "The evidence for a change in spread at each time, read in the same way.",
    "mean": "The evidence for a shift at each time. Above the dashed line it is significant.",
    "memory": "The evidence for a change in memory at each time, read in the same way.",
    "season": "The evidence for a change in the seasonal cycle, read in the same way.",
    "bandwidth": "Under plain long memory the curve is level. Shifts raise its left end, and "
    "short-range dependence bends its right end.",
    "comparison": "Only the joint fit allows for both shifts and short-range dependence.",
}


def page_of(analyses: Sequence[Analysis], failures: Sequence[str] = ()) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("hurstbreak.report", "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: printable(value) if type(value) is str else value,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        label=format_label,
        interval=format_interval,
        pvalue=format_pvalue,
        pictures=_pictures,
        bound=bound_reached,
        probability=format_probability,
        methods=methods_of,
    )
    return environment.get_template("page.html.jinja").render(
        analyses=analyses,
        failures=failures,
        references=REFERENCES,
        version=metadata.version("hurstbreak"),
    )


def _pictures(analysis: Analysis) -> list[tuple[str, str, str]]:
    """Each picture's name, PNG data in base 64, and caption."""
    pictures = []
    for name, panel in analysis_panels(analysis).items():
        figure = new_figure(*((8.5, 3.3) if name == "series" else (5, 3.1)))
        panel(figure.add_subplot())
        pictures.append((name, base64.b64encode(image_of(figure, "png")).decode(), _CAPTIONS[name]))
    return pictures
