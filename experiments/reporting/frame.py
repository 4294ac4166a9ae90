"""The run table: a row per run."""

import json
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from paintsched.formats.disk import write_atomically
from paintsched.formats.tables.csv_writer import csv_text

from ..store.run import Run

_FIELDS = (
    *("instance", "solver", "seed", "status", "makespan", "lower_bound", "seconds", "label"),
    *("failure", "message", "workers", "tasks", "time_limit", "threads", "solver_version", "key"),
)
_COLUMNS = (*_FIELDS, "iterations", "parameters")


def runs_frame(runs: Iterable[Run]) -> pd.DataFrame:
    """Tabulate runs.

    Parameters
    ----------
    runs
        Finished runs, failed ones included.

    Returns
    -------
    pandas.DataFrame
        A row per run, with a column for each parameter that a grid varied.
    """
    columns, rows = _table(runs)
    whole = dict.fromkeys(("makespan", "lower_bound", "iterations"), "Int64")
    return pd.DataFrame(rows, columns=columns).astype(whole)


def write_runs_csv(runs: Iterable[Run], folder: Path) -> None:
    columns, rows = _table(runs)
    cells = ([_cell(value) for value in row] for row in rows)
    write_atomically(folder / "runs.csv", csv_text([columns, *cells]))


def _table(runs: Iterable[Run]) -> tuple[list[str], list[list[object]]]:
    runs = list(runs)
    varied = list(dict.fromkeys(name for run in runs for name in run.grid))
    rows = [
        [
            *(getattr(run, name) for name in _FIELDS),
            run.iterations[-1].iteration if run.iterations else None,
            dict(run.parameters),
            *(run.grid.get(name) for name in varied),
        ]
        for run in runs
    ]
    return [*_COLUMNS, *(f"grid.{name}" if name in _COLUMNS else name for name in varied)], rows


def _cell(value: object) -> object:
    return json.dumps(value, ensure_ascii=False) if isinstance(value, dict | list) else value
