"""From a user's options to the problem that the fit solves."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np

from hurstbreak.core.errors import InputError, errors_within
from hurstbreak.core.options import FIXED_SEED, listed, whole
from hurstbreak.joint import priors
from hurstbreak.joint.data.known import Known
from hurstbreak.joint.data.observed import Observed
from hurstbreak.joint.mean.cycles import CycleFinder
from hurstbreak.joint.mean.seasons import calendar_seasons, fixed_season
from hurstbreak.joint.noise.bank import FAMILIES
from hurstbreak.numerics.types import Floats, Indices
from hurstbreak.timeline.units import observations_in

MIN_JOINT_LENGTH = 32
Season: TypeAlias = Literal["auto", "none"] | int | None
ScaleRange: TypeAlias = Sequence[Any] | None

_MODELS = {name.lower().replace(" ", ""): name for name in FAMILIES} | {"arfima": "ARFIMA(0,d,0)"}


@dataclass(frozen=True, eq=False)
class Problem:
    """`x` is standardised, and interpolated at the `absent` places."""

    x: Floats
    absent: Indices
    finder: CycleFinder
    known: Sequence[Known] = ()
    families: tuple[str, ...] | None = None
    scales: tuple[float, float] | None = None
    """The periods to which the user holds H."""
    noiseless: bool = False
    """The values are exact levels. `x` has a trace of noise, for a likelihood to exist."""
    sampled: bool = False
    """Whether the values sample a finer process at uneven times, which adds white noise."""

    @property
    def sticky(self) -> bool:
        """Whether most values repeat the one before."""
        values = self.seen(self.x)
        return bool(2 * np.count_nonzero(values[1:] == values[:-1]) > len(values) - 1)

    @property
    def given(self) -> list[Floats]:
        return [each.column for each in self.known]

    @property
    def regressors(self) -> list[Floats]:
        return [each.column for each in self.known if each.place is None]

    @property
    def breaks(self) -> list[int]:
        return [each.place for each in self.known if each.place is not None]

    def seen(self, values: Floats) -> Floats:
        return np.delete(values, self.absent) if len(self.absent) else values


def problem_of(
    observed: Observed,
    season: Season = "auto",
    known: Sequence[Known] = (),
    model: str | None = None,
    scales: ScaleRange = None,
) -> Problem:
    values = observed.values.values[0]
    if noiseless := _is_noiseless(values):
        trace = np.random.default_rng(FIXED_SEED).standard_normal(len(values))
        values = values + priors.NOISELESS * trace
    return Problem(
        x=observed.spread_out(values),
        absent=observed.absent,
        finder=cycle_finder(observed, season),
        known=known,
        families=None if model is None else (_family(model),),
        scales=None if scales is None else _scale_range(scales, observed, len(known)),
        noiseless=noiseless,
        sampled=observed.uneven,
    )


def _is_noiseless(values: Floats) -> bool:
    changes = (values[1:] != values[:-1]).nonzero()[0] + 1
    if len(changes) > min(len(values) // 20, priors.MOST_STEPS):
        return False
    return bool(np.diff(changes, prepend=0, append=len(values)).min() >= priors.SHORTEST_REGIME)


def cycle_finder(observed: Observed, season: Season) -> CycleFinder:
    n, present = len(observed.axis), None
    if observed.places is not None:
        present = np.zeros(n)
        present[observed.places] = 1
    if season is None or (isinstance(season, str) and season == "none"):
        return CycleFinder((), False, present)
    if isinstance(season, str):
        if season != "auto":
            raise InputError(f"season={season!r} is not known; give auto, none or a whole number.")
        return CycleFinder(calendar_seasons(observed.axis), True, present)
    period = whole("season", season, 2, observed.values.n // 2)
    positions = np.arange(n) if observed.positions is None else observed.positions
    return CycleFinder([fixed_season(period, positions)], True, present)


def _family(model: Any) -> str:
    key = model.lower().replace(" ", "") if isinstance(model, str) else None
    if key not in _MODELS:
        choices = listed(["fgn", "arfima", "fbm", *FAMILIES[3:]])
        raise InputError(f"model={model!r} is not known; choose from {choices}.")
    return _MODELS[key]


def _scale_range(scales: Any, observed: Observed, regressors: int) -> tuple[float, float]:
    n = len(observed.axis)
    if not isinstance(scales, Sequence | np.ndarray) or isinstance(scales, str) or len(scales) != 2:
        raise InputError(
            f"scales={scales!r} cannot be used; give the shortest and the longest, such as "
            '(10, 1000) or ("30D", None).'
        )
    with errors_within("scales"):
        shortest, longest = (
            default if given is None else min(max(observations_in(given, observed.axis), 2.0), n)
            for given, default in zip(scales, (2.0, float(n)), strict=True)
        )
    if 2 * n / shortest - 2 * n / longest < priors.FEWEST_WAVES + regressors:
        raise InputError(
            f"scales={scales!r} leaves too few of this record's {n:,} values to judge H from; give "
            f"a rising pair that is further apart, with the shortest below {n // 6:,} observations."
        )
    return float(shortest), float(longest)
