"""From what a fit has kept to forecasts and synthetic records, in the user's units and dates."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from hurstbreak.core.errors import InputError
from hurstbreak.core.options import generator, whole
from hurstbreak.core.text import counted
from hurstbreak.core.types import Seed
from hurstbreak.forecasting.limits import checked_size, checked_steps
from hurstbreak.forecasting.regressors import Regressors, same_regressors
from hurstbreak.forecasting.result import Forecast
from hurstbreak.joint.data.known import Exog
from hurstbreak.joint.prediction.ahead import law_of
from hurstbreak.joint.prediction.constants import LONGEST_RECORD, UNSETTLED
from hurstbreak.joint.prediction.kept import Kept
from hurstbreak.joint.prediction.latent import latent_of
from hurstbreak.joint.prediction.scales import unpowered
from hurstbreak.joint.prediction.synthetic import records_like
from hurstbreak.numerics.types import Floats, Indices
from hurstbreak.timeline.future import following, writable


@dataclass(frozen=True, eq=False)
class Outlook:
    """Its methods are given the fit's `series`, so that the record is not held twice."""

    kept: Kept
    notes: tuple[str, ...]
    values: Floats | None = None
    """If that series is not what was fitted, since its cycles were taken out."""

    def forecast(self, series: pd.Series, steps: int, exog: Exog) -> Forecast:
        return self.forecast_from(self._own(series), steps, exog, "exog")

    def forecast_from(self, history: pd.Series, steps: int, exog: Exog, option: str) -> Forecast:
        """`history` is on the user's own scale, and `option` is their name for `exog`."""
        kept, steps = self.kept, checked_steps(steps)
        labels = writable(_labels(history.index, kept.axis, steps), history.index)
        latent = latent_of(kept, history.to_numpy(), steps, self._given(exog, labels, option))
        law = law_of(kept, latent, steps)
        mean, deviation = law.moments()
        cautions = self._cautions(steps, np.setdiff1d(latent.unseen, kept.absent))
        cautions += [
            f"The record never saw the part of {name} that holds {counted(count, 'step')} of the "
            "forecast. The cycle there is a guess, and the intervals are widened by its swing."
            for name, count in latent.guessed.items()
        ]
        if latent.back.scale.bends(mean):
            cautions.append(
                "The forecast was bent to stay above 0, as the record did, which also narrows its "
                "intervals. If the series may cross 0, subtract its mean first."
            )
        return Forecast(
            mean=pd.Series(mean, index=labels, name="forecast"),
            stderr=pd.Series(deviation, index=labels, name="stderr"),
            labels=labels,
            history=history,
            transform=latent.back.scale.power,
            notes=(*self.notes, *cautions),
            _law=law,
        )

    def simulate(self, series: pd.Series, n: int | None, size: int | None, rng: Seed) -> Floats:
        kept, own = self.kept, len(self.kept.axis)
        n = own if n is None else whole("n", n, 1, max(LONGEST_RECORD, own))
        count, random = checked_size(1 if size is None else size, n), generator(rng)
        steps = max(n - own, 0)
        if steps and any(each.place is None for each in kept.known):
            raise InputError(
                f"n={n} cannot be used: the regressors are known for only {own:,} times. Give at "
                "most that, or fit without them."
            )
        given = [np.pad(each.column, (0, steps), "edge") for each in kept.known]
        latent = latent_of(kept, self._own(series).to_numpy(), steps, given, faithful=True)
        records = records_like(kept, latent, n, count, random)
        return records[0] if size is None else records

    def _own(self, series: pd.Series) -> pd.Series:
        values = series.to_numpy() if self.values is None else self.values
        power = None if self.kept.scale == "auto" else self.kept.scale
        return pd.Series(unpowered(values, power), series.index, name=series.name)

    def _given(self, exog: Exog, labels: pd.Index, option: str) -> list[Floats]:
        """The regressors, and then the breaks, over the record and the `labels`."""
        known = self.kept.known
        names = tuple(each.name for each in known if each.place is None)
        named = not all(name.partition(" ")[0] == "exog" for name in names)
        rows = same_regressors(Regressors(names, np.empty(0), named), exog, labels, option).rows
        ahead = [(row - each.origin) / each.scale for each, row in zip(known, rows, strict=False)]
        ahead += [np.full(len(labels), each.column[-1]) for each in known[len(names) :]]
        return [np.r_[each.column, later] for each, later in zip(known, ahead, strict=True)]

    def _cautions(self, steps: int, outliers: Indices) -> list[str]:
        n, notes = len(self.kept.axis), []
        if steps > n:
            notes.append(
                "The forecast is longer than the record, so it rests on a trend and a memory at "
                "scales that were never seen."
            )
        if len(outliers):
            notes.append(
                f"Left out {counted(len(outliers), 'outlier')}; the intervals "
                "do not allow for more."
            )
            if outliers[-1] >= n - UNSETTLED:
                notes.append(
                    "The record ends far from its level: that may be the start of a shift."
                )
        return notes


def _labels(own: pd.Index, axis: pd.Index, steps: int) -> pd.Index:
    """Periods stay periods. Other ways of writing a time, such as text, become the times."""
    return following(own if isinstance(own, pd.PeriodIndex) else axis, steps)
