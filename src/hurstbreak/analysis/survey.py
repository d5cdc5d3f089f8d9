"""The main job, for many series at once."""

import os
from collections.abc import Hashable
from typing import Any, Literal

from hurstbreak.analysis.kinds import Kind
from hurstbreak.analysis.survey_checkpoint import open_checkpoint
from hurstbreak.analysis.survey_members import members_of
from hurstbreak.analysis.survey_rows import Settings
from hurstbreak.analysis.survey_tables import survey_table
from hurstbreak.analysis.survey_work import Plan
from hurstbreak.core.containers import _is_a
from hurstbreak.core.errors import InputError
from hurstbreak.execution.parallel import check_workers
from hurstbreak.joint import Season, Transform
from hurstbreak.timeline.gaps import Missing


def survey(
    data: Any,
    *,
    kind: Kind = "auto",
    missing: Missing = "auto",
    season: Season = "auto",
    transform: Transform | Literal["none"] = None,
    dim: Hashable | None = None,
    jobs: int = 1,
    client: Any = None,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: bool = True,
) -> Any:
    """Analyse every series of a table or a grid, and gather the findings.

    Each series is given to `analyze`. One that cannot be analysed gets NaN and its reason, and
    the rest finish. Series may start and end at different times.

    Parameters
    ----------
    data : DataFrame, DataArray, dict, grouped column or array
        A pandas or polars table with a series in each column; a DataArray with a dimension of
        time; a dict or a list of series; a long table as `table.groupby("station")["flow"]`,
        indexed by time, or with its keys and dates as the levels of its index; or an array
        with time last.
    kind : {"auto", "noise", "walk", "price"}, default "auto"
        As in `analyze`. "auto" decides for each series.
    missing : str, default "auto"
        What to do about gaps, as in `analyze`.
    season : {"auto", "none"} or int, default "auto"
        The cycle to remove, as in `analyze`.
    transform : {"none", "log", "sqrt", "abs"}, optional
        As in `analyze`. By default only a series that moves like a price is taken in logarithms;
        the result's `trend_scale` says which were.
    dim : str, optional
        A DataArray's dimension of time, if its name or its type does not show it.
    jobs : int, default 1
        Processes to use, at most one for each core; -1 uses every core.
    client : distributed.Client or str, optional
        A Dask client, or its scheduler's address, to use in place of `jobs`.
    checkpoint : str or path, optional
        A folder in which each series' result is saved as it is finished, and from which a rerun
        resumes. A result is used only for the same series, options and version of the method.
        The folder is kept, and is refused while another run is writing to it.
    progress : bool, default True
        Whether to show a progress bar with the time left, on a terminal only.

    Returns
    -------
    pandas.DataFrame or xarray.Dataset
        A row for each series or, for a DataArray, a Dataset over its other dimensions. That of
        a chunked DataArray is lazy, unless `jobs`, `client` or `checkpoint` is given. Call
        its `compute` once, before you plot or save it: each use of a lazy result repeats work.

        It holds `H` with its 95% interval `H_low` to `H_high`, the `verdict`, the `trend` per
        `trend_unit`, the number of `shifts` and the largest, `notes`, and `error`, which is
        empty unless the series failed. Each of the tests `trend`, `mean_change`,
        `variance_change` and `memory_change` has a p-value, such as `trend_p`, and a version
        adjusted for the number of series, such as `trend_q`.

    Notes
    -----
    The adjustment is Benjamini and Hochberg's, by `scipy.stats.false_discovery_control`. Of the
    series with q below 0.05, at most 5% are expected to be false alarms, if the tests are
    independent or positively dependent. No other number depends on the other series, and the
    workers change nothing but rounding errors.

    Examples
    --------
    >>> import pandas as pd
    >>> import hurstbreak as hb
    >>> table = pd.DataFrame({"nile": hb.datasets.nile(), "dry": float("nan")})
    >>> found = hb.survey(table)
    >>> bool(found.H_low["nile"] > 0.5)
    True
    >>> found.error["dry"]
    'The series has no values.'
    """
    settings = Settings(kind, missing, season, transform)
    check_workers(jobs, client)
    is_grid = _is_a(data, "xarray", "DataArray") or _is_a(data, "xarray", "Dataset")
    if dim is not None and not is_grid:
        raise InputError("dim is for a DataArray. In a table, time runs down the rows.")
    with open_checkpoint(checkpoint, settings) as saved:
        plan = Plan(jobs=jobs, client=client, progress=progress, checkpoint=saved)
        if not is_grid:
            return survey_table(*members_of(data), settings, plan)
        from hurstbreak.analysis.survey_grids import survey_grid

        lazy = jobs == 1 and client is None and checkpoint is None
        return survey_grid(data, dim, settings, plan, lazy=lazy)
