"""Carrying out a design, a block of replications at a time."""

import contextlib
import functools
import os
from collections.abc import Callable, Generator, Iterator, Mapping
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np

from hurstbreak.core.batch import apply_to_rows, chunk_sizes
from hurstbreak.core.errors import InputError
from hurstbreak.core.options import whole
from hurstbreak.execution.parallel import check_workers
from hurstbreak.execution.progress import progress_bar
from hurstbreak.execution.resuming import as_finished
from hurstbreak.study.design import Design, Function, bound_to
from hurstbreak.study.folder import Folder, open_folder, provenance_notes
from hurstbreak.study.measures import record
from hurstbreak.study.result import StudyResult, tabulate
from hurstbreak.study.scenarios import Scenario
from hurstbreak.study.tally import Tally

BLOCK = 100
"""Replications in one task. It is part of the format of a study's folder."""
Block: TypeAlias = tuple[int, int]
"""A scenario's number, and the first of the replications."""


def run(
    design: Design,
    *,
    reps: int | None = None,
    seed: int | None = None,
    jobs: int = 1,
    client: Any = None,
    out: str | os.PathLike[str] | None = None,
    progress: bool = True,
) -> StudyResult:
    """Carry out a Monte Carlo study.

    The table depends on the design, `reps` and `seed` alone, not on the workers.

    Parameters
    ----------
    design : Design
        The scenarios and the methods.
    reps : int, optional
        Replications of each scenario. By default, the design's own number.
    seed : int, optional
        By default, the design's own.
    jobs : int, default 1
        Processes to use, at most one for each core; -1 uses every core.
    client : distributed.Client or str, optional
        A Dask client, or its scheduler's address, to use in place of `jobs`.
    out : str or path, optional
        A folder in which finished work is saved, and from which a rerun resumes. It is refused
        if it holds another study, or if another run is writing to it.
    progress : bool, default True
        Whether to show a progress bar, on a terminal only.

    Returns
    -------
    StudyResult
        A row for each scenario, method and measure.

    Examples
    --------
    >>> import hurstbreak as hb
    >>> design = hb.study.Design(hb.study.grid(H=[0.6, 0.8], n=256), [hb.estimators.gph])
    >>> result = hb.study.run(design, reps=20)
    >>> result.table.measure.unique().tolist()
    ['mean', 'bias', 'sd', 'rmse', 'coverage']
    """
    if not isinstance(design, Design):
        raise InputError("run needs a Design; make one with hb.study.Design, paper or read_design.")
    reps = design.reps if reps is None else whole("reps", reps, 2)
    seed = design.seed if seed is None else whole("seed", seed, 0)
    check_workers(jobs, client)
    with contextlib.ExitStack() as stack:
        folder = None if out is None else stack.enter_context(open_folder(out, design, reps, seed))
        saved = folder.saved_blocks() if folder else set()
        done = sum(min(BLOCK, reps - first) for _, first in saved if first in range(0, reps, BLOCK))
        advance = stack.enter_context(
            progress_bar(design.name, len(design.cells) * reps, done=done, show=progress)
        )
        workers = functools.partial(as_finished, jobs=jobs, client=client)
        table = tabulate(design, _totals(design, reps, seed, folder, saved, workers, advance))
        if folder:
            folder.finish(table)
    provenance = provenance_notes(folder.manifest) if folder else ()
    return StudyResult(name=design.name, reps=reps, seed=seed, table=table, _provenance=provenance)


def _totals(
    design: Design,
    reps: int,
    seed: int,
    folder: Folder | None,
    saved: set[Block],
    workers: Callable[..., Generator[tuple[Block, dict[str, Tally]], None, None]],
    advance: Callable[[int], None],
) -> dict[Scenario, dict[str, Tally]]:
    """Blocks are saved as they finish, and summed in order, so that the rounding is the same."""

    def blocks() -> Iterator[tuple[int, Scenario, range]]:
        for number, scenario in enumerate(design.cells):
            for first in range(0, reps, BLOCK):
                yield number, scenario, range(first, min(first + BLOCK, reps))

    def task(scenario: Scenario, replications: range) -> Callable[[], dict[str, Tally]]:
        methods = {m: bound_to(scenario, design.methods[m]) for m in design.cells[scenario]}
        return functools.partial(_replicate, scenario, methods, seed, replications)

    tasks = (((i, b.start), task(s, b)) for i, s, b in blocks() if (i, b.start) not in saved)
    totals = {s: {name: Tally() for name in names} for s, names in design.cells.items()}
    ready: dict[Block, dict[str, Tally]] = {}
    with contextlib.closing(workers(tasks)) as finished:
        for number, scenario, replications in blocks():
            block = number, replications.start
            if folder and block in saved:
                ready[block] = folder.load(*block)
            while block not in ready:
                arrived, tallies = next(finished)
                ready[arrived] = tallies
                if folder:
                    folder.save(*arrived, tallies)
                advance(min(BLOCK, reps - arrived[1]))
            tallies = ready.pop(block)
            for name, total in totals[scenario].items():
                total.merge(tallies[name])
        next(finished, None)  # lets the workers finish in good order
    return totals


def _replicate(
    scenario: Scenario, methods: Mapping[str, Function], seed: int, replications: range
) -> dict[str, Tally]:
    tallies = {name: Tally(reps=len(replications)) for name in methods}
    versions = [scenario] + [replace(scenario, weight=1.0)] * (scenario.weight < 1)
    for size in chunk_sizes(len(replications), scenario.n):
        chunk, replications = replications[:size], replications[size:]
        series = [np.array([version.draw(seed, r) for r in chunk]) for version in versions]
        for name, method in methods.items():
            outcomes = [apply_to_rows(method, rows, tolerate=Exception) for rows in series]
            for results in zip(*outcomes, strict=True):
                _note(tallies[name], scenario, results)
    return tallies


def _note(tally: Tally, scenario: Scenario, results: tuple[Any, ...]) -> None:
    failure = next((result for result in results if isinstance(result, Exception)), None)
    if failure is not None:
        tally.fail(failure)
        return
    try:
        record(tally, scenario, *results)
    except InputError as error:
        tally.fail(error)
