"""Assertions that allow for Monte Carlo error: 3.5 standard errors, or 1 false alarm in 2,000."""

import numpy as np

ERRORS = 3.5


def assert_rate(events, *, at_least=0.0, at_most=1.0):
    rate, count = np.mean(events), np.size(events)
    low, high = (
        p + s * ERRORS * np.sqrt(p * (1 - p) / count) for p, s in ((at_least, -1), (at_most, 1))
    )
    assert low <= rate <= high, f"{rate:.3f} of {count} is outside {low:.3f} to {high:.3f}"


def assert_mean(values, expected, *, slack=0.0):
    values = np.asarray(values, float)
    error = values.std(axis=0, ddof=1) / np.sqrt(len(values))
    gap = np.abs(values.mean(axis=0) - expected)
    assert np.all(gap <= slack + ERRORS * error), f"{gap} against errors of {error}"


def draws(scenario, reps):
    return np.array([scenario.draw(0, replication) for replication in range(reps)])


def covers(results, H):
    return [low <= H <= high for low, high in (result.interval() for result in results)]
