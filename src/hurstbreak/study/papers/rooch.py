"""Rooch, Zelo and Fried: the error of estimators of H under shifts in the mean."""

import itertools
import math
from functools import partial
from typing import Any

from hurstbreak import robust
from hurstbreak.core.batch import Batch
from hurstbreak.core.results import Estimate
from hurstbreak.core.types import SeriesLike
from hurstbreak.estimators.log_periodogram import gph
from hurstbreak.execution.calls import one_or_many
from hurstbreak.joint import joint_estimate as estimate
from hurstbreak.robust.default import block_bandwidth
from hurstbreak.study.design import Figure
from hurstbreak.study.papers.reproduction import Reproduction, printed_rows
from hurstbreak.study.scenarios import Scenario

_REPS = 1000
_PROCESSES: dict[str, dict[str, Any]] = {
    "fgn": {},
    "pareto_fgn": {"marginal": "pareto"},
    "arfima_ma0.6": {"process": "arfima", "ma": 0.6},
}
# The paper takes every cut, at ten times the cost.
_CUTS = 100
_SHIFTS = [(0.0, ()), *itertools.product((0.5, 1.0, 2.0), ((0.1,), (0.5,)))]


def estimators_design() -> Reproduction:
    wide = partial(_block_length, 2)
    methods: dict[str, Any] = {
        "lw": robust.block_local_whittle,
        "two_blocks_mean": partial(robust.two_blocks, max_cuts=_CUTS),
        "two_blocks_mindiff": partial(robust.two_blocks, combine="mindiff", max_cuts=_CUTS),
        "overlapping_w": robust.overlapping_blocks,
        "overlapping_wbar": partial(robust.overlapping_blocks, length=wide),
        "disjoint_w": robust.disjoint_blocks,
        "disjoint_wbar": partial(robust.disjoint_blocks, length=wide),
        "pre1": robust.remove_shift,
        "pre2": robust.split_at_shift,
        "trimmed_lw": robust.trimmed_local_whittle,
        "trimmed_gph": robust.trimmed_gph,
    }
    on_gph: dict[str, Any] = {
        f"{name} on gph": partial(method, estimator=_block_gph)
        for name, method in methods.items()
        if name != "lw" and not name.startswith("trimmed")
    }
    on_gph = {"gph": _block_gph, **on_gph}
    study = Reproduction(methods | on_gph, estimate, ("rmse",), _REPS)
    for row in printed_rows("rooch_rmse"):
        _compare(study, row, row["estimator"])
        if row["table"] == "3":  # its caption and the text put the first shift in different places
            _compare(
                study,
                row | {"table": "3, as in the text", "shift_at": "0.1 0.5 0.75"},
                row["estimator"],
            )
    # Figures 4 to 6 are box plots, with no printed values to compare.
    for H, names in (0.5, methods), (0.9, methods), (0.7, on_gph):
        for (shift, at), name in itertools.product(_SHIFTS, names):
            study.add(Scenario(H=H, n=1000, shift=shift, shift_at=at), name)
    return study


@one_or_many
def _block_gph(x: SeriesLike) -> Estimate | Batch[Estimate]:
    """The paper does not state this bandwidth either, so it is that of its local Whittle."""
    return gph(x, bandwidth=block_bandwidth)


def block_lengths_design() -> Reproduction:
    methods: dict[str, Any] = {}
    study = Reproduction(methods, estimate, ("rmse",), _REPS)
    for row in printed_rows("rooch_block_length"):
        corrected = row["arma_correction"] == "1"
        name = " ".join([row["blocks"], row["block_length"], *["arma_corrected"] * corrected])
        methods[name] = partial(
            getattr(robust, f"{row['blocks']}_blocks"),
            length=partial(_block_length, int(row["block_length"].split("*")[0])),
            estimator=robust.arma_corrected if corrected else robust.block_local_whittle,
        )
        _compare(study, row, name)
    return study


def _block_length(multiple: int, n: int) -> int:
    """The paper defines w-bar as 2w + 1; its longer blocks fit best if rounded down last."""
    whole = multiple * math.isqrt(n) if multiple <= 2 else math.isqrt(multiple**2 * n)
    return whole + (multiple > 1)


def _compare(study: Reproduction, row: dict[str, str], method: str) -> None:
    scenario = Scenario(
        H=float(row["H"]),
        n=int(row["n"]),
        shift=float(row["shift"]),
        shift_at=tuple(map(float, row["shift_at"].split())),
        **_PROCESSES[row["process"]],
    )
    study.compare(scenario, method, "rmse", Figure(row["table"], float(row["rmse"]), _REPS, 1e-4))
