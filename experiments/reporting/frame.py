"""The run table: a row per run."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

from paintsched.formats import FilePath
from paintsched.formats.disk import write_atomically
from paintsched.formats.tables.csv_writer import csv_text

from ..store.run import Run
from .analysis.comparison import is_scored, percent_above
from .analysis.groups import instance_properties
from .analysis.references import Reference, find_references
from .archive import ARCHIVE, is_result_only
from .baseline import Baseline, runs_beside
from .known import KnownValues

if TYPE_CHECKING:
    import pandas as pd

_FIELDS = (
    *("instance", "solver", "seed", "status", "makespan", "lower_bound", "seconds", "label"),
    *("failure", "message", "workers", "tasks", "time_limit", "threads", "solver_version", "key"),
)
_COLUMNS = (*_FIELDS, "iterations", "parameters")
# These come after the grid's parameters, so that no column of an older runs.csv moves.
_LATER_COLUMNS = (
    *("gap", "reference", "evaluations", "cpu_seconds", "max_evaluations"),
    *("gap_to_bound", "best_bound", "bound_only", "machine_speed", "archive", "result_only"),
)
_TYPES = dict.fromkeys(("gap", "gap_to_bound", "cpu_seconds", "machine_speed"), "float64") | {
    **dict.fromkeys(("makespan", "lower_bound", "reference", "best_bound"), "Int64"),
    **dict.fromkeys(("iterations", "evaluations", "max_evaluations"), "Int64"),
}


def runs_frame(
    runs: Iterable[Run],
    known_values: KnownValues | FilePath | None = None,
    *,
    default_runs: Iterable[Run] = (),
    against: Baseline | FilePath | None = None,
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
    against
        ``"published"`` or a folder of runs, whose runs on the same instances get rows too.

    Returns
    -------
    pandas.DataFrame
        A row per run, with a column for each parameter that a grid varied. `gap` is the percentage
        by which the makespan is above `reference`, the least that is known for the instance.
        It is NaN for a run that failed or found no schedule. `gap_to_bound` is the same for
        `best_bound`. The instances' features and tags are the last columns.

    Raises
    ------
    InputError
        If the file of known values or the other runs cannot be read.
    """
    import pandas as pd

    runs = list(runs)
    runs += runs_beside(runs, against)
    columns, rows = _table(runs, find_references([*runs, *default_runs], known_values))
    return pd.DataFrame(list(rows), columns=columns).astype(_TYPES)


def write_runs_csv(runs: Sequence[Run], references: Mapping[str, Reference], folder: Path) -> None:
    columns, rows = _table(runs, references)
    cells = ([_cell(value) for value in row] for row in rows)
    write_atomically(folder / "runs.csv", csv_text(chain([columns], cells)))


def _table(
    runs: Sequence[Run], references: Mapping[str, Reference]
) -> tuple[list[str], Iterator[list[object]]]:
    varied = list(dict.fromkeys(name for run in runs for name in run.grid))
    described = dict.fromkeys(name for run in runs for name in instance_properties(run))
    properties = [name for name in described if name not in ("workers", "tasks")]
    names = (f"grid.{name}" if name in _COLUMNS + _LATER_COLUMNS else name for name in varied)
    columns = [*_COLUMNS, *names, *_LATER_COLUMNS]
    columns += [f"instance.{name}" if name in columns else name for name in properties]
    return columns, (_row(run, varied, properties, references[run.instance]) for run in runs)


def _row(
    run: Run, varied: Sequence[str], properties: Sequence[str], reference: Reference
) -> list[object]:
    def gap_to(value: int | None) -> float | None:
        return (
            percent_above(run.makespan or 0, value)
            if is_scored(run) and value is not None
            else None
        )

    return [
        *(getattr(run, name) for name in _FIELDS),
        run.iterations[-1].iteration if run.iterations else None,
        dict(run.parameters),
        *(run.grid.get(name) for name in varied),
        *(gap_to(reference.makespan), reference.makespan),
        *(run.evaluations, run.cpu_seconds, run.max_evaluations),
        *(gap_to(reference.lower_bound), reference.lower_bound, run.bound_only, run.machine_speed),
        *(run.provenance.get(ARCHIVE), is_result_only(run)),
        *map(instance_properties(run).get, properties),
    ]


def _cell(value: object) -> object:
    return json.dumps(value, ensure_ascii=False) if isinstance(value, dict | list) else value
