"""Exact simulation of long-memory series, and disturbances to apply to them."""

from hurstbreak.simulate.disturbances import add_shifts, add_trend, corrupt, pareto, signal_to_noise
from hurstbreak.simulate.processes import arfima, fbm, fgn, memory_change

__all__ = [
    "add_shifts",
    "add_trend",
    "arfima",
    "corrupt",
    "fbm",
    "fgn",
    "memory_change",
    "pareto",
    "signal_to_noise",
]
