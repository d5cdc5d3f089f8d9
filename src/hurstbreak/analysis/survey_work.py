"""A row for each series of a table or a grid: from the checkpoint, or else from the workers."""

import contextlib
import functools
import itertools
import logging
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from hurstbreak.analysis.survey_checkpoint import Checkpoint
from hurstbreak.analysis.survey_rows import FAULT, VALUES_PER_TASK, Row, Settings, row_for
from hurstbreak.analysis.survey_stored import Digests, restored, stored
from hurstbreak.core.errors import InputError
from hurstbreak.execution.progress import progress_bar
from hurstbreak.execution.resuming import as_finished

logger = logging.getLogger("hurstbreak.survey")

Members: TypeAlias = Callable[[np.ndarray], Iterable[tuple[int, Any]]]
"""Given a mask of the series that are wanted, it gives each of those after its number."""
Keep: TypeAlias = Callable[[int, Row], None]

_FEWEST_TASKS = 64
"""Even a small survey then loses little to a kill, and has work for every worker."""


@dataclass(frozen=True, kw_only=True)
class Plan:
    """How the work is done. None of this changes the result."""

    jobs: int = 1
    client: Any = None
    progress: bool = True
    checkpoint: Checkpoint | None = None


def survey_each(members: Members, count: int, settings: Settings, plan: Plan, keep: Keep) -> None:
    """Hand `keep` the number and the row of each series, in any order."""
    wanted, checkpoint = np.ones(count, bool), plan.checkpoint
    if checkpoint is not None and checkpoint.saved:
        _restore(members, wanted, checkpoint, keep)
    digests, tickets = Digests(), itertools.count()
    under_way: dict[int, list[tuple[int, Any]]] = {}
    done = count - int(wanted.sum())

    def unrefused() -> Iterator[tuple[int, Any]]:
        for number, series in members(wanted):
            if isinstance(series, InputError):
                keep(number, {"error": str(series)})
                advance(1)
            else:
                yield number, series

    def tasks() -> Iterator[tuple[int, Callable[[], list[Row]]]]:
        for group in _groups(unrefused(), max(count // _FEWEST_TASKS, 1)):
            under_way[ticket := next(tickets)] = [
                (number, checkpoint and digests.of(series)) for number, series in group
            ]
            yield ticket, functools.partial(_rows, [series for _, series in group], settings)

    with (
        progress_bar("Surveying", count, done=done, show=plan.progress) as advance,
        contextlib.closing(as_finished(tasks(), plan.jobs, plan.client)) as finished,
    ):
        for ticket, rows in finished:
            numbers, identities = zip(*under_way.pop(ticket), strict=True)
            if checkpoint is not None:
                _save(checkpoint, identities, rows)
            for number, row in zip(numbers, rows, strict=True):
                keep(number, row)
            advance(len(rows))


def _groups(members: Iterable[tuple[int, Any]], most: int) -> Iterator[list[tuple[int, Any]]]:
    group, values = [], 0
    for number, series in members:
        group.append((number, series))
        with contextlib.suppress(TypeError):
            values += len(series)
        if len(group) == most or values >= VALUES_PER_TASK:
            yield group
            group, values = [], 0
    if group:
        yield group


def _rows(group: Sequence[Any], settings: Settings) -> list[Row]:
    return [row_for(series, settings) for series in group]


def _save(checkpoint: Checkpoint, identities: Sequence[Any], rows: list[Row]) -> None:
    """A fault may be the machine's and not the series', so the next run tries again."""
    kept = {}
    for identity, row in zip(identities, rows, strict=True):
        if identity is not None and not row.get("error", "").startswith(FAULT):
            key, index = identity
            if (plain := stored(row, index)) is not None:
                kept[key] = plain
    if kept:
        checkpoint.save(kept)


def _restore(members: Members, wanted: np.ndarray, checkpoint: Checkpoint, keep: Keep) -> None:
    """The series whose rows are found are struck off `wanted`."""
    digests, unclaimed = Digests(), set(checkpoint.saved)
    for number, series in members(wanted.copy()):
        if isinstance(series, InputError):
            keep(number, {"error": str(series)})
            wanted[number] = False
            continue
        if (identity := digests.of(series)) is None:
            continue
        key, index = identity
        if (plain := checkpoint.row(key)) is None:
            if not unclaimed:  # the rest need not be read twice
                break
            continue
        unclaimed.discard(key)
        if (row := restored(plain, index)) is not None:
            keep(number, row)
            wanted[number] = False
            checkpoint.finished += 1
    if unclaimed:
        checkpoint.tell_unused(len(unclaimed), "for other data")
    if checkpoint.finished:
        logger.info(
            f"Resuming from {checkpoint.path}, which holds {checkpoint.finished:,} of the "
            f"{len(wanted):,} series."
        )
