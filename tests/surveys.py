"""A quick stand-in for the analysis of a series, for the tests of all that lies around it."""

import math

import numpy as np

from hurstbreak.core.errors import InputError


def interrupt():
    raise KeyboardInterrupt


class QuickRows:
    """In place of `survey_work.row_for`. `H` is the sum of the values, and `trend` the first."""

    def __init__(self, stop_after=None, stop=interrupt):
        self._count, self._stop_after, self._stop = 0, stop_after, stop

    def __call__(self, series, settings):
        if isinstance(series, InputError):
            return {"error": str(series)}
        if self._count == self._stop_after:
            self._stop()
        self._count += 1
        values = np.asarray(series, float)
        labels = series.index if hasattr(series, "iloc") else range(len(values))
        known = values[~np.isnan(values)]
        row = {"n": len(known), "start": labels[0], "end": labels[-1], "kind": settings.kind}
        return row | {"H": math.fsum(known), "H_high": math.inf, "trend": values[0], "shifts": 0}

    def taken(self, stop_after=None):
        """How many series were analysed since the last time of asking."""
        count, self._count, self._stop_after = self._count, 0, stop_after
        return count
