"""What all pictures share: the figure, the colours, time axes and thinned lines."""

import io
import warnings
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from hurstbreak.core.text import format_label, printable

# From Okabe and Ito's palette, which colour-blind readers can tell apart.
DATA, FIT, OTHER, MUTED = "#0072b2", "#d55e00", "#009e73", "#666666"
_COLUMNS = 2000
_LONGEST_TEXT = 80


class Picture(Figure):
    def _repr_png_(self) -> bytes:
        """Notebooks show a plain Figure only once pyplot has been used."""
        return image_of(self, "png")


def new_figure(width: float = 8, height: float = 3.6) -> Figure:
    return Picture(figsize=(width, height), layout="constrained", dpi=110)


def image_of(figure: Figure, kind: str) -> bytes:
    data = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(data, format=kind, dpi=150)
    return data.getvalue()


def literal(text: Any) -> str:
    """Matplotlib reads what lies between dollar signs as a formula."""
    shown = printable(str(text))
    shown = shown if len(shown) <= _LONGEST_TEXT else shown[: _LONGEST_TEXT - 1] + "…"
    return shown.replace("$", r"\$")


def finish(axes: Axes, title: str, x: str = "", y: str = "") -> None:
    axes.set_title(literal(title), loc="left", fontsize=11)
    axes.set(xlabel=literal(x), ylabel=literal(y))
    axes.spines[["top", "right"]].set_visible(False)
    for axis in axes.xaxis, axes.yaxis:
        low, high = axis.get_view_interval()
        if axis.get_scale() == "log" and high < 200 * low:
            axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high > 5 * low else "all"))
            axis.set_major_formatter("{x:g}")
            axis.set_minor_formatter(NullFormatter())
    if axes.get_legend_handles_labels()[0]:
        axes.legend(frameon=True, framealpha=0.85, edgecolor="none", fontsize=8, loc="best")


def time_axis(axes: Axes, index: pd.Index | None, n: int) -> np.ndarray:
    """The abscissa of each of n observations; the axis is set to show the user's labels."""
    if index is None:
        return np.arange(n)
    index = index.to_timestamp() if isinstance(index, pd.PeriodIndex) else index
    rising = index.is_monotonic_increasing and (n == 1 or index[0] != index[-1])
    if rising and isinstance(index, pd.DatetimeIndex):
        locator = dates.AutoDateLocator(minticks=3, maxticks=8)  # type: ignore[no-untyped-call]
        axes.xaxis.set_major_locator(locator)
        axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
        return np.asarray(dates.date2num(index.tz_localize(None).to_numpy()))  # type: ignore[no-untyped-call]
    if index.dtype.kind in "iuf" and rising:
        return np.asarray(index.to_numpy(float))

    def label(position: float, _tick: Any) -> str:
        return literal(format_label(index[int(position)])) if 0 <= position < n else ""

    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    axes.xaxis.set_major_formatter(FuncFormatter(label))
    return np.arange(n)


def line(
    axes: Axes, x: np.ndarray, y: Any, color: str = DATA, linewidth: float = 0.9, **style: Any
) -> None:
    """A long line keeps the extremes of each column of pixels, so it looks the same."""
    values = np.asarray(y, float)
    if len(values) > 4 * _COLUMNS:
        width = -(-len(values) // _COLUMNS)
        columns = np.pad(values, (0, -len(values) % width), "edge").reshape(-1, width)
        extremes = np.array([columns.argmin(axis=1), columns.argmax(axis=1)])
        keep = np.union1d(extremes + width * np.arange(len(columns)), [0, len(values) - 1])
        x, values = x[keep], values[keep]
    axes.plot(x, values, color=color, linewidth=linewidth, **style)
    axes.margins(x=0.01)
