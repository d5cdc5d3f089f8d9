"""What `hb.estimate` returns."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol

import pandas as pd

from hurstbreak.core.errors import InputError
from hurstbreak.core.results import NOT_IN_JSON, Estimate
from hurstbreak.core.text import counted
from hurstbreak.core.types import Seed, SeriesLike
from hurstbreak.forecasting.result import Forecast
from hurstbreak.joint.findings import Bend, Cycle, Effect, Pulse, Rate, Shift, Spectrum, Verdict
from hurstbreak.joint.priors import WORTH_TELLING
from hurstbreak.numerics.types import Floats
from hurstbreak.timeline.units import describe_span

_MOST_LISTED = 5
_COUNTED = "shifts", "possible_shifts", "bends", "pulses", "cycles"


class Predictor(Protocol):
    """What a fit keeps of its posterior."""

    def forecast(self, series: pd.Series, steps: int, exog: Any) -> Forecast: ...

    def simulate(self, series: pd.Series, n: int | None, size: int | None, rng: Seed) -> Floats: ...


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class JointEstimate(Estimate):
    """An estimate of H, with the mean that was fitted beside it.

    It also has all that an `Estimate` has. H and its interval average over every account of the
    mean, as the probabilities do. The other fields describe the simplest that the data support.

    Attributes
    ----------
    verdict : str
        "long memory", "short memory only", "anti-persistence", "wanders like a walk" or
        "cannot tell".
    long_memory_probability : float
        The probability that H is above 1/2.
    scales : tuple of float
        The shortest and longest periods, in observations, that H describes.
    scales_in_words : str
        The same, in units of time if there are dates.
    model : str
        The likeliest family of noise.
    ar, ma : tuple of float
        That family's coefficients, if it has any.
    model_probabilities : mapping
        The probability of each family.
    mean_probabilities : mapping
        The probability of each account of the mean: "constant", "trend", "shifts", "trend and
        shifts" and "wandering level". They sum to 1.
    shift_probability : pandas.Series
        For each value, the probability that a new level starts there. `to_dict` leaves it out.
    level_wanders : bool
        Whether the reported account needs a level that moves in shifts too many or too small to
        date, beside any that are. H is then that of the noise around it, and `mean` follows it.
    shifts : tuple of Shift
        Lasting changes of level.
    possible_shifts : tuple of Shift
        Those that are not sure enough for `shifts`, but have a probability
        of at least 0.2 within a twentieth of the record, or anywhere if they rival a trend.
    bends : tuple of Bend
        Changes of slope.
    pulses : tuple of Pulse
        Short excursions.
    trend_shape : str
        "flat", "straight", "bent" or "curved".
    trend : float or None
        The average slope from one observation to the next; None if the shape is flat.
    rates : tuple of Rate
        Over the whole record; then, unless the trend is straight, its early and late parts.
    cycles : tuple of Cycle
        The cycles that were fitted.
    effects : tuple of Effect
        Of each regressor in `exog`, then of each of the `breaks`.
    outliers : tuple of int
        The locations of isolated values that were left out of H.
    series, mean : pandas.Series
        The values, and the sum of all that was fitted to them. `to_dict` leaves them out.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> fit = hb.estimate(hb.datasets.nile())
    >>> fit.verdict, fit.trend_shape, fit.shifts
    ('long memory', 'flat', ())
    """

    verdict: Verdict
    long_memory_probability: float
    scales: tuple[float, float]
    model: str
    ar: tuple[float, ...]
    ma: tuple[float, ...]
    model_probabilities: Mapping[str, float]
    mean_probabilities: Mapping[str, float]
    shift_probability: pd.Series = field(metadata=NOT_IN_JSON)
    level_wanders: bool = False
    shifts: tuple[Shift, ...] = ()
    possible_shifts: tuple[Shift, ...] = ()
    bends: tuple[Bend, ...] = ()
    pulses: tuple[Pulse, ...] = ()
    trend_shape: str = "flat"
    trend: float | None = None
    rates: tuple[Rate, ...] = ()
    cycles: tuple[Cycle, ...] = ()
    effects: tuple[Effect, ...] = ()
    outliers: tuple[int, ...] = ()
    series: pd.Series = field(metadata=NOT_IN_JSON)
    mean: pd.Series = field(metadata=NOT_IN_JSON)
    _axis: pd.Index
    _spectrum: Spectrum
    _outlook: Predictor | None = None

    def forecast(
        self, steps: int, *, exog: SeriesLike | Mapping[str, SeriesLike] | None = None
    ) -> Forecast:
        """Forecast the series from this fit, as `hb.forecast` does from its own.

        Parameters
        ----------
        steps : int
            How many values to forecast, at most 100,000.
        exog : array_like, optional
            The regressors at the times forecast, one row a step. Needed if the fit had any.

        Returns
        -------
        Forecast
            Of the values that `hb.estimate` was given, even if it took their logs or roots.

        Examples
        --------
        >>> import hurstbreak as hb
        >>> hb.estimate(hb.datasets.nile()).forecast(3).labels.tolist()
        [1285, 1286, 1287]
        """
        return self._predictor().forecast(self.series, steps, exog)

    def simulate(self, n: int | None = None, size: int | None = None, rng: Seed = None) -> Floats:
        """Draw synthetic records with this one's seasons, distribution and memory.

        They start at the record's first time, and have no gaps. Its shifts and trend stand at the
        same shares of each. For what may follow the record, use the `paths` of a `forecast`.

        Parameters
        ----------
        n : int, optional
            The length of each; by default the record's, with its gaps.
        size : int, optional
            How many; by default one.
        rng : int or numpy.random.Generator, optional
            A seed or a generator; without it, each call differs.

        Returns
        -------
        numpy.ndarray
            One record, or with `size` one in each row.

        Examples
        --------
        >>> import hurstbreak as hb
        >>> hb.estimate(hb.datasets.nile()).simulate(100, size=5, rng=0).shape
        (5, 100)
        """
        return self._predictor().simulate(self.series, n, size, rng)

    def _predictor(self) -> Predictor:
        if self._outlook is None:
            raise InputError(
                "This estimate is of one regime, or was stored by an earlier version, and holds "
                "no model of its own. Call hb.estimate on its `series` first."
            )
        return self._outlook

    @property
    def scales_in_words(self) -> str:
        shortest, longest = (describe_span(scale, self._axis) for scale in self.scales)
        number, unit = shortest.split()
        return f"{number if longest.endswith(unit) else shortest} to {longest}"

    def _items(self) -> dict[str, Any]:
        return super()._items() | {"scales_in_words": self.scales_in_words}

    def _row(self) -> dict[str, Any]:
        counts = {name: len(getattr(self, name)) for name in _COUNTED}
        return super()._row() | counts

    def _lines(self) -> list[str]:
        chance = format_probability(self.long_memory_probability)
        events = [*self.effects, *self.rates, *self.bends, *self.shifts, *self.pulses]
        listed = [repr(event) for event in events[:_MOST_LISTED]]
        if len(events) > _MOST_LISTED:
            listed.append(f"And {counted(len(events) - _MOST_LISTED, 'more finding')}")
        cycles = [f"Allowed for {', '.join(map(repr, self.cycles))}"] if self.cycles else []
        if math.isnan(self.H):
            return [f"{self.method}: no noise, and so no H (n = {self.n:,})", *listed]
        if not events and not self.level_wanders:
            listed.append("No shift or trend in the mean")
        listed += self._rivals()
        return [
            *super()._lines(),
            f"Verdict: {self.verdict} (probability of long memory {chance})",
            f"Scales: {self.scales_in_words}; likeliest noise: {self.model}",
            *cycles,
            *listed,
        ]

    def _rivals(self) -> list[str]:
        """The accounts of the mean that are not reported, and yet fit."""
        lines = [f"Possibly: {shift!r}" for shift in self.possible_shifts[:_MOST_LISTED]]
        chance = self.mean_probabilities["trend"]
        if chance >= WORTH_TELLING if self.shifts else chance > 0.5 and not self.rates:
            lines.append(f"A trend with no shift also fits (probability {chance:.2f})")
        return lines


def format_probability(probability: float) -> str:
    """No record makes a thing certain."""
    if not 0.01 <= probability <= 0.99:
        return "below 0.01" if probability < 0.5 else "above 0.99"
    return f"{probability:.2f}"
