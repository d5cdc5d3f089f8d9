"""Whittle's likelihood of the cosine coefficients: its maximum, and the doubt about it.

The cosine coefficients of a series are the sine coefficients of its differences, each times a
constant. So one likelihood holds for a noise and for a walk, up to d = 3/2.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hurstbreak.arfima.exog import with_time
from hurstbreak.models.whittle import (
    Bins,
    WhittleFit,
    arma_coefficients,
    cosine_power,
    family,
)
from hurstbreak.numerics.cosines import cosine_transform
from hurstbreak.numerics.distribution import Distribution
from hurstbreak.numerics.types import Bounds, Floats

Order = tuple[int, int]

_TOLERANCE = 1e-9
"""The gain in log likelihood at which a search stops."""
_SETTLED = 1e-5
"""The change in every parameter at which the regression and the noise agree."""
_MOST_ROUNDS = 20
"""Each round of regression gains about a digit, so this is reached only on a flat ridge."""
_NEARLY_AS_GOOD = 4.0
"""A gap in BIC that gives odds of only 7 to 1."""
_DERIVATIVE_STEP = 1e-6
_PROFILE_SCORES = np.linspace(-4.5, 4.5, 19)
"""Standard errors from the estimate at which the profile is traced: past any usual level."""
_PROFILE_STEP = 0.1
"""The widest step in d that keeps a profile on its ridge."""


@dataclass(frozen=True, eq=False)
class Maximum:
    fit: WhittleFit
    power: Floats
    bins: Bins
    peaks: tuple[WhittleFit, ...]
    """Every peak that was found, at every order."""

    def rival(self) -> WhittleFit | None:
        """A model that fits nearly as well, with a d nearer to the next whole step."""

        def score(fit: WhittleFit) -> float:
            return 2 * _loss_of_mode(fit) + len(fit.theta) * math.log(2 * self.bins.counts.sum())

        far = [peak for peak in self.peaks if abs(peak.d - self.fit.d) > 0.5]
        best = min(far, key=score, default=None)
        return (
            best if best is not None and score(best) < score(self.fit) + _NEARLY_AS_GOOD else None
        )

    @property
    def innovation_variance(self) -> float:
        ratios = self.power / np.exp(self.fit.log_spectrum)
        return float(self.bins.counts @ ratios / self.bins.counts.sum())

    def coefficient_errors(self) -> list[float]:
        """The fit is in partial autocorrelations; the delta method carries its errors over."""
        theta, p = self.fit.theta, self.fit.family.p

        def coefficients(at: Floats) -> Floats:
            return np.concatenate(arma_coefficients(at, p))

        moved = np.array([coefficients(at) for at in theta + _DERIVATIVE_STEP * np.eye(len(theta))])
        jacobian = (moved - coefficients(theta)) / _DERIVATIVE_STEP
        covariance = jacobian.T @ np.linalg.pinv(self.fit.information) @ jacobian
        return [math.sqrt(abs(value)) for value in np.diag(covariance)]

    def distribution_of_H(self) -> Distribution:
        """With an AR term the likelihood of d is skewed, and a symmetric interval falls short."""
        found, (low, high) = self.fit, self.fit.family.box[:, 0]
        near = found.d + min(found.d_stderr, 2 * _PROFILE_STEP) * _PROFILE_SCORES
        far = np.linspace(low, high, math.ceil((high - low) / _PROFILE_STEP) + 1)
        grid = np.unique(np.clip([*near, *far], low, high).round(9))
        losses = np.array([each.loss for each in found.profile(self.power, self.bins, grid)])
        scores = np.sign(grid - found.d) * np.sqrt(2 * np.maximum(losses - found.loss, 0))
        # Taking the outermost d at each level lets the interval span a second mode.
        left = grid < found.d
        scores[left] = np.maximum.accumulate(scores[left])
        scores[~left] = np.minimum.accumulate(scores[~left][::-1])[::-1]
        return Distribution(grid + 0.5, scores)


def maximize(x: Floats, regressors: Floats, orders: Sequence[Order], d_range: Bounds) -> Maximum:
    """The best of the orders by BIC. With regressors, the likelihood is the restricted one."""
    found = _maximize(x, regressors, orders, d_range)
    # Past d = 1 the mean of the differences strays so far that it leaks into every coefficient
    # and biases d up. A straight line takes it out.
    if found.fit.d > 1 and (wider := with_time(regressors, x)) is not None:
        return _maximize(x, wider, orders, d_range)
    return found


def _maximize(x: Floats, regressors: Floats, orders: Sequence[Order], d_range: Bounds) -> Maximum:
    power, bins = cosine_power(x)
    if not len(regressors):
        return _best_order(power, bins, orders, d_range)
    used = bins.edges[-1] + 1
    values, design = cosine_transform(x[:used]), cosine_transform(regressors[:, :used])
    found = _best_order(power, bins, [(0, 0)], d_range)
    for _ in range(_MOST_ROUNDS):
        last, power = found.fit.theta, _expected_power(values, design, found)
        found = _best_order(power, bins, orders, d_range)
        if len(last) == len(found.fit.theta) and np.abs(found.fit.theta - last).max() < _SETTLED:
            break
    return found


def _expected_power(values: Floats, design: Floats, current: Maximum) -> Floats:
    """The residuals' power, and that which the regression took from the noise (a step of EM).

    Without the second part a trend would take the longest wave with it, and bias d down.
    """
    spread = np.exp(np.repeat(current.fit.log_spectrum, current.bins.widths) / 2)
    basis = np.linalg.qr((design / spread).T)[0]
    residuals = values / spread - basis @ (values / spread @ basis)
    variance = residuals @ residuals / (len(values) - len(design))
    return current.bins.average(spread**2 * (residuals**2 + variance * (basis**2).sum(axis=1)))


def _best_order(power: Floats, bins: Bins, orders: Sequence[Order], d_range: Bounds) -> Maximum:
    plain = family("arfima", 0, 0, d_range).fit(power, bins, tolerance=_TOLERANCE)
    fits, peaks = [], []
    for p, q in orders:
        model = family("arfima", p, q, d_range)
        starts = model.starts()
        if plain.d >= 0.5:
            starts = [*starts, *(np.concatenate([[s[0] + 1], s[1:]]) for s in starts)]
        modes = [model.fit(power, bins, start, _TOLERANCE) for start in starts]
        fits.append(min(modes, key=_loss_of_mode))
        peaks += modes
    best = min(fits, key=lambda fit: fit.bic(int(2 * bins.counts.sum())))
    return Maximum(best, power, bins, tuple(peaks))


def _loss_of_mode(fit: WhittleFit) -> float:
    """A root near 1 stands in for a unit of d, and makes a second peak as high as the first.

    That peak is narrow: a partial autocorrelation r is known to within sqrt((1 - r²) / n). So
    the peaks are compared by their height times that width.
    """
    return fit.loss - float(np.log1p(-(fit.theta[1:] ** 2)).sum()) / 2
