"""A study's plan: which methods meet which scenarios."""

import copy
import functools
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from hurstbreak.core.batch import name_of
from hurstbreak.core.errors import InputError
from hurstbreak.core.options import one_of, whole
from hurstbreak.study.measures import MEASURES
from hurstbreak.study.scenarios import Scenario

Function: TypeAlias = Callable[..., Any]


@dataclass(frozen=True)
class KnownD:
    test: Function


def known_d(test: Function) -> KnownD:
    """A test that, in a study, is told each scenario's true d."""
    return KnownD(test)


@dataclass(frozen=True)
class Figure:
    """A published figure, from `reps` replications, rounded to the nearest `unit`.

    A drift is `unpaired` if its clean and corrupted series were drawn apart, which is noisier.
    """

    table: str
    value: float
    reps: int
    unit: float
    unpaired: bool = False


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Design:
    """Every method on every scenario.

    `methods` is a list of functions of a series, or a dict that names them. Each returns one of
    this package's results, a number (taken as H), or a dict of numbers to be averaged.
    `measures` keeps only some of the table's rows. `reps` and `seed` are defaults for `run`.
    """

    cells: Mapping[Scenario, tuple[str, ...]]
    methods: Mapping[str, Function | KnownD]
    name: str
    measures: tuple[str, ...] | None
    reps: int
    seed: int
    published: Mapping[tuple[Scenario, str, str], Figure]

    def __init__(
        self,
        scenarios: Scenario | Iterable[Scenario],
        methods: Mapping[str, Function | KnownD] | Sequence[Function | KnownD],
        *,
        name: str = "study",
        measures: Sequence[str] | None = None,
        reps: int = 1000,
        seed: int = 0,
    ) -> None:
        named = _named(methods)
        listed = [scenarios] if isinstance(scenarios, Scenario) else list(scenarios)
        if not listed or not all(isinstance(each, Scenario) for each in listed):
            raise InputError("A design needs one Scenario or more; hb.study.grid makes them.")
        for measure in measures or ():
            one_of("measures", measure, MEASURES)
        vars(self).update(
            cells=dict.fromkeys(listed, tuple(named)),
            methods=named,
            name=str(name),
            measures=None if measures is None else tuple(measures),
            reps=whole("reps", reps, 2),
            seed=whole("seed", seed, 0),
            published={},
        )

    def select(self, keep: Callable[[Scenario, str], bool]) -> "Design":
        """The part of the design for which `keep(scenario, method_name)` is true."""
        cells = {s: tuple(m for m in names if keep(s, m)) for s, names in self.cells.items()}
        if not any(cells.values()):
            raise InputError("The selection keeps no method on any scenario; widen it.")
        return self._with(cells={s: names for s, names in cells.items() if names})

    def _with(self, **changes: Any) -> "Design":
        changed = copy.copy(self)
        vars(changed).update(changes)
        return changed

    def __repr__(self) -> str:
        return f"Design {self.name!r}: {len(self.cells)} scenarios, {len(self.methods)} methods"


def bound_to(scenario: Scenario, method: Function | KnownD) -> Function:
    if isinstance(method, KnownD):
        return functools.partial(method.test, d=round(scenario.H - 0.5, 12))
    return method


def _named(methods: Any) -> dict[str, Function | KnownD]:
    if not isinstance(methods, Mapping):
        listed = list(methods) if isinstance(methods, Iterable) else [methods]
        methods = {name_of(m.test if isinstance(m, KnownD) else m): m for m in listed}
        if len(methods) < len(listed) and all(map(_is_method, listed)):
            raise InputError("Two methods have the same name; pass a dict that names each one.")
    if not methods or not all(map(_is_method, methods.values())):
        raise InputError("A design's methods must be functions, such as [hb.estimators.dfa].")
    return {str(name): method for name, method in methods.items()}


def _is_method(method: Any) -> bool:
    return callable(method) or isinstance(method, KnownD)
