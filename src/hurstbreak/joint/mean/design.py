"""The design matrix X: regressors, known breaks and cycles. The constant is always fitted."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hurstbreak.joint import priors
from hurstbreak.joint.mean.cycles import CycleFinder, Wave, total, united
from hurstbreak.joint.noise.gaps import interpolated
from hurstbreak.numerics.types import Floats


@dataclass(frozen=True, eq=False)
class Design:
    given: Sequence[Floats] = ()
    """The regressors and breaks, less their own cycles, which changes no effect."""
    breaks: Sequence[int] = ()
    """The places of the known breaks."""
    sinusoids: Sequence[Floats] = ()
    owners: Sequence[int] = ()
    """The wave that each sinusoid belongs to."""
    projected: Sequence[float] = ()
    """Frequencies beyond the most that are columns. Least squares has taken them out already."""


def design_matrix(
    given: Sequence[Floats], breaks: Sequence[int], waves: Sequence[Wave], finder: CycleFinder
) -> Design:
    if not waves:
        return Design(given, breaks)
    given = [column - total(finder.refit(column, waves)) for column in given]
    # Generalised least squares differs most from ordinary least squares at the slowest.
    ordered = sorted((f, i, k) for i, w in enumerate(waves) for k, f in enumerate(w.frequencies))
    most = min(priors.MOST_SINUSOIDS, priors.MOST_SINUSOID_VALUES // len(waves[0].values)) // 2
    columns = [(i, column) for _, i, k in ordered[:most] for column in waves[i].sinusoids(k)]
    kept = [columns[j] for j in _independent([column for _, column in columns], finder.present)]
    sinusoids = [column for _, column in kept]
    if kept and finder.present is not None:  # their sum is free in a season that was never seen
        sinusoids = list(interpolated(np.array(sinusoids), np.flatnonzero(finder.present == 0)))
    return Design(
        given,
        breaks,
        sinusoids=sinusoids,
        owners=[owner for owner, _ in kept],
        projected=[frequency for frequency, _, _ in ordered[most:]],
    )


def cycles_in(
    x: Floats, regressors: Sequence[Floats], finder: CycleFinder, given: Sequence[Floats]
) -> list[Wave]:
    """Those of the series, of what the `given` columns leave of it, and of the regressors.

    To leave out a cycle that a regressor has would credit the regressor with it, even if it is too
    weak to show in the series: double selection (Belloni, Chernozhukov and Hansen 2014).
    """
    waves = finder.find(x)
    if not given:
        return waves
    for other in x - least_squares(x, given, finder.present), *regressors:
        waves = united(waves, finder.find(other))
    for column in regressors:
        # A regressor that is nothing but a cycle is the user's own model of it.
        own = finder.refit(column, waves)
        if _variance(column - total(own), finder) < priors.DEPENDENT * _variance(column, finder):
            least = priors.DEPENDENT * _variance(column, finder)
            waves = [wave for wave in own if _variance(wave.values, finder) < least]
    return finder.refit(x, waves)


def least_squares(x: Floats, columns: Sequence[Floats], present: Floats | None) -> Floats:
    """The fitted values, by ordinary least squares on the columns and a constant."""
    design = np.column_stack([*columns, np.ones(len(x))])
    seen = slice(None) if present is None else present > 0
    return np.asarray(design @ np.linalg.lstsq(design[seen], x[seen])[0])


def _variance(x: Floats, finder: CycleFinder) -> float:
    return float(np.var(x if finder.present is None else x[finder.present > 0]))


def _independent(columns: Sequence[Floats], present: Floats | None) -> list[int]:
    """Those that the constant and the earlier ones do not already span, where there are values."""
    if not columns:
        return []
    rows = np.array(columns) if present is None else np.array(columns)[:, present > 0]
    rows -= rows.mean(axis=1, keepdims=True)
    left, kept = rows.dot(rows.T) / rows.shape[1], []
    for j in range(len(rows)):
        if left[j, j] > priors.DEPENDENT:
            kept.append(j)
            left -= left[j, :, None] * (left[j] / left[j, j])
    return kept
