"""The run table: a row per run."""

import json
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import pandas as pd

from paintsched.formats import FilePath
from paintsched.formats.disk import write_atomically
from paintsched.formats.tables.csv_writer import csv_text

from ..store.run import Run
from .analysis.comparison import is_scored, percent_above
from .analysis.references import Reference, find_references
from .known import KnownValues

_FIELDS = (
    *("instance", "solver", "seed", "status", "makespan", "lower_bound", "seconds", "label"),
    *("failure", "message", "workers", "tasks", "time_limit", "threads", "solver_version", "key"),
)
_COLUMNS = (*_FIELDS, "iterations", "parameters")
# These come last, after the grid's parameters, so that no column of an older runs.csv moves.
_LAST_COLUMNS = "gap", "reference", "evaluations", "cpu_seconds", "max_evaluations"
_TYPES = dict.fromkeys(("gap", "cpu_seconds"), "float64") | dict.fromkeys(
    ("makespan", "lower_bound", "iterations", "reference", "evaluations", "max_evaluations"),
    "Int64",
)


def runs_frame(
    runs: Iterable[Run],
    known_values: KnownValues | FilePath | None = None,
    *,
    default_runs: Iterable[Run] = (),
) -> pd.DataFrame:
    """Tabulate runs.

    Parameters
    ----------
    runs
        Finished runs, failed ones included.
    known_values
        A CSV file of optima or bounds, or what `read_known_values` made of one.
    default_runs
        Runs of a grid's default setting, which get no rows but may be the reference.

    Returns
    -------
    pandas.DataFrame
        A row per run, with a column for each parameter that a grid varied. `gap` is the percentage
        by which the makespan is above `reference`, the least that is known for the instance.
        It is NaN for a run that failed or found no schedule.

    Raises
    ------
    InputError
        If the file of known values cannot be read.
    """
    runs = list(runs)
    columns, rows = _table(runs, find_references([*runs, *default_runs], known_values))
    return pd.DataFrame(rows, columns=columns).astype(_TYPES)


def write_runs_csv(runs: Sequence[Run], references: Mapping[str, Reference], folder: Path) -> None:
    columns, rows = _table(runs, references)
    cells = ([_cell(value) for value in row] for row in rows)
    write_atomically(folder / "runs.csv", csv_text([columns, *cells]))


def _table(
    runs: Sequence[Run], references: Mapping[str, Reference]
) -> tuple[list[str], list[list[object]]]:
    varied = list(dict.fromkeys(name for run in runs for name in run.grid))
    rows = [_row(run, varied, references[run.instance].makespan) for run in runs]
    names = (f"grid.{name}" if name in _COLUMNS + _LAST_COLUMNS else name for name in varied)
    return [*_COLUMNS, *names, *_LAST_COLUMNS], rows


def _row(run: Run, varied: Sequence[str], reference: int | None) -> list[object]:
    return [
        *(getattr(run, name) for name in _FIELDS),
        run.iterations[-1].iteration if run.iterations else None,
        dict(run.parameters),
        *(run.grid.get(name) for name in varied),
        percent_above(run.makespan or 0, reference or 0) if is_scored(run) else None,
        *(reference, run.evaluations, run.cpu_seconds, run.max_evaluations),
    ]


def _cell(value: object) -> object:
    return json.dumps(value, ensure_ascii=False) if isinstance(value, dict | list) else value
