"""Wenger, Leschinski and Sibbertsen: the size and power of tests for a shift in the mean."""

from functools import partial
from typing import Any

from hurstbreak import mean_change
from hurstbreak.estimators import local_whittle
from hurstbreak.mean_change.recommended import mean_change_test
from hurstbreak.robust import modified_local_whittle
from hurstbreak.study.design import Figure, known_d
from hurstbreak.study.papers.reproduction import Reproduction, printed_rows
from hurstbreak.study.scenarios import Scenario

_REPS = 5000
_MEMORY = {
    "local_whittle": partial(local_whittle, bandwidth=partial(pow, exp=2 / 3)),
    "modified_local_whittle": modified_local_whittle,
}


def design() -> Reproduction:
    methods: dict[str, Any] = {}
    study = Reproduction(methods, mean_change_test, ("size", "power"), _REPS)
    for row in printed_rows("wenger_rejection"):
        test, source = getattr(mean_change, row["test"]), row["d_from"]
        test = partial(test, standardize=False) if row["test"] == "wilcoxon" else test
        name = f"{row['test']}/{source}"
        methods[name] = known_d(test) if source == "known" else partial(test, d=_MEMORY[source])
        shifted = row["measure"] == "power"
        scenario = Scenario(
            process="arfima",
            H=round(float(row["d"]) + 0.5, 6),
            n=int(row["n"]),
            ar=float(row["phi"]),
            shift=float(shifted),
            shift_unit="sd",
        )
        figure = Figure("2" if shifted else "1", float(row["rate"]), _REPS, 1e-3)
        study.compare(scenario, name, row["measure"], figure)
    return study
