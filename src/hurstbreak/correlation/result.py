"""What `hb.correlation_test` returns."""

import math
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
from scipy.special import ndtri

from hurstbreak.core.options import between
from hurstbreak.core.results import NOT_IN_JSON, HypothesisTest
from hurstbreak.core.text import format_amount, format_change, format_pvalue
from hurstbreak.numerics.distribution import Distribution


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class CorrelationTest(HypothesisTest):
    """A two-sided test for a link between two series, with its strength and its slopes.

    It also has all that a `HypothesisTest` has. Its `statistic` is the normal score of the
    p-value, and its `d` is the memory of the part of y that x does not explain.

    Attributes
    ----------
    r : float
        The correlation that the fitted link gives to the series, their cycles and trends aside.
    effective_n : float
        The number of independent pairs on which Pearson's r would be as precise as it is on the
        `anomalies`. The test does not use it, and can draw more from the record.
    short_run_slope : float
        The change in y for one unit of x, by generalised least squares. The p-value is this
        slope's. The stronger the memory, the more it rests on the quick changes.
    long_run_slope : float
        The same for the slow swings alone, by narrow-band least squares.
    by_scale : pandas.DataFrame
        A row for each octave of periods, from `shortest` to `longest` in observations: `r` and
        the `slope`, with the ends of their 95% intervals.
    pearson_r, classical_pvalue : float
        Pearson's r of the series as they were given, and its p-value for independent pairs.
    names : tuple of str
        Of x and y.
    anomalies : pandas.DataFrame
        Columns x and y: the series less their cycles and lines. `to_dict` leaves it out.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> x, y = hb.simulate.fbm(300, H=0.5, size=2, rng=0)
    >>> test = hb.correlation_test(x, y)
    >>> test.classical_pvalue < 0.001, test.pvalue < 0.05
    (True, False)
    """

    hypothesis: str = "the series are unrelated, apart from their cycles and trends"
    r: float
    effective_n: float
    short_run_slope: float
    long_run_slope: float
    by_scale: pd.DataFrame
    pearson_r: float
    classical_pvalue: float
    names: tuple[str, str]
    anomalies: pd.DataFrame = field(metadata=NOT_IN_JSON)
    _slopes: Distribution
    _ratio: float
    """The spread of x over that of the noise, so that the slope times it is r / sqrt(1 - r²)."""
    _ratio_error: float

    def interval(self, level: float = 0.95) -> tuple[float, float]:
        """Give an interval for `r`. It leaves out 0 just when the test rejects.

        Parameters
        ----------
        level : float, default 0.95
            The share of such intervals that hold the true correlation.

        Returns
        -------
        tuple of float
            The lowest and highest correlation.
        """
        size, ends = self.short_run_slope, []
        for end, side in zip(self.slope_interval(level), (-1, 1), strict=True):
            # The doubts about the slope and about the ratio of the spreads add in squares.
            reach = float(ndtri((1 + level) / 2)) * self._ratio_error
            from_ratio = end * math.expm1(math.copysign(reach, side * end))
            ends.append(
                correlation_of((size + side * math.hypot(end - size, from_ratio)) * self._ratio)
            )
        return ends[0], ends[1]

    def slope_interval(self, level: float = 0.95) -> tuple[float, float]:
        """Give an interval for `short_run_slope`.

        Parameters
        ----------
        level : float, default 0.95
            The share of such intervals that hold the true slope.

        Returns
        -------
        tuple of float
            The lowest and highest change in y for one unit of x.
        """
        return self._slopes.interval(between("level", level, 0, 1))

    def _items(self) -> dict[str, Any]:
        return super()._items() | {
            "interval": self.interval(),
            "slope_interval": self.slope_interval(),
            "by_scale": self.by_scale.to_dict("records"),
        }

    def _described(self) -> str:
        low, high = self.interval()
        return f"r = {self.r:+.3f} (95% interval {low:+.3f} to {high:+.3f})"

    def _lines(self) -> list[str]:
        title, verdict, *_ = super()._lines()
        x, y = self.names
        return [
            title,
            verdict,
            f"{self._described()}; n = {self.n:,}, effective n = {self.effective_n:,.0f}",
            f"Slope of {y} on {x}: short-run "
            f"{format_change(self.short_run_slope, self.slope_interval())}, long-run "
            f"{format_amount(self.long_run_slope, '+')}",
            f"Pearson's r of the series as given is {self.pearson_r:+.3f}; for independent pairs, "
            f"{format_pvalue(self.classical_pvalue)}",
        ]


def correlation_of(signal_to_noise: float) -> float:
    return signal_to_noise / math.hypot(1, signal_to_noise)
