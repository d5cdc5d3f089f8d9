"""The results that the methods return."""

from __future__ import annotations

import html
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from hurstbreak.core.errors import InputError
from hurstbreak.core.options import between, thinned
from hurstbreak.core.series import time_at
from hurstbreak.core.text import (
    counted,
    format_interval,
    format_label,
    format_pvalue,
    printable,
    to_json,
)
from hurstbreak.numerics.distribution import Distribution
from hurstbreak.numerics.types import Floats, Indices

NOT_IN_JSON = {"json": False}
_JSON_PATH_POINTS = 1000  # enough to plot
_VISIBLE_BIAS = 1 / 4  # of a 95% interval's width, so about one standard error


class Result:
    """Prints as a short summary, converts to strict JSON, and compares by value."""

    def to_dict(self) -> dict[str, Any]:
        """Convert to plain values that are strict JSON.

        Returns
        -------
        dict
            The fields by name. A number that is not finite becomes None.
        """
        return {name: to_json(value) for name, value in self._items().items()}

    def _row(self) -> dict[str, Any]:
        """This result's row in a batch's table."""
        row: dict[str, Any] = {}
        items = self._items()
        for name, value in items.items():
            if name == "H" and isinstance(value, np.ndarray) and "q" in items:
                row |= {f"H({q:g})": H for q, H in zip(items["q"], value.tolist(), strict=True)}
            else:
                row |= _cells(name, value)
        return row

    def _items(self) -> dict[str, Any]:
        shown = (f.name for f in fields(self) if f.metadata.get("json", True))  # type: ignore[arg-type]
        return {name: getattr(self, name) for name in shown if not name.startswith("_")}

    def _lines(self) -> list[str]:
        return [f"{name}: {value}" for name, value in self._items().items()]

    def __repr__(self) -> str:
        notes = [f"Note: {note}" for note in getattr(self, "notes", ())]
        return "\n  ".join(map(printable, self._lines() + notes))

    def _repr_html_(self) -> str:
        title, *rest = (html.escape(line.strip()) for line in repr(self).splitlines())
        items = "".join(f"<li>{line}</li>" for line in rest)
        ignored_by_mathjax = "tex2jax_ignore mathjax_ignore"
        return f'<div class="{ignored_by_mathjax}"><b>{title}</b><ul>{items}</ul></div>'

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self.to_dict() == other.to_dict()


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class LogLogFit(Result):
    """Points (x, y) and the line log y = intercept + slope log x."""

    x: Floats
    y: Floats
    slope: float
    intercept: float
    x_name: str
    y_name: str


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Estimate(Result):
    """An estimate of the Hurst exponent.

    Your own estimator needs to give only `H` and `n`.

    Attributes
    ----------
    H : float
        The Hurst exponent: 1/2 for no memory, more for persistence, less for anti-persistence.
    d : float
        The memory parameter, H - 1/2.
    n : int
        The number of values in the series.
    method : str
        The estimator's name.
    stderr : float or None
        The standard error, or None if no formula holds.
    settings : mapping
        The options in force, with the defaults worked out.
    notes : tuple of str
        Reasons to doubt the estimate.
    fit : LogLogFit or None
        The points `x` and `y` of the log-log plot, if there is one, with its `slope`.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> hb.Estimate(H=0.7, n=500, stderr=0.05)
    custom: H = 0.700 (95% interval 0.60 to 0.80, d = 0.200, n = 500)
    """

    H: float
    n: int
    method: str = "custom"
    stderr: float | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    fit: LogLogFit | None = None
    _distribution: Distribution | None = None
    _simulate_distribution: Callable[[], Distribution] | None = None

    @property
    def d(self) -> float:
        return self.H - 0.5

    def interval(self, level: float = 0.95) -> tuple[float, float]:
        """Give an interval for the true H.

        Where no formula holds it is simulated, which takes a moment. It then allows for the
        estimator's bias, so it need not hold a biased estimate; `hb.calibrated` corrects that.

        Parameters
        ----------
        level : float, default 0.95
            The probability that the interval holds the true H.

        Returns
        -------
        (float, float)
            Its lower and upper ends.
        """
        level = between("level", level, 0, 1)
        if self._distribution is not None:
            low, high = self._distribution.interval(level)
        elif self.stderr is not None:
            reach = float(ndtri((1 + level) / 2)) * self.stderr
            low, high = self.H - reach, self.H + reach
        elif self._simulate_distribution is not None:
            low, high = self._simulate_distribution().interval(level)
        else:
            raise InputError("This estimate has no standard error; use hb.calibrated for one.")
        return low, high

    def _known_bias(self) -> float | None:
        """How far the estimate lies above its interval's middle, if that has been simulated."""
        if self._distribution is None or self._simulate_distribution is None:
            return None
        return self.H - self._distribution.quantile(0.5)

    def _known_interval(self) -> tuple[float, float] | None:
        return None if self._distribution is None and self.stderr is None else self.interval()

    def _items(self) -> dict[str, Any]:
        items = {"H": self.H, "d": self.d, "interval": self._known_interval()} | super()._items()
        bias = self._known_bias()
        return items if bias is None else items | {"bias": bias}

    def _row(self) -> dict[str, Any]:
        row = super()._row()
        ends = {f"H_{end}": row.pop(f"interval_{end}", math.nan) for end in ("low", "high")}
        unwanted = ("interval", "fit")  # they are None where they are not columns of their own
        return {"H": self.H} | ends | {key: row[key] for key in row if key not in unwanted}

    def _lines(self) -> list[str]:
        interval = self._known_interval()
        doubt = f"95% interval {format_interval(interval)}, " if interval else ""
        lines = [f"{self.method}: H = {self.H:.3f} ({doubt}d = {self.d:.3f}, n = {self.n:,})"]
        bias = self._known_bias() or 0.0
        if interval and abs(bias) > _VISIBLE_BIAS * (interval[1] - interval[0]):
            lines.append(
                f"The estimator reads about {abs(bias):.2g} too {'high' if bias > 0 else 'low'} "
                "here. The interval allows for that, and hb.calibrated corrects it."
            )
        return lines


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class HypothesisTest(Result):
    """A test that rejects its null hypothesis when the statistic is large.

    Attributes
    ----------
    method : str
        The test's name.
    hypothesis : str
        The null hypothesis, in words.
    statistic : float
        The observed statistic.
    pvalue : float
        The probability of a statistic at least as large if the null is true.
    d : float
        The memory parameter that the test used or found.
    n : int
        The number of values in the series.
    settings : mapping
        The options in force, with the defaults worked out.
    notes : tuple of str
        Reasons to doubt the test.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> test = hb.long_memory_test(hb.datasets.nile())
    >>> test.statistic > test.critical_value(0.01)
    True
    """

    method: str
    hypothesis: str
    statistic: float
    pvalue: float
    d: float
    n: int
    settings: Mapping[str, Any] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    _null: Distribution

    def critical_value(self, level: float = 0.05) -> float:
        """Give the statistic above which the test rejects.

        Parameters
        ----------
        level : float, default 0.05
            The probability that a true null is rejected.

        Returns
        -------
        float
            The critical value.
        """
        return self._null.quantile(1 - between("level", level, 0, 1))

    def _items(self) -> dict[str, Any]:
        levels = {str(level): self.critical_value(level) for level in (0.1, 0.05, 0.01)}
        return super()._items() | {"critical_values": levels}

    def _row(self) -> dict[str, Any]:
        return super()._row() | {"critical_5": self.critical_value()}

    def _lines(self) -> list[str]:
        verdict = "rejected" if self.pvalue < 0.05 else "not rejected"
        return [
            f"{self.method}: {format_pvalue(self.pvalue)}",
            f"Null hypothesis: {self.hypothesis} ({verdict} at 5%)",
            f"Statistic {self.statistic:.4g}, 5% critical value {self.critical_value():.4g}, "
            f"d = {self.d:.3f}, n = {self.n:,}",
        ]


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class ChangeTest(HypothesisTest):
    """A test for a change, with its likeliest place.

    It also has all that a `HypothesisTest` has.

    Attributes
    ----------
    location : int
        The number of values before the change, so that ``x[:location]`` is the old regime.
    label : object
        The index label of the first value of the new regime, as it stands in your index.
    time : pandas.Timestamp or number
        The time of that value: a Timestamp for dates of any kind, such as periods or text.
    before, after : float
        The quantity tested, such as the mean or H, on each side of the change.
    path : numpy.ndarray
        The statistic for a change at each of the `cuts`.
    cuts : numpy.ndarray
        The locations tried.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> x = hb.simulate.add_shifts(hb.simulate.fgn(500, H=0.6, rng=0), at=200, by=2)
    >>> test = hb.mean_change.fixed_b(x)
    >>> test.location, round(test.after - test.before)
    (200, 2)
    """

    location: int
    label: Any
    before: float
    after: float
    path: Floats
    cuts: Indices
    _index: pd.Index | None = None
    """The times of the values."""

    @property
    def time(self) -> Any:
        return time_at(self._index, self.location)

    def _items(self) -> dict[str, Any]:
        keep = thinned(np.arange(len(self.path)), _JSON_PATH_POINTS)
        keep = np.union1d(keep, [np.argmax(self.path)])
        thinned_path = {"path": self.path[keep], "cuts": self.cuts[keep]}
        return super()._items() | thinned_path | {"time": self.time}

    def _lines(self) -> list[str]:
        return [
            *super()._lines(),
            f"Likeliest change: at {format_label(self.label)}, after "
            f"{counted(self.location, 'value')}, from {self.before:.4g} to {self.after:.4g}",
        ]


def _cells(name: str, value: Any) -> dict[str, Any]:
    """The columns that one field gives to a table. Arrays and mappings give none."""
    if name == "notes":
        return {name: " ".join(value)}
    if isinstance(value, Estimate | HypothesisTest):
        prefix = "" if name == "estimate" else f"{name}_"
        return {prefix + key: each for key, each in value._row().items() if key != "notes"}
    if name.endswith("interval") and isinstance(value, tuple | list) and len(value) == 2:
        return dict(zip((f"{name}_low", f"{name}_high"), to_json(value), strict=True))
    if isinstance(value, tuple):
        if name in ("regimes", "shifts"):
            return {name: len(value)}
        is_flat = not any(isinstance(each, Result | np.ndarray) for each in value)
        return {name: tuple(to_json(value))} if is_flat else {}
    if isinstance(
        value, Result | Mapping | list | np.ndarray | pd.Series | pd.Index | pd.DataFrame
    ):
        return {}
    return {name: to_json(value)}
