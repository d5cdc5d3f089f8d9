"""The things that the joint fit can find in a mean, as a user sees them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd

from hurstbreak.core.options import between
from hurstbreak.core.results import Result
from hurstbreak.core.series import time_at
from hurstbreak.core.text import format_amount, format_change, format_label, format_pvalue
from hurstbreak.numerics.distribution import Distribution
from hurstbreak.numerics.types import Floats

Verdict: TypeAlias = Literal[
    "long memory", "short memory only", "anti-persistence", "wanders like a walk", "cannot tell"
]


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class _ChangePoint(Result):
    location: int
    label: Any
    _first: int
    _cumulative: Floats
    _labels: pd.Index
    _times: pd.Index | None

    @property
    def time(self) -> Any:
        return time_at(self._times, self.location)

    def interval(self, level: float = 0.95) -> tuple[int, int]:
        """Give the earliest and latest plausible locations.

        Parameters
        ----------
        level : float, default 0.95
            The probability that the change lies between them.

        Returns
        -------
        tuple of int
            Numbers of values before the change.
        """
        tail = (1 - between("level", level, 0, 1)) / 2
        low, high = self._first + np.searchsorted(self._cumulative[:-1], [tail, 1 - tail])
        return min(int(low), self.location), max(int(high), self.location)

    def label_interval(self, level: float = 0.95) -> tuple[Any, Any]:
        """Give the earliest and latest plausible dates.

        Parameters
        ----------
        level : float, default 0.95
            The probability that the change lies between them.

        Returns
        -------
        tuple
            The index labels at the ends of `interval`.
        """
        low, high = self._labels[list(self.interval(level))].tolist()
        return low, high

    def _items(self) -> dict[str, Any]:
        spans = {"interval": self.interval(), "label_interval": self.label_interval()}
        return super()._items() | spans | {"time": self.time}

    def _when(self) -> str:
        low, high = map(format_label, self.label_interval())
        doubt = "" if low == high else f" (95% interval {low} to {high})"
        return f"{format_label(self.label)}{doubt}"


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Shift(_ChangePoint):
    """A lasting change in the level of a series.

    Attributes
    ----------
    location : int
        The number of values before the shift.
    label : object
        The index label, such as a date, of the first value after it.
    time : pandas.Timestamp or number
        The time of that value.
    size : float
        The new level less the old, in the units of the series.
    probability : float
        That the level shifts at about this time, against every other account of the mean.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> x = hb.simulate.add_shifts(hb.simulate.fgn(600, H=0.7, rng=0), at=300, by=5)
    >>> [shift] = hb.estimate(x).shifts
    >>> shift.location, shift.interval(), shift.probability > 0.99
    (300, (300, 300), True)
    """

    size: float
    probability: float
    _sizes: Distribution

    def size_interval(self, level: float = 0.95) -> tuple[float, float]:
        """Give a credible interval for the size, which allows for the memory of the noise.

        Parameters
        ----------
        level : float, default 0.95
            The probability that the size lies in it, if the shift is real.

        Returns
        -------
        tuple of float
            The lowest and highest sizes.
        """
        return self._sizes.interval(between("level", level, 0, 1))

    def _items(self) -> dict[str, Any]:
        return super()._items() | {"size_interval": self.size_interval()}

    def _lines(self) -> list[str]:
        size = format_amount(self.size, "+", digits=4)
        chance = f", probability {self.probability:.2f}" if self.probability < 0.95 else ""
        return [f"Shift of {size} at {self._when()}{chance}"]


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Bend(_ChangePoint):
    """A change in the slope of the mean.

    Attributes
    ----------
    location : int
        The number of values before the bend.
    label : object
        The index label, such as a date, of the first value after it.
    time : pandas.Timestamp or number
        The time of that value.
    size : float
        The new slope less the old, in the units of the series for one observation.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> import numpy as np
    >>> x = hb.simulate.fgn(1000, H=0.5, rng=0) + 0.02 * np.abs(np.arange(1000) - 600)
    >>> [bend] = hb.estimate(x).bends
    >>> round(bend.location, -2), round(bend.size, 2)
    (600, 0.04)
    """

    size: float

    def _lines(self) -> list[str]:
        return [f"The slope {'rises' if self.size > 0 else 'falls'} at {self._when()}"]


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Pulse(Result):
    """A short excursion, after which the series comes back to its level.

    Attributes
    ----------
    location, length : int
        The excursion is ``x[location : location + length]``.
    start, end : object
        The index labels of its first and last values.
    size : float
        Its mean height above the level around it, in the units of the series.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> x = hb.simulate.fgn(1000, H=0.7, rng=0)
    >>> x[500:520] += 8
    >>> [pulse] = hb.estimate(x).pulses
    >>> pulse.start, pulse.end
    (500, 519)
    """

    location: int
    length: int
    start: Any
    end: Any
    size: float

    def _lines(self) -> list[str]:
        span = f"{format_label(self.start)} to {format_label(self.end)}"
        return [f"Excursion of {format_amount(self.size, '+')} from {span}"]


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Cycle(Result):
    """A cycle that was fitted, with its harmonics.

    Attributes
    ----------
    name : str
        Such as "the annual cycle", or "a cycle of 11 years".
    period : float
        Its length, in observations.
    amplitude : float
        Half the distance from its trough to its crest, in the units of the series.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> import numpy as np
    >>> x = hb.simulate.fgn(1200, H=0.7, rng=0) + 2 * np.sin(np.arange(1200) * np.pi / 6)
    >>> [cycle] = hb.estimate(x).cycles
    >>> round(cycle.period), round(cycle.amplitude)
    (12, 2)
    """

    name: str
    period: float
    amplitude: float

    def _lines(self) -> list[str]:
        return [f"{self.name} (±{format_amount(self.amplitude)})"]


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class _WithInterval(Result):
    pvalue: float
    _distribution: Distribution

    def interval(self, level: float = 0.95) -> tuple[float, float]:
        """Give a credible interval that allows for the memory of the noise.

        Parameters
        ----------
        level : float, default 0.95
            The share of such intervals that hold the true value.

        Returns
        -------
        tuple of float
            The lowest and highest values.
        """
        return self._distribution.interval(between("level", level, 0, 1))

    def _items(self) -> dict[str, Any]:
        return super()._items() | {"interval": self.interval()}


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Effect(_WithInterval):
    """The size of a regressor's effect, or of a known break.

    Attributes
    ----------
    name : str
        The regressor's name, or the break's date in words.
    size : float
        The change in the series for one unit of the regressor, or at the break.
    pvalue : float
        Of the hypothesis that the size is 0.
    location : int or None
        The number of values before a break.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> x = hb.simulate.add_shifts(hb.simulate.fgn(600, H=0.7, rng=0), at=300, by=1)
    >>> [dam] = hb.estimate(x, breaks=[300]).effects
    >>> low, high = dam.interval()
    >>> 0 < low < 1 < high
    True
    """

    name: str
    size: float
    location: int | None

    def _lines(self) -> list[str]:
        size = format_change(self.size, self.interval())
        return [f"Effect of {self.name}: {size}, {format_pvalue(self.pvalue)}"]


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Rate(_WithInterval):
    """The average rate of change of the fitted mean over a stretch, shifts aside.

    Attributes
    ----------
    start, end : object
        The index labels at the ends of the stretch.
    rate : float
        The change in one `unit` of time.
    unit : str
        Such as "year"; "observation" if there are no dates.
    pvalue : float
        Of the hypothesis that the rate is 0, given the shape of the mean.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> import numpy as np
    >>> [rate] = hb.estimate(hb.simulate.fgn(1000, H=0.6, rng=0) + 0.01 * np.arange(1000)).rates
    >>> round(rate.rate, 2), rate.unit
    (0.01, 'observation')
    """

    start: Any
    end: Any
    rate: float
    unit: str

    def _lines(self) -> list[str]:
        span = f"from {format_label(self.start)} to {format_label(self.end)}"
        return [f"Rate of {format_change(self.rate, self.interval(), self.unit)} {span}"]


@dataclass(frozen=True, eq=False)
class Spectrum:
    """The noise's power in bands, and the fit to it, for pictures."""

    periods: Floats
    power: Floats
    fitted: Floats
