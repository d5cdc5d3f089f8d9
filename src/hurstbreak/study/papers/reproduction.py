"""A design assembled from the cells of published tables."""

import csv
from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib.resources import files

from hurstbreak.study.design import Design, Figure, Function, KnownD
from hurstbreak.study.scenarios import Scenario


def printed_rows(name: str) -> list[dict[str, str]]:
    with files(__package__).joinpath(f"figures/{name}.csv").open() as text:
        return list(csv.DictReader(text))


@dataclass
class Reproduction:
    """`measures` are reported beside those that have a published figure."""

    methods: Mapping[str, Function | KnownD]
    recommended: Function
    measures: tuple[str, ...]
    reps: int
    cells: dict[Scenario, dict[str, None]] = field(default_factory=dict)
    published: dict[tuple[Scenario, str, str], Figure] = field(default_factory=dict)

    def add(self, scenario: Scenario, method: str) -> None:
        self.cells.setdefault(scenario, {})[method] = None

    def compare(self, scenario: Scenario, method: str, measure: str, figure: Figure) -> None:
        self.add(scenario, method)
        self.published[scenario, method, measure] = figure

    def build(self, name: str, recommended: bool) -> Design:
        extra = {self.recommended.__name__: self.recommended} if recommended else {}
        methods = {**self.methods, **extra}
        design = Design(self.cells, methods, name=name, measures=self.measures, reps=self.reps)
        cells = {scenario: (*names, *extra) for scenario, names in self.cells.items()}
        return design._with(cells=cells, published=self.published)
