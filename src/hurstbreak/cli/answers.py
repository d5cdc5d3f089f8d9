"""What a command found for one series: as sections of text, rows of a table, and JSON."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Protocol

import pandas as pd

from hurstbreak.analysis.preparation import Input
from hurstbreak.analysis.result import JSON_FORMAT, Analysis
from hurstbreak.analysis.sentences import bound_reached
from hurstbreak.cli import terminal
from hurstbreak.core.batch import Batch
from hurstbreak.core.results import ChangeTest, Estimate, HypothesisTest
from hurstbreak.core.text import format_label
from hurstbreak.trend.mean import MeanInterval
from hurstbreak.trend.result import TrendTest


class Answer(Protocol):
    @property
    def input(self) -> Input: ...

    @property
    def result(self) -> Any:
        """What `hb.plot` is to draw."""

    def show(self) -> None: ...

    def rows(self) -> list[dict[str, Any]]: ...

    def to_dict(self) -> dict[str, Any]: ...


@dataclass(frozen=True)
class AnalysisAnswer:
    result: Analysis

    @property
    def input(self) -> Input:
        return self.result.input

    def show(self) -> None:
        others = ", ".join(
            f"{each.method} {bound_reached(each) or f'{each.H:.2f}'}"
            for each in self.result.comparison
        )
        of_changes = "" if self.input.kind == "noise" else "Of the changes: "
        rest = {
            "Other estimates": [of_changes + others] if others else [],
            "Prepared": self.input.steps,
            "Caution": self.result.notes,
        }
        heading = self.result._heading() + _source(self.input)
        terminal.show_sections(heading, {**self.result.findings(), **rest})

    def rows(self) -> list[dict[str, Any]]:
        row = self.result._row()
        return [{key: row[key] for key in row if key not in ("n", "kind")}]

    def to_dict(self) -> dict[str, Any]:
        return self.result.to_dict()


@dataclass(frozen=True)
class MethodsAnswer:
    """Of `estimate` and `test`. `several` holds under --all, however many methods ran."""

    input: Input
    results: Mapping[str, Estimate | HypothesisTest | MeanInterval]
    notes: tuple[str, ...]
    several: bool

    @property
    def result(self) -> Any:
        results = list(self.results.values())
        return Batch(results, list(self.results)) if self.several else results[0]

    def show(self) -> None:
        terminal.say([_heading(self.input), *self.input.steps, ""])
        notes = list(self.notes)
        if self.several:
            terminal.show_table(pd.DataFrame(self.rows()).drop(columns="notes"))
            notes += [f"{name}: {note}" for name, r in self.results.items() for note in r.notes]
        else:
            terminal.say(repr(self.result).splitlines())
        terminal.say(f"Note: {note}" for note in notes)

    def rows(self) -> list[dict[str, Any]]:
        return [
            {"method": name}
            | _row(result)
            | {"notes": " ".join([*self.input.steps, *self.notes, *result.notes])}
            for name, result in self.results.items()
        ]

    def to_dict(self) -> dict[str, Any]:
        each = [result.to_dict() for result in self.results.values()]
        body: dict[str, Any] = {"results": each} if self.several else each[0]
        notes = [*body.get("notes", ()), *self.notes]
        return {"format": JSON_FORMAT, "input": self.input.to_dict()} | body | {"notes": notes}


def _heading(described: Input) -> str:
    return repr(described) + _source(described)


def _source(described: Input) -> str:
    return f", from {described.source}" if described.source else ""


def _row(result: Estimate | HypothesisTest | MeanInterval) -> dict[str, Any]:
    if isinstance(result, MeanInterval):
        low, high = result.interval()
        return {"mean": result.mean, "low": low, "high": high, "effective_n": result.effective_n}
    return _estimate_row(result) if isinstance(result, Estimate) else _test_row(result)


def _estimate_row(estimate: Estimate) -> dict[str, Any]:
    low, high = estimate._known_interval() or (None, None)
    row = {"H": estimate.H, "H_low": low, "H_high": high, "d": estimate.d}
    return row | {k: v for k, v in estimate.settings.items() if k == "uncalibrated_H"}


def _test_row(test: HypothesisTest) -> dict[str, Any]:
    row = {
        "pvalue": test.pvalue,
        "statistic": test.statistic,
        "critical_5": test.critical_value(),
        "d": test.d,
    }
    if isinstance(test, TrendTest):
        low, high = test.rate_interval()
        return row | {"rate": test.rate, "rate_low": low, "rate_high": high, "unit": test.unit}
    if not isinstance(test, ChangeTest):
        return row
    place = {"location": test.location, "label": format_label(test.label)}
    return row | place | {"before": test.before, "after": test.after}
